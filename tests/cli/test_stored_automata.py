"""Automata that each release wrote still have their language."""

import pytest
from conftest import SAMPLES, powerset

# Each folder holds `powerset generate PATTERN -o NAME.FORMAT` for these patterns. The files
# NAME.dfa.npz are from `powerset minimize`, and those called bytes were written with --utf8.
PATTERNS = {
    "awkward": r"regex:ε-?\[[0-9]\N{4294967295}*(\N{-1}|\N{a b}|:|&)",
    "digits": "regex:1[1-5]",
    "bytes": "regex:é+",
    "rest": r"regex:[^\x00-\xfd]",
    "nothing": r"regex:[^\s\S]",
}
FILES = [*SAMPLES.glob("written-*/*"), *SAMPLES.glob("npz-*/*")]
STORED = sorted(path for path in FILES if path.suffix != ".syms" and path.stem != "less")


def test_every_version_is_there():
    # Version 3 of written automata and version 2 of .npz added outputs, and are in outputs-1.
    versions = {"written-1", "written-2", "written-4", "npz-1", "npz-3"}
    assert {path.parent.name for path in STORED} == versions


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_automaton_reads_as_it_did(path):
    powerset("equivalent", path, PATTERNS[path.stem.removesuffix(".dfa")])
    if path.suffix == ".att" and path.stem != "rest":
        powerset("equivalent", path, PATTERNS[path.stem], "--symbols", path.with_suffix(".syms"))


@pytest.mark.parametrize("name", ["less.mata", "less.walnut"])
def test_stored_tracks_keep_their_names_and_their_system(name):
    path = SAMPLES / "written-4" / name
    assert powerset("project", path, "--track", "j").stdout.startswith("msd_fib\n")
    answers = powerset("accepts", path, "[0,1] [1,0]", "[1,0] [0,1]", status=1)
    assert answers.stdout == "accept\nreject\n"
