"""Moving the numbers of arrays, within a list of calls."""

from nlshear_kernels.cache import listed
from nlshear_kernels.formulas import Table, formula


@formula
def _copy(source: Table, target: Table, row: int, block: int) -> None:
    target[row, block] = source[row, block]


@listed
def copy(source: Table, target: Table, start: int, end: int) -> None:
    """These blocks of a table of (fields, blocks, lanes)."""
    for row in range(len(source)):
        for block in range(start, end):
            _copy(source, target, row, block)


@formula
def _clear(rows: Table, row: int) -> None:
    rows[row] = 0


@listed
def clear(rows: Table) -> None:
    for row in range(len(rows)):
        _clear(rows, row)


@formula
def _take(source: Table, places: Table, weights: Table, target: Table, row: int) -> None:
    target[row] = source[places[row]] * weights[row]


@listed
def take(source: Table, places: Table, weights: Table, target: Table) -> None:
    """`source` is flat, and the others are (rows, lanes)."""
    for row in range(len(target)):
        _take(source, places, weights, target, row)
