"""What an edition lays on a member as a whole, whatever its truss."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach, Term
from nlshear.codes.parts import Web
from nlshear.member.base import Member
from nlshear.notes import Note
from nlshear.result import Span
from nlshear.stm.core.proposal import Proposal
from nlshear.stm.core.solve import Solution
from nlshear.stm.core.truss import Limit
from nlshear.units import FORCE

Kind = TypeVar("Kind", bound=Member, covariant=True)


class Failure(NamedTuple):
    """A beam's shear spans under a solved truss, and the place of its governing check."""

    spans: tuple[Span, ...]
    critical: Span
    x: float
    reactions: tuple[float, ...]
    """In the order of the supports, self-weight included."""


class Rules(Generic[Kind]):
    """Those for any region. A kind of member with rules of its own has a subclass."""

    def __init__(self, member: Kind, edition: Edition) -> None:
        self.member, self.edition = member, edition

    def for_design(self) -> tuple[Kind, Breach] | None:
        """The member that the factored capacity is for, and why, if not the one described."""
        return None

    def limits(self, proposal: Proposal) -> Iterable[Limit]:
        return ()

    def deep_webs(self, proposal: Proposal) -> list[Web]:
        """The webs that need crack-control steel, besides those of interior struts."""
        return []

    def failure(self, solution: Solution) -> Failure | None:
        """None for a member without shear spans."""
        return None

    def warnings(self, solution: Solution) -> Iterable[Note]:
        return ()

    def breaches(self, webs: Sequence[Web], shear: float) -> Iterator[Breach]:
        """Of its detailing, under this factored shear."""
        if self.edition.web_steel_in_any_region:
            yield from self.web_breaches(webs)
            return
        for breach in (*self.web_breaches(webs), *self._over_cap(webs, shear)):
            yield breach._replace(
                text=f"This applies only if the region counts as a deep beam. {breach.text}"
            )

    def web_breaches(self, webs: Sequence[Web]) -> list[Breach]:
        return [k for web in webs for k in self.edition.web_breaches(web, self.member.concrete.fc)]

    def _over_cap(self, webs: Sequence[Web], shear: float) -> Iterator[Breach]:
        """A region has no span to which a deep beam's cap could be applied, so it is only told."""
        fc = self.member.concrete.fc
        caps = [self.edition.deep_shear_limit(fc, web, math.pi / 4) for web in webs]
        most = max(filter(None, caps), key=lambda cap: cap.factored, default=None)
        if most and shear > most.factored * (1 + 1e-6):
            text = "Its factored shear is over the {most} that {clause} allows."
            yield Breach("geometry", most.clause, text, (Term("most", most.factored, FORCE),))
