"""The forces on a beam at each total load: the held loads rise from zero, and then the others."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nlshear.body.shapes import SLACK
from nlshear.kinematic.built import Built
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.spans import Statics
from nlshear.member.beam import Beam
from nlshear.member.loads import Sizes
from nlshear.member.statics import Actions, applied, self_weight
from nlshear.result import Span

Effect = Callable[[Actions], Any]
"""A shear, a moment or a reaction, or an array of them. It is linear in the forces."""
_NO_LOAD, _NO_MOMENTS = np.zeros(1), np.zeros((1, 0))


@dataclass(slots=True, eq=False)
class Loading:
    """The reactions are those of the elastic beam, and then of the `redundants`."""

    beam: Built
    held: float
    dead: Actions
    """Per unit of held load."""
    rising: Actions
    """Per unit of rising load."""
    weight: Actions
    redundants: tuple[Actions, ...] = ()
    """The reactions that give a unit moment over one inner support, and none over the others."""
    loads: Array = field(default_factory=lambda: _NO_LOAD)
    moments: Array = field(default_factory=lambda: _NO_MOMENTS)
    """The redundants' sizes, in a row for each of `loads`."""

    @property
    def is_proportional(self) -> bool:
        return not (self.held or self.redundants)

    def cases(self, weighed: bool = True) -> list[Actions]:
        """The sets of forces that add up to those on the beam. The redundants come first."""
        cases = [*self.redundants, self.rising]
        if self.held:
            cases.append(self.dead)
        if weighed and self.weight.lines:
            cases.append(self.weight)
        return cases

    def factors(self, load: Array | float, weighed: bool = True) -> Array:
        """A row for each of the `cases`, and a column for each total load."""
        rows: list[Any] = [load]
        if self.held:
            rows = [load - (dead := np.minimum(load, self.held)), dead]
        if self.redundants:
            rows[:0] = [np.interp(load, self.loads, moments) for moments in self.moments.T]
        if weighed and self.weight.lines:
            rows.append(np.ones(np.shape(load)))
        return np.array(rows) if len(rows) > 1 else np.asarray(load)[np.newaxis]

    def effect(self, of: Effect, load: Array | float, weighed: bool = False) -> Array:
        """At each total load, in rows. Only if `weighed` does it have what the self-weight gives
        the elastic beam."""
        total: Array = self.factors(load, weighed).T.dot([*map(of, self.cases(weighed))])
        return total

    def shear_in(self, span: Span, peak_load: float, load: Array) -> Array:
        """The greatest in a shear span of the beam at its `peak_load`, as a magnitude."""
        if self.is_proportional and not self.weight.lines:
            return load / (peak_load / span.shear)
        ends = span.start + SLACK / 2, span.end - SLACK / 2
        shears = self.effect(lambda actions: [*map(actions.shear, ends)], load, weighed=True)
        greatest: Array = np.abs(shears).max(axis=1)
        return greatest

    def at(self, load: float) -> tuple[Built, Statics]:
        """The beam and its forces, as if those at this total load had risen together."""
        if self.is_proportional:
            return self.beam, Statics(self.rising, self.weight)
        beam = self.beam.loaded_as(_under(self.beam.member, load)) if self.held else self.beam
        reactions = tuple((self.effect(reactions_of, load) / load).tolist())
        points = [(at.x, -at.rising) for at in beam.loads]
        points += zip((support.x for support in beam.supports), reactions, strict=True)
        lines = tuple((line.start, line.end, -line.rising) for line in beam.lines)
        return beam, Statics(Actions(tuple(points), lines, reactions), self.weight)


def loading_of(beam: Built) -> Loading:
    """With the reactions of the elastic beam on level supports."""
    member = beam.member
    held, rising = member.held_load, applied(member)
    dead = applied(_under(member, held)) if held else rising
    return Loading(beam, held, dead, rising, self_weight(member))


def reactions_of(actions: Actions) -> Array:
    return np.array(actions.reactions)


def _under(beam: Beam, total: float) -> Beam:
    """With the loads in their proportions at this total."""
    rising = max(total - beam.held_load, 0.0)
    return beam.under([Sizes(0.0, one.held + rising * one.rising) for one in beam.applied_loads])
