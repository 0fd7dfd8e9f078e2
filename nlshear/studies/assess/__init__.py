"""The capacity that a damaged member has left, from one measurement on site."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Literal

from nlshear.errors import InputError
from nlshear.io.member_file import vary
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.methods import analyse
from nlshear.notes import FailureMode, Mode
from nlshear.result import FORMAT_VERSION, Result, Span, Status, convert
from nlshear.studies.assess.estimate import DEFORMATION_ERROR, KEPT, KEPT_RANGE, Prediction, Range
from nlshear.studies.assess.placement import GAUGES, Gauge
from nlshear.studies.workers.outcome import Progress
from nlshear.units import FORCE, LENGTH, System

Amount = float | str
"""A number in the member's units, or text with its own: "0.4 in"."""

# Factors on the loading zone's size. Mihaylov's twin beams without stirrups lie between 0.5 and 2
# in every form of the theory; twins with 0.1 % of stirrups did not differ.
_CLZ_WITHOUT_STIRRUPS = (0.5, 2.0)
_CLZ_WITH_STIRRUPS = (0.8, 1.25)
_LEAST_STIRRUPS = 0.001 * (1 - 1e-9)
_CLZ_OBSERVED = (0.9, 1.1)
_CLZ_SCALES = (0.1, 10.0)  # the limits of kinematic.clz_scale


@dataclass(frozen=True, eq=False)
class Assessment:
    """Capacities and the demand are shears in the critical span, in the member's units.

    A range is (low, high). What the method cannot give is None, and `warnings` says why.
    """

    method: str
    units: System
    status: Status
    gauge: Gauge
    reading: float
    measured: Literal["under_load", "after_unloading"]
    capacity: float | None = None
    capacity_range: Range | None = None
    residual_capacity: float | None = None
    residual_capacity_range: Range | None = None
    shear_reached: float | None = None
    shear_reached_range: Range | None = None
    past_peak: bool | None = None
    past_peak_range: tuple[bool, bool] | None = None
    beyond_curve: bool | None = None
    demand: float | None = None
    margin: float | None = None
    """The residual capacity less the demand."""
    margin_range: Range | None = None
    failure_mode: str | None = None
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    _prediction: Prediction | None = field(default=None, repr=False)
    span: Span | None = None
    """The critical span of a beam."""

    def to_dict(self) -> dict[str, Any]:
        """The assessment as `--json` prints it."""
        fields = {name: value for name, value in vars(self).items() if name != "_prediction"}
        fields["span"] = self.span and {"start": self.span.start, "end": self.span.end}
        plain: dict[str, Any] = convert({"format_version": FORMAT_VERSION, **fields}, self.units)
        return plain


@dataclass(frozen=True)
class SiteData:
    """What the engineer gives, in the member's units."""

    gauge: Gauge
    reading: float
    unloaded: bool
    clz_size: float | None
    demand: float | None


def site_data(units: System, unloaded: bool, **given: Amount | None) -> SiteData:
    """`given` has each gauge's reading, `clz_size` and `demand`, or None for those left out."""
    gauges = [gauge for gauge in GAUGES if given[gauge] is not None]
    if len(gauges) != 1:
        raise InputError(
            "Give exactly one reading: the deflection, the crack width or the crack slip."
            + (" Assess each in turn, and take the worst." if gauges else "")
        )
    read = {name: _amount(name, value, units) for name, value in given.items() if value is not None}
    return SiteData(gauges[0], read[gauges[0]], unloaded, read.get("clz_size"), read.get("demand"))


def assess(member: Member, site: SiteData, method: str, progress: Progress) -> Assessment:
    """Place a member on a registered method's response, and give the capacity that remains."""
    stirrups = None
    if isinstance(member, Beam):
        stirrups = member.stirrups
        if member.gauge and site.gauge != "deflection":
            member = vary(member, {"gauge": None})  # a snap-back shows only under the load
    enough = stirrups is not None and stirrups.ratio >= _LEAST_STIRRUPS
    scatter = _CLZ_WITH_STIRRUPS if enough else _CLZ_WITHOUT_STIRRUPS
    with progress as update:
        prediction, notes = _predicted(member, method, site.clz_size, scatter)
        update(1 + len(prediction.variants), 1 + len(prediction.variants))
    if member.sizes and (dead := member.sizes.dead):
        prediction = replace(prediction, dead_load=dead / FORCE.size(member.units))
        notes.assumptions.append(
            f"The dead load of {FORCE.show(dead, member.units)} stays on. The shears include it, "
            "and the reading includes the deformation that it causes."
        )
    result = prediction.expected
    assessment = Assessment(
        method,
        member.units,
        result.status,
        site.gauge,
        site.reading,
        "after_unloading" if site.unloaded else "under_load",
        capacity=result.peak_shear,
        demand=site.demand,
        failure_mode=result.failure_mode,
        warnings=(*notes.warnings, *result.warnings),
        assumptions=(*notes.assumptions, *result.assumptions),
        _prediction=prediction,
        span=result.critical_span,
    )
    return _placed(assessment, prediction)


@dataclass
class _Notes:
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


def _amount(name: str, value: Amount, units: System) -> float:
    """A value in the member's units that is finite and not negative."""
    dimension = FORCE if name == "demand" else LENGTH
    said = f"{name.replace('_', ' ').replace('clz', 'CLZ')} = {str(value)[:60]}"
    if isinstance(value, str):
        try:
            number = dimension.parse(value, units) / dimension.size(units)
        except ValueError as error:
            raise InputError(f"The {said} {error}.") from None
    elif isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
    else:
        number = math.nan
    if not 0 <= number < math.inf:
        unit = dimension.unit(units)
        raise InputError(f"The {said} cannot be used. Give its size in {unit}, without a sign.")
    return float(f"{number:.12g}")


def _predicted(
    member: Member, method: str, observed: float | None, scatter: Range
) -> tuple[Prediction, _Notes]:
    notes = _Notes()
    result = analyse(member, method)
    predicted = result.details.get("geometry", {}).get("clz_size")
    if predicted is None:
        if observed is not None:
            notes.warnings.append(f"{method} cannot use the CLZ's size, which is ignored.")
        return Prediction(result), notes

    def with_clz(factor: float) -> Result:
        scale = min(max(member.kinematic.clz_scale * factor, _CLZ_SCALES[0]), _CLZ_SCALES[1])
        return analyse(vary(member, {"kinematic.clz_scale": scale}), method)

    scale = 1.0
    if observed is not None:
        scale, scatter = _observed_scale(member, observed, predicted, notes), _CLZ_OBSERVED
        result = with_clz(scale)
    notes.assumptions.append(
        f"The ranges take the CLZ from {scatter[0]:g} to {scatter[1]:g} times its "
        f"{'predicted' if observed is None else 'observed'} size."
    )
    variants = tuple(with_clz(scale * factor) for factor in scatter)
    return Prediction(result, variants), notes


def _observed_scale(member: Member, observed: float, predicted: float, notes: _Notes) -> float:
    unit, scale = LENGTH.unit(member.units), observed / predicted
    compared = (
        f"The CLZ size of {observed:g} {unit} is {scale:.2g} times the {predicted:.3g} {unit}"
    )
    if not _CLZ_SCALES[0] <= scale <= _CLZ_SCALES[1]:
        raise InputError(
            f"{compared} expected. Check its unit, and measure from the load plate's inner edge, "
            "square to the diagonal crack."
        )
    notes.assumptions.append(f"{compared} expected, and is taken to hold in every shear span.")
    largest = _CLZ_WITHOUT_STIRRUPS[1]
    if scale > largest:
        notes.warnings.append(f"{compared} expected. No test supports more than {largest:g} times.")
    if scale > 1:
        notes.warnings.append(
            "The observed CLZ raises the capacity. Use the smallest of every span and both faces; "
            "a later crack may still cut it down."
        )
    return min(scale, largest)


def _placed(assessment: Assessment, prediction: Prediction) -> Assessment:
    if assessment.status == "not_applicable":
        return assessment
    reader = prediction.reader(assessment.gauge, assessment.measured == "after_unloading")
    if reader is None or assessment.capacity is None or prediction.is_relieved:
        status: Status = "not_applicable" if assessment.status == "ok" else assessment.status
        warnings = (_why_not_placed(assessment, prediction), *assessment.warnings)
        return replace(assessment, status=status, warnings=warnings)
    estimate = reader(assessment.reading)
    placed = replace(assessment, capacity_range=prediction.capacity_range, **estimate._asdict())
    if estimate.beyond_curve and placed.status == "not_converged":
        placed = replace(placed, past_peak=None, past_peak_range=(False, True))
    if (demand := placed.demand) is not None:
        low, high = estimate.residual_capacity_range
        margin = estimate.residual_capacity - demand
        placed = replace(placed, margin=margin, margin_range=(low - demand, high - demand))
    return replace(
        placed,
        warnings=(*_warnings(placed, prediction), *placed.warnings),
        assumptions=(*_assumptions(placed, prediction), *placed.assumptions),
    )


def _why_not_placed(assessment: Assessment, prediction: Prediction) -> str:
    result = prediction.expected
    if prediction.is_relieved:
        return (
            "The live loads lower the shear in the critical span, so that shear cannot tell how "
            "near failure the member is. Give the loads as shares, in their proportions at failure."
        )
    if result.status == "not_converged" and result.peak_shear is None:
        return f"{result.method} stopped before it had a curve to place the reading on."
    if result.deflection_at_peak is None:
        return (
            f"{result.method} gives the undamaged capacity but no load-deflection curve, so it "
            "cannot tell what a reading means or what remains. Use 2pkt, 2pkt:extended or fe."
        )
    if result.deflection_at_peak <= 0:
        return (
            "The member does not move down, or with its load, where the deflection is read. No "
            "reading can be placed. Choose another point with [gauge]."
        )
    gauge = assessment.gauge.replace("_", " ")
    return f"{result.method} does not follow the {gauge} of this member. Use the deflection."


def _warnings(placed: Assessment, prediction: Prediction) -> Iterator[str]:
    if placed.beyond_curve:
        gauged = prediction.gauged(placed.gauge, placed.measured == "after_unloading")
        assert gauged is not None
        end = f"{min(gauged.readings.max(), placed.reading):.3g} {LENGTH.unit(placed.units)}"
        yield (
            "The reading lies beyond the end of the computed curve, which has no stable state "
            f"past {end}. Nothing is extrapolated, so no capacity is credited: check the reading "
            "and its unit, and treat the member as failed until it is shown otherwise."
        )
    elif placed.past_peak:
        yield (
            "The member is past its peak. What remains falls with any further movement, and is "
            "not validated for sustained or repeated load."
        )
    elif placed.past_peak_range and placed.past_peak_range[1]:
        yield "The member may be past its peak: the reading is within the scatter of it."
    if placed.margin is not None and placed.margin_range is not None:
        if placed.margin < 0:
            yield "The demand exceeds the residual capacity."
        elif placed.margin_range[0] < 0:
            yield "The demand exceeds the low end of the residual capacity's range."
    if placed.status == "not_converged":
        yield "The analysis stopped before a peak, so the capacity is only what it had reached."
    if prediction.expected.curve is None:
        yield (
            f"{placed.method} gives only the point of failure. The shear reached is read from a "
            "straight line to it, which understates it, and nothing is credited past it."
        )
    failure = (response := prediction.expected._response) and response.failure_mode
    in_shear = not isinstance(failure, FailureMode) or failure.mode is Mode.SHEAR
    if placed.span and placed.gauge != "deflection" and not in_shear:
        yield (
            f"The expected failure ({placed.failure_mode}) may show little at the diagonal crack. "
            "Assess the deflection too."
        )
    if prediction.expected.scatter is None:
        yield "The ranges rest on an assumed scatter."


def _assumptions(placed: Assessment, prediction: Prediction) -> Iterator[str]:
    if placed.measured == "under_load":
        yield (
            "The reading is taken as under load, and the largest that the member has had. If the "
            "load was once higher, this understates the damage: assess it as unloaded too."
        )
    else:
        yield (
            f"The reading is taken as after unloading, which leaves {KEPT:.0%} (in the ranges, "
            f"{KEPT_RANGE[0]:.0%} to {KEPT_RANGE[1]:.0%}) of the elastic deformation and all the "
            "rest. These shares are not validated against tests."
        )
    if placed.gauge == "deflection":
        yield "The reading leaves out the supports' settlement and any creep."
    elif placed.span is None:
        yield "The crack is the widest one anywhere in the member."
    else:
        yield (
            "The crack is the critical span's diagonal one, read at mid-depth. Where several run "
            "side by side, the reading is their sum."
        )
    low, high = prediction.model_error
    yield (
        f"The ranges take the capacity from {low:.2f} to {high:.2f} times the prediction, and the "
        f"predicted deformation as good to a factor of {DEFORMATION_ERROR[placed.gauge]:g}."
    )
    yield "Capacities are unfactored shears, for the load pattern that caused the damage."
