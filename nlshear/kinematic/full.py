"""One shear span by the full form: five springs, an uncracked start, and a sectional floor."""

import math

from nlshear.kinematic.beam_action import sectional_strength
from nlshear.kinematic.constants import Constants
from nlshear.kinematic.published import SpanResponse
from nlshear.kinematic.section import bending
from nlshear.kinematic.spans import CrackSpan
from nlshear.member.options import KinematicOptions
from nlshear_kernels.kinematic import CLZ, SHEAR
from nlshear_kernels.kinematic_span import arching, full_form


def full(
    span: CrackSpan, options: KinematicOptions, limit: float, constants: Constants
) -> SpanResponse:
    """The span's response, ending early if its shear reaches `limit`."""
    at, exposure = span.section, span.exposure
    section = (  # the kernel's `SectionNumbers`
        at.width, at.height, at.depth, at.effective_width, at.left, at.fc, at.ft, at.modulus,
        at.aggregate_size, at.fy, at.tie_area, at.tie_ratio, at.tie_stiffness, at.bar_count,
        at.bar_diameter, at.lever_arm, at.neutral_axis, at.web_bar_ratio, at.web_bar_fy,
        at.shear_strain, at.flexibility,
    )  # fmt: skip
    rows, peak, clz_length, sectional, breaking = full_form(
        section,
        span.numbers,
        constants[:],
        bending(at).first_yield,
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
    if not arching(span):
        return sectional_strength(span)
    response = full(span, options, math.inf, constants)
    return response.rows.item(response.peak, SHEAR) * span.exposure
