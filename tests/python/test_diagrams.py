"""Automata over Boolean variables."""

import pickle

import powerset
import pytest
from conftest import SAMPLES


def always(formula):
    return powerset.loads(f"@NFA-bits\n%Initial q\n%Final q\nq {formula} q\n")


def test_a_long_conjunction_keeps_its_diagram():
    chain = always("!a0|a1")
    for index in range(1, 60):
        chain &= always(f"!a{index}|a{index + 1}")
    assert chain.is_symbolic and chain.num_states == 1 and len(chain.variables) == 61
    assert "1 states, 1 transitions" in repr(chain)
    assert chain <= always("!a0|a60")
    verdict = powerset.included(chain, always("a0|!a60"))
    assert chain.accepts(verdict.word) and not always("a0|!a60").accepts(verdict.word)
    ends = chain.exists(*chain.variables[1:-1])
    assert ends.variables == ["a0", "a60"] and powerset.equivalent(ends, always("!a0|a60"))
    assert powerset.equivalent(always("a|b").forall("a"), always("b"))
    assert len(chain.symbols) == 2
    with pytest.raises(powerset.LimitError, match="65536 minterms"):
        powerset.minimize(powerset.load("monitor:pairs=20"), algorithm="brzozowski")


def test_a_table_has_the_numbers_of_the_diagram():
    dfa = powerset.minimize(powerset.load("monitor:pairs=2,n=3"))
    assert dfa.is_symbolic and len(dfa.symbols) == 4
    nfa = dfa.to_nfa()
    assert [dfa.is_final(state) for state in range(16)] == [bool(final) for final in dfa.finals()]
    assert [nfa.is_final(state) for state in range(16)] == [bool(final) for final in dfa.finals()]


def test_pickles_keep_the_diagrams():
    nfa = powerset.load("monitor:pairs=20,n=2")
    dfa = powerset.determinize(nfa)
    stored = (SAMPLES / "variables-1/monitor.pickle").read_bytes()
    for data in stored, pickle.dumps((nfa, dfa)):
        one, other = pickle.loads(data)
        assert other.fingerprint == powerset.determinize(one).fingerprint == dfa.fingerprint


def test_a_notebook_shows_text_for_too_many_minterms():
    assert powerset.load("monitor:pairs=20,n=2")._repr_svg_() is None
