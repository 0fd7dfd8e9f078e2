"""The standard trusses of a corbel, after FIP 1999, as in Reineck's figures 14 and 15.

A strut runs from the load to the foot of the corbel, held by the main bars. Beside it, the closed
ties may hold a second, bent strut; or the stirrups a second panel. Sizing then places the nodes.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach
from nlshear.codes.parts import Bracket, Grid, Web
from nlshear.member.kinds.corbel import Corbel
from nlshear.notes import FailureMode, Mode
from nlshear.stm.core.proposal import Proposal
from nlshear.stm.core.rules import Rules
from nlshear.stm.core.truss import Limit
from nlshear.stm.finder.candidates import CHORD, Rail, bar_ties, free_joint, seat, web_ties
from nlshear.stm.finder.domain import Domain
from nlshear.stm.finder.geometry import NEAR
from nlshear.stm.finder.layout import Joint, Layout, Link
from nlshear.stm.finder.topology import choose
from nlshear.stm.models.region import Region

_FEET = (-0.1 + 0.1j, -0.04 + 0.05j, -0.07 + 0.17j)  # of the height: where the foot's node starts


def propose(member: Corbel, edition: Edition) -> list[Proposal]:
    return _Corbel(member, edition).propose()


class _Corbel(Region[Corbel]):
    def domain(self) -> Domain:
        return super().domain().with_unchecked_cuts()

    def effective_depth(self) -> float:
        bars = self.member.bars
        return self.body.depth - sum(k.area * k.depth for k in bars) / sum(k.area for k in bars)

    def standard(self, domain: Domain) -> Iterator[tuple[str, list[Layout]]]:
        seats = (seat(domain, domain.plates[0], [Rail(*k.ends, "bar")]) for k in domain.lines)
        yield "corbel", [one for load in seats for one in _choices(self.member, domain, load)]


def _choices(member: Corbel, domain: Domain, load: Joint) -> Iterator[Layout]:
    shape = member.corbel
    inset, level = CHORD * shape.height, domain.frame.outward(load.at).imag
    back, reach = -shape.column_depth, domain.frame.outward(load.at).real
    rise = (shape.height - shape.tip_height) / shape.length
    clear = max(reach - member.load.plate / 2, reach / 2)
    paths: list[tuple[complex, complex, float] | None] = [None]
    if member.web_bars:
        for x in (0.8 * reach, shape.length - inset / 2):  # under the load's node, and beside it
            bend = complex(x, (level + x * rise) / 2)
            paths.append((bend, complex(back, bend.imag), (level - bend.imag)))
    for lower in (domain.frame.outward(line.origin).imag for line in domain.lines):
        if lower < level - NEAR:
            bend = complex(reach * (1 + lower / level) / 2, lower)
            paths.append((bend, complex(back, lower), 0.0))
    if member.stirrups:
        foot = complex(reach / 2, reach / 2 * rise + inset)
        paths.append((foot, complex(foot.real, level), clear))
    for path, place in product(paths, _FEET):
        corner = place * shape.height
        fixed = [
            corner,
            complex(back, level),
            complex(back, corner.imag),
            complex(corner.real, -shape.height / 2),
        ]
        points = np.array(
            [load.at, *map(domain.frame.placed, [*fixed, *(path[:2] if path else ())])]
        )
        struts = [Link(0, 1), Link(1, 3, prismatic=True), Link(1, 4, prismatic=True)]
        ties = [tie for line in domain.lines for tie in bar_ties(line, points)]
        if path:
            struts += [Link(0, 5), Link(5, 1)] + [Link(6, 1)] * (path[1].real > 0)
            start, end = sorted(points[5:], key=lambda point: (point.real, point.imag))
            ties += (
                web_ties(domain, Rail(start, end, "station", path[2]), points) if path[2] else ()
            )
        joints = (load, *(free_joint(domain, point) for point in points[1:]))
        yield from choose(domain, Layout(joints, (*struts, *ties)), [1.0], leeway=4)


class OwnRules(Rules[Corbel]):
    def for_design(self) -> tuple[Corbel, Breach] | None:
        if breach := self.edition.slight_pull(self.member.load.horizontal):
            load = self.member.load.model_copy(update={"horizontal": self.edition.least_pull})
            return self.member.model_copy(update={"load": load}), breach
        return None

    def limits(self, proposal: Proposal) -> Iterator[Limit]:
        downward = -sum(node.load[1] for node in proposal.solution.truss.nodes if node.load)
        if most := self.edition.corbel_shear(_bracket(self.member, self.edition)):
            mode = FailureMode(Mode.SHEAR, "the limit on a corbel's shear")
            yield Limit("shear at the column's face", mode, most, downward)

    def breaches(self, webs: Sequence[Web], shear: float) -> Iterator[Breach]:
        if self.edition.web_steel_in_any_region:
            yield from self.web_breaches(webs)
        yield from self.edition.corbel_breaches(_bracket(self.member, self.edition), shear)


def _bracket(member: Corbel, edition: Edition) -> Bracket:
    """The main bars are those in the upper half. Any lower ones count with the links."""
    shape, load = member.corbel, member.load
    top = min(bars.depth for bars in member.bars)
    main = [bars for bars in member.bars if bars.depth <= max(shape.height / 2, top)]
    area, force = sum(k.area for k in main), sum(k.area * k.fy for k in main)
    depth = shape.height - sum(k.area * k.fy * k.depth for k in main) / force
    taper = (shape.height - shape.tip_height) / shape.length
    level, upright = Grid.of(member.web_bars), Grid.of(member.stirrups)
    pull = max(load.horizontal, 0.0)
    bending = (load.x + pull * (shape.height - depth)) / (0.9 * depth)
    return Bracket(
        member.concrete.fc,
        shape.width,
        shape.height,
        depth,
        span=load.x,
        horizontal=pull,
        tip=shape.height - taper * (load.x + load.plate / 2),
        steel=area,
        fy=force / area,
        links=level.ratio * shape.width * depth + sum(k.area for k in member.bars) - area,
        pull=area * pull / (pull + bending),
        stirrups=upright.ratio * shape.width * load.x * edition.tie(upright.fy, True).factored,
    )
