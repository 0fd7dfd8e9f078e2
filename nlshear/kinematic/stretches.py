"""The stretches of a beam between its point forces, and the diagonal cracks that each may have.

A crack runs from a support to all the load beyond some place, which acts as one at its resultant.
The load before that place stands on the support's side of the crack, and does not cross it.
"""

import math
from dataclasses import dataclass

from nlshear.kinematic.built import Built
from nlshear.kinematic.section import section_of
from nlshear.kinematic.spans import DOUBLE_CURVATURE, CrackSpan, Gap, Statics
from nlshear.mechanics.roots import last_where
from nlshear.member.statics import Actions

_SLACK = 1e-6  # mm; a load this near a support stands on it
_NO_SHEAR = 1e-7  # of the total load
_NO_MOMENT = 1e-6  # of the span's other end moment


@dataclass(slots=True)
class _Part:
    """The part of a load that goes to one support."""

    x: float
    force: float
    plate: float
    width: float
    """That of the plate; 0 where nothing presses on the beam."""
    share: float = 1.0
    """V/P."""


class Side:
    """One side of a support that `total` shear flows to, as far as the next support or the beam's
    end. The `published` forms know only point loads, and one chord."""

    def __init__(
        self, beam: Built, statics: Statics, index: int, ahead: int, total: float, published: bool
    ) -> None:
        self.beam, self.statics, self.published = beam, statics, published
        self.applied, self.direction, self.total = statics.applied, ahead, total
        self.support, self.reaction = beam.supports[index], self.applied.reactions[index]
        self.x = x = beam.xs[index]
        self.hogging = -self.applied.moment(x)
        following = (
            beam.supports[index + ahead] if -1 < index + ahead < len(beam.supports) else None
        )
        self.bound = bound = following.x if following else beam.end if ahead > 0 else beam.start

        self.points: list[_Part] = []
        """The point loads whose force comes to the support, nearest first."""
        beyond = total
        for load in beam.loads if ahead > 0 else reversed(beam.loads):
            if _SLACK < ahead * ((at := load.x) - x) < ahead * (bound - x) - _SLACK:
                size, shear = load.rising, self.shear(at)
                if (force := size + shear if shear < 0 else size) > _NO_SHEAR:
                    self.points.append(_Part(at, force, load.plate, load.plate_width, force / size))
                    beyond = shear

        self.passing = None
        """The shear that comes from beyond the next support, as a load that hangs there."""
        self.far = self.points[-1].x if self.points else x
        """Where the shear ends."""
        if beyond > _NO_SHEAR:
            if following and (force := self.shear(bound - ahead * _SLACK)) > _NO_SHEAR:
                self.passing, self.far = _Part(bound, force, following.plate, 0.0), bound
            else:
                self.far = last_where(lambda x: self.shear(x) > _NO_SHEAR, self.far, bound)

    def shear(self, x: float, actions: Actions | None = None) -> float:
        """The shear that flows to the support from just beyond x."""
        return self.direction * (actions or self.applied).shear(x + self.direction * _SLACK / 2)

    def distance(self, x: float) -> float:
        return self.direction * (x - self.x)

    def stretches(self) -> list["Stretch"]:
        parts, start, found = self.points, self.x, []
        if self.published and sum(part.force for part in parts) < self.total / 2:
            parts = []
        for index, part in enumerate(parts):
            found.append(Stretch(self, start, parts[index:]))
            start = part.x
        return [*found, Stretch(self, start, [])] if start != self.far else found

    def line_load(self, start: float, longest: float) -> _Part | None:
        """The distributed load from `start` on, as one plate of the same centre and spread.

        A plate longer than `longest` keeps its near edge, and all of the force.
        """
        pieces = []
        for line in self.beam.lines:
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
        x = self.x + self.direction * (centre - (whole - plate) / 2)
        return _Part(x, force, plate, self.beam.width)


@dataclass(slots=True)
class Stretch:
    """From a support or a point load to the next point load, or to where the shear ends."""

    side: Side
    start: float
    points: list[_Part]
    """The point loads beyond it."""

    @property
    def end(self) -> float:
        return self.points[0].x if self.points else self.side.far

    @property
    def has_line_load(self) -> bool:
        low, high = sorted((self.start, self.end))
        return any(low < at.end and at.start < high for at in self.side.beam.lines)

    def spans(self) -> list[CrackSpan]:
        """The cracks to all the load beyond its start, which reach to where the shear ends."""
        if self.side.published:
            return [self._as_published() if self.points else self._unloaded()]
        spans = [span] if (span := self.crack(self.start, True, math.inf)) else []
        if self.side.hogging > 0 and (span := self.crack(self.start, False, math.inf)):
            spans.append(span)
        return spans

    def crack(self, start: float, sagging: bool, longest: float) -> CrackSpan | None:
        """The crack that passes under the load before `start`, if a moment of that sign opens it.

        The distributed load beyond enters it through a plate no longer than `longest`.
        """
        side, parts = self.side, self.points
        line = side.line_load(start, longest) if side.beam.lines else None
        if line or side.passing:
            parts = [*parts, *filter(None, (line, side.passing))]
        shear, at_load, total = side.total, -side.hogging, 0.0
        if start != side.x:
            shear, at_load = side.shear(start), side.applied.moment(start)
        if not parts or shear <= _NO_SHEAR:
            return None
        for part in parts:
            at_load, total = at_load + part.force * abs(part.x - start), total + part.force
        own, other = (at_load, side.hogging) if sagging else (side.hogging, at_load)
        if own <= _NO_MOMENT * abs(other):
            return None
        span = self._loaded(start, shear, parts, sagging, own)
        if other > _NO_MOMENT * own:
            span.reverse_moment = other
        if line:  # The web and the weight's shear move with the share of the distributed load.
            share, (foot, tip) = line.force / total, span.web_x
            span.web_x = foot, tip + share * (line.x + side.direction * line.plate / 2 - tip)
            span.stirrup_ratio, span.stirrup_fy = side.beam.stirrups_between(*span.web_x)
            weight = side.shear(self.start + share * (start - self.start), side.statics.permanent)
            span.permanent_shear = max(weight, 0.0)
        return span

    def _as_published(self) -> CrackSpan:
        """With its tip at the greater moment, and a small reverse moment on the same tie."""
        side, start = self.side, self.start
        at_load, hogging = side.applied.moment(self.points[-1].x), side.hogging
        main, reverse = max(at_load, hogging), max(min(at_load, hogging), 0.0)
        span = self._loaded(
            start, side.shear(start), self.points, at_load >= hogging, main + reverse
        )
        if reverse > DOUBLE_CURVATURE * main:
            span.gap = span.gap or Gap.DOUBLE_CURVATURE
        return span

    def _loaded(
        self, start: float, shear: float, parts: list[_Part], sagging: bool, moment: float
    ) -> CrackSpan:
        side, beam, support = self.side, self.side.beam, self.side.support
        total = length = unused = width = 0.0
        for part in parts:
            total += part.force
            length += part.force * side.direction * (part.x - side.x)
            unused += part.force * part.plate * (1 - part.share)
            width += part.force * part.width
        length, unused = length / total, unused / total
        plate = _merged_plate(parts, beam.height)
        end = self.points[-1].x if side.published else side.far
        if sagging:
            foot = support.plate / 2
            reach = length - unused / 2 + plate / 2 - foot
            width = 0.0 if beam.member.ledge else width / total
            last = self.points[-1] if self.points and self.points[-1].x == end else None
            hinge, toward = last or _Part(end, 0.0, 0.0, 0.0), side.direction
            greatest = side.applied.moment(end)
        else:
            share = min(side.total / side.reaction, 1.0) if side.reaction > _NO_SHEAR else 1.0
            foot = length - plate / 2 - (0.0 if side.published else unused / 2)
            reach = foot + (share - 0.5) * support.plate
            plate, width = share * support.plate, 0.0 if support.indirect else support.plate_width
            hinge, toward = _Part(side.x, side.total, support.plate, width, share), -side.direction
            greatest = side.hogging
        span = self._span(start, shear, length, end, sagging, moment, foot)
        span.reach, span.plate, span.bearing = reach, plate, min(width / beam.width, 1.0)
        rounding = hinge.force * hinge.plate * (1 - hinge.share) / 2
        span.peak_moment = max(greatest - rounding, greatest / 2)
        span.peak_x = hinge.x + toward * (hinge.share - 0.5) * hinge.plate
        return span

    def _unloaded(self) -> CrackSpan:
        """To where the shear ends, with no point load to form a published loading zone."""
        side, start, far = self.side, self.start, self.side.far
        moment = max(map(side.applied.moment, (start, far)), key=abs)
        shear, foot = side.shear(start), side.support.plate / 2
        span = self._span(start, shear, side.distance(far), far, moment > 0, abs(moment), foot)
        span.gap = span.gap or (Gap.DISTRIBUTED if self.has_line_load else Gap.NO_LOAD)
        return span

    def _span(
        self,
        start: float,
        shear: float,
        length: float,
        end: float,
        sagging: bool,
        moment: float,
        foot: float,
    ) -> CrackSpan:
        """As yet without a plate at its tip. `foot` runs from the support to the foot's edge."""
        side, beam, x = self.side, self.side.beam, self.side.x
        permanent, ahead, tied = side.statics.permanent, side.direction, beam.has_tie[sagging]
        if self.points and not side.passing:
            tip = self.points[-1].x - ahead * self.points[-1].plate / 2
        else:
            tip = end - ahead * next((load.plate for load in beam.loads if load.x == end), 0.0) / 2
        web = x + ahead * side.support.plate / 2, tip
        stirrup_ratio, stirrup_fy = beam.stirrups_between(*web)
        weight_shear = weight_moment = 0.0
        if beam.is_weighed:
            weight_shear = max(side.shear(start, permanent), 0.0)
            weight_moment = max(permanent.moment(end) if sagging else -permanent.moment(x), 0.0)
        return CrackSpan(
            section_of(beam, sagging == tied, None, None, beam.concrete_between(*web)),
            sagging, length, length, 0.0, 0.0, stirrup_ratio, stirrup_fy,
            shear, moment, 0.0, moment, weight_shear, weight_moment, None if tied else Gap.NO_TIE,
            x, start, x + ahead * length, end, self._gauge_x(), end, web, x + ahead * foot,
        )  # fmt: skip

    def _gauge_x(self) -> float:
        side, total, moment = self.side, 0.0, 0.0
        for part in self.points:
            total, moment = total + part.force, moment + part.force * part.x
        if total:
            return moment / total
        return (side.x + side.bound) / 2 if side.passing else side.far


def stretches_of(beam: Built, statics: Statics, published: bool = False) -> list[Stretch]:
    """From left to right by their supports, and outward from each support."""
    found = []
    for index, x in enumerate(beam.xs):
        for ahead in (-1, 1):
            if (total := ahead * statics.applied.shear(x + ahead * _SLACK / 2)) > _NO_SHEAR:
                found += Side(beam, statics, index, ahead, total, published).stretches()
    return found


def spans_of(beam: Built, statics: Statics, published: bool = False) -> list[CrackSpan]:
    return [span for one in stretches_of(beam, statics, published) for span in one.spans()]


def _merged_plate(parts: list[_Part], height: float) -> float:
    """One plate for several: their sum where they touch, and their mean once far apart."""
    if len(parts) == 1:
        return parts[0].share * parts[0].plate
    each = [(part.x, part.force, part.share * part.plate) for part in parts]
    total = centre = mean = crowding = spread = 0.0
    for x, force, length in each:
        total, centre = total + force, centre + force * x
        mean, crowding = mean + force * length, crowding + force**2 / length
    centre, mean, joined = centre / total, mean / total, total**2 / crowding
    for x, force, length in each:
        spread += force * (12 * (x - centre) ** 2 + length**2)
    closeness = min(max(1 - (math.sqrt(spread / total) - joined) / height, 0.0), 1.0)
    return mean + closeness * (joined - mean)
