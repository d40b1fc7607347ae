import pickle
from concurrent.futures import ThreadPoolExecutor

import powerset
import pytest


def test_a_set_says_which_patterns_match():
    rules = powerset.compile_set(["if", "[^0-9]+"])
    for automaton in (rules, powerset.minimize(rules), pickle.loads(pickle.dumps(rules))):
        assert [automaton.which(word) for word in ("if", "ж", "1")] == [[1, 2], [2], None]
    assert powerset.compile_set(["if", "[a-z]+"], report="first").which("if") == [1]
    assert powerset.compile_set(["if"], report=None).which("if") == []
    assert powerset.equivalent(rules.select(2), powerset.compile("[^0-9]+"))


def test_edges_may_come_with_outputs():
    nfa = powerset.Nfa.from_edges([(0, "a", 1), (0, "a", 2)], 0, outputs={1: -5, 2: [7, 3]})
    assert nfa.has_outputs and nfa.is_final(1) and nfa.outputs(2) == [3, 7]
    sets, starts, values = powerset.determinize(nfa).output_arrays()
    assert (sets.tolist(), starts.tolist(), values.tolist()) == ([0, 1], [0, 0, 3], [-5, 3, 7])
    plain = powerset.determinize(nfa.select())
    assert [array.tolist() for array in plain.output_arrays()] == [[0, 0], [0, 0], []]


@pytest.mark.parametrize(
    "call, error",
    [
        (lambda: powerset.compile_set("abc"), TypeError),
        (lambda: powerset.compile_set(["a"], report="last"), powerset.InputError),
        (lambda: powerset.Nfa.from_edges([], 0, outputs=[1]), TypeError),
        (lambda: powerset.Nfa.from_edges([], 0, outputs={0: 1 << 31}), powerset.InputError),
        (lambda: ~powerset.compile_set(["a"]), powerset.InputError),
    ],
)
def test_bad_arguments_are_refused(call, error):
    with pytest.raises(error):
        call()


def test_a_bad_pattern_is_named_by_its_number():
    with pytest.raises(powerset.InputError, match="pattern 2: column 1"):
        powerset.compile_set(["a", "*"])


def test_threads_match_with_one_automaton_at_once():
    rules = powerset.compile_set(["a.{12}b", "ba{3}"], search=True)
    words = [
        format(n * 2654435761 % 2**40, "b").translate({48: "a", 49: "b"}) * 4000
        for n in range(24)
    ]
    expected = [powerset.minimize(rules).which(word) for word in words]
    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(rules.which, words)) == expected
