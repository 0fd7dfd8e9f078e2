"""The steel that counts in a span, so that adding or moving bars causes no step."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from operator import itemgetter

from nlshear.kinematic.anchorage import developed, tie_shares
from nlshear.kinematic.beam_action import plain_moment, sectional_strength
from nlshear.kinematic.built import Built, Shares, remembered
from nlshear.kinematic.constants import Constants
from nlshear.kinematic.full import shear_strength
from nlshear.kinematic.limits import web_strength
from nlshear.kinematic.section import NEARLY_ALL, TiedSection, bending, section_of, ties_of
from nlshear.kinematic.spans import CrackSpan, Gap, Statics
from nlshear.notes import Note, assumed

_AVERAGED_OVER = 0.45  # of the height: about d/2, the length in which codes ask for a stirrup


def with_published_tie(beam: Built, statics: Statics, span: CrackSpan) -> CrackSpan:
    """The span with the bars in its tension half, as far as ends inside the beam leave them."""
    if span.is_bare or beam.all_developed:
        return span
    at_hinge, tie = _developed(beam, statics, span, as_published=True)
    if not ties_of(beam, span.sagging, tie):
        return span.but(gap=Gap.NO_TIE)
    left = beam.concrete_between(*span.web_x)
    return span.but(section=section_of(beam, span.sagging, at_hinge, tie, left))


def with_its_steel(
    beam: Built, statics: Statics, span: CrackSpan, constants: Constants
) -> CrackSpan:
    """The span with the stirrups of its weakest stretch, and the tie that makes it strongest."""
    if span.is_bare:
        return span
    span = with_stirrups(beam, span)
    at_hinge, shares = _developed(beam, statics, span, False)
    sections = _sections(beam, span.sagging, at_hinge, shares, beam.concrete_between(*span.web_x))
    if not sections:
        return span.but(gap=Gap.NO_TIE)
    if len(sections) == 1:
        return span if sections[0] is span.section else span.but(section=sections[0])
    choices = [span.but(section=section) for section in sections]
    return max(choices, key=partial(_strength, beam, constants))


@remembered
def _sections(
    beam: Built, sagging: bool, at_hinge: Shares, shares: Shares, left: float
) -> list[TiedSection]:
    """One for each tie; none where the bars are no stronger than plain concrete."""
    sections = []
    for tie in ties_of(beam, sagging, shares):
        sections.append(section_of(beam, sagging, at_hinge, tie, left))
    return (
        sections if sections and bending(sections[0]).ultimate >= plain_moment(sections[0]) else []
    )


def _strength(beam: Built, constants: Constants, span: CrackSpan) -> float:
    if span.gap:
        return sectional_strength(span)
    return min(shear_strength(span, beam.member.kinematic, constants), web_strength(span.section))


def _developed(
    beam: Built, statics: Statics, span: CrackSpan, as_published: bool
) -> tuple[Shares, Shares]:
    """The layers' shares at the hinge, and in the tie."""
    if beam.all_developed:
        return beam.every, beam.every
    return developed(beam, span.hinge_x), tie_shares(beam, span, statics.applied, as_published)


def with_stirrups(beam: Built, span: CrackSpan) -> CrackSpan:
    """Where the stirrups change along the web, their least mean over a short length."""
    if not beam.stirrup_changes:
        return span
    low, high = sorted(span.web_x)
    cuts = [low, *[x for x in beam.stirrup_changes if low < x < high], high]
    if len(cuts) == 2:
        return span
    steels = [(*ends, *beam.stirrups_between(*ends)) for ends in pairwise(cuts)]
    length = min(_AVERAGED_OVER * beam.height, high - low)

    def mean(start: float) -> tuple[float, float]:
        start, stress, ratio = min(max(start, low), high - length), 0.0, 0.0
        for left, right, steel, fy in steels:
            if (within := min(right, start + length) - max(left, start)) > 0:
                stress, ratio = stress + within * steel * fy, ratio + within * steel
        return stress / length, ratio / length

    stress, ratio = min(map(mean, [*cuts, *[x - length for x in cuts]]), key=itemgetter(0))
    if stress <= span.stirrup_stress:
        return span
    return span.but(stirrup_ratio=ratio, stirrup_fy=stress / ratio)


def steel_assumptions(beam: Built, span: CrackSpan) -> Iterator[Note]:
    """What of the user's steel the critical span does not count in full."""
    share = span.section.tie_area / section_of(beam, span.sagging).tie_area
    if share < NEARLY_ALL and beam.all_developed:
        yield assumed(
            f"The tie is the outer {share:.0%} of the steel in the tension half. "
            "The bars nearer mid-depth count in bending only."
        )
    elif share < NEARLY_ALL:
        yield assumed(
            f"The critical span's tie is {share:.0%} of the steel in the tension half. It counts "
            "bars only as far as they are developed along the span, and may leave out those near "
            "mid-depth."
        )
    if beam.stirrup_changes:
        yield assumed("Each span counts the stirrups of its weakest stretch.")
