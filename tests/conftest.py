import csv
import json
import os
import shutil
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "tests/samples"
PROGRAM = Path(os.environ.get("POWERSET_PROGRAM", ROOT / "build/powerset")).resolve()
CORPUS = Path(os.environ.get("POWERSET_CORPUS", ROOT / "corpus")).resolve()
BRIEF = ("--repetitions", "1", "--warmups", "0", "--min-time", "0", "--rerun", "no")

# MPI stays on this machine, and may run as root and on more ranks than cores.
os.environ.update(
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_rmaps_base_oversubscribe="1",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_btl="self,vader",
    OMPI_MCA_oob_tcp_if_include="lo",
)
for name in [name for name in os.environ if name.startswith("OMP_")]:
    del os.environ[name]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def powerset(*arguments, status=0, launcher=(), **options):
    command = [*launcher, str(PROGRAM), *map(str, arguments)]
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert result.returncode == status, result.stderr
    return result


def python(source):
    """What the source prints in a new interpreter that has imported the module."""
    command = [sys.executable, "-B", "-c", "import powerset\n" + textwrap.dedent(source)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
    return result.stdout


def facts(*arguments, **options):
    return json.loads(powerset(*arguments, "--json", **options).stdout)


def bench(*arguments, **options):
    return powerset(
        "bench",
        *BRIEF,
        "--threads",
        "1,2",
        "--variants",
        "sharded",
        "--out",
        "out",
        *arguments,
        **options,
    )


def environment(**variables):
    """As options for a call."""
    return {"env": {**os.environ, **variables}}


def preloaded(source):
    """The path of a library made of this C++ source, which stands in for a part of the system."""
    command = ["c++", "-shared", "-fPIC", "-x", "c++", "-", "-o", "mock.so"]
    subprocess.run(command, input=source, text=True, check=True)
    return str(Path("mock.so").resolve())


def start(*arguments, launcher=()):
    return subprocess.Popen(
        [*launcher, str(PROGRAM), *map(str, arguments)],
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def needs_helper(name):
    if not PROGRAM.with_name(f"powerset-{name}").exists():
        pytest.skip(f"this build has no {name} helper")


def needs_program(name):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")


def needs_two_cores():
    if facts("determinize", "blowup:n=1")["threads"] < 2:
        pytest.skip("this needs two cores")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)


def processes_with(*texts):
    """The live processes whose command lines hold all the texts."""
    found = []
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            line = (entry / "cmdline").read_bytes().decode(errors="replace")
        except OSError:
            continue
        if all(text in line for text in texts):
            found.append(int(entry.name))
    return found
