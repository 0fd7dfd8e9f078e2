"""From a sized layout to the truss that the edition checks, in the member's own axes."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from string import ascii_uppercase

from nlshear.stm.core import modes
from nlshear.stm.core.anchorage import layered_anchorage
from nlshear.stm.core.truss import Condition, Limit, Node, Strut, Tie, Truss
from nlshear.stm.finder.geometry import dot
from nlshear.stm.finder.necks import shared_necks, strut_widths
from nlshear.stm.finder.steel import IDLE, Line, Sheet
from nlshear.stm.finder.trial import Trial


def letters(index: int) -> str:
    """A to Z, then A2 to Z2, and so on."""
    turn, letter = divmod(index, len(ascii_uppercase))
    return ascii_uppercase[letter] + (str(turn + 1) if turn else "")


def assemble(trial: Trial, weight: float = 0.0) -> Truss:
    """`weight` is a permanent load in the pattern of the applied one. Nodes keep their order."""
    layout, frame = trial.layout, trial.domain.frame
    places = [frame.outward(joint.at) for joint in layout.joints]
    order = sorted(range(len(places)), key=lambda k: (round(places[k].real, 1), -places[k].imag))
    names = [letters(order.index(k)) for k in range(len(places))]
    ends = [sorted((link.start, link.end), key=order.index) for link in layout.links]
    pairs = [names[one] + names[two] for one, two in ends]
    titles = [pair + "'" * pairs[:k].count(pair) for k, pair in enumerate(pairs)]
    widths, limits = strut_widths(trial), list(shared_necks(trial, titles))
    struts, ties = [], []
    for k in sorted(range(len(ends)), key=lambda k: [order.index(end) for end in ends[k]]):
        link, (start, end) = layout.links[k], (names[end] for end in ends[k])
        if link.steel is None:
            web = trial.webs[k]
            section = (widths[k], web.thickness) if k in widths else None
            thinner = web.thickness < max(trial.breadths[end] for end in ends[k])
            own = web if thinner or web != trial.web else None
            struts.append(Strut(titles[k], start, end, trial.kinds[k], section, own))
        else:
            spread = isinstance(link.steel, Sheet) and link.steel.along == 1j
            across = trial.domain.is_transverse(link.steel)
            ties.append(Tie(titles[k], start, end, *trial.steel(k), spread, transverse=across))
            if isinstance(link.steel, Line):
                limits += _tie_ends(trial, k, titles, names)
    truss = Truss(
        _held([_node(trial, k, names[k], weight) for k in range(len(names))]),
        tuple(struts),
        tuple(ties),
        trial.domain.fc,
        trial.web,
        tuple(limits),
        tuple(
            tuple((point.real, point.imag) for point in map(frame.outward, ring))
            for ring in trial.domain.concrete.rings
        ),
    )
    held = replace(truss, conditions=tuple(map(Condition, _conditions(trial, titles))))
    return held if held.redundants < truss.redundants else truss


def _node(trial: Trial, index: int, name: str, weight: float) -> Node:
    joint, site, frame = trial.layout.joints[index], trial.sites[index], trial.domain.frame
    at, held = frame.outward(joint.at), joint.plate or joint.cut
    load = frame.turned(joint.share * joint.plate.load) if joint.plate else 0j
    size = joint.length, joint.height, trial.breadths[index]
    angle = math.remainder(cmath.phase(frame.turned(joint.axis)), math.pi)
    return Node(
        name,
        (at.real, at.imag),
        size if trial.layout.checked[index] else None,
        (load.real, load.imag) if load else (),
        (weight * load.real, weight * load.imag) if load and weight else (),
        held.fixed if held and any(held.fixed) else (),
        site.spread,
        headed=site.headed,
        angle=angle if abs(angle) > 1e-12 else 0.0,
    )


def _held(nodes: list[Node]) -> tuple[Node, ...]:
    """With one pin, where the search made do with rollers."""
    supports = [k for k, node in enumerate(nodes) if node.fixed]
    if supports and not any(nodes[k].fixed[0] for k in supports):
        first = min(supports, key=lambda k: nodes[k].at)
        nodes[first] = replace(nodes[first], fixed=(True, True))
    return tuple(nodes)


def _tie_ends(trial: Trial, tie: int, titles: list[str], names: list[str]) -> Iterator[Limit]:
    layout, domain = trial.layout, trial.domain
    link, title = layout.links[tie], titles[tie]
    for joint in (link.start, link.end):
        if turn := trial.turn(tie, joint):
            element = f"curved-bar node {names[joint]}, tie {title}"
            yield Limit(
                element,
                modes.BEND,
                turn.bearing,
                members={title: 1},
                parts=(names[joint],),
            )
            if turn.bond:
                element = f"bond along bend {names[joint]}, tie {title}"
                members = {title: 1, titles[turn.onward]: -1}
                yield Limit(element, modes.BEND_SLIP, turn.bond, members=members)
            continue
        ends = [domain.anchorages[s][trial.end_of(tie, joint)] for s in link.legs]
        lengths = trial.anchored_lengths(tie, joint)
        shares = [have / need if need else 2 for have, (_, need) in zip(lengths, ends, strict=True)]
        if min(shares) < 2:
            held = [s.force * min(share, 1) for s, share in zip(link.legs, shares, strict=True)]
            parts = trial.counted(tie, held)
            used = [k for k, part in enumerate(parts) if part > IDLE]
            layers = [(ends[k][0], parts[k] * link.legs[k].area) for k in used]
            lengths = [lengths[k] for k in used]
            limit = layered_anchorage(domain.edition, title, layers, lengths, names[joint])
            yield replace(limit, at=domain.frame.outward(layout.points[joint]).real)


def _conditions(trial: Trial, titles: list[str]) -> Iterator[dict[str, float]]:
    """A support's plate takes no moment: its reaction keeps the place that sizing gave it."""
    layout = trial.layout

    def reaction(joint: int, part: complex) -> dict[str, float]:
        return {
            titles[k]: float(dot(part, ray)) * (1 if layout.is_strut[k] else -1)
            for k, ray in layout.rays[joint]
        }

    for index, joint in enumerate(layout.joints):
        plate = joint.plate
        if plate and plate.pinned:
            yield reaction(index, 1j * (joint.at - plate.centre) / joint.height)
        elif plate and not plate.load and joint.side < 0:
            other = next(k for k, j in enumerate(layout.joints) if j.plate is plate and j.side > 0)
            left = reaction(index, plate.way * (1 - joint.share))
            right = reaction(other, -plate.way * joint.share)
            yield {name: left.get(name, 0.0) + right.get(name, 0.0) for name in left | right}
