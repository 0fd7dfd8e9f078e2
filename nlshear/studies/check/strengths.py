"""A member's mean and characteristic strengths, whichever of the two its file gives."""

import math
from collections.abc import Callable
from typing import Any

from nlshear.io.member_file import rebuilt
from nlshear.member.base import Member
from nlshear.member.schema import FC_RANGE, FT_RANGE, FU_RANGE, FY_RANGE
from nlshear.notes import Note, assumed
from nlshear.units import STRESS

CONCRETE_MARGIN = 8.0  # MPa from the characteristic to the mean: EN 1992-1-1:2004, Table 3.1
STEEL_RATIO = 1.1  # mean over characteristic yield stress: fib Model Code 2010, 7.11.3.3
FRACTILE = 1.645  # standard deviations from the mean to a characteristic value
_SCATTER_ABOUT_MEASURED = (0.10, 0.04)  # assumed COV of concrete and of steel within one member


def mean(member: Member) -> Member:
    if member.check.materials == "measured":
        return member
    return _with(member, member.concrete.fc + CONCRETE_MARGIN, STEEL_RATIO)


def characteristic(member: Member) -> Member:
    if member.check.materials == "specified":
        return member
    return _with(member, member.concrete.fc - CONCRETE_MARGIN, 1 / STEEL_RATIO)


def weaker(member: Member) -> Member:
    """At the 5 % fractile of what is known of the strengths, for the scatter of a best estimate.

    Measured means are known better than a specification, which also covers the scatter from one
    structure to the next.
    """
    if member.check.materials == "specified":
        return member
    concrete, steel = (math.exp(-FRACTILE * cov) for cov in _SCATTER_ABOUT_MEASURED)
    return _with(member, concrete * member.concrete.fc, steel)


def derivation(member: Member, of_the_mean: bool) -> Note:
    """How the mean or the characteristic strengths follow from the file's."""
    margin = CONCRETE_MARGIN, STRESS
    if (member.check.materials == "measured") == of_the_mean:
        return assumed(
            f"The file's strengths are {'measured means' if of_the_mean else 'specified'}."
        )
    if of_the_mean:
        return assumed(
            "The file's strengths are specified. The analysis takes their means: fc plus {}, and "
            f"each fy times {STEEL_RATIO:g}.",
            margin,
        )
    return assumed(
        "The file's strengths are measured means. The code's check takes characteristic values: "
        f"fc less {{}}, and each fy over {STEEL_RATIO:g}.",
        margin,
    )


def _with(member: Member, fc: float, steel_factor: float) -> Member:
    """A given ft keeps its ratio to fc to the power of 2/3, and a given fu its ratio to fy."""
    size, fc = STRESS.size(member.units), _within(fc, FC_RANGE)
    changes: dict[str, Callable[[float], float]] = {
        "fc": lambda _: fc,
        "ft": lambda ft: min(
            _within(ft * (fc / member.concrete.fc) ** (2 / 3), FT_RANGE), fc / 4.001
        ),
        "fy": lambda fy: fy and _within(fy * steel_factor, FY_RANGE),
        "fu": lambda fu: _within(fu * steel_factor, FU_RANGE),
    }

    def changed(value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return {name: changed(item, name) for name, item in value.items()}
        if isinstance(value, list):
            return [changed(item) for item in value]
        if key not in changes or value is None:
            return value
        stress = STRESS.parse(value, member.units) if isinstance(value, str) else value * size
        return changes[key](stress) / size

    return rebuilt(member, changed(member.document))


def _within(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])
