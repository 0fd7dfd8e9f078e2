"""A beam's cross-section as the theory sees it: one tie, and a web."""

import math
from dataclasses import dataclass

from nlshear.kinematic.built import Built, Shares, remembered
from nlshear.mechanics.flexure import CRUSHING_STRAIN, plastic_moment
from nlshear.member.materials import STEEL_MODULUS
from nlshear_kernels.kinematic import concrete_modulus
from nlshear_kernels.kinematic_span import HARDENING

SAME = 1e-7  # loads that differ by less are equal
NEARLY_ALL = 0.999  # of a width or an area; the rest is the rounding of a change of units
_WHOLE_FROM = 0.75  # of the height; from here to mid-depth, a bar takes ever less part in the tie
_LARGEST_PLASTIC_STRAIN = 0.025  # half of what class B bars reach, as the strain gathers at cracks
_WEB_BAR_LAYERS = 5  # stand for the smeared horizontal web steel
_RUPTURE = 1.5  # the modulus of rupture, over ft
_SHEAR_STIFFNESS = 5 / 6 / 2.4  # G As / (E b h), with Poisson's ratio 0.2


@dataclass(slots=True)
class Bending:
    first_yield: float
    """Moment; infinite where the concrete crushes first."""
    ultimate: float


class TiedSection:
    """Depths run from the compressed face. The tie is made of bars in the other half.

    `developed` are the layers' shares in bending, at the hinge, and `tie` those in the tie. `left`
    is the share of the concrete that still carries, where rust has cracked the cover.
    """

    def __init__(
        self, beam: Built, sagging: bool, developed: Shares, tie: Shares, left: float
    ) -> None:
        whole, concrete, web_bars = beam.section, beam.member.concrete, beam.member.web_bars
        self.width, self.height, self.fc = width, height, fc = beam.width, beam.height, beam.fc
        self.left, self.effective_width = left, left * width
        self.flange = (whole.flange_width, whole.flange_thickness) if sagging else (0.0, 0.0)
        self.inertia = whole.inertia
        self.ft = concrete.ft or 0.33 * math.sqrt(fc)
        self.modulus = modulus = concrete.modulus or concrete_modulus(fc)
        self.aggregate_size = concrete.aggregate_size
        self.web_bar_ratio = web_bars.ratio if web_bars else 0.0
        self.web_bar_fy = web_bars.fy if web_bars else 0.0

        self.layers: list[tuple[float, float, float]] = []
        self.slips = False
        """Whether bars in its tension half are developed only in part."""
        area = moment = force = count = 0.0
        for index, (depth, size, fy) in enumerate(beam.layers[sagging]):
            share = developed[index]
            self.layers.append((depth, share * size, fy))
            if depth > height / 2:
                self.slips |= 0 < share < 1
                size *= tie[index]
                area, moment, force = area + size, moment + size * depth, force + size * fy
                count += min(tie[index], 1) * whole.bars[index].count
        self.depth = depth = moment / area
        self.tie_area, self.fy, self.bar_count = area, force / area, count
        self.bar_diameter = math.sqrt(4 * area / (math.pi * count))
        self.tie_ratio, self.tie_stiffness = area / (width * depth), STEEL_MODULUS * area
        self.lever_arm = 0.9 * depth
        self.bending: Bending | None = None

        steel = self.tie_ratio * STEEL_MODULUS / modulus
        self.neutral_axis = axis = depth * (math.sqrt(steel * (steel + 2)) - steel)
        """The depth of the compression zone, cracked and elastic."""
        cracked = 1 / (self.tie_stiffness * (depth - axis) * (depth - axis / 3))
        uncracked = min(1 / (modulus * self.inertia), cracked)
        self.cracking_moment = _RUPTURE * self.ft * width * height * height / 6
        self.flexibility = uncracked, cracked - uncracked, self.cracking_moment
        """1/EI uncracked, what cracking adds to it, and from which moment."""
        self.shear_strain = 1 / (_SHEAR_STIFFNESS * modulus * width * height)
        """Per unit of shear, without diagonal cracks."""


def section_of(
    beam: Built,
    sagging: bool,
    developed: Shares | None = None,
    tie: Shares | None = None,
    left: float = 1.0,
) -> TiedSection:
    """The section under a moment of this sign. By default its bars are fully developed, and it has
    the published tie: all the tension half."""
    return _section(beam, sagging, developed or beam.every, tie or beam.stretched[sagging], left)


_section = remembered(TiedSection)


@remembered
def ties_of(beam: Built, sagging: bool, shares: Shares) -> list[Shares]:
    """Each tie that these shares can form: the deepest layer, the deepest two, and so on.

    Bars high in the web add little force to a tie, and take much from its depth.
    """
    layers, middle = beam.layers[sagging], beam.height / 2
    ties: list[Shares] = []
    tie, top = [0.0] * len(layers), math.inf
    below = [(layer[0] - middle, index) for index, layer in enumerate(layers)]
    below.sort()
    whole = min(below[-1][0], _WHOLE_FROM * beam.height - middle)
    for level, index in below[::-1]:
        if level > 0 and shares[index]:
            tie[index] = shares[index] if level >= whole else shares[index] * level / whole
            if level == top:
                ties.pop()
            ties.append(tuple(tie))
            top = level
    return ties


def bending(section: TiedSection) -> Bending:
    """The bars, and the horizontal web steel between the tie and its mirror image."""
    if section.bending:
        return section.bending
    layers = section.layers.copy()
    depth, _, fy = max(layers)
    if section.web_bar_ratio:
        cover = section.height - depth
        pitch = (depth - cover) / _WEB_BAR_LAYERS
        area = section.web_bar_ratio * section.width * pitch
        for index in range(_WEB_BAR_LAYERS):
            layers.append((cover + (index + 0.5) * pitch, area, section.web_bar_fy))
    moment, axis = plastic_moment(section.effective_width, section.fc, layers, section.flange)
    strain = CRUSHING_STRAIN * (depth / axis - 1)
    plastic = min(strain - fy / STEEL_MODULUS, _LARGEST_PLASTIC_STRAIN)
    ultimate = moment * (1 + HARDENING * plastic)
    section.bending = Bending(moment, ultimate) if plastic > 0 else Bending(math.inf, moment)
    return section.bending
