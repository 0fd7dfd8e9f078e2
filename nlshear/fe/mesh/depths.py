"""The depth of a body at each place: the diameter of the largest circle that fits there."""

import math

import numpy as np

from nlshear.body.plane import Ring
from nlshear.body.shapes import anticlockwise, edges
from nlshear.fe.mesh.cells import OFF_CENTRE, TOUCHING, Floats
from nlshear.fe.mesh.search import as_complex, batches, changes

_SAMPLES = 200  # round the outline; a radius is then right to a few parts in a thousand
_COVER = 1.5  # radii: a circle's depth holds this far from its centre, and so in a square's corners
_ROUND_OFF = 1e-4  # mm², more than that of a squared distance


def local_depths(outline: Ring, places: Floats) -> Floats:
    """(places,). It is a beam's height, or a wall's lesser side, and passes smoothly between limbs.

    Holes do not count: a body's cracks are as far apart with an opening as without.
    """
    origin = complex(*outline[0])
    centres, radii = _telling(*_circles(outline, origin))
    rows, columns = _squares(centres, as_complex(places - outline[0]))
    radii = radii[:, None]
    rows /= radii**4
    # A circle gives 2 r² / (r + how far a place lies beyond its cover). This is the inverse.
    inverses = []
    for some in batches(len(places), len(radii)):
        each = rows @ columns[:, some]
        np.sqrt(each, out=each)
        each -= (_COVER - 1) / radii
        inverses.append(np.maximum(each, 1 / radii, out=each).min(axis=0))
    return np.asarray(2 / np.concatenate(inverses))


def _squares(some: Floats, others: Floats) -> tuple[Floats, Floats]:
    """Two matrices whose product has the squared distances between these complex points."""
    (x, y), (u, v) = (some.real, some.imag), (others.real, others.imag)
    rows = np.array([x * x + y * y + _ROUND_OFF, -2 * x, -2 * y, np.ones(len(x))]).T
    return rows, np.array([np.ones(len(u)), u, v, u * u + v * v])


def _circles(outline: Ring, origin: complex) -> tuple[Floats, Floats]:
    """The largest within the outline that touch it at points all round: centres and radii."""
    ring = edges(anticlockwise(outline))
    corners, ends = ([complex(*edge[k]) - origin for edge in ring] for k in (0, 1))
    sides = [end - corner for corner, end in zip(corners, ends, strict=True)]
    spacing = sum(map(abs, sides)) / _SAMPLES
    counts = [math.ceil(abs(side) / spacing + OFF_CENTRE) for side in sides]
    starts, steps = np.array([corners, np.divide(sides, counts)]).repeat(counts, axis=1)
    points = starts + steps * (np.concatenate([*map(np.arange, counts)]) + 0.5)
    inward = 1j * steps / np.abs(steps)
    # A circle that touches at a point and passes through another has a diameter of their squared
    # distance over how far that one lies ahead.
    rows, columns = _squares(points, np.concatenate([points, corners]))
    offsets = -(points / inward).real - TOUCHING
    ahead = np.array([offsets, inward.real, inward.imag]).T @ columns[:3]
    ahead /= rows @ columns
    radii = 0.5 / ahead.max(axis=1)
    return points + radii * inward, radii


def _telling(centres: Floats, radii: Floats) -> tuple[Floats, Floats]:
    """Without those that repeat another, or whose cover lies within that of a neighbour."""
    growth = _COVER * (radii[1:] - radii[:-1])
    apart, kept = np.abs(centres[1:] - centres[:-1]), np.ones(len(radii), dtype=bool)
    kept[:-1] = apart >= growth
    kept[1:] &= apart >= -growth
    centres, radii = centres[kept], radii[kept]
    keys = centres.real + math.pi * centres.imag + math.e * radii
    order = keys.argsort()
    order = order[changes(keys[order], 100 * TOUCHING)]
    return centres[order], radii[order]
