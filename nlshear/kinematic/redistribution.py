"""The reactions of a continuous beam, from the deformations of its cracked spans.

The unknowns are the moments over the inner supports. At each load they take the sizes at which the
bays' ends turn together there.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from nlshear.errors import NotApplicable
from nlshear.kinematic.built import Built
from nlshear.kinematic.constants import Constants
from nlshear.kinematic.deformation import (
    Spring,
    continuity_springs,
    crack_springs,
    hinge_springs,
    numbers_of,
    open_cracks,
)
from nlshear.kinematic.full import full
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.limits import web_strength
from nlshear.kinematic.loading import Loading
from nlshear.kinematic.proportional import spans_and_cracks
from nlshear.kinematic.section import SAME, section_of
from nlshear.member.statics import Actions
from nlshear_kernels.kinematic_beam import FORCES, deform, tabulated

_PASSES = 3  # each takes its cracks from the forces at which the one before failed
_LOADS = np.linspace(0, 1, 41)
_BEYOND = 2.0  # of the last estimate of the failure load, in which the next is looked for
_KINK = 1e-10  # radians, left over a support
_NUDGE = 1e-7  # of a spring's force, for its tangent
_MOST_STEPS = 60


@dataclass(frozen=True, eq=False)
class Compatibility:
    elastic: Loading
    """With its redundants at zero."""
    springs: list[Spring]
    table: Array
    """The kernel's, with the redundants as its virtual forces."""
    curves: Array
    guess: Loading
    estimate: float = 0.0
    """Of the failure load."""

    def loading(self, loads: Array) -> Loading:
        """The forces at these total loads."""
        guess = self.guess
        start = np.transpose([np.interp(loads, guess.loads, one) for one in guess.moments.T])
        return replace(self.elastic, loads=loads, moments=self._solved(loads, start))

    def _solved(self, loads: Array, moments: Array) -> Array:
        """By Newton's method, for all the loads at once."""
        beam, units, factors = self.elastic.beam, moments.shape[1], self.elastic.factors(loads)
        real = self.table[:, FORCES:-units].T
        force, work, base = real[:units], self.table[:, -units:].T, factors.T @ real
        settled = [support.settlement for support in beam.supports]
        imposed = np.array([unit.reactions for unit in self.elastic.redundants]) @ settled

        def deformed(forces: Array) -> Array:
            values = forces.T.copy()
            deform(self.table, self.curves, values)
            return values.T

        for _ in range(_MOST_STEPS):
            forces = base + moments @ force
            nudge = _NUDGE * (np.abs(forces) + 1.0)
            now, nudged = np.split(deformed(np.vstack([forces, forces + nudge])), 2)
            kinks = now @ work.T + imposed
            if np.abs(kinks).max() < _KINK:
                return moments
            tangent = np.maximum(nudged - now, 0.0) / nudge
            flexibility = work * tangent[:, np.newaxis] @ force.T
            step = -np.linalg.solve(flexibility, kinks[..., np.newaxis])[..., 0]
            # A step that opens a crack or a hinge overshoots: halve it until little kink is left.
            enough = np.abs((kinks * step).sum(axis=1)) / 2 + _KINK * np.abs(step).sum(axis=1) / 10
            low, high, part = np.zeros(len(loads)), np.ones(len(loads)), np.ones(len(loads))
            for _ in range(_MOST_STEPS):
                tried = moments + part[:, np.newaxis] * step
                left = ((deformed(base + tried @ force) @ work.T + imposed) * step).sum(axis=1)
                over, under = left > enough, (left < -enough) & (part < 1)
                if not (over | under).any():
                    break
                low, high = np.where(under, part, low), np.where(over, part, high)
                part = np.where(over | under, (low + high) / 2, part)
            moments = tried
        raise NotApplicable(
            "2PKT found no reactions at which the spans of this continuous beam fit together. "
            "Use fe."
        )

    def first_failure(self, loading: Loading) -> float:
        """The least of its loads at which a crack or a hinge reaches its strength, or the last."""
        found = [float(loading.loads[-1])]
        cases, factors = loading.cases(), loading.factors(loading.loads)
        for spring in self.springs:
            if spring.strength < math.inf:
                forces = np.maximum.accumulate(factors.T @ [*map(spring.force, cases)])
                found.append(float(np.interp(spring.strength, forces, loading.loads)))
        return min(found)


def compatibility_of(elastic: Loading, constants: Constants) -> Compatibility:
    """The beam's springs, with the cracks that it has at about its failure load."""
    beam = elastic.beam
    section = section_of(beam, beam.has_tie[True])
    units = _redundants(beam)
    level = replace(elastic, redundants=units, moments=np.zeros((1, len(units))))
    most = elastic.held + 2 * (len(beam.supports) - 1) * web_strength(section)
    loading, load = level, most / _BEYOND
    for _ in range(_PASSES):
        loaded, statics = loading.at(load)
        spans, cracks = spans_and_cracks(loaded, statics, constants)
        # The hinges are springs of their own, so these ties stay elastic.
        cracks = [crack.but(peak_moment=SAME * crack.moment) for crack in cracks]
        responses = [full(crack, beam.member.kinematic, math.inf, constants) for crack in cracks]
        springs = [*hinge_springs(loaded, statics, spans)]
        springs += continuity_springs(loaded, statics, spans)
        springs += [
            one for crack in open_cracks(responses) for one in crack_springs(statics, crack)
        ]
        numbers, parts, curves = numbers_of(beam, section, springs, level.cases(), units)
        table = tabulated(np.array(numbers, float), parts)
        fit = Compatibility(level, springs, table, curves, loading)
        loading = fit.loading(_BEYOND * load * _LOADS)
        load = max(fit.first_failure(loading), float(loading.loads[1]))
    return replace(fit, guess=loading, estimate=load)


def _redundants(beam: Built) -> tuple[Actions, ...]:
    xs, found = [support.x for support in beam.supports], []
    for index in range(1, len(xs) - 1):
        left, right = 1 / (xs[index] - xs[index - 1]), 1 / (xs[index + 1] - xs[index])
        reactions = [0.0] * len(xs)
        reactions[index - 1 : index + 2] = left, -left - right, right
        found.append(Actions(tuple(zip(xs, reactions, strict=True)), (), tuple(reactions)))
    return tuple(found)
