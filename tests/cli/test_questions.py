"""included, universal, empty and difference, as commands and in the harness."""

import json
from pathlib import Path

import pytest
from conftest import CORPUS, bench, powerset, rows


def answer(*words, status=0):
    return json.loads(powerset(*words, "--json", status=status).stdout)


def test_a_yes_and_a_no_as_text():
    assert powerset("included", "regex:ab*", "regex:a.*").stdout == "included\n"
    assert powerset("empty", "regex:a[^\\s\\S]").stdout == "empty\n"
    assert powerset("universal", "regex:(a*b*)*", "--alphabet", "ab").stdout == "universal\n"
    for words, text in (
        (("included", "regex:a*b", "regex:a?b"), 'not included\nword: "aab"\n'),
        (("empty", "regex:bb|ba|aaa"), 'not empty\nword: "ba"\n'),
        (("universal", "regex:.+"), 'not universal\nword: "" (the empty word)\n'),
    ):
        assert powerset(*words, status=1).stdout == text


def test_json_witnesses_and_limits():
    yes = answer("included", "regex:ab", "regex:a.")
    assert (yes["answer"], yes["word"]) == (True, None)
    assert yes["seconds"] > 0 and yes["method"]
    no = answer("included", "blowup:n=9", "blowup:n=8", "--witness", "any", status=1)
    powerset("accepts", "blowup:n=9", no["word"])
    powerset("accepts", "blowup:n=8", no["word"], status=1)
    assert "shortest" in powerset("empty", "regex:a", "--witness", "all", status=2).stderr
    assert "variant" in powerset("universal", "regex:a", "--variant", "best", status=2).stderr
    limited = powerset("included", "regex:a{99}", "regex:a{98}", "--max-states", 9, status=3)
    assert "the limit of 9 states" in limited.stderr


def test_a_word_over_bits_is_a_list_of_assignments_that_accepts_reads():
    head = "@NFA-bits\n%Initial q0\n%Final q2\n"
    Path("a.mata").write_text(head + "q0 (a1 | a2) q1\nq1 a1 q2\n")
    Path("b.mata").write_text(head + "q0 (a2 | a3) q1\nq1 a1 q2\n")
    word = answer("included", "a.mata", "b.mata", status=1)["word"]
    assert word == "a1&!a2&!a3 a1&!a2&!a3"
    powerset("accepts", "a.mata", word)
    powerset("accepts", "b.mata", word, status=1)
    powerset("accepts", "a.mata", "a3 a1", status=1)
    apart = answer("equivalent", "a.mata", "b.mata", status=1)
    assert apart["word"] == " ".join(apart["symbols"]) and "assignments" not in apart
    accepting = {"first": "a.mata", "second": "b.mata"}[apart["accepted_by"]]
    powerset("accepts", accepting, apart["word"])


def test_difference_writes_the_words_of_only_the_first():
    powerset("difference", "regex:a*b*", "regex:a*|b*", "-o", "rest.mata")
    powerset("equivalent", "rest.mata", "regex:a+b+")


def test_a_sum_with_a_slip_is_equivalent_to_its_pattern_within_few_states():
    edges = [(state, digit, (state + digit) % 12) for state in range(12) for digit in range(4)]
    edges[edges.index((5, 3, 8))] = (5, 2, 8)
    lines = "".join(f"q{source} {digit} q{target}\n" for source, digit, target in edges)
    Path("sum.mata").write_text("@NFA-explicit\n%Initial q0\n%Final q0\n" + lines)
    Path("pattern").write_text(powerset("to-regex", "sum.mata").stdout)
    assert answer("equivalent", "sum.mata", "regex-file:pattern", "--max-states", 100000)["answer"]


def test_bench_checks_pairs_against_their_answers():
    flags = ("--task", "inclusion", "--variants", "auto")
    bench("regex:a*", "regex:a?", "regex:a", "regex:a?", *flags)
    runs = {(run["within"], run["answer"], run["word_length"]) for run in rows("out/runs.csv")}
    assert runs == {("regex:a?", "no", "2"), ("regex:a?", "yes", "")}
    assert "report.html" in powerset("plot", "out").stdout
    Path("pairs.suite").write_text("[p]\nsource = regex:a*\nwithin = regex:a\nincluded = yes\n")
    wrong = bench("--suite", "pairs.suite", *flags, "--overwrite", status=4)
    assert "the answer no, but the suite expects yes" in wrong.stderr
    assert "--task inclusion" in bench("--suite", "pairs.suite", "--overwrite", status=2).stderr
    assert "needs pairs" in bench("regex:a", *flags, "--overwrite", status=2).stderr


def test_published_pairs_get_their_answers_and_real_words():
    if not (CORPUS / "inclusion").exists():
        pytest.skip("the corpus is absent")
    for row in rows(CORPUS / "inclusion/expected.csv"):
        pair = [CORPUS / f"inclusion/{row['pair']}-{side}.mata.gz" for side in ("lhs", "rhs")]
        result = answer("included", *pair, status=1 - int(row["included"]))
        if not result["answer"]:
            powerset("accepts", pair[0], result["word"])
            powerset("accepts", pair[1], result["word"], status=1)
