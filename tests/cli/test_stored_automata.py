"""Automata that each release wrote still have their language."""

import pytest
from conftest import SAMPLES, powerset

# Each folder holds `powerset generate PATTERN -o NAME.FORMAT` for these patterns. In npz-1, the
# files NAME.dfa.npz are from `powerset minimize`.
PATTERNS = {
    "awkward": r"regex:ε-?\[[0-9]\N{4294967295}*(\N{-1}|\N{a b}|:|&)",
    "digits": "regex:1[1-5]",
    "nothing": r"regex:[^\s\S]",
}
FILES = [*SAMPLES.glob("written-*/*"), *SAMPLES.glob("npz-*/*")]
STORED = sorted(path for path in FILES if path.suffix != ".syms")


def test_every_version_is_there():
    assert {path.parent.name for path in STORED} == {"written-1", "written-2", "npz-1"}


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_automaton_reads_as_it_did(path):
    powerset("equivalent", path, PATTERNS[path.stem.removesuffix(".dfa")])
    if path.suffix == ".att":
        powerset("equivalent", path, PATTERNS[path.stem], "--symbols", path.with_suffix(".syms"))
