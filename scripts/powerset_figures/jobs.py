"""The tables of the studies that compare whole commands."""

import csv
import statistics

from powerset_plot.results import grouped

from .studies import STUDIES, Study, inverse_speedup, mean, milliseconds, ratio
from .studies import rounded, states, table, value

Runs = list[dict[str, str]]
Sides = dict[str, Runs]


def jobs_of(study: str, kind: str) -> dict[str, Sides]:
    """Those whose names start with the kind and a colon, by the rest of their names."""
    with open(STUDIES / study / "jobs.csv", encoding="utf-8", newline="") as file:
        runs = [run for run in csv.DictReader(file) if run["job"].startswith(f"{kind}: ")]
    jobs = grouped(runs, lambda run: run["job"].removeprefix(f"{kind}: "))
    return {name: grouped(own, lambda run: run["side"]) for name, own in jobs.items()}


def median(runs: Runs, column: str = "seconds") -> float:
    return statistics.median(float(run[column]) for run in runs)


def paired(upper: Runs, lower: Runs, column: str = "seconds") -> str:
    """The median of the rounds' ratios, and their range."""
    ratios = [float(one[column]) / float(other[column]) for one, other in zip(upper, lower)]
    return f"{rounded(statistics.median(ratios))} ({rounded(min(ratios))}–{rounded(max(ratios))})"


def peak(runs: Runs) -> str:
    return f"{median(runs, 'peak_rss_bytes') / 1e6:,.0f}"


def credit(study: str) -> str:
    return (
        f"Study [`{study}`](../results/reference/studies/{study}): medians."
        " A ratio is paired by round, and shown with its range."
    )


def rule_sets() -> str:
    reports = [
        [name, f"{median(sides['without'], 'dfa_states'):,.0f}"]
        + [
            rounded(1000 * median(sides[side], "call_seconds"))
            for side in ("without", "with reports")
        ]
        + [paired(sides["with reports"], sides["without"], "call_seconds")]
        for name, sides in jobs_of("rule-sets", "determinize").items()
    ]
    matching = [
        [name]
        + [
            rounded(median(sides[side], "input_bytes") / median(sides[side]) / 1e6)
            for side in ("1 thread", "2 threads", "RE2")
        ]
        + [paired(sides["RE2"], sides["1 thread"]), peak(sides["1 thread"]), peak(sides["RE2"])]
        for name, sides in jobs_of("rule-sets", "accepts").items()
    ]
    audits = " and ".join(
        f"{rounded(median(sides['2 threads']))} s for the {name} set"
        for name, sides in jobs_of("rule-sets", "rules").items()
    )
    return "\n\n".join(
        [
            table(
                ["`determinize`", "DFA states", "ms", "with `--report all`, ms", "ratio"], reports
            ),
            table(
                ["`accepts --which`", "MB/s", "on 2 threads", "RE2, MB/s", "lead on 1 thread"]
                + ["MB of memory", "RE2, MB"],
                matching,
            ),
            f"`rules` takes {audits}.",
            credit("rule-sets"),
        ]
    )


def tracks() -> str:
    products = [
        [f"`{name}`", *(rounded(median(runs)) for runs in sides.values()), peak(sides["2 threads"])]
        for name, sides in jobs_of("tracks", "product").items()
    ]
    proof = jobs_of("tracks", "proof")["Tribonacci"]["2 threads"]
    return table(
        ["with `--minimize`", "1 thread, s", "2 threads, s", "MB"],
        products,
        "From Python, Tribonacci's equality of factors takes"
        f" {rounded(median(proof, 'call_seconds'))} s,"
        f" and has {median(proof, 'dfa_states'):.0f} states.",
        "Study [`tracks`](../results/reference/studies/tracks): one run of each product.",
    )


def mona() -> str:
    study, commands = Study("mona"), jobs_of("variables", "project")
    rows = [
        [name, states(study.cell(name)), milliseconds(study.cell(name))]
        + [milliseconds(study.cell(name, "mona")), inverse_speedup(study.cell(name, "mona"))]
        + [ratio(study.cell(name, "auto", 2))]
        + [paired(commands[name]["MONA"], commands[name]["powerset"]) if name in commands else ""]
        for name in study.workloads
    ]
    calls = mean(1 / value(study.cell(name, "mona"), "speedup") for name in commands)
    whole = mean(median(sides["MONA"]) / median(sides["powerset"]) for sides in commands.values())
    return table(
        ["workload", "live states", "`sequential` ms", "MONA ms", "MONA / ours (95%)"]
        + ["gain of `auto` on 2 threads", "MONA / ours, whole commands"],
        rows,
        f"Without `monitor`, the geometric mean is **{calls}** for the calls, and {whole} for whole"
        f" commands on one thread. {study.credit()}",
    )


def variables() -> str:
    columns = {"waiting chain": "seconds", "subsets": "call_seconds"}
    titles = {"waiting chain": "the command `minimize`", "subsets": "without starting Python"}
    rows = [
        [f"{name}: {titles[name]}"]
        + [rounded(1000 * median(runs, columns[name])) for runs in sides.values()]
        + [paired(sides["600"], sides["60"], columns[name])]
        for name, sides in jobs_of("variables", "family").items()
    ]
    return table(["family", "60 variables, ms", "600, ms", "ratio"], rows, credit("variables"))
