"""Cases in which an automaton could lose its meaning on the way."""

import pickle
import re
from pathlib import Path

import pytest
from conftest import powerset as program

import powerset

BITS = "@NFA-bits\n{}%Initial p\n%Final q\np {} q\n"
LESS = "msd_2 msd_2\n0 0\n0 0 -> 0\n1 1 -> 0\n0 1 -> 1\n1 1\n* * -> 1\n"


def quietly(*arguments, **options):
    result = program(*arguments, **options)
    assert result.stderr == ""
    return result.stdout


@pytest.mark.parametrize("name", ["x.mata", "x.vtf", "x.att", "x.npz"])
def test_a_written_pattern_keeps_the_characters_that_it_does_not_name(name):
    quietly("minimize", "regex:<[^>]*>", "-o", name)
    quietly("accepts", name, "<€>", "<&\\>")
    quietly("accepts", name, "<>>", status=1)


def test_a_file_has_ranges_only_for_the_rest_and_lists_no_hundreds_of_unused_symbols():
    text = quietly("trim", "regex:a[^b]", "--minimize")
    assert "q1 c q2\n" in text and "q1 U+0100..U+10FFFF q2\n" in text
    assert "@_IDENTITY_SYMBOL_@" in quietly("trim", "regex:a[^b]", "--to", "att")
    assert len(quietly("trim", "regex:ab", "--minimize")) < 200


def test_a_table_has_a_column_for_every_character():
    dfa = powerset.minimize(powerset.compile("[^a]"))
    assert dfa.table()[0, dfa.class_of("€")] == 1
    powerset.save(dfa, "a.npz")
    assert "€" in powerset.load("a.npz") and "€" in powerset.load_dfa("a.npz")


def test_a_pattern_is_universal_only_with_all_of_unicode():
    assert "Ā" in quietly("universal", r"regex:[\x00-\xff]*", status=1)
    quietly("universal", r"regex:[\x00-\xff]*", "--alphabet", r"\x00-\xff")
    quietly("universal", "regex:(?s).*")


@pytest.mark.parametrize("name", ["u.mata", "u.vtf", "u.npz"])
@pytest.mark.parametrize("source", [("regex:é+", "--utf8"), ("regex:/é/", "--syntax", "pcre")])
def test_a_file_says_that_it_reads_bytes(source, name):
    quietly("minimize", *source, "-o", name)
    quietly("accepts", name, "é")
    assert "é" in powerset.load(name) and "Ã©" not in powerset.load(name)


def test_bytes_and_characters_meet_through_utf8():
    accented = powerset.compile("é", utf8=True)
    assert "€" in (accented | powerset.compile("€"))
    assert powerset.equivalent(accented, powerset.compile("é"))
    assert re.fullmatch(powerset.to_regex(accented), "é")
    assert "é".encode() in powerset.compile("é")


def test_code_points_match_exactly():
    assert "e\u0301" in powerset.compile("e\u0301") and "é" not in powerset.compile("e\u0301")
    assert quietly("accepts", "regex:e\u0301", "e\u0301", "é", status=1) == "accept\nreject\n"


def test_bool_says_whether_there_is_a_word():
    assert powerset.compile("") and not powerset.compile("a") & powerset.compile("b")
    always_x = powerset.loads("@NFA-bits\n%Initial q\n%Final r\nq x r\n")
    assert always_x.exists("x") and not always_x.forall("x")


def test_a_pipe_keeps_the_numeration_system():
    Path("all.txt").write_text("msd_fib\n0 1\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n")
    for flags in (), ("--to", "mata"):
        quietly("universal", "-", input=quietly("trim", "all.txt", *flags))


def test_a_pipe_keeps_a_formula():
    trimmed = quietly("trim", "-", input=BITS.format("", "a|b"))
    assert trimmed.startswith("@NFA-bits")
    assert quietly("accepts", "-", "a&b", "!a&!b", input=trimmed, status=1) == "accept\nreject\n"


@pytest.mark.parametrize("name", ["trim", "reverse", "star", "reduce", "concat", "minimize"])
def test_variables_keep_their_order_and_none_vanishes(name):
    nfa = powerset.loads(BITS.format("%Variables y unused x\n", "x&!y"))
    result = getattr(powerset, name)(*[nfa] * (2 if name == "concat" else 1))
    for own in result, pickle.loads(pickle.dumps(result)), powerset.loads(powerset.dumps(result)):
        assert own.variables == ["y", "unused", "x"]


def test_a_text_file_gets_walnuts_format_if_there_are_tracks():
    Path("less.txt").write_text(LESS)
    quietly("project", "less.txt", "--track", 1, "-o", "out.txt")
    assert Path("out.txt").read_text().startswith("msd_2\n")
    assert "without tracks" in program("trim", "regex:a", "-o", "a.txt", status=2).stderr


@pytest.mark.parametrize(
    "source, cause",
    [
        (("regex:é.", "--utf8"), "bytes"),
        (("regex:.",), "U+0100..U+10FFFF"),
        (("less.txt",), "tracks"),
        (("bits.mata",), "variables"),
    ],
)
def test_one_message_says_what_another_programs_format_leaves_out(source, cause):
    Path("less.txt").write_text(LESS)
    Path("bits.mata").write_text(BITS.format("", "a|b"))
    message = program("minimize", *source, "-o", "out.ba").stderr
    assert message.count("\n") == 1 and cause in message


def test_python_has_the_audit_of_rules_and_the_winner():
    assert [rule["same_as"] for rule in powerset.rules(["a+", "b", "aa*"])] == [None, None, 1]
    dfa = powerset.minimize(powerset.compile("(a|b)*a"), algorithm="brzozowski")
    assert dfa.winner == "brzozowski"
