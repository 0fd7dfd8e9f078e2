"""Plane geometry on complex numbers: a point is x + iy, and a direction has length 1."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

Array = NDArray[Any]
NEAR = 1e-3
"""mm; points closer than this are one."""
_CURVED = 0.95  # the cosine of the sharpest turn between two edges of a curve
_ALONG, _ACROSS = np.array([[-1, 1, 1, -1], [-1j, -1j, 1j, 1j]]) / 2  # a box's corners


def dot(one: Any, two: Any) -> Any:
    return one.real * two.real + one.imag * two.imag


def cross(one: Any, two: Any) -> Any:
    """The part of `two` to the left of `one`."""
    return one.real * two.imag - one.imag * two.real


def unit(vector: Any) -> Any:
    return vector / abs(vector)


def reach(axis: Any, length: Any, height: Any, direction: Any) -> Any:
    """How far a box extends from its centre in a direction. Its length lies along `axis`."""
    seen = axis.conjugate() * direction / 2
    return length * abs(seen.real) + height * abs(seen.imag)


def shadow(axis: complex, direction: complex) -> complex:
    """A box's extent in a direction, for each mm of its length and of its height, as a pair."""
    seen = direction / axis
    return complex(abs(seen.real), abs(seen.imag))


def meeting(origin: complex, along: complex, other: complex, way: complex) -> complex:
    """Where two lines cross."""
    return complex(origin + along * cross(other - origin, way) / cross(along, way))


def pairs(points: Any) -> Array:
    """Points as shapely takes them."""
    return np.array(points, complex, order="C")[..., None].view(float)


def segments(starts: Any, ends: Any) -> Any:
    return shapely.linestrings(pairs(np.array([starts, ends]).T))


def corners(centre: Any, axis: Any, length: Any, height: Any) -> Array:
    """Those of a box, or of an array of boxes, as shapely takes them."""
    offsets = np.multiply.outer(_ALONG, length) + np.multiply.outer(_ACROSS, height)
    return pairs((centre + axis * offsets).T)


def box(centre: Any, axis: Any, length: Any, height: Any) -> Any:
    return shapely.polygons(corners(centre, axis, length, height))


def touching(shapes: dict[int, Any]) -> list[tuple[int, int]]:
    """The keys of each two whose bounding boxes meet."""
    keys, (left, low, right, high) = (
        list(shapes),
        shapely.bounds(list(shapes.values())).reshape(-1, 4).T,
    )
    reaches = (left[:, None] < right) & (low[:, None] < high)
    return [(keys[one], keys[two]) for one, two in np.argwhere(np.triu(reaches & reaches.T, 1))]


@dataclass(frozen=True, eq=False)
class Outline:
    """An area that a part of the truss must keep within."""

    shape: Any

    @cached_property
    def padded(self) -> Any:
        padded = self.shape.buffer(NEAR, join_style="mitre")
        shapely.prepare(padded)
        return padded

    @cached_property
    def rings(self) -> list[Array]:
        """Each runs with the area on its left."""
        rings = []
        for part in shapely.get_parts(self.shape):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                part = shapely.geometry.polygon.orient(part.normalize().simplify(NEAR / 10))
                for ring in (part.exterior, *part.interiors):
                    rings.append(np.array([complex(x, y) for x, y in ring.coords[:-1]]))
        return rings

    @cached_property
    def edges(self) -> tuple[Array, Array]:
        """Starts and ends."""
        return np.concatenate(self.rings), np.concatenate([np.roll(r, -1) for r in self.rings])

    @cached_property
    def sides(self) -> list[tuple[complex, complex, float]]:
        """The start, the direction and the length of each edge."""
        edges = zip(*(points.tolist() for points in self.edges), strict=True)
        return [(start, unit(end - start), abs(end - start)) for start, end in edges]

    @cached_property
    def bends(self) -> list[tuple[complex, complex]]:
        """The re-entrant corners. On a curve, each has its direction there, and otherwise zero."""
        found = []
        for ring in (ring.tolist() for ring in self.rings):
            for last, at, onward in zip(ring[-1:] + ring, ring, ring[1:] + ring[:1], strict=False):
                if (turn := unit((onward - at) / (at - last))).imag < 0:
                    found.append((at, unit(onward - last) if turn.real > _CURVED else 0j))
        return found

    @cached_property
    def corners(self) -> Array:
        """The re-entrant ones, which a strut has to clear."""
        return np.array([at for at, _ in self.bends], complex)

    def covers(self, shapes: Any) -> Any:
        return shapely.covers(self.padded, shapes)

    def holds(self, points: Any) -> Any:
        return shapely.intersects_xy(self.padded, np.real(points), np.imag(points))

    def run(self, start: complex, way: complex) -> float:
        """The distance from a point inside to the first edge in a direction."""
        least = math.inf
        for corner, along, length in self.sides:
            if (heading := way / along).imag * length < -1e-9:
                seen = (start - corner) / along
                far = -seen.imag / heading.imag
                if (
                    -NEAR < far < least
                    and -1e-9 < (seen.real + far * heading.real) / length < 1 + 1e-9
                ):
                    least = far
        return float(least)
