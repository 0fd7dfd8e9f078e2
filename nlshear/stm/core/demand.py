"""A check as plain numbers. A search makes thousands, and only the last are worded."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from nlshear.codes.checks import Resistance
from nlshear.notes import FailureMode
from nlshear.stm.core.truss import Check

Weights = list[tuple[int, float]]
"""Members' positions, each with a coefficient on its force."""
Wording = tuple[str, FailureMode, Resistance, tuple[str, ...]]
"""A `Check` without its demand."""


@dataclass(slots=True, eq=False)
class Demand:
    """A force, linear in the members' forces and the load, and the `most` that it may be.

    Where the force is not linear, this is its tangent at the forces that it was made for.
    """

    weights: Weights
    most: float
    words: Callable[[Sequence[float]], list[Wording]]
    """At given forces, the checks that it stands for. The weakest of them resists `most`."""
    part: str = ""
    """The node that it lies at, or the first of a limit's parts."""
    per_load: float = 0.0
    permanent: float = 0.0

    def checks(self, forces: Sequence[float], load: float) -> list[Check]:
        force = self.per_load * load + self.permanent
        force += sum([forces[index] * weight for index, weight in self.weights])
        return [Check(k[0], k[1], force, k[2], k[3]) for k in self.words(forces)]


def utilisations(demands: Sequence[Demand], forces: Sequence[float], load: float) -> list[float]:
    found = []
    for demand in demands:
        force, most = demand.per_load * load + demand.permanent, demand.most
        for index, weight in demand.weights:
            force += forces[index] * weight
        found.append(force / most if most > 0 else math.inf if force > 0 else 0.0)
    return found
