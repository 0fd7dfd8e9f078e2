"""The arrangements of factored load that a check must try."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeGuard

import numpy as np
from numpy.typing import NDArray

from nlshear.member import statics
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.loads import Combination, DistributedLoad, Load, Sizes
from nlshear.member.user_truss import TrussLoad
from nlshear.units import LENGTH

_WORTH_A_CASE = 0.01
"""Of the greatest shear, moment or reaction: a pattern that adds less to each is not analysed."""
_MOST_GROUPS = 4  # of loads that go on and off together, where there are no influence lines
_BESIDE = 1e-3  # mm; how far from a load or a support its shear is read
_NO_INFLUENCE = 1e-9


@dataclass(frozen=True)
class LoadCase:
    """One combination, with each of `member`'s live loads on or off."""

    combination: Combination
    member: Member
    live_on: tuple[bool, ...]
    dead_helps: tuple[bool, ...]
    weight_helps: bool = False

    @property
    def anything_helps(self) -> bool:
        loads = zip(self.member.applied_loads, self.dead_helps, strict=True)
        weight = self.weight_helps and self.member.counted_unit_weight > 0
        return weight or any(helps and load.sizes.dead for load, helps in loads)

    def factored(self, safety: float = 1.0) -> list[Sizes]:
        """Each load's sizes. `safety` multiplies all but the dead loads that help."""
        loads = zip(self.member.applied_loads, self.live_on, self.dead_helps, strict=True)
        return [
            Sizes(
                load.sizes.dead * self._dead_factor(helps, safety),
                load.sizes.live * on * self.combination.live * safety,
            )
            for load, on, helps in loads
        ]

    @property
    def total(self) -> Sizes:
        return Sizes(*map(sum, zip(*self.factored(), strict=True)))

    def holding_dead(self, safety: float = 1.0) -> Member:
        """The member with the factored dead loads in place, and the factored live ones rising."""
        return self._loaded(self.factored(safety), safety)

    def all_rising(self, safety: float = 1.0, live_factor: float = 1.0) -> Member:
        """The member with all the factored loads rising together."""
        sizes = [Sizes(0.0, dead + live_factor * live) for dead, live in self.factored(safety)]
        return self._loaded(sizes, safety)

    @property
    def pattern(self) -> str:
        """In words."""
        loads = self.member.applied_loads
        live = [n for n, load in enumerate(loads) if load.sizes.live and self.combination.live]
        on = [n for n in live if self.live_on[n]]
        words = f"live load {self._named(on)} only" if on else "no live load"
        words = "all live loads" if live and on == live else words
        if self.combination.dead_min == self.combination.dead:
            return words
        least = [n for n, load in enumerate(loads) if self.dead_helps[n] and load.sizes.dead]
        helping = [f"dead load {self._named(least)}"] if least else []
        helping += ["self-weight"] * bool(self.weight_helps and self.member.counted_unit_weight)
        if not helping:
            return words
        return f"{words}; {' and '.join(helping)} at {self.combination.dead_min:g}"

    def _dead_factor(self, helps: bool, safety: float) -> float:
        return self.combination.dead_min if helps else safety * self.combination.dead

    def _loaded(self, sizes: list[Sizes], safety: float) -> Member:
        member = self.member.under(sizes, self._dead_factor(self.weight_helps, safety))
        return _joined(member) if _has_influence_lines(member) else member

    def _named(self, indices: list[int]) -> str:
        loads, units = self.member.applied_loads, self.member.units
        if not _has_influence_lines(self.member):
            return "of " + ", ".join(f"loads.{index}" for index in indices)
        points = [load.x for n in indices if isinstance(load := loads[n], Load)]
        lines: list[list[float]] = []
        for line in (load for n in indices if isinstance(load := loads[n], DistributedLoad)):
            if lines and lines[-1][1] == line.start:
                lines[-1][1] = line.end
            else:
                lines.append([line.start, line.end])
        xs = ", ".join(f"{x / LENGTH.size(units):.6g}" for x in points)
        places = [f"at x = {xs} {LENGTH.unit(units)}"] * bool(points)
        places += ["from " + " to ".join(LENGTH.show(x, units) for x in line) for line in lines]
        return " and ".join(places)


def load_cases(member: Member, combinations: Sequence[Combination]) -> list[LoadCase]:
    """Each combination with everything on, and then the patterns that may be worse."""
    if _has_influence_lines(member):
        member = _cut(member)
    count = len(member.applied_loads)
    whole = [LoadCase(one, member, (True,) * count, (False,) * count) for one in combinations]
    if _has_influence_lines(member):
        patterns = _by_influence(member, whole)
    else:
        patterns = [case for one in whole for case in _by_groups(one)]
    distinct: dict[object, LoadCase] = {}
    for case in (*whole, *patterns):
        if sum(case.total):
            weight = case._dead_factor(case.weight_helps, 1.0) * member.counted_unit_weight
            distinct.setdefault((*case.factored(), weight), case)
    return list(distinct.values())


def _has_influence_lines(member: Member) -> TypeGuard[Beam]:
    """A beam has, unless the loads are those of a user's truss."""
    return isinstance(member, Beam) and not isinstance(member.applied_loads[0], TrussLoad)


def _cut(beam: Beam) -> Beam:
    """The beam with its distributed loads in pieces, each of which may be on or off."""
    supports, loads = [at.x for at in beam.supports], [at.x for at in beam.loads]
    middles = [(a + b) / 2 for a, b in pairwise(supports) if not any(a < x < b for x in loads)]
    pieces = []
    for line in beam.distributed_loads:
        inner = sorted({x for x in (*supports, *loads, *middles) if line.start < x < line.end})
        pieces += [_part(line, *ends) for ends in pairwise([line.start, *inner, line.end])]
    return beam.model_copy(update={"distributed_loads": tuple(pieces)})


def _part(line: DistributedLoad, start: float, end: float) -> DistributedLoad:
    """A load of the same intensity over another stretch."""
    dead, live = (size * (end - start) / (line.end - line.start) for size in line.sizes)
    return line.model_copy(update={"start": start, "end": end, "dead": dead, "live": live})


def _joined(member: Beam) -> Beam:
    """The beam with neighbouring pieces of equal intensity as one load again."""
    lines: list[DistributedLoad] = []
    for line in member.distributed_loads:
        follows = lines and lines[-1].end == line.start
        if follows and np.allclose(_part(lines[-1], line.start, line.end).sizes, line.sizes):
            lines[-1] = _part(lines[-1], lines[-1].start, line.end)
        else:
            lines.append(line)
    beam = member.model_copy(update={"distributed_loads": tuple(lines)})
    return beam.under([load.sizes for load in beam.applied_loads])


def _by_influence(beam: Beam, whole: list[LoadCase]) -> list[LoadCase]:
    """The few patterns that between them give every section its worst shear and moment."""
    loads = beam.applied_loads
    units = [statics.alone(beam, load) for load in loads]
    influence = np.array([_effects(beam, actions) for actions in units]).T
    weight = _effects(beam, statics.self_weight(beam))
    kinds = _effect_kinds(beam)

    def effects(case: LoadCase) -> NDArray[np.float64]:
        sizes = np.sum(case.factored(), axis=1)
        return np.asarray(influence @ sizes + case._dead_factor(case.weight_helps, 1.0) * weight)

    candidates = list(
        {
            (one.combination.name, *pattern): LoadCase(one.combination, beam, *pattern)
            for one in whole
            for row, own in zip(influence, weight, strict=True)
            for pattern in [_worst(beam, row, own)]
        }.values()
    )
    found = np.array([effects(case) for case in candidates])
    reached = np.max([effects(case) for case in whole], axis=0)
    # An effect that never reverses needs no pattern for its reverse.
    reached = np.maximum(reached, 0.0)
    greatest = np.array([np.abs(found[:, kinds == kind]).max() for kind in range(3)])[kinds]
    chosen: list[LoadCase] = []
    while True:
        gains = (found - reached) / np.maximum(greatest, _NO_INFLUENCE)
        if gains.max() <= _WORTH_A_CASE:
            return chosen
        # Of patterns that are as bad for one section, take that which does most for the others.
        leading = np.flatnonzero(gains.max(axis=1) >= gains.max() * (1 - 1e-6))
        best = int(leading[gains[leading].clip(0).sum(axis=1).argmax()])
        chosen.append(candidates[best])
        reached = np.maximum(reached, found[best])


def _worst(
    beam: Beam, influence: NDArray[np.float64], weight: float
) -> tuple[tuple[bool, ...], tuple[bool, ...], bool]:
    """For one effect: the live loads that are on, the dead loads that help, and if weight does."""
    least = _NO_INFLUENCE * np.abs(influence).max()
    helps = tuple(bool(value < -least) for value in influence)
    on = tuple(not (beam.check.pattern_live and one) for one in helps)
    return on, helps, bool(weight < 0)


def _sections(beam: Beam) -> list[float]:
    lines = (x for line in beam.distributed_loads for x in (line.start, line.end))
    return sorted({*(at.x for at in (*beam.supports, *beam.loads)), *lines})


def _effects(beam: Beam, actions: statics.Actions) -> NDArray[np.float64]:
    """The shears, moments and reactions, and then their reverses."""
    sections = _sections(beam)
    shears = [actions.shear(x + side) for x in sections for side in (-_BESIDE, _BESIDE)]
    values = np.array([*shears, *map(actions.moment, sections), *actions.reactions])
    return np.concatenate([values, -values])


def _effect_kinds(beam: Beam) -> NDArray[np.int64]:
    """0 for each shear of `_effects`, 1 for each moment and 2 for each reaction."""
    count = len(_sections(beam))
    return np.tile(np.repeat([0, 1, 2], [2 * count, count, len(beam.supports)]), 2)


def _by_groups(whole: LoadCase) -> Iterator[LoadCase]:
    """With no influence lines to go by: each group of loads alone, and all but each group."""
    member, count = whole.member, len(whole.live_on)
    size = math.ceil(count / _MOST_GROUPS)
    if not whole.combination.live or count == 1:
        return
    for group in range(math.ceil(count / size)):
        for alone in (True, False):
            helps = tuple((index // size == group) != alone for index in range(count))
            on = tuple(not (member.check.pattern_live and one) for one in helps)
            case = LoadCase(whole.combination, member, on, helps, weight_helps=alone)
            if case.total.live:
                yield case
