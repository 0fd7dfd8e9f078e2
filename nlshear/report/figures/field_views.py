"""Which sections of a finite element model to show, and the plates and loads that are in each."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from nlshear.body.polygons import concrete
from nlshear.body.solid import Box
from nlshear.fe.mesh.cells import Floats
from nlshear.fe.post.fields import Fields
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.report.figures.member.beam import body_of
from nlshear.report.figures.member.elevation import placed, way_of
from nlshear.report.figures.member.pen import ARROW, Pen, Words
from nlshear.report.figures.sheet import Sheet
from nlshear.report.sections import Section, cut, plane_view
from nlshear.units import LENGTH, System


@dataclass(frozen=True, eq=False)
class Contact:
    kind: Literal["support", "clamp", "load", "spread"]
    ends: Floats
    outward: Floats
    force: Floats
    """A load's direction."""


@dataclass(frozen=True, eq=False)
class View:
    section: Section
    contacts: list[Contact]
    name: str = ""
    along: str = "x"


def views(member: Member, fields: Fields) -> list[View]:
    """All of a plane model; or a solid's long section, followed by its cross-sections."""
    if fields.mesh.nodes.shape[1] == 2:
        return [View(plane_view(fields.mesh), _plane_contacts(member))]
    return _solid_views(member, fields)


def _plane_contacts(member: Member) -> list[Contact]:
    body = body_of(member) if isinstance(member, Beam) else member.plane_body()
    shape = concrete(body)
    return [
        Contact("clamp" if held.clamped else "support", *placed(held.bearing, shape), np.zeros(2))
        for held in body.restraints
    ] + [
        Contact("load" if push.plate else "spread", *placed(push.bearing, shape), way_of(push))
        for push in body.pushes
    ]


def _solid_views(member: Member, fields: Fields) -> list[View]:
    body, up = member.solid_body(), np.array([0.0, 1.0])

    def centre(box: Box) -> Floats:
        return np.asarray(np.mean([box.low, box.high], axis=0)[::2])

    def face(box: Box) -> Floats:
        return up if box.low[1] > fields.mesh.nodes[:, 1].min() + 1 else -up

    def view(through: Floats, heading: Floats, name: str, along: str) -> View:
        section = cut(fields.mesh, (through[0], through[1]), (heading[0], heading[1]))
        across = section.axes[0, ::-2] * [1, -1]

        def ends(box: Box) -> Floats:
            plan = np.array(
                [
                    (x, box.low[1], z)
                    for x, _, _ in (box.low, box.high)
                    for _, _, z in (box.low, box.high)
                ]
            )
            flat = section.project(plan)
            return np.array([flat.min(axis=0), flat.max(axis=0)])

        def shows(box: Box) -> bool:
            half = (np.array(box.high) - box.low)[::2] / 2
            return along == "x" or abs((centre(box) - through) @ across) <= half @ np.abs(across)

        contacts = [
            Contact("support", ends(box), -up, 0 * up) for box in body.supports if shows(box)
        ]
        contacts += [
            Contact("load" if push.has_plate else "spread", ends(push.plate), face(push.plate), -up)
            for push in body.pushes
            if shows(push.plate)
        ]
        return View(section, contacts, name, along)

    supports = np.array([centre(box) for box in body.supports])
    nodes = fields.mesh.nodes[:, ::2]
    middle = (nodes.min(axis=0) + nodes.max(axis=0)) / 2
    if np.ptp(supports[:, 1]) > body.depth / 2 and not hasattr(member, "section"):
        first, last = supports[np.argsort(supports.sum(axis=1))[[0, -1]]]
        long = view(first, last - first, "on the diagonal", "distance")
    else:
        long = view(middle, np.array([1.0, 0.0]), "at mid-width", "x")
    # Across the span that is cracked most: at its support, its middle and its load.
    widest = np.argmax(fields.snapshots[fields.peak].crack_width)
    x = nodes[fields.mesh.cells[widest], 0].mean()
    load = min((centre(push.plate)[0] for push in body.pushes), key=lambda at: abs(at - x))
    support = min(supports[:, 0], key=lambda at: ((at - load) * (x - load) < 0, abs(at - x)))
    return [long] + [
        view(np.array([at, 0.0]), up, f"{name}, x = {LENGTH.show(at, member.units)}", "z")
        for name, at in (("Support", support), ("Between", (support + load) / 2), ("Load", load))
    ]


def draw_contacts(sheet: Sheet, view: View, units: System) -> None:
    pen = Pen(sheet, Words(units), keys=False)
    for contact in view.contacts:
        ends, out = contact.ends, contact.outward
        if contact.kind == "clamp":
            pen.clamp(ends, out)
        elif contact.kind == "spread":
            pen.spread_force(ends, contact.force, out)
        elif contact.kind == "load":
            pen.force(pen.plate(ends, out), contact.force, out, ARROW)
        else:
            pen.support(pen.plate(ends, out), out, slides=False)
