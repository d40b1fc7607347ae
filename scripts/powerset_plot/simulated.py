"""The rows of simulated.csv. They are a model's, and are never drawn as measurements are."""

import statistics
from dataclasses import dataclass
from typing import Optional

from matplotlib.figure import Figure

from . import page, style
from .results import Cell, Results, grouped, over_seeds
from .stored import read_rows
from .style import Axes


@dataclass(frozen=True)
class Simulated:
    """One variant on one count of threads, with all the seeds of its workload."""

    seeds: list[Cell]
    measured: Optional[float]  # the speedup, where as many real threads had cores and calm

    def mean(self, column: str) -> float:
        values = [cell.row.number(column) or 0.0 for cell in self.seeds]
        return statistics.geometric_mean(values) if all(values) else statistics.fmean(values)

    @property
    def error(self) -> Optional[float]:
        """How far the model lies above the measurement, as a fraction of that."""
        return self.mean("speedup") / self.measured - 1 if self.measured else None


def read_simulated(results: Results) -> list[Simulated]:
    if not (results.folder / "simulated.csv").exists():
        return []
    real = grouped(
        (cell for cell in results.cells if not cell.oversubscribed),
        lambda cell: (cell.title, cell.variant, cell.threads),
    )
    cells = [Cell(row) for row in read_rows(results.folder, "simulated")]
    found = []
    for key, seeds in grouped(cells, lambda cell: (cell.title, cell.variant, cell.threads)).items():
        measured = over_seeds(real.get(key, []), "speedup")
        if over_seeds(seeds, "speedup"):
            checks = measured and not measured.is_disturbed
            found.append(Simulated(seeds, measured.value if measured and checks else None))
    return found


def median_error(points: list[Simulated]) -> Optional[float]:
    errors = [abs(point.error) for point in points if point.error is not None]
    return statistics.median(errors) if errors else None


def assumptions(points: list[Simulated]) -> str:
    row = points[0].seeds[0].row
    bandwidth = row.positive("memory_bytes_per_second")
    cap = f"a memory of {bandwidth / 1e9:.3g} GB/s" if bandwidth else "no cap on the memory"
    return f"{row.number('core_to_core_ns') or 0:.0f} ns between cores, and {cap}"


def draw_band(axes: Axes, variant: str, points: list[Simulated]) -> None:
    colour, marker = style.variant_style(variant)
    points = sorted(points, key=lambda point: point.seeds[0].threads)
    counts = [point.seeds[0].threads for point in points]
    low, middle, high = (
        [point.mean(column) for point in points]
        for column in ("speedup_low", "speedup", "speedup_high")
    )
    name = style.printable(variant)
    axes.fill_between(counts, low, high, color=colour, alpha=0.18, linewidth=0)
    axes.vlines(counts, low, high, color=colour, alpha=0.3, linewidth=2)
    look = {"color": colour, "linewidth": 1, "marker": ".", "markersize": 1}
    axes.plot(counts, middle, linestyle=(0, (2, 2)), label=f"{name}, simulated", **look)
    if real := [(count, point.measured) for count, point in zip(counts, points) if point.measured]:
        look.update(marker=marker, markersize=3.5)
        axes.plot(*zip(*real), linestyle="none", label=f"{name}, measured", **look)


def simulated_figure(panels: dict[str, list[Simulated]]) -> Figure:
    figure, grid = page.panel_grid(len(panels))
    every = [point for points in panels.values() for point in points]
    counts = {1, *(point.seeds[0].threads for point in every)}
    for axes, (title, points) in zip(grid, panels.items()):
        axes.plot([1, max(counts)], [1, max(counts)], label="ideal", **style.GUIDE)
        for variant, own in grouped(points, lambda point: point.seeds[0].variant).items():
            draw_band(axes, variant, own)
        error = median_error(points)
        check = "not checked" if error is None else f"{error:.0%} off where measured"
        corner = {"transform": axes.transAxes, "va": "top", "color": style.WARNING_COLOUR}
        axes.text(0.03, 0.98, "SIMULATED", fontweight="bold", **corner)
        axes.text(0.03, 0.88, check, fontsize="x-small", **corner)
        axes.set_facecolor("#FAF6EE")
        style.thread_axis(axes, counts, "logical threads")
        style.speedup_axis(axes, max(counts))
        axes.set_ylabel("simulated speedup")
        page.panel_title(axes, title)
    style.share_scale(grid, "y")
    return page.finish(
        figure,
        "A model, and no measurement. Each band runs from the lower to the upper figure."
        f" It assumes {assumptions(every)}.",
    )
