"""The member as an engineer draws it: a dimensioned elevation, and sections with every bar."""

from collections.abc import Callable
from functools import partial
from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nlshear.body.plane import PlaneBody
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.kinds.footing import Footing
from nlshear.report.figures.member import beam, footing, regions, truss
from nlshear.report.figures.member.elevation import MOST_NAMED
from nlshear.report.figures.member.pen import Pen, Words
from nlshear.report.figures.member.section import CrossSection
from nlshear.report.figures.sheet import Board, Sheet
from nlshear.units import LENGTH

NewPen = Callable[[ArrayLike, tuple[float, float]], Pen]
"""Starts a view of some points, in this much room on the paper."""
_SQUAT = 0.13  # height over length, from which a section has room beside the elevation
_LONG_ROOM, _SQUAT_ROOM, _SECTION_ROOM = (540.0, 130.0), (365.0, 160.0), (85.0, 115.0)
_ROOM_FOR_KEYS = 1.35  # times as large, since keys are longer than values
_FOOTING_ROOM = (200.0, 150.0)


def drawing(member: Member, keys: bool = False) -> Figure:
    """Every view. With `keys`, they carry the member file's keys in place of the values."""
    board, size, words = Board(), LENGTH.size(member.units), Words(member.units)

    def new_pen(points: ArrayLike, room: tuple[float, float]) -> Pen:
        room = np.multiply(room, _ROOM_FOR_KEYS if keys else 1.0).tolist()
        return Pen(board.sheet(points, room, size), words, keys)

    _elevation(member, new_pen)(new_pen)
    return board.finish("The keys of the member file." if keys else _caption(member))


def draw_on(axes: Axes, member: Member, keys: bool = False) -> Figure:
    """The elevation alone, with the axes in the member's own coordinates and unit."""
    pens = []

    def new_pen(points: ArrayLike, room: tuple[float, float]) -> Pen:
        sheet = Sheet(axes, points, room, LENGTH.size(member.units))
        pens.append(Pen(sheet, Words(member.units), keys))
        return pens[-1]

    _elevation(member, new_pen, marks=False)
    pens[0].sheet.fit()
    return axes.figure.figure


def _elevation(member: Member, new_pen: NewPen, marks: bool = True) -> Callable[[NewPen], None]:
    """Draws the elevation, and returns what draws the other views."""
    if isinstance(member, Footing):
        pen = new_pen(footing.extent(member), _FOOTING_ROOM)
        footing.upright(pen, member)
        return partial(_footing_views, pen, member)
    if member.truss and type(member) is Member:
        truss.elevation(new_pen(truss.extent(member.truss), (440.0, 220.0)), member.truss)
        return lambda _: None
    body = beam.body_of(member) if isinstance(member, Beam) else member.plane_body()
    length, height = np.ptp(body.outline, axis=0)
    pen = new_pen(body.outline, _SQUAT_ROOM if height > _SQUAT * length else _LONG_ROOM)
    views = _KINDS.get(member.kind, regions.region)(pen, member, body)
    sections = [CrossSection(body, views.elevation.groups, cut) for cut in views.cuts]
    notes = views.elevation.draw()
    for name, section in zip(ascii_uppercase, sections if marks else (), strict=False):
        section.mark(pen, name)
    views.dimensions()
    for note in notes:
        pen.note(*note)
    return partial(_sections, pen, sections)


def _beam(pen: Pen, member: Beam, body: PlaneBody) -> regions.Views:
    dimensions = partial(beam.dimensions, pen, member)
    return regions.Views(beam.elevation(pen, member, body), dimensions, beam.cuts(member))


_KINDS: dict[str, Callable[[Pen, Any, PlaneBody], regions.Views]] = {
    "beam": _beam,
    "corbel": regions.corbel,
    "dapped end": regions.dapped_end,
    "knee joint": regions.knee_joint,
}


def _sections(elevation: Pen, sections: list[CrossSection], new_pen: NewPen) -> None:
    elevation.sheet.title("Elevation")
    for name, section in zip(ascii_uppercase, sections, strict=False):
        pen = new_pen(section.shape.bounds, _SECTION_ROOM)
        section.draw(pen)
        place = f", {'y' if section.cut.level else 'x'} = {pen.words.length(section.cut.at)}"
        pen.sheet.title(f"Section {name}" + place * (not pen.keys))


def _footing_views(elevation: Pen, member: Footing, new_pen: NewPen) -> None:
    elevation.sheet.title("Elevation")
    pen = new_pen(footing.extent(member), _FOOTING_ROOM)
    footing.upright(pen, member, across=True)
    pen.sheet.title("Section across")
    pen = new_pen(footing.plan_extent(member), (130.0, 110.0))
    footing.plan(pen, member)
    pen.sheet.title("Plan, with the bottom mat")


def _caption(member: Member) -> str:
    loads = "D and L are dead and live, unfactored" if member.sizes else "P is the total load"
    caption = f"To scale, in {'mm' if member.units == 'SI' else 'inches'}. {loads}."
    if type(member) is Member:
        return f"{caption} Struts are dashed, and ties solid."
    if not isinstance(member, Footing):
        caption += " Web steel is dashed if its spacing is not drawn."
    lists = (getattr(member, key, ()) for key in ("bars", "supports", "loads", "extra_bars"))
    crowded = any(len(tables) > MOST_NAMED // 2 for tables in lists)
    return caption + " What has no room for a label is in the table of inputs." * crowded
