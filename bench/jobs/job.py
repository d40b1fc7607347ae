"""A job is one piece of work, done by several commands that are compared."""

import os
from dataclasses import dataclass
from pathlib import Path

CORPUS = Path(os.environ.get("POWERSET_CORPUS", "../shared/corpus")).resolve()


@dataclass(frozen=True)
class Job:
    name: str
    commands: dict[str, list[str]]
    stdin: str = os.devnull
    repetitions: int = 5
    agrees: bool = False  # all commands must print the same
