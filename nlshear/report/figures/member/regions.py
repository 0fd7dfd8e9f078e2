"""Corbels, dapped ends, knee joints and drawn regions: what each adds to a plane elevation."""

from itertools import pairwise

import numpy as np

from nlshear.body.plane import PlaneBody
from nlshear.body.shapes import rectangle
from nlshear.member.drawn import DrawnMember
from nlshear.member.kinds.corbel import Corbel
from nlshear.member.kinds.dapped_end import DappedEnd
from nlshear.member.kinds.knee_joint import KneeJoint
from nlshear.report.figures.member.elevation import MOST_NAMED, Elevation, Spread, bearings, keyed
from nlshear.report.figures.member.pen import Pen, unit
from nlshear.report.figures.member.section import Cut, Views, busiest
from nlshear.report.figures.sheet import DOWN, RIGHT, Side
from nlshear.report.figures.style import BLUE, SLATE

_MOST_STEPS = 8  # in a chain of dimensions along an outline; a curved one has too many


def corbel(pen: Pen, member: Corbel, body: PlaneBody) -> Views:
    shape, load = member.corbel, member.load
    top, tip, back = shape.height, shape.length, -shape.column_depth
    spreads = [
        Spread("stirrups", member.stirrups, 90, rectangle(0, 0, tip, top)),
        Spread("web_bars", member.web_bars, 0, rectangle(back, 0, tip, top)),
    ]

    def dimensions() -> None:
        pen.origin()
        pen.dimension((back, -top / 2), (0, -top / 2), "below", "corbel.column_depth")
        pen.dimension((0, -top / 2), (tip, top - shape.tip_height), "below", "corbel.length")
        pen.key((load.extent[0], top), (load.extent[1], top), "above", "load.plate")
        pen.dimension((0, top), (load.x, top), "above", "load.x")
        y = top - member.bars[0].depth
        pen.key((tip - shape.end_cover, y), (tip, y), "above", "corbel.end_cover")
        pen.key((tip, y), (tip, top), "right", "bars.0.depth")
        if shape.tip_height < top or pen.keys:
            pen.dimension((tip, top - shape.tip_height), (tip, top), "right", "corbel.tip_height")
        pen.dimension((0, 0), (tip, top), "right", "corbel.height")

    drawn = Elevation(pen, body, keyed("bars", member.bars), spreads, [("load", load)])
    ties = member.stirrups
    return Views(drawn, dimensions, [Cut(1e-4, ties, member.web_bars, "corbel.width")])


def dapped_end(pen: Pen, member: DappedEnd, body: PlaneBody) -> Views:
    shape, support = member.dapped_end, member.support
    top, dap, end, seat = (
        shape.height,
        shape.nib_length,
        shape.length,
        shape.height - shape.nib_height,
    )
    groups = keyed("bars", member.bars) | keyed("nib_bars", member.nib_bars)
    groups |= keyed("hangers", member.hangers) | {"diagonal_bars": member.diagonal_bars}
    spreads = [Spread("stirrups", member.stirrups, 90), Spread("web_bars", member.web_bars, 0)]

    def dimensions() -> None:
        pen.dimension((0, seat), (support.x, seat), "below", "support.x")
        pen.key((support.extent[0], seat), (support.extent[1], seat), "below", "support.plate")
        pen.dimension((0, seat), (dap, 0), "below", "dapped_end.nib_length")
        pen.dimension((0, seat), (end, 0), "below", "dapped_end.length")
        for key, hanger in keyed("hangers", member.hangers).items():
            pen.dimension((0, top), (hanger.x, top), "above", f"{key}.x")
        if diagonal := member.diagonal_bars:
            pen.dimension((0, top), (diagonal.x, seat), "above", "diagonal_bars.x")
        for key, nib in keyed("nib_bars", member.nib_bars).items():
            if nib.length < end:
                pen.dimension((0, top), (nib.length, top - nib.depth), "above", f"{key}.length")
            pen.key((0, top - nib.depth), (0, top), "left", f"{key}.depth")
        pen.dimension((0, seat), (0, top), "left", "dapped_end.nib_height")
        pen.key((end, top - member.bars[0].depth), (end, top), "right", "bars.0.depth")
        pen.dimension((end, 0), (end, top), "right", "dapped_end.height")

    drawn = Elevation(pen, body, groups, spreads, [("support", support)])
    cut = Cut(dap + top / 2, member.stirrups, member.web_bars, "dapped_end.width")
    return Views(drawn, dimensions, [cut])


def knee_joint(pen: Pen, member: KneeJoint, body: PlaneBody) -> Views:
    joint, beam, column = member.knee_joint, member.beam, member.column
    top, tip, back, base = beam.depth, beam.length, -column.depth, -column.length
    groups = keyed("bars", member.bars)
    groups |= {"beam.compression_bars": beam.compression_bars}
    groups |= {"column.compression_bars": column.compression_bars}
    spreads = [
        Spread(f"{name}.{key}", getattr(part, key), angle + turn, rectangle(*corners))
        for name, part, turn, corners in (
            ("knee_joint", joint, 0, (back, 0.0, 0.0, top)),
            ("beam", beam, 0, (0.0, 0.0, tip, top)),
            ("column", column, 90, (back, base, 0.0, 0.0)),
        )
        for key, angle in (("stirrups", 90), ("web_bars", 0))
    ]

    def dimensions() -> None:
        bars, load = member.bars[0], member.loads[-1]
        x, y = back + bars.from_back, top - bars.from_top
        pen.origin()
        pen.key((back, base), (x, base), "below", "bars.0.from_back")
        pen.dimension((back, base), (0, base), "below", "column.depth")
        pen.dimension((0, base), (tip, 0), "below", "beam.length")
        pen.key((load.extent[0], top), (load.extent[1], top), "above", "loads.N.plate")
        for one in member.loads[-MOST_NAMED:]:
            pen.dimension((0, top), (one.x, top), "above", "loads.N.x" * (one is load))
        pen.key((tip, y), (tip, top), "right", "bars.0.from_top")
        pen.dimension((back, 0), (back, top), "left", "beam.depth")
        pen.dimension((back, base), (back, 0), "left", "column.length")
        inward = unit((1, -1))
        bend = (x, y) + (2**0.5 - 1) * (joint.bend_radius + bars.diameter / 2) * inward
        text = f"inside radius {pen.words.length(joint.bend_radius)}"
        pen.note(text, "knee_joint.bend_radius", bend, inward, BLUE, 6)

    drawn = Elevation(pen, body, groups, spreads, [("loads.N", load) for load in member.loads])
    cuts = [
        Cut(at, arm.stirrups, arm.web_bars, "knee_joint.width", (), level, f"{name}.stirrups")
        for name, arm, at, level in (
            ("beam", beam, member.loads[-1].x / 3, False),
            ("column", column, base / 2, True),
        )
    ]
    return Views(drawn, dimensions, cuts)


def region(pen: Pen, member: DrawnMember, body: PlaneBody) -> Views:
    table = "region" if member.kind == "region" else "mesh"
    spreads = [Spread("stirrups", member.stirrups, 90), Spread("web_bars", member.web_bars, 0)]
    spreads += [
        Spread(key, steel, steel.angle, steel.outline)
        for key, steel in keyed("spread_bars", member.spread_bars).items()
    ]
    corners = np.array(body.outline)

    def dimensions() -> None:
        pen.origin()
        middles = [bearing.middle for bearing in bearings(body)]
        if not pen.keys:
            chain(pen, corners, "below", middles)
            chain(pen, corners, "left", middles)
            first = min(body.outline)
            pen.sheet.label(_place(pen, first), first, (-0.7, -0.7), color=SLATE)
        key = "region.outline" if table == "region" else "mesh.file"
        pen.note("", key, max(body.outline), RIGHT, gap=6)
        for zone in body.zones[:1]:
            pen.note("", "zones.N", np.mean(zone.outline, axis=0))
        for hole in body.holes[:MOST_NAMED]:
            size, centre = np.ptp(hole, axis=0), (np.min(hole, axis=0) + np.max(hole, axis=0)) / 2
            radii = np.hypot(*(hole - centre).T)
            round_ = len(hole) > 8 and np.ptp(radii) < 0.05 * radii.max()
            across = f"Ø{pen.words.length(2 * radii.max())}"
            across = across if round_ else " × ".join(map(pen.words.length, size))
            text = f"{across} at\n{_place(pen, centre)}"
            pen.note(text, "openings.N, or\nregion.holes" * (table == "region"), centre)
        for name, part in (("supports", body.restraints[-1]), ("loads", body.pushes[0])):
            ends = part.bearing.start, part.bearing.end
            side: Side = "above" if part.bearing.middle[1] > pen.sheet.middle[1] else "below"
            pen.key(*ends, side, f"{name}.N.plate")
            pen.note("", f"{name}.N: x, y", part.bearing.middle, DOWN, gap=8)

    loads = [("loads.N", load) for load in member.loads]
    drawn = Elevation(pen, body, keyed("bars", member.bars), spreads, loads, member.supports)
    cut = Cut(busiest(body), member.stirrups, member.web_bars, f"{table}.thickness")
    return Views(drawn, dimensions, [cut])


def chain(pen: Pen, corners: np.ndarray, side: Side, others: list[tuple[float, float]]) -> None:
    """Between an outline's corners and some other places, if they are few; then overall."""
    along = 0 if side == "below" else 1

    def steps(points: np.ndarray) -> list[np.ndarray]:
        nearest_first = points[np.argsort(points[:, 1 - along], kind="stable")]
        return list(nearest_first[np.unique(nearest_first[:, along].round(), return_index=True)[1]])

    plain = steps(corners)
    every = steps(np.vstack([corners, *others]))
    for places in (every, plain):
        if 2 < len(places) <= _MOST_STEPS + 1:
            for one, two in pairwise(places):
                pen.dimension(one, two, side)
            break
    pen.dimension(plain[0], plain[-1], side)


def _place(pen: Pen, point: tuple[float, float]) -> str:
    return f"({', '.join(map(pen.words.length, point))})"
