"""The back end: every shear span by one form of the theory, and the critical one reported."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from nlshear.kinematic import coverage
from nlshear.kinematic.beam_action import sectional_strength
from nlshear.kinematic.built import Built
from nlshear.kinematic.constants import CALIBRATED, Constants
from nlshear.kinematic.deflection import deflections
from nlshear.kinematic.details import details_of
from nlshear.kinematic.failure import Failure, failure_along, failure_at
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.history import Course, History, history_of
from nlshear.kinematic.limits import PULL_OUT, Limit
from nlshear.kinematic.loading import loading_of, reactions_of
from nlshear.kinematic.proportional import proportional, weakest
from nlshear.kinematic.published import SpanResponse
from nlshear.kinematic.redistribution import compatibility_of
from nlshear.kinematic.section import NEARLY_ALL, SAME
from nlshear.kinematic.shape import Drawing
from nlshear.kinematic.steel import steel_assumptions
from nlshear.later import Each
from nlshear.mechanics.bond import bond_strength
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.lifted import without_support
from nlshear.member.materials import STEEL_MODULUS
from nlshear.member.statics import Actions, at_load, spans
from nlshear.notes import FailureMode, Mode, Note, Topic, assumed
from nlshear.result import Curve, Response, Span
from nlshear.units import FORCE, LENGTH, STRESS
from nlshear_kernels import kinematic_beam
from nlshear_kernels.kinematic import (
    CLZ,
    COLUMNS,
    OFFSET,
    PLASTIC,
    SHEAR,
    STRAIN,
    Springs,
    at_failure,
    trace,
)
from nlshear_kernels.kinematic_span import SectionNumbers, SpanNumbers, full_form
from nlshear_kernels.kinematic_start import stop_interpreting

PLATES_LET_GO = True
_PULLED = 1e-4  # of the load; a support that pulls more is all that keeps the beam from overturning
_CLZ_CRUSHING = FailureMode(Mode.SHEAR, "shear: crushing of the critical loading zone")
_BEAM_ACTION = FailureMode(Mode.SHEAR, "shear: diagonal tension, in beam action")
_prepared: set[str] = set()


def prepare(member: Member, variant: str) -> None:
    if variant not in _prepared:
        _call_kernels(variant)
        _prepared.add(variant)


def compile_kernels(variant: str) -> None:
    stop_interpreting()
    _call_kernels(variant)


def _call_kernels(variant: str) -> None:
    """On numbers of the right types, which mean nothing but that plain Python can work with."""
    springs, ones, table = Springs(30.0, *[1.0] * 15), np.ones(1), np.ones((1, COLUMNS))
    if variant == "original":
        at_failure(springs, 1.0, 1.0)
    elif variant == "extended":
        trace(springs, (1.0, 2.0, 2.0), np.inf, 0.0, 0.0)
    else:
        falling = (40.0 - index for index in range(len(SectionNumbers._fields) - 1))
        section, span = (*falling, (1.0, 1.0, 1.0)), (1.0,) * (len(SpanNumbers._fields) - 1)
        full_form(section, span, CALIBRATED[:], 1.0, 1.0, True, 1e-3)
        curve, parts = kinematic_beam.crack_curve(table, 0), (1, 1, 1, 1, 1, 0)
        kinematic_beam.tabulated(ones, parts)
        kinematic_beam.deflections(ones, parts, curve, table, ones, table, 0)
        kinematic_beam.deform(table, curve, table)


def respond(member: Member, variant: str, constants: Constants = CALIBRATED) -> Response:
    extended = variant == "full"
    beam = coverage.covered_beam(member, extended)
    elastic, continuous = loading_of(beam), len(beam.supports) > 2
    fit = compatibility_of(elastic, constants) if extended and continuous else None
    history = history_of(elastic, partial(proportional, variant, constants), fit)
    peak_load, reactions, warnings = history.peak_load, None, []
    if continuous:
        reactions = history.loading.effect(reactions_of, peak_load, weighed=True).tolist()
        again = partial(respond, variant=variant, constants=constants)
        for index in [index for index, force in enumerate(reactions) if fit and force <= 0]:
            # No crack runs to an inner support that carries nothing.
            if 0 < index < len(reactions) - 1 or reactions[index] < -_PULLED * peak_load:
                return without_support(beam.member, index, again)
            text = "The beam has lifted off its support at x = {} when it fails."
            warnings.append(Note(Topic.MODEL, text, ((beam.supports[index].x, LENGTH),)))
    skipped = coverage.require_covered(history)
    if history.loading.is_proportional and not beam.is_weighed and not continuous:
        actions = elastic.rising.times(peak_load)
    else:
        actions = at_load(beam.member, peak_load - history.held, reactions)
    every = spans(beam.member, actions, elastic.weight)
    found = (_full if extended else _published)(beam, history, actions, every)
    course, failure, deflection = found.course, found.failure, found.deflection
    shear = history.loading.shear_in(failure.span, peak_load, course.load)
    return Response(
        "ok",
        peak_load=course.load.item(course.peak),
        peak_shear=failure.span.shear,
        spans=failure.spans,
        critical_span=failure.span,
        deflection_at_peak=deflection.item(course.peak),
        failure_mode=found.mode,
        curve=Curve(deflection, course.load, shear) if len(shear) > 1 else None,
        warnings=(*warnings, *found.warnings, *skipped, *coverage.left_out(history)),
        assumptions=Each(_assumed, history, found, extended),
        details=details_of(history, course, found.responses, failure, found.gauge_x),
        drawing=Drawing(history, course),
    )


@dataclass(slots=True)
class _Found:
    """What differs between the forms."""

    course: Course
    responses: list[SpanResponse]
    failure: Failure
    mode: FailureMode
    deflection: Array
    gauge_x: float
    warnings: list[Note]


def _full(beam: Built, history: History, actions: Actions, every: tuple[Span, ...]) -> _Found:
    responses, limit = history.final.responses.copy(), history.final.limit
    limited = history.final.capacity >= limit.load * (1 - SAME)
    if limited:
        failure, critical = failure_at(beam, actions, every, limit, responses)
    else:
        critical = weakest(responses)
        failure = failure_along(actions, every, critical)
    index = responses.index(critical)
    critical = _above_own_weight(critical)
    critical = responses[index] = _with_nothing_left(critical, limit) if limited else critical
    course, gauge = history.course(critical), beam.member.gauge
    x = gauge.x if gauge else critical.span.gauge_x
    deflection = deflections(history, course, [x])[0]
    if start := deflection.item(0):
        deflection -= start
    if limited:
        deflection[-1] = deflection[course.peak]

    warnings = []
    if critical.sectional and not limited:
        text = (
            f"Beam action governs (a/d = {critical.span.slenderness:.2f}), so the strength is "
            "that of a slender beam's section, and not of an arch. The deflection and the "
            "crack's width are only rough estimates."
        )
        warnings.append(Note(Topic.MODEL, text))
    if not failure.span.start < critical.span.failure_x < failure.span.end:
        text = (
            "2PKT follows no diagonal crack in the span that fails. The crack's width and the "
            "other details are those of the nearest span that has one."
        )
        warnings.append(Note(Topic.MODEL, text))
    if deflection.item(course.peak) <= 0:
        text = (
            "The beam does not move down at x = {}, where the deflection is read. Choose another "
            "point with [gauge]."
        )
        warnings.append(Note(Topic.MODEL, text, ((x, LENGTH),)))
    mode = limit.mode if limited else _mode(critical)
    return _Found(course, responses, failure, mode, deflection, x, warnings)


def _published(beam: Built, history: History, actions: Actions, every: tuple[Span, ...]) -> _Found:
    responses = history.final.responses.copy()
    index = responses.index(weakest(responses))
    critical = responses[index] = _above_own_weight(responses[index])
    course, span = history.course(critical), critical.span
    deflection = course.mean_strain * span.length * critical.geometry.cot + course.rows[:, OFFSET]
    if len(deflection) > 1:
        deflection = deflection - deflection[0]
    failure = failure_along(actions, every, critical)
    warnings = [*_where_published_misleads(beam.member, history, critical)]
    return _Found(course, responses, failure, _CLZ_CRUSHING, deflection, span.load_x, warnings)


def _above_own_weight(response: SpanResponse) -> SpanResponse:
    """The part of the response in which the applied load is positive."""
    shear, weight = response.rows[:, SHEAR], response.span.permanent_shear
    if weight == 0 or len(shear) == 1:
        return response

    def crossing(after: int) -> Array:
        part = (shear[after] - weight) / (shear[after] - shear[after - 1])
        row: Array = rows[after] + part * (rows[after - 1] - rows[after])
        return row

    rows, first = response.rows, int((shear > weight).argmax())
    fallen = ((shear[response.peak :] < weight).nonzero()[0][:1] + response.peak).tolist()
    kept = rows[first : fallen[0] if fallen else None]
    return response.with_rows(np.vstack([crossing(first), kept, *map(crossing, fallen)]))


def _with_nothing_left(response: SpanResponse, limit: Limit) -> SpanResponse:
    """The theory does not follow a failure outside the diagonal crack, so no load is credited."""
    end = int((response.load >= min(limit.load * (1 - SAME), response.peak_load)).argmax())
    rows = np.concatenate([response.rows[: end + 1], response.rows[end : end + 1]])
    rows[-1, CLZ:] *= response.span.permanent_shear / rows[-1, SHEAR]
    rows[-1, SHEAR] = response.span.permanent_shear
    return response.with_rows(rows)


def _mode(response: SpanResponse) -> FailureMode:
    if response.rows.item(response.peak, PLASTIC) > 0:
        if response.span.section.slips:
            return PULL_OUT
        end = "stirrups break" if response.stirrups_break else "span fails"
        words = f"flexure: the tie yields, then the {end} along the diagonal crack"
        return FailureMode(Mode.FLEXURE, words)
    if response.stirrups_break:
        words = "shear: rupture of the stirrups, which break along the diagonal crack"
        return FailureMode(Mode.SHEAR, words)
    return _BEAM_ACTION if response.sectional else _CLZ_CRUSHING


def _where_published_misleads(
    beam: Beam, history: History, critical: SpanResponse
) -> Iterator[Note]:
    span, row = critical.span, critical.rows[critical.peak]
    stress = row[STRAIN] * STEEL_MODULUS / span.section.fy
    if stress > 1:
        text = (
            f"The tie would yield first: this form keeps it elastic, at {stress:.2f} fy at the "
            "peak, and so overstates the capacity. Use 2pkt."
        )
        yield Note(Topic.UNSAFE, text)
    for run, load in ((history.dead, history.held), (history.final, critical.peak_load)):
        words, anchorage = run.limit.mode.words, run.limit.mode.mode is Mode.ANCHORAGE
        if run.limit.load < load and (stress <= 1 or anchorage):
            text = f"This form misses a failure that comes first, at a load of {{}} ({words})."
            yield Note(Topic.UNSAFE, f"{text} Use 2pkt.", ((run.limit.load, FORCE),))
            break
    if (floor := sectional_strength(span)) > row[SHEAR]:
        text = (
            "The span's sectional strength, {}, is above this prediction. The member carries the "
            "larger of the two, as 2pkt reports."
        )
        yield Note(Topic.MODEL, text, ((floor, FORCE),))
    if beam.gauge and abs(beam.gauge.x - span.load_x) > SAME * span.length:
        text = "The published forms give the deflection only at the load, not at [gauge]. Use 2pkt."
        yield Note(Topic.MODEL, text)
    ignored = {
        "horizontal web steel": beam.web_bars,
        "compression steel": beam.top_bars if span.sagging else beam.bottom_bars,
        "the width of the plate": span.bearing < NEARLY_ALL,
        "the concrete's measured ft and modulus": beam.concrete.ft or beam.concrete.modulus,
    }
    if names := [name for name, present in ignored.items() if present]:
        yield Note(Topic.UNSEEN, f"The published forms ignore {' and '.join(names)}.")
    if any(
        end != "full" for bar in beam.bars for x, end in bar.ends if x in (beam.start, beam.end)
    ):
        text = "The bars are taken as fully anchored. Check their anchorage by stm."
        yield Note(Topic.UNSEEN, text)


def _assumed(history: History, found: _Found, extended: bool) -> Iterator[Note]:
    beam, text = history.loading.beam, "The deflection is read at x = {}."
    lengths = {round(other.span.length) for other in found.responses}
    if not extended and (len(beam.loads) > 1 or len(lengths) > 1):
        text += " It is that of the critical shear span alone, as published."
    yield assumed(text, (found.gauge_x, LENGTH))
    if extended and not beam.all_developed:
        text = (
            "Bars develop by a mean bond stress of {}, and a hook halves their length. That is no "
            "code's check of anchorage, and presumes enough cover against splitting."
        )
        yield assumed(text, (bond_strength(beam.fc), STRESS))
    yield from steel_assumptions(beam, found.course.crack.span)
    yield from map(assumed, _assumptions(beam.member, history, extended))


def _assumptions(beam: Beam, history: History, extended: bool) -> Iterator[str]:
    if not all(span.outermost or span.gap for span in history.final.spans):
        yield "Several loads on one side of a support act as one at their resultant."
    if beam.distributed_loads and extended:
        yield (
            "The weakest diagonal crack is searched for. Distributed load between the support and "
            "its tip goes straight to the support, and does not cross it."
        )
    elif beam.distributed_loads or beam.self_weight:
        yield "The diagonal crack carries all the distributed load that reaches its support."
    if beam.self_weight:
        yield "The shear includes the beam's weight; the load and the deflection do not."
    if history.held:
        yield (
            "The dead loads rise together from zero, and then stay. The cracks' geometry is that "
            "of the forces at failure, and the deflection includes that of the dead loads."
        )
    if beam.section.flange_width:
        yield (
            "The flange counts in the sagging strength, the uncracked stiffness and any "
            "self-weight. The web alone carries the shear, which is on the safe side."
        )
    if history.loading.redundants:
        yield (
            "The reactions follow from the spans' deformations as they crack and yield. The beam "
            "fails with its first span. The deflection leaves out that from self-weight and "
            "settlements."
        )
    elif any(support.settlement for support in beam.supports):
        yield "The settlement tilts the beam and changes no force. The deflection leaves it out."
