import os
import signal
from pathlib import Path

import pytest
from conftest import (
    BRIEF,
    SAMPLES,
    facts,
    needs_helper,
    powerset,
    processes_with,
    rows,
    start,
    wait_until,
)

# Bit sets, masked lists, long walked lists, a deterministic input, and no subsets at all.
SOURCES = [
    "tabakov-vardi:states=100,seed=3",
    "random-regex:leaves=1000,seed=2",
    "random-regex:leaves=3000,symbols=70",
    "random-dfa:states=500",
    "density:states=3,initial=0",
]


@pytest.fixture(autouse=True)
def with_mpi():
    needs_helper("mpi")


def on(ranks):
    return {"launcher": ("mpirun", "-n", str(ranks))}


@pytest.mark.parametrize("ranks, threads", [(1, 1), (2, 1), (3, 2), (5, 1)])
def test_ranks_write_the_same_bytes(ranks, threads):
    for source in SOURCES:
        alone = facts("determinize", source, "--complete", "-o", "alone.mata")
        spread = facts(
            "determinize",
            source,
            "--complete",
            "-o",
            "spread.mata",
            "--variant",
            "mpi",
            "--threads",
            threads,
            **on(ranks),
        )
        assert Path("spread.mata").read_bytes() == Path("alone.mata").read_bytes(), source
        assert (spread["fingerprint"], spread["ranks"]) == (alone["fingerprint"], ranks)


def test_standard_input_reaches_all_ranks():
    result = facts(
        "determinize", "-", "--variant", "mpi", **on(2), input=(SAMPLES / "coffee.mata").read_text()
    )
    assert result["dfa_states"] == 4


@pytest.mark.parametrize("flags", [(), ("--complete",)])
def test_parts_join_into_the_dfa(flags):
    source = "tabakov-vardi:states=60,seed=2"
    alone = facts("determinize", source, *flags)
    spread = facts(
        "determinize", source, *flags, "--variant", "mpi", "--parts", "-o", "d.mata", **on(3)
    )
    assert spread["fingerprint"] is None
    assert all(spread[key] == alone[key] for key in ("dfa_states", "dfa_transitions"))
    assert sorted(os.listdir()) == [f"d.mata.part000{rank}" for rank in range(3)]
    joined = "".join(Path(name).read_text() for name in sorted(os.listdir()))
    assert facts("determinize", "-", input=joined)["fingerprint"] == alone["fingerprint"]
    result = powerset(
        "determinize", source, "--variant", "mpi", "--parts", "-o", "d.mata", status=2, **on(2)
    )
    assert "more ranks" in result.stderr


def test_a_dfa_too_large_for_one_rank_keeps_exact_statistics():
    result = facts(
        "determinize", "blowup:n=22", "--variant", "mpi", "--max-memory", "110M", **on(5)
    )
    assert (result["dfa_states"], result["dfa_transitions"]) == (1 << 22, 1 << 23)
    assert result["fingerprint"] is None


@pytest.mark.parametrize(
    "arguments, status, cause",
    [
        ("blowup:n=9 --max-states 511", 3, "511 states"),
        ("blowup:n=40 --max-memory 100M", 3, "memory limit"),
        ("blowup:n=40 --timeout 0.2", 3, "time limit"),
        ("absent.mata", 2, "cannot read"),
        ("blowup:n=3 --fast", 2, "fast"),
    ],
)
def test_a_failure_is_one_message_and_no_file(arguments, status, cause):
    result = powerset(
        "determinize",
        *arguments.split(),
        "--variant",
        "mpi",
        "-o",
        "out.mata",
        status=status,
        **on(3),
    )
    assert result.stderr.count("powerset: error") == 1 and cause in result.stderr
    assert os.listdir() == []


def test_the_limit_on_states_is_exact():
    powerset("determinize", "blowup:n=9", "--max-states", 512, "--variant", "mpi", **on(3))


def test_a_killed_rank_ends_all():
    process = start(
        "determinize",
        "blowup:n=59",
        "--variant",
        "mpi",
        "--timeout",
        100,
        "-o",
        "out.mata",
        **on(2),
    )
    wait_until(lambda: len(processes_with("powerset-mpi", "blowup:n=59")) == 2)
    os.kill(processes_with("powerset-mpi", "blowup:n=59")[1], signal.SIGKILL)
    assert process.wait(60) != 0
    wait_until(lambda: not processes_with("blowup:n=59"))
    assert os.listdir() == []


def test_bench_sweeps_ranks():
    powerset(
        "bench",
        "blowup:n=12,40",
        *BRIEF,
        "--variants",
        "mpi",
        "--ranks",
        "1,2",
        "--max-states",
        5000,
        "--min-time",
        0.01,
        "--out",
        "out",
    )
    runs = [run for run in rows("out/runs.csv") if run["variant"] == "mpi"]
    assert [run["status"] for run in runs] == ["ok", "ok", "limit", "limit"]
    assert runs[0]["bytes_exchanged"] == "0" and int(runs[1]["bytes_exchanged"]) > 4096
    assert "out/ranks.png" in powerset("plot", "out").stdout
