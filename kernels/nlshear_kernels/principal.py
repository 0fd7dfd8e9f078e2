"""Principal strains and their directions, in closed form and without branches."""

from collections.abc import Sequence

import numpy as np

from nlshear_kernels.formulas import Lanes

Vector = Sequence[Lanes]
Tensor = Sequence[Lanes]
_TINY = 1e-15  # a strain; keeps equal strains from being a division by zero


def dyad(a: Vector, b: Vector) -> Tensor:
    """The symmetric part of a ⊗ b, as a stress."""
    if a is b:
        return a[0] * a[0], a[1] * a[1], a[2] * a[2], a[0] * a[1], a[1] * a[2], a[2] * a[0]
    shears = (0.5 * (a[i] * b[j] + a[j] * b[i]) for i, j in ((0, 1), (1, 2), (2, 0)))
    return a[0] * b[0], a[1] * b[1], a[2] * b[2], *shears


def dot(a: Sequence[Lanes], b: Sequence[Lanes]) -> Lanes:
    return sum(one * other for one, other in zip(a, b, strict=True))


def mohr(e: Tensor) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """In the plane: both strains, larger first, and the cosine and sine of twice its angle."""
    mean, half, shear = 0.5 * (e[0] + e[1]), 0.5 * (e[0] - e[1]), 0.5 * e[3]
    radius = np.sqrt(half * half + shear * shear)
    inverse = 1 / np.maximum(radius, _TINY)
    # With equal strains any direction is principal; take x.
    cosine = np.where(radius > _TINY, half * inverse, 1)
    return mean + radius, mean - radius, cosine, shear * inverse


def _lone_direction(e: Tensor) -> Vector:
    """That of the principal value furthest from the other two, which rounding cannot disturb."""
    a, b, c = (e[0] - e[1]) / 3, (e[1] - e[2]) / 3, (e[2] - e[0]) / 3
    xy, yz, zx = 0.5 * e[3], 0.5 * e[4], 0.5 * e[5]
    size = np.sqrt(0.5 * (a * a + b * b + c * c) + (xy * xy + yz * yz + zx * zx) / 3)
    scale = 1 / np.maximum(size, _TINY)
    a, b, c = (a - c) * scale, (b - a) * scale, (c - b) * scale
    xy, yz, zx = xy * scale, yz * scale, zx * scale
    # The values of this scaled deviator solve v³ − 3 v = its determinant: a fit, and a Newton step.
    determinant = a * (b * c - yz * yz) + xy * (2 * yz * zx - c * xy) - b * zx * zx
    d = abs(determinant)
    v = 1.732051 + d * (0.165892 + d * (-0.020667 + d * 0.002354))
    v = np.copysign((2 * v * v * v + d) / (3 * v * v - 3), determinant)
    a, b, c = a - v, b - v, c - v
    # Every column of the adjugate lies along the direction; take the longest.
    aa, bb, cc = b * c - yz * yz, c * a - zx * zx, a * b - xy * xy
    ab, bc, ca = yz * zx - c * xy, zx * xy - a * yz, xy * yz - b * zx
    first, second = (aa >= bb) & (aa >= cc), bb >= cc
    rows = (aa, ab, ca), (ab, bb, bc), (ca, bc, cc)
    column = [np.where(first, p, np.where(second, q, r)) for p, q, r in rows]
    scale = 1 / np.sqrt(dot(column, column))
    return [each * scale for each in column]


def in_space(e: Tensor) -> tuple[list[Lanes], list[Vector]]:
    """The three strains, in no order, and their directions.

    One is found in closed form, and the others by a Jacobi rotation in the plane across it.
    """
    x, y, z = n = _lone_direction(e)
    sign = np.copysign(1, z)
    k = -1 / (sign + z)
    p, q = (1 + sign * x * x * k, sign * x * y * k, -sign * x), (x * y * k, sign + y * y * k, -y)
    pp, qq, pq = dot(e, dyad(p, p)), dot(e, dyad(q, q)), dot(e, dyad(p, q))
    gap = qq - pp
    t = 2 * pq / (gap + np.copysign(np.sqrt(gap * gap + 4 * pq * pq) + _TINY, gap))
    c = 1 / np.sqrt(1 + t * t)
    s = t * c
    turned = [c * p[i] - s * q[i] for i in range(3)], [s * p[i] + c * q[i] for i in range(3)]
    return [dot(e, dyad(n, n)), pp - t * pq, qq + t * pq], [n, *turned]


def ordered(e: Tensor, dimension: int) -> tuple[list[Lanes], list[Vector]]:
    """The strains and directions, most stretched first. In the plane z is second."""
    if dimension == 2:
        most, least, cosine, sine = mohr(e)
        c = np.sqrt(np.maximum(0.5 * (1 + cosine), 0))
        s = np.copysign(np.sqrt(np.maximum(0.5 * (1 - cosine), 0)), sine)
        return [most, 0.0, least], [(c, s, 0.0), (0.0, 0.0, 1.0), (-s, c, 0.0)]
    rows = [[strain, *direction] for strain, direction in zip(*in_space(e), strict=True)]
    for k in (0, 1, 0):
        swap, pairs = rows[k][0] < rows[k + 1][0], list(zip(rows[k], rows[k + 1], strict=True))
        rows[k] = [np.where(swap, other, one) for one, other in pairs]
        rows[k + 1] = [np.where(swap, one, other) for one, other in pairs]
    return [row[0] for row in rows], [row[1:] for row in rows]
