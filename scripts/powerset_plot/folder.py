"""Decides which figures a results folder gets, and writes each file whole."""

import io
import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator, Optional, TypeVar

from matplotlib.figure import Figure

from . import bar_figures, page, scaling_figures, selection, style
from .ratios import leads_over_peers, ratios_figure
from .report import render_report
from .results import Cell, Results, grouped, read_results, timing_notes, widest
from .scaling_figures import Panels
from .simulated import Simulated, read_simulated, simulated_figure
from .stack import Stacks
from .tables import InputError
from .timeline import timeline_figure
from .variants import traits

Panel = TypeVar("Panel")
Figures = Iterator[tuple[str, Figure]]
TIMELINES_IN_REPORT = 12


@dataclass(frozen=True)
class Request:
    """Where a list is empty, the default holds."""

    paths: list[Path]
    formats: list[str]
    variants: list[str]
    workloads: list[str]
    warn: Callable[[str], None]
    traces: bool
    program: Optional[Path]


def write_whole(path: Path, content: bytes) -> Path:
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
    return path


def rendered(figure: Figure, name: str, kind: str) -> bytes:
    # `bench --overwrite` knows our files by this. Without a date, equal results give equal files.
    mark = f"powerset plot [{name}]"
    metadata = {
        "png": {"Software": mark},
        "svg": {"Creator": mark, "Date": None},
        "pdf": {"Creator": mark, "CreationDate": None},
    }[kind]
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        if kind == "pdf":
            figure.draw_without_rendering()  # the ticks follow the layout, and it must follow them
        box = None if kind == "pdf" else "tight"
        figure.savefig(buffer, format=kind, dpi=130, bbox_inches=box, metadata=metadata)
    return buffer.getvalue()


def files_of(draw: Callable[[], Figures], formats: list[str]) -> dict[str, bytes]:
    """A PDF has a layout of its own, so the figures are drawn again for it."""
    files = {}
    on_screen = [kind for kind in formats or ["png", "svg"] if kind != "pdf"]
    for name, figure in draw() if on_screen else []:
        files.update({f"{name}.{kind}": rendered(figure, name, kind) for kind in on_screen})
    if "pdf" in formats:
        with page.on_paper():
            files.update({f"{name}.pdf": rendered(each, name, "pdf") for name, each in draw()})
    return files


def paged(
    name: str, panels: dict[str, Panel], draw: Callable[[dict[str, Panel]], Figure], on_a_page: int
) -> Figures:
    items, size = list(panels.items()), page.panels_per_figure(on_a_page)
    for begin in range(0, len(items), size):
        figure = draw(dict(items[begin : begin + size]))
        yield (name if begin == 0 else f"{name}-{begin // size + 1}"), figure


def panels_of(cells: list[Cell]) -> dict[str, list[Cell]]:
    """The cells of each workload, with its seeds together. Weak scaling is drawn apart."""
    strong = [cell for cell in cells if cell.parameter != "threads"]
    return grouped(strong or cells, lambda cell: cell.title)


def varying(panels: Panels, along: Callable[[Cell], object]) -> Panels:
    """A panel with a single place on its axis would say nothing."""
    return {title: cells for title, cells in panels.items() if len(set(map(along, cells))) > 1}


def curve_figures(cells: list[Cell], prefix: str = "") -> Figures:
    style.share_out_styles([cell.variant for cell in cells])
    panels = panels_of(cells)
    scaling = varying(panels, lambda cell: cell.threads)
    curves = grouped((c for own in scaling.values() for c in own), lambda c: (c.title, c.variant))
    rising = (
        own
        for own in curves.values()
        if any(c.threads > 1 and c.estimate("self_speedup") for c in own)
    )
    selves = grouped((cell for own in rising for cell in own), lambda cell: cell.title)
    weighed = {
        t: own for t, own in panels.items() if any(c.estimate("peak_rss_bytes") for c in own)
    }
    memory = varying(weighed, lambda cell: (cell.variant, cell.threads))
    sweeps = grouped((c for c in cells if c.parameter not in ("", "threads")), lambda c: c.series)
    weak = grouped((c for c in cells if c.parameter == "threads"), lambda c: c.series)
    kinds: tuple[tuple[str, Panels, Callable[[Panels], Figure], int], ...] = (
        ("speedup", scaling, scaling_figures.speedup_figure, 6),
        ("self-speedup", selves, scaling_figures.self_speedup_figure, 6),
        ("efficiency", scaling, scaling_figures.efficiency_figure, 6),
        ("time", panels, bar_figures.time_figure, 3),
        ("memory", memory, bar_figures.memory_figure, 3),
        ("sweep", varying(sweeps, lambda cell: cell.value), scaling_figures.sweep_figure, 1),
        ("weak", varying(weak, lambda cell: cell.threads), scaling_figures.weak_figure, 6),
    )
    for name, chosen, draw_one, on_a_page in kinds:
        yield from paged(prefix + name, chosen, draw_one, on_a_page)


def figures_of(
    results: Results, cells: list[Cell], simulated: list[Simulated], with_traces: bool
) -> Figures:
    panels, stacks = panels_of(cells), Stacks(results.cells)
    in_panels = [cell for own in panels.values() for cell in own]
    ranks = grouped((c for c in cells if traits(c.variant).on_ranks), lambda c: c.title)
    phases = grouped((c for c in in_panels if c.phases()), lambda c: c.title)
    curves = grouped(in_panels, lambda c: (c.title, c.variant)).values()
    tops = (seeds for seeds in map(widest, curves) if seeds[0].threads > 1 and stacks.of(seeds))
    stacked = grouped((cell for seeds in tops for cell in seeds), lambda c: c.title)
    drawn = {(c.title, c.variant) for c in cells}
    models = grouped(
        (each for each in simulated if (each.seeds[0].title, each.seeds[0].variant) in drawn),
        lambda each: each.seeds[0].title,
    )

    if leads_over_peers(cells):
        yield "ratios", ratios_figure(cells)
    yield from curve_figures(cells)
    ablations = {title: kept for title, own in panels.items() if (kept := bar_figures.ablated(own))}
    yield from paged("ablation", ablations, bar_figures.ablation_figure, 3)
    yield from paged("stack", stacked, lambda own: bar_figures.stack_figure(own, stacks), 4)
    yield from paged("phases", phases, bar_figures.phases_figure, 3)
    ranks = varying(ranks, lambda cell: cell.threads)
    yield from paged("ranks", ranks, scaling_figures.ranks_figure, 1)
    yield from paged("simulated", models, simulated_figure, 6)
    if with_traces:
        traces = {*results.folder.glob("*.trace.json"), *results.folder.glob("trace*.json")}
        for trace in sorted(traces):
            yield "trace-" + trace.stem.removesuffix(".trace"), timeline_figure(trace)


def report_files(
    results: Results, simulated: list[Simulated], figures: dict[str, bytes]
) -> dict[str, bytes]:
    images: dict[str, bytes] = {}
    for name in (name for name in figures if name.endswith(".png")):
        if sum(shown.startswith("trace-") for shown in images) < TIMELINES_IN_REPORT:
            images[name.removesuffix(".png")] = figures[name]
    return {"report.html": render_report(results, simulated, images).encode(errors="replace")}


def folder_files(request: Request) -> dict[str, bytes]:
    results, *others = all_results = [read_results(path, request.program) for path in request.paths]
    every_cell = selection.overlaid(all_results) if others else results.cells
    cells = selection.chosen(every_cell, request.variants, request.workloads)
    for note in timing_notes(cells) if "pdf" in request.formats else []:
        request.warn(note)
    if others:
        for name in selection.workloads_that_differ(every_cell):
            request.warn(f"the workload {name!r} has a DFA of another size in another folder")
        return files_of(lambda: curve_figures(cells, "overlay-"), request.formats)
    simulated = read_simulated(results)
    files = files_of(lambda: figures_of(results, cells, simulated, request.traces), request.formats)
    if "time.png" in files and not request.variants and not request.workloads:
        files.update(report_files(results, simulated, files))
    return files


def draw(request: Request) -> Iterator[Path]:
    """Yields each file that it writes. It draws all first, so bad input leaves nothing behind."""
    first = request.paths[0]
    if not first.is_file():
        folder, files = first, folder_files(request)
    elif len(request.paths) > 1 or request.variants or request.workloads:
        raise InputError(f"{first}: a trace is drawn alone, and has no variants or workloads")
    else:
        name = first.name.removesuffix(".json")
        folder = first.parent
        files = files_of(lambda: iter([(name, timeline_figure(first))]), request.formats)
    for file, content in files.items():
        yield write_whole(folder / file, content)
