"""The bending strength of a rectangle or a T with layers of bars."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from nlshear.member.materials import STEEL_MODULUS

CRUSHING_STRAIN = 0.0035
_BLOCK_DEPTH = 0.8  # of the neutral axis's depth; the block carries fc
_SHALLOWEST_AXIS = 1e-12  # of the deepest layer's depth
_AT_CRUSHING = STEEL_MODULUS * CRUSHING_STRAIN
_MOST_STEPS = 60  # three or four find the axis; halving takes over where they go round


class Flexure(NamedTuple):
    moment: float
    neutral_axis: float
    """Depth from the compressed face."""


def plastic_moment(
    width: float,
    fc: float,
    layers: Sequence[tuple[float, float, float]],
    flange: tuple[float, float] = (0.0, 0.0),
) -> Flexure:
    """Mean bending strength, N·mm: plane sections, a rectangular block, no strain hardening.

    A layer is its depth, area and yield stress. `flange` is the whole width and the thickness of
    one at the compressed face.

    While no layer starts or stops yielding, the net compression is `linear` c + `fixed` − `elastic`
    / c for an axis at c. Its root is the next guess, until it stays the same.
    """
    wings, thickness = flange[0] - width if flange[0] > width else 0.0, flange[1]
    deepest = max(layers)[0]
    low, high, axis = _SHALLOWEST_AXIS * deepest, deepest, deepest / 4
    for _ in range(_MOST_STEPS):
        block = _BLOCK_DEPTH * axis
        # The flange's wings are as deep as the block, or else give a fixed force.
        wide, fixed = (width + wings, 0.0) if block < thickness else (width, fc * wings * thickness)
        moment = -(fc * wide * block * block + fixed * thickness) / 2
        linear, elastic = _BLOCK_DEPTH * fc * wide, 0.0
        for depth, area, fy in layers:
            stress = _AT_CRUSHING * (depth / axis - 1)
            if -fy < stress < fy:
                fixed += area * _AT_CRUSHING
                elastic += area * _AT_CRUSHING * depth
            else:
                stress = fy if stress > 0 else -fy
                fixed -= area * stress
            moment += area * stress * depth
        root = (math.sqrt(fixed * fixed + 4 * linear * elastic) - fixed) / (2 * linear)
        if root == axis:
            break
        low, high = (axis, high) if root > axis else (low, axis)
        axis = root if low < root < high else (low + high) / 2
    return Flexure(moment, axis)
