import json
import os
import pty
import re
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from conftest import (
    CORPUS,
    PROGRAM,
    ROOT,
    SAMPLES,
    environment,
    facts,
    powerset,
    preloaded,
    rows,
    start,
    wait_until,
)

TABLE = rows(ROOT / "core/src/determinize/variants/variants.csv")
VARIANTS = [variant["name"] for variant in TABLE if not variant["helper_needs"]]


def command_names():
    return re.findall(r"^  ([a-z-]+)  +[A-Z]", powerset("--help").stdout, re.MULTILINE)


def test_each_command_is_listed_under_one_job():
    known = powerset("no-such-command", status=2).stderr.split(" are ")[1].strip().split(", ")
    assert sorted(command_names()) == sorted(known)


def test_every_command_has_help_with_examples_and_a_place_in_the_manual():
    names = command_names()
    assert len(names) == 31
    manual = (ROOT / "packaging/powerset.1").read_text().replace("\\-", "-")
    for name in names:
        text = powerset(name, "--help").stdout
        assert f"Examples:\n  powerset {name} " in text
        for word in [name, *re.findall(r"^ +(?:-\w, )?(--[a-z-]+)", text, re.MULTILINE)]:
            assert word in manual
    assert re.match(r"powerset \d+\.\d+\.\d+", powerset("--version").stdout)


def test_json_has_the_promised_fields():
    for command, states in (("determinize", 5), ("minimize", 4)):
        result = facts(command, "regex:(a|b)*abb", "--variant", "sharded", "--threads", 3)
        assert result["dfa_states"] == states and result["dfa_transitions"] == 2 * states
        assert (result["nfa_states"], result["nfa_transitions"]) == (11, 13)
        assert (result["variant"], result["threads"]) == ("sharded", 3)
        assert min(result["seconds"], result["load_seconds"], result["peak_rss_bytes"]) > 0
        assert re.fullmatch("[0-9a-f]{16}", result["fingerprint"])
    assert facts("info", "blowup:n=3")["deterministic"] is False


def test_the_threads_that_are_reported_are_those_that_a_region_had():
    mock = preloaded('extern "C" int omp_get_num_threads() { return 2; }')
    run = ("determinize", "blowup:n=16", "--variant", "sharded", "--threads", 3)
    assert facts(*run)["threads"] == 3
    assert facts(*run, **environment(LD_PRELOAD=mock))["threads"] == 2


def test_completion_and_help_list_every_variant():
    script = f"source {ROOT}/packaging/powerset.bash; COMP_WORDS=({PROGRAM} info --variant '')"
    script += '; COMP_CWORD=3; _powerset; echo "${COMPREPLY[@]}"'
    offered = subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout.split()
    assert offered == [*VARIANTS, "mpi"]
    assert all(name in powerset("determinize", "--help").stdout for name in offered)


def test_a_written_dfa_is_numbered_breadth_first():
    assert powerset("determinize", "regex:ba|ab*", "--alphabet", "ab", "-o", "-").stdout == (
        "@NFA-explicit\n%Alphabet-enum a b\n%Initial q0\n%Final q1 q3 q4\n"
        "q0 a q1\nq0 b q2\nq1 b q3\nq2 a q4\nq3 b q3\n"
    )


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("", "a command is needed"),
        ("determinise x", "determinize, minimize"),
        ("determinize", "takes SOURCE"),
        ("determinize blowup:n=3 --fast", "fast"),
        ("determinize blowup:n=3 --variant quick", "textbook, sequential"),
        ("determinize blowup:n=3 --threads 0", "range 1 to 1024"),
        ("determinize blowup:n=3 --max-memory lots", "such as 512M"),
        ("determinize blowup:n=3 --timeout -1", "range"),
        ("determinize blowup:n=3 -o x.pdf", "mata, vtf"),
        ("determinize blowup:n=3 -o - --json", "both write"),
        ("determinize absent.mata", "absent.mata: cannot read"),
        ("determinize .", "directory"),
        ("determinize /dev/zero", "limit"),
        ("minimize blowup:n=3 --algorithm moore", "auto, hopcroft"),
        ("determinize blowup:n=3 --encoding bit-trees", "unknown encoding 'bit-trees'"),
        ("determinize blowup:n=3 --from json", "unknown format 'json'"),
        ("determinize blowup:n=3 --att-labels words", "names, numbers"),
        ("determinize blowup:n=3 --att-start one", "first, zero"),
        ("determinize blowup:n=3 --symbols absent.syms", "absent.syms: cannot read"),
        ("determinize blowup:n=3 --syntax perl", "standard, extended"),
        ("determinize blowup:n=3 --construction glushkov", "thompson, sipser"),
        ("determinize blowup:n=3 --utf8 --alphabet z-a", "runs backwards"),
        ("bench blowup:n=3 --encoding bit-trees", "unknown encoding"),
        ("union - -", "only one source"),
        ("bench blowup:n=3 --variants quick", "foma"),
        ("bench --suite slow", "quick"),
        ("bench blowup:n=0..3", "range 1 to"),
        ("compare a b", "cannot read"),
        ("plot nowhere", "cannot read"),
    ],
)
def test_bad_usage_names_the_cause_and_leaves_nothing(arguments, cause):
    result = powerset(*arguments.split(), status=2)
    assert cause in result.stderr and result.stdout == ""
    assert os.listdir() == []


def test_accepts():
    result = powerset("accepts", "regex:(a|b)*abb|é", "abb", "", "a b b", "e\u0301", "ж", status=1)
    assert result.stdout.split() == ["accept", "reject", "reject", "reject", "reject"]
    assert result.stderr == ""
    assert "'ж' is outside the alphabet" in powerset("accepts", "blowup:n=2", "ж", status=1).stderr
    assert powerset("accepts", "regex:a*", input="\ufeffaa\r\n\r\na").stdout == "accept\n" * 3
    assert powerset("accepts", "blowup:n=2", "10", "1 0").stdout == "accept\n" * 2
    assert powerset("accepts", "ladder:states=3,symbols=20", "1 17").stdout == "accept\n"


def test_equivalent_names_the_word_and_the_side():
    result = powerset("equivalent", "regex:a*", "regex:a*|ab", status=1)
    assert result.stdout == 'different\nword: "ab"\naccepted by: second (regex:a*|ab)\n'
    for name in ("coffee.att", "coffee.ba", "coffee.jff"):
        powerset("equivalent", SAMPLES / "coffee.mata", SAMPLES / name)
    powerset("equivalent", SAMPLES / "coffee.mata", f"regex-file:{SAMPLES}/coffee.regex")


@pytest.mark.parametrize("pattern", ["", r"[^\s\S]", " a ", "a|b*c"])
def test_to_regex_is_read_back_from_a_file(pattern):
    Path("pattern").write_text(powerset("to-regex", f"regex:{pattern}").stdout)
    powerset("equivalent", "regex-file:pattern", f"regex:{pattern}")


def test_ambiguous_files_get_a_warning():
    Path("patterns").write_text("a\nb \n")
    result = powerset("accepts", "regex-file:patterns", "b ")
    assert "patterns:2: white space" in result.stderr
    Path("empty.att").touch()
    assert "the file is empty" in powerset("accepts", "empty.att", "", status=1).stderr


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_memory_cap_holds(variant):
    process = start("determinize", "blowup:n=40", "--variant", variant, "--max-memory", "100M")
    message = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == 3
    assert re.search(r"memory limit of 100 MiB was reached after \d+ DFA states", message)
    assert usage.ru_maxrss < 115 * 1024


def test_limits_hold_while_loading():
    process = start("info", "random-regex:leaves=2000000", "--max-memory", "60M")
    assert "memory limit of 60 MiB" in process.stderr.read()
    assert os.wait4(process.pid, 0)[2].ru_maxrss < 75 * 1024
    os.mkfifo("silent")
    assert "while loading" in powerset("info", "silent", "--timeout", 0.1, status=3).stderr


def test_running_out_of_address_space_is_a_limit():
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))

    result = powerset("determinize", "blowup:n=40", "--threads", 2, status=3, preexec_fn=cap)
    assert "memory limit (ulimit: 600 MiB of address space)" in result.stderr
    assert float(re.search(r"([\d.]+) MiB of memory", result.stderr)[1]) > 200


@pytest.mark.parametrize("threads", [1, 2])
def test_a_run_fits_into_twice_its_memory_of_address_space(threads):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (300_000 << 10, 300_000 << 10))

    result = facts("determinize", "blowup:n=22", "--threads", threads, preexec_fn=cap)
    assert result["dfa_states"] == 2**22


def test_a_failure_leaves_the_old_output():
    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    Path("out.mata").write_text("old")
    powerset("determinize", "blowup:n=9", "--max-states", 511, "-o", "out.mata", status=3)
    powerset("determinize", "blowup:n=12", "-o", "out.mata", status=4, preexec_fn=cap)
    powerset("determinize", "blowup:n=40", "-o", "absent/out.mata", status=4)
    powerset("generate", "blowup:n=3", "-o", "/dev/full", status=4)
    assert os.listdir() == ["out.mata"] and Path("out.mata").read_text() == "old"


def test_output_keeps_links_and_permissions():
    Path("real.mata").touch(0o640)
    os.symlink("real.mata", "link.mata")
    powerset("generate", "blowup:n=3", "-o", "link.mata")
    assert Path("link.mata").is_symlink() and facts("info", "real.mata")["nfa_states"] == 4
    assert os.stat("real.mata").st_mode & 0o777 == 0o640


def test_a_terminal_gets_progress_and_ctrl_c_gives_130():
    terminal, other_end = pty.openpty()
    process = subprocess.Popen(
        [
            PROGRAM,
            "determinize",
            "blowup:n=40",
            "--variant",
            "layered",
            "--timeout",
            "60",
            "-o",
            "x.mata",
        ],
        stderr=other_end,
    )
    os.close(other_end)
    seen = []
    wait_until(lambda: seen.append(os.read(terminal, 4096)) or b"of memory" in b"".join(seen))
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130 and os.listdir() == []
    assert re.search(rb"\d+ states, .* states/s", b"".join(seen))
    os.close(terminal)


def test_a_trace_has_spans_that_do_not_overlap():
    result = facts(
        "determinize", "blowup:n=16", "--variant", "layered", "--threads", 2, "--trace", "run.json"
    )
    spans = [e for e in json.loads(Path("run.json").read_text())["traceEvents"] if e["ph"] == "X"]
    assert {span["tid"] for span in spans if span["name"] == "merge"} == {0}
    for thread in (0, 1):
        own = sorted((s["ts"], s["ts"] + s["dur"]) for s in spans if s["tid"] == thread)
        assert own and all(a[1] <= b[0] + 0.01 for a, b in zip(own, own[1:]))
        assert own[-1][1] <= result["seconds"] * 1e6 + 1
    assert powerset("plot", "run.json").stdout.split() == ["run.png", "run.svg"]


@pytest.mark.parametrize("variant", ["layered-hashed", "sharded", "pipelined"])
def test_a_trace_has_all_the_time_spent_on_growing(variant):
    flags = ("--variant", variant, "--threads", 2, "--trace", "run.json")
    result = facts("determinize", "blowup:n=21", *flags)
    events = json.loads(Path("run.json").read_text())["traceEvents"]
    traced = sum(event["dur"] for event in events if event["name"] == "grow") / 1e6
    assert traced / result["threads"] == pytest.approx(result["grow_seconds"], rel=0.01)


def test_the_corpus_gives_its_counts():
    if not (CORPUS / "expected.csv").exists():
        pytest.skip("the corpus is absent")
    for row in rows(CORPUS / "expected.csv"):
        result = facts("determinize", CORPUS / row["file"])
        assert result["dfa_states"] == int(row["dfa_states"]), row["file"]
        assert row["dfa_transitions"] in ("", str(result["dfa_transitions"])), row["file"]
        assert facts("minimize", CORPUS / row["file"])["dfa_states"] == int(row["minimal_states"])


# A table of 64 MiB counts as full at 5.2 million states, and can hold 7.3 million. The first DFA
# has 6.3 million, and the second 8.4 million.
@pytest.mark.parametrize("source", ["regex:[01]*1[01]{21}|[23]*2[23]{20}", "blowup:n=23"])
@pytest.mark.parametrize("variant", ["sequential", "sharded", "pipelined"])
def test_a_table_that_cannot_double_is_filled_further_and_grows_by_less(source, variant):
    roomy = facts("determinize", source, "--variant", variant)
    limit = roomy["peak_rss_bytes"] - (20 << 20)
    tight = facts("determinize", source, "--variant", variant, "--max-memory", limit)
    assert tight["fingerprint"] == roomy["fingerprint"]
    assert tight["probes_per_lookup"] > roomy["probes_per_lookup"]
