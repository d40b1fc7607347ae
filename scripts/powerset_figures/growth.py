"""The table of how time and memory grow with the input and the output."""

import csv
import itertools

from powerset_plot.results import grouped

from .studies import STUDIES, rounded, table

Run = dict[str, str]
MEASURES = {"seconds": "time", "peak_rss_bytes": "memory"}


def for_each_unit(run: Run, column: str) -> float:
    return float(run[column]) / (int(run["input_units"]) + int(run["output_units"]))


def flags(runs: list[Run]) -> list[str]:
    """The doublings at which the cost of a unit more than doubles, or a limit is reached."""
    found = []
    for before, after in itertools.pairwise(runs):
        size = f"{int(after['size']):,}"
        if after["status"] != "ok":
            found.append(f"a limit at {size}")
            continue
        for column, name in MEASURES.items():
            step = for_each_unit(after, column) / for_each_unit(before, column)
            if step > 2:
                found.append(f"{name} × {step:.1f} at {size}")
    return found


def growth() -> str:
    with open(STUDIES / "growth/growth.csv", encoding="utf-8", newline="") as file:
        families = grouped(csv.DictReader(file), lambda run: (run["command"], run["family"]))
    rows = []
    for (command, family), runs in families.items():
        done = [run for run in runs if run["status"] == "ok"]
        shown = (done[0], done[len(done) // 2], done[-1])
        rows.append(
            [f"`{command}`: {family}", f"{int(done[0]['size']):,} to {int(done[-1]['size']):,}"]
            + [rounded(float(done[-1]["seconds"])), f"{int(done[-1]['peak_rss_bytes']) / 1e6:,.0f}"]
            + [" / ".join(rounded(1e9 * for_each_unit(run, "seconds")) for run in shown)]
            + [" / ".join(rounded(for_each_unit(run, "peak_rss_bytes")) for run in shown)]
            + ["; ".join(flags(runs)) or "none"]
        )
    return table(
        ["family", "sizes", "largest, s", "largest, MB", "ns a unit", "bytes a unit", "flags"],
        rows,
        "Study [`growth`](../results/reference/studies/growth): the least of three runs.",
    )
