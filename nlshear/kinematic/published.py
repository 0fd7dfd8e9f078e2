"""The two published forms: Mihaylov, Bentz and Collins (2013), and Mihaylov's extension."""

import math
from dataclasses import dataclass, replace

import numpy as np

from nlshear.kinematic.geometry import Array
from nlshear.kinematic.spans import CrackSpan
from nlshear.member.options import KinematicOptions
from nlshear_kernels.kinematic import MEAN_STRAIN, OFFSET, SHEAR, at_failure, trace
from nlshear_kernels.kinematic_span import Geometry, geometry_of, offsets_of, springs_of

_LAST_OFFSET = 0.03  # of the depth, at least, in the extended form; the shear has long fallen
_DOWEL_STRESS_LIMIT = 500.0  # MPa, in the original form


@dataclass(slots=True, eq=False)
class SpanResponse:
    """`rows` has the kernel's columns, in the order of loading."""

    span: CrackSpan
    rows: Array
    peak: int
    """The row of the greatest shear."""
    peak_load: float
    clz_length: float
    published: bool = True
    sectional: bool = False
    """Whether beam action sets the peak."""
    stirrups_break: bool = False
    """Whether they have begun to when the shear falls from its peak."""
    twin: CrackSpan | None = None
    """The like span that was solved in its place."""

    def of_twin(self, span: CrackSpan) -> "SpanResponse":
        rest = self.clz_length, self.published, self.sectional, self.stirrups_break, self.span
        return SpanResponse(span, self.rows, self.peak, self.peak_load, *rest)

    def is_like(self, other: "SpanResponse") -> bool:
        return (self.twin or self.span) is (other.twin or other.span)

    def with_rows(self, rows: Array) -> "SpanResponse":
        peak = int(rows[:, SHEAR].argmax())
        peak_load = self.span.load_at(rows.item(peak, SHEAR))
        return replace(self, rows=rows, peak=peak, peak_load=peak_load)

    @property
    def geometry(self) -> Geometry:
        return geometry_of(self.span, self.clz_length, self.published)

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
    springs = springs_of(span, geometry, options.dowel_action)
    springs = springs._replace(
        contact_density=0.0,
        limit_aggregate_size=span.section.aggregate_size * min(max((70 - fc) / 10, 0.0), 1.0),
        dowel_stiffness=math.inf,
        dowel_limit=springs.dowel_force * _DOWEL_STRESS_LIMIT / span.section.fy,
    )
    offset = 0.0105 * geometry.clz_length * geometry.cot
    rows = at_failure(springs, offset, 1.43 * fc**0.8)
    return response_of(span, geometry.clz_length, rows)


def extended(span: CrackSpan, options: KinematicOptions) -> SpanResponse:
    """The whole response of the cracked span, with an elastic tie."""
    geometry = _geometry(span, options)
    springs = springs_of(span, geometry, options.dowel_action)
    rows, _ = trace(
        springs, offsets_of(springs, _LAST_OFFSET * span.section.depth), math.inf, 0.0, 0.0
    )
    return response_of(span, geometry.clz_length, rows)


def _geometry(span: CrackSpan, options: KinematicOptions) -> Geometry:
    clz_length = options.clz_scale * max(span.plate, 3 * span.section.aggregate_size)
    return geometry_of(span, clz_length, True)


def response_of(span: CrackSpan, clz_length: float, rows: Array) -> SpanResponse:
    return SpanResponse(span, rows, 0, 0.0, clz_length).with_rows(rows)
