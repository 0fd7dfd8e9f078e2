"""The way to failure: the held loads rise together from zero, and then the others rise alone.

A span's geometry and strength depend on the loads' proportions, which change on the way. So the
beam fails at the first load that a proportional run of the forces at that load cannot carry.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from nlshear.errors import DeadLoadFails, NotApplicable
from nlshear.kinematic.beam_action import proven_load
from nlshear.kinematic.built import Built
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.loading import Effect, Loading
from nlshear.kinematic.proportional import Proportional
from nlshear.kinematic.published import SpanResponse
from nlshear.kinematic.redistribution import Compatibility
from nlshear.kinematic.section import SAME
from nlshear.kinematic.spans import CrackSpan, Statics
from nlshear.mechanics.roots import crossing
from nlshear.member.statics import Actions
from nlshear_kernels.kinematic import CLZ, MEAN_STRAIN, PLASTIC, SHEAR

_EVEN_POINTS = 9  # on the curve under the held loads, and as many above, beside the crack's own
_FINE_POINTS = 200  # on each of those two legs, for finding the loads of the crack's own points
_FIRST_STEP, _LARGEST_STEP = 1.01, 2.0  # factors on the load, in the search for the failure
_NEAR_ENOUGH = 1e-6  # of a continuous beam's capacity; each try at it is a whole analysis
_NO_LOAD = 1e-4  # of the first estimate of that capacity
OWN_WEIGHT = "The beam fails under its own weight, and carries no load."

Solve = Callable[[Built, Statics], Proportional]


@dataclass(slots=True, eq=False)
class Course:
    """The critical crack along the curve."""

    crack: SpanResponse
    load: Array
    rows: Array
    peak: int

    @property
    def mean_strain(self) -> Array:
        return self.rows[:, MEAN_STRAIN]


@dataclass(slots=True, eq=False)
class History:
    """Loads are totals. Where the forces all rise together, the three runs are one."""

    loading: Loading
    peak_load: float
    dead: Proportional
    """Of the held loads alone, if there are any."""
    before: Proportional
    """Of the forces just short of failure. It may cover other spans than `final` does."""
    final: Proportional

    @property
    def held(self) -> float:
        return self.loading.held

    def relieves(self, span: CrackSpan) -> bool:
        """Whether the rising loads take shear or moment off a span of the held loads."""
        if not self.held:
            return False
        dead, rising = self.dead.statics.applied, self.loading.rising
        shears = dead.shear(span.failure_x) * rising.shear(span.failure_x)
        return min(shears, dead.moment(span.hinge_x) * rising.moment(span.hinge_x)) < 0

    def equivalent(self, crack: SpanResponse, load: Array) -> Array:
        """For each load on the way up, the one in `final` at which this crack is in that state.

        Until its tie yields, a crack follows its shear. The hinge follows its moment.
        """
        if self.loading.is_proportional:
            return load
        span, capacity = crack.span, self.final.capacity
        part = np.clip(self._shear_part(span, load), 0.0, crack.peak_load / capacity)
        elastic = crack.rows[: crack.peak + 1, PLASTIC] == 0
        at_yield = crack.load[: crack.peak + 1][elastic].max(initial=0.0) / capacity
        if at_yield < 1 and not elastic.all():
            moment = self._part(lambda actions: actions.moment(span.hinge_x), load)
            part = np.minimum(part, at_yield)
            part += (1 - part) * np.clip((moment - at_yield) / (1 - at_yield), 0.0, 1.0)
        return capacity * part

    def course(self, crack: SpanResponse) -> Course:
        """The crack's rows at the loads of the curve.

        Past the peak the forces go back the way that they came, as the crack's shear falls.
        """
        if self.loading.is_proportional:
            return Course(crack, crack.load, crack.rows, crack.peak)
        if len(crack.rows) == 1:
            return Course(crack, np.array([self.peak_load]), crack.rows, 0)
        up, after = self._loads_up(crack), slice(crack.peak + 1, None)
        like = self.equivalent(crack, up)
        rows = np.transpose([crack.on_the_way_up(column, like) for column in crack.rows.T])
        part = self._shear_part(crack.span, up)
        shear = np.abs(crack.span.permanent_shear + part * crack.peak_load * crack.span.shear)
        _carry(rows, shear)
        reached = np.maximum.accumulate(np.clip(part, 0.0, 1.0)) + SAME * up / self.peak_load
        down = np.interp(crack.load[after] / crack.peak_load, reached, up)
        rows = np.ascontiguousarray(np.vstack([rows, crack.rows[after]]))
        return Course(crack, np.append(up, down), rows, len(up) - 1)

    def _loads_up(self, crack: SpanResponse) -> Array:
        even = partial(_even_loads, self.held, self.peak_load)
        fine = even(_FINE_POINTS)
        reached = np.maximum.accumulate(self.equivalent(crack, fine))
        own = np.interp(crack.load[1 : crack.peak], reached, fine)
        loads = np.sort(np.concatenate([own, even(_EVEN_POINTS), self.loading.loads]))
        distinct: Array = loads[np.append(np.diff(loads) > SAME * SAME * self.peak_load, True)]
        return distinct

    def _shear_part(self, span: CrackSpan, load: Array) -> Array:
        return self._part(partial(Actions.shear, x=span.failure_x), load)

    def _part(self, of: Effect, load: Array) -> Array:
        """A shear or a moment, over its value at failure."""
        at_failure: float = self.peak_load * of(self.final.statics.applied)
        return self.loading.effect(of, load) / at_failure


def _carry(rows: Array, shear: Array) -> None:
    """Scale each row's components to this shear. An unloaded crack leaves it to the concrete."""
    loaded = rows[:, SHEAR] > 0
    rows[loaded, CLZ:] *= (shear[loaded] / rows[loaded, SHEAR])[:, np.newaxis]
    rows[~loaded, CLZ] = shear[~loaded]
    rows[:, SHEAR] = shear


def _even_loads(held: float, peak: float, points: int) -> Array:
    """So many from zero to the held load, and as many from there to the peak."""
    return np.unique(np.linspace([0, held], [held, peak], points))


def history_of(elastic: Loading, solve: Solve, fit: Compatibility | None = None) -> History:
    """`fit` gives a continuous beam's reactions. Raises `DeadLoadFails`."""
    held = elastic.held
    if not held and not fit:
        only = solve(*elastic.at(1.0))
        return History(elastic, only.capacity, only, only, only)

    @cache
    def run(total: float) -> Proportional:
        return solve(*(fit.loading(np.array([total])) if fit else elastic).at(total))

    def excess(total: float) -> float:
        """The total load over its own pattern's capacity, less 1. It is nearly linear."""
        # A span that leaves the theory on the way must not hide a failure that came before.
        gaps = run(total).gaps if held else []
        from_the_start = {span.failure_x for span in run(held).gaps} if gaps else ()
        left = [span for span in gaps if span.failure_x not in from_the_start]
        found = total / max(min([run(total).capacity, *map(proven_load, left)]), SAME * total) - 1
        return 0.0 if fit and abs(found) < _NEAR_ENOUGH else found

    if held and excess(held) > 0:
        raise DeadLoadFails
    start = max(fit.estimate, held) if fit else held
    low, high = crossing(excess, *_bracket(excess, start, held or _NO_LOAD * start))
    loading = fit.loading(_even_loads(held, high, 4 * _EVEN_POINTS - 3)) if fit else elastic
    return History(loading, high, run(held or high), run(low), run(high))


def _bracket(excess: Callable[[float], float], load: float, least: float) -> tuple[float, float]:
    """A load that holds and one that fails. Each try is a little past the last one's capacity."""
    past = _FIRST_STEP
    while found := excess(load):
        ahead = load / min(max(1 + found, 1 / _LARGEST_STEP), _LARGEST_STEP)
        ahead = max(ahead / past, least) if found > 0 else ahead * past
        if ahead == load:
            raise NotApplicable(OWN_WEIGHT)
        if found * excess(ahead) < 0:
            return min(load, ahead), max(load, ahead)
        load, past = ahead, min(past**4, _LARGEST_STEP)
    return load, load
