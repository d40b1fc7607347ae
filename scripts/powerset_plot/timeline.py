"""The timeline of a trace file: one lane for each thread, or for each method of a race."""

import math
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from . import page, style
from .results import grouped
from .tables import InputError, read_json

# More spans than a picture has pixels would only make the SVG huge.
MOST_SPANS = 3000


@dataclass(frozen=True)
class Span:
    thread: int
    phase: str
    begin: float  # in milliseconds
    length: float


def read_trace(path: Path) -> tuple[str, int, list[str], list[Span]]:
    """The title, the number of lanes, their names unless they are threads, and the spans."""
    trace = read_json(path)
    try:
        spans = [
            Span(int(event["tid"]), str(event["name"]), event["ts"] / 1000, event["dur"] / 1000)
            for event in trace["traceEvents"]
            if event["ph"] == "X"
        ]
        about = trace.get("otherData", {})
        threads = max(int(about.get("threads", 1)), *(span.thread + 1 for span in spans))
        title = f"{about.get('variant', '')} ×{threads}: {about.get('workload', path.name)}"
        if names := [str(name) for name in about.get("lanes", [])]:
            title = f"{about.get('variant', '')} ×{about['threads']}: {about.get('workload', '')}"
            threads = max(len(names), *(span.thread + 1 for span in spans))
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{path}: this is no trace from powerset ({error!r})") from error
    if threads > 1024 or not all(math.isfinite(span.begin + span.length) for span in spans):
        raise InputError(f"{path}: this is no trace from powerset (a value is out of range)")
    return title, threads, names, spans


def thinned(spans: list[Span], end: float) -> list[Span]:
    """Within each short slice of time, joins the spans of one phase. The shares stay true."""
    if len(spans) <= MOST_SPANS:
        return spans
    result = []
    slices = MOST_SPANS / 3
    for (thread, _), inside in grouped(
        spans, lambda s: (s.thread, int(s.begin / end * slices))
    ).items():
        begin = min(span.begin for span in inside)
        for phase, parts in grouped(inside, lambda span: span.phase).items():
            result.append(Span(thread, phase, begin, sum(span.length for span in parts)))
            begin += result[-1].length
    return result


def timeline_figure(path: Path) -> Figure:
    title, threads, names, spans = read_trace(path)
    end = max(1e-6, *(span.begin + span.length for span in spans))
    figure = Figure(figsize=(9, 1.3 + min(0.4 * threads, 9)), layout="tight")
    axes = figure.add_subplot()
    axes.barh(range(threads), end, height=0.8, color=style.PHASE_COLOURS["wait"], label="idle")
    for (thread, phase), parts in grouped(
        thinned(spans, end), lambda s: (s.thread, s.phase)
    ).items():
        axes.broken_barh(
            [(span.begin, span.length) for span in parts],
            (thread - 0.4, 0.8),
            linewidth=0,
            facecolor=style.PHASE_COLOURS.get(phase, "#777777"),
            label=style.printable(phase),
        )
    axes.set_yticks(range(0, threads, max(1, threads // 16)))
    axes.set(xlim=(0, end), ylim=(threads - 0.5, -0.5), xlabel="milliseconds", ylabel="thread")
    if names:
        axes.set_yticks(range(len(names)), [style.printable(name) for name in names])
        axes.set_ylabel("method")
    axes.set_title(style.printable(title[:110]))
    return page.finish(figure)
