"""A table of inspections, as an inspector's spreadsheet holds it: a row for each."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from nlshear.errors import InputError
from nlshear.formats.sheet import (
    Cell,
    Row,
    Sheet,
    as_text,
    decimal_mark,
    named_rows,
    number,
    number_if_any,
    other_sheets,
    read_sheets,
)
from nlshear.io.columns import BLANKS, plain, split_unit, unit_name
from nlshear.io.overrides import parse_value
from nlshear.units import FORCE, LENGTH

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
"""A file with one of these is a table, and no member file."""
_SPELLINGS = {
    "member": "memberfile file",
    "deflection": "",
    "crack_width": "",
    "crack_slip": "slip",
    "load": "totalload",
    "at": "x",
    "clz_size": "",
    "demand": "",
    "unloaded": "",
    "method": "",
}
_NAMES = {name: key for key, more in _SPELLINGS.items() for name in (plain(key), *more.split())}
_TEXTS = ("member", "method")
_READINGS = ("deflection", "crack_width", "crack_slip")
_YES = {"yes", "y", "true", "1", "x", "unloaded"}
_NO = {"no", "n", "false", "0", "underload"}
_KEY = re.compile(r"[a-z_]{4,}(\.\w+|\[\d+\])+|self_weight")
_UNITS = {*LENGTH.sizes, *FORCE.sizes, "%"}
_MOST_ROWS_SEARCHED = 100


@dataclass(frozen=True)
class Inspection:
    row: int
    """As a spreadsheet shows it."""
    given: Mapping[str, Any]
    """By the name of an option of `assess`, or by a member's dotted key. No cell is empty."""
    kept: Mapping[str, Cell]
    """The cells that mean nothing to nlshear, by their headers."""
    problem: str | None = None
    """Why the row cannot be read."""


class Inspections(NamedTuple):
    rows: list[Inspection]
    kept: list[str]
    notes: list[str]


class _Column(NamedTuple):
    place: int
    header: str
    key: str | None
    unit: str


def is_table(source: str | Path) -> bool:
    return Path(source).suffix.lower() in SUFFIXES


def is_option(key: str) -> bool:
    """Whether a key of `given` is an option of `assess`, rather than a key of the member."""
    return key in _SPELLINGS


def read_inspections(path: Path) -> Inspections:
    sheets = read_sheets(path)
    headed = [(sheet, at) for sheet in sheets if (at := _header_at(sheet)) is not None]
    if not headed:
        raise InputError(
            f"{path}: no header was found. Head one column member, for each member's file, and at "
            "least one deflection, crack_width or crack_slip."
        )
    sheet, at = min(headed, key=lambda found: found[0].hidden)
    header, *rows = sheet.rows[at:]
    units = rows.pop(0) if rows and _gives_units(rows[0]) else Row(0, ())
    rows = [row for row in rows if row.cells not in (header.cells, units.cells)]
    columns = _columns(header, units, path)
    # A title or a remark has one cell, and that is no member's file.
    remarks = {row.number for row in rows if _is_remark(row)}
    rows = [row for row in rows if row.number not in remarks]
    if not rows:
        raise InputError(f"{path}: has a header and no rows. Give a row for each inspection.")
    numeric = [column for column in columns if column.key and column.key not in _TEXTS]
    mark = decimal_mark(row.cell(column.place) for row in rows for column in numeric)
    width = None if sheet.name else len(header.cells)
    kept = [column.header for column in columns if column.key is None]
    notes = [*other_sheets(sheets, sheet), *sheet.notes]
    if remarks:
        notes.append(f"These rows hold no inspection, and are left out: {named_rows(remarks)}.")
    if kept:
        notes.append(
            f"These columns are copied to the results, but are not used: {', '.join(kept)}."
        )
    return Inspections([_inspection(row, columns, mark, width) for row in rows], kept, notes)


def _key_of(header: str) -> str | None:
    name = split_unit(header)[0].strip()
    return _NAMES.get(plain(name)) or (name.lower() if _KEY.fullmatch(name.lower()) else None)


def _header_at(sheet: Sheet) -> int | None:
    for at, row in enumerate(sheet.rows[:_MOST_ROWS_SEARCHED]):
        keys = {_key_of(cell) for cell in row.cells if isinstance(cell, str) and len(cell) < 200}
        if "member" in keys and not keys.isdisjoint(_READINGS):
            return at
    return None


def _gives_units(row: Row) -> bool:
    names = [unit_name(as_text(cell)) for cell in row.cells]
    return any(name in _UNITS for name in names) and not any(n[:1].isdigit() for n in names)


def _is_remark(row: Row) -> bool:
    filled = [as_text(cell) for cell in row.cells if cell != ""]
    return len(filled) == 1 and " " in filled[0] and not filled[0].lower().endswith(".toml")


def _columns(header: Row, units: Row, path: Path) -> list[_Column]:
    columns: dict[str, _Column] = {}
    for place, text in enumerate(" ".join(as_text(cell).split()) for cell in header.cells):
        if not text:
            continue
        key, name = _key_of(text), plain(split_unit(text)[0])
        near = difflib.get_close_matches(name, _NAMES, 1, cutoff=0.85)
        if key is None and near:
            raise InputError(
                f'{path}: the column "{text}" would be ignored. Head it {_NAMES[near[0]]}, or '
                "give it a name that is less like that."
            )
        if (key or text) in columns:
            raise InputError(f'{path}: two columns give "{key or text}". Keep one of them.')
        unit = split_unit(text)[1] or unit_name(as_text(units.cell(place)))
        columns[key or text] = _Column(place, text, key, "" if unit in BLANKS else unit)
    return list(columns.values())


def _inspection(
    row: Row, columns: list[_Column], mark: str | None, width: int | None
) -> Inspection:
    given, problem = {}, None
    for column in columns:
        cell = row.cell(column.place)
        if column.key and as_text(cell).lower() not in BLANKS:
            try:
                given[column.key] = _value(cell, column, mark)
            except ValueError as error:
                problem = problem or f'The {column.header}, "{as_text(cell)[:60]}", {error}.'
    if width is not None and any(row.cells[width:]):
        problem = "The row has more cells than headers. Quote any cell that holds the separator."
    kept = {column.header: row.cell(column.place) for column in columns if column.key is None}
    return Inspection(row.number, given, kept, problem)


def _value(cell: Cell, column: _Column, mark: str | None) -> Any:
    if column.key in _TEXTS:
        return as_text(cell)
    if column.key == "unloaded":
        if (word := plain(as_text(cell))) not in _YES | _NO:
            raise ValueError("is neither yes nor no")
        return word in _YES
    if not is_option(column.key or "") and number_if_any(cell, ".") is None:
        return parse_value(as_text(cell))
    if isinstance(cell, str) and re.fullmatch(r"[\d -]*\d/\d+\D*", cell):  # such as 1/16 in
        return cell if cell[-1:].isalpha() or cell[-1] == '"' else f"{cell} {column.unit}".strip()
    value, unit = number(cell, mark)
    if unit := unit or column.unit:
        return f"{value!r} {unit}"
    return int(value) if value.is_integer() else value
