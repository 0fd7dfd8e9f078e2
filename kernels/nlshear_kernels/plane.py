"""Rotating cracks in plane stress."""

import math

from nlshear_kernels.cache import inlined, single, vector_kernel
from nlshear_kernels.laws import shear_stiffness
from nlshear_kernels.layout import LANES, STRAIN, STRESS, VOLUME
from nlshear_kernels.points import Singles, concrete_at, remember, smeared_at


@single
@inlined
def principal(xx: float, yy: float, xy: float) -> tuple[float, float, float, float]:
    """The principal strains, larger first, and the cosine and sine of twice the larger's angle."""
    half = 0.5 * (xx - yy)
    radius = math.sqrt(half * half + 0.25 * xy * xy)
    inverse = 1.0 / max(radius, 1e-15)
    mean = 0.5 * (xx + yy)
    # With equal strains any direction is principal; take x.
    cosine = half * inverse if radius > 1e-15 else 1.0
    return mean + radius, mean - radius, cosine, 0.5 * xy * inverse


@single
@inlined
def _principal_at(row: Singles, lane: int) -> tuple[float, float, float, float]:
    at = STRAIN + lane
    return principal(row[at], row[at + LANES], row[at + 2 * LANES])


@single
@vector_kernel
def stresses(points: Singles, lanes: int) -> None:
    """From the strain at every point, its stress and trial history."""
    for block in range(points.shape[0]):
        for point in range(points.shape[1]):
            row = points[block, point]
            for lane in range(lanes):
                e1, e2, cosine, sine = _principal_at(row, lane)
                s1, _, secant1 = concrete_at(row, lane, e1)
                s2, _, secant2 = concrete_at(row, lane, e2)
                remember(row, lane, e1, secant1, e2, secant2)
                mean, radius = 0.5 * (s1 + s2), 0.5 * (s1 - s2)
                row[STRESS + lane] = mean + radius * cosine + smeared_at(row, lane, 0)[0]
                row[STRESS + LANES + lane] = mean - radius * cosine + smeared_at(row, lane, 1)[0]
                row[STRESS + 2 * LANES + lane] = radius * sine


@single
@vector_kernel
def tangents(points: Singles, moduli: Singles, lanes: int) -> None:
    """The 3 × 3 stiffness at every point, times its volume, row by row."""
    for block in range(points.shape[0]):
        for point in range(points.shape[1]):
            row, out = points[block, point], moduli[block, point]
            for lane in range(lanes):
                e1, e2, cosine, sine = _principal_at(row, lane)
                s1, k1, _ = concrete_at(row, lane, e1)
                s2, k2, _ = concrete_at(row, lane, e2)
                g = shear_stiffness(e1 - e2, s1 - s2, k1, k2)
                cc, ss, cs = 0.5 * (1.0 + cosine), 0.5 * (1.0 - cosine), 0.5 * sine
                xx = k1 * cc * cc + k2 * ss * ss + g * sine * sine + smeared_at(row, lane, 0)[1]
                yy = k1 * ss * ss + k2 * cc * cc + g * sine * sine + smeared_at(row, lane, 1)[1]
                volume = row[VOLUME + lane]
                xy = volume * ((k1 + k2) * cc * ss - g * sine * sine)
                xs = volume * ((k1 * cc - k2 * ss) * cs - g * sine * cosine)
                ys = volume * ((k1 * ss - k2 * cc) * cs + g * sine * cosine)
                out[lane] = volume * xx
                out[4 * LANES + lane] = volume * yy
                out[8 * LANES + lane] = volume * ((k1 + k2) * cs * cs + g * cosine * cosine)
                out[LANES + lane] = out[3 * LANES + lane] = xy
                out[2 * LANES + lane] = out[6 * LANES + lane] = xs
                out[5 * LANES + lane] = out[7 * LANES + lane] = ys
