"""Two cracks that fail by sliding, judged from the forces in a model's own sections.

A smeared crack turns with the strains, so it never slides. A real one does: the diagonal crack that
cuts off the strut of a slender span (Muttoni), and the crack along the face of a support (Mattock).
These criteria say when. docs/fe.md gives them in full.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nlshear_kernels.cache import inlined, listed
from nlshear_kernels.formulas import Lanes, Table, formula, item
from nlshear_kernels.laws import STEEL_MODULUS
from nlshear_kernels.layout import Floats, Singles
from nlshear_kernels.softening import MEAN_STRESS, WEB_STRESS, Concrete

Ints = NDArray[np.int64]

# Columns of a section. A pair is for its two faces, that of lower t first.
FACE = 0  # pair: t
SLOPE = 2  # pair: dt/ds
FACE_WIDTH = 4  # pair
TIE_AREA = 6  # pair: of the steel that a moment stretches at this face
TIE_DEPTH = 8  # pair: from the other face
WIDTH = 10  # the least
WEB_FORCE = 11  # the yield force of the steel across the bars, for each mm along them
WEB_RATIO = 12  # of the steel along the bars, in the middle half of the height
STUB = 13  # 1 where it cannot fail
SHEAR = 14  # in the concrete, less what a sloping chord carries
AXIAL = 15  # tension is positive
MOMENT = 16  # about mid-height; positive where it stretches the face of higher t
CLAMPING = 17  # the yield force of the steel that it cuts, along the bars
USAGE = 18  # the shear that a crack has to carry over what it can, for the worse of the two
SLIDES = 19  # 1 where that is the crack along the section itself
SECTION_COLUMNS = 20

# Columns of a station, as one section sees it. There is one more station beyond each end.
LENGTH = 0
_SHEAR, _WEB_FORCE = 1, 2  # in the section's own limb; zero where that has ended, or cannot fail
_GOES_ON = 3  # 1 unless the limb has ended: at an edge, or in a much deeper part
_HALTS = 4  # 1 where it cannot fail, and 2 in a much deeper part
STATION_COLUMNS = 5

_STRESSES = MEAN_STRESS, WEB_STRESS, MEAN_STRESS + 1, WEB_STRESS + 1, MEAN_STRESS + 3
_SLENDER = 2.5  # a/d, from which no strut passes over the crack (Kani)
_ARCHING = 6  # the power of a/d by which the crack's share of the shear falls in a shorter span
_SUPPORTING = 1.5  # times a section's height, from which a deeper part supports it as a joint does
_CONTROLLED = 300.0  # mm between cracks where web bars control them (CSA A23.3)
_CONTROLLING = 0.003  # the ratio of longitudinal web bars that this takes (CSA A23.3)
_LEVER = 0.9  # of d, for the stirrups
_CRACK_COTANGENT = 1.73  # of 30°, with the concrete's share
_FLATTEST_COTANGENT = 2.5  # of a stress field without it (EN 1992-1-1)
_COHESION, _MOST_COHESION = 0.1, 5.5  # of fc and in MPa, in a crack that steel clamps (Mattock)
_FRICTION = 0.8  # likewise
_EFFECTIVE = 0.9  # of the height: the depth over which such a crack carries shear


def crack_strength(law: Concrete, opening: Lanes) -> Lanes:
    """The shear stress that the crack carries, where strain × crack spacing is `opening`, mm."""
    return np.sqrt(law.compressive) / 3 / (1 + 120 * opening / law.roughness)


def sliding_strength(law: Concrete, clamping: Lanes) -> Lanes:
    """The shear stress along a crack, with this mean pressure from yielding steel and the loads."""
    cohesion = np.minimum(_COHESION * law.compressive, _MOST_COHESION)
    return cohesion + _FRICTION * np.maximum(clamping, 0)


def _stretched(section: Table, pair: int, other: bool = False) -> Lanes:
    """Of a pair, the value at the face that the moment stretches, or at the other."""
    return np.where(section[MOMENT] > 0, section[pair + 1 - other], section[pair + other])


def _bending(law: Concrete, section: Table, moment: Lanes) -> tuple[Lanes, Lanes]:
    """The cracked elastic compression zone's depth, and its force under this size of moment."""
    depth, width = _stretched(section, TIE_DEPTH), _stretched(section, FACE_WIDTH, other=True)
    steel = _stretched(section, TIE_AREA) * STEEL_MODULUS / law.modulus / width
    zone = np.sqrt(steel * (steel + 2 * depth)) - steel
    arm = depth - (section[FACE + 1] - section[FACE]) / 2
    return zone, (moment - section[AXIAL] * arm) / (depth - zone / 3)


@formula
def _cut(along: Table, cells: Table, count: int, cell: int, area: float) -> tuple[Lanes, Lanes]:
    """The shear and the axial force on a cut through one of so many cells."""
    c, s, stress = along[0], along[1], [cells.ravel()[row * count + cell] for row in _STRESSES]
    xx, yy, xy = stress[0] + stress[1], stress[2] + stress[3], stress[4]
    shear = (yy - xx) * (c * s) + xy * (c * c - s * s)
    return area * shear, area * (xx * (c * c) + yy * (s * s) + xy * (2 * c * s))


@formula
def _add(section: Table, shear: float, force: float, lever: float) -> None:
    section[SHEAR] += shear
    section[AXIAL] += force
    section[MOMENT] += force * lever


@formula
def _add_chord(law: Concrete, section: Table) -> None:
    chord = np.maximum(_bending(law, section, abs(section[MOMENT]))[1], 0)
    section[SHEAR] += chord * _stretched(section, SLOPE, other=True)


@listed
def section_forces(
    law: Concrete,
    along: Floats,
    cuts: Ints,
    cut_sizes: Floats,
    crossings: Ints,
    crossing_sizes: Floats,
    cells: Singles,
    bar_stresses: Floats,
    sections: Floats,
) -> None:
    """Sum the stresses of the cells and bars that each section cuts. `cells` has a row a field."""
    for k in range(len(sections)):
        sections[k, SHEAR] = sections[k, AXIAL] = sections[k, MOMENT] = 0.0
    for k in range(0, 2 * len(cuts), 2):
        shear, force = _cut(along, cells, cells.shape[1], item(cuts, k + 1), item(cut_sizes, k))
        _add(sections[item(cuts, k)], shear, force, item(cut_sizes, k + 1))
    for k in range(0, 2 * len(crossings), 2):
        force = item(crossing_sizes, k) * item(bar_stresses, item(crossings, k + 1))
        _add(sections[item(crossings, k)], 0.0, force, item(crossing_sizes, k + 1))
    for k in range(len(sections)):
        _add_chord(law, sections[k])


@formula
def _forget(station: Table) -> None:
    station[_SHEAR:STATION_COLUMNS] = [0] * (STATION_COLUMNS - _SHEAR)


@formula
def _see(section: Table, low: float, high: float, station: Table) -> None:
    """Enter one of a station's sections, for the limb that lies between these two faces."""
    own_low, own_high = section[FACE : FACE + 2]
    touches = (own_low < high) & (own_high > low)
    deeper = touches & (own_high - own_low > _SUPPORTING * (high - low))
    halts = np.where(deeper, 2, np.where(touches, section[STUB], 0))
    station[_HALTS] = halts = np.maximum(station[_HALTS], halts)
    station[_GOES_ON] = np.where(halts > 1, 0, np.where(touches, 1, station[_GOES_ON]))
    shear = station[_SHEAR] + np.where(touches, section[SHEAR], 0)
    web = np.maximum(station[_WEB_FORCE], np.where(touches, section[WEB_FORCE], 0))
    station[_SHEAR], station[_WEB_FORCE] = (
        np.where(halts > 0, 0, shear),
        np.where(halts > 0, 0, web),
    )


@formula
def _beside(stations: Table, station: int, sense: float) -> tuple[Lanes, Lanes, Lanes]:
    """Its shear in this sense, its length and its web steel."""
    length, shear, web = (stations.ravel()[station * STATION_COLUMNS + k] for k in range(3))
    return np.maximum(sense * shear, 0), length, web


@formula
def _less(one: float, other: float) -> Lanes:
    return np.minimum(one, other)


@formula
def _slice(
    level: float, behind: float, before: float, length: float, slender: float
) -> tuple[Lanes, Lanes, Lanes]:
    """The level below this one, and the slice's shear that crosses the crack and its moment."""
    below, slenderness = (
        np.minimum(level, np.maximum(behind, before)),
        np.minimum(length * slender, 1),
    )
    return below, (level - below) * math.prod([slenderness] * _ARCHING), (level - below) * length


@inlined
def _span(
    stations: Floats, station: int, sense: float, shear: float, depth: float
) -> tuple[float, float]:
    """The shear that has to cross the crack, and the mean length of its way.

    The shear diagram is a stack of level slices, each of which runs from a load to a support. A
    short slice is mostly carried by a direct strut.
    """
    level, length, crossing, way = shear, _beside(stations, station, sense)[1], 0.0, 0.0
    back, ahead = station - 1, station + 1
    while level > 0:
        behind, before = _beside(stations, back, sense), _beside(stations, ahead, sense)
        level, crosses, moment = _slice(level, behind[0], before[0], length, 1 / (_SLENDER * depth))
        crossing, way = crossing + crosses, way + moment
        if behind[0] > before[0]:
            length, back = length + behind[1], back - 1
        else:
            length, ahead = length + before[1], ahead + 1
    return crossing, way / shear


@inlined
def _within_reach(
    stations: Floats, station: int, section: Floats, sense: float, depth: float, rising: int
) -> tuple[float, float]:
    """The mean web steel within d on either side, as far as half of the section's shear goes. And
    what the moment that opens the crack lacks of the section's, if that is within d / 2 of a peak.
    """
    shear, own = sense * item(section, SHEAR), _beside(stations, station, sense)[1]
    webs, lengths = own * item(section, WEB_FORCE), own
    for step in range(-1, 2, 2):
        left, other = depth - own / 2, station + step
        while left > 0:
            ahead, length, web = _beside(stations, other, sense)
            if ahead < shear / 2:
                break
            part = _less(length, left)
            webs, lengths, left, other = (
                webs + web * part,
                lengths + part,
                left - part,
                other + step,
            )
    lacking, left, other = 0.0, (depth - own) / 2, station + rising
    while left > 0:
        ahead, length, _ = _beside(stations, other, sense)
        part = _less(length, left) if ahead > 0 else left
        lacking, left = lacking + (shear - _less(ahead, shear)) * part, left - part
        other += rising
    return webs / lengths, lacking


@formula
def _judge(
    law: Concrete, section: Table, span: Sequence[float], web: float, lacking: float, goes_on: float
) -> None:
    shear, area, depth = (
        abs(section[SHEAR]),
        *(_stretched(section, k) for k in (TIE_AREA, TIE_DEPTH)),
    )
    height = section[FACE + 1] - section[FACE]
    zone, chord = _bending(law, section, np.maximum(abs(section[MOMENT]) - lacking, 0))
    tie = np.maximum(chord + section[AXIAL], 0) / (area * STEEL_MODULUS)
    strain = tie * np.maximum(0.6 * depth - zone, 0) / (depth - zone)
    control = np.minimum(section[WEB_RATIO] / _CONTROLLING, 1)
    spacing = depth - control * np.maximum(depth - _CONTROLLED, 0)
    concrete = crack_strength(law, strain * spacing) * section[WIDTH] * depth
    # An axial thrust leans from mid-height to the compression zone (Priestley).
    thrust = np.maximum(-section[AXIAL], 0) * (height - zone) / (2 * span[1])
    web = web * _LEVER * depth
    strength = thrust + np.maximum(concrete + _CRACK_COTANGENT * web, _FLATTEST_COTANGENT * web)
    face = section[WIDTH] * _EFFECTIVE * height
    sliding = face * sliding_strength(law, (section[CLAMPING] - section[AXIAL]) / face)
    diagonal, along = span[0] / strength, np.where(goes_on > 0, 0, shear / sliding)
    section[USAGE], section[SLIDES] = np.maximum(diagonal, along), np.where(along > diagonal, 1, 0)


@listed
def usage(law: Concrete, places: Ints, stations: Floats, sections: Floats, highest: Floats) -> None:
    """Set each section's usage, and the highest. `places` has each one's station."""
    low = high = highest[0] = 0.0
    for k in range(len(sections)):
        section, station = sections[k], item(places, k) + 1
        if item(section, FACE) != low or item(section, FACE + 1) != high:
            low, high = item(section, FACE), item(section, FACE + 1)
            for other in range(len(stations)):
                _forget(stations[other])
            for other in range(len(sections)):
                _see(sections[other], low, high, stations[item(places, other) + 1])
        shear, face = item(section, SHEAR), 1 if item(section, MOMENT) > 0 else 0
        section[USAGE] = 0.0
        if item(section, STUB) == 0 and shear != 0 and item(section, TIE_AREA + face) > 0:
            sense, depth = 1.0 if shear > 0 else -1.0, item(section, TIE_DEPTH + face)
            rising = 1 if shear * item(section, MOMENT) > 0 else -1  # the step toward more moment
            span = _span(stations, station, sense, sense * shear, depth)
            web, lacking = _within_reach(stations, station, section, sense, depth, rising)
            _judge(law, section, span, web, lacking, item(stations[station + rising], _GOES_ON))
            if item(section, USAGE) > item(highest, 0):
                highest[0] = item(section, USAGE)
