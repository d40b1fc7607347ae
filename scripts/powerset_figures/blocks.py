"""One function for each block of figures."""

import json
import statistics
from typing import Callable

from powerset_plot.results import Cell, grouped

from . import jobs, many_cores
from .ablation import ablation, regret
from .growth import growth
from .own_table import own_table
from .studies import (
    STUDIES,
    Study,
    inverse_speedup,
    mean,
    megabytes,
    milliseconds,
    ratio,
    rounded,
    states,
    table,
    value,
)
from .verdicts import quick, verdicts

LAYERED = ("layered", "layered-hashed", "sharded", "concurrent")


def leads_over_foma(name: str = "peers") -> dict[str, float]:
    study = Study(name)
    cells = [study.cell(workload, "foma") for workload in study.workloads]
    return {cell.workload: 1 / value(cell, "speedup") for cell in cells if cell.seconds}


def sequential_and_auto(study: Study) -> list[tuple[Cell, Cell]]:
    return [(study.cell(each), study.cell(each, "auto", 2)) for each in study.workloads]


def auto_speedups(name: str, column: str = "speedup") -> dict[str, float]:
    return {auto.workload: value(auto, column) for _, auto in sequential_and_auto(Study(name))}


def headline() -> str:
    leads, wide, full = leads_over_foma(), auto_speedups("wide"), auto_speedups("two-threads")
    small = leads_over_foma("everyday").values()
    kept = leads_over_foma("everyday-kept-heap").values()
    weakest = min(leads, key=lambda workload: leads[workload])
    ceilings = auto_speedups("wide", "ceiling").values()
    minimizing = auto_speedups("hard").values()
    return (
        f"- On one thread it is **{mean(leads.values())} times as fast as foma**, as a geometric"
        f" mean over {len(leads)} workloads. The range is from {rounded(leads[weakest])} on the"
        f" weakest kind (`{weakest}`) to {rounded(max(leads.values()))}.\n"
        f"- On {len(small)} small, everyday automata, it is {mean(small)} times as fast as foma,"
        f" and slower on {sum(lead < 1 for lead in small)} of them. Where foma's `malloc` is tuned"
        f" as ours is, that becomes {mean(kept)} times, and slower on"
        f" {sum(lead < 1 for lead in kept)}.\n"
        f"- Two threads make the whole call **{mean(wide.values())} times as fast** on"
        f" {len(wide)} large, wide DFAs, where two independent runs gain {mean(ceilings)}. Over all"
        " kinds of automata, the range is from"
        f" {rounded(min(full.values()))} to {rounded(max(*full.values(), *wide.values()))}.\n"
        f"- `minimize` gains **{mean(minimizing)}** from a second thread, in single runs on"
        f" {len(minimizing)} automata from proofs. The range is from {rounded(min(minimizing))},"
        f" which is a loss, to {rounded(max(minimizing))}."
    )


def peer_time(study: Study, workload: str, peer: str) -> str:
    cell = study.cell(workload, peer)
    return f"> {1000 * study.timeout:,.0f}" if cell.status == "timeout" else milliseconds(cell)


def foma() -> str:
    study, leads = Study("peers"), leads_over_foma()
    return table(
        ["workload", "DFA states", "`sequential` ms", "foma ms", "foma / ours (95%)"],
        (
            [name, states(study.cell(name)), milliseconds(study.cell(name))]
            + [peer_time(study, name, "foma"), inverse_speedup(study.cell(name, "foma"))]
            for name in study.workloads
        ),
        f"The geometric mean of the {len(leads)} ratios is **{mean(leads.values())}**."
        f" {study.credit()}",
    )


def peers() -> str:
    study, openfst = Study("peers"), Study("openfst")

    def row(name: str) -> list[str]:
        ours = study.cell(name)
        lookups = study.median(ours, "lookups")
        return [
            *(name, milliseconds(openfst.cell(name)), peer_time(openfst, name, "openfst")),
            *(megabytes(ours), megabytes(study.cell(name, "foma"))),
            rounded(1e9 * (ours.seconds or 0) / lookups) if lookups else "",
        ]

    return table(
        ["workload", "`sequential` ms", "OpenFst ms", "our MB", "foma MB", "ns a lookup"],
        map(row, study.workloads),
        f"{study.credit()} {openfst.credit()}",
    )


def everyday() -> str:
    def row(title: str, names: list[str]) -> list[str]:
        cells = [title, str(len(names))]
        for ratios in ([own[name] for name in names] for own in leads):
            span = f"{rounded(min(ratios))}–{rounded(max(ratios))}"
            cells += [mean(ratios), span, str(sum(ratio < 1 for ratio in ratios))]
        return cells

    studies = ("everyday", "everyday-kept-heap")
    leads = [leads_over_foma(study) for study in studies]
    families = grouped(leads[0], lambda name: name.removeprefix("small/").rsplit("-", 1)[0])
    return table(
        ["family", "automata", "foma / ours", "range", "below 1"]
        + ["with a kept heap", "range", "below 1"],
        [*(row(*family) for family in families.items()), row("all", list(leads[0]))],
        " ".join(Study(study).credit() for study in studies),
    )


def wide() -> str:
    study = Study("wide")
    rows = []
    for workload in study.workloads:
        auto = study.cell(workload, "auto", 2)
        rows.append(
            [workload, states(auto), milliseconds(study.cell(workload)), ratio(auto)]
            + [ratio(study.cell(workload, "sharded", 2)), ratio(auto, "ceiling")]
        )
    autos = [study.cell(workload, "auto", 2) for workload in study.workloads]
    return table(
        ["workload", "DFA states", "`sequential` ms", "`auto`", "`sharded`", "ceiling"],
        rows,
        f"As geometric means, `auto` gains **{mean(value(c, 'speedup') for c in autos)}**, and the"
        f" ceiling is {mean(value(c, 'ceiling') for c in autos)}. {study.credit()}",
    )


def auto_on_two_threads(name: str) -> str:
    study = Study(name)
    pairs = sequential_and_auto(study)
    return table(
        ["workload", "`sequential` ms", "`auto` ms", "speedup (95%)"],
        ([one.workload, milliseconds(one), milliseconds(two), ratio(two)] for one, two in pairs),
        study.credit(),
    )


def patterns() -> str:
    study = Study("patterns")
    rows = []
    for cell in (study.cell(workload, "auto", 2) for workload in study.workloads):
        load = rounded(1000 * study.median(cell, "load_seconds"))
        rows.append([f"`{cell.workload}`", states(cell), load, milliseconds(cell), megabytes(cell)])
    header = ["workload", "DFA states", "compiling ms", "determinizing ms", "MB"]
    return table(header, rows, study.credit())


def minimize() -> str:
    study = Study("minimize")
    rows = []
    for workload in study.workloads:
        cells = study.cell(workload), study.cell(workload, "foma")
        ours, foma = (value(cell, "minimize_seconds") for cell in cells)
        rows.append([workload, rounded(1000 * ours), rounded(1000 * foma), rounded(foma / ours)])
    return table(["workload", "our ms", "foma ms", "foma / ours"], rows, study.credit())


def refining() -> str:
    study = Study("refining")
    rows = []
    for workload in study.workloads:
        cells = [study.cell(workload, "auto", threads) for threads in (1, 2)]
        one, two = (value(cell, "minimize_seconds") for cell in cells)
        before = value(cells[1], "median_seconds") - two
        figures = (1000 * before, 1000 * two, one / two)
        rows.append([workload, states(cells[1]), *map(rounded, figures)])
    header = ["automaton", "minimal states", "determinizing ms", "minimizing ms"]
    return table([*header, "minimizing, gain over 1 thread"], rows, study.credit())


def memory() -> str:
    study = Study("memory")
    rows = []
    for cell in study.results.cells:
        count = value(cell, "dfa_states")
        figures = (value(cell, "peak_rss_bytes") / count, 1e9 * (cell.seconds or 0) / count)
        encoding = f"`{study.texts(cell, 'encoding')[0]}`"
        rows.append([cell.workload, states(cell), encoding, *map(rounded, figures)])
    header = ["automaton", "DFA states", "encoding", "bytes a state", "ns a state"]
    return table(header, rows, study.credit())


def factors() -> str:
    study = Study("factors")
    cells = [study.cell(each, "auto", 2) for each in study.workloads]
    rows = (
        [cell.workload, f"{int(study.texts(cell, 'nfa_states')[0]):,}", states(cell)]
        + [milliseconds(cell), megabytes(cell), f"`{study.texts(cell, 'winner')[0] or 'none'}`"]
        for cell in cells
    )
    header = ["sequence", "NFA states", "minimal states", "2 threads, ms", "MB", "winner"]
    return table(header, rows, study.credit())


def hard() -> str:
    study = Study("hard")
    pairs = sequential_and_auto(study)
    rows = [
        [two.workload, states(two), milliseconds(one), milliseconds(two), megabytes(two)]
        + [f"`{study.texts(two, 'winner')[0]}`"]
        for one, two in pairs
    ]
    header = ["automaton", "minimal states", "1 thread, ms", "2 threads, ms", "MB", "winner"]
    return table(header, rows, study.credit())


def hard_summary() -> str:
    study = Study("hard")
    pairs = sequential_and_auto(study)
    one, two = (rounded(sum(value(c, "median_seconds") for c in cells)) for cells in zip(*pairs))
    slow = [both for alone, both in pairs if value(alone, "median_seconds") > 0.5]
    gain = rounded(statistics.geometric_mean(value(cell, "speedup") for cell in slow))
    return (
        f"Plain `minimize` takes **{two} s** for all on two threads, and {one} s on one. On the"
        f" {len(slow)} that take one thread over half a second, the second gains {gain} as a"
        f" geometric mean. Those that take milliseconds can get slower. {study.credit()}"
    )


def inclusion() -> str:
    def kind(cell: Cell) -> str:
        if cell.workload.startswith("diff"):
            return cell.workload
        return f"model checking, {'' if cell.workload.startswith('true') else 'not '}included"

    study = Study("inclusion")
    rows = []
    for name, cells in grouped(study.results.cells, kind).items():
        times = [1000 * value(cell, "median_seconds") for cell in cells]
        figures = (sum(times), statistics.median(times), max(times))
        rows.append([name, str(len(cells)), *map(rounded, figures)])
    return table(["kind", "pairs", "total ms", "median ms", "longest ms"], rows, study.credit())


def variants() -> str:
    crowded, textbook = Study("oversubscription"), Study("textbook")
    workload, oracle = crowded.workloads[0], textbook.cell(textbook.workloads[0], "textbook")
    return table(
        [f"speedup on `{workload}`", "2 threads", "8 threads"],
        (
            [f"`{variant}`", *(ratio(crowded.cell(workload, variant, count)) for count in (2, 8))]
            for variant in ("sharded", "concurrent", "auto")
        ),
        crowded.credit(),
        f"On `{oracle.workload}`, `textbook` takes {inverse_speedup(oracle)} times as long as"
        f" `sequential`. {textbook.credit()}",
    )


def micro() -> str:
    runs = json.loads((STUDIES / "micro/micro.json").read_text(encoding="utf-8"))["benchmarks"]
    rows = []
    for run in runs:
        name = run["name"].removesuffix("/real_time").split("/iterations")[0]
        figure = f"{rounded(float(run['real_time']))} {run['time_unit']}"
        if "bytes_per_second" in run:
            figure = f"{float(run['bytes_per_second']) / 1e6:,.0f} MB/s"
        if "with_over_without" in run:
            figure = f"{float(run['with_over_without']):.3f} ×"
        rows.append([f"`{name}`", figure])
    credit = "Study [`micro`](/results/reference/studies/micro): one run of each."
    return table(["benchmark", "result"], rows, credit)


def python() -> str:
    figures = json.loads((STUDIES / "python/python.json").read_text(encoding="utf-8"))
    rows = [
        [f"`{name}`", *(f"{1e6 * time:.1f}" for time in (cpp, own, own - cpp))]
        for name, (own, cpp) in ((key, pair.values()) for key, pair in figures["calls"].items())
    ]
    edges, npz = figures["edges"], figures["npz"]
    return table(
        ["call", "C++, µs", "Python, µs", "difference"],
        rows,
        f"A million random edges become an NFA in {rounded(1000 * edges['ours'])} ms from an array,"
        f" and in {rounded(1000 * edges['other'])} ms from tuples. Saving a DFA of"
        f" {npz['bytes'] / 1e6:,.0f} MB as `.npz` takes {rounded(1000 * npz['ours'])} ms, and a"
        f" plain write of the same bytes takes {rounded(1000 * npz['other'])} ms; both wait for the"
        " disk.",
        f"Study [`python`](/results/reference/studies/python): medians of {figures['rounds']}"
        " rounds, in which both sides take turns.",
    )


def layering_dictionary() -> str:
    study = Study("layering")
    rows = []
    for variant in LAYERED:
        one, two = (study.cell("dictionary", variant, threads) for threads in (1, 2))
        rows.append(
            [f"`{variant}`", milliseconds(one), milliseconds(two), ratio(two, "self_speedup")]
            + [rounded(1000 * value(two, "serial_seconds")), rounded(value(two, "amdahl_bound"))]
        )
    header = ["variant", "1 thread, ms", "2 threads, ms", "self-speedup (95%)"]
    return table([*header, "serial part, ms", "Amdahl bound"], rows, study.credit())


def layering_densities() -> str:
    study = Study("layering")
    bases = [study.cell(workload) for workload in study.workloads if workload != "dictionary"]
    rows = []
    for title, seeds in grouped(bases, lambda cell: cell.title).items():
        row = [title, "over the limit", *[""] * (1 + len(LAYERED))]
        if all(cell.seconds for cell in seeds):
            row[1:3] = states(seeds[0]), mean(1000 * (cell.seconds or 0) for cell in seeds)
            row[3:] = (
                mean(value(study.cell(cell.workload, variant, 2), "speedup") for cell in seeds)
                for variant in LAYERED
            )
        rows.append(row)
    return table(["workload", "DFA states", "`sequential` ms", *(f"`{v}`" for v in LAYERED)], rows)


def mpi() -> str:
    study = Study("mpi")
    rows = []
    for workload in study.workloads:
        one, two = (study.cell(workload, "mpi", ranks) for ranks in (1, 2))
        traffic = value(two, "bytes_exchanged") / study.median(two, "dfa_transitions")
        rows.append(
            [workload.split(":")[0], states(one), milliseconds(study.cell(workload))]
            + [milliseconds(one), milliseconds(two), ratio(two, "self_speedup")]
            + [megabytes(one), megabytes(two), rounded(traffic)]
        )
    return table(
        ["workload", "DFA states", "`sequential` ms", "1 rank, ms", "2 ranks, ms", "2 over 1 (95%)"]
        + ["MB of 1 rank", "MB of the larger of 2", "bytes sent for each transition"],
        rows,
        study.credit(),
    )


BLOCKS: dict[str, Callable[[], str]] = {
    "headline": headline,
    "foma": foma,
    "peers": peers,
    "everyday": everyday,
    "wide": wide,
    "two-threads": lambda: auto_on_two_threads("two-threads"),
    "sizes": lambda: auto_on_two_threads("sizes"),
    "patterns": patterns,
    "minimize": minimize,
    "refining": refining,
    "memory": memory,
    "hard": hard,
    "hard-summary": hard_summary,
    "inclusion": inclusion,
    "factors": factors,
    "own-table": own_table,
    "growth": growth,
    "reports": jobs.reports,
    "matching": jobs.matching,
    "agents": jobs.agents,
    "audits": jobs.audits,
    "tracks": jobs.tracks,
    "mona": jobs.mona,
    "ltlf": jobs.ltlf,
    "variables": jobs.variables,
    "variants": variants,
    "micro": micro,
    "python": python,
    "layering-dictionary": layering_dictionary,
    "layering-densities": layering_densities,
    "mpi": mpi,
    "ablation": ablation,
    "regret": regret,
    "quick": quick,
    "model": many_cores.model,
    "simulated": many_cores.simulated,
    "racing": many_cores.racing,
    "crossover": many_cores.crossover,
    "commands": many_cores.commands,
    "cluster": many_cores.cluster,
    "verdicts": verdicts,
}
