"""Automata over Boolean variables, with MONA as the oracle."""

import random
import subprocess
from pathlib import Path

import pytest
from conftest import CORPUS, PROGRAM, SAMPLES, bench, facts, needs_helper, needs_program
from conftest import powerset, rows

STORED = SAMPLES / "variables-1"
FORMULAS = [
    "var2 A, B, C; A sub B & C = B \\ A;",
    "var2 A, B, C; all1 i: i in A => i + 2 in B | i + 1 in C;",
    "var2 A, B, C, D; ex1 i: i in A & i + 3 in D & (all1 j: j < i => (j in B <=> j notin C));",
]


def mona(formula, *flags):
    needs_program("mona")
    Path("formula.mona").write_text(formula)
    return subprocess.run(
        ["mona", *flags, "formula.mona"], check=True, capture_output=True, text=True
    ).stdout


def projected_by_mona(path, variable):
    needs_helper("mona")
    subprocess.run([PROGRAM.with_name("powerset-mona"), path, variable, "theirs.dfa"], check=True)
    return facts("info", "theirs.dfa")["nfa_states"]


def chain(length):
    loops = "".join(f"q{i} \\true q{i}\nq{i} a{i} q{i + 1}\n" for i in range(length))
    return f"@NFA-bits\n%Initial q0\n%Final q{length}\n{loops}q{length} \\true q{length}\n"


@pytest.mark.parametrize("flags", [["-xw"], ["-xw", "-q"], ["-xw", "-u"]])
@pytest.mark.parametrize("formula", FORMULAS)
def test_what_mona_prints_is_read_and_projected_as_it_does(formula, flags):
    Path("printed").write_text(mona(formula, *flags))
    powerset("generate", "printed", "-o", "ours.dfa")
    for variable in facts("info", "printed")["variables"]:
        powerset("project", "printed", "--track", variable, "--pad", "none", "-o", "nfa.mata")
        minimal = facts("minimize", "nfa.mata", "--complete", "-o", "minimal.dfa")
        assert minimal["dfa_states"] == projected_by_mona("ours.dfa", variable)
        powerset("equivalent", "minimal.dfa", "theirs.dfa")


def test_mona_imports_a_result_and_proves_it_right():
    Path("printed").write_text(mona(FORMULAS[0], "-xw", "-u"))
    powerset("project", "printed", "--track", "C", "--pad", "lsd", "--minimize", "-o", "subset.dfa")
    claim = 'var2 A, B; import("subset.dfa", A -> A, B -> B) <=> {};'
    assert "Formula is valid" in mona(claim.format("A sub B"))
    assert "Formula is valid" not in mona(claim.format("B sub A"))


@pytest.mark.skipif(not (CORPUS / "mona").exists(), reason="there is no corpus")
def test_the_projections_of_the_corpus_have_monas_sizes():
    for row in rows(CORPUS / "mona/expected.csv"):
        source = f"projection:file={CORPUS}/mona/{row['name']}.dfa.gz,track={row['drop']}"
        size = facts("minimize", source, "--complete")["dfa_states"]
        assert size == int(row["minimal_complete_states"]), row["name"]


def test_mona_is_a_peer_in_the_harness():
    needs_helper("mona")
    sources = ["monitor:pairs=9,n=5", f"projection:file={STORED / 'subset.dfa'},track=2"]
    bench(*sources, "blowup:n=3", "--task", "minimize", "--variants", "mona")
    runs = [run for run in rows("out/runs.csv") if run["variant"] == "mona"]
    assert sorted(run["status"] for run in runs) == ["limit", "ok", "ok"]


def test_every_command_works_or_says_why_not_on_sixty_variables():
    Path("chain.mata").write_text(chain(60))
    assert facts("determinize", "chain.mata", "-o", "dfa.mata")["dfa_states"] == 61
    assert Path("dfa.mata").read_text().startswith("@NFA-bits\n%Alphabet-enum a0 a1 ")
    assert (
        facts("info", "dfa.mata")["deterministic"]
        and not facts("info", "chain.mata")["deterministic"]
    )
    powerset("equivalent", "chain.mata", "dfa.mata")
    powerset("complement", "dfa.mata", "-o", "not.dfa")
    for command, question in ("intersect", "empty"), ("union", "universal"):
        powerset(question, "-", input=powerset(command, "chain.mata", "not.dfa").stdout)
    word = facts("empty", "chain.mata", status=1)["word"]
    shorter = word.split(" ", 1)[1]
    answers = powerset("accepts", "dfa.mata", input=f"{word}\n{shorter}\na1\n", status=1)
    assert answers.stdout.split() == ["accept", "reject", "reject"]
    assert "a1" in answers.stderr
    backwards = powerset("reverse", "chain.mata").stdout
    powerset("accepts", "-", " ".join(word.split()[::-1]), input=backwards)
    for command in ["generate", "--to", "att"], ["minimize", "--algorithm", "brzozowski"]:
        assert "65536 minterms" in powerset(*command, "chain.mata", status=3).stderr


def test_results_with_formulas_can_be_combined_again():
    Path("all.mata").write_text("@NFA-bits\n%Initial q\n%Final q\nq \\true q\n")
    for index in random.Random(1).sample(range(1, 30), 29):
        step = f"@NFA-bits\n%Initial q\n%Final q\nq !a{index}|a{index + 1} q\n"
        powerset("intersect", "all.mata", "-", "--to", "mata-bits", "-o", "all.mata", input=step)
    assert facts("minimize", "all.mata")["dfa_states"] == 1
    powerset("included", "all.mata", "-", input="@NFA-bits\n%Initial q\n%Final q\nq !a1|a30 q\n")


@pytest.mark.parametrize("limit", [("--timeout", "0.3"), ("--max-memory", "100M")])
@pytest.mark.parametrize("command", ["determinize", "minimize", "complement", "equivalent"])
def test_the_limits_hold(command, limit):
    sources = ["monitor:n=40"] * (2 if command == "equivalent" else 1)
    assert "limit" in powerset(command, *sources, *limit, status=3).stderr


def test_the_formats_of_variables_refuse_other_automata():
    for name in "mona", "mata-bits":
        assert (
            "Boolean variables" in powerset("generate", "regex:ab", "--to", name, status=2).stderr
        )


def test_the_stored_files_open_and_are_written_alike():
    for name, form in ("subset.dfa", "mona"), ("subset.mata", "mata-bits"):
        assert (
            powerset("generate", STORED / name, "--to", form).stdout == (STORED / name).read_text()
        )
        answers = powerset("accepts", STORED / name, "true A&B !A&B", "true A&!B", status=1)
        assert answers.stdout.split() == ["accept", "reject"]


def test_subsets_are_labelled_as_on_minterms():
    text = "@NFA-bits\n{}%Initial q0\n%Final q1\nq0 a q1\nq0 !a q1\nq0 b q0\nq2 c q2\n"
    drawn = powerset(
        "determinize",
        "-",
        "--subsets",
        "--to",
        "dot",
        "-o",
        "-",
        input=text.format("%Variables c b a\n"),
    )
    assert "{q0, q1}" in drawn.stdout and "{q1}" in drawn.stdout and "q2}" not in drawn.stdout


def test_the_other_peers_get_the_minterms():
    needs_helper("foma")
    bench("monitor:pairs=3,n=3", "--variants", "foma")
    assert {run["status"] for run in rows("out/runs.csv")} == {"ok"}
