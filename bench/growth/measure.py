"""Doubles each family seven times, and prints the time and memory of its whole command as CSV.

Usage: measure.py PROGRAM [FAMILY...]
"""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from families import FAMILIES, Family

DOUBLINGS = 7
REPETITIONS = 3
LIMITS = ("--threads", "2", "--max-memory", "8G", "--timeout", "20")
WRITES_NFA = ("intersect", "reduce")
COLUMNS = "family command size input_units output_units status seconds peak_rss_bytes".split()


def units_of(facts: dict[str, Any], kind: str) -> int:
    return int(facts.get(f"{kind}_states", 0) + facts.get(f"{kind}_transitions", 0))


def units_of_source(program: str, source: str, flags: tuple[str, ...] = ()) -> int:
    printed = subprocess.check_output([program, "info", source, "--json", *flags])
    return units_of(json.loads(printed), "nfa")


def timed(command: list[str]) -> tuple[float, int, int]:
    """The seconds, the peak bytes and the exit status. What it prints is left in a file."""
    # A child's peak memory starts at its parent's, so a small program stands in between.
    watched = ["/usr/bin/time", "--quiet", "--format=%M", "--output=peak", *command]
    with open("printed", "wb") as printed:
        start = time.perf_counter()
        status = subprocess.call(watched, stdout=printed, stderr=subprocess.DEVNULL)
        seconds = time.perf_counter() - start
    return seconds, 1024 * int(Path("peak").read_text(encoding="ascii")), status


def measure(program: str, family: Family, size: int) -> dict[str, object]:
    sources = family.sources(size)
    writes = family.command in WRITES_NFA
    command = [program, family.command, *sources, *family.flags, *LIMITS]
    command += ["-o", "result.mata"] if writes else ["--json"]
    row: dict[str, object] = {"family": family.name, "command": family.command, "size": size}
    runs = []
    for _ in range(REPETITIONS):
        runs.append(timed(command))
        if runs[-1][2] == 3:
            return row | {"status": "limit"}
        if runs[-1][2] != 0:
            raise subprocess.CalledProcessError(runs[-1][2], command)
    with open("printed", encoding="utf-8") as printed:
        made = units_of(json.load(printed), "dfa") if not writes else None
    return row | {
        "input_units": sum(units_of_source(program, each, family.flags) for each in sources),
        "output_units": units_of_source(program, "result.mata") if made is None else made,
        "status": "ok",
        "seconds": f"{min(run[0] for run in runs):.6f}",
        "peak_rss_bytes": min(run[1] for run in runs),
    }


def main() -> None:
    program, names = os.path.abspath(sys.argv[1]), sys.argv[2:]
    writer = csv.DictWriter(sys.stdout, COLUMNS)
    writer.writeheader()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for family in (each for each in FAMILIES if not names or each.name in names):
            for doubling in range(DOUBLINGS + 1):
                row = measure(program, family, family.smallest << doubling)
                writer.writerow(row)
                sys.stdout.flush()
                if row["status"] != "ok":
                    break


if __name__ == "__main__":
    main()
