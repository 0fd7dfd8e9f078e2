"""A beam's shear and moment diagrams, with the capacities over them."""

from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure

from nlshear.report.blocks import number
from nlshear.report.diagrams import Capacity, Diagram, Diagrams
from nlshear.report.figures.sheet import DOWN, LEFT, RIGHT, UP, Board, Sheet, signed
from nlshear.report.figures.style import GREY, INK, SLATE, method_colour
from nlshear.units import FORCE, LENGTH, MOMENT

_WIDTH, _HEIGHT = 520.0, 125.0  # points
_OFF_THE_SCALE = 2.2  # times the greatest demand; a capacity beyond this is drawn there, dotted
_MOST_LABELS = 16


def shear_and_moment(found: Diagrams, caption: str) -> Figure:
    beam, board = found.beam, Board()
    units = beam.units
    panels = (
        (found.shear, FORCE, f"Shear ({FORCE.unit(units)})"),
        (found.moment, MOMENT, f"Moment ({MOMENT.unit(units)}), sagging upward"),
    )
    sheets = []
    for diagram, dimension, title in panels:
        capacities = _least(diagram.capacities)
        limit = _OFF_THE_SCALE * np.abs(diagram.demand).max()
        levels = [0, *diagram.demand, *np.clip([k.value for k in capacities], -limit, limit)]
        rise = _HEIGHT / _WIDTH * (beam.end - beam.start) / (np.ptp(levels) or 1.0)
        corners = [(beam.start, rise * min(levels)), (beam.end, rise * max(levels))]
        sheet = board.sheet(corners, (_WIDTH, 2 * _HEIGHT), LENGTH.size(units), new_row=True)
        _draw(sheet, diagram, capacities, rise, limit, dimension.size(units))
        supports = [[(k.x, corners[0][1]), (k.x, corners[1][1])] for k in beam.supports]
        sheet.lines(supports, color=GREY, lw=0.5, linestyle="-.", zorder=0)
        sheet.title(title)
        sheets.append(sheet)
    sheet.ruler(beam.start, beam.end, LENGTH.size(units), f"x ({LENGTH.unit(units)})")
    methods = dict.fromkeys(k.method for panel in panels for k in panel[0].capacities)
    sheet.key({f"capacity by {method}": method_colour(method) for method in methods})
    Sheet.align(sheets)
    return board.finish(caption)


def _least(capacities: list[Capacity]) -> list[Capacity]:
    """Where a method has two of one sign at a place, the lesser; with equal neighbours joined."""
    kept: list[Capacity] = []
    for kind in dict.fromkeys((k.method, k.value > 0) for k in capacities):
        own = [k for k in capacities if (k.method, k.value > 0) == kind]
        for start, end in pairwise(sorted({x for k in own for x in (k.start, k.end)})):
            there = [k.value for k in own if k.start <= start and end <= k.end]
            if there:
                value, last = min(there, key=abs), kept[-1] if kept else None
                if last and last[:3:2] == (kind[0], start) and np.isclose(last.value, value, 2e-3):
                    start = kept.pop().start
                kept.append(Capacity(kind[0], start, end, value))
    return kept


def _draw(
    sheet: Sheet,
    diagram: Diagram,
    capacities: list[Capacity],
    rise: float,
    limit: float,
    unit: float,
) -> None:
    """`rise` is the height on the drawing, in mm, of one N or N·mm."""
    x, demand = diagram.x, diagram.demand
    curve = np.column_stack([[x[0], *x, x[-1]], [0, *(rise * demand), 0]])
    sheet.shapes([curve], fc="#dfe3e8", lw=0, zorder=1)
    sheet.lines([curve, curve[[0, -1]]], True, colors=[INK, SLATE], lw=[1.1, 0.6], zorder=2)
    lines = [
        [(at, rise * np.clip(one.value, -limit, limit)) for at in (one.start, one.end)]
        for one in capacities
    ]
    colours = [method_colour(one.method) for one in capacities]
    dashes = [":" if abs(one.value) > limit else "-" for one in capacities]
    sheet.lines(lines, True, colors=colours, linestyles=dashes, lw=1.8, zorder=3)
    for at in _peaks(demand)[:_MOST_LABELS]:
        inward = RIGHT if abs(demand[min(at + 2, len(x) - 1)]) > abs(demand[at - 2]) else LEFT
        toward = np.add(inward, DOWN if demand[at] > 0 else UP) / 2**0.5
        sheet.label(signed(number(demand[at] / unit)), curve[at + 1], toward, weight="bold")
    longest = sorted(
        zip(capacities, lines, colours, strict=True), key=lambda k: k[0].start - k[0].end
    )
    for one, line, colour in longest[:_MOST_LABELS]:
        text = signed(number(one.value / unit))
        sheet.label(text, np.mean(line, axis=0), UP if one.value > 0 else DOWN, color=colour)


def _peaks(demand: np.ndarray) -> list[int]:
    """The greatest value of each stretch of one sign, unless it is slight; the greatest first."""
    size = np.abs(demand)
    stretches = np.split(np.arange(len(size)), np.flatnonzero(np.diff(np.sign(demand))) + 1)
    tops = [int(stretch[np.argmax(size[stretch])]) for stretch in stretches]
    return sorted((at for at in tops if size[at] > 0.03 * size.max()), key=lambda at: -size[at])
