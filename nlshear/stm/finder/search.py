"""Find a truss: choose members from several ground structures, size each choice, keep the best."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from nlshear.errors import NotApplicable
from nlshear.stm.core.solve import Solution, solve
from nlshear.stm.finder.assemble import assemble
from nlshear.stm.finder.candidates import DEEPEST_TIE, depth_under, ground
from nlshear.stm.finder.domain import Domain
from nlshear.stm.finder.editing import divided, signature, tidied
from nlshear.stm.finder.geometry import Array, dot
from nlshear.stm.finder.layout import Layout, Link
from nlshear.stm.finder.plates import Plate
from nlshear.stm.finder.programme import Programme, tie_force
from nlshear.stm.finder.sizing import Outcome, balanced, size
from nlshear.stm.finder.steel import Line
from nlshear.stm.finder.topology import choose
from nlshear.stm.finder.trial import Trial, along_a_face
from nlshear.stm.finder.verify import faults

FOUND = "found truss"
_PITCHES = (1.63, 0.71, 0.37)  # of the depth; not round, so that round sizes lie between steps
_FINEST = 0.17  # where those find nothing
_EFFORTS = (0.95, 0.85, 0.6)  # of the greatest load; a choice for less has fewer members
_MOST_JOINTS = 220  # a ground structure's struts grow with the square of its nodes
_BUDGET = 9000  # for the sum of the squares of the numbers of members that are sized
_OUTCLASSED = 1.25  # a choice is skipped where a simpler one promised so many times its load
_FEW = 10  # members: such a choice is sized so quickly that it is always tried
_TANGLED = 40  # members: what sizing makes of more is luck, so a plainer truss is preferred
_HOPES = 3, 0.85  # so many trusses, with this much of the best load, are sized afresh
_FINALISTS = 2, 0.9  # and these are simplified and proposed
_HOPEFUL = 0.7  # of the best: a truss that is sized for less is not checked
_RESTARTS = _OMISSIONS = 3  # fresh runs of sizing, and members whose omission may fail
_LIGHT = 0.2  # of the load: a member with less may be in the way rather than of use
_WORTH = 0.004  # of the load: what a further member, or a further run of sizing, must add
_ROUNDING = 0.001  # of the load: what sizing leaves inexact
_EASED = 0.6  # of its load, at which a choice starts: an overload would wrench it out of shape
_SMALL = 0.05  # of the load: outer bars with less are idle
_COARSE, _FINE = (0.06, 22), (0.002, 7)  # sizing's first step in depths, and its rounds
_HOPELESS = 0.6  # of its first load: a layout that sizing brings this low will not beat another
_LAST_HOPE = 0.25  # likewise, where there is no other
_NEEDED = 0.8  # likewise, for a truss from which a member was left out
_MISFIT = 1e-3  # in depths and loads: a truss that sizing leaves with more is unsound
_LEEWAY = 4  # degrees under the least angle that sizing can make up in a truss of bars alone


class Found(NamedTuple):
    trial: Trial
    solution: Solution
    model: str
    start: Layout
    """As it was before this sizing."""

    @property
    def load(self) -> float:
        return self.solution.load


Tried = dict[object, Found | None]
"""What came of each choice of members, by its signature."""


def best(domain: Domain, models: Iterable[tuple[str, Iterable[Layout]]]) -> list[Found]:
    """The best few of some named choices of members, once each is sized and checked."""
    tried: Tried = {}
    for model, layouts in models:
        _try(domain, model, layouts, tried)
    return _finalists(tried)


def search(domain: Domain) -> list[Found]:
    """The best few from all of the steel, or without some bars that may only be in the way."""
    tried: Tried = {}
    useful = without_idle_bars(domain)
    _try(domain, FOUND, choices(useful), tried)
    weakest = sorted(compress(useful.lines, ~_outer(useful)), key=lambda line: line.force)[:1]
    if leader := _leader(tried):
        needed = {k.steel for k in leader.trial.layout.links if k.force > _LIGHT * leader.load}
        weakest = [line for line in weakest if line not in needed]
    for line in dict.fromkeys([*weakest, *_screening(useful)]):
        others = tuple(other for other in useful.lines if other is not line)
        _try(domain, FOUND, choices(replace(useful, lines=others)), tried)
    return _finalists(tried)


def _try(domain: Domain, model: str, layouts: Iterable[Layout], tried: Tried) -> None:
    """From the simplest choice on, while the budget lasts."""
    spent, promised = 0, 0.0
    for layout in sorted(layouts, key=lambda layout: len(layout.links)):
        outclassed = len(layout.links) > _FEW and layout.load * _OUTCLASSED < promised
        leader = _leader(tried)
        tangled = leader and len(layout.links) > max(_TANGLED, 2 * len(leader.start.links))
        if outclassed or tangled or spent > _BUDGET * (1 if promised else 5):
            continue
        if (key := signature(layout)) not in tried:
            start = _spaced(divided(layout) if domain.splits_nodes else layout).scaled(_EASED)
            tried[key] = _first_sized(domain, start, model, len(layout.links) <= _FEW, tried)
            spent += len(layout.links) ** 2
        if one := tried[key]:
            promised = max(promised, min(layout.load, one.load))


def _first_sized(
    domain: Domain, start: Layout, model: str, few: bool, tried: Tried
) -> Found | None:
    """One of `few` members is kept even where it adds nothing, as a start for the factored load."""
    most = _most(tried.values())
    if few:
        return _sized(domain, start, model, _HOPEFUL * most)
    simpler = [k for k in tried.values() if k and len(k.start.links) <= len(start.links)]
    return _sized(domain, start, model, _HOPES[1] * most, known=simpler)


def _finalists(tried: Tried) -> list[Found]:
    """For the nominal load, and then for the factored one."""
    sized = sorted(filter(None, tried.values()), key=lambda one: -one.load)
    settled = map(_settled, _rivals(sized, *_HOPES))
    nominal = _rivals(map(_simplified, _rivals(settled, *_FINALISTS)), *_FINALISTS)
    if all(one.solution.has_one_factor for one in nominal):
        return nominal
    others = [_factored(one, one.trial.layout) for one in nominal]
    for one in (one for one in sized if len(one.start.links) <= _FEW):
        sound = [other for other in others if other and not other.solution.is_void]
        used = (check.resistance for check in one.solution.checks if check.demand)
        if one.load * max(k.factored / k.nominal for k in used) > _most(sound):
            others.append(_factored(one, one.start, sound))
    for one in sized[: 2 * _RESTARTS]:
        if all(other is None or other.solution.is_void for other in others):
            others.append(_factored(one, one.trial.layout))
    sound = [one for one in others if one and not one.solution.is_void]
    factored = [_settled(one) for one in _rivals(sound, *_FINALISTS)]
    # A truss sized for the factored load may turn out a better start for the nominal one.
    for one in factored[:1]:
        start = one.trial.domain.other, one.trial.layout, one.model
        nominal += filter(None, [_sized(*start, (1 + _ROUNDING) * _most(nominal))])
    return nominal + factored


def _factored(found: Found, start: Layout, known: Sequence[Found] = ()) -> Found | None:
    start = start.scaled(_EASED * found.load / start.load)
    least = _FINALISTS[1] * _most(known)
    return _sized(found.trial.domain.other, start, found.model, least, known=known)


def _leader(tried: Tried) -> Found | None:
    return max(filter(None, tried.values()), key=lambda one: one.load, default=None)


def _most(found: Iterable[Found | None]) -> float:
    return max((one.load for one in found if one), default=0.0)


def _rivals(found: Iterable[Found], count: int, close: float) -> list[Found]:
    """The strongest few that come `close` to the best. Of equals, only the simplest is kept."""
    left, kept = list(found), list[Found]()
    while left and len(kept) < count and _most(left) > close * _most(kept):
        least = (1 - _WORTH) * _most(left)
        alike = [one for one in left if one.load >= least]
        kept.append(min(alike, key=lambda one: len(one.trial.layout.links)))
        left = [one for one in left if one.load < least]
    return kept


def _settled(found: Found) -> Found:
    """Sized afresh while that pays, since one run's steps shrink before it reaches the top."""
    for _ in range(_RESTARTS):
        least = (1 + _WORTH) * found.load
        again = _sized(found.trial.domain, found.trial.layout, found.model, least)
        if not again or again.load < least:
            break
        found = again
    return found


def _simplified(found: Found) -> Found:
    """Try to do without each of the lightest members, whose nodes and angles hold the rest back."""
    domain, failed = found.trial.domain, 0
    for _ in range(2 * _OMISSIONS):
        layout, least = found.trial.layout, (1 - _WORTH / 2) * found.load
        light = [k for k in np.argsort(layout.forces) if layout.forces[k] < _LIGHT * layout.load]
        if failed >= min(len(light), _OMISSIONS):
            break
        kept = (link for k, link in enumerate(layout.links) if k != light[failed])
        fewer = tidied(layout.keeping(kept)).scaled(_EASED)
        other = _sized(domain, fewer, found.model, least, _NEEDED) if fewer.is_strut.any() else None
        if other and other.load > least:
            found = other
        else:
            failed += 1
    return found


def reloaded(earlier: Iterable[Found], domain: Domain) -> list[Found]:
    """Trusses for the same body under other loads, sized for those of this domain."""
    found = []
    for one in earlier:
        layout = one.trial.layout
        new = dict(zip(one.trial.domain.plates, domain.plates, strict=True))
        joints = tuple(k._replace(plate=k.plate and new[k.plate]) for k in layout.joints)
        start = Layout(joints, layout.links, layout.load).scaled(_EASED)
        found.append(_sized(replace(one.trial.domain, plates=domain.plates), start, one.model, 0.0))
    return [_settled(one) for one in found if one]


def _screening(domain: Domain) -> Iterator[Line]:
    """Bars that keep a plate's node from a further tie, which may be the stronger."""
    deepest = DEEPEST_TIE * domain.depth
    for plate in domain.plates:
        depths = {line: depth_under(plate, *line.ends) for line in domain.lines}
        under = sorted((line for line in depths if depths[line] < deepest), key=depths.__getitem__)
        bands = [
            k for k in domain.sheets if abs(dot(k.along, plate.along)) > 0.9 and not plate.load
        ]
        others = [k.force for k in under[1:]] + [k.force_per_length * deepest for k in bands]
        if under and 2 * max(others, default=0.0) > _held(domain, under[0], plate):
            yield under[0]


def _held(domain: Domain, line: Line, plate: Plate) -> float:
    """Roughly what the bars that pass under a plate can anchor there."""
    points = np.array([plate.centre, sum(line.ends) / 2])
    return tie_force(domain, Link(0, 1, line, legs=line.between(*points)), points)


def choices(domain: Domain) -> Iterator[Layout]:
    """From bars alone, then with one way of web steel, then both, in ever narrower bands."""
    directions = tuple(dict.fromkeys(sheet.along for sheet in domain.sheets))
    if _is_plain(domain):
        directions = tuple(along for along in directions if along == 1j)
    found = list(choose(domain, ground(domain, _PITCHES[1], ()), _EFFORTS, _LEEWAY))
    for webs in dict.fromkeys((directions[:1], directions)):
        for pitch in _PITCHES if webs else _PITCHES[2:]:
            found += _chosen(domain, pitch, webs)
    yield from found or _chosen(domain, _FINEST, directions)


def _chosen(domain: Domain, pitch: float, webs: tuple[complex, ...]) -> Iterable[Layout]:
    candidates = ground(domain, pitch, webs)
    return choose(domain, candidates, _EFFORTS) if len(candidates.joints) <= _MOST_JOINTS else ()


def _is_plain(domain: Domain) -> bool:
    """A solid beam, whose level web bars only control cracks, as in the standard models."""
    upright = all(plate.way.real == 0 for plate in domain.plates)
    level = any(line.along == 1 for line in domain.lines)
    return upright and level and not domain.cuts and not len(domain.concrete.corners)


def without_idle_bars(domain: Domain) -> Domain:
    """Bars that nothing pulls on, such as a simple span's top bars, would only be in the way."""
    candidates = ground(domain, _PITCHES[1], (1j,))
    if not candidates.is_strut.any():
        return domain
    programme = Programme(domain, candidates)
    flow = programme.solve(programme.most > 0)
    pulled = {k.steel for k in compress(candidates.links, flow.forces > _SMALL * flow.load)}
    outer = zip(domain.lines, _outer(domain), strict=True)
    lines = [line for line, beside in outer if line in pulled or not beside]
    return replace(domain, lines=tuple(lines)) if flow.load and lines != [*domain.lines] else domain


def _outer(domain: Domain) -> Array:
    """Which lines of bars run beside a face."""
    starts, ends = np.array([line.ends for line in domain.lines]).reshape(-1, 2).T
    return along_a_face(domain, starts, ends, np.zeros(len(starts)))


def _spaced(layout: Layout) -> Layout:
    """With the free nodes' boxes shrunk so that they start apart."""
    apart = abs(layout.points[:, None] - layout.points)
    np.fill_diagonal(apart, np.inf)
    joints = [
        joint
        if joint.plate
        else joint._replace(length=min(joint.length, room), height=min(joint.height, room))
        for joint, room in zip(layout.joints, apart.min(axis=1), strict=True)
    ]
    return Layout(tuple(joints), layout.links, layout.load)


def _sized(
    domain: Domain,
    start: Layout,
    model: str,
    least: float,
    hopeless: float = _HOPELESS,
    known: Sequence[Found] = (),
) -> Found | None:
    """Sized and checked; None if it fails, stays under `least`, or only equals a `known` truss."""

    def is_useless(load: float) -> bool:
        return load < least or any(abs(load / one.load - 1) < _ROUNDING for one in known)

    layout, fault, outcome = size(
        domain, start, *_COARSE, hopeless if least else _LAST_HOPE, is_useless
    )
    if outcome is Outcome.GIVEN_UP or is_useless(layout.load):
        return None
    if outcome is Outcome.UNFINISHED:
        layout, fault, _ = size(domain, layout, *_FINE, _LAST_HOPE)
    if fault > _MISFIT or not layout.has_whole_plates:
        return None
    trial = Trial(domain, balanced(domain, layout))
    try:
        solution = solve(assemble(trial), domain.edition, domain.factored)
    except NotApplicable:
        return None
    return None if any(faults(trial, solution)) else Found(trial, solution, model, start)
