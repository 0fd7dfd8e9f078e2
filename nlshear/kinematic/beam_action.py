"""A span before its diagonal crack forms, and its strength as a beam."""

import numpy as np

from nlshear.kinematic.geometry import Array
from nlshear.kinematic.section import TiedSection
from nlshear.kinematic.spans import CrackSpan, Gap
from nlshear.mechanics.critical_crack import critical_crack_shear
from nlshear.mechanics.mcft import LEAST_STIRRUP_STRESS, Web, sectional_shear

_PLAIN = 0.5  # of ft, where no bars hold a crack; shrinkage and size may take the rest
_RUPTURE = 1.5  # the modulus of rupture, over ft
_SHEAR_STIFFNESS = 5 / 6 / 2.4  # G As / (E b h), with Poisson's ratio 0.2


def sectional_strength(span: CrackSpan, stirrups: bool = True) -> float:
    """The shear at which the critical crack forms, and what stirrups add to that.

    Fewer than the least stirrups do not hold that crack closed, and add only a share.
    """
    section = span.section
    web = Web(
        section.effective_width,
        section.depth,
        section.fc,
        section.aggregate_size,
        section.tie_stiffness,
        span.stirrup_stress / section.left,
        reach=max(span.reach - span.plate, 0.0),
    )
    cracking = critical_crack_shear(web, span.arm - section.depth / 2)
    if not (stirrups and web.stirrup_stress):
        return cracking
    held = sectional_shear(web, span.arm - span.plate - section.lever_arm)
    share = min(span.stirrup_stress / LEAST_STIRRUP_STRESS, 1.0)
    return cracking + share * max(held - cracking, 0.0)


def proven_load(span: CrackSpan) -> float:
    """The total load that a span outside the theory is shown to carry."""
    if span.gap == Gap.NO_TIE:
        return _cracking_load(span)
    return span.load_at(sectional_strength(span))


def _cracking_load(span: CrackSpan) -> float:
    """The total load at which plain concrete may crack: at its face, or diagonally at mid-depth."""
    section = span.section
    diagonal = span.load_at(2 / 3 * _PLAIN * section.ft * section.width * section.height)
    if not span.moment:
        return diagonal
    return min((plain_moment(section) - span.permanent_moment) / span.moment, diagonal)


def plain_moment(section: TiedSection) -> float:
    """The moment that the section is trusted with when no bars cross its cracks."""
    return _PLAIN * section.ft * section.width * section.height**2 / 6


def cracking_moment(section: TiedSection) -> float:
    return _RUPTURE * section.ft * section.width * section.height**2 / 6


def curvature(section: TiedSection, moment: Array) -> Array:
    """Between the uncracked and the cracked value, as in EN 1992-1-1:2004, 7.4.3."""
    uncracked, added = _flexibilities(section)
    return moment * (uncracked + added * (1 - _uncracked_share(section, moment) ** 2))


def shear_strain(section: TiedSection) -> float:
    """Per unit of shear, without diagonal cracks."""
    return 1 / (_SHEAR_STIFFNESS * section.modulus * section.width * section.height)


def span_deflection(span: CrackSpan, shear: Array) -> Array:
    """Of the span as a cantilever: `curvature` and `shear_strain`, integrated."""
    moment = shear * span.arm
    uncracked, added = _flexibilities(span.section)
    share = _uncracked_share(span.section, moment)
    flexibility = uncracked + added * (1 - 3 * share**2 + 2 * share**3)
    return span.length * (
        moment * span.length / 3 * flexibility + shear * shear_strain(span.section)
    )


def _uncracked_share(section: TiedSection, moment: Array) -> Array:
    cracking = cracking_moment(section)
    share: Array = cracking / np.maximum(np.abs(moment), cracking)
    return share


def _flexibilities(section: TiedSection) -> tuple[float, float]:
    """1/EI uncracked, and what cracking adds to it."""
    depth, axis = section.depth, section.neutral_axis
    cracked = 1 / (section.tie_stiffness * (depth - axis) * (depth - axis / 3))
    uncracked = min(1 / (section.modulus * section.inertia), cracked)
    return uncracked, cracked - uncracked
