import filecmp
import os
import signal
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
    processes_with,
    rows,
    start,
    wait_until,
)

# Each with the encoding that ranks choose. The last two are deterministic, and without subsets.
SOURCES = {
    "tabakov-vardi:states=100,seed=3": "bit-sets",
    "corridor:length=900,width=3": "masked-lists",
    "random-regex:leaves=3000,symbols=70": "clustered-lists",
    "tabakov-vardi:states=1000,symbols=300,r=0.01": "walked-lists",
    "regex:.*(%s)" % "|".join(chr(0x4E00 + place) * 9 for place in range(300)): "patched-lists",
    "random-dfa:states=500": "masked-lists",
    "density:states=3,initial=0": None,
}


@pytest.fixture(autouse=True)
def with_mpi():
    needs_helper("mpi")


def on(ranks):
    return {"launcher": ("mpirun", "-n", str(ranks))}


@pytest.mark.parametrize("ranks, threads", [(1, 1), (2, 1), (3, 2), (5, 1)])
def test_ranks_write_the_same_bytes(ranks, threads):
    for source, encoding in SOURCES.items():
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
        assert spread.get("encoding") == encoding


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
    # Mata knows a state by its q.
    assert all(line.startswith(("@", "%", "#", "q")) for line in joined.splitlines())
    assert facts("determinize", "-", input=joined)["fingerprint"] == alone["fingerprint"]
    result = powerset(
        "determinize", source, "--variant", "mpi", "--parts", "-o", "d.mata", status=2, **on(2)
    )
    assert "more ranks" in result.stderr


def test_a_dfa_too_large_for_one_rank_keeps_exact_statistics():
    flags = ("determinize", "blowup:n=22", "--variant", "mpi", "--max-memory", "110M")
    result = facts(*flags, **on(5))
    assert (result["dfa_states"], result["dfa_transitions"]) == (1 << 22, 1 << 23)
    assert result["fingerprint"] == facts("determinize", "blowup:n=22")["fingerprint"]
    refusal = powerset(*flags, "-o", "out.npz", status=2, **on(5))
    assert "only be written as .mata" in refusal.stderr and os.listdir() == []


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
    victim = processes_with("powerset-mpi", "blowup:n=59")[1]
    # Open MPI's launcher can hang if a rank dies while it starts. This one is searching.
    wait_until(lambda: int(Path(f"/proc/{victim}/statm").read_text().split()[1]) > 20_000)
    os.kill(victim, signal.SIGKILL)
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


def test_gathering_and_numbering_are_timed():
    result = facts("determinize", "blowup:n=14", "--variant", "mpi", **on(2))
    assert 0 < result["numbering_seconds"] <= result["seconds"] - result["search_seconds"] + 1e-9


def test_ranks_do_not_all_follow_openmp_to_one_core():
    needs_two_cores()
    bench("blowup:n=10", "--variants", "mpi", "--ranks", 2, **environment(OMP_PROC_BIND="true"))
    run = rows("out/runs.csv")[-1]
    assert (run["variant"], run["oversubscribed"]) == ("mpi", "0") and int(run["cores"]) >= 2


def test_an_mpi_without_threads_gets_one_for_each_rank():
    single = preloaded(
        'extern "C" int PMPI_Init_thread(int*, char***, int, int*);\n'
        'extern "C" int MPI_Init_thread(int* count, char*** words, int, int* provided) {\n'
        "  return PMPI_Init_thread(count, words, 0, provided);\n}\n"
    )
    launcher = ("mpirun", "-n", "2", "env", f"LD_PRELOAD={single}")
    flags = ("--variant", "mpi", "--threads", 2)
    result = powerset("determinize", "blowup:n=12", *flags, launcher=launcher)
    assert "allows no threads" in result.stderr and "threads              1" in result.stdout


@pytest.mark.parametrize(
    "version, flags",
    [("HYDRA build details:", "-bind-to none -n 1"), ("Some other MPI 1.0", "-n 1")],
)
def test_another_launcher_gets_no_flags_of_open_mpi(version, flags):
    Path("mpirun").write_text(
        f'#!/bin/bash\n[[ $1 == --version ]] && exec echo "{version}"\n'
        'cat <<< "${*:1:$#-3}" > flags\nexec "${@: -3}"\n'
    )
    Path("mpirun").chmod(0o755)
    path = environment(PATH=f"{Path.cwd()}:{os.environ['PATH']}")
    bench("blowup:n=5", "--variants", "mpi", "--ranks", 1, **path)
    assert Path("flags").read_text().strip() == flags
    assert rows("out/runs.csv")[-1]["dfa_states"] == "32"


def steps_of(result):
    return [step["step"] for step in result["route"]]


@pytest.mark.parametrize(
    "source, ranks, flags",
    [
        # The line of its final states has to be broken.
        ("blowup:n=21", 2, ()),
        ("random-dfa:states=150000,symbols=3", 5, ("--complete",)),
        ("regex:[a-c é]*[ac][a-c]{16}[^\\s\\S]?", 3, ("--to", "mata")),
        ("tabakov-vardi:states=120,seed=4,f=0", 3, ("--threads", 2)),
        ("dictionary:file=/usr/share/dict/american-english-huge", 3, ()),
    ],
)
def test_each_rank_writes_its_own_pieces_of_a_wide_dfa(source, ranks, flags):
    if "file=" in source and not os.path.exists(source.partition("file=")[2]):
        pytest.skip("the word list is not installed")
    alone = facts("determinize", source, *flags, "-o", "alone.mata")
    spread = facts("determinize", source, *flags, "--variant", "mpi", "-o", "d.mata", **on(ranks))
    assert spread["writing_ranks"] == ranks
    assert filecmp.cmp("alone.mata", "d.mata", shallow=False)
    assert all(spread[key] == alone[key] for key in ("fingerprint", "dfa_transitions"))
    assert sorted(os.listdir()) == ["alone.mata", "d.mata"]


# Each rank then takes itself for the only one on its machine.
APART = (
    'extern "C" int PMPI_Comm_rank(void*, int*);\n'
    'extern "C" int PMPI_Comm_split(void*, int, int, void**);\n'
    'extern "C" int MPI_Comm_split_type(void* all, int, int, void*, void** own) {\n'
    "  int rank = 0;\n  PMPI_Comm_rank(all, &rank);\n"
    "  return PMPI_Comm_split(all, rank, 0, own);\n}\n"
)


def test_ranks_on_other_machines_and_streams_get_the_same_bytes():
    command = ("determinize", "blowup:n=17", "--variant", "mpi", "-o")
    expected = powerset("determinize", "blowup:n=17", "-o", "-").stdout
    launcher = ("mpirun", "-n", "3", "env", f"LD_PRELOAD={preloaded(APART)}")
    assert facts(*command, "d.mata", launcher=launcher)["writing_ranks"] == 3
    assert Path("d.mata").read_text() == expected and not list(Path().glob(".powerset-*"))
    assert powerset(*command, "-", **on(3)).stdout == expected


def test_a_rank_that_cannot_write_its_piece_leaves_the_old_file():
    Path("d.mata").write_text("old")
    failing = preloaded(
        '#include <cerrno>\n#include <cstdlib>\nextern "C" int fdatasync(int) {\n'
        '  errno = ENOSPC;\n  return -std::atoi(std::getenv("OMPI_COMM_WORLD_RANK"));\n}\n'
    )
    launcher = ("mpirun", "-n", "2", "env", f"LD_PRELOAD={failing}")
    flags = ("--variant", "mpi", "-o", "d.mata")
    result = powerset("determinize", "blowup:n=17", *flags, status=4, launcher=launcher)
    assert result.stderr.count("d.mata: cannot write: No space left") == 1
    assert Path("d.mata").read_text() == "old" and not list(Path().glob(".powerset-*"))


@pytest.mark.parametrize(
    "source, ranks, flags, is_shared",
    [
        ("blowup:n=18", 16, ("-o", "d.npz"), True),
        ("blowup:n=18", 2, ("-o", "d.npz"), False),
        ("regex:(a|b)*a(a|b){17}c", 2, ("--complete", "-o", "d.mata"), False),
        ("corridor:length=90,width=3", 2, ("-o", "d.mata"), False),
    ],
)
def test_the_first_rank_gathers_what_cannot_stay_spread(source, ranks, flags, is_shared):
    spread = facts("determinize", source, *flags, "--variant", "mpi", **on(ranks))
    gathered = Path(flags[-1]).read_bytes()
    assert spread["fingerprint"] == facts("determinize", source, *flags)["fingerprint"]
    assert Path(flags[-1]).read_bytes() == gathered and "writing_ranks" not in spread
    assert ("shared-numbering" in steps_of(spread)) == is_shared
