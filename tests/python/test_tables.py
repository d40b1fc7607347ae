"""The table, .npz files and pickles. NumPy is the oracle for the container."""

import copy
import gc
import pickle
import zipfile
from pathlib import Path

import numpy
import pytest
from conftest import SAMPLES, facts
from conftest import powerset as program
from numpy.testing import assert_array_equal

import powerset

WORDS = f"dictionary:file={SAMPLES / 'words.txt'}"
BITS = "@NFA-bits\n%Initial q\n%Final r\nq a1|a2&a3 r\nr !a2 q\n"
SOURCES = ["blowup:n=5", "regex:[a-z]+@\\x00é", "regex:[^\\s\\S]", "regex:", WORDS]


def saved_arrays(pattern="(a|b)*abb", alphabet="ab"):
    powerset.save(powerset.determinize(powerset.compile(pattern, alphabet=alphabet)), "dfa.npz")
    return dict(numpy.load("dfa.npz"))


@pytest.mark.parametrize("source", SOURCES)
def test_the_table_has_the_edges_of_the_dfa(source):
    dfa = powerset.determinize(powerset.load(source))
    nfa = dfa.to_nfa()
    table, classes = dfa.table(), dfa.symbol_classes()
    assert table.shape[0] == dfa.num_states and len(classes) == len(dfa.symbols)
    for state in range(dfa.num_states):
        assert dfa.finals()[state] == nfa.is_final(state)
        assert nfa.edges(state) == [
            (state, name, table[state, own])
            for name, own in zip(dfa.symbols, classes)
            if own != powerset.NO_CLASS and table[state, own] != powerset.NO_STATE
        ]


def test_dense_rows_are_shared_read_only_and_outlive_the_dfa():
    dfa = powerset.determinize(powerset.load("blowup:n=17"))
    arrays = dfa.table(), dfa.symbol_classes(), dfa.finals()
    assert numpy.shares_memory(arrays[0], dfa.table())
    copies = [array.copy() for array in arrays]
    del dfa
    gc.collect()
    for array, expected in zip(arrays, copies):
        assert_array_equal(array, expected)
        with pytest.raises(ValueError):
            array.setflags(write=True)


def test_sparse_rows_are_copied_within_the_limit():
    chain = numpy.arange(40_000)
    dfa = powerset.determinize(powerset.Nfa.from_edges(numpy.c_[chain, chain, chain + 1], 0, 9))
    with pytest.raises(powerset.LimitError, match="memory"):
        dfa.table(max_memory=1 << 30)


def test_a_character_finds_the_class_of_its_range():
    dfa = powerset.minimize(powerset.compile(r"\pL", unicode=True))
    assert dfa.class_of("a") == dfa.class_of("語")
    assert dfa.finals()[dfa.table()[0, dfa.class_of("語")]]
    assert dfa.class_of("no symbol") is None


@pytest.mark.parametrize("source", SOURCES)
def test_the_program_writes_those_arrays_and_reads_them_back(source):
    expected = facts("determinize", source, "-o", "dfa.npz")
    dfa, arrays = powerset.determinize(powerset.load(source)), numpy.load("dfa.npz")
    assert zipfile.ZipFile("dfa.npz").testzip() is None
    assert arrays["format_version"] == 1
    assert [name or "\0" for name in arrays["symbols"]] == dfa.symbols
    for name in "table", "symbol_classes", "finals":
        assert_array_equal(arrays[name], getattr(dfa, name)())
        assert_array_equal(arrays[name], getattr(powerset.load_dfa("dfa.npz"), name)())
    assert facts("determinize", "dfa.npz")["fingerprint"] == expected["fingerprint"]


@pytest.mark.parametrize(
    "command, flag, methods",
    [
        ("determinize", "--variant", powerset.variant_names()),
        ("minimize", "--algorithm", ["hopcroft", "pruned-hopcroft", "on-the-fly", "brzozowski"]),
    ],
)
def test_every_method_writes_the_same_bytes(command, flag, methods):
    written = set()
    for method in methods:
        program(command, "regex:([a-c]x|bx|d)*y", flag, method, "-o", "dfa.npz")
        written.add(Path("dfa.npz").read_bytes())
    assert len(written) == 1


@pytest.mark.parametrize("save", [numpy.savez, numpy.savez_compressed])
@pytest.mark.parametrize("dtype", ["u4", "i4", "i8", ">i8", "i1"])
@pytest.mark.parametrize("order", "CF")
def test_arrays_that_numpy_saved_again_are_read(save, dtype, order):
    arrays = saved_arrays("ab*c")
    arrays["table"] = arrays["table"].astype("i4").astype(dtype, order=order)
    arrays["symbols"] = arrays["symbols"][::-1]
    arrays["symbol_classes"] = arrays["symbol_classes"][::-1]
    save("again.npz", **arrays, remark=numpy.zeros(2))
    assert powerset.load_dfa("again.npz").fingerprint == powerset.load_dfa("dfa.npz").fingerprint


@pytest.mark.parametrize(
    "name, value, message",
    [
        ("format_version", 4, "format version 4 is not one that this release reads"),
        ("format_version", None, "without the array 'format_version'"),
        ("table", None, "'table' is missing"),
        ("table", numpy.full((5, 2), 5), "'table' has 5 at place 0"),
        ("table", numpy.full((5, 2), -2), "'table' has -2 at place 0"),
        ("table", numpy.zeros((5, 2)), "'table' has the type '<f8'"),
        ("table", numpy.zeros((0, 2), int), "'table' has no rows"),
        ("finals", [True], "'finals' has the shape (1), and not (5)"),
        ("symbol_classes", [0, 2], "'symbol_classes' has 2 at place 1"),
        ("symbols", ["a", "a"], "there twice"),
        ("symbols", numpy.array(["a", "b"], object), "'symbols' has the type '|O'"),
    ],
)
def test_a_wrong_array_is_named(name, value, message):
    arrays = {**saved_arrays(), name: value}
    numpy.savez("bad.npz", **{key: array for key, array in arrays.items() if array is not None})
    error = program("determinize", "bad.npz", status=2).stderr
    assert "bad.npz: " in error and message in error


def test_a_damaged_file_is_never_misread():
    saved_arrays()
    whole, expected = Path("dfa.npz").read_bytes(), powerset.load_dfa("dfa.npz").fingerprint
    for place in range(len(whole)):
        with pytest.raises(powerset.InputError):
            powerset.loads(whole[:place], format="npz")
        try:
            nfa = powerset.loads(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        except powerset.InputError:
            continue
        assert powerset.determinize(nfa).fingerprint == expected, place


@pytest.mark.parametrize(
    "make",
    [
        lambda: powerset.load(SAMPLES / "coffee.jff"),
        lambda: powerset.load(WORDS),
        lambda: powerset.compile(r"\pL{3}"),
        lambda: powerset.compile("[^a]b.", unicode=True),
        lambda: powerset.loads(BITS),
        lambda: powerset.loads("msd_2 msd_2\n0 0\n0 1 -> 1\n1 1\n"),
        lambda: powerset.Nfa.from_edges([], [], []),
    ],
)
@pytest.mark.filterwarnings("ignore:Mata ignores")
def test_a_pickle_gives_the_automaton_back(make):
    nfa = make()
    for automaton in nfa, powerset.determinize(nfa):
        back = pickle.loads(pickle.dumps(automaton))
        assert type(back) is type(automaton) and copy.deepcopy(back) is back
        assert powerset.dumps(back) == powerset.dumps(automaton)
        assert pickle.dumps(back) == pickle.dumps(automaton)


def test_a_pickle_keeps_what_symbols_stand_for():
    other_bits = powerset.loads("@NFA-bits\n%Initial q\n%Final r\nq a1&a4 r\n")
    assert other_bits <= pickle.loads(pickle.dumps(powerset.loads(BITS)))
    any_but_a = pickle.loads(pickle.dumps(powerset.compile("[^a]")))
    assert "€" in any_but_a and powerset.compile("€") <= any_but_a


def test_the_stored_pickle_opens():
    nfa, dfa = pickle.loads((SAMPLES / "pickles-1/digits.pickle").read_bytes())
    assert isinstance(nfa, powerset.Nfa) and isinstance(dfa, powerset.Dfa)
    assert all(powerset.equivalent(each, powerset.compile("1[1-5]")) for each in (nfa, dfa))
