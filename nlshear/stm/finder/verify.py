"""The last word on a solved truss: does its stress field really fit in the member?

This works from the shapes themselves, not from the conditions that sizing followed.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from nlshear.stm.core.solve import Solution
from nlshear.stm.finder.geometry import Outline, box, cross, dot, touching, unit
from nlshear.stm.finder.steel import Line, Sheet, levels
from nlshear.stm.finder.trial import Trial

_SLIVER = 2e-3  # of a shape's area: what sizing leaves inexact


def faults(trial: Trial, solution: Solution) -> Iterator[str]:
    """The truss's nodes are in the order of the layout's joints."""
    domain, truss = trial.domain, solution.truss
    index = {node.name: k for k, node in enumerate(truss.nodes)}
    zones = trial.zones
    for k, zone in zones.items():
        if _outside(zone, domain.layers[trial.joint_layers[k]].outline):
            yield f"node {truss.nodes[k].name} leaves the concrete"
    for one, two in touching(zones):
        if _overlap(zones[one], zones[two]):
            yield f"nodes {truss.nodes[one].name} and {truss.nodes[two].name} overlap"
    struts, ends = truss.struts, [(index[k.start], index[k.end]) for k in truss.struts]
    bodies = trial.bodies(ends, [k.section[0] if k.section else None for k in struts])
    for k, strut in enumerate(struts):
        thickness = (strut.web or truss.web).thickness
        layer = next(layer for layer in domain.layers if layer.thickness == thickness)
        if _outside(bodies[k], layer.outline):
            yield f"strut {strut.name} leaves the concrete"
    for one, two in touching(
        {n: bodies[n] for n, k in enumerate(struts) if solution.force(k.name) > 0}
    ):
        if not {*ends[one]} & {*ends[two]} and _overlap(bodies[one], bodies[two], 10 * _SLIVER):
            yield f"struts {struts[one].name} and {struts[two].name} overlap"
    yield from _tie_faults(trial)
    yield from _plate_faults(trial, solution, index)


def _outside(shape: Any, outline: Outline) -> bool:
    return not outline.covers(shape) and bool(
        shape.difference(outline.shape).area > _SLIVER * shape.area
    )


def _overlap(one: Any, two: Any, share: float = _SLIVER) -> bool:
    return bool(one.intersection(two).area > share * min(one.area, two.area))


def _tie_faults(trial: Trial) -> Iterator[str]:
    layout = trial.layout
    bands: list[tuple[Line | complex, Any]] = []
    for link, way in zip(layout.links, layout.ways, strict=True):
        start, end = layout.points[link.start], layout.points[link.end]
        if isinstance(link.steel, Line):
            low, high = max(s.low for s in link.legs), min(s.high for s in link.legs)
            layers, ends = levels(link.legs), np.array([start, end]) / link.steel.along
            nearest = ends.real.clip(low, high) + 1j * ends[0].imag.clip(layers[0], layers[-1])
            if abs(ends - nearest).max() > 0.5:
                yield "a tie leaves its bars"
            bands.append((link.steel, shapely.box(ends.real.min(), 0, ends.real.max(), 1)))
        elif isinstance(link.steel, Sheet):
            band = box((start + end) / 2, way, abs(end - start), link.band)
            if abs(cross(way, link.steel.along)) > 1e-6 or _outside(band, link.steel.outline):
                yield "a tie leaves its web steel"
            bands.append((link.steel.along, band))
    for (along, band), (other, second) in combinations(bands, 2):
        if along == other and _overlap(band, second):
            yield "two ties count the same steel"


def _plate_faults(trial: Trial, solution: Solution, index: dict[str, int]) -> Iterator[str]:
    layout, truss, frame = trial.layout, solution.truss, trial.domain.frame
    for name, k in index.items():
        joint = layout.joints[k]
        if joint.plate is None:
            continue
        plate = joint.plate
        push = frame.turned(
            sum(
                complex(*ray) * solution.forces[i] * (1 if i < len(truss.struts) else -1)
                for i, ray in truss.rays[name]
            )
        )
        if abs(push) < 1e-6 * solution.load:
            continue
        middle = plate.centre + joint.side * (1 - joint.share) * plate.length / 2 * plate.along
        if dot(push, plate.inward) < 0:
            yield f"the plate at node {name} pulls"
        elif abs(cross(unit(push), joint.at - middle)) > 0.5:
            yield f"node {name} is off the line of its force"
        if joint.length > joint.share * plate.length * (1 + _SLIVER):
            yield f"node {name} is longer than its plate"
