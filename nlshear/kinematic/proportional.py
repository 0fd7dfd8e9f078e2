"""A beam whose forces all rise together: each span's response, and the load at which it fails."""

import math
from dataclasses import dataclass

from nlshear.kinematic.built import Built
from nlshear.kinematic.constants import Constants
from nlshear.kinematic.full import full
from nlshear.kinematic.limits import Bearing, Limit, bearing_stresses, first_limit
from nlshear.kinematic.published import SpanResponse, extended, original
from nlshear.kinematic.search import governing, with_chords
from nlshear.kinematic.section import SAME
from nlshear.kinematic.spans import CrackSpan, Gap, Statics
from nlshear.kinematic.steel import with_published_tie
from nlshear.kinematic.stretches import spans_of, stretches_of

_SLENDER = 3.0  # the a/d beyond which a span is no deep beam
_SAME_ARM = 1e-3  # mm; moments per unit of load that differ by less are equal
_PUBLISHED = {"original": original, "extended": extended}


@dataclass(slots=True, eq=False)
class Proportional:
    beam: Built
    statics: Statics
    spans: list[CrackSpan]
    """Each reaches to where its shear ends."""
    limit: Limit
    responses: list[SpanResponse]
    """Of the weakest crack in each span that the form covers."""
    capacity: float
    """The total load, if the other spans hold."""
    gaps: list[CrackSpan]
    """The spans that the form does not cover."""
    bearings: list[Bearing]


def proportional(variant: str, constants: Constants, beam: Built, statics: Statics) -> Proportional:
    """The published forms only warn of a limit, so it is their capacity only without a span."""
    if form := _PUBLISHED.get(variant):
        spans = spans_of(beam, statics, published=True)
        spans = [_without_slender(with_published_tie(beam, statics, span)) for span in spans]
        cracks = [span for span in spans if not span.gap]
    else:
        spans, cracks = spans_and_cracks(beam, statics, constants)
    bearings = bearing_stresses(beam, statics)
    limit = first_limit(beam, statics, spans, bearings)
    responses: list[SpanResponse] = []
    least, options = math.inf, beam.member.kinematic
    for span in cracks if limit.load > 0 else ():
        for one in responses:
            if span.is_like(one.span):  # a pair of mirror images is solved once
                one = one.of_twin(span)
                break
        else:
            most = span.shear_at(limit.load)
            one = form(span, options) if form else full(span, options, most, constants)
        responses.append(one)
        least = min(least, one.peak_load)
    capacity = least if form and responses else min(least, limit.load)
    gaps = [span for span in spans if span.gap]
    return Proportional(beam, statics, spans, limit, responses, capacity, gaps, bearings)


def spans_and_cracks(
    beam: Built, statics: Statics, constants: Constants
) -> tuple[list[CrackSpan], list[CrackSpan]]:
    """Every span of the full form, and the cracks that govern them."""
    spans, cracks = [], []
    for stretch in stretches_of(beam, statics):
        spans += (ends := with_chords(stretch, constants))
        cracks += governing(stretch, ends, constants)
    return spans, cracks


def weakest(responses: list[SpanResponse]) -> SpanResponse:
    """Of equally weak cracks, the one with most shear, then with most moment, then the first."""
    first = responses[0]
    for one in responses[1:]:
        if one.peak_load * (1 + SAME) < first.peak_load:
            first = one
        elif one.peak_load <= first.peak_load * (1 + SAME):
            more = one.span.shear - first.span.shear
            if more > SAME or (more > -SAME and one.span.moment > first.span.moment + _SAME_ARM):
                first = one
    return first


def _without_slender(span: CrackSpan) -> CrackSpan:
    if span.gap or span.slenderness <= _SLENDER * (1 + SAME):
        return span
    return span.but(gap=Gap.SLENDER)
