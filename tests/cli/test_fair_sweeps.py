"""Nothing in the environment, and no difference between cells, may distort a sweep unseen."""

import json
import os
import resource
import shutil
import statistics
from pathlib import Path

import pytest
from conftest import (
    BRIEF,
    SAMPLES,
    bench,
    environment,
    facts,
    needs_helper,
    needs_two_cores,
    powerset,
    preloaded,
    rows,
)


def column(name, path="out/runs.csv"):
    return [row[name] for row in rows(path)]


@pytest.mark.parametrize("variable", [{"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "threads"}])
def test_cells_get_all_cores_though_openmp_pinned_the_parent(variable):
    needs_two_cores()
    result = bench("blowup:n=14", **environment(**variable))
    assert column("cores") == ["1", "1", "2"] and column("oversubscribed") == ["0"] * 3
    assert column("cores", "out/ceiling.csv") == ["2"] and "placement" not in result.stderr


def test_repetitions_take_the_cores_in_turn():
    needs_two_cores()
    bench("blowup:n=5", "--repetitions", "2")
    for variant in ("sequential", "sharded"):
        runs = [r for r in rows("out/runs.csv") if (r["variant"], r["threads"]) == (variant, "1")]
        assert [int(r["start_core"]) for r in runs] == sorted(os.sched_getaffinity(0))[:2]
        assert all(int(r["cores"]) >= 2 for r in runs)


def test_threads_that_share_one_core_say_so():
    needs_two_cores()
    result = bench("blowup:n=14", **environment(OMP_PROC_BIND="master", OMP_PLACES="threads"))
    assert (column("cores")[-1], column("oversubscribed")[-1]) == ("1", "1")
    assert "2 threads only 1 of the cores" in result.stderr


def test_requests_that_get_the_same_threads_stay_two_cells():
    limit = environment(OMP_THREAD_LIMIT="2")
    result = bench("blowup:n=12", "--threads", "2,4", "--table", "full", **limit)
    cells = [(c["threads"], c["threads_requested"], c["runs"]) for c in rows("out/summary.csv")]
    assert cells == [("1", "1", "1"), ("2", "2", "1"), ("2", "4", "1")]
    assert "2 of 4" in result.stdout and "2 of 4" in powerset("compare", "out", "out").stdout


def test_omp_num_threads_sets_the_default():
    three = environment(OMP_NUM_THREADS="3")
    assert facts("determinize", "blowup:n=12", **three)["threads"] == 3
    assert facts("determinize", "blowup:n=12", "--threads", 2, **three)["threads"] == 2
    powerset("bench", "blowup:n=4", *BRIEF, "--variants", "sharded", "--out", "out", **three)
    assert column("threads") == ["1", "1", "2", "3"]


@pytest.mark.parametrize("variables", [{}, {"OMP_STACKSIZE": "100M"}])
def test_fewer_threads_do_the_work_where_the_system_refuses_more(variables):
    def cap():
        resource.setrlimit(resource.RLIMIT_STACK, (8 << 20, 8 << 20))
        resource.setrlimit(resource.RLIMIT_AS, (400_000 << 10, 400_000 << 10))

    options = {"preexec_fn": cap, **environment(**variables)}
    flags = ("--variant", "pipelined", "--threads", 64)
    result = facts("determinize", "blowup:n=14", *flags, **options)
    assert result["dfa_states"] == 2**14 and result["threads"] < 64
    both = ("blowup:n=14", "blowup:n=14")
    assert powerset("equivalent", *both, *flags, **options).stdout == "equivalent\n"


def test_google_benchmarks_variables_are_ignored():
    Path("precious").write_text("mine")
    variables = environment(
        BENCHMARK_OUT="precious", BENCHMARK_LIST_TESTS="true", BENCHMARK_FILTER="nothing"
    )
    bench("blowup:n=4", **variables)
    assert Path("precious").read_text() == "mine" and set(column("status")) == {"ok"}


def test_overwriting_deletes_only_what_was_written_here():
    theirs = ["time-notes.png", "weak.final.svg", "weak.png", "time-2.svg", "my.trace.json"]
    os.mkdir("out")
    for name in theirs:
        Path("out", name).write_text("mine")
    bench("blowup:n=4", "--overwrite", "--traces")
    Path("out/my.trace.json").rename("aside")
    powerset("plot", "out", "--traces")
    Path("aside").rename("out/my.trace.json")
    assert {"speedup.svg", "trace-1-sequential-1.png"} < set(os.listdir("out"))
    bench("blowup:n=5", "--overwrite", "--ceiling", "no")
    ours = ["layers.csv", "machine.json", "runs.csv", "summary.csv"]
    assert sorted(os.listdir("out")) == sorted(theirs + ours)
    assert {Path("out", name).read_text() for name in theirs} == {"mine"}


@pytest.mark.parametrize("name", ["runs.csv", "summary.csv", "machine.json"])
def test_a_folder_of_another_program_is_not_overwritten(name):
    os.mkdir("out")
    Path("out", name).write_text("{}")
    assert name in bench("blowup:n=4", "--overwrite", status=2).stderr
    assert os.listdir("out") == [name] and Path("out", name).read_text() == "{}"


def test_a_folder_of_format_1_can_be_overwritten():
    shutil.copytree(SAMPLES / "results-format-1", "out")
    bench("blowup:n=4", "--overwrite")
    assert set(column("workload")) == {"blowup:n=4"}


def test_the_first_run_of_a_workload_settles_the_warming_of_all_its_cells():
    needs_helper("foma")
    for limit, warm in ((100, "1"), (0, "0")):
        bench("blowup:n=8", "--variants", "sequential", "--warm-below", limit, "--overwrite")
        # From here on, each cell's own time would say the opposite.
        machine = json.loads(Path("out/machine.json").read_text())
        machine["experiment"]["conditions"]["warm_below"] = 100 - limit
        Path("out/machine.json").write_text(json.dumps(machine))
        powerset("bench", "--out", "out", "--resume", "--variants", "foma,sharded")
        assert column("warm") == [warm] * 4


def test_a_peer_that_dies_both_ways_has_no_time():
    needs_helper("foma")
    bench("regex:(a|b)*a(a|b){40}", "--variants", "foma", "--max-memory", "40M")
    assert column("status") == ["limit"] * 2 and "died both" in column("note")[1]


@pytest.mark.parametrize(
    "result",
    [
        "fsm_empty_string()",  # a DFA for another language
        "net",  # the right language, but no DFA
    ],
)
def test_a_peers_wrong_result_is_a_mismatch(result):
    needs_helper("foma")
    mock = preloaded(
        'extern "C" __attribute__((weak)) void* fsm_empty_string();'
        f'extern "C" void* fsm_determinize(void* net) {{ return {result}; }}'
    )
    bench("blowup:n=4", "--variants", "foma", status=4, **environment(LD_PRELOAD=mock))
    assert column("status") == ["ok", "mismatch"] and "peer's result" in column("note")[1]
    assert column("median_seconds", "out/summary.csv")[1] == ""


def test_the_ceiling_is_the_throughput_of_independent_runs():
    needs_two_cores()
    bench("blowup:n=12", "--repetitions", 3)
    together = statistics.median(map(float, column("seconds", "out/ceiling.csv")))
    base, one, two = rows("out/summary.csv")
    assert one["ceiling"] == ""
    alone = float(base["median_seconds"])
    assert float(two["ceiling"]) == pytest.approx(2 * alone / together, rel=1e-5)
    machine = json.loads(Path("out/machine.json").read_text())
    assert 0 < machine["core_to_core_range_ns"][0] <= machine["core_to_core_ns"]
    powerset("bench", "--out", "out", "--resume", "--repetitions", 4)
    assert column("repetition", "out/ceiling.csv") == ["1", "2", "3", "4"]


def test_independent_runs_share_the_memory_limit():
    needs_two_cores()
    result = bench("blowup:n=22", "--max-memory", "230M")
    assert set(column("status")) == {"ok"} and column("status", "out/ceiling.csv") == ["limit"]
    assert column("ceiling", "out/summary.csv") == [""] * 3 and "independent" in result.stderr


def test_one_core_has_no_ceiling_and_no_latency():
    core = min(os.sched_getaffinity(0))
    bench("blowup:n=4", preexec_fn=lambda: os.sched_setaffinity(0, {core}))
    assert json.loads(Path("out/machine.json").read_text())["core_to_core_ns"] is None
    assert not Path("out/ceiling.csv").exists()


def test_a_cell_budget_spares_the_base_and_holds_on_resuming():
    flags = ("--repetitions", 3, "--warmups", 1, "--cell-budget", 1e-9)
    assert "cell budget" in bench("blowup:n=8", *flags).stderr
    powerset("bench", "--out", "out", "--resume")
    assert column("runs", "out/summary.csv") == ["3", "1", "1"]


def test_the_short_table_fits_a_screen_and_keeps_failures():
    source = "tabakov-vardi:states=8,symbols=2,r=1.25,f=0.5,seed=1..20"
    flags = ("--max-states", 300, "--ceiling", "no", "--threads", 2)
    lines = bench(source, "blowup:n=9", *flags).stdout.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 100 and "and 5 more workloads" in lines
    assert lines[1].startswith("blowup:n=9") and lines[1].count("limit") == 2
    full = powerset("bench", "--out", "out", "--resume", "--table", "full").stdout
    assert full.count("sharded") == 21


def test_the_scaling_suite_follows_the_memory():
    for memory, folder in (("32M", "small"), ("64M", "large")):
        flags = ("--threads", 1, "--variants", "sequential", "--max-memory", memory)
        powerset("bench", "--suite", "scaling", *BRIEF, *flags, "--ceiling", "no", "--out", folder)
    assert column("source", "small/runs.csv")[0] == "blowup:n=19"
    assert column("source", "large/runs.csv")[0] == "blowup:n=20"
    assert column("status", "large/runs.csv")[:4] == ["ok"] * 4  # the rest have fixed sizes
