"""Relaxing the patch of cells round the worst unbalanced forces, while the rest stands still.

`vectors` are those of `updates`, and each thread takes the tiles from `start` to `end`. `stirring`
is 1 for a tile with an unknown that may move.
"""

from collections.abc import Sequence

import numpy as np

from nlshear_kernels.cache import listed
from nlshear_kernels.formulas import WIDTH, Table, formula, item
from nlshear_kernels.updates import CONSTANT, FORCE, GRADIENT, RELAXED, SQUARE

# Rows of `motion`: the move of an unknown for a unit of force, in a sweep; the same where it may
# move, and else 0; and its last move.
MOBILITY, _MOBILE, _SPEED = range(3)
ROWS = 3

_WORST = 16.0  # times the mean square of the unbalanced forces; a lower limit gains no more
_MOMENTUM = 0.7  # of its last move, with which an unknown goes on
_IN_PATCH, _AT_A_SEED = 1, 2


@listed
def choose(
    vectors: Table,
    sums: Table,
    mesh: Sequence[Table],
    motion: Table,
    stirring: Table,
    marks: Table,
    patch: Table,
    bounds: Table,
) -> None:
    """Free every unknown of the cells at the worst ones, and list the cells that those move.

    `mesh` is where each unknown's cells start, those cells, and each cell's unknowns. The last cell
    is empty, and fills the patch's last block. The rows of `bounds` share among the threads its
    blocks, and the tiles that lie by those, so that little passes from one core to the other.
    """
    starts, cells, unknowns = mesh
    length, width, count = vectors.shape[1] * WIDTH, len(unknowns) // len(marks), 0
    least = _WORST * (item(sums, SQUARE) + item(sums, len(sums) // 2 + SQUARE)) / length
    for seed in range(length):
        force = item(vectors, GRADIENT * length + seed)
        if force * force <= least:
            continue
        for k in range(item(starts, seed), item(starts, seed + 1)):
            first = item(cells, k)
            if item(marks, first) == _AT_A_SEED:
                continue
            for place in range(first * width, (first + 1) * width):
                unknown = item(unknowns, place)
                if item(motion, _MOBILE * length + unknown) == item(motion, unknown):
                    continue
                _put(motion, _MOBILE * length + unknown, item(motion, unknown))
                _put(stirring, unknown >> 3, 1)
                for other in range(item(starts, unknown), item(starts, unknown + 1)):
                    cell = item(cells, other)
                    if item(marks, cell) == 0:
                        _put(marks, cell, _IN_PATCH)
                        _put(patch, count, cell)
                        count += 1
            if item(marks, first):
                _put(marks, first, _AT_A_SEED)
    for k in range(count):
        _put(marks, item(patch, k), 0)
    for k in range(count, count + WIDTH):
        _put(patch, k, len(marks) - 1)
    parts = bounds.shape[1] - 1
    for k in range(1, parts + 1):
        blocks = (count + WIDTH - 1) // WIDTH * k // parts
        beside = item(unknowns, item(patch, blocks * WIDTH) * width) if k < parts else length
        _put(bounds, k, blocks)
        _put(bounds, parts + 1 + k, beside >> 3)


@formula
def _put(array: Table, place: int, value: float) -> None:
    array.ravel()[place] = value


@formula
def _pack(source: Table, places: Sequence[int], offset: int, target: Table, to: int) -> None:
    for lane, place in enumerate(places):
        target[to + lane + offset] = source[place + offset]


@formula
def _places(patch: Table, block: int, blocks_apart: int) -> Sequence[int]:
    cells = [patch[block * WIDTH + lane] for lane in range(WIDTH)]
    return [cell + (cell >> 3) * (blocks_apart - WIDTH) for cell in cells]


@listed
def pack(
    patch: Table, bounds: Table, source: Table, target: Table, strides: tuple[int, int, int]
) -> None:
    """Copy the patch's cells into blocks of their own.

    The arrays are flat. `strides` are the count of fields, and how far apart they and blocks are.
    """
    fields, fields_apart, blocks_apart = strides
    for block in range(item(bounds, 0), item(bounds, 1)):
        places = _places(patch, block, blocks_apart)
        for field in range(fields):
            _pack(source, places, field * fields_apart, target, block * blocks_apart)


@formula
def _take_out(vectors: Table, forces: Table, both: float, last: int, tile: int) -> None:
    vectors[FORCE, tile] -= forces[0, tile] + both * forces[last, tile]


@listed
def take_out(vectors: Table, forces: Table, start: int, end: int) -> None:
    """Leave in FORCE what the cells outside the patch give."""
    for tile in range(start, end):
        _take_out(vectors, forces, len(forces) - 1.0, len(forces) - 1, tile)


@formula
def _sweep(vectors: Table, motion: Table, forces: Table, last: int, u: Table, tile: int) -> None:
    force = forces[0, tile] - vectors[CONSTANT, tile]
    forces[0, tile] = 0
    force = force + forces[last, tile]
    forces[last, tile] = 0
    motion[_SPEED, tile] = move = _MOMENTUM * motion[_SPEED, tile] - motion[_MOBILE, tile] * force
    vectors[RELAXED, tile] += move
    u[tile] += move.astype(np.float64)


@listed
def sweep(
    vectors: Table, motion: Table, stirring: Table, forces: Table, u: Table, bounds: Table
) -> None:
    """Move each free unknown toward its own balance, from the patch's `forces`."""
    for tile in range(item(bounds, 0), item(bounds, 1)):
        if item(stirring, tile):
            _sweep(vectors, motion, forces, len(forces) - 1, u, tile)


@formula
def _put_back(vectors: Table, motion: Table, forces: Table, last: int, tile: int) -> None:
    forces[last, tile] = motion[_MOBILE, tile] = motion[_SPEED, tile] = 0
    forces[0, tile] = vectors[FORCE, tile]


@listed
def put_back(
    vectors: Table, motion: Table, stirring: Table, forces: Table, start: int, end: int
) -> None:
    """End the motion, and start `forces` from those of the cells outside the patch."""
    for tile in range(start, end):
        _put_back(vectors, motion, forces, len(forces) - 1, tile)
        _put(stirring, tile, 0)
