"""The files go through the real OpenFst, foma and Graphviz."""

import gzip
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
from conftest import SAMPLES, facts, powerset

SOURCES = [
    "regex:(a|b)*abb",
    "blowup:n=4",
    "regex:a b|",
    r"regex:[^\s\S]",
    "density:states=12,symbols=3,p=0.1,initial=3,final=2",
]


def shell(command):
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
    assert "\\x00-\\x09, \\x0b-ÿ" in drawn_texts("any.dot")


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
