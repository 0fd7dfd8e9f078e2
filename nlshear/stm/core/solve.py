"""The greatest load that a truss carries: by statics, or by linear programming if indeterminate."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach
from nlshear.errors import NotApplicable
from nlshear.stm.core import modes
from nlshear.stm.core.demand import Demand, utilisations
from nlshear.stm.core.nodes import Checks, shallow_struts
from nlshear.stm.core.programme import NoEquilibrium as NoEquilibrium
from nlshear.stm.core.programme import cleaned, constraints, optimum
from nlshear.stm.core.truss import Check, Truss, Vector

Array = NDArray[np.float64]
_ROUNDS = 8  # of the linear programme; its strengths mostly settle in three
_STIRRED = 1e-3  # of the largest force: so that every member has some in the first round
_CLOSE = 1e-3  # loads or utilisations this near count as equal
_EXACT = 1e-7  # the utilisation is brought this near to 1
_MOST_STEPS = 60  # of the secant method: enough for bisection alone to reach that


@dataclass(frozen=True)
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

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return tuple([demand.check(self.forces, self.load) for demand in self.demands])

    @cached_property
    def uses(self) -> list[float]:
        """The utilisation of each demand."""
        return utilisations(self.demands, self.forces, self.load, self.factored)

    def used_over(self, share: float) -> list[Demand]:
        return [demand for demand, use in zip(self.demands, self.uses, strict=True) if use > share]

    @property
    def governing(self) -> Check:
        """Of the checks at their capacity, the one that says most about the failure."""
        return min(self.exhausted, key=lambda check: modes.rank(check.mode))

    @cached_property
    def exhausted(self) -> list[Check]:
        """The checks at their capacity, the most used first."""
        used = [(round(use, 6), one) for use, one in zip(self.uses, self.demands, strict=True)]
        least = max(use for use, _ in used) * (1 - 2 * _CLOSE)
        used = sorted((k for k in used if k[0] >= least), key=lambda k: (-k[0], k[1].mode.words))
        return [demand.check(self.forces, self.load) for _, demand in used]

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

    @property
    def is_void(self) -> bool:
        """Whether a breach leaves it no factored capacity."""
        return any(breach.effect == "voids" for breach in self.breaches)

    @property
    def has_one_factor(self) -> bool:
        """Whether its checks share a resistance factor, so that its shape suits both loads."""
        factors = [k.resistance.factored / k.resistance.nominal for k in self.checks if k.demand]
        return max(factors) < (1 + 4 * _CLOSE) * min(factors) and not self.is_void

    @property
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

    The search for it starts from a `like` truss's solution, if that has the same members.
    """
    matrix, unit, permanent = truss.equilibrium
    checks, loads = Checks(truss, edition), np.array([unit, permanent]).T
    forces, _, rank, _ = np.linalg.lstsq(matrix, -loads, rcond=1e-10)
    if (np.abs(matrix @ forces + loads).max(axis=0) > 1e-7 * np.abs(loads).max(axis=0)).any():
        raise NoEquilibrium(_mechanism(truss, matrix @ forces + loads))
    if rank == len(truss.members):
        per_load, fixed = (cleaned(column) for column in forces.T)
        if not fixed.any() and (fault := _wrong_sign(truss, per_load)):
            raise NoEquilibrium(fault)
        trial = like.load if like else _typical_force(truss)
        solution = _scaled(checks, fixed, per_load, factored, trial)
    else:
        guess = np.abs(forces[:, 0]) * _typical_force(truss)
        guess += _STIRRED * guess.max()
        if like and like.truss.position == truss.position:
            guess = np.array(like.forces)
        solution = _programmed(checks, guess, factored)
    if edition.min_angle and (faults := shallow_struts(truss, edition, solution.forces)):
        raise NotApplicable(" ".join(faults))
    return solution


def under(solution: Solution, edition: Edition, load: float) -> Solution:
    """The same paths of force under another load, with the permanent loads as they were."""
    truss, forces, share = solution.truss, np.array(solution.forces), load / solution.load
    matrix, _, permanent = truss.equilibrium
    loaded = forces != 0
    forces *= share
    forces[loaded] += (1 - share) * np.linalg.lstsq(matrix[:, loaded], -permanent, rcond=1e-10)[0]
    return checked(Checks(truss, edition), forces, load, solution.factored)


def _typical_force(truss: Truss) -> float:
    return truss.fc * truss.web.thickness * truss.web.depth / 10


def _mechanism(truss: Truss, residual: Array) -> str:
    free = [
        node.name
        for node in truss.nodes
        for axis in range(len(node.at))
        if not (node.fixed and node.fixed[axis])
    ]
    size = np.abs(residual[: len(free)]).max(axis=1)
    names = dict.fromkeys(name for name, r in zip(free, size, strict=True) if r > size.max() / 3)
    return (
        f"The truss is a mechanism: no forces in its members balance the loads at "
        f"{', '.join(names)}. Add a strut, a tie or a support there, or move the nodes."
    )


def _wrong_sign(truss: Truss, forces: Array) -> str | None:
    for index in np.flatnonzero(forces < 0):
        name = truss.members[index].name
        if index < len(truss.struts):
            return f"Strut {name} would be in tension. Make it a tie."
        return f"Tie {name} would be in compression. Make it a strut."
    return None


def checked(checks: Checks, forces: Array, load: float, factored: bool) -> Solution:
    """These forces with their checks, which they may exceed."""
    values = tuple(cleaned(forces).tolist())
    return Solution(checks.truss, load, values, checks.at(values), factored)


def _scaled(
    checks: Checks, fixed: Array, per_load: Array, factored: bool, trial: float
) -> Solution:
    """The greatest load on the line of forces `fixed + load × per_load`."""

    def at(load: float) -> tuple[Solution, float]:
        found = checked(checks, fixed + load * per_load, load, factored)
        return found, max(found.uses, default=0.0)

    truss, (solution, used) = checks.truss, at(trial)
    if not 0 < used < math.inf:
        what = f"{solution.governing.element} has no resistance" if used else "nothing is checked"
        raise NoEquilibrium(f"The truss has no capacity: {what}.")
    weighted = any(k.permanent for k in truss.limits) or any(any(n.permanent) for n in truss.nodes)
    if not (checks.edition.strain_based or weighted):
        forces = tuple([force / used for force in solution.forces])
        return Solution(truss, trial / used, forces, solution.demands, factored)
    # The secant method on utilisation, kept inside the bracket found so far.
    low, high, before, best = 0.0, math.inf, (0.0, 0.0), None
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
    if fault := _wrong_sign(truss, np.array(best.forces)):
        raise Reversed(fault, best)
    return best


def _programmed(checks: Checks, forces: Array, factored: bool) -> Solution:
    """Strengths and shared faces depend on the forces, so each round takes them from the last.

    Whatever a round proposes is scaled to the exact checks, so the answer is always a lower bound.
    """
    truss, edition = checks.truss, checks.edition
    _, unit, permanent = truss.equilibrium
    scale = _typical_force(truss)
    trace = 1e-9 * scale
    best: Solution | None = None
    for rounds_left in reversed(range(_ROUNDS)):
        # An idle member keeps a trace of force, so that its checks stay in the programme.
        forces = np.maximum(forces, trace)
        found = checks.at(forces.tolist(), trace)
        rows = constraints(found, forces, factored)
        load, proposed = optimum(truss, rows, unit, permanent, scale)
        try:
            solution = _exact(checks, rows, proposed, load, factored)
        except NoEquilibrium as reason:
            if not (isinstance(reason, Reversed) and reason.solution.load > load):
                if best is None and not rounds_left:
                    raise NoEquilibrium(str(reason)) from None
                forces = proposed
                continue
            # The checks have room to spare, but these forces cannot grow and keep their signs.
            solution = checked(checks, proposed, load, factored)
        gained = best is None or solution.load > best.load * (1 + _CLOSE / 10)
        if best is None or solution.load > best.load:
            best = solution
        settled = abs(solution.load / load - 1) < _CLOSE and not _retyped(found, solution)
        if (settled and not (edition.strain_based or _shares_moved(found, solution))) or not gained:
            break
        forces = np.array(solution.forces)
    assert best is not None
    return best


def _exact(checks: Checks, rows: Array, forces: Array, load: float, factored: bool) -> Solution:
    """A programme's forces, scaled to the exact checks."""
    truss = checks.truss
    if not truss.equilibrium[2].any():
        return _scaled(checks, 0 * forces, forces / load, factored, load)
    if 1 - _EXACT <= max((found := checked(checks, forces, load, factored)).uses, default=0) <= 1:
        return found
    per_load = (forces - _lighter(truss, rows, load / 2, _typical_force(truss))) / (load / 2)
    return _scaled(checks, forces - load * per_load, per_load, factored, load)


def _lighter(truss: Truss, rows: Array, load: float, scale: float) -> Array:
    """Forces in equilibrium with a lower load, as far within the checks as can be."""
    _, unit, permanent = truss.equilibrium
    pattern = unit + permanent / load
    try:
        most, forces = optimum(truss, rows, pattern, 0 * unit, scale)
    except NoEquilibrium:
        # The truss suits only loads near its greatest, so any forces in equilibrium must do.
        return np.asarray(np.linalg.lstsq(truss.equilibrium[0], -load * pattern, rcond=1e-10)[0])
    return forces * load / most


def _shares_moved(assumed: list[Demand], solution: Solution) -> bool:
    """Whether an exhausted check lies on a face that is now divided in another way."""
    known = {one.element: one.strength.nominal for one in assumed if one.fan and one.fan.beside}
    return any(
        abs(one.strength.nominal / known[one.element] - 1) > 10 * _CLOSE
        for one in solution.used_over(1 - 2 * _CLOSE)
        if one.element in known
    )


def _retyped(assumed: list[Demand], solution: Solution) -> bool:
    """Whether a check has gained strength that the programme did not know of."""
    known = {one.element: one.strength.nominal for one in assumed if not one.fan}
    return any(
        one.strength.nominal > known.get(one.element, math.inf) * (1 + _CLOSE)
        for one in solution.demands
    )
