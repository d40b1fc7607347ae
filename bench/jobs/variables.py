"""The jobs of the study `variables`: projections beside MONA, and two families that stay small."""

import csv
import gzip
import os
import sys
from pathlib import Path
from typing import Iterator

from job import CORPUS, Job


def waiting_chain(length: int) -> str:
    edges = "".join(f"q{i} \\true q{i}\nq{i} a{i} q{i + 1}\n" for i in range(length))
    return f"@NFA-bits\n%Initial q0\n%Final q{length}\n{edges}q{length} \\true q{length}\n"


def jobs(build: Path) -> Iterator[Job]:
    program = str(build / "powerset")
    with open(CORPUS / "mona/expected.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            packed = (CORPUS / "mona" / f"{row['name']}.dfa.gz").read_bytes()
            Path("in.dfa").write_bytes(gzip.decompress(packed))
            ours = [program, "project", "in.dfa", "--track", row["drop"], "--minimize"]
            sides = {
                "powerset": [*ours, "--threads", "1", "-o", "out.dfa"],
                "MONA": [str(build / "powerset-mona"), "in.dfa", row["drop"], "out.dfa"],
            }
            yield Job(f"project: {row['name']}", sides, repetitions=3)

    os.environ["PYTHONPATH"] = str(build / "python")
    script = [sys.executable, "-B", str(Path(__file__).with_name("subset_chain.py"))]
    sizes = (60, 600)
    for size in sizes:
        Path(f"{size}.mata").write_text(waiting_chain(size), encoding="ascii")
    yield Job(
        "family: waiting chain",
        {str(size): [program, "minimize", f"{size}.mata"] for size in sizes},
    )
    yield Job("family: subsets", {str(size): [*script, str(size)] for size in sizes})
