"""What can end a response before a diagonal crack does: bending, anchorage and crushing."""

import math
from bisect import bisect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import compress, product
from typing import Any, NamedTuple

from nlshear.kinematic.anchorage import (
    Crack,
    bar_places,
    cracks_through,
    developed,
    evenly,
    is_weakened,
    places_between,
)
from nlshear.kinematic.beam_action import plain_moment
from nlshear.kinematic.built import Built, Shares, remembered
from nlshear.kinematic.section import SAME, Bending, TiedSection, bending, section_of
from nlshear.kinematic.spans import CrackSpan, Statics
from nlshear.member.statics import Actions
from nlshear.notes import FailureMode, Mode

_BEARING_STRENGTH = 2.0  # of fc; tests with a cage of bars over the plate reach it
_MOST_BEARING_STRENGTH = 3.0  # of fc, however narrow the plate
_BENDING_SECTIONS = 101  # along a beam with distributed load, whose moment may peak anywhere
_NO_MOMENT = 1e-9  # of the total load times the height

_YIELDING = FailureMode(Mode.FLEXURE, "flexure: the tie yields, then the compression zone crushes")
_BRITTLE = FailureMode(
    Mode.FLEXURE, "flexure: crushing of the compression zone, with the tie elastic"
)
_CUT_OFF = FailureMode(Mode.FLEXURE, "flexure: the tie yields where a layer of bars has ended")
PULL_OUT = FailureMode(Mode.ANCHORAGE, "anchorage: bars of the tie pull out before they yield")
_CRACKING = FailureMode(Mode.CRACKING, "flexure: cracking of a face that has no bars")
_BEARING = FailureMode(Mode.BEARING, "bearing: crushing at a plate")
_WEB_CRUSHING = FailureMode(Mode.SHEAR, "shear: crushing of the web")
_ORDER = (_BEARING, _CRACKING, _BRITTLE, _YIELDING, _CUT_OFF, PULL_OUT, _WEB_CRUSHING)
"""Of failures at one load, the first here is named."""


Bearing = tuple[float, float, float, float]
"""A plate's x, its gain in strength for being narrower than the beam, and its stress per unit of
load and from weight."""
_Reached = tuple[float, FailureMode, float]
"""A total load at which one place fails, how, and its x."""


@dataclass(slots=True)
class Limit:
    load: float
    mode: FailureMode
    places: tuple[float, ...]
    """The x of each place that fails at this load."""

    @property
    def is_hinge(self) -> bool:
        return self.mode in (_YIELDING, _BRITTLE)


def first_limit(
    beam: Built, statics: Statics, spans: list[CrackSpan], bearings: list[Bearing]
) -> Limit:
    """The lowest total load at which something other than a diagonal crack fails."""
    limits = _bending_elsewhere(beam, statics, spans)
    at_spans: list[_Reached] = []
    for span in spans:
        if span.is_bare:
            continue
        if span.peak_moment > 0:
            moment, mode = _strength(span.section)
            at_spans.append(
                ((moment - span.permanent_moment) / span.peak_moment, mode, span.hinge_x)
            )
        at_spans.append((span.load_at(web_strength(span.section)), _WEB_CRUSHING, span.failure_x))
    limits = at_spans + limits
    for x, spread, stress, permanent in bearings:
        strength = min(_BEARING_STRENGTH * spread, _MOST_BEARING_STRENGTH)
        limits.append(((strength * beam.fc - permanent) / stress, _BEARING, x))
    if not limits:  # the loads hang on a ledge, right at indirect supports
        return Limit(0.0, _BEARING, ())
    least = math.inf
    for load, _, _ in limits:
        if load < least:
            least = load
    most, first = least + SAME * abs(least), _ORDER[-1]
    places: list[float] = []
    for load, mode, x in limits:
        if load <= most:
            if mode is not first and _ORDER.index(mode) < _ORDER.index(first):
                first, places = mode, []
            if mode is first:
                places.append(x)
    return Limit(least, first, tuple(places))


def bearing_stresses(beam: Built, statics: Statics) -> list[Bearing]:
    """Of each plate that presses on the web."""
    found, applied, permanent, count = [], statics.applied, statics.permanent, len(beam.supports)
    plates: tuple[Any, ...] = beam.supports if beam.member.ledge else beam.supports + beam.loads
    for index, plate in enumerate(plates):
        length, width = plate.plate, plate.plate_width
        area, spread = length * width, 1.0
        if index >= count:
            force, weight = plate.rising, 0.0
            if flange := beam.section.flange_thickness:  # spreads at 45° down to the web
                area = min(area, (length + 2 * flange) * beam.width)
        else:
            force = 0.0 if plate.indirect else applied.reactions[index]
            weight = permanent.reactions[index]
        if width < beam.width:
            spread = min(math.sqrt(beam.width / width), 2.0)
        if force > 0:
            found.append((plate.x, spread, force / area, weight / area))
    return found


def web_strength(section: TiedSection) -> float:
    """The plastic limit ν fc / 2, with the efficiency ν = ⅔ (30 / fc)^⅓."""
    stress = section.fc / 3 * (math.pow(30 / section.fc, 1 / 3) if section.fc > 30 else 1.0)
    return stress * section.effective_width * section.depth


def _strength(section: TiedSection) -> tuple[float, FailureMode]:
    steel = bending(section)
    if steel.first_yield == math.inf:
        return steel.ultimate, _BRITTLE
    return steel.ultimate, PULL_OUT if section.slips else _YIELDING


@dataclass(slots=True)
class _Demand:
    x: float
    sagging: bool
    moment: float
    """Per unit of total load, on the bars of that face."""
    weight_moment: float
    shares: Shares
    crack: Crack | None = None
    """The one that asks this, where bars end."""


def _bending_elsewhere(beam: Built, statics: Statics, spans: list[CrackSpan]) -> list[_Reached]:
    """Bending where no span has its tip, and wherever bars end."""
    demands = _between_tips(beam, statics, spans)
    if not beam.all_developed:
        demands += _at_bar_ends(beam, statics, spans)
    if not demands:
        return []
    bare = [span for span in spans if span.is_bare]

    def checked_as_plain(demand: _Demand) -> bool:
        """With the spans that the theory does not cover."""
        return any(
            (demand.x - span.support_x) * (demand.x - span.end_x) <= 0
            or not beam.has_tie[span.sagging]
            for span in bare
            if span.sagging == demand.sagging
        )

    limits = []
    for demand in demands:
        if not (bare and checked_as_plain(demand)):
            left = beam.concrete_between(demand.x, demand.x)
            moment, mode = _strength_of(beam, demand.sagging, demand.shares, left)
            limits.append(((moment - demand.weight_moment) / demand.moment, mode, demand.x))
    return limits


@remembered
def _strength_of(
    beam: Built, sagging: bool, shares: Shares, left: float
) -> tuple[float, FailureMode]:
    whole = section_of(beam, beam.has_tie[True])
    if not beam.has_tie[sagging]:
        return whole.cracking_moment, _CRACKING
    moment, mode = _strength(section_of(beam, sagging, shares, left=left))
    if moment < plain_moment(whole):
        return plain_moment(whole), _CRACKING
    if mode == _YIELDING and not all(_stretched(beam, sagging, shares)):
        return moment, _CUT_OFF
    return moment, mode


def _stretched(beam: Built, sagging: bool, shares: Shares) -> Shares:
    """The shares of the layers in the tension half."""
    return tuple(compress(shares, beam.stretched[sagging]))


def _between_tips(beam: Built, statics: Statics, spans: list[CrackSpan]) -> list[_Demand]:
    """At the other supports and loads, and between them."""
    tips = {span.hinge_x for span in spans if span.plate > 0}
    places = beam.places - tips
    in_part = beam.has_rusted_web and any(steel.stretch for steel in beam.member.web_steel)
    if beam.lines or beam.is_weighed or in_part:
        plates = beam.supports + beam.loads
        along = evenly(beam.start, beam.end, _BENDING_SECTIONS)
        for at, half in [(plate.x, plate.plate / 2) for plate in plates if plate.x in tips]:
            along = [x for x in along if not -half <= x - at <= half]
        places.update(along)
    demands, least = [], _NO_MOMENT * beam.height
    applied, permanent = statics.applied, statics.permanent
    for x in sorted(places):
        moment = applied.moment(x)
        if (sagging := moment > least) or moment < -least:
            weight = permanent.moment(x) if sagging else -permanent.moment(x)
            shares = beam.every if beam.all_developed else developed(beam, x)
            demands.append(_Demand(x, sagging, abs(moment), weight, shares))
    return demands


def _at_bar_ends(beam: Built, statics: Statics, spans: list[CrackSpan]) -> Iterator[_Demand]:
    """Sections without all their steel: in bending, and in a web, on a diagonal crack."""
    applied, weight = _over_plates(beam, statics.applied), statics.permanent
    least = _NO_MOMENT * beam.height
    for x, shares in _weakened(beam):
        if abs(moment := applied.moment(x)) > least:
            permanent, crack = (
                math.copysign(1, moment) * weight.moment(x),
                Crack(x, x, moment > 0, 0.0),
            )
            yield _Demand(x, moment > 0, abs(moment), permanent, shares, crack)
    for span, sagging in product(spans, (True, False)):
        tip = span.end_x if sagging else span.support_x
        for x, shares in _weakened_web(beam, sagging, span.web_x, developed(beam, tip)):
            for crack in cracks_through(span, x, sagging):
                if (moment := crack.moment(applied)) > least:
                    permanent = crack.moment(weight) - crack.relief
                    yield _Demand(x, sagging, moment, permanent, shares, crack)


@remembered
def _weakened(beam: Built) -> list[tuple[float, Shares]]:
    each = ((x, developed(beam, x)) for x in bar_places(beam))
    return [(x, shares) for x, shares in each if is_weakened(beam, x, shares)]


@remembered
def _weakened_web(
    beam: Built, sagging: bool, web: tuple[float, float], at_tip: Shares
) -> list[tuple[float, Shares]]:
    """Where a crack may cross weakened bars. Its compression zone is at its tip."""
    found = []
    for x in places_between(beam, *web):
        if is_weakened(beam, x, _stretched(beam, sagging, shares := developed(beam, x))):
            each = zip(beam.stretched[sagging], shares, at_tip, strict=True)
            found.append((x, tuple(here if low else there for low, here, there in each)))
    return found


class CutOff(NamedTuple):
    """A hinge where bars end."""

    moment: Callable[[Actions], float]
    work: Callable[[Actions], float]
    """The same moment, of forces that stand at points."""
    yield_load: float
    bending: Bending


def cut_offs(beam: Built, statics: Statics, spans: list[CrackSpan]) -> list[CutOff]:
    """In each face, between each two point forces, where bars that end first yield or slip."""
    edges = sorted(beam.places)
    applied = _over_plates(beam, statics.applied)
    first: dict[tuple[int, bool], tuple[float, Crack, Bending]] = {}
    for demand in () if beam.all_developed else _at_bar_ends(beam, statics, spans):
        x, sagging, shares, crack = demand.x, demand.sagging, demand.shares, demand.crack
        if crack and beam.has_tie[sagging]:
            section = section_of(beam, sagging, shares, left=beam.concrete_between(x, x))
            steel, key = bending(section), (bisect(edges, x), sagging)
            load = (steel.first_yield - demand.weight_moment) / demand.moment
            if steel.ultimate > plain_moment(section) and load < first.get(key, (math.inf,))[0]:
                first[key] = load, crack, steel

    def cut_off(load: float, crack: Crack, steel: Bending) -> CutOff:
        work = crack.linear_moment(applied)
        return CutOff(lambda actions: work(_over_plates(beam, actions)), work, load, steel)

    return [cut_off(*one) for one in first.values()]


def _over_plates(beam: Built, actions: Actions) -> Actions:
    """With each point force spread over its plate. The reactions are the last of them."""
    loads = {load.x: load.plate for load in beam.loads}
    plates = [loads[x] for x, _ in actions.points[: -len(beam.supports)]]
    pairs = zip([*plates, *(at.plate for at in beam.supports)], actions.points, strict=True)
    lines = tuple((x - plate / 2, x + plate / 2, force) for plate, (x, force) in pairs)
    return Actions((), actions.lines + lines)
