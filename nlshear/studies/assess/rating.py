"""What a damaged member may be allowed to carry, and the crack at which to act."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from nlshear.errors import InputError
from nlshear.member.base import Member
from nlshear.studies.assess.estimate import Estimate, Reader
from nlshear.studies.assess.scatter import Range
from nlshear.studies.check import check_by, chosen, combinations_of
from nlshear.studies.check.verdict import MethodCheck

_HALVINGS = 20
_NEXT_TO_NOTHING = 0.02  # of the resistance: less is rated as none, without an analysis


class Rating(NamedTuple):
    sound: MethodCheck
    """The check of the undamaged member."""
    factor: float
    factor_range: Range | None
    """None where every state that fits leaves the same."""


@dataclass(frozen=True, eq=False)
class Rater:
    """Checks of a member that keeps a share of its resistance. Each is run once."""

    member: Member
    _checks: dict[tuple[str, float], MethodCheck] = field(default_factory=dict)

    def __call__(self, method: str, share: float, share_range: Range) -> Rating | str:
        """By the method's design value, or else by the edition's. Text says why there is none."""
        try:
            code = chosen(self.member, None, method)[0]
        except InputError as error:
            return str(error)
        for by in (method, f"stm:{code}"):
            if (sound := self._check(by, code, 1.0)).rating_factor is not None:
                best, low, high = (self._factor(by, code, one) for one in (share, *share_range))
                ends = min(low, best), max(high, best)
                return Rating(sound, best, ends if ends[0] < ends[1] else None)
        return f"{self._check(method, code, 1.0).governs} Nor does stm:{code} give one."

    def _factor(self, method: str, code: str, share: float) -> float:
        """A member that gives no answer, as when its own weight is too much, resists nothing."""
        check = self._check(method, code, share) if share >= _NEXT_TO_NOTHING else None
        if check and check.rating_factor is not None:
            return check.rating_factor
        dead, live = self.member.sizes or (0.0, 0.0)
        rated = (one for one in combinations_of(self.member, code) if one.live)
        return min(0.0 - one.dead * dead / (one.live * live) for one in rated)

    def _check(self, method: str, code: str, share: float) -> MethodCheck:
        if (method, share) not in self._checks:
            self._checks[method, share] = check_by(self.member, method, code, share)
        return self._checks[method, share]


def action_width(reader: Reader, falls_short: Callable[[Estimate], bool]) -> float | None:
    """The narrowest crack with which the member may have reached its peak, or falls short."""
    if "crack_width" not in reader.expected.shown:
        return None

    def calls_for_action(width: float) -> bool:
        estimate = reader({"crack_width": width})
        return estimate.may_have_peaked or falls_short(estimate)

    course = reader.expected.course
    narrow, wide = 0.0, float(course.gauges["crack_width"][: course.peak + 1].max())
    if not wide:
        return None
    if calls_for_action(narrow):
        return narrow
    for _ in range(_HALVINGS):
        width = (narrow + wide) / 2
        narrow, wide = (narrow, width) if calls_for_action(width) else (width, wide)
    step = 10.0 ** (math.floor(math.log10(wide)) - 1)
    return float(f"{math.floor(wide / step) * step:.2g}")  # down to two figures
