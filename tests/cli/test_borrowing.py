"""Plugins that bring a table and a schedule, and borrow the engine's kernel."""

import json
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT, SAMPLES, bench, facts, powerset, rows

SOURCES = (
    "blowup:n=12",
    "regex:(a|b)*a(a|b){9}|é.+",
    r"regex:[^\s\S]",
    "tabakov-vardi:states=90,seed=2",
    "density:states=300,symbols=10,p=0.04",
    "random-regex:leaves=600,symbols=4,seed=2",
    "random-dfa:states=2000",
    "corridor:length=3000",
    "monitor:pairs=3,n=6",
)


def built(folder, source, *flags):
    library = folder / "mine.so"
    command = ["c++", "-std=c++20", "-O1", "-shared", "-fPIC", f"-I{ROOT}/core/include", *flags]
    subprocess.run([*command, source, "-o", library], check=True)
    return library


@pytest.fixture(scope="module")
def cuckoo(tmp_path_factory):
    probe = "#include <libcuckoo/cuckoohash_map.hh>"
    if subprocess.run(
        ["c++", "-E", "-xc++", "-"], input=probe.encode(), capture_output=True
    ).returncode:
        pytest.skip("libcuckoo is not installed")
    return built(tmp_path_factory.mktemp("cuckoo"), ROOT / "examples/own_table/cuckoo.cpp")


@pytest.fixture(scope="module")
def probing(tmp_path_factory):
    return built(tmp_path_factory.mktemp("probing"), SAMPLES / "probing_plugin.cpp")


@pytest.mark.parametrize("plugin", ["cuckoo", "probing"])
def test_a_borrowed_kernel_gives_the_dfa_of_the_textbook(plugin, request):
    library, encodings = request.getfixturevalue(plugin), set()
    for source in SOURCES:
        expected = facts("determinize", source, "--variant", "textbook")["fingerprint"]
        for threads in (1, 3):
            found = facts(
                "determinize", source, "--plugin", f"mine={library}", "--threads", threads
            )
            assert (found["variant"], found["fingerprint"]) == ("mine", expected), source
            encodings.add(found["encoding"])
    assert encodings >= {"bit-sets", "masked-lists", "none"}


@pytest.mark.parametrize("sets", ["bit-sets", "masked-lists", "clustered-lists", "walked-lists"])
@pytest.mark.parametrize("rows_as", ["dense", "sparse"])
def test_it_borrows_each_encoding_and_kind_of_row(probing, sets, rows_as):
    source = "random-regex:leaves=300,symbols=4,seed=2"
    switches = ("--switch", f"sets={sets}", "--switch", f"rows={rows_as}", "--threads", 2)
    found = facts("determinize", source, "--plugin", probing, *switches)
    assert found["fingerprint"] == facts("determinize", source)["fingerprint"]
    assert sets.split("-")[0] in found["encoding"]


def test_it_gets_the_phases_the_stack_and_the_timeline(cuckoo):
    bench("blowup:n=15", "--plugin", f"mine={cuckoo}", "--traces", "--warmups", 1)
    for run in (run for run in rows("out/runs.csv") if run["variant"] == "mine"):
        assert all(float(run[f"{phase}_seconds"]) > 0 for phase in ("expand", "merge", "grow"))
    powerset("plot", "out")
    assert "mine ×2" in Path("out/stack.svg").read_text()
    powerset("determinize", "blowup:n=15", "--plugin", cuckoo, "--threads", 2, "--trace", "t.json")
    spans = [event for event in json.loads(Path("t.json").read_text())["traceEvents"]]
    assert {"prepare", "expand", "merge", "grow"} <= {span["name"] for span in spans}
    assert {span["tid"] for span in spans if span["ph"] == "X"} == {0, 1}


def test_limits_hold(cuckoo):
    for limit in ("--max-states", 5000), ("--timeout", 0.2), ("--max-memory", "80M"):
        powerset("determinize", "blowup:n=40", "--plugin", cuckoo, *limit, "-o", "x.mata", status=3)
    powerset("determinize", "blowup:n=4", "--plugin", cuckoo, "--max-states", 15, status=3)
    assert not Path("x.mata").exists()


def test_only_a_plugin_on_shared_words_is_simulated_and_the_other_is_named(cuckoo, probing):
    plugins = ("--plugin", f"own={probing}", "--plugin", f"foreign={cuckoo}")
    result = bench("blowup:n=13", *plugins, "--simulate", "2,8", "--latency", 100)
    assert "foreign is not simulated" in result.stderr
    own = [row for row in rows("out/simulated.csv") if row["variant"] != "sharded"]
    assert [(row["variant"], row["threads"]) for row in own] == [("own", "2"), ("own", "8")]
    assert float(own[1]["remote_lines_per_task"]) > 0


@pytest.mark.parametrize(
    "body, cause",
    [
        ("", "has no row"),
        ("k.expand(0, s); k.commit(0);", "without a number"),
        ("for (auto& t : k.expand(0, s)) t.number = 7; k.commit(0);", "has no row"),
        ("k.expand(0, s); k.expand(0, s);", "before it commits"),
        ("k.expand(99, s);", "thread 99"),
    ],
)
def test_a_schedule_that_breaks_the_rules_gets_an_error_and_no_dfa(tmp_path, body, cause):
    Path("bad.cpp").write_text(
        "#include <powerset/variant.hpp>\nvoid powerset_schedule(powerset::BorrowedKernel& k) {"
        f" auto first = k.start(); std::span<const powerset::Subset> s(&first, 1); {body} }}"
    )
    flags = ("--plugin", built(tmp_path, "bad.cpp"), "-o", "x.mata")
    assert cause in powerset("determinize", "blowup:n=4", *flags, status=4).stderr
    assert not Path("x.mata").exists()
