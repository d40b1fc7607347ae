"""The scripts that fetch the corpus and run a sweep as a job. The repositories are local ones."""

import gzip
import hashlib
import re
import subprocess
from pathlib import Path

import pytest
from conftest import BRIEF, CORPUS, PROGRAM, ROOT, bench, environment, rows

TEXT = b"@NFA-explicit\r\n%Initial p\r\n%Final q\r\np a q\r\n"
HASH = hashlib.sha256(TEXT).hexdigest()
PATH = "Some [Files]/one.mata"


def git(*arguments):
    command = ["git", "-C", "hub/owner/name", "-c", "user.name=t", "-c", "user.email=t@invalid"]
    return subprocess.check_output([*command, *arguments], text=True).strip()


@pytest.fixture
def commit():
    """An earlier one than the repository's last."""
    file = Path("hub/owner/name", PATH)
    file.parent.mkdir(parents=True)
    git("init", "-q")
    git("config", "uploadpack.allowFilter", "true")
    for content in (TEXT, b"changed"):
        file.write_bytes(content)
        git("add", ".")
        git("commit", "-qm", "x")
    return git("rev-parse", "HEAD~")


def fetch(commit, *lines):
    Path("list").write_text("".join(f"{x}\n" for x in (f"from owner/name {commit}", *lines)))
    names = environment(POWERSET_MIRROR=Path("hub").resolve().as_uri(), POWERSET_CORPUS_LIST="list")
    command = [ROOT / "scripts/corpus.sh", "my corpus"]
    return subprocess.run(command, capture_output=True, text=True, **names)


def fetched():
    return sorted(str(each.relative_to("my corpus")) for each in Path("my corpus").rglob("*"))


def test_the_pinned_files_are_fetched_once_and_a_suite_finds_them(commit):
    lines = (f"{HASH} a.mata {PATH}", f"{HASH} small/b.mata.gz {PATH}")
    assert fetch(commit, *lines).returncode == 0
    assert fetched() == ["a.mata", "small", "small/b.mata.gz"]
    assert Path("my corpus/a.mata").read_bytes() == TEXT
    assert gzip.decompress(Path("my corpus/small/b.mata.gz").read_bytes()) == TEXT
    Path("hub").rename("gone")
    assert fetch(commit, *lines).returncode == 0
    flags = ("--suite", "everyday", "--variants", "sequential")
    bench(*flags, **environment(POWERSET_CORPUS="my corpus"))
    assert {run["dfa_states"] for run in rows("out/runs.csv")} == {"2"}


def test_a_wrong_hash_or_commit_leaves_no_file_and_replaces_none(commit):
    result = fetch(commit, f"{'0' * 64} bad.mata {PATH}", f"{HASH} good.mata {PATH}")
    assert result.returncode == 1 and "another SHA-256" in result.stderr
    result = fetch("1" * 40, f"{HASH} lost.mata {PATH}")
    assert result.returncode == 1 and "cannot get" in result.stderr
    assert fetched() == ["good.mata"]
    Path("my corpus/good.mata").write_text("mine")
    assert "move it away" in fetch(commit, f"{HASH} good.mata {PATH}").stderr
    assert Path("my corpus/good.mata").read_text() == "mine"


def listed():
    lines = (ROOT / "bench/corpus.txt").read_text().splitlines()
    return {name: hash for hash, name, *_ in map(str.split, lines) if len(hash) == 64}


def test_the_list_has_the_hashes_of_the_corpus():
    present = {name: hash for name, hash in listed().items() if (CORPUS / name).exists()}
    if not present:
        pytest.skip("the corpus is absent")
    for name, hash in present.items():
        with (gzip.open if name.endswith(".gz") else open)(CORPUS / name, "rb") as file:
            assert hashlib.file_digest(file, "sha256").hexdigest() == hash, name


def test_the_manual_names_each_file_of_a_suite_that_cannot_be_fetched():
    manual = (ROOT / "results/reference/README.md").read_text()
    suites = "".join(path.read_text() for path in ROOT.glob("bench/*/*.suite"))
    named = set(re.findall(r"\$POWERSET_CORPUS/([^\s,*]+)(?=[\s,])", suites))
    assert len(named & set(listed())) > 100
    for name in named - set(listed()):
        assert re.sub("^mona/.*", "mona/NAME.dfa.gz", name) in manual


def test_a_job_sweeps_and_plots_and_goes_on_when_it_is_run_again():
    def job(*flags):
        names = environment(SLURM_JOB_ID="7", OMP_NUM_THREADS="1", POWERSET_PROGRAM=str(PROGRAM))
        command = [ROOT / "scripts/slurm.sh", "blowup:n=8", *BRIEF, "--variants", "auto", *flags]
        subprocess.run([*command, "--threads", "1,2"], check=True, capture_output=True, **names)
        return rows("results/job-7/runs.csv")

    first = job()
    assert job("--repetitions", "2")[:3] == first and len(first) == 3
    for name in ("speedup.pdf", "speedup.tex", "report.html"):
        assert Path("results/job-7", name).exists()
