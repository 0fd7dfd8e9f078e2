"""The stretches of a beam between its point forces, and the diagonal cracks that each may have.

A crack runs from a support to all the load beyond some place, which acts as one at its resultant.
The load before that place stands on the support's side of the crack, and does not cross it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from nlshear.kinematic.section import has_tie, section_of
from nlshear.kinematic.spans import DOUBLE_CURVATURE, CrackSpan, Gap, Statics
from nlshear.mechanics.roots import last_where
from nlshear.member.beam import Beam
from nlshear.member.plates import Support
from nlshear.member.statics import Actions

LONGEST_PLATE = 0.75  # of the height; a longer plate makes the loading zone no larger
_SLACK = 1e-6  # mm; a load this near a support stands on it
_NO_SHEAR = 1e-7  # of the total load
_NO_MOMENT = 1e-6  # of the span's other end moment


class _Part(NamedTuple):
    """The part of a load that goes to one support."""

    x: float
    force: float
    plate: float
    width: float
    """That of the plate; 0 where nothing presses on the beam."""
    share: float = 1.0
    """V/P."""

    @property
    def length(self) -> float:
        return self.share * self.plate


@dataclass(frozen=True)
class Side:
    """One side of a support, as far as the next support or the beam's end."""

    beam: Beam
    statics: Statics
    support: Support
    direction: int
    bound: float
    published: bool
    """The published forms know only point loads, and one chord."""

    def shear(self, x: float, actions: Actions | None = None) -> float:
        """The shear that flows to the support from just beyond x."""
        actions = actions or self.statics.applied
        return self.direction * actions.shear(x + self.direction * _SLACK / 2)

    def distance(self, x: float) -> float:
        return self.direction * (x - self.support.x)

    def stretches(self) -> Iterator["Stretch"]:
        total = self.shear(self.support.x)
        if total <= _NO_SHEAR:
            return
        parts = self._point_loads
        if self.published and sum(part.force for part in parts) < total / 2:
            parts = ()
        for index, start in enumerate([self.support.x, *(part.x for part in parts)]):
            if index < len(parts) or self.shear(start) > _NO_SHEAR:
                yield Stretch(self, start, parts[index:])

    @cached_property
    def _point_loads(self) -> tuple[_Part, ...]:
        """Those whose force comes to the support, nearest first."""
        parts = []
        for load in self.beam.loads[:: self.direction]:
            if _SLACK < self.distance(load.x) < self.distance(self.bound) - _SLACK:
                force = min(self.shear(load.x) + load.rising, load.rising)
                if force > _NO_SHEAR:
                    share = force / load.rising
                    parts.append(_Part(load.x, force, load.plate, load.plate_width, share))
        return tuple(parts)

    @cached_property
    def far(self) -> float:
        """Where the shear ends."""
        if self.passing:
            return self.bound
        parts = self._point_loads
        last = parts[-1].x if parts else self.support.x
        if self.shear(last) <= _NO_SHEAR:
            return last
        return last_where(lambda x: self.shear(x) > _NO_SHEAR, last, self.bound)

    @cached_property
    def passing(self) -> _Part | None:
        """The shear that comes from beyond the next support, as a load that hangs there."""
        force = self.shear(self.bound - self.direction * _SLACK)
        plates = [at.plate for at in self.beam.supports if at.x == self.bound]
        return _Part(self.bound, force, plates[0], 0.0) if plates and force > _NO_SHEAR else None

    def line_load(self, start: float, longest: float) -> _Part | None:
        """The distributed load from `start` on, as one plate of the same centre and spread.

        A plate longer than `longest` keeps its near edge, and all of the force.
        """
        pieces = []
        for line in self.beam.distributed_loads:
            low, high = sorted((self.distance(line.start), self.distance(line.end)))
            near, far = max(low, self.distance(start)), min(high, self.distance(self.far))
            if far > near:
                pieces.append((line.rising * (far - near) / (high - low), near, far - near))
        force = sum(piece[0] for piece in pieces)
        if force <= _NO_SHEAR * _NO_SHEAR:
            return None
        centre = sum(part * (near + run / 2) for part, near, run in pieces) / force
        spread = sum(f * (12 * (near + run / 2 - centre) ** 2 + run**2) for f, near, run in pieces)
        whole = min(math.sqrt(spread / force), 2 * (centre - self.distance(start)))
        plate = max(min(whole, longest), _SLACK)
        x = self.support.x + self.direction * (centre - (whole - plate) / 2)
        return _Part(x, force, plate, self.beam.section.width)


@dataclass(frozen=True)
class Stretch:
    """From a support or a point load to the next point load, or to where the shear ends."""

    side: Side
    start: float
    points: tuple[_Part, ...]
    """The point loads beyond it."""

    @property
    def end(self) -> float:
        return self.points[0].x if self.points else self.side.far

    @property
    def has_line_load(self) -> bool:
        low, high = sorted((self.start, self.end))
        return any(low < at.end and at.start < high for at in self.side.beam.distributed_loads)

    def spans(self) -> list[CrackSpan]:
        """The cracks to all the load beyond its start, which reach to where the shear ends."""
        if not self.side.published:
            ends = (self.crack(self.start, sagging, math.inf) for sagging in (True, False))
            return [span for span in ends if span]
        return [self._as_published() if self.points else self._unloaded()]

    def crack(self, start: float, sagging: bool, longest: float) -> CrackSpan | None:
        """The crack that passes under the load before `start`, if a moment of that sign opens it.

        The distributed load beyond enters it through a plate no longer than `longest`.
        """
        side, moment = self.side, self.side.statics.applied.moment
        line = side.line_load(start, longest) if side.beam.distributed_loads else None
        parts = [*self.points, *filter(None, (line, side.passing))]
        if not parts or side.shear(start) <= _NO_SHEAR:
            return None
        at_load = moment(start) + sum(part.force * abs(part.x - start) for part in parts)
        hogging = -moment(side.support.x)
        own, other = (at_load, hogging) if sagging else (hogging, at_load)
        if own <= _NO_MOMENT * abs(other):
            return None
        span = self._loaded(start, parts, sagging, own, other if other > _NO_MOMENT * own else 0.0)
        if not line:
            return span
        # The web and the weight's shear move with the share of the distributed load.
        share, (foot, tip) = line.force / sum(part.force for part in parts), span.web_x
        tip += share * (line.x + side.direction * line.plate / 2 - tip)
        weight = side.shear(self.start + share * (start - self.start), side.statics.permanent)
        return replace(span, permanent_shear=max(weight, 0.0), **self._web(foot, tip))

    def _as_published(self) -> CrackSpan:
        """With its tip at the greater moment, and a small reverse moment on the same tie."""
        moment = self.side.statics.applied.moment
        at_load, hogging = moment(self.points[-1].x), -moment(self.side.support.x)
        main, reverse = max(at_load, hogging), max(min(at_load, hogging), 0.0)
        span = self._loaded(self.start, list(self.points), at_load >= hogging, main, 0.0)
        doubly = Gap.DOUBLE_CURVATURE if reverse > DOUBLE_CURVATURE * main else None
        return replace(span, moment=main + reverse, gap=span.gap or doubly)

    def _loaded(
        self, start: float, parts: list[_Part], sagging: bool, moment: float, reverse: float
    ) -> CrackSpan:
        side, beam, support = self.side, self.side.beam, self.side.support
        total = sum(part.force for part in parts)
        length = sum(part.force * side.distance(part.x) for part in parts) / total
        plate = _merged_plate(parts, beam.section.height)
        unused = sum(part.force * (part.plate - part.length) for part in parts) / total
        end = self.points[-1].x if side.published else side.far
        if sagging:
            foot = support.plate / 2
            reach = length - unused / 2 + plate / 2 - foot
            width = 0.0 if beam.ledge else sum(part.force * part.width for part in parts) / total
            last = self.points[-1] if self.points and self.points[-1].x == end else None
            hinge, toward = last or _Part(end, 0.0, 0.0, 0.0), side.direction
        else:
            shear = side.shear(support.x)
            reaction = side.statics.applied.reactions[beam.supports.index(support)]
            share = min(shear / reaction, 1.0) if reaction > _NO_SHEAR else 1.0
            foot = length - plate / 2 - (0.0 if side.published else unused / 2)
            reach = foot + (share - 0.5) * support.plate
            plate, width = share * support.plate, 0.0 if support.indirect else support.plate_width
            hinge, toward = _Part(support.x, shear, support.plate, width, share), -side.direction
        greatest = side.statics.applied.moment(hinge.x) * (1 if sagging else -1)
        rounding = hinge.force * hinge.plate * (1 - hinge.share) / 2
        return self._span(
            start,
            length,
            end,
            sagging,
            foot_edge_x=support.x + side.direction * foot,
            reach=reach,
            plate=plate,
            bearing=min(width / beam.section.width, 1.0),
            moment=moment,
            reverse_moment=reverse,
            peak_moment=max(greatest - rounding, greatest / 2),
            peak_x=hinge.x + toward * (hinge.share - 0.5) * hinge.plate,
            gap=None,
        )

    def _unloaded(self) -> CrackSpan:
        """To where the shear ends, with no point load to form a published loading zone."""
        side = self.side
        moment = max(map(side.statics.applied.moment, (self.start, side.far)), key=abs)
        return self._span(
            self.start,
            side.distance(side.far),
            side.far,
            moment > 0,
            foot_edge_x=side.support.x + side.direction * side.support.plate / 2,
            reach=side.distance(side.far),
            plate=0.0,
            bearing=0.0,
            moment=abs(moment),
            reverse_moment=0.0,
            peak_moment=abs(moment),
            peak_x=side.far,
            gap=Gap.DISTRIBUTED if self.has_line_load else Gap.NO_LOAD,
        )

    def _span(
        self, start: float, length: float, end: float, sagging: bool, **values: Any
    ) -> CrackSpan:
        side, beam, support = self.side, self.side.beam, self.side.support
        permanent, ahead, tied = side.statics.permanent, side.direction, has_tie(beam, sagging)
        last = self.points[-1].x if self.points and not side.passing else end
        load_plate = next((load.plate for load in beam.loads if load.x == last), 0.0)
        weight_moment = permanent.moment(end) if sagging else -permanent.moment(support.x)
        web = support.x + ahead * support.plate / 2, last - ahead * load_plate / 2
        return CrackSpan(
            section=section_of(
                beam, sagging if tied else not sagging, left=beam.concrete_between(*web)
            ),
            sagging=sagging,
            length=length,
            shear=side.shear(start),
            permanent_shear=max(side.shear(start, permanent), 0.0),
            permanent_moment=max(weight_moment, 0.0),
            support_x=support.x,
            load_x=support.x + ahead * length,
            end_x=end,
            gauge_x=self._gauge_x(),
            start_x=start,
            **self._web(*web),
            **(values if tied else values | {"gap": Gap.NO_TIE}),
        )

    def _gauge_x(self) -> float:
        side, total = self.side, sum(part.force for part in self.points)
        if total:
            return sum(part.force * part.x for part in self.points) / total
        return (side.support.x + side.bound) / 2 if side.passing else side.far

    def _web(self, foot: float, tip: float) -> dict[str, Any]:
        stirrups = self.side.beam.stirrups_between(foot, tip)
        return {
            "web_x": (foot, tip),
            "stirrup_ratio": stirrups.ratio if stirrups else 0.0,
            "stirrup_fy": stirrups.fy if stirrups else 1.0,  # any stress: it acts on no area
        }


def stretches_of(beam: Beam, statics: Statics, published: bool = False) -> list[Stretch]:
    """From left to right by their supports, and outward from each support."""
    edges = [beam.start, *(support.x for support in beam.supports), beam.end]
    sides = (
        Side(beam, statics, support, direction, edges[index + 1 + direction], published)
        for index, support in enumerate(beam.supports)
        for direction in (-1, 1)
    )
    return [stretch for side in sides for stretch in side.stretches()]


def spans_of(beam: Beam, statics: Statics, published: bool = False) -> list[CrackSpan]:
    return [span for one in stretches_of(beam, statics, published) for span in one.spans()]


def _merged_plate(parts: list[_Part], height: float) -> float:
    """One plate for several: their sum where they touch, and their mean once far apart."""
    total = sum(part.force for part in parts)
    centre = sum(part.force * part.x for part in parts) / total
    mean = sum(part.force * part.length for part in parts) / total
    joined = total**2 / sum(part.force**2 / part.length for part in parts)
    spread = sum(p.force * (12 * (p.x - centre) ** 2 + p.length**2) for p in parts) / total
    closeness = min(max(1 - (math.sqrt(spread) - joined) / height, 0.0), 1.0)
    return mean + closeness * (joined - mean)
