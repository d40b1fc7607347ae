"""The stored studies, and the ways in which their numbers are shown."""

import statistics
from pathlib import Path
from typing import Iterable, Optional

from powerset_plot.results import DISTURBED_MARK, Cell, read_results
from powerset_plot.stored import read_rows

ROOT = Path(__file__).resolve().parents[2]
STUDIES = ROOT / "results/reference/studies"
PAGES = [ROOT / "README.md", *sorted([*ROOT.glob("docs/*.md"), *STUDIES.parent.glob("**/*.md")])]


class Study:
    def __init__(self, name: str) -> None:
        self.name = name
        self.results = read_results(STUDIES / name)
        self.runs = read_rows(STUDIES / name, "runs")
        self.workloads = list(dict.fromkeys(cell.workload for cell in self.results.cells))

    def cell(self, workload: str, variant: str = "sequential", threads: int = 1) -> Cell:
        key = (workload, variant, threads)
        return next(c for c in self.results.cells if (c.workload, c.variant, c.threads) == key)

    def texts(self, cell: Cell, column: str) -> list[str]:
        """Of a column that only runs.csv has."""
        key = (cell.workload, cell.variant, str(cell.threads))
        return [
            run.text(column)
            for run in self.runs
            if (run.text("workload"), run.text("variant"), run.text("threads")) == key
        ]

    def median(self, cell: Cell, column: str) -> float:
        return statistics.median(float(text or 0) for text in self.texts(cell, column))

    @property
    def timeout(self) -> float:
        return float(self.results.machine["experiment"]["conditions"]["timeout_seconds"])

    def credit(self) -> str:
        machine = self.results.machine
        # That is Highway's name for it.
        vectors = machine["vector_target"].replace("AVX3", "AVX-512")
        return (
            f"Study [`{self.name}`](/results/reference/studies/{self.name}):"
            f" {machine['experiment']['repetitions']} × each cell, on {machine['usable_cores']}"
            f" cores with {vectors}."
        )


def value(cell: Cell, column: str) -> float:
    return cell.row.number(column) or 0.0


def rounded(number: float) -> str:
    """To three digits, but never to tens."""
    return f"{number:,.0f}" if number >= 99.95 else f"{number:#.3g}"


def mark(*cells: Cell) -> str:
    return DISTURBED_MARK if any(cell.is_disturbed for cell in cells) else ""


def milliseconds(cell: Cell) -> str:
    return rounded(1000 * cell.seconds) + mark(cell) if cell.seconds else cell.status


def megabytes(cell: Cell) -> str:
    return f"{value(cell, 'peak_rss_bytes') / 1e6:,.0f}" if cell.seconds else ""


def states(cell: Cell) -> str:
    return f"{value(cell, 'dfa_states'):,.0f}" if cell.seconds else ""


def with_interval(middle: float, low: Optional[float], high: Optional[float]) -> str:
    if low is None or high is None:
        return rounded(middle)
    return f"{rounded(middle)} ({rounded(low)}–{rounded(high)})"


def ratio(cell: Cell, column: str = "speedup") -> str:
    estimate = cell.estimate(column)
    if estimate is None:
        return ""
    shown = with_interval(estimate.value, estimate.low, estimate.high)
    return shown + (DISTURBED_MARK if estimate.is_disturbed else "")


def inverse_speedup(cell: Cell) -> str:
    """How many times as long as `sequential` it takes."""
    estimate = cell.estimate("speedup")
    if estimate is None:
        return ""
    low, high = estimate.low, estimate.high
    shown = with_interval(1 / estimate.value, high and 1 / high, low and 1 / low)
    return shown + (DISTURBED_MARK if estimate.is_disturbed else "")


def mean(numbers: Iterable[float]) -> str:
    return rounded(statistics.geometric_mean(list(numbers)))


def table(header: list[str], rows: Iterable[list[str]], *below: str) -> str:
    """The first column is text, and the others are numbers."""
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return "\n\n".join(["\n".join(f"| {' | '.join(line)} |" for line in lines), *below])
