"""Outputs on states: --report, --which, select and rules."""

import json
import random
import re
from pathlib import Path

import pytest
from conftest import CORPUS, SAMPLES, facts, needs_helper, powerset

WORD = "msd_2\n\n0 -2147483648\n0 -> 0\n1 -> 1\n\n1 0\n0 -> 2\n1 -> 0\n\n2 7\n0 -> 2\n1 -> 2\n"


def rule_file(*lines):
    Path("rules.txt").write_text("".join(line + "\n" for line in lines))
    return "regex-file:rules.txt"


def which(source, *arguments, status=0, **options):
    return powerset("accepts", source, "--which", *arguments, status=status, **options).stdout


def audit(*arguments):
    return [
        json.loads(line) for line in powerset("rules", *arguments, "--json").stdout.splitlines()
    ]


def test_a_rule_is_known_by_its_line():
    rules = rule_file("if", "", "[a-z]+", "[0-9]+")
    words = ("if", "iffy", "42", "?")
    assert which(rules, "--report", "all", *words, status=1) == (
        "accept 1 3\naccept 3\naccept 4\nreject\n"
    )
    assert which(rules, "--report", "first", "if") == "accept 1\n"
    assert which(rules, "if") == "accept\n"
    assert facts("info", rules, "--report", "all")["outputs"] == 3


@pytest.mark.parametrize("name", ["dfa.mata", "dfa.npz"])
@pytest.mark.parametrize("report, expected", [("all", "accept 1 2 3\n"), ("first", "accept 1\n")])
def test_a_written_search_still_collects_its_reports(name, report, expected):
    rules = rule_file(r"cat\b", "dog$", "^a")
    powerset("minimize", rules, "--search", "--report", report, "-o", name)
    assert which(name, "a cat, a dog") == expected
    assert which(name, "cats and dogs", status=1) == "reject\n"


@pytest.mark.parametrize("flags", [(), ("--utf8",)])
def test_threads_keep_the_order_of_the_lines(flags):
    patterns = ["ab+a", r"\bc.{9}d", "é$", "^b.*cc", "[ad]{6}"]
    draw = random.Random(1)
    lines = ["".join(draw.choices("abcd é", k=draw.randrange(60))) for _ in range(30_000)]
    lines[700] *= 20_000
    expected = []
    for line in lines:
        found = [str(n) for n, p in enumerate(patterns, 1) if re.search(p, line, re.ASCII)]
        expected.append(" ".join(["accept", *found]) if found else "reject")
    for threads in (1, 2):
        given = ("--search", "--report", "all", "--threads", threads, *flags)
        printed = which(rule_file(*patterns), *given, status=1, input="\n".join(lines) + "\n")
        assert printed.splitlines() == expected


def test_a_set_whose_dfa_fits_nowhere_is_matched_in_little_memory():
    draw = random.Random(1)
    lines = ["".join(draw.choices("ab", k=100)) for _ in range(8000)]
    printed = powerset(
        "accepts", "regex:[ab]*a[ab]{60}", "--max-memory", "40M", status=1, input="\n".join(lines)
    ).stdout
    assert printed.split() == ["accept" if line[-61] == "a" else "reject" for line in lines]


def test_a_word_automaton_survives_every_format_that_has_outputs():
    Path("word.txt").write_text(WORD)
    assert which("word.txt", "", "1", "10") == "accept -2147483648\naccept 0\naccept 7\n"
    assert powerset("minimize", "word.txt", "--to", "walnut", "-o", "-").stdout == WORD
    for name in ("word.mata", "word.vtf", "word.npz"):
        powerset("generate", "word.txt", "-o", name)
        powerset("equivalent", name, "word.txt")
    assert "→ 7" in powerset("generate", "word.txt", "--to", "dot").stdout
    Path("other.txt").write_text(WORD.replace("2 7", "2 8"))
    answer = facts("equivalent", "word.txt", "other.txt", status=1)
    assert (answer["word"], answer["output"], answer["accepted_by"]) == ("10", 7, "first")
    zeros = powerset("select", "word.txt", "--value", "0").stdout
    powerset("equivalent", "-", "regex:(0|11)*1", input=zeros)


def test_select_takes_a_plain_automaton_for_one_of_zeros_and_ones():
    Path("parity.txt").write_text("msd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0\n")
    for value, pattern in ((0, "regex:(0|10*1)*"), (1, "regex:(0|10*1)*10*")):
        powerset(
            "equivalent",
            "-",
            pattern,
            input=powerset("select", "parity.txt", "--value", value).stdout,
        )
    assert "no outputs" in powerset("select", "parity.txt", "--value", 2).stderr
    assert "32 bits" in powerset("select", "parity.txt", "--value", "1x", status=2).stderr


@pytest.mark.parametrize("name", ["walnut/TR.txt", "formats/walnut-paperfolding.txt"])
def test_walnuts_own_words_survive_a_round_trip(name):
    if not (CORPUS / name).exists():
        pytest.skip("the corpus is absent")
    powerset("generate", CORPUS / name, "-o", "back.txt", "--to", "walnut")
    powerset("equivalent", "back.txt", CORPUS / name)
    states = re.compile(r"^\d+ -?\d+$", re.MULTILINE)
    assert states.findall(Path("back.txt").read_text()) == states.findall(
        (CORPUS / name).read_text()
    )


@pytest.mark.parametrize(
    "lines, message",
    [
        ("%Outputs q0", "bad.mata:3: expected a state and its integers"),
        ("%Outputs q0 2147483648", "bad.mata:3: the output '2147483648' is no integer"),
        ("%Output q0 1", "bad.mata:3: unknown key"),
        ("%Report last", "bad.mata:3: %Report takes"),
        ("%Outputs q0 0\n%Report anywhere", "bad.mata:3: with %Report anywhere"),
    ],
)
def test_bad_outputs_are_named(lines, message):
    Path("bad.mata").write_text(f"@NFA-explicit\n%Initial q0\n{lines}\n")
    assert message in powerset("info", "bad.mata", status=2).stderr


def test_a_format_without_outputs_leaves_no_file():
    refused = powerset("generate", "regex:a", "--report", "all", "-o", "a.att", status=2)
    assert "select --value" in refused.stderr and not Path("a.att").exists()


def test_ranks_keep_outputs_too():
    needs_helper("mpi")
    given = ("determinize", rule_file("a.{6}", "b.*c"), "--search", "--report", "all")
    launcher = ("mpirun", "-n", "2")
    spread = facts(*given, "--variant", "mpi", launcher=launcher)
    assert spread["fingerprint"] == facts(*given)["fingerprint"]
    powerset(*given, "--variant", "mpi", "--parts", "-o", "d.mata", launcher=launcher, status=2)


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("outputs-*/*")), ids=lambda path: path.name)
def test_stored_outputs_read_as_they_did(path):
    if path.stem == "word":
        assert which(path, "", "1", "10") == "accept -2147483648\naccept 0\naccept 7\n"
    else:  # the search for ab, b$ and a, with --report all
        assert which(path, "abb", "aba", "bb") == "accept 1 2 3\naccept 1 3\naccept 2\n"


def test_the_audit_names_sizes_repeats_and_earlier_rules():
    rule_file("ab+", "", "x{3}a.{40}by{50}", "abb*", "cab", "z")
    rules = {rule["line"]: rule for rule in audit("rules.txt", "--search", "--max-states", 3000)}
    assert [rule["minimal_states"] for rule in rules.values()] == [3, None, 3, 4, 2]
    assert [rule["same_as"] for rule in rules.values()] == [None, None, 1, None, None]
    assert [rule["within"] for rule in rules.values()] == [None, None, 1, 1, None]
    assert (rules[3]["limit"], rules[3]["repeat"], rules[3]["repeat_column"]) == ("size", "{40}", 7)
    assert "line 4: 3 states; same as line 1\n" in powerset("rules", "rules.txt", "--search").stdout


def test_a_pair_that_a_limit_ends_is_reported():
    rules = rule_file("[ab]*a[ab]{12}|[ab]*b[ab]{12}", "[ab]{13}([ab]{2}|[ab]{3})*")
    assert audit(rules)[1]["within"] == 1
    second = audit(rules, "--max-states", 1)[1]
    assert second["within"] is None and second["unsettled"] == [1] and second["covered"] is None


def test_the_time_limit_of_the_whole_audit_is_no_finding():
    rules = rule_file(*(f"a.{{{count}}}b" for count in range(40, 90)))
    powerset("rules", rules, "--search", "--max-states", 10**9, "--timeout", 0.3, status=3)


def test_a_set_that_reaches_a_limit_points_to_the_audit():
    result = powerset("determinize", rule_file(".*a.{30}", "b"), "--max-states", 99, status=3)
    assert "powerset rules" in result.stderr


def test_two_user_agents_are_the_same():
    path = CORPUS / "patterns/user-agents.regex"
    if not path.exists():
        pytest.skip("the corpus is absent")
    assert audit(path, "--search")[431]["same_as"] == 280
