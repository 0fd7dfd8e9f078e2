"""A multifrontal Cholesky factorisation in tiles of 8 × 8, and substitution with its factor.

A front is a dense matrix, stored by columns in `work`. Its first rows are its pivots, and the rest
its boundary. Eliminating the pivots leaves an update, which is added to the parent's front.
Children come before their parent, and a front is left as zeros for the next that uses its place.

The factor is found in double precision and kept in single, which halves the time of a substitution.
Rounding a factor harms far less than rounding its matrix. It holds each front's columns of tiles in
turn, and in place of a tile on the diagonal the negative of its inverse.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nlshear_kernels.cache import inlined, kernel
from nlshear_kernels.simd import WIDTH, Vector, add, item, load, single, store, totals, zeros

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Indices = NDArray[np.uint32]
Table = NDArray[np.int64]

# Columns of the table of fronts.
FIRST = 0  # the unknown of its first pivot
PIVOTS = 1
SIZE = 2
PLACE = 3  # of its matrix in `work`
VECTOR = 4  # of its vector in `sums`
PARENT_SIZE, PARENT_PLACE, PARENT_VECTOR = 5, 6, 7
BOUNDARY = 8  # where its boundary starts in `rows`, the unknowns, and `relative`, the parent's rows
FACTOR = 9  # where its tiles start
ENTRIES, ENTRIES_END = 10, 11  # its columns' entries below the diagonal
COLUMNS = 12

TILE = WIDTH * WIDTH
# Tiles of a thread's own room in `work`. The caller sets the constant ones, and FAILED.
LOWER = 0  # ones on and below the diagonal
IDENTITY = TILE
_ZEROS = 2 * TILE
_CURRENT = 3 * TILE
_INVERSE = 4 * TILE
FAILED = 5 * TILE  # becomes 1 if the matrix is not positive definite
PANEL = 6 * TILE  # the front's part of the factor, by rows of tiles

_SHIFT = 1e-11  # of the diagonal; holds a beam that rocks on one support


@inlined
def _less_product(work: Floats, out: int, c: int, stride: int, a: int, b: int, depth: int) -> None:
    """Tile `out` = C − A Bᵀ. C's columns are `stride` apart, and A and B have `depth` columns."""
    for j in range(0, WIDTH, 4):
        c0, c1 = load(work, c + j * stride), load(work, c + (j + 1) * stride)
        c2, c3 = load(work, c + (j + 2) * stride), load(work, c + (j + 3) * stride)
        for k in range(depth):
            column, at = load(work, a + k * WIDTH), b + k * WIDTH + j
            c0 -= column * item(work, at)
            c1 -= column * item(work, at + 1)
            c2 -= column * item(work, at + 2)
            c3 -= column * item(work, at + 3)
        store(work, out + j * WIDTH, c0)
        store(work, out + (j + 1) * WIDTH, c1)
        store(work, out + (j + 2) * WIDTH, c2)
        store(work, out + (j + 3) * WIDTH, c3)


@inlined
def _invert(work: Floats, room: int, out: int) -> None:
    """Factorise the current tile, and put the negative of the factor's inverse in tile `out`."""
    tile, inverse = room + _CURRENT, room + _INVERSE
    for k in range(0, TILE, WIDTH):
        store(work, inverse + k, load(work, room + IDENTITY + k))
        store(work, out + k, zeros(work))
    for k in range(WIDTH):
        pivot = item(work, tile + k * WIDTH + k)
        if not pivot > 0:
            work[room + FAILED] = 1.0
        column, row = load(work, tile + k * WIDTH), load(work, inverse + k * WIDTH)
        for j in range(k + 1, WIDTH):
            share = item(work, tile + k * WIDTH + j) * (1 / pivot)
            store(work, tile + j * WIDTH, load(work, tile + j * WIDTH) - column * share)
            store(work, inverse + j * WIDTH, load(work, inverse + j * WIDTH) - row * share)
        scale = -1 / math.sqrt(pivot)
        for j in range(k + 1):
            add(work, out + j * WIDTH + k, scale * item(work, inverse + k * WIDTH + j))


@kernel
def factorise(
    fronts: Table,
    entries: Floats,
    places: Indices,
    relative: Indices,
    work: Floats,
    room: int,
    factor: Singles,
) -> None:
    """The matrix is the sum of the rows of `entries`, which are left as zeros.

    They hold the diagonal, and then the entries below it, which go to `places` in `work`.
    """
    tile = room + _CURRENT
    for front in range(len(fronts)):
        pivots, size, place = fronts[front, PIVOTS], fronts[front, SIZE], fronts[front, PLACE]
        first, done = fronts[front, FIRST], fronts[front, FACTOR]
        parent, stride = fronts[front, PARENT_PLACE], fronts[front, PARENT_SIZE]
        boundary = fronts[front, BOUNDARY] - pivots
        for part in range(len(entries)):
            for k in range(first, first + pivots):
                add(work, item(places, k), (1 + _SHIFT) * entries[part, np.uint64(k)])
                entries[part, np.uint64(k)] = 0.0
            for k in range(fronts[front, ENTRIES], fronts[front, ENTRIES_END]):
                add(work, item(places, k), entries[part, np.uint64(k)])
                entries[part, np.uint64(k)] = 0.0
        for j in range(0, size, WIDTH):
            top = room + PANEL + j * pivots
            for i in range(j, size, WIDTH):
                own, row = place + j * size + i, room + PANEL + i * pivots
                _less_product(work, tile, own, size, row, top, min(j, pivots))
                for k in range(WIDTH):
                    store(work, own + k * size, zeros(work))
                if j < pivots:
                    out = row + j * WIDTH
                    if i == j:
                        _invert(work, room, out)
                    else:
                        _less_product(work, out, room + _ZEROS, 0, tile, top + j * WIDTH, WIDTH)
                    for k in range(0, TILE, WIDTH):
                        store(factor, done + k, load(work, out + k))
                    done += TILE
                    continue
                if i == j:
                    for k in range(0, TILE, WIDTH):
                        store(work, tile + k, load(work, tile + k) * load(work, room + LOWER + k))
                start = item(relative, boundary + i)
                if item(relative, boundary + i + WIDTH - 1) == start + WIDTH - 1:
                    for k in range(WIDTH):
                        to = parent + item(relative, boundary + j + k) * stride + start
                        store(work, to, load(work, to) + load(work, tile + k * WIDTH))
                else:
                    for k in range(WIDTH):
                        to = parent + item(relative, boundary + j + k) * stride
                        for lane in range(WIDTH):
                            value = item(work, tile + k * WIDTH + lane)
                            add(work, to + item(relative, boundary + i + lane), value)


@inlined
def _times(factor: Singles, tile: int, x: Singles, at: int) -> Vector:
    even, odd = zeros(x), zeros(x)
    for k in range(0, WIDTH, 2):
        even += load(factor, tile + k * WIDTH) * item(x, at + k)
        odd += load(factor, tile + (k + 1) * WIDTH) * item(x, at + k + 1)
    return even + odd


@kernel
def forward(
    fronts: Table, factor: Singles, relative: Indices, sums: Singles, vector: Floats, x: Singles
) -> None:
    """Solve L x = `vector`. `sums` holds the fronts' vectors, as `work` holds their matrices."""
    for front in range(len(fronts)):
        pivots, size, own = fronts[front, PIVOTS], fronts[front, SIZE], fronts[front, VECTOR]
        first, tile = fronts[front, FIRST], fronts[front, FACTOR]
        for j in range(0, pivots, WIDTH):
            store(sums, own + j, load(sums, own + j) + single(load(vector, first + j)))
            store(x, first + j, zeros(x) - _times(factor, tile, sums, own + j))
            for i in range(own + j + WIDTH, own + size, WIDTH):
                tile += TILE
                store(sums, i, load(sums, i) - _times(factor, tile, x, first + j))
            tile += TILE
        parent, boundary = fronts[front, PARENT_VECTOR], fronts[front, BOUNDARY] - pivots
        for i in range(0, size, WIDTH):
            if i >= pivots:
                for k in range(i, i + WIDTH):
                    add(sums, parent + item(relative, boundary + k), item(sums, own + k))
            store(sums, own + i, zeros(sums))


@inlined
def _transposed_times(factor: Singles, tile: int, x: Singles, at: int, tiles: int) -> Vector:
    """For a column of tiles, which is read from its end, as the whole factor is."""
    c0 = c1 = c2 = c3 = c4 = c5 = c6 = c7 = zeros(x)
    for k in range(tiles - 1, -1, -1):
        piece, own = load(x, at + k * WIDTH), tile + k * TILE
        c7 += load(factor, own + 7 * WIDTH) * piece
        c6 += load(factor, own + 6 * WIDTH) * piece
        c5 += load(factor, own + 5 * WIDTH) * piece
        c4 += load(factor, own + 4 * WIDTH) * piece
        c3 += load(factor, own + 3 * WIDTH) * piece
        c2 += load(factor, own + 2 * WIDTH) * piece
        c1 += load(factor, own + WIDTH) * piece
        c0 += load(factor, own) * piece
    return totals((c0, c1, c2, c3, c4, c5, c6, c7))


@kernel
def backward(fronts: Table, factor: Singles, rows: Indices, own: Singles, x: Singles) -> None:
    """Solve with Lᵀ in place. `own` is room for one front's vector."""
    for front in range(len(fronts) - 1, -1, -1):
        pivots, size, first = fronts[front, PIVOTS], fronts[front, SIZE], fronts[front, FIRST]
        boundary = fronts[front, BOUNDARY] - pivots
        for i in range(pivots, size, WIDTH):
            for k in range(i, i + WIDTH):
                own[np.uint64(k)] = item(x, item(rows, boundary + k))
        tile = fronts[front, FACTOR] + pivots * size - pivots * (pivots - WIDTH) // 2
        for j in range(pivots - WIDTH, -1, -WIDTH):
            tile -= (size - j) * WIDTH
            below = _transposed_times(factor, tile + TILE, own, j + WIDTH, (size - j) // WIDTH - 1)
            store(own, j, below - load(x, first + j))
            solved = _transposed_times(factor, tile, own, j, 1)
            store(own, j, solved)
            store(x, first + j, solved)
