"""The analyses behind a verdict: each load case's utilisation, and the least rating factor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from nlshear.methods import analyse, is_code
from nlshear.result import Response, Result
from nlshear.studies.check.load_cases import LoadCase
from nlshear.studies.check.verdict import CaseOutcome
from nlshear.units import FORCE, LENGTH


@dataclass(frozen=True, eq=False)
class Analysed:
    """A load case with all its loads rising. `safety` multiplied all but the helping ones."""

    case: LoadCase
    result: Result
    safety: float = 1.0

    @property
    def response(self) -> Response:
        assert self.result._response is not None
        return self.result._response

    @property
    def utilisation(self) -> float | None:
        resisted = _resistance(self.result)
        return sum(map(sum, self.case.factored(self.safety))) / resisted if resisted else None

    @property
    def where(self) -> str:
        """The span that governs, as the end of a sentence."""
        code, units = is_code(self.result.method), self.result.units
        span = self.response.factored_span if code else self.response.critical_span
        if span is None:
            return ""
        start, end = (LENGTH.show(x, units) for x in (span.start, span.end))
        return f", in the span from {start} to {end}"

    @property
    def why_unanswered(self) -> str:
        case = f"{self.case.combination.name} with {self.case.pattern}"
        reason = self.result.warnings[:1] or ("The analysis stopped before a peak.",)
        return f"There is no capacity under {case}. {reason[0]}"

    @property
    def outcome(self) -> CaseOutcome:
        total = sum(self.case.total) / FORCE.size(self.result.units)
        return CaseOutcome(self.case.combination.name, self.case.pattern, total, self.utilisation)

    def figures(self) -> dict[str, Any]:
        """The fields of a check in which this case governs."""
        outcome = self.outcome
        design = outcome.factored_load / outcome.utilisation if outcome.utilisation else None
        behind = {"_result": self.result, "_loaded": self.case.all_rising()}
        return {**vars(outcome), "design_load": design, **behind}


def analysed(case: LoadCase, method: str, safety: float = 1.0) -> Analysed:
    return Analysed(case, analyse(case.all_rising(safety), method), safety)


def most_utilised(analyses: Sequence[Analysed]) -> Analysed:
    """Of cases that are as good as equal, the first, which has the simpler pattern."""
    most = max(one.utilisation or 0.0 for one in analyses)
    return next(one for one in analyses if (one.utilisation or 0.0) >= most * (1 - 1e-6))


def rating_factor(analyses: Sequence[Analysed]) -> float | None:
    """The least multiple of the factored live load that any of the cases can take.

    None without live load, or if an analysis that could govern gives no answer.
    """
    least = math.inf
    for one in sorted(analyses, key=lambda one: -(one.utilisation or 0.0)):
        if not one.case.total.live or not (utilisation := one.utilisation):
            continue
        # With spare strength, holding the dead load allows at least as much as raising it all.
        if utilisation < 1 and least <= (1 if one.case.anything_helps else 1 / utilisation):
            continue
        if is_code(one.result.method) and 0 < least < math.inf and _carries(one, least):
            continue  # one analysis, where holding the dead load would take several
        if (factor := _rating(one)) is None:
            return None
        least = min(least, factor)
    return least if least < math.inf else None


def _carries(one: Analysed, live_factor: float) -> bool:
    member = one.case.all_rising(one.safety, live_factor)
    return (_resistance(analyse(member, one.result.method)) or 0.0) >= sum(member.sizes or ())


def _rating(one: Analysed) -> float | None:
    member = one.case.holding_dead(one.safety)
    sizes = member.sizes
    assert sizes is not None
    result = analyse(member, one.result.method) if member.held_load else one.result
    resisted = _resistance(result)
    return (resisted - sizes.dead) / sizes.live if resisted else None


def _resistance(result: Result) -> float | None:
    """In N: a code's factored load, or the peak of a best estimate."""
    load = result.factored_load if is_code(result.method) else result.peak_load
    return load * FORCE.size(result.units) if load and result.status == "ok" else None
