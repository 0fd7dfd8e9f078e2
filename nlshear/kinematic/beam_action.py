"""A span before its diagonal crack forms, and its strength as a beam."""

from nlshear.kinematic.section import TiedSection
from nlshear.kinematic.spans import CrackSpan, Gap
from nlshear.mechanics.critical_crack import critical_crack_shear
from nlshear.mechanics.mcft import LEAST_STIRRUP_STRESS, Web, sectional_shear
from nlshear_kernels.kinematic_beam import Cantilever

_PLAIN = 0.5  # of ft, where no bars hold a crack; shrinkage and size may take the rest


def sectional_strength(span: CrackSpan) -> float:
    return sectional_shears(span)[1]


def sectional_shears(span: CrackSpan) -> tuple[float, float]:
    """The shear at which the critical crack forms, and that with what the stirrups add.

    Fewer than the least stirrups do not hold that crack closed, and add only a share.
    """
    section, stress, arm = span.section, span.stirrup_stress, span.arm
    web = Web(
        section.effective_width,
        section.depth,
        section.fc,
        section.aggregate_size,
        section.tie_stiffness,
        stress / section.left,
        max(span.reach - span.plate, 0.0),
    )
    cracking = critical_crack_shear(web, arm - section.depth / 2)
    if not stress:
        return cracking, cracking
    held = sectional_shear(web, arm - span.plate - section.lever_arm)
    share = min(stress / LEAST_STIRRUP_STRESS, 1.0)
    return cracking, cracking + share * max(held - cracking, 0.0)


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


def cantilever(span: CrackSpan) -> Cantilever:
    return span.length, span.arm, span.section.shear_strain, *span.section.flexibility
