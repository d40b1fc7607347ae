"""A sweep that is run in parts is the sweep that would have run whole."""

import json
import shutil
from pathlib import Path

import pytest
from conftest import SAMPLES, bench, environment, powerset, rows

SIZED = "[w]\nsource = blowup:n=$LOG2_SIZE\nsize-per-core = 16\nbytes-per-size = 1\n"


def machine(folder):
    return json.loads(Path(folder, "machine.json").read_text())


def change_machine(folder, **facts):
    Path(folder, "machine.json").write_text(json.dumps({**machine(folder), **facts}))


def source_of(*flags):
    bench("--suite", "s", "--overwrite", *flags)
    return rows("out/runs.csv")[0]["source"]


def test_sizes_follow_the_cores_and_not_the_threads_of_the_sweep():
    Path("s").write_text(SIZED)
    assert source_of("--threads", 1) == source_of("--threads", 2)
    assert source_of("--threads", 1, "--size-for-cores", 64) == "blowup:n=10"
    Path("s").write_text(SIZED.replace("= 1\n", "= 1048576\n"))
    capped = ("--threads", 1, "--size-for-cores", 64, "--max-memory", "512M")
    assert source_of(*capped) == "blowup:n=3"
    assert source_of(*capped, "--ceiling", "no") == "blowup:n=9"


def test_merged_parts_are_one_folder_that_can_be_resumed():
    Path("a.att").write_text("0 0 a\n0 1 a\n1\n")
    bench("blowup:n=8", "a.att", "--threads", 1, "--out", "one")
    flags = ("--threads", 2, "--out", "jobs/two", "--switch", "twins=no")
    bench("blowup:n=8", *flags, **environment(OMP_NUM_THREADS="2"))
    change_machine("jobs/two", node="another")
    powerset("merge", "one", "jobs/two", "--out", "deep/all")
    summary = rows("deep/all/summary.csv")
    assert [(cell["variant"], cell["threads"], cell["runs"]) for cell in summary[:3]] == [
        ("sequential", "1", "2"),
        ("sharded", "1", "1"),
        ("sharded+twins=no", "2", "1"),
    ]
    assert len(rows("deep/all/runs.csv")) == len(rows("one/runs.csv") + rows("jobs/two/runs.csv"))
    assert len(rows("deep/all/layers.csv")) == len(rows("one/layers.csv"))
    assert len(machine("deep/all")["merged"]) == 2
    rounds = [run["round"] for run in rows("deep/all/runs.csv") if run["variant"] == "sequential"]
    assert rounds == ["1", "1", "2"], "the parts' rounds are not to be paired"
    assert any("several nodes" in warning for warning in machine("deep/all")["warnings"])
    powerset("plot", "deep/all")
    powerset("bench", "--resume", "--out", "deep/all")
    resumed = rows("deep/all/summary.csv")
    assert len(resumed) == 10 and {cell["status"] for cell in resumed} == {"ok"}


@pytest.mark.parametrize(
    "flags, facts, text, cause",
    [
        (("--timeout", 5), {}, "", "timeout_seconds was"),
        ((), {"cpu": "Z80"}, "", "Z80"),
        ((), {"build_id": "0"}, "", "another build"),
        ((), {"format_version": 1}, "", "earlier format"),
        ((), {"experiment": 3}, "", "damaged"),
        ((), {}, "0 1 a\n0 0 a\n1\n", "has other"),
        ((), {}, "0 1 b\n1\n", "another fingerprint"),
    ],
)
def test_what_does_not_belong_together_is_not_merged(flags, facts, text, cause):
    Path("a.att").write_text("0 1 a\n1\n")
    bench("a.att")
    Path("a.att").write_text(text or "0 1 a\n1\n")
    bench("a.att", "--out", "other", *flags)
    change_machine("other", **facts)
    assert cause in powerset("merge", "out", "other", "--out", "all", status=2).stderr
    assert not Path("all").exists()


def test_rows_are_not_counted_twice_and_no_folder_is_written_over():
    bench("blowup:n=5")
    shutil.copytree("out", "copy")
    assert "same rows" in powerset("merge", "out", "copy", "--out", "all", status=2).stderr
    assert "not empty" in powerset("merge", "out", "--out", "copy", status=2).stderr
    assert "--out" in powerset("merge", "out", status=2).stderr


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_stored_folder_comes_through_a_merge_as_it_was(version):
    sample = SAMPLES / f"results-format-{version}"
    powerset("merge", sample, "--out", "all")
    assert machine("all")["format_version"] == version
    for table in ("runs.csv", "summary.csv"):
        for before, after in zip(rows(sample / table), rows(f"all/{table}"), strict=True):
            assert before.items() <= after.items()
            assert ("search_seconds" in after) == (version >= 2)
            assert ("timed" in after) == (version >= 3)


def test_resuming_survives_another_kernel_and_records_it():
    bench("blowup:n=5")
    kernel = machine("out")["kernel"]
    change_machine("out", kernel="Linux 2.6")
    result = bench("blowup:n=5", "--resume", "--repetitions", 2)
    assert "Linux 2.6" in result.stderr and len(rows("out/runs.csv")) == 6
    assert machine("out")["kernel"] == "Linux 2.6"
    assert [each["kernel"] for each in machine("out")["resumed"]] == [kernel]
    assert any("Linux 2.6" in warning for warning in machine("out")["warnings"])
