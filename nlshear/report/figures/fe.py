"""Pictures of a finite element run at its peak: cracks, struts, trajectories and bar stresses."""

from collections.abc import Callable, Container
from dataclasses import dataclass

from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from nlshear.fe.post.fields import Fields
from nlshear.member.base import Member
from nlshear.report.figures import field_layers as layers
from nlshear.report.figures.field_layers import Scene
from nlshear.report.figures.field_views import View, draw_contacts, views
from nlshear.report.figures.sheet import Board, Sheet
from nlshear.result import Result
from nlshear.units import FORCE, LENGTH, STRESS

_ROOM, _SECTION_ROOM = (470.0, 200.0), (140.0, 150.0)  # points


@dataclass(frozen=True)
class _Picture:
    title: str
    caption: str
    draw: Callable[[Sheet, Scene], ScalarMappable | None]
    scale: str = ""


def figures(member: Member, result: Result, but: Container[str] = ()) -> dict[str, Figure]:
    """By file stem. A solid is shown in a long section, with its cross-sections in "sections"."""
    fields = result._drawing
    if not isinstance(fields, Fields) or not fields.snapshots:
        return {}
    long, *cross = views(member, fields)
    pictures, made = _pictures(member, result, fields), {}
    for stem, picture in pictures.items():
        if stem not in but and (stem != "bar-stress" or len(fields.bars)):
            board = Board()
            sheet = board.sheet(long.section.mesh.nodes, _ROOM)
            colours = _draw(sheet, picture, long, Scene(fields, long.section, member.units))
            _key(sheet, picture, colours)
            sheet.title(", ".join(filter(None, (picture.title, long.name))))
            made[stem] = board.finish(picture.caption)
    if cross:
        board = Board()
        for picture in (pictures["cracks"], pictures["compression"]):
            for view in cross:
                sheet = board.sheet(view.section.mesh.nodes, _SECTION_ROOM, 1.0, view is cross[0])
                colours = _draw(sheet, picture, view, Scene(fields, view.section, member.units))
                sheet.title(view.name)
            _key(board.sheet([(0, 0), (1, 1)], (1, 1), new_row=True), picture, colours)
        made["sections"] = board.finish(
            f"Cracks and principal compression across the width, {_moment(result, fields)}. Cracks "
            "that lie in the plane of a section do not show in it."
        )
    return made


def _moment(result: Result, fields: Fields) -> str:
    load = FORCE.show(fields.snapshots[fields.peak].load, result.units)
    if result.status == "ok":
        return f"at the peak load of {load}"
    return f"at {load}, the most reached (not converged)"


def _pictures(member: Member, result: Result, fields: Fields) -> dict[str, _Picture]:
    units, moment = member.units, _moment(result, fields)
    return {
        "cracks": _Picture(
            f"Cracks {moment}",
            "Each stroke is the crack in one element, with the widest labelled.",
            layers.cracks,
            f"Crack width ({LENGTH.unit(units)})",
        ),
        "compression": _Picture(
            f"Principal compression {moment}",
            f"The struts in the cracked concrete, whose strength is "
            f"{STRESS.show(member.concrete.fc, units)}. Ticks give the direction.",
            layers.compression,
            f"Compression ({STRESS.unit(units)})",
        ),
        "trajectories": _Picture(
            "Elastic stress trajectories",
            "Principal directions before cracking, bolder where the stress is higher. Struts "
            "belong along the blue lines and ties along the red.",
            layers.stress_lines,
        ),
        "bar-stress": _Picture(
            f"Bar stresses {moment}",
            "Tension is red and compression blue, darkest where a bar has yielded. Labels give "
            "the highest stress along a bar. Smeared web steel is not drawn.",
            layers.bar_stress,
            "Stress / yield stress",
        ),
    }


def _draw(sheet: Sheet, picture: _Picture, view: View, scene: Scene) -> ScalarMappable | None:
    layers.concrete(sheet, scene)
    if picture.draw in (layers.cracks, layers.compression) and view.along != "z":
        layers.faint_bars(sheet, scene)
    draw_contacts(sheet, view, scene.units)
    colours = picture.draw(sheet, scene)
    along, units = view.section.mesh.nodes[:, 0], scene.units
    name = f"{view.along} ({LENGTH.unit(units)})"
    sheet.ruler(along.min(), along.max(), LENGTH.size(units), name)
    return colours


def _key(sheet: Sheet, picture: _Picture, colours: ScalarMappable | None) -> None:
    if colours:
        ticks = MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(*colours.get_clim())
        sheet.colour_bar(colours, ticks, picture.scale)
