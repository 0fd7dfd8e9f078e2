"""The unit of a column whose header gives none, decided once from all of its cells."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from nlshear.errors import InputError
from nlshear.formats.sheet import Row, number_if_any
from nlshear.io.columns import LOSSES, QUANTITIES, Column, unit_name


class _Steel(NamedTuple):
    """What a bare number shows of its column's unit."""

    least_percent: float
    """A smaller percentage is no steel at all, so the number is a fraction."""
    rare_fraction: float
    """Tests seldom have a larger fraction."""
    most_fraction: float
    """A member may not have a larger one, so the number is a percentage."""


_WEB = _Steel(0.01, 0.03, 0.05)
_MAIN = _Steel(0.05, 0.08, 0.12)
_STEEL = {"rho_l": _MAIN, "rho_boundary": _MAIN, "rho_v": _WEB, "rho_h": _WEB}


def with_units(
    columns: Mapping[str, Column], rows: list[Row], mark: str | None, origin: str
) -> tuple[dict[str, Column], list[str]]:
    """The columns with the units of steel ratios and losses settled, and a sentence for each."""
    bare: dict[str, list[float]] = {}
    shown: dict[str, set[str | None]] = {}
    for key, column in columns.items():
        if (dimension := QUANTITIES[key][0]) is None:
            continue
        values, units = _numbers(rows, column, mark)
        if key in _STEEL:
            shown[key] = {column.unit} | units
            if values and column.unit is None:
                bare[key] = values
                shown[key].add(_steel_unit(values, _STEEL[key], set()))
        elif values and column.unit is None and key not in LOSSES:
            default = dimension.size("SI")
            if other := sorted(u for u in units if dimension.sizes.get(u, default) != default):
                raise InputError(
                    f'{origin}: "{column.header}" has cells in {other[0]}, and others with no '
                    f'unit. Give the unit in the header, as in "{key} ({other[0]})".'
                )
    settled, sentences = dict(columns), []
    for key, values in bare.items():
        header, beside = columns[key].header, set[str | None]().union(*shown.values())
        unit = _steel_unit(values, _STEEL[key], beside)
        if unit is None:
            raise InputError(
                f'{origin}: "{header}" runs from {min(values):g} to {max(values):g}, which could '
                f'be fractions or percentages. Head it "{key} (%)", or "{key} (-)" for fractions.'
            )
        settled[key] = replace(columns[key], unit=unit)
        if unit or "%" in beside or min(values) >= _STEEL[key].rare_fraction:
            sentences.append(f'"{header}" is {"in percent" if unit else "a fraction"}.')
    for key, unit in _loss_units(columns, rows, mark, origin).items():
        settled[key] = replace(columns[key], unit=unit)
        sentences.append(f'"{columns[key].header}" is {"in percent" if unit else "a fraction"}.')
    return settled, sentences


def _loss_units(
    columns: Mapping[str, Column], rows: list[Row], mark: str | None, origin: str
) -> dict[str, str]:
    """Percent or "", for each column of losses with bare numbers. They have one unit.

    No fraction is over 1, and tests of corrosion seldom all stay under 1 %.
    """
    found = {key: _numbers(rows, columns[key], mark) for key in LOSSES if key in columns}
    bare = {key: found[key][0] for key in found if found[key][0] and columns[key].unit is None}
    values = [value for column in bare.values() for value in column]
    over = {key for key, column in bare.items() if 2 * sum(v > 1 for v in column) >= len(column)}
    beside = any(columns[key].unit == "%" or "%" in units for key, (_, units) in found.items())
    if (beside or any(value > 1 for value in values)) and (unclear := bare.keys() - over):
        key = min(unclear)
        if not (max(bare[key]) > 1 and (over or beside)):
            raise InputError(
                f'{origin}: "{columns[key].header}" runs from {min(bare[key]):g} to '
                f"{max(bare[key]):g}, which could be fractions or percentages. "
                f'Head it "{key} (%)", or "{key} (-)" for fractions.'
            )
    return dict.fromkeys(bare, "%" if over or beside else "")


def _numbers(rows: list[Row], column: Column, mark: str | None) -> tuple[list[float], set[str]]:
    """A column's positive numbers that have no unit, and the units that the others have."""
    found = list(filter(None, (number_if_any(row.cell(column.index), mark) for row in rows)))
    units = {unit_name(unit) for _, unit in found if unit}
    return [value for value, unit in found if not unit and value > 0], units


def _steel_unit(values: list[float], steel: _Steel, beside: set[str | None]) -> str | None:
    """Percent, "" for fractions, or None if unclear. `beside` has the table's clear units."""
    small = sum(value < steel.least_percent for value in values)
    large = sum(value > steel.most_fraction for value in values)
    rare = sum(value >= steel.rare_fraction for value in values)
    if small:  # a few large values among fractions are slips, and their rows are refused
        return "" if not large or rare == large <= small else None
    if large:
        return "%" if "%" in beside or 2 * rare >= len(values) else None
    if "%" in beside:
        return "%" if rare == len(values) else None
    return "" if "" in beside or rare < len(values) else None
