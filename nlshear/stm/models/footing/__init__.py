"""The lower bound of a footing on two, three or four shafts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NotRequired, TypedDict

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach
from nlshear.codes.parts import Grid, Web
from nlshear.errors import NotApplicable
from nlshear.member.kinds.footing import ColumnForces, Footing
from nlshear.notes import Note, Quantity, Topic, assumed
from nlshear.stm.core.proposal import Notes, Proposal
from nlshear.stm.core.rules import Rules
from nlshear.stm.core.solve import Solution, solve
from nlshear.stm.models.footing.anchorage import (
    anchorages,
    shaft_bar,
    shaft_length,
    unified_development,
)
from nlshear.stm.models.footing.truss import footing_truss, has_side_bars, has_uplift, tie_level
from nlshear.stm.models.search import strongest
from nlshear.units import FORCE, LENGTH, MOMENT

_USUAL_DEPTH = 0.1  # of the height: that of the top nodes, by Williams et al. (2012)
_DEPTHS = 0.05, 0.35  # the range searched; the shallowest node is weak, the deepest has no lever


class _Details(TypedDict):
    moment: Quantity
    near_shaft_reaction: Quantity
    far_shaft_reaction: Quantity
    shaft_anchorage: NotRequired[dict[str, Quantity]]


def propose(footing: Footing, edition: Edition) -> list[Proposal]:
    _require_deep(footing)
    forces, (near, far) = footing.column_forces, footing.shafts.rows
    solution = _best(footing, forces, edition)
    details: _Details = {
        "moment": Quantity(solution.load * footing.column.eccentricity, MOMENT),
        "near_shaft_reaction": Quantity(solution.load * footing.near_share / near.shafts, FORCE),
        "far_shaft_reaction": Quantity(
            solution.load * (1 - footing.near_share) / far.shafts, FORCE
        ),
    }
    warnings = list(_warnings(footing, edition, forces))
    if has_uplift(footing) and (bars := footing.shafts.bars):
        available = shaft_length(footing, bars, forces)
        needed = unified_development(shaft_bar(footing, bars))
        details["shaft_anchorage"] = {
            "available_length": Quantity(available, LENGTH),
            "unified_development_length": Quantity(needed, LENGTH),
        }
        if available < needed:
            text = (
                "The shaft bars have {} past the critical section of Wang et al. (2023), and need "
                "{} to yield by that report's development length."
            )
            warnings.append(Note(Topic.MODEL, text, ((available, LENGTH), (needed, LENGTH))))
    notes = Notes(warnings, list(_assumptions(footing, edition, forces)), details)
    model = "space truss with shafts in tension" if has_uplift(footing) else "space truss"
    solutions = [solution]
    with suppress(NotApplicable):
        solutions.append(_best(footing, forces, edition, factored=True))
    return [Proposal(model, one, lambda _: notes, footing.shear_share) for one in solutions]


class OwnRules(Rules[Footing]):
    def __init__(self, member: Footing, edition: Edition) -> None:
        super().__init__(member, edition.for_footing())

    def breaches(self, webs: Sequence[Web], shear: float) -> Iterator[Breach]:
        """A block has no web, and its side bars have a rule of their own."""
        yield from ()


def _require_deep(footing: Footing) -> None:
    column, shafts = footing.column, footing.shafts
    span = max(max(abs(x) - column.length / 2, z - column.width / 2) for x, z in shafts.rows)
    if span - shafts.side / 2 > 2 * (footing.footing.height - tie_level(footing)):
        raise NotApplicable(
            "The shafts are over twice the effective depth clear of the column. Such a footing is "
            "a slab, to be checked by sections and for punching"
            + ("." if shafts.count == 3 else "; fe3d can analyse it.")
        )


def _best(
    footing: Footing, forces: ColumnForces, edition: Edition, factored: bool = False
) -> Solution:
    """Chooses the depth of the top nodes: by hand it is a tenth of the height."""
    height, options, web = footing.footing.height, edition.options, _web(footing, edition)

    def solved(depth: float) -> Solution:
        truss = footing_truss(footing, forces, depth, web)
        limits = tuple(anchorages(footing, forces, truss, edition))
        return solve(replace(truss, limits=limits), edition, factored)

    if has_uplift(footing) and footing.top_mat:
        return solved(footing.top_mat.inset)
    if options.top_node_height:
        return solved(min(options.top_node_height, height) / 2)
    if options.geometry == "conventional":
        return solved(_USUAL_DEPTH * height)
    return strongest(solved, _DEPTHS[0] * height, _DEPTHS[1] * height, _USUAL_DEPTH * height)


def _web(footing: Footing, edition: Edition) -> Web:
    """No steel crosses the struts, but an edition may let side bars stand in for it."""
    block, bars = footing.footing, footing.side_bars
    grid = edition.footing_web(bars.fy) if bars and has_side_bars(footing) else Grid()
    thickness = min(block.length, block.width) / 2  # of the concrete that one strut has
    if footing.shafts.count < 4:
        thickness = 2 * min(footing.edges)
    return Web(thickness, block.height - tie_level(footing), grid, grid)


def _counts_side_bars(edition: Edition) -> bool:
    return bool(edition.footing_web(0.0).ratio)


def _warnings(footing: Footing, edition: Edition, forces: ColumnForces) -> Iterator[Note]:
    if not has_side_bars(footing):
        effects = [f"ν is 0.45 in {edition.title}"] if _counts_side_bars(edition) else []
        if not footing.bottom_mat.banded:
            effects.append("only the bars over the shafts count in the ties")
        if effects:
            why = "The side bars are under the 0.18 % that Wang et al. (2023) report as enough"
            if footing.shafts.count < 4:
                why = "Side bars count only in a footing on four shafts"
            yield Note(Topic.MODEL, f"{why}, so {' and '.join(effects)}.")
    if forces.tension and footing.column.bars and footing.column.bars.anchorage == "straight":
        yield Note(
            Topic.UNTESTED,
            "No test backs the anchorage of straight column bars, which is checked here like that "
            "of shaft bars. Williams et al. (2012) advise hooks.",
        )


def _assumptions(footing: Footing, edition: Edition, forces: ColumnForces) -> Iterator[Note]:
    side = footing.shafts.side, LENGTH
    yield assumed("Each shaft bears as a square of the same area, {} wide.", side)
    row = "two more loaded shafts" if footing.shafts.count == 4 else "more loaded row of shafts"
    yield assumed(f"The shear is that on the {row}. The column and shafts are not checked.")
    if footing.shafts.count < 4 and footing.top_mat:
        yield assumed("The truss does not use top_mat.")
    if footing.shafts.count == 2 and footing.bottom_mat.across:
        yield assumed("The truss does not use bottom_mat.across.")
    if footing.column.eccentricity:
        block = forces.block, LENGTH
        yield assumed("The column presses evenly on {} of its length, next to one face.", block)
    if has_side_bars(footing):
        gains = ["every bar of a mat counts in its ties"]
        gains += (
            ["the concrete keeps the efficiency factor ν of a member with crack-control steel"]
            if _counts_side_bars(edition)
            else []
        )
        yield assumed(f"With 0.18 % of side bars, {' and '.join(gains)} (Wang et al. 2023).")
    mats = [footing.bottom_mat, footing.top_mat if has_uplift(footing) else None]
    groups = [bars for mat in mats if mat for bars in (mat.along, mat.across) if bars]
    groups += [footing.shafts.bars] if has_uplift(footing) and footing.shafts.bars else []
    if any(bars.anchorage == "full" for bars in groups):
        yield assumed('Bars with anchorage = "full", the default, are not checked for anchorage.')
    if forces.tension and footing.column.bars and footing.column.bars.anchorage != "straight":
        yield assumed(
            "The column's bars are fully anchored at the bottom mat (Williams et al. 2012)."
        )
