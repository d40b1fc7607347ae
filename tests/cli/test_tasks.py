"""Every operation, `accepts` and whole commands as tasks of the harness, and sweeps in braces."""

import shlex
from pathlib import Path

import pytest
from conftest import PROGRAM, bench, facts, powerset, rows

OURS = shlex.quote(str(PROGRAM))
ONE = ["regex:(a|b)*abb"]
TWO = ["regex:a*b", "regex:(a|b)*b"]
SOURCES = dict.fromkeys("determinize minimize complement trim reverse star reduce".split(), ONE)
SOURCES |= dict.fromkeys("remove-epsilon universal empty to-regex accepts".split(), ONE)
SOURCES |= dict.fromkeys("union intersect difference concat included equivalent".split(), TWO)


def runs(*arguments, **options):
    bench(*arguments, "--ceiling", "no", "--overwrite", **options)
    found = rows("out/runs.csv")
    assert {run["status"] for run in found} == {"ok"}
    return found


@pytest.mark.parametrize("task", SOURCES)
def test_each_task_gives_the_same_result_as_a_call_and_as_a_command(task):
    flags = [*SOURCES[task], "--threads", 2, "--variants", "auto"]
    if task == "accepts":
        Path("words").write_text("abb\nab\n")
        flags += ["--words", "words"]
    calls = runs("--task", task, *flags)
    commands = runs("--task", "command", "--operation", task, *flags)
    assert {run["timed"] for run in calls} == {"call"}
    assert {run["timed"] for run in commands} == {"command"}
    assert len({run["answer"] for run in calls + commands}) == 1
    if task in ("determinize", "minimize", "complement", "accepts"):
        assert len({run["fingerprint"] for run in calls + commands} - {""}) == 1


def test_an_operation_gets_its_own_flags():
    Path("less.txt").write_text("msd_2 msd_2\n0 0\n0 0 -> 0\n1 1 -> 0\n0 1 -> 1\n1 1\n* * -> 1\n")
    flags = ("less.txt", "--task", "command", "--operation", "project", "--minimize")
    for track in (1, 2):
        expected = facts("project", "less.txt", "--track", track, "--minimize")["fingerprint"]
        assert {run["fingerprint"] for run in runs(*flags, "--track", track)} == {expected}
    refusal = bench("blowup:n=3", "--track", 1, "--overwrite", status=2).stderr
    assert "has no use for --track" in refusal


def test_reports_change_the_automaton_that_is_timed():
    Path("rules").write_text("ab\ncb\n")
    flags = ("regex-file:rules", "--task", "minimize")
    assert {run["dfa_states"] for run in runs(*flags)} == {"3"}
    assert {run["dfa_states"] for run in runs(*flags, "--report", "all")} == {"5"}


def test_a_peer_for_accepts_gets_the_words_and_must_print_our_answers():
    Path("rules").write_text("a+\n.*b\n")
    flags = ("regex-file:rules", "--task", "accepts", "--report", "all")
    peer = f"p={OURS} accepts regex-file:{{file}} --report all --which"
    assert "p" in {run["variant"] for run in runs(*flags, "--peer", peer)}
    bench(*flags, "--peer", "p=echo accept", "--overwrite", status=4)
    assert {r["status"] for r in rows("out/runs.csv") if r["variant"] == "p"} == {"mismatch"}


def test_a_range_in_braces_is_a_sweep_of_a_pattern_or_of_files():
    def sweep(source):
        found = runs(source, "--variants", "sequential")
        return [(run["parameter"], run["value"], int(run["dfa_states"])) for run in found]

    assert sweep("regex:(a|b)*a(a|b){3..5}") == [
        ("size", f"{n}", 2 ** (n + 1) + 1) for n in (3, 4, 5)
    ]
    assert sweep(r"regex:a\{3..5}[{1..2}]") == [("", "", 9)]
    for size in (2, 4, 8):
        powerset("generate", f"blowup:n={size}", "-o", f"of-{size}.mata")
    assert sweep("of-{2..8*2}.mata") == [("size", f"{n}", 2**n) for n in (2, 4, 8)]
    Path("s.suite").write_text("[files]\nsource = of-{2..8*2}.mata\n")
    assert sweep("--suite=s.suite") == [("size", f"{n}", 2**n) for n in (2, 4, 8)]
    assert "out/sweep.png" in powerset("plot", "out").stdout
    assert "of-3.mata" in bench("of-{2..4}.mata", "--overwrite", status=2).stderr
    Path("of-{2..4}.mata").write_text(Path("of-8.mata").read_text())
    assert sweep("of-{2..4}.mata") == [("", "", 256)]


def test_weak_scaling_has_a_size_for_each_simulated_count():
    bench("blowup:n=8+log2(threads)", "--simulate", "2,4,8", "--latency", 100)
    found = [(row["threads"], row["workload"]) for row in rows("out/simulated.csv")]
    assert [threads for threads, _ in found] == ["2", "4", "8"] and len(
        set(dict(found).values())
    ) == 3
    assert {run["threads"] for run in rows("out/runs.csv")} == {"1", "2"}


def test_a_suite_skips_a_word_list_that_the_system_lacks():
    Path("s.suite").write_text(
        "[a]\nsource = dictionary:file=/usr/share/dict/none-such\n[b]\nsource = blowup:n=3\n"
    )
    assert "skipping a: this system has no word list" in bench("--suite", "s.suite").stderr
    assert {run["workload"] for run in rows("out/runs.csv")} == {"b"}
