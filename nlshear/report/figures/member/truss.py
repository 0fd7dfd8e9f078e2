"""A user's truss that stands alone, with no member round it."""

from collections.abc import Callable

import numpy as np

from nlshear.member.base import Member
from nlshear.member.user_truss import UserTruss
from nlshear.report.figures.member.elevation import MOST_NAMED
from nlshear.report.figures.member.pen import ARROW, NewPen, Pen, unit
from nlshear.report.figures.member.regions import chain
from nlshear.report.figures.sheet import DOWN, UP, Array
from nlshear.report.figures.style import BLUE, INK, RED, SLATE


def views(member: Member, new_pen: NewPen) -> Callable[[], None]:
    """Draws the elevation. There is no other view to draw."""
    assert member.truss is not None
    elevation(new_pen(extent(member.truss), (440.0, 220.0)), member.truss)
    return lambda: None


def extent(truss: UserTruss) -> Array:
    corners = [point[:2] for ring in truss.outlines for point in ring]
    return np.array([*corners, *(node.at[:2] for node in truss.nodes)])


def elevation(pen: Pen, truss: UserTruss) -> None:
    sheet, words = pen.sheet, pen.words
    at = {node.name: np.array(node.at[:2]) for node in truss.nodes}
    pen.concrete(*([point[:2] for point in ring] for ring in truss.outlines))
    struts = [(at[strut.start], at[strut.end]) for strut in truss.struts]
    sheet.lines(struts, True, color=SLATE, lw=1.1, linestyle="--", zorder=3)
    pen.bar(*((at[tie.start], at[tie.end]) for tie in truss.ties))
    sheet.discs(list(at.values()), 2 * sheet.point, color=INK, lw=0, zorder=6)
    faces, sized = {}, []
    for node in truss.nodes:
        half = np.array([node.length or 0.0, node.height or 0.0]) / 2
        faces[node.name] = half * UP
        if half.any():
            cos, sin = np.cos(np.radians(node.angle)), np.sin(np.radians(node.angle))
            box = half * [(-1, -1), (1, -1), (1, 1), (-1, 1)] @ np.array([[cos, sin], [-sin, cos]])
            sheet.shapes([at[node.name] + box], fc="#d5d2cb", ec=SLATE, lw=0.6, zorder=2)
            sized.append((at[node.name] - half, at[node.name] + half))
        if node.support:
            pen.support(at[node.name] - faces[node.name], DOWN, node.support in ("roller", "y"))
    tails = []
    for load in truss.loads:
        way = unit((load.x, load.y))
        if way.any():
            face = at[load.node] - np.sign(way[1]) * faces[load.node]
            tails.append((load, -way, pen.force(face, way, -way, ARROW)[0]))
    if pen.keys:
        pen.origin()
        for low, high in sized[-1:]:
            pen.key((low[0], high[1]), high, "above", "truss.nodes.N.length")
            pen.key((high[0], low[1]), high, "right", "truss.nodes.N.height")
    else:
        chain(pen, extent(truss), "below", [])
        chain(pen, extent(truss), "left", [])
    for load, way, tail in tails[:MOST_NAMED]:
        pen.note(words.load(load), "truss.loads.N", tail, way, RED)
    for index, (name, place) in enumerate(list(at.items())[: 3 * MOST_NAMED]):
        pen.note(name[:20], "truss.nodes.N:\nname, x, y" * (index == len(at) - 1), place)
    for index, tie in enumerate(truss.ties[:MOST_NAMED]):
        middle = (at[tie.start] + at[tie.end]) / 2
        pen.note(words.bars(tie), "truss.ties.N" * (not index), middle, UP, BLUE)
    pen.note("", "truss.struts.N", np.mean(struts[0], axis=0), DOWN, gap=8)
    for ring in truss.outlines[:1]:
        pen.note("", "truss.outlines", max(point[:2] for point in ring), UP, gap=5)
