"""Which cell is slower than which is for the program to say. It keeps that in summary.csv."""

import subprocess
import tempfile
from pathlib import Path
from typing import Optional

from .tables import Row, read_table

VERDICT_COLUMNS = ("slower_than", "disturbed", "ceiling_disturbed")


def key_of(row: Row) -> tuple[str, str, Optional[float]]:
    return row.text("workload"), row.text("variant"), row.number("threads")


def with_verdicts(rows: list[Row], folder: Path, program: Optional[Path]) -> list[Row]:
    """A summary without them gets them from the runs, with the ratios of its disturbed cells."""
    if program is None or VERDICT_COLUMNS[0] in rows[0].fields:
        return rows
    with tempfile.NamedTemporaryFile() as file:
        command = [str(program), "table", "--format", "csv", "--", str(folder)]
        if subprocess.call(command, stdout=file, stderr=subprocess.DEVNULL) != 0:
            return rows  # a summary can be drawn without its runs
        fresh = {key_of(row): row for row in read_table(Path(file.name), ["workload"])}
    disturbed = {row.text("workload") for row in fresh.values() if row.flag("disturbed")}

    def updated(row: Row, new: Row) -> Row:
        columns = [*VERDICT_COLUMNS, *(row.fields if row.text("workload") in disturbed else [])]
        return Row(row.fields | {c: new.text(c) for c in columns if c in new.fields}, row.place)

    return [updated(row, fresh[key_of(row)]) if key_of(row) in fresh else row for row in rows]
