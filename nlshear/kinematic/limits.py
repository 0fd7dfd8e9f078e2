"""What can end a response before a diagonal crack does: bending, anchorage and crushing."""

import math
from bisect import bisect
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from nlshear.kinematic.anchorage import (
    Crack,
    all_developed,
    bar_places,
    cracks_through,
    developed,
    is_weakened,
    places_between,
)
from nlshear.kinematic.beam_action import cracking_moment, plain_moment
from nlshear.kinematic.section import (
    SAME,
    Bending,
    Shares,
    TiedSection,
    bending,
    has_tie,
    section_of,
)
from nlshear.kinematic.spans import CrackSpan, Gap, Statics
from nlshear.member.beam import Beam
from nlshear.member.plates import Plate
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


class Limit(NamedTuple):
    load: float
    mode: FailureMode
    places: tuple[float, ...]
    """The x of each place that fails at this load."""

    @property
    def is_hinge(self) -> bool:
        return self.mode in (_YIELDING, _BRITTLE)


def first_limit(beam: Beam, statics: Statics, spans: list[CrackSpan]) -> Limit:
    """The lowest total load at which something other than a diagonal crack fails."""
    limits = [limit for span in spans if span.gap != Gap.NO_TIE for limit in _span_limits(span)]
    limits += _bending_elsewhere(beam, statics, spans)
    for plate, stress, permanent in bearing_stresses(beam, statics):
        strength = min(_BEARING_STRENGTH * spread(beam, plate), _MOST_BEARING_STRENGTH)
        limits.append(
            Limit((strength * beam.concrete.fc - permanent) / stress, _BEARING, (plate.x,))
        )
    if not limits:  # the loads hang on a ledge, right at indirect supports
        return Limit(0.0, _BEARING, ())
    least = min(limit.load for limit in limits)
    tied = [limit for limit in limits if limit.load <= least + SAME * abs(least)]
    mode = min((limit.mode for limit in tied), key=_ORDER.index)
    return Limit(least, mode, tuple(x for one in tied if one.mode == mode for x in one.places))


def spread(beam: Beam, plate: Plate) -> float:
    """The gain in bearing strength of a plate that is narrower than the beam."""
    return min(math.sqrt(max(beam.section.width / plate.plate_width, 1.0)), 2.0)


def bearing_stresses(beam: Beam, statics: Statics) -> Iterator[tuple[Plate, float, float]]:
    """Each plate that presses on the web, with its stress per unit of load and from weight."""
    reactions = zip(beam.supports, *(actions.reactions for actions in statics), strict=True)
    supports = [(support, *forces) for support, *forces in reactions if not support.indirect]
    loads = [] if beam.ledge else [(load, load.rising, 0.0) for load in beam.loads]
    for plate, force, weight in (*supports, *loads):
        area, section = plate.plate * plate.plate_width, beam.section
        if section.flange_width and plate in beam.loads:  # spreads at 45° down to the web
            area = min(area, (plate.plate + 2 * section.flange_thickness) * section.width)
        if force > 0:
            yield plate, force / area, weight / area


def _span_limits(span: CrackSpan) -> Iterator[Limit]:
    section = span.section
    if span.peak_moment > 0:
        moment, mode = _strength(section)
        yield Limit((moment - span.permanent_moment) / span.peak_moment, mode, (span.hinge_x,))
    yield Limit(span.load_at(web_strength(section)), _WEB_CRUSHING, (span.failure_x,))


def web_strength(section: TiedSection) -> float:
    """The plastic limit ν fc / 2, with the efficiency ν = ⅔ (30 / fc)^⅓."""
    stress = section.fc / 3 * math.pow(30 / max(section.fc, 30), 1 / 3)
    return stress * section.effective_width * section.depth


def _strength(section: TiedSection) -> tuple[float, FailureMode]:
    first_yield, ultimate = bending(section)
    if first_yield == math.inf:
        return ultimate, _BRITTLE
    return ultimate, PULL_OUT if section.slips else _YIELDING


class _Demand(NamedTuple):
    x: float
    sagging: bool
    moment: float
    """Per unit of total load, on the bars of that face."""
    weight_moment: float
    shares: Shares
    crack: Crack | None = None
    """The one that asks this, where bars end."""


def _bending_elsewhere(beam: Beam, statics: Statics, spans: list[CrackSpan]) -> Iterator[Limit]:
    """Bending where no span has its tip, and wherever bars end."""
    least = _NO_MOMENT * beam.section.height
    demands = (*_between_tips(beam, statics, spans), *_at_bar_ends(beam, statics, spans))
    if not (demands := tuple(demand for demand in demands if demand.moment > least)):
        return
    whole = section_of(beam, has_tie(beam, True))
    bare = [span for span in spans if span.gap == Gap.NO_TIE]

    @cache
    def strength(sagging: bool, shares: Shares, left: float) -> tuple[float, FailureMode]:
        if not has_tie(beam, sagging):
            return cracking_moment(whole), _CRACKING
        moment, mode = _strength(section_of(beam, sagging, shares, left=left))
        if moment < plain_moment(whole):
            return plain_moment(whole), _CRACKING
        if mode == _YIELDING and not all(_stretched(beam, sagging, shares)):
            return moment, _CUT_OFF
        return moment, mode

    def checked_as_plain(demand: _Demand) -> bool:
        """With the spans that the theory does not cover."""
        return any(
            (demand.x - span.support_x) * (demand.x - span.end_x) <= 0
            or not has_tie(beam, span.sagging)
            for span in bare
            if span.sagging == demand.sagging
        )

    for demand in demands:
        if not checked_as_plain(demand):
            left = beam.concrete_between(demand.x, demand.x)
            moment, mode = strength(demand.sagging, demand.shares, left)
            yield Limit((moment - demand.weight_moment) / demand.moment, mode, (demand.x,))


def _stretched(beam: Beam, sagging: bool, shares: Shares) -> list[float]:
    """The shares of the layers in the tension half."""
    pairs = zip(shares, beam.section_at().layers(sagging), strict=True)
    return [share for share, layer in pairs if layer.depth > beam.section.height / 2]


def _between_tips(beam: Beam, statics: Statics, spans: list[CrackSpan]) -> Iterator[_Demand]:
    """At the other supports and loads, and between them."""
    tips = {span.hinge_x for span in spans if span.plate > 0}
    places = {plate.x for plate in (*beam.supports, *beam.loads)} - tips
    if beam.distributed_loads or beam.self_weight or any(s.stretch for s in beam.web_steel):
        plates = [plate for plate in (*beam.supports, *beam.loads) if plate.x in tips]
        places |= {
            x
            for x in np.linspace(beam.start, beam.end, _BENDING_SECTIONS).tolist()
            if all(abs(x - plate.x) > plate.plate / 2 for plate in plates)
        }
    every = (1.0,) * len(beam.bars) if all_developed(beam) else None
    for x in sorted(places):
        moment, weight = (actions.moment(x) for actions in statics)
        shares = every or developed(beam, x)
        yield _Demand(x, moment > 0, abs(moment), weight if moment > 0 else -weight, shares)


def _at_bar_ends(beam: Beam, statics: Statics, spans: list[CrackSpan]) -> Iterator[_Demand]:
    """Sections without all their steel: in bending, and in a web, on a diagonal crack."""
    if all_developed(beam):
        return
    applied, weight = _over_plates(beam, statics.applied), statics.permanent
    for x in bar_places(beam):
        moment, sign = applied.moment(x), math.copysign(1, applied.moment(x))
        if is_weakened(beam, x, shares := developed(beam, x)):
            yield _Demand(
                x,
                moment > 0,
                abs(moment),
                sign * weight.moment(x),
                shares,
                Crack(x, x, moment > 0, 0.0),
            )
    for span, sagging in product(spans, (True, False)):
        stretched = [
            layer.depth > beam.section.height / 2 for layer in beam.section_at().layers(sagging)
        ]
        at_tip = developed(beam, span.end_x if sagging else span.support_x)
        for x in places_between(beam, *span.web_x):
            shares = developed(beam, x)
            if is_weakened(beam, x, _stretched(beam, sagging, shares)):
                # The crack's compression zone is at its tip.
                shares = tuple(np.where(stretched, shares, at_tip).tolist())
                for crack in cracks_through(span, x, sagging):
                    permanent = crack.moment(weight) - crack.relief
                    yield _Demand(x, sagging, crack.moment(applied), permanent, shares, crack)


class CutOff(NamedTuple):
    """A hinge where bars end."""

    moment: Callable[[Actions], float]
    work: Callable[[Actions], float]
    """The same moment, of forces that stand at points."""
    yield_load: float
    bending: Bending


def cut_offs(beam: Beam, statics: Statics, spans: list[CrackSpan]) -> list[CutOff]:
    """In each face, between each two point forces, where bars that end first yield or slip."""
    edges = sorted(plate.x for plate in (*beam.supports, *beam.loads))
    applied = _over_plates(beam, statics.applied)
    first: dict[tuple[int, bool], tuple[float, Crack, Bending]] = {}
    for x, sagging, moment, weight_moment, shares, crack in _at_bar_ends(beam, statics, spans):
        if crack and moment > _NO_MOMENT * beam.section.height and has_tie(beam, sagging):
            section = section_of(beam, sagging, shares, left=beam.concrete_between(x, x))
            steel, key = bending(section), (bisect(edges, x), sagging)
            load = (steel.first_yield - weight_moment) / moment
            if steel.ultimate > plain_moment(section) and load < first.get(key, (math.inf,))[0]:
                first[key] = load, crack, steel

    def cut_off(load: float, crack: Crack, steel: Bending) -> CutOff:
        work = crack.linear_moment(applied)
        return CutOff(lambda actions: work(_over_plates(beam, actions)), work, load, steel)

    return [cut_off(*one) for one in first.values()]


def _over_plates(beam: Beam, actions: Actions) -> Actions:
    """With each point force spread over its plate. The reactions are the last of them."""
    loads = {load.x: load.plate for load in beam.loads}
    plates = [loads[x] for x, _ in actions.points[: -len(beam.supports)]]
    pairs = zip([*plates, *(at.plate for at in beam.supports)], actions.points, strict=True)
    lines = tuple((x - plate / 2, x + plate / 2, force) for plate, (x, force) in pairs)
    return Actions((), actions.lines + lines)
