"""--tracks, project, and numeration systems from a folder."""

from pathlib import Path

import pytest
from conftest import facts, powerset

LESS = "msd_2 msd_2\n0 0\n0 0 -> 0\n1 1 -> 0\n0 1 -> 1\n1 1\n* * -> 1\n"


@pytest.fixture(autouse=True)
def with_less(in_scratch_folder):
    Path("less").write_text(LESS)


def test_a_place_is_the_sources_own_although_names_are_sorted():
    for track in ("1", "z"):
        powerset("project", "less", "--tracks", "z,a", "--track", track, "-o", "positive")
        assert powerset("accepts", "positive", "", "00", "1", status=1).stdout.split() == [
            "reject",
            "reject",
            "accept",
        ]


def test_padding_follows_the_header_unless_it_is_told():
    assert (
        "accept"
        in powerset(
            "accepts", "-", "1", input=powerset("project", "less", "--track", 2).stdout
        ).stdout
    )
    unpadded = powerset("project", "less", "--track", 2, "--pad", "none").stdout
    powerset("accepts", "-", "1", input=unpadded, status=1)
    powerset("generate", "less", "-o", "less.mata")
    powerset("accepts", "-", "1", input=powerset("project", "less.mata", "--track", 2).stdout)


def test_questions_align_by_name_and_spell_tuples():
    powerset("equivalent", "less", "less", "--tracks", "i,j", "--tracks", "i,j")
    Path("odd").write_text("msd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n1 -> 1\n")
    assert (
        facts("included", "odd", "odd", "--tracks", "i", "--tracks", "j", status=1)["word"]
        == "[1,0]"
    )


def test_a_folder_gives_a_system_its_digits_and_valid_words():
    Path("bases").mkdir()
    Path("bases/msd_mine.txt").write_text("{0, 1, 5}\n0 1\n0 -> 0\n1 -> 0\n5 -> 1\n1 0\n1 -> 0\n")
    for order, valid, invalid in (("msd", "51", "15"), ("lsd", "15", "51")):
        Path("none").write_text(f"{order}_mine\n0 0\n")
        assert "--bases" in powerset("complement", "none", status=2).stderr
        for name in ("all.mata", "all.npz"):
            assert powerset("complement", "none", "--bases", "bases", "-o", name).stderr == ""
            assert powerset("accepts", name, valid, invalid, status=1).stdout == "accept\nreject\n"
        powerset("universal", "all.npz")
    Path("kim").write_text("msd_kim\n0 0\n")
    assert (
        "msd_kim_addition.txt" in powerset("universal", "kim", "--bases", "bases", status=2).stderr
    )


@pytest.mark.parametrize(
    "arguments, message",
    [
        (("intersect", "less", "less", "--tracks", "i,j"), "once for each source"),
        (("minimize", "less", "--tracks", "i"), "less: the automaton has 2 tracks"),
        (("minimize", "less", "--tracks", "i,"), "cannot be named ''"),
        (("minimize", "less", "--tracks", "2,1"), "a number is a place"),
        (("minimize", "regex:ab", "--tracks", "i"), "does not fit on tracks"),
        (("project", "less"), "needs --track"),
        (("project", "less", "--tracks", "i,j", "--track", "k"), "the automaton has i, j"),
        (("project", "less", "--track", "0"), "there is no track"),
        (("project", "less", "--track", "1", "--pad", "left"), "msd"),
        (("info", "less", "--bases", "nowhere"), "nowhere: this is no folder"),
    ],
)
def test_mistakes_are_named(arguments, message):
    assert message in powerset(*arguments, status=2).stderr


def test_a_product_does_not_try_the_tuples_without_an_edge():
    """Its 40,000 pairs would each have a quarter of a million."""
    for name, length in (("one", 199), ("other", 200)):
        cycle = "".join(f"{n} {int(n == 0)}\n1 1 -> {(n + 1) % length}\n" for n in range(length))
        Path(name).write_text("msd_64 msd_64\n" + cycle)
    given = ("one", "other", "--tracks", "i,j", "--tracks", "j,k", "--max-memory", "300M")
    powerset("intersect", *given, "-o", "both.npz")
    assert facts("info", "both.npz")["nfa_transitions"] == 199 * 200
