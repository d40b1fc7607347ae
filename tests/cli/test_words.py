"""Looking at an automaton: `words`, and the table of `determinize --steps`."""

import json
from pathlib import Path

import pytest
from conftest import powerset


def words(*arguments, **options):
    return powerset("words", *arguments, **options).stdout.split("\n")[:-1]


def test_words_come_shortest_first():
    assert words("regex:b|ab?|") == ["", "a", "b", "ab"]
    assert words("regex:(a|b)*abb", "--limit", 3) == ["abb", "aabb", "babb"]
    assert words("regex:(a|b)*abb", "--length", 4) == ["aabb", "babb"]
    assert words(r"regex:[^\s\S]") == words("regex:a*", "--limit", 0) == []
    assert words("ladder:states=3,symbols=11", "--length", 2)[-1] == "1 10"


def test_an_endless_list_ends_and_says_so():
    listed = powerset("words", "regex:a*")
    assert len(listed.stdout.splitlines()) == 100 and "infinitely many" in listed.stderr
    assert words("regex:a*", "--count") == ["infinite"]


def test_each_word_is_one_line():
    assert list(map(json.loads, words(r'regex:\n|"a'))) == ["\n", '"a']


def test_counts_are_exact():
    assert words("regex:[a-z]{3,16}", "--count") == [str(sum(26**n for n in range(3, 17)))]
    assert words("regex:(?s).*", "--length", 9, "--count") == [str(1_112_064**9)]
    assert words("regex:a{3}", "--length", 10**6, "--count") == ["0"]
    assert "limit of 1000000" in powerset("words", "regex:a*", "--length", 2**62, status=3).stderr


@pytest.mark.parametrize(
    "flags, cause",
    [
        (("--sample", 1), "needs a length"),
        (("--sample", 1, "--length", 0), "no word to draw"),
        (("--seed", 1), "--seed is for --sample"),
        (("--count", "--limit", 1), "exclude each other"),
        (("--length", "many"), "length"),
    ],
)
def test_a_question_without_an_answer_is_refused(flags, cause):
    assert cause in powerset("words", "regex:a+", *flags, status=2).stderr


def test_the_steps_are_those_of_the_textbook():
    edges = "p a p\np b p\np c p\np a D1\nD1 b r\nD1 c r\n"
    Path("in.mata").write_text(f"@NFA-explicit\n%Initial p\n%Final r\n{edges}")
    assert powerset("determinize", "in.mata", "--steps").stdout == (
        "    state  subset   a    b, c\n"
        "->  DD0    {p}      DD1  DD0\n"
        "    DD1    {p, D1}  DD1  DD2\n"
        "*   DD2    {p, r}   DD1  DD0\n"
    )
    drawn = powerset("determinize", "in.mata", "--subsets", "--to", "dot", "-o", "-").stdout
    assert r'label="DD1\n{p, D1}"' in drawn
    assert powerset("determinize", "regex:a", "--steps").stdout.endswith("-\n")
    for flags in (["--json"], ["-o", "-"]):
        assert "--steps" in powerset("determinize", "in.mata", "--steps", *flags, status=2).stderr
