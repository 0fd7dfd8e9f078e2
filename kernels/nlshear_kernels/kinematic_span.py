"""One shear span in the two-parameter kinematic theory: its crack, its springs, and the full form,
with five springs, an uncracked start and a sectional floor. Units are N, mm and MPa.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from nlshear_kernels.cache import light_kernel as kernel
from nlshear_kernels.kinematic import (
    ADDED_TURN,
    BEAM_TURN,
    CLZ,
    COLUMNS,
    MEAN_STRAIN,
    OFFSET,
    PLASTIC,
    SHEAR,
    STRAIN,
    Array,
    Offsets,
    Springs,
    concrete_modulus,
    greatest_resistance,
    trace,
)
from nlshear_kernels.kinematic_sectional import (
    LEAST_STIRRUP_STRESS,
    Web,
    critical_crack_shear,
    sectional_shear,
)
from nlshear_kernels.kinematic_start import entry, equation

STEEL_MODULUS = 200_000.0
HARDENING = 0.08 / 0.05
"""Gain in moment per unit of plastic strain: the least of class B steel, 8 % at 5 %."""
LONGEST_PLATE = 0.75  # of the height; a longer plate makes the loading zone no larger
NO_ARCH_COT = 2.5  # beyond this the span turns from a deep beam into a slender one, over 1.0

_FLATTEST_COT = 1 / math.tan(math.radians(35))
_STEEPEST_COT = 0.05  # keeps a crack where the two plates overlap in plan
_LEAST_CROSSED = 0.25  # of the crack, over which stirrups count in the full form however steep
_SPLITTING = 1.64  # Baumann and Rüsch's dowel force, over b db ∛fc, that splits the web at the bars
_ROUGH_UP_TO = 60.0  # MPa; cracks run through ever more of the aggregate of stronger concrete
_STIRRUP_RUPTURE = 0.05  # mean strain
_LAST_OFFSET = 0.05  # of the depth; the dowels have torn out
_CONTACT_DENSITY = 2.0  # of the extended form's, so that the crack's width limits it at the peak
_LEAST_EVEN = 0.55  # mean over greatest tie strain; a slender span's follows its moment
_STEPS = 200.0  # of Δc
_CRACKED_STEPS = 12  # from flexural cracking to the end of beam action
_JUST_OVER = 1 + 1e-6  # an arch that is no stronger than this adds nothing to the cracking shear

Cantilever = tuple[float, float, float, float, float, float]
"""A span's length and M/V at its tip; its shear strain per unit of shear; 1/EI uncracked, what
cracking adds to that, and the cracking moment."""

Span = Any
"""A `SpanNumbers`, or in plain Python anything with its fields."""


class SectionNumbers(NamedTuple):
    """Those of nlshear's `TiedSection`, which describes them."""

    width: float
    height: float
    depth: float
    effective_width: float
    left: float
    fc: float
    ft: float
    modulus: float
    aggregate_size: float
    fy: float
    tie_area: float
    tie_ratio: float
    tie_stiffness: float
    bar_count: float
    bar_diameter: float
    lever_arm: float
    neutral_axis: float
    web_bar_ratio: float
    web_bar_fy: float
    shear_strain: float
    flexibility: tuple[float, float, float]


class SpanNumbers(NamedTuple):
    """Those of nlshear's `CrackSpan`."""

    section: SectionNumbers
    length: float
    reach: float
    plate: float
    bearing: float
    stirrup_ratio: float
    stirrup_fy: float
    shear: float
    moment: float
    peak_moment: float
    permanent_shear: float
    permanent_moment: float
    second_chord: float


class Constants(NamedTuple):
    clz_strength: float
    """The loading zone's strength, over that of the uniaxial curve, before the tie softens it."""
    clz_height_share: float
    """lb1e is the mean of the plate's length and this share of the beam's height."""
    flat_strut_gain: float
    """The loading zone's shear goes with sin α to the power of 2 less this."""
    softening: float
    """The loading zone weakens by 1 / (1 + softening × tie strain) without web steel."""
    restraint: float
    """Per MPa of web steel across the strut, which divides `softening` by 1 + restraint × ρ fy."""


class Geometry(NamedTuple):
    """Mihaylov's eqs. 3 to 6."""

    cot: float
    """cot α, of the span's diagonal."""
    crack_cot: float
    """cot α1, of the crack, which is never flatter than 35°."""
    clz_length: float
    """lb1e."""
    dowel_length: float
    """lk."""
    stirrup_area: float
    """Av."""
    sine: float
    crack_sine: float


@equation
def shape_factor(cot: float) -> float:
    """k: the crack of a slender span curves, and cuts the loading zone away."""
    return min(max(1 - 2 * (cot - 2), 0.0), 1.0)


@equation
def geometry_of(span: Span, clz_length: float, published: bool) -> Geometry:
    """Stirrups count between the loading zone and the cracked concrete round the tie.

    The zone is 3 lb1e cos α1 long. As published it covers 1.5 lb1e of the span, as it does at 45°.
    """
    section = span.section
    height, depth = section.height, section.depth
    cot = max(span.reach / height, _STEEPEST_COT)
    crack_cot = min(cot, _FLATTEST_COT)
    spacing = 0.28 * section.bar_diameter / section.tie_ratio * 2.5 * (height - depth) / depth
    damaged = max(1.5 * (height - depth) * crack_cot, spacing)
    run = depth * crack_cot
    if published:
        crossed = max(run - damaged - 1.5 * clz_length, 0.0)
    else:
        covered = 3 * clz_length * crack_cot**2 / (1 + crack_cot**2)
        crossed = max(run - damaged - covered, _LEAST_CROSSED * run)
    ratio = min(span.stirrup_ratio, 0.15 * section.fc / span.stirrup_fy)
    dowel_length, area = damaged + depth * (cot - crack_cot), ratio * section.width * crossed
    sine, crack_sine = 1 / math.sqrt(1 + cot**2), 1 / math.sqrt(1 + crack_cot**2)
    return Geometry(cot, crack_cot, clz_length, dowel_length, area, sine, crack_sine)


@equation
def springs_of(span: Span, geometry: Geometry, dowel_action: bool) -> Springs:
    """The springs of the extended form. Eqs. 1, 11, 12, 17 and 19 to 22."""
    section, clz, dowel = span.section, geometry.clz_length, geometry.dowel_length
    diameter, bars = section.bar_diameter, section.bar_count
    return Springs(
        fc=section.fc,
        aggregate_size=section.aggregate_size,
        clz_area=shape_factor(geometry.cot) * section.effective_width * clz * geometry.sine**2,
        clz_strain_per_offset=1 / (3 * clz * geometry.cot),
        strain_per_shear=span.moment / span.shear / (section.tie_stiffness * section.lever_arm),
        tie_yield_strain=section.fy / STEEL_MODULUS,
        width_per_strain=dowel / (2 * geometry.crack_sine),
        crack_sine=geometry.crack_sine,
        crack_cosine=geometry.crack_sine * geometry.crack_cot,
        interlock_area=0.18 * section.effective_width * section.depth,
        stirrup_force=geometry.stirrup_area * span.stirrup_fy,
        stirrup_yield_strain=span.stirrup_fy / STEEL_MODULUS,
        stirrup_strain_per_strain=0.25 * geometry.crack_cot**2 / 0.45,
        stirrup_strain_per_offset=1 / (0.45 * section.depth),
        dowel_stiffness=bars * 12 * STEEL_MODULUS * math.pi * diameter**4 / (64 * dowel**3),
        dowel_force=dowel_action * bars * section.fy * diameter**3 / (3 * dowel),
        dowel_limit=math.inf,
        contact_density=1.0,
        limit_aggregate_size=math.inf,
        softening=0.0,
        stiffening=0.0,
        yield_shear=math.inf,
        plastic_strain_per_shear=0.0,
        stirrup_rupture=math.inf,
        dowel_rupture=math.inf,
    )


@equation
def offsets_of(springs: Springs, least_end: float) -> Offsets:
    """Steps of Δc in equal ratios, from the loading zone's first strain until it is crushed."""
    fc = springs.fc
    n = 0.8 + fc / 17
    at_strength = fc / concrete_modulus(fc) * n / (n - 1) / springs.clz_strain_per_offset
    first = min(0.02 * at_strength, least_end / 1000)
    return first, max(25 * at_strength, least_end), _STEPS


@equation
def sectional_shears(span: Span) -> tuple[float, float]:
    """The shear at which the critical crack forms, and that with what the stirrups add.

    Fewer than the least stirrups do not hold that crack closed, and add only a share.
    """
    section, stress, arm = (
        span.section,
        span.stirrup_ratio * span.stirrup_fy,
        span.moment / span.shear,
    )
    web = Web(
        section.effective_width,
        section.depth,
        section.fc,
        section.aggregate_size,
        section.tie_stiffness,
        stress / section.left,
        max(span.reach - span.plate, 0.0),
    )
    cracking = critical_crack_shear(web, arm - section.depth / 2)
    if not stress:
        return cracking, cracking
    held = sectional_shear(web, arm - span.plate - section.lever_arm)
    share = min(stress / LEAST_STIRRUP_STRESS, 1.0)
    return cracking, cracking + share * max(held - cracking, 0.0)


@equation
def arching(span: Span) -> float:
    """From 1 in a deep span to 0 in a slender one."""
    return min(max(1 + NO_ARCH_COT - float(span.reach / span.section.height), 0.0), 1.0)


@equation
def clz_length(span: Span, constants: Constants) -> float:
    """lb1e grows with the plate, and with the beam: a small plate still leaves a zone."""
    section = span.section
    plate = min(span.plate, LONGEST_PLATE * section.height) * math.sqrt(span.bearing)
    return float(plate + constants.clz_height_share * section.height) / 2


@equation
def full_springs(
    span: Span, geometry: Geometry, dowel_action: bool, first_yield: float, constants: Constants
) -> Springs:
    section, s, sine = span.section, springs_of(span, geometry, dowel_action), geometry.sine
    stirrups, web_bars = (
        span.stirrup_ratio * span.stirrup_fy,
        section.web_bar_ratio * section.web_bar_fy,
    )
    across_strut = stirrups * (1 - sine**2) + web_bars * sine**2
    yield_load = (first_yield - span.permanent_moment) / span.peak_moment
    both_chords = 1 + span.second_chord  # each has a fan that opens the crack
    splitting = _SPLITTING * section.effective_width * section.bar_diameter
    return Springs(
        fc=s.fc,
        aggregate_size=s.aggregate_size,
        clz_area=constants.clz_strength * s.clz_area / sine**constants.flat_strut_gain,
        clz_strain_per_offset=s.clz_strain_per_offset,
        strain_per_shear=s.strain_per_shear,
        tie_yield_strain=s.tie_yield_strain,
        width_per_strain=both_chords * s.width_per_strain,
        crack_sine=s.crack_sine,
        crack_cosine=s.crack_cosine,
        interlock_area=s.interlock_area * (1 - section.neutral_axis / section.depth),
        stirrup_force=s.stirrup_force,
        stirrup_yield_strain=s.stirrup_yield_strain,
        stirrup_strain_per_strain=both_chords * s.stirrup_strain_per_strain,
        stirrup_strain_per_offset=s.stirrup_strain_per_offset,
        dowel_stiffness=s.dowel_stiffness,
        dowel_force=s.dowel_force,
        dowel_limit=splitting * math.pow(section.fc, 1 / 3),
        contact_density=_CONTACT_DENSITY,
        limit_aggregate_size=section.aggregate_size * min(_ROUGH_UP_TO / section.fc, 1.0),
        softening=constants.softening / (1 + constants.restraint * across_strut),
        stiffening=_stiffening(section),
        yield_shear=max(span.permanent_shear + yield_load * span.shear, 0.0),
        plastic_strain_per_shear=span.peak_moment / span.shear / (HARDENING * first_yield),
        stirrup_rupture=_STIRRUP_RUPTURE / s.stirrup_strain_per_offset,
        dowel_rupture=_LAST_OFFSET * section.depth,
    )


@equation
def _stiffening(section: SectionNumbers) -> float:
    """The strain that the concrete takes off the tie. EN 1992-1-1:2004, eq. 7.9, with kt = 0.4."""
    depth = min(2.5 * (section.height - section.depth), section.height / 2)
    ratio = section.tie_area / (section.width * depth)
    return 0.4 * section.ft * (1 / (ratio * STEEL_MODULUS) + 1 / section.modulus)


@equation
def cantilever(span: Span) -> Cantilever:
    uncracked, added, cracking = span.section.flexibility
    return (
        span.length,
        span.moment / span.shear,
        span.section.shear_strain,
        uncracked,
        added,
        cracking,
    )


@equation
def span_turn(span: Cantilever, shear: float) -> float:
    """The span's deflection as a cantilever, over its length, from its curvature and shear."""
    length, arm, shear_strain, uncracked, added, cracking = span
    moment = shear * arm
    share = cracking / max(abs(moment), cracking)
    flexibility = uncracked + added * (1 - share * share * (3 - 2 * share))
    return moment * length / 3 * flexibility + shear * shear_strain


@kernel
def joined(
    arch: Array,
    span: Cantilever,
    cot: float,
    even: float,
    yielding: tuple[float, float],
    cracking: float,
    limit: float,
) -> tuple[Array, int]:
    """A span's rows as a beam, up to its diagonal `cracking` or the `limit`, and then the `arch`'s.

    `even` is the arch's mean elastic tie strain over its greatest; yielding spreads over one
    height. `yielding` is the shear at which the tie yields, and the plastic strain per unit more.
    With the rows comes the one of the greatest shear.
    """
    rows, spread = np.zeros((len(arch) + _CRACKED_STEPS + 4, COLUMNS)), 1 / max(cot, 1.0)
    end = min(cracking, limit)
    elastic = min(end, yielding[0])
    flexural = min(span[5] / span[1], elastic / 2)
    count = _CRACKED_STEPS + (3 if end > elastic else 2)
    rows[count - 1, PLASTIC] = (end - elastic) * yielding[1]
    for row in range(1, count):
        step = (row - 1) / _CRACKED_STEPS
        shear = flexural + (elastic - flexural) * step if step <= 1 else end
        rows[row, SHEAR] = rows[row, CLZ] = shear  # without a crack, the concrete carries it all
        strain = span_turn(span, shear) / cot + rows[row, PLASTIC] * spread
        rows[row, STRAIN] = rows[row, MEAN_STRAIN] = strain

    peak, first, last, short = 0, 0, 0, 0.0
    for row in range(len(arch) if cracking < limit else 0):
        if arch[row, SHEAR] > 0:
            last = min(row + 2, len(arch))
            peak = row if arch[row, SHEAR] > arch[peak, SHEAR] else peak
    if last and arch[peak, SHEAR] <= cracking * _JUST_OVER:
        # A sudden drop to what the cracked span carries, which is nothing if the tie has yielded.
        first = last if rows[count - 1, PLASTIC] else peak + 1
        for column in range(COLUMNS):
            if OFFSET <= column < CLZ:
                rows[count, column] = rows[count - 1, column]
            elif first < last:
                rows[count, column] = arch[first, column]
        count += 1
    elif last:
        # The arch takes over where it passes beam action in shear and in deflection. If it peaks
        # before that, its strains are raised by what is still short.
        for first in range(peak + 1):
            mean = even * arch[first, STRAIN] + (spread - even) * arch[first, PLASTIC]
            short = rows[count - 1, STRAIN] - mean - arch[first, OFFSET] / (span[0] * cot)
            if arch[first, SHEAR] > rows[count - 1, SHEAR] and short < 0:
                break
    for row in range(first, last):
        for column in range(COLUMNS):
            rows[count, column] = arch[row, column]
        mean = even * arch[row, STRAIN] + (spread - even) * arch[row, PLASTIC]
        rows[count, MEAN_STRAIN] = mean + max(short, 0.0)
        count += 1

    peak = 0
    for row in range(count):
        peak = row if rows[row, SHEAR] > rows[peak, SHEAR] else peak
        turn = rows[row, BEAM_TURN] = span_turn(span, rows[row, SHEAR])
        rows[row, ADDED_TURN] = (rows[row, MEAN_STRAIN] - rows[row, PLASTIC] * spread) * cot - turn
    return rows[:count], peak


@entry
def full_form(
    section: tuple[Any, ...],
    numbers: tuple[float, ...],
    calibrated: tuple[float, ...],
    first_yield: float,
    clz_scale: float,
    dowel_action: bool,
    limit: float,
) -> tuple[Array, int, float, bool, bool]:
    """A span's rows, ending early if its shear reaches `limit`. The arguments are plain tuples,
    which are quicker to pass than `SectionNumbers`, `SpanNumbers` and `Constants`.

    With the rows come the one at the peak, lb1e, whether beam action sets the peak, and whether the
    stirrups have begun to break when the shear falls from it.
    """
    span, constants = SpanNumbers(SectionNumbers(*section), *numbers), Constants(*calibrated)
    geometry = geometry_of(span, clz_scale * clz_length(span, constants), False)
    springs = full_springs(span, geometry, dowel_action, first_yield, constants)
    offsets = offsets_of(springs, springs.dowel_rupture)
    cracking, floor = sectional_shears(span)
    if span.stirrup_ratio * span.stirrup_fy < LEAST_STIRRUP_STRESS:
        cracking = floor

    share, least = arching(span), min(floor, limit)
    if share:
        rows, arch = trace(springs, offsets, limit, 0.0, 0.0)
        if arch >= limit > floor and share < 1:
            _, arch = trace(springs, offsets, math.inf, 0.0, 0.0)
    else:  # It matters only whether the arch reaches the sectional strength.
        rows, arch = np.zeros((0, COLUMNS)), greatest_resistance(springs, offsets, least)
    # This is just the arch's strength in a deep span, with no rounding to set it below that.
    peak = min(share * arch + (1 - share) * floor if arch > floor else floor, limit)
    held_by_stirrups = max(arch, cracking) < least
    if held_by_stirrups or peak < min(arch, limit):
        resistance = greatest_resistance(springs, offsets, peak) if share else arch
        rows, _ = trace(springs, offsets, limit, peak, resistance)
    elif not share:
        rows, _ = trace(springs, offsets, limit, 0.0, 0.0)

    # An arch strains its tie evenly, a slender span less so.
    even = min(max(NO_ARCH_COT / geometry.cot, _LEAST_EVEN), 1.0)
    yielding = springs.yield_shear, springs.plastic_strain_per_shear
    rows, top = joined(rows, cantilever(span), geometry.cot, even, yielding, cracking, limit)
    falling = rows[min(top + 1, len(rows) - 1), OFFSET]
    breaking = springs.stirrup_force > 0 and falling > springs.stirrup_rupture / 2
    return rows, top, geometry.clz_length, floor > arch or share < 1, breaking
