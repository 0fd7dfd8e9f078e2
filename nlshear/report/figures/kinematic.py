"""Figures of a 2PKT result: what carries the shear, and how the beam deforms."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nlshear.kinematic.coverage import extensions
from nlshear.kinematic.geometry import Array, block_displacement, fan_displacement
from nlshear.kinematic.published import SpanResponse
from nlshear.kinematic.shape import Drawing
from nlshear.member.base import Member
from nlshear.report.blocks import number
from nlshear.report.figures.style import (
    BLUE,
    CONCRETE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    new_figure,
)
from nlshear.result import Result
from nlshear.units import FORCE, LENGTH

_COMPONENTS = {
    "clz": ("loading zone (all the concrete, before the crack)", BLUE),
    "interlock": ("aggregate interlock", ORANGE),
    "stirrups": ("stirrups", GREEN),
    "dowels": ("dowel action", PURPLE),
}
_DRAWN_DEFLECTION = 0.12  # of the height
_FAN_STRUTS = 7
_LEAST_DRAWN = 0.02  # of the peak shear


def figures(member: Member, result: Result) -> dict[str, Figure]:
    if not isinstance(drawing := result._drawing, Drawing):
        return {}
    components = _components_along_curve if result.curve else _components_at_peak
    drawn = {"components": components(result), "deformed": _deformed(result, drawing.course.crack)}
    if extensions(drawing.history):
        drawn["beam"] = _whole_beam(result, drawing)
    return drawn


def _components_along_curve(result: Result) -> Figure:
    assert result.curve is not None
    force, length = FORCE.unit(result.units), LENGTH.unit(result.units)
    along, shear = result.details["along_curve"], result.curve.shear
    figure, (left, right) = new_figure(1, 2, (9, 4.6), sharey=True, width_ratios=(3, 2))
    left.plot(result.curve.deflection, shear, color=INK, linewidth=2, label="total")
    for key, (label, colour) in _COMPONENTS.items():
        left.plot(result.curve.deflection, along[key], color=colour, label=label)
    direct = shear - np.sum([along[key] for key in _COMPONENTS], axis=0)
    if direct.max() > _LEAST_DRAWN * shear.max():
        left.plot(result.curve.deflection, direct, color=GREY, label="straight to the support")
    left.set(xlabel=f"Deflection ({length})", ylabel=f"Shear ({force})")
    right.plot(along["crack_width"], shear, color=RED, label="crack width")
    right.plot(along["crack_slip"], shear, color=RED, linestyle="--", label="crack slip")
    right.set_xlabel(f"Width and slip at mid-depth ({length})")
    for axes in (left, right):
        axes.set_xlim(left=0)
    left.set_ylim(bottom=0)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle(f"{result.method}: what carries the shear")
    figure.set_label(
        "The four components of the shear in the critical span, and its diagonal crack. "
        "Where the total turns back, the beam snaps to the branch below."
    )
    return figure


def _components_at_peak(result: Result) -> Figure:
    figure, axes = new_figure(size=(7.5, 3))
    values = [result.details["at_peak"][key] for key in _COMPONENTS]
    bars = axes.barh(
        [label.split(" (")[0] for label, _ in _COMPONENTS.values()],
        values,
        color=[colour for _, colour in _COMPONENTS.values()],
    )
    axes.bar_label(bars, [number(value) for value in values], padding=3)
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    axes.set(xlabel=f"Shear ({FORCE.unit(result.units)})")
    axes.set_title(f"{result.method}: what carries the shear at failure")
    figure.set_label("The four components of the shear in the critical span.")
    return figure


def _deformed(result: Result, response: SpanResponse) -> Figure:
    span, cot, size = response.span, response.geometry.cot, LENGTH.size(result.units)
    height = span.section.height
    strain = float(response.mean_strain[response.peak])
    offset = result.details["at_peak"]["clz_displacement"] * size
    deflection = float(response.deflection[response.peak])
    scale = float(f"{_DRAWN_DEFLECTION * height / deflection:.1g}")
    end = max(span.length, height * cot)
    toward_foot = 1 if span.foot_x > span.tip_x else -1

    def placed(x: Array, z: Array, dx: Any = 0.0, dz: Any = 0.0) -> tuple[Array, Array]:
        """In the beam's axes, with the support held at its level."""
        depth = z - scale * (dz - (deflection if span.sagging and np.any(dz) else 0))
        level = height - depth if span.sagging else depth
        return (span.tip_x + toward_foot * (x + scale * dx)) / size, level / size

    figure, axes = new_figure(size=(7.5, min(max(7 * height / end + 1.3, 3), 7)))
    outline = np.array([[0, end, end, 0, 0], [0, 0, height, height, 0]])
    axes.plot(*placed(*outline), color=GREY, linestyle=":", label="unloaded")
    x, z = np.array([[0, end, end, height * cot], [0, 0, height, height]])
    block = placed(x, z, *block_displacement(x, z, cot, strain, offset))
    axes.fill(*block, facecolor=CONCRETE, edgecolor=INK, label="rigid block")
    x = np.concatenate([[0.0], np.linspace(0, height * cot, 4 * _FAN_STRUTS + 1)])
    z = np.where(np.arange(len(x)) > 0, height, 0.0)
    fan = placed(x, z, *fan_displacement(x, z, strain))
    axes.fill(*fan, facecolor="#dcebf5", edgecolor=INK, label="fan of cracks")
    for index in range(5, len(x) - 1, 4):
        axes.plot(fan[0][[0, index]], fan[1][[0, index]], color=GREY, linewidth=0.7)
    axes.fill(
        [fan[0][0], fan[0][-1], block[0][-1], block[0][0]],
        [fan[1][0], fan[1][-1], block[1][-1], block[1][0]],
        color=RED,
        label="critical crack",
    )
    unit = LENGTH.unit(result.units)
    axes.set(aspect="equal", xlabel=f"x ({unit})", ylabel=f"Height ({unit})")
    axes.grid(visible=False)
    axes.set_title(f"{result.method}: the critical span at the peak, displacements × {scale:g}")
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    figure.set_label(
        "The fan opens as the tie stretches, and the block slides as the loading zone crushes."
    )
    return figure


def _whole_beam(result: Result, drawing: Drawing) -> Figure:
    beam, size, unit = (
        drawing.history.final.beam.member,
        LENGTH.size(result.units),
        LENGTH.unit(result.units),
    )
    height, blocks = beam.section.height, drawing.blocks()
    most = max(np.abs(block.sinking).max() for block in blocks)
    scale = float(f"{_DRAWN_DEFLECTION * height / most:.1g}")
    figure, axes = new_figure(size=(9, min(14 * height / (beam.end - beam.start) + 1.7, 7)))
    outline = np.array([[beam.start, beam.end], [0, height]]) / size
    axes.plot(outline[0, [0, 1, 1, 0, 0]], outline[1, [0, 0, 1, 1, 0]], color=GREY, linestyle=":")
    faces = [np.array([block.x, block.y - scale * block.sinking]) / size for block in blocks]
    for face in faces:
        axes.fill(*face, facecolor=CONCRETE, edgecolor=INK, linewidth=0.8)
    for crack, (left, right) in zip(drawing.cracks(), pairwise(faces), strict=True):
        corner = left.shape[1] // 2
        gap = np.hstack([left[:, corner - 1 : corner + 1], right[:, [-1, 0]]])
        colour = RED if crack.fails else BLUE
        axes.fill(*gap, color=colour, linewidth=1)
        label = f"{crack.width / size:.2g} {unit}"
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        axes.text(
            *gap.mean(axis=1), label, color=colour, ha="center", va="center", bbox=box, size=8
        )
    for support, reaction in zip(beam.supports, result.details["reactions"], strict=True):
        place = support.x / size, -scale * support.settlement / size
        _force(axes, place, -1, f"{number(reaction)} {FORCE.unit(result.units)}")
    for load in beam.loads:
        _force(axes, (load.x / size, height / size), 1, "")
    for line in beam.distributed_loads:
        ends = line.start / size, line.end / size
        axes.fill_between(ends, height / size, 1.06 * height / size, color=GREY, alpha=0.4, lw=0)
    axes.set(
        aspect="equal", xlabel=f"x ({unit})", ylim=(-0.55 * height / size, 1.4 * height / size)
    )
    axes.grid(visible=False)
    axes.get_yaxis().set_visible(False)
    axes.spines["left"].set_visible(False)
    axes.set_title(f"{result.method}: the beam at the peak, deflections × {scale:g}")
    figure.set_label(
        "The displaced beam, with the reactions and the width of each open diagonal crack. The "
        "crack of the critical span is red."
    )
    return figure


def _force(axes: Axes, place: tuple[float, float], side: int, label: str) -> None:
    """An arrow onto the beam, from above or from below."""
    arrow = {"arrowstyle": "-|>", "color": INK, "shrinkB": 0}
    axes.annotate(
        label,
        place,
        (0, 20 * side),
        textcoords="offset points",
        ha="center",
        va="center",
        arrowprops=arrow,
        size=8,
    )
