"""CSA A23.3-14, Clause 11.4."""

import math
from collections.abc import Iterator
from typing import ClassVar

from nlshear.codes.base import STRONG_CONCRETE, Bar, Edition, Face, Site, Span, by_ties, length_rule
from nlshear.codes.checks import Breach, Effect, Resistance, Term, product
from nlshear.codes.materials import GRAVITY, covered, fc_term, lesser, root_mpa
from nlshear.codes.parts import Bracket, Joint, Pyramid, Rule, Web, clamping, corbel_detailing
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
from nlshear.units import LENGTH, STRESS

PHI_CONCRETE, PHI_STEEL = 0.65, 0.85


def strain(section: Section, shear: float) -> float:
    """εx, at mid-depth."""
    return min(chord_force(section, shear) / (2 * STEEL_MODULUS * section.steel), 0.003)


def angle(section: Section, shear: float) -> float:
    """θ, in degrees."""
    return 29 + 7000 * strain(section, shear)


class CsaA233(Edition):
    title = "CSA A23.3-14"
    combinations = (  # Annex C, after the National Building Code's Table 4.1.3.2
        Combination(name="1.4 D", dead=1.4, dead_min=0.9),
        Combination(name="1.25 D + 1.5 L", dead=1.25, live=1.5, dead_min=0.9),
    )
    strain_based, least_pull = True, 0.2
    tie_phi, design_yield = PHI_STEEL, 500.0
    weakest_concrete, strongest_concrete = 20.0, 80.0
    unsafe_ranges = (STRONG_CONCRETE,)
    deep_rule = "a load within 2d of the support's face (11.3.2)"
    clauses: ClassVar[dict[str, str]] = {
        "tie": "11.4.3.1", "web": "11.4.5", "yield": "8.5.1", "concrete": "8.6.1.1",
        "lightweight": "8.6.5", "least stirrups": "11.2.8.1", "spacing": "11.3.8",
        "end force": "11.3.9.5", "flexure": "10.1", "ductility": "10.5.2",
        "embedment": "12.11.1", "corbel pull": "11.6.4",
    }  # fmt: skip

    def lightweight_factor(self, unit_weight: float) -> float:
        density = unit_weight / GRAVITY
        return 0.75 if density <= 1850 else 0.85 if density < 2150 else 1.0

    def tensile(self, fc: float) -> Term:
        return self.light(root_mpa(fc, "√f'c"))

    @covered
    def strut(self, site: Site) -> Resistance:
        clause = self.cite("11.4.2.3")
        return softened_strut(site, clause, PHI_CONCRETE, self.options.tie_strain, False)

    @covered
    def face(self, site: Site, face: Face) -> Resistance:
        terms = Term("m", min(site.spread, 2)), fc_term(site.fc)
        limit = by_ties(site, 0.85, 0.75, 0.65)
        return product(self.cite("11.4.4.1"), PHI_CONCRETE, *terms, constant=limit)

    def compression_steel(self, fy: float) -> Resistance:
        return product(self.cite("11.4.2.4"), PHI_STEEL, Term("fy", min(fy, 400), STRESS))

    def web_breaches(self, web: Web, fc: float) -> list[Breach]:
        return self.grid_breaches(web, (0.002, 0.002), 300)

    def least_anchorage(self, bar: Bar) -> Rule:
        if bar.end == "straight":
            return Rule(300, self.cite("12.2.1"))
        return Rule(max(8 * bar.diameter, 150), self.cite("12.5.1"))

    def development(self, bar: Bar) -> Resistance:
        plain = root_mpa(bar.fc, "√f'c")
        strength = plain._replace(value=plain.value * self.light_bond(bar.end == "straight"))
        if bar.end != "straight":
            formula = "100 × {db} / {√f'c} × {fy} / 400, at least 8 db and 150 mm"
            length = max(bar.diameter * bar.fy / (4 * strength.value), 8 * bar.diameter, 150)
            return length_rule(self.cite("12.5"), formula, length, bar, strength)
        factors = Term("k1 k4", (1.3 if bar.top else 1.0) * (0.8 if bar.diameter <= 20 else 1.0))
        cover = Term("dcs", min(bar.cover, 2.5 * bar.diameter), LENGTH)
        area = math.pi * bar.diameter**2 / 4
        formula = "1.15 × {k1 k4} / {dcs} × {fy} / {√f'c} × Ab, at least 300 mm"
        length = max(1.15 * factors.value / cover.value * bar.fy / strength.value * area, 300)
        return length_rule(self.cite("12.2.2"), formula, length, bar, strength, factors, cover)

    def is_deep(self, span: Span) -> bool:
        return span.clear <= 2 * span.depth

    def shear_strength(self, section: Section) -> Resistance:
        """Cracks cut through the aggregate as f'c goes from 60 to 70 MPa."""
        clause, spacing = self.cite("11.3.3 and 11.3.6.4"), 300.0
        bare = not self.has_least_stirrups(section)
        if bare:
            aggregate = section.aggregate_size * min(max((70 - section.fc) / 10, 0), 1)
            spacing = shear_depth(section) * max(35 / (15 + aggregate), 0.85)

        def shear(demand: float, factored: bool) -> Resistance:
            middle = strain(section, demand)
            beta = Term("β", 0.40 / (1 + 1500 * middle) * 1300 / (1000 + spacing))
            concrete = product(clause, 1.0, beta, self.tensile(section.fc))
            phis = (PHI_CONCRETE, PHI_STEEL) if factored else (1.0, 1.0)
            found = truss_shear(section, clause, concrete, angle(section, demand), *phis)
            return found.noting(Term("εx", middle), Term("sze", spacing, LENGTH))

        found = at_own_strain(shear, section)
        return found.breaching(cut_aggregate(clause, 60)) if bare and section.fc > 60 else found

    def end_angles(self, section: Section, shear: float) -> tuple[float, float]:
        cot = 1 / math.tan(math.radians(angle(section, shear)))
        return cot, cot

    def least_stirrups(self, fc: float) -> float:
        return 0.06 * math.sqrt(fc)

    def always_needs_stirrups(self, section: Section) -> bool:
        return section.height > 750

    def spacing_limits(self, section: Section) -> Spacing:
        depth = shear_depth(section)
        most, stress = min(0.7 * depth, 600), 0.125 * self.lightweight * PHI_CONCRETE * section.fc
        return Spacing(most, most / 2, stress * section.width * depth)

    def block_ratio(self, fc: float) -> float:
        return max(0.97 - 0.0025 * fc, 0.67)

    def crushing_strain(self, fc: float) -> float:
        return 0.0035

    def least_strain(self, yield_strain: float) -> tuple[float, Effect]:
        """c / d is at most 700 / (700 + fy)."""
        return yield_strain, "breaks"

    def least_bending_steel(self, fc: float, fy: float, height: float, depth: float) -> Rule:
        clause = self.cite("10.5.1.2, unless it is a third more than the load needs")
        return Rule(0.2 * math.sqrt(fc) / fy * height / depth, clause)

    @covered
    def stress_block(self, fc: float) -> Resistance:
        alpha = Term("α1", max(0.85 - 0.0015 * fc, 0.67))
        return product(self.cite("10.1.7"), PHI_CONCRETE, alpha, fc_term(fc))

    @covered
    def bearing(self, fc: float, spread: float) -> Resistance:
        terms = Term("m", min(spread, 2)), fc_term(fc)
        return product(self.cite("10.8.1"), PHI_CONCRETE, *terms, constant=0.85)

    def anchored_width(self, width: float, legs: int | None, diameter: float) -> float:
        return width_at_legs(width, legs, diameter)

    def corbel_breaches(self, corbel: Bracket, shear: float) -> Iterator[Breach]:
        if corbel.span <= corbel.depth:
            tip = Rule(corbel.depth / 2, self.cite("11.6.3"))
            links = Rule(0.5 * corbel.steel, self.cite("11.6.5"))
            yield from corbel_detailing(corbel, tip, self.cite("11.6.6"), links)

    def punching(self, fc: float, pyramid: Pyramid) -> Resistance:
        least = min(0.38, 0.19 * (1 + 2 / pyramid.oblong), 0.19 + pyramid.position)
        terms = [Term("min(0.38, 0.19 (1 + 2/βc), 0.19 + αs d/bo)", least), self.tensile(fc)]
        if pyramid.depth > 300:
            terms.append(Term("1300/(1000 + d)", 1300 / (1000 + pyramid.depth)))
        return product(self.cite("13.3.4"), PHI_CONCRETE, *terms, *pyramid.terms())

    @covered
    def shear_friction(self, joint: Joint) -> Resistance:
        clause, light = self.cite("11.5.1"), [Term("λ", self.lightweight)] * (self.lightweight < 1)
        cohesion = product(clause, PHI_CONCRETE, *light, Term("c", 1.0, STRESS), *joint.sides())
        friction = clamping(clause, PHI_CONCRETE, joint, self.design_yield).times(*light)
        terms = *light, fc_term(joint.fc), *joint.sides()
        return lesser(cohesion.plus(friction), product(clause, PHI_CONCRETE, *terms, constant=0.25))


EDITION = CsaA233
