"""From a table of tests, a test a row, to members."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mode

from nlshear.errors import InputError
from nlshear.formats.sheet import (
    Row,
    Sheet,
    as_text,
    decimal_mark,
    named_rows,
    number,
    other_sheets,
    read_sheets,
)
from nlshear.io.column_units import with_units
from nlshear.io.columns import (
    BEAMS,
    BLANKS,
    LOSSES,
    QUANTITIES,
    US_UNITS,
    Column,
    find_columns,
    subject_of,
    unit_name,
)
from nlshear.io.member_file import build
from nlshear.io.rows import READERS
from nlshear.io.rows.values import Values
from nlshear.io.table_parts import (
    Part,
    is_remark,
    main_header,
    parts_of,
    total_named,
    without_totals,
)
from nlshear.member.base import Member
from nlshear.units import Dimension, System

MAX_ROWS = 50_000
_MOST_QUOTED = 10


@dataclass(frozen=True)
class Specimen:
    """One test: its member, or the reason that its row could not be read."""

    name: str
    source: str
    member: Member | None
    row: int | None = None
    error: str | None = None
    shear_per_load: float | None = None
    """V over the total load in the span that failed, where a table says which span that was."""
    notes: tuple[str, ...] = ()
    """How its table or folder was understood, and what in it was left out."""


@dataclass(frozen=True)
class _Layout:
    path: Path
    columns: Mapping[str, Column]
    header: Row | None
    """Of a text file, where a row with more cells than this has some in the wrong columns."""
    mark: str | None
    units: System
    assumptions: tuple[str, ...]


def read_tests(table: str | Path, columns: Mapping[str, str] | None = None) -> list[Specimen]:
    """Read a CSV file or workbook. `columns` maps our names, with units, to the table's headers."""
    path, mapping = Path(table), columns or {}
    sheets = read_sheets(path)
    sheet, main = main_header(sheets, mapping, str(path))
    parts = parts_of(sheet, main, mapping)
    if sum(len(part.rows) for part in parts) > MAX_ROWS:
        raise InputError(f"{path}: over the limit of {MAX_ROWS:,} tests. Split the table.")
    specimens: list[Specimen] = []
    notes = [*other_sheets(sheets, sheet), *sheet.notes]
    for part in parts:
        origin = str(path) if part.header is main else f"{path}, row {part.header.number}"
        try:
            found = find_columns(part.header, part.units, mapping, origin)
        except InputError as error:
            if part.header is main:
                raise
            if specimens:  # above the first tests it is a title or a key
                specimens += [
                    Specimen(
                        f"row {row.number}", "", None, row.number, f"{error} ({named_rows([row])})"
                    )
                    for row in part.rows
                ]
            continue
        tests, remarks = _read_part(part, found, sheet, path)
        specimens += tests
        notes += remarks
    if not specimens:
        raise InputError(f"{path}: there are no tests under the header. Give a test a row.")
    heads = {row.number for part in parts for row in (part.header, part.units) if row}
    read = heads | {specimen.row for specimen in specimens}
    if left := [row for row in sheet.rows if row.number not in read]:
        listed = ", ".join(f"row {row.number} ({_start(row)})" for row in left[:_MOST_QUOTED])
        rest = f", and {named_rows(left[_MOST_QUOTED:])}" if left[_MOST_QUOTED:] else ""
        notes.append(f"Left out as titles, remarks or totals: {listed}{rest}.")
    said = tuple(f"{path.name}: {note}" for note in dict.fromkeys(notes))
    return [replace(specimen, notes=said) for specimen in specimens]


def _start(row: Row) -> str:
    text = " ".join(next(as_text(cell) for cell in row.cells if cell != "").split())
    return f'"{text}"' if len(text) <= 30 else f'"{text[:29]}…"'


def _read_part(
    part: Part, found: dict[str, Column], sheet: Sheet, path: Path
) -> tuple[list[Specimen], list[str]]:
    """The tests under one header, and notes on how they were read."""
    rows = [row for row in part.rows if not is_remark(row)]
    numeric = [column.index for key, column in found.items() if QUANTITIES[key][0]]
    mark = decimal_mark(row.cell(index) for row in rows for index in numeric)
    rows = without_totals(rows, found, mark)
    if not rows:
        return [], []
    found, assumptions = with_units(found, rows, mark, str(path))
    if any(c.unit is None and (d := QUANTITIES[key][0]) and d.si for key, c in found.items()):
        assumptions.append("Columns without a unit are in mm, MPa and kN.")
    if (subject := subject_of(found)) is not BEAMS:
        assumptions.append(f"By its columns, this is a table of {subject.name}.")
    if unused := _unused(part.header, rows, found):
        assumptions.append(f"These columns are not used: {unused}.")
    units: System = "US" if found["V_test"].unit in US_UNITS else "SI"
    header = None if sheet.name else part.header
    layout = _Layout(path, found, header, mark, units, tuple(assumptions))
    specimens = [_specimen(row, layout) for row in rows]
    good = [row for row, specimen in zip(rows, specimens, strict=True) if specimen.member]
    return specimens, assumptions + _doubts(good, layout)


def _unused(header: Row, rows: list[Row], found: Mapping[str, Column]) -> str:
    filled = {at for row in (header, *rows) for at, cell in enumerate(row.cells) if cell != ""}
    unused = sorted(filled - {column.index for column in found.values()})
    names = [f'"{as_text(header.cell(at))}"' for at in unused if header.cell(at) not in ("", "#")]
    if bare := [at + 1 for at in unused if header.cell(at) == ""]:
        names.append(f"{named_rows(bare).replace('row', 'column')} with no header")
    return ", ".join(names)


def _doubts(rows: list[Row], layout: _Layout) -> list[str]:
    """A sentence for each way in which rows that were read could have been meant otherwise."""
    usual = mode(len(row.cells) for row in (layout.header, *rows) if row) if layout.header else 0
    doubts = {
        "Read as a test, since its numbers are not the totals of the rows above": [
            row for row in rows if total_named(row)
        ],
        "Read from the left, with more or fewer cells than the other rows": [
            row for row in rows if usual and len(row.cells) != usual
        ],
    }
    for key in ("rho_v", "rho_h", *LOSSES):
        if column := layout.columns.get(key):
            doubts[f'"{column.header}" is empty, and is taken as zero'] = [
                row for row in rows if as_text(row.cell(column.index)).lower() in BLANKS
            ]
    return [f"{sentence}: {named_rows(found)}." for sentence, found in doubts.items() if found]


def _specimen(row: Row, layout: _Layout) -> Specimen:
    def text(key: str) -> str:
        return as_text(row.cell(layout.columns[key].index)) if key in layout.columns else ""

    name, origin = text("name") or f"row {row.number}", f"{layout.path}, row {row.number}"
    source, reader = text("source") or text("series"), READERS[subject_of(layout.columns)]
    try:
        values = Values(_values(row, layout), layout.units)
        document, share = reader.describe(values)
        if text("curve"):
            document["test"]["curve"] = text("curve")
        member = build({"name": name, **document}, origin, layout.path.parent)
    except ValueError as error:
        key, _, rest = str(error).removeprefix(f"{origin}: ").partition(" ")
        column = layout.columns.get(reader.column_of_key.get(key, key))
        message = f"{origin}: {column.header if column else key} {rest}"
        return Specimen(name, source, None, row.number, message)
    member._assumptions = (*layout.assumptions, *values.assumed, *member.assumptions)
    return Specimen(name, source, member, row.number, shear_per_load=share)


def _values(row: Row, layout: _Layout) -> dict[str, float]:
    """The numbers that a row gives, in N, mm and MPa. An error starts with the quantity."""
    if layout.header and len(row.cells) > len(headers := layout.header.cells):
        last = max(index for index, cell in enumerate(headers) if cell != "")
        if any(cell != "" for cell in row.cells[last + 1 :]):
            raise ValueError(
                "there are more cells than headers. Quote any that holds the separator."
            )
    values = {}
    for key, column in layout.columns.items():
        dimension, cell = QUANTITIES[key][0], row.cell(column.index)
        if dimension is None or as_text(cell).lower() in BLANKS:
            continue
        try:
            value, unit = number(cell, layout.mark)
            values[key] = value * _size(dimension, unit_name(unit) or column.unit)
            if not math.isfinite(values[key]) or values[key] < 0:
                raise ValueError("is negative" if value < 0 else "is not a finite number")
        except ValueError as error:
            raise ValueError(f'{key} = "{as_text(cell)[:40]}" {error}. Correct it.') from None
    return values


def _size(dimension: Dimension, unit: str | None) -> float:
    if unit is not None and unit not in dimension.sizes:
        raise ValueError(f"is not a {dimension.name}")
    return dimension.size("SI") if unit is None else dimension.sizes[unit]
