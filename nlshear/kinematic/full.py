"""One shear span by the full form: five springs, an uncracked start, and a sectional floor."""

import math
from operator import attrgetter

from nlshear.kinematic.constants import Constants
from nlshear.kinematic.published import SpanResponse
from nlshear.kinematic.section import bending
from nlshear.kinematic.spans import CrackSpan
from nlshear.member.options import KinematicOptions
from nlshear_kernels.kinematic import CLZ, SHEAR
from nlshear_kernels.kinematic_span import SectionNumbers, SpanNumbers, full_form

_OF_SECTION = attrgetter(*SectionNumbers._fields)
_OF_SPAN = attrgetter(*SpanNumbers._fields[1:])


def full(
    span: CrackSpan, options: KinematicOptions, limit: float, constants: Constants
) -> SpanResponse:
    """The span's response, ending early if its shear reaches `limit`."""
    section, exposure = span.section, span.exposure
    rows, peak, clz_length, sectional, breaking = full_form(
        _OF_SECTION(section),
        _OF_SPAN(span),
        constants[:],
        bending(section).first_yield,
        options.clz_scale,
        options.dowel_action,
        limit * exposure,
    )
    if exposure < 1:
        rows[:, SHEAR] /= exposure
        rows[:, CLZ:] /= exposure
    peak_load = span.load_at(rows.item(peak, SHEAR))
    return SpanResponse(span, rows, peak, peak_load, clz_length, False, sectional, breaking)


def shear_strength(span: CrackSpan, options: KinematicOptions, constants: Constants) -> float:
    """The greatest shear in the crack, before its exposure divides it."""
    response = full(span, options, math.inf, constants)
    return response.rows.item(response.peak, SHEAR) * span.exposure
