"""Formulas put together from MONA's files, against MONA's automaton for the whole formula."""

import itertools
import pickle
import random
import subprocess
from pathlib import Path

import pytest
from conftest import SAMPLES, needs_program
from conftest import powerset as program

import powerset

KINDS = {"b": 0, "x": 1, "y": 1, "X": 2, "Y": 2}
ATOMS = """b; x in X; y notin Y; x < y; x = y + 1; x = 1; X sub Y; X = Y; empty(X); Y = X + 1;
    0 in Y; x = min Y; ex1 z: z in X & z > y; all1 z: z in X => z in Y; true""".split(";")
PADDING = {"ws1s": "lsd", "m2l-str": "none"}


def mona(text, *flags):
    needs_program("mona")
    Path("formula.mona").write_text(text)
    command = ["mona", "-q", "-o0", *flags, "formula.mona"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def read(text, *flags):
    return powerset.loads(mona(text, "-xw", *flags))


def declared(logic, formula, names):
    return f"{logic}; " + "".join(f"var{KINDS[name]} {name}; " for name in names) + formula + ";"


def statuses(text, names, words):
    """Runs the words through a .dfa file. A letter has a value for each of the names."""
    head, _, rest = text.partition("bdd:\n")
    fields = dict(line.split(":") for line in head.splitlines()[1:])
    variables = fields["variables"].split()
    finals, rows = (list(map(int, fields[key].split())) for key in ("final", "behaviour"))
    nodes = [list(map(int, line.split())) for line in rest.partition("end")[0].splitlines()]
    for word in words:
        state = int(fields["initial"])
        for letter in word:
            node = nodes[rows[state]]
            while node[0] >= 0:
                node = nodes[node[1 + letter[names.index(variables[node[0]])]]]
            state = node[1]
        yield finals[state]


def passed_on(draw, automaton):
    name = draw.choice(["a.mata", "a.npz", "a.dfa", "pickle", None])
    if name in ("pickle", None):
        return pickle.loads(pickle.dumps(automaton)) if name else automaton
    powerset.save(automaton, name)
    return powerset.load(name)


def random_formula(draw, logic, depth):
    """Its text, and the automaton that we make of MONA's for its atoms."""
    if depth == 0:
        atom = draw.choice([atom for atom in ATOMS if logic == "ws1s" or "+" not in atom])
        names = [name for name in KINDS if name in atom.replace("(", " ").replace(")", "").split()]
        return f"({atom})", read(declared(logic, atom, names))
    text, ours = random_formula(draw, logic, depth - 1)
    step = draw.choice(["~", "&", "|", "& ~", *["ex", "all"] * bool(ours.variables)])
    if step == "~":
        text, ours = f"~{text}", ~ours
    elif step in ("ex", "all"):
        name = draw.choice(ours.variables)
        text = f"({step}{KINDS[name]} {name}: {text})"
        ours = (ours.exists if step == "ex" else ours.forall)(name, pad=PADDING[logic])
    else:
        other_text, other = random_formula(draw, logic, draw.randrange(depth))
        text = f"({text} {step} {other_text})"
        ours = ours & other if step == "&" else ours | other if step == "|" else ours - other
    return text, passed_on(draw, ours)


@pytest.mark.parametrize("logic", PADDING)
def test_random_formulas(logic):
    draw = random.Random(logic)
    verdicts, seen = set(), set()
    for _ in range(150):
        formula, ours = random_formula(draw, logic, draw.randint(1, 4))
        names = ours.variables
        whole = declared(logic, formula, names)
        theirs, said = mona(whole, "-xw"), mona(whole)
        assert powerset.equivalent(ours, powerset.loads(theirs)), whole
        verdict = ("Formula is valid" in said, "Formula is unsatisfiable" in said)
        assert (bool(powerset.universal(ours)), not ours) == verdict, whole
        # M2L-str has no empty string, but MONA says so only where a formula has a first-order part.
        sizes = range(1 if logic == "ws1s" else 2, 6)
        letters = list(itertools.product([0, 1], repeat=len(names)))
        words = [draw.choices(letters, k=size) for size in sizes for _ in range(20)]
        expected = list(statuses(theirs, names, words))
        assert list(statuses(powerset.dumps(ours, format="mona"), names, words)) == expected, whole
        verdicts.add(verdict)
        seen.update(expected)
    assert len(verdicts) == 3 and seen == {-1, 0, 1}


def test_a_valid_formula_is_universal():
    valid = read("var2 X,Y; X = Y => X sub Y;")
    assert powerset.universal(valid) and not ~valid and not valid.select(0)
    assert "final: 0 1\n" in powerset.dumps(powerset.minimize(valid), format="mona")
    assert "final: 0 -1\n" in powerset.dumps(powerset.minimize(~valid), format="mona")


@pytest.mark.parametrize("flags", [(), ("-u",)])
def test_a_quantifier_must_be_told_the_logic(flags):
    smaller = read("var2 X,Y; X sub Y & X ~= Y;", *flags)
    assert "X X" in smaller.exists("Y", pad="lsd")
    assert "X X" not in smaller.exists("Y", pad="none")
    for quantifier in smaller.exists, smaller.forall, powerset.trim(~smaller).tracks("A,Y").exists:
        with pytest.raises(powerset.InputError, match="lsd for WS1S, or --pad none for M2L-str"):
            quantifier("Y")
    either = read("var1 x; var2 Y; x in Y | x notin Y;", *flags)
    assert "Y !Y" in either.forall("x", pad="lsd") and "Y !Y" in either.forall("x", pad="none")


@pytest.mark.parametrize("name", ["trim", "reduce", "reverse", "star", "concat", "union"])
def test_mona_imports_a_result_with_its_orders(name):
    given = read("var0 b; var1 x; var2 Y; b & x in Y;")
    plain = powerset.loads("@NFA-bits\n%Variables b x Y\n%Initial q\n%Final q\nq b|x q\n")
    operands = [plain, given][-powerset._core._operands[name] :]
    powerset.save(getattr(powerset, name)(*operands), "result.dfa")
    assert "orders: 0 1 2\n" in Path("result.dfa").read_text()
    claim = 'var0 b; var1 x; var2 Y; import("result.dfa", b -> b, x -> x, Y -> Y) <=> b & x in Y;'
    assert ("Formula is valid" in mona(claim)) or name not in ("trim", "reduce")


@pytest.mark.parametrize("flags", [("-s",), ("-d",), ("-i",), ("-t", "-s", "-d")])
def test_what_else_mona_prints_is_passed_over(flags):
    formula = "var1 x; var2 X,Y; X sub Y & ex1 z: z in X & z < x;"
    assert powerset.dumps(read(formula, *flags)) == powerset.dumps(read(formula))


def test_a_format_without_dont_cares_says_so():
    printed = mona("var1 x; x = 0;", "-xw")
    assert program("generate", "-", input=printed).stderr == ""
    assert "does not care" in program("generate", "-", "--to", "att", input=printed).stderr


@pytest.mark.parametrize(
    "line, message",
    [
        ("%Domain", "a.mata:2: %Domain takes one text"),
        ("%Domain some", "a.mata:2: %Domain:1: there is no line 'MONA DFA'"),
    ],
)
def test_a_broken_domain_is_named(line, message):
    Path("a.mata").write_text(f"@NFA-bits\n{line}\n%Initial q\n%Final q\nq a q\n")
    assert message in program("info", "a.mata", status=2).stderr


def test_stored_domains_open():
    """They are the minimal DFAs of `var1 x; var2 Y; x in Y;`, and of the sequence 1, 0, 0, ..."""
    folder = SAMPLES / "domains-1"
    pickled = pickle.loads((folder / "both.pickle").read_bytes())
    for member, first in [
        pickled,
        [powerset.load(folder / name) for name in ("member.mata", "first.mata")],
        [powerset.load_dfa(folder / name) for name in ("member.npz", "first.npz")],
    ]:
        assert powerset.universal(member).word == ["!x&!Y", "x&!Y"]
        assert "\n1 0\n" in powerset.dumps(first, format="walnut")
