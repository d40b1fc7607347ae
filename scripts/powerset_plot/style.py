"""What all figures share: colours, the grid of panels, axes and curves."""

import math
import textwrap
from dataclasses import dataclass
from typing import Any, Iterable, Optional, Sequence

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from .results import Estimate
from .variants import styles_of_switched, traits

Axes = Any

INDEPENDENT_RUNS = "independent runs"
PHASE_COLOURS = {
    "prepare": "#E69F00",
    "expand": "#0072B2",
    "merge": "#D55E00",
    "grow": "#009E73",
    "wait": "#DDDDDD",
    "numbering": "#CC79A7",
}
GUIDE = {"color": "#888888", "linestyle": ":", "linewidth": 1.1, "zorder": 1}
PANELS_PER_FIGURE = 24

matplotlib.rcParams.update(
    {
        "font.size": 8.5,
        "axes.titlesize": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": "#E8E8E8",
        "grid.linewidth": 0.6,
        "legend.frameon": False,
        "text.parse_math": False,  # a $ in a workload's name is text
        "svg.fonttype": "none",
        "svg.hashsalt": "powerset",
    }
)


@dataclass(frozen=True)
class Point:
    x: float
    estimate: Optional[Estimate]  # None leaves a gap
    oversubscribed: bool = False


_switched_styles: dict[str, tuple[str, str]] = {}


def share_out_styles(variants: Iterable[str]) -> None:
    """Call it before a folder's figures: each of its curves then looks the same in all of them."""
    _switched_styles.clear()
    _switched_styles.update(styles_of_switched(variants))


def variant_style(variant: str) -> tuple[str, str]:
    """Its colour and its marker."""
    if variant == INDEPENDENT_RUNS:
        return "#555555", "_"
    return _switched_styles.get(variant, (traits(variant).colour, traits(variant).marker))


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)


def panel_title(axes: Axes, title: str) -> None:
    lines = textwrap.wrap(printable(title).replace(",", ", "), 42, max_lines=3, placeholder="…")
    axes.set_title("\n".join(lines))


def panel_grid(count: int, height: float = 2.5, columns: int = 0) -> tuple[Figure, list[Axes]]:
    columns = columns or (2 if count == 4 else min(count, 3 if count <= 12 else 4))
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(max(3.2 * columns, 5.6), max(height * rows, 3.2)), layout="tight")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def finish(figure: Figure, note: str = "") -> Figure:
    """Puts one legend above all panels, and a note below them."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles))
    width = figure.get_figwidth()
    if entries:
        column_width = max(1.3, 0.5 + 0.055 * max(map(len, entries)))
        figure.legend(
            entries.values(),
            entries.keys(),
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncol=max(1, min(len(entries), int(width / column_width))),
        )
    figure.text(
        0.5,
        0,
        textwrap.fill(note, int(16 * width)),
        ha="center",
        va="top",
        fontsize=7.5,
        color="#555555",
    )
    return figure


def plain_number(value: float, _position: int = 0) -> str:
    return f"{value:g}"


def log_scale(axes: Axes, which: str) -> None:
    """Call it after drawing: the ticks depend on the range."""
    getattr(axes, f"set_{which}scale")("log")
    low, high = getattr(axes, f"get_{which}lim")()
    steps: Sequence[float] = (
        (1,) if high / low > 60 else (1, 2, 5) if high / low > 4 else range(1, 10)
    )
    axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(LogLocator(subs=steps, numticks=8))
    axis.set_major_formatter(FuncFormatter(plain_number))
    axis.set_minor_formatter(NullFormatter())


def thread_axis(axes: Axes, counts: Iterable[float], label: str = "threads") -> None:
    ticks = sorted(set(counts))
    if len(ticks) > 8:
        ticks = [2**power for power in range(int(math.log2(ticks[-1])) + 1)]
    if ticks[-1] > 4:
        axes.set_xscale("log", base=2)
    axes.set_xticks(ticks, [plain_number(tick) for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlabel(label)
    axes.grid(axis="y")


def speedup_axis(axes: Axes, most_threads: float) -> None:
    """On the scale of the thread axis, so that the ideal is a straight line."""
    if most_threads > 4:
        axes.set_yscale("log", base=2)
        axes.yaxis.set_major_formatter(FuncFormatter(plain_number))
    else:
        axes.set_ylim(bottom=0)


def draw_curve(axes: Axes, variant: str, points: list[Point], label: Optional[str] = None) -> None:
    colour, marker = variant_style(variant)
    points = sorted(points, key=lambda point: point.x)
    values = [point.estimate.value if point.estimate else math.nan for point in points]
    size = 4.5 if len(points) <= 12 else 2
    axes.plot(
        [point.x for point in points],
        values,
        color=colour,
        marker=marker,
        markersize=size,
        linewidth=1.3,
        linestyle="--" if variant == INDEPENDENT_RUNS else "-",
        label=printable(label or variant),
    )
    spread = [
        (point.x, point.estimate.low, point.estimate.high)
        for point in points
        if point.estimate and point.estimate.low is not None
    ]
    if spread:
        axes.vlines(*zip(*spread), color=colour, linewidth=size * 0.7, alpha=0.35)
    hollow = [(point.x, value) for point, value in zip(points, values) if point.oversubscribed]
    if hollow:
        axes.plot(
            *zip(*hollow),
            linestyle="none",
            color=colour,
            marker=marker,
            markersize=size + 0.5,
            markerfacecolor="white",
        )


def note_missing(axes: Axes, statuses: Iterable[str]) -> None:
    if missing := sorted(set(statuses) - {"ok"}):
        axes.text(
            0.98,
            0.02,
            printable("missing: " + ", ".join(missing)),
            transform=axes.transAxes,
            ha="right",
            va="bottom",
            fontsize=7.5,
            color="#B00020",
            bbox={"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 1},
        )
