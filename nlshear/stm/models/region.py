"""Found trusses for any plane region. A kind with a standard truss or rules extends `Region`."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Generic, TypeVar

from nlshear.body.plane import PlaneBody
from nlshear.codes.base import Edition, Span
from nlshear.codes.checks import Term
from nlshear.errors import NotApplicable
from nlshear.member.base import Member
from nlshear.notes import Note, Topic, assumed
from nlshear.stm.core import modes
from nlshear.stm.core.dead_loads import remembered
from nlshear.stm.core.proposal import Notes, Proposal
from nlshear.stm.core.solve import Solution, solve
from nlshear.stm.core.truss import Limit
from nlshear.stm.finder import search
from nlshear.stm.finder.assemble import assemble
from nlshear.stm.finder.domain import Domain, domain_of
from nlshear.stm.finder.geometry import segments
from nlshear.stm.finder.layout import Layout
from nlshear.stm.finder.steel import IDLE, Sheet
from nlshear.stm.finder.trial import Trial
from nlshear.stm.finder.verify import faults
from nlshear.units import AREA, FORCE, LENGTH

Kind = TypeVar("Kind", bound=Member)
_BEAM_OPTIONS = ("top_node_height", "strut_width", "confined_nodes")
_USUAL_DEPTH = 0.9  # of the depth: the effective depth, where no main bars tell it
_HEAVY = 0.1  # of the load: self-weight whose true place may matter
_LIKE_LOADS = 0.1  # of the total: so much load may move between plates before a new search
_SEARCHED = Note(
    Topic.MODEL,
    "This truss comes from a search. It is a lower bound, but a small change to the member may "
    "lead to another truss that carries several per cent more or less.",
)
FULLY_ANCHORED = assumed("Bars with no anchorage given are taken as able to yield at their ends.")
UNCONFINED = Note(Topic.UNSEEN, "Confining steel is not counted.")


def propose(member: Member, edition: Edition) -> list[Proposal]:
    return Region(member, edition).propose()


def ignored_options(member: Member) -> Iterator[Note]:
    for name in filter(member.stm.given, _BEAM_OPTIONS):
        yield Note(Topic.MODEL, f"stm.{name} is ignored: it belongs to the models of a plain beam.")
    if (model := member.stm.model) not in ("best", "found"):
        text = f'stm.model = "{model}" is ignored: it names a model of a plain beam.'
        yield Note(Topic.MODEL, text)


@dataclass(frozen=True)
class Region(Generic[Kind]):
    member: Kind
    edition: Edition

    @cached_property
    def body(self) -> PlaneBody:
        return self.member.plane_body()

    def domain(self) -> Domain:
        return domain_of(self.body, self.member.concrete.fc, self.effective_depth(), self.edition)

    def effective_depth(self) -> float:
        """What spacing limits and size factors go by."""
        return _USUAL_DEPTH * self.body.depth

    def standard(self, domain: Domain) -> Iterable[tuple[str, Iterable[Layout]]]:
        """Named choices of members, which spare the search if one of them stands."""
        return ()

    def has_other_bars(self) -> bool:
        """Whether a search may find a use for bars that the standard choices leave out."""
        return False

    def _found(self, domain: Domain) -> list[search.Found]:
        """While the live loads are stepped up, a truss for like loads is only sized again."""
        earlier: list[tuple[Domain, list[search.Found]]] = remembered(Domain, [])
        difference, found = min(
            ((_difference(domain, other), found) for other, found in earlier),
            key=lambda pair: pair[0],
            default=(math.inf, []),
        )
        found = search.reloaded(found, domain) if difference < _LIKE_LOADS else []
        if not any(not one.solution.factored for one in found):
            asked = self.member.stm.model == "found"
            found = search.best(domain, () if asked else self.standard(domain))
            if not found or self.has_other_bars():
                found += search.search(domain)
            earlier.append((domain, found))
        return found

    def propose(self) -> list[Proposal]:
        found = self._found(domain := self.domain())
        if not found:
            raise NotApplicable(
                "No truss was found that carries the loads with ties only where there are bars or "
                "web steel, and with struts that stay in the concrete at the angles that "
                f"{self.edition.title} allows. Add stirrups or bars where the load must be hung "
                "up, or give a [truss]."
            )
        weight, share = self._weight(domain), self.body.shear_per_load
        offered, reasons = [], []
        for trial, alone, model, _ in found:
            try:
                truss = assemble(trial, weight).with_limits(self.limits(trial, alone))
                solution = solve(truss, self.edition, alone.factored)
            except NotApplicable as reason:
                reasons.append(reason)
                continue
            notes, fit = partial(self._notes, trial, weight, model), partial(faults, trial)
            offered.append(Proposal(model, solution, notes, share, share * weight, fit))
        if all(one.solution.factored for one in offered):
            raise reasons[0]
        return offered

    def _weight(self, domain: Domain) -> float:
        if self.body.unit_weight and any(abs(k.force[0]) > -k.force[1] for k in self.body.pushes):
            raise NotApplicable(
                "The truss finder adds self-weight to the loads, and these do not all act "
                "downward. Give the weight as a load, or give a [truss] of your own."
            )
        return self.weight(domain) if self.body.unit_weight else 0.0

    def weight(self, domain: Domain) -> float:
        """Self-weight as a load in the pattern of the applied one."""
        volume, thinner = 0.0, 0.0
        for layer in domain.layers:
            area = layer.outline.shape.intersection(domain.concrete.shape).area
            volume, thinner = volume + area * (layer.thickness - thinner), layer.thickness
        return self.body.unit_weight * volume

    def limits(self, trial: Trial, solution: Solution) -> Iterator[Limit]:
        """From each support to the next load above it, any share that stirrups must carry."""
        edition, domain, joints = self.edition, trial.domain, trial.layout.joints
        heads = [j.at for j in joints if j.plate and j.plate.rigid and j.plate.load.imag < 0]
        feet = {j.plate: k for k, j in enumerate(joints) if j.plate and not j.plate.load}
        for plate, index in feet.items():
            foot = joints[index].at
            for side in (-1, 1) if plate.is_under else ():
                beside = [
                    head for head in heads if side * (head - plate.centre).real > plate.length
                ]
                head = min(beside, key=lambda head: abs(head - foot), default=foot)
                face = domain.frame.outward(plate.centre + side * plate.length / 2).real
                if (lever := (head - foot).imag) <= 0 or not (shear := _shear_at(solution, face)):
                    continue
                length = abs((head - plate.centre).real)
                run = segments(foot, foot + side * length)
                sheets = [k for k in domain.sheets if k.along == 1j and k.outline.covers(run)]
                hung = sheets or any(line.along == 1j for line in domain.lines)
                if not hung and (breach := edition.needs_stirrups(length, lever)):
                    raise NotApplicable(breach.note.worded(self.member.units))
                if sheets and (share := edition.stirrup_share(length, lever)):
                    band = edition.stirrup_length(Span(length, length, lever, lever), lever)
                    area = Term("Asw", band * sheets[0].area_per_length, AREA)
                    steel = edition.tie(sheets[0].fy, True).times(area, Term("F/F1", 1 / share))
                    steel = steel.noting(Term("a", length, LENGTH), Term("z", lever, LENGTH))
                    word = "left" if side * domain.frame.sign < 0 else "right"
                    node = solution.truss.nodes[index].name
                    element = f"the stirrups' share of the shear {word} of node {node}"
                    yield Limit(element, modes.STIRRUPS, steel, members=shear)

    def _notes(self, trial: Trial, weight: float, model: str, solution: Solution) -> Notes:
        warnings = [*ignored_options(self.member), *self._doubts(weight, solution)]
        warnings += [_SEARCHED] * (model == search.FOUND)
        assumptions = [*self._assumptions(trial, weight), *self._unused(trial)]
        return Notes([*warnings, *self.warnings(trial, solution)], assumptions)

    def _doubts(self, weight: float, solution: Solution) -> Iterator[Note]:
        if self.member.stm.geometry == "conventional":
            why = "this model's nodes are always sized for the highest load"
            yield Note(Topic.MODEL, f"stm.geometry is ignored: {why}.")
        webs = (s.web or solution.truss.web for s in solution.truss.struts if s.kind == "interior")
        if any(not (web.vertical.ratio or web.horizontal.ratio) for web in webs):
            yield Note(
                Topic.UNSEEN,
                "A strut crosses concrete with no web steel. Such a region may be too brittle "
                "for its forces to settle into this truss. Add web steel there, or compare with "
                "fe.",
            )
        if weight > _HEAVY * solution.load:
            text = (
                "Self-weight is over a tenth of the load, and this truss applies it at the "
                "loads, not where it acts"
            )
            yield Note(Topic.MODEL, f"{text}.")

    def warnings(self, trial: Trial, solution: Solution) -> Iterator[Note]:
        """Those of this kind of member."""
        if self.edition.shares_load and not any(self.limits(trial, solution)):
            yield Note(
                Topic.MODEL,
                f"The share of a load that {self.edition.title} gives to stirrups is not imposed "
                "on this truss, whose paths share the load by their strength.",
            )

    def assumptions(self) -> Iterable[Note]:
        """Those of this kind of member."""
        return ()

    def _assumptions(self, trial: Trial, weight: float) -> Iterator[Note]:
        domain, links = trial.domain, trial.layout.links
        yield assumed("Nodes are sized for the highest load. Another truss may carry more.")
        yield from self.assumptions()
        if any("full" in leg.ends for link in links for leg in link.legs):
            yield FULLY_ANCHORED
        if any(isinstance(link.steel, Sheet) for link in links):
            yield assumed(
                "A tie of web steel takes the bars in a band of its own. They are anchored at "
                "every face, so that stirrups which an opening cuts are closed above and below it."
            )
        if domain.least_angle > self.edition.min_angle:
            yield assumed(f"Struts meet ties at {math.degrees(domain.least_angle):.1f}° or more.")
        if any(not plate.rigid for plate in domain.plates):
            yield assumed("A distributed load acts in strips, each with a node of its own.")
        if weight:
            yield assumed("Self-weight acts with the loads, as {} in all.", (weight, FORCE))

    def _unused(self, trial: Trial) -> Iterator[Note]:
        """The steel in the member file that forms no tie."""
        used = {""}
        for tie, link in enumerate(trial.layout.links):
            parts = trial.counted(tie, [leg.force for leg in link.legs]) if link.legs else ()
            used |= {leg.key for leg, part in zip(link.legs, parts, strict=True) if part > IDLE}
        if idle := dict.fromkeys(bar.key for bar in self.body.rebars if bar.key not in used):
            yield assumed(
                f"The truss does not use {', '.join(idle)}: bars in compression are not counted, "
                "and no truss that pulls on them was found to carry more."
            )
        bands = {link.steel.along for link in trial.layout.links if isinstance(link.steel, Sheet)}
        for key, along in (("stirrups", 1j), ("web_bars", 1)):
            if (steel := getattr(self.member, key, None)) and steel.ratio and along not in bands:
                text = f"The truss does not use {key} as ties. They count only for crack control."
                yield assumed(text)
        if any(steel.angle % 90 for steel in self.body.smeared):
            text = "The truss does not use web steel that is neither vertical nor horizontal."
            yield assumed(text)


def _difference(one: Domain, two: Domain) -> float:
    """The part of the load that lies on other plates; infinite unless the plates are alike."""
    if one.frame != two.frame or len(one.plates) != len(two.plates):
        return math.inf
    pairs = list(zip(one.plates, two.plates, strict=True))
    if any(
        abs(a.centre - b.centre) > a.length / 2 or bool(a.load) != bool(b.load) for a, b in pairs
    ):
        return math.inf
    return sum(abs(a.load - b.load) for a, b in pairs) / 2


def _shear_at(solution: Solution, x: float) -> dict[str, float]:
    """The shear that a unit force in each member carries across a section; empty if it is none."""
    found = solution.truss.shear_across(x)
    shear = sum(solution.force(name) * part for name, part in found.items())
    sign = math.copysign(1, shear)
    return {k: sign * part for k, part in found.items() if abs(shear) > 1e-6 * solution.load}
