"""The variants' traits, from the same table that the program is built from."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable

BASE = "sequential"
# Where folders are laid over each other, it stands between a variant and its folder.
ORIGIN_MARK = " in "


@dataclass(frozen=True)
class Variant:
    """The defaults are for a name that the table lacks."""

    runs_on: str = "Threads"
    serial_merge: bool = False
    colour: str = "#444444"
    marker: str = "*"

    @property
    def is_parallel(self) -> bool:
        return self.runs_on in ("Threads", "Ranks")

    @property
    def on_ranks(self) -> bool:
        return self.runs_on == "Ranks"


# The colours start with Okabe and Ito's, which stay apart for colour-blind readers. The markers
# tell the curves apart in grey.
VARIANTS = {
    row["name"]: Variant(
        row["runs_on"],
        row["serial_merge"] == "true",
        row["colour"],
        row["marker"],
    )
    for row in csv.DictReader(Path(__file__).with_name("variants.csv").read_text().splitlines())
}

# No variant has any of these.
OTHER_COLOURS = ("#8C510A", "#66A61E", "#E7298A", "#6A3D9A", "#B8A000", "#01665E", "#7F7FBF")
OTHER_MARKERS = ("x", "+", "1", "2", "3", "4", "|")


def without_origin(name: str) -> str:
    return name.partition(ORIGIN_MARK)[0]


def plain_name(name: str) -> str:
    """Without the switches and the folder: auto for auto+twins=no."""
    return without_origin(name).partition("+")[0]


def traits(name: str) -> Variant:
    return VARIANTS.get(plain_name(name), Variant())


def has_a_curve(name: str) -> bool:
    """The oracle and the peers have one thread count."""
    return plain_name(name) == BASE or traits(name).is_parallel


def styles_of_others(names: Iterable[str]) -> dict[str, tuple[str, str]]:
    """A colour and a marker of its own for each guest, and for each name with switches."""
    others = [name for name in dict.fromkeys(map(without_origin, names)) if name not in VARIANTS]
    count = len(OTHER_COLOURS)
    return {
        name: (OTHER_COLOURS[index % count], OTHER_MARKERS[(index + index // count) % count])
        for index, name in enumerate(others)
    }
