"""The table of what each step of the engine gains."""

import math
import statistics
from dataclasses import dataclass
from typing import Callable

from powerset_plot.results import Cell, grouped

from .studies import Study, table, value

SUITES = ("full", "everyday", "generated")
SHORTEST_SECONDS = 1e-4
LISTS = ("masked-lists", "clustered-lists", "walked-lists", "patched-lists")
ENCODINGS = ("bit-sets", "bit-trees", *LISTS)
# A kind of workload belongs to the first family that has a prefix of its name.
FAMILIES = {
    "random patterns": ("random-regex",),
    "random DFAs": ("random-dfa", "deterministic"),
    "random NFAs": ("density", "tabakov-vardi", "large-alphabet"),
    "words": ("dictionary", "chinese"),
    "texts": ("suffixes",),
    "chains": ("corridor", "deep-narrow", "ladder", "cycles"),
    "patterns": ("blowup", "thompson", "counted", "optional", "motif", "unicode"),
    "rule sets": ("rule-set", "searched", "path", "snort", "http", "small/regexps", "small/email"),
    "provers": ("walnut", "wide-subsets", "many-symbols"),
    "arithmetic": ("ws1s", "small/ws1s", "small/presb"),
    "model checking": ("model-checking", "small/inclusion"),
    "string solving": ("small/",),
}


@dataclass(frozen=True)
class Gain:
    """Without the step, over with it."""

    time: float = 1
    memory: float = 1
    is_bound: bool = False  # the run without it reached the time limit


class Workload:
    def __init__(self, study: Study, cells: list[Cell], encoding: str) -> None:
        self.study = study
        self.curves = {cell.variant.partition("+")[2]: cell for cell in cells}
        self.encoding = encoding
        self.name = cells[0].workload.removeprefix("small/")
        name = cells[0].series
        self.kind = name.rsplit("-", 1)[0] if name.startswith("small/") else name

    def with_it(self, curve: str, column: str) -> float:
        """Most steps do not run on a given workload, so most curves repeat the plain one."""
        alike = (name for name in self.curves if name in ("", "twins=auto") or name.endswith("=no"))
        cells = [self.curves[name] for name in ([curve] if curve else alike)]
        return statistics.median(value(cell, column) or math.inf for cell in cells)

    def gain(self, without: list[str], with_it: str = "") -> Gain:
        """Against the best of the curves without it."""
        rivals = [self.curves[curve] for curve in without if curve in self.curves]
        finished = [cell for cell in rivals if cell.seconds]
        seconds = self.with_it(with_it, "min_seconds")
        if math.isinf(seconds) or not (finished or any(c.status == "timeout" for c in rivals)):
            return Gain()
        if not finished:
            return Gain(max(1, self.study.timeout / seconds), 1, True)
        time, memory = (
            min(value(cell, column) for cell in finished) / self.with_it(with_it, column)
            for column in ("min_seconds", "peak_rss_bytes")
        )
        return Gain(time, memory)

    def regret(self) -> tuple[float, str]:
        """Its time over that of the fastest forced route, and that route."""
        forced = (name for name in self.curves if name not in ("", "twins=auto"))
        best = min(forced, key=lambda name: value(self.curves[name], "min_seconds") or math.inf)
        return self.with_it("", "min_seconds") / value(self.curves[best], "min_seconds"), best

    def gain_of_encoding(self, encoding: str) -> Gain:
        others = [f"sets={other}" for other in ENCODINGS if other != encoding]
        return self.gain(others) if self.encoding == encoding else Gain()


def workloads_of(study: Study) -> list[Workload]:
    plain = (run for run in study.runs if run.text("variant") == "sequential")
    encodings = {run.text("workload"): run.text("encoding") for run in plain}
    by_name = grouped(study.results.cells, lambda cell: cell.workload)
    return [Workload(study, cells, encodings[name]) for name, cells in by_name.items()]


def family_of(kind: str) -> str:
    return next(family for family, prefixes in FAMILIES.items() if kind.startswith(prefixes))


def combined(gains: list[Gain]) -> Gain:
    return Gain(
        statistics.geometric_mean(gain.time for gain in gains),
        statistics.geometric_mean(gain.memory for gain in gains),
        any(gain.is_bound for gain in gains),
    )


def shown(gain: Gain) -> str:
    return f"{'> ' if gain.is_bound else ''}{gain.time:.{2 if gain.time < 10 else 0}f}"


def shown_best(gain: Gain, kind: str) -> str:
    if max(gain.time, gain.memory) <= 1:
        return "none"
    text = shown(gain) if gain.time >= gain.memory else f"{gain.memory:.2f} in memory"
    return f"{text} on `{kind.removeprefix('small/')}`"


def row(title: str, gain_of: Callable[[Workload], Gain], suites: list[list[Workload]]) -> list[str]:
    by_kind = grouped((each for suite in suites for each in suite), lambda each: each.kind)
    kinds = {kind: combined([gain_of(each) for each in own]) for kind, own in by_kind.items()}
    ranked = sorted(kinds, key=lambda kind: -max(kinds[kind].time, kinds[kind].memory))
    leaders = [own[0] for own in grouped(ranked, family_of).values()]
    worst = min(kinds, key=lambda kind: kinds[kind].time)
    loses = kinds[worst].time < 1
    return [
        title,
        *(shown(combined([gain_of(each) for each in suite])) for suite in suites),
        *(shown_best(kinds[kind], kind) for kind in leaders[:2]),
        f"{shown(kinds[worst])} on `{worst.removeprefix('small/')}`" if loses else "none",
    ]


def ablation() -> str:
    studies = [Study(f"ablation-{suite}") for suite in SUITES]
    suites = [workloads_of(study) for study in studies]
    curves = list(suites[0][0].curves)
    narrowest = next(curve for curve in curves if curve.startswith("vectors="))

    def against(without: str, with_it: str = "") -> Callable[[Workload], Gain]:
        return lambda workload: workload.gain([without], with_it)

    def of_encoding(encoding: str) -> Callable[[Workload], Gain]:
        return lambda workload: workload.gain_of_encoding(encoding)

    steps = {
        "nothing, which shows the noise": against("twins=auto"),
        **{f"`{curve[:-3]}`": against(curve) for curve in curves if curve.endswith("=no")},
        **{f"`{encoding}`": of_encoding(encoding) for encoding in ENCODINGS},
        "dense rows, against sparse": against("rows=sparse", "rows=dense"),
        "sparse rows, against dense": against("rows=dense", "rows=sparse"),
        "our hash, against XXH3": against("hash=xxh3", "hash=own"),
        f"vectors, against `{narrowest.partition('=')[2]}`": against(narrowest),
    }
    return table(
        ["step", "`full`", "`everyday`", "generated", "best family", "next family", "worst loss"],
        (row(title, gain_of, suites) for title, gain_of in steps.items()),
        " ".join(study.credit() for study in studies),
    )


def regret() -> str:
    rows = []
    for suite in SUITES:
        timed = workloads_of(Study(f"ablation-{suite}"))
        timed = [each for each in timed if each.with_it("", "min_seconds") >= SHORTEST_SECONDS]
        ranked = sorted(((*each.regret(), each.name) for each in timed), reverse=True)
        ratios = [ratio for ratio, _, _ in ranked]
        rows.append(
            [suite if suite == "generated" else f"`{suite}`", str(len(ranked))]
            + [f"{statistics.geometric_mean(ratios):.2f}", str(sum(each > 1.5 for each in ratios))]
            + ["; ".join(f"{ratio:.2f} on `{name}`, to `{to}`" for ratio, to, name in ranked[:3])]
        )
    return table(["suite", "workloads", "mean regret", "above 1.5", "the three highest"], rows)
