"""A span's strength as a beam, with bars or without."""

from nlshear.kinematic.section import TiedSection
from nlshear.kinematic.spans import CrackSpan, Gap
from nlshear_kernels.kinematic_span import sectional_shears

_PLAIN = 0.5  # of ft, where no bars hold a crack; shrinkage and size may take the rest


def sectional_strength(span: CrackSpan) -> float:
    return sectional_shears(span)[1]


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
