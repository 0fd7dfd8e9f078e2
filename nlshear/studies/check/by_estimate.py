"""The verdict of a best estimate, `2pkt` or `fe`, from a design value of nlshear's own."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nlshear.member.base import Member
from nlshear.member.loads import Combination
from nlshear.methods import analyse
from nlshear.service import service_load, width_at
from nlshear.studies.check import strengths
from nlshear.studies.check.analyses import Analysed, analysed, most_utilised, rating_factor
from nlshear.studies.check.design_value import ModelError, NoDesignValue, model_error
from nlshear.studies.check.load_cases import load_cases
from nlshear.studies.check.verdict import MethodCheck, Service
from nlshear.units import FORCE, LENGTH

_USUAL_SAFETY = 1.7  # ranks the load cases before their own γ is known
_MAY_GOVERN = 0.75  # of the greatest utilisation; families' γ differ by less than this allows


def by_estimate(member: Member, method: str, combinations: Sequence[Combination]) -> MethodCheck:
    cases = load_cases(strengths.mean(member), combinations)
    first = analysed(cases[0], method, _USUAL_SAFETY)
    undetermined = MethodCheck(method, member.units, first.result.status, "undetermined", "")
    if first.result.status == "not_applicable":
        reason = first.result.warnings[0]
        return replace(undetermined, governs=reason, warnings=(reason,))
    undetermined = replace(undetermined, service=_service(member, method))
    trials = [first, *(analysed(case, method, _USUAL_SAFETY) for case in cases[1:])]
    worst = most_utilised(trials)
    try:
        for one in trials:
            if one.utilisation is None:
                undetermined = replace(undetermined, status=one.result.status)
                raise NoDesignValue(one.why_unanswered)
        errors = [_model_error(one, worst) for one in trials]
        scatter = _material_scatter(member, worst, combinations, cases.index(worst.case))
    except NoDesignValue as reason:
        warnings = (str(reason), *_short_of_the_load(worst), *worst.result.warnings)
        return replace(
            undetermined,
            governs=str(reason),
            warnings=warnings,
            assumptions=worst.result.assumptions,
        )
    pairs = zip(trials, errors, strict=True)
    analyses = [_with_safety(one, error.safety(scatter), worst) for one, error in pairs]
    worst = most_utilised(analyses)
    error, fails = errors[analyses.index(worst)], (worst.utilisation or 0.0) > 1
    mode = worst.result.failure_mode or ""
    return replace(
        undetermined,
        verdict="fail" if fails else "pass",
        governs=f"{mode[:1].upper()}{mode[1:]}{worst.where}.",
        failed=("strength",) * fails,
        rating_factor=rating_factor(analyses),
        safety_factor=worst.safety,
        cases=tuple(one.outcome for one in analyses),
        warnings=(*error.warnings, *worst.result.warnings),
        assumptions=(
            strengths.derivation(member, of_the_mean=True).worded(member.units),
            f"The design value is nlshear's own, and no code's: the best estimate over γ = "
            f"{worst.safety:.2f}. That follows from {error.basis}, and from {scatter:.1%} of "
            "scatter by the materials.",
            *worst.result.assumptions,
        ),
        **worst.figures(),
    )


def _model_error(one: Analysed, worst: Analysed) -> ModelError:
    """A case that is far from governing may fail in a way that has no family of its own."""
    try:
        return model_error(one.case.member, one.result.method, one.response)
    except NoDesignValue:
        if _may_govern(one, worst):
            raise
        return _model_error(worst, worst)


def _may_govern(one: Analysed, worst: Analysed) -> bool:
    return (one.utilisation or 0.0) >= _MAY_GOVERN * (worst.utilisation or 0.0)


def _material_scatter(
    member: Member, worst: Analysed, combinations: Sequence[Combination], index: int
) -> float:
    """The resistance's coefficient of variation, from a second run at characteristic strengths."""
    case = load_cases(strengths.weaker(member), combinations)[index]
    weaker = analysed(case, worst.result.method, worst.safety)
    if not weaker.utilisation or not worst.utilisation:
        raise NoDesignValue(
            "There is no design value, because the second analysis that it needs, with the "
            "characteristic strengths, gave no answer."
        )
    return max(math.log(weaker.utilisation / worst.utilisation), 0.0) / strengths.FRACTILE


def _with_safety(one: Analysed, safety: float, worst: Analysed) -> Analysed:
    """A new γ needs a new analysis only where it changes the loads' proportions, and matters."""
    changes = one.case.anything_helps or one.case.member.counted_unit_weight
    if changes and _may_govern(one, worst):
        again = analysed(one.case, one.result.method, safety)
        if again.utilisation:
            return again
    return replace(one, safety=safety)


def _short_of_the_load(worst: Analysed) -> list[str]:
    ratio = replace(worst, safety=1.0).utilisation or 0.0
    if ratio <= 1:
        return []
    return [f"The factored load is {ratio:.2f} times even the best estimate of the capacity."]


def _service(member: Member, method: str) -> Service | None:
    """With the file's own strengths, and every unfactored load on."""
    result, load = analyse(member, method), service_load(member)
    found = result.details.get("service")
    if result.curve is None or found is None or load is None:
        return None
    rising = slice(int(np.argmax(result.curve.load)) + 1)
    load /= FORCE.size(member.units)
    deflection = width_at(result.curve.load[rising], result.curve.deflection[rising], load)
    limit = member.service.crack_width_limit / LENGTH.size(member.units)
    x = result.details.get("gauge", {}).get("place", [None])[0]
    return Service(load, deflection, x, found["crack_width"], limit, found["passes"])
