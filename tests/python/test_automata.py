"""Building automata and asking them, against a direct simulation and Python's own `re`."""

import itertools
import random
import re

import numpy
import pytest
from conftest import SAMPLES, facts

import powerset
from powerset import Nfa

WORDS = ["".join(word) for length in range(6) for word in itertools.product("ab", repeat=length)]


def random_parts(seed):
    rng = random.Random(seed)
    states = range(rng.randint(1, 6))
    edges = [
        (rng.choice(states), rng.choice(["a", "a", "b", "b", None]), rng.choice(states))
        for _ in range(rng.randint(0, 14))
    ]
    return edges, rng.choices(states, k=2), rng.choices(states, k=rng.randint(0, 2))


def simulate(parts, word):
    edges, initial, finals = parts
    seen = pending = {(state, 0) for state in initial}
    while pending:
        pending = {
            (target, read + (symbol is not None))
            for state, read in pending
            for source, symbol, target in edges
            if source == state and symbol in (None, word[read : read + 1])
        } - seen
        seen = seen | pending
    return any((state, len(word)) in seen for state in finals)


def language(automaton):
    return {word for word in WORDS if word in automaton}


@pytest.mark.parametrize("seed", range(60))
def test_every_operation_agrees_with_a_simulation(seed):
    parts = random_parts(seed), random_parts(1000 + seed)
    first, second = (Nfa.from_edges(*own, symbols="ab") for own in parts)
    left, right = ({word for word in WORDS if simulate(own, word)} for own in parts)
    dfa = powerset.determinize(first, threads=1 + seed % 2)
    pattern = powerset.compile(powerset.to_regex(first))
    for same in first, dfa, dfa.to_nfa(), powerset.minimize(dfa), powerset.reduce(first), pattern:
        assert language(same) == left
    assert powerset.minimize(first).fingerprint == powerset.minimize(dfa).fingerprint
    for operand in first, dfa:
        assert language(operand | second) == left | right
        assert language(operand & second) == left & right
        assert language(operand - second) == left - right
        assert language(~operand) == set(WORDS) - left
    verdict = powerset.included(first, second)
    assert bool(verdict) == (first <= second) == (second >= dfa)
    if verdict:
        assert verdict.word is None and left <= right
    else:
        word = "".join(verdict.word)
        assert simulate(parts[0], word) and not simulate(parts[1], word)
    assert bool(powerset.equivalent(first, second)) == (first <= second and second <= first)


@pytest.mark.parametrize("mode", [{}, {"unicode": True}, {"utf8": True}], ids=str)
@pytest.mark.parametrize("pattern", ["[^a]*é", "a.{2}", "[α-ω]+|\0", "(a|€)*😀?"])
def test_a_pattern_matches_as_in_python(pattern, mode):
    nfa = powerset.compile(pattern, **mode)
    dfa = powerset.minimize(nfa)
    for letters in itertools.product(["", "a", "é", "β", "€", "😀", "\0"], repeat=3):
        word = "".join(letters)
        given = word.encode() if "utf8" in mode else word
        expected = bool(re.fullmatch(pattern, word))
        assert nfa.accepts(given) == expected, word
        # Without a mode, a DFA has only the characters that the pattern names.
        if mode or set(word) <= set(dfa.symbols):
            assert dfa.accepts(given) == expected, word


@pytest.mark.parametrize("source", ["blowup:n=9", "regex:(a|b)*abb", SAMPLES / "coffee.jff"])
def test_the_dfa_is_that_of_the_program(source):
    dfa = powerset.determinize(powerset.load(source), variant="sharded", threads=2)
    expected = facts("determinize", source)
    assert dfa.fingerprint == expected["fingerprint"]
    assert dfa.num_states == expected["dfa_states"]
    assert dfa.num_transitions == expected["dfa_transitions"]


@pytest.mark.parametrize(
    "convert",
    [
        numpy.array,
        numpy.asfortranarray,
        lambda rows: numpy.array(rows, dtype="int8"),
        lambda rows: numpy.array(rows, dtype=">i4"),
        lambda rows: numpy.array(rows, dtype=object),
        lambda rows: numpy.repeat(rows, 2, axis=1)[::-1, ::2],
        lambda rows: pytest.importorskip("pandas").DataFrame(rows),
        lambda rows: zip(*numpy.array(rows).T),
    ],
)
def test_edges_come_from_any_array_of_integers(convert):
    nfa = Nfa.from_edges(convert([[0, 7, 1], [1, -1, 2], [2, 10, 0]]), 0, numpy.array([2]))
    assert [edge for state in range(3) for edge in nfa.edges(state)] == [
        (0, "7", 1),
        (1, None, 2),
        (2, "10", 0),
    ]
    assert nfa.initial_states == [0] and [7, 10, "7"] in nfa and [7, 10] not in nfa


def test_listed_symbols_are_taken_by_their_place():
    nfa = Nfa.from_edges(numpy.array([[0, 1, 1]]), [0], [1], symbols=["z", "go"], num_states=5)
    assert (nfa.num_states, nfa.symbols, nfa.edges(0)) == (5, ["z", "go"], [(0, "go", 1)])


def test_a_limit_is_an_exception_with_our_message():
    nfa = powerset.load("blowup:n=40")
    with pytest.raises(powerset.LimitError, match="limit of 1,?000"):
        powerset.determinize(nfa, max_states=1000)
    with pytest.raises(powerset.LimitError, match="memory"):
        powerset.determinize(nfa, max_memory=300 << 20)
    with pytest.raises(powerset.TimeLimitError, match="time"):
        powerset.determinize(nfa, timeout=0.05)


def test_bad_input_names_the_file_and_the_line(tmp_path):
    (tmp_path / "bad.mata").write_text("@NFA-explicit\n%Initial q0\nq0 a\n")
    with pytest.raises(ValueError, match="bad.mata:3: ") as caught:
        powerset.load("bad.mata")
    assert isinstance(caught.value, powerset.InputError)
    with pytest.raises(OSError, match="missing/x.mata"):
        powerset.save(powerset.compile("a"), "missing/x.mata")


def test_a_doubtful_reading_is_a_warning():
    with pytest.warns(UserWarning, match="att-start"):
        powerset.loads("1 0 a a\n0\n")


def test_only_a_small_automaton_draws_itself(monkeypatch):
    small = powerset.minimize(powerset.compile("<&>"))
    assert "<svg" in small._repr_svg_() and "&lt;" in small._repr_svg_()
    assert powerset.determinize(powerset.load("blowup:n=9"))._repr_svg_() is None
    monkeypatch.setenv("PATH", "")
    assert small._repr_svg_() is None
    assert repr(small) == "<powerset.Dfa: 4 states, 3 transitions>"


def test_universal_and_empty_give_a_word_with_a_no():
    even = powerset.compile("(..)*", alphabet="ab")
    assert powerset.universal(even).word == ["a"]
    assert powerset.universal(even | ~even, witness="any")
    assert powerset.empty(even).word == [] and powerset.empty(even - even)
    with pytest.raises(powerset.InputError, match="unknown variant"):
        powerset.reverse(even, variant="quick")
