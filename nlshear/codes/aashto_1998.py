"""AASHTO LRFD, 2nd edition (1998), Article 5.6.3."""

import math
from collections.abc import Iterator
from typing import ClassVar

from nlshear.codes.american import American, root
from nlshear.codes.base import STRONG_CONCRETE, Bar, Face, Site, Span, Unsafe, by_ties
from nlshear.codes.checks import Breach, Effect, Resistance, Term, product
from nlshear.codes.materials import covered, fc_term, lesser
from nlshear.codes.parts import Bracket, Grid, Joint, Pyramid, Rule, Web, clamping, corbel_detailing
from nlshear.codes.slender import Section, Spacing, at_own_strain
from nlshear.codes.strain_based import (
    chord_force,
    cut_aggregate,
    shear_depth,
    softened_strut,
    truss_shear,
    width_at_legs,
)
from nlshear.member.loads import Combination
from nlshear.member.materials import STEEL_MODULUS
from nlshear.units import INCH, KSI, LENGTH, STRESS

PHI = 0.70


def strain(section: Section, shear: float) -> float:
    """εs in the bars."""
    return min(chord_force(section, shear) / (STEEL_MODULUS * section.steel), 0.006)


class Aashto1998(American):
    title = "AASHTO LRFD 1998"
    combinations = (  # Tables 3.4.1-1 and 3.4.1-2
        Combination(name="Strength I", dead=1.25, live=1.75, dead_min=0.9),
    )
    load_assumptions = (
        "The live loads include impact, and none of the dead load is surfacing or utilities, which "
        "would take a factor of 1.5.",
        "Strength IV, 1.5 D, is not checked. It governs once the dead load is 7 times the live.",
    )
    strain_based, stress_unit = True, KSI
    tie_phi, design_yield, stirrup_yield = 0.90, 75 * KSI, 60 * KSI
    weakest_concrete, strongest_concrete = 2.4 * KSI, 10 * KSI
    unsafe_ranges: ClassVar[tuple[Unsafe, ...]] = (STRONG_CONCRETE,)
    high_shear: ClassVar[float] = 0.1
    """vu / f'c, from which stirrups must be closer."""
    deep_rule = "a load within 2h of the reaction (5.6.3.1)"
    clauses: ClassVar[dict[str, str]] = {
        "compression steel": "5.6.3.3.4", "block": "5.7.2.2", "bearing": "5.7.5",
        "hook": "5.11.2.4.1", "tie": "5.6.3.4.1", "web": "5.6.3.6", "yield": "5.4.3.1",
        "stirrup yield": "5.8.2.8", "concrete": "5.4.2.1", "lightweight": "5.8.2.2",
        "least stirrups": "5.8.2.4", "spacing": "5.8.2.7", "least straight": "5.11.2.1.1",
        "end force": "5.8.3.5", "flexure": "5.7.3.2 and 5.5.4.2", "ductility": "5.7.3.3.1",
        "corbel": "5.13.2.4.1", "punching": "5.13.2.5.4",
        "friction": "5.13.2.5.2, 5.13.2.4.2 and 5.8.4",
        "general": "5.8.3.4.2, with the closed forms of 2008 in place of its table",
        "embedment": "5.11.1.2.2", "straight": "5.11.2.1", "least hook": "5.11.2.4.1",
        "corbel pull": "5.13.2.4.1",
    }  # fmt: skip

    @property
    def shear_phi(self) -> float:
        return 0.9 if self.lightweight == 1 else 0.7

    def bond(self, bar: Bar) -> Term:
        plain = root(min(bar.fc, self.strongest_concrete), unit=KSI)
        return plain._replace(value=plain.value * self.light_bond(bar.end == "straight"))

    @covered
    def strut(self, site: Site) -> Resistance | None:
        return softened_strut(site, self.cite("5.6.3.3.3"), PHI, self.options.tie_strain, True)

    @covered
    def face(self, site: Site, face: Face) -> Resistance | None:
        limit = by_ties(site, 0.85, 0.75, 0.65)
        return product(self.cite("5.6.3.5"), PHI, fc_term(site.fc), constant=limit)

    def compression_steel(self, fy: float) -> Resistance:
        stress = product(self.clause("compression steel"), PHI, Term("fy", fy, STRESS))
        return stress._replace(factored=PHI * min(fy, self.design_yield))

    def web_breaches(self, web: Web, fc: float) -> list[Breach]:
        return self.grid_breaches(web, (0.003, 0.003), 12 * INCH)

    def development(self, bar: Bar) -> Resistance:
        """There is no rule for a head, which is taken as a hook."""
        if bar.end == "straight":
            return self.straight_development(bar)
        length = 38 * bar.diameter * max(bar.fy / 60, KSI) / self.bond(bar).value
        return self.length(bar, "38 × {db} / {√f'c} × max({fy} / 60, 1 ksi)", length)

    def straight_development(self, bar: Bar) -> Resistance:
        inches, ksi, bond = bar.diameter / INCH, bar.fy / KSI, self.bond(bar).value / KSI
        basic = (
            max(1.25 * math.pi * inches**2 / 4 / bond, 0.4 * inches / self.light_bond(True)) * ksi
        )
        top = Term("λ", 1.4 if bar.top else 1.0)
        formula = "{λ} × max(1.25 Ab × {fy} / {√f'c}, 0.4 × {db} × {fy})"
        return self.length(bar, formula, top.value * basic * INCH, top)

    def is_deep(self, span: Span) -> bool:
        return span.length <= 2 * span.height

    def is_simplified(self, section: Section) -> bool:
        """Whether the section takes β = 2 and θ = 45°."""
        return self.has_least_stirrups(section) or section.height < 16 * INCH

    def shear_strength(self, section: Section, share: float = 1.0) -> Resistance:
        """β and θ are those at the strain that the resistance causes. `share` multiplies Vc."""
        simple, notes, size = self.is_simplified(section), [], 1.0
        clause = self.cite("5.8.3.3 and 5.8.3.4.1") if simple else self.clause("general")
        cut = section.fc > 10 * KSI and not self.has_least_stirrups(section)
        if not (simple or self.has_least_stirrups(section)):
            aggregate = 0.0 if cut else section.aggregate_size / INCH
            spacing = min(max(shear_depth(section) / INCH * 1.38 / (aggregate + 0.63), 12), 80)
            notes, size = [Term("sxe", spacing * INCH, LENGTH)], 51 / (39 + spacing)

        def shear(demand: float, factored: bool) -> Resistance:
            bars, phi = strain(section, demand), self.shear_phi if factored else 1.0
            beta = Term("β", 2.0 if simple else 4.8 / (1 + 750 * bars) * size)
            concrete = product(clause, 1.0, beta, self.tensile(section.fc), constant=0.0316 * share)
            found = truss_shear(section, clause, concrete, self.angle(section, demand), phi, phi)
            return found if simple else found.noting(Term("εs", bars), *notes)

        found = at_own_strain(shear, section)
        return found.breaching(cut_aggregate(clause, 10 * KSI)) if cut else found

    def angle(self, section: Section, shear: float) -> float:
        """θ, in degrees."""
        return 45 if self.is_simplified(section) else 29 + 3500 * strain(section, shear)

    def end_angles(self, section: Section, shear: float) -> tuple[float, float]:
        cot = 1 / math.tan(math.radians(self.angle(section, shear)))
        return cot, cot

    def least_stirrups(self, fc: float) -> float:
        return 0.0316 * root(fc, unit=KSI).value

    def without_stirrups(self, section: Section) -> float:
        """φ Vc / 2."""
        return self.shear_strength(section._replace(stirrups=Grid()), 0.5).factored

    def spacing_limits(self, section: Section) -> Spacing:
        depth = shear_depth(section)
        most = min(0.8 * depth, 24 * INCH)
        shear = self.shear_phi * self.high_shear * section.fc * section.width * depth
        return Spacing(most, most / 2, shear)

    def bending_phi(self, strain: float, yield_strain: float) -> float:
        return 0.9

    def least_bending_steel(self, fc: float, fy: float, height: float, depth: float) -> Rule:
        return Rule(0.03 * fc / fy * height / depth, self.cite("5.7.3.3.2"))

    def least_strain(self, yield_strain: float) -> tuple[float, Effect]:
        """c / de is at most 0.42."""
        return 0.003 * (1 / 0.42 - 1), "breaks"

    @covered
    def stress_block(self, fc: float) -> Resistance:
        return product(self.clause("block"), PHI, fc_term(fc), constant=0.85)

    @covered
    def bearing(self, fc: float, spread: float) -> Resistance:
        terms = Term("m", min(spread, 2)), fc_term(fc)
        return product(self.clause("bearing"), PHI, *terms, constant=0.85)

    def tie_height(self, cover: float, diameter: float, innermost: float) -> float:
        """At most six diameters past the bars, which 5.6.3.5 centres in the node."""
        return min(innermost + 6.5 * diameter, 2 * cover)

    def anchored_width(self, width: float, legs: int | None, diameter: float) -> float:
        return width_at_legs(width, legs, diameter)

    def corbel_breaches(self, corbel: Bracket, shear: float) -> Iterator[Breach]:
        """A bracket that reaches farther than it is deep is a cantilever."""
        if corbel.span <= corbel.depth:
            clause = self.clause("corbel")
            tip, links = Rule(corbel.height / 2, clause), Rule(corbel.steel / 2, clause)
            yield from corbel_detailing(corbel, tip, clause, links)

    @covered
    def punching(self, fc: float, pyramid: Pyramid) -> Resistance:
        terms = self.tensile(fc), *pyramid.terms()
        return product(self.clause("punching"), self.shear_phi, *terms, constant=0.125)

    def shear_friction(self, joint: Joint) -> Resistance:
        clause, phi = self.clause("friction"), self.shear_phi
        sliding = clamping(clause, phi, joint, 60 * KSI)
        if self.lightweight < 1:
            sliding = sliding.times(Term("1.0/1.4", 1 / 1.4))
        most = Term("min(0.2 f'c, 0.8 ksi)", min(0.2 * joint.fc, 0.8 * KSI), STRESS)
        return lesser(sliding, product(clause, phi, most, *joint.sides()))


EDITION = Aashto1998
