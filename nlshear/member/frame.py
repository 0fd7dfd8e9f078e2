"""The forces on a beam, and the reactions that an uncracked elastic frame gives to them.

Of all the reactions that balance the loads, the frame takes those of least complementary energy.
The beam deforms in bending, shear and tension; a column does so below the soffit, and is rigid
from there to the beam's axis, at half the section's height.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.member.beam import Beam

_SHEAR_MODULUS = 5 / 6 / 2.4  # over E: a rectangle's shear area, with Poisson's ratio 0.2
_TAPER_PIECES = 4  # three Gauss points are exact for a prism; a taper needs shorter pieces
_GAUSS = (-math.sqrt(0.6), 5 / 9), (0.0, 8 / 9), (math.sqrt(0.6), 5 / 9)
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.transpose(_GAUSS)
Array = NDArray[np.float64]


@dataclass(slots=True, unsafe_hash=True)  # never changed, but a frozen class is slow to make
class Actions:
    """Forces on a beam, upward positive: points as (x, force), lines as (start, end, total)."""

    points: tuple[tuple[float, float], ...]
    lines: tuple[tuple[float, float, float], ...]
    reactions: tuple[float, ...] = ()
    """Also among `points`; in the order of the supports."""
    couples: tuple[tuple[float, float], ...] = ()
    """Of each support as (x, clockwise moment about the beam's axis), if any is a column."""
    thrusts: tuple[float, ...] = ()
    """Of each support, to the right, if any is a column."""

    def times(self, factor: float) -> "Actions":
        """For a beam without columns."""
        points, reactions = [], []
        for at, force in self.points:
            points.append((at, factor * force))
        for force in self.reactions:
            reactions.append(factor * force)
        lines = [(start, end, factor * total) for start, end, total in self.lines]
        return Actions(tuple(points), tuple(lines), tuple(reactions))

    def shear(self, x: float) -> float:
        """The sum of the upward forces left of x."""
        shear = 0.0
        for at, force in self.points:
            if at < x:
                shear += force
        for start, end, total in self.lines:
            if start < x:
                shear += total * (x - start) / (end - start) if x < end else total
        return shear

    def moment(self, x: float) -> float:
        """Just left of x, where a column's couple makes it jump."""
        moment = 0.0
        for at, force in self.points:
            if at < x:
                moment += force * (x - at)
        for start, end, total in self.lines:
            if end <= x:
                moment += total * (x - (start + end) / 2)
            elif start < x:
                moment += total * (x - start) ** 2 / (2 * (end - start))
        for at, couple in self.couples:
            if at < x:
                moment += couple
        return moment


class Reactions(NamedTuple):
    """What each support puts on the beam's axis: upward, to the right, and clockwise."""

    forces: list[float]
    thrusts: list[float]
    couples: list[float]


def elastic_reactions(beam: Beam, loads: Actions, settled: bool) -> Reactions:
    """Under these loads, and with the supports' settlements if `settled`."""
    xs = [support.x for support in beam.supports]
    count, length = len(xs), beam.end - beam.start
    breaks = [*xs, *(at for at, _ in loads.points), *(x for line in loads.lines for x in line[:2])]
    x, lengths = _stations(beam, breaks)
    weights = (lengths / _stiffnesses(beam, x)).ravel()

    # Each support has a force, a thrust, and a couple over the beam's length. Its ways of acting
    # are the unknowns, and each gives a row of axial forces, shears and moments along the beam.
    ways = _ways(beam, length)
    forces, thrusts, couples = ways[:, :count], ways[:, count:-count], ways[:, -count:]
    arms = np.subtract.outer(x, xs).T
    past = arms > 0
    moments = forces @ (past * arms) + length * couples @ past
    units = np.concatenate([thrusts @ past, forces @ past, moments], axis=1)
    loaded = [0.0] * len(x) + [*map(loads.shear, x), *map(loads.moment, x)]

    flexibility, gaps = units * weights @ units.T, units @ (weights * loaded)
    if beam.has_columns:
        flexibility += ways @ _of_columns(beam, length) @ ways.T
    if settled:
        modulus = beam.concrete.modulus or 4700 * math.sqrt(beam.concrete.fc)  # ACI 318-19, 19.2.2
        gaps += forces @ [modulus * support.settlement for support in beam.supports]

    beyond = beam.end + length  # where nothing is left over
    none, ones = [0.0] * count, [1.0] * count
    sums = [ones + none + none, [(beyond - at) / length for at in xs] + none + ones]
    left = [loads.shear(beyond), loads.moment(beyond) / length]
    if beam.has_columns:
        sums, left = [*sums, none + ones + none], [*left, 0.0]
    size, scale = len(ways), flexibility.max()
    matrix = np.zeros((size + len(sums),) * 2)
    matrix[:size, :size] = flexibility / scale
    matrix[size:, :size] = sums @ ways.T
    matrix[:size, size:] = matrix[size:, :size].T
    solved = np.linalg.solve(matrix, -np.concatenate([gaps / scale, left]))[:size]
    found = (solved @ ways).tolist()
    return Reactions(found[:count], found[count:-count], [length * one for one in found[-count:]])


def _stations(beam: Beam, breaks: Sequence[float]) -> tuple[list[float], list[float]]:
    """Gauss points along the beam, and their weights."""
    points, weights, pieces = [], [], _TAPER_PIECES if beam.soffit else 1
    for low, high in pairwise(sorted({*breaks, *beam.soffit_corners})):
        half = (high - low) / pieces / 2
        for piece in range(pieces):
            for point, weight in _GAUSS:
                points.append(low + half * (2 * piece + 1 + point))
                weights.append(half * weight)
    return points, weights


def _stiffnesses(beam: Beam, x: list[float]) -> Array:
    """Rows of EA, GA and EI at each x, over E."""
    sections = [beam.section_at(at) for at in x] if beam.soffit else [beam.section_at()]
    return np.array([(s.area, _SHEAR_MODULUS * s.width * s.height, s.inertia) for s in sections]).T


def _of_columns(beam: Beam, length: float) -> Array:
    """The columns' flexibility, times E."""
    count = len(beam.supports)
    flexibility = np.zeros((3 * count, 3 * count))
    for index, support in enumerate(beam.supports):
        if column := support.column:
            force, sway = index, [count + index, 2 * count + index]
            area = support.plate * support.plate_width
            flexibility[force, force] = column.height / area
            flexibility[sway[0], sway[0]] = column.height / (_SHEAR_MODULUS * area)
            below = beam.base_below_axis(support) - column.height * (1 + _GAUSS_POINTS) / 2
            moments = np.array([below, np.full(3, length)])
            weights = _GAUSS_WEIGHTS * column.height / 2 / (area * support.plate**2 / 12)
            flexibility[np.ix_(sway, sway)] += moments * weights @ moments.T
    return flexibility


def _ways(beam: Beam, length: float) -> Array:
    """A row of all the forces, thrusts and couples for each way in which a support can act."""
    count = len(beam.supports)
    each = np.eye(3 * count)
    ways = [*each[:count]]
    for index, support in enumerate(beam.supports):
        if support.column:
            thrust, couple = each[count + index], each[2 * count + index]
            pinned = [thrust - couple * beam.base_below_axis(support) / length]
            ways += [thrust, couple] if support.column.base == "fixed" else pinned
    return np.array(ways)
