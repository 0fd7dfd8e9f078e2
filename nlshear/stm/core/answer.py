"""The one path from proposed trusses to an answer.

It lays the member's limits on every truss, picks the strongest for the nominal and for the factored
load, and words the result. So no rule can hold for one model and be forgotten for another.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach, Kind
from nlshear.codes.materials import GOVERNS
from nlshear.errors import NotApplicable
from nlshear.later import Later
from nlshear.member.base import Member
from nlshear.notes import FailureMode, Mode, Note, Quantity, Topic, assumed
from nlshear.result import Response, Span
from nlshear.stm.core import modes
from nlshear.stm.core.checks import shallow_struts
from nlshear.stm.core.details import Details, Row, breach_row, listing
from nlshear.stm.core.proposal import LEAST_GAIN, Proposal
from nlshear.stm.core.rules import Failure, Rules
from nlshear.stm.core.solve import Solution, solve, under
from nlshear.units import FORCE, LENGTH

_EQUAL = 1e-3  # of two loads this close, the truss that was proposed first stays


@dataclass(frozen=True)
class Ruled:
    """A proposal solved under the member's limits."""

    rules: Rules[Member]
    proposal: Proposal
    solution: Solution

    @cached_property
    def failure(self) -> Failure | None:
        return self.rules.failure(self.solution)

    @property
    def span(self) -> Span | None:
        return self.failure and self.failure.critical

    @property
    def shear(self) -> float:
        own = self.proposal.shear_share * self.solution.load + self.proposal.permanent_shear
        return self.span.shear if self.span else own

    def under(self, load: float) -> "Ruled":
        return replace(self, solution=under(self.solution, self.rules.edition, load))

    @property
    def is_void(self) -> bool:
        return self.solution.is_void


class Choice(NamedTuple):
    nominal: Ruled
    factored: Ruled | None
    refusal: NotApplicable | None = None
    """Why no truss takes the factored resistances."""
    warnings: tuple[Note, ...] = ()


def chosen(rules: Rules[Member], proposals: Iterable[Proposal]) -> Choice:
    """Where no proposal stands, the refusal is that of the first."""
    proposals, reasons = list(proposals), list[NotApplicable]()

    def ruled(among: Iterable[Proposal], factored: bool) -> Iterator[Ruled]:
        for proposal in among:
            try:
                yield _ruled(rules, proposal, factored)
            except NotApplicable as reason:
                reasons.append(reason)

    unfactored = [one for one in proposals if not one.solution.factored]
    nominal = _strongest(ruled(unfactored or proposals, False), _EQUAL)
    if nominal is None:
        raise (
            reasons[0]
            if reasons
            else NotApplicable("No truss fits this member. Use fe, or give a [truss] of your own.")
        )
    reasons.clear()
    ordered = sorted(proposals, key=lambda proposal: proposal is not nominal.proposal)
    candidates = list(ruled(ordered, True))
    if rules.member.is_factored:
        candidates = [k for k in candidates if not k.solution.truss.stand_ins] or candidates
    factored = _strongest([k for k in candidates if not k.is_void] or candidates, LEAST_GAIN)
    return Choice(nominal, factored, None if factored else reasons[0])


def _strongest(candidates: Iterable[Ruled], gain: float) -> Ruled | None:
    candidates = list(candidates)
    most = max((one.solution.load for one in candidates), default=0.0)
    return next((one for one in candidates if one.solution.load * (1 + gain) >= most), None)


def _ruled(rules: Rules[Member], proposal: Proposal, factored: bool) -> Ruled:
    solution, ready = proposal.solution, proposal.factored
    if factored and ready and ready.truss is solution.truss:
        solution = ready
    truss = solution.truss.with_limits(rules.limits(proposal))
    if truss is not solution.truss or factored != solution.factored:
        solution = solve(truss, rules.edition, factored, solution)
    if fault := next(iter(proposal.faults(solution)), None):
        raise NotApplicable(
            "No truss was found that fits the member. In the strongest one that was tried, "
            f"{fault}. Use fe, or give a [truss] of your own."
        )
    return Ruled(rules, proposal, solution)


def worded(choice: Choice) -> Response:
    nominal, factored, refusal, said = choice
    solution, notes = nominal.solution, nominal.proposal.notes(nominal.solution)
    units, edition = nominal.rules.member.units, nominal.rules.edition
    is_check = nominal.rules.member.is_factored
    used = [nominal] if not factored else [factored] if is_check else [nominal, factored]
    sizes = used[-1].rules.member.sizes
    in_use = used[-1].under(sum(sizes)) if is_check and sizes else None
    breaches = {breach.note.worded(units): breach for breach in _judged(used, in_use)}.values()
    lost = [Note(Topic.MODEL, f"There is no factored capacity. {refusal}")] if refusal else []
    warnings = [*lost, *said, *notes.warnings, *(breach.note for breach in breaches)]
    warnings += [note for one in used for note in _departures(edition, one.solution)]
    warnings += [note for one in used for note in one.rules.warnings(one.solution)]
    assumptions = [*notes.assumptions, *map(assumed, edition.assumptions)]
    if not is_check and any(any(node.permanent) for node in solution.truss.nodes):
        text = "Self-weight carries no load factor, in the factored capacity too."
        assumptions.append(assumed(text))
    rows = [breach_row(breach, units) for breach in breaches]
    details = Later(partial(_details, nominal, factored, used, rows, notes.details))
    if factored and factored.is_void:
        factored = None
    if factored and factored.proposal is not nominal.proposal:
        own = [k for k in factored.proposal.notes(factored.solution).warnings if k not in warnings]
        warnings += [replace(note, text=f"For the factored load: {note.text}") for note in own]
    return Response(
        "ok",
        peak_load=solution.load,
        peak_shear=nominal.shear,
        failure_mode=_failure_mode(solution),
        factored_load=factored.solution.load if factored else None,
        factored_shear=factored.shear if factored else None,
        spans=nominal.failure.spans if nominal.failure else (),
        critical_span=nominal.span,
        factored_span=factored.span if factored else None,
        warnings=tuple(warnings),
        assumptions=tuple(assumptions),
        details=details,
        drawing=replace(solution, for_design=(in_use or factored).solution if factored else None),
    )


def _details(
    nominal: Ruled,
    factored: Ruled | None,
    used: list[Ruled],
    breaches: list[Row],
    own: Mapping[str, Any],
) -> dict[str, Any]:
    """With those that are the model's `own`."""
    solution, units = nominal.solution, nominal.rules.member.units
    shown = listing(solution, units)
    details: Details = {
        "edition": nominal.rules.edition.title,
        "model": nominal.proposal.model,
        "governing": solution.governing.element,
        "governing_factored": factored.solution.governing.element if factored else None,
        "factored_limited_by": _limited_by(factored.solution) if factored else [],
        "checks": shown["checks"],
        "truss": shown["truss"],
        "sectional_stand_in": any(one.solution.truss.stand_ins for one in used),
        "breaches": breaches,
    }
    if nominal.failure:
        details["failure_place"] = Quantity([nominal.failure.x], LENGTH)
        details["reactions"] = Quantity(nominal.failure.reactions, FORCE)
    if factored and not factored.is_void and factored.proposal is not nominal.proposal:
        details["factored"] = listing(factored.solution, units)
    return {**details, **own}


def _failure_mode(solution: Solution) -> FailureMode:
    mode = solution.governing.mode
    if mode != modes.STIRRUPS and any(k.mode == modes.STIRRUPS for k in solution.exhausted):
        return mode._replace(words=f"{mode.words}, with the stirrups yielding")
    return mode


def _limited_by(solution: Solution) -> list[Kind]:
    """The kinds of rule, other than strength, that set the capacity."""
    check = solution.governing
    kinds = [breach.kind for breach in check.breaches(solution.factored) if breach.above == GOVERNS]
    return ["anchorage"] if check.mode.mode is Mode.ANCHORAGE else list(dict.fromkeys(kinds))


def _judged(used: list[Ruled], in_use: Ruled | None) -> list[Breach]:
    """A design check judges a member `in_use`, at its own loads, and says what limits it too."""
    found = list(_breaches(used))
    if in_use is None:
        return found
    own = _breaches([in_use])
    return [k for k in found if k.effect != "breaks"] + [k for k in own if k.effect == "breaks"]


def _breaches(used: list[Ruled]) -> Iterator[Breach]:
    """Of the member's detailing, at the factored shear if there is one, and of each check."""
    webs = [web for one in used for web in one.rules.deep_webs(one.proposal)]
    for truss in (one.solution.truss for one in used):
        struts = [s for s in truss.struts if s.kind in ("interior", "joint") and not s.notional]
        webs += [strut.web or truss.web for strut in struts]
    last = used[-1]
    shear = max(span.shear for span in last.failure.spans) if last.failure else last.shear
    yield from last.rules.edition.scope(last.rules.member.concrete.fc)
    yield from last.rules.breaches(list(dict.fromkeys(webs)), shear)
    yield from (breach for one in used for breach in one.solution.breaches)


def _departures(edition: Edition, solution: Solution) -> Iterator[Note]:
    """Where the answer is not that of a truss which the edition allows."""
    for fault in shallow_struts(solution.truss, edition, solution.forces):
        text = f"{fault} The limit was waived, so this is not the edition's capacity."
        yield Note(Topic.NOT_THE_CODE, text)
    why = (
        f"a direct strut would be flatter than the least angle of {edition.least_angle:g}° "
        f"({edition.cite(edition.angle_clause)}), so sectional shear stands in for its truss"
    )
    if edition.options.model == "sectional":
        why = "it is checked by sections as stm.model asks"
    for span in solution.truss.stand_ins:
        yield Note(
            Topic.NOT_THE_CODE,
            f"The span {span} is deep, but {why}. This is not the edition's truss, which "
            f'{edition.title} asks for there. With stirrups, stm.model = "two-panel" gives one.',
        )
