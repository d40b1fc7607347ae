"""Topologies, placements, dry runs and progress. hwloc describes the machines."""

import json
import os
import pty
import re
import subprocess
from pathlib import Path

import pytest
from conftest import BRIEF, PROGRAM, bench, environment, needs_two_cores, powerset, rows

TWO_SOCKETS = environment(HWLOC_SYNTHETIC="pack:2 numa:2 l3:2 core:3 pu:2")


def dry_run(*arguments, **options):
    """Its cells, and all its text."""
    text = powerset("bench", "--dry-run", *arguments, **options).stdout
    return [re.split(r"  +", line) for line in text.split("\n\n")[0].splitlines()[1:]], text


def test_the_default_counts_have_each_boundary():
    cells, _ = dry_run("blowup:n=4", "--variants", "auto", **TWO_SOCKETS)
    counts = [int(cell[2]) for cell in cells if cell[1] == "auto"]
    assert counts == [1, 2, 3, 4, 6, 8, 12, 16, 18, 24, 32, 48]


def test_placements_fill_cores_sockets_or_hardware_threads_first():
    machine = environment(HWLOC_SYNTHETIC="pack:2 core:2 pu:2")
    _, text = dry_run("blowup:n=4", "--pin", "cores,sockets,threads", **machine)
    orders = dict(re.findall(r"--pin (\w+) .* order ([\d ]+)", text))
    assert orders == {
        "cores": "0 2 4 6 1 3 5 7",
        "sockets": "0 2 1 3 4 6 5 7",
        "threads": "0 1 2 3 4 5 6 7",
    }


def test_the_topology_is_recorded_and_its_boundaries_are_drawn():
    result = bench("blowup:n=4", "--threads", "1,12", **TWO_SOCKETS)
    assert "another machine" in result.stderr
    topology = json.loads(Path("out/machine.json").read_text())["topology"]
    counts = [topology[part] for part in ("sockets", "numa_nodes", "cores", "hardware_threads")]
    assert counts == [2, 4, 24, 48]
    assert [(cache["level"], cache["count"]) for cache in topology["caches"]] == [(3, 8)]
    powerset("plot", "out")
    drawn = Path("out/speedup.svg").read_text()
    assert ">socket<" in drawn and ">NUMA node<" in drawn and ">cores<" not in drawn
    assert "topology was" in powerset("bench", "--out", "out", "--resume", status=2).stderr


def test_a_list_of_placements_is_a_sweep_that_reaches_the_threads():
    needs_two_cores()
    bench("blowup:n=4", "--threads", 1, "--pin", "none,cores", "--switch", "pages=interleaved")
    cores = {run["variant"]: int(run["cores"]) for run in rows("out/runs.csv")}
    assert cores["sharded+pages=interleaved+pin=cores"] == 1
    assert cores["sharded+pages=interleaved+pin=none"] == cores["sequential"] > 1


def test_a_users_places_are_kept_or_the_placement_is_refused():
    places = environment(OMP_PLACES=f"{{{min(os.sched_getaffinity(0))}}}")
    assert "OMP_PLACES" in bench("blowup:n=4", "--pin", "cores", status=2, **places).stderr
    assert "within your OMP_PLACES" in bench("blowup:n=4", "--pin", "close", **places).stderr
    assert {run["cores"] for run in rows("out/runs.csv")} == {"1"}


def test_a_dry_run_estimates_what_it_cannot_afford_and_writes_nothing():
    Path("s").write_text(
        "[known]\nsource = blowup:n=31\nstates = 2147483648\n[endless]\nsource = blowup:n=50\n"
        "[sized]\nsource = blowup:n=$LOG2_SIZE\nsize-per-core = 65536\nbytes-per-size = 1\n"
    )
    flags = ("--variants", "sequential", "--ceiling", "no", "--size-for-cores", 1024)
    (known, endless, sized), text = dry_run("--suite", "s", *flags, "--max-memory", "8G")
    assert known[-1].startswith("extrapolated; over the memory limit") and "GiB" in known[5]
    assert endless[4].startswith(">") and "Estimated time: at least" in text
    assert "extrapolated" in sized[-1] and "GiB" in sized[5]
    assert os.listdir() == ["s"]


def test_a_dry_run_of_a_resumed_sweep_lists_what_is_left():
    bench("blowup:n=4", "--ceiling", "no")
    before = {file: file.read_bytes() for file in Path("out").iterdir()}
    cells, _ = dry_run("--out", "out", "--resume", "--variants", "sharded,auto")
    assert [cell[3] for cell in cells] == ["0", "0", "0", "1", "1"]
    assert {file: file.read_bytes() for file in Path("out").iterdir()} == before


def test_a_log_gets_a_line_now_and_then_and_a_terminal_the_time_left():
    log = bench("blowup:n=4", "--precision", "0.00001%", "--budget", 6).stderr
    assert len(re.findall(r"cell \d of \d, at most [\d.e-]+ s left", log)) == 1
    assert "\r" not in log
    screen, terminal = pty.openpty()
    command = [PROGRAM, "bench", "blowup:n=4", *BRIEF, "--variants", "auto", "--out", "other"]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    assert re.search(rb"cell 2 of \d+, about [\d.e-]+ s left", os.read(screen, 1 << 16))


@pytest.mark.parametrize(
    "variable, value",
    [("HWLOC_SYNTHETIC", "pack:2 kore:x"), ("HWLOC_XMLFILE", "missing"), ("HWLOC_XMLFILE", "text")],
)
def test_a_machine_that_cannot_be_read_is_refused(variable, value):
    Path("text").write_text("<topology")
    result = powerset(
        "bench", "blowup:n=4", "--dry-run", status=2, **environment(**{variable: value})
    )
    assert f"{variable}='{value}'" in result.stderr
