"""One bar or dot for each cell: its time, memory, phases and speedup stack."""

import statistics
from typing import Callable

from matplotlib.figure import Figure

from . import page, style
from .results import DISTURBED_MARK, PHASES, Cell, grouped, label_of, over_seeds, widest
from .scaling_figures import Panels, finish, format_note
from .stack import CAUSES, Stacks
from .style import Axes
from .variants import plain_name

Bars = dict[tuple[str, int], list[Cell]]
CAUSE_COLOURS = dict(zip(CAUSES, ("#E69F00", "#BBBBBB", "#CC79A7", "#D55E00")))


def bars_of(cells: list[Cell]) -> Bars:
    """By variant and threads. A long sweep shows only its ends and its last real core count."""
    counts = {cell.threads for cell in cells}
    if len(counts) > 3:
        real = [cell.threads for cell in cells if not cell.oversubscribed]
        counts = {min(counts), max(real, default=1), max(counts)}
    return grouped((c for c in cells if c.threads in counts), lambda c: (c.variant, c.threads))


def bar_grid(
    panels: dict[str, Bars], is_marked: Callable[[Cell], bool] = lambda cell: cell.is_disturbed
) -> tuple[Figure, list[Axes]]:
    height = 1 + 0.17 * max(map(len, panels.values()))
    figure, grid = page.panel_grid(len(panels), height, is_wide=True)
    for axes, (title, bars) in zip(grid, panels.items()):
        labels = [
            f"{label_of(own)} ×{threads}{'*' if own[0].oversubscribed else ''}"
            + (DISTURBED_MARK if any(map(is_marked, own)) else "")
            for (_, threads), own in bars.items()
        ]
        axes.set_yticks(range(len(bars)), list(map(style.printable, labels)), fontsize="small")
        axes.set_ylim(len(bars) - 0.4, -0.6)
        axes.grid(axis="x")
        page.panel_title(axes, title)
    return figure, grid


def key_to_marks(grid: list[Axes], marks: str = "*" + DISTURBED_MARK) -> str:
    meanings = {"*": "more threads than cores", DISTURBED_MARK: "disturbed"}
    ends = "".join(label.get_text()[-2:] for axes in grid for label in axes.get_yticklabels())
    return " ".join(f"{mark}: {meanings[mark]}." for mark in marks if mark in ends)


def dot_figure(panels: Panels, column: str, factor: float, unit: str) -> Figure:
    """Dots and not bars, since a logarithmic axis has no zero."""
    all_bars = {title: bars_of(cells) for title, cells in panels.items()}
    figure, grid = bar_grid(all_bars)
    for axes, bars in zip(grid, all_bars.values()):
        for row, ((variant, _), seeds) in enumerate(bars.items()):
            if measured := over_seeds(seeds, column):
                colour, dot = style.variant_style(variant)[0], measured.scaled(factor)
                axes.plot(dot.value, row, marker="o", markersize=3.5, color=colour)
                axes.plot([dot.low, dot.high], [row, row], color=colour, linewidth=3, alpha=0.35)
        axes.set_xscale("log")
        axes.set_xlabel(unit)
    style.share_scale(grid, "x")
    for axes in grid:
        style.log_scale(axes, "x")
    return finish(figure, panels, "*", key_to_marks(grid, DISTURBED_MARK))


def time_figure(panels: Panels) -> Figure:
    return dot_figure(panels, "median_seconds", 1000, "milliseconds")


def memory_figure(panels: Panels) -> Figure:
    return dot_figure(panels, "peak_rss_bytes", 1e-6, "peak MB")


def ablated(cells: list[Cell]) -> list[Cell]:
    """Each variant that ran both with and without switches, on its most threads."""
    kept = []
    for plain, own in grouped(cells, lambda cell: plain_name(cell.variant)).items():
        names = {cell.variant for cell in widest(own)}
        if plain in names and len(names) > 1:
            kept += sorted(widest(own), key=lambda cell: cell.variant != plain)
    return kept


def ablation_figure(panels: Panels) -> Figure:
    """The cells are those of `ablated`."""
    all_bars = {title: bars_of(cells) for title, cells in panels.items()}
    figure, grid = bar_grid(all_bars)
    for axes, bars in zip(grid, all_bars.values()):
        for row, ((variant, threads), seeds) in enumerate(bars.items()):
            time = over_seeds(seeds, "median_seconds")
            full = over_seeds(bars[plain_name(variant), threads], "median_seconds")
            if time and full:
                time = time.scaled(1 / full.value)
                axes.barh(row, time.value, 0.7, color="#0072B2" if "+" in variant else "#BBBBBB")
                axes.plot([time.low, time.high], [row, row], color="black", linewidth=0.8)
        axes.axvline(1, **style.GUIDE)
        axes.set_xlabel("time over the full system's")
    return finish(figure, panels, "*", key_to_marks(grid, DISTURBED_MARK))


def phases_figure(panels: Panels) -> Figure:
    all_bars = {title: bars_of(cells) for title, cells in panels.items()}
    figure, grid = bar_grid(all_bars)
    for axes, bars in zip(grid, all_bars.values()):
        left = [0.0] * len(bars)
        for phase in PHASES:
            widths = [
                100 * statistics.fmean(cell.phases().get(phase, 0) for cell in seeds)
                for seeds in bars.values()
            ]
            if not any(widths):
                continue
            axes.barh(
                range(len(bars)),
                widths,
                left=left,
                height=0.7,
                label=phase,
                color=style.PHASE_COLOURS[phase],
            )
            left = [begin + width for begin, width in zip(left, widths)]
        axes.set_xlim(0, 100)
        axes.set_xlabel("% of the run, mean over the threads")
    note, key = "Wait is the time that threads had nothing to do.", key_to_marks(grid)
    return page.finish(figure, " ".join([note, key, *format_note(panels)]), key)


def stack_figure(panels: Panels, stacks: Stacks) -> Figure:
    """All the cells have stacks. Each bar is as long as its threads, plus what the causes gain."""
    all_bars = {title: bars_of(cells) for title, cells in panels.items()}
    figure, grid = bar_grid(all_bars, lambda cell: cell.rests_on_disturbed)
    for axes, bars in zip(grid, all_bars.values()):
        for row, seeds in enumerate(bars.values()):
            if (stack := stacks.of(seeds)) is None:
                continue
            axes.barh(row, stack.speedup, 0.7, color="#0072B2", label="speedup")
            if any(cell.rests_on_disturbed for cell in seeds):
                rest = max(0, stack.threads - stack.speedup)
                blank = {"color": "white", "edgecolor": "#BBBBBB", "hatch": "////", "linewidth": 0}
                axes.barh(row, rest, 0.7, stack.speedup, label="cause unknown", **blank)
                continue
            ends = {True: stack.speedup, False: 0.0}
            for cause in CAUSES:
                lost = stack.lost_to(cause)
                axes.barh(row, lost, 0.7, ends[lost >= 0], color=CAUSE_COLOURS[cause], label=cause)
                ends[lost >= 0] += lost
        axes.set_xlabel("threads")
    style.share_scale(grid, "x")
    note = (
        "Each bar splits the threads into the speedup over sequential and what the rest is lost to."
        " A part left of 0 is a gain."
    )
    key = key_to_marks(grid)
    return page.finish(figure, " ".join([note, key, *format_note(panels)]), key)
