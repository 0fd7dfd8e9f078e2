"""What a back end says beside its numbers. It becomes text, in the user's units, at the edge."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from numpy.typing import ArrayLike

from nlshear.units import Dimension, System


@dataclass(frozen=True)
class Quantity:
    """A number or array in N, mm and MPa, converted on the way out."""

    value: ArrayLike
    dimension: Dimension


class Topic(Enum):
    """What a note is about. Decisions rest on this, never on the words."""

    ASSUMED = auto()
    """A default or an idealisation."""
    MODEL = auto()
    """How the member was modelled, or how it behaved."""
    UNSEEN = auto()
    """A part, or a way to fail, that the method does not see."""
    UNSAFE = auto()
    """A range in which the method is known to overstate the strength."""
    UNTESTED = auto()
    """A member unlike the method's tests."""
    UNPROVEN = auto()
    """A part of the method that no test backs."""
    UNFINISHED = auto()
    """An analysis that stopped early, or whose mesh or steps are in doubt."""
    CODE_RULE = auto()
    """A rule of the edition that the member breaks, or that limits its capacity."""
    NOT_THE_CODE = auto()
    """An option, or a stand-in, by which the answer is not the edition's own."""
    SERVICE = auto()


@dataclass(slots=True, unsafe_hash=True)  # never changed, but a frozen class is slow to make
class Note:
    """A warning or an assumption. `text` has a {} for each of `values`, if there are any."""

    topic: Topic
    text: str
    values: tuple[tuple[float, Dimension], ...] = ()

    def worded(self, units: System) -> str:
        if not self.values:
            return self.text
        return self.text.format(*[dimension.show(value, units) for value, dimension in self.values])


def assumed(text: str, *values: tuple[float, Dimension]) -> Note:
    return Note(Topic.ASSUMED, text, values)


class Mode(Enum):
    """The ways in which a member fails."""

    SHEAR = auto()
    FLEXURE = auto()
    BEARING = auto()
    ANCHORAGE = auto()
    CRACKING = auto()
    """At first cracking, with too little steel to carry more."""
    CRUSHING = auto()
    """Of a strut or a node, or of a region's concrete."""
    YIELDING = auto()
    """Of a tie, or of a region's bars."""
    LIFTING = auto()
    """Off a support, before anything breaks."""


class FailureMode(NamedTuple):
    mode: Mode
    words: str
