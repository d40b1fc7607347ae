"""An automaton's words and its pattern, against Python's `re`."""

import itertools
import math
import random
import re
from collections import Counter

import powerset
import pytest

PIECES = ["a", "b", "c", "[ab]", "a*", "b?", "(ab|c)", "(bc)+", "a{2,3}", "(ca){2}", "|"]
SHORT = ["".join(word) for size in range(6) for word in itertools.product("abc", repeat=size)]


@pytest.mark.parametrize("seed", range(40))
def test_lists_counts_and_patterns_agree_with_re(seed):
    draw = random.Random(seed)
    one, other = ("".join(draw.choices(PIECES, k=4)) for _ in range(2))
    first, second = powerset.compile(one), powerset.compile(other)
    for automaton, holds in [
        (first, lambda word: re.fullmatch(one, word)),
        (first + second, lambda word: re.fullmatch(f"({one})({other})", word)),
        (first ^ second, lambda w: (not re.fullmatch(one, w)) != (not re.fullmatch(other, w))),
    ]:
        expected = list(filter(holds, SHORT))
        assert list(itertools.takewhile(lambda word: len(word) < 6, automaton.words())) == expected
        of_four = [word for word in expected if len(word) == 4]
        assert list(automaton.words(4)) == of_four and automaton.count_words(4) == len(of_four)
        assert not of_four or set(automaton.sample_words(5, 4, seed)) <= set(of_four)
        pattern = powerset.to_regex(powerset.minimize(automaton))
        assert [word for word in SHORT if re.fullmatch(pattern, word)] == expected


@pytest.mark.parametrize("pattern, length", [("a?|b[a-d]|cab|dd?", None), ("a*|b[a-d]*", 2)])
def test_every_word_is_drawn_equally_often(pattern, length):
    automaton = powerset.compile(pattern)
    total = automaton.count_words(length)
    drawn = automaton.sample_words(1000 * total, length, seed=3)
    assert sorted(set(drawn)) == sorted(automaton.words(length))
    # Five standard deviations.
    assert all(abs(count - 1000) < 160 for count in Counter(drawn).values())
    assert drawn[:20] == automaton.sample_words(20, length, 3) != automaton.sample_words(20, length)


def test_symbols_that_stand_for_sets_are_taken_apart():
    around_surrogates = powerset.compile(r"[\x{d7fe}-\x{e001}]")
    assert list(around_surrogates.words()) == list("\ud7fe\ud7ff\ue000\ue001")
    assert list(powerset.compile("é|ж", utf8=True).words()) == ["é", "ж"]
    either = powerset.Nfa.from_edges([(0, "a | b", 1)], 0, 1, variables=())
    assert list(either.words()) == ["!a&b", "a&!b", "a&b"] and either.count_words() == 3
    assert powerset.compile("a*").count_words() == math.inf
    digits = powerset.compile("[0-9]*")
    assert digits.count_words(5000) == 10**5000 and len(digits.sample_words(1, 500)[0]) == 500


@pytest.mark.parametrize(
    "pattern",
    [
        "[a-z]{3,16}",
        "19[0-9]{2}-[0-9]{2}-[0-9]{2}",
        r"€ \$[\]^-]+\u200b\n",
        "(ab){2,5}",
        "x{4}aab{2,}",
        "[0-9](-[0-9]){3}",
        r"\x20a.~&}\x20",
    ],
)
def test_a_pattern_comes_back_as_a_person_would_write_it(pattern):
    printed = powerset.to_regex(powerset.minimize(powerset.compile(pattern)))
    assert printed == pattern and re.compile(printed)
