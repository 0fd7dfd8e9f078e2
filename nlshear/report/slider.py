"""The states along a load-deflection curve, packed for the page's script to draw.

A state holds one byte a value, in base 64. templates/slider.js reads what this module writes.
"""

import base64
from typing import Any

import numpy as np
from matplotlib.colors import Colormap, to_hex
from numpy.typing import ArrayLike

from nlshear.fe.post.fields import Fields, principal
from nlshear.formats.meshes.cells import boundary
from nlshear.kinematic.published import SpanResponse
from nlshear.kinematic.shape import Drawing
from nlshear.member.base import Member
from nlshear.member.materials import STEEL_MODULUS
from nlshear.report.blocks import Slider, number
from nlshear.report.figures.field_layers import BARS, CRACKS, HAIRLINE, STRUTS, Scene
from nlshear.report.figures.field_views import views
from nlshear.report.method_text import COMPONENTS
from nlshear.result import Result
from nlshear.units import FORCE, LENGTH, STRESS, Dimension, System

_MOST_VALUES = 400_000  # cells times states, which keeps a page's data near 2 MB
_MOST_STATES = 60
_PAST_THE_PEAK = 2.5  # times the deflection at the peak; the rest of a 2PKT curve is a long tail


def slider(member: Member, result: Result, mark: tuple[str, float] | None = None) -> Slider | None:
    """None for a result without states. `mark` names a load to show on the curve, in its units."""
    drawing, curve = result._drawing, result.curve
    if curve is None:
        return None
    if isinstance(drawing, Fields) and drawing.snapshots:
        data, shown = _of_fields(member, drawing), slice(None)
        caption = "the cracks, the principal compression and the stress in the bars"
    elif isinstance(drawing, Drawing) and "along_curve" in result.details:
        peak = int(np.argmax(curve.load))
        near = np.flatnonzero(curve.deflection <= _PAST_THE_PEAK * curve.deflection[peak])
        shown = slice(max(near[-1], peak) + 1)
        data = _of_kinematics(member, result, drawing.course.crack, shown.stop)
        caption = "the critical crack, the mean stress in its tie, and what carries the shear"
    else:
        return None
    data |= {
        "curve": np.column_stack([curve.deflection, curve.load])[shown].round(4).tolist(),
        "units": [LENGTH.unit(result.units), FORCE.unit(result.units)],
        "mark": mark,
    }
    return Slider(data, f"Move the slider along the curve of {result.method} to see {caption}.")


def _of_fields(member: Member, fields: Fields) -> dict[str, Any]:
    view, units = views(member, fields)[0], member.units
    scene, mesh, cells = Scene(fields, view.section, units), view.section.mesh, view.section.cells
    kept = _thinned(len(fields.snapshots), max(_MOST_VALUES // len(cells), 4), fields.peak)
    snapshots, at_peak = [fields.snapshots[at] for at in kept], fields.snapshots[fields.peak]
    # Past the peak one crack runs away. Its width would leave the earlier ones pale.
    widest = max(2 * float(at_peak.crack_width.max()), HAIRLINE)
    widest = min(widest, max(HAIRLINE, *(float(one.crack_width.max()) for one in snapshots)))
    hardest = max(float(np.quantile(-principal(at_peak.stress)[0][:, 0], 0.99)), 1e-6)
    states = []
    for one in snapshots:
        normal = view.section.project(principal(one.strain[cells], shear=0.5)[1][:, -1])
        width = one.crack_width[cells] * (np.hypot(*normal.T) > 0.3)
        compression = np.maximum(-principal(one.stress[cells])[0][:, 0], 0)
        readings = [
            ("widest crack", _shown(one.crack_width.max(), LENGTH, units)),
            ("greatest compression", _shown(compression.max(), STRESS, units)),
        ]
        if len(one.bar_stress):
            readings.append(("greatest bar tension", _shown(one.bar_stress.max(), STRESS, units)))
        states.append(
            {
                "at": [one.deflection / LENGTH.size(units), one.load / FORCE.size(units)],
                "readings": readings,
                "widths": _bytes(np.sqrt(width / widest) * (width >= min(HAIRLINE, widest / 10))),
                "turns": _bytes(np.arctan2(normal[:, 0], -normal[:, 1]) % np.pi / np.pi),
                "shades": _bytes(compression / hardest),
                "bars": _bytes((one.bar_stress / fields.bar_yield + 1) / 2),
            }
        )
    return {
        "edges": _rounded(mesh.nodes[boundary(mesh.cells)]),
        "plates": _rounded([at.ends for at in view.contacts if at.kind != "spread"]),
        "nodes": _rounded(mesh.nodes),
        "cells": mesh.cells.tolist(),
        "cracks": _rounded(np.column_stack([scene.centres, 0.55 * scene.sizes])),
        "bars": _rounded(scene.bars),
        "states": states,
        "peak": kept.index(fields.peak),
        "scales": {
            "cracks": _scale("crack width", CRACKS, "0", _shown(widest, LENGTH, units)),
            "shades": _scale("compression", STRUTS, "0", _shown(hardest, STRESS, units)),
            "bars": _scale("bar stress", BARS, "−fy", "+fy"),
        },
    }


def _of_kinematics(
    member: Member, result: Result, response: SpanResponse, count: int
) -> dict[str, Any]:
    assert result.curve is not None
    curve, along, span, units = (
        result.curve,
        result.details["along_curve"],
        response.span,
        result.units,
    )
    body, section, peak = member.plane_body(), span.section, int(np.argmax(curve.load))
    foot = np.array([span.foot_edge_x, 0.0 if span.sagging else section.height])
    reach = np.sign(span.tip_x - span.foot_x) * span.reach
    half = np.array([reach, section.height if span.sagging else -section.height]) / 2
    level = section.height - section.depth if span.sagging else section.depth
    widths = np.array(along["crack_width"], dtype=float)
    widest = max(2 * widths[peak], HAIRLINE / LENGTH.size(units))
    kept, states = _thinned(count, _MOST_STATES, peak), []
    for at in kept:
        stress = min(STEEL_MODULUS * along["tie_strain"][at], section.fy)
        lengths = [
            (name, along[name.replace(" ", "_")][at]) for name in ("crack width", "crack slip")
        ]
        shears = [(name, along[key][at]) for key, name in COMPONENTS.items()]
        states.append(
            {
                "at": [curve.deflection[at], curve.load[at]],
                "readings": [
                    *((name, f"{number(size, 2)} {LENGTH.unit(units)}") for name, size in lengths),
                    ("mean stress in the tie", _shown(stress, STRESS, units)),
                    *((name, f"{number(size)} {FORCE.unit(units)}") for name, size in shears),
                ],
                "widths": _bytes([np.sqrt(max(widths[at], 0) / widest)]),
                "turns": _bytes([np.arctan2(half[1], half[0]) % np.pi / np.pi]),
                "shades": "",
                "bars": _bytes([(stress / section.fy + 1) / 2]),
            }
        )
    bearings = [k.bearing for k in body.restraints] + [k.bearing for k in body.pushes if k.plate]
    return {
        "edges": _rounded(np.stack([body.outline, np.roll(body.outline, 1, axis=0)], axis=1)),
        "plates": _rounded([(bearing.start, bearing.end) for bearing in bearings]),
        "nodes": _rounded(body.outline),
        "cells": [list(range(len(body.outline)))],
        "cracks": _rounded([[*(foot + half), np.hypot(*half)]]),
        "bars": _rounded([[(span.foot_x, level), (span.tip_x, level)]]),
        "states": states,
        "peak": kept.index(peak),
        "scales": {
            "cracks": _scale(
                "crack width", CRACKS, "0", f"{number(widest, 2)} {LENGTH.unit(units)}"
            ),
            "bars": _scale("bar stress", BARS, "−fy", "+fy"),
        },
    }


def _thinned(count: int, most: int, peak: int) -> list[int]:
    return sorted({peak, *np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()})


def _bytes(shares: ArrayLike) -> str:
    packed = np.rint(255 * np.clip(np.nan_to_num(shares), 0, 1)).astype(np.uint8)
    return base64.b64encode(packed.tobytes()).decode()


def _rounded(places: ArrayLike) -> Any:
    return np.round(np.asarray(places, dtype=float), 1).tolist()


def _shown(value: float, dimension: Dimension, units: System) -> str:
    return f"{number(max(float(value), 0.0) / dimension.size(units))} {dimension.unit(units)}"


def _scale(name: str, colours: Colormap, least: str, most: str) -> dict[str, Any]:
    steps = [to_hex(tuple(colour)) for colour in colours(np.linspace(0, 1, 33))]
    return {"name": name, "colours": steps, "least": least, "most": most}
