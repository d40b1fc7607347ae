import itertools
import json
import os
import resource
import signal
import statistics
from pathlib import Path

import pytest
from conftest import (
    BRIEF,
    SAMPLES,
    bench,
    needs_helper,
    powerset,
    processes_with,
    rows,
    start,
    wait_until,
)

RUN_COLUMNS = (
    "workload,source,variant,threads,repetition,status,seconds,cpu_seconds,"
    "peak_rss_bytes,nfa_states,nfa_transitions,dfa_states,dfa_transitions,fingerprint,"
)
SUMMARY_COLUMNS = (
    "workload,variant,threads,runs,median_seconds,ci_low_seconds,ci_high_seconds,"
    "speedup,self_speedup,efficiency,karp_flatt,oversubscribed,"
)


def cells(path="out/runs.csv"):
    return [(r["variant"], r["threads"], r["repetition"]) for r in rows(path)]


def test_a_sweep_writes_consistent_files():
    bench("blowup:n=12", "--repetitions", 6, "--warmups", 1, "--min-time", 0.02, "--pin")
    assert Path("out/runs.csv").read_text().startswith(RUN_COLUMNS)
    assert Path("out/summary.csv").read_text().startswith(SUMMARY_COLUMNS)
    runs = rows("out/runs.csv")
    assert [run["repetition"] for run in runs] == [str(1 + n // 3) for n in range(18)]
    assert {(run["status"], run["dfa_states"]) for run in runs} == {("ok", "4096")}
    assert max(int(run["iterations"]) for run in runs) > 1
    assert (runs[0]["layers"], runs[0]["max_layer_width"], runs[0]["max_subset"]) == (
        "13",
        "2048",
        "13",
    )
    summary = rows("out/summary.csv")
    times = []
    for cell in summary:
        key = (cell["variant"], cell["threads"])
        own = [run for run in runs if (run["variant"], run["threads"]) == key]
        counted = [run for run in own if run["disturbed"] == "0" or cell["disturbed"] == "1"]
        times.append(seconds := [float(run["seconds"]) for run in counted])
        assert float(cell["median_seconds"]) == pytest.approx(statistics.median(seconds))
        speedup = statistics.median(times[0]) / statistics.median(seconds)
        if len(seconds) == 6:
            assert float(cell["ci_low_seconds"]) == min(seconds)
            assert float(cell["ci_high_seconds"]) == max(seconds)
        if len(seconds) == len(times[0]) == 6:
            ratios = [base / own for base, own in zip(times[0], seconds)]
            speedup = statistics.median(
                (a * b) ** 0.5 for a, b in itertools.combinations_with_replacement(ratios, 2)
            )
        if cell["disturbed"] == summary[0]["disturbed"]:
            assert float(cell["speedup"]) == pytest.approx(speedup, rel=1e-5)
    machine = json.loads(Path("out/machine.json").read_text())
    assert machine["format_version"] == 3 and machine["pin"] == "close"
    assert machine["openmp"]["settings"]["OMP_PROC_BIND"] == "close"


def test_a_first_run_that_only_warms_up_is_not_counted():
    bench("blowup:n=12", "--variants", "sequential")
    run = rows("out/runs.csv")[0]
    phases = [float(run[f"{p}_seconds"]) for p in ("prepare", "expand", "merge", "grow", "wait")]
    assert (run["iterations"], run["warm"]) == ("1", "1")
    search, numbering = float(run["search_seconds"]), float(run["numbering_seconds"])
    assert sum(phases) == pytest.approx(search, rel=0.05)
    assert 0 < search < search + numbering < float(run["seconds"])


def test_cores_and_threads_are_the_real_ones():
    core = min(os.sched_getaffinity(0))
    options = {"preexec_fn": lambda: os.sched_setaffinity(0, {core})}
    powerset("bench", "blowup:n=4", *BRIEF, "--out", "default", **options)
    assert {run["threads"] for run in rows("default/runs.csv")} == {"1"}
    result = bench(
        "blowup:n=16", "--threads", 4, env={**os.environ, "OMP_THREAD_LIMIT": "3"}, **options
    )
    last = rows("out/summary.csv")[-1]
    assert (last["threads"], last["oversubscribed"], last["ci_low_seconds"]) == ("3", "1", "")
    assert float(last["serial_seconds"]) < 0.999 * float(last["search_seconds"]), "no region opened"
    for warning in ("gave 3 threads", "oversubscribed", "too few repetitions"):
        assert warning in result.stderr


def test_a_suite_finds_files_beside_itself():
    powerset("bench", "--suite", SAMPLES / "small.suite", "--out", "out")
    assert {(run["workload"], run["dfa_states"]) for run in rows("out/runs.csv")} == {
        ("café", "4"),
        ("sizes[n=4]", "16"),
        ("sizes[n=5]", "32"),
    }


def test_an_absent_corpus_is_skipped_with_a_notice():
    Path("s").write_text("[a]\nsource = $POWERSET_CORPUS/x.mata\n[b]\nsource = blowup:n=3\n")
    result = bench("--suite", "s", env={**os.environ, "POWERSET_CORPUS": "nowhere"})
    assert "skipping a" in result.stderr
    assert {run["workload"] for run in rows("out/runs.csv")} == {"b"}


def test_a_wrong_count_is_a_loud_mismatch():
    Path("s").write_text("[a]\nsource = blowup:n=3\nstates = 9\n")
    assert "MISMATCH" in bench("--suite", "s", status=4).stderr
    assert {run["status"] for run in rows("out/runs.csv")} == {"mismatch"}


def test_another_fingerprint_is_a_mismatch():
    powerset("generate", "regex:ab", "-o", "in.mata")
    bench("in.mata", "--variants", "sequential")
    powerset("generate", "regex:ba", "-o", "in.mata")
    assert "but sequential gave" in bench("in.mata", "--resume", status=4).stderr


def test_limits_are_recorded_once_and_count_as_done():
    arguments = ("blowup:n=4,40", "--repetitions", 3, "--max-states", 100)
    bench(*arguments)
    statuses = [run["status"] for run in rows("out/runs.csv")]
    assert (statuses.count("limit"), statuses.count("ok")) == (3, 9)
    assert [c["median_seconds"] for c in rows("out/summary.csv") if c["status"] != "ok"] == [""] * 3
    before = Path("out/runs.csv").read_bytes()
    bench(*arguments, "--resume")
    assert Path("out/runs.csv").read_bytes() == before
    bench("blowup:n=40", "--timeout", 0.05, "--overwrite")
    assert [run["status"] for run in rows("out/runs.csv")] == ["timeout"] * 3


def test_a_crash_costs_only_its_cell():
    process = start("bench", "blowup:n=57,5", *BRIEF, "--variants", "sequential", "--out", "out")
    wait_until(lambda: processes_with("bench-cell", "blowup:n=57"))
    os.kill(processes_with("bench-cell", "blowup:n=57")[0], signal.SIGKILL)
    assert process.wait() == 4
    assert [run["status"] for run in rows("out/runs.csv")] == ["crash", "ok"]


@pytest.mark.parametrize("how, status", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_interrupted_sweep_keeps_its_rows_and_no_child(how, status):
    process = start(
        "bench",
        "blowup:n=5,58",
        *BRIEF,
        "--variants",
        "sequential",
        "--max-states",
        20_000_000,
        "--out",
        "out",
    )
    wait_until(lambda: processes_with("bench-cell", "blowup:n=58"))
    process.send_signal(how)
    assert process.wait() == status
    wait_until(lambda: not processes_with("bench-cell", "blowup:n=58"))
    before = Path("out/runs.csv").read_bytes()
    assert len(rows("out/runs.csv")) == len(rows("out/summary.csv")) == 1
    Path("out/runs.csv").write_bytes(before + b"a torn row,")
    powerset("bench", "--out", "out", "--resume")
    assert Path("out/runs.csv").read_bytes().startswith(before)
    assert [run["status"] for run in rows("out/runs.csv")] == ["ok", "limit"]


def test_a_full_disk_leaves_whole_rows():
    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    bench("blowup:n=2", "--repetitions", 12, status=4, preexec_fn=cap)
    assert Path("out/runs.csv").read_bytes().endswith(b"\r\n") and 0 < len(cells()) < 36
    powerset("bench", "--out", "out", "--resume")
    assert len(cells()) == len(set(cells())) == 36


def test_a_folder_is_neither_overwritten_nor_mixed():
    bench("blowup:n=3")
    before = Path("out/runs.csv").read_bytes()
    assert "--resume or --overwrite" in bench("blowup:n=3", status=2).stderr
    assert "task was" in bench("blowup:n=3", "--resume", "--task", "minimize", status=2).stderr
    machine = json.loads(Path("out/machine.json").read_text())
    for change, cause in (
        ({"build_id": "0"}, "another build"),
        ({"cpu": "Z80"}, "Z80"),
        ({"format_version": 4}, "later release"),
        ({"format_version": 2}, "earlier format"),
        ({"format_version": 1}, "earlier format"),
    ):
        Path("out/machine.json").write_text(json.dumps({**machine, **change}))
        assert cause in bench("blowup:n=3", "--resume", status=2).stderr
    assert Path("out/runs.csv").read_bytes() == before


def test_precision_repeats_until_it_is_met_or_the_budget_ends():
    bench("blowup:n=3", "--variants", "sequential", "--precision", "100%")
    assert len(cells()) >= 6
    result = bench("blowup:n=3", "--precision", "0.00001%", "--budget", 0, "--overwrite")
    assert "budget" in result.stderr and len(cells()) == 3


def test_weak_scaling_and_constructions():
    bench("blowup:n=8+log2(threads)", "regex:a*b", "--construction", "thompson,gnfa")
    summary = rows("out/summary.csv")
    weak = {c["threads"]: c for c in summary if c["variant"] == "sharded" and c["weak_efficiency"]}
    assert (weak["1"]["dfa_states"], weak["2"]["dfa_states"]) == ("256", "512")
    assert float(weak["2"]["weak_efficiency"]) == pytest.approx(
        float(weak["1"]["median_seconds"]) / float(weak["2"]["median_seconds"]), rel=1e-5
    )
    assert {
        run["value"]: run["nfa_states"]
        for run in rows("out/runs.csv")
        if run["parameter"] == "construction"
    } == {"thompson": "5", "gnfa": "4"}


def test_standard_input_is_a_workload():
    bench("-", input=(SAMPLES / "coffee.ba").read_text())
    assert {run["dfa_states"] for run in rows("out/runs.csv")} == {"3"}


@pytest.mark.parametrize("task", ["determinize", "minimize"])
@pytest.mark.parametrize("peer", ["foma", "openfst"])
def test_peers_agree(peer, task):
    needs_helper(peer)
    bench(
        "blowup:n=6",
        "regex:(a|b)*abb|",
        "density:states=20,symbols=2,p=0.08,initial=3",
        r"regex:[^\s\S]",
        "random-dfa:states=50",
        "--variants",
        peer,
        "--task",
        task,
    )
    runs = rows("out/runs.csv")
    assert [run["status"] for run in runs] == ["ok"] * 10
    assert runs[1]["variant"] == peer and runs[1]["fingerprint"] == runs[0]["fingerprint"]
    bench("blowup:n=40", "--variants", peer, "--timeout", 0.1, "--overwrite")
    assert [run["status"] for run in rows("out/runs.csv")] == ["timeout"] * 2


def folder_with(name, seconds, status="ok"):
    Path(name).mkdir()
    lines = [f"w,sequential,1,{status},{value}\n" for value in seconds]
    Path(name, "runs.csv").write_text("workload,variant,threads,status,seconds\n" + "".join(lines))
    return name


def test_compare_fails_only_on_a_significant_slowdown():
    base = folder_with("base", [1.0, 1.01, 1.02, 1.03, 1.04])
    slow = folder_with("slow", [1.5, 1.51, 1.53, 1.54, 1.55])
    assert "1.500  1.456 to 1.535  SLOWER" in powerset("compare", base, slow, status=1).stdout
    assert "faster" in powerset("compare", slow, base).stdout
    powerset("compare", base, base)
    powerset("compare", base, folder_with("noisy", [0.7, 0.9, 1.3, 1.6, 2.0]))
    assert "too few" in powerset("compare", base, folder_with("few", [2, 2])).stdout
    assert "SLOWER" in powerset("compare", base, folder_with("plain", [9, 9]), status=1).stdout
    powerset("compare", base, folder_with("late", [""], "timeout"), status=1)
    assert "runs.csv:2" in powerset("compare", base, folder_with("bad", ["x"]), status=2).stderr


def test_compare_sets_format_1_against_the_search_alone():
    old = folder_with("old", [1.0, 1.01, 1.02, 1.03, 1.04])
    Path("new").mkdir()
    Path("new/runs.csv").write_text(
        "workload,variant,threads,status,seconds,search_seconds\n"
        + "".join(f"w,sequential,1,ok,{2 + n / 100},{1 + n / 100}\n" for n in range(5))
    )
    for folders in ((old, "new"), ("new", old)):
        result = powerset("compare", *folders)
        assert "1.02  1.02      1.000" in result.stdout and "search_seconds" in result.stderr
    result = powerset("compare", "new", "new")
    assert "2.02  2.02" in result.stdout and not result.stderr


def test_a_glob_makes_a_workload_of_each_file_and_peers_get_one_distribution():
    needs_helper("foma")
    Path("odd[dir/nfas").mkdir(parents=True)
    for size in range(1, 11):
        powerset("generate", f"blowup:n={size}", "-o", f"odd[dir/nfas/n{size}.mata")
    Path("odd[dir/all.suite").write_text("[some]\nsource = nfas/n*.mata\n")
    bench("--suite", "odd[dir/all.suite", "--variants", "foma")
    sizes = {run["workload"]: run["dfa_states"] for run in rows("out/runs.csv")}
    assert sizes == {f"some/n{size}.mata": str(2**size) for size in range(1, 11)}
    assert "ratios.png" in powerset("plot", "out").stdout
    Path("none.suite").write_text("[none]\nsource = *.att\n")
    refused = bench("--suite", "none.suite", "--overwrite", status=2)
    assert "none.suite:1: no file matches" in refused.stderr
