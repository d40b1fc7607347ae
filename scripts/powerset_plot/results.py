"""A results folder as cells, grouped the way they are drawn."""

import math
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Optional, TypeVar

from .boundaries import Boundary, boundaries_of
from .stored import read_machine, read_rows
from .tables import InputError, Row

PHASES = ("prepare", "expand", "merge", "grow", "wait", "numbering")
FORMAT_1_NOTE = (
    "Format 1: these times leave out canonical numbering and fingerprinting, which a parallel run"
    " did on one thread. The speedups are higher than a caller got."
)
PROCESS_NOTE = (
    "A whole process also starts, reads and writes. Our variants are timed as a library call, so"
    " this comparison favours them."
)

Item = TypeVar("Item")
Key = TypeVar("Key")


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


@dataclass(frozen=True)
class Estimate:
    value: float
    low: Optional[float] = None
    high: Optional[float] = None
    spans_seeds: bool = False  # the ends are the range over seeds, and no interval

    def scaled(self, factor: float) -> "Estimate":
        if self.low is None or self.high is None:
            return Estimate(self.value * factor)
        low, high = self.low * factor, self.high * factor
        return Estimate(self.value * factor, low, high, self.spans_seeds)


class Cell:
    """One row of summary.csv."""

    def __init__(self, row: Row) -> None:
        self.row = row
        self.workload = row.text("workload")
        self.variant = row.text("variant")
        self.origin = ""  # its folder's name, where several are laid over each other
        self.boundaries: list[Boundary] = []  # of its machine, under its placement
        self.threads = int(row.positive("threads") or 0)
        self.threads_requested = int(row.positive("threads_requested") or self.threads)
        self.seconds = row.positive("median_seconds")
        self.status = row.text("status") or ("ok" if self.seconds else "missing")
        self.oversubscribed = row.flag("oversubscribed")
        self.series = row.text("series") or self.workload
        self.parameter = row.text("parameter")
        self.value = row.text("value")
        if not (self.workload and self.variant and self.threads):
            raise InputError(f"{row.place}: workload, variant and threads cannot be empty")

    @property
    def leaves_out_numbering(self) -> bool:
        """True of format 1, except where the task was to minimize."""
        return "search_seconds" not in self.row.fields and not self.row.text("minimize_seconds")

    @property
    def is_whole_process(self) -> bool:
        return self.row.text("timed") == "process"

    @property
    def label(self) -> str:
        """The variant, with how it was timed unless that was as a library call."""
        timing = {"process": " (whole process)", "reported": " (own clock)"}
        return self.variant + timing.get(self.row.text("timed"), "")

    @property
    def title(self) -> str:
        """The workload without its seed."""
        if not self.row.text("seed"):
            return self.workload
        return f"{self.series}, {self.parameter}={self.value}" if self.parameter else self.series

    def estimate(self, column: str) -> Optional[Estimate]:
        value = self.row.positive(column)
        if value is None:
            return None
        if column == "median_seconds":
            ends = ("ci_low_seconds", "ci_high_seconds")
        else:
            ends = (f"{column}_ci_low", f"{column}_ci_high")
        return Estimate(value, self.row.positive(ends[0]), self.row.positive(ends[1]))

    def phases(self) -> dict[str, float]:
        """Each phase's share of determinizing. Empty for a variant without phase timers."""
        seconds = {phase: self.row.number(f"{phase}_seconds") or 0.0 for phase in PHASES}
        total = math.fsum(seconds.values())
        if total <= seconds["numbering"]:
            return {}
        return {phase: part / total for phase, part in seconds.items()}


def over_seeds(cells: list[Cell], column: str) -> Optional[Estimate]:
    """One cell's interval, or the geometric mean and the range of several seeds.

    None if any seed is missing: a mean of those that finished would flatter.
    """
    estimates = [estimate for cell in cells if (estimate := cell.estimate(column))]
    if len(estimates) < len(cells) or not cells:
        return None
    if len(estimates) == 1:
        return estimates[0]
    values = [estimate.value for estimate in estimates]
    mean = statistics.geometric_mean(values)
    return Estimate(mean, min(*values, mean), max(*values, mean), spans_seeds=True)


def widest(cells: list[Cell]) -> list[Cell]:
    """Those with the most threads that had cores: one for each seed, if they are of one variant."""
    threads = max(cells, key=lambda cell: (not cell.oversubscribed, cell.threads)).threads
    return [cell for cell in cells if cell.threads == threads]


def one_for_each_count(cells: list[Cell]) -> list[Cell]:
    """Where several requests got the same number of threads, the one that came closest."""
    alike = grouped(cells, lambda cell: (cell.workload, cell.variant, cell.threads))
    return [min(own, key=lambda cell: cell.threads_requested) for own in alike.values()]


def leave_out_numbering(cells: Iterable[Cell]) -> bool:
    return any(cell.leaves_out_numbering for cell in cells if cell.seconds)


def label_of(cells: list[Cell]) -> str:
    """For the cells of one variant, of which those that failed do not say how they were timed."""
    return max(cells, key=lambda cell: (cell.is_whole_process, len(cell.label))).label


def timing_notes(cells: Iterable[Cell]) -> list[str]:
    """Where times that stand side by side do not cover the same work."""
    cells = list(cells)
    notes = [FORMAT_1_NOTE] if leave_out_numbering(cells) else []
    if any(cell.is_whole_process for cell in cells):
        notes.append(PROCESS_NOTE)
    return notes


@dataclass
class Results:
    folder: Path
    cells: list[Cell]
    machine: dict[str, Any]


def read_results(folder: Path) -> Results:
    machine = read_machine(folder)
    rows = read_rows(folder, "summary")
    if not rows:
        raise InputError(
            f"{folder / 'summary.csv'}: there are no rows; finish the run with bench --resume"
        )
    cells = one_for_each_count([Cell(row) for row in rows])
    for cell in cells:
        cell.boundaries = boundaries_of(machine, cell.variant)
    return Results(folder, cells, machine)
