"""report.html: one page that needs no other file."""

import base64
import json
from html import escape
from typing import Any, Iterable, Optional

from .diagnosis import diagnose
from .findings import core_to_core_ns, findings_of
from .results import DISTURBED_MARK, Cell, Estimate, Results, grouped, timing_notes
from .simulated import Simulated, assumptions, median_error

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; max-width: 68rem; margin: 2rem auto;
       padding: 0 1rem; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd; }
h3, li, .facts td { overflow-wrap: anywhere; }
img { max-width: 100%; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .6rem; text-align: right; border-bottom: 1px solid #eee; }
td { white-space: nowrap; }
.facts td { white-space: normal; }
th:first-child, td:first-child, .facts td { text-align: left; }
.findings td:is(:nth-child(2), :last-child), .findings th:is(:nth-child(2), :last-child) {
  white-space: normal; text-align: left; }
.facts td:first-child { white-space: nowrap; color: #555; }
.warnings { background: #fff4e0; border-left: 4px solid #e69f00; padding: .6rem 2rem; }
"""
MACHINE_FACTS = (
    "started",
    "cpu",
    "usable_cores",
    "topology",
    "core_to_core_ns",
    "core_to_core_range_ns",
    "memory_bytes",
    "kernel",
    "compiler",
    "flags",
    "vector_target",
    "openmp",
    "pin",
    "commit",
    "command_line",
    "notes",
)


def table(header: list[str], rows: Iterable[list[str]], css_class: str = "") -> str:
    def line(tag: str, fields: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(f)}</{tag}>" for f in fields) + "</tr>\n"

    body = (line("th", header) if header else "") + "".join(line("td", row) for row in rows)
    return f'<div class="scroll"><table class="{css_class}">\n{body}</table></div>'


def bullet_list(items: Iterable[str], css_class: str = "") -> str:
    return f'<ul class="{css_class}">' + "".join(f"<li>{escape(i)}</li>" for i in items) + "</ul>"


def shown(value: Optional[float], pattern: str, factor: float = 1) -> str:
    return "–" if value is None else format(value * factor, pattern)


def with_interval(estimate: Optional[Estimate], factor: float = 1) -> str:
    if estimate is None:
        return "–"
    value, low, high = (
        shown(number, ".0f" if estimate.value * factor >= 100 else "#.3g", factor).rstrip(".")
        for number in (estimate.value, estimate.low, estimate.high)
    )
    value += DISTURBED_MARK if estimate.is_disturbed else ""
    if estimate.low is None:
        return value
    return f"{value} ({'seeds: ' if estimate.spans_seeds else ''}{low}–{high})"


def cell_table(cells: list[Cell]) -> str:
    header = [
        "variant",
        "threads",
        "runs",
        "disturbed",
        "median ms (95%)",
        "speedup (95%)",
        "efficiency",
        "Karp–Flatt",
        "Amdahl bound",
        "peak MB",
        "DFA states",
        "status",
    ]
    rows = [
        [
            cell.label,
            str(cell.threads),
            shown(cell.row.number("runs"), ".0f"),
            shown(cell.row.number("disturbed_runs"), ".0f"),
            with_interval(cell.estimate("median_seconds"), 1000),
            with_interval(cell.estimate("speedup")),
            shown(cell.row.number("efficiency"), ".2f"),
            shown(cell.row.number("karp_flatt"), ".2f"),
            shown(cell.row.number("amdahl_bound"), ".1f"),
            shown(cell.row.number("peak_rss_bytes"), ".0f", 1e-6),
            shown(cell.row.number("dfa_states"), ",.0f"),
            cell.status
            + (", oversubscribed" if cell.oversubscribed else "")
            + (", disturbed" if cell.is_disturbed else ""),
        ]
        for cell in cells
    ]
    if any(cell.row.text("minimize_seconds") for cell in cells):
        header.append("of which minimizing, ms")
        for row, cell in zip(rows, cells):
            row.append(shown(cell.row.number("minimize_seconds"), ".1f", 1000))
    return table(header, rows)


def findings_section(results: Results) -> str:
    latency = core_to_core_ns(results.machine)
    notes = timing_notes(results.cells)
    if failed := [cell for cell in results.cells if cell.status != "ok"]:
        statuses = ", ".join(sorted({cell.status for cell in failed}))
        notes.append(f"{len(failed)} of {len(results.cells)} cells have no result ({statuses}).")
    if disturbed := sum(cell.row.number("disturbed_runs") or 0 for cell in results.cells):
        notes.append(
            f"The system disturbed {disturbed:.0f} repetitions. They are left out, unless a cell"
            f" has too few others. Its figures, and ratios to it, are then marked {DISTURBED_MARK}."
        )
    findings = findings_of(results.cells)
    rows = [
        [
            finding.workload,
            finding.verdict,
            with_interval(finding.speedup),
            with_interval(finding.ceiling),
            finding.limit(latency),
        ]
        for finding in findings
    ]
    if not rows:
        notes.append("No cell finished on several threads, so there is no speedup to explain.")
        return "<h2>Findings</h2>" + bullet_list(notes)
    notes.append(
        "Each row is the variant with the highest speedup on its most threads, followed by any that"
        " the data cannot tell from it. Picking the highest of several noisy figures favours it a"
        " little. The ceiling is what as many independent runs gain."
    )
    header = ["workload", "fastest", "speedup (95%)", "ceiling (95%)", "what limits it"]
    if any(finding.speedup.spans_seeds for finding in findings):
        header[2:4] = ["speedup", "ceiling"]
        notes.append(
            "Parentheses that say “seeds” hold the range over the seeds, beside their geometric"
            " mean. The others hold 95% intervals."
        )
    if latency:
        notes.append(f"A cache line takes {latency:.0f} ns between two cores of this machine.")
    return "<h2>Findings</h2>" + table(header, rows, "findings") + bullet_list(notes)


def workload_section(title: str, cells: list[Cell]) -> str:
    parts = [f"<h3>{escape(title)}</h3>", bullet_list(diagnose(cells))]
    seeds = grouped(cells, lambda cell: cell.workload)
    for name, own in seeds.items():
        summary = f"<summary>{escape(name)}</summary>"
        parts.append(
            cell_table(own) if len(seeds) == 1 else f"<details>{summary}{cell_table(own)}</details>"
        )
    return "\n".join(parts)


def simulated_section(points: list[Simulated]) -> str:
    rows = [
        [point.seeds[0].title, point.seeds[0].variant, str(point.seeds[0].threads)]
        + [f"{point.mean(column):.3g}" for column in ("speedup", "speedup_low", "speedup_high")]
        + [shown(point.mean(name) or None, ".2%") for name in ("serial_share", "serial_wait_share")]
        + [f"{point.mean('barriers'):.0f}"]
        + [f"{point.mean('remote_lines_per_task'):.1f}"]
        + [shown(point.measured, ".3g"), shown(point.error, "+.0%")]
        for point in points
    ]
    error = median_error(points)
    check = "No thread count was also measured, so nothing has checked it here."
    if error is not None:
        check = f"Where a thread count was also measured, its median error is {error:.0%}."
    header = ["workload", "variant", "logical threads", "simulated speedup", "lower", "upper"]
    header += ["serial share of the work", "of the wait", "barriers", "remote lines a task"]
    header += ["measured", "model's error"]
    return (
        "<h2>Simulated: a model, and no measurement</h2><p>The real variants ran on logical threads"
        f" in virtual time, with {assumptions(points)}. All of them shared one real core's caches,"
        f" so the counts are worth more than the speedups. {check}</p>" + table(header, rows)
    )


def fact(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def render_report(results: Results, simulated: list[Simulated], images: dict[str, bytes]) -> str:
    """`images` maps a figure's name to its PNG."""
    machine = results.machine
    parts = ["<h1>powerset benchmark report</h1>", findings_section(results)]
    if warnings := machine.get("warnings"):
        parts.append(
            bullet_list(
                map(fact, warnings if isinstance(warnings, list) else [warnings]), "warnings"
            )
        )
    facts = [
        [name.replace("_", " "), fact(machine[name])] for name in MACHINE_FACTS if name in machine
    ]
    parts.append("<h2>Plots</h2>")
    # `bench --overwrite` reads the title and these names, to know which files are not the user's.
    for name, png in images.items():
        data = base64.b64encode(png).decode()
        parts.append(
            f'<h3>{escape(name)}</h3><img alt="{escape(name)}" src="data:image/png;base64,{data}">'
        )
    parts.append(
        "<h2>Workloads</h2><p>Speedups are against <code>sequential</code>. A median without"
        " an interval had fewer than 6 repetitions.</p>"
    )
    for title, cells in grouped(results.cells, lambda cell: cell.title).items():
        parts.append(workload_section(title, cells))
    if simulated:
        parts.append(simulated_section(simulated))
    parts += ["<h2>Machine</h2>", table([], facts, "facts")]
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>powerset benchmark report</title><style>{STYLE}</style></head>\n<body>\n"
        + "\n".join(parts)
        + "\n</body></html>\n"
    )
