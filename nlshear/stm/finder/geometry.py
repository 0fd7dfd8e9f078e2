"""Plane geometry on complex numbers: a point is x + iy, and a direction has length 1."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

Array = NDArray[Any]
NEAR = 1e-3
"""mm; points closer than this are one."""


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


def meeting(origin: complex, along: complex, other: complex, way: complex) -> complex:
    """Where two lines cross."""
    return complex(origin + along * cross(other - origin, way) / cross(along, way))


def pairs(points: Iterable[complex] | Array) -> Array:
    """Points as shapely takes them."""
    array = np.asarray(points if isinstance(points, np.ndarray) else list(points), dtype=complex)
    return np.stack([array.real, array.imag], axis=-1)


def segments(starts: Any, ends: Any) -> Any:
    return shapely.linestrings(pairs(np.stack([starts, ends], axis=-1)))


def box(centre: complex, axis: complex, length: float, height: float) -> Any:
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    points = [centre + axis * complex(x * length, y * height) / 2 for x, y in corners]
    return shapely.polygons([(point.real, point.imag) for point in points])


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
    def corners(self) -> Array:
        """The re-entrant ones, which a strut has to clear."""
        return np.concatenate(
            [r[cross(r - np.roll(r, 1), np.roll(r, -1) - r) < 0] for r in self.rings]
        )

    def covers(self, shapes: Any) -> Any:
        return shapely.covers(self.padded, shapes)

    def holds(self, points: Any) -> Any:
        return shapely.intersects_xy(self.padded, np.real(points), np.imag(points))

    def run(self, start: complex, way: complex) -> float:
        """The distance from a point inside to the first edge in a direction."""
        starts, ends = self.edges
        leaving = cross(ends - starts, way) < -1e-9
        starts, sides = starts[leaving], (ends - starts)[leaving]
        far = cross(starts - start, sides) / cross(way, sides)
        where = cross(starts - start, way) / cross(way, sides)
        hit = (far > -NEAR) & (where > -1e-9) & (where < 1 + 1e-9)
        return float(far[hit].min(initial=np.inf))
