"""Runs the examples: every ```console block, in one scratch folder for each page."""

import os
import re
import subprocess
import sys

import pytest
from conftest import PROGRAM, ROOT, needs_helper
from test_commands import command_names

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """Each command with its expected output, in which ... stands for anything."""
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            yield step.split("\n", 1)


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_examples_do_what_the_page_says(page):
    os.symlink(PROGRAM.parent, "build")
    environment = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
    for command, expected in examples(page):
        if "mpi" in command:
            needs_helper("mpi")
        for word_list in re.findall(r"/usr/share/dict/[\w-]+", command):
            if not os.path.exists(word_list):
                pytest.skip(f"{word_list} is not installed")
        result = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            env=environment,
            capture_output=True,
            text=True,
            timeout=300,
        )
        status = re.search(r"# exits (\d+)$", command)
        assert result.returncode == (int(status[1]) if status else 0), result.stderr
        output = result.stderr if result.returncode > 1 else result.stdout
        pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", expected)))
        assert re.fullmatch(pattern, output, re.DOTALL), f"{command}\n{output}"


def test_every_command_has_an_example():
    commands = " ".join(command for page in PAGES for command, _ in examples(page))
    for name in command_names():
        assert f"powerset {name} " in commands


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in [*PAGES, ROOT / "CHANGELOG.md", *ROOT.glob("results/reference/**/*.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page}: {path}"
            assert not anchor or anchor in anchors(target), f"{page}: {path}#{anchor}"


def test_the_files_that_the_tour_of_the_code_names_exist():
    page = (ROOT / "docs/architecture.md").read_text()
    paths = re.findall(r"(?<!\[)`(?!core/)(\w+/[\w/.]*)`", page)
    assert len(paths) > 10
    assert [path for path in paths if not (ROOT / "core/src" / path).exists()] == []


def test_the_figures_are_those_of_the_stored_rows():
    subprocess.run([sys.executable, ROOT / "scripts/figures.py", "--check"], check=True)
    studies = list((ROOT / "results/reference/studies").iterdir())
    assert studies and all((study / "machine.json").exists() for study in studies)


def test_the_library_page_shows_the_tested_program():
    assert (ROOT / "tests/consumer/main.cpp").read_text() in (ROOT / "docs/library.md").read_text()


def test_the_growth_table_flags_a_cliff_and_nothing_else(monkeypatch):
    monkeypatch.syspath_prepend(str(ROOT / "scripts"))
    from powerset_figures.growth import UnitCost, flags

    steady = [UnitCost(1, 1, 10), UnitCost(2, 2, 10)]
    assert flags(steady) == []
    assert flags([*steady, UnitCost(4, 6, 25), UnitCost(8, 0, 0)]) == [
        "time × 3.0 at 4",
        "memory × 2.5 at 4",
        "a limit at 8",
    ]
