"""A figure's grid of panels, legend and note: for a screen, or for one column of a paper."""

import math
import textwrap
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Iterator

import matplotlib
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from .style import WARNING_COLOUR, Axes, printable

COLUMN_INCHES = 3.3
PAPER_SIZES = {
    "font.size": 6.5,
    "axes.titlesize": 7,
    "axes.labelpad": 2,
    "lines.markersize": 3.6,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
}
_is_paper = ContextVar("is_paper", default=False)


@contextmanager
def on_paper() -> Iterator[None]:
    token = _is_paper.set(True)
    try:
        with matplotlib.rc_context(PAPER_SIZES):
            yield
    finally:
        _is_paper.reset(token)


def panels_per_figure(on_a_page: int) -> int:
    return on_a_page if _is_paper.get() else 24


def panel_title(axes: Axes, title: str) -> None:
    columns = axes.get_subplotspec().get_gridspec().ncols
    width = 22 if _is_paper.get() and columns > 1 else 42
    lines = textwrap.wrap(printable(title).replace(",", ", "), width, max_lines=3, placeholder="…")
    axes.set_title("\n".join(lines))


def panel_grid(
    count: int, height: float = 2.5, columns: int = 0, is_wide: bool = False
) -> tuple[Figure, list[Axes]]:
    """On paper, wide panels and those of a fixed number of columns stand below one another."""
    if _is_paper.get():
        columns = 1 if is_wide or columns or count == 1 else 2
        size = (COLUMN_INCHES, (0.75 if columns == 1 else 0.6) * height * -(-count // columns))
    else:
        columns = columns or (2 if count == 4 else min(count, 3 if count <= 12 else 4))
        size = (max(3.2 * columns, 5.6), max(height * -(-count // columns), 3.2))
    figure = Figure(figsize=size, layout="tight")
    rows = math.ceil(count / columns)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def set_intervals_apart(figure: Figure) -> None:
    """Shifts each curve's bars sideways by a little, or those at one thread count would merge."""
    drawn = [(axes, each) for axes in figure.axes for each in axes.get_children()]
    drawn = [(axes, each) for axes, each in drawn if hasattr(each, "curve")]
    curves = list(dict.fromkeys(each.curve for _, each in drawn))
    points = min(1.2, 8 / max(1, len(curves))) * (1 if _is_paper.get() else 2)
    for axes in figure.axes:
        axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    for axes, each in drawn:
        inches = points / 72 * (curves.index(each.curve) - (len(curves) - 1) / 2)
        each.set_transform(axes.transData + ScaledTranslation(inches, 0, figure.dpi_scale_trans))
        each.set_clip_on(False)
        each.set_in_layout(False)


def drop_repeated_labels(figure: Figure) -> None:
    for axes in figure.axes:
        if not axes.get_subplotspec().is_first_col():
            axes.set_ylabel("")


def finish(figure: Figure, note: str = "", key: str = "", missing: str = "") -> Figure:
    """Puts one legend above all panels, and text below. On paper, `key` takes the note's place."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles))
    set_intervals_apart(figure)
    em = matplotlib.rcParams["font.size"] / 72
    width = COLUMN_INCHES if _is_paper.get() else figure.get_figwidth()
    entry_width = em * (3.6 + 0.53 * max(map(len, entries), default=0))
    columns = max(1, min(len(entries), int(width / entry_width)))
    legend = {"bbox_to_anchor": (0.5, 1), "columnspacing": 1, "borderaxespad": 0.2}
    look = {"ha": "center", "fontsize": "small", "color": "#555555"}
    characters = int((21 if _is_paper.get() else 16) * width)
    lines = textwrap.wrap(printable(key if _is_paper.get() else note), characters)
    gaps = textwrap.wrap(printable(missing), characters, max_lines=4, placeholder=" …")
    below = 1.05 * em * (len(lines) + len(gaps))
    if _is_paper.get():
        drop_repeated_labels(figure)
        above = em * (1.5 * math.ceil(len(entries) / columns) + 0.8)
        height = figure.get_figheight() + above + below
        figure.set_size_inches(width, height)
        inside = (0, below / height, 1, 1 - above / height)
        figure.set_layout_engine("tight", pad=0.4, h_pad=1.2, rect=inside)
    top = below / figure.get_figheight() if _is_paper.get() else 0
    figure.text(0.5, top, "\n".join(gaps), va="top", **(look | {"color": WARNING_COLOUR}))
    figure.text(0.5, top, "\n" * len(gaps) + "\n".join(lines), va="top", **look)
    if entries:
        place = "upper center" if _is_paper.get() else "lower center"
        figure.legend(entries.values(), entries.keys(), loc=place, ncol=columns, **legend)
    return figure
