"""The space truss of a footing on its shafts, after Williams et al. (2012) and Wang et al. (2023).

Nodes come in mirrored pairs, 1 and 2, but those of a row with one shaft lie alone on the axis.
The column presses at A and B, and its bars run from T down to C.
P and Q lie in the bottom mat over the near and the far shafts, and V and U in the top mat.
The bars of shafts in tension run from S up to U.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import combinations

from nlshear.codes.parts import StrutKind, Web
from nlshear.errors import NotApplicable
from nlshear.member.kinds.footing import ColumnForces, CoveredBars, Footing, Mat, Row
from nlshear.stm.core.bearings import spread
from nlshear.stm.core.truss import Node, Strut, Tie, Truss, Vector

_LEAST_SIDE_BARS = 0.0018  # Wang et al. (2023), from footings on four shafts
_HELD = (False, True, False)  # a shaft holds the footing up, and no more


def has_side_bars(footing: Footing) -> bool:
    bars = footing.side_bars
    return bool(footing.shafts.count == 4 and bars and bars.ratio >= _LEAST_SIDE_BARS * (1 - 1e-9))


def has_uplift(footing: Footing) -> bool:
    return footing.near_share > 1 + 1e-9


def ties_in(footing: Footing, along: bool) -> int:
    """How many ties a layer of a mat forms."""
    return footing.shafts.rows[along].shafts


def tie_level(footing: Footing) -> float:
    """Of the bottom ties. Two shafts have no tie across."""
    mat = footing.bottom_mat
    return mat.along.inset if footing.shafts.count == 2 else mat.inset


def _tie_area(footing: Footing, mat: Mat, bars: CoveredBars) -> float:
    """The steel in one of a layer's ties: its even part, or only what passes over a shaft."""
    part = 1 / ties_in(footing, bars is mat.along)
    if mat.banded or has_side_bars(footing):
        return bars.area * part
    breadth = footing.footing.width if bars is mat.along else footing.footing.length
    return bars.area * min(footing.shafts.diameter / (breadth - 2 * bars.inset), part)


@dataclass
class _Halves:
    """Collects one half of the truss together with its mirror image."""

    nodes: list[Node] = field(default_factory=list)
    struts: list[Strut] = field(default_factory=list)
    ties: list[Tie] = field(default_factory=list)

    def node(self, node: Node) -> None:
        x, y, z = node.at
        self.nodes.append(replace(node, name=f"{node.name}1"))
        if z:
            self.nodes.append(replace(node, name=f"{node.name}2", at=(x, y, -z)))

    def strut(self, ends: str, kind: StrutKind = "interior", notional: bool = False) -> None:
        self.struts += [
            Strut(f"{a}-{b}", a, b, kind, notional=notional) for a, b in self._pairs(ends)
        ]

    def tie(self, ends: str, area: float, fy: float) -> None:
        self.ties += [Tie(f"{a}-{b}", a, b, area, fy) for a, b in self._pairs(ends)]

    def _pairs(self, ends: str) -> list[tuple[str, str]]:
        """Two letters join their nodes in each half; one letter twice joins the halves."""
        one, two = ([k.name for k in self.nodes if k.name[0] == letter] for letter in ends)
        if one == two:
            return [(one[0], mirrored) for mirrored in one[1:]]
        return list(dict.fromkeys([(one[0], two[0]), (one[-1], two[-1])]))


def footing_truss(footing: Footing, forces: ColumnForces, depth: float, web: Web) -> Truss:
    """The truss for these column forces, with its top nodes `depth` below the top."""
    parts, top = _Halves(), footing.footing.height - depth
    _bottom_ring(footing, parts)
    if forces.tension:
        _column_in_bending(footing, forces, top, parts)
    else:
        _column_in_compression(footing, forces, top, parts)
    near, far = footing.shafts.rows
    if any(not far.x <= node.at[0] <= near.x for node in parts.nodes):
        raise NotApplicable(
            "The column's load stands beyond the shafts, and the footing's truss has no "
            "cantilever. Reduce column.eccentricity, or give a [truss] of your own."
        )
    parts.strut("AP")
    parts.strut("AA", "boundary")
    return Truss(
        tuple(parts.nodes),
        tuple(parts.struts),
        tuple(parts.ties),
        footing.concrete.fc,
        web,
        outlines=_outlines(footing),
    )


def _bottom_ring(footing: Footing, parts: _Halves) -> None:
    shafts, level, side = footing.shafts, tie_level(footing), footing.shafts.side
    halfway = min(math.dist(*pair) for pair in combinations(shafts.centres, 2)) / 2
    margin = min(min(*footing.edges, halfway) - side / 2, 2 * footing.footing.height)
    for name, (x, z) in zip("PQ", shafts.rows, strict=True):
        node = Node(name, (x, level, z))
        if name == "P" or not has_uplift(footing):
            gain = spread(side, side, margin)
            node = replace(node, size=(side, 2 * level, side), fixed=_HELD, spread=gain)
        parts.node(node)
    _ring(footing, footing.bottom_mat, "PQ", parts)


def _ring(footing: Footing, mat: Mat, corners: str, parts: _Halves) -> None:
    parts.tie(corners, _tie_area(footing, mat, mat.along), mat.along.fy)
    if mat.across:
        for corner in corners:
            parts.tie(2 * corner, _tie_area(footing, mat, mat.across), mat.across.fy)


def _pressed(
    footing: Footing, forces: ColumnForces, row: Row, span: tuple[float, float], top: float
) -> Node:
    """The node for one shaft of a row, under the stretch `span` of the column's compression."""
    block, column, length = footing.footing, footing.column, span[1] - span[0]
    breadth = min(column.width, 2 * footing.shafts.spacing_across or block.width)
    return Node(
        "A" if row.x > 0 else "B",
        (sum(span) / 2, top, breadth / 4 if row.z else 0.0),
        (length, 2 * (block.height - top), breadth / row.shafts),
        load=(0.0, -(1 + forces.tension) * length / forces.block / row.shafts, 0.0),
        spread=spread(forces.block, column.width, min(_beside_column(footing), 2 * block.height)),
    )


def _beside_column(footing: Footing) -> float:
    """The least concrete round it. A cap on three shafts may follow their triangle."""
    block, column, (near, far) = footing.footing, footing.column, footing.shafts.rows
    if footing.shafts.count != 3:
        return min(block.length - column.length, block.width - column.width) / 2
    askew = near.x * far.z / math.hypot(near.x - far.x, far.z)
    return min(askew, -far.x) + footing.edges[0] - math.hypot(column.length, column.width) / 2


def _column_in_compression(
    footing: Footing, forces: ColumnForces, top: float, parts: _Halves
) -> None:
    """The block is divided between the near and the far shafts as their reactions are."""
    face = footing.column.length / 2
    split = face - forces.block * footing.near_share
    parts.node(_pressed(footing, forces, footing.shafts.rows[0], (split, face), top))
    parts.node(_pressed(footing, forces, footing.shafts.rows[1], (face - forces.block, split), top))
    parts.strut("BQ")
    parts.strut("AB", "boundary")
    parts.strut("BB", "boundary")


def _column_in_bending(footing: Footing, forces: ColumnForces, top: float, parts: _Halves) -> None:
    """Struts in the plane of a mat only spread a force to its ties, and keep to no least angle."""
    face, bars, shafts = footing.column.length / 2, footing.column.bars, footing.shafts
    assert bars is not None
    if shafts.count < 4:
        raise NotApplicable(
            "The column's bars are in tension, and the truss for that needs four shafts. Keep "
            "column.eccentricity under a third of its length, or give a [truss] of your own."
        )
    pressed = _pressed(footing, forces, shafts.rows[0], (face - forces.block, face), top)
    x, z = forces.bars_at, pressed.at[2]
    parts.node(pressed)
    parts.node(Node("T", (x, footing.footing.height, z), load=(0.0, forces.tension / 2, 0.0)))
    parts.node(Node("C", (x, footing.bottom_mat.inset, z)))
    parts.tie("TC", bars.area / 2, bars.fy)
    parts.strut("AC")
    parts.strut("CQ", notional=True)
    parts.strut("CC", "boundary")
    if not has_uplift(footing):
        parts.strut("AQ")
        return
    assert shafts.bars is not None and footing.top_mat is not None
    x, z = shafts.spacing_along / 2, shafts.spacing_across / 2
    parts.node(Node("S", (-x, 0.0, z), fixed=_HELD))
    parts.node(Node("U", (-x, top, z)))
    parts.node(Node("V", (x, top, z)))
    parts.tie("SU", shafts.bars.area, shafts.bars.fy)
    _ring(footing, footing.top_mat, "UV", parts)
    parts.strut("CU")
    parts.strut("AV", notional=True)


def _outlines(footing: Footing) -> tuple[tuple[Vector, ...], ...]:
    """The block's elevation, section and plan, then the column and the shafts in plan."""
    block, column, shafts = footing.footing, footing.column, footing.shafts
    x, y, z = block.length / 2, block.height, block.width / 2

    def level(at: Vector, length: float, width: float) -> tuple[Vector, ...]:
        corners = (-1, -1), (1, -1), (1, 1), (-1, 1)
        return tuple((at[0] + i * length / 2, at[1], at[2] + k * width / 2) for i, k in corners)

    left, right = footing.middle - x, footing.middle + x
    return (
        ((left, 0.0, 0.0), (right, 0.0, 0.0), (right, y, 0.0), (left, y, 0.0)),
        ((0.0, 0.0, -z), (0.0, 0.0, z), (0.0, y, z), (0.0, y, -z)),
        level((footing.middle, 0.0, 0.0), block.length, block.width),
        level((0.0, y, 0.0), column.length, column.width),
        *(level((at[0], 0.0, at[1]), shafts.side, shafts.side) for at in shafts.centres),
    )
