"""What a model hands to the path: a truss, and what is to be said if that truss is chosen."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from nlshear.member.beam import Beam
from nlshear.notes import Note
from nlshear.stm.core.solve import Solution

LEAST_GAIN = 0.01
"""The gain for which a truss displaces a plainer one, or the factored load gets its own."""


@dataclass(frozen=True)
class Notes:
    warnings: Iterable[Note] = ()
    assumptions: Iterable[Note] = ()
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Proposal:
    """A truss as its model solved it. One solved by factored resistances serves that load only,
    unless there is no other.
    """

    model: str
    solution: Solution
    notes: Callable[[Solution], Notes] = lambda solution: Notes()
    shear_share: float = 1.0
    permanent_shear: float = 0.0
    """The shear to report is this, plus that share of the load. A beam's comes from its spans."""
    faults: Callable[[Solution], Iterable[str]] = lambda solution: ()
    """Why the truss does not fit the member at these forces."""
    beam: Beam | None = None
    """The beam as the truss is loaded, where that differs: a ledge's loads hang from stirrups."""
    factored: Solution | None = None
    """The same truss by factored resistances, if its model has solved that too."""

    def assuming(self, note: Note) -> "Proposal":
        def notes(solution: Solution) -> Notes:
            said = self.notes(solution)
            return replace(said, assumptions=(*said.assumptions, note))

        return replace(self, notes=notes)
