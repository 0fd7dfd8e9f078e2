"""The member as an engineer draws it: a dimensioned elevation, and sections with every bar."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from string import ascii_uppercase

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.report.figures.member import beam
from nlshear.report.figures.member.elevation import MOST_NAMED
from nlshear.report.figures.member.pen import NewPen, Pen, Words
from nlshear.report.figures.member.section import CrossSection, Views
from nlshear.report.figures.sheet import Board, Sheet
from nlshear.units import LENGTH

_KINDS = {
    "beam": "beam.views",
    "corbel": "regions.corbel",
    "dapped end": "regions.dapped_end",
    "knee joint": "regions.knee_joint",
    "region": "regions.region",
    "meshed region": "regions.region",
    "footing": "footing.views",
    "truss": "truss.views",
}
"""The function that draws each kind. Its module is loaded when needed, as the kind's own is."""
_SQUAT = 0.13  # height over length, from which a section has room beside the elevation
_LONG_ROOM, _SQUAT_ROOM, _SECTION_ROOM = (540.0, 130.0), (365.0, 160.0), (85.0, 115.0)
_ROOM_FOR_KEYS = 1.35  # times as large, since keys are longer than values


def drawing(member: Member, keys: bool = False) -> Figure:
    """Every view. With `keys`, they carry the member file's keys in place of the values."""
    board, size, words = Board(), LENGTH.size(member.units), Words(member.units)

    def new_pen(points: ArrayLike, room: tuple[float, float]) -> Pen:
        room = np.multiply(room, _ROOM_FOR_KEYS if keys else 1.0).tolist()
        return Pen(board.sheet(points, room, size), words, keys)

    _elevation(member, new_pen)()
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


def _elevation(member: Member, new_pen: NewPen, marks: bool = True) -> Callable[[], None]:
    """Draws the elevation, and returns what draws the other views."""
    module, _, name = _KINDS[member.kind].partition(".")
    draw = getattr(import_module(f"{__name__}.{module}"), name)
    if member.kind in ("footing", "truss"):  # which have no plane body
        others: Callable[[], None] = draw(member, new_pen)
        return others
    body = beam.body_of(member) if isinstance(member, Beam) else member.plane_body()
    length, height = np.ptp(body.outline, axis=0)
    pen = new_pen(body.outline, _SQUAT_ROOM if height > _SQUAT * length else _LONG_ROOM)
    views: Views = draw(pen, member, body)
    sections = [CrossSection(body, views.elevation.groups, cut) for cut in views.cuts]
    notes = views.elevation.draw()
    for name, section in zip(ascii_uppercase, sections if marks else (), strict=False):
        section.mark(pen, name)
    views.dimensions()
    for note in notes:
        pen.note(*note)
    return partial(_sections, pen, sections, new_pen)


def _sections(elevation: Pen, sections: list[CrossSection], new_pen: NewPen) -> None:
    elevation.sheet.title("Elevation")
    for name, section in zip(ascii_uppercase, sections, strict=False):
        pen = new_pen(section.shape.bounds, _SECTION_ROOM)
        section.draw(pen)
        place = f", {'y' if section.cut.level else 'x'} = {pen.words.length(section.cut.at)}"
        pen.sheet.title(f"Section {name}" + place * (not pen.keys))


def _caption(member: Member) -> str:
    loads = "D and L are dead and live, unfactored" if member.sizes else "P is the total load"
    caption = f"To scale, in {'mm' if member.units == 'SI' else 'inches'}. {loads}."
    if type(member) is Member:
        return f"{caption} Struts are dashed, and ties solid."
    if member.kind != "footing":
        caption += " Web steel is dashed if its spacing is not drawn."
    caption += " Corrosion is tinted." * (bool(member.corroded) and member.kind != "footing")
    lists = (getattr(member, key, ()) for key in ("bars", "supports", "loads", "extra_bars"))
    crowded = any(len(tables) > MOST_NAMED // 2 for tables in lists)
    return caption + " What has no room for a label is in the table of inputs." * crowded
