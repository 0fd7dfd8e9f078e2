"""The bending strength of a rectangle or a T with layers of bars."""

from collections.abc import Sequence
from typing import NamedTuple

from nlshear.mechanics.roots import root
from nlshear.member.materials import STEEL_MODULUS
from nlshear.member.section import Layer

CRUSHING_STRAIN = 0.0035
_BLOCK_DEPTH = 0.8  # of the neutral axis's depth; the block carries fc
_SHALLOWEST_AXIS = 1e-12  # of the deepest layer's depth


class Flexure(NamedTuple):
    moment: float
    neutral_axis: float
    """Depth from the compressed face."""


def plastic_moment(
    width: float, fc: float, layers: Sequence[Layer], flange: tuple[float, float] = (0.0, 0.0)
) -> Flexure:
    """Mean bending strength, N·mm: plane sections, a rectangular block, no strain hardening.

    `flange` is the whole width and the thickness of one at the compressed face.
    """
    wings, thickness = max(flange[0] - width, 0.0), flange[1]

    def forces(axis: float) -> list[tuple[float, float]]:
        """Each force, tension positive, and its depth."""
        block = _BLOCK_DEPTH * axis
        in_wings = min(block, thickness)
        found = [(-fc * width * block, block / 2), (-fc * wings * in_wings, in_wings / 2)]
        for depth, area, fy in layers:
            stress = STEEL_MODULUS * CRUSHING_STRAIN * (depth / axis - 1)
            found.append((area * max(-fy, min(stress, fy)), depth))
        return found

    yielding = sum(layer.area * layer.fy for layer in layers) or 1.0

    def compression(axis: float) -> float:
        return -sum([force for force, _ in forces(axis)]) / yielding

    deepest = max(layers).depth
    axis = root(compression, _SHALLOWEST_AXIS * deepest, deepest)
    return Flexure(sum(force * depth for force, depth in forces(axis)), axis)
