"""The speedup stack, and what the report says on its grounds. The folders are made up."""

import random
import sys
from pathlib import Path

import pytest
from conftest import ROOT, powerset

sys.path.insert(0, str(ROOT / "scripts"))
PHASES = ("prepare", "expand", "merge", "grow", "wait", "numbering")
BASE = {"prepare": 0.002, "expand": 0.04, "merge": 0.1, "grow": 0.01, "numbering": 0.0045}
HALVED = {phase: seconds / 2 for phase, seconds in BASE.items()}


def summary(*cells, seeds=("",)):
    """Each cell is a variant, its threads, and the seconds of its phases."""
    lines = ["workload,series,seed,variant,threads,median_seconds,speedup,serial_seconds"]
    lines[0] += "".join(f",{phase}_seconds" for phase in PHASES)
    for factor, seed in enumerate(seeds, 1):
        for variant, threads, phases in (("sequential", 1, BASE), *cells):
            seconds = phases.get("all") or sum(phases.get(phase, 0) for phase in PHASES)
            speedup = sum(BASE.values()) / seconds * (1 if threads == 1 else factor)
            fields = ["w" + seed, "w", seed, variant, threads, seconds, speedup]
            fields += [phases.get(name, "") for name in ("serial", *PHASES)]
            lines.append(",".join(map(str, fields)))
    Path("summary.csv").write_text("\n".join(lines))


def cells_of_summary():
    from powerset_plot.results import read_results

    return read_results(Path()).cells


def test_the_causes_and_the_speedup_add_up_to_the_threads():
    from powerset_plot.stack import CAUSES, Stacks

    draw = random.Random(1)
    for _ in range(200):
        threads = draw.choice([2, 3, 128])
        runs = [{name: draw.random() / 10 for name in ("serial", *PHASES)} for _ in range(2)]
        runs[0]["all"] = draw.random() + 0.01  # medians need not add up
        summary(("auto", threads, runs[0]), *[("auto", 1, runs[1])][: draw.randrange(2)])
        cells = cells_of_summary()
        stack = Stacks(cells).of([cells[1]])
        assert stack.speedup == pytest.approx(cells[1].estimate("speedup").value)
        assert stack.speedup + sum(map(stack.lost_to, CAUSES)) == pytest.approx(threads)


@pytest.mark.parametrize(
    "variant, two, one, blamed",
    [
        # The merge is the largest phase, but numbering has grown.
        (
            "concurrent",
            {**HALVED, "merge": 0.075, "numbering": 0.071},
            BASE,
            "to extra work: numbering and fingerprinting the states (numbering) takes 71 ms,"
            " and in sequential 4.5 ms",
        ),
        (
            "layered-hashed",
            {**HALVED, "wait": 0.05, "serial": 0.09325},
            BASE,
            "to serial parts: one thread spends 90 ms alone in the merge",
        ),
        ("sharded", {**HALVED, "wait": 0.02}, BASE, "to waiting: each thread is idle for 20 ms"),
        ("sharded", {**HALVED, "expand": 0.04}, BASE, "to slower work: computing successors"),
        (
            "layered",
            {**HALVED, "merge": 0.5},
            {**BASE, "merge": 1},
            "to extra work: looking subsets up (merge) takes 1000 ms on one thread",
        ),
        ("auto", {**HALVED, "prepare": 0.002}, BASE, "to serial parts: preparing the NFA"),
        ("auto", HALVED, BASE, "does not fall short"),
    ],
)
def test_a_planted_cause_is_named_first(variant, two, one, blamed):
    from powerset_plot.diagnosis import diagnose

    summary((variant, 2, two), (variant, 1, one))
    assert blamed in " ".join(diagnose(cells_of_summary())[-1].split("It loses")[:2])


def test_a_variant_without_phase_timers_gets_no_shares():
    summary(("own", 2, {"all": 0.5, "numbering": 0.004}), ("textbook", 1, {"numbering": 0.004}))
    powerset("plot", ".")
    report = Path("report.html").read_text()
    assert "no phase times" in report and "100%" not in report.split("</style>")[1]
    assert "textbook" not in Path("phases.svg").read_text()
    assert not Path("stack.svg").exists()


def test_a_range_over_seeds_is_not_called_an_interval():
    summary(("auto", 2, HALVED), seeds=("1", "2"))
    powerset("plot", ".")
    findings = Path("report.html").read_text().split("<h2>Plots")[0]
    assert "2.83 (seeds: 2.00–4.00)" in findings and "(95%)" not in findings
