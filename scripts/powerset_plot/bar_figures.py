"""One bar or dot for each cell: its time, its phases, and its speedup stack."""

import statistics

from matplotlib.figure import Figure

from . import page, style
from .results import PHASES, Cell, grouped, label_of, over_seeds
from .scaling_figures import Panels, format_note, spread_note
from .stack import CAUSES, Stacks
from .style import Axes

Bars = dict[tuple[str, int], list[Cell]]
CAUSE_COLOURS = dict(zip(CAUSES, ("#E69F00", "#BBBBBB", "#CC79A7", "#D55E00")))


def bars_of(cells: list[Cell]) -> Bars:
    """By variant and threads. A long sweep shows only its ends and its last real core count."""
    counts = {cell.threads for cell in cells}
    if len(counts) > 3:
        real = [cell.threads for cell in cells if not cell.oversubscribed]
        counts = {min(counts), max(real, default=1), max(counts)}
    return grouped((c for c in cells if c.threads in counts), lambda c: (c.variant, c.threads))


def bar_grid(panels: dict[str, Bars]) -> tuple[Figure, list[Axes]]:
    height = 1 + 0.17 * max(map(len, panels.values()))
    figure, grid = page.panel_grid(len(panels), height, is_wide=True)
    for axes, (title, bars) in zip(grid, panels.items()):
        labels = [
            style.printable(f"{label_of(own)} ×{threads}{'*' if own[0].oversubscribed else ''}")
            for (_, threads), own in bars.items()
        ]
        axes.set_yticks(range(len(bars)), labels, fontsize="small")
        axes.set_ylim(len(bars) - 0.4, -0.6)
        axes.grid(axis="x")
        page.panel_title(axes, title)
    return figure, grid


def time_figure(panels: Panels) -> Figure:
    """Dots and not bars, since a logarithmic axis has no zero."""
    all_bars = {title: bars_of(cells) for title, cells in panels.items()}
    figure, grid = bar_grid(all_bars)
    for axes, bars in zip(grid, all_bars.values()):
        for row, ((variant, _), seeds) in enumerate(bars.items()):
            time = over_seeds(seeds, "median_seconds")
            if time is None:
                status = next((cell.status for cell in seeds if cell.status != "ok"), "no time")
                axes.text(
                    0.02,
                    row,
                    style.printable(f"missing: {status}"),
                    va="center",
                    fontsize="small",
                    color="#B00020",
                    transform=axes.get_yaxis_transform(),
                )
                continue
            colour, time = style.variant_style(variant)[0], time.scaled(1000)
            axes.plot(time.value, row, marker="o", markersize=3.5, color=colour)
            axes.plot([time.low, time.high], [row, row], color=colour, linewidth=3, alpha=0.35)
        axes.set_xscale("log")
        axes.set_xlabel("milliseconds")
    style.share_scale(grid, "x")
    for axes in grid:
        style.log_scale(axes, "x")
    return page.finish(figure, spread_note(panels).replace("Hollow markers", "*"))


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
            if phase == "numbering" and not any(widths):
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
    note = "Wait is the time that threads had nothing to do. *: more threads than cores."
    return page.finish(figure, " ".join([note, *format_note(panels)]))


def stack_figure(panels: Panels, stacks: Stacks) -> Figure:
    """All the cells have stacks. Each bar is as long as its threads, plus what the causes gain."""
    all_bars = {title: bars_of(cells) for title, cells in panels.items()}
    figure, grid = bar_grid(all_bars)
    for axes, bars in zip(grid, all_bars.values()):
        for row, stack in enumerate(map(stacks.of, bars.values())):
            if stack is None:
                continue
            axes.barh(row, stack.speedup, 0.7, color="#0072B2", label="speedup")
            ends = {True: stack.speedup, False: 0.0}
            for cause in CAUSES:
                lost = stack.lost_to(cause)
                axes.barh(row, lost, 0.7, ends[lost >= 0], color=CAUSE_COLOURS[cause], label=cause)
                ends[lost >= 0] += lost
        axes.set_xlabel("threads")
    style.share_scale(grid, "x")
    note = (
        "Each bar splits the threads into the speedup over sequential and what the rest is lost to."
        " A part left of 0 is a gain. *: more threads than cores."
    )
    return page.finish(figure, " ".join([note, *format_note(panels)]))
