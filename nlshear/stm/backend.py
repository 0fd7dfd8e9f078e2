"""The strut-and-tie back end: the model that fits the member, checked by one edition."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType

from nlshear.codes import edition_named
from nlshear.codes.base import Edition
from nlshear.errors import NotApplicable
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.notes import Note, Topic
from nlshear.result import Response
from nlshear.stm.core.answer import Choice, chosen, worded
from nlshear.stm.core.dead_loads import holding_dead_loads
from nlshear.stm.core.rules import Rules
from nlshear.stm.models import beams
from nlshear.stm.models.beams.capacity import Overloaded
from nlshear.stm.models.beams.rules import BeamRules
from nlshear.stm.models.beams.stations import require_no_lift

_MODELS = {
    "corbel": "corbel",
    "dapped end": "dapped_end",
    "knee joint": "knee_joint",
    "footing": "footing",
}
"""For each kind with a standard truss, its module: `propose`, and any `OwnRules`."""
_RESEARCH = ("confined_nodes", "relaxed_spacing", "graded_efficiency")


def respond(member: Member, variant: str) -> Response:
    choice = holding_dead_loads(member, lambda loaded: _chosen(loaded, variant))
    found, edition = worded(choice), choice.nominal.rules.edition
    return found.but(warnings=found.warnings + tuple(_option_warnings(edition)))


def _chosen(member: Member, variant: str) -> Choice:
    edition = edition_named(variant, member.stm, member.concrete.unit_weight)
    if isinstance(member, Beam):
        return _for_beam(BeamRules(member, edition))
    model = _MODELS.get(member.kind, "user" if member.truss else "region")
    rules = getattr(_load(model), "OwnRules", Rules)(member, edition)
    choice = _by("user" if member.truss else model, rules)
    if not member.truss and (design := rules.for_design()):
        try:
            factored = _by(model, type(rules)(design[0], edition))[1:3]
        except NotApplicable as reason:
            factored = None, reason
        return Choice(choice.nominal, *factored, (design[1].note,))
    return choice


def _for_beam(rules: BeamRules) -> Choice:
    beam = rules.member
    if beam.truss:
        return _by("user", rules)
    rules.require_stirrups()
    if beam.ledge:
        return _by("ledge", rules)
    framed = beam.soffit or beam.has_columns
    if framed or beam.openings or beam.extra_bars or beam.stm.model == "found":
        return _by("opening", rules)
    require_no_lift(beam)
    try:
        return chosen(rules, beams.proposals(beam, rules.edition))
    except Overloaded:
        raise
    except NotApplicable as reason:
        try:
            return _by("opening", rules)
        except NotApplicable:
            raise reason from None


def _by(model: str, rules: Rules[Member]) -> Choice:
    return chosen(rules, _load(model).propose(rules.member, rules.edition))


def _load(model: str) -> ModuleType:
    """A model is loaded when first needed, since the finder brings heavy libraries."""
    return import_module(f"nlshear.stm.models.{model}")


def _option_warnings(edition: Edition) -> Iterator[Note]:
    for name in (name for name in _RESEARCH if getattr(edition.options, name)):
        if edition.takes_research_options:
            text = f"stm.{name} follows published research and is not part of the edition."
            yield Note(Topic.NOT_THE_CODE, text)
        else:
            yield Note(Topic.MODEL, f"stm.{name} is ignored: it amends stm:aashto-2020 only.")
    if edition.options.tie_strain is not None and edition.strain_based:
        text = "The struts' strength takes stm.tie_strain, not the strain that the ties have."
        yield Note(Topic.NOT_THE_CODE, text)
