"""The two published forms: Mihaylov, Bentz and Collins (2013), and Mihaylov's extension."""

import math
from dataclasses import dataclass, field

import numpy as np

from nlshear.kinematic.geometry import Array, Geometry, geometry_of
from nlshear.kinematic.section import concrete_modulus
from nlshear.kinematic.spans import CrackSpan
from nlshear.member.materials import STEEL_MODULUS
from nlshear.member.options import KinematicOptions
from nlshear_kernels.kinematic import (
    MEAN_STRAIN,
    OFFSET,
    SHEAR,
    Offsets,
    Springs,
    at_failure,
    trace,
)

_LAST_OFFSET = 0.03  # of the depth, at least, in the extended form; the shear has long fallen
_STEPS = 200.0
_DOWEL_STRESS_LIMIT = 500.0  # MPa, in the original form


@dataclass(slots=True, eq=False)
class SpanResponse:
    """`rows` has the kernel's columns, in the order of loading."""

    span: CrackSpan
    geometry: Geometry
    rows: Array
    sectional: bool = False
    """Whether beam action sets the peak."""
    stirrups_break: bool = False
    """Whether they have begun to when the shear falls from its peak."""
    peak: int = field(init=False)
    peak_load: float = field(init=False)

    def __post_init__(self) -> None:
        self.peak = int(self.rows[:, SHEAR].argmax())
        self.peak_load = self.span.load_at(self.rows.item(self.peak, SHEAR))

    @property
    def mean_strain(self) -> Array:
        return self.rows[:, MEAN_STRAIN]

    @property
    def load(self) -> Array:
        shear, weight = self.rows[:, SHEAR], self.span.permanent_shear
        return (np.maximum(shear - weight, 0.0) if weight else shear) / self.span.shear

    @property
    def deflection(self) -> Array:
        """Of one end of the span against the tangent at the other. Eq. 18."""
        return self.mean_strain * self.span.length * self.geometry.cot + self.rows[:, OFFSET]

    def on_the_way_up(self, values: Array, load: Array) -> Array:
        """A value of each row, when each total load is first reached."""
        shears = np.maximum.accumulate(np.append(0.0, self.rows[: self.peak + 1, SHEAR]))
        reached = self.span.permanent_shear + load * self.span.shear
        found: Array = np.interp(reached, shears, np.append(0.0, values[: self.peak + 1]))
        return found


def original(span: CrackSpan, options: KinematicOptions) -> SpanResponse:
    """The one state in which the loading zone crushes."""
    geometry, fc = _geometry(span, options), span.section.fc
    springs = springs_of(span, geometry, options)
    springs = springs._replace(
        contact_density=0.0,
        limit_aggregate_size=span.section.aggregate_size * min(max((70 - fc) / 10, 0.0), 1.0),
        dowel_stiffness=math.inf,
        dowel_limit=springs.dowel_force * _DOWEL_STRESS_LIMIT / span.section.fy,
    )
    offset = 0.0105 * geometry.clz_length * geometry.cot
    rows = at_failure(springs, offset, 1.43 * fc**0.8)[np.newaxis]
    return SpanResponse(span, geometry, rows)


def extended(span: CrackSpan, options: KinematicOptions) -> SpanResponse:
    """The whole response of the cracked span, with an elastic tie."""
    geometry = _geometry(span, options)
    springs = springs_of(span, geometry, options)
    rows, _ = trace(
        springs, offsets_of(springs, _LAST_OFFSET * span.section.depth), math.inf, 0.0, 0.0
    )
    return SpanResponse(span, geometry, rows)


def springs_of(span: CrackSpan, geometry: Geometry, options: KinematicOptions) -> Springs:
    """The springs of the extended form. Eqs. 1, 11, 12, 17 and 19 to 22."""
    section, clz, dowel = span.section, geometry.clz_length, geometry.dowel_length
    diameter, bars = section.bar_diameter, section.bar_count
    return Springs(
        fc=section.fc,
        aggregate_size=section.aggregate_size,
        clz_area=geometry.shape_factor * section.effective_width * clz * geometry.sine**2,
        clz_strain_per_offset=1 / (3 * clz * geometry.cot),
        strain_per_shear=span.arm / (section.tie_stiffness * section.lever_arm),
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
        dowel_force=options.dowel_action * bars * section.fy * diameter**3 / (3 * dowel),
    )


def offsets_of(springs: Springs, least_end: float) -> Offsets:
    """Steps of Δc in equal ratios, from the loading zone's first strain until it is crushed."""
    fc = springs.fc
    n = 0.8 + fc / 17
    at_strength = fc / concrete_modulus(fc) * n / (n - 1) / springs.clz_strain_per_offset
    first = min(0.02 * at_strength, least_end / 1000)
    return first, max(25 * at_strength, least_end), _STEPS


def _geometry(span: CrackSpan, options: KinematicOptions) -> Geometry:
    return geometry_of(span, options.clz_scale * max(span.plate, 3 * span.section.aggregate_size))
