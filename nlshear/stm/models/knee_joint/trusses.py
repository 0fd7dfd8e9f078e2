"""The two trusses of a closing knee joint, after Wang et al. (2023), 4.7 and 4.9.2.

The origin is the re-entrant corner, and the column lies at negative x.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from nlshear.body.plane import Ring
from nlshear.codes.base import Edition
from nlshear.codes.parts import Grid, Web
from nlshear.member.kinds.knee_joint import Arm, KneeJoint
from nlshear.member.loads import Load
from nlshear.member.materials import WebSteel
from nlshear.stm.core.bearings import spread
from nlshear.stm.core.solve import NoEquilibrium
from nlshear.stm.core.truss import Node, Strut, Tie, Truss
from nlshear.stm.finder.domain import least_angle

BEND, COLUMN_TIE = "K", "K-K'"
"""The curved-bar node, and the tie that runs down from it."""
_CRACK_CONTROL = Grid(0.003, 420.0)  # what the report's own analysis takes as present


@dataclass(frozen=True, eq=False)
class Knee:
    member: KneeJoint
    edition: Edition
    factored: bool = False
    """Whether its nodes are placed for the factored load."""

    @property
    def as_tested(self) -> bool:
        return self.edition.options.knee_rules == "wang-2023"

    @property
    def width(self) -> float:
        return self.member.knee_joint.width

    @cached_property
    def steel(self) -> tuple[float, float]:
        """The main bars' area and yield stress."""
        area = sum(bars.area for bars in self.member.bars)
        return area, sum(bars.area * bars.fy for bars in self.member.bars) / area

    @cached_property
    def corner(self) -> tuple[float, float]:
        """Where the centroids of the main bars meet."""
        member, force = self.member, math.prod(self.steel)
        back = sum(bars.area * bars.fy * bars.from_back for bars in member.bars) / force
        top = sum(bars.area * bars.fy * bars.from_top for bars in member.bars) / force
        return back - member.column.depth, member.beam.depth - top

    @cached_property
    def webs(self) -> tuple[Web, Web]:
        """Of the joint, and of the beam."""
        joint, beam = self.member.knee_joint, self.member.beam
        return self._web(joint.stirrups, joint.web_bars), self._web(beam.stirrups, beam.web_bars)

    def _web(self, upright: WebSteel | None, level: WebSteel | None) -> Web:
        grids = (_CRACK_CONTROL,) * 2 if self.as_tested else (Grid.of(upright), Grid.of(level))
        return Web(self.width, self.corner[1], *grids)

    def portal(self, inset: float) -> Truss:
        """One node C on the joint's diagonal, `inset` from the column's face. Eqs 4-8 to 4-12.

        Each strut at C is as wide as the re-entrant corner lets it be.
        """
        (back, top), load = self.corner, self.member.loads[0]
        at = -inset, inset * top / -back
        if math.atan2(top - at[1], load.x + inset) < least_angle(self.edition):
            raise NoEquilibrium("The strut from the load is too flat.")

        def section(toward: tuple[float, float]) -> tuple[float, float]:
            run, rise = toward[0] - at[0], toward[1] - at[1]
            clear = (inset * abs(rise) + at[1] * abs(run)) / math.hypot(run, rise)
            return 2 * clear, self.width

        bars = self._held(self.member.column, inset)
        return self._truss(
            [self._loaded(load), Node("C", at), self._on_cut("C'", -inset)],
            [
                Strut("P1-C", "P1", "C", section=section((load.x, top)), web=self.webs[1]),
                Strut("K-C", BEND, "C", "joint", section(self.corner)),
                Strut("C-C'", "C", "C'", "boundary", (2 * inset, self.width), steel=bars),
            ],
            [],
        )

    def bent_cap(self, rise: float, outer: float, inner: float) -> Truss:
        """The beam's shear goes down through a node F at the corner, and the joint's through G.

        `rise` is the height of both above the soffit, and `outer` and `inner` their distances from
        the column's face.
        """
        loads, (back, top) = self.member.loads, self.corner
        breadth = 2 * min(inner - 2 * outer, -back - inner)
        if breadth <= 0 or 2 * rise >= 2 * top - self.member.beam.depth:
            raise NoEquilibrium("The nodes do not fit in the joint.")
        nodes = [
            Node("F", (-outer, rise), (2 * outer, 2 * rise, self.width)),
            Node("G", (-inner, rise), (breadth, 2 * rise, self.width)),
            self._on_cut("F'", -outer),
            self._on_cut("G'", -inner),
            *map(self._loaded, loads),
        ]
        struts = [
            Strut("F-G", "F", "G", "boundary"),
            Strut("F-F'", "F", "F'", "boundary", (2 * outer, self.width)),
            Strut("G-G'", "G", "G'", "boundary", (breadth, self.width)),
        ]
        over = [BEND, *(self._name(load) for load in loads if load.x <= 0)]
        struts += [Strut(f"{name}-G", name, "G", "joint") for name in over]
        ties, web, foot = [], self.webs[1], "F"
        posts = self._posts(-outer, top - rise)
        for index, (x, head, band) in enumerate(posts, 1):
            if not head:
                head = f"T{index}"
                nodes.append(Node(head, (x, top), (band, self._tie_height, self.width)))
            struts.append(Strut(f"{head}-{foot}", head, foot, web=web))
            if index < len(posts):
                stirrups, below = self.member.beam.stirrups, f"B{index}"
                if stirrups is None or not stirrups.ratio:
                    raise NoEquilibrium("The beam has no stirrups to hang a load up.")
                nodes.append(Node(below, (x, rise), (band, 2 * rise, self.width)))
                struts.append(Strut(f"{below}-{foot}", below, foot, "boundary", web=web))
                area = stirrups.ratio * self.width * band
                ties.append(Tie(f"{below}-{head}", below, head, area, stirrups.fy, stirrups=True))
                foot = below
        return self._truss(nodes, struts, ties)

    def _posts(self, start: float, lever: float) -> list[tuple[float, str, float]]:
        """The ends of the fewest panels that are steep enough: x, a load's name, and its band."""
        longest = lever / math.tan(max(least_angle(self.edition), 1e-3))
        posts = [(start, "")]
        for load in (load for load in self.member.loads if load.x > 0):
            last, count = posts[-1][0], math.ceil((load.x - posts[-1][0]) / longest)
            posts += [(last + (load.x - last) * k / count, "") for k in range(1, count)]
            posts.append((load.x, self._name(load)))
        panels = [two[0] - one[0] for one, two in pairwise(posts)]
        bands = [min(*pair) for pair in pairwise([*panels, math.inf])]
        return [(x, n, min(band, 2 * x)) for (x, n), band in zip(posts[1:], bands, strict=True)]

    @cached_property
    def _outlines(self) -> tuple[Ring]:
        return (self.member.plane_body().outline,)

    @property
    def _tie_height(self) -> float:
        return 2 * (self.member.beam.depth - self.corner[1])

    def _name(self, load: Load) -> str:
        return f"P{self.member.loads.index(load) + 1}"

    def _loaded(self, load: Load) -> Node:
        member = self.member
        ends = min(member.beam.length - load.x, load.x + member.column.depth) - load.plate / 2
        gain = spread(load.plate, load.plate_width, min((self.width - load.plate_width) / 2, ends))
        return Node(
            self._name(load),
            (load.x, self.corner[1]),
            (load.plate, self._tie_height, load.plate_width),
            (0.0, -load.rising),
            spread=1.0 if load.plate_gap else min(gain, self.width / load.plate_width),
            headed=any(bars.anchorage == "head" for bars in member.bars),
        )

    def _on_cut(self, name: str, x: float) -> Node:
        return Node(name, (x, -self.member.column.length), fixed=(name == "K'", True))

    def _held(self, arm: Arm, inset: float) -> tuple[float, float] | None:
        """Compression bars count if ties hold them and they lie no deeper than the strut's axis.

        The report counts them anywhere within the strut.
        """
        bars = arm.compression_bars
        within = bars and arm.stirrups and bars.from_face <= inset * (2 if self.as_tested else 1)
        return (bars.area, bars.fy) if bars and within else None

    def _truss(self, nodes: list[Node], struts: list[Strut], ties: list[Tie]) -> Truss:
        """With the main bars, which run from the cut round the bend and along the beam's top."""
        bend = Node(BEND, self.corner)
        top = sorted((node for node in nodes if node.at[1] == bend.at[1]), key=lambda n: n.at)
        names = [BEND, *(node.name for node in top)]
        main = [Tie(f"{one}-{two}", one, two, *self.steel) for one, two in pairwise(names)]
        return Truss(
            (bend, self._on_cut("K'", bend.at[0]), *nodes),
            tuple(replace(s, web=None) if s.web == self.webs[0] else s for s in struts),
            (*main, Tie(COLUMN_TIE, BEND, "K'", *self.steel), *ties),
            self.member.concrete.fc,
            self.webs[0],
            outlines=self._outlines,
        )

    def hand_geometry(self) -> tuple[float, float, float]:
        """For `bent_cap`: a tenth of the beam's depth, and the column's elastic stresses (4.9.2.3).

        F lies at the centroid of the stresses that carry the beam's shear, and G at the rest's.
        """
        loads, depth = self.member.loads, self.member.column.depth
        moment = sum(load.rising * (load.x + depth / 2) for load in loads)
        edge, fall = 1 / depth + 6 * moment / depth**2, 12 * moment / depth**3
        shear = sum(load.rising for load in loads if load.x > 0)
        if fall <= 0:
            raise NoEquilibrium("The loads do not close the joint.")
        rest = math.sqrt(max(edge**2 - 2 * fall * shear, 0))
        width = (edge - rest) / fall
        outer = width * (edge + 2 * rest) / (3 * (edge + rest))
        return self.member.beam.depth / 10, outer, width + rest / fall / 3
