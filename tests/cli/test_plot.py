import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import BRIEF, ROOT, SAMPLES, powerset, rows

sys.path.insert(0, str(ROOT / "scripts"))
AWKWARD_NAME = "=$x^$ <script>&"


def drawn_texts(name):
    return re.findall(r">([^<>]+)</text>", Path(f"out/{name}.svg").read_text())


def test_every_kind_of_figure_is_drawn_and_names_stay_text():
    Path("s").write_text(
        f"max-states = 5000\n[{AWKWARD_NAME}]\nsource = blowup:n=12\n"
        "[sweep]\nsource = tabakov-vardi:states=10,100,seed=1..2\n"
        "[weak]\nsource = blowup:n=6+log2(threads)\n"
    )
    powerset(
        "bench", "--suite", "s", *BRIEF, "--threads", "1,2", "--variants", "layered", "--out", "out"
    )
    powerset("determinize", "blowup:n=12", "--trace", "out/one.trace.json")
    assert rows("out/runs.csv")[0]["workload"] == "'" + AWKWARD_NAME
    powerset("plot", "out", "--traces")
    for name in "speedup efficiency time stack phases sweep weak trace-one".split():
        assert Path(f"out/{name}.png").read_bytes().startswith(b"\x89PNG")
    assert "=$x^$ &lt;script&gt;&amp;" in drawn_texts("speedup")
    assert re.search(r"layered.*limit", " ".join(drawn_texts("time")))
    report = Path("out/report.html").read_text()
    assert "<script" not in report and not re.search(r'(src|href)="(?!data:)', report)
    assert "has no result (limit)" in report


def test_a_csv_that_a_spreadsheet_saved_gives_the_same_report():
    powerset("bench", "blowup:n=10", *BRIEF, "--threads", "1,2", "--out", "out")
    powerset("plot", "out")
    before = Path("out/report.html").read_text()
    for name in ("summary", "runs", "layers"):
        with open(f"out/{name}.csv", newline="") as file:
            table = [[re.sub(r"^(-?\d+)\.", r"\1,", f) for f in row] for row in csv.reader(file)]
        with open(f"out/{name}.csv", "w", newline="", encoding="utf-8-sig") as file:
            reordered = [row[::-1] for row in table]
            csv.writer(file, delimiter=";").writerows(reordered + [[""] * len(table[0])])
    subprocess.run([ROOT / "scripts/plot.py", "out"], check=True, capture_output=True)
    assert Path("out/report.html").read_text() == before


def test_a_bad_number_names_its_line():
    os.mkdir("out")
    Path("out/summary.csv").write_text(
        "workload,variant,threads,median_seconds,speedup\nw,sequential,1,1,1\nw,sharded,2,n/a,2\n"
    )
    assert "summary.csv:3: median_seconds" in powerset("plot", "out", status=2).stderr
    assert os.listdir("out") == ["summary.csv"]


def test_a_folder_of_format_1_still_opens():
    shutil.copytree(SAMPLES / "results-format-1", "out")
    powerset("plot", "out")
    assert "café" in drawn_texts("speedup")
    assert powerset("compare", "out", "out").stdout.count("1.000") == 9
    for name in ("speedup", "efficiency", "time", "phases"):
        assert "leave out canonical numbering" in " ".join(drawn_texts(name))
    assert "leave out canonical numbering" in Path("out/report.html").read_text()
    assert "numbering" not in drawn_texts("phases")


@pytest.mark.parametrize("version", [2, 3])
def test_a_folder_of_a_later_format_still_opens(version):
    shutil.copytree(SAMPLES / f"results-format-{version}", "out")
    powerset("plot", "out")
    assert {"café", "independent runs"} < set(drawn_texts("speedup"))
    assert "numbering" in drawn_texts("phases")
    report = Path("out/report.html").read_text()
    assert re.findall("<h2>(.*?)</h2>", report)[0] == "Findings" and "Format 1" not in report
    assert powerset("compare", "out", "out").stdout.count("1.000") == 9
    across = powerset("compare", SAMPLES / "results-format-1", "out")
    assert "9 cells are compared by search_seconds" in across.stderr


@pytest.mark.parametrize(
    "speedup, ceiling, verdict",
    [
        (3.8, 3.9, "Neither"),
        (2.0, 2.1, "The machine: this is 95%"),
        (2.0, 4.0, "The algorithm: this is 50%.*merge.*takes 200 ns"),
        (2.0, "", "Unknown"),
    ],
)
def test_findings_tell_the_machine_from_the_algorithm(speedup, ceiling, verdict):
    from powerset_plot.findings import findings_of
    from powerset_plot.results import read_results

    Path("summary.csv").write_text(
        "workload,variant,threads,threads_requested,median_seconds,speedup,ceiling,merge_seconds\n"
        f"w,sequential,1,1,1,1,,1\nw,sharded,4,4,1,1.5,{ceiling},1\n"
        f"w,auto,4,4,{1 / speedup},{speedup},{ceiling},1\nw,auto,4,8,1,9,{ceiling},1\n"
    )
    (finding,) = findings_of(read_results(Path()).cells)
    assert (finding.seeds[0].variant, finding.speedup.value) == ("auto", speedup)
    assert re.match(verdict, finding.limit(200))
