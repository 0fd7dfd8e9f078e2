"""The critical crack of a shear span, and the displacements that the two unknowns give."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nlshear.kinematic.spans import CrackSpan

Array = NDArray[np.float64]

_FLATTEST_COT = 1 / math.tan(math.radians(35))
_STEEPEST_COT = 0.05  # keeps a crack where the two plates overlap in plan
_LEAST_CROSSED = 0.25  # of the crack, over which stirrups count in the full form however steep


@dataclass(slots=True)
class Geometry:
    """Mihaylov's eqs. 3 to 6."""

    cot: float
    """cot α, of the span's diagonal."""
    crack_cot: float
    """cot α1, of the crack, which is never flatter than 35°."""
    clz_length: float
    """lb1e."""
    dowel_length: float
    """lk."""
    stirrup_area: float
    """Av."""
    sine: float
    crack_sine: float

    @property
    def shape_factor(self) -> float:
        """k: the crack of a slender span curves, and cuts the loading zone away."""
        return min(max(1 - 2 * (self.cot - 2), 0.0), 1.0)


def geometry_of(span: CrackSpan, clz_length: float, published: bool = True) -> Geometry:
    """Stirrups count between the loading zone and the cracked concrete round the tie.

    The zone is 3 lb1e cos α1 long. As published it covers 1.5 lb1e of the span, as it does at 45°.
    """
    section = span.section
    height, depth = section.height, section.depth
    cot = max(span.reach / height, _STEEPEST_COT)
    crack_cot = min(cot, _FLATTEST_COT)
    spacing = 0.28 * section.bar_diameter / section.tie_ratio * 2.5 * (height - depth) / depth
    damaged = max(1.5 * (height - depth) * crack_cot, spacing)
    run = depth * crack_cot
    if published:
        crossed = max(run - damaged - 1.5 * clz_length, 0.0)
    else:
        covered = 3 * clz_length * crack_cot**2 / (1 + crack_cot**2)
        crossed = max(run - damaged - covered, _LEAST_CROSSED * run)
    ratio = min(span.stirrup_ratio, 0.15 * section.fc / span.stirrup_fy)
    dowel_length, area = damaged + depth * (cot - crack_cot), ratio * section.width * crossed
    sine, crack_sine = 1 / math.hypot(1, cot), 1 / math.hypot(1, crack_cot)
    return Geometry(cot, crack_cot, clz_length, dowel_length, area, sine, crack_sine)


def fan_displacement(x: Array, z: Array, strain: float) -> tuple[Array, Array]:
    """δx and δz on the tie's side of the crack, relative to its tip. Eqs. 7 and 8.

    x runs from the tip toward the foot and z from the compressed face; δz points toward that face.
    """
    return strain * x, strain * x**2 / np.where(z > 0, z, np.inf)


def block_displacement(
    x: Array, z: Array, cot: float, strain: float, offset: float
) -> tuple[Array, Array]:
    """δx and δz of the rigid block on the other side. Eqs. 9 and 10."""
    return strain * z * cot, strain * x * cot + offset
