"""A closing knee joint by its standard models, with the rules of the curved-bar node."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import TypedDict

from nlshear.codes.base import Bar, Edition, Site
from nlshear.codes.checks import Resistance, Term, product
from nlshear.codes.materials import fc_term
from nlshear.codes.parts import Bend
from nlshear.errors import NotApplicable
from nlshear.member.kinds.knee_joint import KneeJoint
from nlshear.notes import FailureMode, Mode, Note, Quantity, Topic, assumed
from nlshear.stm.core import modes
from nlshear.stm.core.anchorage import layered_anchorage
from nlshear.stm.core.proposal import Notes, Proposal
from nlshear.stm.core.rules import Rules
from nlshear.stm.core.solve import Solution, solve
from nlshear.stm.core.truss import Limit, Truss
from nlshear.stm.models import region
from nlshear.stm.models.knee_joint.placing import Solver, best_inset, best_sizes
from nlshear.stm.models.knee_joint.trusses import BEND, COLUMN_TIE, Knee
from nlshear.units import FORCE, INCH, LENGTH

_TESTED_EFFICIENCY = 0.51  # 0.85 × 0.6, which Table 4-10 takes for both codes


def propose(member: KneeJoint, edition: Edition) -> list[Proposal]:
    """A found truss stands in where neither standard one carries the loads."""
    knee, first = Knee(member, edition), member.loads[0]
    on_bend = first.x - first.plate / 2 < knee.corner[0] + member.knee_joint.bend_radius
    if on_bend or member.stm.model == "found" or not (found := list(_solutions(knee))):
        return region.propose(member, edition)

    def notes(solution: Solution) -> Notes:
        details = {"joint": _details(knee, solution)}
        return Notes(list(_warnings(knee)), list(_assumptions(knee)), details)

    share = sum(load.rising for load in member.loads if load.x > 0)
    if knee.as_tested:
        found = found[:1]
    elif member.stm.geometry != "conventional" and not all(k.has_one_factor for _, k in found):
        found += _solutions(replace(knee, factored=True))
    return [Proposal(model, solution, notes, share) for model, solution in found]


class OwnRules(Rules[KneeJoint]):
    def limits(self, proposal: Proposal) -> Iterator[Limit]:
        truss, member, pulls = proposal.solution.truss, self.member, {}
        for tie in truss.ties:  # the column's face is at x = 0
            left, right = sorted(truss.named[end].at for end in (tie.start, tie.end))
            if left[0] <= 0 < right[0]:
                pulls[tie.name] = (right[0] - left[0]) / math.dist(left, right)
        most = self.edition.knee_shear(truss.fc, member.knee_joint.width, member.column.depth)
        if most and self.edition.options.knee_rules == "code":
            yield Limit("joint shear", FailureMode(Mode.SHEAR, "joint shear"), most, members=pulls)


def _solutions(knee: Knee) -> Iterator[tuple[str, Solution]]:
    by_hand = knee.edition.options.geometry == "conventional"
    if len(knee.member.loads) == 1:
        back, top = knee.corner
        inset = knee.member.beam.depth / 10 * -back / top
        solved = _solver(knee, knee.portal)
        if solution := solved(inset if by_hand else best_inset(solved, -back / 2.5)):
            yield "knee joint with one inner node", solution
    try:
        sizes = knee.hand_geometry()
    except NotApplicable:
        return
    solved = _solver(knee, knee.bent_cap)
    if solution := solved(*(sizes if by_hand else best_sizes(solved, sizes))):
        yield "knee joint with two inner nodes", solution


def _solver(knee: Knee, model: Callable[..., Truss]) -> Solver:
    """It starts each solution from the last."""
    like = None

    def solved(*sizes: float) -> Solution | None:
        nonlocal like
        try:
            truss = model(*sizes)
            limits = (*_bend_limits(knee, truss), *_other_limits(knee, truss))
            like = solve(replace(truss, limits=limits), knee.edition, knee.factored, like)
        except NotApplicable:
            return None
        return like

    return solved


def _bend(member: KneeJoint) -> Bend:
    joint = member.knee_joint
    diameter = max(bars.diameter for bars in member.bars)
    return Bend(joint.bend_radius, diameter, joint.side_cover, joint.bundled)


def _diagonal(truss: Truss) -> tuple[str, float]:
    """The strut at the bend, and its slope."""
    index = next(k for k, strut in enumerate(truss.struts) if strut.start == BEND)
    return truss.struts[index].name, truss.slopes[index]


def _bend_limits(knee: Knee, truss: Truss) -> Iterator[Limit]:
    edition, bend, site = knee.edition, _bend(knee.member), Site(truss.fc, truss.web, 2)
    diagonal, slope = _diagonal(truss)
    element = f"curved-bar node {BEND}"
    if knee.as_tested:
        terms = Term("ν", _TESTED_EFFICIENCY), fc_term(truss.fc), Term("√2", math.sqrt(2))
        sides = Term("rb", bend.radius, LENGTH), Term("b", knee.width, LENGTH)
        node = edition.face(site, "interface")
        assert node is not None
        phi = node.factored / node.nominal
        bearing = product("Wang et al. (2023) eq. 4-13", phi, *terms, *sides)
        yield Limit(
            element,
            modes.BEND,
            bearing,
            members={diagonal: 1},
            parts=(BEND, diagonal),
        )
        return
    larger, smaller = (truss.ties[0].name, COLUMN_TIE)[:: 1 if slope < math.pi / 4 else -1]
    most = _bend_force(knee)
    yield Limit(
        element,
        modes.BEND,
        most,
        members={larger: 1},
        parts=(BEND, diagonal),
    )
    if bond := edition.bend_bond(bend, _straight_length(knee), *knee.steel):
        members = {larger: 1.0, smaller: -1.0}
        yield Limit(f"bond along bend {BEND}", modes.BEND_SLIP, bond, members=members)


def _other_limits(knee: Knee, truss: Truss) -> Iterator[Limit]:
    member, edition = knee.member, knee.edition
    yield from _interfaces(knee, truss)
    if any(bars.anchorage != "full" for bars in member.bars):
        load, name = member.loads[-1], f"P{len(member.loads)}"
        tie = next(tie for tie in truss.ties if tie.end == name and not tie.stirrups)
        room = member.beam.length - member.knee_joint.end_cover - load.x + load.plate / 2
        yield layered_anchorage(edition, tie.name, _layers(knee), room, name)


def _interfaces(knee: Knee, truss: Truss) -> Iterator[Limit]:
    """The faces of the node at the inner corner that the truss's own checks do not cover."""
    site = Site(truss.fc, truss.web)
    if "F" in truss.named:
        faces = [("F", "F-G", 2 * truss.named["F"].at[1])]
    else:
        bare = [strut for strut in truss.struts if not strut.steel and knee.edition.strut(site)]
        faces = [("C", strut.name, strut.section[0]) for strut in bare if strut.section]
    if stress := knee.edition.face(site, "interface"):
        for node, strut, width in faces:
            yield Limit(
                f"node {node} (CCC), strut-to-node interface with {strut}",
                modes.INTERFACE,
                stress.times(Term("ws", width, LENGTH), Term("b", knee.width, LENGTH)),
                members={strut: 1},
            )


def _into_joint(truss: Truss) -> str:
    """The length of the top bars that crosses the column's face."""
    main = (tie for tie in truss.ties if not tie.stirrups)
    return next(tie.name for tie in main if truss.named[tie.end].at[0] > 0)


def _layers(knee: Knee) -> list[tuple[Bar, float]]:
    member, layers = knee.member, []
    for bars in member.bars:
        cover = max(min(bars.from_top, knee.width / (2 * bars.count)), bars.diameter / 2)
        top = member.beam.depth - bars.from_top > 12 * INCH
        bar = Bar(bars.diameter, bars.fy, member.concrete.fc, bars.anchorage, cover, top)
        layers.append((bar, bars.area))
    return layers


@lru_cache(maxsize=2)
def _bend_force(knee: Knee) -> Resistance:
    site = Site(knee.member.concrete.fc, knee.webs[0], 2)
    return knee.edition.bend(site, _bend(knee.member), knee.width, *knee.steel)


@lru_cache(maxsize=2)
def _straight_length(knee: Knee) -> float:
    """ld of the bars that need the most."""
    bars = (bar._replace(end="straight") for bar, _ in _layers(knee))
    return max(knee.edition.development(bar).nominal for bar in bars)


class JointDetails(TypedDict):
    bend_radius: Quantity
    required_radius: Quantity
    cover_factor: float
    bundle_factor: float
    bend_length: Quantity
    required_bend_length: Quantity
    strut_angle: float
    shear: Quantity


def _details(knee: Knee, solution: Solution) -> JointDetails:
    bend, slope = _bend(knee.member), _diagonal(solution.truss)[1]
    shear = solution.force(_into_joint(solution.truss))
    unequal = 1 - math.tan(min(slope, math.pi / 2 - slope))
    site = Site(solution.truss.fc, knee.webs[0], 2)
    radius = knee.edition.bend_radius(site, bend, knee.width, *knee.steel)
    return {
        "bend_radius": Quantity(bend.radius, LENGTH),
        "required_radius": Quantity(radius, LENGTH),
        "cover_factor": bend.cover_factor,
        "bundle_factor": bend.bundle_factor,
        "bend_length": Quantity(bend.arc, LENGTH),
        "required_bend_length": Quantity(unequal * _straight_length(knee), LENGTH),
        "strut_angle": math.degrees(slope),
        "shear": Quantity(shear, FORCE),
    }


def _warnings(knee: Knee) -> Iterator[Note]:
    yield from region.ignored_options(knee.member)
    if knee.as_tested:
        yield from (breach.note for breach in _bend_force(knee).breaches)
        yield Note(
            Topic.NOT_THE_CODE,
            'stm.knee_rules = "wang-2023" is an assessment, not the edition\'s capacity: it takes '
            "crack-control steel as present, and leaves out side cover, bundling and bond.",
        )
    if any(load.confinement for load in knee.member.loads):
        yield region.UNCONFINED


def _assumptions(knee: Knee) -> Iterator[Note]:
    if not knee.edition.has_bend_rule:
        yield assumed(f"The curved-bar node follows Wang et al. (2023), not {knee.edition.title}.")
    if len(knee.member.bars) > 1:
        yield assumed(
            "The layers of bars act together at their centroid, and all have the same bend."
        )
    if any(bars.anchorage == "full" for bars in knee.member.bars):
        yield region.FULLY_ANCHORED
