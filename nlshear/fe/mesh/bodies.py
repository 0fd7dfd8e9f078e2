"""The plane body that `fe` analyses, and what it cannot see of the member."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nlshear.body.plane import Bearing, PlaneBody, Point, SmearedSteel, Zone
from nlshear.body.shapes import rectangle
from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.grid import inside
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.ledge import Ledge
from nlshear.notes import Note, Topic

_FULL_WIDTH = 0.999  # of the thickness, which a change of units may round
_THIN_COVER = 1.95  # bar diameters: two, less rounding


def analysed_body(member: Member) -> tuple[PlaneBody, list[Note]]:
    """With warnings of what lies outside its plane."""
    body, beam = member.plane_body(), member if isinstance(member, Beam) else None
    if beam and beam.ledge:
        body = _with_ledge(body, beam.ledge)
    hoops = tuple(steel for bearing in plates(body) for steel in _confining(bearing, body))
    unseen = [Note(Topic.UNSEEN, text) for text in _unseen(body, beam)]
    return replace(body, smeared=body.smeared + hoops) if hoops else body, unseen


def _unseen(body: PlaneBody, beam: Beam | None) -> Iterator[str]:
    bearings, web = plates(body), body.thickness if beam else math.inf
    if beam and beam.section.flange_width:
        yield (
            "A plane model takes the flange's full width as working, and cannot see it shear off "
            "the web. Give its effective width, and check its cross steel. Where the flange "
            "crushes at a load, the peak may be a tenth too high: use fe3d."
        )
    if beam and beam.ledge:
        yield (
            "A plane model checks the web and the hangers only. It cannot see the ledge fail by "
            "its tie, punching or shear friction, which often govern: use stm."
        )
    elif any(_is_narrow(at, body) for at in bearings if at.width < _FULL_WIDTH * web):
        yield (
            "A plane model allows for narrow plates by a lower bearing strength, but cannot see "
            "the beam split across its width: use fe3d."
        )
    if any(bearing.confinement and bearing.confinement.cross_ratio for bearing in bearings):
        yield "A plane model ignores confining ties through the thickness: use fe3d."
    if beam and beam.stirrups:
        if (beam.stirrups.leg_spacing or 0) > body.depth:
            yield (
                "The stirrups' legs are far apart across the width, but a plane model takes them "
                "as evenly spread: use fe3d."
            )
        if (beam.stirrups.spacing or 0) > body.depth / 2:
            yield (
                "The model spreads the stirrups evenly along the beam, but they are over half "
                "its height apart. A real crack may cross fewer of them than the model assumes."
            )
    for bar in (bar for bar in body.rebars if bar.corners):
        if bar.bundled or (bar.side_cover or math.inf) < _THIN_COVER * bar.diameter:
            yield (
                "Bundled bars, or bars with under two diameters of side cover, can spall the cover "
                "at their bend well below this load. A plane model cannot see that: use stm."
            )
        elif bar.side_cover is None:
            yield "A plane model assumes that the side cover does not spall at a bar's bend."


def bearing_ends(body: PlaneBody) -> list[Point]:
    bearings = [held.bearing for held in body.restraints] + [push.bearing for push in body.pushes]
    return [end for bearing in bearings for end in (bearing.start, bearing.end)]


def plates(body: PlaneBody) -> list[Bearing]:
    held = [restraint.bearing for restraint in body.restraints if not restraint.clamped]
    return held + [push.bearing for push in body.pushes if push.plate]


def thicknesses(body: PlaneBody, points: Floats) -> Floats:
    thickness = np.full(len(points), body.thickness)
    for zone in body.zones:
        thickness[inside(zone.outline, points)] = zone.thickness
    return thickness


def _is_narrow(bearing: Bearing, body: PlaneBody) -> bool:
    if bearing.width >= _FULL_WIDTH * max([body.thickness, *(at.thickness for at in body.zones)]):
        return False
    around = np.add(bearing.start, bearing.end) / 2 + [(1, 0), (0, 1), (-1, 0), (0, -1)]
    thickness = thicknesses(body, around[inside(body.outline, around)]).max(initial=0)
    return bool(bearing.width < _FULL_WIDTH * thickness)


def _with_ledge(body: PlaneBody, ledge: Ledge) -> PlaneBody:
    """The ledges thicken the web, and the point loads stand at their level."""
    zone = Zone(
        rectangle(ledge.start, 0, ledge.end, ledge.height), body.thickness + 2 * ledge.width
    )
    reach = rectangle(ledge.start, 0, ledge.end, body.depth)
    steel = ledge.hangers
    hangers = SmearedSteel(
        90,
        steel.area_per_length,
        steel.fy,
        reach,
        None,
        steel.ductility,
        steel.diameter,
        steel.lost,
    )
    pushes = []
    for push in body.pushes:
        old = push.bearing
        level = replace(old, start=(old.start[0], ledge.height), end=(old.end[0], ledge.height))
        pushes.append(replace(push, bearing=level, plate=False) if push.plate else push)
    return replace(
        body, zones=(*body.zones, zone), smeared=(*body.smeared, hangers), pushes=tuple(pushes)
    )


def _confining(bearing: Bearing, body: PlaneBody) -> list[SmearedSteel]:
    hoops = bearing.confinement
    if hoops is None:
        return []
    x, y = (bearing.start[0] + bearing.end[0]) / 2 + hoops.offset, bearing.start[1]
    region = rectangle(x - hoops.length / 2, y - hoops.depth, x + hoops.length / 2, y + hoops.depth)
    return [
        SmearedSteel(angle, ratio * body.thickness, hoops.fy, region, ductility=hoops.ductility)
        for angle, ratio in ((90, hoops.vertical_ratio), (0, hoops.horizontal_ratio))
        if ratio
    ]
