"""The parts of a member that have rules of their own, as an edition sees them. N, mm and MPa."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from nlshear.codes.checks import Breach, Resistance, Term, product
from nlshear.member.materials import STEEL_MODULUS, WebSteel
from nlshear.units import AREA, LENGTH, STRESS

BUNDLED = 1.28
"""How much wider a bend of bundled bars must be. Wang et al. (2023), eq. 4-21."""

StrutKind = Literal["interior", "boundary", "joint", "tension_zone"]
"""Free to spread in a web; prismatic along a face; in a beam-column joint; in a tension member."""


class Grid(NamedTuple):
    """One direction of distributed steel. With no spacing, spacing limits are taken as met."""

    ratio: float = 0.0
    fy: float = 0.0
    spacing: float | None = None

    @staticmethod
    def of(steel: WebSteel | None) -> "Grid":
        return Grid(steel.ratio, steel.fy, steel.spacing) if steel and steel.ratio else Grid()

    def meets(self, ratio: float, spacing: float = math.inf) -> bool:
        return self.ratio >= ratio * (1 - 1e-9) and (self.spacing or 0) <= spacing * (1 + 1e-9)


class Web(NamedTuple):
    """The concrete that struts run through: its thickness, effective depth and steel."""

    thickness: float
    depth: float
    vertical: Grid = Grid()
    horizontal: Grid = Grid()


class Rule(NamedTuple):
    """A bound on a size or an amount of steel, with its source."""

    value: float
    clause: str


class Bend(NamedTuple):
    radius: float
    """To the inside of the bars."""
    diameter: float
    side_cover: float | None = None
    bundled: bool = False

    @property
    def cover_factor(self) -> float:
        """ψc: a thin side cover splits off."""
        return max(2 * self.diameter / self.side_cover, 1.0) if self.side_cover else 1.0

    @property
    def bundle_factor(self) -> float:
        return BUNDLED if self.bundled else 1.0

    @property
    def arc(self) -> float:
        """lcb, along the bars' centre round a right angle."""
        return math.pi / 2 * (self.radius + self.diameter / 2)


class Bracket(NamedTuple):
    """A corbel. `height` and `depth` are at the column's face, and `span` runs to the load."""

    fc: float
    width: float
    height: float
    depth: float
    span: float
    tip: float
    """The height at the plate's outer edge."""
    steel: float
    fy: float
    links: float
    """The area of the closed ties parallel to the main bars, over the effective depth."""
    pull: float
    """The area of the main bars that the horizontal force takes, An."""
    stirrups: float
    """The design yield force of the vertical links between the column and the load."""
    horizontal: float = 0.0
    """The force that pulls the plate toward the tip, over the vertical force."""

    def sides(self) -> tuple[Term, Term]:
        return Term("bw", self.width, LENGTH), Term("d", self.depth, LENGTH)


class Pyramid(NamedTuple):
    """The critical section for punching round a pad."""

    perimeter: float
    depth: float
    sides: int
    oblong: float
    """The pad's long side over its short one."""

    @property
    def position(self) -> float:
        """αs d / bo, with αs 3 at an edge and 2 at a corner."""
        return max(self.sides, 2) * self.depth / self.perimeter

    def terms(self) -> tuple[Term, Term]:
        return Term("bo", self.perimeter, LENGTH), Term("df", self.depth, LENGTH)


class Joint(NamedTuple):
    """A plane through monolithic concrete, on which it may slide, and the bars that cross it."""

    fc: float
    length: float
    depth: float
    steel: float
    fy: float

    def sides(self) -> tuple[Term, Term]:
        return Term("bw", self.length, LENGTH), Term("de", self.depth, LENGTH)


class Layer(NamedTuple):
    depth: float
    """From the face in compression."""
    area: float
    fy: float


class Bending(NamedTuple):
    """A rectangular section in bending."""

    fc: float
    width: float
    layers: tuple[Layer, ...]

    def strength(
        self, block: float, ratio: float, crushing: float, phi: float = 1.0
    ) -> tuple[float, float]:
        """By strain compatibility: the moment, and the strain in the outermost bars.

        The stress `block` acts over `ratio` of the depth to the neutral axis, the face has the
        strain `crushing`, and `phi` multiplies the bars' stress.
        """
        low, high = 0.0, max(layer.depth for layer in self.layers)
        outermost = high
        for _ in range(40):
            axis = (low + high) / 2
            forces = [
                phi * area * min(max(STEEL_MODULUS * crushing * (depth / axis - 1), -fy), fy)
                for depth, area, fy in self.layers
            ]
            pulls = sum(forces) > block * self.width * ratio * axis
            low, high = (axis, high) if pulls else (low, axis)
        arms = (layer.depth - ratio * axis / 2 for layer in self.layers)
        moment = sum(force * arm for force, arm in zip(forces, arms, strict=True))
        return moment, crushing * (outermost / axis - 1)


def corbel_detailing(corbel: Bracket, tip: Rule, steel: str, links: Rule) -> Iterator[Breach]:
    """The North American rules: the least height at the tip, main steel, and links within 2d/3."""
    if corbel.tip < tip.value * (1 - 1e-9):
        text = "The corbel is {tip} high at the plate's outer edge, under the {least} of {clause}."
        sizes = Term("tip", corbel.tip, LENGTH), Term("least", tip.value, LENGTH)
        yield Breach("geometry", tip.clause, text, sizes)
    least = 0.04 * corbel.fc / corbel.fy * corbel.width * corbel.depth
    if corbel.steel < least:
        text = "{clause} asks a corbel for main bars of at least 0.04 f'c / fy bw d, which is {As}."
        yield Breach("least steel", steel, text, (Term("As", least, AREA),))
    yield from corbel_links(corbel.links * 2 / 3, links)


def corbel_links(area: float, least: Rule) -> Iterator[Breach]:
    if area < least.value * (1 - 1e-9):
        text = (
            "{clause} asks a corbel for closed ties (links) parallel to its main bars, of {least}. "
            "It has {area}. Give them as [web_bars]."
        )
        areas = Term("least", least.value, AREA), Term("area", area, AREA)
        yield Breach("least steel", least.clause, text, areas)


def clamping(clause: str, phi: float, joint: Joint, most_yield: float) -> Resistance:
    """Friction on a monolithic joint, from the bars that cross it."""
    steel = Term("Avf", joint.steel, AREA), Term("fy", min(joint.fy, most_yield), STRESS)
    return product(clause, phi, Term("μ", 1.4), *steel)
