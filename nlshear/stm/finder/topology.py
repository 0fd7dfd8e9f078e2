"""Choose few members of a ground structure that carry much, and that the edition allows."""

import math
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from nlshear.stm.finder.domain import Domain
from nlshear.stm.finder.editing import planar, tidied
from nlshear.stm.finder.geometry import Array, cross
from nlshear.stm.finder.layout import Layout
from nlshear.stm.finder.programme import Flow, Programme

_ROUNDS = 8  # of striking out flat struts; a flow that still has them is given up
_TRIALS = 30  # struts that thinning tries to do without, at one programme each
_SHARPENINGS = 4  # repricings, after which the members in use seldom change
_WORTH = 0.02  # of the load: what a strut must add to stay


def choose(
    domain: Domain, ground: Layout, efforts: Sequence[float], leeway: float = 0.0
) -> Iterator[Layout]:
    """A choice for each effort: the share of the greatest load that it is asked to carry.

    Less effort takes fewer members. `leeway` admits struts so many degrees too flat, which sizing
    may yet steepen.
    """
    least = math.sin(max(domain.least_angle - math.radians(leeway), 0))
    ground = Layout(ground.joints, tuple(compress(ground.links, ~_flat_on_ties(ground, least))))
    if not ground.is_strut.any():
        return
    programme = Programme(domain, ground)
    greatest, allowed = _lawful(programme, programme.most > 0, least, math.inf)
    for effort in efforts if greatest.load else ():
        target = effort * greatest.load
        flow, fewer = _sharpened(programme, allowed, least, target)
        if flow.load:
            flow = _thinned(programme, flow, fewer, least, target)
            pushed = zip(ground.joints, flow.reactions, strict=True)
            joints = tuple(k._replace(reaction=push) if k.plate else k for k, push in pushed)
            used = np.flatnonzero(flow.forces)
            links = [ground.links[k]._replace(force=flow.forces[k]) for k in used]
            yield planar(tidied(Layout(joints, (), flow.load).keeping(links)), domain.depth)


def _flat(ways: Array, along: complex | Array, least: float) -> Array:
    sines = abs(cross(along, ways))
    flat: Array = (sines > 1e-6) & (sines < least)
    return flat


def _flat_on_ties(ground: Layout, least: float) -> Array:
    """A node on a tie, away from plates and cuts, is there to meet that tie."""
    loose = np.array([not (joint.plate or joint.cut) for joint in ground.joints])
    banned = np.zeros(len(ground.links), bool)
    for along in dict.fromkeys(link.steel.along for link in ground.links if link.steel):
        ties = ~ground.is_strut & (abs(cross(along, ground.ways)) < 1e-6)
        on = np.zeros(len(loose), bool)
        on[ground.starts[ties]] = on[ground.ends[ties]] = True
        on &= loose
        banned |= (on[ground.starts] | on[ground.ends]) & _flat(ground.ways, along, least)
    return banned & ground.is_strut


def _too_flat(ground: Layout, forces: Array, least: float) -> Iterator[tuple[Array, Array]]:
    """For each node where a strut meets a tie too flat: all such struts, and the ties in line."""
    used, ways = np.flatnonzero(forces > 0), ground.ways
    struts, ties = used[ground.is_strut[used]], used[~ground.is_strut[used]]
    flat = _flat(ways[struts], ways[ties, None], least)
    joints = np.stack([ground.starts[ties], ground.ends[ties]], axis=1)[:, :, None]
    meet = (joints == ground.starts[struts]) | (joints == ground.ends[struts])
    for row, end in np.argwhere((meet & flat[:, None]).any(axis=2)):
        along, joint = ways[ties[row]], joints[row, end]
        met = np.flatnonzero((ground.starts == joint) | (ground.ends == joint))
        pushed, pulled = met[ground.is_strut[met]], met[~ground.is_strut[met]]
        in_line = abs(cross(along, ways[pulled])) < 1e-6
        yield pushed[_flat(ways[pushed], along, least)], pulled[in_line]


def _lawful(
    programme: Programme, allowed: Array, least: float, target: float, prices: Array | None = None
) -> tuple[Flow, Array]:
    """Where a strut meets a tie too flat, strike out whichever of the two is missed less."""
    flow = programme.solve(allowed, target, prices)
    for _ in range(_ROUNDS):
        clashes = list(_too_flat(programme.ground, flow.forces, least))
        if not clashes:
            return flow, allowed
        usual, other = allowed.copy(), allowed.copy()
        for struts, ties in clashes:
            weight = 5 if programme.barred[ties[0]] else 1
            tie_wins = weight * flow.forces[ties].max() > flow.forces[struts].sum()
            usual[struts if tie_wins else ties] = other[ties if tie_wins else struts] = False
        before, flow, allowed = flow, programme.solve(usual, target, prices), usual
        if flow.load < 0.8 * before.load:
            rival = programme.solve(other, target, prices)
            if rival.load > flow.load:
                flow, allowed = rival, other
    return flow._replace(load=0.0), allowed


def _among_used(ground: Layout, flow: Flow) -> Array:
    """The ties, and the struts between the nodes that a flow uses."""
    used = np.zeros(len(ground.joints), bool)
    used[ground.starts[flow.forces > 0]] = used[ground.ends[flow.forces > 0]] = True
    among: Array = (used[ground.starts] & used[ground.ends]) | ~ground.is_strut
    return among


def _sharpened(
    programme: Programme, allowed: Array, least: float, target: float
) -> tuple[Flow, Array]:
    """Make the light members dearer, again and again, so that the force gathers in a few."""
    flow, allowed = _lawful(programme, allowed, least, target)
    for _ in range(_SHARPENINGS if flow.load else 0):
        prices = 1 / (0.1 + 3 * flow.forces / flow.load)
        fewer = allowed & _among_used(programme.ground, flow)
        trial, fewer = _lawful(programme, fewer, least, target, prices)
        if trial.load < 0.9 * flow.load or np.array_equal(trial.forces > 0, flow.forces > 0):
            break
        flow, allowed = trial, fewer
    return flow, allowed


def _thinned(programme: Programme, flow: Flow, allowed: Array, least: float, target: float) -> Flow:
    """Drop the struts, lightest first, that add little."""
    ground = programme.ground
    tried: set[int] = set()
    for _ in range(_TRIALS):
        struts = np.flatnonzero((flow.forces > 0) & ground.is_strut)
        lightest = min(set(struts) - tried, key=lambda k: (flow.forces[k], k), default=None)
        if lightest is None:
            break
        tried.add(int(lightest))
        fewer = allowed & _among_used(ground, flow)
        fewer[lightest] = False
        trial = programme.solve(fewer, target, np.where(flow.forces > 0, 1, 5))
        saved = len(struts) - np.count_nonzero(trial.forces[ground.is_strut])
        enough = saved > 0 and trial.load > flow.load * (1 - _WORTH) ** saved
        if enough and not any(_too_flat(ground, trial.forces, least)):
            flow, allowed = trial, fewer
    return flow
