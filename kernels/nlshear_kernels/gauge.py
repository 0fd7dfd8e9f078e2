"""Gauges across the cracks of a model's cells."""

import math

import numpy as np

from nlshear_kernels.cache import inlined, kernel
from nlshear_kernels.formulas import item
from nlshear_kernels.layout import Floats, Indices, Singles
from nlshear_kernels.softening import (
    CELL_COLUMNS,
    MEAN_STRAIN,
    MEAN_STRESS,
    NORMAL,
    Concrete,
)

# Columns of a site, which is what a gauge needs to know of a cell.
CENTRE = 0
WEBS = 3  # the inverse of the crack spacing that web steel gives along each axis
BARS = 6  # the direction of the nearest main bar, times the inverse of the spacing that it gives
LEAST = 9  # of the inverse spacing
STUB = 10  # 1 where no crack is read
SITE_COLUMNS = 11

_HAIRLINE = 1e-5  # a crack strain; less is round-off
_MOST_CELLS = 10_000  # on one line


@inlined
def _vector(table: Floats | Singles, at: int) -> tuple[float, float, float]:
    return (
        np.float64(item(table, at)),
        np.float64(item(table, at + 1)),
        np.float64(item(table, at + 2)),
    )


@inlined
def _crack_strain(law: Concrete, cells: Singles, cell: int, a: float, b: float, c: float) -> float:
    """Along the direction (a, b, c)."""
    strain, stress = cell * CELL_COLUMNS + MEAN_STRAIN, cell * CELL_COLUMNS + MEAN_STRESS
    (xx, yy, zz), (xy, yz, zx) = _vector(cells, strain), _vector(cells, strain + 3)
    total = a * (a * xx + b * xy) + b * (b * yy + c * yz) + c * (c * zz + a * zx)
    (xx, yy, zz), (xy, yz, zx) = _vector(cells, stress), _vector(cells, stress + 3)
    pull = a * (a * xx + 2 * b * xy) + b * (b * yy + 2 * c * yz) + c * (c * zz + 2 * a * zx)
    return total - pull * (1 / law.modulus)


@kernel
def read(
    law: Concrete,
    cells: Singles,
    sites: Floats,
    planes: Floats,
    beyond: Indices,
    starts: Indices,
    chosen: Indices,
    members: Indices,
    widths: Floats,
) -> None:
    """For each group of cells, a gauge on the most cracked one, along the normal of its crack.

    The strain counts in full at the centre, and less and less out to one spacing on each side. So
    an even strain gives strain × spacing, a single crack gives its width, and it matters little
    where the mesh has put the next one.

    Group k's `members` run from `starts[k]` to `starts[k + 1]`. `planes` (cells, faces, 4) has each
    face's outward normal and offset. `beyond` is the cell past it: the cell itself at a mirror, and
    the count of cells at the surface, where a gauge ends.
    """
    faces = planes.shape[1]
    for group in range(len(widths)):
        first, most = item(members, starts[group]), -math.inf
        for member in range(item(starts, group), item(starts, group + 1)):
            cell = item(members, member)
            a, b, c = _vector(cells, cell * CELL_COLUMNS + NORMAL)
            strain = _crack_strain(law, cells, cell, a, b, c)
            if strain > most and not sites[cell, STUB]:
                first, most = cell, strain
        chosen[group], widths[group] = first, 0.0
        if most < _HAIRLINE:
            continue
        # Steel in several directions adds up as in EN 1992-1-1:2004, eq. 7.15.
        a, b, c = normal = _vector(cells, first * CELL_COLUMNS + NORMAL)
        p, q, r = _vector(sites, first * SITE_COLUMNS + WEBS)
        closeness = abs(a) * p + abs(b) * q + abs(c) * r
        p, q, r = _vector(sites, first * SITE_COLUMNS + BARS)
        closeness = max(closeness + abs(a * p + b * q + c * r), sites[first, LEAST])
        for way in range(-1, 2, 2):
            cell, left = first, 1 / closeness
            x, y, z = _vector(sites, first * SITE_COLUMNS + CENTRE)
            a, b, c = way * normal[0], way * normal[1], way * normal[2]
            for _ in range(_MOST_CELLS):
                room, face, rate = math.inf, cell * faces, 1.0
                for k in range(cell * faces, (cell + 1) * faces):
                    p, q, r = _vector(planes, 4 * k)
                    toward = p * a + q * b + r * c
                    gap = item(planes, 4 * k + 3) - p * x - q * y - r * z
                    if (toward > 1e-9) & (gap * rate < room * toward):
                        room, face, rate = gap, k, toward
                step = min(max(room / rate, 0.0), left)
                strain = max(_crack_strain(law, cells, cell, a, b, c), 0.0)
                widths[group] += strain * step * (left - step / 2) * closeness
                left -= step
                if left <= 0 or item(beyond, face) == len(cells):
                    break
                x, y, z = x + step * a, y + step * b, z + step * c
                if item(beyond, face) == cell:
                    p, q, r = _vector(planes, 4 * face)
                    a, b, c = a - 2 * rate * p, b - 2 * rate * q, c - 2 * rate * r
                cell = item(beyond, face)
