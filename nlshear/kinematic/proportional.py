"""A beam whose forces all rise together: each span's response, and the load at which it fails."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from nlshear.kinematic.constants import Constants
from nlshear.kinematic.full import full
from nlshear.kinematic.limits import Limit, first_limit
from nlshear.kinematic.published import SpanResponse, extended, original
from nlshear.kinematic.search import governing, with_chords
from nlshear.kinematic.section import SAME
from nlshear.kinematic.spans import CrackSpan, Gap, Statics
from nlshear.kinematic.steel import with_published_tie
from nlshear.kinematic.stretches import spans_of, stretches_of
from nlshear.member.beam import Beam
from nlshear_kernels.kinematic import CLZ, SHEAR

_SLENDER = 3.0  # the a/d beyond which a span is no deep beam
_PUBLISHED = {"original": original, "extended": extended}


@dataclass(frozen=True, eq=False)
class Proportional:
    beam: Beam
    statics: Statics
    spans: list[CrackSpan]
    """Each reaches to where its shear ends."""
    limit: Limit
    responses: list[SpanResponse]
    """Of the weakest crack in each span that the form covers."""
    capacity: float
    """The total load, if the other spans hold."""

    @property
    def gaps(self) -> list[CrackSpan]:
        return [span for span in self.spans if span.gap]


def proportional(beam: Beam, statics: Statics, variant: str, constants: Constants) -> Proportional:
    """The published forms only warn of a limit, so it is their capacity only without a span."""
    if form := _PUBLISHED.get(variant):
        spans = spans_of(beam, statics, published=True)
        spans = [_without_slender(with_published_tie(beam, statics, span)) for span in spans]
        cracks = [span for span in spans if not span.gap]
    else:
        spans, cracks = spans_and_cracks(beam, statics, constants)
    limit = first_limit(beam, statics, spans)

    def solve(span: CrackSpan) -> SpanResponse:
        if form:
            return form(span, beam.kinematic)
        return response_of(beam, span, span.shear_at(limit.load), constants)

    responses = _each(cracks, solve) if limit.load > 0 else []
    least = min((response.peak_load for response in responses), default=math.inf)
    capacity = least if form and responses else min(least, limit.load)
    return Proportional(beam, statics, spans, limit, responses, capacity)


def spans_and_cracks(
    beam: Beam, statics: Statics, constants: Constants
) -> tuple[list[CrackSpan], list[CrackSpan]]:
    """Every span of the full form, and the cracks that govern them."""
    spans, cracks = [], []
    for stretch in stretches_of(beam, statics):
        spans += (ends := with_chords(stretch, constants))
        cracks += governing(stretch, ends, constants)
    return spans, cracks


def response_of(beam: Beam, span: CrackSpan, limit: float, constants: Constants) -> SpanResponse:
    """By the full form, ending early if the shear reaches `limit`."""
    response = full(span, beam.kinematic, limit * span.exposure, constants)
    if span.exposure < 1:
        response.rows[:, SHEAR] /= span.exposure
        response.rows[:, CLZ:] /= span.exposure
    return response


def weakest(responses: list[SpanResponse]) -> SpanResponse:
    """Of equally weak cracks, the one with most shear, and then with most moment."""
    least = min(response.peak_load for response in responses)
    equal = [response for response in responses if response.peak_load <= least * (1 + SAME)]
    return max(equal, key=lambda one: (round(one.span.shear / SAME), round(one.span.moment, 3)))


def _without_slender(span: CrackSpan) -> CrackSpan:
    if span.gap or span.slenderness <= _SLENDER * (1 + SAME):
        return span
    return replace(span, gap=Gap.SLENDER)


def _each(spans: list[CrackSpan], solve: Callable[[CrackSpan], SpanResponse]) -> list[SpanResponse]:
    """Solve each span, and a pair of mirror images once."""
    solved: dict[tuple[object, ...], SpanResponse] = {}
    responses = []
    for span in spans:
        if (key := span.likeness) not in solved:
            solved[key] = solve(span)
        responses.append(one if (one := solved[key]).span is span else replace(one, span=span))
    return responses
