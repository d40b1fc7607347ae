"""PDF figures, chosen cells, folders laid over each other, and tables."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from conftest import ROOT, SAMPLES, bench, powerset

sys.path.insert(0, str(ROOT / "scripts"))
COMMAS = "density:states=9,symbols=2"


def texts(path):
    return re.findall(r">([^<>]+)</text>", Path(path).read_text())


def figure_of(name, folder="out"):
    from powerset_plot.folder import curve_figures
    from powerset_plot.results import read_results

    return dict(curve_figures(read_results(Path(folder)).cells))[name]


@pytest.fixture
def many_threads():
    """A made-up folder, whose variants are all alike."""
    lines = ["workload,variant,threads,median_seconds,speedup,speedup_ci_low,speedup_ci_high"]
    for workload, efficiency in (("wide", 0.9), ("narrow", 0.01)):
        lines.append(f"{workload},sequential,1,1,1,,")
        for variant in ("sharded", "relay", "auto"):
            for threads in (2**power for power in range(8)):
                gain = efficiency * threads
                fields = (workload, variant, threads, 1 / gain, gain, 0.9 * gain, 1.1 * gain)
                lines.append(",".join(map(str, fields)))
    os.mkdir("out")
    Path("out/summary.csv").write_text("\n".join(lines))


def test_a_pdf_fits_a_column_and_has_its_fonts_but_no_caption(many_threads):
    from powerset_plot import page

    powerset("plot", "out", "--format", "pdf")
    assert sorted(os.listdir("out")) == ["efficiency.pdf", "speedup.pdf", "summary.csv", "time.pdf"]
    for name in ("speedup", "time"):
        pdf = Path(f"out/{name}.pdf").read_bytes()
        assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(3.3 * 72)
        assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert "Medians" in figure_of("speedup").texts[-1].get_text()
    with page.on_paper():
        assert figure_of("speedup").texts[-1].get_text() == "Medians; bars are 95% intervals."


def test_panels_share_their_scale_and_intervals_stand_apart(many_threads):
    for name in ("speedup", "efficiency"):
        wide, narrow = figure_of(name).axes
        assert wide.get_ylim() == narrow.get_ylim() and wide.get_xlim() == narrow.get_xlim()
        bars = [each.get_transform().transform((8, 1))[0] for each in wide.collections]
        pixels_a_point = wide.figure.dpi / 72
        assert len(bars) == 3 and min(b - a for a, b in zip(bars, bars[1:])) > pixels_a_point
    assert len({axes.get_xlim() for axes in figure_of("time").axes}) == 1


def test_chosen_cells_are_drawn_and_the_report_stays_whole():
    bench("blowup:n=5,6", COMMAS, "ladder:states=5", "--variants", "sharded,auto")
    powerset("plot", "out")
    report = Path("out/report.html").read_bytes()
    powerset("plot", "out", "--variants", "auto", "--workloads", f"{COMMAS},blowup:n=6")
    drawn = " ".join(texts("out/stack.svg") + texts("out/speedup.svg"))
    assert all(name in drawn for name in ("auto", "density", "blowup:n=6"))
    assert not any(name in drawn for name in ("sharded", "ladder", "n=5"))
    assert Path("out/report.html").read_bytes() == report
    for flag, message in (("variants", "no variant 'x'"), ("workloads", "no workload 'x'")):
        assert message in powerset("plot", "out", f"--{flag}", "x", status=2).stderr
    assert "png, svg and pdf" in powerset("plot", "out", "--format", "gif", status=2).stderr


def test_folders_are_laid_over_each_other():
    for version in (1, 2):
        shutil.copytree(SAMPLES / f"results-format-{version}", f"v{version}/out")
    result = powerset("plot", "v1/out", "v2/out", "--format", "svg,pdf")
    assert "v1/out/overlay-speedup.pdf" in result.stdout and "Format 1" in result.stderr
    drawn = texts("v1/out/overlay-speedup.svg")
    assert {"sharded in v1/out", "sharded in v2/out", "independent runs in v2/out"} < set(drawn)
    assert "independent runs in v1/out" not in drawn
    assert "twice" in powerset("plot", "v1/out", "v1/../v1/out", status=2).stderr


def test_overwriting_removes_our_figures_and_keeps_copies_of_them():
    bench("blowup:n=5")
    shutil.copytree("out", "other")
    powerset("plot", "out", "--format", "pdf", "--variants", "sharded")
    powerset("plot", "out", "other")
    shutil.copy("out/speedup.pdf", "out/figure-3.pdf")
    Path("out/time.pdf").write_text("the user's own")
    bench("blowup:n=5", "--overwrite")
    figures = [name for name in os.listdir("out") if not name.endswith((".csv", ".json"))]
    assert sorted(figures) == ["figure-3.pdf", "time.pdf"]


def test_tables_keep_names_as_text():
    Path("s").write_text("[[a_b]|c&d%--\\x <i>]\nsource = blowup:n=5\n")
    full = bench("--suite", "s", "--table", "full").stdout
    assert full.startswith(powerset("table", "out").stdout)
    markdown = powerset("table", "out", "--format", "markdown").stdout.splitlines()
    assert markdown[2].startswith(r"| \[a\_b\]\|c\&d%--\\x \<i\> | sequential | 1 | 1 |")
    assert len(markdown) == 5 and {len(re.findall(r"(?<!\\)\|", line)) for line in markdown} == {10}
    latex = powerset("table", "out", "--format", "latex").stdout.splitlines()
    assert (latex[0], latex[-1]) == (r"\begin{tabular}{llrrrrrrl}", r"\end{tabular}")
    name = r"{[}a\_b]\textbar{}c\&d\%-{}-{}\textbackslash{}x \textless{}i\textgreater{}"
    assert r"95\% interval" in latex[2] and latex[4].startswith(name + " & sequential & 1 & 1 &")
    for version in (1, 2, 3):
        result = powerset("table", SAMPLES / f"results-format-{version}")
        assert "café" in result.stdout and ("format 1" in result.stderr) == (version == 1)
    assert "runs.csv" in powerset("table", "missing", status=2).stderr


def test_a_latex_table_is_ascii():
    Path("a.suite").write_text("[α≥é…中]\nsource = blowup:n=3\n")
    bench("--suite", "a.suite")
    latex = powerset("table", "out", "--format", "latex").stdout
    assert latex.isascii() and r"$\alpha$$\geq$\'{e}\dots{}\texttt{<U+4E2D>} & " in latex
