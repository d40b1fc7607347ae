"""The picture that a notebook shows."""

import subprocess

from ._core import Automaton, LimitError, dumps

MOST_STATES = 64
MOST_ARROWS = 300
MOST_SECONDS_TO_WRITE = 1
MOST_SECONDS = 10


def svg_of(automaton: Automaton) -> str | None:
    """None if it is too large to be read, or Graphviz is missing. A notebook then shows text."""
    if automaton.num_states > MOST_STATES:
        return None
    try:
        graph = dumps(automaton, format="dot", timeout=MOST_SECONDS_TO_WRITE)
    except LimitError:
        return None
    if graph.count(" -> ") > MOST_ARROWS:
        return None
    try:
        drawn = subprocess.run(
            ["dot", "-Tsvg"],
            input=graph.encode(),
            capture_output=True,
            check=True,
            timeout=MOST_SECONDS,
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return drawn.stdout.decode()
