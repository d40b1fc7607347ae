"""The files of a results folder. The Python module reads them through this file too."""

from pathlib import Path
from typing import Any

from .tables import InputError, Row, read_json, read_table

FORMAT_VERSION = 3
REQUIRED_COLUMNS = {
    "runs": ["workload", "variant", "threads"],
    "summary": ["workload", "variant", "threads", "median_seconds", "speedup"],
    "ceiling": ["workload", "threads", "seconds"],
    "simulated": ["workload", "variant", "threads", "speedup", "speedup_low", "speedup_high"],
    "layers": ["workload", "variant", "run_seconds", "work_seconds", "span_seconds"],
}


def read_machine(folder: Path) -> dict[str, Any]:
    """Empty if the folder has no machine.json. It refuses the formats of later releases."""
    path = folder / "machine.json"
    machine: dict[str, Any] = read_json(path) if path.exists() else {}
    version = machine.get("format_version", FORMAT_VERSION) if isinstance(machine, dict) else None
    if not isinstance(version, int) or version > FORMAT_VERSION:
        raise InputError(
            f"{path}: format version {version} is not one that this release"
            f" reads, which is up to {FORMAT_VERSION}"
        )
    return machine


def read_rows(folder: Path, table: str) -> list[Row]:
    rows = read_table(folder / f"{table}.csv", REQUIRED_COLUMNS[table])
    # A spreadsheet's row of totals is no measurement.
    for row in rows:
        for column in REQUIRED_COLUMNS[table][:2]:
            if not row.text(column):
                raise InputError(f"{row.place}: the row has no {column}")
    return rows
