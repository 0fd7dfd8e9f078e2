"""A beam whose sized loads lift it off a plate. Most back ends' supports hold it down."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from nlshear.errors import NotApplicable
from nlshear.member import statics
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.lifted import without_support
from nlshear.notes import FailureMode, Mode, Note, Topic
from nlshear.result import Curve, Response
from nlshear.units import FORCE, LENGTH

Respond = Callable[[Member], Response]


def on_plates(member: Member, respond: Respond, plates_let_go: bool = False) -> Response:
    """A continuous beam goes on without the plate that it leaves; any other overturns there."""
    if not isinstance(member, Beam) or (rising := statics.lift_off(member)) == math.inf:
        return respond(member)
    limit, index = member.held_load + rising, _lifted(member, rising)
    seated = None
    if member.held_load and rising:
        with suppress(NotApplicable):  # asked again below, of the beam as it then stands
            seated = respond(member)
    if seated and (plates_let_go or (seated.peak_load or 0.0) <= limit):
        return seated
    if len(member.supports) > 2:
        free = without_support(member, index, lambda one: on_plates(one, respond, plates_let_go))
        if seated is None or (free.status == "ok" and (free.peak_load or 0.0) >= limit):
            return _seated_when_factored(free, seated, limit) if seated else free
    return _ended(seated, member, rising, index) if seated else respond(member)


def _lifted(beam: Beam, rising: float) -> int:
    """The plate that carries least just past lift-off."""
    reactions = statics.at_load(beam, 1.001 * rising + 1.0).reactions
    plates = (index for index, support in enumerate(beam.supports) if not support.column)
    return min(plates, key=lambda index: reactions[index])


def _seated_when_factored(free: Response, seated: Response, limit: float) -> Response:
    """The factored capacity may be reached before the beam lifts."""
    if seated.factored_load is None or seated.factored_load > limit:
        return free
    fields = ("factored_load", "factored_shear", "factored_span")
    return replace(free, **{name: getattr(seated, name) for name in fields})


def _ended(response: Response, beam: Beam, rising: float, index: int) -> Response:
    """The response up to lift-off. Its details and pictures stay those of the later peak."""
    limit, x = beam.held_load + rising, beam.supports[index].x
    spans = statics.spans(beam, statics.at_load(beam, rising))
    span = max(spans, key=lambda span: span.shear)
    text = (
        "The beam lifts off its support at x = {} under {}, before it fails. The details and "
        "figures are those of a beam that is held down there."
    )
    ended = replace(
        response,
        status="ok",
        peak_load=limit,
        peak_shear=span.shear,
        spans=spans,
        critical_span=span,
        failure_mode=FailureMode(Mode.LIFTING, "the beam lifts off a support"),
        warnings=(Note(Topic.MODEL, text, ((x, LENGTH), (limit, FORCE))), *response.warnings),
    )
    if (response.factored_load or 0.0) > limit:
        ended = replace(ended, factored_load=limit, factored_shear=span.shear, factored_span=span)
    if (curve := response.curve) is None:
        return ended
    # Whole points are kept, so that each still has its crack width in the details.
    loads = np.minimum(np.maximum.accumulate(curve.load), limit)
    end = int(np.argmax(loads >= limit)) + 1
    deflections = np.interp(loads, np.maximum.accumulate(curve.load)[:end], curve.deflection[:end])
    shears = [
        statics.span_at(statics.spans(beam, actions), (span.start + span.end) / 2).shear
        * min(load / beam.held_load, 1.0)
        for load in loads
        for actions in [statics.at_load(beam, max(load - beam.held_load, 0.0))]
    ]
    cut = Curve(deflections, loads, np.array(shears))
    return replace(ended, curve=cut, deflection_at_peak=float(deflections[-1]))
