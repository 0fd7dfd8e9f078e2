"""What an assessment says beside its numbers."""

from collections.abc import Iterator, Sequence

from nlshear.notes import Mode
from nlshear.studies.assess.assessment import Assessment
from nlshear.studies.assess.estimate import Estimate
from nlshear.studies.assess.prediction import Prediction
from nlshear.studies.assess.scatter import DEFORMATION_ERROR, KEPT, KEPT_RANGE, Range
from nlshear.studies.assess.site import spoken
from nlshear.studies.check.verdict import MethodCheck
from nlshear.units import FORCE, LENGTH, System

_MUCH_LOWER = 0.8  # the low ends of two sound methods differ by less
UNTESTED = (
    "No measured curve of crack width against load, and no test of residual capacity, backs this "
    "assessment."
)


def force(value: float, units: System) -> str:
    return FORCE.show(value * FORCE.size(units), units)


def length(value: float, units: System) -> str:
    return LENGTH.show(value * LENGTH.size(units), units)


def between(ends: Range, units: System) -> str:
    return f"{force(ends[0], units).split()[0]} to {force(ends[1], units)}"


def why_not_placed(assessment: Assessment, prediction: Prediction) -> str:
    result = prediction.expected
    if prediction.is_relieved:
        return (
            "The live loads lower the shear in this span, so that shear cannot tell how near "
            "failure the member is. Give the loads as shares, in their proportions at failure."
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
    followed = prediction.course.gauges if prediction.course else {}
    missing = " or the ".join(spoken(name) for name in assessment.readings if name not in followed)
    where = "in this span" if assessment.span else "of this member"
    return f"{result.method} does not follow the {missing} {where}. Use the deflection."


def warnings(placed: Assessment, prediction: Prediction, estimate: Estimate) -> Iterator[str]:
    if placed.consistent is False:
        yield _contradiction(placed, prediction)
    yield from _state(placed, estimate)
    if placed.margin is not None and placed.margin_range is not None:
        if placed.margin < 0:
            yield "The demand exceeds the residual capacity."
        elif placed.margin_range[0] < 0:
            yield "The demand exceeds the low end of the residual capacity's range."
    if placed.rating_factor is not None and placed.rating_factor < 1:
        yield "The rating factor is under 1: the member is not fit for its full live load."
    width, action = placed.readings.get("crack_width"), placed.action_crack_width
    if width is not None and action and width >= action:
        yield f"The crack has reached the {length(action, placed.units)} at which to act."
    if placed.load is not None and placed.earlier_load and placed.strength_factor:
        yield (
            f"The {spoken(placed.gauge)} is large for a load of {force(placed.load, placed.units)}."
            f" It points to an earlier load of about {force(placed.earlier_load, placed.units)}, "
            f"or to a weak member, so the estimate takes {placed.strength_factor:.0%} of the "
            "predicted strength."
        )
    if placed.load_reached_range and placed.load_reached_range[0] > max(
        prediction.service_load, placed.load or 0.0
    ):
        yield (
            f"The {spoken(placed.gauge)} is larger than the dead and live loads of "
            f"{force(prediction.service_load, placed.units)} can explain. The member has been "
            "overloaded, is weaker than its file says, or has moved or cracked from another "
            "cause, such as shrinkage or settlement. Find out which."
        )
    yield from _doubts(placed, prediction)


def _contradiction(placed: Assessment, prediction: Prediction) -> str:
    most = (prediction.expected.peak_load or 0.0) * prediction.strength_range[1]
    if placed.load is not None and placed.load > most:
        return (
            f"The load of {force(placed.load, placed.units)} is more than the member as described "
            f"could carry, which is at most {force(most, placed.units)}. Check the load, its unit "
            "and the member file."
        )
    given = [*map(spoken, placed.readings), *["load"] * (placed.load is not None)]
    return (
        f"The {', the '.join(given[:-1])} and the {given[-1]} contradict one another: no state of "
        f"the member fits them together. The estimate takes the worst reading, the "
        f"{spoken(placed.gauge)}. Read them again, and check the member file."
    )


def _state(placed: Assessment, estimate: Estimate) -> Iterator[str]:
    gauge = spoken(placed.gauge)
    if placed.residual_capacity is None:
        yield (
            f"{placed.method} cannot tell what is left: the {gauge} lies beyond the end of its "
            "curve, which does not show that the member has failed by it. Check the reading, its "
            "unit and its place, and do not rely on the member until that is settled."
        )
    elif placed.beyond_curve:
        yield (
            f"Nothing is left: the {gauge} lies beyond the end of the curve, where the member has "
            "collapsed. Check the reading and its unit, and treat the member as failed."
        )
    elif placed.past_peak:
        yield (
            "The member is past its peak. What remains falls with any further movement, and is "
            "not validated for sustained or repeated load."
        )
    elif estimate.may_have_peaked or estimate.past_peak_range[1]:
        yield f"The member may be at or past its peak: the {gauge} is within the scatter of it."
    if placed.residual_capacity and estimate.low_is_unknown:
        yield "Some states that fit lie beyond the curve's end, so the low end credits nothing."


def _doubts(placed: Assessment, prediction: Prediction) -> Iterator[str]:
    result = prediction.expected
    if placed.status == "not_converged":
        yield "The analysis stopped before a peak, so the capacity is only what it had reached."
    if result.curve is None:
        yield (
            f"{placed.method} gives only the point of failure. The shear reached is read from a "
            "straight line to it, which understates it, and nothing can be told past it."
        )
    failure = result._response.failure_mode if result._response else None
    if placed.span and "deflection" not in placed.readings:
        critical, course = result.critical_span, prediction.course
        follows = course is not None and "crack_width" in course.to_collapse
        if failure and failure.mode is not Mode.SHEAR:
            yield (
                f"The expected failure ({placed.failure_mode}) may show little at the diagonal "
                "crack. Read the deflection too."
            )
        elif critical and critical != placed.span and not follows:
            yield (
                f"{placed.method} expects another span to fail first, from x = "
                f"{critical.start:g} to {length(critical.end, placed.units)}. Read the crack "
                "there too. The capacity is this span's shear when that one fails."
            )
    if result.scatter is None:
        yield "The ranges rest on an assumed scatter."


def assumptions(placed: Assessment, prediction: Prediction) -> Iterator[str]:
    yield UNTESTED
    if placed.measured == "under_load" and placed.load is None:
        yield (
            "Each reading is taken as under load, and the largest that the member has had. If the "
            "load was once higher, this understates the damage: give the load that acted."
        )
    else:
        yield (
            f"Unloading from an earlier, greater load leaves {KEPT:.0%} (in the ranges, "
            f"{KEPT_RANGE[0]:.0%} to {KEPT_RANGE[1]:.0%}) of the elastic deformation, and all the "
            "rest. These shares are assumed."
        )
    if prediction.dead_load:
        yield (
            f"The dead load of {force(prediction.dead_load, placed.units)} stays on. The shears "
            "and loads include it, and the readings include the deformation that it causes."
        )
    if "deflection" in placed.readings:
        place = prediction.expected.details.get("gauge", {}).get("place")
        where = f"is that at x = {length(place[0], placed.units)}, and " if place else ""
        yield f"The deflection {where}leaves out the supports' settlement and any creep."
    if set(placed.readings) != {"deflection"}:
        yield (
            "The crack is the span's diagonal one, read at mid-depth. Where several run side by "
            "side, the reading is their sum."
            if placed.span
            else "The crack is the widest one anywhere in the member."
        )
    low, high = prediction.strength_range
    errors = (f"{spoken(name)} to {DEFORMATION_ERROR[name]:g}" for name in placed.readings)
    yield (
        f"The ranges take the strength from {low:.2f} to {high:.2f} times the prediction, and "
        f"trust each deformation to a factor: the {', the '.join(errors)}."
    )
    yield "Capacities are unfactored, and hold for the load pattern that caused the damage."


def rating_basis(method: str, check: MethodCheck, share: float) -> str:
    resistance = (
        f"the design value of {method}, which is nlshear's own (γ = {check.safety_factor:.2f})"
        if check.safety_factor
        else f"the factored resistance by {check.method}, as {method} has no design value here"
    )
    return (
        f"The rating factor rests on the factored loads of {check.combination}, and on "
        f"{resistance}. The member keeps {share:.0%} of that, as it does of its predicted "
        "strength. The factor rates strength alone: nlshear check gives the code's verdict."
    )


def comparison(chosen: Assessment, others: Sequence[Assessment], is_free: bool) -> Iterator[str]:
    """What the other methods say, where it is not what the chosen one says."""
    for other in others:
        ours, theirs = chosen.residual_capacity_range, other.residual_capacity_range
        if theirs is None or other.residual_capacity is None:
            if other.beyond_curve and ours:
                yield f"{other.method} cannot tell what is left: the reading is beyond its curve."
            continue
        leaves = (
            f"{other.method} leaves {force(other.residual_capacity, other.units)} "
            f"({between(theirs, other.units)})"
        )
        if ours is None or chosen.residual_capacity is None:
            yield f"Where {chosen.method} has no answer, {leaves}."
        elif not overlap(ours, theirs):
            lower = chosen.method if ours < theirs else other.method
            advice = "is recommended" if is_free else "is the one to use"
            yield (
                f"The methods disagree, and their ranges do not overlap: {leaves}, against "
                f"{between(ours, other.units)} by {chosen.method}. The lower, by {lower}, {advice}."
            )
        elif other.residual_capacity < ours[0]:
            why = ", as it puts the member past its peak" if other.past_peak else ""
            yield (
                f"The methods' ranges overlap, but {leaves}{why}. That is under the low end by "
                f"{chosen.method}: allow for it before loading the member further."
            )
        elif theirs[0] < _MUCH_LOWER * ours[0]:
            why = ", as it may put the member past its peak" * (
                other.past_peak_range != (False, False)
            )
            yield (
                f"The low end by {other.method} is much lower than that by {chosen.method}{why}: "
                f"{leaves}. Use it if the decision must hold by either method."
            )


def overlap(one: Range, other: Range) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]
