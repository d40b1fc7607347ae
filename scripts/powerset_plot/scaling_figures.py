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


def key_to_bars(panels: Panels) -> str:
    seeded = [title for title, cells in panels.items() if has_seeds(cells)]
    if not seeded:
        return "Medians; bars are 95% intervals."
    if len(seeded) == len(panels):
        return "Geometric means over seeds; bars are their range."
    where = "; ".join(seeded) if len(seeded) < 4 else "workloads with seeds"
    return f"Medians; bars are 95% intervals. For {where}: the seeds' geometric mean and range."


def has_seeds(cells: list[Cell]) -> bool:
    return any(
        len(own) > 1 for own in grouped(cells, lambda c: (c.title, c.variant, c.threads)).values()
    )


def missing_cells(panels: Panels) -> str:
    failed = (cell for cells in panels.values() for cell in cells if cell.status != "ok")
    gaps = [
        f"{variant} ×{','.join(map(str, sorted({c.threads for c in own})))} on {title} ({status})"
        for (variant, title, status), own in grouped(
            failed, lambda c: (c.variant, c.title, c.status)
        ).items()
    ]
    return f"Missing: {'; '.join(gaps)}." if gaps else ""


def finish(
    figure: Figure, panels: Panels, crowded: str = "Hollow markers", more: str = ""
) -> Figure:
    cells = [cell for panel in panels.values() for cell in panel]
    key = [key_to_bars(panels), more]
    if any(cell.oversubscribed for cell in cells):
        key.append(f"{crowded}: more threads than cores.")
    notes = ["An interval needs 6 repetitions.", *format_note(panels)]
    if any(cell.row.number("pairs") for cell in cells):
        notes.insert(1, "Speedups are paired by round.")
    key_text = " ".join(filter(None, key))
    return page.finish(figure, " ".join([key_text, *notes]), key_text, missing_cells(panels))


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


def speedup_figure(panels: Panels, over_itself: bool = False) -> Figure:
    figure, grid = page.panel_grid(len(panels))
    counts = thread_counts(panels)
    for axes, (title, cells) in zip(grid, panels.items()):
        draw_ideal(axes, counts)
        draw_ceiling(axes, cells)
        draw_over_threads(axes, cells, "self_speedup" if over_itself else "speedup")
        style.thread_axis(axes, counts)
        style.speedup_axis(axes, max(counts))
        axes.set_ylabel(f"speedup over {'its 1 thread' if over_itself else 'sequential'}")
        page.panel_title(axes, title)
    style.share_scale(grid, "x")
    style.share_scale(grid, "y")
    return finish(figure, panels)


def self_speedup_figure(panels: Panels) -> Figure:
    return speedup_figure(panels, over_itself=True)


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
    return finish(figure, panels)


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
        axes.axvline(positions[value], color=style.WARNING_COLOUR, alpha=0.25, linewidth=1)
    if not numeric:
        axes.set_xticks(list(positions.values()), [style.printable(v) for v in positions])
    elif 0 < 20 * min(positions.values()) < max(positions.values()):
        style.log_scale(axes, "x")
    axes.set_xlabel(style.printable(cells[0].parameter))
    axes.grid(axis="y")


def sweep_figure(panels: Panels) -> Figure:
    every = [cell for cells in panels.values() for cell in cells]
    measures = {"median_seconds": "seconds"}
    if any(cell.row.number("dfa_states") for cell in every):
        measures = {"dfa_states": "DFA states"} | measures
    if len({cell.variant for cell in every}) > 1:
        measures["speedup"] = "speedup over sequential"
    figure, grid = page.panel_grid(len(measures) * len(panels), columns=len(measures))
    places = iter(grid)
    for title, cells in panels.items():
        for (column, label), axes in zip(measures.items(), places):
            firsts = [cell for cell in cells if cell.variant == cells[0].variant]
            draw_sweep(axes, firsts if column == "dfa_states" else cells, column)
            axes.set_ylabel(label)
            if column == "speedup":
                axes.set_ylim(bottom=0)
            elif any(cell.seconds for cell in cells):
                style.log_scale(axes, "y")
            if column == "median_seconds":
                page.panel_title(axes, title)
    return finish(
        figure, panels, more="Red lines: a cell did not finish." if missing_cells(panels) else ""
    )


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
    return finish(figure, panels)
