"""The tables of the studies that compare whole commands."""

import json
import math
import statistics

from powerset_plot.results import Cell, grouped

from .studies import STUDIES, Study, inverse_speedup, mark, mean, megabytes, milliseconds
from .studies import ratio, rounded, states, table, value

LOG_MEGABYTES = 50
AGENTS_MEGABYTES = 1.365
SHORTEST_MONA_SECONDS = 0.05


def seconds(cell: Cell) -> float:
    return value(cell, "median_seconds")


def from_python(name: str, key: str = "seconds") -> float:
    lines = (STUDIES / name).read_text(encoding="utf-8").splitlines()
    return float(statistics.median(json.loads(line)[key] for line in lines))


def reports() -> str:
    study = Study("reports")
    pairs = zip(study.results.cells[::2], study.results.cells[1::2])
    rows = [
        [plain.workload, states(plain), milliseconds(plain), milliseconds(reporting)]
        + [rounded(seconds(reporting) / seconds(plain)) + mark(plain, reporting)]
        for plain, reporting in pairs
    ]
    header = ["`determinize`", "DFA states", "ms", "with `--report all`, ms", "ratio"]
    return table(header, rows, study.credit())


def matching() -> str:
    study, rows = Study("matching"), []
    for name in study.workloads:
        one, two, peer = (study.cell(name, *at) for at in (("auto", 1), ("auto", 2), ("RE2", 1)))
        rows.append(
            [name, *(rounded(LOG_MEGABYTES / seconds(c)) + mark(c) for c in (one, two, peer))]
            + [rounded(seconds(peer) / seconds(one)) + mark(one, peer)]
            + [megabytes(one), megabytes(peer)]
        )
    header = ["`accepts --which`", "MB/s", "on 2 threads", "RE2, MB/s", "lead on 1 thread"]
    return table([*header, "MB of memory", "RE2, MB"], rows, study.credit())


def agents() -> str:
    study, rows = Study("agents"), []
    for name, variant in (("powerset", "auto"), ("Hyperscan", "Hyperscan")):
        whole, start = (study.cell(lines, variant) for lines in ("all lines", "one line"))
        # The medians of a long compilation vary by more than the scan takes.
        scan = value(whole, "min_seconds") - value(start, "min_seconds")
        rows.append(
            [name, rounded(seconds(whole)) + mark(whole), rounded(seconds(start)) + mark(start)]
            + [rounded(scan), rounded(AGENTS_MEGABYTES / scan), megabytes(whole)]
        )
    header = ["real user agents", "whole command, s", "compiling, s", "matching, s", "MB/s"]
    return table([*header, "MB of memory"], rows, study.credit())


def audits() -> str:
    study = Study("audits")
    times = (
        f"{rounded(seconds(c))}{mark(c)} s for the {c.workload} set" for c in study.results.cells
    )
    return f"On one thread, `rules` takes {' and '.join(times)}. {study.credit()}"


def tracks() -> str:
    study, rows = Study("products"), []
    for name in study.workloads:
        cells = (study.cell(name), study.cell(name, "auto", 2))
        rows.append(
            [f"`{name}`", *(rounded(seconds(c)) + mark(c) for c in cells), megabytes(cells[1])]
        )
    return table(
        ["with `--minimize`", "1 thread, s", "2 threads, s", "MB"],
        rows,
        "From Python, Tribonacci's equality of factors takes"
        f" {rounded(from_python('products/proof.jsonl'))} s, and has"
        f" {from_python('products/proof.jsonl', 'dfa_states'):.0f} states. {study.credit()}",
    )


def mona() -> str:
    study, commands = Study("mona"), Study("projections")
    rows = [
        [name, states(study.cell(name)), milliseconds(study.cell(name))]
        + [milliseconds(study.cell(name, "mona")), inverse_speedup(study.cell(name, "mona"))]
        + [ratio(study.cell(name, "auto", 2))]
        + [inverse_speedup(commands.cell(name, "MONA")) if name in commands.workloads else ""]
        for name in study.workloads
    ]
    calls, whole = (
        mean(1 / value(of.cell(name, peer), "speedup") for name in commands.workloads)
        for of, peer in ((study, "mona"), (commands, "MONA"))
    )
    return table(
        ["workload", "live states", "`sequential` ms", "MONA ms", "MONA / ours (95%)"]
        + ["gain of `auto` on 2 threads", "MONA / ours, whole commands"],
        rows,
        f"Without `monitor`, the geometric mean is **{calls}** for the calls, and {whole} for whole"
        f" commands on one thread. {study.credit()} {commands.credit()}",
    )


def variables() -> str:
    study = Study("chains")
    families = {
        "waiting chain: the command `minimize`": list(map(seconds, study.results.cells)),
        "subsets: without starting Python": [
            from_python(f"chains/subsets-{size}.jsonl") for size in (60, 600)
        ],
    }
    rows = [
        [name, rounded(1000 * few), rounded(1000 * many), rounded(many / few)]
        for name, (few, many) in families.items()
    ]
    rows[0][-1] += mark(*study.results.cells)
    return table(["family", "60 variables, ms", "600, ms", "ratio"], rows, study.credit())


def ltlf() -> str:
    lines = (STUDIES / "ltlf/translations.jsonl").read_text(encoding="utf-8").splitlines()
    rows, leads = [], []
    for name, runs in grouped(map(json.loads, lines), lambda run: str(run["formula"])).items():
        positions, concat, peer = (
            statistics.median(run.get(key, math.inf) for run in runs)
            for key in ("positions", "concat", "mona")
        )
        if SHORTEST_MONA_SECONDS <= peer < math.inf:
            leads.append(peer / positions)
        rows.append(
            [name, f"{runs[0]['states']:,}", rounded(1000 * positions), rounded(1000 * concat)]
            + (["timeout", ""] if math.isinf(peer) else [rounded(1000 * peer)])
            + ([] if math.isinf(peer) else [rounded(peer / positions)])
        )
    return table(
        ["formula", "live states", "by positions, ms", "by `concat`, ms", "MONA ms", "MONA / ours"],
        rows,
        f"Over the {len(leads)} formulas that MONA finishes in {SHORTEST_MONA_SECONDS} s or more,"
        f" the geometric mean is **{mean(leads)}**, and the lowest ratio {rounded(min(leads))}."
        f" Study [`ltlf`](/results/reference/studies/ltlf): medians of {len(runs)} runs.",
    )
