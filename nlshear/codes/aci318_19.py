"""ACI 318-19, Chapter 23: confinement, weaker unreinforced struts, and a size effect in shear."""

import math
from copy import copy
from typing import ClassVar

from nlshear.codes.aci318_02 import PHI
from nlshear.codes.aci318_14 import Aci31814
from nlshear.codes.american import between, root
from nlshear.codes.base import Bar, Face, Site, by_ties, is_bonded
from nlshear.codes.checks import Effect, Resistance, Term, product
from nlshear.codes.materials import fc_term, lesser
from nlshear.codes.parts import Bend, Pyramid, Rule, Web
from nlshear.codes.slender import Section
from nlshear.units import AREA, FORCE, INCH, KSI, LENGTH, PSI


def size_factor(depth: float) -> float:
    """λs, 22.5.5.1.3 and 23.4.4.1."""
    return min(math.sqrt(2 / (1 + depth / (10 * INCH))), 1.0)


def has_both_grids(web: Web) -> bool:
    """Table 23.5.1(a), at the spacing of 23.5.2. They serve a strut at any slope."""
    return web.vertical.meets(0.0025, 12 * INCH) and web.horizontal.meets(0.0025, 12 * INCH)


def has_distributed_steel(web: Web, slope: float) -> bool:
    """Table 23.5.1."""
    for grid, angle in (web.vertical, math.pi / 2 - slope), (web.horizontal, slope):
        if angle >= math.radians(40) and grid.meets(0.0025 / math.sin(angle) ** 2, 12 * INCH):
            return True
    return has_both_grids(web)


class Aci31819(Aci31814):
    title = "ACI 318-19"
    overrates_deep_sections = False
    clauses: ClassVar[dict[str, str]] = Aci31814.clauses | {
        "straight": "25.4.2.4",
        "corbel pull": "16.2.2.3",
    }
    never_shortened = "hook", "head"
    lightweight_by_weight = True
    has_bend_rule = True
    head_divisor: ClassVar[int] = 75
    in_footing = False

    def for_footing(self) -> "Aci31819":
        edition = copy(self)
        edition.in_footing = True
        return edition

    def strut(self, site: Site) -> Resistance:
        confinement = Term("βc", min(site.spread, 2))
        if self.in_footing and site.kind == "interior":
            factors = confinement, Term("βs", 0.6 * self.lightweight), fc_term(site.fc)
            return product(self.cite("23.4.3 and 13.4.6.4"), PHI, *factors, constant=0.85)
        beta = {"boundary": 1.0, "tension_zone": 0.4}.get(site.kind, 0.75)
        clause, notes = "23.4.3", []
        may_be_weak = site.kind == "interior" and not has_both_grids(site.web)
        if may_be_weak and not has_distributed_steel(site.web, site.slope):
            # The strut may carry what βs = 0.4 gives, or more up to the limit on its shear.
            stress = 5 * math.tan(site.slope) * self.tensile(site.fc).value
            shear = stress * size_factor(site.web.depth) * site.web.thickness * site.web.depth
            full = 0.85 * confinement.value * site.fc * site.area * math.sin(site.slope)
            beta = min(max(shear / full, 0.4), 0.75) if full > 0 else 0.4
            if beta > 0.4:
                clause, notes = "23.4.3 and 23.4.4", [Term("5 tan θ λs √f'c bw d", shear, FORCE)]
        terms = confinement, Term("βs", beta), fc_term(site.fc)
        found = product(self.cite(clause), PHI, *terms, constant=0.85).noting(*notes)
        return (
            found.breaching(self.weak_strut) if site.kind == "interior" and beta < 0.75 else found
        )

    def face(self, site: Site, face: Face) -> Resistance | None:
        if is_bonded(site, face):
            return None
        terms = Term("βc", min(site.spread, 2)), Term("βn", by_ties(site, 1.0, 0.8, 0.6))
        return product(self.clause("node"), PHI, *terms, fc_term(site.fc), constant=0.85)

    def deep_shear_limit(self, fc: float, web: Web, slope: float) -> Resistance:
        """9.9.2.1 gives way to 23.4.4 where a strut is steep."""
        size = Term("λs", 1.0 if has_distributed_steel(web, slope) else size_factor(web.depth))
        sides = Term("bw", web.thickness, LENGTH), Term("d", web.depth, LENGTH)
        terms = Term("tan θ", math.tan(slope)), size, self.tensile(fc), *sides
        steep = product(self.cite("9.9.2.1 and 23.4.4"), PHI, *terms, constant=5)
        return max(super().deep_shear_limit(fc, web, slope), steep, key=lambda r: r.nominal)

    def grade_factor(self, fy: float) -> float:
        """ψg, Table 25.4.2.5; a measured stress counts with the nearest grade."""
        return 1.0 if fy < 70 * KSI else 1.15 if fy < 90 * KSI else 1.3

    def short_development(self, bar: Bar) -> Resistance:
        divisor = self.head_divisor if bar.end == "head" else 55
        spacing = 1.0 if bar.cover >= 3 * bar.diameter else 1.6
        location = 1.0 if bar.cover >= 6 * bar.diameter else 1.25
        factors = Term("ψ", spacing * location * min(bar.fc / (15_000 * PSI) + 0.6, 1.0))
        strength = self.bond(bar)
        inches = bar.fy * factors.value / (divisor * strength.value) * (bar.diameter / INCH) ** 1.5
        formula = f"{{fy}} × {{ψ}} / ({divisor} × {{√f'c}}) × {{db}}^1.5"
        return self.length(bar, formula, inches * INCH, factors)

    def concrete_shear(self, section: Section) -> Resistance:
        """Table 22.5.5.1."""
        reinforced = self.has_least_stirrups(section)
        clause = self.clause("shear")
        strength = self.tensile(section.fc, math.inf if reinforced else 100)
        steel = Term("ρw^(1/3)", (section.steel / (section.width * section.depth)) ** (1 / 3))
        size = Term("λs", 1.0 if reinforced else size_factor(section.depth))
        stress = product(clause, PHI, size, steel, strength, constant=8)
        if reinforced and stress.nominal < 2 * strength.value:
            return product(clause, PHI, strength, constant=2)
        most = product(clause, PHI, strength, constant=5)
        return lesser(stress, most)

    def leg_spacing(self, depth: float, fc: float, stirrup_stress: float) -> Rule:
        share = 0.5 if stirrup_stress > 4 * root(fc).value else 1.0
        return Rule(share * min(depth, 24 * INCH), self.cite("Table 9.7.6.2.2"))

    def bending_phi(self, strain: float, yield_strain: float) -> float:
        return 0.65 + 0.25 * between(strain, yield_strain, yield_strain + 0.003)

    def least_strain(self, yield_strain: float) -> tuple[float, Effect]:
        return yield_strain + 0.003, "breaks"

    def bend_clause(self, bend: Bend) -> str:
        bundles = f"; {super().bend_clause(bend)}" if bend.bundled else ""
        return self.cite("23.10.2 and 23.10.3") + bundles

    def bend_bond(self, bend: Bend, straight: float, area: float, fy: float) -> Resistance:
        bond = self.tie(fy).times(Term("As", area, AREA), Term("lcb/ld", bend.arc / straight))
        lengths = Term("lcb", bend.arc, LENGTH), Term("ld", straight, LENGTH)
        return bond.noting(*lengths)._replace(clause=self.cite("23.10.6"))

    def knee_shear(self, fc: float, width: float, column_depth: float) -> Resistance:
        sides = Term("b", width, LENGTH), Term("h", column_depth, LENGTH)
        light = [Term("λ", 0.75)] if self.lightweight < 1 else []
        return product(self.cite("15.4.2.3"), PHI, *light, root(fc), *sides, constant=12)

    def punching(self, fc: float, pyramid: Pyramid) -> Resistance:
        return super().punching(fc, pyramid).times(Term("λs", size_factor(pyramid.depth)))


EDITION = Aci31819
