"""The greatest load that a truss carries: by statics, or by linear programming if indeterminate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

import numpy as np

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach
from nlshear.errors import NotApplicable
from nlshear.stm.core import modes
from nlshear.stm.core.checks import Checks, shallow_struts
from nlshear.stm.core.demand import Demand, utilisations
from nlshear.stm.core.programme import TRACE, Optimum, Programme, Source
from nlshear.stm.core.statics import Array, Statics, cleaned, statics
from nlshear.stm.core.statics import NoEquilibrium as NoEquilibrium
from nlshear.stm.core.truss import Check, Truss, Vector

_ROUNDS = 4  # of the nodes' types; they mostly settle in two
_STIRRED = 1e-3  # of the largest force: so that every member has some in the first round
_FIRM = 0.05  # of the largest force: a chord with this much mostly keeps its sign
_CLOSE = 1e-3  # loads or utilisations this near count as equal
_EXACT = 1e-7  # the utilisation is brought this near to 1
_MOST_STEPS = 60  # of the secant method: enough for bisection alone to reach that


@dataclass(eq=False)
class Solution:
    """A truss in equilibrium under `load`, with no check over its capacity."""

    truss: Truss
    load: float
    forces: tuple[float, ...]
    """In the order of `truss.members`: compression in a strut, tension in a tie."""
    demands: list[Demand]
    factored: bool = False
    for_design: "Solution | None" = None
    """On the truss that a result draws, the one with the factored resistances: under the case's
    load in a design check, and otherwise at its capacity."""
    source: Source = field(init=False, repr=False)
    """Set by `solve` alone."""
    _words: dict[Demand, list[Check]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return tuple([check for demand in self.demands for check in self._worded(demand)])

    def _worded(self, demand: Demand) -> list[Check]:
        if (checks := self._words.get(demand)) is None:
            checks = self._words[demand] = demand.checks(self.forces, self.load)
        return checks

    @cached_property
    def uses(self) -> list[float]:
        """The utilisation of each demand."""
        return utilisations(self.demands, self.forces, self.load)

    def demands_over(self, share: float) -> list[Demand]:
        return [one for one, use in zip(self.demands, self.uses, strict=True) if use > share]

    def used_over(self, share: float) -> list[Check]:
        used = self.demands_over(share)
        checks = [check for demand in used for check in self._worded(demand)]
        return [check for check in checks if check.utilisation(self.factored) > share]

    @property
    def governing(self) -> Check:
        """Of the checks at their capacity, the one that says most about the failure."""
        return min(self.exhausted, key=lambda check: modes.rank(check.mode))

    @cached_property
    def exhausted(self) -> list[Check]:
        """The checks at their capacity, the most used first."""
        most = max(self.uses)
        used = self.used_over(most * (1 - 2 * _CLOSE) - 1e-9 if most < math.inf else 1e99)
        return sorted(used, key=lambda k: (-round(k.utilisation(self.factored), 6), k.mode.words))

    def force(self, name: str) -> float:
        return self.forces[self.truss.position[name]]

    def tension(self, index: int) -> float:
        return self.forces[index] * (-1 if index < len(self.truss.struts) else 1)

    @property
    def loads(self) -> dict[str, Vector]:
        """The force on each loaded node, permanent loads included."""
        return {
            node.name: tuple(
                self.load * unit + own
                for unit, own in zip_longest(node.load, node.permanent, fillvalue=0.0)
            )
            for node in self.truss.nodes
            if any(node.load) or any(node.permanent)
        }

    @property
    def reactions(self) -> dict[str, Vector]:
        loads, found = self.loads, {}
        for node in self.truss.nodes:
            if any(node.fixed):
                net = np.array(loads.get(node.name, [0.0] * len(node.at)))
                for index, ray in self.truss.rays[node.name]:
                    net += self.tension(index) * np.array(ray)
                held = np.array(node.fixed) & (np.abs(net) > 1e-7 * self.load)
                found[node.name] = tuple(np.where(held, -net, 0.0).tolist())
        return found

    @cached_property
    def is_void(self) -> bool:
        """Whether a breach leaves it no factored capacity."""
        breaches = (breach for limit in self.truss.limits for breach in limit.resistance.breaches)
        return any(k.effect == "voids" for k in breaches) and any(
            k.effect == "voids" for k in self.breaches
        )

    @property
    def has_one_factor(self) -> bool:
        """Whether its checks share a resistance factor, so that its shape suits both loads."""
        factors = [k.resistance.factored / k.resistance.nominal for k in self.checks if k.demand]
        return max(factors) < (1 + 4 * _CLOSE) * min(factors) and not self.is_void

    @cached_property
    def breaches(self) -> list[Breach]:
        return [breach for check in self.checks for breach in check.breaches(self.factored)]


class Reversed(NoEquilibrium):
    """At the load that exhausts a check, permanent loads leave a force with the wrong sign."""

    def __init__(self, message: str, solution: Solution) -> None:
        super().__init__(message)
        self.solution = solution


def solve(
    truss: Truss, edition: Edition, factored: bool = False, like: Solution | None = None
) -> Solution:
    """The lower bound of a truss, by nominal or by factored resistances.

    The search for it starts from a `like` truss's solution, so far as that has the same members.
    """
    guess = _carried_over(like, truss) if like else None
    if like and not (hasattr(like, "source") and like.truss.position == truss.position):
        like = None
    checks = Checks(truss, edition, factored)
    balance = statics(truss, like.source.statics.pivots if like else None)
    if len(balance.pivots.free):
        guess = guess or _stirred(balance, truss)
        solution = _programmed(Programme(checks, balance), guess, like.source.basis if like else ())
    else:
        per_load, fixed = balance.table.T
        if not fixed.any() and (fault := _wrong_sign(truss, cleaned(per_load))):
            raise NoEquilibrium(fault)
        solution = _scaled(checks, fixed, per_load, like.load if like else truss.typical_force)
        state = solution.demands, solution.forces, solution.load
        solution.source = Source(checks, balance, checks.states(solution.forces), *state)
        if fault := _wrong_sign(truss, solution.forces):
            raise Reversed(fault, solution)
    if edition.min_angle and (faults := shallow_struts(truss, edition, solution.forces)):
        raise NotApplicable(" ".join(faults))
    return solution


def kept(solution: Solution, truss: Truss, edition: Edition) -> Solution | None:
    """The same forces in a truss without some idle members, if they just exhaust its checks too."""
    if (forces := _carried_over(solution, truss)) is None:
        return None
    matrix, unit, permanent = truss.equilibrium
    if np.abs(matrix.dot(forces) + solution.load * unit + permanent).max() > _EXACT * solution.load:
        return None
    found = checked(Checks(truss, edition, solution.factored), np.array(forces), solution.load)
    return found if 1 - 2 * _EXACT <= max(found.uses) <= 1 else None


def under(solution: Solution, edition: Edition, load: float) -> Solution:
    """The same paths of force under another load, with the permanent loads as they were."""
    truss, forces, share = solution.truss, np.array(solution.forces), load / solution.load
    matrix, _, permanent = truss.equilibrium
    loaded = forces != 0
    forces *= share
    forces[loaded] += (1 - share) * np.linalg.lstsq(matrix[:, loaded], -permanent, rcond=1e-10)[0]
    return checked(Checks(truss, edition, solution.factored), forces, load)


def _carried_over(like: Solution, truss: Truss) -> Sequence[float] | None:
    """A like truss's forces, if it has the same members or each that this one has in its place."""
    if like.truss.position == truss.position:
        return like.forces

    def places(of: Truss) -> list[object]:
        each = zip(of.members, of.ends, of.directions, strict=True)
        return [(type(member), ends[0], direction) for member, ends, direction in each]

    forces, wanted = dict(zip(places(like.truss), like.forces, strict=True)), places(truss)
    return [forces[place] for place in wanted] if forces.keys() >= set(wanted) else None


def _stirred(balance: Statics, truss: Truss) -> list[float]:
    """The sizes of the least forces that balance a load, with some in every member but a twin."""
    free, least = balance.table[:, :-2], balance.table[:, -2]
    least = truss.typical_force * (least - free @ np.linalg.solve(free.T @ free, free.T @ least))
    forces: list[float] = (np.abs(least) + _STIRRED * np.abs(least).max()).tolist()
    for pair in truss.twins:
        for index in pair:
            forces[index] *= 2 * bool(least[index] > 0)
    return forces


def _wrong_sign(truss: Truss, forces: Sequence[float]) -> str | None:
    for index, force in enumerate(forces):
        if force < 0:
            name = truss.members[index].name
            if index < len(truss.struts):
                return f"Strut {name} would be in tension. Make it a tie."
            return f"Tie {name} would be in compression. Make it a strut."
    return None


def checked(checks: Checks, forces: Array, load: float) -> Solution:
    """These forces with their checks, which they may exceed."""
    values = tuple(cleaned(forces))
    return Solution(checks.truss, load, values, checks.at(values), checks.factored)


def _scaled(
    checks: Checks, fixed: Array, per_load: Array, trial: float, unused: float = 0.0
) -> Solution:
    """The greatest load on the line of forces `fixed + load × per_load`.

    The search starts at a `trial` load, and from the guess that none is used at the load `unused`.
    """
    factored = checks.factored

    def at(load: float) -> tuple[Solution, float]:
        found = checked(checks, fixed + load * per_load, load)
        return found, max(found.uses, default=0.0)

    truss, (solution, used) = checks.truss, at(trial)
    if not 0 < used < math.inf:
        what = f"{solution.governing.element} has no resistance" if used else "nothing is checked"
        raise NoEquilibrium(f"The truss has no capacity: {what}.")
    if not (checks.edition.strain_based or _is_weighted(truss)):
        forces = tuple([force / used for force in solution.forces])
        return Solution(truss, trial / used, forces, solution.demands, factored)
    # The secant method on utilisation, kept inside the bracket found so far.
    low, high, before, best = 0.0, math.inf, (unused, 0.0), None
    for _ in range(_MOST_STEPS):
        load = solution.load
        if used <= 1:
            low, best = load, solution
        else:
            high = load
        if 1 - _EXACT <= used <= 1 or high - low < 1e-9 * trial:
            break
        slope = (used - before[1]) / (load - before[0])
        step = load + (1 - _EXACT / 2 - used) / slope if slope > 0 else math.nan
        before = load, used
        solution, used = at(step if low < step < high else min((low + high) / 2, 2 * load))
    if best is None:
        what = "the factored resistance of " * factored + solution.governing.element
        raise NoEquilibrium(f"Self-weight alone overloads {what}.")
    return best


def _is_weighted(truss: Truss) -> bool:
    return any(k.permanent for k in truss.limits) or any(any(k.permanent) for k in truss.nodes)


def _programmed(programme: Programme, forces: Sequence[float], basis: Sequence[int]) -> Solution:
    """A node's type depends on the ties that are in use, so each round takes it from the last.

    Whatever a round proposes is scaled to the exact checks, so the answer is always a lower bound.
    """
    checks, trace = programme.checks, TRACE * programme.scale
    found, tried, reason, is_met = [], [], "", True
    for _ in range(_ROUNDS):
        forces = [force if force > trace else trace for force in forces]
        # A member that is far from taking over from its twin is left out, until that proves wrong.
        firm = _FIRM * max(forces)
        for strut, tie in checks.truss.twins if is_met else ():
            if abs(forces[strut] - forces[tie]) > firm:
                forces[tie if forces[strut] > forces[tie] else strut] = 0.0
        if (states := checks.states(forces, trace)) in tried:
            break
        tried.append(states)
        zones, optimum = checks.zones(states), programme.optimum(forces, states, basis)
        basis = optimum.source.basis
        try:
            solution = _exact(checks, optimum)
        except NoEquilibrium as refusal:
            forces, reason, is_met = cleaned(optimum.forces), str(refusal), False
            continue
        solution.source = optimum.source
        found.append(solution)
        pairs = zip(zones, checks.zones(checks.states(forces := solution.forces)), strict=True)
        retyped = {old.name for old, new in pairs if old.ties != new.ties}
        is_met = solution.load > optimum.source.load * (1 - _CLOSE)
        if is_met and retyped.isdisjoint(optimum.source.limiting):
            break
    if not found:
        raise NoEquilibrium(reason)
    return max(found, key=lambda solution: solution.load)


def _exact(checks: Checks, optimum: Optimum) -> Solution:
    """A programme's forces, scaled to the exact checks."""
    load, forces, (gain, change) = optimum.source.load, optimum.forces, optimum.by_strength
    if not checks.truss.equilibrium[2].any():
        return _scaled(checks, 0 * forces, forces / load, load)
    if gain > _EXACT * load:
        found = _scaled(checks, forces - load / gain * change, change / gain, load, load - gain)
        if not (fault := _wrong_sign(checks.truss, found.forces)):
            return found
        if found.load < load:
            raise NoEquilibrium(fault)
    # The checks have room to spare, but these forces cannot grow and keep their signs.
    if max((solution := checked(checks, forces, load)).uses, default=0.0) > 1:
        raise NoEquilibrium(f"Self-weight alone overloads {solution.governing.element}.")
    return solution
