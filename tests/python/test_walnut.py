"""Walnut's files mean what they mean in Walnut."""

import itertools
import pickle
import random
import re
from pathlib import Path

import pytest
from conftest import powerset as program

import powerset

SEQUENCE = "msd_2\n0 1\n0 -> 0\n1 -> 1\n1 0\n* -> 1\n"
NO_TWO_ONES = "0 1\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n"
WORDS = ["".join(word) for size in range(7) for word in itertools.product("01", repeat=size)]


def letters_in(text):
    """Each word's letter, as Walnut reads a word automaton of one track."""
    outputs, edges = {}, {}
    for line in text.splitlines()[1:]:
        match line.split():
            case [state, output]:
                outputs[state] = int(output)
            case [digit, "->", target]:
                assert edges.setdefault((state, digit), target) == target
            case other:
                assert other == []
    letters = {}
    for word in WORDS:
        state = "0"
        for digit in word:
            state = edges.get((state, digit))
        if state is not None:
            letters[word] = outputs[state]
    return letters


def random_sequence(draw, system, values):
    """In Fibonacci's system, the odd states are those after a 1."""
    text = f"{system}\n"
    for state in range(6):
        low = max(0, state // 2 - draw.randrange(2))
        text += f"{state} {0 if state > 3 else draw.choice(values)}\n"
        text += f"0 -> {2 * draw.randrange(low, 3)}\n"
        if system == "msd_2" or state % 2 == 0:
            text += f"1 -> {2 * draw.randrange(low, 3) + 1}\n"
    return text


def through_file(automaton, name):
    powerset.save(automaton, name)
    return powerset.load(name)


@pytest.mark.parametrize("system", ["msd_2", "msd_fib", "msd_unknown"])
@pytest.mark.parametrize("values", [(0, 1), (0, 1, 2)])
def test_a_sequence_keeps_every_letter(system, values):
    draw = random.Random(1)
    with_dead_states = 0
    for _ in range(60):
        text = random_sequence(draw, system, values)
        given, expected = powerset.loads(text), letters_in(text)
        with_dead_states += powerset.trim(given).num_states < powerset.determinize(given).num_states
        minimal = powerset.minimize(given)
        for result in (
            minimal,
            powerset.reduce(given),
            powerset.reduce(through_file(minimal, "a.mata"), by="bisimulation"),
            powerset.minimize(through_file(minimal, "a.npz")),
            pickle.loads(pickle.dumps(minimal)),
        ):
            assert letters_in(powerset.dumps(result, format="walnut")) == expected
        if system != "msd_unknown":
            zeros = minimal.select(0)
            assert {word for word in WORDS if word in zeros} == {
                word for word, letter in expected.items() if letter == 0
            }
    assert with_dead_states > 10 or len(values) == 3


def test_only_the_file_of_a_whole_sequence_has_a_dead_state():
    minimal = powerset.minimize(powerset.loads(SEQUENCE))
    assert minimal.num_states == 1
    assert letters_in(powerset.dumps(minimal, format="walnut"))["10"] == 0
    partial = powerset.loads(SEQUENCE.replace("*", "0"))
    for result in powerset.minimize(partial), powerset.trim(powerset.loads(SEQUENCE)):
        assert "10" not in letters_in(powerset.dumps(result, format="walnut"))


def test_without_outputs_the_value_0_is_that_of_every_rejected_word():
    given = powerset.compile("ab")
    for operand in given, powerset.minimize(given), powerset.complete(given):
        assert powerset.equivalent(operand.select(0), ~given)


@pytest.mark.parametrize(
    "arguments",
    [
        ("universal", "a"),
        ("empty", "a"),
        ("complement", "a"),
        ("difference", "a", "none"),
        ("included", "a", "none"),
        ("equivalent", "none", "a"),
        ("project", "a", "--track", "1"),
        ("select", "a", "--value", "0"),
        ("complete", "a"),
        ("minimize", "a", "--complete"),
        ("union", "a", "a", "--tracks", "i", "--tracks", "j"),
        ("info", "star"),
    ],
)
def test_an_answer_that_depends_on_an_unknown_system_is_refused(arguments):
    for name, body in {"a": NO_TWO_ONES, "none": "0 0\n", "star": "0 1\n* -> 0\n"}.items():
        Path(name).write_text("msd_mine\n" + body)
    assert re.search("msd_mine.*--bases", program(*arguments, status=2).stderr)


def test_any_other_answer_is_given_without_a_warning():
    Path("a").write_text("msd_mine\n" + NO_TWO_ONES)
    for arguments in [
        ("minimize", "a", "-o", "b"),
        ("equivalent", "a", "b"),
        ("intersect", "a", "b"),
        ("accepts", "a", "101"),
    ]:
        assert program(*arguments).stderr == ""


def test_the_adder_gives_the_digits():
    Path("bases").mkdir()
    Path("bases/lsd_mine_addition.txt").write_text("{0,1,7} {0,1,7} {0,1,7}\n0 1\n0 0 0 -> 0\n")
    binary = "msd_mine\n0 1\n0 -> 0\n1 -> 0\n"
    given = powerset.loads(binary, bases="bases")
    for operand in given, through_file(given, "a.mata"), through_file(given, "a.npz"):
        assert powerset.universal(operand).word == ["7"]
    assert powerset.universal(powerset.loads("msd_mine\n0 1\n* -> 0\n", bases="bases"))
    Path("bases/msd_mine.txt").write_text("{0,1}\n" + NO_TWO_ONES)
    assert powerset.universal(powerset.loads(binary + "7 -> 0\n", bases="bases"))
    Path("bases/lsd_mine_addition.txt").write_text("{0,1} {0,1}\n0 1\n")
    with pytest.raises(powerset.InputError, match="addition.txt: an adder must have three"):
        powerset.loads(binary, bases="bases")


@pytest.mark.parametrize(
    "header, meant",
    [
        ("msd3", "msd_3"),
        ("lsd2", "lsd_2"),
        ("msdfib", "msd_fib"),
        ("lsd", "lsd_2"),
        ("fib", "msd_fib"),
        ("3", "msd_3"),
        ("2 2 2", "msd_2 msd_2 msd_2"),
        ("pell {0,1} lsdneg_2", "msd_pell {0, 1} lsd_neg_2"),
    ],
)
def test_short_headers(header, meant):
    stars = "* " * len(header.split())
    nfa = powerset.loads(f"{header}\n\n0 0\n1 1\n{stars}-> 1\n")
    assert nfa.header == meant and powerset.empty(nfa)


def test_lines_of_numbers_without_an_arrow_stay_att_text():
    assert powerset.loads("0\n1 0\n0 1 a\n").header == ""


def test_nothing_is_padded_beside_a_set_of_digits():
    body = " msd_2 msd_2\n0 0\n1 1 1 -> 1\n1 1\n"
    for first, is_padded in ("{0,1}", False), ("msd_2", True):
        result = powerset.loads(first + body).exists(3)
        assert [(1, 1)] in result and ([(0, 0), (1, 1)] in result) == is_padded


def test_trailing_zeros_are_removed_and_never_appended():
    result = powerset.loads("lsd_2 lsd_2\n0 0\n1 0 -> 1\n1 0\n0 1 -> 2\n2 1\n").exists(2)
    assert {word for word in WORDS if word in result} == {"1", "10"}


@pytest.mark.parametrize("options", [{}, {"utf8": True}, {"unicode": True}, {"alphabet": "0-2x"}])
@pytest.mark.parametrize("pattern", ["0*110*", ".*2[^1]", r"\d?1"])
def test_a_pattern_takes_the_digits_of_a_system(pattern, options):
    result = powerset.compile(pattern, **options).tracks("p", system="msd_pell")
    assert (result.header, list(result.symbols)) == ("msd_pell", ["0", "1", "2"])
    for word in map("".join, itertools.product("012", repeat=3)):
        for part in word, word[1:]:
            assert (part in result) == bool(re.fullmatch(pattern, part))


def test_a_pattern_may_have_tuples_but_must_have_digits():
    pairs = powerset.compile(r"\N{[0,0]}*\N{[0,1]}.*").tracks("i", "j", system="msd_2")
    assert [(0, 0), (0, 1), (1, 0)] in pairs and [(1, 1)] not in pairs
    with pytest.raises(powerset.InputError, match="no word over the digits of msd_2"):
        powerset.compile("0*2").tracks("p", system="msd_2")
