"""The minimal DFA without the huge one in between."""

import json
import random
import string
from pathlib import Path

import pytest
from conftest import CORPUS, bench, facts, powerset, rows

# These take several seconds or more. The suite `hard` checks them.
SLOW = ("jaef", "r3ef", "och3", "thm2test", "pisotfaceeq", "test0", "testg")


def test_a_hundred_unfactored_rules_need_few_states():
    draw = random.Random(1)
    names = ["".join(draw.choices(string.ascii_lowercase, k=7)) for _ in range(100)]
    Path("rules").write_text("".join(f".*\\.{name}\\.com/.*\n" for name in names))
    result = facts("minimize", "regex-file:rules", "--max-states", 20000)
    factored = facts("minimize", f"regex:.*\\.({'|'.join(names)})\\.com/.*")
    assert result["fingerprint"] == factored["fingerprint"]
    assert (result["algorithm"], factored["algorithm"]) == ("auto", "auto")
    assert result["winner"] not in ("auto", "hopcroft")


def test_limits_name_the_stage_and_the_way_out():
    assert "'powerset minimize'" in powerset(
        "determinize", "blowup:n=30", "--max-states", 99, status=3
    ).stderr
    for algorithm, stage in (
        ("on-the-fly", "while minimizing on the fly"),
        ("brzozowski", "while determinizing the reversal of a DFA of 31 states"),
        ("auto", "every method reached a limit"),
    ):
        command = ("minimize", "blowup:n=30", "--algorithm", algorithm, "--max-memory", "60M")
        message = powerset(*command, status=3).stderr
        assert stage in message and "memory limit" in message and "after 0 DFA" not in message


def test_bench_sweeps_algorithms_and_threads():
    flags = ("--task", "minimize", "--variants", "auto")
    bench("blowup:n=6", *flags, "--algorithm", "hopcroft,on-the-fly,auto")
    runs = rows("out/runs.csv")
    assert len({run["fingerprint"] for run in runs}) == 1
    assert {(run["algorithm"], run["threads"]) for run in runs} == {
        (algorithm, threads) for algorithm in ("hopcroft", "on-the-fly", "auto") for threads in "12"
    }
    assert {run["winner"] for run in runs if run["algorithm"] == "on-the-fly"} == {"on-the-fly"}
    assert "report.html" in powerset("plot", "out").stdout
    refused = bench("blowup:n=6", "--algorithm", "auto", "--overwrite", status=2)
    assert "--task minimize" in refused.stderr


def test_automata_from_proofs_have_their_published_sizes():
    if not (CORPUS / "hard").exists():
        pytest.skip("the corpus is absent")
    for row in rows(CORPUS / "hard/expected.csv"):
        if not row["file"].startswith(SLOW):
            result = facts("minimize", CORPUS / "hard" / row["file"], "--complete")
            assert result["dfa_states"] == int(row["minimal_complete_states"]), row["file"]


PHASES = ("reduce", "simulate", "explore", "refine", "rivals", "wait")
PROVERS_NFA = "factors:images=01/12/23/30,coding=0100"


@pytest.mark.parametrize("algorithm", ["auto", "hopcroft", "on-the-fly"])
def test_the_phases_add_up_and_the_trace_has_a_lane_for_each_method(algorithm):
    source = "blowup:n=15" if algorithm == "hopcroft" else PROVERS_NFA
    flags = ("--algorithm", algorithm, "--threads", 1, "--trace", "t.json", "--json")
    told = json.loads(powerset("minimize", source, *flags).stdout)
    seconds = {phase: told[f"{phase}_seconds"] for phase in PHASES}
    assert sum(seconds.values()) == pytest.approx(told["seconds"], rel=0.25)
    assert seconds["explore"] > 0 and seconds["refine"] > 0
    assert (seconds["rivals"] > 0) == (algorithm == "auto")
    assert (seconds["reduce"] > 0) == (told["winner"] != "hopcroft")
    trace = json.loads(Path("t.json").read_text())
    lanes = trace["otherData"]["lanes"]
    assert told["winner"] in lanes and (len(lanes) > 1) == (algorithm == "auto")
    spans = [event for event in trace["traceEvents"] if event["ph"] == "X"]
    assert {span["name"] for span in spans} <= set(PHASES[:4])
    assert {span["tid"] for span in spans} == set(range(len(lanes)))


def test_a_race_gets_a_speedup_stack_and_a_timeline():
    flags = ("--task", "minimize", "--algorithm", "auto", "--variants", "auto", "--traces")
    bench(PROVERS_NFA, *flags)
    for cell in rows("out/summary.csv"):
        assert float(cell["rivals_seconds"]) > 0 and float(cell["explore_seconds"]) > 0
    drawn = powerset("plot", "out", "--traces").stdout
    assert ">rivals<" in Path("out/phases.svg").read_text() and "stack.png" in drawn
    assert ">brzozowski<" in next(Path("out").glob("trace-*.svg")).read_text()
