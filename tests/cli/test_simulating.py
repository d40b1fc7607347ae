"""bench --simulate, and the whole command as a task."""

import json
import re
from pathlib import Path

import pytest
from conftest import ROOT, bench, powerset, rows

COLUMNS = "workload,variant,threads,speedup,speedup_low,speedup_high,serial_share,"
COLUMNS += "serial_wait_share,"


def test_simulated_figures_have_a_file_a_figure_and_a_section_of_their_own():
    flags = ("--variants", "auto,layered-hashed,textbook", "--simulate", "2,4,...,16")
    result = bench("blowup:n=16", *flags, "--latency", 80, "--bandwidth", 0.01)
    assert Path("out/simulated.csv").read_text().startswith(COLUMNS)
    simulated = rows("out/simulated.csv")
    assert [(row["variant"], row["threads"]) for row in simulated] == [
        (variant, str(count)) for variant in ("auto", "layered-hashed") for count in (2, 4, 8, 16)
    ]
    for row in simulated:
        assert float(row["speedup_low"]) <= float(row["speedup"]) <= float(row["speedup_high"])
        assert (row["core_to_core_ns"], row["memory_bytes_per_second"]) == ("80", "10000000")
    last = simulated[-1]
    assert float(last["speedup_low"]) < float(last["speedup"]) and int(last["barriers"]) > 0
    assert 0 < float(last["serial_share"]) and 0 < float(last["serial_wait_share"]) <= 1
    assert float(last["remote_lines_per_task"]) > 0 and int(last["wakings"]) > 0
    assert {row["threads"] for row in rows("out/runs.csv") + rows("out/summary.csv")} == {"1", "2"}
    assert "SIMULATED" in result.stdout

    powerset("plot", "out")
    assert ">SIMULATED<" in Path("out/simulated.svg").read_text()
    assert "simulated" not in Path("out/speedup.svg").read_text().lower()
    measured = rows("out/summary.csv")[2]
    if measured["oversubscribed"] == "0":
        error = float(simulated[0]["speedup"]) / float(measured["speedup"]) - 1
        assert f"<td>{error:+.0%}</td>" in Path("out/report.html").read_text()


def test_simulations_are_resumed_merged_and_overwritten():
    bench("blowup:n=8", "--simulate", 3)
    bench("blowup:n=8", "--simulate", "3,5", "--resume")
    first, second = rows("out/simulated.csv")
    assert first["core_to_core_ns"] == second["core_to_core_ns"] and second["threads"] == "5"
    assert "another latency" in bench("blowup:n=8", "--resume", "--latency", 9, status=2).stderr
    bench("blowup:n=8", "--simulate", "5,7", "--out", "other")
    powerset("merge", "out", "other", "--out", "all")
    assert [row["threads"] for row in rows("all/simulated.csv")] == ["3", "5", "7"]
    bench("blowup:n=8", "--overwrite")
    assert not Path("out/simulated.csv").exists()


def test_a_machine_gives_its_latency_and_bandwidth_to_the_minimizing_passes():
    bench("blowup:n=4", "--simulate", 2, "--out", "there")
    machine = json.loads(Path("there/machine.json").read_text())
    Path("there/machine.json").write_text(json.dumps({**machine, "core_to_core_ns": 123}))
    flags = ("--simulate", 8, "--machine", "there/machine.json", "--variants", "auto")
    bench("random-dfa:states=300000", "--task", "minimize", *flags)
    (row,) = rows("out/simulated.csv")
    assert row["core_to_core_ns"] == "123" and int(row["barriers"]) > 3
    assert float(row["memory_bytes_per_second"]) == machine["memory_bytes_per_second"] > 0


def test_every_method_of_minimizing_and_the_race_are_simulated():
    methods = "auto,hopcroft,pruned-hopcroft,on-the-fly,brzozowski,brzozowski-on-the-fly"
    flags = ("--task", "minimize", "--algorithm", methods, "--variants", "auto", "--simulate", 16)
    bench("regex:(a|b)*a(a|b){11}|(a|b)*aa(a|b){11}", *flags)
    simulated = rows("out/simulated.csv")
    assert [row["status"] for row in simulated] == ["ok"] * 6
    assert all(float(row["speedup_low"]) > 0 for row in simulated)


def test_the_parallel_code_has_no_word_lock_or_thread_that_the_model_misses():
    plain = r"std::(atomic\b|atomic_flag|\w*mutex|condition_v|j?thread\b|call_once|async|latch"
    plain += r"|barrier|\w+_semaphore)|pthread_(create|mutex|cond)|__atomic|__sync|#pragma omp"
    found = {"plain": set(), "tables": set()}
    for path in (ROOT / "core/src").rglob("*.?pp"):
        for kind, pattern in ("plain", plain), ("tables", "std::atomic_ref"):
            if re.search(pattern, path.read_text()):
                found[kind].add(path.relative_to(ROOT / "core/src").with_suffix("").as_posix())
    # These stand in for the standard library's, or make the real threads.
    assert found["plain"] == {
        f"system/{name}" for name in ("shared", "thread_model", "team", "thread_supply")
    }
    # The words of large tables are too many to follow. The manual says which are estimated.
    estimated = {f"subsets/table/{name}" for name in ("bucket", "claims", "intern", "probing")}
    estimated |= {"automata/renumber", "language/moore"}
    unseen = {"automata/outputs", "prepare/survey", "symbolic/merging", "language/difference"}
    loading = {"automata/nfa_builder", "formats/plain_lines"}
    assert found["tables"] == estimated | unseen | loading


def test_a_simulation_keeps_the_limits():
    bench("blowup:n=40", "--simulate", 64, "--timeout", 0.1)
    assert rows("out/simulated.csv")[0]["status"] == "timeout"
    assert "simulated" not in powerset("plot", "out").stdout


@pytest.mark.parametrize(
    "flags, cause",
    [
        (("--variants", "textbook"), "runs on threads"),
        (("--task", "command"), "determinize, minimize and inclusion"),
        (("--bandwidth", "0"), "bandwidth"),
        (("--machine", __file__), "no machine.json"),
        (("--simulate", "2,...,8"), "simulate"),
    ],
)
def test_what_cannot_be_simulated_is_refused(flags, cause):
    assert cause in bench("blowup:n=4", "--simulate", 4, *flags, status=2).stderr


def test_the_whole_command_is_timed_with_its_parts():
    Path("-odd name.att").write_text("0 0 0\n0 1 0\n1\n")
    flags = ("--task", "command", "--att-labels", "names")
    result = bench("blowup:n=12", "./-odd name.att", *flags)
    runs = rows("out/runs.csv")
    assert [run["dfa_states"] for run in runs] == ["4096"] * 3 + ["2"] * 3
    for run in runs:
        parts = [float(run[f"{part}_seconds"]) for part in ("load", "search", "numbering", "write")]
        assert run["timed"] == "command" and 0 < min(parts) < sum(parts) < float(run["seconds"])
    assert re.search("whole\\s+command", result.stdout) and not Path("out/ceiling.csv").exists()
    powerset("plot", "out")
    bench("blowup:n=12", "--task", "command", "--max-states", 9, "--overwrite")
    assert {run["status"] for run in rows("out/runs.csv")} == {"limit"}
