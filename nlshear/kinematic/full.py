"""One shear span by the full form: five springs, an uncracked start, and a sectional floor."""

import math

import numpy as np

from nlshear.kinematic.beam_action import cracking_moment, sectional_strength, span_deflection
from nlshear.kinematic.constants import Constants
from nlshear.kinematic.geometry import Array, Geometry, geometry_of
from nlshear.kinematic.published import SpanResponse, offsets_of, springs_of
from nlshear.kinematic.section import HARDENING, SAME, bending
from nlshear.kinematic.spans import NO_ARCH_COT, CrackSpan
from nlshear.kinematic.stretches import LONGEST_PLATE
from nlshear.mechanics.mcft import LEAST_STIRRUP_STRESS
from nlshear.member.materials import STEEL_MODULUS
from nlshear.member.options import KinematicOptions
from nlshear_kernels.kinematic import CLZ, COLUMNS, OFFSET, PLASTIC, SHEAR, STRAIN, Springs, trace

_SPLITTING = 1.64  # Baumann and Rüsch's dowel force, over b db ∛fc, that splits the web at the bars
_ROUGH_UP_TO = 60.0  # MPa; cracks run through ever more of the aggregate of stronger concrete
_STIRRUP_RUPTURE = 0.05  # mean strain
_LAST_OFFSET = 0.05  # of the depth; the dowels have torn out
_CONTACT_DENSITY = 2.0  # of the extended form's, so that the crack's width limits it at the peak
_LEAST_EVEN = 0.55  # mean over greatest tie strain; a slender span's follows its moment
_CRACKED_STEPS = np.linspace(0, 1, 13)


def full(
    span: CrackSpan, options: KinematicOptions, limit: float, constants: Constants
) -> SpanResponse:
    """The span's response, ending early if its shear reaches `limit`."""
    geometry, springs, offsets = _cracked(span, options, constants)
    rows = trace(springs, offsets, limit, 0.0)

    floor = cracking = sectional_strength(span)
    if span.stirrup_stress >= LEAST_STIRRUP_STRESS:
        cracking = sectional_strength(span, stirrups=False)
    arch = float(rows[:, SHEAR].max())
    arching = span.arching
    if arch >= limit and arching < 1:
        arch = float(trace(springs, offsets, math.inf, 0.0)[:, SHEAR].max())
    strength = _with_arch(span, floor, arch)
    held_by_stirrups = max(arch, cracking) < min(floor, limit)
    if held_by_stirrups or strength < min(arch, limit):
        rows = trace(springs, offsets, limit, strength)

    rows = rows[: np.flatnonzero(rows[:, SHEAR] > 0)[-1] + 2]

    start = _beam_action(span, geometry, springs, min(cracking, limit))
    short = 0.0
    if cracking >= limit:
        rows = rows[:0]
    elif rows[:, SHEAR].max() <= cracking * (1 + 10 * SAME):
        start, rows = _failing_as_it_cracks(start, rows)
    else:
        rows, short = _beyond(span, geometry, start, rows)
    mean_strain = np.concatenate([start[:, STRAIN], _mean_strain(geometry, rows) + short])
    sectional = floor > arch or arching < 1
    rows = np.vstack([start, rows])
    falling = rows[: rows[:, SHEAR].argmax() + 2][-1]
    breaking = springs.stirrup_force > 0 and falling[OFFSET] > springs.stirrup_rupture / 2
    return SpanResponse(span, geometry, rows, mean_strain, sectional, bool(breaking))


def shear_strength(span: CrackSpan, options: KinematicOptions, constants: Constants) -> float:
    """The peak of `full` without a limit, for less work."""
    _, springs, offsets = _cracked(span, options, constants)
    arch = float(trace(springs, offsets, math.inf, 0.0)[:, SHEAR].max())
    return _with_arch(span, sectional_strength(span), arch)


def _with_arch(span: CrackSpan, floor: float, arch: float) -> float:
    return floor + span.arching * max(arch - floor, 0.0)


def _cracked(
    span: CrackSpan, options: KinematicOptions, constants: Constants
) -> tuple[Geometry, Springs, Array]:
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


def _mean_strain(geometry: Geometry, rows: Array) -> Array:
    """An arch strains its tie evenly, a slender span less so; yielding spreads over one height."""
    even = min(max(NO_ARCH_COT / geometry.cot, _LEAST_EVEN), 1.0)
    plastic = rows[:, PLASTIC]
    return even * (rows[:, STRAIN] - plastic) + plastic / max(geometry.cot, 1.0)


def _beam_action(span: CrackSpan, geometry: Geometry, springs: Springs, end: float) -> Array:
    """Rows from no shear, through flexural cracking, to `end`. Their strains are mean ones."""
    elastic = min(end, springs.yield_shear)
    flexural = min(cracking_moment(span.section) / span.arm, elastic / 2)
    shear = np.concatenate(
        [[0.0], flexural + (elastic - flexural) * _CRACKED_STEPS, [end] * (end > elastic)]
    )
    rows = np.zeros((len(shear), COLUMNS))
    rows[:, SHEAR] = rows[:, CLZ] = shear  # without a diagonal crack, the concrete carries it all
    rows[-1, PLASTIC] = (end - elastic) * springs.plastic_strain_per_shear
    rows[:, STRAIN] = span_deflection(span, shear) / (span.length * geometry.cot)
    rows[-1, STRAIN] += rows[-1, PLASTIC] / max(geometry.cot, 1.0)
    return rows


def _failing_as_it_cracks(start: Array, rows: Array) -> tuple[Array, Array]:
    """A sudden drop to what the cracked span carries, which is nothing if the tie has yielded."""
    rows = rows[rows[:, SHEAR].argmax() + 1 :] if start[-1, PLASTIC] == 0 else rows[:0]
    drop = rows[0].copy() if len(rows) else np.zeros(COLUMNS)
    drop[OFFSET:CLZ] = start[-1, OFFSET:CLZ]
    return np.vstack([start, drop]), rows


def _beyond(span: CrackSpan, geometry: Geometry, start: Array, rows: Array) -> tuple[Array, float]:
    """The cracked span's rows from where it passes beam action in shear and in deflection, and
    the strain by which it still falls short if it peaks before that."""
    lever = span.length * geometry.cot
    short = start[-1, STRAIN] - _mean_strain(geometry, rows) - rows[:, OFFSET] / lever
    passed = (rows[:, SHEAR] > start[-1, SHEAR]) & (short < 0)
    passed[rows[:, SHEAR].argmax()] = True
    first = int(passed.argmax())
    return rows[first:], max(float(short[first]), 0.0)
