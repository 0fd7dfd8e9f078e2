"""The lower bound of an inverted-T beam: the weaker of its trusses along and across."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypedDict

from nlshear.codes.base import Edition
from nlshear.codes.checks import Resistance, Term
from nlshear.errors import NotApplicable
from nlshear.member.beam import Beam
from nlshear.member.ledge import Ledge
from nlshear.member.parameters import Feature, refuse_features
from nlshear.notes import Note, Quantity, Topic, assumed
from nlshear.stm.core.checks import Checks
from nlshear.stm.core.proposal import Notes, Proposal
from nlshear.stm.core.solve import NoEquilibrium, Solution, solve
from nlshear.stm.core.truss import Limit, Truss
from nlshear.stm.models.columns import on_plates
from nlshear.stm.models.ledge.section import is_corbel, pad_of, solve_section
from nlshear.stm.models.ledge.web import near_support, web_trusses, with_real_hangers
from nlshear.units import FORCE, LENGTH

_CAP = "the weakest cross-section"


def propose(beam: Beam, edition: Edition) -> list[Proposal]:
    ledge = beam.ledge
    assert ledge is not None
    if beam.openings or edition.options.model == "found":
        raise NotApplicable(
            'An inverted-T beam has no truss round an opening, and no stm.model = "found". '
            "Use fe3d, or give your own [truss]."
        )
    if beam.has_columns and (found := on_plates(beam, partial(propose, edition=edition))):
        return found
    takes = Feature.BAR_ENDS, Feature.FLANGE, Feature.SETTLEMENT
    refuse_features(beam, "The truss of an inverted-T beam", takes, "Give your own [truss].")
    webs = web_trusses(beam, ledge, edition)
    try:
        return [_with_sections(beam, ledge, edition, web) for web in webs]
    except NoEquilibrium:
        if not beam.self_weight:
            raise
    # At the lower load that a cross-section allows, self-weight turns a shear the other way.
    weakest = min(_sections(beam, ledge, edition, webs[0].solution), key=lambda k: k.load)
    most = Resistance(
        "{P}", (Term("P", weakest.load, FORCE),), edition.title, weakest.load, weakest.load
    )
    cap = Limit(_CAP, weakest.governing.mode, most, per_load=1.0)
    webs = web_trusses(beam, ledge, edition, cap)
    return [_with_sections(beam, ledge, edition, web) for web in webs]


def _sections(beam: Beam, ledge: Ledge, edition: Edition, along: Solution) -> list[Solution]:
    top, web = max(node.at[1] for node in along.truss.nodes), along.truss.web
    return [solve_section(beam, ledge, n, web, edition, top) for n in range(len(beam.loads))]


def _with_sections(beam: Beam, ledge: Ledge, edition: Edition, web: Proposal) -> Proposal:
    along = web.solution
    sections = _sections(beam, ledge, edition, along)
    weakest = min(sections, key=lambda section: float(f"{section.load:.9g}"))
    truss = _joined(with_real_hangers(along.truss, ledge), sections, weakest, edition)
    truss = replace(truss, limits=tuple(k for k in truss.limits if k.element != _CAP))

    def notes(_: Solution) -> Notes:
        own = web.notes(along)
        details = {
            "model": f"cross-section truss; along the web, {own.details['model']}",
            "longitudinal_truss": _summary(along),
            "cross_sections": [
                {"x": Quantity(load.x, LENGTH), **_summary(section), "loads": _by_mode(section)}
                for load, section in zip(beam.loads, sections, strict=True)
            ],
        }
        warnings = [*own.warnings, *_warnings(beam, ledge, edition)]
        return Notes(warnings, [*own.assumptions, *_assumptions(beam, ledge)], details)

    return replace(web, solution=_at_lesser_load(truss, along, weakest, edition), notes=notes)


def _at_lesser_load(truss: Truss, along: Solution, across: Solution, edition: Edition) -> Solution:
    """Each part keeps the shares of its load paths, unless self-weight rules that out."""
    if along.factored or any(any(node.permanent) for node in truss.nodes):
        return solve(truss, edition, along.factored)
    load = min(along.load, across.load)
    scaled = {
        member.name: force * load / part.load
        for part in (along, across)
        for member, force in zip(part.truss.members, part.forces, strict=True)
    }
    forces = tuple(scaled[member.name] for member in truss.members)
    return Solution(truss, load, forces, Checks(truss, edition).at(forces))


def _joined(
    along: Truss, sections: Sequence[Solution], weakest: Solution, edition: Edition
) -> Truss:
    """The web's truss and the weakest cross-section's, unconnected; the rest count as limits."""
    across = weakest.truss
    others = (
        _as_limit(index, section, edition)
        for index, section in enumerate(sections)
        if section is not weakest
    )
    nodes = (
        replace(
            node,
            at=(*node.at, 0.0),
            load=node.load and (*node.load, 0.0),
            permanent=node.permanent and (*node.permanent, 0.0),
            fixed=node.fixed and (*node.fixed, False),
        )
        for node in along.nodes
    )
    return replace(
        along,
        nodes=(*nodes, *across.nodes),
        struts=along.struts + across.struts,
        ties=along.ties + across.ties,
        own_modes=across.own_modes,
        limits=(*along.limits, *across.limits, *others),
        outlines=(*(tuple((*at, 0.0) for at in ring) for ring in along.outlines), *across.outlines),
    )


def _as_limit(index: int, section: Solution, edition: Edition) -> Limit:
    """What a cross-section that is not drawn carries on its two pads."""
    share = -sum(node.load[1] for node in section.truss.nodes if node.load)
    check, nominal = section.governing, share * section.load
    factored = share * solve(section.truss, edition, factored=True).load
    terms = (Term("Pn", nominal, FORCE),)
    resistance = Resistance("{Pn}", terms, check.resistance.clause, nominal, factored)
    element = f"cross-section at load {index + 1}: {check.element}"
    return Limit(element, check.mode, resistance, share, at=section.truss.nodes[0].at[0])


class _Summary(TypedDict):
    load: Quantity
    failure_mode: str


def _summary(solution: Solution) -> _Summary:
    return {"load": Quantity(solution.load, FORCE), "failure_mode": solution.governing.mode.words}


def _by_mode(section: Solution) -> dict[str, Quantity]:
    """The total load that each way of failing allows, at the strengths of the solved truss."""
    used: dict[str, float] = {}
    for check in section.checks:
        used[check.mode.words] = max(used.get(check.mode.words, 0.0), check.utilisation())
    return {mode: Quantity(section.load / share, FORCE) for mode, share in used.items()}


def _warnings(beam: Beam, ledge: Ledge, edition: Edition) -> Iterator[Note]:
    if not edition.has_ledge_rules:
        yield Note(
            Topic.MODEL,
            f"{edition.title} has no rule for a ledge's punching or shear friction. Those two "
            "checks, and their resistance factor, are AASHTO LRFD 2020's.",
        )
    if beam.extra_bars:
        yield Note(Topic.MODEL, "extra_bars are not counted.")
    if any(near_support(beam, load.x) for load in beam.loads):
        yield Note(
            Topic.MODEL,
            "A load lies so near a support that its strut is within about 25° of its hangers. The "
            "least angle, and the strut's softening by them, are not applied there.",
        )
    depth = pad_of(beam, ledge, 0).depth
    if beam.section.width + 2 * ledge.pad_centre < ledge.pad_width + 2 * depth:
        yield Note(
            Topic.MODEL,
            "The surfaces along which the two pads would punch through overlap under the web. "
            "Each pad is checked alone, which leaves that overlap out.",
        )


def _assumptions(beam: Beam, ledge: Ledge) -> Iterator[Note]:
    yield assumed(
        "Each load is shared equally by two pads, with no horizontal force: no torsion, and no "
        "pull on the ledge bars from restraint at the bearings."
    )
    yield assumed(
        "Hangers and ledge bars are closed loops, and work within 45° of each end of a pad."
    )
    yield assumed("The truss along the span counts only the web, and not the ledges.")
    if any(is_corbel(beam, ledge, index) for index in range(len(beam.loads))):
        yield assumed(
            "The ledge ends within its depth of the pad on both sides, so it is a corbel, checked "
            "for shear friction and not for punching."
        )
