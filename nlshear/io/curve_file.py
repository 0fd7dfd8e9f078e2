"""A measured load-deflection curve, as a data logger or a plot digitiser writes it."""

import re
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from statistics import mode
from typing import Literal

import numpy as np
from numpy.typing import NDArray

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
from nlshear.io.columns import BLANKS, is_unit_row, plain, split_unit, unit_name
from nlshear.units import FORCE, LENGTH, Dimension, System

ForceKind = Literal["load", "shear", "point"]
"""The total load, the shear, or each one of several equal loads."""

_WORDS = {
    LENGTH: re.compile(r"defl|disp|deform|delta|lvdt|stroke|δ|^[xuwd]$"),
    FORCE: re.compile(r"load|force|shear|reaction|^[ypfv]$"),
}
_SIZES = {LENGTH: LENGTH.sizes | {"μm": 1e-3, "um": 1e-3}, FORCE: FORCE.sizes}
_UNITS = {unit for sizes in _SIZES.values() for unit in sizes}
_MOST_ROWS_SEARCHED = 2000
_MOST_NAMED = 200  # a logger may leave a channel empty on every other row
_LARGEST = 1e30  # loggers write a huge number, such as 9.9e37, for a channel over its range
_CHOOSE = 'Name the two in [test], as in curve_columns = ["deflection header", "force header"].'


@dataclass(frozen=True, eq=False)
class Readings:
    points: NDArray[np.float64]
    """A row a reading: deflection in mm and force in N, both positive in the main direction."""
    force: ForceKind | None
    """None where the header does not say."""
    at_midspan: bool
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Channel:
    index: int
    name: str
    unit: str | None


def read_curve(path: Path, units: System, chosen: tuple[str, str] | None = None) -> Readings:
    """Read the deflection and force columns. Those without a unit are in `units`."""
    sheets = read_sheets(path)
    sheet = max(sheets, key=_likeness, default=Sheet([]))
    channels, rows, width = _split(sheet.rows, path)
    apart = _with_readings(sheet.rows, rows)
    long = (
        set() if sheet.name else {r.number for r in rows if any(map(_is_reading, r.cells[width:]))}
    )
    if 2 * len(long) > len(rows):
        if not chosen:
            raise InputError(
                f"{path}: row {min(long)} has more cells than headers. Head every column, and "
                "quote any number that holds the separator."
            )
        long = set()
    rows = [row for row in rows if row.number not in long]
    channels = [c for c in channels if not long or c.index < width]
    deflection, force = _pair(channels, chosen, path)
    deflections, forces = (
        _values(rows, channel, dimension, units, path)
        for channel, dimension in ((deflection, LENGTH), (force, FORCE))
    )
    points = np.column_stack([deflections, forces])
    whole = (np.abs(points) < _LARGEST).all(axis=1)
    points, signs = points[whole], np.ones(2)
    if len(points):
        signs = np.where(np.percentile(points, [2, 98], axis=0).sum(axis=0) < 0, -1.0, 1.0)
        points *= signs
    if len(np.unique(points[(points > 0).all(axis=1)], axis=0)) < 2:
        raise InputError(
            f"{path}: fewer than two readings have both a load and a deflection. Check the file."
        )
    named = chosen or _is(deflection, LENGTH) or _is(force, FORCE)
    largest = points.max(axis=0) / [LENGTH.size(units), FORCE.size(units)]
    if not named and largest[0] > largest[1]:
        raise InputError(f"{path}: the first column looks too large for a deflection. {_CHOOSE}")
    notes = [
        f"Column {channel.index + 1} is taken to be in {dimension.unit(units)}."
        for channel, dimension in ((deflection, LENGTH), (force, FORCE))
        if channel.unit is None
    ]
    notes += [*other_sheets(sheets, sheet), *sheet.notes]
    if len(channels) > 2:
        notes.append(
            f"The deflection is column {_called(deflection)}, and the force {_called(force)}."
        )
    for channel, sign in zip((deflection, force), signs, strict=True):
        if sign < 0:
            notes.append(f"The sign of column {channel.index + 1} is reversed.")
    for reason, left in (
        ("for want of a reading", [rows[at].number for at in np.flatnonzero(~whole)]),
        ("for having more cells than there are columns", sorted(long)),
        ("for standing outside the table of readings", apart),
    ):
        if left:
            more = f", and {len(left) - _MOST_NAMED} more" * (len(left) > _MOST_NAMED)
            notes.append(f"Left out {reason}: {named_rows(left[:_MOST_NAMED])}{more}.")
    return Readings(points, _kind(force), "mid" in plain(deflection.name), tuple(notes))


def _likeness(sheet: Sheet) -> tuple[bool, int]:
    """The sheet with most readings is read, and a hidden one only if no other has any."""
    count = len(_with_readings(sheet.rows[:_MOST_ROWS_SEARCHED], []))
    return count > 1 and not sheet.hidden, count + len(sheet.rows[_MOST_ROWS_SEARCHED:])


def _with_readings(rows: list[Row], but: list[Row]) -> list[int]:
    taken = {row.number for row in but}
    rest = (row for row in rows if row.number not in taken)
    return [row.number for row in rest if sum(map(_is_reading, row.cells)) >= 2]


def _called(channel: _Channel) -> str:
    return f'{channel.index + 1} "{channel.name}"'


def _is_reading(cell: Cell) -> bool:
    found = number_if_any(cell, ".")
    return found is not None and (not found[1] or unit_name(found[1]) in _UNITS)


def _split(rows: list[Row], path: Path) -> tuple[list[_Channel], list[Row], int]:
    """The columns of the longest run of numbers, the rows under their header, and its width."""
    counts = (sum(map(_is_reading, row.cells)) >= 2 for row in rows[:_MOST_ROWS_SEARCHED])
    runs = [list(run) for full, run in groupby(enumerate(counts), key=itemgetter(1)) if full]
    if not runs:
        raise InputError(f"{path}: no readings found. Give a deflection and a force on each row.")
    run = max(runs, key=len)
    sample = [rows[at] for at, _ in run[-50:]]
    columns = sorted({i for row in sample for i, c in enumerate(row.cells) if _is_reading(c)})
    usual = mode(len(row.cells) for row in sample)

    def is_heading(row: Row) -> bool:
        cells = [row.cell(index) for index in columns]
        words = [cell for cell in cells if as_text(cell).lower() not in BLANKS]
        return len(words) >= 2 and not any(map(_is_reading, cells))

    headings = [at for at in range(run[-1][0]) if is_heading(rows[at])]
    if not headings:
        return [_Channel(index, "", None) for index in columns], rows, usual
    # A logger may repeat its header on each page.
    last = next(at for at in headings if rows[at].cells == rows[headings[-1]].cells)
    names, units = rows[last], Row(0, ())
    if is_unit_row(names):
        names, units = rows[last - 1] if last - 1 in headings else Row(0, ()), names

    def channels(names: Row, units: Row) -> list[_Channel]:
        found = []
        for index in columns:
            text, below = as_text(names.cell(index)), as_text(units.cell(index))
            name, unit = split_unit(text.lstrip("# "))
            found.append(_Channel(index, name, unit or unit_name(below * (below != text)) or None))
        return found

    def starts_another(row: Row) -> bool:
        """Whether a row heads other quantities or units than those above it."""
        if row.cells in (names.cells, units.cells) or not is_heading(row):
            return False
        others = channels(row, Row(0, ()))
        return is_unit_row(row) or all(any(_is(c, kind) for c in others) for kind in _SIZES)

    end = next((at for at in range(last + 1, len(rows)) if starts_another(rows[at])), None)
    return channels(names, units), rows[last + 1 : end], max(len(names.cells), len(units.cells))


def _is(channel: _Channel, dimension: Dimension) -> bool:
    """Whether a column's unit, or else its name, is that of a deflection or a force."""
    if channel.unit in _UNITS:
        return channel.unit in _SIZES[dimension]
    matches = [kind for kind, words in _WORDS.items() if words.search(plain(channel.name))]
    return matches[:1] == [dimension]


def _pair(
    channels: list[_Channel], chosen: tuple[str, str] | None, path: Path
) -> tuple[_Channel, _Channel]:
    listed = ", ".join(map(_called, channels))
    found: list[list[_Channel]]
    if chosen:
        found = [
            [c for c in channels if plain(split_unit(name)[0]) in (plain(c.name), str(c.index + 1))]
            for name in chosen
        ]
    else:
        found = [_likeliest(channels, dimension) for dimension in (LENGTH, FORCE)]
        rest = [channel for channel in channels if channel not in found[0] + found[1]]
        if len(channels) == 2 and not any(re.search("time|^t$", plain(c.name)) for c in rest):
            found = [found[0] or rest[:1], found[1] or rest[-1:]]
    for matches, what in zip(found, ("deflection", "force"), strict=True):
        if len(matches) != 1 or found[0] == found[1]:
            raise InputError(f"{path}: unclear which of {listed} is the {what}. {_CHOOSE}")
    return found[0][0], found[1][0]


def _likeliest(channels: list[_Channel], dimension: Dimension) -> list[_Channel]:
    """The columns that could hold the quantity, narrowed by unit and then by ever surer words."""
    matches = [channel for channel in channels if _is(channel, dimension)]
    matches = [channel for channel in matches if channel.unit in _SIZES[dimension]] or matches
    surer = ["defl"] if dimension is LENGTH else ["load", "total"]
    for words in (_WORDS[dimension].pattern, *surer):
        matches = [
            channel for channel in matches if re.search(words, plain(channel.name))
        ] or matches
    return matches


def _values(
    rows: list[Row], channel: _Channel, dimension: Dimension, units: System, path: Path
) -> NDArray[np.float64]:
    """A column in N or mm, with NaN where it has no reading."""
    cells = {
        at: cell for at, row in enumerate(rows) if _is_reading(cell := row.cell(channel.index))
    }
    mark = decimal_mark(cells.values())
    if mark == "":
        mark = decimal_mark(cell for row in rows for cell in row.cells if _is_reading(cell))
    values = np.full(len(rows), np.nan)
    for at, cell in cells.items():
        try:
            value, own = number(cell, mark)
        except ValueError as error:
            raise InputError(
                f'{path}, row {rows[at].number}: "{cell}" {error}. Say which.'
            ) from None
        unit = unit_name(own) if own else channel.unit or dimension.unit(units).lower()
        if unit not in _SIZES[dimension]:
            raise InputError(
                f'{path}: "{unit}" is not a unit of {dimension.name}. '
                f"Use one of {', '.join(_SIZES[dimension])}."
            )
        values[at] = value * _SIZES[dimension][unit]
    return values


def _kind(force: _Channel) -> ForceKind | None:
    name = plain(force.name)
    if re.search("shear|reaction|^v$", name):
        return "shear"
    if re.search("per(point|load|jack|actuator)|each", name):
        return "point"
    return "load" if re.search("load|force|^[pf]$", name) else None
