"""One diagonal crack that the theory checks, with its section and its forces.

A crack may pass under nearer loads. It fails the shear span that begins at its `start_x`.
"""

import math
from dataclasses import dataclass, fields
from enum import StrEnum
from operator import attrgetter
from typing import Any

from nlshear.kinematic.section import TiedSection
from nlshear.member.statics import Actions

_INSIDE = 1e-3  # mm; more than any rounding of a position
DOUBLE_CURVATURE = 0.25  # the lesser end moment, over the greater, from which both ends count


class Gap(StrEnum):
    """Why a form of the theory does not cover a span."""

    DOUBLE_CURVATURE = "bends in double curvature"
    DISTRIBUTED = "carries mostly distributed load"
    NO_LOAD = "ends at no point load"
    NO_TIE = "has no bars, or next to none, in its tension half"
    SLENDER = "is slender"


@dataclass(slots=True)
class CrackSpan:
    """Shears and moments are magnitudes. The crack's tip is under the load where the span sags,
    and over the support where it hogs. A span in double curvature has a crack of each kind."""

    section: TiedSection
    """Without a tie, that for a moment of the other sign."""
    sagging: bool
    length: float
    reach: float
    """The crack's horizontal projection, from the inner edge of the plate at its foot."""
    plate: float
    """(V/P) lb1: the length of the plate at the tip that sends its force through this span."""
    bearing: float
    """That plate's share of the beam's width; 0 where the force hangs from the beam."""
    stirrup_ratio: float
    stirrup_fy: float
    shear: float
    """Per unit of total load, as are the three moments that follow."""
    moment: float
    """On the tie, at the tip."""
    reverse_moment: float
    """On the second chord, at the foot."""
    peak_moment: float
    """At the hinge, with the plate's pressure spread over its length."""
    permanent_shear: float
    permanent_moment: float
    gap: Gap | None
    support_x: float
    start_x: float
    """Of the support, or the end of the load that the crack passes under."""
    load_x: float
    """Of the loads' resultant."""
    end_x: float
    """Of the farthest load, or where the shear ends."""
    gauge_x: float
    """Where the span moves most: at its point loads' resultant, or else where its shear ends."""
    peak_x: float
    """Where the moment peaks, within the plate at the hinge."""
    web_x: tuple[float, float]
    """The ends of the web between the plates."""
    foot_edge_x: float
    """Where the tie leaves the plate at the foot; without a point load, the support's."""
    second_chord: float = 0.0
    """Its mean strain, over that of the tie."""
    searched: bool = False
    """Whether it was chosen among cracks that pass under more or less of a distributed load."""

    @property
    def is_bare(self) -> bool:
        return self.gap is not None and self.gap is Gap.NO_TIE

    @property
    def exposure(self) -> float:
        """From 0 to 1 as the tip's moment grows beside the other end's. It divides the strength:
        a loading zone cannot crush at an end that has no fan of cracks."""
        if not self.reverse_moment:
            return 1.0
        return min(self.moment / (DOUBLE_CURVATURE * self.reverse_moment), 1.0)

    @property
    def side(self) -> tuple[float, bool]:
        """The support, and whether the span lies to its right."""
        return self.support_x, self.end_x > self.support_x

    @property
    def outermost(self) -> bool:
        """Whether it starts with the whole shear at its support."""
        return self.start_x == self.support_x

    @property
    def failure_x(self) -> float:
        """A point just inside the shear span whose shear the crack carries."""
        return self.start_x + (_INSIDE if self.end_x >= self.support_x else -_INSIDE)

    @property
    def tip_x(self) -> float:
        return self.load_x if self.sagging else self.support_x

    @property
    def hinge_x(self) -> float:
        """Of the greatest moment."""
        return self.end_x if self.sagging else self.support_x

    @property
    def foot_x(self) -> float:
        return self.support_x if self.sagging else self.load_x

    @property
    def slenderness(self) -> float:
        return self.length / self.section.depth

    @property
    def stirrup_stress(self) -> float:
        return self.stirrup_ratio * self.stirrup_fy

    @property
    def numbers(self) -> tuple[float, ...]:
        """The kernel's `SpanNumbers`, after their section."""
        return (
            self.length, self.reach, self.plate, self.bearing, self.stirrup_ratio, self.stirrup_fy,
            self.shear, self.moment, self.peak_moment, self.permanent_shear, self.permanent_moment,
            self.second_chord,
        )  # fmt: skip

    def is_like(self, other: "CrackSpan") -> bool:
        """Whether the theory gives the two the same response."""
        if self.section is not other.section or self.sagging != other.sagging:
            return False
        own, its = self.numbers, other.numbers
        alike = own == its or all(map(math.isclose, own, its))
        return alike and math.isclose(self.reverse_moment, other.reverse_moment)

    def but(self, **changes: Any) -> "CrackSpan":
        """`dataclasses.replace`, in a fifth of its time."""
        other = CrackSpan(*_FIELDS(self))
        for name, value in changes.items():
            setattr(other, name, value)
        return other

    def load_at(self, shear: float) -> float:
        """The total applied load that gives the span this shear."""
        return (shear - self.permanent_shear) / self.shear

    def shear_at(self, load: float) -> float:
        return self.permanent_shear + load * self.shear


_FIELDS = attrgetter(*(field.name for field in fields(CrackSpan)))


@dataclass(slots=True)
class Statics:
    applied: Actions
    """Per unit of total load."""
    permanent: Actions
