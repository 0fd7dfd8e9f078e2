"""The depth of a body at each place: the diameter of the largest circle that fits there."""

import numpy as np
import shapely

from nlshear.body.plane import Ring
from nlshear.body.shapes import anticlockwise
from nlshear.fe.mesh.cells import OFF_CENTRE, TOUCHING, Floats

_SAMPLES = 200  # round the outline; a radius is then right to a few parts in a thousand
_COVER = 1.5  # radii: a circle's depth holds this far from its centre, and so in a square's corners
_AT_ONCE = 2_000  # places, which bounds the memory


def local_depths(outline: Ring, places: Floats) -> Floats:
    """(places,). It is a beam's height, or a wall's lesser side, and passes smoothly between limbs.

    Holes do not count: a body's cracks are as far apart with an opening as without.
    """
    centres, radii = _circles(outline)
    depths = []
    for some in np.array_split(places @ (1, 1j), 1 + len(places) // _AT_ONCE):
        beyond = (np.abs(some[:, None] - centres) - _COVER * radii).clip(min=0)
        depths.append(2 * (radii**2 / (radii + beyond)).max(axis=1))
    return np.concatenate(depths)


def _circles(outline: Ring) -> tuple[Floats, Floats]:
    """The largest within the outline that touch it at points all round: centres and radii."""
    corners = np.array(anticlockwise(outline)) @ (1, 1j)
    sides = np.roll(corners, -1) - corners
    spacing = shapely.LinearRing(outline).length / _SAMPLES
    counts = np.ceil(np.abs(sides) / spacing + OFF_CENTRE).astype(int)
    along = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])
    points = np.repeat(corners, counts) + along * np.repeat(sides, counts)
    inward = np.repeat(1j * sides / np.abs(sides), counts)
    # A circle that touches at a point and passes through another, `ahead` + i × aside from it.
    others = (np.append(points, corners) - points[:, None]) / inward[:, None]
    ahead = others.real
    radii = np.where(ahead > TOUCHING, np.abs(others) ** 2 / ahead.clip(min=TOUCHING), np.inf)
    radii = radii.min(axis=1) / 2
    return points + radii * inward, radii
