"""Dead loads that stay while the live loads rise, for every model.

A model raises all its loads together. So it is given the dead loads plus k times the live ones, and
k is sought at which it just carries them. Its truss then bears the dead loads as given.
"""

import math
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

from nlshear.errors import DeadLoadFails, InputError, NotApplicable
from nlshear.member.base import Member
from nlshear.member.loads import Sizes
from nlshear.notes import Note, Topic
from nlshear.stm.core.answer import Choice, Ruled

_CLOSE = 5e-4  # of the load: the strength that may be left unused
_AIM = 1e-5  # under full use, so that a step which is exact but for rounding is carried
_EXACT_STEPS = 4  # after these the use is not linear in k, and a step aims at the middle of _CLOSE
_MOST_STEPS = 16  # three or four mostly do; the rest are for halving towards a step in the capacity
_MOST_GROWTH = 20  # of k in one step
_EARLIER: ContextVar[dict[object, Any]] = ContextVar("earlier")
Kept = TypeVar("Kept")


def remembered(key: object, empty: Kept) -> Kept:
    """Where a model may keep what it has learnt from one k to the next. It lasts one analysis."""
    kept: Kept = _EARLIER.get({}).setdefault(key, empty)
    return kept


def holding_dead_loads(member: Member, choose: Callable[[Member], Choice]) -> Choice:
    """`choose` gives the trusses for a member whose loads all rise."""
    if not member.held_load:
        return choose(member)
    sizes = member.sizes
    assert sizes is not None
    tried: list[float] = []
    earlier: dict[object, Any] = {}

    @cache
    def at(k: float) -> Choice | Exception:
        tried.append(k)
        pattern = (load.sizes for load in member.applied_loads)
        token = _EARLIER.set(earlier)
        try:
            return choose(member.under([Sizes(0.0, dead + k * live) for dead, live in pattern]))
        except (NotApplicable, InputError) as reason:
            return reason
        finally:
            _EARLIER.reset(token)

    def total(k: float) -> float:
        return sizes.dead + k * sizes.live

    def ruled(k: float, factored: bool) -> Ruled | None:
        choice = at(k)
        found = None if isinstance(choice, Exception) else choice[:2][factored]
        return None if found is None or (factored and found.is_void) else found

    def use(k: float, factored: bool) -> float:
        found = ruled(k, factored)
        return total(k) / found.solution.load if found else math.inf

    def greatest(factored: bool) -> float | None:
        k, over = _greatest_factor(lambda k: use(k, factored), tried, sizes)
        if k is not None and over and use(k, factored) < 1 - _CLOSE and _refused(at(over)):
            text = (
                "The capacity stops at this load because no truss could be made for a greater "
                f"live load. {at(over)}"
            )
            notes.append(Note(Topic.MODEL, text))
        return k

    def carrying(k: float | None, factored: bool) -> Ruled | None:
        found = None if k is None else ruled(k, factored)
        return found and found.under(min(total(k or 0.0), found.solution.load))

    if 1 < use(0.0, False) < math.inf:
        raise DeadLoadFails
    given, notes = at(1.0), []
    if isinstance(given, InputError) or (isinstance(given, Exception) and _refused(at(0.0))):
        raise given
    if _refused(at(0.0)):
        text = (
            "The dead loads were not checked without the live loads, because no truss could be "
            f"made for them alone. {at(0.0)}"
        )
        notes.append(Note(Topic.UNSEEN, text))
    overloaded = 1 < use(0.0, True) < math.inf
    k = 0.0 if overloaded else greatest(True) if any(ruled(k, True) for k in tried if k) else None
    factored = carrying(k, True)
    # A design check needs no more of the nominal load than a bound.
    nominal = carrying(k if member.is_factored and factored else greatest(False), False)
    if nominal is None:
        raise DeadLoadFails
    last = next(one for k in tried[::-1] if isinstance(one := at(k), Choice))
    if factored is None:
        void = last.factored if last.factored and last.factored.is_void else None
        reason = last.refusal or NotApplicable(
            "No truss was found that carries the dead loads. Use fe."
        )
        return Choice(nominal, void, None if void else reason, tuple(notes))
    return Choice(nominal, factored, None, tuple(notes))


def _refused(choice: Choice | Exception) -> bool:
    return isinstance(choice, Exception)


def _greatest_factor(
    use: Callable[[float], float], tried: list[float], sizes: Sizes
) -> tuple[float | None, float | None]:
    """The greatest k found whose use is at most 1, and the least one above it whose use is more.

    `use` adds its k to `tried`. It is linear in k for as long as one check governs.
    """
    for step in range(_MOST_STEPS + 1):
        uses = {k: use(k) for k in sorted(tried)}
        first = next((k for k in uses if uses[k] <= 1), 0.0)
        high = next((k for k in uses if k > first and uses[k] > 1), math.inf)
        low = max((k for k in uses if k < high and uses[k] <= 1), default=None)
        below = low or 0.0
        narrow = (high - below) * sizes.live < _CLOSE * (sizes.dead + below * sizes.live)
        if (low and uses[low] >= 1 - _CLOSE) or narrow or step == _MOST_STEPS:
            break
        aim = 1 - (_AIM if step < _EXACT_STEPS else _CLOSE / 2)
        nearest = sorted((k for k in uses if uses[k] < math.inf), key=lambda k: abs(uses[k] - 1))
        guesses = [_secant(uses, nearest[0], nearest[1], aim)] if nearest[1:] else []
        if high < math.inf:
            guesses += [_secant(uses, below, high, aim)] * (step % 2 == 0) + [(below + high) / 2]
        else:
            room = (sizes.dead / sizes.live + below) * (aim / uses[below] - 1)
            guesses += [below + max(room, below)]
            high = (below + room) * _MOST_GROWTH
        use(next(k for k in guesses if below < k < high))
    return low, high if high < math.inf else None


def _secant(uses: dict[float, float], one: float, two: float, aim: float) -> float:
    slope = (uses[two] - uses[one]) / (two - one)
    return one + (aim - uses[one]) / slope if 0 < slope < math.inf else math.nan
