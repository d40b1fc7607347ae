"""--max-memory and --timeout, for every command and from loading to writing."""

import os
from pathlib import Path

import pytest
from conftest import powerset, start
from test_commands import VARIANTS, command_names

LIMIT = 80
# Each of these fits into the limit, but not twice.
LARGE = "random-dfa:states=1200000"
WIDE = "tabakov-vardi:states=1000,symbols=2000,r=0.3"
CHAIN = "regex:(a?){8000}"
ENDLESS = "blowup:n=40"
FULL_ROWS = "regex:(?s).*(%s)" % "|".join(chr(0x4E00 + place) * 6 for place in range(3000))
LONG_RULES = "regex:(?s).*(a[^b]{900}|c[^d]{900})(e?){3000}"

# What takes each command past the limit.
HUNGRY = {
    "determinize": [[ENDLESS], [LARGE]],
    "generate": [[CHAIN, "--to", "ba"], [CHAIN, "--to", "walnut"]],
    "info": [["random-regex:leaves=2000000"], ["regex:(\\b[ab]{1000}){3000}"]],
    "accepts": [["regex:(.{1000}){1200}", "ж"]],
    "minimize": [[ENDLESS], [LARGE], [CHAIN, "--algorithm", "on-the-fly"]],
    "words": [[ENDLESS], ["regex:[ab]*", "--length", "900000", "--sample", "1"]],
    "reduce": [[LARGE], [LARGE, "--by", "bisimulation"]],
    "to-regex": [["random-regex:leaves=200000"]],
    "equivalent": [[LONG_RULES, LONG_RULES + "a?"]],
    "included": [["random-dfa:states=600000"] * 2],
    "universal": [[LARGE]],
    "empty": [[LARGE]],
    "reverse": [[LARGE]],
    "trim": [[LARGE]],
    "remove-epsilon": [[CHAIN]],
    "complete": [[LARGE]],
    "complement": [[ENDLESS]],
    "star": [[LARGE]],
    "union": [[LARGE, "regex:a"]],
    "intersect": [[CHAIN, CHAIN]],
    "difference": [[ENDLESS, ENDLESS]],
    "concat": [[LARGE, "regex:a"]],
    "select": [["regex:(.{1000}){1800}", "--report", "all", "--value", "1"]],
    "project": [
        [LARGE, "--track", "1"],
        ["monitor:pairs=30,n=24", "--track", "1", "--minimize"],
    ],
    "rules": [["regex:(\\b[ab]{1000}){3000}"]],
}
# The limits of `bench` are for each of its runs, and the others have none.
WITHOUT_AUTOMATA = {"bench", "plot", "table", "merge", "compare", "switches"}


def assert_stops_within_the_limit(*arguments):
    # A child's peak memory starts at its parent's, so a small program stands in between.
    launcher = ("/usr/bin/time", "--quiet", "--format=%M", "--output=peak")
    limits = ("--max-memory", f"{LIMIT}M", "--timeout", 60)
    message = powerset(*arguments, *limits, status=3, launcher=launcher).stderr
    # Only a governor says how far the work got. The watchdog, which stands behind it, cannot.
    assert f"memory limit of {LIMIT} MiB was reached after" in message
    assert "after 0 DFA" not in message
    assert int(Path("peak").read_text()) < 1.1 * LIMIT * 1024


def test_no_command_is_left_out():
    assert set(HUNGRY) | WITHOUT_AUTOMATA == set(command_names())


@pytest.mark.parametrize(
    "arguments", [[name, *case] for name, cases in HUNGRY.items() for case in cases], ids=" ".join
)
def test_every_command_keeps_the_memory_limit(arguments):
    assert_stops_within_the_limit(*arguments)


@pytest.mark.parametrize("threads", [1, 2, 8])
@pytest.mark.parametrize("variant", VARIANTS)
def test_batches_fit_whatever_the_alphabet_and_the_threads(variant, threads):
    assert_stops_within_the_limit("determinize", WIDE, "--variant", variant, "--threads", threads)


@pytest.mark.parametrize("variant", ["sequential", "sharded", "auto"])
def test_full_rows_keep_the_memory_limit(variant):
    assert_stops_within_the_limit("determinize", FULL_ROWS, "--variant", variant, "--threads", 2)


@pytest.mark.parametrize("suffix", ["mata", "att", "ba", "jff", "npz"])
def test_readers_keep_the_memory_limit(suffix):
    states = 200_000 if suffix == "jff" else 1_200_000
    powerset("generate", f"random-dfa:states={states}", "-o", f"large.{suffix}")
    assert_stops_within_the_limit("info", f"large.{suffix}")


@pytest.mark.parametrize("form", ["mata", "att", "ba", "jff"])
def test_a_timeout_ends_writing_and_leaves_the_old_file(form):
    Path("out").write_text("old")
    source = "regex:\\pL{20000}"
    result = powerset("generate", source, "--to", form, "-o", "out", "--timeout", 0.01, status=3)
    assert "time limit of 0.01 s" in result.stderr
    assert os.listdir() == ["out"] and Path("out").read_text() == "old"
    output = ["--to", form, "-o", "/dev/null"]
    result = powerset("generate", source, *output, "--timeout", 1.5, status=3)
    assert "while writing" in result.stderr


def test_the_watchdog_ends_a_write_that_never_returns():
    process = start("determinize", "blowup:n=16", "-o", "-", "--timeout", 0.5)
    message = process.stderr.read()
    assert "time limit of 0.5 s was reached while writing to standard output" in message
    assert process.wait() == 3
