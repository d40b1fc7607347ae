"""No argument crashes the interpreter, and none is silently misread."""

import numpy
import pytest
from conftest import python

import powerset
from powerset import Nfa

NFA = powerset.compile("ab")


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Nfa.from_edges([(0, "a")], 0, 0), "edge 0: it must be"),
        (lambda: Nfa.from_edges([(0, "a", 0), (-1, "a", 0)], 0, 0), "edge 1: the source must"),
        (lambda: Nfa.from_edges([(0, "a", 2**32)], 0, 0), "the target must be from 0"),
        (lambda: Nfa.from_edges([(0, "a", 2**70)], 0, 0), "64 bits"),
        (lambda: Nfa.from_edges([(0, "a", 2)], 0, 0, num_states=2), "from 0 to 1, not 2"),
        (lambda: Nfa.from_edges([(0, "", 0)], 0, 0), "needs a name"),
        (lambda: Nfa.from_edges([(0, "\ud800", 0)], 0, 0), "surrogate"),
        (lambda: Nfa.from_edges([(0, "c", 0)], 0, 0, symbols="ab"), "lacks 'c'"),
        (lambda: Nfa.from_edges([], 0, 0, symbols="aa"), "twice"),
        (lambda: Nfa.from_edges(numpy.zeros((3, 2), int), 0, 0), "three columns"),
        (lambda: Nfa.from_edges(numpy.array([[0, -2, 0]]), 0, 0), "a symbol must be from -1"),
        (lambda: powerset.determinize(NFA, threads=-1), "threads"),
        (lambda: powerset.determinize(NFA, variant="best"), "best"),
        (lambda: powerset.determinize(NFA, timeout=float("nan")), "timeout"),
        (lambda: powerset.determinize(NFA, max_states=0), "max_states"),
        (lambda: powerset.minimize(NFA, algorithm="best"), "best"),
        (lambda: powerset.load("a\0b"), "NUL"),
        (lambda: powerset.compile("(a"), r"\("),
        (lambda: NFA.edges(NFA.num_states), "the state must be"),
    ],
)
def test_a_wrong_value_is_an_input_error(call, message):
    with pytest.raises(powerset.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: Nfa.from_edges(numpy.array([[0, 0.5, 1]]), 0, 0),
        lambda: Nfa.from_edges([], 0, numpy.array([False, True])),
        lambda: Nfa.from_edges([], 0, [True]),
        lambda: powerset.determinize(NFA, thread=2),
        lambda: powerset.determinize(NFA, threads=1.5),
        lambda: powerset.determinize(NFA, progress=1),
        lambda: powerset.determinize(None),
        lambda: powerset.determinize("ab"),
        lambda: NFA | None,
        lambda: NFA <= "ab",
        lambda: Nfa(),
        lambda: Nfa.__new__(Nfa),
        lambda: object.__new__(Nfa),
        lambda: type("Own", (Nfa,), {}),
        lambda: setattr(NFA, "__class__", powerset.Dfa),
    ],
)
def test_a_wrong_type_is_a_type_error(call):
    with pytest.raises(TypeError):
        call()


def test_no_mix_of_arguments_crashes():
    output = python(r"""
        import random, warnings, numpy
        warnings.simplefilter("ignore")
        class Hostile:
            def __index__(self): raise ZeroDivisionError
            __iter__ = __fspath__ = __bool__ = __float__ = __index__
        nfa = powerset.compile("a*b")
        dfa = powerset.determinize(nfa)
        automata = [nfa, dfa, powerset.Nfa.from_edges([], [], [])]
        values = automata * 4 + [
            None, True, 0, 1, -1, 2**31, 2**63, -2**70, 0.5, float("inf"), "", "a", "\0", "\udc80",
            b"\xff", "auto", "npz", [], [()], [(0, "a", 1)], [[None] * 3], {}, Hostile(), print,
            numpy.zeros((2, 3), int), numpy.zeros(0), numpy.array(1), powerset.Nfa,
            powerset.included(nfa, nfa),
        ]
        calls = [getattr(powerset, name) for name in powerset.__all__]
        for kind in powerset.Automaton, powerset.Nfa, powerset.Dfa, powerset.Verdict:
            calls += [getattr(member, "fget", member) for member in vars(kind).values()]
        calls += [powerset.Nfa.from_edges]
        calls = list(filter(callable, calls))
        keywords = '''threads variant max_states max_memory timeout progress complete algorithm by
            method max_length witness format symbols index alphabet syntax encoding'''.split()
        rng, worked = random.Random(1), 0
        for _ in range(60_000):
            call, arguments = rng.choice(calls), rng.choices(values, k=rng.randint(1, 3))
            named = {name: rng.choice(values) for name in rng.sample(keywords, rng.randint(0, 1))}
            try:
                call(*arguments, **named)
                worked += 1
            except (TypeError, ValueError, ZeroDivisionError, powerset.Error):
                pass
        print(worked)
        """)
    assert int(output) > 1000
