"""Which of a beam's spans an edition calls deep, and the limits that it lays on any truss there."""

import math
from collections.abc import Iterator

from nlshear.codes.base import Edition
from nlshear.codes.checks import Term
from nlshear.codes.parts import Web
from nlshear.errors import NotApplicable
from nlshear.member.beam import Beam
from nlshear.member.plates import Plate
from nlshear.notes import FailureMode, Mode
from nlshear.stm.core import modes
from nlshear.stm.core.truss import Limit, Truss
from nlshear.stm.models.beams import chords
from nlshear.stm.models.beams.plans import clear_stretch, deep_ends, span_to
from nlshear.stm.models.beams.sections import shear_limits
from nlshear.stm.models.beams.stations import SLACK, Loading, Station, Zone, loading
from nlshear.units import AREA, LENGTH

_ANY_LOAD = 1e12  # N; so great that self-weight does not move the spans
_CAP = FailureMode(Mode.SHEAR, "the limit on a deep beam's shear")


class Spans:
    """They rest on the beam as described, whichever of its bars a truss counts."""

    def __init__(self, beam: Beam, edition: Edition, loading: Loading) -> None:
        self.beam, self.edition, self.loading = beam, edition, loading
        flipped = loading.hogs and not loading.sags
        bars = chords.bars_of(beam, top=flipped) or chords.bars_of(beam, top=not flipped)
        assert bars is not None
        self.depth = beam.section.height - bars.cover
        self.depths = beam.section.height - bars.innermost, beam.section.height - bars.outermost
        """The least and the most that d could be, with fewer of the bars."""
        self.deep = [
            max(
                (n for n in deep_ends(beam, edition, zone, self.depth) if n <= zone.main), default=0
            )
            for zone in loading.zones
        ]
        """For each zone, how many of its stations the edition gives to a truss."""
        self._grids: dict[tuple[str, int, int], Web] = {}
        self._slender: dict[int, list[Limit]] = {}
        self._spreads: dict[int, float] = {}

    @classmethod
    def of(cls, beam: Beam, edition: Edition, total: float = _ANY_LOAD) -> "Spans":
        return cls(beam, edition, loading(beam, total, split=False))

    @property
    def are_all_deep(self) -> bool:
        return all(n >= zone.main for zone, n in zip(self.loading.zones, self.deep, strict=True))

    def web(self, zone: Zone, near: int, depth: float) -> Web:
        """With the stirrups between a support and so many stations."""
        if (web := self._grids.get(key := (zone.name, zone.side, near))) is None:
            web = self._grids[key] = chords.web_of(self.beam, depth, clear_stretch(zone, near))
        return web if web.depth == depth else web._replace(depth=depth)

    def spread(self, plate: Plate) -> float:
        if (key := id(plate)) not in self._spreads:
            self._spreads[key] = chords.plate_spread(self.beam, plate)
        return self._spreads[key]

    def limits(self, truss: Truss) -> Iterator[Limit]:
        yield from self.shear_caps(truss)
        yield from self._stirrup_shares(truss)
        if not self.edition.options.waive_angle_limit:
            yield from self._sections(truss)

    def deep_webs(self, depth: float) -> list[Web]:
        pairs = zip(self.loading.zones, self.deep, strict=True)
        return [self.web(zone, n, depth) for zone, n in pairs if n]

    def require_stirrups(self) -> None:
        """Refuse a beam that needs stirrups even at the greatest lever arm, and has none."""
        for zone, count in zip(self.loading.zones, self.deep, strict=True):
            for near, station in enumerate(zone.stations[:count], 1):
                if station.plate:
                    self._stirrups(zone, near, abs(station.plate.x - zone.support.x), self.depth)

    def shear_caps(self, truss: Truss) -> Iterator[Limit]:
        """At each support's face. In a slender span the sectional shear has a cap of its own."""
        lever = _lever(truss)
        for zone, count in zip(self.loading.zones, self.deep, strict=True):
            face = zone.support.x + zone.side * (zone.support.plate / 2 + SLACK)
            members = {name: zone.side * k for name, k in truss.shear_across(face).items()}
            if not members or (not count and _is_notional(truss, members)):
                continue
            near = count or len(zone.stations)
            slope = math.atan2(lever, _reach(truss, zone, zone.stations[near - 1]))
            depth = truss.web.depth - self.beam.soffit_at(face)
            if most := self.edition.deep_shear_limit(truss.fc, self.web(zone, near, depth), slope):
                yield Limit(f"shear {zone.label}", _CAP, most, members=members, at=face)

    def _sections(self, truss: Truss) -> Iterator[Limit]:
        """Of the slender spans. Notional members stand for one that its model has so checked."""
        for index, (zone, count) in enumerate(zip(self.loading.zones, self.deep, strict=True)):
            start = zone.stations[count - 1].x if count else zone.support.x
            middle = (start + zone.stations[zone.main - 1].x) / 2
            if count < zone.main and not _is_notional(truss, truss.shear_across(middle)):
                if index not in self._slender:
                    total = self.loading.total
                    self._slender[index] = shear_limits(self.beam, self.edition, zone, count, total)
                yield from self._slender[index]

    def _stirrups(self, zone: Zone, near: int, reach: float, lever: float) -> Web:
        web = self.web(zone, near, self.depth)
        if not web.vertical.ratio and (need := self.edition.needs_stirrups(reach, lever)):
            raise NotApplicable(need.note.worded(self.beam.units))
        return web

    def _stirrup_shares(self, truss: Truss) -> Iterator[Limit]:
        """Up to each point load, the stirrups carry their shares of the loads so far."""
        if not self.edition.shares_load:
            return
        lever = _lever(truss)
        for zone, count in zip(self.loading.zones, self.deep, strict=True):
            left, hung = zone.load, 0.0
            for near, station in enumerate(zone.stations[:count], 1):
                load, reach = min(station.load, max(left, 0.0)), _reach(truss, zone, station)
                left -= load
                share = self.edition.stirrup_share(reach, lever) if station.plate else None
                if not share or share < 1e-9:
                    continue
                hung += share * load
                web = self._stirrups(zone, near, reach, lever)
                span = span_to(self.beam, zone, station, self.depth)._replace(length=reach)
                band = self.edition.stirrup_length(span, lever)
                area = Term("Asw", band * web.vertical.ratio * web.thickness, AREA)
                sizes = Term("a", reach, LENGTH), Term("z", lever, LENGTH), Term("F1/F", share)
                yield Limit(
                    f"the stirrups' share of the shear {zone.label}, up to its load {near}",
                    modes.STIRRUPS,
                    self.edition.tie(web.vertical.fy, stirrups=True).times(area).noting(*sizes),
                    hung,
                    at=zone.support.x + zone.side * reach / 2,
                )


def _is_notional(truss: Truss, members: dict[str, float]) -> bool:
    return any(truss.members[truss.position[name]].notional for name in members)


def _lever(truss: Truss) -> float:
    """From the lowest support's node, or the soffit above a column's, to the highest node."""
    lowest = max(min([node.at[1] for node in truss.nodes if any(node.fixed)]), 0.0)
    return max(max([node.at[1] for node in truss.nodes]) - lowest, SLACK)


def _reach(truss: Truss, zone: Zone, station: Station) -> float:
    """From the support to the nearest node that takes a part of this load."""
    x, half = (station.plate.x, station.plate.plate / 2) if station.plate else (station.x, 0.0)
    nodes = [n for n in truss.nodes if abs(n.at[0] - x) <= half and any(n.load)]
    reaches = [zone.side * (node.at[0] - zone.support.x) for node in nodes]
    return min((reach for reach in reaches if reach > SLACK), default=zone.reach(station))
