"""Which rows of a sheet are headers, which are tests, and which are neither."""

import math
import statistics
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from nlshear.errors import InputError
from nlshear.formats.sheet import Cell, Row, Sheet, as_text, number_if_any
from nlshear.io.columns import (
    BEAMS,
    BLANKS,
    QUANTITIES,
    Column,
    header_score,
    is_unit_row,
    subject_of,
)

_MOST_ROWS_SEARCHED = 100
_FEWEST_HEADERS = 3  # fewer known words in a row may be a title, or a beam named "A" or "B"
_ROUNDING = 0.005  # of a total as it is typed or shown
_Total = Callable[[list[float]], float]
_TOTALS: dict[str, _Total] = {
    "total": sum, "sum": sum, "mean": statistics.fmean, "average": statistics.fmean,
    "min": min, "minimum": min, "max": max, "maximum": max, "median": statistics.median,
}  # fmt: skip


@dataclass
class Part:
    """A header, perhaps a row of units, and the rows from there to the next header."""

    header: Row
    units: Row | None = None
    rows: list[Row] = field(default_factory=list)


def main_header(sheets: list[Sheet], mapping: Mapping[str, str], origin: str) -> tuple[Sheet, Row]:
    """The row that is most like a header, on a sheet that is not hidden if any has one."""
    places = [(sheet, row) for sheet in sheets for row in sheet.rows[:_MOST_ROWS_SEARCHED]]
    if not places:
        raise InputError(f"{origin}: the table is empty. Give a header, and a test a row.")

    def likeness(place: tuple[Sheet, Row]) -> tuple[bool, bool, int, int]:
        sheet, row = place
        score = header_score(row, mapping)
        texts = [cell for cell in row.cells if isinstance(cell, str) and cell[:1].isalpha()]
        shown = score >= len(BEAMS.required) and not sheet.hidden
        return row is not sheet.rows[-1], shown, score * (score >= _FEWEST_HEADERS), len(texts)

    return max(places, key=likeness)


def parts_of(sheet: Sheet, main: Row, mapping: Mapping[str, str]) -> list[Part]:
    """The sheet's tables. A header or units that differ from those above start another."""
    parts: list[Part] = []
    for row in sheet.rows:
        last = parts[-1] if parts else None
        if last and row is not main and _words(row) in map(_words, (last.header, last.units)):
            continue
        wordy = sum(as_text(cell)[:1].isdigit() for cell in row.cells) < _FEWEST_HEADERS
        if row is main:
            parts.append(Part(row))
        elif last and wordy and is_unit_row(row):
            if last.rows:
                parts.append(Part(last.header))
            parts[-1].units = row
        elif wordy and header_score(row, mapping) >= _FEWEST_HEADERS:
            if not last or last.rows:
                parts.append(Part(row))
        elif last:
            last.rows.append(row)
    return parts


def _words(row: Row | None) -> list[str]:
    return "\n".join(map(as_text, row.cells)).rstrip().split("\n") if row else []


def is_remark(row: Row) -> bool:
    """Whether a row is a lone cell that cannot be the name of a beam."""
    first, *others = (as_text(cell) for cell in row.cells if cell != "")
    return not others and (not first[0].isalnum() or len(first.split()) > 3)


def total_named(row: Row) -> _Total | None:
    """What a row would hold, if its first cell is a word such as "Mean"."""
    first = next(as_text(cell) for cell in row.cells if cell != "")
    return _TOTALS.get(first.lower().rstrip(":"))


def without_totals(rows: list[Row], columns: Mapping[str, Column], mark: str | None) -> list[Row]:
    """The tests. A beam may be named MAX, so a total is told by its cells as well as its name."""
    tests: list[Row] = []
    above: dict[str, list[float]] = {key: [] for key in columns if QUANTITIES[key][0]}
    whole = series = dict.fromkeys(above, 0)  # where the table and its latest series start
    ended: dict[str, int] = {}
    required = subject_of(columns).required
    for row in rows:
        cells = {key: row.cell(column.index) for key, column in columns.items()}
        filled = {key for key, cell in cells.items() if as_text(cell).lower() not in BLANKS}
        values = {key: value for key in above if (value := _value(cells[key], mark)) is not None}
        if total := total_named(row):
            lacking = (
                any(not filled & set(keys) for keys in required) or "name" in {*cells} - filled
            )
            if lacking or any(_holds(total, values, above, start) for start in (series, whole)):
                ended = {key: len(column) for key, column in above.items()}
                continue
        series, ended = ended or series, {}
        tests.append(row)
        for key, value in values.items():
            above[key].append(value)
    return tests


def _value(cell: Cell, mark: str | None) -> float | None:
    found = number_if_any(cell, mark)
    return found[0] if found and abs(found[0]) < 1e100 else None


def _holds(
    total: _Total, values: dict[str, float], above: dict[str, list[float]], start: dict[str, int]
) -> bool:
    """Whether a row's shear is that total of those above; for an extreme, each of its numbers."""
    if "V_test" not in values or len(shears := above["V_test"][start["V_test"] :]) < 2:
        return False
    if total not in (min, max):
        return math.isclose(total(shears), values["V_test"], rel_tol=_ROUNDING)
    return total(shears) == values["V_test"] and all(
        total(above[key][start[key] :] or [value]) == value for key, value in values.items()
    )
