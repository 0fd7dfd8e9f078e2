"""Following the equilibrium path over the peak and down the falling branch.

Each step finds equilibrium with fixed strengths and then lowers them. The share of the load that
this sheds sets the next step: the more is shed, the shorter the step. A step that sheds far too
much is undone and tried again at a smaller displacement, which follows a snap-back.

Once the load has halved, a few long steps find the lower branch: where the member comes to rest
when it is pushed further than it has ever been.

Self-weight and settlements come first, and then any held loads. These rise in the same steps, as
they may be most of the capacity, and their last step is under load control.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from nlshear.fe.mesh.cells import Floats
from nlshear.fe.model.assembly import Model
from nlshear.fe.solver.equilibrium import Equilibrium
from nlshear.fe.solver.movement import Movement

_GROWTH = 0.06  # of the displacement in one step, at most; half of it moves a peak by under 1 %
_SHEDDING = 0.015  # of the load in one step, at which the displacement stands still
_LARGEST_RETREAT = 0.5  # of a normal step; a longer one unloads cracks that should stay open
_HASTE = 3.0  # times longer steps or more shedding, where the peak is not at stake
_NEAR_PEAK = 0.93  # of the peak; a load above this may still become the highest
_FALLEN = 0.5  # of the peak, where the careful steps end
_LONG_TAIL = 0.7, 3.0  # as they do under this share of it, at so many times its displacement
_LOWER_BRANCH = 1.02, 1.6, 3.0  # times the greatest displacement before the fall
_NOTHING = 0.1  # of the peak; a member that carries less has collapsed
_AT_REST = 0.05  # of the load: a round of softening that sheds less is the last
_ROUNDS = 40  # of softening at one displacement; crushing takes about five, a shear crack twenty
_ROUGH = 30  # times the tolerance on equilibrium, in rounds that are not reported
_LARGE_DEFLECTION = 0.05  # of the member's length; small-strain theory goes no further
_FIRST_STEP = 0.1  # of the cracking displacement, where other loads may have cracked it already
_LEAST_LOAD = 0.1  # of the peak: a floor under the load, so that shares of it stay finite
_STILL = 0.002  # of the displacement; a smaller move is lost in the tolerance on equilibrium
_APPROACH = 0.85  # of the way to a critical shear crack, in one step at most
_CLOSEST = 0.004  # of the displacement: the shortest such step, and so the error in that peak
_OPENING = 0.99  # times the allowed shedding, as it opens: the point counts, and the next stays put
_STEPS = 1000  # ten times what a beam usually takes
_RETRIES = 3  # of one step; after so many the shedding is real, and is accepted
_FALLING_EXCESS = 2  # times the allowed shedding, from which a step that is not rising is retried
_LARGEST_RETRY = 0.1  # of the displacement, by which such a step goes back
_SETTLINGS = 200  # rounds of cracking under a fixed load; one that needs more is collapsing
_SETTLEMENT_STEPS = 20  # enough for the cracks to form in their order
_IDLE_STEPS = 5  # without headway, before more may be shed
_SLACK_GROWTH = 1.25  # in each further one: gentle, lest a true peak be stepped over


class End(Enum):
    """Why a path ends."""

    FALLEN = auto()
    """Well past the peak, with some load left."""
    COLLAPSED = auto()
    """With next to nothing left."""
    PLATEAU = auto()
    """At a large deflection."""
    REACHED = auto()
    """At the load that it was not to pass."""
    STALLED = auto()
    """Without equilibrium."""
    OVERWEIGHT = auto()
    """Under self-weight and settlement."""
    OVERLOADED = auto()
    """Under the held loads."""


class _Headway:
    """Cracks that turn to and fro shed load and get nowhere. Then more and more may be shed."""

    def __init__(self) -> None:
        self._furthest = self._load = 0.0
        self._idle = 0

    def note(self, moved: float, load: float, step: float) -> None:
        """Headway is a third of a step further, or a step lower. It cancels two idle steps."""
        if moved > (1 + step / 3) * self._furthest or load < (1 - step) * self._load:
            self._furthest, self._load = max(moved, self._furthest), load
            self._idle = max(self._idle - 2, 0)
        else:
            self._idle += 1

    @property
    def slack(self) -> float:
        return float(_SLACK_GROWTH ** max(self._idle - _IDLE_STEPS, 0))


def _room(last: tuple[float, float], now: tuple[float, float]) -> float:
    """How much further to move, given two displacements and the critical crack's usage at each."""
    further, used = now[0] - last[0], now[1] - last[1]
    return _APPROACH * (1 - now[1]) * further / used if min(further, used) > 0 else math.inf


@dataclass
class Path:
    """Iterating over it brings the model to each reported point in turn."""

    model: Model
    step_scale: float = 1.0
    most: float = math.inf
    """The rising load that is not to be passed."""
    end: End = End.STALLED
    has_fallen: bool = False
    """Whether the points to come are those of the lower branch."""
    peak: float = 0.0
    """Of the load that is rising."""
    felt: float = 0.0
    """The rising load that would do the held loads' work on the movement so far.

    It is all of them where both bend a beam alike, and none of a wall's axial load. The steps and
    the fall from the peak are measured on the rising load plus this.
    """

    def __post_init__(self) -> None:
        model = self.model
        self.state = Equilibrium(model)
        self._movement = Movement(self.state)
        self._weight = float(np.abs(model.weight).sum()) * model.layout.copies
        self._scale = self.step_scale * (_HASTE if model.bar_count else 1)
        self._ahead = 0.0  # how far the held loads moved the rising ones; steps grow with it too

    def __iter__(self) -> Iterator[Equilibrium]:
        model, state, held = self.model, self.state, self.model.layout.held_load
        patterns = [model.held / held, model.pattern] if held else [model.pattern]
        stresses, cracking = [], []
        for state.pattern in patterns:
            if not state.factorise():
                return
            stress, displacement = model.elastic_response(state.mode)
            stresses.append(stress)
            cracking.append(displacement)
        self.held_stress, self.rising_stress = stresses[0], stresses[-1]
        model.restrain_corners(self.held_stress + self.rising_stress)
        if model.supports.settle:  # a weightless beam may then move under no load at all
            self._weight = self._weight or _LEAST_LOAD * cracking[-1] / state.flexibility
        if self._weight and not self._sinks():
            self.end = End.OVERWEIGHT
            return
        yield state
        start, first = state.u.copy(), cracking[0] * (_FIRST_STEP if self._weight else 1)
        if held:
            self.end = yield from self._follow(patterns[0], first, held)
            if self.end is End.STALLED:
                return
            state.constant, state.held = model.weight + model.held, held
            if self.end is not End.REACHED or not self._comes_to_rest(start, self._weight + held):
                self.end = End.OVERLOADED
                return
            self.end = End.STALLED
            yield state
            self._ahead = max(float((state.u - start) @ model.pattern), 0.0)
            first = max(_FIRST_STEP * cracking[-1], _GROWTH * self._scale * self._ahead)
        self.end = yield from self._follow(model.pattern, first, self.most)
        if self.end is End.FALLEN and self.peak:
            self.has_fallen = True
            self.end = yield from self._lower_branch()
        elif self.end is End.REACHED:
            state.constant = state.constant + self.most * model.pattern
            if state.settle(self._weight + held + self.most):
                model.commit()
                state.load = self.peak = self.most
                yield state
            else:
                self.end = End.STALLED
        elif self.end is not End.STALLED and not self.peak:
            self.end = End.OVERLOADED if held else End.OVERWEIGHT

    def _sinks(self) -> bool:
        """Let it crack under its own weight, and then impose the settlements."""
        model, state = self.model, self.state
        if not self._comes_to_rest(0 * state.u, self._weight):
            return False
        for step in range(_SETTLEMENT_STEPS * model.supports.settle):
            model.supports.impose((step + 1) / _SETTLEMENT_STEPS)
            model.soften(lead=0.0)
            if not self._comes_to_rest(0 * state.u, self._weight):
                return False
        return True

    def _comes_to_rest(self, start: Floats, scale: float) -> bool:
        """Let it crack under the constant forces, until that moves it no further."""
        model, state = self.model, self.state
        for _ in range(_SETTLINGS):
            before = state.u.copy()
            if not state.settle(scale) or np.abs(state.u - start).max() > self._length:
                return False
            model.commit()
            work = abs((before - start) @ state.constant)
            if abs((state.u - before) @ state.constant) <= _STILL * work:
                return True
            model.soften(lead=0.0)
        return False

    @cached_property
    def _length(self) -> float:
        layout = self.model.layout
        return float(np.ptp(layout.mesh.nodes, axis=0).max()) * (1 + (0 in layout.mirrors))

    @property
    def _large_move(self) -> float:
        return _LARGE_DEFLECTION * self._length * float(np.abs(self.state.pattern).sum())

    def _follow(
        self, pattern: Floats, first: float, most: float
    ) -> Generator[Equilibrium, None, End]:
        """Raise a pattern from a displacement of `first`, until its load would pass `most`."""
        model, state, movement = self.model, self.state, self._movement
        if state.pattern is not pattern:
            state.pattern = pattern
            if not state.factorise():
                return End.STALLED
        self.peak, self._furthest, self._headway = 0.0, 0.0, _Headway()
        movement.begin(first)
        at_peak, large_move = first, self._large_move
        self._feel(state.mode)
        last = 0.0, model.critical_crack.usage
        for _ in range(round(_STEPS / self.step_scale)):
            excess = self._step(most)
            if isinstance(excess, End):
                movement.return_to_last()
                return excess
            # A point about to shed much would overstate the peak.
            if state.load < self.peak or excess < 1:
                self.peak = max(self.peak, state.load)
                yield state
            moved = movement.moved
            self._furthest = max(self._furthest, moved)
            at_peak = moved if state.load >= self.peak else at_peak
            tail = moved + self._ahead > _LONG_TAIL[1] * (at_peak + self._ahead)
            if self._is_below(_LONG_TAIL[0] if tail else _FALLEN) and model.has_failed():
                return End.FALLEN
            if moved > large_move:
                return End.PLATEAU
            load = state.load + self.felt + self._weight
            self._headway.note(moved + self._ahead, load, _GROWTH * self.step_scale)
            step = _GROWTH * self._scale * max(1 - excess, -_LARGEST_RETREAT)
            now = moved, model.critical_crack.usage
            if not model.damage().sheared:
                step = min(step, max(_room(last, now) / (moved + self._ahead), _CLOSEST))
            last = now
            self._feel(movement.gone)
            movement.go_on(1 + max(step * (1 + self._ahead / moved), -_LARGEST_RETRY))
        return End.STALLED

    def _lower_branch(self) -> Generator[Equilibrium, None, End]:
        """Hold the load at each of a few displacements until the member has come to rest there."""
        model, state = self.model, self.state
        for times in _LOWER_BRANCH:
            if self._is_below(_NOTHING) and times > _LOWER_BRANCH[0]:
                break
            move = times * (self._furthest + self._ahead) - self._ahead
            if move > self._large_move or not self._rests_at(move):
                return End.FALLEN
            if np.abs(state.u - self._movement.rest).max() > self._length:
                return End.COLLAPSED  # under the constant forces
            if not self._is_below(_NEAR_PEAK):  # such long steps would overstate a second peak
                return End.FALLEN
            model.commit()
            yield state
        return End.COLLAPSED if self._is_below(_NOTHING) else End.FALLEN

    def _rests_at(self, move: float) -> bool:
        model, state = self.model, self.state
        state.u += (move - (state.u - self._movement.rest) @ state.pattern) * state.mode
        before = math.inf
        for _ in range(_ROUNDS):
            if not state.solve(_ROUGH * self._least_load):
                return False
            model.commit()
            model.soften(lead=0.0)
            load = state.load + self.felt
            if load > (1 - _AT_REST) * before or self._is_below(_NOTHING):
                return state.solve(self._least_load)
            before = load
        return False

    def _feel(self, gone: Floats) -> None:
        if self.state.held:
            load = (gone @ self.model.held) / (gone @ self.state.pattern)
            self.felt = float(np.clip(load, 0, self.state.held))

    def _is_below(self, share: float) -> bool:
        return self.state.load + self.felt < share * (self.peak + self.felt)

    def _step(self, most: float) -> float | End:
        """Solve and soften. Returns the load shed over that allowed, or why there is no step."""
        model, state, movement = self.model, self.state, self._movement
        usage = model.critical_crack.usage
        for retries in range(_RETRIES + 1):
            if not self._solve():
                return End.STALLED
            model.commit()
            early = self._scale > self.step_scale and model.is_hairline() and state.load > self.peak
            scale = self._scale if early else self.step_scale
            model.soften(scale / self._scale)
            load = max(state.load + self.felt, _LEAST_LOAD * (self.peak + self.felt))
            shed = float(movement.shed() / (load + self._weight))
            allowed = _SHEDDING * scale * (_HASTE if self._is_below(_NEAR_PEAK) else 1)
            allowed *= self._headway.slack
            onward = 1 - movement.start / movement.moved
            rising = state.load > self.peak and onward > _STILL
            if model.critical_crack.usage > 1 > usage and onward < 2 * _CLOSEST:
                return _OPENING  # the shear crack opens here, and no shorter step would shed less
            if state.load >= most and shed < allowed:
                model.undo()
                return End.REACHED
            if shed < (1 if rising else _FALLING_EXCESS) * allowed or retries == _RETRIES:
                break
            model.undo()
            back = onward / 2 if rising else min(shed / 2, _LARGEST_RETRY)
            movement.retry(1 - back)
        self._scale = scale
        return shed / allowed

    @property
    def _least_load(self) -> float:
        """Unbalanced forces are measured against this, where the load itself is less."""
        peak = self.peak + self.felt
        return max(_FALLEN * peak, self._weight, _LEAST_LOAD * self.state.held)

    def _solve(self) -> bool:
        """Start from the extrapolated displacements, and failing that from scaled ones."""
        state, least_load = self.state, self._least_load
        if state.solve(least_load):
            return True
        self._movement.fall_back()
        return state.factorise() and state.solve(least_load)
