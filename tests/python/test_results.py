import shutil
from pathlib import Path

import pandas
import pytest
from conftest import ROOT, SAMPLES, bench, rows
from conftest import powerset as program

import powerset

TEXTS = set(
    """workload source variant task status note fingerprint encoding algorithm winner within answer
    series parameter layer timed slower_than""".split()
)


def assert_like_the_file(folder, table):
    typed, plain = powerset.read_results(folder, table), rows(folder / f"{table}.csv")
    assert len(typed) == len(plain) > 0
    for row, fields in zip(typed, plain):
        for column, text in fields.items():
            if not text:
                assert row[column] is None
            elif isinstance(row[column], str):
                assert column in TEXTS and row[column] == text
            else:
                assert column not in TEXTS - {"layer"} and row[column] == float(text)


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("table", ["runs", "summary", "layers"])
def test_stored_folders_give_typed_rows(version, table):
    folder = SAMPLES / f"results-format-{version}"
    assert_like_the_file(folder, table)
    assert {row["format_version"] for row in powerset.read_results(folder, table)} == {version}


def test_every_column_of_this_release_has_its_type():
    bench("blowup:n=4,5", "tabakov-vardi:states=9,seed=1..2", "--simulate", 2)
    for table in "runs", "summary", "layers", "simulated":
        assert_like_the_file(Path("out"), table)
    for study in "inclusion", "mpi", "hard":
        assert_like_the_file(ROOT / "results/reference/studies" / study, "runs")
    for version in 2, 3:
        assert_like_the_file(SAMPLES / f"results-format-{version}", "ceiling")


def test_pandas_takes_the_rows():
    frame = pandas.DataFrame(powerset.read_results(SAMPLES / "results-format-2"))
    types = frame.dtypes[["threads", "seconds", "oversubscribed", "fingerprint"]]
    assert [each.kind for each in types] == ["i", "f", "b", "O"]


def test_a_file_from_a_spreadsheet_keeps_its_columns():
    Path("runs.csv").write_text("Workload;Variant;Threads;CPU seconds\nx;auto;2;0,5\n", "utf-16")
    assert powerset.read_results(".")[0]["cpu_seconds"] == 0.5


def test_a_bad_folder_is_an_input_error():
    with pytest.raises(powerset.InputError, match="runs.csv: cannot read"):
        powerset.read_results("missing")
    folder = Path(shutil.copytree(SAMPLES / "results-format-2", "copy"))
    (folder / "runs.csv").write_text("workload,variant,threads\nx,auto,two\n")
    with pytest.raises(powerset.InputError, match="runs.csv:2: threads must be a number"):
        powerset.read_results(folder)
    (folder / "runs.csv").write_text("workload,variant,threads\nx,auto,2\nTotal,,2\n")
    with pytest.raises(powerset.InputError, match="runs.csv:3: the row has no variant"):
        powerset.read_results(folder)
    (folder / "machine.json").write_text('{"format_version": 99}')
    with pytest.raises(powerset.InputError, match="format version 99"):
        powerset.read_results(folder)


@pytest.mark.parametrize("column", ["peak_rss_bytes", "cpu_seconds", "disturbed"])
@pytest.mark.parametrize(
    "field, is_number",
    [(bad, False) for bad in ["1.2.3", "12 ms", "nan", "inf", "1_000", "0x10", "٣", "+-1", "1e999"]]
    + [(good, True) for good in ["", "+1", "0,5", "1E3", "\u22120", ".5"]],
)
def test_the_program_and_the_module_agree_on_what_a_number_is(column, field, is_number):
    header = f"workload;variant;threads;status;seconds;{column}"
    Path("runs.csv").write_text(f"{header}\nw;sequential;1;ok;0.5;{field}\n")
    said = program("table", ".", status=0 if is_number else 2).stderr
    if is_number:
        assert len(powerset.read_results(".")) == 1
        return
    with pytest.raises(powerset.InputError, match=f"runs.csv:2: {column} must be a number"):
        powerset.read_results(".")
    assert f"runs.csv:2: {column} must be a number" in said
