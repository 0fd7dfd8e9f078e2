"""The vector arithmetic between load steps. Vectors are (tiles, lanes), as in `updates`."""

from collections.abc import Sequence

import numpy as np

from nlshear_kernels.cache import listed
from nlshear_kernels.formulas import Lanes, Table, formula, total, zeros
from nlshear_kernels.updates import FORCE, PATTERN

# Rows of `moves`: the displacements at the start; their change since; that at the end of the last
# step; and the change to fall back on, if no equilibrium is found from the guess.
REST, GONE, BEFORE, SAFE = range(4)
ROWS = 4


@formula
def _extrapolate(moves: Table, shares: Table, u: Table, tile: int) -> None:
    own = moves[:, tile]
    u[tile] = own[REST] + own[GONE] * shares[0] + own[BEFORE] * shares[1]
    own[SAFE], own[BEFORE] = own[GONE] * shares[2], own[GONE]


@listed
def extrapolate(moves: Table, shares: Table, u: Table, start: int, end: int) -> None:
    """Begin a step. `shares` are of GONE and BEFORE in the guess, and of GONE in SAFE."""
    for tile in range(start, end):
        _extrapolate(moves, shares, u, tile)


@formula
def _measure(
    moves: Table, u: Table, vectors: Table, tile: int, works: Sequence[Lanes]
) -> Sequence[Lanes]:
    moves[GONE, tile] = gone = u[tile] - moves[REST, tile]
    forces = (vectors[row, tile].astype(np.float64) for row in (PATTERN, FORCE))
    return [work + gone * force for work, force in zip(works, forces, strict=True)]


@listed
def measure(moves: Table, u: Table, vectors: Table, out: Table, start: int, end: int) -> None:
    """Renew GONE, and put in `out` the work of the pattern and of the forces on it."""
    works: Sequence[Lanes] = zeros(moves), zeros(moves)
    for tile in range(start, end):
        works = _measure(moves, u, vectors, tile, works)
    out[0], out[1] = total(works[0]), total(works[1])
