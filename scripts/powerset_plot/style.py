"""What all figures share: colours, axes and curves."""

import math
from dataclasses import dataclass
from typing import Any, Iterable, Optional, Sequence

import matplotlib
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from .boundaries import Boundary
from .results import Estimate, grouped
from .variants import ORIGIN_MARK, styles_of_others, traits, without_origin

Axes = Any

INDEPENDENT_RUNS = "independent runs"
PHASE_COLOURS = {
    "prepare": "#E69F00",
    "expand": "#0072B2",
    "merge": "#D55E00",
    "grow": "#009E73",
    "wait": "#DDDDDD",
    "numbering": "#CC79A7",
    "reduce": "#F0E442",
    "simulate": "#117733",
    "explore": "#56B4E9",
    "refine": "#882255",
    "rivals": "#777777",
}
WARNING_COLOUR = "#B00020"
GUIDE = {"color": "#888888", "linestyle": ":", "linewidth": 1.1, "zorder": 1}
FOLDER_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (4, 1, 1, 1)))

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
        "pdf.fonttype": 42,  # TrueType, since publishers refuse Type 3
        "svg.fonttype": "none",
        "svg.hashsalt": "powerset",
    }
)


@dataclass(frozen=True)
class Point:
    x: float
    estimate: Optional[Estimate]  # None leaves a gap
    oversubscribed: bool = False


_other_styles: dict[str, tuple[str, str]] = {}
_origins: list[str] = []


def share_out_styles(variants: list[str]) -> None:
    """Call it before the figures: each curve then looks the same in all of them."""
    _other_styles.clear()
    _other_styles.update(styles_of_others(variants))
    _origins[:] = dict.fromkeys(variant.partition(ORIGIN_MARK)[2] for variant in variants)


def variant_style(variant: str) -> tuple[str, str]:
    """Its colour and its marker."""
    name = without_origin(variant)
    if name == INDEPENDENT_RUNS:
        return "#555555", "_"
    return _other_styles.get(name, (traits(name).colour, traits(name).marker))


def line_style(variant: str) -> Any:
    if origin := variant.partition(ORIGIN_MARK)[2]:
        return FOLDER_DASHES[_origins.index(origin)]
    return "--" if variant == INDEPENDENT_RUNS else "-"


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)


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
    if len(ticks) > 6:
        powers = int(math.log2(ticks[-1])) + 1
        ticks = [2**power for power in range(0, powers, 1 if powers <= 8 else 2)]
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
    size = matplotlib.rcParams["lines.markersize"] * (0.75 if len(points) <= 12 else 0.33)
    look = {"color": colour, "marker": marker, "markersize": size}
    axes.plot(
        [point.x for point in points],
        values,
        linewidth=size * 0.2 + 0.3,
        linestyle=line_style(variant),
        label=printable(label or variant),
        **look,
    )
    spread = [
        (point.x, point.estimate.low, point.estimate.high)
        for point in points
        if point.estimate and point.estimate.low is not None
    ]
    if spread:
        bars = axes.vlines(*zip(*spread), color=colour, linewidth=size * 0.1 + 0.5)
        bars.curve = variant  # by which the page sets them apart
    hollow = [(point.x, value) for point, value in zip(points, values) if point.oversubscribed]
    if hollow:
        axes.plot(*zip(*hollow), linestyle="none", markerfacecolor="white", **look)
    if marked := [
        (p.x, p.estimate.value) for p in points if p.estimate and p.estimate.is_disturbed
    ]:
        ring = {"marker": "o", "markersize": 2 * size, "fillstyle": "none", "markeredgewidth": 0.6}
        axes.plot(*zip(*marked), linestyle="none", color=WARNING_COLOUR, label="disturbed", **ring)


def mark_boundaries(axes: Axes, boundaries: set[Boundary]) -> None:
    """A line at each, and a name at the first of each kind."""
    for threads in {each.threads for each in boundaries}:
        axes.axvline(threads, color="#CCCCCC", linewidth=0.6, zorder=0)
    firsts = [min(own) for own in grouped(sorted(boundaries), lambda each: each.fills).values()]
    for threads, own in grouped(firsts, lambda each: each.threads).items():
        axes.annotate(
            printable(", ".join(each.fills for each in own)),
            (threads, 0),
            (-1, 2),
            xycoords=axes.get_xaxis_transform(),
            textcoords="offset points",
            rotation=90,
            ha="right",
            va="bottom",
            fontsize="x-small",
            color="#666666",
        )


def share_scale(grid: list[Axes], which: str) -> None:
    ends = [end for axes in grid if axes.has_data() for end in getattr(axes, f"get_{which}lim")()]
    for axes in grid if ends else []:
        getattr(axes, f"set_{which}lim")(min(ends), max(ends))
