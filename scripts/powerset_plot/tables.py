"""Reads CSV and JSON files, also as a spreadsheet or an editor saves them again."""

import codecs
import csv
import io
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, Sequence

FORMULA_STARTS = tuple("=+-@\t\r'")
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


class InputError(Exception):
    """The message names the file, the line and the cause."""


@dataclass(frozen=True)
class Row:
    fields: dict[str, str]
    place: str

    def text(self, column: str) -> str:
        return self.fields.get(column, "")

    def number(self, column: str) -> Optional[float]:
        """None for an empty field. The program writes no digit groups, so a comma is a point."""
        text = self.text(column).strip()
        if not text:
            return None
        digits = text.replace(",", ".").replace("\u2212", "-")
        value = float(digits) if NUMBER.fullmatch(digits) else math.nan
        if not math.isfinite(value):
            raise InputError(f"{self.place}: {column} must be a number, not {text!r}")
        return value

    def positive(self, column: str) -> Optional[float]:
        value = self.number(column)
        if value is not None and value <= 0:
            raise InputError(f"{self.place}: {column} must be above 0, not {self.text(column)}")
        return value

    def flag(self, column: str) -> bool:
        return self.text(column).lower() == "true" or (
            self.text(column).lower() != "false" and bool(self.number(column))
        )


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error
    encoding = "utf-8-sig"
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        raise InputError(f"{path}:1: the text has a NUL; save it as CSV UTF-8")
    try:
        return data.decode(encoding).removesuffix("\x1a")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{path}:{line}: the text is not UTF-8; save it as CSV UTF-8") from error


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: malformed JSON: {error.msg}") from error
    except RecursionError as error:
        raise InputError(f"{path}: the JSON is nested too deeply") from error


def unguarded(field: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running the text as a formula."""
    return field[1:] if field.startswith("'") and field[1:].startswith(FORMULA_STARTS) else field


def guarded(field: str) -> str:
    return "'" + field if field.startswith(FORMULA_STARTS) else field


def read_table(path: Path, required: Sequence[str]) -> list[Row]:
    lines = io.StringIO(read_text(path), newline=None).readlines()
    # A title, or Excel's "sep=;", may stand above the header.
    is_header = re.compile(rf'(^|[,;\t])\s*"?{required[0]}"?\s*([,;\t]|$)', re.IGNORECASE)
    skipped = next((n for n, line in enumerate(lines) if is_header.search(line)), None)
    if skipped is None:
        raise InputError(f"{path}:1: there is no header with a column {required[0]!r}")
    delimiter = max(",;\t", key=lines[skipped].count)
    reader = csv.reader(lines[skipped:], delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        header = ["_".join(name.lower().split()) for name in next(reader)]
        records = [(fields, f"{path}:{skipped + reader.line_num}") for fields in reader]
    except csv.Error as error:
        raise InputError(f"{path}:{skipped + reader.line_num}: malformed CSV: {error}") from error
    for column in required:
        if header.count(column) != 1:
            raise InputError(f"{path}:{skipped + 1}: the header must have one column {column!r}")
    rows = []
    for fields, place in records:
        if not "".join(fields).strip():
            continue
        if any(fields[len(header) :]) or len(fields) <= max(map(header.index, required)):
            raise InputError(f"{place}: the row has {len(fields)} fields, not {len(header)}")
        rows.append(Row({k: unguarded(v.strip()) for k, v in zip(header, fields)}, place))
    return rows
