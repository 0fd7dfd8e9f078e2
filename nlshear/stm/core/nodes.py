"""The checks of a nodal zone: its faces, and the ends of the struts that meet in it."""

import math
from collections.abc import Sequence
from functools import partial
from typing import cast

from nlshear.codes.base import Crossing, Edition, Face, Site
from nlshear.codes.checks import Resistance, Term
from nlshear.codes.parts import StrutKind, Web
from nlshear.member.materials import STEEL_MODULUS
from nlshear.notes import FailureMode
from nlshear.stm.core import modes
from nlshear.stm.core.demand import Demand, Wording
from nlshear.stm.core.stresses import Place, for_any_shape, in_compression, rule, stress
from nlshear.stm.core.truss import ALIGNED, Node, Spoke, Truss
from nlshear.units import ANGLE, AREA, LENGTH, STRESS

_IN_LINE = math.cos(math.radians(10))  # ties this nearly parallel count as one direction
_NODE_TYPES = ("CCC", "CCT", "CTT")
_FACES: tuple[Face, ...] = ("bearing", "back", "anchor")
_ENDS: tuple[Place, ...] = ("strut", "interface")
Bars = tuple[float, float] | None
"""Their area and yield stress."""


def crossings(truss: Truss, node: str, strut: int, forces: Sequence[float]) -> tuple[Crossing, ...]:
    spokes, first, found = truss.spokes[node], len(truss.struts), []
    along = next(spoke for spoke in spokes if spoke[0] == strut)
    ties = [
        (spoke, forces[i] / (truss.ties[i - first].area * STEEL_MODULUS))
        for spoke in spokes
        if (i := spoke[0]) >= first and forces[i] > 0 and not truss.members[i].notional
    ]
    for tie, strain in ties:
        if abs(cos := _dot(along, tie)) < 1 - ALIGNED:
            beyond = max([e for other, e in ties if _dot(tie, other) < -_IN_LINE], default=0.0)
            found.append(Crossing(math.acos(max(cos, 0.0)), strain, (strain + beyond) / 2))
    return tuple(found)


def with_bars(most: Resistance, edition: Edition, bars: Bars) -> Resistance:
    if not bars:
        return most
    return most.plus(in_compression(edition, bars[1]).times(Term("As'", bars[0], AREA)))


def _dot(one: Spoke, two: Spoke) -> float:
    return one[1] * two[1] + one[2] * two[2] + one[3] * two[3]


class Zone:
    """One node's demands. A member's state is 0 if it is absent, and 2 for a tie that counts."""

    def __init__(
        self, truss: Truss, edition: Edition, factored: bool, node: Node, states: Sequence[int]
    ) -> None:
        self.box = box = _Box(truss, edition, factored, node, states)
        self.name, self.ties = node.name, box.ties
        bearing, back, anchor = box.stresses()
        is_plated = bool(any(node.load) or any(node.fixed) or node.bearing_area)
        self.bearing = bearing if is_plated and node.bearing_area != 0 else math.inf
        self.bearings: dict[tuple[int, int], Demand] = {}
        self.others: list[Demand | _Fan] = []
        """A fan stands for a demand that changes with the forces."""
        if is_plated and anchor < math.inf:
            self.others += box.anchors(anchor)
        if len(box.struts) > 1:
            self.others += box.backs(back)
        for struts in box.fans():
            if (fan := _Fan(box, struts)).counted:
                is_fixed = len(struts) == 1 and not (fan.others or edition.strain_based)
                self.others.append(fan.demand(states) if is_fixed else fan)

    def demands(self, forces: Sequence[float]) -> list[Demand]:
        found = []
        if self.bearing < math.inf:
            if (side := self.box.pushed(forces)) not in self.bearings:
                self.bearings[side] = self.box.bearing(*side, self.bearing)
            found.append(self.bearings[side])
        for other in self.others:
            found.append(other.demand(forces) if isinstance(other, _Fan) else other)
        return found


class _Box:
    """A nodal zone with the members that are present."""

    def __init__(
        self, truss: Truss, edition: Edition, factored: bool, node: Node, states: Sequence[int]
    ) -> None:
        assert node.size is not None
        self.truss, self.edition, self.factored, self.node = truss, edition, factored, node
        self.size = length, height, thickness = node.size
        self.areas = height * thickness, length * thickness, length * height
        self.struts: list[Spoke] = []
        self.pushes: list[Spoke] = []
        """The struts, and the ties turned about."""
        self.lines: list[list[Spoke]] = []
        """The ties that count, by their directions."""
        lines = self.lines
        first, members = len(truss.struts), truss.members
        for spoke in truss.spokes[node.name]:
            index, x, y, z = spoke
            if not states[index]:
                continue
            if index < first:
                self.struts.append(spoke)
                continue
            self.pushes.append((index, -x, -y, -z))
            if states[index] == 2 and not members[index].notional:
                for line in lines:
                    if abs(_dot(line[0], spoke)) > _IN_LINE:
                        line.append(spoke)
                        break
                else:
                    lines.append([spoke])
        self.pushes += self.struts
        self.ties = len(lines) if node.ties is None else node.ties
        self.given = truss.fc, truss.web, self.ties, node.spread, node.headed
        self.opposed = [False, False, False]
        """For each axis, whether struts push on the node from both sides."""

    def stresses(self) -> list[float]:
        """On a bearing face, on a back face, and behind a tie."""
        faces = for_any_shape(self.edition, self.factored, _FACES, *self.given)
        if None in faces:
            return [stress(self.edition, self.factored, self._site(), face) for face in _FACES]
        return cast(list[float], faces)

    def worded(self, face: str, mode: FailureMode, most: Resistance, *struts: str) -> Wording:
        name = self.node.name
        element = f"node {name} ({_NODE_TYPES[min(self.ties, 2)]}), {face}"
        return element, self.truss.own_modes.get((name, mode), mode), most, (name, *struts)

    def beside(self, bars: Bars, has_flange: bool) -> float:
        """The force in any bars and flange beside a face."""
        force = bars[0] * in_compression(self.edition, bars[1]).value(self.factored) if bars else 0
        return force + self.flange().value(self.factored) if has_flange else force

    def flange(self) -> Resistance:
        """No plate confines it, and it is no stronger than the stress block of a section."""
        face = self.edition.face(self._site()._replace(spread=1.0), "back")
        stresses = filter(None, (face, self.edition.stress_block(self.truss.fc)))
        least = min(stresses, key=lambda one: one.factored)
        flange = least._replace(formula="{ff}", terms=(Term("ff", least.nominal, STRESS),))
        return flange.times(Term("Af", self.node.flange, AREA))

    def _site(self) -> Site:
        truss = self.truss
        slopes = [truss.slopes[k[0]] for k in self.struts if truss.struts[k[0]].kind != "boundary"]
        return Site(*self.given, slope=min(slopes, default=0.0))

    def _on_face(self, face: Face, axis: int, plate: float | None = None) -> Resistance:
        sides = [Term(*side, LENGTH) for side in zip(("lb", "ha", "b"), self.size, strict=True)]
        del sides[axis]
        found = self.edition.face(self._site(), face)
        assert found is not None
        return found.times(Term("A1", plate, AREA)) if plate else found.times(*sides)

    def pushed(self, forces: Sequence[float]) -> tuple[int, int]:
        """The axis along which the members push most, and the sign of their push."""
        u = v = w = 0.0
        for index, x, y, z in self.pushes:
            force = forces[index]
            u, v, w = u + force * x, v + force * y, w + force * z
        axis, net = (0, u) if abs(u) > abs(v) * (1 + 1e-9) else (1, v)
        if abs(w) > abs(net) * (1 + 1e-9):
            axis, net = 2, w
        return axis, 1 if net > 0 else -1 if net else 0

    def bearing(self, axis: int, sign: int, stress: float) -> Demand:
        node, unit, own = self.node, 0.0, 0.0
        if any(node.fixed):  # a load on a support passes through its plate as well
            unit, own = (-sign * node.turned(k)[axis] for k in (node.load, node.permanent))
        weights = [(push[0], sign * push[axis + 1]) for push in self.pushes]
        most = stress * (node.bearing_area or self.areas[axis])
        return Demand(weights, most, partial(self._bearing_words, axis, sign), node.name, unit, own)

    def _bearing_words(self, axis: int, sign: int, forces: Sequence[float]) -> list[Wording]:
        most = self._on_face("bearing", axis, self.node.bearing_area)
        return [self.worded("bearing face", modes.NODE_BEARING, most)] if sign else []

    def anchors(self, stress: float) -> list[Demand]:
        found = []
        for line in self.lines:
            if all(_dot(line[0], tie) > 0 for tie in line):  # they all end here
                axis = max(range(3), key=lambda k: abs(line[0][k + 1]))
                words = partial(self._anchor_words, axis, line[0][0])
                weights = [(tie[0], 1.0) for tie in line]
                found.append(Demand(weights, stress * self.areas[axis], words, self.node.name))
        return found

    def _anchor_words(self, axis: int, tie: int, forces: Sequence[float]) -> list[Wording]:
        face = f"back face behind tie {self.truss.members[tie].name}"
        return [self.worded(face, modes.BEHIND_TIE, self._on_face("anchor", axis))]

    def backs(self, stress: float) -> list[Demand]:
        """Between struts that oppose one another, a demand from each side."""
        found, node, struts = [], self.node, self.truss.struts
        for axis in range(len(node.at)):
            low, high, bars = [], [], None if axis else node.steel
            for spoke in self.struts:
                index, part = spoke[0], spoke[axis + 1]
                if part > 0:
                    high.append((index, part))
                elif part < 0:
                    low.append((index, -part))
                if not bars and abs(part) > _IN_LINE:
                    bars = struts[index].steel
            self.opposed[axis] = bool(low and high)
            if low and high and stress < math.inf:
                most = stress * self.areas[axis] + self.beside(bars, bool(node.flange and not axis))
                for weights, side in ((low, -1), (high, 1)):
                    words = partial(self._back_words, axis, side, bars)
                    found.append(Demand(weights, most, words, node.name))
        return found

    def _back_words(
        self, axis: int, side: int, bars: Bars, forces: Sequence[float]
    ) -> list[Wording]:
        """The side that pushes harder stands for both."""
        if (sum([forces[k[0]] * k[axis + 1] for k in self.struts]) >= 0) != (side > 0):
            return []
        most = with_bars(self._on_face("back", axis), self.edition, bars)
        most = most.plus(self.flange()) if self.node.flange and not axis else most
        return [self.worded("back face", modes.BACK_FACE, most)]

    def fans(self) -> list[list[Spoke]]:
        """The struts by the side that they come from; one along an axis joins its neighbour."""
        if len(self.struts) < 2:
            return [self.struts] if self.struts else []
        fans: dict[int, list[Spoke]] = {}
        for spoke in self.struts:
            _, x, y, z = spoke
            # A bit for each of the six faces that it presses on.
            faces = (x > 0) + 2 * (x < 0) + 4 * (y > 0) + 8 * (y < 0)
            fans.setdefault(faces + 16 * (z > 0) + 32 * (z < 0) if z else faces, []).append(spoke)
        for faces in sorted(fans, key=int.bit_count):
            if faces.bit_count() < len(self.node.at):
                wider = [other for other in fans if other & faces == faces != other]
                if len(wider) == 1:
                    fans[wider[0]] += fans.pop(faces)
        return list(fans.values())


class _Fan:
    """The struts that reach a node from one side, whose resultant is checked.

    They have the share of each face that their push on it is of the whole push.
    """

    def __init__(self, zone: _Box, spokes: list[Spoke]) -> None:
        self.zone, node, struts = zone, zone.node, zone.truss.struts
        length, height, thickness = zone.size
        self.own: list[Spoke] = []
        """Without their signs."""
        spreading, breadth, is_notional = [], thickness, False
        u = v = w = 0.0
        for index, x, y, z in spokes:
            strut = struts[index]
            self.own.append((index, abs(x), abs(y), abs(z)))
            u, v, w = u + x, v + y, w + z
            if strut.notional:
                is_notional = True
            elif strut.kind != "boundary":
                spreading.append(index)
            # A strut that leaves a thick node for a thinner web is only as broad as that web.
            if strut.web and strut.web.thickness < breadth and len(node.at) == 2:
                breadth = strut.web.thickness
        self.counted = spreading if spreading or is_notional else [k[0] for k in spokes]
        """The struts whose stress it may have."""
        if not self.counted:
            return
        self.breadth, self.spreads = breadth, bool(spreading)
        self.areas = height * breadth, length * breadth, length * height * breadth / thickness
        self.others: list[Spoke] = []
        """The parts of the other struts that press on the same faces."""
        for spoke in zone.struts if len(spokes) < len(zone.struts) else ():
            index, x, y, z = spoke
            if (x * u > 0 or y * v > 0 or z * w > 0) and spoke not in spokes:
                shared = abs(x) * (x * u > 0), abs(y) * (y * v > 0), abs(z) * (z * w > 0)
                self.others.append((index, *shared))
        self.bars, self.helping = None, 0.0
        if not spreading:
            self.bars = next(filter(None, [struts[k[0]].steel for k in spokes]), None)
            self.helping = zone.beside(self.bars, bool(node.flange))
        self.stresses = [
            for_any_shape(zone.edition, zone.factored, _ENDS, *self._given(index))
            for index in self.counted
        ]

    def demand(self, forces: Sequence[float]) -> Demand:
        """The stress under a resultant R is |R|² / Σ A R s, with a share s of each face A."""
        zone, (ax, ay, az) = self.zone, self.areas
        u, v, w, sx, sy, sz, force, area = self._resolved(forces)
        least = min(self._allowed(forces, area, self._is_through(u, v, w, force)))
        most = least * area + self.helping if area else self.helping
        if len(self.own) == 1 and not self.others:
            return Demand([(self.own[0][0], 1.0)], most, self.words, zone.node.name)
        ax, ay, az = (ax * sx / area, ay * sy / area, az * sz / area) if area else (0, 0, 0)
        a, b, c = (
            2 * u / force - ax * (2 - sx),
            2 * v / force - ay * (2 - sy),
            2 * w / force - az * (2 - sz),
        )
        weights = [(index, a * x + b * y + c * z) for index, x, y, z in self.own]
        for index, x, y, z in self.others:
            weights.append((index, ax * sx * x + ay * sy * y + az * sz * z))
        return Demand(weights, most, self.words, zone.node.name)

    def _allowed(self, forces: Sequence[float], area: float, is_through: bool) -> list[float]:
        """The stress that each strut which counts would allow."""
        zone, found = self.zone, []
        for index, (along, face) in zip(self.counted, self.stresses, strict=True):
            if along is None or face is None:
                site = self._site(index, area, forces)
                along = along or stress(zone.edition, zone.factored, site, "strut")
                face = face or stress(zone.edition, zone.factored, site, "interface")
            found.append(along if is_through or along < face else face)
        return found

    def words(self, forces: Sequence[float]) -> list[Wording]:
        zone, breadth = self.zone, self.breadth
        truss, edition, node = zone.truss, zone.edition, zone.node
        u, v, w, sx, sy, _, force, area = self._resolved(forces)
        sides, notes = [Term("Acs", area, AREA)], []
        if w <= ALIGNED * force:
            sides = [Term("ws", area / breadth, LENGTH), Term("b", breadth, LENGTH)]
            if min(u, v) > ALIGNED * force:
                notes = [
                    Term("lb", sy * zone.size[0], LENGTH),
                    Term("ha", sx * zone.size[1], LENGTH),
                    Term("θ", math.degrees(math.atan(v / u)), ANGLE),
                ]
        names, found = tuple([truss.struts[k[0]].name for k in self.own]), []
        sites, joined = [self._site(k, area, forces) for k in self.counted], " + ".join(names)
        for place in _ENDS[:1] if self._is_through(u, v, w, force) else _ENDS:
            if not (ways := [(k, site) for site in sites if (k := rule(edition, site, place))]):
                continue
            least, site = min(ways, key=lambda way: way[0].value(zone.factored))
            least = edition.warned(least, site) if place == "strut" else least
            most = with_bars(least.times(*sides).noting(*notes), edition, self.bars)
            most = most.plus(zone.flange()) if node.flange and not self.spreads else most
            if place == "strut":
                mode = modes.STRUT if self.spreads else modes.BOUNDARY_STRUT
                mode = truss.own_modes.get((names[0], mode), mode)
                found.append((f"strut {joined} at node {node.name}", mode, most, names))
            else:
                face = f"strut-to-node interface with {joined}"
                found.append(zone.worded(face, modes.INTERFACE, most, *names))
        return found

    def _resolved(self, forces: Sequence[float]) -> tuple[float, ...]:
        """The resultant's three parts, its share of each face, its size, and its section."""
        u = v = w = p = q = r = 0.0
        for index, x, y, z in self.own:
            force = forces[index]
            u, v, w = u + force * x, v + force * y, w + force * z
        for index, x, y, z in self.others:
            force = forces[index]
            p, q, r = p + force * x, q + force * y, r + force * z
        sx, sy, sz = u / (u + p) if p else 1, v / (v + q) if q else 1, w / (w + r) if r else 1
        force, (ax, ay, az) = math.hypot(u, v, w), self.areas
        return u, v, w, sx, sy, sz, force, (ax * sx * u + ay * sy * v + az * sz * w) / force

    def _is_through(self, u: float, v: float, w: float, force: float) -> bool:
        """Whether it runs along an axis against other struts: the back face is then its check."""
        least, (x, y, z) = ALIGNED * force, self.zone.opposed
        if v <= least >= w:
            return x
        return y if u <= least >= w else z and u <= least >= v

    def _given(self, index: int) -> tuple[float, Web, int, float, bool, bool, StrutKind]:
        """The fields of a strut's `Site` before those of its shape."""
        truss, node = self.zone.truss, self.zone.node
        strut = truss.struts[index]
        hoops = node.hoops and truss.named[strut.start].hoops and truss.named[strut.end].hoops
        web = strut.web or truss.web
        return truss.fc, web, self.zone.ties, node.spread, node.headed, hoops, strut.kind

    def _site(self, index: int, area: float, forces: Sequence[float]) -> Site:
        truss, strained = self.zone.truss, self.zone.edition.strain_based
        ties = crossings(truss, self.zone.node.name, index, forces) if strained else ()
        return Site(*self._given(index), truss.slopes[index], area, truss.lengths[index], ties)
