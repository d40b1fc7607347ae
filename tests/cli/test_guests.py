"""Other people's programs and libraries beside our variants."""

import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import (
    BRIEF,
    PROGRAM,
    ROOT,
    bench,
    environment,
    powerset,
    processes_with,
    rows,
    start,
    wait_until,
)

OURS = f"{shlex.quote(str(PROGRAM))} determinize {{input}} -o {{output}}"
SOURCES = ("blowup:n=6", "regex:(0|1)*01 |", "density:states=20,symbols=2,p=0.08,initial=3")


def runs_of(name):
    return [run for run in rows("out/runs.csv") if run["variant"] == name]


def with_peer(command, *arguments, **options):
    flags = ("--variants", "sequential", "--ceiling", "no", "--peer", f"p={command}")
    return bench(*flags, *arguments, **options)


def test_a_command_is_timed_as_a_whole_process_and_that_is_said_everywhere():
    os.mkdir(awkward := "a b'$(touch x) {threads}")
    log = f"sh -c 'echo \"$0 $OMP_NUM_THREADS\" >> log; exec \"$@\"' {{threads}} {OURS}"
    result = with_peer(log, *SOURCES, **environment(TMPDIR=awkward))
    assert set(Path("log").read_text().splitlines()) == {"1 1", "2 2"}
    assert os.listdir(awkward) == [] and not Path("x").exists()
    assert len(runs_of("p")) == 6
    for run in runs_of("p"):
        assert (run["status"], run["timed"]) == ("ok", "process")
        assert run["seconds"] == run["process_seconds"] and int(run["page_faults"]) > 0
        assert run["fingerprint"] in {each["fingerprint"] for each in runs_of("sequential")}
    powerset("plot", "out")
    for text in (
        result.stdout,
        result.stderr,
        powerset("table", "out", "--format", "latex").stdout,
        powerset("compare", "out", "--variants", "p,sequential").stderr,
        powerset("plot", "out", "--format", "pdf").stderr,
        Path("out/speedup.svg").read_text(),
        Path("out/time.svg").read_text(),
        Path("out/report.html").read_text(),
    ):
        assert "whole process" in text


@pytest.mark.parametrize(
    "said, timed", [("seconds=0.000125", "reported"), ("seconds=99", "process"), ("", "process")]
)
def test_a_programs_own_seconds_count_if_they_can_be_true(said, timed):
    with_peer(f"sh -c '\"$@\"; echo {said}' sh {OURS}", "blowup:n=4")
    run = runs_of("p")[0]
    assert run["timed"] == timed and (run["seconds"] == "0.000125") == (timed == "reported")


@pytest.mark.parametrize(
    "command, status, note",
    [
        ("sh -c 'setsid sleep 4321 & sleep 4321'", "timeout", "time limit"),
        (f"{sys.executable} -c 'x = b\"a\" * (1 << 29)'", "limit", "memory limit"),
        ("sh -c 'echo sorry >&2; exit 3'", "crash", "status 3: 'sorry'"),
        ("sh -c 'kill -SEGV $$'", "crash", "signal 11"),
        ("cat", "mismatch", "not deterministic"),
        ("true {output}", "mismatch", "no automaton"),
        ("echo nonsense", "mismatch", "cannot be read"),
        (OURS.replace("{input}", "blowup:n=5"), "mismatch", "not equivalent"),
    ],
)
def test_a_peer_that_fails_gets_that_status(command, status, note):
    limits = ("--timeout", 0.3 if status == "timeout" else 60, "--max-memory", "100M")
    code = 4 if status in ("crash", "mismatch") else 0
    with_peer(command, "blowup:n=4", "--threads", 1, *limits, status=code)
    (run,) = runs_of("p")
    assert run["status"] == status and note in run["note"]
    assert not processes_with("sleep", "4321")


def test_a_minimizing_peer_must_minimize():
    flags = ("regex:(a|b)*abb", "--task", "minimize", "--overwrite")
    assert "not minimal" in with_peer(OURS, *flags, status=4).stderr
    with_peer(OURS.replace(" determinize", " minimize") + " --complete", "regex:ab|b", *flags)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_process_of_a_peer_outlives_the_sweep(how):
    Path("peer").write_text("setsid sleep 8765 & sleep 8765")
    flags = ("--variants", "sequential", "--peer", "p=sh peer", "--out", "out")
    process = start("bench", "blowup:n=4", *BRIEF, *flags, launcher=("env", "TMPDIR=."))
    wait_until(lambda: len(processes_with("sleep\0008765")) == 2)
    process.send_signal(how)
    process.wait()
    wait_until(lambda: not processes_with("sleep\0008765"))


def test_no_command_is_taken_from_a_folder():
    command = f"sh -c 'touch ran; exec \"$@\"' sh {OURS}"
    with_peer(command, "blowup:n=4")
    os.remove("ran")
    machine = json.loads(Path("out/machine.json").read_text())
    machine["experiment"]["guests"][0]["command"] = ["touch", "ran"]
    Path("out/machine.json").write_text(json.dumps(machine))
    again = ("bench", "--out", "out", "--resume", "--repetitions", 2)
    assert "give that flag again" in powerset(*again, status=2).stderr
    assert "another program" in powerset(*again, "--peer", "p=cat", status=2).stderr
    powerset(*again, "--peer", f"p={command}", "--dry-run")
    Path("s").write_text("peer = p=touch ran\n[w]\nsource = blowup:n=4\n")
    powerset("bench", "--suite", "s", status=2)
    assert not Path("ran").exists()
    powerset(*again, "--peer", f"p={command}")
    assert len(runs_of("p")) == 4


@pytest.mark.parametrize(
    "flags, cause",
    [
        (("--peer", "cat"), "NAME=COMMAND"),
        (("--peer", "p=no-such-program"), "no program"),
        (("--peer", "p=cat 'x"), "closing"),
        (("--peer", "auto=cat"), "taken"),
        (("--peer", "a+b=cat"), "plus"),
        (("--peer", "p=cat", "--peer", "p=cat"), "twice"),
        (("--peer", "p=cat {symbols}"), "att"),
        (("--peer", "p=cat", "--peer-format", "dot"), "peer-format"),
        (("--peer-format", "att"), "no --peer"),
        (("--plugin", "p=missing.so"), "no file"),
        (("--plugin", f"p={ROOT}/LICENSE"), "no shared library"),
    ],
)
def test_a_bad_guest_is_refused_before_anything_is_written(flags, cause):
    assert cause in bench("blowup:n=4", *flags, status=2).stderr
    assert not Path("out").exists()


def plugin(source):
    flags = ["-std=c++20", "-fopenmp", "-shared", "-fPIC", f"-I{ROOT}/core/include"]
    subprocess.run(["c++", *flags, source, "-o", "mine.so"], check=True)
    return "--variants", "sequential", "--plugin", "mine=mine.so"


def test_the_example_plugin_gets_the_sweep_the_limits_and_the_plots():
    flags = plugin(ROOT / "examples/own_variant/striped.cpp")
    bench(*SOURCES, r"regex:[^\s\S]", "regex:é.+", "blowup:n=11", *flags)
    ours = {run["workload"]: run["fingerprint"] for run in runs_of("sequential")}
    assert [(run["fingerprint"], run["threads"], run["timed"]) for run in runs_of("mine")] == [
        (fingerprint, threads, "call") for fingerprint in ours.values() for threads in "12"
    ]
    powerset("plot", "out")
    assert ">mine<" in Path("out/speedup.svg").read_text()
    for limit, status in (("--timeout", 0.1), "timeout"), (("--max-memory", "40M"), "limit"):
        bench("blowup:n=40", *flags, *limit, "--threads", 2, "--overwrite")
        assert runs_of("mine")[0]["status"] == status


def test_a_plugin_that_fails_gets_that_status():
    Path("bad.cpp").write_text(
        """#include <cstdio>
        #include <stdexcept>
        #include <powerset/variant.hpp>
        void powerset_variant(const powerset::Nfa&, int threads, powerset::Rows& rows) {
          std::printf("no end of line");
          rows = {2, {77, 77, 0, powerset::kNoState, 1, 1}, {0, 0, 0}};
          if (threads == 1) rows = {2, {77, powerset::kNoState, 1}, {0, 1, 0}};
          if (threads == 3) rows = {0, {1, 77}, {0, 1}};
          if (threads == 4) __builtin_trap();
          if (threads == 5) throw std::runtime_error("sorry");
        }"""
    )
    bench("regex:a", *plugin("bad.cpp"), "--threads", "1..5", status=4)
    statuses = [run["status"] for run in runs_of("mine")]
    assert statuses == ["ok", "mismatch", "mismatch", "crash", "crash"]
