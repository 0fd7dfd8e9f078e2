"""A strut-and-tie model drawn to scale, coloured by how much of each capacity is used."""

import math
import textwrap
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.path import Path

from nlshear.member.base import Member
from nlshear.report.blocks import number
from nlshear.report.figures.sheet import Array, Board, Sheet, signed
from nlshear.report.figures.style import CONCRETE, GREY, INK
from nlshear.result import Result
from nlshear.stm.core.solve import Solution
from nlshear.stm.core.truss import Node, Strut, Tie, Vector
from nlshear.units import FORCE, LENGTH

_COLOURS = ListedColormap(colormaps["YlOrRd"](np.linspace(0, 0.85, 256)))
_OVERLOADED = "#5b1a8b"
_FULL = 1.0005  # a utilisation that still prints as 1.000
_MOST_LABELS = 40
_ARROW = 24.0  # points
_VIEWS = {"Elevation": (0, 1), "Section": (2, 1), "Plan": (0, 2)}


class _View(NamedTuple):
    """Two axes of the truss on one sheet."""

    sheet: Sheet
    pair: tuple[int, int]

    def of(self, point: Vector) -> Array:
        return np.array([(*point, 0.0)[axis] for axis in self.pair])


def figures(member: Member, result: Result) -> dict[str, Figure]:
    solution = result._drawing
    if not isinstance(solution, Solution):
        return {}
    title = f"{result.details['edition']}: {result.details['model']}"
    return {"truss": truss_figure(result, solution, title, "its nominal load")}


def truss_figure(result: Result, solution: Solution, title: str, load: str) -> Figure:
    """`load` says in words which load the solution is under."""
    truss, board, units = solution.truss, Board(), result.units
    points = [node.at for node in truss.nodes] + [p for ring in truss.outlines for p in ring]
    places = np.array([(*point, 0.0)[:3] for point in points])
    solid = len(truss.nodes[0].at) == 3
    views = _VIEWS if solid else {"": (0, 1)}
    length, height, _ = np.ptp(places, axis=0)
    room = (540.0, 230.0) if not solid or length > 3 * height else (270.0, 170.0)
    for name, pair in views.items():
        sheet = board.sheet(places[:, pair], room, LENGTH.size(units))
        _draw(_View(sheet, pair), solution, FORCE.size(units))
        along = places[:, pair[0]]
        axis = f"{'xyz'[pair[0]]} ({LENGTH.unit(units)})"
        sheet.ruler(along.min(), along.max(), LENGTH.size(units), axis)
        sheet.title(name or textwrap.fill(title, 90))
    used = ScalarMappable(Normalize(0, 100), _COLOURS)
    sheet.colour_bar(used, range(0, 101, 25), "resistance used (%)")
    dashed = any(part.notional for part in truss.members)
    over = any(check.utilisation(solution.factored) > _FULL for check in solution.checks)
    return board.finish(
        f"{title}. "
        * solid
        + f"The truss at {load} of {FORCE.show(solution.load, units)}, to scale, with forces in "
        f"{FORCE.unit(units)} (tension positive). Struts are bands, ties are lines and nodal zones "
        "are boxes, each coloured by its most used check."
        + over * " Purple is overloaded."
        + dashed * " Dashed panels are checked by sections."
    )


def _draw(view: _View, solution: Solution, force_unit: float) -> None:
    truss = solution.truss
    used: dict[str, float] = {}
    for check in solution.checks:
        for name in check.parts:
            used[name] = max(used.get(name, 0.0), check.utilisation(solution.factored))
    _outlines(view, truss.outlines)
    loaded = [pair for pair in zip(truss.members, solution.forces, strict=True) if pair[1]]
    _members(view, solution, [part for part, _ in loaded], used)
    joined = {end for part, _ in loaded for end in (part.start, part.end)}
    nodes = [node for node in truss.nodes if node.name in joined]
    boxes = [node for node in nodes if node.size]
    colours = [_colour(used.get(node.name)) for node in boxes]
    view.sheet.shapes([_box(view, node) for node in boxes], fc=colours, ec=INK, lw=0.7, zorder=3)
    dots = [view.of(node.at) for node in nodes]
    view.sheet.discs(dots, 1.6 * view.sheet.point, color=INK, lw=0, zorder=5)
    view.sheet.keep_clear([dot, dot] for dot in dots)
    for forces in (solution.loads, solution.reactions):
        _arrows(view, solution, forces, force_unit)
    names: dict[tuple[float, ...], list[str]] = {}
    for node in sorted(nodes, key=lambda node: not node.size)[:_MOST_LABELS]:
        names.setdefault(tuple(view.of(node.at).round()), []).append(node.name[:16])
    for at, together in names.items():
        away = (0.0, 1.0 if at[1] > view.sheet.middle[1] else -1.0)
        view.sheet.label(", ".join(together[:4]), at, away, size=7.5, weight="bold")
    real = sorted((pair for pair in loaded if not pair[0].notional), key=lambda pair: -pair[1])
    written = set()
    for part, force in real[:_MOST_LABELS]:
        one, two = (view.of(truss.named[name].at) for name in (part.start, part.end))
        text = signed(number((-force if isinstance(part, Strut) else force) / force_unit))
        if (one != two).any() and (label := (text, *(one + two).round())) not in written:
            written.add(label)  # in space, equal members lie behind one another
            shares = np.array([[0.5], [0.62], [0.38], [0.25], [0.75]])
            view.sheet.label_on(text, one + shares * (two - one), size=7)


def _outlines(view: _View, outlines: tuple[tuple[Vector, ...], ...]) -> None:
    """A plane outline that lies within another is a hole."""
    rings, fills = list[Array](), []
    for outline in outlines:
        corners = np.array([view.of(point) for point in outline])
        hole = len(outline[0]) == 2 and any(Path(k).contains_points(corners).all() for k in rings)
        rings.append(corners)
        fills.append("white" if hole else CONCRETE)
    view.sheet.shapes(rings, fc=fills, ec=GREY, lw=0.8, zorder=0)


def _colour(used: float | None) -> Any:
    if used is None:
        return "white"
    return _OVERLOADED if used > _FULL else _COLOURS(min(used, 0.999))


def _members(
    view: _View, solution: Solution, parts: list[Strut | Tie], used: dict[str, float]
) -> None:
    sheet, named = view.sheet, solution.truss.named
    lines = {k.name: np.array([view.of(named[end].at) for end in (k.start, k.end)]) for k in parts}
    parts = [part for part in parts if np.ptp(lines[part.name], axis=0).any()]
    panels = [part.name for part in parts if part.notional]
    colours = [_colour(max(used[name], 0.3)) if name in used else GREY for name in panels]
    sheet.lines(map(lines.__getitem__, panels), colors=colours, linestyle="--", lw=1.2, zorder=2)
    ties = [part.name for part in parts if isinstance(part, Tie) and not part.notional]
    sheet.lines(map(lines.__getitem__, ties), True, color=INK, lw=4, zorder=4)
    colours = [_colour(used.get(name)) for name in ties]
    sheet.lines(map(lines.__getitem__, ties), colors=colours, lw=2.5, zorder=4)
    struts = [part for part in parts if isinstance(part, Strut) and not part.notional]
    struts.sort(key=lambda strut: used.get(strut.name, 0.0))
    bands = [_band(view, solution, strut, *lines[strut.name]) for strut in struts]
    colours = [_colour(used.get(strut.name)) for strut in struts]
    sheet.shapes(bands, fc=colours, alpha=0.75, lw=0, zorder=1)
    sheet.lines((lines[k.name] for k in struts), color=INK, linestyle=":", lw=0.8, zorder=2)


def _band(view: _View, solution: Solution, strut: Strut, one: Array, two: Array) -> list[Array]:
    normal = np.array([one[1] - two[1], two[0] - one[0]]) / np.linalg.norm(two - one)
    ends = (solution.truss.named[name] for name in (strut.start, strut.end))
    first, second = (_half_face(view, solution, strut, node, normal) for node in ends)
    first, second = (first if first.any() else second), (second if second.any() else first)
    return [one + first, two + second, two - second, one - first]


def _half_face(view: _View, solution: Solution, strut: Strut, node: Node, normal: Array) -> Array:
    """From a node to the edge of a strut, which shares each face with others that press on it."""
    neck = strut.section[0] / 2 if strut.section else math.inf
    if node.size is None:
        return normal * (neck if strut.section else 0)
    face = _on_box(view, solution, strut, node, normal)
    return face * neck / half if (half := face @ normal) > neck else face


def _on_box(view: _View, solution: Solution, strut: Strut, node: Node, normal: Array) -> Array:
    assert node.size is not None
    if node.angle:
        corners = _box(view, node) - view.of(node.at)
        return np.asarray(corners[np.argmax(corners @ normal)])
    truss = solution.truss
    rays = {i: ray for i, ray in truss.rays[node.name] if i < len(truss.struts)}
    own, shares = truss.position[strut.name], []
    for axis in view.pair[::-1]:
        pushes = {
            i: max(solution.forces[i] * r[axis] * rays[own][axis], 0) for i, r in rays.items()
        }
        shares.append(pushes[own] and pushes[own] / sum(pushes.values()))
    return np.asarray(view.of(node.size) * np.sign(normal) * shares / 2)


def _box(view: _View, node: Node) -> Array:
    assert node.size is not None
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * view.of(node.size) / 2
    turn = node.angle if view.pair == (0, 1) else 0.0
    cos, sin = math.cos(turn), math.sin(turn)
    return np.asarray(view.of(node.at) + corners @ np.array([[cos, sin], [-sin, cos]]))


def _arrows(view: _View, solution: Solution, forces: dict[str, Vector], unit: float) -> None:
    largest = max((math.hypot(*force) for force in forces.values()), default=0.0)
    tails, tips, labels = [], [], {}
    for name, force in forces.items():
        node, seen = solution.truss.named[name], view.of(force)
        if (size := float(np.linalg.norm(seen))) <= 0.02 * largest:
            continue
        along, at = seen / size, view.of(node.at)
        arrow = along * _ARROW * view.sheet.point
        tip = at - along * (np.ptp(_box(view, node) @ along) / 2 if node.size else 0.0)
        hangs = force[1] < 0 and not (node.size or node.at[1])  # from the soffit
        tails.append(at if hangs else tip - arrow)
        tips.append(at + arrow if hangs else tip)
        end, away = (tips[-1], along) if hangs else (tails[-1], -along)
        labels[number(size / unit), tuple(end.round())] = away
    view.sheet.arrows(tails, tips, INK, 1.0)
    for (text, place), away in list(labels.items())[:_MOST_LABELS]:
        view.sheet.label(text, place, away, size=7.5)
