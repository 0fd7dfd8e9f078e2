"""Strains, forces and stiffness of quads and bricks.

`components` is `layout.PLANE` or `layout.SOLID`; its length fixes the dimension when compiling.
`gradients[block, point]` holds the derivative of corner a's shape function along j as field
a × dimension + j. `dofs[block]` holds corner a's unknown along i likewise. `work` is room for a
block's numbers.
"""

import numpy as np
from numpy.typing import NDArray

from nlshear_kernels.cache import kernel
from nlshear_kernels.layout import LANES, STRAIN, STRESS, VOLUME
from nlshear_kernels.simd import WIDTH, add, double, item, load, store, zeros

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Indices = NDArray[np.uint32]
Components = tuple[tuple[int, ...], ...]


@kernel
def unpack(materials: Singles, histories: Singles, points: Singles) -> None:
    """Start the points' rows from what is kept of them: their cell's material, and their own."""
    shared, own, row = materials.shape[2], histories.shape[2], points.shape[2]
    for point in range(len(points) * points.shape[1]):
        block = point // points.shape[1]
        for k in range(0, shared, LANES):
            for lane in range(k, k + LANES, WIDTH):
                store(points, point * row + lane, load(materials, block * shared + lane))
        for k in range(0, own, LANES):
            for lane in range(k, k + LANES, WIDTH):
                store(points, point * row + VOLUME + lane, load(histories, point * own + lane))


@kernel
def strains(
    components: Components,
    u: Floats,
    dofs: Indices,
    gradients: Singles,
    points: Singles,
    work: Singles,
) -> None:
    dim = len(components)
    corners, row = 1 << dim, points.shape[2]
    fields = corners * dim * LANES
    for block in range(len(points)):
        # Moves are taken from the first corner's, so that rounding them loses nothing of a strain.
        for k in range(dim * LANES):
            origin = item(u, item(dofs, block * fields + k))
            for a in range(1, corners):
                at = a * dim * LANES + k
                work[np.uint64(at)] = item(u, item(dofs, block * fields + at)) - origin
        for point in range(block * corners, (block + 1) * corners):
            for lane in range(0, LANES, WIDTH):
                for i in range(dim):
                    for j in range(i + 1):
                        strain = zeros(work)
                        for a in range(1, corners):
                            ai, aj = (a * dim + i) * LANES + lane, (a * dim + j) * LANES + lane
                            strain += load(gradients, point * fields + aj) * load(work, ai)
                            if i != j:
                                strain += load(gradients, point * fields + ai) * load(work, aj)
                        store(
                            points, point * row + STRAIN + components[i][j] * LANES + lane, strain
                        )


@kernel
def add_forces(
    components: Components,
    force: Floats,
    dofs: Indices,
    gradients: Singles,
    points: Singles,
    work: Singles,
) -> None:
    dim = len(components)
    corners, row = 1 << dim, points.shape[2]
    fields = corners * dim * LANES
    for block in range(len(points)):
        for lane in range(0, LANES, WIDTH):
            for i in range(dim):
                # Four corners at a time, whose sums stay in registers.
                for a in range(0, corners, 4):
                    f0 = f1 = f2 = f3 = zeros(work)
                    for point in range(block * corners, (block + 1) * corners):
                        own = point * row + lane
                        for j in range(dim):
                            stress = load(points, own + STRESS + components[i][j] * LANES)
                            stress *= load(points, own + VOLUME)
                            at = point * fields + (a * dim + j) * LANES + lane
                            f0 += stress * load(gradients, at)
                            f1 += stress * load(gradients, at + dim * LANES)
                            f2 += stress * load(gradients, at + 2 * dim * LANES)
                            f3 += stress * load(gradients, at + 3 * dim * LANES)
                    at = (a * dim + i) * LANES + lane
                    store(work, at, f0)
                    store(work, at + dim * LANES, f1)
                    store(work, at + 2 * dim * LANES, f2)
                    store(work, at + 3 * dim * LANES, f3)
        for at in range(0, fields, WIDTH):
            for k in range(at, at + WIDTH):
                add(force, item(dofs, block * fields + k), item(work, k))


@kernel
def add_stiffness(
    components: Components,
    matrix: Floats,
    slots: Indices,
    gradients: Singles,
    moduli: Singles,
    work: Floats,
) -> None:
    """Add each cell's lower triangle, row by row, to the entries of `matrix` in `slots`.

    The sums are in double precision, or a cell would resist a rigid motion.
    """
    dim = len(components)
    size, corners = dim * (dim + 1) // 2, 1 << dim
    unknowns = corners * dim
    stresses = corners * unknowns * WIDTH  # in `work`, after the gradients
    result = stresses + corners * size * WIDTH
    for block in range(len(gradients)):
        for lane in range(0, LANES, WIDTH):
            for k in range(corners * unknowns):
                at = (block * corners * unknowns + k) * LANES + lane
                store(work, k * WIDTH, load(gradients, at))
            done = block * slots.shape[1] + lane
            for unknown in range(unknowns):
                a, i = unknown // dim, unknown % dim
                # The stress at each point that a unit value of this unknown causes.
                for point in range(corners):
                    own = (block * corners + point) * size * size * LANES + lane
                    for c in range(size):
                        stress = zeros(work)
                        for j in range(dim):
                            modulus = load(moduli, own + (components[i][j] * size + c) * LANES)
                            slope = load(work, (point * unknowns + a * dim + j) * WIDTH)
                            stress += double(modulus) * slope
                        store(work, stresses + (point * size + c) * WIDTH, stress)
                for b in range(a + 1):
                    x = y = z = zeros(work)
                    for point in range(corners):
                        own = stresses + point * size * WIDTH
                        for j in range(dim):
                            slope = load(work, (point * unknowns + b * dim + j) * WIDTH)
                            x += slope * load(work, own + components[0][j] * WIDTH)
                            y += slope * load(work, own + components[1][j] * WIDTH)
                            if dim == 3:
                                z += slope * load(work, own + components[dim - 1][j] * WIDTH)
                    store(work, result + b * dim * WIDTH, x)
                    store(work, result + (b * dim + 1) * WIDTH, y)
                    store(work, result + (b * dim + 2) * WIDTH, z)
                for column in range(unknown + 1):
                    for k in range(WIDTH):
                        add(matrix, item(slots, done + k), item(work, result + column * WIDTH + k))
                    done += LANES
