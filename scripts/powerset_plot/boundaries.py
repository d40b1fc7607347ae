"""The thread counts that fill a cache, a NUMA node, a socket or all cores of the machine."""

from typing import Any, NamedTuple


class Boundary(NamedTuple):
    threads: int
    fills: str


def boundaries_of(machine: dict[str, Any], curve: str) -> list[Boundary]:
    """They depend on the curve's placement. Empty for a folder without a topology."""
    settings = dict(part.partition("=")[::2] for part in curve.split("+")[1:])
    try:
        listed = machine["topology"]["boundaries"][settings.get("pin", machine["pin"])]
        found = [Boundary(int(each["threads"]), str(each["fills"])) for each in listed]
    except (KeyError, TypeError, ValueError):
        return []
    return [each for each in found if each.threads > 0]
