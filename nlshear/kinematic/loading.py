"""The forces on a beam at each total load: the held loads rise from zero, and then the others."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from nlshear.body.shapes import SLACK
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.spans import Statics
from nlshear.member.beam import Beam
from nlshear.member.loads import Sizes
from nlshear.member.statics import Actions, applied, self_weight
from nlshear.result import Span

Effect = Callable[[Actions], Any]
"""A shear, a moment or a reaction, or an array of them. It is linear in the forces."""


@dataclass(frozen=True, eq=False)
class Loading:
    """The reactions are those of the elastic beam, and then of the `redundants`."""

    beam: Beam
    held: float
    dead: Actions
    """Per unit of held load."""
    rising: Actions
    """Per unit of rising load."""
    weight: Actions
    redundants: tuple[Actions, ...] = ()
    """The reactions that give a unit moment over one inner support, and none over the others."""
    loads: Array = field(default_factory=lambda: np.zeros(1))
    moments: Array = field(default_factory=lambda: np.zeros((1, 0)))
    """The redundants' sizes, in a row for each of `loads`."""

    @property
    def is_proportional(self) -> bool:
        return not (self.held or self.redundants)

    def effect(self, of: Effect, load: Array | float) -> Array:
        """At each total load, in rows, without what the self-weight gives the elastic beam."""
        outer, rising = np.multiply.outer, of(self.rising)
        total: Array = (
            np.multiply(load, rising) if isinstance(rising, float) else outer(load, rising)
        )
        if self.held:
            total = total + outer(np.minimum(load, self.held), np.subtract(of(self.dead), rising))
        for redundant, moments in zip(self.redundants, self.moments.T, strict=True):
            total = total + outer(np.interp(load, self.loads, moments), of(redundant))
        return total

    def with_weight(self, of: Effect, load: Array | float) -> Array:
        total = self.effect(of, load)
        return total + of(self.weight) if self.weight.lines else total

    def shear_in(self, span: Span, load: Array) -> Array:
        """The greatest in a shear span, as a magnitude."""
        ends = (span.start + SLACK / 2, span.end - SLACK / 2)
        left, right = (self.with_weight(partial(Actions.shear, x=x), load) for x in ends)
        greatest: Array = np.maximum(np.abs(left), np.abs(right))
        return greatest

    def at(self, load: float) -> tuple[Beam, Statics]:
        """The beam and its forces, as if those at this total load had risen together."""
        if self.is_proportional:
            return self.beam, Statics(self.rising, self.weight)
        beam = _under(self.beam, load) if self.held else self.beam
        reactions = tuple((self.effect(reactions_of, load) / load).tolist())
        points = [(at.x, -at.rising) for at in beam.loads]
        points += zip((support.x for support in beam.supports), reactions, strict=True)
        lines = tuple((line.start, line.end, -line.rising) for line in beam.distributed_loads)
        return beam, Statics(Actions(tuple(points), lines, reactions), self.weight)


def loading_of(beam: Beam) -> Loading:
    """With the reactions of the elastic beam on level supports."""
    held, rising = beam.held_load, applied(beam)
    return Loading(
        beam, held, applied(_under(beam, held)) if held else rising, rising, self_weight(beam)
    )


def reactions_of(actions: Actions) -> Array:
    return np.array(actions.reactions)


def _under(beam: Beam, total: float) -> Beam:
    """With the loads in their proportions at this total."""
    rising = max(total - beam.held_load, 0.0)
    return beam.under([Sizes(0.0, one.held + rising * one.rising) for one in beam.applied_loads])
