"""--switch, in the commands on automata and as a sweep."""

import re
from pathlib import Path

import pytest
from conftest import ROOT, bench, facts, needs_helper, powerset, rows

PATTERN = "regex:(abc|abd|a?b?e)*a.{3}"


def outcomes(result):
    return [(step["step"], step["outcome"]) for step in result["route"]]


def curves():
    return list(dict.fromkeys(row["variant"] for row in rows("out/summary.csv")))


def test_the_list_has_every_switch_and_the_manual_has_it_too():
    listed = facts("switches")
    assert listed["twins"] == listed["direct"] == ["auto", "yes", "no"]
    text, manual = powerset("switches").stdout, (ROOT / "docs/switches.md").read_text()
    for name, values in listed.items():
        assert f"{name}={'|'.join(values)}\n" in text
        assert f"| `{name}` |" in manual
    assert "takes no operand" in powerset("switches", "sets", status=2).stderr


def test_the_flag_may_be_repeated_and_the_route_shows_it():
    plain = facts("determinize", PATTERN)
    flags = ("--switch", "twins=no", "--switch", "sets=walked-lists", "--switch=twins=yes")
    forced = facts("determinize", PATTERN, *flags)
    assert forced["fingerprint"] == plain["fingerprint"]
    assert {("twins", "done"), ("sets", "walked-lists")} <= set(outcomes(forced))


def test_switches_leave_the_loading_of_a_pattern_alone():
    source = "regex:(?!ab)[ab]{2}"
    flags = ("--alphabet", "ab", "--switch", "one-word=yes")
    assert facts("determinize", "regex:aa|b[ab]", *flags)["encoding"] == "direct"
    assert facts("info", source, "--switch", "copy=yes")["nfa_states"] > 0


@pytest.mark.parametrize(
    "command, message",
    [
        ("determinize blowup:n=3 --switch twins", "NAME=VALUE"),
        ("determinize blowup:n=3 --switch twin=no", "unknown switch"),
        ("determinize blowup:n=3 --switch twins=", "auto, yes, no"),
        ("determinize blowup:n=3 --switch twins=yes,no", "auto, yes, no"),
        ("determinize blowup:n=3 --switch twins=maybe --switch twins=no", "auto, yes, no"),
        ("info blowup:n=3 --switch sets=trees", "bit-trees"),
        ("determinize blowup:n=3 --switch copy=yes -o out", "copy=yes cannot apply"),
        ("determinize blowup:n=3 --switch direct=yes --switch hash=own", "excludes direct=yes"),
        ("minimize blowup:n=3 --algorithm on-the-fly --switch twins=yes", "cannot apply"),
        ("bench blowup:n=3 --out out --switch twins=yes,maybe", "auto, yes, no"),
        ("bench blowup:n=3 --out out --switch direct=yes,no --switch hash=own", "excludes"),
        ("bench blowup:n=3 --out out --variants textbook --switch twins=no", "none of the"),
        ("bench blowup:n=3 --out out --variants foma+twins=no", "takes no switch"),
        ("bench blowup:n=3 --out out --variants auto+twins", "NAME=VALUE"),
        ("bench blowup:n=3 --out out --variants auto+twins=no+twins=yes", "twice"),
        ("bench blowup:n=3 --out out --variants auto+twins=no --switch twins=no", "also set"),
    ],
)
def test_a_bad_switch_is_refused_and_nothing_is_written(command, message):
    assert message in powerset(*command.split(), status=2).stderr
    assert not Path("out").exists()


def test_each_swept_value_is_a_curve_against_the_same_base():
    bench("blowup:n=12", "--switch", "sets=bit-sets,walked-lists", "--switch", "hash=xxh3")
    names = [f"sharded+hash=xxh3+sets={sets}" for sets in ("bit-sets", "walked-lists")]
    assert curves() == ["sequential", *names]
    base, *cells = rows("out/summary.csv")
    assert [cell["threads"] for cell in cells] == ["1", "2", "1", "2"]
    for cell in cells:
        expected = float(base["median_seconds"]) / float(cell["median_seconds"])
        assert float(cell["speedup"]) == pytest.approx(expected, rel=1e-4)
    for run in rows("out/runs.csv")[1:]:
        assert run["status"] == "ok" and run["variant"].endswith("sets=" + run["encoding"])

    powerset("plot", "out")
    figure = Path("out/speedup.svg").read_text()
    # In the legend, each name follows its line.
    colours = [re.findall(r"stroke: (#\w+)", figure[: figure.index(name)])[-1] for name in names]
    assert colours[0] != colours[1]
    assert names[1] in powerset("compare", "out", "out").stdout


def test_a_suite_sweeps_switches_and_a_flag_replaces_one_of_its_lists():
    lines = ["variants = sequential, auto+rows=sparse", "switch = twins = yes, no  # both"]
    lines += ["switch = folding=no", "threads = 1", "[pattern]", f"source = {PATTERN}"]
    Path("my.suite").write_text("\n".join(lines))
    common = ("bench", "--out", "out", "--min-time", 0, "--warmups", 0, "--traces")
    powerset(*common, "--suite", "my.suite", "--repetitions", 1, "--switch", "folding=yes")
    expected = ["sequential"] + [
        f"{variant}+folding=yes+twins={twins}"
        for variant in ("sequential", "auto+rows=sparse")
        for twins in ("yes", "no")
    ]
    assert curves() == expected
    powerset(*common, "--resume", "--repetitions", 2)
    assert curves() == expected and len(rows("out/runs.csv")) == 2 * len(expected)
    assert len(list(Path("out").glob("*.trace.json"))) == len(expected)
    bench("blowup:n=3", "--overwrite")
    assert not list(Path("out").glob("*.trace.json"))

    Path("my.suite").write_text("\n".join(["switch = twins=no", *lines]))
    assert "my.suite:3" in powerset("bench", "--suite", "my.suite", status=2).stderr


def test_a_cell_whose_switch_cannot_apply_has_no_time():
    result = bench("blowup:n=5", "--switch", "copy=yes,no", "--threads", 1)
    assert "copy=yes cannot apply" in result.stderr
    cells = {cell["variant"]: cell for cell in rows("out/summary.csv")}
    refused = cells["sharded+copy=yes"]
    assert (refused["status"], refused["median_seconds"]) == ("limit", "")
    assert cells["sharded+copy=no"]["status"] == "ok"


def test_ranks_follow_the_switches_or_refuse_them():
    needs_helper("mpi")
    command = ("determinize", "tabakov-vardi:states=30,symbols=9,r=1", "--variant", "mpi")
    ranks = {"launcher": ("mpirun", "-n", "2")}
    expected = facts(*command[:2])["fingerprint"]
    for switches in (
        ("sets=walked-lists", "rows=dense", "hash=xxh3"),
        ("repeats=yes", "rows=sparse", "screening=no"),
    ):
        result = facts(*command, *(f"--switch={each}" for each in switches), **ranks)
        assert result["fingerprint"] == expected
        assert tuple(switches[1].split("=")) in outcomes(result)
    for switch in ("direct=yes", "sets=bit-trees", "copy=yes"):
        errors = powerset(*command, "--switch", switch, status=2, **ranks).stderr
        assert errors.count(f"{switch} cannot apply") == 1
    bench("blowup:n=5", "--variants", "mpi", "--ranks", 2, "--switch", "direct=no,yes")
    assert [cell["status"] for cell in rows("out/summary.csv")] == ["ok", "ok", "limit"]
