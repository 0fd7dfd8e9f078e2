"""A beam's cross-section as the theory sees it: one tie, and a web."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from nlshear.kinematic.remembered import remembered
from nlshear.mechanics.flexure import CRUSHING_STRAIN, plastic_moment
from nlshear.member.beam import Beam
from nlshear.member.materials import STEEL_MODULUS
from nlshear.member.section import Layer, lumped

Shares = tuple[float, ...]
"""A share of each of the beam's layers."""

HARDENING = 0.08 / 0.05
"""Gain in moment per unit of plastic strain: the least of class B steel, 8 % at 5 %."""

SAME = 1e-7  # loads that differ by less are equal
NEARLY_ALL = 0.999  # of a width or an area; the rest is the rounding of a change of units
_WHOLE_FROM = 0.75  # of the height; from here to mid-depth, a bar takes ever less part in the tie
_LARGEST_PLASTIC_STRAIN = 0.025  # half of what class B bars reach, as the strain gathers at cracks
_WEB_BAR_LAYERS = 5  # stand for the smeared horizontal web steel


@dataclass(frozen=True)
class TiedSection:
    """Depths run from the compressed face. The tie is made of bars in the other half."""

    width: float
    height: float
    depth: float
    tie_area: float
    bar_count: float
    fy: float
    layers: tuple[Layer, ...]
    """As far as they are developed at the hinge."""
    slips: bool
    """Whether bars in its tension half are developed only in part there."""
    flange: tuple[float, float]
    """The width and thickness of one at the compressed face."""
    inertia: float
    """Uncracked."""
    fc: float
    ft: float
    modulus: float
    aggregate_size: float
    web_bar_ratio: float
    web_bar_fy: float
    left: float = 1.0
    """The share of its concrete that still carries, where rust has cracked the cover."""

    @property
    def effective_width(self) -> float:
        return self.left * self.width

    @property
    def tie_ratio(self) -> float:
        return self.tie_area / (self.width * self.depth)

    @property
    def bar_diameter(self) -> float:
        return math.sqrt(4 * self.tie_area / (math.pi * self.bar_count))

    @property
    def lever_arm(self) -> float:
        return 0.9 * self.depth

    @property
    def tie_stiffness(self) -> float:
        return STEEL_MODULUS * self.tie_area

    @property
    def neutral_axis(self) -> float:
        """The depth of the compression zone, cracked and elastic."""
        steel = self.tie_ratio * STEEL_MODULUS / self.modulus
        return self.depth * (math.sqrt(steel**2 + 2 * steel) - steel)


def concrete_modulus(fc: float) -> float:
    return 3320 * math.sqrt(fc) + 6900


@remembered
def has_tie(beam: Beam, sagging: bool) -> bool:
    return beam.section_at().tie(sagging) is not None


def section_of(
    beam: Beam,
    sagging: bool,
    developed: Shares | None = None,
    tie: Shares | None = None,
    left: float = 1.0,
) -> TiedSection:
    """The section under a moment of this sign, with the published tie: all the tension half.

    `developed` are the layers' shares in bending, and `tie` those in the tie; by default, all.
    `left` is the share of the width that corrosion leaves.
    """
    every = (1.0,) * len(beam.bars)
    return _section_of(beam, sagging, developed or every, tie or every, left)


@remembered
def _section_of(
    beam: Beam, sagging: bool, developed: Shares, tie: Shares, left: float
) -> TiedSection:
    whole, concrete = beam.section_at(), beam.concrete
    layers = whole.layers(sagging)
    stretched = [layer.depth > whole.height / 2 for layer in layers]
    in_tie = tuple(share * low for share, low in zip(tie, stretched, strict=True))
    bars = lumped(_scaled(layers, in_tie))
    return TiedSection(
        width=whole.width,
        height=whole.height,
        depth=bars.depth,
        tie_area=bars.area,
        bar_count=sum(
            min(part, 1) * bar.count for part, bar in zip(in_tie, beam.bars, strict=True)
        ),
        fy=bars.fy,
        layers=_scaled(layers, developed),
        slips=any(low and 0 < share < 1 for share, low in zip(developed, stretched, strict=True)),
        flange=(whole.flange_width, whole.flange_thickness) if sagging else (0.0, 0.0),
        inertia=whole.inertia,
        fc=concrete.fc,
        ft=concrete.ft or 0.33 * math.sqrt(concrete.fc),
        modulus=concrete.modulus or concrete_modulus(concrete.fc),
        aggregate_size=concrete.aggregate_size,
        web_bar_ratio=beam.web_bars.ratio if beam.web_bars else 0.0,
        web_bar_fy=beam.web_bars.fy if beam.web_bars else 0.0,
        left=left,
    )


def _scaled(layers: tuple[Layer, ...], shares: Shares) -> tuple[Layer, ...]:
    pairs = zip(shares, layers, strict=True)
    return tuple(Layer(depth, share * area, fy) for share, (depth, area, fy) in pairs)


@remembered
def ties_of(beam: Beam, sagging: bool, shares: Shares | None = None) -> list[Shares]:
    """Each tie that these shares can form: the deepest layer, the deepest two, and so on.

    Bars high in the web add little force to a tie, and take much from its depth.
    """
    middle = beam.section.height / 2
    below = [layer.depth - middle for layer in beam.section_at().layers(sagging)]
    whole = min(max(below), _WHOLE_FROM * beam.section.height - middle)
    pairs = list(zip(below, shares or (1.0,) * len(below), strict=True))
    return [
        tuple(share * min(level / whole, 1.0) if level >= top else 0.0 for level, share in pairs)
        for top in sorted({level for level, share in pairs if level > 0 and share}, reverse=True)
    ]


class Bending(NamedTuple):
    first_yield: float
    """Moment; infinite where the concrete crushes first."""
    ultimate: float


@lru_cache(maxsize=32)
def bending(section: TiedSection) -> Bending:
    """The bars, and the horizontal web steel between the tie and its mirror image."""
    layers, deepest = section.layers, max(section.layers)
    if section.web_bar_ratio:
        cover = section.height - deepest.depth
        pitch = (deepest.depth - cover) / _WEB_BAR_LAYERS
        area = section.web_bar_ratio * section.width * pitch
        layers += tuple(
            Layer(cover + (index + 0.5) * pitch, area, section.web_bar_fy)
            for index in range(_WEB_BAR_LAYERS)
        )
    flexure = plastic_moment(section.effective_width, section.fc, layers, section.flange)
    strain = CRUSHING_STRAIN * (deepest.depth / flexure.neutral_axis - 1)
    plastic = min(strain - deepest.fy / STEEL_MODULUS, _LARGEST_PLASTIC_STRAIN)
    if plastic <= 0:
        return Bending(math.inf, flexure.moment)
    return Bending(flexure.moment, flexure.moment * (1 + HARDENING * plastic))
