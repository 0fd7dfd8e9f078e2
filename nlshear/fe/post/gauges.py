"""Where the deflection is read, and in which direction."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from nlshear.errors import InputError
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.mesh.search import lengths
from nlshear.fe.model.assembly import Model
from nlshear.fe.post.record import Record
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.notes import Note, assumed
from nlshear.result import Span
from nlshear.units import LENGTH

_OFF_THE_MESH = 1.25  # a natural coordinate; a mesh may round the body off by a little
_MOVING = 0.5  # of the furthest that a load moves; one that moves less does not show the failure
_DIRECTIONS = {-90: "downward", 90: "upward", 0: "to the right", 180: "to the left"}


@dataclass(frozen=True, eq=False)
class Deflection:
    place: Floats
    direction: Floats
    values: Floats
    """At each point of the curve, from the first."""

    @property
    def angle(self) -> float:
        return math.degrees(math.atan2(self.direction[1] + 0.0, self.direction[0]))

    def describe(self, member: Member) -> Note:
        place = ((value, LENGTH) for value in self.place[:2].round(3) + 0.0)
        way = _DIRECTIONS.get(round(self.angle), f"at {self.angle:.0f}° from x")
        other = "" if member.gauge else " [gauge] chooses another point."
        return assumed(f"The deflection is read at x = {{}}, y = {{}}, {way}.{other}", *place)


def probes(member: Member, model: Model) -> Floats:
    """(points, dimension, unknowns): what gives the displacement of each loaded place, then the
    gauge's."""
    layout = model.layout
    found = [_probe(model, place) for place in _loaded_places(member, layout)[0]]
    if member.gauge:
        gauge = _probe(model, _gauge_place(member, layout))
        if not gauge.any():
            raise InputError(f"{member.origin}: gauge is off the concrete. Check its x and y.")
        sideways = member.gauge.angle is not None and member.gauge.angle % 180 != 90
        held = member.plane_body().restraints if sideways else ()
        pins = [restraint for restraint in held if restraint.fix_x]
        if len(pins) == 1 and not pins[0].clamped:  # the model may be held elsewhere along x
            pin = np.array([*pins[0].bearing.middle, 0.0][: model.dimension])
            gauge[0] -= _probe(model, pin)[0]
        found.append(gauge)
    return np.array(found)


def deflection(member: Member, record: Record, span: Span | None) -> Deflection:
    """At the member's gauge, or else at a rising load that moves with its force.

    In a beam that is at an end of the critical span or else nearest to it; elsewhere the largest.
    """
    layout = record.model.layout
    moves = record.displacements
    moves -= moves[0]
    places, forces = _loaded_places(member, layout)
    sizes = lengths(forces)
    directions = forces / sizes[:, None]
    start = next((k for k, point in enumerate(record.points) if point.held), 0)
    gone = ((moves[record.peak.index] - moves[start])[: len(sizes)] * directions).sum(axis=1)
    if span:
        away = np.abs(places[:, 0] - (span.start + span.end) / 2).round(3)
        at_an_end = np.abs(away - span.length / 2) <= 0.01 + 1e-5 * span.length / 2
        at_an_end &= gone > _MOVING * gone.max()
        chosen = np.lexsort((-gone, away, ~at_an_end, gone <= 0))[0]
    else:
        chosen = np.lexsort((-gone, -sizes.round(6), gone < _MOVING * gone.max()))[0]
    place, direction = places[chosen], directions[chosen]
    if member.gauge:
        chosen, place = -1, _gauge_place(member, layout)
        if member.gauge.angle is not None:
            angle = math.radians(member.gauge.angle)
            direction = np.array([math.cos(angle), math.sin(angle), 0.0][: len(place)]).round(15)
    return Deflection(place, direction, moves[:, chosen] @ direction)


def _loaded_places(member: Member, layout: Layout) -> tuple[Floats, Floats]:
    """The places of the rising loads, and their forces.

    The centre of a distributed load that passes a support says little. So it also has a place in
    the middle of each bay that it covers, and at its end on an overhang.
    """
    places = layout.frame.to_member(np.array([load.centre for load in layout.loads]))
    forces = layout.frame.turned(np.array([load.force for load in layout.loads]))
    if not isinstance(member, Beam):
        return places, forces
    supports, xs = [support.x for support in member.supports], []
    for line in member.distributed_loads:
        passed = [x for x in supports if line.start < x < line.end]
        for low, high in pairwise(
            [line.start, *passed, line.end] if passed and line.rising else ()
        ):
            xs.append(
                low if low < supports[0] else high if high > supports[-1] else (low + high) / 2
            )
    if not xs:
        return places, forces
    dimension = places.shape[1]
    more = np.array([(x, member.section.height, 0.0) for x in xs])[:, :dimension]
    down = np.tile((0.0, -1.0, 0.0)[:dimension], (len(xs), 1))
    return np.vstack([places, more]), np.vstack([forces, down])


def _gauge_place(member: Member, layout: Layout) -> Floats:
    """Without a y it is on the top face, where a load's deflection is read too."""
    assert member.gauge is not None
    x, y = member.gauge.x, member.gauge.y
    if y is None:
        corners = layout.mesh.nodes[layout.mesh.cells]
        along = _modelled(layout, np.array([x, 0.0, 0.0]))[0][0]
        gap = np.abs(along - np.clip(along, corners[..., 0].min(1), corners[..., 0].max(1)))
        y = corners[gap == gap.min(), :, 1].max() + layout.frame.y
    return np.array([x, y, 0.0][: layout.mesh.nodes.shape[1]])


def _modelled(layout: Layout, place: Floats) -> tuple[Floats, Floats]:
    """The model's point that stands for one of the member, and the signs of its displacements."""
    point, signs = np.array(layout.frame.to_model(place)), layout.frame.turned(np.ones(len(place)))
    for axis in layout.mirrors:
        if point[axis] > 0:
            point[axis], signs[axis] = -point[axis], -signs[axis]
    return point, signs


def _probe(model: Model, place: Floats) -> Floats:
    """(dimension, unknowns), all zero for a point off the mesh."""
    mesh = model.layout.mesh
    point, signs = _modelled(model.layout, place)
    (low, high), place = shapes.boxes(mesh), point[:, None]
    gap = lengths(np.maximum(np.maximum(low - place, place - high), 0).T)
    near = mesh.cells[gap <= gap.min() + 1e-3]
    natural, weights = shapes.located(mesh.nodes[near], point[None])
    furthest = np.abs(natural).max(axis=1)
    best = furthest.argmin()
    probe = np.zeros((model.dimension, model.size))
    if furthest[best] < _OFF_THE_MESH:
        own = weights[best] if furthest[best] <= 1 else shapes.values(natural.clip(-1, 1))[best]
        dofs = model.node_dofs[near[best]]
        np.add.at(probe, (np.arange(model.dimension), dofs), own[:, None] * signs)
    return probe
