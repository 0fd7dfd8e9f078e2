"""A sparse Cholesky factorisation in tiles of 8 × 8, and substitution with its factor.

`tiles` is (tiles, columns, rows). Those of each column of tiles follow each other, from `starts`,
with the one on the diagonal first. `rows` has each tile's row of tiles. Vectors are (rows, lanes).

The factor is found in double precision and kept in single, which halves the time of a substitution.
Rounding a factor harms far less than rounding its matrix. In place of a tile on the diagonal it has
the inverse. That is NaN if the matrix is not positive definite, and so then is every solution.
"""

from collections.abc import Sequence

import numpy as np

from nlshear_kernels.cache import listed
from nlshear_kernels.formulas import WIDTH, Lanes, Table, formula, item, totals

_LANES = np.arange(WIDTH)
_HELD = 4  # columns of a tile that the registers hold while a product is taken from them


@formula
def _stiffen(tiles: Table, top: int, gains: Table, column: int) -> None:
    """An unknown without stiffness, such as one that only fills a tile, is given some."""
    for k in range(WIDTH):
        own = tiles[top, k, k]
        tiles[top, k, k] = np.where(own == 0, 1, own * gains[column, k])


@formula
def _subtract(tiles: Table, target: int, one: int, other: int) -> None:
    """The product of one tile and the other's transpose."""
    for first in range(0, WIDTH, _HELD):
        held = tiles[target][first : first + _HELD]
        for k in range(WIDTH):
            column = tiles[one, k]
            held = [own - column * tiles[other, k, first + j] for j, own in enumerate(held)]
        tiles[target][first : first + _HELD] = held


@formula
def _invert(tiles: Table, factor: Table, top: int) -> None:
    """Replace a tile on the diagonal by the inverse of its own factor."""
    columns, inverse = list(tiles[top][:WIDTH]), list(np.eye(WIDTH))
    pivots = columns[0]
    for k in range(WIDTH):
        column = columns[k]
        pivots = np.where(k == _LANES, column, pivots)
        below = np.where(k < _LANES, column * (1 / column[k]), 0)
        for j in range(k + 1, WIDTH):
            columns[j] = columns[j] - below * column[j]
        for j in range(k + 1):
            inverse[j] = inverse[j] - below * inverse[j][k]
    scale = 1 / np.sqrt(pivots)
    tiles[top][:WIDTH] = factor[top][:WIDTH] = [each * scale for each in inverse]


@formula
def _divide(tiles: Table, factor: Table, tile: int, top: int) -> None:
    for j in reversed(range(WIDTH)):
        column = sum(tiles[tile, k] * tiles[top, k, j] for k in range(j + 1))
        tiles[tile, j] = factor[tile, j] = column


@listed
def factorise(
    columns: Table,
    since: int,
    until: int,
    pattern: Sequence[Table],
    gains: Table,
    places: Table,
    tiles: Table,
    factor: Table,
) -> None:
    """Take from these columns what the tiles from `since` to `until` give, and finish those that
    start before `until`. The diagonal is first multiplied by `gains`.

    `pattern` also lists each row's tiles left of the diagonal, and the ends of their columns.
    """
    starts, rows, row_starts, lefts, ends = pattern
    for index in range(len(columns)):
        column = item(columns, index)
        top, end = item(starts, column), item(starts, column + 1)
        if since == 0:
            _stiffen(tiles, top, gains, column)
        for tile in range(top, end):
            places[np.uint64(item(rows, tile))] = tile
        for k in range(item(row_starts, column), item(row_starts, column + 1)):
            left = item(lefts, k)
            if since <= left < until:
                for tile in range(left, item(ends, k)):
                    _subtract(tiles, item(places, item(rows, tile)), tile, left)
        if top < until:
            _invert(tiles, factor, top)
            for tile in range(top + 1, end):
                _divide(tiles, factor, tile, top)


def _times(tile: Table, x: Sequence[Lanes]) -> Lanes:
    even, odd = (sum(tile[k] * x[k] for k in range(first, WIDTH, 2)) for first in (0, 1))
    return even + odd


@formula
def _solve_down(
    factor: Table, top: int, given: Table, sums: Table, x: Table, column: int, last: int
) -> Sequence[Lanes]:
    own = given[column] + sums[0, column]
    sums[0, column] = 0
    own = own + sums[last, column]
    sums[last, column] = 0
    x[column] = solved = _times(factor[top], [own[k] for k in range(WIDTH)])
    return [solved[k] for k in range(WIDTH)]


@formula
def _pass_down(factor: Table, tile: int, solved: Sequence[Lanes], sums: Table, row: int) -> None:
    sums[0, row] -= _times(factor[tile], solved)


@listed
def forward(
    columns: Table, starts: Table, rows: Table, factor: Table, sums: Table, given: Table, x: Table
) -> None:
    """Solve L x = `given` for these columns.

    They add to the first of one or two `sums`, and leave their own rows of each as zeros.
    """
    for index in range(len(columns)):
        column = item(columns, index)
        top = item(starts, column)
        solved = _solve_down(factor, top, given, sums, x, column, len(sums) - 1)
        for tile in range(top + 1, item(starts, column + 1)):
            _pass_down(factor, tile, solved, sums, item(rows, tile))


@formula
def _no_products(x: Table) -> Sequence[Lanes]:
    return [np.zeros_like(x[0])] * WIDTH


@formula
def _pass_up(
    factor: Table, tile: int, x: Table, row: int, products: Sequence[Lanes]
) -> Sequence[Lanes]:
    return [products[k] + factor[tile, k] * x[row] for k in reversed(range(WIDTH))][::-1]


@formula
def _solve_up(factor: Table, top: int, products: Sequence[Lanes], x: Table, column: int) -> None:
    own = x[column] - totals(products)
    x[column] = totals([factor[top, k] * own for k in range(WIDTH)])


@listed
def backward(columns: Table, starts: Table, rows: Table, factor: Table, x: Table) -> None:
    """Solve with Lᵀ in place, reading the factor from its end."""
    for index in range(len(columns) - 1, -1, -1):
        column = item(columns, index)
        top, products = item(starts, column), _no_products(x)
        for tile in range(item(starts, column + 1) - 1, top, -1):
            products = _pass_up(factor, tile, x, item(rows, tile), products)
        _solve_up(factor, top, products, x, column)
