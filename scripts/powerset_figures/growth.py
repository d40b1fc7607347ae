"""The table of how time and memory grow with the input and the output."""

import itertools
import json
from typing import NamedTuple

from powerset_plot.results import Cell, grouped

from .studies import STUDIES, Study, mark, megabytes, rounded, table, value

# Transitions are counted by symbol, so one `.` would stand for a million of them.
UNITS = ("nfa_states", "dfa_states")
# These build no automaton that would tell their size.
BY_SIZE = ("accepts", "rules", "universal")


class UnitCost(NamedTuple):
    """Both costs are 0 where the command did not finish."""

    size: int
    time: float
    memory: float
    mark: str = ""


def unit_cost(study: Study, cell: Cell) -> UnitCost:
    size = 2 ** int(cell.value) if cell.parameter == "n" else int(cell.value)
    units = sum(study.median(cell, unit) for unit in UNITS)
    if cell.series.startswith(BY_SIZE):
        units = size
    costs = (value(cell, column) / units for column in ("median_seconds", "peak_rss_bytes"))
    return UnitCost(size, next(costs), next(costs), mark(cell))


def flags(costs: list[UnitCost]) -> list[str]:
    """The doublings at which the cost of a unit more than doubles, or a limit is reached."""
    found: list[str] = []
    for before, after in itertools.pairwise(costs):
        if after.time == 0:
            return [*found, f"a limit at {after.size:,}"]
        for name in ("time", "memory"):
            if (step := getattr(after, name) / getattr(before, name)) > 2:
                found.append(f"{name} × {step:.1f}{before.mark or after.mark} at {after.size:,}")
    return found


def giving_up() -> str:
    lines = (STUDIES / "growth/giving-up.jsonl").read_text(encoding="utf-8").splitlines()
    rows = [json.loads(line) for line in lines]
    ratios = [row["minimize"] / row["determinize"] for row in rows]
    return (
        f"To find that the user-agent rules pass a limit of {rows[0]['limit']:,} to"
        f" {rows[-1]['limit']:,} states, the call `minimize` takes {rounded(rows[0]['minimize'])}"
        f" to {rounded(rows[-1]['minimize'])} s. That is {rounded(ratios[0])} times as long as"
        f" `determinize` at the smallest limit, and {rounded(ratios[-1])} times at the largest."
    )


def growth() -> str:
    study, rows = Study("growth"), []
    for family, cells in grouped(study.results.cells, lambda cell: cell.series).items():
        costs = [unit_cost(study, cell) for cell in cells]
        done = [cost for cost in costs if cost.time > 0]
        shown, largest = (done[0], done[len(done) // 2], done[-1]), cells[costs.index(done[-1])]
        rows.append(
            ["`" + family.replace(":", "`:", 1), f"{done[0].size:,} to {done[-1].size:,}"]
            + [rounded(value(largest, "median_seconds")) + mark(largest), megabytes(largest)]
            + [" / ".join(rounded(1e9 * cost.time) + cost.mark for cost in shown)]
            + [" / ".join(rounded(cost.memory) for cost in shown)]
            + ["; ".join(flags(costs)) or "none"]
        )
    header = ["family", "sizes", "largest, s", "largest, MB"]
    header += ["ns a state", "bytes a state", "flags"]
    return table(header, rows, f"{giving_up()} {study.credit()}")
