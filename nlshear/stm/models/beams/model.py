"""The truss of a beam, from a plan for each zone and the two chords."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from nlshear.codes.base import Site, Span
from nlshear.codes.checks import Resistance, Term
from nlshear.codes.parts import Web
from nlshear.errors import NotApplicable
from nlshear.member.beam import Beam
from nlshear.member.plates import Plate
from nlshear.stm.core import modes
from nlshear.stm.core.truss import Condition, Limit, Node, Strut, Tie, Truss
from nlshear.stm.models.beams import bar_ends, chords, hangers
from nlshear.stm.models.beams.chord_members import ChordMembers
from nlshear.stm.models.beams.chords import Chord
from nlshear.stm.models.beams.plans import Plan, by_stirrups, direct, span_to
from nlshear.stm.models.beams.spans import Spans
from nlshear.stm.models.beams.stations import SLACK, Station, Zone, support_name
from nlshear.units import LENGTH

_END_PANEL = 1.2  # depths: the tie force at an end support is 1.2 times its reaction (Reineck)
_MOST_PANELS = 8  # between two loads; more would slow the solution and move no peak force
_LEAST_PANEL = 0.01  # of a whole one; a shorter rest joins its neighbour


class NoStirrups(NotApplicable):
    """A span is too short for any stirrups to count as its vertical tie."""


class Model:
    """Builds `truss`. `zones` tells which zones each node and web member belongs to."""

    def __init__(
        self,
        beam: Beam,
        spans: Spans,
        plans: tuple[Plan, ...],
        bottom: Chord,
        top: Chord,
        sections: Sequence[Sequence[Limit]],
        stand_ins: tuple[str, ...],
    ) -> None:
        self.beam, self.spans, self.plans = beam, spans, plans
        self.edition, self.loading = edition, loading = spans.edition, spans.loading
        self.bottom, self.top = bottom, top
        height = beam.section.height
        self.lever = height - top.cover - bottom.cover
        self.depth = height - min(chord.tie.cover for chord in (bottom, top) if chord.tie)
        self.web = chords.web_of(beam, self.depth)
        self.nodes: dict[str, Node] = {}
        self.struts: list[Strut] = []
        self.ties: list[Tie] = []
        self.limits: list[Limit] = []
        self.conditions: list[Condition] = []
        self.zones: dict[str, set[int]] = {}
        self.rows: tuple[list[Node], list[Node]] = [], []
        self.joints: set[str] = set()
        """The nodes under no load or support."""
        self.stirrups: dict[int, Tie] = {}
        """The vertical tie of each zone that has one."""
        self.heads: set[str] = set()
        """The struts from the top of a vertical tie to a support."""
        self._place_plates()
        for index, (zone, plan) in enumerate(zip(loading.zones, plans, strict=True)):
            first = len(self.struts), len(self.ties)
            self._near(zone, plan)
            if len(self.ties) > first[1]:
                self.stirrups[index] = self.ties[-1]
            far = self._far(zone, plan)
            self.limits += [replace(limit, parts=far) for limit in sections[index]]
            for member in self.struts[first[0] :] + self.ties[first[1] :]:
                for name in (member.name, member.start, member.end):
                    self.zones.setdefault(name, set()).add(index)
        self.bare: list[tuple[float, float, bool]] = []
        """The stretches of a chord that no bars run through, and whether it is the top one."""
        web: dict[str, list[tuple[Strut, float]]] = {name: [] for name in self.nodes}
        for strut in self.struts:
            run = self.nodes[strut.end].at[0] - self.nodes[strut.start].at[0]
            web[strut.start].append((strut, run))
            web[strut.end].append((strut, -run))
        for row, chord, other in zip(self.rows, (bottom, top), (top, bottom), strict=True):
            row.sort(key=lambda node: node.at[0])
            made = ChordMembers(beam, edition, row, chord, other, web, self._slender())
            self.struts += made.struts
            self.ties += made.ties
            self.limits += made.limits
            self.bare += [(*stretch, chord is top) for stretch in made.bare]
        self._check_plates()
        self._hang_loads()
        corners = (beam.start, 0.0), (beam.end, 0.0), (beam.end, height), (beam.start, height)
        self.truss = Truss(
            tuple(self.nodes.values()),
            tuple(self.struts),
            tuple(self.ties),
            beam.concrete.fc,
            self.web,
            tuple(self.limits),
            (corners,),
            tuple(self.conditions),
            stand_ins,
        )

    def upward(self, node: str, side: int = 0) -> dict[str, float]:
        """Coefficients for the vertical push on a node of its web members, from one side or all."""
        found = {}
        members: list[Strut | Tie] = [*self.struts, *self.ties]
        for member in members:
            if node in (member.start, member.end):
                other = member.end if member.start == node else member.start
                (x, y), (xo, yo) = self.nodes[node].at, self.nodes[other].at
                if y != yo and (not side or side * (xo - x) > SLACK):
                    sine = abs(yo - y) / math.hypot(xo - x, yo - y)
                    found[member.name] = sine if isinstance(member, Strut) else -sine
        return found

    def _add(self, node: Node, top: bool) -> str:
        self.nodes[node.name] = node
        self.rows[top].append(node)
        return node.name

    def _level(self, top: bool) -> float:
        return self.bottom.cover + top * self.lever

    def _joint(self, x: float, top: bool, size: tuple[float, float, float] | None = None) -> str:
        """The node of a chord at x, made if there is none."""
        for node in self.rows[top]:
            if abs(node.at[0] - x) <= SLACK:
                return node.name
        count = sum([node.name in self.joints for node in self.rows[top]])
        self.joints.add(name := f"{'T' if top else 'B'}{count + 1}")
        steel = bar_ends.compression_steel(self.top if top else self.bottom, x)
        return self._add(Node(name, (x, self._level(top)), size, steel=steel), top)

    def _place_plates(self) -> None:
        beam, pairs = self.beam, list(zip(self.loading.zones, self.plans, strict=True))
        deep = {s.name for zone, plan in pairs for s in zone.stations[: plan.near]}
        deep |= {zone.name for zone, plan in pairs if plan.near}
        for index, support in enumerate(beam.supports):
            name, (load, weight) = support_name(index), self.loading.direct[index]
            at = support.x, self._level(False)
            node = Node(name, at, None, (0.0, -load), (0.0, -weight), (index == 0, True))
            if name in deep:
                self._size(node, support.plate, support, self.bottom)
            if support.indirect:
                node.ties, node.spread, node.bearing_area = 2, 1.0, 0.0
            self._add(node, top=False)
        for station in self.loading.stations:
            at = station.x, self._level(True)
            node = Node(station.name, at, None, (0.0, -station.load), (0.0, -station.weight))
            if station.name in deep and self.top.height:
                self._size(node, station.length, station.plate, self.top)
                if any(k.hung and k.start < at[0] < k.end for k in beam.distributed_loads):
                    node.ties = 1 + bool(self.top.tie)
            self._add(node, top=True)
            for index, support in enumerate(beam.supports):
                if abs(support.x - station.x) <= SLACK:
                    self._strut(station.name, support_name(index), None)

    def headroom(self, chord: Chord, x: float) -> float:
        """The most height of a node. The share that anchors a tie has the tie's own zone."""
        sign = 1 if chord is self.top else -1
        pushed = max(sign * self.loading.moment(x), 0.0)
        pulled = max([-sign * moment for _, moment in self.loading.moments])
        return chord.tie_height * (1 + pushed / pulled)

    def _size(self, node: Node, length: float, plate: Plate | None, chord: Chord) -> None:
        beam, options, x, height = self.beam, self.edition.options, node.at[0], chord.height
        width = plate.plate_width if plate else beam.section.width
        if height != chord.tie_height:
            height = min(height, self.headroom(chord, x))
        node.size = length, height, options.strut_width or width
        node.steel = bar_ends.compression_steel(chord, x)
        for layer in chord.tie.layers if chord.tie else ():
            node.headed |= layer.ends[2 * x > layer.start + layer.end][1] == "head"
        if options.strut_width:
            node.bearing_area = length * width
        elif plate:
            node.spread = self.spans.spread(plate)
        node.hoops = bool(options.confined_nodes and plate and chords.is_confined(beam, plate))
        if chord is self.top and beam.section.flange_width:
            node.flange = chords.flange_area(beam, self.edition, x, height)

    def _strut(self, start: str, end: str, web: Web | None) -> str:
        """A strut with no web is notional. A vertical tie under a load shares that load's strut."""
        name = f"{start}-{end}"
        if all(strut.name != name for strut in self.struts):
            self.struts.append(Strut(name, start, end, "interior", None, web, None, not web))
        return name

    def _near(self, zone: Zone, plan: Plan) -> None:
        if not plan.near:
            return
        web = self.spans.web(zone, plan.near, self.depth)
        for station in direct(zone, plan, self.depth):
            self._strut(station.name, zone.name, web)
        if hung := by_stirrups(zone, plan, self.depth):
            self._panels(zone, plan, hung, web)

    def _panels(self, zone: Zone, plan: Plan, hung: Sequence[Station], web: Web) -> None:
        beam, edition, reach = self.beam, self.edition, zone.reach(hung[-1])
        span = span_to(beam, zone, hung[-1], self.depth)
        span = Span(reach, min(span.clear, reach - zone.support.plate / 2), *span[2:])
        length = edition.stirrup_length(span, self.lever)
        if length <= 0:
            raise NoStirrups
        bars = self.bottom.tie or self.top.tie
        assert bars is not None
        legs = beam.stirrups.legs if beam.stirrups else None
        width = edition.anchored_width(web.thickness, legs, bars.diameter)
        x = zone.support.x + zone.side * reach / 2
        foot = self._joint(x, False, (length, self.bottom.tie_height, width))
        head = self._joint(
            x, True, (length, self.top.tie_height, width) if self.top.height else None
        )
        area = web.vertical.ratio * web.thickness * length
        self.ties.append(Tie(f"{foot}-{head}", foot, head, area, web.vertical.fy, stirrups=True))
        self.heads.add(self._strut(head, zone.name, web))
        paths = [self._strut(station.name, foot, web) for station in hung]
        first = zone.reach(hung[0])
        share = edition.stirrup_share(first, self.lever)
        if plan.model == "combined" and share is not None and hung[0].plate:
            shares = {
                paths[0]: (1 - share) / math.hypot(first - reach / 2, self.lever),
                f"{hung[0].name}-{zone.name}": -share / math.hypot(first, self.lever),
            }
            self.conditions.append(Condition({k: v * self.lever for k, v in shares.items()}))

    def _far(self, zone: Zone, plan: Plan) -> tuple[str, ...]:
        """Notional panels, which keep a B-region in equilibrium and give its chord forces."""
        stations = zone.stations[plan.near :]
        if not stations:
            return ()
        start = zone.stations[plan.near - 1].x if plan.near else zone.support.x
        xs = [start]
        for station in stations:
            xs += [*_posts(xs[-1], station.x, _END_PANEL * self.depth), station.x]
        first = len(self.struts), len(self.ties)
        for low, high in pairwise(xs):
            foot = self._joint(low, False)
            self._strut(self._joint(high, True), foot, None)
            if foot != zone.name:
                self._notional_tie(low)
        if not stations[-1].name:
            self._notional_tie(xs[-1])
        return tuple(m.name for m in self.struts[first[0] :] + self.ties[first[1] :])

    def _notional_tie(self, x: float) -> None:
        foot, head = self._joint(x, False), self._joint(x, True)
        self.ties.append(Tie(f"{foot}-{head}", foot, head, 0.0, 0.0, notional=True))

    def _slender(self) -> list[tuple[float, float]]:
        """The stretches that are checked by sections."""
        pairs = zip(self.loading.zones, self.plans, strict=True)
        return [zone.beyond(plan.near) for zone, plan in pairs if plan.near < len(zone.stations)]

    def _hang_loads(self) -> None:
        for load in (load for load in self.beam.loads if load.hung):
            stations = [s for s in self.loading.stations if s.plate and s.plate.x == load.x]
            for station in stations:
                part = station.load / sum(other.load for other in stations)
                zones = [self.loading.zones[n] for n in self.zones.get(station.name, ())]
                top, foot, tie, limits = hangers.hung(
                    self.nodes[station.name],
                    load,
                    part,
                    self.edition,
                    self.ties,
                    min((zone.reach(station) for zone in zones), default=0.0) / self.lever,
                )
                self.nodes |= {top.name: top, foot.name: foot}
                self.ties.append(tie)
                self.limits += limits

    def _check_plates(self) -> None:
        """Bearing where a node has no size, the steel of indirect supports, and inner reactions."""
        beam, notional = self.beam, any(strut.notional for strut in self.struts)
        for index, support in enumerate(beam.supports):
            name = support_name(index)
            (load, own), straight = self.loading.reactions[index], self.loading.direct[index]
            is_sized = self.nodes[name].size and not support.indirect
            members = {} if is_sized and not notional else self.upward(name)
            if notional and 0 < index < len(beam.supports) - 1:
                self.conditions.append(Condition(members, -load, -own))
            if support.indirect:
                steel = chords.hanging_steel(beam, self.edition, support)
                if steel:
                    element, mode = f"hanging steel at {name}", modes.HANGERS
                    self.limits.append(Limit(element, mode, steel, *straight, members, (name,)))
            elif self.nodes[name].size is None:
                self._bearing(Station(name, 0, support.plate, *straight, support), members)
        for station in self.loading.stations:
            if station.bears and self.nodes[station.name].size is None:
                self._bearing(station, {})

    def _bearing(self, station: Station, members: dict[str, float]) -> None:
        assert station.plate is not None
        fc, gain = self.beam.concrete.fc, self.spans.spread(station.plate)
        stress: Resistance | None = self.edition.bearing(fc, gain)
        if not self.top.height and not members:
            stress = self.edition.face(Site(fc, self.web, spread=gain), "bearing")
        assert stress is not None
        sides = Term("lb", station.length, LENGTH), Term("b", station.plate.plate_width, LENGTH)
        element, parts = f"bearing at {station.name}", (station.name,)
        resistance = stress.times(*sides)
        self.limits.append(
            Limit(element, modes.BEARING, resistance, station.load, station.weight, members, parts)
        )


def _posts(start: float, end: float, panel: float) -> list[float]:
    """Where the notional ties stand. The first panel is whole, so a longer span moves no force."""
    length, side = abs(end - start), math.copysign(1, end - start)
    step = max(panel, (length - panel) / (_MOST_PANELS - 1))
    reaches = (panel + n * step for n in range(_MOST_PANELS - 1))
    return [start + side * reach for reach in reaches if reach < length - _LEAST_PANEL * panel]
