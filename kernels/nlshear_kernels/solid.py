"""Rotating cracks in three dimensions."""

import math

from nlshear_kernels.cache import inlined, single, vector_kernel
from nlshear_kernels.laws import shear_stiffness
from nlshear_kernels.layout import LANES, STRAIN, STRESS, SWELLING, VOLUME
from nlshear_kernels.points import Singles, concrete_at, remember, smeared_at
from nlshear_kernels.simd import WIDTH, load, store, zeros

Vector = tuple[float, float, float]
Tensor = tuple[float, float, float, float, float, float]


@single
@inlined
def _lone_direction(xx: float, yy: float, zz: float, xy: float, yz: float, zx: float) -> Vector:
    """That of the principal value furthest from the other two, which rounding cannot disturb."""
    a, b, c = (xx - yy) / 3.0, (yy - zz) / 3.0, (zz - xx) / 3.0
    size = math.sqrt(0.5 * (a * a + b * b + c * c) + (xy * xy + yz * yz + zx * zx) / 3.0)
    scale = 1.0 / max(size, 1e-15)
    a, b, c = (a - c) * scale, (b - a) * scale, (c - b) * scale
    xy, yz, zx = xy * scale, yz * scale, zx * scale
    # The values of this scaled deviator solve v³ − 3 v = its determinant: a fit, and a Newton step.
    determinant = a * (b * c - yz * yz) + xy * (2.0 * yz * zx - c * xy) - b * zx * zx
    d = abs(determinant)
    v = 1.732051 + d * (0.165892 + d * (-0.020667 + d * 0.002354))
    v = math.copysign((2.0 * v * v * v + d) / (3.0 * v * v - 3.0), determinant)
    a, b, c = a - v, b - v, c - v
    # Every column of the adjugate lies along the direction; take the longest.
    aa, bb, cc = b * c - yz * yz, c * a - zx * zx, a * b - xy * xy
    ab, bc, ca = yz * zx - c * xy, zx * xy - a * yz, xy * yz - b * zx
    first, second = (aa >= bb) & (aa >= cc), bb >= cc
    x = aa if first else ab if second else ca
    y = ab if first else bb if second else bc
    z = ca if first else bc if second else cc
    scale = 1.0 / math.sqrt(x * x + y * y + z * z)
    return x * scale, y * scale, z * scale


@single
@inlined
def _between(e: Tensor, a: Vector, b: Vector) -> float:
    """a · ε b, from engineering strains."""
    d = dyad(a, b)
    return e[0] * d[0] + e[1] * d[1] + e[2] * d[2] + e[3] * d[3] + e[4] * d[4] + e[5] * d[5]


@single
@inlined
def principal(e: Tensor) -> tuple[Vector, Vector, Vector, Vector]:
    """The principal strains, in no order, and their directions.

    One is found in closed form, and the others by a Jacobi rotation in the plane across it. That
    takes no branches, so neighbouring points run in step.
    """
    n = x, y, z = _lone_direction(e[0], e[1], e[2], 0.5 * e[3], 0.5 * e[4], 0.5 * e[5])
    sign = math.copysign(1.0, z)
    k = -1.0 / (sign + z)
    p, q = (1.0 + sign * x * x * k, sign * x * y * k, -sign * x), (x * y * k, sign + y * y * k, -y)
    pp, qq, pq = _between(e, p, p), _between(e, q, q), _between(e, p, q)
    gap = qq - pp
    t = 2.0 * pq / (gap + math.copysign(math.sqrt(gap * gap + 4.0 * pq * pq) + 1e-15, gap))
    c = 1.0 / math.sqrt(1.0 + t * t)
    s = t * c
    return (
        (_between(e, n, n), pp - t * pq, qq + t * pq),
        n,
        (c * p[0] - s * q[0], c * p[1] - s * q[1], c * p[2] - s * q[2]),
        (s * p[0] + c * q[0], s * p[1] + c * q[1], s * p[2] + c * q[2]),
    )


@single
@inlined
def dyad(a: Vector, b: Vector) -> Tensor:
    """The symmetric part of a ⊗ b, as a stress."""
    return (
        a[0] * b[0],
        a[1] * b[1],
        a[2] * b[2],
        0.5 * (a[0] * b[1] + a[1] * b[0]),
        0.5 * (a[1] * b[2] + a[2] * b[1]),
        0.5 * (a[2] * b[0] + a[0] * b[2]),
    )


@single
@inlined
def _net(row: Singles, at: int) -> float:
    net: float = row[STRAIN + at] - row[SWELLING + at]
    return net


@single
@inlined
def _principal_at(row: Singles, lane: int) -> tuple[Vector, Vector, Vector, Vector]:
    return principal(
        (
            _net(row, lane),
            _net(row, lane + LANES),
            _net(row, lane + 2 * LANES),
            _net(row, lane + 3 * LANES),
            _net(row, lane + 4 * LANES),
            _net(row, lane + 5 * LANES),
        )
    )


@single
@inlined
def _store(row: Singles, at: int, t: Tensor) -> None:
    row[at], row[at + LANES], row[at + 2 * LANES] = t[0], t[1], t[2]
    row[at + 3 * LANES], row[at + 4 * LANES], row[at + 5 * LANES] = t[3], t[4], t[5]


@single
@vector_kernel
def stresses(points: Singles, lanes: int) -> None:
    """From the strain at every point, its stress and trial history."""
    for block in range(points.shape[0]):
        for point in range(points.shape[1]):
            row = points[block, point]
            for lane in range(lanes):
                e, x, y, z = _principal_at(row, lane)
                sa, _, ka = concrete_at(row, lane, e[0])
                sb, _, kb = concrete_at(row, lane, e[1])
                sc, _, kc = concrete_at(row, lane, e[2])
                most, least = max(e[0], e[1], e[2]), min(e[0], e[1], e[2])
                pulled = ka if most == e[0] else kb if most == e[1] else kc
                pushed = ka if least == e[0] else kb if least == e[1] else kc
                remember(row, lane, most, pulled, least, pushed)
                a, b, c = dyad(x, x), dyad(y, y), dyad(z, z)
                stress = (
                    sa * a[0] + sb * b[0] + sc * c[0] + smeared_at(row, lane, 0)[0],
                    sa * a[1] + sb * b[1] + sc * c[1] + smeared_at(row, lane, 1)[0],
                    sa * a[2] + sb * b[2] + sc * c[2] + smeared_at(row, lane, 2)[0],
                    sa * a[3] + sb * b[3] + sc * c[3],
                    sa * a[4] + sb * b[4] + sc * c[4],
                    sa * a[5] + sb * b[5] + sc * c[5],
                )
                _store(row, STRESS + lane, stress)


@single
@vector_kernel
def tangents(points: Singles, moduli: Singles, work: Singles, lanes: int) -> None:
    """The 6 × 6 stiffness at every point, times its volume, row by row.

    It is the sum of six modes, three stretches and three shears in the principal axes.
    """
    weights = 36 * LANES
    for block in range(points.shape[0]):
        for point in range(points.shape[1]):
            row, out = points[block, point], moduli[block, point]
            for lane in range(lanes):
                e, x, y, z = _principal_at(row, lane)
                sa, ka, _ = concrete_at(row, lane, e[0])
                sb, kb, _ = concrete_at(row, lane, e[1])
                sc, kc, _ = concrete_at(row, lane, e[2])
                ab = 4.0 * shear_stiffness(e[0] - e[1], sa - sb, ka, kb)
                bc = 4.0 * shear_stiffness(e[1] - e[2], sb - sc, kb, kc)
                ca = 4.0 * shear_stiffness(e[2] - e[0], sc - sa, kc, ka)
                _store(work, lane, dyad(x, x))
                _store(work, 6 * LANES + lane, dyad(y, y))
                _store(work, 12 * LANES + lane, dyad(z, z))
                _store(work, 18 * LANES + lane, dyad(x, y))
                _store(work, 24 * LANES + lane, dyad(y, z))
                _store(work, 30 * LANES + lane, dyad(z, x))
                _store(work, weights + lane, (ka, kb, kc, ab, bc, ca))
            for lane in range(0, LANES, WIDTH):
                for i in range(6):
                    for j in range(i + 1):
                        total = zeros(work)
                        for mode in range(6):
                            at = 6 * mode * LANES + lane
                            product = load(work, at + i * LANES) * load(work, at + j * LANES)
                            total += load(work, weights + mode * LANES + lane) * product
                        total *= load(row, VOLUME + lane)
                        store(out, (6 * i + j) * LANES + lane, total)
                        store(out, (6 * j + i) * LANES + lane, total)
            for axis in range(3):
                for lane in range(lanes):
                    steel = smeared_at(row, lane, axis)[1]
                    out[7 * axis * LANES + lane] += steel * row[VOLUME + lane]
