"""A beam's loads as forces at stations on its top face, and the zones that they shear."""

import math
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from nlshear.member.beam import Beam, PointLoad
from nlshear.member.plates import Plate, Support
from nlshear.member.statics import Actions, applied, require_bearing, self_weight

Pair = tuple[float, float]
SLACK = 1e-3  # mm
_LEAST_PART = 0.02  # of a load, for a node of its own
_CENTRED = 0.05  # of a plate: a bearing takes this much eccentricity with no help from the beam
_STRAY = 0.1  # of a load: so little of it passing its neighbour does not lengthen a deep span
_STRIPS = 12  # the most that one stretch of distributed load is cut into
_LONGEST_STRIP = 2.5  # heights, which is more than any deep span; likewise for self-weight


@dataclass(slots=True, unsafe_hash=True)
class Station:
    """A downward force on `length` of the top face: a point load, or a strip with no `plate`."""

    name: str
    x: float
    length: float
    load: float
    """For a total applied load of 1."""
    weight: float = 0.0
    plate: Plate | None = None

    @property
    def bears(self) -> bool:
        """Whether a plate presses on the top face here."""
        return self.plate is not None and not (
            isinstance(self.plate, PointLoad) and self.plate.hung
        )


@dataclass(frozen=True)
class Zone:
    """One side of a support, as far as the shear keeps its sign."""

    name: str
    """The support's."""
    support: Support
    side: int
    stations: tuple[Station, ...]
    """Outward from the support."""
    load: float
    weight: float
    """The shear beside the support: per unit of load, and from self-weight."""
    main: int
    """How many stations bring more than a stray shear, as between two nearly equal loads."""

    def reach(self, station: Station) -> float:
        return abs(station.x - self.support.x)

    def beyond(self, near: int) -> tuple[float, float]:
        """The stretch past the first `near` stations, from left to right."""
        ends = self.stations[near - 1].x if near else self.support.x, self.stations[-1].x
        return min(ends), max(ends)

    @property
    def label(self) -> str:
        return f"{'right' if self.side > 0 else 'left'} of {self.name}"


@dataclass(frozen=True)
class Loading:
    stations: tuple[Station, ...]
    direct: tuple[tuple[float, float], ...]
    """What goes straight into each support: per unit of load, and from self-weight."""
    reactions: tuple[tuple[float, float], ...]
    """Likewise, the rest of each reaction."""
    zones: tuple[Zone, ...]
    hogs: bool
    sags: bool
    total: float
    """The estimate of the failure load at which the zones were found."""
    moments: tuple[tuple[float, float], ...]
    """At that load, as (x, sagging moment) at each force from left to right."""

    def moment(self, x: float) -> float:
        after = min(max(bisect(self.moments, (x, math.inf)), 1), len(self.moments) - 1)
        (low, one), (high, two) = self.moments[after - 1 : after + 1]
        return one + (two - one) * min(max((x - low) / (high - low), 0), 1) if high > low else two


class _Loaded:
    """A beam, as equal to the copies of it with other steel that a search makes."""

    def __init__(self, beam: Beam) -> None:
        parts = beam.supports, beam.loads, beam.distributed_loads, beam.section, beam.soffit
        self.beam = beam
        self.key = *map(id, (*parts, beam.ledge)), beam.start, beam.end, beam.counted_unit_weight

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Loaded) and self.key == other.key


def support_name(index: int) -> str:
    return f"S{index + 1}"


def loading(beam: Beam, total: float, split: bool) -> Loading:
    """`split` divides a load that goes both ways into two, each on its own part of the plate."""
    stations, direct, reactions = _lumped(_Loaded(beam), is_hinged(beam))
    if split and len(beam.supports) == 2:
        stations = _split(beam, stations, reactions, total)
        reactions = _reactions(beam, stations, direct, *elastic_actions(beam))
    forces = [(s.x, -s.load, -s.weight) for s in stations]
    forces += [(s.x, *r) for s, r in zip(beam.supports, reactions, strict=True)]
    xs = sorted(x for x, _, _ in forces)
    moments = [
        sum((load * total + weight) * (x - at) for at, load, weight in forces if at < x) for x in xs
    ]
    if beam.has_columns:
        actions, weight = statics(beam)
        xs = [x + side for x in xs for side in (-SLACK, SLACK)]
        moments = [total * actions.moment(x) + weight.moment(x) for x in xs]
    least = 1e-7 * max(map(abs, moments))
    zones = tuple(_zones(beam, stations, forces, total))
    hogs, sags = min(moments) < -least, max(moments) > least
    diagram = tuple((x, m if abs(m) > least else 0.0) for x, m in zip(xs, moments, strict=True))
    return Loading(
        tuple(stations), tuple(direct), tuple(reactions), zones, hogs, sags, total, diagram
    )


@lru_cache(4)
def _lumped(loaded: _Loaded, hinged: bool) -> tuple[list[Station], list[Pair], list[Pair]]:
    """What no load changes: the stations, and the two parts of each reaction."""
    beam, elastic = loaded.beam, _elastic_actions(loaded)
    stations, loads = _loaded(beam, elastic[0])
    stations, weights = _weighted(beam, stations, elastic[1])
    direct = list(zip(loads, weights, strict=True))
    return stations, direct, _reactions(beam, stations, direct, *elastic)


def bay_at(beam: Beam, x: float) -> float:
    """The clear span between the two supports on either side of x; infinite on an overhang."""
    around = (pair for pair in pairwise(beam.supports) if pair[0].x < x < pair[1].x)
    return next((right.extent[0] - left.extent[1] for left, right in around), math.inf)


def stub_loads(beam: Beam) -> list[tuple[float, float, int]]:
    """Overhangs so short that a distributed load on them goes straight into the support."""
    first, last = beam.supports[0], beam.supports[-1]
    ends = (beam.start, first.x, 0), (last.x, beam.end, -1)
    reach = [(support.plate + beam.section.height) / 2 + SLACK for support in (first, last)]
    return [(start, end, index) for start, end, index in ends if end - start <= reach[index]]


def seat(beam: Beam, load: Plate) -> float:
    """The x at which a load acts: on a support's own line, if it is all but there."""
    under = (k.x for k in beam.supports if abs(k.x - load.x) <= _CENTRED * min(k.plate, load.plate))
    return next(under, load.x)


def _loaded(beam: Beam, actions: Actions) -> tuple[list[Station], list[float]]:
    """The stations, and the load that goes straight into each support."""
    direct = [0.0] * len(beam.supports)
    points = [
        Station(
            f"P{index + 1}", seat(beam, load), load.plate, sum(k.rising for k in here), plate=load
        )
        for index, load in enumerate(beam.loads)
        # A hung load joins one that stands above it.
        for here in [[k for k in beam.loads if k.x == load.x]]
        if load is min(here, key=lambda k: k.hung)
    ]
    cuts = {x for start, end, _ in actions.lines for x in (start, end)}
    cuts |= {support.x for support in beam.supports}
    cuts |= set(_zero_shears(beam, sorted(cuts | {load.x for load in beam.loads})))
    cuts |= {load.x + side * load.plate / 2 for load in beam.loads for side in (-1, 1)}
    strips: list[Station] = []
    for low, high in pairwise(sorted(cuts)):
        middle = (low + high) / 2
        force = sum(
            -total * (high - low) / (end - start)
            for start, end, total in actions.lines
            if start < middle < end
        )
        under = [n for n, point in enumerate(points) if abs(point.x - middle) < point.length / 2]
        stubs = [index for start, end, index in stub_loads(beam) if start < middle < end]
        if force <= 0 or high - low <= SLACK:
            continue
        if under:
            points[under[0]] = replace(points[under[0]], load=points[under[0]].load + force)
        elif stubs:
            direct[stubs[0]] += force
        else:
            count = _strip_count(beam, high - low)
            step = (high - low) / count
            for n in range(count):
                name = f"W{len(strips) + 1}"
                strips.append(Station(name, low + (n + 0.5) * step, step, force / count))
    return sorted(points + strips, key=lambda station: station.x), direct


def _zero_shears(beam: Beam, cuts: list[float]) -> Iterator[float]:
    """Where the shear changes sign under a distributed load, so that each strip goes one way."""
    actions = statics(beam)[0] if beam.distributed_loads else None
    for low, high in pairwise(cuts):
        if actions and (one := actions.shear(low + SLACK)) > 0 > (
            two := actions.shear(high - SLACK)
        ):
            x = low + SLACK + (high - low - 2 * SLACK) * one / (one - two)
            if min(x - low, high - x) > 10 * SLACK:
                yield x


def _strip_count(beam: Beam, length: float) -> int:
    """Each half of a deep span takes one, which puts its arch's struts at the quarter points."""
    return min(math.ceil(length / (_LONGEST_STRIP * beam.section.height) * (1 - 1e-9)), _STRIPS)


def _weighted(
    beam: Beam, stations: list[Station], own: Actions
) -> tuple[list[Station], list[float]]:
    """Share self-weight between neighbouring stations and supports by the lever rule."""
    direct = [0.0] * len(beam.supports)
    if not beam.self_weight:
        return stations, direct
    height, xs = beam.section.height, [support.x for support in beam.supports]
    taken = sorted({*xs, *(station.x for station in stations)})
    added = []
    for low, high in pairwise(taken):
        count = _strip_count(beam, high - low)
        added += [low + (high - low) * n / count for n in range(1, count)]
    added += [
        (end + last) / 2
        for end, last in ((beam.start, taken[0]), (beam.end, taken[-1]))
        if abs(end - last) > _LONGEST_STRIP * height
    ]
    stations = stations + [Station(f"G{n + 1}", x, height / 2, 0.0) for n, x in enumerate(added)]
    taken = sorted({*taken, *added})
    weights = dict.fromkeys(taken, 0.0)
    for line in own.lines:
        for x, weight in _by_lever_rule(line, taken, xs):
            weights[x] += weight
    direct = [weights.pop(x) for x in xs]
    stations = [replace(station, weight=weights.pop(station.x, 0.0)) for station in stations]
    return sorted(stations, key=lambda station: station.x), direct


def _by_lever_rule(
    line: tuple[float, float, float], points: list[float], supports: list[float]
) -> Iterator[Pair]:
    """A line load as downward forces at the points.

    Past an outer support the relief of the span is left out; past a load its moment is kept.
    """
    start, end, total = line
    cuts = [start, *(x for x in points if start < x < end), end]
    for low, high in pairwise(cuts):
        weight, middle = -total * (high - low) / (end - start), (low + high) / 2
        if points[0] in supports:
            middle = max(middle, points[0])
        if points[-1] in supports:
            middle = min(middle, points[-1])
        after = min(max(bisect(points, middle), 1), len(points) - 1)
        one, two = points[after - 1], points[after]
        yield one, weight * (two - middle) / (two - one)
        yield two, weight * (middle - one) / (two - one)


def elastic_actions(beam: Beam) -> tuple[Actions, Actions]:
    """A unit load and the self-weight, with their elastic reactions."""
    return _elastic_actions(_Loaded(beam))


def require_no_lift(beam: Beam) -> None:
    if min(elastic_actions(beam)[0].reactions) < 0:
        require_bearing(beam)


@lru_cache(4)
def _elastic_actions(loaded: _Loaded) -> tuple[Actions, Actions]:
    return applied(loaded.beam), self_weight(loaded.beam)


def is_hinged(beam: Beam) -> bool:
    """With no top bars, a continuous beam carries its loads as simple spans."""
    return len(beam.supports) > 2 and not (beam.top_bars or beam.has_columns)


def statics(beam: Beam) -> tuple[Actions, Actions]:
    """A unit load and the self-weight, each with the reactions that the truss takes."""
    xs = [support.x for support in beam.supports]

    def hinged(actions: Actions) -> Actions:
        reactions = list(actions.reactions)
        for index, (x, after) in enumerate(pairwise(xs)):
            released = actions.moment(x) * (index > 0) - actions.moment(after) * (after < xs[-1])
            change = released / (after - x)
            reactions[index] += change
            reactions[index + 1] -= change
        points = (*actions.points[: -len(xs)], *zip(xs, reactions, strict=True))
        return Actions(points, actions.lines, tuple(reactions))

    loads, weight = elastic_actions(beam)
    return (hinged(loads), hinged(weight)) if is_hinged(beam) else (loads, weight)


def _reactions(
    beam: Beam,
    stations: list[Station],
    direct: list[Pair],
    loads: Actions,
    weight: Actions,
) -> list[Pair]:
    """The inner ones are those of `statics`, and the outer two follow from equilibrium."""
    xs = [support.x for support in beam.supports]
    pairs = zip(loads.reactions, weight.reactions, direct, strict=True)
    elastic = [(load - straight[0], own - straight[1]) for load, own, straight in pairs]
    if beam.has_columns:
        return elastic
    inner = elastic[1:-1]
    if is_hinged(beam):
        inner = [_simple_reaction(stations, xs[n : n + 3]) for n in range(len(inner))]
    forces = [(s.x, s.load, s.weight) for s in stations]
    forces += [(x, -load, -weight) for x, (load, weight) in zip(xs[1:-1], inner, strict=True)]

    def share(at: float, other: float) -> tuple[float, float]:
        levers = [(x - other) / (at - other) for x, _, _ in forces]
        return (
            sum(lever * load for lever, (_, load, _) in zip(levers, forces, strict=True)),
            sum(lever * weight for lever, (_, _, weight) in zip(levers, forces, strict=True)),
        )

    return [share(xs[0], xs[-1]), *inner, share(xs[-1], xs[0])]


def _simple_reaction(stations: list[Station], supports: list[float]) -> tuple[float, float]:
    """At the middle one of three supports."""
    shares = np.interp([station.x for station in stations], supports, (0, 1, 0))
    return float(shares @ [s.load for s in stations]), float(shares @ [s.weight for s in stations])


def _split(
    beam: Beam, stations: list[Station], reactions: list[Pair], total: float
) -> list[Station]:
    left, right = beam.supports
    (load, weight), found = reactions[0], []
    for station in stations:
        share = load / station.load if station.load else 0.0
        rest = (station.load - load) * total + station.weight - weight
        shared = _LEAST_PART < share < 1 - _LEAST_PART and min(load * total + weight, rest) > 0
        one, two = -(1 - share) * station.length / 2, share * station.length / 2
        inside = left.x + SLACK < station.x + one and station.x + two < right.x - SLACK
        if station.plate and shared and inside:
            # Self-weight moves with the two parts, so divide it anew to leave no shear between.
            couple = weight * one + (station.weight - weight) * two
            first = weight - couple / (right.x - left.x + one - two)
            parts = ("a", one, share, first), ("b", two, 1 - share, station.weight - first)
            found += [
                Station(
                    station.name + mark,
                    station.x + offset,
                    part * station.length,
                    part * station.load,
                    own,
                    station.plate,
                )
                for mark, offset, part, own in parts
            ]
        else:
            found.append(station)
        load, weight = load - station.load, weight - station.weight
    return found


def _zones(
    beam: Beam, stations: list[Station], forces: list[tuple[float, float, float]], total: float
) -> list[Zone]:
    def shear(x: float, side: int) -> tuple[float, float]:
        """Just past x, positive where it runs back to a support behind x."""
        behind = [(load, weight) for at, load, weight in forces if side * (at - x) < SLACK]
        return sum(load for load, _ in behind), sum(weight for _, weight in behind)

    def carries(x: float, side: int) -> bool:
        load, weight = shear(x, side)
        return load * total + weight > 1e-8 * total

    def strays(taken: list[Station], count: int, side: int) -> bool:
        """Whether the shear past so many stations is a small part of the loads on both sides."""
        before, last = taken[count - 1], taken[-1]
        parts = [s for s in stations if s is last or (s.plate and s.plate is last.plate)]
        # The last strip of a distributed load may be a sliver, which is no measure of the shear.
        is_sliver = not (before.plate or last.plate)
        sizes = before.load, math.inf if is_sliver else sum(s.load for s in parts) or math.inf
        load, weight = shear(before.x, side)
        return load * total + weight <= _STRAY * total * min(sizes)

    zones = []
    for index, support in enumerate(beam.supports):
        for side in (-1, 1):
            beyond = [s for s in beam.supports if side * (s.x - support.x) > 0][::side][:1]
            limit = abs(beyond[0].x - support.x) - SLACK if beyond else math.inf
            ahead = [s for s in stations if SLACK < side * (s.x - support.x) < limit][::side]
            # Shear that reaches the next support is hung up there.
            ahead += [Station("", s.x, 0.0, 0.0) for s in beyond]
            taken, x = [], support.x
            for station in ahead:
                if not carries(x, side):
                    break
                taken.append(station)
                x = station.x
            if taken:
                main = next((n for n in range(1, len(taken)) if strays(taken, n, side)), len(taken))
                shears = shear(support.x, side)
                zones.append(Zone(support_name(index), support, side, tuple(taken), *shears, main))
    return zones
