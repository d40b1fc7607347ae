"""How tight the intervals are, and how often a verdict is wrong."""

import itertools
import os
import re
import subprocess

from powerset_plot.results import read_results

from .studies import ROOT, STUDIES, Study, ratio, table, value

SAME = ("auto", "auto+delay=0", "auto+delay=0%")
SLOWED = "auto+delay=15%"


def quick() -> str:
    cells = read_results(ROOT / "results/reference").cells
    rows = []
    for cell in (each for each in cells if each.variant == "auto" and each.threads == 2):
        width = value(cell, "speedup_ci_high") - value(cell, "speedup_ci_low")
        counts = (f"{value(cell, column):.0f}" for column in ("runs", "disturbed_runs"))
        share = width / 2 / value(cell, "speedup")
        rows.append([cell.workload, *counts, ratio(cell), f"{share:.0%}"])
    return table(
        ["workload", "calm runs", "disturbed", "`auto` on 2 threads (95%)", "half-width"],
        rows,
        "This is the [stored run](/results/reference) of `quick`, which asks for 10%, on the"
        " [shared machine](/docs/performance.md) of the other figures.",
    )


def verdicts_of(first: str, second: str) -> list[str]:
    """What the program itself says, for each cell."""
    program = os.environ.get("POWERSET_PROGRAM", str(ROOT / "build/powerset"))
    command = [program, "compare", str(STUDIES / "verdicts"), "--variants", f"{first},{second}"]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode > 1:
        raise RuntimeError(result.stderr)
    return [re.split("  +", line)[-1] for line in result.stdout.splitlines()[1:]]


def verdicts() -> str:
    def row(title: str, pairs: list[tuple[str, str]]) -> list[str]:
        found = [verdict for pair in pairs for verdict in verdicts_of(*pair)]
        counts = (found.count(verdict) for verdict in ("SLOWER", "faster", "cannot tell"))
        return [title, str(len(found)), *(f"{n} ({n / len(found):.1%})" for n in counts)]

    return table(
        ["A and B", "cells", "B is slower", "B is faster", "cannot tell"],
        [
            row("each two of three names for `auto`", list(itertools.combinations(SAME, 2))),
            row("`auto`, and `auto` slowed by 15%", [(SAME[0], SLOWED)]),
        ],
        Study("verdicts").credit(),
    )
