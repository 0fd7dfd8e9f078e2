"""The vector arithmetic of BFGS iterations at a fixed displacement of the load.

The factor's answer to each gradient so far is a row of `basis`. Every direction is a sum of those
rows, so the updates of the inverse stiffness are kept as a small matrix between them.

Each thread takes the unknowns from `start` to `end`, and has its own row of `sums`.
"""

import numpy as np
from numpy.typing import NDArray

from nlshear_kernels.cache import kernel
from nlshear_kernels.simd import WIDTH, double, item, load, store, total, zeros

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]

# Rows of `vectors`. MODE is the displacement under the PATTERN, scaled so that their product is 1.
U, FORCE, CONSTANT, PATTERN, MODE, VERTICAL, GRADIENT, DIRECTION = range(8)
VECTORS = 8
# Columns of `sums`: the gradient's products with itself, the direction and the vertical; then the
# load that the forces balance best; and from PRODUCTS on the gradient's with each row of the basis.
SQUARE, SLOPE, UPWARD, LOAD, DRIFT, PRODUCTS = range(6)
# `state`: the rows of the basis in use; the move along the direction that is to come, and all
# those made; and the energy's slope at the direction's start.
ROWS, MOVE, LENGTH, FIRST_SLOPE = range(4)
STATE = 4
# Rows of `small`: the direction as a sum of the basis; the last products; the basis' with the
# pattern; room for two more; and from UPDATES on the matrix.
_SHARES, _EARLIER, _DRIFTS, _CHANGE, _ANSWER, UPDATES = range(6)

_BOLDER = 3.0  # times the last length, at most: cracks that cut one move short will cut the next


@kernel
def gather(vectors: Floats, forces: Floats, sums: Floats, spare: int, start: int, end: int) -> None:
    """Add up the threads' `forces`, but for the `spare` unknown's, and leave them as zeros."""
    size, loads = vectors.shape[1], zeros(vectors)
    for part in range(len(forces) if start <= spare < end else 0):
        forces[part, spare] = 0.0
    for i in range(start, end, WIDTH):
        force = zeros(vectors)
        for part in range(len(forces)):
            force += load(forces, part * size + i)
            store(forces, part * size + i, zeros(forces))
        store(vectors, FORCE * size + i, force)
        loads += (force - load(vectors, CONSTANT * size + i)) * load(vectors, MODE * size + i)
    sums[LOAD] = total(loads)


@kernel
def unbalance(vectors: Floats, sums: Floats, part: int, start: int, end: int) -> None:
    """The GRADIENT, and its products."""
    size, carried = vectors.shape[1], sums[0, LOAD] + sums[1, LOAD]
    square = slope = upward = zeros(vectors)
    for i in range(start, end, WIDTH):
        left = load(vectors, FORCE * size + i) - load(vectors, CONSTANT * size + i)
        left -= load(vectors, PATTERN * size + i) * carried
        store(vectors, GRADIENT * size + i, left)
        square += left * left
        slope += left * load(vectors, DIRECTION * size + i)
        upward += left * load(vectors, VERTICAL * size + i)
    sums[part, SQUARE], sums[part, SLOPE] = total(square), total(slope)
    sums[part, UPWARD] = total(upward)


@kernel
def extend(
    vectors: Floats,
    answer: Singles,
    basis: Singles,
    state: Floats,
    sums: Floats,
    start: int,
    end: int,
) -> None:
    """Add the factor's answer to the basis, and find the products."""
    size, last, drift = vectors.shape[1], int(state[ROWS]), zeros(vectors)
    for i in range(start, end, WIDTH):
        store(basis, last * size + i, load(answer, i))
        drift += double(load(answer, i)) * load(vectors, PATTERN * size + i)
    sums[DRIFT] = total(drift)
    for row in range(last + 1):
        product = zeros(vectors)
        for i in range(start, end, WIDTH):
            product += double(load(basis, row * size + i)) * load(vectors, GRADIENT * size + i)
        sums[PRODUCTS + row] = total(product)


@kernel
def update(small: Floats, state: Floats, sums: Floats) -> None:
    """Learn from the last move if it showed curvature, and find the next direction's shares."""
    last = int(state[ROWS])
    rows = last + 1
    small[_DRIFTS, last] = sums[0, DRIFT] + sums[1, DRIFT]
    small[_SHARES, last] = 0.0
    small[_EARLIER, last] = sums[0, PRODUCTS + last - 1] + sums[1, PRODUCTS + last - 1]
    curvature = energy = slope = drift = 0.0
    for i in range(rows):
        small[UPDATES + last, i] = small[UPDATES + i, last] = 0.0
        product = sums[0, PRODUCTS + i] + sums[1, PRODUCTS + i]
        small[_CHANGE, i], small[_EARLIER, i] = product - small[_EARLIER, i], product
        small[_SHARES, i] *= state[LENGTH]
        curvature += small[_SHARES, i] * small[_CHANGE, i]
    for i in range(rows):
        answer = 1.0 if i == last else -1.0 if i == last - 1 else 0.0
        for j in range(rows):
            answer += small[UPDATES + i, j] * small[_CHANGE, j]
        small[_ANSWER, i] = answer
        energy += answer * small[_CHANGE, i]
    for i in range(rows if curvature > 0 else 0):
        for j in range(rows):
            move, other = small[_SHARES, i], small[_SHARES, j]
            both = move * small[_ANSWER, j] + other * small[_ANSWER, i]
            small[UPDATES + i, j] += ((1 + energy / curvature) * move * other - both) / curvature
    for i in range(rows):
        share = -1.0 if i == last else 0.0
        for j in range(rows):
            share -= small[UPDATES + i, j] * small[_EARLIER, j]
        small[_SHARES, i] = share
        slope += share * small[_EARLIER, i]
        drift += share * small[_DRIFTS, i]
    sums[0, DRIFT] = drift
    state[MOVE] = state[LENGTH] = min(_BOLDER * state[LENGTH], 1.0) if last else 1.0
    state[ROWS], state[FIRST_SLOPE] = rows, slope


@kernel
def direct(
    vectors: Floats,
    basis: Singles,
    small: Floats,
    state: Floats,
    sums: Floats,
    start: int,
    end: int,
) -> None:
    """The DIRECTION. It moves no load, once the drift that rounding causes is taken out."""
    size, rows = vectors.shape[1], int(state[ROWS])
    for i in range(start, end, WIDTH):
        direction = load(vectors, MODE * size + i) * -sums[0, DRIFT]
        for row in range(rows):
            direction += double(load(basis, row * size + i)) * item(small, row)
        store(vectors, DIRECTION * size + i, direction)


@kernel
def advance(vectors: Floats, state: Floats, start: int, end: int) -> None:
    size = vectors.shape[1]
    for i in range(start, end, WIDTH):
        move = load(vectors, DIRECTION * size + i) * state[MOVE]
        store(vectors, U * size + i, load(vectors, U * size + i) + move)
