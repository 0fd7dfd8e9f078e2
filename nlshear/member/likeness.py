"""The families of tests, by which a method's error is known."""

from enum import StrEnum


class Family(StrEnum):
    DEEP = "deep beams"
    SLENDER = "slender beams without stirrups"
    SLENDER_WITH_STIRRUPS = "slender beams with stirrups"
    LEDGE = "ledge beams"
    CORRODED = "corroded beams"
    CORBEL = "corbels"
    WALL = "squat walls"
    KNEE_JOINT = "knee joints"
    HALF_JOINT = "half-joints"


Numbers = dict[str, float]
"""By the keys of `families.RANGED`, in mm and MPa."""
Likeness = tuple[Family | None, Numbers]
