"""The truss across an inverted-T beam at one load, after Larson et al. (2013) and Hedia et al.

Each pad's node a sends a strut down to the foot b of a hanger, which lifts the load to c. The ledge
bars tie the two a together, and a strut holds the two b apart.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from nlshear.codes.base import Edition
from nlshear.codes.parts import Joint, Pyramid, Web
from nlshear.errors import NotApplicable
from nlshear.member.beam import Beam
from nlshear.member.ledge import Ledge
from nlshear.member.statics import applied
from nlshear.notes import FailureMode, Mode
from nlshear.stm.core import modes
from nlshear.stm.core.bearings import spread
from nlshear.stm.core.solve import Solution, solve
from nlshear.stm.core.truss import Limit, Node, Strut, Tie, Truss, Vector
from nlshear.stm.models.search import strongest

_PUNCHING = FailureMode(Mode.SHEAR, "ledge punching")
_SLIDING = FailureMode(Mode.SHEAR, "ledge shear friction")
_TIE = FailureMode(Mode.YIELDING, "ledge tie yielding")
_STRUT = FailureMode(Mode.CRUSHING, "ledge strut crushing")
_OWN_MODES = {
    modes.NODE_BEARING: FailureMode(Mode.BEARING, "ledge bearing"),
    modes.BACK_FACE: FailureMode(Mode.CRUSHING, "ledge node crushing"),
    **dict.fromkeys((modes.STRUT, modes.INTERFACE, modes.BEHIND_TIE), _STRUT),
}


class Pad(NamedTuple):
    """One pad on its ledge, with its room along the ledge on each side of its centre."""

    length: float
    width: float
    depth: float
    """From the ledge's top to the bottom bars."""
    room: tuple[float, float]
    """To the ledge's end, or halfway to the next pad."""

    def spread(self, length: float) -> float:
        """As much of this length as fits, centred on the pad."""
        return min(length, 2 * min(self.room))


def perimeter(pad: Pad) -> tuple[float, int]:
    """The shortest critical section, half a depth from the pad, and its number of sides.

    It is open to the ledge's edge. At either end it turns across the ledge, W + 2L + 2d in all, or
    runs on to where the pad's room ends.
    """
    turning = pad.length / 2 + pad.width + pad.depth
    return sum(min(turning, room) for room in pad.room), 1 + sum(r > turning for r in pad.room)


def pyramid(pad: Pad) -> Pyramid:
    length, sides = perimeter(pad)
    return Pyramid(length, pad.depth, sides, max(pad.length / pad.width, pad.width / pad.length))


def chord_height(beam: Beam, ledge: Ledge) -> float:
    """Of the centroid of the flexural bars in the ledge's depth, above the soffit."""
    heights = [(beam.section.height - bars.depth, bars.area) for bars in beam.bars]
    low = [(y, area) for y, area in heights if y < ledge.height - 2 * ledge.bars.inset]
    if not low:
        raise NotApplicable(
            "No flexural bars lie below the ledge bars, where the ledge's strut must land. Check "
            "the depth of the bottom bars and ledge.height."
        )
    return sum(y * area for y, area in low) / sum(area for _, area in low)


def pad_of(beam: Beam, ledge: Ledge, index: int) -> Pad:
    """Neighbouring pads share the ledge that lies clear between them."""
    load, loads = beam.loads[index], beam.loads
    left, right = load.x - ledge.start, ledge.end - load.x
    if index > 0:
        left = (load.x - loads[index - 1].x + (load.plate - loads[index - 1].plate) / 2) / 2
    if index + 1 < len(loads):
        right = (loads[index + 1].x - load.x + (load.plate - loads[index + 1].plate) / 2) / 2
    return Pad(load.plate, ledge.pad_width, ledge.height - chord_height(beam, ledge), (left, right))


def is_corbel(beam: Beam, ledge: Ledge, index: int) -> bool:
    """Whether the ledge ends inside this pad's punching pyramid on both sides."""
    x, pad = beam.loads[index].x, pad_of(beam, ledge, index)
    return max(x - ledge.start, ledge.end - x) < pad.length / 2 + pad.depth


def hanger_length(pad: Pad) -> float:
    """The stretch whose hangers and ledge bars work: the pad's, spread at 45° down to the bars."""
    return pad.spread(pad.length + 2 * pad.depth)


def solve_section(
    beam: Beam, ledge: Ledge, index: int, web: Web, edition: Edition, top: float
) -> Solution:
    """The total load at which the truss at one load fails. Its hangers end at the height `top`.

    The foot of the strut lies level with the flexural bars, or higher where the strut would be
    too steep against the hanger.
    """
    reach = ledge.pad_centre + ledge.hangers.inset
    lever = ledge.height - ledge.bars.inset - chord_height(beam, ledge)
    if edition.min_angle:
        lever = min(lever, reach / math.tan(edition.min_angle))

    def solved(lever: float) -> Solution:
        return solve(_truss(beam, ledge, index, web, edition, lever, top), edition)

    if edition.strain_based and edition.options.geometry == "optimised" and lever > reach:
        return strongest(solved, reach, lever, lever)
    return solved(lever)


def _truss(
    beam: Beam, ledge: Ledge, index: int, web: Web, edition: Edition, lever: float, top: float
) -> Truss:
    x, pad, mark = beam.loads[index].x, pad_of(beam, ledge, index), _mark(beam, index)
    half, level = beam.section.width / 2, ledge.height - ledge.bars.inset
    pad_z, hanger_z = half + ledge.pad_centre, half - ledge.hangers.inset
    length, slope = hanger_length(pad), math.atan2(lever, pad_z - hanger_z)
    width = pad.width * math.sin(slope) + 2 * ledge.bars.inset * math.cos(slope)
    margin = min(ledge.width - ledge.pad_centre - pad.width / 2, min(pad.room) - pad.length / 2)
    hanger = ledge.hangers.area_per_length * length / 2, ledge.hangers.fy
    nodes, struts, ties = [], [], []
    for side, sign in (("", 1), ("′", -1)):
        a, b, c = (f"{letter}{mark}{side}" for letter in "abc")
        nodes += [
            Node(
                a,
                (x, level, sign * pad_z),
                (pad.length, 2 * ledge.bars.inset, pad.width),
                load=(0.0, -_pad_share(beam, index), 0.0),
                spread=spread(pad.length, pad.width, margin),
            ),
            Node(b, (x, level - lever, sign * hanger_z)),
            Node(c, (x, top, sign * hanger_z), fixed=(False, True, False)),
        ]
        # Only a strength that depends on the ties at both ends needs a check apart from node a's.
        section = (width, pad.length) if edition.strain_based else None
        struts.append(Strut(f"{a}-{b}", a, b, "tension_zone", section))
        ties.append(Tie(f"{b}-{c} (hangers)", b, c, *hanger, stirrups=True, mode=modes.HANGERS))
    a, b = f"a{mark}", f"b{mark}"
    depth = 2 * min(level - lever, lever)
    struts.append(Strut(f"{b}-{b}′", b, f"{b}′", "tension_zone", (depth, length)))
    steel = ledge.bars.area_per_length * length
    ties.append(Tie(f"{a}-{a}′ (ledge bars)", a, f"{a}′", steel, ledge.bars.fy, mode=_TIE))
    names = [node.name for node in nodes] + [strut.name for strut in struts]
    return Truss(
        tuple(nodes),
        tuple(struts),
        tuple(ties),
        beam.concrete.fc,
        web,
        tuple(_limits(beam, ledge, index, edition)),
        (_outline(beam, ledge, x),),
        own_modes={(name, usual): own for name in names for usual, own in _OWN_MODES.items()},
    )


def _limits(beam: Beam, ledge: Ledge, index: int, edition: Edition) -> Iterator[Limit]:
    pad, share, fc = pad_of(beam, ledge, index), _pad_share(beam, index), beam.concrete.fc
    node = f"a{_mark(beam, index)}"
    parts = node, f"{node}′"
    if not is_corbel(beam, ledge, index):
        most = edition.punching(fc, pyramid(pad))
        yield Limit(f"punching under pad {node}", _PUNCHING, most, share, parts=parts)
    length = pad.spread(pad.length + 4 * ledge.pad_centre)
    steel, depth = ledge.bars.area_per_length * length, ledge.height - ledge.bars.inset
    sliding = edition.shear_friction(Joint(fc, length, depth, steel, ledge.bars.fy))
    yield Limit(f"shear friction beside pad {node}", _SLIDING, sliding, share)


def _mark(beam: Beam, index: int) -> str:
    return str(index + 1) if len(beam.loads) > 1 else ""


def _pad_share(beam: Beam, index: int) -> float:
    return -applied(beam).points[index][1] / 2


def _outline(beam: Beam, ledge: Ledge, x: float) -> tuple[Vector, ...]:
    half, height = beam.section.width / 2, beam.section.height
    edge = half + ledge.width
    side = [(0.0, edge), (ledge.height, edge), (ledge.height, half), (height, half)]
    return (*((x, y, z) for y, z in side), *((x, y, -z) for y, z in reversed(side)))
