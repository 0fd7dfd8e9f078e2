"""A gauge across each cell's crack: the crack strain summed along a straight line."""

import math

from nlshear_kernels.cache import kernel
from nlshear_kernels.elements import Floats, Indices
from nlshear_kernels.softening import MEAN_STRAIN, MEAN_STRESS, NORMAL

_HAIRLINE = 1e-5  # a crack strain; less is round-off
_MOST_CELLS = 10_000  # on one line


@kernel
def read(
    cells: Floats,
    modulus: float,
    spacings: Floats,
    centres: Floats,
    planes: Floats,
    beyond: Indices,
    widths: Floats,
) -> None:
    """Each cell's gauge is centred on it, and runs along the normal of its crack.

    The strain counts in full at the centre, and less and less out to one spacing on each side. So
    an even strain gives strain × spacing, a single crack gives its width, and it matters little
    where the mesh has put the next one.

    `planes` (cells, faces, 4) has each face's outward normal and offset. `beyond` is the cell past
    it: the cell itself at a mirror, and the count of cells at the surface, where a gauge ends.
    """
    count = len(widths)
    for first in range(count):
        widths[first] = 0.0
        for way in (-1.0, 1.0):
            cell, left = first, spacings[first]
            x, y, z = centres[first, 0], centres[first, 1], centres[first, 2]
            a = way * cells[first, NORMAL]
            b, c = way * cells[first, NORMAL + 1], way * cells[first, NORMAL + 2]
            for crossed in range(_MOST_CELLS):
                strain = 0.0
                for k, weight in enumerate((a * a, b * b, c * c, a * b, b * c, c * a)):
                    elastic = cells[cell, MEAN_STRESS + k] / modulus * (1 if k < 3 else 2)
                    strain += weight * (cells[cell, MEAN_STRAIN + k] - elastic)
                if not crossed and strain < _HAIRLINE:
                    break
                step, face, rate = math.inf, 0, 0.0
                for k in range(planes.shape[1]):
                    p, q, r = planes[cell, k, 0], planes[cell, k, 1], planes[cell, k, 2]
                    toward, room = p * a + q * b + r * c, planes[cell, k, 3] - p * x - q * y - r * z
                    if toward > 1e-9 and room < step * toward:
                        step, face, rate = max(room / toward, 0.0), k, toward
                step = min(step, left)
                widths[first] += max(strain, 0.0) * step * (left - step / 2) / spacings[first]
                left -= step
                if left <= 0 or beyond[cell, face] == count:
                    break
                x, y, z = x + step * a, y + step * b, z + step * c
                if beyond[cell, face] == cell:
                    a -= 2 * rate * planes[cell, face, 0]
                    b -= 2 * rate * planes[cell, face, 1]
                    c -= 2 * rate * planes[cell, face, 2]
                cell = int(beyond[cell, face])
