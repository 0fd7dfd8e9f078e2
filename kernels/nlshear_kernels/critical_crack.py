"""Two cracks that fail by sliding, judged from the forces in a model's own sections.

A smeared crack turns with the strains, so it never slides. A real one does: the diagonal crack that
cuts off the strut of a slender span (Muttoni), and the crack along the face of a support (Mattock).
These criteria say when. docs/fe.md gives them in full.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nlshear_kernels.cache import inlined, kernel
from nlshear_kernels.laws import STEEL_MODULUS
from nlshear_kernels.layout import LINK_STRESS, Floats, Singles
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


@inlined
def crack_strength(law: Concrete, opening: float) -> float:
    """The shear stress that the crack carries, where strain × crack spacing is `opening`, mm."""
    return math.sqrt(law.compressive) / 3 / (1 + 120 * opening / law.roughness)


@inlined
def sliding_strength(law: Concrete, clamping: float) -> float:
    """The shear stress along a crack, with this mean pressure from yielding steel and the loads."""
    return min(_COHESION * law.compressive, _MOST_COHESION) + _FRICTION * max(clamping, 0.0)


@inlined
def _bending(law: Concrete, section: Floats, moment: float) -> tuple[float, float, float]:
    """d, the cracked elastic compression zone's depth, and its force under this size of moment."""
    face = int(section[MOMENT] > 0)
    depth = section[TIE_DEPTH + face]
    steel = section[TIE_AREA + face] * STEEL_MODULUS / law.modulus / section[FACE_WIDTH + 1 - face]
    zone = math.sqrt(steel * (steel + 2 * depth)) - steel
    arm = depth - (section[FACE + 1] - section[FACE]) / 2
    return depth, zone, (moment - section[AXIAL] * arm) / (depth - zone / 3)


@kernel
def section_forces(
    law: Concrete,
    along: Floats,
    cuts: Ints,
    cut_sizes: Floats,
    crossings: Ints,
    crossing_sizes: Floats,
    cells: Singles,
    links: Floats,
    sections: Floats,
) -> None:
    """Sum the stresses of the cells and bars that each section cuts. `cells` has a row a field."""
    c, s = along[0], along[1]
    for section in sections:
        section[SHEAR] = section[AXIAL] = section[MOMENT] = 0.0
    for k in range(len(cuts)):
        section, cell = sections[cuts[k, 0]], cells[:, cuts[k, 1]]
        xx, yy = cell[MEAN_STRESS] + cell[WEB_STRESS], cell[MEAN_STRESS + 1] + cell[WEB_STRESS + 1]
        xy = cell[MEAN_STRESS + 3]
        force = cut_sizes[k, 0] * (xx * c * c + yy * s * s + 2 * xy * c * s)
        section[SHEAR] += cut_sizes[k, 0] * ((yy - xx) * c * s + xy * (c * c - s * s))
        section[AXIAL] += force
        section[MOMENT] += force * cut_sizes[k, 1]
    for k in range(len(crossings)):
        section = sections[crossings[k, 0]]
        force = crossing_sizes[k, 0] * links[crossings[k, 1], LINK_STRESS]
        section[AXIAL] += force
        section[MOMENT] += force * crossing_sizes[k, 1]
    for section in sections:
        chord = max(_bending(law, section, abs(section[MOMENT]))[2], 0.0)
        section[SHEAR] += chord * section[SLOPE + int(section[MOMENT] <= 0)]


@inlined
def _rising(section: Floats) -> int:
    """The step in stations toward more moment."""
    return 1 if section[SHEAR] * section[MOMENT] > 0 else -1


@inlined
def _is_support(sections: Floats, firsts: Ints, station: int, own: Floats) -> bool:
    """Whether `own`'s limb has ended at this station: at an edge, or in a much deeper part."""
    if not 0 <= station < len(firsts) - 1:
        return True
    ended = True
    for k in range(firsts[station], firsts[station + 1]):
        low, high = sections[k, FACE], sections[k, FACE + 1]
        if low < own[FACE + 1] and high > own[FACE]:
            if high - low > _SUPPORTING * (own[FACE + 1] - own[FACE]):
                return True
            ended = False
    return ended


@inlined
def _beside(sections: Floats, firsts: Ints, station: int, own: Floats) -> tuple[float, float]:
    """The shear, in the sense of `own`'s, and the web steel at a station of its span."""
    shear = web = 0.0
    if _is_support(sections, firsts, station, own):
        return 0.0, 0.0
    for k in range(firsts[station], firsts[station + 1]):
        if sections[k, FACE] < own[FACE + 1] and sections[k, FACE + 1] > own[FACE]:
            if sections[k, STUB]:
                return 0.0, 0.0
            shear += sections[k, SHEAR]
            web = max(web, sections[k, WEB_FORCE])
    return max(shear if own[SHEAR] > 0 else -shear, 0.0), web


@inlined
def _span(
    sections: Floats, firsts: Ints, lengths: Floats, station: int, own: Floats, depth: float
) -> tuple[float, float]:
    """The shear that has to cross the crack, and the mean length of its way.

    The shear diagram is a stack of level slices, each of which runs from a load to a support. A
    short slice is mostly carried by a direct strut.
    """
    level, length, crossing, way = abs(own[SHEAR]), lengths[station], 0.0, 0.0
    back, ahead = station - 1, station + 1
    behind = _beside(sections, firsts, back, own)[0]
    before = _beside(sections, firsts, ahead, own)[0]
    while level > 0:
        below = min(level, max(behind, before))
        crossing += (level - below) * min(length / (_SLENDER * depth), 1.0) ** _ARCHING
        way += (level - below) * length
        level = below
        if behind > before:
            length, back = length + lengths[back], back - 1
            behind = _beside(sections, firsts, back, own)[0]
        elif before > 0:
            length, ahead = length + lengths[ahead], ahead + 1
            before = _beside(sections, firsts, ahead, own)[0]
    return crossing, way / abs(own[SHEAR])


@inlined
def _web_force(
    sections: Floats, firsts: Ints, lengths: Floats, station: int, own: Floats, depth: float
) -> float:
    """The mean within d on either side, as far as half of the section's shear goes."""
    total, length = own[WEB_FORCE] * lengths[station], lengths[station]
    for step in (-1, 1):
        left, other = depth - lengths[station] / 2, station + step
        while left > 0:
            shear, web = _beside(sections, firsts, other, own)
            if shear < abs(own[SHEAR]) / 2:
                break
            part = min(lengths[other], left)
            total, length, left, other = (
                total + web * part,
                length + part,
                left - part,
                other + step,
            )
    return float(total / length)


@inlined
def _moment(
    sections: Floats, firsts: Ints, lengths: Floats, station: int, own: Floats, depth: float
) -> float:
    """The size of the moment that opens the crack: the section's, or that d / 2 before a peak."""
    shear, step = abs(own[SHEAR]), _rising(own)
    lacking, left, other = 0.0, (depth - lengths[station]) / 2, station + step
    while left > 0:
        ahead = _beside(sections, firsts, other, own)[0]
        if ahead == 0:
            break
        part = min(lengths[other], left)
        lacking, left, other = lacking + max(shear - ahead, 0.0) * part, left - part, other + step
    return max(abs(own[MOMENT]) - lacking - shear * max(left, 0.0), 0.0)


@kernel
def usage(law: Concrete, stations: Ints, firsts: Ints, lengths: Floats, sections: Floats) -> int:
    """Set each section's usage, and return the section where it is highest."""
    worst = 0
    for k in range(len(sections)):
        section, station = sections[k], stations[k]
        shear, area = abs(section[SHEAR]), section[TIE_AREA + int(section[MOMENT] > 0)]
        section[USAGE] = 0.0
        if section[STUB] or not (shear > 0 and area > 0):
            continue
        depth = section[TIE_DEPTH + int(section[MOMENT] > 0)]
        moment = _moment(sections, firsts, lengths, station, section, depth)
        _, zone, chord = _bending(law, section, moment)
        tie = max(chord + section[AXIAL], 0.0) / (area * STEEL_MODULUS)
        strain = tie * max(0.6 * depth - zone, 0.0) / (depth - zone)
        control = min(section[WEB_RATIO] / _CONTROLLING, 1.0)
        spacing = depth - control * max(depth - _CONTROLLED, 0.0)
        crossing, way = _span(sections, firsts, lengths, station, section, depth)
        concrete = crack_strength(law, strain * spacing) * section[WIDTH] * depth
        # An axial thrust leans from mid-height to the compression zone (Priestley).
        thrust = max(-section[AXIAL], 0.0) * (section[FACE + 1] - section[FACE] - zone) / (2 * way)
        web = _web_force(sections, firsts, lengths, station, section, depth) * _LEVER * depth
        strength = thrust + max(concrete + _CRACK_COTANGENT * web, _FLATTEST_COTANGENT * web)
        section[USAGE], section[SLIDES] = crossing / strength, 0.0
        if _is_support(sections, firsts, station + _rising(section), section):
            face = section[WIDTH] * _EFFECTIVE * (section[FACE + 1] - section[FACE])
            strength = face * sliding_strength(law, (section[CLAMPING] - section[AXIAL]) / face)
            if shear > section[USAGE] * strength:
                section[USAGE], section[SLIDES] = shear / strength, 1.0
        if section[USAGE] > sections[worst, USAGE]:
            worst = k
    return worst
