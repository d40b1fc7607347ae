"""Curves over threads, ranks and swept parameters."""

import math
from typing import Iterable

from matplotlib.figure import Figure

from . import page, style
from .results import Cell, Estimate, grouped, label_of, over_seeds, timing_notes, widest
from .style import Axes, Point
from .variants import ORIGIN_MARK, has_a_curve, traits

Panels = dict[str, list[Cell]]


def format_note(panels: Panels) -> list[str]:
    return timing_notes(cell for panel in panels.values() for cell in panel)


def spread_note(panels: Panels) -> str:
    cells = [cell for panel in panels.values() for cell in panel]
    notes = ["Medians; bars are 95% intervals, where there were enough repetitions."]
    if any(cell.row.text("seed") for cell in cells):
        notes.append("With several seeds: their geometric mean, and bars over their range.")
    if any(cell.row.number("pairs") for cell in cells):
        notes.append("Speedups are paired by round.")
    if any(cell.oversubscribed for cell in cells):
        notes.append("Hollow markers: more threads than cores.")
    return " ".join(notes + format_note(panels))


def draw_over_threads(axes: Axes, cells: list[Cell], column: str, per_thread: bool = False) -> None:
    for variant, own in grouped(cells, lambda cell: cell.variant).items():
        points = []
        for threads, seeds in grouped(own, lambda cell: cell.threads).items():
            estimate = over_seeds(seeds, column)
            if estimate and per_thread:
                estimate = estimate.scaled(1 / threads)
            points.append(Point(threads, estimate, seeds[0].oversubscribed))
        style.draw_curve(axes, variant, points, label_of(own))
    most = max((cell.threads for cell in cells), default=1)
    style.mark_boundaries(axes, {b for cell in cells for b in cell.boundaries if b.threads <= most})
    style.note_missing(axes, (cell.status for cell in cells))


def scalable(cells: list[Cell]) -> list[Cell]:
    """Without the peers and the oracle, which would be dots at the bottom."""
    return [cell for cell in cells if has_a_curve(cell.variant)]


def draw_ideal(axes: Axes, counts: Iterable[int]) -> None:
    axes.plot([1, max(counts)], [1, max(counts)], label="ideal", **style.GUIDE)


def draw_ceiling(axes: Axes, cells: list[Cell], per_thread: bool = False) -> None:
    """What so many independent sequential runs gain over one."""
    for origin, of_folder in grouped(cells, lambda cell: cell.origin).items():
        points = [Point(1, Estimate(1))]
        for threads, own in sorted(grouped(of_folder, lambda cell: cell.threads).items()):
            seeds = [alike[0] for alike in grouped(own, lambda cell: cell.workload).values()]
            if ceiling := over_seeds(seeds, "ceiling"):
                points.append(Point(threads, ceiling.scaled(1 / threads if per_thread else 1)))
        if len(points) > 1:
            name = style.INDEPENDENT_RUNS + (ORIGIN_MARK + origin if origin else "")
            style.draw_curve(axes, name, points)


def thread_counts(panels: Panels) -> set[int]:
    return {1, *(cell.threads for cells in panels.values() for cell in cells)}


def speedup_figure(panels: Panels) -> Figure:
    figure, grid = page.panel_grid(len(panels))
    counts = thread_counts(panels)
    for axes, (title, cells) in zip(grid, panels.items()):
        draw_ideal(axes, counts)
        draw_ceiling(axes, cells)
        draw_over_threads(axes, scalable(cells), "speedup")
        style.thread_axis(axes, counts)
        style.speedup_axis(axes, max(counts))
        axes.set_ylabel("speedup over sequential")
        page.panel_title(axes, title)
    style.share_scale(grid, "x")
    style.share_scale(grid, "y")
    return page.finish(figure, spread_note(panels))


def efficiency_figure(panels: Panels, weak: bool = False) -> Figure:
    figure, grid = page.panel_grid(len(panels))
    for axes, (title, cells) in zip(grid, panels.items()):
        axes.axhline(1, label="ideal", **style.GUIDE)
        if weak:
            parallel = [cell for cell in cells if traits(cell.variant).is_parallel]
            draw_over_threads(axes, parallel, "weak_efficiency")
        else:
            draw_ceiling(axes, cells, per_thread=True)
            draw_over_threads(axes, scalable(cells), "speedup", per_thread=True)
        style.thread_axis(
            axes,
            thread_counts(panels),
            "threads, with the size growing alike" if weak else "threads",
        )
        axes.set_ylim(0, max(1.1, axes.get_ylim()[1]))
        axes.set_ylabel("time on 1 thread / time" if weak else "speedup / threads")
        page.panel_title(axes, title)
    style.share_scale(grid, "x")
    style.share_scale(grid, "y")
    return page.finish(figure, spread_note(panels))


def weak_figure(panels: Panels) -> Figure:
    return efficiency_figure(panels, weak=True)


def sweep_positions(cells: list[Cell]) -> tuple[dict[str, float], bool]:
    """Each value's place on the x axis, and whether the values are numbers."""
    values = list(grouped(cells, lambda cell: cell.value))
    try:
        return {value: float(value.replace(",", ".")) for value in values}, True
    except ValueError:
        return {value: float(index) for index, value in enumerate(values)}, False


def draw_sweep(axes: Axes, cells: list[Cell], column: str) -> None:
    """Each variant at its most threads."""
    positions, numeric = sweep_positions(cells)
    for variant, own in grouped(cells, lambda cell: cell.variant).items():
        threads = widest(own)[0].threads
        by_value = grouped(widest(own), lambda cell: cell.value)
        points = [
            Point(positions[value], over_seeds(seeds, column), seeds[0].oversubscribed)
            for value, seeds in by_value.items()
        ]
        style.draw_curve(axes, variant, points, f"{label_of(own)} ×{threads}")
    for value in {cell.value for cell in cells if cell.status != "ok"}:
        axes.axvline(positions[value], color="#B00020", alpha=0.25, linewidth=1)
    style.note_missing(axes, (cell.status for cell in cells))
    if not numeric:
        axes.set_xticks(list(positions.values()), [style.printable(v) for v in positions])
    elif 0 < 20 * min(positions.values()) < max(positions.values()):
        style.log_scale(axes, "x")
    axes.set_xlabel(style.printable(cells[0].parameter))
    axes.grid(axis="y")


def sweep_figure(panels: Panels) -> Figure:
    figure, grid = page.panel_grid(3 * len(panels), columns=3)
    for index, (title, cells) in enumerate(panels.items()):
        size, time, speedup = grid[3 * index : 3 * index + 3]
        draw_sweep(size, [c for c in cells if c.variant == cells[0].variant], "dfa_states")
        draw_sweep(time, cells, "median_seconds")
        draw_sweep(speedup, scalable(cells), "speedup")
        for axes, label in ((size, "DFA states"), (time, "seconds")):
            if any(cell.seconds for cell in cells):
                style.log_scale(axes, "y")
            axes.set_ylabel(label)
        speedup.set_ylabel("speedup over sequential")
        speedup.set_ylim(bottom=0)
        page.panel_title(time, title)
    return page.finish(figure, spread_note(panels) + " Red lines: a cell did not finish.")


def ranks_figure(panels: Panels) -> Figure:
    figure, grid = page.panel_grid(3 * len(panels), columns=3)
    for index, (title, cells) in enumerate(panels.items()):
        speedup, memory, traffic = grid[3 * index : 3 * index + 3]
        counts = {1, *(cell.threads for cell in cells)}
        draw_ideal(speedup, counts)
        draw_over_threads(speedup, cells, "self_speedup")
        speedup.set_ylabel("speedup over 1 rank")
        for axes, column, label in (
            (memory, "peak_rss_bytes", "peak MB of the largest rank"),
            (traffic, "bytes_exchanged", "MB exchanged"),
        ):
            by_ranks = sorted(grouped(cells, lambda cell: cell.threads).items())
            sizes = [[c.row.number(column) for c in seeds] for _, seeds in by_ranks]
            means = [math.nan if None in s else sum(filter(None, s)) / len(s) / 1e6 for s in sizes]
            colour, marker = style.variant_style(cells[0].variant)
            axes.plot([n for n, _ in by_ranks], means, marker=marker, color=colour)
            axes.set_ylabel(label)
        for axes in (speedup, memory, traffic):
            style.thread_axis(axes, counts, "ranks")
        style.speedup_axis(speedup, max(counts))
        for axes in (memory, traffic):
            axes.set_ylim(bottom=0)
        page.panel_title(memory, title)
    return page.finish(figure, spread_note(panels))
