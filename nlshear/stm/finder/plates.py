"""Where forces enter the concrete: plates, stretches of distributed load, and cuts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from nlshear.body.plane import Bearing, PlaneBody, Push
from nlshear.errors import NotApplicable
from nlshear.stm.finder.geometry import NEAR, Outline, cross, dot, unit

_STRETCH = 0.6  # of the depth: the longest piece of distributed load that acts as one force
_MOST_STRETCHES = 12  # each adds a node, and sizing slows with the square of their number
_GLANCING = 0.2  # the cosine of the flattest force that a plate passes into a node


@dataclass(frozen=True, eq=False)
class Plate:
    """A plate that is free to turn, so that the force on it passes through its centre."""

    centre: complex
    inward: complex
    length: float
    width: float
    load: complex = 0j
    """For a total applied load of 1; zero at a support."""
    fixed: tuple[bool, bool] = (False, False)
    rigid: bool = True
    """False for a stretch of distributed load."""

    @cached_property
    def along(self) -> complex:
        return -1j * self.inward

    @property
    def pinned(self) -> bool:
        return all(self.fixed)

    @property
    def is_under(self) -> bool:
        """Whether it is about level, with the concrete above it."""
        return self.inward.imag > 0.9

    @cached_property
    def way(self) -> complex:
        """The direction of the force on the concrete; at a pin, a first guess."""
        if self.load:
            return complex(unit(self.load))
        way = self.inward if self.pinned else 1 if self.fixed[0] else 1j
        return complex(way if dot(way, self.inward) >= 0 else -way)


@dataclass(frozen=True, eq=False)
class Cut:
    """A section through which the concrete and its bars run on into the rest of the structure."""

    start: complex
    end: complex
    inward: complex
    fixed: tuple[bool, bool]
    real: bool = True
    """False where only the model ends here, so that the concrete at the cut cannot fail."""

    @cached_property
    def along(self) -> complex:
        return complex(unit(self.end - self.start))

    @property
    def slides(self) -> bool:
        """Whether it holds only upright forces, as through a column with no shear."""
        return self.fixed == (False, True) and self.inward == 1j

    def passes(self, point: complex) -> bool:
        place = dot(self.along, point - self.start)
        on = abs(cross(self.along, point - self.start)) < NEAR
        return bool(on and -NEAR < place < abs(self.end - self.start) + NEAR)


def cuts(body: PlaneBody, concrete: Outline) -> tuple[Cut, ...]:
    return tuple(
        Cut(
            complex(*held.bearing.start),
            complex(*held.bearing.end),
            _plate(held.bearing, concrete).inward,
            (held.fix_x, held.fix_y),
        )
        for held in body.restraints
        if held.clamped
    )


def plates(body: PlaneBody, concrete: Outline) -> tuple[Plate, ...]:
    supports = [
        replace(_plate(held.bearing, concrete), fixed=(held.fix_x, held.fix_y))
        for held in body.restraints
        if not held.clamped
    ]
    loads = list(_loads(body, concrete))
    if any(dot(plate.way, plate.inward) < _GLANCING for plate in loads):
        raise NotApplicable(
            "A load hangs from the concrete or runs along its face, and the truss finder takes "
            "only loads that press on it. Give a [truss] of your own."
        )
    return (*loads, *(plate for plate in supports if dot(plate.way, plate.inward) >= _GLANCING))


def _plate(bearing: Bearing, concrete: Outline) -> Plate:
    start, end = complex(*bearing.start), complex(*bearing.end)
    centre, left = (start + end) / 2, 1j * unit(end - start)
    inward = left if concrete.holds(centre + 0.5 * left) else -left
    return Plate(centre, inward, abs(end - start), bearing.width)


def _loads(body: PlaneBody, concrete: Outline) -> Iterator[Plate]:
    def loaded(push: Push) -> Plate:
        return replace(_plate(push.bearing, concrete), load=complex(*push.force), rigid=push.plate)

    waiting = [loaded(push) for push in body.pushes]
    while waiting:
        first = waiting[0]
        face = [
            plate
            for plate in waiting
            if abs(plate.inward - first.inward) < 1e-6
            and abs(dot(first.inward, plate.centre - first.centre)) < NEAR
        ]
        waiting = [plate for plate in waiting if plate not in face]
        yield from _lumped(face, body.depth)


def _lumped(face: list[Plate], depth: float) -> Iterator[Plate]:
    """The loads on one face, with the distributed ones cut up and added to the plates on them."""
    along, spread = face[0].along, [plate for plate in face if not plate.rigid]
    base = face[0].centre - along * dot(along, face[0].centre)

    def ends(plate: Plate) -> tuple[float, float]:
        middle = dot(along, plate.centre)
        return middle - plate.length / 2, middle + plate.length / 2

    def gathered(plate: Plate) -> Plate:
        """With the load on it, and shortened so that its centre is under the resultant."""
        (low, high), load = ends(plate), plate.load
        moment = dot(load, plate.inward) * (low + high) / 2
        for line in spread:
            start, end = max(ends(line)[0], low), min(ends(line)[1], high)
            if end > start:
                part = line.load * (end - start) / line.length
                load, moment = load + part, moment + dot(part, plate.inward) * (start + end) / 2
        if load == plate.load or dot(load, plate.inward) <= 0:
            return replace(plate, load=load)
        middle = moment / dot(load, plate.inward)
        length = 2 * min(middle - low, high - middle)
        return replace(plate, centre=base + along * middle, length=length, load=load)

    rigid = [plate for plate in face if plate.rigid]
    yield from map(gathered, rigid)
    marks = sorted({end for plate in face for end in ends(plate)})
    longest = max(_STRETCH * depth, sum(line.length for line in spread) / _MOST_STRETCHES)
    for low, high in pairwise(marks):
        middle = (low + high) / 2
        over = [line for line in spread if ends(line)[0] < middle < ends(line)[1]]
        if high - low < NEAR or not over or any(ends(p)[0] < middle < ends(p)[1] for p in rigid):
            continue
        count = math.ceil((high - low) / longest - 1e-9)
        length = (high - low) / count
        for index in range(count):
            centre = base + along * (low + (index + 0.5) * length)
            yield gathered(replace(over[0], centre=centre, length=length, load=0j))
