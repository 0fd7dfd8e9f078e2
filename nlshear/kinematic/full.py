"""One shear span by the full form: five springs, an uncracked start, and a sectional floor."""

import math

from nlshear.kinematic.beam_action import cantilever, sectional_shears, sectional_strength
from nlshear.kinematic.constants import Constants
from nlshear.kinematic.geometry import Geometry, geometry_of
from nlshear.kinematic.published import SpanResponse, offsets_of, springs_of
from nlshear.kinematic.section import HARDENING, bending
from nlshear.kinematic.spans import NO_ARCH_COT, CrackSpan
from nlshear.kinematic.stretches import LONGEST_PLATE
from nlshear.mechanics.mcft import LEAST_STIRRUP_STRESS
from nlshear.member.materials import STEEL_MODULUS
from nlshear.member.options import KinematicOptions
from nlshear_kernels.kinematic import (
    CLZ,
    OFFSET,
    SHEAR,
    Offsets,
    Springs,
    greatest_resistance,
    trace,
)
from nlshear_kernels.kinematic_beam import joined

_SPLITTING = 1.64  # Baumann and Rüsch's dowel force, over b db ∛fc, that splits the web at the bars
_ROUGH_UP_TO = 60.0  # MPa; cracks run through ever more of the aggregate of stronger concrete
_STIRRUP_RUPTURE = 0.05  # mean strain
_LAST_OFFSET = 0.05  # of the depth; the dowels have torn out
_CONTACT_DENSITY = 2.0  # of the extended form's, so that the crack's width limits it at the peak
_LEAST_EVEN = 0.55  # mean over greatest tie strain; a slender span's follows its moment


def full(
    span: CrackSpan, options: KinematicOptions, limit: float, constants: Constants
) -> SpanResponse:
    """The span's response, ending early if its shear reaches `limit`."""
    geometry, springs, offsets = _cracked(span, options, constants)
    exposure, arching = span.exposure, span.arching
    limit *= exposure
    cracking, floor = sectional_shears(span)
    if span.stirrup_stress < LEAST_STIRRUP_STRESS:
        cracking = floor

    rows, least = None, min(floor, limit)
    if arching:
        rows, arch = trace(springs, offsets, limit, 0.0, 0.0)
        if arch >= limit > floor and arching < 1:
            _, arch = trace(springs, offsets, math.inf, 0.0, 0.0)
    else:  # It matters only whether the arch reaches the sectional strength.
        arch = greatest_resistance(springs, offsets, least)
    peak = min(_with_arch(arching, floor, arch), limit)
    held_by_stirrups = max(arch, cracking) < least
    if held_by_stirrups or peak < min(arch, limit):
        resistance = greatest_resistance(springs, offsets, peak) if arching else arch
        rows, _ = trace(springs, offsets, limit, peak, resistance)
    elif rows is None:
        rows, _ = trace(springs, offsets, limit, 0.0, 0.0)

    # An arch strains its tie evenly, a slender span less so.
    even = min(max(NO_ARCH_COT / geometry.cot, _LEAST_EVEN), 1.0)
    yielding = springs.yield_shear, springs.plastic_strain_per_shear
    rows = joined(rows, cantilever(span), geometry.cot, even, yielding, cracking, limit)
    if exposure < 1:
        rows[:, SHEAR] /= exposure
        rows[:, CLZ:] /= exposure
    response = SpanResponse(span, geometry, rows, floor > arch or arching < 1)
    falling = rows.item(min(response.peak + 1, len(rows) - 1), OFFSET)
    response.stirrups_break = springs.stirrup_force > 0 and falling > springs.stirrup_rupture / 2
    return response


def shear_strength(span: CrackSpan, options: KinematicOptions, constants: Constants) -> float:
    """The peak of `full` without a limit and at full exposure, for less work."""
    arch = 0.0
    if span.arching:
        _, springs, offsets = _cracked(span, options, constants)
        _, arch = trace(springs, offsets, math.inf, 0.0, 0.0)
    return _with_arch(span.arching, sectional_strength(span), arch)


def _with_arch(arching: float, floor: float, arch: float) -> float:
    """Just the one or the other at the ends of `arching`, since `full` compares it with them."""
    return arching * arch + (1 - arching) * floor if arch > floor else floor


def _cracked(
    span: CrackSpan, options: KinematicOptions, constants: Constants
) -> tuple[Geometry, Springs, Offsets]:
    """The diagonal crack, its springs, and the steps of Δc."""
    geometry = geometry_of(span, options.clz_scale * _clz_length(span, constants), published=False)
    springs = _springs(span, geometry, options, constants)
    return geometry, springs, offsets_of(springs, springs.dowel_rupture)


def _clz_length(span: CrackSpan, constants: Constants) -> float:
    """lb1e grows with the plate, and with the beam: a small plate still leaves a zone."""
    section = span.section
    plate = min(span.plate, LONGEST_PLATE * section.height) * math.sqrt(span.bearing)
    return (plate + constants.clz_height_share * section.height) / 2


def _springs(
    span: CrackSpan, geometry: Geometry, options: KinematicOptions, constants: Constants
) -> Springs:
    section, springs = span.section, springs_of(span, geometry, options)
    web_bars = section.web_bar_ratio * section.web_bar_fy
    across_strut = span.stirrup_stress * (1 - geometry.sine**2) + web_bars * geometry.sine**2
    first_yield = bending(section).first_yield
    yield_load = (first_yield - span.permanent_moment) / span.peak_moment
    both_chords = 1 + span.second_chord  # each has a fan that opens the crack
    return springs._replace(
        clz_area=constants.clz_strength
        * springs.clz_area
        / geometry.sine**constants.flat_strut_gain,
        softening=constants.softening / (1 + constants.restraint * across_strut),
        width_per_strain=both_chords * springs.width_per_strain,
        stirrup_strain_per_strain=both_chords * springs.stirrup_strain_per_strain,
        contact_density=_CONTACT_DENSITY,
        interlock_area=springs.interlock_area * (1 - section.neutral_axis / section.depth),
        limit_aggregate_size=section.aggregate_size * min(_ROUGH_UP_TO / section.fc, 1.0),
        dowel_limit=_SPLITTING
        * section.effective_width
        * section.bar_diameter
        * math.cbrt(section.fc),
        stiffening=_stiffening(span),
        yield_shear=max(span.shear_at(yield_load), 0.0),
        plastic_strain_per_shear=span.peak_moment / span.shear / (HARDENING * first_yield),
        stirrup_rupture=_STIRRUP_RUPTURE / springs.stirrup_strain_per_offset,
        dowel_rupture=_LAST_OFFSET * section.depth,
    )


def _stiffening(span: CrackSpan) -> float:
    """The strain that the concrete takes off the tie. EN 1992-1-1:2004, eq. 7.9, with kt = 0.4."""
    section = span.section
    depth = min(2.5 * (section.height - section.depth), section.height / 2)
    ratio = section.tie_area / (section.width * depth)
    return 0.4 * section.ft * (1 / (ratio * STEEL_MODULUS) + 1 / section.modulus)
