"""The report, the tables and the figures say what the data says, and no more."""

import html
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT, bench, powerset, rows

sys.path.insert(0, str(ROOT / "scripts"))
HEADER = "workload,series,seed,variant,threads,status,seconds,round,disturbed,expand_seconds"
CALM = [1 + index / 100 for index in range(8)]


def times(factor, count=8):
    return [factor * each for each in CALM[:count]]


def plotted(*seeds, formats="png,svg"):
    """Each seed has each variant's seconds by round. A negative one was disturbed."""
    Path("in").mkdir()
    Path("in/machine.json").write_text('{"format_version": 3, "experiment": {}}')
    lines = [HEADER]
    for seed, cells in enumerate(seeds):
        place = f"w{seed},w,{seed}" if len(seeds) > 1 else "w,,"
        for variant, own in cells.items():
            start = f"{place},{variant},{1 if variant in ('sequential', 'foma') else 2}"
            lines += [] if own else [f"{start},crash,,1,0,"]
            lines += [
                f"{start},ok,{abs(t)},{n + 1},{int(t < 0)},{abs(t)}" for n, t in enumerate(own)
            ]
    Path("in/runs.csv").write_text("\n".join(lines))
    Path("in/summary.csv").write_text(powerset("table", "in", "--format", "csv").stdout)
    return powerset("plot", "in", "--format", formats).stdout.split()


def finding():
    row = re.search('class="findings">.*?</tr>(.*?)</tr>', Path("in/report.html").read_text(), re.S)
    return list(map(html.unescape, re.findall("<td>(.*?)</td>", row[1])))


def drawn(name):
    return " ".join(re.findall(r">([^<>]+)</text>", Path(f"in/{name}.svg").read_text()))


@pytest.mark.parametrize(
    "layered, verdict, status, compared",
    [
        (times(13, 1), "auto ×2", 1, "SLOWER"),
        (times(1.2, 8), "auto ×2", 1, "SLOWER"),
        (times(1.2, 1), "cannot tell: auto ×2, or layered", 0, "too few"),
        (times(-13, 8), "auto ×2 (not compared, since disturbed: layered)", 0, "cannot tell"),
    ],
)
def test_the_report_and_compare_give_one_verdict(layered, verdict, status, compared):
    plotted({"sequential": times(2), "auto": CALM, "layered": layered})
    assert finding()[1] == verdict
    assert compared in powerset("compare", "in", "--variants", "auto,layered", status=status).stdout


def test_a_parallel_variant_that_loses_to_sequential_is_not_the_fastest():
    plotted({"sequential": CALM, "auto": times(2)})
    assert finding()[1].startswith("sequential; ")


def test_a_lucky_calm_run_does_not_stand_for_its_cell_and_nothing_is_diagnosed():
    plotted({"sequential": CALM, "auto": [0.5, *times(-10, 6)]}, formats="png,svg,pdf")
    auto = rows("in/summary.csv")[1]
    assert (auto["disturbed"], auto["runs"]) == ("1", "7") and float(auto["speedup"]) < 0.2
    assert "†" in finding()[2] and finding()[4].startswith("Unknown: the system disturbed")
    assert "It loses" not in Path("in/report.html").read_text()
    for name in "speedup efficiency time phases stack".split():
        assert "disturbed" in drawn(name), name
        if shutil.which("pdftotext"):
            assert b"disturbed" in subprocess.check_output(["pdftotext", f"in/{name}.pdf", "-"])
    assert "slower work" not in drawn("stack")
    assert "DISTURBED" in powerset("table", "in").stdout
    assert r"\dag" in powerset("table", "in", "--pivot", "speedup", "--format", "latex").stdout


def test_a_summary_without_verdicts_gets_them_from_the_runs():
    plotted({"sequential": times(2), "auto": CALM, "layered": times(13, 1)})
    summary = Path("in/summary.csv")
    lines = [line.split(",") for line in summary.read_text().splitlines()]
    summary.write_text("\n".join(",".join(line[: lines[0].index("disturbed")]) for line in lines))
    powerset("plot", "in")
    assert finding()[1] == "auto ×2"
    Path("in/runs.csv").unlink()
    powerset("plot", "in")
    assert "a verdict needs runs.csv" in finding()[1]


def test_seeds_have_one_mean_in_the_table_the_report_and_the_stack():
    from powerset_plot.results import read_results
    from powerset_plot.stack import Stacks

    plotted({"sequential": CALM, "auto": times(1)}, {"sequential": CALM, "auto": times(100)})
    cells = read_results(Path("in")).cells
    stack = Stacks(cells).of([cell for cell in cells if cell.variant == "auto"])
    assert stack.speedup == pytest.approx(0.1, rel=1e-3)
    assert sum(loss.speedup for loss in stack.losses) == pytest.approx(1.9, rel=1e-3)
    assert finding()[2].startswith("0.100")
    assert re.search(r"w +1.00 +0.100", powerset("table", "in", "--pivot", "speedup").stdout)
    assert "bars are their range" in drawn("speedup")


def test_the_figure_has_the_peer_names_what_is_missing_and_keeps_styles_apart():
    from powerset_plot.variants import VARIANTS, styles_of_others

    plotted({"sequential": CALM, "auto": CALM, "foma": times(9), "mine": []}, formats="svg,pdf")
    assert "foma" in drawn("speedup") and "Missing: mine ×2 on w (crash)" in drawn("speedup")
    assert "foma ×1" in powerset("table", "in", "--pivot", "seconds").stdout
    if shutil.which("pdftotext"):
        assert b"95% intervals" in subprocess.check_output(["pdftotext", "in/speedup.pdf", "-"])
    others = styles_of_others(f"own{index}" for index in range(20)).values()
    assert len(set(others)) == 20
    for variant in VARIANTS.values():
        assert all(variant.colour != colour and variant.marker != mark for colour, mark in others)


def test_only_figures_that_say_something_are_drawn():
    def figures(*flags, traces=()):
        bench("blowup:n=10", "--overwrite", *flags)
        return {Path(name).stem for name in powerset("plot", "out", *traces).stdout.split()}

    alone = {"time", "memory", "phases", "report"}
    assert figures("--threads", 1) == alone
    assert figures("--threads", 1, "--variants", "auto,auto+twins=no") == alone | {"ablation"}
    scaling = alone | {"speedup", "efficiency", "stack"}
    assert figures("--threads", 2) == scaling
    assert figures("--traces", "--warmups", 1) == scaling | {"self-speedup"}
    assert any(
        name.startswith("trace-")
        for name in figures("--traces", "--warmups", 1, traces=["--traces"])
    )


def test_a_pivot_has_the_chosen_cells_and_no_mean_of_only_some_seeds():
    first = {"sequential": times(8), "auto": times(4), "relay": times(2), "sharded": CALM}
    plotted(first, first | {"relay": []}, formats="svg")

    def table(*flags):
        lines = powerset("table", "in", "--pivot", *flags).stdout.splitlines()
        return [line.split() for line in lines[:2]]

    assert table("speedup", "--variants", "auto,relay") == [
        ["workload", "auto", "relay"],
        ["w", "2.00", "crash"],
    ]
    assert table("seconds", "--variants", "auto") == [["workload", "2"], ["w", "4.14"]]
    assert table("speedup", "--variants", "relay", "--workloads", "w0")[1] == ["w", "4.00"]
    assert "no variant" in powerset("table", "in", "--variants", "x", status=2).stderr


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no pdflatex")
@pytest.mark.parametrize("figure", ["seconds", "speedup", "memory"])
def test_a_pivot_fits_a_column(figure):
    table = powerset("table", ROOT / "results/reference", "--pivot", figure, "--format", "latex")
    Path("page.tex").write_text(
        r"\documentclass[twocolumn]{article}\begin{document}\noindent"
        + table.stdout
        + r"\end{document}"
    )
    log = subprocess.check_output(["pdflatex", "-interaction=nonstopmode", "page.tex"], text=True)
    assert "Output written" in log and "Overfull" not in log
