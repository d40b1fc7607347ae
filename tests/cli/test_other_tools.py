"""The files go through the real OpenFst, foma and Graphviz."""

import gzip
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
from conftest import CORPUS, SAMPLES, facts, needs_program, powerset

SOURCES = [
    "regex:(a|b)*abb",
    "blowup:n=4",
    "regex:a b|",
    r"regex:[^\s\S]",
    "density:states=12,symbols=3,p=0.1,initial=3,final=2",
]


def shell(command):
    needs_program(command.split()[0])
    return subprocess.run(command, shell=True, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("source", SOURCES)
def test_openfst_reads_ours_and_we_read_its(source):
    powerset("generate", source, "-o", "nfa.att", "--symbols-out", "table")
    powerset("minimize", source, "-o", "dfa.att")
    tables = "--isymbols=table --osymbols=table"
    shell(f"fstcompile {tables} nfa.att | fstrmepsilon | fstdeterminize > theirs.fst")
    shell(f"fstcompile {tables} dfa.att | fstrmepsilon > ours.fst")
    shell("fstequivalent theirs.fst ours.fst")
    for flags in (tables, "--acceptor --isymbols=table", "", "--acceptor"):
        shell(f"fstprint {flags} theirs.fst > back.att")
        labels = "names" if "table" in flags else "numbers"
        powerset("equivalent", source, "back.att", "--symbols", "table", "--att-labels", labels)


@pytest.mark.parametrize("pattern", ["1[0-5]", "12", "0", "a7|20"])
def test_digits_survive_fstprint_with_and_without_its_table(pattern):
    source = f"regex:{pattern}"
    powerset("determinize", source, "--alphabet", "0-9a", "-o", "d.att", "--symbols-out", "table")
    tables = "--isymbols=table --osymbols=table"
    for flags in ("", tables):
        shell(f"fstcompile {tables} d.att | fstprint {flags} > back.att")
        warning = powerset("equivalent", source, "back.att", "--symbols", "table").stderr
        # Among digits alone, the name 0 could also be the number of epsilon.
        assert bool(warning) == (flags == tables and pattern in ("1[0-5]", "0"))


def test_labels_that_are_both_names_and_numbers_of_a_table_get_a_warning():
    Path("table").write_text("<eps> 0\n0 1\n1 2\n2 3\n")
    Path("in.att").write_text("0 1 2 2\n1\n")
    both = ("equivalent", "in.att", "--symbols", "table")
    assert "in.att:1: label 2 is read as a name" in powerset(*both, "regex:2").stderr
    assert powerset(*both, "regex:1", "--att-labels", "numbers").stderr == ""


@pytest.mark.parametrize("expression", ["?* a", "~$[a b]", "[? - a]* (b)", '?* "ng" ?'])
def test_the_identity_symbol_means_what_it_does_in_foma(expression):
    shell(f"foma -q -e 'regex {expression};' -e 'write att > in.att' -s")
    shell("foma -q -e 'read att in.att' -e 'save stack in.bin' -s")
    assert "@_IDENTITY_SYMBOL_@" in Path("in.att").read_text()
    powerset("minimize", "in.att", "-o", "out.att")
    shell("foma -q -e 'read att out.att' -e 'save stack out.bin' -s")
    for word in ("a", "z", "za", "ab", "zzb", "azb", "éa", "ngz", "zng"):
        theirs = shell(f"echo {word} | flookup -x in.bin")
        powerset("accepts", "in.att", word, status=1 if "+?" in theirs else 0)
        assert shell(f"echo {word} | flookup -x out.bin") == theirs


def test_a_pattern_for_the_identity_symbol_has_a_negated_class():
    shell("foma -q -e 'regex [? - a] a;' -e 'write att > in.att' -s")
    assert powerset("to-regex", "in.att").stdout == "[^a]a\n"


def test_an_index_for_each_source():
    Path("two.att").write_text("0 1 a a\n1\n--\n0 1 b b\n1\n")
    assert "two.att:4: a second automaton" in powerset("info", "two.att", status=2).stderr
    powerset("equivalent", "two.att", "regex:b", "--index", "2")
    powerset("equivalent", "two.att", "two.att", "--index", "1,2", status=1)
    powerset("equivalent", "two.att", "two.att", "--index", "2,2")
    powerset("info", "two.att", "--index", "0", status=2)


def test_published_files_in_walnut_timbuk_and_jflap_8():
    folder = CORPUS / "formats"
    if not folder.exists():
        pytest.skip("there is no corpus")
    powerset("equivalent", folder / "bakery.tmb", folder / "bakery.vtf")
    assert facts("minimize", folder / "bakery.tmb")["dfa_states"] == 88
    powerset("equivalent", folder / "version8.jflap", "regex:[01]*01[01]*")
    for name in ("walnut-nfa.txt", "walnut-fibonacci-addition.txt"):
        powerset("minimize", folder / name, "--to", "walnut", "-o", "out.txt")
        powerset("equivalent", folder / name, "out.txt")
        assert Path("out.txt").read_text().split()[0] == (folder / name).read_text().split()[0]


@pytest.mark.parametrize("source", [s for s in SOURCES if " " not in s])
def test_foma_reads_ours_and_we_read_its(source):
    powerset("generate", source, "-o", "nfa.att")
    shell("foma -q -e 'read att nfa.att' -e 'minimize net' -e 'write att > back.att' -s")
    powerset("equivalent", source, "back.att", "--att-labels", "names")


def test_an_empty_symbol_table_is_refused():
    Path("table").touch()
    result = powerset("info", SAMPLES / "coffee.att", "--symbols", "table", status=2)
    assert "table: the symbol table is empty" in result.stderr


def test_fomas_own_automata():
    shell("""foma -q -e 'regex [a | " "]* b (c);' -e 'write att > acceptor.att' -s""")
    powerset("equivalent", "acceptor.att", "regex:[a ]*bc?")
    shell("foma -q -e 'regex a:b;' -e 'write att > transducer.att' -s")
    assert "transducer" in powerset("info", "transducer.att", status=2).stderr


def drawn_texts(path):
    drawing = ElementTree.fromstring(shell(f"dot -Tsvg {path}"))
    return {text.text for text in drawing.iter("{http://www.w3.org/2000/svg}text")}


def test_dot_draws_names_as_text():
    Path("in.mata").write_text(
        '@NFA\n%Initial "\\"];x"\n%Final "\\\\N&lt;"\n"\\"];x" <b> "\\\\N&lt;"\n'
    )
    powerset("generate", "in.mata", "-o", "out.dot")
    assert drawn_texts("out.dot") == {'"];x', "\\N&lt;", "<b>"}
    powerset("determinize", "regex:.", "-o", "any.dot")
    assert "\\x00-\\x09, \\x0b-ÿ, U+0100..U+10FFFF" in drawn_texts("any.dot")


def test_dot_shows_subsets():
    powerset("determinize", SAMPLES / "coffee.mata", "--subsets", "-o", "out.dot")
    assert {"{start, loop}", "{loop, middle}", "{loop, the end}"} <= drawn_texts("out.dot")


def test_a_jflap_file_has_a_layout():
    powerset("determinize", "blowup:n=4", "-o", "out.jff")
    states = ElementTree.parse("out.jff").findall("automaton/state")
    assert len({(state.findtext("x"), state.findtext("y")) for state in states}) == 16


def test_formats_go_by_content():
    Path("misnamed.ba").write_bytes(gzip.compress((SAMPLES / "coffee.jff").read_bytes()))
    piped = facts("minimize", "-", input=(SAMPLES / "coffee.att").read_text())
    assert facts("minimize", "misnamed.ba")["fingerprint"] == piped["fingerprint"]


def test_mata_is_said_to_ignore_the_reports_of_a_search():
    Path("rules").write_text("cat\ndog\n")
    rules = ("determinize", "regex-file:rules", "--report", "all")
    assert "Mata ignores %Report anywhere" in powerset(*rules, "--search", "-o", "a.mata").stderr
    assert powerset(*rules, "--search", "-o", "a.npz").stderr == ""
    assert powerset(*rules, "-o", "a.mata").stderr == ""


@pytest.mark.parametrize(
    "text, flags",
    [
        ("@NFA-bits\n%Initial s\n%Final t\ns a1&a2 t\n", ()),
        ("@NFA-bits\n%Initial s\n%Final t\n%Outputs t 5\ns q0&!q1&qq1 t\n", ()),
        ("0 1 q0\n1 0 q1\n1\n", ()),
        ("@NFA\n%Initial 0\n%Final 1\n0 1 1\n1 0 0\n", ("--to", "mata")),
    ],
)
def test_mata_can_tell_states_from_symbols_by_their_names(text, flags):
    Path("given").write_text(text)
    powerset("determinize" if not flags else "generate", "given", "-o", "a.mata", *flags)
    lines = [line.split() for line in Path("a.mata").read_text().splitlines()]
    [symbols] = [line[1:] for line in lines if line[0] == "%Alphabet-enum"]
    states = {line[end] for line in lines if line[0][0] not in "@%" for end in (0, -1)}
    assert len(states) == 2 and all(name[0] == "q" and name not in symbols for name in states)
    powerset("equivalent", "given", "a.mata")
