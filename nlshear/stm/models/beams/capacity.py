"""A beam's best truss by nominal resistances, and its best by factored ones."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from nlshear.errors import NotApplicable
from nlshear.member.beam import Beam
from nlshear.notes import Mode
from nlshear.stm.core.peak import FIRST_LOOKS, highest
from nlshear.stm.core.proposal import LEAST_GAIN
from nlshear.stm.core.solve import NoEquilibrium, solve
from nlshear.stm.core.truss import Check
from nlshear.stm.models.beams import chords
from nlshear.stm.models.beams.plans import lever_range
from nlshear.stm.models.beams.search import Brief, Found, Plans, Search, load_of
from nlshear.stm.models.beams.spans import Spans
from nlshear.stm.models.beams.stations import loading

_ATTEMPTS = 6  # at finding zones that suit the load that they give; two mostly do
_SETTLED = 0.05  # between the load at which the zones were found and the answer
_REACHED = 0.999  # the utilisation at which a check sets the load
_PROBE = 0.1  # of the way from the bars' centroid to a layer: tells whether a tie gains by moving
_LIMITING = 0.95  # a check with this utilisation may be what keeps a truss from a better shape
_DEEPEST = 0.25  # of d, to a chord's axis: about that of a balanced stress block


def first_truss(beam: Beam, brief: Brief) -> Found:
    """The best that counts all the bars.

    It is for the nominal load, except in a design check, which needs the factored one alone.
    """
    if beam.is_factored:
        with suppress(NotApplicable):
            return _from_no_weight(beam, brief, True)
    return _from_no_weight(beam, brief, False)


def _from_no_weight(beam: Beam, brief: Brief, factored: bool) -> Found:
    plain = _search(beam.model_copy(update={"self_weight": False}), brief, factored, 1.0)
    if not beam.self_weight:
        return plain.best()
    estimate = plain.sized(tuple(options[0] for options in plain.options)) or plain.best()
    return _searched(beam, brief, factored, estimate.solution.load)


def with_plans_of(found: Found, beam: Beam) -> Found | None:
    """A like beam's truss by the same plans, if they fit it."""
    old, plans = found.search, tuple(found.model.plans)
    with suppress(NotApplicable):
        new = _search(beam, old.brief, old.factored, found.solution.load)
        if new.offers(plans):
            other = new.sized(plans)
            return None if other and other.is_reversed else other
    return None


def best_trusses(first: Found) -> list[Found]:
    """From the first: the best for its load, then for the factored one if that may differ."""
    beam, brief = first.search.beam, first.search.brief
    found = [_refined(first)]
    if first.search.factored:
        return found
    solution = found[0].solution
    try:
        same = solve(solution.truss, brief.edition, factored=True).load
    except NoEquilibrium:
        same = 0.0
    # No truss can keep more of the nominal load than the mildest factor on what limits it leaves.
    rivals = [one.solution for one in (*first.search.tried.values(), found[0]) if one]
    limiting = (check for rival in rivals for check in rival.used_over(_LIMITING))
    if same * (1 + LEAST_GAIN) < max(_factors(limiting), default=1.0) * solution.load:
        with suppress(NotApplicable):
            estimate = same or min(_factors(solution.checks)) * solution.load
            found.append(_refined(_searched(beam, brief, True, estimate, tuple(first.model.plans))))
    return found


def _factors(checks: Iterable[Check]) -> list[float]:
    return [k.resistance.factored / k.resistance.nominal for k in checks if k.resistance.nominal]


def _search(beam: Beam, brief: Brief, factored: bool, total: float) -> Search:
    edition = brief.edition
    split = edition.options.split_nodes
    if split is None:
        split = edition.splits_nodes and edition.options.geometry == "optimised"
    return Search(beam, Spans(beam, edition, loading(beam, total, split)), brief, factored)


def _searched(beam: Beam, brief: Brief, factored: bool, total: float, start: Plans = ()) -> Found:
    """With self-weight the zones depend on the load, so they are found again at the last answer."""
    answer: Found | None = None
    reason = NotApplicable(
        "Self-weight reverses the shear in a span, and no one truss carries the shear in both "
        "directions. Use fe."
    )
    for _ in range(_ATTEMPTS if beam.self_weight else 1):
        try:
            again = answer and total == answer.solution.load and with_plans_of(answer, beam)
            found = again or _search(beam, brief, factored, total).best(start)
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


def _refined(found: Found) -> Found:
    """A tie may leave out bars, for a longer lever arm or a taller node. More bars never cost."""
    options, moved = found.search.edition.options, found
    if options.geometry != "optimised" or options.tie_node_height is not None:
        return found
    for chord in (found.model.bottom, found.model.top):
        if chord.tie and chord.tie.innermost > chord.tie.outermost:
            moved = _with_tie_moved(moved, chord.tie)
    if not found.search.two_ties:
        return moved
    return max(map(_with_deeper_chords, [found] if moved is found else [found, moved]), key=load_of)


def _with_deeper_chords(found: Found) -> Found:
    """Where both chords are ties, each may lie deeper than its bars, for more concrete.

    Its tie then has a shorter lever arm than the bars do, which is on the safe side.
    """
    best, tried = found, set[bool]()
    while sides := [top for top in _crushed_chords(best) if top not in tried]:
        best = _with_deeper_chord(best, sides[0])
        tried.add(sides[0])
    return best if load_of(best) > load_of(found) * (1 + LEAST_GAIN / 2) else found


def _crushed_chords(found: Found) -> list[bool]:
    """Those with a node at which the concrete is exhausted: True for the top one."""
    crushed = (k for k in found.solution.exhausted if k.mode.mode in (Mode.CRUSHING, Mode.FLEXURE))
    truss, parts = found.solution.truss, {part for check in crushed for part in check.parts}
    parts |= {
        end for strut in truss.struts if strut.name in parts for end in (strut.start, strut.end)
    }
    return [top for top in (True, False) if any(k.name in parts for k in found.model.rows[top])]


def _with_deeper_chord(found: Found, top: bool) -> Found:
    search, model = found.search, found.model
    bars, plans = (model.top if top else model.bottom).tie, tuple(model.plans)
    assert bars is not None
    tried: dict[float, Found | None] = {0.0: found}

    def load(deeper: float) -> float:
        if deeper not in tried:
            chord = chords.tension_chord(search.beam, search.edition, bars, deeper)
            other = search.attempt(plans, (model.bottom, chord) if top else (chord, model.top))
            tried[deeper] = None if other and other.is_reversed else other
        return load_of(tried[deeper])

    pairs = zip(search.zones, plans, strict=True)
    least = max(lever_range(search.edition, zone, plan, model.depth)[0] for zone, plan in pairs)
    room = min(model.lever - least, _DEEPEST * model.depth - bars.cover)
    looks, peaks = [share * room for share in (0, *FIRST_LOOKS[:2])], search.brief.peaks
    like = peaks.get(key := ("deeper", top, plans))
    if room > 0 and (like or load(looks[1]) > load(0.0)):
        peak = highest(load, 0.0, room, like or looks)
        if peak.x:
            peaks[key] = peak
        return max(found, tried[peak.x] or found, key=load_of)
    return found


def _with_tie_moved(found: Found, bars: chords.Bars) -> Found:
    search, tried = found.search, {bars.cover: found}
    worthwhile = load_of(found) * (1 + LEAST_GAIN / 2)

    @cache
    def at(cover: float) -> Search:
        beam = chords.centred(search.beam, bars.top, cover)
        return Search(beam, search.spans, search.brief, search.factored)

    def load(cover: float, anew: bool = False) -> float:
        """By the plans that were found, unless they must be chosen `anew` or do not fit."""
        if anew or cover not in tried:
            with suppress(NotApplicable):
                moved, plans = at(cover), tuple(found.model.plans)
                other = (not anew and moved.offers(plans) and moved.sized(plans)) or moved.best(
                    plans
                )
                if not other.is_reversed and load_of(other) > load_of(tried.get(cover)):
                    tried[cover] = other
        return load_of(tried.get(cover))

    for end in (bars.outermost, bars.innermost):
        looks = [bars.cover + share * (end - bars.cover) for share in (0, _PROBE, *FIRST_LOOKS[1:])]
        if load(looks[1]) > load(bars.cover) * (1 + 1e-4):
            low, high = sorted((bars.cover, end))
            load(highest(load, low, high, looks, worthwhile).x, anew=True)
    with suppress(NotApplicable):  # bars far up the web can flatten a strut past its least angle
        if at(bars.outermost).options != search.options or search.at_least_angle(found.model):
            load(bars.outermost, anew=True)
    best = max(tried.values(), key=load_of)
    return best if load_of(best) > worthwhile else found
