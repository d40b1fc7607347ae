"""Prints what the module adds to a C++ call, and how fast arrays go in and out, as JSON.

Usage: bench/micro/python_module.py BUILD, where the folder BUILD has the module and powerset-micro.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path
from typing import Callable

import numpy

import powerset

ROUNDS = 15
EDGES = 1_000_000


def seconds_of(call: Callable[[], object], number: int = 1) -> float:
    return timeit.timeit(call, number=number) / number


def cpp_seconds(build: Path, name: str) -> float:
    flags = [f"--benchmark_filter=tiny_call/{name}$", "--benchmark_min_time=0.05"]
    report = subprocess.check_output([build / "powerset-micro", *flags, "--benchmark_format=json"])
    return float(json.loads(report)["benchmarks"][0]["real_time"]) / 1e9


def in_turns(ours: Callable[[], float], other: Callable[[], float]) -> dict[str, float]:
    """Taking turns gives both sides the same noise."""
    pairs = [(ours(), other()) for _ in range(ROUNDS)]
    return dict(zip(("ours", "other"), map(statistics.median, zip(*pairs))))


def tiny_calls(build: Path) -> dict[str, dict[str, float]]:
    nfa = powerset.compile("(a|b)*abb")
    calls: dict[str, Callable[[], object]] = {
        "determinize": lambda: powerset.determinize(nfa),
        "minimize": lambda: powerset.minimize(nfa),
        "included": lambda: powerset.included(nfa, nfa),
        "accepts": lambda: nfa.accepts("abb"),
    }
    return {
        name: in_turns(lambda: seconds_of(call, 5000), lambda: cpp_seconds(build, name))
        for name, call in calls.items()
    }


def building() -> dict[str, float]:
    edges = numpy.random.default_rng(1).integers([EDGES // 4, 256, EDGES // 4], size=(EDGES, 3))
    tuples = [tuple(edge) for edge in edges.tolist()]
    return in_turns(
        lambda: seconds_of(lambda: powerset.Nfa.from_edges(edges, 0, 0)),
        lambda: seconds_of(lambda: powerset.Nfa.from_edges(tuples, 0, 0)),
    )


def saving(folder: Path) -> dict[str, float]:
    """Against a plain write of the same bytes. Both replace a file, and wait for the disk."""
    dfa = powerset.determinize(powerset.load("blowup:n=24"))
    powerset.save(dfa, folder / "dfa.npz")
    content = (folder / "dfa.npz").read_bytes()

    def write_plainly() -> None:
        with open(folder / "plain", "wb") as file:
            file.write(content)
            os.fsync(file.fileno())

    times = in_turns(
        lambda: seconds_of(lambda: powerset.save(dfa, folder / "dfa.npz")),
        lambda: seconds_of(write_plainly),
    )
    return {**times, "bytes": len(content)}


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    build = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory(dir=build) as folder:
        figures = {"calls": tiny_calls(build), "edges": building(), "npz": saving(Path(folder))}
    print(json.dumps({"rounds": ROUNDS, **figures}, indent=2))


if __name__ == "__main__":
    main()
