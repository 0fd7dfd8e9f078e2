"""The capacity that a damaged member has left, from what an inspection gives."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

from nlshear.errors import InputError
from nlshear.io.member_file import vary
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.result import Status
from nlshear.studies.assess import wording
from nlshear.studies.assess.assessment import Assessment
from nlshear.studies.assess.estimate import Estimate, Reader, Spread
from nlshear.studies.assess.prediction import Prediction, middle, predict
from nlshear.studies.assess.rating import Rater, action_width
from nlshear.studies.assess.site import Site
from nlshear.studies.workers.outcome import Progress
from nlshear.units import LENGTH

NONLINEAR = ("2pkt", "fe")
"""In the order of preference: 2PKT follows the diagonal crack itself, down its falling branch."""
_LAST_RESORT = "fe3d"  # for a member that no plane method takes
_SAME_LOAD = 1.02  # an earlier load that is no more than this times the present one is no finding


def assess(member: Member, site: Site, method: str | None, progress: Progress) -> Assessment:
    """By every method that applies. Without a registered `method`, one is recommended."""
    _check_place(member, site.at)
    if isinstance(member, Beam) and member.gauge and "deflection" not in site.readings:
        member = vary(member, {"gauge": None})  # a snap-back shows only under the load
    names = list(dict.fromkeys([method or NONLINEAR[0], *NONLINEAR]))
    rater, found, notes = Rater(member), list[Assessment](), list[str]()
    with progress as update:
        for name in names:
            lead = next((one for one in found if one._estimate), None)
            try:
                found.append(_by(member, site, name, lead, rater))
            except InputError as error:  # such as a mesh that is too large
                if lead is None:
                    raise
                notes.append(f"{name} was not run. {error}")
            if name == NONLINEAR[-1] and not method and not any(one.capacity for one in found):
                names.append(_LAST_RESORT)
            update(names.index(name) + 1, len(names))
    chosen = found[0] if method else _recommended(found)
    others = [one for one in found if one is not chosen and one._estimate]
    if not method and not found[0]._estimate and chosen._estimate:
        notes.append(f"{chosen.method} answers, as {names[0]} cannot. {found[0].warnings[0]}")
    is_told = chosen.residual_capacity is not None
    compared = wording.comparison(chosen, others, is_free=not method)
    return replace(
        chosen,
        warnings=(*compared, *chosen.warnings) if is_told else (*chosen.warnings, *compared),
        assumptions=(*notes, *chosen.assumptions),
        methods=(chosen, *others),
        methods_agree=_agree([chosen, *others]),
    )


def _check_place(member: Member, at: float | None) -> None:
    if at is not None and not isinstance(member, Beam):
        raise InputError(
            f"The place of the crack picks a beam's shear span, and a {member.kind} has none. "
            "Leave it out, and give the widest crack anywhere."
        )


def _check_span(prediction: Prediction, at: float) -> None:
    spans, units = prediction.expected.spans, prediction.expected.units
    if spans and not any(span.start - 1e-6 <= at <= span.end + 1e-6 for span in spans):
        listed = ", ".join(f"{span.start:g} to {span.end:g}" for span in spans)
        raise InputError(
            f"The place of the crack, at = {at:g} {LENGTH.unit(units)}, is in no shear span. "
            f"Give an x in one of them: {listed}."
        )


def _recommended(found: list[Assessment]) -> Assessment:
    """The first with a sound answer, or the lowest where the methods' ranges do not overlap."""
    told = [one for one in found if one.residual_capacity is not None]
    told = [one for one in told if one.status == "ok"] or told
    if _agree(told) is False:
        return min(told, key=lambda one: one.residual_capacity or 0.0)
    placed, analysed = (one for one in found if one._estimate), (o for o in found if o.capacity)
    return [*told, *placed, *analysed, *found][0]


def _agree(found: list[Assessment]) -> bool | None:
    ranges = [one.residual_capacity_range for one in found if one.residual_capacity_range]
    return all(wording.overlap(*pair) for pair in combinations(ranges, 2)) if ranges[1:] else None


def _by(
    member: Member, site: Site, method: str, lead: Assessment | None, rater: Rater
) -> Assessment:
    """One method's assessment, of the span and the gauge that the `lead` method took."""
    prediction = _predicted(member, site, method, lead._prediction if lead else None)
    result, (gauge, reading) = prediction.expected, next(iter(site.readings.items()))
    bare = Assessment(
        method,
        member.units,
        result.status,
        gauge,
        reading,
        "after_unloading" if site.unloaded else "under_load",
        capacity=prediction.capacity,
        demand=site.demand,
        failure_mode=result.failure_mode,
        warnings=prediction.all_warnings,
        assumptions=(*prediction.assumptions, *result.assumptions),
        span=prediction.span,
        readings=dict(site.readings),
        load=site.load,
        _prediction=prediction,
    )
    if bare.status == "not_applicable":
        return bare
    course = prediction.course
    if not course or not site.readings.keys() <= course.gauges.keys() or prediction.is_relieved:
        status: Status = "not_applicable" if bare.status == "ok" else bare.status
        warnings = (wording.why_not_placed(bare, prediction), *bare.warnings)
        return replace(bare, status=status, warnings=warnings)
    estimate = Reader(prediction, site.unloaded, site.load)(site.readings)
    placed = _rated(_placed(bare, prediction, estimate), prediction, estimate, rater)
    return replace(
        placed,
        warnings=(*wording.warnings(placed, prediction, estimate), *placed.warnings),
        assumptions=(*wording.assumptions(placed, prediction), *placed.assumptions),
    )


def _predicted(member: Member, site: Site, method: str, lead: Prediction | None) -> Prediction:
    at = site.at
    if at is None and lead and lead.span:
        at = middle(lead.span)
    prediction = predict(member, method, site.clz_size, at)
    if lead is None:
        if site.at is not None:
            _check_span(prediction, site.at)
    elif lead.span and "deflection" in site.readings:
        ours, theirs = (_gauge_x(one) for one in (prediction, lead))
        if ours is not None and theirs is not None and abs(ours - theirs) > 1e-3:
            return predict(vary(member, {"gauge.x": theirs}), method, site.clz_size, at)
    return prediction


def _gauge_x(prediction: Prediction) -> float | None:
    x: float | None = prediction.expected.details.get("gauge", {}).get("place", [None])[0]
    return x


def _placed(bare: Assessment, prediction: Prediction, estimate: Estimate) -> Assessment:
    capacity, peak = prediction.capacity, prediction.expected.peak_load
    assert capacity is not None and peak is not None

    def fields(shear: str, load: str, spread: Spread) -> Iterator[tuple[str, Any]]:
        best, low, high = spread
        yield shear, best.shear * capacity
        yield f"{shear}_range", (low.shear * capacity, high.shear * capacity)
        yield load, best.load * peak
        yield f"{load}_range", (low.load * peak, high.load * peak)

    found = dict(fields("shear_reached", "load_reached", estimate.reached))
    if estimate.left:
        found |= fields("residual_capacity", "residual_load", estimate.left)
        if (demand := bare.demand) is not None:
            found["margin"] = found["residual_capacity"] - demand
            found["margin_range"] = tuple(end - demand for end in found["residual_capacity_range"])
    now = bare.load
    if now is None and bare.measured == "after_unloading":
        now = prediction.dead_load
    if now is not None and found["load_reached"] > _SAME_LOAD * now:
        found["earlier_load"] = found["load_reached"]
    elsewhere = prediction.span != prediction.expected.critical_span and not estimate.left
    unsure = estimate.place.beyond_curve and (bare.status == "not_converged" or elsewhere)
    low, high = prediction.strength_range
    return replace(
        bare,
        gauge=estimate.gauge,
        reading=bare.readings[estimate.gauge],
        capacity_range=(low * capacity, high * capacity),
        past_peak=None if unsure else estimate.place.past_peak,
        past_peak_range=(False, True) if unsure else estimate.past_peak_range,
        beyond_curve=estimate.place.beyond_curve,
        consistent=estimate.fits if len(bare.readings) > 1 or bare.load is not None else None,
        strength_factor=estimate.strength_factor,
        _estimate=estimate,
        **found,
    )


def _rated(
    placed: Assessment, prediction: Prediction, estimate: Estimate, rater: Rater
) -> Assessment:
    """With the rating factor and the crack at which to act, where the loads or a demand allow."""
    sizes, needed = rater.member.sizes, 0.0
    if sizes and sizes.live and estimate.place.left and placed.status == "ok":
        share = estimate.strength_factor * estimate.place.left.load
        rating = rater(placed.method, share, estimate.share_range)
        if isinstance(rating, str):
            reason = f"There is no rating factor. {rating}"
            placed = replace(placed, warnings=(reason, *placed.warnings))
        else:
            needed = rating.sound.utilisation or 0.0
            basis = wording.rating_basis(placed.method, rating.sound, share)
            placed = replace(
                placed,
                rating_factor=rating.factor,
                rating_factor_range=rating.factor_range,
                rating_method=rating.sound.method,
                assumptions=(basis, *placed.assumptions),
            )
    if not sizes and placed.demand is None:
        return placed
    demand = (placed.demand or 0.0) / (prediction.capacity or 1.0)

    def falls_short(other: Estimate) -> bool:
        return other.share_range[0] < needed or not other.left or other.left.low.shear < demand

    load = prediction.dead_load if placed.load is None else placed.load
    width = action_width(Reader(prediction, True, load), falls_short)
    return replace(placed, action_crack_width=width, action_load=None if width is None else load)
