"""The checks of a truss by an edition, at given forces."""

import math
from collections.abc import Sequence
from functools import partial

from nlshear.codes.base import Edition, Face, Site
from nlshear.codes.checks import Term
from nlshear.stm.core import modes
from nlshear.stm.core.demand import Demand, Wording
from nlshear.stm.core.nodes import Zone, crossings, with_bars
from nlshear.stm.core.stresses import in_tension
from nlshear.stm.core.truss import Limit, Strut, Tie, Truss
from nlshear.units import AREA, LENGTH


class Checks:
    """Those of one truss. What does not change with the size of its forces is worked out once."""

    def __init__(self, truss: Truss, edition: Edition, factored: bool = False) -> None:
        self.truss, self.edition, self.factored = truss, edition, factored
        self._nodes = [(node, truss.spokes[node.name]) for node in truss.nodes if node.size]
        self._zones: dict[tuple[object, ...], Zone] = {}
        self._states: list[int] = []
        self._last: list[Zone] = []
        self._struts = [(n, k) for n, k in enumerate(truss.struts) if k.section and not k.notional]
        self._ties, self._limits = [], []
        for index, tie in enumerate(truss.ties, len(truss.struts)):
            if not tie.notional:
                steel = in_tension(edition, tie.fy, tie.stirrups or tie.transverse).value(factored)
                words = partial(_tie, edition, tie)
                self._ties.append((index, Demand([(index, 1.0)], steel * tie.area, words)))
        position = truss.position
        for limit in truss.limits:
            weights = [(position[name], k) for name, k in limit.members.items()]
            most, words = limit.resistance.value(factored), partial(_limit, limit)
            part = limit.parts[0] if limit.parts else ""
            self._limits.append(Demand(weights, most, words, part, limit.per_load, limit.permanent))

    def states(self, forces: Sequence[float], idle: float = 0.0) -> list[int]:
        """For a `Zone`. A member with no force is absent, and a tie under `idle` weakens none."""
        first = len(self.truss.struts)
        states: list[int] = [force > 0 for force in forces[:first]]
        return states + [2 if force > idle else force > 0 for force in forces[first:]]

    def zones(self, states: list[int]) -> list[Zone]:
        if states != self._states:
            self._states, self._last = states, []
            for node, spokes in self._nodes:
                key = node.name, *[states[spoke[0]] for spoke in spokes]
                if (zone := self._zones.get(key)) is None:
                    zone = Zone(self.truss, self.edition, self.factored, node, states)
                    self._zones[key] = zone
                self._last.append(zone)
        return self._last

    def at(self, forces: Sequence[float], zones: Sequence[Zone] = ()) -> list[Demand]:
        """Every check of the loaded members. In given `zones`, every tie has its check."""
        found = []
        for zone in zones or self.zones(self.states(forces)):
            found += zone.demands(forces)
        for index, strut in self._struts:
            if forces[index] > 0 and (said := self._own_section(index, strut, forces)):
                most = said[0][2].value(self.factored)
                found.append(Demand([(index, 1.0)], most, partial(self._own_section, index, strut)))
        return (
            found + [tie for index, tie in self._ties if zones or forces[index] > 0] + self._limits
        )

    def _own_section(self, index: int, strut: Strut, forces: Sequence[float]) -> list[Wording]:
        assert strut.section is not None
        truss, edition, (width, breadth) = self.truss, self.edition, strut.section
        site = Site(
            truss.fc,
            strut.web or truss.web,
            kind=strut.kind,
            slope=truss.slopes[index],
            area=width * breadth,
            length=truss.lengths[index],
            crossings=sum(
                (crossings(truss, n, index, forces) for n in (strut.start, strut.end)), ()
            ),
        )
        face: Face = "back" if strut.kind == "boundary" else "interface"
        own = edition.strut(site)
        if not (stress := edition.warned(own, site) if own else edition.face(site, face)):
            return []
        most = stress.times(Term("w", width, LENGTH), Term("b", breadth, LENGTH))
        mode = truss.own_modes.get((strut.name, modes.STRUT), modes.STRUT)
        return [(f"strut {strut.name}", mode, with_bars(most, edition, strut.steel), (strut.name,))]


def _tie(edition: Edition, tie: Tie, forces: Sequence[float]) -> list[Wording]:
    mode = tie.mode or (modes.STIRRUPS if tie.stirrups else modes.TIE)
    steel = in_tension(edition, tie.fy, tie.stirrups or tie.transverse)
    return [(f"tie {tie.name}", mode, steel.times(Term("As", tie.area, AREA)), (tie.name,))]


def _limit(limit: Limit, forces: Sequence[float]) -> list[Wording]:
    return [(limit.element, limit.mode, limit.resistance, limit.parts or tuple(limit.members))]


def shallow_struts(truss: Truss, edition: Edition, forces: Sequence[float]) -> list[str]:
    """A sentence for each loaded strut that meets a tie at less than the edition's least angle."""
    faults, first, members = [], len(truss.struts), truss.members
    counted = [force > 0 and not k.notional for force, k in zip(forces, members, strict=True)]
    steepest = math.cos(math.radians(edition.least_angle - 1e-6))
    in_line = math.cos(math.radians(1e-3))
    for spokes in truss.spokes.values():
        for j, u, v, w in spokes:
            for i, x, y, z in spokes if j >= first and counted[j] else ():
                if i < first and counted[i] and steepest < (cos := u * x + v * y + w * z) < in_line:
                    faults.append(
                        f"Strut {members[i].name} meets tie {members[j].name} at "
                        f"{math.degrees(math.acos(cos)):.1f}°, under the {edition.least_angle:g}° "
                        f"of {edition.cite(edition.angle_clause)}."
                    )
    return faults
