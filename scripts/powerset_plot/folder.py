"""Decides which figures a results folder gets, and writes each file whole."""

import io
import os
import warnings
from pathlib import Path
from typing import Callable, Iterator, TypeVar

from matplotlib.figure import Figure

from . import bar_figures, scaling_figures, style
from .projection import Projection, projection_csv, read_projections
from .ratios import leads_over_peers, ratios_figure
from .report import render_report
from .results import Results, grouped, read_results
from .timeline import timeline_figure
from .variants import traits

Panel = TypeVar("Panel")
TIMELINES_IN_REPORT = 12


def write_whole(path: Path, content: bytes) -> Path:
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
    return path


def rendered(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        # Without a date, the same results give the same file.
        figure.savefig(
            buffer,
            format=kind,
            dpi=130,
            bbox_inches="tight",
            metadata={"Date": None} if kind == "svg" else None,
        )
    return buffer.getvalue()


def paged(
    name: str, panels: dict[str, Panel], draw: Callable[[dict[str, Panel]], Figure]
) -> Iterator[tuple[str, Figure]]:
    items = list(panels.items())
    for begin in range(0, len(items), style.PANELS_PER_FIGURE):
        page = begin // style.PANELS_PER_FIGURE + 1
        figure = draw(dict(items[begin : begin + style.PANELS_PER_FIGURE]))
        yield (name if page == 1 else f"{name}-{page}"), figure


def figures_of(results: Results, projections: list[Projection]) -> Iterator[tuple[str, Figure]]:
    cells = results.cells
    style.share_out_styles(cell.variant for cell in cells)
    sweeps = grouped((c for c in cells if c.parameter not in ("", "threads")), lambda c: c.series)
    weak = grouped((c for c in cells if c.parameter == "threads"), lambda c: c.series)
    panels = results.panels() or grouped(cells, lambda cell: cell.title)
    ranks = grouped((c for c in cells if traits(c.variant).on_ranks), lambda c: c.title)
    phases = grouped((c for own in panels.values() for c in own if c.phases()), lambda c: c.title)
    first_seeds = {own[0].workload for own in panels.values()}
    models = grouped((p for p in projections if p.workload in first_seeds), lambda p: p.workload)

    if leads := leads_over_peers(cells):
        yield "ratios", ratios_figure(leads)
    yield from paged("speedup", panels, scaling_figures.speedup_figure)
    yield from paged("efficiency", panels, scaling_figures.efficiency_figure)
    yield from paged("time", panels, bar_figures.time_figure)
    yield from paged("phases", phases, bar_figures.phases_figure)
    yield from paged("sweep", sweeps, scaling_figures.sweep_figure)
    yield from paged("weak", weak, scaling_figures.weak_figure)
    yield from paged("ranks", ranks, scaling_figures.ranks_figure)
    yield from paged("projection", models, scaling_figures.projection_figure)
    for trace in sorted(
        {*results.folder.glob("*.trace.json"), *results.folder.glob("trace*.json")}
    ):
        yield "trace-" + trace.stem.removesuffix(".trace"), timeline_figure(trace)


def draw_folder(folder: Path) -> Iterator[Path]:
    results = read_results(folder)
    projections = read_projections(results)
    # Everything is drawn before anything is written, so bad input leaves the folder as it was.
    files: dict[str, bytes] = {}
    images: dict[str, bytes] = {}
    for name, figure in figures_of(results, projections):
        files.update({f"{name}.{kind}": rendered(figure, kind) for kind in ("png", "svg")})
        if sum(shown.startswith("trace-") for shown in images) < TIMELINES_IN_REPORT:
            images[name] = files[f"{name}.png"]
    if projections:
        files["projection.csv"] = projection_csv(projections).encode()
    files["report.html"] = render_report(results, projections, images).encode(errors="replace")
    for name, content in files.items():
        yield write_whole(folder / name, content)


def draw_path(path: Path) -> Iterator[Path]:
    """Yields each file that it writes."""
    if not path.is_file():
        yield from draw_folder(path)
        return
    figure = timeline_figure(path)
    for kind in ("png", "svg"):
        stem = path.name.removesuffix(".json")
        yield write_whole(path.with_name(f"{stem}.{kind}"), rendered(figure, kind))
