"""Forces, stiffness and history of quads and bricks, a block at a time.

`axes` is (0, 1) or (0, 1, 2); its length fixes the dimension when compiling. `Cells` holds:

- the unknowns, (blocks, corners × dimension, lanes);
- the geometry, (blocks, points, fields, lanes): each point's volume, and then the gradients of the
  shape functions of the corners after the first;
- the materials, and the histories as (blocks, points, fields, lanes).

Moves are taken from the first corner's, so that rounding them loses nothing of a strain.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from nlshear_kernels import softening
from nlshear_kernels.cache import listed
from nlshear_kernels.formulas import Lanes, Table, formula, item
from nlshear_kernels.layout import PLANE, SOLID
from nlshear_kernels.points import Point
from nlshear_kernels.principal import dot

Axes = tuple[int, ...]
Cells = tuple[Table, Table, Table, Table]
ByAxis = Sequence[Sequence[Lanes]]
"""Along each axis, a value for each corner after the first."""
_KEPT = {2: PLANE, 3: SOLID}


@formula
def _moves(axes: Axes, cells: Cells, block: int, u: Table) -> ByAxis:
    dofs, size = cells[0][block], len(axes)
    moves = [[u[dofs[corner * size + i]] for corner in range(1 << size)] for i in range(size)]
    return [[(move - first).astype(np.float32) for move in others] for first, *others in moves]


def _slopes(size: int, cells: Cells, block: int, point: int) -> ByAxis:
    geometry = cells[1][block, point]
    return [[geometry[1 + a * size + j] for a in range((1 << size) - 1)] for j in range(size)]


def _point(cells: Cells, block: int, point: int, moves: ByAxis) -> tuple[Point, Lanes]:
    """Its state and its volume."""
    size, strain = len(moves), [0.0] * 6
    slopes = _slopes(size, cells, block, point)
    for i, j in product(range(size), repeat=2):
        strain[SOLID[i][j]] = strain[SOLID[i][j]] + dot(moves[i], slopes[j])
    state = Point(size, strain, cells[2][:, block], cells[3][block, point])
    return state, cells[1][block, point, 0]


@formula
def _no_forces(moves: ByAxis) -> ByAxis:
    return [[np.zeros_like(move) for move in along] for along in moves]


@formula
def _with_point(cells: Cells, block: int, point: int, moves: ByAxis, forces: ByAxis) -> ByAxis:
    state, volume = _point(cells, block, point, moves)
    stress = [
        volume * (a + b) for a, b in zip(state.concrete_stress, state.steel_stress, strict=True)
    ]
    corners = list(zip(*_slopes(len(moves), cells, block, point), strict=True))
    return [
        [
            sum((stress[SOLID[i][j]] * slope for j, slope in enumerate(slopes)), force)
            for force, slopes in zip(along, corners, strict=True)
        ]
        for i, along in enumerate(forces)
    ]


@formula
def _scatter(cells: Cells, block: int, forces: ByAxis, force: Table) -> None:
    for i, along in enumerate(forces):
        for corner, own in enumerate((-sum(along), *along)):
            np.add.at(force, cells[0][block, corner * len(forces) + i], own)


@listed
def add_forces(axes: Axes, cells: Cells, bounds: Table, u: Table, force: Table) -> None:
    """The material loop, from displacements to forces in one pass."""
    for block in range(item(bounds, 0), item(bounds, 1)):
        moves = _moves(axes, cells, block, u)
        forces = _no_forces(moves)
        for point in range(1 << len(axes)):
            forces = _with_point(cells, block, point, moves, forces)
        _scatter(cells, block, forces, force)


@formula
def _no_sums(moves: ByAxis) -> Sequence[Lanes]:
    return [np.zeros_like(moves[0][0])] * (1 + 3 * 6)


@formula
def _remember(
    cells: Cells, block: int, point: int, moves: ByAxis, sums: Sequence[Lanes]
) -> Sequence[Lanes]:
    """`sums` are over the volume: of 1, the strain, and the stress in concrete and in steel."""
    state, volume = _point(cells, block, point, moves)
    cells[3][block, point][: 2 + len(moves)] = state.history
    values = 1, *state.strain, *state.concrete_stress, *state.steel_stress
    return [before + volume * value for before, value in zip(sums, values, strict=True)]


@formula
def _measure(
    axes: Axes, cells: Cells, block: int, sums: Sequence[Lanes], table: Table, sources: Table
) -> None:
    share = 1 / np.maximum(sums[0], 1e-30)  # lanes that only fill a block have no volume
    means = [[share * each for each in sums[first : first + 6]] for first in (1, 7, 13)]
    softening.measure(len(axes), means, cells[2][:, block], table[:, block], sources[:, block])


@listed
def commit(
    axes: Axes, cells: Cells, start: int, end: int, u: Table, table: Table, sources: Table
) -> None:
    """Make the state at `u` part of the history, and measure it for `softening`."""
    for block in range(start, end):
        moves = _moves(axes, cells, block, u)
        sums = _no_sums(moves)
        for point in range(1 << len(axes)):
            sums = _remember(cells, block, point, moves, sums)
        _measure(axes, cells, block, sums, table, sources)


# Each point's rows in `work`: every corner's gradients, the moduli, and one corner's stresses.
_MODULI = 24
_STRESSES = _MODULI + 36
WORK = _STRESSES + 18


@formula
def _linearise(cells: Cells, block: int, point: int, moves: ByAxis, work: Table) -> None:
    size, (state, volume) = len(moves), _point(cells, block, point, moves)
    kept = {_KEPT[size][i][j]: SOLID[i][j] for i, j in product(range(size), repeat=2)}
    moduli = state.moduli()
    for a, b in product(kept, repeat=2):
        work[point, _MODULI + 6 * a + b] = volume * moduli[kept[a], kept[b]]
    for j, along in enumerate(_slopes(size, cells, block, point)):
        slopes = [slope.astype(np.float64) for slope in along]
        for corner, slope in enumerate((-sum(slopes), *slopes)):
            work[point, 3 * corner + j] = slope


@formula
def _strain_corner(axes: Axes, work: Table, point: int, corner: int) -> None:
    """The stresses that a unit move of the corner along each axis causes."""
    size, own = len(axes), work[point]
    slopes = [own[3 * corner + j] for j in range(size)]
    for i, c in product(range(size), range(3 * size - 3)):
        moduli = [own[_MODULI + 6 * component + c] for component in _KEPT[size][i]]
        own[_STRESSES + 6 * i + c] = dot(moduli, slopes)


@formula
def _couple(
    axes: Axes, work: Table, other: int, share: float, slots: Table, pair: int, matrix: Table
) -> None:
    """Add the forces that those stresses put on the other corner. `share` is of the shear terms."""
    size = len(axes)
    sums: dict[tuple[int, ...], Lanes] = dict.fromkeys(product(range(size), repeat=2), 0.0)
    for point, j in product(range(1 << size), range(size)):
        slope = work[point, 3 * other + j]
        for i, k in sums:
            sums[i, k] = sums[i, k] + slope * work[point, _STRESSES + 6 * i + _KEPT[size][k][j]]
    for index, ((i, k), value) in enumerate(sums.items()):
        np.add.at(matrix, slots[pair * size * size + index], value if i == k else share * value)


@listed
def add_stiffness(
    axes: Axes, cells: Cells, blocks: Table, u: Table, work: Table, slots: Table, matrix: Table
) -> None:
    """`slots` has a row for each block, pair of corners in the lower triangle, and pair of axes.

    The sums are in double precision, or a cell would resist a rigid motion.
    """
    corners = 1 << len(axes)
    for index in range(len(blocks)):
        block = item(blocks, index)
        moves, pair = _moves(axes, cells, block, u), block * (corners * (corners + 1) // 2)
        for point in range(corners):
            _linearise(cells, block, point, moves, work)
        for corner in range(corners):
            for point in range(corners):
                _strain_corner(axes, work, point, corner)
            for other in range(corner + 1):
                # A corner's own xy and yx have one slot.
                _couple(axes, work, other, 0.5 if other == corner else 1.0, slots, pair, matrix)
                pair += 1
