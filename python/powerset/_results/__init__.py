"""A results folder's rows, with types. The other files here are those of the plotting scripts."""

import os
from pathlib import Path
from typing import Literal

from .._core import InputError
from . import tables
from .stored import REQUIRED_COLUMNS, read_machine, read_rows

Value = str | int | float | bool | None

FLAGS = {"oversubscribed", "warm", "disturbed", "ceiling_disturbed"}
NUMBERS_OR_NAMES = {"value", "layer"}
COUNTS = set(
    """threads threads_requested cores start_core ranks repetition runs iterations seed word_length
    peak_rss_bytes bytes_exchanged nfa_states nfa_transitions dfa_states dfa_transitions layers
    width max_layer_width max_subset lookups failed_cas round pairs disturbed_runs page_faults
    major_faults context_switches preemptions cycles instructions cache_misses barriers tasks
    rounds wakings unmappings""".split()
)
RATIOS = set(
    """speedup self_speedup efficiency weak_efficiency karp_flatt amdahl_bound ceiling
    mean_layer_width mean_subset probes_per_lookup load_imbalance over_fastest speedup_low
    speedup_high serial_share remote_lines_per_task data_lines_per_task work_over_sequential
    serial_wait_share core_to_core_ns memory_bytes_per_second traffic_bytes_per_second""".split()
)


def count_in(row: tables.Row, column: str) -> int | float | None:
    """A median of counts may lie between two. A seed may have more digits than a float."""
    number = row.number(column)
    if row.text(column).isdecimal():
        return int(row.text(column))
    return int(number) if number is not None and number.is_integer() else number


def value_in(row: tables.Row, column: str) -> Value:
    if not row.text(column):
        return None
    if column in FLAGS:
        return row.flag(column)
    if column in COUNTS:
        return count_in(row, column)
    if column in RATIOS or column.endswith(("seconds", "_ci_low", "_ci_high")):
        return row.number(column)
    if column in NUMBERS_OR_NAMES:
        try:
            return count_in(row, column)
        except tables.InputError:
            return row.text(column)
    return row.text(column)


def read_results(
    folder: str | os.PathLike[str],
    table: Literal["runs", "summary", "ceiling", "layers", "simulated"] = "runs",
) -> list[dict[str, Value]]:
    """One dict for each row, which pandas.DataFrame takes as it is. An empty field is None."""
    if table not in REQUIRED_COLUMNS:
        raise InputError(f"table must be one of {', '.join(REQUIRED_COLUMNS)}, not {table!r}")
    try:
        version = read_machine(Path(folder)).get("format_version")
        rows = read_rows(Path(folder), table)
        columns = dict.fromkeys(column for row in rows for column in row.fields if column)
        return [
            {**{column: value_in(row, column) for column in columns}, "format_version": version}
            for row in rows
        ]
    except tables.InputError as error:
        raise InputError(str(error)) from None
