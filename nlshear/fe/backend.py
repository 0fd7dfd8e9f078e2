"""The finite element back end: `fe` in plane stress and `fe3d` with solids."""

from collections.abc import Iterator
from functools import partial
from typing import Literal, NotRequired, TypedDict

import numpy as np

from nlshear.errors import DeadLoadFails
from nlshear.fe.bearing import require_plates, tips_at_first
from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.meshing import Plan, plan
from nlshear.fe.mesh.search import lengths
from nlshear.fe.post import failure, gauges, spans
from nlshear.fe.post.cracks import Cracks
from nlshear.fe.post.record import Record
from nlshear.fe.post.unfolding import fields
from nlshear.fe.run import Run, run
from nlshear.fe.solver.path import End
from nlshear.fe.warm_up import warm_up
from nlshear.later import Later
from nlshear.mechanics.flexure import plastic_moment
from nlshear.member import statics
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.kinds.dapped_end import DappedEnd
from nlshear.member.section import Layer
from nlshear.notes import Note, Quantity, Topic, assumed
from nlshear.result import Curve, Response, Span
from nlshear.units import FORCE, LENGTH, STRESS

PLATES_LET_GO = True
"""A beam's plates only push in these models, so they need no second run without one."""

_DIMENSIONS = {"plane": 2, "solid": 3}
_MESH_TOLERANCE = 0.07  # halving the elements moves few of the tested beams by more
_PULL = 0.01  # of the load: a reaction further below zero is no round-off
_BESIDE_A_STUB = 0.15  # of the depth: little more than an element

CurveEnd = Literal["nothing_left", "stopped"]


class MeshCheck(TypedDict):
    status: Literal["ok", "not_converged"]
    element_size: Quantity
    elements: int
    peak_load: Quantity
    change: float | None


class Details(TypedDict):
    """docs/fe.md says what each is. `along_curve` and `by_span` are worked out when read."""

    critical_span: NotRequired[Quantity]
    reactions: NotRequired[Quantity]
    elements: int
    element_size: Quantity
    modelled_share: float
    unknowns: int
    max_residual: float
    steps: int
    iterations: int
    factorisations: int
    tie_utilisation: float
    failure_place: Quantity
    curve_end: CurveEnd
    gauge: dict[str, Quantity | float]
    along_curve: NotRequired[dict[str, Quantity]]
    by_span: NotRequired[list[dict[str, Quantity]]]
    mesh_check: NotRequired[MeshCheck]


def prepare(member: Member, variant: str) -> None:
    """Refuse a mesh that is too large, and then load or compile the kernels."""
    if member.fe.element_size or member.fe.mesh_check:
        plan(member, _DIMENSIONS[variant], halved=member.fe.mesh_check)
    warm_up(_DIMENSIONS[variant])


def respond(member: Member, variant: str) -> Response:
    if isinstance(member, Beam):
        require_plates(member)
    chosen = plan(member, _DIMENSIONS[variant])
    finished = run(member, chosen.build())
    response = _response(member, chosen, finished)
    if member.fe.mesh_check and response.status == "ok":
        finer = plan(member, _DIMENSIONS[variant], halved=True)
        return _with_mesh_check(response, finer, run(member, finer.build()))
    return response


def _response(member: Member, chosen: Plan, finished: Run) -> Response:
    record, model = finished.record, finished.record.model
    if finished.path.end is End.OVERLOADED:
        raise DeadLoadFails
    if finished.path.end is End.OVERWEIGHT:
        cause = "self-weight and settlement" if model.supports.settle else "self-weight"
        reason = f"No equilibrium was found under {cause} alone: the member cannot carry it."
        return Response("not_converged", warnings=(Note(Topic.UNFINISHED, reason),))
    if len(record.points) < 2:
        reason = "No equilibrium was found, even at the start. Check the supports."
        return Response("not_converged", warnings=(Note(Topic.UNFINISHED, reason),))
    beam = record.beam
    load = np.array([point.load for point in record.points])
    peak, place = record.peak.index, failure.failure_place(record)
    warnings = [*_ending(finished), *_lifting(record), *_at_the_cut(member, record, place)]
    every: tuple[Span, ...] = ()
    span, shear = None, load * chosen.shear_per_load
    along = partial(_along_a_region, record.cracks)
    if beam:
        forces = spans.Forces(beam, record)
        actions = forces.at(peak)
        every = statics.spans(beam, actions)
        flexural = failure.is_flexural(beam, record, actions, place[0])
        tips = finished.path.end is End.REACHED
        mode = failure.of_a_beam(beam, record, actions, place, flexural, tips)
        bending = flexural or failure.peaks_uncracked(record) or failure.is_in_a_column(beam, place)
        span = spans.critical_span(beam, record, actions, every, place[0], bending)
        shear = _shears(forces, peak, span)
        along = partial(_along_a_beam, record.cracks, forces, peak, every, span, place[0])
    else:
        mode = failure.of_a_region(record, place)
    gauge = gauges.deflection(member, record, span)
    if gauge.values[peak] < 0:
        text = (
            "The deflection is negative, because the gauge moves against the direction that "
            "counts as positive. Choose another point or direction with [gauge]."
        )
        warnings.append(Note(Topic.MODEL, text))
    details = Details(
        elements=model.count,
        element_size=Quantity(chosen.size, LENGTH),
        modelled_share=1 / model.layout.copies,
        unknowns=model.size - 1,
        max_residual=max(point.residual for point in record.points),
        steps=len(load) - 1,
        iterations=finished.path.state.iterations,
        factorisations=finished.path.state.factorisations,
        tie_utilisation=failure.tie_utilisation(record),
        failure_place=Quantity(place, LENGTH),
        curve_end="nothing_left" if finished.path.end is End.COLLAPSED else "stopped",
        gauge={"place": Quantity(gauge.place, LENGTH), "angle": gauge.angle},
    )
    if beam and span:
        details["critical_span"] = Quantity((span.start, span.end), LENGTH)
        if beam.ledge and model.dimension == 3:
            text = (
                "fe3d seldom lets a ledge punch or shear off, and overstates the tests that failed "
                "in those ways, one of them by over half. Check the ledge by stm."
            )
            warnings.append(Note(Topic.UNSAFE, text))
        details["reactions"] = Quantity(actions.reactions, FORCE)
    return Response(
        status="ok" if finished.found_peak else "not_converged",
        peak_load=load[peak],
        peak_shear=shear[peak],
        deflection_at_peak=gauge.values[peak],
        failure_mode=mode if finished.found_peak else None,
        curve=Curve(gauge.values, load, shear),
        spans=every,
        critical_span=span,
        warnings=(*warnings, *chosen.warnings),
        assumptions=(*chosen.assumptions, *_assumptions(member, record), gauge.describe(member)),
        details=Later(partial(along, details), **details),
        drawing=fields(record, gauge.values, finished.path),
    )


def _shears(forces: spans.Forces, peak: int, span: Span) -> Floats:
    """That at the peak is the span's own to the last digit."""
    shears = forces.shears(span)
    shears[peak] = span.shear
    return shears


def _along_a_region(cracks: Cracks, details: Details) -> Details:
    return {**details, "along_curve": {"crack_width": Quantity(cracks.read()[0], LENGTH)}}


def _along_a_beam(
    cracks: Cracks,
    forces: spans.Forces,
    peak: int,
    every: tuple[Span, ...],
    critical: Span,
    failure_x: float,
    details: Details,
) -> Details:
    actions = forces.at(peak)
    found = {span: spans.diagonal_crack(cracks, peak, actions, span, failure_x) for span in every}
    by_span = [
        {
            "start": Quantity(span.start, LENGTH),
            "end": Quantity(span.end, LENGTH),
            "shear": Quantity(_shears(forces, peak, span), FORCE),
            "crack_width": Quantity(width, LENGTH),
            "crack_slip": Quantity(slip, LENGTH),
        }
        for span, (width, slip) in found.items()
    ]
    widest = np.max([width for width, _ in found.values()], axis=0)
    along = {
        "crack_width": Quantity(found[critical][0], LENGTH),
        "crack_slip": Quantity(found[critical][1], LENGTH),
        "widest_crack_width": Quantity(widest, LENGTH),
        "crack_width_anywhere": Quantity(cracks.read()[0], LENGTH),
        "reactions": Quantity(forces.reactions(), FORCE),
    }
    return {**details, "along_curve": along, "by_span": by_span}


def _assumptions(member: Member, record: Record) -> Iterator[Note]:
    law, layout = record.model.law, record.model.layout
    for key, value in (("ft", law.tensile), ("modulus", law.modulus)):
        if getattr(member.concrete, key) is None:
            text = f"concrete.{key} is not given, so the finite elements take {{}} from fc."
            yield assumed(text, (value, STRESS))
    if layout.bars or layout.webs:
        yield assumed(
            "Bars harden and break. Where fu and rupture_strain are not given, they are the least "
            "that the standards allow for ductile bars of that yield stress."
        )
    if len(layout.stubs):
        yield assumed(
            "A column cannot fail further than its own depth below the beam: check it on its own."
            if record.beam
            else "Only the joint can fail. The part of the model that stands for the rest of the "
            "structure is made strong, and is not checked."
        )
    if record.model.supports.settle:
        yield assumed(
            "Settlements are imposed before the loads, and do not creep. The curve's deflection "
            "starts from the settled state."
        )
    if any(bar.main and "full" in bar.ends for bar in layout.bars):
        yield assumed('Bars whose anchorage is "full" do not pull out.')


def _ending(finished: Run) -> Iterator[Note]:
    run = "The run was interrupted" if finished.interrupted else "The run stopped"
    if not finished.found_peak:
        text = f"{run} before a peak. The load that it reached is a lower bound."
        yield Note(Topic.UNFINISHED, text)
        return
    if finished.path.end is End.REACHED:
        text = (
            "The beam tips over at this load, before it fails. It would carry more if its "
            "supports were anchored down."
        )
        yield Note(Topic.MODEL, text)
    elif failure.peaks_uncracked(finished.record):
        yield Note(
            Topic.UNSAFE,
            "This peak rests on the concrete's tensile strength. A member that shrinkage or an "
            "earlier load has cracked carries less: see the rest of the curve.",
        )
    if finished.path.end is End.PLATEAU:
        text = "The curve ends at a deflection of a twentieth of the member's length."
        yield Note(Topic.MODEL, text)
    if finished.path.end is End.STALLED:
        yield Note(Topic.UNFINISHED, f"{run} after the peak, before the load had fallen to half.")


def _lifting(record: Record) -> Iterator[Note]:
    """A beam's bearing lets go. Any other support pulls."""
    layout = record.model.layout
    if record.beam and tips_at_first(record.beam):
        text = "The dead loads alone would tip the beam over. It is taken as anchored against that."
        yield Note(Topic.UNSAFE, text)
    signs = (1, -1)[: 1 + (0 in layout.mirrors)]
    places = {x * sign for x in record.lifted[:, 0] for sign in signs}
    for x in sorted(layout.frame.x + layout.frame.sign * x for x in places):
        text = "The beam lifts off its support at x = {}, and is clear of it at the peak."
        yield Note(Topic.MODEL, text, ((round(x, 3) + 0.0, LENGTH),))
    if record.beam or any(contact.clamped for contact in layout.springs):
        return
    upward = record.reactions[record.peak.index, record.model.supports.upright]
    if upward.min(initial=0) < -_PULL * record.peak_load and upward.max() > 0:
        text = (
            "At the peak a support holds the member down. Make sure that it can resist that uplift."
        )
        yield Note(Topic.MODEL, text)


def _at_the_cut(member: Member, record: Record, place: Floats) -> Iterator[Note]:
    """A stub cannot fail, but what it stands for can."""
    layout = record.model.layout
    if record.beam:
        if failure.is_in_a_column(record.beam, place):
            yield Note(
                Topic.UNSEEN,
                "A column fails under the beam, where the model lets it. It may be weaker further "
                "down, or buckle: check it on its own. The beam itself carries more.",
            )
    elif (
        lengths(record.centres[layout.stubs] - place).min(initial=np.inf)
        < _BESIDE_A_STUB * layout.depth
    ):
        yield Note(
            Topic.UNSEEN,
            "The failure is at the edge of the joint, beyond which the model lets nothing fail. "
            "The adjoining beam or column may be weaker still: check it on its own.",
        )
    if isinstance(member, DappedEnd):
        layers = [Layer(bars.depth, bars.area, bars.fy) for bars in member.bars]
        moment = plastic_moment(member.dapped_end.width, member.concrete.fc, layers).moment
        if (x := member.support.x + moment / record.peak_load) < member.dapped_end.length:
            yield Note(
                Topic.UNSEEN,
                "This is the joint's capacity. At this load the beam's own bars reach their "
                "bending strength {} from the tip, unless a load stands nearer than that: check "
                "the beam on its own.",
                ((x, LENGTH),),
            )


def _with_mesh_check(response: Response, finer: Plan, finished: Run) -> Response:
    assert response.peak_load is not None
    change, warnings = finished.record.peak_load / response.peak_load - 1, response.warnings
    check = MeshCheck(
        status="ok" if finished.found_peak else "not_converged",
        element_size=Quantity(finer.size, LENGTH),
        elements=finished.record.model.count,
        peak_load=Quantity(finished.record.peak_load, FORCE),
        change=change if finished.found_peak else None,
    )
    if not finished.found_peak:
        text = "The analysis with the finer mesh reached no peak, so the mesh check has no result."
        warnings = (Note(Topic.UNFINISHED, text), *warnings)
    elif abs(change) > _MESH_TOLERANCE:
        text = (
            f"Halving the elements moves the peak by {change:+.0%}. Use the lower of the two peaks."
        )
        warnings = (Note(Topic.UNFINISHED, text), *warnings)
    return response.but(
        details=Later(partial(dict, response.details), mesh_check=check), warnings=warnings
    )
