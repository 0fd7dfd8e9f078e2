"""Where a beam's ties lie: at the centroid of fewer bars, or deeper than their bars."""

import math
from contextlib import suppress
from functools import cache

from nlshear.errors import NotApplicable
from nlshear.notes import Mode
from nlshear.stm.core.peak import FIRST_LOOKS, highest
from nlshear.stm.core.proposal import LEAST_GAIN
from nlshear.stm.models.beams import chords
from nlshear.stm.models.beams.plans import lever_range
from nlshear.stm.models.beams.search import Found, Search, load_of

_PROBE = 0.1  # of the way from the bars' centroid to a layer: tells whether a tie gains by moving
_DEEPEST = 0.25  # of d, to a chord's axis: about that of a balanced stress block
_PAST = 0.1  # of the way from the depth that fills a chord's nodes to its greatest: one look there
_NEAR = 0.05  # of a depth that fills a node: a chord this near has reached it


def refined(found: Found, beat: float = 0.0) -> Found:
    """A tie may leave out bars, for a longer lever arm or a taller node. More bars never cost."""
    search, moved = found.search, found
    beat *= search.is_even
    if (
        search.edition.options.geometry != "optimised"
        or search.edition.options.tie_node_height is not None
    ):
        return found
    for chord in (found.model.bottom, found.model.top):
        if chord.tie and chord.tie.innermost > chord.tie.outermost:
            moved = _with_tie_moved(moved, chord.tie)
    if not search.two_ties:
        return moved
    starts = [found] if moved is found else [found, moved]
    best = max((_with_deeper_chords(start, beat) for start in starts), key=load_of)
    search.brief.shapes["deeper", search.factored] = best.shape
    return best


def _with_deeper_chords(found: Found, beat: float) -> Found:
    """Where both chords are ties, each may lie deeper than its bars, for more concrete.

    Its tie then has a shorter lever arm than the bars do, which is on the safe side. The load has a
    kink where a node is as high as it may be, so the search keeps to one side of the last.
    """
    search, model, plans = found.search, found.model, found.plans
    crushed = (k for k in found.solution.exhausted if k.mode.mode in (Mode.CRUSHING, Mode.FLEXURE))
    if not (any(found.shape) or any(crushed)):
        return found
    pairs = zip(search.zones, plans, strict=True)
    least = max(lever_range(search.edition, zone, plan, model.depth)[0] for zone, plan in pairs)
    room = model.lever + sum(found.shape) - least
    fills, full, most = [], [], []
    for top, chord, now in (True, model.top, found.shape[0]), (False, model.bottom, found.shape[1]):
        most.append(max(min(room, _DEEPEST * model.depth - chord.cover + now), now))
        fills.append(
            {
                node.name: (model.headroom(chord, node.at[0]) - chord.tie_height) / 2
                if node.size
                else math.inf
                for node in model.rows[top]
                if node.load
            }
        )
        full.append(min(max(fills[-1].values(), default=0.0), most[-1]))

    def shaped(start: Found) -> Found:
        past = tuple(now > k * (1 + _NEAR) for now, k in zip(start.shape, full, strict=True))
        low = tuple(k * is_past for k, is_past in zip(full, past, strict=True))
        high = tuple(most[n] if past[n] else max(full[n], start.shape[n]) for n in (0, 1))
        return search.shaped(plans, {start.shape: start}, (low, high), (past, plans), beat, room)

    best = shaped(found)
    # Past full nodes only the lever arm changes. A shorter one may bring more stirrups into their
    # tie, leave the bars more length at a node, or give the struts another stress.
    may_gain = (
        not search.is_even or best.shape == found.shape or best.model.stirrups != model.stirrups
    )
    may_gain = may_gain or any(k.mode.mode is Mode.ANCHORAGE for k in best.solution.truss.limits)
    for axis in (0, 1) if load_of(best) * (1 + LEAST_GAIN) > beat else ():
        now, limiting = (
            best.shape[axis],
            [k.part for k in best.solution.demands_over(1 - LEAST_GAIN)],
        )
        needed = max((fills[axis][name] for name in limiting if name in fills[axis]), default=now)
        further = min(full[axis] + _PAST * (most[axis] - full[axis]), room - best.shape[1 - axis])
        if needed < now * (1 - _NEAR):
            look = needed
        elif may_gain and full[axis] * (1 - _NEAR) <= now <= full[axis] * (1 + _NEAR) < further:
            look = further
        else:
            continue
        other = search.attempt(plans, (best.shape[0], look) if axis else (look, best.shape[1]))
        if other and not other.is_reversed and load_of(other) > load_of(best):
            best = shaped(other) if look > now else other
    is_worthwhile = any(found.shape) or load_of(best) > load_of(found) * (1 + LEAST_GAIN / 2)
    return best if is_worthwhile else found


def _with_tie_moved(found: Found, bars: chords.Bars) -> Found:
    search, tried = found.search, {bars.cover: found}
    worthwhile = load_of(found) * (1 + LEAST_GAIN / 2)

    @cache
    def at(cover: float) -> Search:
        beam = chords.centred(search.beam, bars.top, cover)
        moved = Search(beam, search.spans, search.brief, search.factored)
        moved.deeper = search.deeper
        return moved

    def load(cover: float, anew: bool = False) -> float:
        """By the plans that were found, unless they must be chosen `anew` or do not fit."""
        if anew or cover not in tried:
            with suppress(NotApplicable):
                moved, plans = at(cover), found.plans
                same = not anew and moved.offers(plans) and moved.sized(plans)
                other = same or moved.best(plans)
                if not other.is_reversed and load_of(other) > load_of(tried.get(cover)):
                    tried[cover] = other
        return load_of(tried.get(cover))

    for end in (bars.outermost, bars.innermost):
        looks = [bars.cover + share * (end - bars.cover) for share in (0, _PROBE, *FIRST_LOOKS[1:])]
        if load(looks[1]) > load(bars.cover) * (1 + 1e-4):
            low, high = sorted((bars.cover, end))
            load(highest(load, low, high, looks, worthwhile), anew=True)
    with suppress(NotApplicable):  # bars far up the web can flatten a strut past its least angle
        if at(bars.outermost).options != search.options or search.at_least_angle(found.model):
            load(bars.outermost, anew=True)
    best = max(tried.values(), key=load_of)
    return best if load_of(best) > worthwhile else found
