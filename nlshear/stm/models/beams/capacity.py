"""A beam's best truss by nominal resistances, and its best by factored ones."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise

from nlshear.errors import NotApplicable
from nlshear.member.beam import Beam
from nlshear.stm.core.proposal import LEAST_GAIN
from nlshear.stm.core.solve import NoEquilibrium, solve
from nlshear.stm.core.truss import Check
from nlshear.stm.models.beams.search import Brief, Found, Plans, Search, load_of
from nlshear.stm.models.beams.spans import Spans
from nlshear.stm.models.beams.stations import SLACK, Zone, loading, statics
from nlshear.stm.models.beams.ties import refined

_USUAL_SHEAR = 0.12  # of fc b h, in a deep span
_ATTEMPTS = 6  # at finding zones that suit the load that they give; two mostly do
_SETTLED = 0.05  # between the load at which the zones were found and the answer
_SAME_SHARE = 0.02  # of the load: self-weight whose share differs by less leaves the moments alike
_REACHED = 0.999  # the utilisation at which a check sets the load
_LIMITING = 0.95  # a check with this utilisation may be what keeps a truss from a better shape


class Overloaded(NotApplicable):
    """A truss fits the beam, and cannot carry its self-weight."""


def first_truss(beam: Beam, brief: Brief) -> Found:
    """The best that counts all the bars.

    It is for the nominal load, except in a design check, which needs the factored one alone.
    """
    if beam.is_factored:
        with suppress(NotApplicable):
            return _searched(beam, brief, True, _estimate(beam))
    try:
        return _searched(beam, brief, False, _estimate(beam))
    except NotApplicable:
        if beam.self_weight and (weakest := _too_weak(beam, brief)):
            raise Overloaded(f"Self-weight alone overloads {weakest}.") from None
        raise


def _too_weak(beam: Beam, brief: Brief) -> str | None:
    """The check that governs, if a truss fits the beam and carries less than its weight."""
    with suppress(NotApplicable):
        weightless = beam.model_copy(update={"self_weight": False})
        solution = _searched(weightless, brief, False, 1.0).solution
        if solution.load < sum(statics(beam)[1].reactions):
            return solution.governing.element
    return None


def most_in_bending(beam: Beam) -> float:
    """The rising load that yields the bottom bars on a lever arm of d, where the moment is most."""
    loads = statics(beam)[0]
    places = [at.x for at in beam.loads] + [(a.x + b.x) / 2 for a, b in pairwise(beam.supports)]
    moment = max(map(loads.moment, places), default=0.0)
    most = sum(k.area * k.fy * k.depth for k in beam.bottom_bars)
    return most / moment if moment > 0 else math.inf


def _estimate(beam: Beam) -> float:
    """Of the load, for a first sight of where self-weight leaves the zones."""
    loads = statics(beam)[0]
    shear = max(abs(loads.shear(at.x + side)) for at in beam.supports for side in (-SLACK, SLACK))
    most = _USUAL_SHEAR * beam.concrete.fc * beam.section.width * beam.section.height
    return min(most / max(shear, 0.01), most_in_bending(beam) or math.inf)


def with_plans_of(found: Found, beam: Beam, beat: float = 0.0) -> Found | None:
    """A like beam's truss by the same plans, if they fit it."""
    old = found.search
    with suppress(NotApplicable):
        spans = _spans(beam, old.brief, found.solution.load, found)
        if spans is old.spans:
            return found
        new = Search(beam, spans, old.brief, old.factored)
        new.deeper = old.deeper
        if new.offers(found.plans):
            other = new.sized(found.plans, beat)
            return None if other and other.is_reversed else other
    return None


def _spans(beam: Beam, brief: Brief, total: float, like: Found | None) -> Spans:
    """At this load. They are those of a `like` truss, if they would make the same one."""
    edition, old = brief.edition, like.search.spans if like else None
    if old and old.beam is beam and not beam.self_weight:
        return old
    split = edition.options.split_nodes
    if split is None:
        split = edition.splits_nodes and edition.options.geometry == "optimised"
    new = loading(beam, total, split)
    if like and old and old.beam is beam:
        weight, was = sum(station.weight for station in new.stations), old.loading
        pairs = zip(was.zones, like.plans, strict=True)
        is_deep = all(plan.near == len(zone.stations) for zone, plan in pairs)
        is_same = (was.zones, was.hogs, was.sags) == (new.zones, new.hogs, new.sags)
        if is_deep and is_same and weight * abs(1 / was.total - 1 / total) < _SAME_SHARE:
            return old
    return Spans(beam, edition, new)


def best_trusses(first: Found) -> list[Found]:
    """From the first: the best for its load, then for the factored one if that may differ."""
    beam, brief = first.search.beam, first.search.brief
    best = refined(first)
    plain = best.search.plain(best)
    if first.search.factored:
        return [plain]
    nominal, same = plain.solution, _factored(plain)
    found = [plain._replace(factored=same.solution if same else None)]
    enough = load_of(same) * (1 + LEAST_GAIN)
    # No truss can keep more of the nominal load than the mildest factor on what limits it leaves.
    rivals = [one.solution for one in (plain, *first.search.tried.values()) if one]
    limiting = (check for rival in rivals for check in rival.used_over(_LIMITING))
    if any(enough < factor * nominal.load for factor in _factors(limiting)):
        with suppress(NotApplicable):
            estimate = same.solution.load if same else min(_factors(nominal.checks)) * nominal.load
            start, known = first.plans, None
            if same and same.solution.is_void:
                start = ()
            elif best.search is first.search:
                known = same if plain is best else _factored(best)
            other = refined(_searched(beam, brief, True, estimate, start, known, enough), enough)
            if load_of(other) > enough:
                found.append(other.search.plain(other))
    return found


def _factored(found: Found) -> Found | None:
    """The same truss by factored resistances."""
    with suppress(NoEquilibrium):
        truss, edition = found.solution.truss, found.search.edition
        return found._replace(solution=solve(truss, edition, True, found.solution))
    return None


def _factors(checks: Iterable[Check]) -> Iterator[float]:
    return (k.resistance.factored / k.resistance.nominal for k in checks if k.resistance.nominal)


def _searched(
    beam: Beam,
    brief: Brief,
    factored: bool,
    total: float,
    start: Plans = (),
    known: Found | None = None,
    beat: float = 0.0,
) -> Found:
    """With self-weight the zones depend on the load, so they are found again at the last answer.

    The search starts from these plans, and from a `known` truss if that suits the zones.
    """

    def best(total: float) -> Found:
        search = Search(beam, _spans(beam, brief, total, known), brief, factored)
        if known and known.search.two_ties:
            search.deeper = known.shape
        if known and known.search.spans is search.spans:
            search.known = known._replace(search=search)
        if search.zones in refused:
            raise reason
        refused.append(search.zones)
        found = search.best(start, beat if search.is_foreseeable else 0.0)
        refused.pop()
        return found

    answer: Found | None = None
    refused: list[tuple[Zone, ...]] = []
    reason = NotApplicable(
        "Self-weight reverses the shear in a span, and no one truss carries the shear in both "
        "directions. Use fe."
    )
    for _ in range(_ATTEMPTS if beam.self_weight else 1):
        try:
            again = answer and total == answer.solution.load and with_plans_of(answer, beam)
            found = again or best(total)
        except NotApplicable as refusal:
            if answer:
                break
            reason, total = refusal, total / 2
            continue
        # A truss whose forces would reverse before a check is reached suits only a lower load.
        use = max(found.solution.uses)
        ahead = found.solution.load / (use if use < _REACHED else 1)
        if not found.is_reversed:
            if use >= _REACHED or load_of(found) > load_of(answer):
                answer = found
            if abs(ahead / total - 1) < _SETTLED:
                break
        total = ahead
    if answer is None:
        raise reason
    return answer
