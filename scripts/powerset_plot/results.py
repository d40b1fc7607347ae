"""A results folder as cells, grouped the way they are drawn."""

import math
import statistics
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Callable, Iterable, Optional, TypeVar

from .boundaries import Boundary, boundaries_of
from .stored import read_machine, read_rows
from .tables import InputError, Row
from .variants import BASE
from .verdicts import with_verdicts

METHOD_PHASES = ("reduce", "simulate", "explore", "refine", "rivals")
PHASES = ("prepare", "expand", "merge", "grow", *METHOD_PHASES, "wait", "numbering")
DISTURBED_MARK = "†"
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
    is_disturbed: bool = False  # so is a ratio if either side is

    def scaled(self, factor: float) -> "Estimate":
        low, high = (end and end * factor for end in (self.low, self.high))
        return replace(self, value=self.value * factor, low=low, high=high)


class Cell:
    """One row of summary.csv."""

    def __init__(self, row: Row) -> None:
        self.row = row
        self.workload = row.text("workload")
        self.variant = row.text("variant")
        self.origin = ""  # its folder's name, where several are laid over each other
        self.boundaries: list[Boundary] = []  # of its machine, under its placement
        self.held_against: dict[str, Cell] = {}  # the other side of each column that is a ratio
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
    def is_disturbed(self) -> bool:
        if "disturbed" in self.row.fields:
            return self.row.flag("disturbed")
        disturbed, counted = (self.row.number(name) or 0 for name in ("disturbed_runs", "runs"))
        return 0 < counted <= disturbed and (counted < 6 or "disturbed" in self.row.text("note"))

    @property
    def rests_on_disturbed(self) -> bool:
        return any(cell.is_disturbed for cell in (self, *self.held_against.values()))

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
        is_disturbed = (
            self.row.flag("ceiling_disturbed") if column == "ceiling" else self.is_disturbed
        )
        is_disturbed |= column in self.held_against and self.held_against[column].is_disturbed
        is_timed = column not in ("dfa_states", "peak_rss_bytes")
        low, high = map(self.row.positive, ends)
        return Estimate(value, low, high, is_disturbed=is_timed and is_disturbed)

    @property
    def has_method_phases(self) -> bool:
        """Its phases are those of minimizing, and not those of determinizing."""
        return bool(self.row.text("rivals_seconds"))

    def phases(self) -> dict[str, float]:
        """Each phase's share of the run. Empty for a variant without phase timers."""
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
    is_disturbed = any(estimate.is_disturbed for estimate in estimates)
    return Estimate(mean, min(*values, mean), max(*values, mean), True, is_disturbed)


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


def link_bases(cells: list[Cell]) -> None:
    alone = [cell for cell in cells if cell.threads == 1]
    of_workload = {(cell.workload, cell.variant): cell for cell in alone}
    of_series = {
        (c.series, c.variant): c for c in alone if (c.parameter, c.value) == ("threads", "1")
    }
    for cell in cells:
        base, own = (of_workload.get((cell.workload, name)) for name in (BASE, cell.variant))
        bases = {"speedup": base, "ceiling": base, "self_speedup": own}
        bases["weak_efficiency"] = of_series.get((cell.series, cell.variant))
        cell.held_against = {column: other for column, other in bases.items() if other}


def read_results(folder: Path, program: Optional[Path] = None) -> Results:
    machine = read_machine(folder)
    rows = read_rows(folder, "summary")
    if not rows:
        raise InputError(
            f"{folder / 'summary.csv'}: there are no rows; finish the run with bench --resume"
        )
    cells = one_for_each_count([Cell(row) for row in with_verdicts(rows, folder, program)])
    link_bases(cells)
    for cell in cells:
        cell.boundaries = boundaries_of(machine, cell.variant)
    return Results(folder, cells, machine)
