"""The jobs of the study `tracks`: a large product, and a proof from Python."""

import os
import sys
from pathlib import Path
from typing import Iterator

from job import CORPUS, Job


def jobs(build: Path) -> Iterator[Job]:
    os.environ["PYTHONPATH"] = str(build / "python")
    script = str(Path(__file__).with_name("proofs.py"))
    proof = [sys.executable, "-B", script, str(CORPUS / "walnut"), "TR", "trib"]
    yield Job("proof: Tribonacci", {"2 threads": proof})

    # On separate tracks, nearly every pair of the 7,300 reachable states of each is reached.
    sources = [f"random-dfa:states=9200,symbols=2,seed={seed}" for seed in (1, 2)]
    for name in ("intersect", "union"):
        command = [str(build / "powerset"), name, *sources, "--tracks", "i", "--tracks", "j"]
        command += ["--minimize", "--max-memory", "8G", "--to", "npz", "-o", "minimal.npz"]
        sides = {
            "1 thread": [*command, "--threads", "1"],
            "2 threads": [*command, "--threads", "2"],
        }
        yield Job(f"product: {name}", sides, repetitions=1)
