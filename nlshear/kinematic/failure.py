"""Where the beam fails, in terms of the shear spans that every method shares."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass

from nlshear.kinematic.built import Built
from nlshear.kinematic.limits import Limit
from nlshear.kinematic.published import SpanResponse
from nlshear.member.statics import Actions, span_at
from nlshear.result import Span

_NEARLY_EVEN = 0.95  # of the moment at a hinge; its bars first yield at about this
_SLACK = 1e-5  # mm; a place this near the end of a span is at it


@dataclass(slots=True)
class Failure:
    """The beam at its peak."""

    x: float
    span: Span
    spans: tuple[Span, ...]
    reactions: tuple[float, ...]


def failure_along(actions: Actions, every: tuple[Span, ...], crack: SpanResponse) -> Failure:
    """A diagonal crack fails the span whose shear it carries."""
    span = span_at(every, crack.span.failure_x)
    return Failure((span.start + span.end) / 2, span, every, actions.reactions)


def failure_at(
    beam: Built, actions: Actions, every: tuple[Span, ...], limit: Limit, cracks: list[SpanResponse]
) -> tuple[Failure, SpanResponse]:
    """Bending or crushing fails a span in or beside which it happens; and the crack to report.

    Of several such spans it is the one with most shear, among those that the theory follows.
    """
    places = [*limit.places]
    if limit.is_hinge:
        places += [end for x in limit.places for end in _yielding(beam, actions, every, x)]
    beside = {span: x for x in places for span in (span_at(every, x), *_touching(every, x))}
    crack_in = {span_at(every, crack.span.failure_x): crack for crack in cracks}
    followed = [span for span in every if span in beside and span in crack_in]
    among = followed or [span for span in every if span in beside]
    span = span_at(among, beam.start, reach=beam.end - beam.start)
    x = beside[span]
    crack = crack_in.get(span) or min(cracks, key=lambda crack: abs(crack.span.tip_x - x))
    return Failure(x, span, every, actions.reactions), crack


def _yielding(beam: Built, actions: Actions, every: tuple[Span, ...], x: float) -> Iterator[float]:
    """The loads that a hinge at x reaches. Between loads the moment may be nearly even."""
    span = span_at(every, x)
    supports = beam.xs
    for load in beam.loads:
        bounds = (
            span.start < x - _SLACK and x + _SLACK < span.end and load.x in (span.start, span.end)
        )
        even = actions.moment(load.x) >= _NEARLY_EVEN * actions.moment(x) > 0
        if bounds or (even and bisect(supports, x) == bisect(supports, load.x)):
            yield load.x


def _touching(every: tuple[Span, ...], x: float) -> list[Span]:
    return [span for span in every if span.start - _SLACK <= x <= span.end + _SLACK]
