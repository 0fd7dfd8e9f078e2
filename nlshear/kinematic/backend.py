"""The back end: every shear span by one form of the theory, and the critical one reported."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from nlshear.kinematic import coverage
from nlshear.kinematic.anchorage import all_developed
from nlshear.kinematic.beam_action import sectional_strength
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
from nlshear.mechanics.bond import bond_strength
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.lifted import without_support
from nlshear.member.materials import STEEL_MODULUS
from nlshear.member.statics import Actions, at_load
from nlshear.notes import FailureMode, Mode, Note, Topic, assumed
from nlshear.result import Curve, Response
from nlshear.units import FORCE, LENGTH, STRESS
from nlshear_kernels.cache import announced
from nlshear_kernels.kinematic import (
    CLZ,
    OFFSET,
    PLASTIC,
    SHEAR,
    STRAIN,
    Springs,
    at_failure,
    trace,
)

PLATES_LET_GO = True
_PULLED = 1e-4  # of the load; a support that pulls more is all that keeps the beam from overturning
_CLZ_CRUSHING = FailureMode(Mode.SHEAR, "shear: crushing of the critical loading zone")
_BEAM_ACTION = FailureMode(Mode.SHEAR, "shear: diagonal tension, in beam action")


def prepare(member: Member, variant: str) -> None:
    _load_kernel(variant == "original")


@cache
def _load_kernel(one_state: bool) -> None:
    springs = Springs(30.0, *[1.0] * 15)
    with announced("Compiling the 2PKT kernel."):
        if one_state:
            at_failure(springs, 1.0, 1.0)
        else:
            trace(springs, np.ones(1), np.inf, 0.0)


def respond(member: Member, variant: str, constants: Constants = CALIBRATED) -> Response:
    extended = variant == "full"
    beam = coverage.covered_beam(member, extended)
    elastic, solve = loading_of(beam), partial(proportional, variant=variant, constants=constants)
    fit = compatibility_of(elastic, constants) if extended and len(beam.supports) > 2 else None
    history = history_of(elastic, solve, fit)
    reactions = history.loading.with_weight(reactions_of, history.peak_load).tolist()
    lifted = [index for index, force in enumerate(reactions) if fit and force <= 0]
    for index in lifted:
        # No crack runs to an inner support that carries nothing.
        if 0 < index < len(reactions) - 1 or reactions[index] < -_PULLED * history.peak_load:
            return without_support(beam, index, lambda free: respond(free, variant, constants))
    text = "The beam has lifted off its support at x = {} when it fails."
    off = [Note(Topic.MODEL, text, ((beam.supports[index].x, LENGTH),)) for index in lifted]
    skipped = coverage.require_covered(history)
    actions = at_load(beam, history.peak_load - history.held, reactions)
    response = (_full if extended else _published)(beam, history, actions)
    left_out = coverage.left_out(history)
    return replace(
        response,
        warnings=(*off, *response.warnings, *skipped, *left_out),
        assumptions=(*response.assumptions, *map(assumed, _assumptions(beam, history, extended))),
    )


def _full(beam: Beam, history: History, actions: Actions) -> Response:
    responses, limit = list(history.final.responses), history.final.limit
    limited = history.final.capacity >= limit.load * (1 - SAME)
    if limited:
        failure, critical = failure_at(beam, actions, limit, responses)
    else:
        critical = weakest(responses)
        failure = failure_along(beam, actions, critical)
    index = responses.index(critical)
    critical = _above_own_weight(critical)
    critical = responses[index] = _with_nothing_left(critical, limit) if limited else critical
    course, x = history.course(critical), beam.gauge.x if beam.gauge else critical.span.gauge_x
    deflection = deflections(history, course, [x])[:, 0]
    deflection -= deflection[0]
    if limited:
        deflection[-1] = deflection[course.peak]

    warnings = []
    if critical.sectional and not limited:
        warnings.append(
            f"Beam action governs (a/d = {critical.span.slenderness:.2f}), so the strength is "
            "that of a slender beam's section, and not of an arch. The deflection and the "
            "crack's width are only rough estimates."
        )
    if not failure.span.start < critical.span.failure_x < failure.span.end:
        warnings.append(
            "2PKT follows no diagonal crack in the span that fails. The crack's width and the "
            "other details are those of the nearest span that has one."
        )
    point = f"x = {LENGTH.show(x, beam.units)}"
    if deflection[course.peak] <= 0:
        warnings.append(
            f"The beam does not move down at {point}, where the deflection is read. Choose another "
            "point with [gauge]."
        )
    assumptions = [assumed(f"The deflection is read at {point}.")]
    if not all_developed(beam):
        text = (
            "Bars develop by a mean bond stress of {}, and a hook halves their length. That is no "
            "code's check of anchorage, and presumes enough cover against splitting."
        )
        assumptions.append(assumed(text, (bond_strength(beam.concrete.fc), STRESS)))
    mode = limit.mode if limited else _mode(critical)
    return replace(
        _response(history, course, responses, failure, deflection, mode, x),
        warnings=tuple(Note(Topic.MODEL, text) for text in warnings),
        assumptions=(*assumptions, *steel_assumptions(beam, critical.span)),
    )


def _published(beam: Beam, history: History, actions: Actions) -> Response:
    responses = list(history.final.responses)
    index = responses.index(weakest(responses))
    critical = responses[index] = _above_own_weight(responses[index])
    course, span = history.course(critical), critical.span
    deflection = course.mean_strain * span.length * critical.geometry.cot + course.rows[:, OFFSET]
    if len(deflection) > 1:
        deflection = deflection - deflection[0]
    point = f"The deflection is read at x = {LENGTH.show(span.load_x, beam.units)}"
    if len(beam.loads) > 1 or len({round(other.span.length) for other in responses}) > 1:
        point += ". It is that of the critical shear span alone, as published"
    failure = failure_along(beam, actions, critical)
    return replace(
        _response(history, course, responses, failure, deflection, _CLZ_CRUSHING, span.load_x),
        warnings=tuple(_where_published_misleads(beam, history, critical)),
        assumptions=(assumed(f"{point}."), *steel_assumptions(beam, span)),
    )


def _response(
    history: History,
    course: Course,
    responses: list[SpanResponse],
    failure: Failure,
    deflection: Array,
    mode: FailureMode,
    gauge_x: float,
) -> Response:
    shear = history.loading.shear_in(failure.span, course.load)
    return Response(
        "ok",
        peak_load=float(course.load[course.peak]),
        peak_shear=failure.span.shear,
        spans=failure.spans,
        critical_span=failure.span,
        deflection_at_peak=deflection[course.peak],
        failure_mode=mode,
        curve=Curve(deflection, course.load, shear) if len(shear) > 1 else None,
        details=details_of(history, course, responses, failure, gauge_x),
        drawing=Drawing(history, course),
    )


def _above_own_weight(response: SpanResponse) -> SpanResponse:
    """The part of the response in which the applied load is positive."""
    shear, weight = response.rows[:, SHEAR], response.span.permanent_shear
    if weight == 0 or len(shear) == 1:
        return response

    def crossing(after: int) -> float:
        return float(after - (shear[after] - weight) / (shear[after] - shear[after - 1]))

    first = int(np.argmax(shear > weight))
    fallen = np.flatnonzero(shear[response.peak :] < weight) + response.peak
    steps = [crossing(first), *range(first, fallen[0] if len(fallen) else len(shear))]
    steps += [crossing(int(after)) for after in fallen[:1]]
    table = np.array(
        [np.interp(steps, range(len(shear)), c) for c in (*response.rows.T, response.mean_strain)]
    )
    return replace(response, rows=table[:-1].T, mean_strain=table[-1])


def _with_nothing_left(response: SpanResponse, limit: Limit) -> SpanResponse:
    """The theory does not follow a failure outside the diagonal crack, so no load is credited."""
    end = int(np.argmax(response.load >= min(limit.load * (1 - SAME), response.load.max())))
    kept = [*range(end + 1), end]
    rows = response.rows[kept]
    rows[-1, CLZ:] *= response.span.permanent_shear / rows[-1, SHEAR]
    rows[-1, SHEAR] = response.span.permanent_shear
    return replace(response, rows=rows, mean_strain=response.mean_strain[kept])


def _mode(response: SpanResponse) -> FailureMode:
    if response.rows[response.peak, PLASTIC] > 0:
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
