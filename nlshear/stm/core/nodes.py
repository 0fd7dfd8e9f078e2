"""The checks of a truss by an edition, at given forces."""

import math
from collections.abc import Sequence

from nlshear.codes.base import Crossing, Edition, Face, Site
from nlshear.codes.checks import Resistance, Term
from nlshear.member.materials import STEEL_MODULUS
from nlshear.stm.core import modes
from nlshear.stm.core.demand import Demand, Fan, Ray, Triple, Value, resultant, strength
from nlshear.stm.core.truss import Node, Truss, Vector
from nlshear.units import ANGLE, AREA, LENGTH, STRESS

_ALIGNED = 1e-6  # a direction cosine under this is rounding
_IN_LINE = math.cos(math.radians(10))  # ties this nearly parallel count as one direction
_NODE_TYPES = ("CCC", "CCT", "CTT")
_AXES = (0, 1, 2)
Pressures = tuple[list[float], list[float], list[float]]
"""For each axis, the struts' push on a node from its low side and from its high side."""


class Checks:
    """Those of one truss. What does not change with the size of its forces is worked out once."""

    def __init__(self, truss: Truss, edition: Edition) -> None:
        self.truss, self.edition = truss, edition
        self._zones: dict[tuple[object, ...], _Zone] = {}
        self._ties, self._limits = [], []
        for index, tie in enumerate(truss.ties, len(truss.struts)):
            if not tie.notional:
                mode = tie.mode or (modes.STIRRUPS if tie.stirrups else modes.TIE)
                steel = edition.tie(tie.fy, tie.stirrups or tie.transverse)
                most = strength(steel, (("As", tie.area, AREA),))
                self._ties.append(Demand(f"tie {tie.name}", mode, (tie.name,), most, ((index, 1),)))
        for limit in truss.limits:
            weights = tuple([(truss.position[name], k) for name, k in limit.members.items()])
            named = limit.element, limit.mode, limit.parts or tuple(limit.members)
            loads = limit.per_load, limit.permanent
            self._limits.append(Demand(*named, strength(limit.resistance), weights, *loads))

    def at(self, forces: Sequence[float], idle: float = 0.0) -> list[Demand]:
        """Every check. A member with no force is absent, and a tie under `idle` weakens no node."""
        truss, found = self.truss, list[Demand]()
        states = [(force > 0) + (force > idle) for force in forces]
        for node in truss.nodes:
            if node.size is not None:
                key = node.name, *[states[index] for index, _ in truss.rays[node.name]]
                if (zone := self._zones.get(key)) is None:
                    zone = self._zones[key] = _Zone(truss, self.edition, node, forces, idle)
                found += zone.demands(forces)
        for index, strut in enumerate(truss.struts):
            if strut.section and not strut.notional and forces[index] > 0:
                found += _own_section(truss, self.edition, index, strut.section, forces)
        for place, one in enumerate(found if truss.own_modes else ()):
            if own := truss.own_modes.get((one.parts[0], one.mode)):
                found[place] = one._replace(mode=own)
        return found + [tie for tie in self._ties if forces[tie.weights[0][0]] > 0] + self._limits


def shallow_struts(truss: Truss, edition: Edition, forces: Sequence[float]) -> list[str]:
    """A sentence for each loaded strut that meets a tie at less than the edition's least angle."""
    faults, first = [], len(truss.struts)
    counted = [f > 0 and not k.notional for f, k in zip(forces, truss.members, strict=True)]
    for rays in truss.rays.values():
        for j, tie in rays:
            for i, strut in rays if j >= first and counted[j] else ():
                angle = math.degrees(_angle(strut, tie)) if i < first and counted[i] else 90
                if 1e-3 < angle < edition.least_angle - 1e-6:
                    faults.append(
                        f"Strut {truss.members[i].name} meets tie {truss.members[j].name} at "
                        f"{angle:.1f}°, under the {edition.least_angle:g}° of "
                        f"{edition.cite(edition.angle_clause)}."
                    )
    return faults


def _dot(one: Sequence[float], two: Sequence[float]) -> float:
    total = one[0] * two[0] + one[1] * two[1]
    return total + one[2] * two[2] if len(one) > 2 else total


def _angle(one: Vector, two: Vector) -> float:
    return math.acos(max(-1.0, min(1.0, _dot(one, two))))


def _crossings(
    truss: Truss, node: str, strut: int, forces: Sequence[float]
) -> tuple[Crossing, ...]:
    rays, first = truss.rays[node], len(truss.struts)
    along = next(ray for i, ray in rays if i == strut)
    ties = [
        (ray, forces[i] / (truss.ties[i - first].area * STEEL_MODULUS))
        for i, ray in rays
        if i >= first and forces[i] > 0 and not truss.members[i].notional
    ]
    found = []
    for ray, strain in ties:
        beyond = max((e for other, e in ties if _dot(ray, other) < -_IN_LINE), default=0.0)
        if abs(_dot(along, ray)) < 1 - _ALIGNED:
            angle = min(_angle(along, ray), math.pi / 2)
            found.append(Crossing(angle, strain, (strain + beyond) / 2))
    return tuple(found)


def _steel(bars: Sequence[tuple[float, float] | None], edition: Edition) -> list[Resistance]:
    """The force of the first that there is."""
    for area, fy in filter(None, bars):
        return [edition.compression_steel(fy).times(Term("As'", area, AREA))]
    return []


def _own_section(
    truss: Truss,
    edition: Edition,
    index: int,
    section: tuple[float, float],
    forces: Sequence[float],
) -> list[Demand]:
    strut = truss.struts[index]
    site = Site(
        truss.fc,
        strut.web or truss.web,
        kind=strut.kind,
        slope=truss.slopes[index],
        area=section[0] * section[1],
        length=truss.lengths[index],
        crossings=sum((_crossings(truss, n, index, forces) for n in (strut.start, strut.end)), ()),
    )
    face: Face = "back" if strut.kind == "boundary" else "interface"
    if not (stress := edition.strut(site) or edition.face(site, face)):
        return []
    sides = ("w", section[0], LENGTH), ("b", section[1], LENGTH)
    most = strength(stress, sides, _steel([strut.steel], edition))
    return [Demand(f"strut {strut.name}", modes.STRUT, (strut.name,), most, ((index, 1.0),))]


class _Zone:
    """One nodal zone, with its loaded members in the axes of its box."""

    def __init__(
        self, truss: Truss, edition: Edition, node: Node, forces: Sequence[float], idle: float
    ) -> None:
        assert node.size is not None
        self.truss, self.edition, self.node, self.size = truss, edition, node, node.size
        self.struts: list[Ray] = []
        self.pushes: list[Ray] = []
        """The struts, and the ties turned about."""
        lines: list[list[Ray]] = []
        slope, first = math.inf, len(truss.struts)
        for index, along in truss.rays[node.name]:
            if not forces[index] > 0:
                continue
            x, y, z = ray = self._turned(along)
            if index < first:
                self.struts.append((index, ray))
                self.pushes.append((index, ray))
                if truss.struts[index].kind != "boundary":
                    slope = min(slope, truss.slopes[index])
                continue
            self.pushes.append((index, (-x, -y, -z)))
            if forces[index] > idle and not truss.members[index].notional:
                for line in lines:
                    if abs(_dot(line[0][1], ray)) > _IN_LINE:
                        line.append((index, ray))
                        break
                else:
                    lines.append([(index, ray)])
        count = len(lines) if node.ties is None else node.ties
        self.site = Site(
            truss.fc,
            truss.web,
            count,
            node.spread,
            node.headed,
            slope=0.0 if slope == math.inf else slope,
        )
        self.label = f"node {node.name} ({_NODE_TYPES[min(count, 2)]})"
        self.is_plated = any(node.load) or any(node.fixed) or bool(node.bearing_area)
        self.anchors = self._anchors(lines) if self.is_plated else []
        self.fans = self._fans()
        self.known: dict[object, list[Demand]] = {}
        """The checks so far whose strength does not depend on the forces."""

    def _turned(self, vector: Vector) -> Triple:
        x, y, z = vector[0], vector[1], vector[2] if len(vector) > 2 else 0.0
        if not self.node.angle:
            return x, y, z
        cos, sin = math.cos(self.node.angle), math.sin(self.node.angle)
        return x * cos + y * sin, y * cos - x * sin, z

    def demands(self, forces: Sequence[float]) -> list[Demand]:
        found, known = [], self.known
        if self.is_plated:
            x, y, z = net = resultant(self.pushes, forces)
            sizes = abs(x), abs(y) * (1 + 1e-9), abs(z)
            if net[axis := sizes.index(max(sizes))] and self.node.bearing_area != 0:
                if (key := ("bearing", axis, sign := 1 if net[axis] > 0 else -1)) not in known:
                    known[key] = self._bearing(axis, sign)
                found += known[key]
            found += self.anchors
        pressures: Pressures = [0.0, 0.0], [0.0, 0.0], [0.0, 0.0]
        for index, ray in self.struts:
            for pressure, part in zip(pressures, ray, strict=True):
                if abs(part) > _ALIGNED:
                    pressure[part > 0] += forces[index] * abs(part)
        for axis, (low, high) in enumerate(pressures):
            if low and high:
                if (key := ("back", axis, sign := 1 if high >= low else -1)) not in known:
                    known[key] = self._back(axis, sign)
                found += known[key]
        for place, fan in enumerate(self.fans):
            if (checks := known.get(place)) is None:
                checks = self._fan(fan, forces, pressures)
                if not (self.edition.strain_based or (checks and checks[0].fan)):
                    known[place] = checks
            found += checks
        return found

    def _sides(self, axis: int) -> tuple[Value, ...]:
        x, y, z = self.size
        sides = ("lb", x, LENGTH), ("ha", y, LENGTH), ("b", z, LENGTH)
        return sides[:axis] + sides[axis + 1 :]

    def _bearing(self, axis: int, sign: int) -> list[Demand]:
        node = self.node
        if not (stress := self.edition.face(self.site, "bearing")):
            return []
        sides = (("A1", node.bearing_area, AREA),) if node.bearing_area else self._sides(axis)
        weights = tuple([(index, sign * ray[axis]) for index, ray in self.pushes])
        unit = own = 0.0
        if any(node.fixed):  # a load on a support passes through its plate as well
            unit = -sign * self._turned(node.load)[axis] if node.load else 0.0
            own = -sign * self._turned(node.permanent)[axis] if node.permanent else 0.0
        named = f"{self.label}, bearing face", modes.NODE_BEARING, (node.name,)
        return [Demand(*named, strength(stress, sides), weights, unit, own)]

    def _anchors(self, lines: list[list[Ray]]) -> list[Demand]:
        found = []
        for line in lines:
            first, along = line[0]
            ends_here = all(_dot(along, ray) > 0 for _, ray in line)
            if ends_here and (stress := self.edition.face(self.site, "anchor")):
                axis = max(_AXES, key=lambda k: abs(along[k]))
                element = f"{self.label}, back face behind tie {self.truss.members[first].name}"
                most, weights = strength(stress, self._sides(axis)), [(i, 1.0) for i, _ in line]
                parts = (self.node.name,)
                found.append(Demand(element, modes.BEHIND_TIE, parts, most, tuple(weights)))
        return found

    def _back(self, axis: int, sign: int) -> list[Demand]:
        if not (stress := self.edition.face(self.site, "back")):
            return []
        weights = tuple([(i, sign * ray[axis]) for i, ray in self.struts if sign * ray[axis] > 0])
        bars = [self.node.steel] if axis == 0 else []
        bars += [self.truss.struts[i].steel for i, ray in self.struts if abs(ray[axis]) > _IN_LINE]
        beside = _steel(bars, self.edition) + (self._flange() if axis == 0 else [])
        most = strength(stress, self._sides(axis), beside)
        return [
            Demand(f"{self.label}, back face", modes.BACK_FACE, (self.node.name,), most, weights)
        ]

    def _flange(self) -> list[Resistance]:
        """No plate confines it, and it is no stronger than the stress block of a section."""
        if not self.node.flange:
            return []
        face = self.edition.face(self.site._replace(spread=1.0), "back")
        stresses = filter(None, (face, self.edition.stress_block(self.truss.fc)))
        stress = min(stresses, key=lambda stress: stress.factored)
        flange = stress._replace(formula="{ff}", terms=(Term("ff", stress.nominal, STRESS),))
        return [flange.times(Term("Af", self.node.flange, AREA))]

    def _fans(self) -> list[list[Ray]]:
        """The struts by the side that they come from; one along an axis joins its neighbour."""
        if len(self.struts) < 2:
            return [self.struts] if self.struts else []
        fans: dict[tuple[int, int, int], list[Ray]] = {}
        for index, ray in self.struts:
            x, y, z = [(part > _ALIGNED) - (part < -_ALIGNED) for part in ray]
            fans.setdefault((x, y, z), []).append((index, ray))
        for x, y, z in sorted(fans, key=lambda side: -side.count(0)):
            wider = [k for k in fans if x in (0, k[0]) and y in (0, k[1]) and z in (0, k[2])]
            wider.remove((x, y, z))
            if len(wider) == 1:
                fans[wider[0]] += fans.pop((x, y, z))
        return list(fans.values())

    def _fan(self, fan: list[Ray], forces: Sequence[float], pressures: Pressures) -> list[Demand]:
        truss, edition, node = self.truss, self.edition, self.node
        length, height, thickness = self.size
        names, spreading, breadth, is_notional = [], [], thickness, False
        for index, _ in fan:
            strut = truss.struts[index]
            names.append(strut.name)
            is_notional |= strut.notional
            if strut.kind != "boundary" and not strut.notional:
                spreading.append(index)
            # A strut that leaves a thick node for a thinner web is only as broad as that web.
            if strut.web and len(node.at) == 2:
                breadth = min(breadth, strut.web.thickness)
        if is_notional and not spreading:
            return []
        total = resultant(fan, forces)
        force, area = math.hypot(*total), 0.0
        areas = height * breadth, length * breadth, length * height * breadth / thickness
        faces, pressed = [0.0, 0.0, 0.0], []
        for axis, part in enumerate(total):
            if abs(part) > _ALIGNED * force:
                pressed.append(axis)
                faces[axis] = areas[axis] * abs(part) / pressures[axis][part > 0]
                area += faces[axis] * abs(part) / force
        sides: tuple[Value, ...] = (("Acs", area, AREA),)
        notes: tuple[Value, ...] = ()
        if 2 not in pressed:
            sides = ("ws", area / breadth, LENGTH), ("b", breadth, LENGTH)
        if pressed == [0, 1]:
            notes = (
                ("lb", faces[1] / breadth, LENGTH),
                ("ha", faces[0] / breadth, LENGTH),
                ("θ", math.degrees(math.atan(abs(total[1] / total[0]))), ANGLE),
            )
        helping: list[Resistance] = []
        if not spreading:
            helping = _steel([truss.struts[i].steel for i, _ in fan], edition) + self._flange()
        beside = self._beside(fan, total, pressed)
        shape = Fan(tuple(fan), beside, areas, area) if beside or len(fan) > 1 else None
        weights = () if shape else ((fan[0][0], 1.0),)
        is_through = len(pressed) == 1 and min(pressures[pressed[0]]) > 0
        along = face = None
        for index in spreading or [index for index, _ in fan]:
            site = self._site(index, area, forces)
            along = _weaker(along, edition.strut(site))
            face = None if is_through else _weaker(face, edition.face(site, "interface"))
        found, joined = [], " + ".join(names)
        if along:
            mode = modes.STRUT if spreading else modes.BOUNDARY_STRUT
            element, most = (
                f"strut {joined} at node {node.name}",
                strength(along, sides, helping, notes),
            )
            found.append(Demand(element, mode, tuple(names), most, weights, 0.0, 0.0, shape))
        if face:
            element = f"{self.label}, strut-to-node interface with {joined}"
            parts, most = (node.name, *names), strength(face, sides, helping, notes)
            found.append(Demand(element, modes.INTERFACE, parts, most, weights, 0.0, 0.0, shape))
        return found

    def _beside(self, fan: list[Ray], total: Triple, pressed: list[int]) -> tuple[Ray, ...]:
        """The parts of the other struts that press on the faces which a fan does."""
        found = []
        for other in self.struts if len(fan) < len(self.struts) else ():
            index, ray = other
            if other not in fan and any(ray[k] * total[k] > 0 for k in pressed):
                x, y, z = [part if part * total[k] > 0 else 0.0 for k, part in enumerate(ray)]
                found.append((index, (x, y, z)))
        return tuple(found)

    def _site(self, index: int, area: float, forces: Sequence[float]) -> Site:
        truss, strut, node = self.truss, self.truss.struts[index], self.node
        return Site(
            truss.fc,
            strut.web or truss.web,
            self.site.ties,
            node.spread,
            node.headed,
            node.hoops and truss.named[strut.start].hoops and truss.named[strut.end].hoops,
            strut.kind,
            truss.slopes[index],
            area,
            truss.lengths[index],
            _crossings(truss, node.name, index, forces) if self.edition.strain_based else (),
        )


def _weaker(one: Resistance | None, two: Resistance | None) -> Resistance | None:
    return two if one is None or (two and two.nominal < one.nominal) else one
