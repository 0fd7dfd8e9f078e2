"""The edition's checks as smooth functions of a layout's shape, for sizing to follow.

They only guide the search: the capacity that is reported comes from the checks in `core.nodes`.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from nlshear.codes.base import Bar, Edition, Face, Site
from nlshear.codes.checks import Resistance
from nlshear.codes.parts import StrutKind, Web
from nlshear.stm.finder.fit import ALIGNED
from nlshear.stm.finder.geometry import cross, dot, shadow
from nlshear.stm.finder.steel import Line, Sheet, levels
from nlshear.stm.finder.trial import IN_LINE, Trial
from nlshear.stm.finder.variables import Conditions, Slopes

Stress = Callable[[Edition, Site], Resistance | None]
_NUDGE = 1e-3  # the step by which a stress's slope with area and angle is measured
_KEPT = 0.03  # a bar this little short of its least anchorage is lengthened, not left out
_HAIR = 0.5  # mm over the least anchorage, for what sizing leaves inexact
_SLACK = 0.6  # of its strength: under this, how a strut's stress varies does not matter


class _End(NamedTuple):
    """A link at a nodal zone, in the axes of its box."""

    link: int
    force: float
    ray: complex
    x: int
    y: int
    """The sides that it comes from: 1, -1, or 0 where it runs along the other axis."""


def capacities(trial: Trial, rows: Conditions) -> None:
    layout = trial.layout
    for index, (joint, rays) in enumerate(zip(layout.joints, layout.rays, strict=True)):
        if layout.checked[index]:
            struts, ties = list[_End](), list[_End]()
            for k, ray in rays:
                link, ray = layout.links[k], ray / joint.axis
                x = (ray.real > ALIGNED) - (ray.real < -ALIGNED)
                y = (ray.imag > ALIGNED) - (ray.imag < -ALIGNED)
                (ties if link.steel else struts).append(_End(k, link.force, ray, x, y))
            _faces(trial, rows, index, struts, ties)
            for (x, y), fan in _fans(struts).items():
                _fan(trial, rows, index, struts, x, y, fan)
    _necks(trial, rows)
    for index, link in enumerate(layout.links):
        if link.steel:
            _tie(trial, rows, index)


def strut_stress(edition: Edition, site: Site) -> Resistance:
    """Away from the strut's nodes."""
    face: Face = "back" if site.kind == "boundary" else "interface"
    stress = edition.strut(site) or edition.face(site, face)
    assert stress is not None
    return stress


@lru_cache(maxsize=256)
def _face_stress(edition: Edition, site: Site, face: Face, factored: bool) -> float | None:
    stress = edition.face(site, face)
    return stress.value(factored) if stress else None


def _faces(
    trial: Trial, rows: Conditions, index: int, struts: list[_End], ties: list[_End]
) -> None:
    """Each checked face other than an interface."""
    joint, domain, at = trial.layout.joints[index], trial.domain, rows.at

    def check(face: Face, way: complex, ends: list[_End], weight: float = 1.0) -> None:
        if stress := _face_stress(domain.edition, trial.sites[index], face, domain.factored):
            parts = [weight * end.ray.conjugate() * way for end in ends]
            demand = sum([end.force * part.real for end, part in zip(ends, parts, strict=True)])
            slopes = [(at.link + end.link, part) for end, part in zip(ends, parts, strict=True)]
            side, size = (1j, joint.height) if way.real else (1, joint.length)
            strength = stress * trial.breadths[index]
            rows.check(demand, size * strength, [*slopes, (at.size + index, -side * strength)])

    for way, sides in ((1, [end.x for end in struts]), (1j, [end.y for end in struts])):
        for side in (1, -1) if 1 in sides and -1 in sides else ():
            check("back", side * way, [e for e, s in zip(struts, sides, strict=True) if s == side])
    if joint.plate or joint.cut:
        ends = struts + [end._replace(ray=-end.ray) for end in ties]
        check("bearing", _nearest_axis(sum([end.force * end.ray for end in ends])), ends)
        for end in ties:
            if all(dot(end.ray, other.ray) > -IN_LINE for other in ties):
                check("anchor", along := _nearest_axis(end.ray), [end], 1 / dot(along, end.ray))


def _nearest_axis(way: complex) -> complex:
    level = abs(way.real) >= abs(way.imag)
    return math.copysign(1, way.real) if level else math.copysign(1, way.imag) * 1j


def _fans(struts: list[_End]) -> dict[tuple[int, int], list[_End]]:
    """The struts by the quarter that they come from, as `core.nodes` groups them."""
    fans: dict[tuple[int, int], list[_End]] = {}
    for end in struts:
        fans.setdefault((end.x, end.y), []).append(end)
    for x, y in [side for side in fans if 0 in side]:
        wider = [k for k in fans if 0 not in k and x in (0, k[0]) and y in (0, k[1])]
        if len(wider) == 1:
            fans[wider[0]] += fans.pop((x, y))
    return fans


def _fan(
    trial: Trial, rows: Conditions, index: int, struts: list[_End], x: int, y: int, fan: list[_End]
) -> None:
    """The resultant of a quarter's struts, on its share of the node's faces."""
    joint, first = trial.layout.joints[index], rows.at.link
    level = upright = 0.0
    all_level = all_upright = 1e-9
    breadth, opposed = trial.breadths[index], False
    for end in struts:
        along, up = (
            x * (end.x == x) * end.force * end.ray.real,
            y * (end.y == y) * end.force * end.ray.imag,
        )
        all_level, all_upright = all_level + along, all_upright + up
        opposed |= end.y == -y if not x else not y and end.x == -x
        if end in fan:
            level, upright = level + along, upright + up
            breadth = min(breadth, trial.webs[end.link].thickness)
    force, wide, tall = math.hypot(level, upright), upright / all_upright, level / all_level
    area = (joint.height * tall * level + joint.length * wide * upright) * breadth / force

    place = trial, index, [end.link for end in fan], (_along,) if opposed else (_along, _interface)
    stress, by_area, by_angle = _fan_stress(
        *place, area, force, cmath.rect(1, _NUDGE * bool(x * y))
    )
    rate = stress * (1 + by_area) / force
    gain, pull = rate * breadth, (1 + rate * area) / force
    by_others = gain * complex(joint.height * tall**2, joint.length * wide**2)
    by_own = complex(level, upright) * pull + by_others
    by_own -= 2 * gain * complex(joint.height * tall, joint.length * wide)
    slopes = [(rows.at.size + index, -gain * complex(wide * upright, tall * level))]
    for end in struts:
        by = by_own if end in fan else by_others
        way = complex(x * (end.x == x) * by.real, y * (end.y == y) * by.imag)
        slopes.append((first + end.link, end.ray.conjugate() * way))
    if by_angle:
        lead = max(fan, key=lambda end: end.force)
        slopes.append((first + lead.link, -1j * stress * area * by_angle / lead.force))
    rows.check(force, stress * area, slopes)


def _fan_stress(
    trial: Trial,
    joint: int,
    struts: list[int],
    rules: tuple[Stress, ...],
    area: float,
    force: float,
    turn: complex,
) -> tuple[float, float, float]:
    """With the parts of it that are gained by a part more of area, and by a radian's swing."""
    edition, factored, node = trial.domain.edition, trial.domain.factored, trial.sites[joint]
    steady, varying = 10 * node.fc, []
    for k in [k for k in struts if trial.kinds[k] != "boundary"] or struts:
        for rule in rules:
            if known := _steady(rule, edition, node, trial.webs[k], trial.kinds[k], factored):
                steady = min(steady, known)
            else:
                varying.append((rule, k))

    def stress_at(area: float, turn: complex) -> float:
        sites = {k: trial.strut_site(k, joint, area, turn) for k in {k for _, k in varying}}
        found = (rule(edition, sites[k]) for rule, k in varying)
        return min([steady, *(stress.value(factored) for stress in found if stress)])

    stress = stress_at(area, 1) if varying else steady
    if not varying or force < _SLACK * stress * area:
        return stress, 0.0, 0.0
    both = stress_at(area * (1 + _NUDGE), turn) / stress - 1
    swung = stress_at(area, turn) / stress - 1 if both else 0.0
    return stress, min(max((both - swung) / _NUDGE, -1), 0), min(max(swung / _NUDGE, -4), 4)


def _along(edition: Edition, site: Site) -> Resistance | None:
    return edition.strut(site)


def _interface(edition: Edition, site: Site) -> Resistance | None:
    return edition.face(site, "interface")


@lru_cache(maxsize=512)
def _steady(
    rule: Stress, edition: Edition, node: Site, web: Web, kind: StrutKind, factored: bool
) -> float | None:
    """A strut's stress by a rule, if it is the same whatever the strut's slope and size."""
    site = node._replace(web=web, kind=kind, length=web.depth)
    stresses = {
        stress.value(factored) if stress else math.inf
        for slope, area in product((0.05, math.pi / 4, 1.5), (1.0, 1e9))
        for stress in [rule(edition, site._replace(slope=slope, area=area))]
    }
    return stresses.pop() if len(stresses) == 1 and not edition.strain_based else None


def _necks(trial: Trial, rows: Conditions) -> None:
    """Struts are at most twice as wide as their distance from anything that they pass."""
    layout, domain, at = trial.layout, trial.domain, rows.at
    strengths: dict[tuple[int, ...], float] = {}
    away = Site(domain.fc, trial.web)
    for neck in sorted(trial.necks(rows.margin, every=False), key=lambda neck: neck.width):
        if (struts := neck.struts) not in strengths:
            web, kind = trial.webs[struts[0]], trial.kinds[struts[0]]
            stress = _steady(strut_stress, domain.edition, away, web, kind, domain.factored)
            stress = stress or strut_stress(domain.edition, trial.neck_site(neck)).value(
                domain.factored
            )
            strengths[struts] = stress * web.thickness
        total, slopes = abs(neck.resultant), Slopes()
        capacity, gain = neck.width * strengths[struts], 2 * strengths[struts] / total
        onward = neck.resultant * (1 + capacity / total) / total
        for strut, side, joint, corner, distance, place in neck.passing:
            link, way = layout.links[strut], side * layout.directions[strut]
            outward = gain * link.force * 1j * way
            by_force = way.conjugate() * onward - gain * complex(distance, -side * place)
            slopes += (at.link + strut, by_force), (link.start, outward)
            if joint >= 0:
                seen = outward / layout.joints[joint].axis / 2
                by_size = complex(corner.real * seen.real, corner.imag * seen.imag)
                slopes += (joint, -outward), (at.size + joint, -by_size)
        rows.check(total, capacity, slopes)


@lru_cache(maxsize=256)
def _tie_stress(edition: Edition, fy: float, transverse: bool, factored: bool) -> float:
    return edition.tie(fy, transverse).value(factored)


@lru_cache(maxsize=256)
def _least_anchorage(edition: Edition, bar: Bar) -> float:
    return 0.0 if bar.end == "full" else edition.least_anchorage(bar).value


def _tie(trial: Trial, rows: Conditions, tie: int) -> None:
    """Yield, and at each end the anchorage or the bend."""
    link, domain, at = trial.layout.links[tie], trial.domain, rows.at
    steel, own = link.steel, (at.link + tie, 1 + 0j)
    assert steel is not None
    how = domain.is_transverse(steel), domain.factored
    if isinstance(steel, Sheet):
        strength = steel.area_per_length * _tie_stress(domain.edition, steel.fy, *how)
        rows.check(link.force, strength * link.band, [own, (at.band + tie, -strength)])
        return
    yields = [leg.area * _tie_stress(domain.edition, leg.fy, *how) for leg in link.legs]
    _layered(trial, rows, tie, yields, [0.0] * len(yields), [])
    for joint in (link.start, link.end):
        if turn := trial.turn(tie, joint):
            rows.check(link.force, turn.bearing.value(domain.factored), [own])
            if turn.bond:
                held = trial.layout.links[turn.onward].force + turn.bond.value(domain.factored)
                rows.check(link.force, held, [own, (at.link + turn.onward, -1)])
        else:
            _anchorage(trial, rows, tie, joint, yields)


def _anchorage(trial: Trial, rows: Conditions, tie: int, joint: int, yields: list[float]) -> None:
    layout, domain, at, end = trial.layout, trial.domain, rows.at, trial.end_of(tie, joint)
    bars, needed = zip(
        *[domain.anchorages[leg][end] for leg in layout.links[tie].legs], strict=True
    )
    if not any(needed):
        return
    steel, lengths = layout.links[tie].steel, trial.anchored_lengths(tie, joint)
    assert steel is not None
    half = shadow(layout.joints[joint].axis, steel.along) / 2
    longer = [(joint, -steel.along if end else steel.along), (at.size + joint, half)]
    if domain.factored:
        # Each bar's anchorage over the least with which a factored resistance counts it, up to 2.
        leasts = [_least_anchorage(domain.edition, bar) for bar in bars]
        pairs = zip(lengths, leasts, strict=True)
        spares = [min((length - _HAIR) / least, 2) if least else 2 for length, least in pairs]
        enough = min(max(spares), 1) - _KEPT
        yields = [force * (spare >= enough) for force, spare in zip(yields, spares, strict=True)]
        spare, least = min(k for k in zip(spares, leasts, strict=True) if k[0] >= enough)
        slopes = [(k, -layout.load / least * slope) for k, slope in longer if spare < 2]
        rows.check(layout.load, layout.load * spare, [*slopes, (at.load, 1 - spare)])
    # Without its cap a bond length shows its slope before it falls short.
    short = [length < need for length, need in zip(lengths, needed, strict=True)]
    for cap in (math.inf, 1) if any(short) != all(short) or not all(yields) else (math.inf,):
        most, rates = [], []
        for force, length, need in zip(yields, lengths, needed, strict=True):
            rates.append(force / need if need and length < cap * need else 0.0)
            most.append(rates[-1] * length if rates[-1] else force)
        _layered(trial, rows, tie, most, rates, longer)


def _layered(
    trial: Trial,
    rows: Conditions,
    tie: int,
    most: Sequence[float],
    rates: Sequence[float],
    longer: Slopes,
) -> None:
    """Legs that hold at `most` must give a tie's force, and its moment about each layer.

    They gain at `rates` as their anchorage gets `longer`.
    """
    link, own = trial.layout.links[tie], rows.at.link + tie
    assert isinstance(link.steel, Line)
    rate, layers, along = sum(rates), levels(link.legs), link.steel.along
    rows.check(link.force, sum(most), [(own, 1), *[(k, -rate * slope) for k, slope in longer]])
    for side, pivots in ((1, layers[1:]), (-1, layers[:-1])):
        for pivot in pivots:
            arms = [max(side * (pivot - leg.offset), 0) for leg in link.legs]
            lever = side * (pivot - cross(along, trial.layout.joints[link.start].at)) / max(arms)
            held, rate = (
                sum(a * b for a, b in zip(k, arms, strict=True)) / max(arms) for k in (most, rates)
            )
            slopes = [(own, lever), (link.start, -1j * along * side * link.force / max(arms))]
            rows.check(link.force * lever, held, slopes + [(k, -rate * by) for k, by in longer])
