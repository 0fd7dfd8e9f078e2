"""BFGS iterations at a fixed displacement of the load.

The factor's answer to each gradient so far is a row of the basis, and so is each move of a patch.
Every move is a sum of those rows, so the updates of the inverse stiffness are kept as a small
matrix between them.

A vector is (tiles, lanes). Each thread takes the tiles from `start` to `end`, and has its own row
of `sums`.
"""

import math
from collections.abc import Sequence

import numpy as np

from nlshear_kernels.cache import listed
from nlshear_kernels.calls import run
from nlshear_kernels.formulas import Lanes, Table, formula, item, total, zeros

# Rows of `vectors`. MODE is the displacement under the PATTERN, scaled so that their product is 1.
# UNKNOWN is 1 but for spare entries, and ANSWER is the factor's last.
FORCE, CONSTANT, PATTERN, MODE, VERTICAL, UNKNOWN, GRADIENT, DIRECTION, ANSWER = range(9)
# The move that relaxing has made since the last direction, the gradient at the start of that
# direction, and the first row of the basis.
RELAXED, _BEFORE, BASIS = range(9, 12)
# Columns of `sums`: the gradient's products with itself, the direction and the vertical; then the
# load that the forces balance best; the answer's product with the pattern, and the relaxing move's
# with the gradient before it; and from PRODUCTS on the gradient's with each row of the basis.
SQUARE, SLOPE, UPWARD, LOAD, DRIFT, _RELAXING, PRODUCTS = range(7)
# `state`: the rows of the basis in use; the move along the direction that is to come, and all
# those made; the energy's slope at the direction's start; 1 if the load is free to change, or else
# 0; the pattern's work on its own displacements; and the directions taken with this factor.
ROWS, MOVE, LENGTH, FIRST_SLOPE, FREE, FLEXIBILITY, AGE = range(7)
# What `iterate` has counted, and the load and the share of it that is unbalanced where it ends.
EVALUATIONS, FACTORISATIONS, CARRIED, RESIDUAL = range(7, 11)
# What it is given: the least load of which that share is taken; the copies of the model that make
# up the body; the directions to take with one factor; and 1 if patches are relaxed.
LEAST_LOAD, COPIES, MEMORY, RELAXES = range(11, 15)
STATE = 15
# Rows of `small`: the direction as a sum of the basis; the last products; the basis' with the
# pattern; room for two more; and from UPDATES on the matrix.
_SHARES, _EARLIER, _DRIFTS, _CHANGE, _ANSWER, UPDATES = range(6)

TOLERANCE = 2e-3
"""On the norm of the unbalanced nodal forces, and on their sum, as shares of the load."""
_BOLDER = 2.0  # times the last length, at most: cracks that cut one move short will cut the next
_ITERATIONS = 600  # forty times what a step usually takes
_RELAXATIONS = 30  # in one solution; the rest do without, which is slower but sure
_OVERSHOOT = 0.4  # of the first slope; a search that ends less steeply uphill is good enough
_SHORTEST = 0.1  # of the last trial's length, as a kink can mislead the secant
_TRIALS = 8  # in one search; the next iteration mends what is left


@formula
def _gather(vectors: Table, forces: Table, last: int, tile: int, loads: Lanes) -> Lanes:
    force = forces[0, tile]
    forces[0, tile] = 0
    vectors[FORCE, tile] = force = (force + forces[last, tile]) * vectors[UNKNOWN, tile]
    forces[last, tile] = 0
    return loads + (force - vectors[CONSTANT, tile]) * vectors[MODE, tile]


@listed
def gather(vectors: Table, forces: Table, sums: Table, start: int, end: int) -> None:
    """Add up one or two threads' `forces`, and leave them as zeros."""
    loads = zeros(vectors)
    for tile in range(start, end):
        loads = _gather(vectors, forces, len(forces) - 1, tile, loads)
    sums[LOAD] = total(loads)


@formula
def _unbalance(
    vectors: Table, tile: int, load: float, products: Sequence[Lanes]
) -> Sequence[Lanes]:
    own = vectors[:, tile]
    own[GRADIENT] = left = own[FORCE] - own[CONSTANT] - own[PATTERN] * load
    others = left, own[DIRECTION], own[VERTICAL]
    return [product + left * other for product, other in zip(products, others, strict=True)]


@listed
def unbalance(vectors: Table, sums: Table, others: Table, start: int, end: int) -> None:
    """The GRADIENT, and its products. `others` are the other thread's sums."""
    load, nothing = item(sums, LOAD) + item(others, LOAD), zeros(vectors)
    products: Sequence[Lanes] = nothing, nothing, nothing
    for tile in range(start, end):
        products = _unbalance(vectors, tile, load, products)
    for column in range(3):
        sums[column] = total(products[column])


@formula
def _product(vectors: Table, one: int, other: int, tile: int, product: Lanes) -> Lanes:
    return product + vectors[one, tile] * vectors[other, tile]


@formula
def _scale(vectors: Table, source: int, factor: float, target: Lanes, tile: int) -> None:
    vectors[target, tile] = vectors[source, tile] * factor


@formula
def _add(vectors: Table, source: int, factor: float, target: int, tile: int) -> None:
    vectors[target, tile] += vectors[source, tile] * factor


@listed
def take_mode(vectors: Table, state: Table, sums: Table) -> None:
    """From the factor's answer to the pattern. `sums` is flat, and gets the load by this mode."""
    work = forces = constant = zeros(vectors)
    for tile in range(vectors.shape[1]):
        work = _product(vectors, ANSWER, PATTERN, tile, work)
    state[FLEXIBILITY] = total(work)
    for tile in range(vectors.shape[1]):
        _scale(vectors, ANSWER, item(state, FREE) / total(work), MODE, tile)
        forces = _product(vectors, FORCE, MODE, tile, forces)
        constant = _product(vectors, CONSTANT, MODE, tile, constant)
    sums[LOAD], sums[len(sums) // 2 + LOAD] = total(forces) - total(constant), 0.0
    state[ROWS] = state[AGE] = 0.0
    state[FACTORISATIONS] += 1


@formula
def _note_relaxing(vectors: Table, row: Lanes, tile: int, product: Lanes) -> Lanes:
    own = vectors[:, tile]
    product = product + own[RELAXED] * own[_BEFORE]
    own[row] = own[RELAXED]
    own[RELAXED], own[_BEFORE] = 0, own[GRADIENT]
    return product


@listed
def extend(vectors: Table, state: Table, sums: Table, start: int, end: int) -> None:
    """Add any relaxing move and the factor's answer to the basis, and find the products."""
    last, product = np.int64(item(state, ROWS)), zeros(vectors)
    if item(state, RELAXES):
        for tile in range(start, end):
            product = _note_relaxing(vectors, BASIS + last, tile, product)
        sums[_RELAXING], last, product = total(product), last + 1, zeros(vectors)
    for tile in range(start, end):
        _scale(vectors, ANSWER, 1.0, BASIS + last, tile)
        product = _product(vectors, ANSWER, PATTERN, tile, product)
    sums[DRIFT] = total(product)
    for row in range(last + 1):
        product = zeros(vectors)
        for tile in range(start, end):
            product = _product(vectors, BASIS + row, GRADIENT, tile, product)
        sums[PRODUCTS + row] = total(product)


@listed
def update(small: Table, state: Table, sums: Table) -> None:
    """Learn from the last move if it showed curvature, and find the next direction's shares."""
    old = np.int64(state[ROWS])
    last = old + np.int64(state[RELAXES])
    rows = last + 1
    for i in range(old):
        small[_SHARES, i] *= state[LENGTH]
    small[_SHARES, old], small[_DRIFTS, old] = 1.0 if old else 0.0, 0.0
    small[_EARLIER, old] = sums[0, _RELAXING] + sums[1, _RELAXING]
    small[_SHARES, last], small[_DRIFTS, last] = 0.0, sums[0, DRIFT] + sums[1, DRIFT]
    small[_EARLIER, last] = sums[0, PRODUCTS + old - 1] + sums[1, PRODUCTS + old - 1]
    curvature = energy = slope = drift = 0.0
    for i in range(rows):
        for new in range(old, rows):
            small[UPDATES + new, i] = small[UPDATES + i, new] = 0.0
        product = sums[0, PRODUCTS + i] + sums[1, PRODUCTS + i]
        small[_CHANGE, i], small[_EARLIER, i] = product - small[_EARLIER, i], product
        curvature += small[_SHARES, i] * small[_CHANGE, i]
    for i in range(rows):
        answer = 1.0 if i == last else -1.0 if i == old - 1 else 0.0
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
    bolder = _BOLDER * state[LENGTH]
    state[MOVE] = state[LENGTH] = bolder if old and bolder < 1 else 1.0
    state[ROWS], state[FIRST_SLOPE] = rows, slope


@listed
def direct(vectors: Table, shares: Table, state: Table, sums: Table, start: int, end: int) -> None:
    """The DIRECTION. It moves no load, once the drift that rounding causes is taken out."""
    drift = item(sums, DRIFT)
    for tile in range(start, end):
        _scale(vectors, MODE, -drift, DIRECTION, tile)
    for row in range(np.int64(item(state, ROWS))):
        share = item(shares, row)
        for tile in range(start, end):
            _add(vectors, BASIS + row, share, DIRECTION, tile)


@formula
def _advance(vectors: Table, move: float, u: Table, tile: int) -> None:
    u[tile] += vectors[DIRECTION, tile].astype(np.float64) * move


@listed
def advance(vectors: Table, state: Table, u: Table, start: int, end: int) -> None:
    move = item(state, MOVE)
    for tile in range(start, end):
        _advance(vectors, move, u, tile)


@formula
def _both(sums: Table, other: int, column: int) -> Lanes:
    return sums[column] + sums[other + column]


@formula
def _residual(state: Table, sums: Table, other: int) -> Lanes:
    """The greater of the unbalanced forces' norm and upward sum, over this part's load."""
    norm, upward = np.sqrt(_both(sums, other, SQUARE)), abs(_both(sums, other, UPWARD))
    state[CARRIED] = load = _both(sums, other, LOAD)
    scale = np.maximum(abs(load), state[LEAST_LOAD]) / state[COPIES]
    state[RESIDUAL] = residual = np.maximum(upward, norm) / scale
    return residual


@formula
def _shorter(length: float, first: float, slope: float) -> Lanes:
    return length * np.maximum(first / (first - slope), _SHORTEST)


@listed
def iterate(board: Table, programs: Sequence[Table], state: Table, sums: Table) -> None:
    """Until the RESIDUAL is within the tolerance, or is no number, or has had its iterations."""
    evaluate, relax, renew, descend, retreat = programs
    other, state[ROWS] = len(sums) // 2, 0.0
    run(board, evaluate)
    state[EVALUATIONS] += 1
    for iteration in range(_ITERATIONS):
        if iteration < _RELAXATIONS and _residual(state, sums, other) > TOLERANCE:
            run(board, relax)
        if not TOLERANCE < _residual(state, sums, other) < math.inf:
            return
        if item(state, AGE) >= item(state, MEMORY):
            run(board, renew)
        state[AGE] += 1
        # Move along the next direction, and come back if that overshoots the minimum by much.
        run(board, descend)
        state[EVALUATIONS] += 1
        length, first = item(state, LENGTH), item(state, FIRST_SLOPE)
        for _ in range(_TRIALS):
            slope = _both(sums, other, SLOPE)
            if not slope > -_OVERSHOOT * first > 0 or _residual(state, sums, other) <= TOLERANCE:
                break
            shorter = _shorter(length, first, slope)
            state[MOVE], state[LENGTH], length = shorter - length, shorter, shorter
            run(board, retreat)
            state[EVALUATIONS] += 1
