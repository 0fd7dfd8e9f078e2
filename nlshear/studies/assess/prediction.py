"""One method's response of a member, read for one span."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from nlshear.errors import InputError
from nlshear.io.member_file import vary
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.statics import span_at
from nlshear.methods import analyse
from nlshear.notes import Mode, Topic
from nlshear.result import Curve, Result, Span
from nlshear.studies.assess.placement import Array, Course
from nlshear.studies.assess.scatter import DEFORMATION_ERROR, Range, strength_error
from nlshear.studies.assess.site import GAUGES, Gauge
from nlshear.units import FORCE, LENGTH

# Factors on the loading zone's size. Mihaylov's twin beams without stirrups lie between 0.5 and 2
# in every form of the theory; twins with 0.1 % of stirrups did not differ.
_CLZ_WITHOUT_STIRRUPS = (0.5, 2.0)
_CLZ_WITH_STIRRUPS = (0.8, 1.25)
_LEAST_STIRRUPS = 0.001 * (1 - 1e-9)
_CLZ_OBSERVED = (0.9, 1.1)
_CLZ_SCALES = (0.1, 10.0)  # the limits of kinematic.clz_scale
_NOTHING_LEFT = 0.1  # of the peak, as the finite elements judge it
_CRACKS = GAUGES[1:]


@dataclass(frozen=True, eq=False)
class Prediction:
    """The expected response, and those with a small and a large critical loading zone."""

    expected: Result
    variants: tuple[Result, ...] = ()
    at: float | None = None
    """A place in the span that is assessed. None takes the span that fails."""
    dead_load: float = 0.0
    service_load: float = math.inf
    """The dead and live loads together, where they have sizes."""
    warnings: tuple[str, ...] = field(default=(), repr=False)
    assumptions: tuple[str, ...] = field(default=(), repr=False)

    @cached_property
    def span(self) -> Span | None:
        return _span(self.expected, self.at)

    @property
    def capacity(self) -> float | None:
        """The span's shear when the member fails."""
        return self.span.shear if self.span else self.expected.peak_shear

    @property
    def all_warnings(self) -> tuple[str, ...]:
        """Those of the analysis too, but for a predicted crack in service: one has been read."""
        result = self.expected
        notes = result._response.warnings if result._response else ()
        service = {note.worded(result.units) for note in notes if note.topic is Topic.SERVICE}
        return (*self.warnings, *(text for text in result.warnings if text not in service))

    @cached_property
    def course(self) -> Course | None:
        return course_of(self.expected, self.at)

    @cached_property
    def courses(self) -> list[Course]:
        """The expected one first."""
        at = middle(self.span) if self.at is None and self.span else self.at
        others = (course_of(variant, at) for variant in self.variants)
        return [course for course in (self.course, *others) if course]

    @property
    def is_relieved(self) -> bool:
        """Whether the span has less shear at failure than under the dead loads alone."""
        peak = self.expected.peak_load
        if not (self.course and peak and self.dead_load < peak):
            return False
        return self.course.shear_under(self.dead_load / peak) > 1

    @cached_property
    def strength_range(self) -> Range:
        """The wider of the two scatters: the tests' own already holds that of the zone."""
        factors, peak = [*strength_error(self.expected.scatter)], self.expected.peak_load
        factors += [other.peak_load / peak for other in self.variants if other.peak_load and peak]
        return min(factors), max(factors)


def middle(span: Span) -> float:
    return (span.start + span.end) / 2


def predict(member: Member, method: str, clz_size: float | None, at: float | None) -> Prediction:
    result, sizes, unit = analyse(member, method), member.sizes, FORCE.size(member.units)
    loads = (sizes.dead / unit, sum(sizes) / unit) if sizes else (0.0, math.inf)
    predicted = result.details.get("geometry", {}).get("clz_size")
    if predicted is None:
        ignored = f"{method} cannot use the CLZ's size, which is ignored."
        return Prediction(result, (), at, *loads, warnings=(ignored,) * (clz_size is not None))

    def with_clz(factor: float) -> Result:
        scale = min(max(member.kinematic.clz_scale * factor, _CLZ_SCALES[0]), _CLZ_SCALES[1])
        return analyse(vary(member, {"kinematic.clz_scale": scale}), method)

    stirrups = member.stirrups if isinstance(member, Beam) else None
    enough = stirrups is not None and stirrups.ratio >= _LEAST_STIRRUPS
    scale, scatter = 1.0, _CLZ_WITH_STIRRUPS if enough else _CLZ_WITHOUT_STIRRUPS
    warnings: list[str] = []
    assumptions: list[str] = []
    if clz_size is not None:
        scale = _observed_scale(member, clz_size, predicted, warnings, assumptions)
        result, scatter = with_clz(scale), _CLZ_OBSERVED
    assumptions.append(
        f"The ranges take the critical loading zone (CLZ) from {scatter[0]:g} to {scatter[1]:g} "
        f"times its {'predicted' if clz_size is None else 'observed'} size."
    )
    variants = tuple(with_clz(scale * factor) for factor in scatter)
    return Prediction(result, variants, at, *loads, tuple(warnings), tuple(assumptions))


def course_of(result: Result, at: float | None) -> Course | None:
    """None where the method has no response that a reading can be placed on."""
    curve = result.curve
    if curve is None:
        return _straight_line(result, at)
    if len(curve.load) < 2 or curve.deflection[(peak := int(curve.load.argmax()))] <= 0:
        return None
    along = result.details.get("along_curve", {})
    cracks = {gauge: _numbers(along[gauge]) for gauge in _CRACKS if gauge in along}
    load, shear, deflection = curve.load, curve.shear, curve.deflection
    failure = result._response.failure_mode if result._response else None
    follows = not result.spans or (failure is not None and failure.mode is Mode.SHEAR)
    if follows and "curve_end" in result.details:
        cracks = {gauge: _kept_opening(crack, curve, peak) for gauge, crack in cracks.items()}
    if (own := _record_of(result, at)) is not None:
        # A span that does not fail. The peak stands twice, for its crack to go on opening there.
        shear = _numbers(own["shear"]) if own else shear
        load, shear, deflection = (np.insert(v, peak, v[peak]) for v in (load, shear, deflection))
        may_fail = bool(own) and _is_as_cracked(own["crack_width"][peak], cracks, peak)
        cracks = {
            gauge: _in_another_span(gauge, _numbers(own[gauge]), failing, peak, may_fail)
            for gauge, failing in cracks.items()
            if own
        }
        if may_fail:
            shear[peak:] = shear[peak] * np.r_[1.0, curve.shear[peak:] / curve.shear[peak]]
        peak, follows = peak + 1, follows and may_fail
    if not (load[peak] > 0 and shear[peak] > 0):
        return None
    collapses = result.status == "ok" and (
        result.details.get("curve_end") == "nothing_left"
        or load[peak:].min() < _NOTHING_LEFT * load[peak]
    )
    to_collapse = frozenset(GAUGES if follows else GAUGES[:1]) if collapses else frozenset()
    gauges: dict[Gauge, Array] = {"deflection": deflection, **cracks}
    return Course(load / load[peak], shear / shear[peak], deflection, gauges, peak, to_collapse)


def _kept_opening(crack: Array, curve: Curve, peak: int) -> Array:
    """Past the peak, a crack grows at least by the deflection that is not elastic.

    Finite elements gather that deflection into crushed concrete, and close the crack beside it.
    """
    elastic = curve.deflection[peak] * curve.load / curve.load[peak]
    least = crack[peak] + curve.deflection - elastic
    return np.concatenate([crack[: peak + 1], np.maximum(crack, least)[peak + 1 :]])


def _span(result: Result, at: float | None) -> Span | None:
    return span_at(result.spans, at) if at is not None and result.spans else result.critical_span


def _record_of(result: Result, at: float | None) -> Mapping[str, Any] | None:
    """The shear and the crack at a place: None for those that fail, and empty if it has none."""
    span = _span(result, at)
    if at is None or span is None:
        return None
    records = [
        record
        for record in result.details.get("by_span", ())
        if record["start"] < middle(span) < record["end"]
    ]
    if len(records) > 1:  # a distributed load has a crack from each support
        records = [min(records, key=lambda record: abs(record["support_x"] - at))]
        fails = records[0]["crack"] == result.details["critical_span"]
    else:
        fails = span == result.critical_span
    return None if fails else records[0] if records else {}


def _is_as_cracked(width: float, failing: Mapping[Gauge, Array], peak: int) -> bool:
    """Whether a span's crack is, at the peak, within the scatter of the crack that fails."""
    return bool(width * DEFORMATION_ERROR["crack_width"] >= failing["crack_width"][peak] > 0)


def _in_another_span(gauge: Gauge, own: Array, failing: Array, peak: int, may_fail: bool) -> Array:
    """Its own crack up to the peak. If it may fail in the other's place, it then opens alike."""
    if may_fail:
        after = failing[peak:] + max(own[peak] - failing[peak], 0.0)
    else:
        after = np.full(len(own) - peak, own[peak] * DEFORMATION_ERROR[gauge])
    return np.concatenate([own[: peak + 1], after])


def _straight_line(result: Result, at: float | None) -> Course | None:
    """A straight line to the point of failure, for a method that gives only that point."""
    end = result.deflection_at_peak
    if not result.peak_shear or end is None or end <= 0:
        return None
    line = np.array([0.0, 1.0])
    fails = _span(result, at) == result.critical_span
    ends = {"deflection": end, **(result.details.get("at_peak", {}) if fails else {})}
    gauges = {gauge: ends[gauge] * line for gauge in GAUGES if ends.get(gauge)}
    return Course(line, line, end * line, gauges, peak=1)


def _numbers(values: Any) -> Array:
    numbers: Array = np.nan_to_num(np.array(values, dtype=float))
    return numbers


def _observed_scale(
    member: Member, observed: float, predicted: float, warnings: list[str], assumptions: list[str]
) -> float:
    unit, scale = LENGTH.unit(member.units), observed / predicted
    compared = (
        f"The CLZ size of {observed:g} {unit} is {scale:.2g} times the {predicted:.3g} {unit}"
    )
    if not _CLZ_SCALES[0] <= scale <= _CLZ_SCALES[1]:
        raise InputError(
            f"{compared} expected. Check its unit, and measure from the load plate's inner edge, "
            "square to the diagonal crack."
        )
    assumptions.append(f"{compared} expected, and is taken to hold in every shear span.")
    largest = _CLZ_WITHOUT_STIRRUPS[1]
    if scale > largest:
        warnings.append(f"{compared} expected. No test supports more than {largest:g} times.")
    if scale > 1:
        warnings.append(
            "The observed CLZ raises the capacity. Use the smallest of every span and both faces; "
            "a later crack may still cut it down."
        )
    return min(scale, largest)
