"""Bars that end: how much of each layer is developed at a section, and what is asked of it."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from nlshear.body.plane import Anchorage
from nlshear.kinematic.built import Built, Shares, remembered
from nlshear.kinematic.section import bending
from nlshear.kinematic.spans import CrackSpan
from nlshear.mechanics.bond import development_length
from nlshear.member.section import BarLayer
from nlshear.member.statics import Actions
from nlshear_kernels.kinematic_span import arching

_WEB_SECTIONS = 9  # along a web, beside those at which a layer's share changes its slope
_RUNS = 5  # of the cracks tried through each; the moment on the bars is flat near the worst


@remembered
def developed(beam: Built, x: float, as_published: bool = False) -> Shares:
    """The share of its yield force that each layer can have at x. It grows evenly from each end.

    The published forms take bars that reach the beam's end as anchored. A layer's share is then
    relative to what it would have if it did, and so it is at a "full" end. Beside a
    corroded stretch it is over 1.
    """
    if beam.all_developed:
        return beam.every

    def grown(bar: BarLayer, end: Anchorage, at: float, embedded: float, to_face: float) -> float:
        there = bar.there(x)
        length = _length(beam, bar, end) * (1.0 if end == "full" else there / bar.grip(at, x))
        if as_published or end == "full":
            length = min(length, to_face)
        return there * (1.0 if embedded >= length else 0.0 if embedded <= 0 else embedded / length)

    return tuple(
        min(
            grown(bar, bar.anchorage_start, bar.start, x - bar.start, x - beam.start),
            grown(bar, bar.anchorage_end, bar.end, bar.end - x, beam.end - x),
        )
        for bar in beam.section.bars
    )


def _length(beam: Built, bar: BarLayer, end: Anchorage) -> float:
    return development_length(bar.diameter, bar.fy, beam.fc, end)


@remembered
def bar_places(beam: Built) -> list[float]:
    """Where each layer ends, where it is first developed in full, and where its corrosion ends."""
    places = []
    for bar in beam.section.bars:
        for (x, end), inward in zip(bar.ends, (1, -1), strict=True):
            places += [x, x + inward * _length(beam, bar, end)]
        places += [x for x in bar.stretch or () if bar.start < x < bar.end]
    return places


def is_weakened(beam: Built, x: float, shares: Shares) -> bool:
    """Whether layers with these shares at x have less force to give there than elsewhere."""
    corroded = any(bar.stretch and bar.between(x, x).loss for bar in beam.section.bars)
    return corroded or min(shares, default=1) < 1


@remembered
def places_between(beam: Built, one: float, other: float) -> list[float]:
    """The sections at which the bars may be weakest for what is asked of them."""
    low, high = sorted((one, other))
    inside = [x for x in bar_places(beam) if low < x < high]
    return sorted([*evenly(low, high, _WEB_SECTIONS), *inside])


def evenly(first: float, last: float, count: int) -> list[float]:
    """`numpy.linspace`, as a list and in less time."""
    step = (last - first) / (count - 1)
    return [first + index * step for index in range(count - 1)] + [last]


class Crack(NamedTuple):
    """A diagonal crack that crosses the bars of one face at x."""

    x: float
    tip: float
    sagging: bool
    relief: float
    """The moment of the stirrups that it crosses, about its tip."""

    def moment(self, actions: Actions) -> float:
        """That of the forces beyond the crack, which the bars and the stirrups balance."""
        sign, run = 1 if self.sagging else -1, abs(self.tip - self.x)
        # Loads that stand between x and the tip put nothing on the bars at x.
        from_x = sign * actions.moment(self.x) + abs(actions.shear(self.x)) * run
        return min(sign * actions.moment(self.tip), from_x)

    def linear_moment(self, near: Actions) -> Callable[[Actions], float]:
        """`moment`, as a linear function of forces that are much like these."""
        sign = 1 if self.sagging else -1
        if self.moment(near) == sign * near.moment(self.tip):
            return lambda actions: sign * actions.moment(self.tip)
        run = math.copysign(self.tip - self.x, near.shear(self.x))
        return lambda actions: sign * actions.moment(self.x) + run * actions.shear(self.x)


def cracks_through(span: CrackSpan, x: float, sagging: bool) -> Iterator[Crack]:
    """In a beam a crack runs one depth. In an arch it may reach the load, across more stirrups.

    However heavy they are, struts at 45° shift the moment by half a depth.
    """
    ahead, depth = (span.end_x if sagging else span.support_x) - x, span.section.depth
    arch = arching(span) if sagging == span.sagging and not span.gap else 0.0
    per_length = arch * span.stirrup_stress * span.section.width
    runs = evenly(depth, depth + arch * abs(ahead), _RUNS) if arch else [depth]
    for longest, stirrups in ((depth / 2, 0.0), *((run, per_length) for run in runs)):
        run = min(longest, abs(ahead))
        yield Crack(x, x + math.copysign(run, ahead), sagging, stirrups * run**2 / 2)


def tie_shares(beam: Built, span: CrackSpan, applied: Actions, as_published: bool) -> Shares:
    """The layers where the tie is most strained, as the shares that strain its tip as much.

    The stirrups' help is judged at the bending strength of all the bars, where it counts least.
    """
    layers, most = beam.layers[span.sagging], bending(span.section).ultimate
    load = most / (abs(applied.moment(span.hinge_x)) or span.shear * span.length)
    choices = [developed(beam, span.hinge_x, as_published)]
    for x in places_between(beam, span.foot_edge_x, span.hinge_x):
        cracks = cracks_through(span, x, span.sagging)
        if (asked := max(load * crack.moment(applied) - crack.relief for crack in cracks)) > 0:
            gain = max(most / asked, 1.0)
            choices.append(tuple(gain * share for share in developed(beam, x, as_published)))

    def stiffness(shares: Shares) -> float:
        above = beam.height / 2
        pairs = zip(shares, layers, strict=True)
        return sum(share * area * depth for share, (depth, area, _) in pairs if depth > above)

    return min(choices, key=stiffness)
