"""The greatest load that a truss carries: by statics, or by linear programming if indeterminate."""

import math
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach
from nlshear.errors import NotApplicable
from nlshear.stm.core import modes
from nlshear.stm.core.nodes import Demand, demands, shallow_struts
from nlshear.stm.core.programme import NoEquilibrium as NoEquilibrium
from nlshear.stm.core.programme import cleaned, constraints, optimum
from nlshear.stm.core.truss import Check, Truss, Vector

Array = NDArray[np.float64]
_ROUNDS = 8  # of the linear programme; its strengths mostly settle in three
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
    checks: tuple[Check, ...]
    factored: bool = False
    for_design: "Solution | None" = None
    """On the truss that a result draws, the one with the factored resistances: under the case's
    load in a design check, and otherwise at its capacity."""

    @property
    def governing(self) -> Check:
        """Of the checks at their capacity, the one that says most about the failure."""
        return min(self.exhausted, key=lambda check: modes.rank(check.mode))

    @property
    def exhausted(self) -> list[Check]:
        """The checks at their capacity, the most used first."""
        used = [(round(check.utilisation(self.factored), 6), check) for check in self.checks]
        used.sort(key=lambda pair: (-pair[0], pair[1].mode.words))
        return [check for share, check in used if share >= used[0][0] * (1 - 2 * _CLOSE)]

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


def solve(truss: Truss, edition: Edition, factored: bool = False) -> Solution:
    """The lower bound of a truss, by nominal or by factored resistances."""
    matrix, unit, permanent = truss.equilibrium
    loads = np.column_stack([unit, permanent])
    forces, _, rank, _ = np.linalg.lstsq(matrix, -loads, rcond=1e-10)
    if (np.abs(matrix @ forces + loads).max(axis=0) > 1e-7 * np.abs(loads).max(axis=0)).any():
        raise NoEquilibrium(_mechanism(truss, matrix @ forces + loads))
    if rank == len(truss.members):
        per_load, fixed = (cleaned(column) for column in forces.T)
        if not fixed.any() and (fault := _wrong_sign(truss, per_load)):
            raise NoEquilibrium(fault)
        solution = _scaled(truss, edition, fixed, per_load, factored, _typical_force(truss))
    else:
        solution = _programmed(truss, edition, np.abs(forces[:, 0]), factored)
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
    return _checked(truss, edition, forces, load, solution.factored)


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


def _checked(
    truss: Truss, edition: Edition, forces: Array, load: float, factored: bool
) -> Solution:
    values = tuple(cleaned(forces).tolist())
    checks = tuple([found.check for found in demands(truss, edition, values, load)])
    return Solution(truss, load, values, checks, factored)


def _scaled(
    truss: Truss, edition: Edition, fixed: Array, per_load: Array, factored: bool, trial: float
) -> Solution:
    """The greatest load on the line of forces `fixed + load × per_load`."""

    def at(load: float) -> tuple[Solution, float]:
        found = _checked(truss, edition, fixed + load * per_load, load, factored)
        return found, max([check.utilisation(factored) for check in found.checks], default=0.0)

    solution, used = at(trial)
    if not 0 < used < math.inf:
        what = f"{solution.governing.element} has no resistance" if used else "nothing is checked"
        raise NoEquilibrium(f"The truss has no capacity: {what}.")
    weighted = any(k.permanent for k in truss.limits) or any(any(n.permanent) for n in truss.nodes)
    if not (edition.strain_based or weighted):
        scale = 1 / used
        return replace(
            solution,
            load=trial * scale,
            forces=tuple([force * scale for force in solution.forces]),
            checks=tuple([Check(c[0], c[1], c[2] * scale, c[3], c[4]) for c in solution.checks]),
        )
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


def _programmed(truss: Truss, edition: Edition, guess: Array, factored: bool) -> Solution:
    """Strengths and shared faces depend on the forces, so each round takes them from the last.

    Whatever a round proposes is scaled to the exact checks, so the answer is always a lower bound.
    """
    _, unit, permanent = truss.equilibrium
    scale = _typical_force(truss)
    forces, trace = scale * (guess + 1e-3 * guess.max()), 1e-9 * scale
    best: Solution | None = None
    for rounds_left in reversed(range(_ROUNDS)):
        # An idle member keeps a trace of force, so that its checks stay in the programme.
        forces = np.maximum(forces, trace)
        found = demands(truss, edition, forces.tolist(), 0.0, trace)
        rows = constraints(found, forces, factored)
        load, proposed = optimum(truss, rows, unit, permanent, scale)
        per_load = proposed / load
        if permanent.any():
            per_load = (proposed - _lighter(truss, rows, load / 2, scale)) / (load / 2)
        fixed = proposed - load * per_load if permanent.any() else 0 * proposed
        try:
            solution = _scaled(truss, edition, fixed, per_load, factored, load)
        except NoEquilibrium as reason:
            if not (isinstance(reason, Reversed) and reason.solution.load > load):
                if best is None and not rounds_left:
                    raise NoEquilibrium(str(reason)) from None
                forces = proposed
                continue
            # The checks have room to spare, but these forces cannot grow and keep their signs.
            solution = _checked(truss, edition, proposed, load, factored)
        gained = best is None or solution.load > best.load * (1 + _CLOSE / 10)
        if best is None or solution.load > best.load:
            best = solution
        settled = abs(solution.load / load - 1) < _CLOSE and not _retyped(found, solution)
        if (settled and not (edition.strain_based or _shares_moved(found, solution))) or not gained:
            break
        forces = np.array(solution.forces)
    assert best is not None
    return best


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
    known = {one.check.element: one.check.resistance.nominal for one in assumed if one.beside}
    return any(
        abs(check.resistance.nominal / known[check.element] - 1) > 10 * _CLOSE
        for check in solution.exhausted
        if check.element in known
    )


def _retyped(assumed: list[Demand], solution: Solution) -> bool:
    """Whether a check has gained strength that the programme did not know of."""
    known = {one.check.element: one.check.resistance.nominal for one in assumed if not one.fan}
    return any(
        check.resistance.nominal > known.get(check.element, math.inf) * (1 + _CLOSE)
        for check in solution.checks
    )
