"""The `details` of a result: components and deformations along the curve, and the geometry."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NotRequired, TypedDict

import numpy as np

from nlshear.kinematic.failure import Failure
from nlshear.kinematic.geometry import Array, block_displacement, fan_displacement
from nlshear.kinematic.history import Course, History
from nlshear.kinematic.loading import reactions_of
from nlshear.kinematic.proportional import weakest
from nlshear.kinematic.published import SpanResponse
from nlshear.later import Later
from nlshear.member.statics import Actions, span_at
from nlshear.notes import Quantity
from nlshear.result import Span
from nlshear.units import ANGLE, AREA, FORCE, LENGTH, RATIO
from nlshear_kernels import kinematic as column
from nlshear_kernels.kinematic_span import shape_factor

_SERIES = {
    "clz": (column.CLZ, FORCE),
    "interlock": (column.INTERLOCK, FORCE),
    "stirrups": (column.STIRRUPS, FORCE),
    "dowels": (column.DOWELS, FORCE),
    "crack_width": (column.WIDTH, LENGTH),
    "crack_slip": (column.SLIP, LENGTH),
    "clz_displacement": (column.OFFSET, LENGTH),
    "stirrup_strain": (column.STIRRUP_STRAIN, RATIO),
    "plastic_strain": (column.PLASTIC, RATIO),
    "tie_strain": (column.MEAN_STRAIN, RATIO),
}
_ALONG, _DOWN = (grid.ravel() for grid in np.meshgrid(np.linspace(0, 1, 7), np.linspace(0, 1, 5)))


class Details(TypedDict):
    """docs/kinematic.md describes the keys."""

    critical_span: int
    spans: list[dict[str, Quantity | float | bool]]
    failure_place: Quantity
    reactions: Quantity
    gauge: dict[str, Quantity]
    geometry: dict[str, Quantity | float]
    at_peak: dict[str, Quantity]
    along_curve: NotRequired[dict[str, Quantity]]
    by_span: NotRequired[list[dict[str, Quantity | int]]]
    displacement_field: dict[str, Any]


def details_of(
    history: History,
    course: Course,
    responses: list[SpanResponse],
    failure: Failure,
    gauge_x: float,
) -> Mapping[str, Any]:
    """`Details`, worked out when they are read. The check in service reads only `along_curve`."""
    along = Later(partial(_along_curve, history, course, responses))
    rest = partial(_details, history, course, along, responses, failure, gauge_x)
    return Later(rest, along_curve=along) if len(course.rows) > 1 else Later(rest)


def _along_curve(
    history: History, course: Course, responses: list[SpanResponse]
) -> dict[str, Quantity]:
    along = {key: Quantity(course.rows[:, index], unit) for key, (index, unit) in _SERIES.items()}
    if history.loading.redundants:
        reactions = history.loading.effect(reactions_of, course.load, weighed=True)
        along["reactions"] = Quantity(reactions, FORCE)
    along["widest_crack_width"] = Quantity(_widest(history, course, responses), LENGTH)
    return along


def _details(
    history: History,
    course: Course,
    along: Mapping[str, Quantity],
    responses: list[SpanResponse],
    failure: Failure,
    gauge_x: float,
) -> Details:
    critical, rows, peak = course.crack, course.rows, course.peak
    geometry = critical.geometry
    details: Details = {
        "critical_span": responses.index(critical),
        "spans": [_summary(response) for response in responses],
        "failure_place": Quantity([failure.x], LENGTH),
        "reactions": Quantity(failure.reactions, FORCE),
        "gauge": {"place": Quantity([gauge_x], LENGTH)},
        "geometry": {
            "cot_alpha": geometry.cot,
            "crack_angle": Quantity(math.degrees(math.asin(geometry.crack_sine)), ANGLE),
            "clz_length": Quantity(geometry.clz_length, LENGTH),
            "clz_size": Quantity(geometry.clz_length * geometry.sine, LENGTH),
            "dowel_length": Quantity(geometry.dowel_length, LENGTH),
            "stirrup_area": Quantity(geometry.stirrup_area, AREA),
            "shape_factor": shape_factor(geometry.cot),
        },
        "at_peak": {
            key: Quantity(np.asarray(one.value)[peak], one.dimension)
            for key, one in along.items()
            if key != "reactions"
        },
        "displacement_field": _field(critical),
    }
    if len(rows) > 1:
        details["by_span"] = list(_by_span(history, course, responses, failure.spans))
    return details


def _by_span(
    history: History, course: Course, responses: list[SpanResponse], spans: tuple[Span, ...]
) -> Iterator[dict[str, Quantity | int]]:
    """The weakest crack from each support into each shear span, along the beam's curve."""
    cracks: dict[tuple[Span, float], list[SpanResponse]] = {}
    for crack in responses:
        cracks.setdefault((span_at(spans, crack.span.failure_x), crack.span.support_x), []).append(
            crack
        )
    reached = np.maximum.accumulate(course.load)
    for (span, support_x), among in sorted(
        cracks.items(), key=lambda item: (item[0][0].start, item[0][1])
    ):
        crack = course.crack if course.crack in among else weakest(among)
        width, slip = course.rows[:, column.WIDTH], course.rows[:, column.SLIP]
        if crack is not course.crack:
            like = history.equivalent(crack, reached)
            width, slip = (
                crack.on_the_way_up(crack.rows[:, key], like) for key in (column.WIDTH, column.SLIP)
            )
        yield {
            "start": Quantity(span.start, LENGTH),
            "end": Quantity(span.end, LENGTH),
            "support_x": Quantity(support_x, LENGTH),
            "crack": responses.index(crack),
            "shear": Quantity(
                history.loading.shear_in(span, history.peak_load, course.load), FORCE
            ),
            "crack_width": Quantity(width, LENGTH),
            "crack_slip": Quantity(slip, LENGTH),
        }


def _widest(history: History, course: Course, responses: list[SpanResponse]) -> Array:
    """The widest diagonal crack of any span. The others stay as they were at the peak."""
    reached = np.maximum.accumulate(course.load)
    others = [
        (other, history.equivalent(other, reached))
        for other in responses
        if not other.is_like(course.crack)
    ]
    for other in history.dead.responses:
        if history.relieves(other.span):
            shear = partial(Actions.shear, x=other.span.failure_x)
            load = history.loading.effect(shear, reached) / shear(history.dead.statics.applied)
            others.append((other, np.minimum(load, history.held)))
    if not others:
        return course.rows[:, column.WIDTH]
    widths = (other.on_the_way_up(other.rows[:, column.WIDTH], load) for other, load in others)
    widest: Array = np.max([course.rows[:, column.WIDTH], *widths], axis=0)
    return widest


def _summary(response: SpanResponse) -> dict[str, Quantity | float | bool]:
    span = response.span
    return {
        "support_x": Quantity(span.support_x, LENGTH),
        "load_x": Quantity(span.load_x, LENGTH),
        "sagging": span.sagging,
        "second_chord": span.second_chord,
        "a_over_d": span.slenderness,
        "shear": Quantity(response.rows[response.peak, column.SHEAR], FORCE),
        "load": Quantity(response.peak_load, FORCE),
        "sectional": response.sectional,
    }


def _field(response: SpanResponse) -> dict[str, Any]:
    """The field is linear in the two unknowns, so two shapes give it at every point of the curve:
    δx = tie_strain × dx_per_strain, δz = tie_strain × dz_per_strain + Δc where above_crack."""
    cot = response.geometry.cot
    x: Array = _ALONG * response.span.length
    z: Array = _DOWN * response.span.section.height
    above = x > z * cot
    dx, dz = np.where(above, block_displacement(x, z, cot, 1, 0), fan_displacement(x, z, 1))
    return {
        "x": Quantity(x, LENGTH),
        "z": Quantity(z, LENGTH),
        "above_crack": above,
        "dx_per_strain": Quantity(dx, LENGTH),
        "dz_per_strain": Quantity(dz, LENGTH),
    }
