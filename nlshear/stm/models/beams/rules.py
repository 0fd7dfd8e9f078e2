"""What an edition lays on a beam, whichever model proposes its truss."""

from collections.abc import Iterator, Sequence
from itertools import chain

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach
from nlshear.codes.parts import Web
from nlshear.member import statics
from nlshear.member.beam import Beam
from nlshear.notes import Mode, Note, Topic
from nlshear.stm.core.proposal import Proposal
from nlshear.stm.core.rules import Failure, Rules
from nlshear.stm.core.solve import Solution
from nlshear.stm.core.truss import Limit
from nlshear.stm.models.beams import detailing
from nlshear.stm.models.beams.failure import failure, is_loaded_like
from nlshear.stm.models.beams.overhangs import overhang_limits
from nlshear.stm.models.beams.spans import Spans

_LEAST_REACTION = 1.0  # N; less from a settlement is the rounding of a rigid movement


class BeamRules(Rules[Beam]):
    def __init__(self, member: Beam, edition: Edition) -> None:
        super().__init__(member, edition)
        self._known: dict[tuple[int, float], Spans] = {}

    def require_stirrups(self) -> None:
        if self.edition.shares_load:
            Spans.of(self.member, self.edition).require_stirrups()

    def limits(self, proposal: Proposal) -> Iterator[Limit]:
        truss = proposal.solution.truss
        spans = self._spans(proposal)
        if not self._fits(proposal.solution):
            return spans.shear_caps(truss)
        return chain(spans.limits(truss), overhang_limits(self.member, self.edition))

    def deep_webs(self, proposal: Proposal) -> list[Web]:
        return self._spans(proposal).deep_webs(proposal.solution.truss.web.depth)

    def failure(self, solution: Solution) -> Failure | None:
        own = self.member.truss and self.member.truss.shear_share  # the user says which shear
        return failure(self.member, solution) if self._fits(solution) and not own else None

    def breaches(self, webs: Sequence[Web], shear: float) -> Iterator[Breach]:
        yield from self.web_breaches(webs)
        yield from detailing.breaches(self.member, self.edition, shear)

    def warnings(self, solution: Solution) -> Iterator[Note]:
        """A settlement changes no lower bound, so long as the beam can follow it."""
        if not _is_strained_by_settlement(self.member):
            return
        text = (
            "The settlement is not in the truss, because it does not change a lower bound if the "
            "beam is ductile enough to follow it. "
        )
        brittle = [k.mode for k in solution.exhausted if k.mode.mode is not Mode.YIELDING]
        if not brittle:
            yield Note(Topic.UNSEEN, f"{text}Its bars yield first here. Compare with fe.")
        else:
            why = f"Here {brittle[0].words} limits the load, and that is brittle"
            yield Note(Topic.NOT_THE_CODE, f"{text}{why}, so the beam may carry less. Use fe.")

    def _fits(self, solution: Solution) -> bool:
        return self.member.truss is None or is_loaded_like(self.member, solution.truss)

    def _spans(self, proposal: Proposal) -> Spans:
        """Only self-weight makes them depend on the load."""
        beam, load = proposal.beam or self.member, proposal.solution.load
        if (key := (id(beam), load * beam.self_weight)) not in self._known:
            self._known[key] = Spans.of(beam, self.edition, load)
        return self._known[key]


def _is_strained_by_settlement(beam: Beam) -> bool:
    settles = any(support.settlement for support in beam.supports)
    return settles and max(map(abs, statics.settlement(beam).reactions)) > _LEAST_REACTION
