"""Disturbed repetitions, and what is claimed about two variants."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

from conftest import SAMPLES, bench, powerset, rows


def on_one_core():
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def test_a_run_without_a_core_is_marked_kept_and_repeated():
    rival = subprocess.Popen(["sh", "-c", "while :; do :; done"], preexec_fn=on_one_core)
    try:
        flags = ("--variants", "sequential", "--rerun", "yes", "--repetitions", 2)
        result = bench("blowup:n=20", *flags, preexec_fn=on_one_core)
    finally:
        rival.kill()
        rival.wait()
    runs = rows("out/runs.csv")
    assert [run["repetition"] for run in runs] == list("123456")
    assert [run["round"] for run in runs] == list("111222")
    for run in runs:
        assert (run["status"], run["disturbed"]) == ("ok", "1") and "no core" in run["note"]
        assert int(run["page_faults"]) > 0 and int(run["context_switches"]) > 0
    assert "disturbed too often" in result.stderr
    assert rows("out/summary.csv")[0]["note"] == "every repetition was disturbed"
    powerset("bench", "--out", "out", "--resume", preexec_fn=on_one_core)
    assert rows("out/runs.csv") == runs


def folder_of(times):
    """Each variant's seconds on two threads, round by round. A negative one was disturbed."""
    os.makedirs("in", exist_ok=True)
    Path("in/machine.json").write_text('{"format_version": 3, "experiment": {}}')
    lines = ["workload,variant,threads,status,seconds,round,disturbed"]
    for variant, own in times.items():
        threads = 1 if variant == "sequential" else 2
        for index, time in enumerate(own):
            lines.append(f"w,{variant},{threads},ok,{abs(time)},{index + 1},{int(time < 0)}")
    Path("in/runs.csv").write_text("\n".join(lines))
    return "in"


DRIFT = [1, 3, 2, 5, 4, 7, 6, 9]
TIMES = {
    "sequential": [2 * time for time in DRIFT],
    "auto": DRIFT,
    "relay": [time * (1.02 if index % 2 else 0.99) for index, time in enumerate(DRIFT)],
    "sharded": [1.15 * time for time in DRIFT[:-1]] + [-0.001],
    "layered": [99, 99, 99],
}


def test_two_variants_are_compared_round_by_round():
    def compare(names, *flags, status=0):
        return powerset("compare", folder_of(TIMES), "--variants", names, *flags, status=status)

    assert "1.150  1.150 to 1.150  SLOWER" in compare("auto,sharded", status=1).stdout
    assert "faster" in compare("sharded,auto").stdout
    assert "cannot tell" in compare("auto,sharded", "--threshold", "20%").stdout
    assert "cannot tell" in compare("auto,relay").stdout
    assert "0.500 to 0.500  faster" in compare("sequential,auto").stdout
    assert "it has auto, layered" in compare("auto,x", status=2).stderr
    assert "two different" in compare("auto", status=2).stderr
    assert "two folders" in compare("auto,relay", "in", status=2).stderr
    for version, status, verdict in (1, 0, "too few"), (2, 0, "too few"), (3, 1, "SLOWER"):
        sample = SAMPLES / f"results-format-{version}"
        first, second, *_ = dict.fromkeys(run["variant"] for run in rows(sample / "runs.csv"))
        compared = powerset("compare", sample, "--variants", f"{first},{second}", status=status)
        assert verdict in compared.stdout


def test_the_report_names_a_fastest_only_where_the_data_can_tell():
    powerset("merge", folder_of(TIMES), "--out", "out")
    sharded = next(cell for cell in rows("out/summary.csv") if cell["variant"] == "sharded")
    assert (sharded["runs"], sharded["disturbed_runs"], sharded["pairs"]) == ("7", "1", "7")
    assert float(sharded["min_seconds"]) == float(sharded["over_fastest_ci_low"]) == 1.15
    powerset("plot", "out")
    assert "<td>cannot tell: auto ×2, or relay</td>" in Path("out/report.html").read_text()
    apart = {name: times for name, times in TIMES.items() if name != "relay"}
    powerset("merge", folder_of(apart), "--out", "apart")
    powerset("plot", "apart")
    assert "<td>auto ×2</td>" in Path("apart/report.html").read_text()


def test_a_planted_delay_is_inside_the_timer():
    bench("blowup:n=12", "--variants", "sequential+delay=100%")
    run = rows("out/runs.csv")[1]
    assert float(run["seconds"]) >= 2 * (
        float(run["search_seconds"]) + float(run["numbering_seconds"])
    )
    refused = bench("blowup:n=4", "--variants", "foma+delay=1%", "--overwrite", status=2)
    assert "no switch" in refused.stderr


def test_precision_goes_to_the_first_variant_on_its_most_threads_beside_its_base():
    Path("s").write_text("precision = 0.00001%\nbudget = 3\n[w]\nsource = blowup:n=4\n")
    flags = ("--suite", "s", "--variants", "relay,sharded", "--ceiling", "no")
    bench(*flags)
    assert len(rows("out/runs.csv")) == 5, "--repetitions cancels a suite's precision"
    bench(*flags, "--precision", "0.00001%", "--overwrite")
    later = {(run["variant"], run["threads"]) for run in rows("out/runs.csv")[5:]}
    assert later == {("sequential", "1"), ("relay", "2")}


def test_only_one_release_must_count_the_same_transitions():
    sample = SAMPLES / "results-format-3"
    shutil.copytree(sample, "other")
    runs = [{**run, "dfa_transitions": "1"} for run in rows(sample / "runs.csv")]
    with open("other/runs.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(runs[0]))
        writer.writeheader()
        writer.writerows(runs)
    assert "DIFFERENT DFA" in powerset("compare", sample, "other", status=4).stdout
    machine = Path("other/machine.json")
    machine.write_text(machine.read_text().replace('"1.0.0"', '"2.0.0"'))
    assert "DIFFERENT DFA" not in powerset("compare", sample, "other").stdout
