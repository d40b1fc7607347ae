"""Automata over Boolean variables."""

import json
import pickle
import shutil
import subprocess
import sys

import powerset
import pytest
from conftest import ROOT, SAMPLES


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


def test_a_notebook_draws_formulas_where_the_minterms_are_too_many():
    assert "a39" in powerset.load("monitor:pairs=20,n=2")._repr_svg_()


def test_edges_go_in_and_come_out_as_formulas():
    edges = [(0, "req & !ack", 1), (0, "!req | ack", 0), (1, "ack", 0), (1, "!ack", 1)]
    nfa = powerset.Nfa.from_edges(edges, 0, 0, variables=["req", "ack", "idle"])
    assert nfa.variables == ["req", "ack", "idle"]
    assert nfa.accepts(["req&!ack", "ack"]) and not nfa.accepts(["req&!ack", "!ack"])
    for automaton in nfa, powerset.minimize(nfa), powerset.minimize(nfa & always("true")):
        assert automaton.guards(0) == [("(!req | ack)", 0), ("req & !ack", 1)]
        assert '0 -> 1 [label="req &amp; !ack"]' in powerset.dumps(automaton, format="dot")
    assert powerset.Nfa.from_edges(edges, 0, variables=()).variables == ["ack", "req"]
    assert powerset.Nfa.from_edges([(0, "true", 0)], 0, variables=()).guards(0) == [("true", 0)]
    with pytest.raises(powerset.InputError, match="only an automaton over Boolean variables"):
        powerset.compile("a").guards(0)


def test_guards_keep_the_limits():
    wide = always("true")
    for index in range(15):
        edges = [(0, f"a{index}", 1), (0, f"!a{index}", 0), (1, "true", 1)]
        wide &= powerset.Nfa.from_edges(edges, 0, 1, variables=())
    with pytest.raises(powerset.TimeLimitError):
        wide.guards(0, timeout=0.005)


@pytest.mark.parametrize(
    "formula, cause",
    [
        ("a &", "ends where a variable is expected"),
        (" ", "ends where a variable is expected"),
        ("a & c", "the variable 'c' is not in the list of variables"),
        ("a -> b", "expected & or"),
        ("a # b", "must stand in quotes"),
    ],
)
def test_a_bad_formula_is_named(formula, cause):
    with pytest.raises(powerset.InputError, match=f"the formula '{formula}': .*{cause}"):
        powerset.Nfa.from_edges([(0, formula, 0)], 0, variables=["a", "b"])


def test_the_study_translates_formulas_as_mona_does(tmp_path):
    if not shutil.which("mona"):
        pytest.skip("MONA is not installed")
    (tmp_path / "f").write_text("G (a -> X[!] b) && (!c U (b <-> X a)) || F (c && G !a)")
    command = [sys.executable, "-B", ROOT / "bench/studies/ltlf.py", tmp_path / "f"]
    row = json.loads(subprocess.check_output(command))
    assert row["states"] > 5 and row["mona"] > 0
