"""The examples of the manual, and the type stubs."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

from conftest import ROOT, environment

import powerset

NAMES = ("python.md", "tracks.md", "variables.md")
PAGES = "".join((ROOT / "docs" / name).read_text() for name in NAMES)
EXAMPLES = "\n".join(re.findall(r"^```pycon\n(.*?)^```", PAGES, re.MULTILINE | re.DOTALL))


def test_examples_do_what_the_page_says():
    os.symlink(ROOT / "results", "results")
    test = doctest.DocTestParser().get_doctest(EXAMPLES, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert failed == 0 and attempted > 20


def test_the_stubs_accept_the_examples_and_refuse_a_mistake():
    source = "".join(example.source for example in doctest.DocTestParser().get_examples(EXAMPLES))
    Path("examples.py").write_text(source + 'powerset.determinize(nfa, threads="2")\n')
    command = [sys.executable, "-m", "mypy", "--config-file", ROOT / "mypy.ini", "examples.py"]
    options = environment(MYPYPATH=str(ROOT / "python"))
    report = subprocess.run(command, capture_output=True, text=True, **options).stdout
    assert re.findall(r"error: (.*?) to", report) == ['Argument "threads"'], report
    assert "Found 1 error" in report, report


def test_the_stubs_name_what_the_module_has():
    stubs = (ROOT / "python/powerset/_core.pyi").read_text()
    declared = set(re.findall(r"^(?: *def |class |)([A-Za-z]\w*)[(:]", stubs, re.MULTILINE))
    kinds = [kind for kind in vars(powerset._core).values() if isinstance(kind, type)]
    defined = {name for owner in (powerset._core, *kinds) for name in vars(owner)}
    assert declared == {name for name in defined if not name.startswith("_")}
