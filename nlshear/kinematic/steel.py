"""The steel that counts in a span, so that adding or moving bars causes no step."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from nlshear.kinematic.anchorage import all_developed, developed, tie_shares
from nlshear.kinematic.beam_action import plain_moment, sectional_strength
from nlshear.kinematic.constants import Constants
from nlshear.kinematic.full import shear_strength
from nlshear.kinematic.limits import web_strength
from nlshear.kinematic.section import NEARLY_ALL, Shares, bending, section_of, ties_of
from nlshear.kinematic.spans import CrackSpan, Gap, Statics
from nlshear.member.beam import Beam
from nlshear.notes import Note, assumed

_AVERAGED_OVER = 0.45  # of the height: about d/2, the length in which codes ask for a stirrup


def with_published_tie(beam: Beam, statics: Statics, span: CrackSpan) -> CrackSpan:
    """The span with the bars in its tension half, as far as ends inside the beam leave them."""
    if span.gap == Gap.NO_TIE or all_developed(beam):
        return span
    at_hinge, tie = _developed(beam, statics, span, as_published=True)
    if not ties_of(beam, span.sagging, tie):
        return replace(span, gap=Gap.NO_TIE)
    left = beam.concrete_between(*span.web_x)
    return replace(span, section=section_of(beam, span.sagging, at_hinge, tie, left))


def with_its_steel(
    beam: Beam, statics: Statics, span: CrackSpan, constants: Constants
) -> CrackSpan:
    """The span with the stirrups of its weakest stretch, and the tie that makes it strongest."""
    if span.gap == Gap.NO_TIE:
        return span
    span = with_stirrups(beam, span)
    at_hinge, shares = _developed(beam, statics, span, as_published=False)
    left, ties = beam.concrete_between(*span.web_x), ties_of(beam, span.sagging, shares)
    sections = [section_of(beam, span.sagging, at_hinge, tie, left) for tie in ties]
    if not sections or bending(sections[0]).ultimate < plain_moment(span.section):
        return replace(span, gap=Gap.NO_TIE)

    def strength(choice: CrackSpan) -> float:
        if choice.gap:
            return sectional_strength(choice)
        return min(shear_strength(choice, beam.kinematic, constants), web_strength(choice.section))

    if sections == [span.section]:
        return span
    choices = [replace(span, section=section) for section in sections]
    return max(choices, key=strength) if len(choices) > 1 else choices[0]


def _developed(
    beam: Beam, statics: Statics, span: CrackSpan, as_published: bool
) -> tuple[Shares, Shares]:
    """The layers' shares at the hinge, and in the tie."""
    at_hinge = developed(beam, span.hinge_x)
    if all_developed(beam):
        return at_hinge, at_hinge
    return at_hinge, tie_shares(beam, span, statics.applied, as_published)


def with_stirrups(beam: Beam, span: CrackSpan) -> CrackSpan:
    """Where the stirrups change along the web, their least mean over a short length."""
    low, high = sorted(span.web_x)
    ends = {x for x in beam.stirrup_changes if low < x < high}
    if not ends:
        return span
    cuts = np.array([low, *sorted(ends), high])
    steels = [beam.stirrups_between(*stretch) for stretch in pairwise(cuts.tolist())]
    length = min(_AVERAGED_OVER * beam.section.height, high - low)
    starts = np.clip([*cuts, *(cuts - length)], low, high - length)[:, np.newaxis]
    shares = np.diff(np.clip(cuts, starts, starts + length)) / length
    ratio = shares @ [steel.ratio if steel else 0.0 for steel in steels]
    stress = shares @ [steel.ratio * steel.fy if steel else 0.0 for steel in steels]
    weakest = stress.argmin()
    if stress[weakest] <= span.stirrup_stress:
        return span
    fy = float(stress[weakest] / ratio[weakest])
    return replace(span, stirrup_ratio=float(ratio[weakest]), stirrup_fy=fy)


def steel_assumptions(beam: Beam, span: CrackSpan) -> Iterator[Note]:
    """What of the user's steel the critical span does not count in full."""
    share = span.section.tie_area / section_of(beam, span.sagging).tie_area
    if share < NEARLY_ALL and all_developed(beam):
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
