"""The simulated studies, and the whole command."""

import csv
import itertools
import statistics

from powerset_plot.results import Cell, grouped
from powerset_plot.simulated import Simulated, read_simulated

from .studies import STUDIES, Study, milliseconds, ratio, rounded, table, value


def point_at(points: list[Simulated], workload: str, variant: str, threads: int) -> Simulated:
    key = (workload, variant, threads)
    return next(p for p in points for c in p.seeds if (c.workload, c.variant, c.threads) == key)


def is_shown_faster(first: Cell, second: Cell) -> bool:
    return value(first, "speedup_ci_low") > value(second, "speedup_ci_high") > 0


def model() -> str:
    rows, studies = [], [Study("model-quick"), Study("model-wide")]
    for study in studies:
        points = [point for point in read_simulated(study.results) if point.error is not None]
        errors = [point.error or 0.0 for point in points]
        cells = [(p, study.cell(p.seeds[0].workload, p.seeds[0].variant, 2)) for p in points]
        ranks = [
            first.mean("speedup") > second.mean("speedup")
            for (first, one), (second, other) in itertools.permutations(cells, 2)
            if one.workload == other.workload and is_shown_faster(one, other)
        ]
        rows.append(
            [f"`{study.name.removeprefix('model-')}`", str(len(points))]
            + [f"{statistics.median(abs(error) for error in errors):.0%}"]
            + [f"{min(errors):+.0%} to {max(errors):+.0%}", f"{sum(ranks)} of {len(ranks)}"]
        )
    header = ["suite", "cells", "median error", "range of the errors", "pairs ranked as measured"]
    return table(header, rows, " ".join(study.credit() for study in studies))


def simulated() -> str:
    studies = Study("simulated"), Study("simulated-slow")
    rows, gaps = [], []
    for point, slow in zip(*(read_simulated(study.results) for study in studies)):
        figures = [point.mean(name) for name in ("speedup_low", "speedup", "speedup_high")]
        figures += [slow.mean("speedup"), slow.mean("speedup_low")]
        cell, seconds = point.seeds[0], point.mean("simulated_seconds")
        states = value(studies[0].cell(cell.workload), "dfa_states")
        used = point.mean("traffic_bytes_per_second") / point.mean("memory_bytes_per_second")
        rows.append(
            [cell.workload, *map(rounded, figures), rounded(states / seconds / 1e6), f"{used:.0%}"]
            + [f"{point.mean('serial_wait_share'):.0%}"]
        )
        uppers = point.mean("speedup_high"), slow.mean("speedup_high")
        gaps.append(max(uppers) / min(uppers) - 1)
    header = ["workload", "lower figure", "no cap", "upper figure", "300 ns, no cap"]
    header += ["300 ns, 100 GB/s", "million states a second", "bandwidth used", "serial wait"]
    agreement = f"Both studies give the upper figure, and differ in it by at most {max(gaps):.0%}."
    return table(header, rows, " ".join([agreement, *(study.credit() for study in studies)]))


def racing() -> str:
    study = Study("racing")
    points = read_simulated(study.results)
    gains = {
        workload: [
            point_at(points, workload, "auto", threads).mean("speedup_low") for threads in (8, 64)
        ]
        for workload in study.workloads
    }
    rows = [
        [name, milliseconds(study.cell(name)), *map(rounded, own)] for name, own in gains.items()
    ]
    means = [rounded(statistics.geometric_mean(each)) for each in zip(*gains.values())]
    header = ["automaton", "1 thread, measured ms", "simulated gain on 8", "on 64"]
    return table(header, rows + [["geometric mean", "", *means]], study.credit())


def crossover() -> str:
    study = Study("crossover")
    points, counts = read_simulated(study.results), (2, 3, 4, 8)
    rows = [
        [f"`{variant}` on `{workload.replace('|', chr(92) + '|')}`"]
        + [rounded(point_at(points, workload, variant, n).mean("speedup")) for n in counts]
        for workload in study.workloads
        for variant in ("relay", "pipelined")
    ]
    return table(["simulated speedup", *(f"{n} threads" for n in counts)], rows, study.credit())


def commands() -> str:
    study = Study("commands")
    rows = []
    for workload in study.workloads:
        one, two = (study.cell(workload, "auto", threads) for threads in (1, 2))
        call = value(two, "search_seconds") + value(two, "numbering_seconds")
        parts = (value(two, "load_seconds"), call, value(two, "write_seconds"))
        rows.append(
            [workload, milliseconds(one), milliseconds(two), ratio(two, "self_speedup")]
            + [rounded(1000 * part) for part in parts]
        )
    header = ["source", "1 thread, ms", "2 threads, ms", "gain (95%)"]
    return table([*header, "of which loading", "the call", "writing"], rows, study.credit())


def cluster() -> str:
    with open(STUDIES / "cluster/simulated-ranks.csv", encoding="utf-8", newline="") as file:
        runs = grouped(csv.DictReader(file), lambda run: (run["source"], run["ranks"]))

    def least(key: tuple[str, str], column: str) -> float:
        return min(float(run[column]) for run in runs[key])

    rows = []
    for key, own in runs.items():
        search, numbering = least(key, "search_seconds"), least(key, "numbering_seconds")
        gain = least((key[0], "1"), "search_seconds") / search
        figures = map(rounded, (1000 * search, gain, 1000 * numbering))
        rows.append([f"`{key[0]}`", key[1], own[0]["rounds"], *figures])
    return table(
        ["simulated", "ranks", "rounds", "search, ms", "its gain", "numbering, ms"],
        rows,
        "Study [`cluster`](/results/reference/studies/cluster): the shortest of three runs.",
    )
