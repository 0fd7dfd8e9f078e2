"""Changes to a layout's members that keep its flow of forces."""

from collections.abc import Iterable

import numpy as np

from nlshear.stm.finder.geometry import cross, dot, meeting, unit
from nlshear.stm.finder.layout import Joint, Layout, Link

_GRAZING = 0.04  # of the depth: a strut that passes a node this near goes through it
_MOST_CROSSINGS, _MOST_EDITS = 20, 300  # a layout that needs more is too tangled to size


def tidied(layout: Layout) -> Layout:
    """Without loose ends, and without the nodes that a member only passes through."""
    links = list(layout.links)
    while (fewer := _tidier(layout, links)) is not None:
        links = fewer
    return layout.keeping(links)


def _tidier(layout: Layout, links: list[Link]) -> list[Link] | None:
    """Without the first such end or node, if there is one."""
    at: list[list[Link]] = [[] for _ in layout.joints]
    for link in links:
        at[link.start].append(link)
        at[link.end].append(link)
    for index, (joint, met) in enumerate(zip(layout.joints, at, strict=True)):
        if len(met) == 1 and not (joint.cut or joint.plate):
            return _without(links, met)
        if len(met) != 2 or joint.cut:
            continue
        if joint.plate and (joint.plate.load or abs(joint.reaction) > 1e-3 * layout.load):
            continue
        (one, two), (start, end) = met, (link.start + link.end - index for link in met)
        turn = unit((layout.joints[start].at - joint.at) / (layout.joints[end].at - joint.at))
        if one.steel is two.steel and one.legs == two.legs and turn.real < -0.95:
            joined = one._replace(start=start, end=end, band=min(one.band, two.band))
            return _with(_without(links, met), joined)
    return None


def planar(layout: Layout, depth: float) -> Layout:
    """With a node wherever two struts cross, and struts led through the nodes that they graze."""
    most = len(layout.joints) + _MOST_CROSSINGS
    for _ in range(_MOST_EDITS):
        struts = np.flatnonzero(layout.is_strut)
        starts, ends = layout.points[layout.starts[struts]], layout.points[layout.ends[struts]]
        seen = (layout.points - starts[:, None]) / layout.ways[struts, None]
        beside = (seen.real > 1) & (seen.real < abs(ends - starts)[:, None] - 1)
        grazing = np.argwhere(beside & (abs(seen.imag) < _GRAZING * depth) & layout.zoned)
        sides = seen.imag[:, layout.starts[struts]] * seen.imag[:, layout.ends[struts]] < -1e-3
        crossing = np.argwhere(sides & sides.T)
        if len(grazing):
            layout = _through(layout, [struts[grazing[0, 0]]], int(grazing[0, 1]))
        elif len(crossing) and len(layout.joints) < most:
            one, two = crossing[0]
            at = meeting(
                starts[one], layout.ways[struts[one]], starts[two], layout.ways[struts[two]]
            )
            joints = (*layout.joints, Joint(at, _GRAZING * depth, _GRAZING * depth))
            crossed = Layout(joints, layout.links, layout.load)
            layout = _through(crossed, struts[[one, two]].tolist(), len(layout.joints))
        else:
            break
    return layout


def _through(layout: Layout, struts: list[int], joint: int) -> Layout:
    links = [link for index, link in enumerate(layout.links) if index not in struts]
    for strut in (layout.links[index] for index in struts):
        links = _with(_with(links, strut._replace(end=joint)), strut._replace(start=joint))
    return Layout(layout.joints, tuple(links), layout.load)


def _without(links: Iterable[Link], others: list[Link]) -> list[Link]:
    gone = set(map(id, others))
    return [link for link in links if id(link) not in gone]


def _with(links: list[Link], new: Link) -> list[Link]:
    """One link more; or, where its like already joins the same nodes, the force of both in one."""
    ends = {new.start, new.end}
    twins = [link for link in links if {link.start, link.end} == ends and link.steel is new.steel]
    force = new.force + sum(twin.force for twin in twins)
    return [*_without(links, twins), new._replace(force=force)]


def divided(layout: Layout) -> Layout:
    """With a node for each side of a plate whose force goes two ways."""
    for index, joint in enumerate(layout.joints):
        plate = joint.plate
        if not plate or joint.side or plate.pinned or not plate.rigid:
            continue
        rays = layout.rays[index]
        sides = {k: 1 if dot(ray, plate.along) > 0 else -1 for k, ray in rays}
        if any(abs(dot(ray, plate.along)) < 0.05 for _, ray in rays):
            continue
        pushes = {k: ray * layout.forces[k] * (1 if layout.is_strut[k] else -1) for k, ray in rays}
        left = sum(push for k, push in pushes.items() if sides[k] < 0)
        total = sum(pushes.values())
        share = dot(left, plate.inward) / max(dot(total, plate.inward), 1e-9)
        thrust = -dot(left - share * total, plate.along)
        bars = [layout.links[k] for k, _ in rays if not layout.is_strut[k]]
        if not 0.05 < share < 0.95 or any(
            abs(cross(plate.along, layout.ways[k])) > 1e-6
            for k, _ in rays
            if not layout.is_strut[k]
        ):
            continue
        new = len(layout.joints)
        between = Link(index, new, force=thrust)
        if thrust < 0 and bars:
            between = bars[0]._replace(start=index, end=new, force=-thrust)
        if between.force < 1e-3 * layout.load:
            continue
        halves = [
            joint._replace(
                at=joint.at + side * (1 - part) * plate.length / 2 * plate.along,
                length=part * plate.length,
                side=side,
                share=part,
            )
            for side, part in ((-1, share), (1, 1 - share))
        ]
        links = [
            (link._replace(start=new) if link.start == index else link._replace(end=new))
            if sides.get(k, 0) > 0
            else link
            for k, link in enumerate(layout.links)
        ]
        joints = (*layout.joints[:index], halves[0], *layout.joints[index + 1 :], halves[1])
        return divided(Layout(joints, (*links, between), layout.load))
    return layout


def signature(layout: Layout) -> object:
    """The same for two layouts that start out alike."""
    points = layout.points.round().tolist()
    return frozenset((points[link.start], points[link.end]) for link in layout.links)
