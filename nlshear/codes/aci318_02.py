"""ACI 318-02, Appendix A."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

from nlshear.codes.american import American, between, root
from nlshear.codes.base import Bar, Face, Site, Span, by_ties, is_bonded
from nlshear.codes.checks import Breach, Effect, Resistance, Term, product
from nlshear.codes.materials import GOVERNS, fc_term, lesser
from nlshear.codes.parts import Bracket, Grid, Joint, Pyramid, Rule, Web, clamping, corbel_detailing
from nlshear.codes.slender import Section, Spacing
from nlshear.member.loads import Combination
from nlshear.units import INCH, KSI, LENGTH, PSI, STRESS

PHI = 0.75
GRADE_60 = 60 * KSI


def lightweight_corbel(corbel: Bracket) -> Term:
    """The most shear stress on a corbel of lightweight concrete, for av/d up to 2."""
    ratio = min(corbel.span / corbel.depth, 2.0)
    stress = min((0.2 - 0.07 * ratio) * corbel.fc, (800 - 280 * ratio) * PSI)
    return Term("min((0.2 − 0.07 av/d) f'c, 800 − 280 av/d psi)", stress, STRESS)


def crossing_steel(web: Web, slope: float) -> list[tuple[Grid, float]]:
    """The grids that count against a strut, each with its angle to it: at least 40° if alone."""
    grids = [(web.vertical, math.pi / 2 - slope), (web.horizontal, slope)]
    grids = [(grid, angle) for grid, angle in grids if grid.ratio > 0]
    return grids if len(grids) == 2 else [g for g in grids if g[1] >= math.radians(40)]


class Aci31802(American):
    title = "ACI 318-02"
    combinations = (  # 9.2.1 in 2002; Table 5.3.1 from 2014
        Combination(name="1.4 D", dead=1.4, dead_min=0.9),
        Combination(name="1.2 D + 1.6 L", dead=1.2, live=1.6, dead_min=0.9),
    )
    load_assumptions = (
        "Dead load that helps takes a factor of 0.9. That is nlshear's choice: ACI gives it only "
        "with wind or earthquake.",
    )
    least_angle, angle_clause = 25.0, "A.2.5"
    tie_phi, design_yield, stirrup_yield = PHI, 80 * KSI, GRADE_60
    weakest_concrete = 2500 * PSI
    web_steel_in_any_region = False
    least_web_steel: ClassVar[tuple[float, float]] = 0.0025, 0.0015
    never_shortened: ClassVar[tuple[str, ...]] = ()
    """The ends that need their whole length, however much steel there is to spare."""
    overrates_deep_sections = True
    deep_rule = "a load within 2h of the support's face, or a clear span up to 4h (11.8.1)"
    clauses: ClassVar[dict[str, str]] = {
        "strut": "A.3.2", "node": "A.5.2", "compression steel": "A.3.5", "web": "11.8.4 and 11.8.5",
        "deep limit": "11.8.3", "shear": "11.3.1.1 and 11.5.6", "block": "10.2.7",
        "bearing": "10.17.1", "straight": "12.2.3", "hook": "12.5.2", "tie": "A.4.1",
        "yield": "9.4", "stirrup yield": "11.5.2", "concrete": "1.1.1", "lightweight": "11.2.1.2",
        "least stirrups": "11.5.5", "spacing": "11.5.4", "least straight": "12.2.1",
        "least hook": "12.5.1", "end force": "11.5.6, as a truss at 45°",
        "flexure": "10.2 and 9.3.2",
        "ductility": "10.3.5", "bending steel": "10.5.1", "corbel shear": "11.9.3.2",
        "corbel tip": "11.9.2", "corbel steel": "11.9.5", "corbel links": "11.9.4",
        "strut steel": "A.3.3", "punching": "11.12.2.1", "friction": "11.7.4 and 11.7.5",
        "embedment": "12.11.1", "corbel pull": "11.9.3.4", "links": "7.11.1 and 7.10.5.2",
    }  # fmt: skip

    def bond(self, bar: Bar) -> Term:
        """Any lightweight concrete has λ = 0.75."""
        factor = 1.0 if self.lightweight == 1 else 0.75
        return Term("√f'c", root(bar.fc, 100).value * factor, STRESS)

    @cached_property
    def weak_strut(self) -> Breach:
        text = "A strut that governs lacks the distributed steel of {clause}, which lowers its βs."
        return Breach("least steel", self.clause("strut steel"), text, (), "limits", GOVERNS)

    def strut(self, site: Site) -> Resistance:
        beta = {"boundary": 1.0, "tension_zone": 0.4}.get(site.kind)
        notes: tuple[Term, ...] = ()
        enough = True
        if beta is None:
            grids = crossing_steel(site.web, site.slope)
            crossing = sum(grid.ratio * math.sin(angle) for grid, angle in grids)
            enough = crossing >= 0.003 * (1 - 1e-9)
            if enough and site.fc > 6000 * PSI * (1 + 1e-9):
                # Past 6000 psi the steel must be shown to hold a strut that spreads at 2 to 1.
                held = sum(g.ratio * g.fy * math.sin(angle) ** 2 for g, angle in grids)
                burst = 0.85 * 0.75 * site.fc * site.area / 2
                enough = held * site.web.thickness * site.length >= burst
            beta, notes = 0.75 if enough else 0.6 * self.lightweight, (Term("Σρ sin α", crossing),)
        terms = Term("βs", beta), fc_term(site.fc)
        found = product(self.clause("strut"), PHI, *terms, constant=0.85).noting(*notes)
        return found if enough else found.breaching(self.weak_strut)

    def face(self, site: Site, face: Face) -> Resistance | None:
        if is_bonded(site, face):
            return None
        terms = Term("βn", by_ties(site, 1.0, 0.8, 0.6)), fc_term(site.fc)
        return product(self.clause("node"), PHI, *terms, constant=0.85)

    def compression_steel(self, fy: float) -> Resistance:
        stress = Term("fs'", min(fy, GRADE_60), STRESS)
        return product(self.clause("compression steel"), PHI, stress)

    def web_breaches(self, web: Web, fc: float) -> list[Breach]:
        spacing, outcome = min(web.depth / 5, 12 * INCH), "A deep beam must have this much."
        return self.grid_breaches(web, self.least_web_steel, spacing, outcome)

    def least_anchorage(self, bar: Bar) -> Rule:
        if bar.end in self.never_shortened:
            return Rule(self.development(bar).nominal, self.clause("excess steel"))
        return super().least_anchorage(bar)

    def development(self, bar: Bar) -> Resistance:
        if bar.end != "straight":
            return self.short_development(bar)
        size = 0.8 if bar.diameter < 0.8 * INCH else 1.0
        factors = Term("ψ", (1.3 if bar.top else 1.0) * size * self.grade_factor(bar.fy))
        cover = Term("cb/db", min(bar.cover / bar.diameter, 2.5))
        length = 0.075 * bar.fy / self.bond(bar).value * factors.value / cover.value
        formula = "0.075 × {fy} / {√f'c} × {ψ} / {cb/db} × {db}"
        return self.length(bar, formula, length * bar.diameter, factors, cover)

    def grade_factor(self, fy: float) -> float:
        return 1.0

    def short_development(self, bar: Bar) -> Resistance:
        """A hook. This edition has no rule for a head, which is taken as a hook."""
        length = 0.02 * bar.fy / self.bond(bar).value * bar.diameter
        return self.length(bar, "0.02 × {fy} / {√f'c} × {db}", length)

    def is_deep(self, span: Span) -> bool:
        return span.clear <= 2 * span.height or span.bay <= 4 * span.height * (1 + 1e-9)

    def deep_shear_limit(self, fc: float, web: Web, slope: float) -> Resistance:
        sides = Term("bw", web.thickness, LENGTH), Term("d", web.depth, LENGTH)
        return product(self.clause("deep limit"), PHI, root(fc), *sides, constant=10)

    def concrete_shear(self, section: Section) -> Resistance:
        strength = self.tensile(section.fc, math.inf if self.has_least_stirrups(section) else 100)
        return product(self.clause("shear"), PHI, strength, constant=2)

    def shear_strength(self, section: Section) -> Resistance:
        concrete, grid = self.concrete_shear(section).times(*section.sides()), section.stirrups
        if not grid.ratio:
            return concrete
        clause = self.clause("shear")
        steel = product(clause, PHI, Term("ρv", grid.ratio), Term("fyt", grid.fy, STRESS))
        most = product(clause, PHI, root(section.fc), constant=8)
        return concrete.plus(lesser(steel, most).times(*section.sides()))

    def least_stirrups(self, fc: float) -> float:
        return max(0.75 * root(fc).value, 50 * PSI)

    def without_stirrups(self, section: Section) -> float:
        """φ λ √f'c bw d, which is φVc / 2 before 2019. A beam up to 10 in high may take φVc."""
        most = self.concrete_shear(section).factored
        if section.height > 10 * INCH * (1 + 1e-9):
            most = min(most, PHI * self.tensile(section.fc, 100).value)
        return most * section.width * section.depth

    def spacing_limits(self, section: Section) -> Spacing:
        """Halved where the stirrups must carry over 4 √f'c bw d."""
        most = min(section.depth / 2, 24 * INCH)
        stress = self.concrete_shear(section).factored + PHI * 4 * root(section.fc).value
        return Spacing(most, most / 2, stress * section.width * section.depth)

    def link_spacing(self, diameter: float, width: float) -> Rule:
        return Rule(min(16 * diameter, width), self.clause("links"))

    def flange_overhang(
        self, free: float, thickness: float, span: float, continuous: bool
    ) -> float:
        """Table 6.3.2.1 from 2014."""
        return min(8 * thickness, span / 8)

    def bending_phi(self, strain: float, yield_strain: float) -> float:
        return 0.65 + 0.25 * between(strain, yield_strain, 0.005)

    def least_strain(self, yield_strain: float) -> tuple[float, Effect]:
        return 0.004, "breaks"

    def least_bending_steel(self, fc: float, fy: float, height: float, depth: float) -> Rule:
        clause = self.clause("bending steel") + ", unless it is a third more than the load needs"
        return Rule(max(3 * root(fc).value, 200 * PSI) / fy, clause)

    def stress_block(self, fc: float) -> Resistance:
        return product(self.clause("block"), PHI, fc_term(fc), constant=0.85)

    def bearing(self, fc: float, spread: float) -> Resistance:
        terms = Term("√(A2/A1)", min(spread, 2)), fc_term(fc)
        return product(self.clause("bearing"), 0.65, *terms, constant=0.85)

    def friction_limit(self, fc: float) -> Term:
        """The most shear stress on a monolithic joint."""
        return Term("min(0.2 f'c, 800 psi)", min(0.2 * fc, 800 * PSI), STRESS)

    def corbel_shear(self, corbel: Bracket) -> Resistance:
        stress = self.friction_limit(corbel.fc)
        if self.lightweight < 1:
            stress = lightweight_corbel(corbel)
        return product(self.clause("corbel shear"), PHI, stress, *corbel.sides())

    def corbel_breaches(self, corbel: Bracket, shear: float) -> Iterator[Breach]:
        """The links are half of the main steel that bending takes, within two thirds of d."""
        tip = Rule(corbel.depth / 2, self.clause("corbel tip"))
        links = Rule(0.5 * (corbel.steel - corbel.pull), self.clause("corbel links"))
        return corbel_detailing(corbel, tip, self.clause("corbel steel"), links)

    def punching(self, fc: float, pyramid: Pyramid) -> Resistance:
        least = min(4, 2 + 4 / pyramid.oblong, 2 + 10 * pyramid.position)
        terms = Term("min(4, 2 + 4/β, 2 + αs d/bo)", least), self.tensile(fc, 100)
        return product(self.clause("punching"), PHI, *terms, *pyramid.terms())

    def shear_friction(self, joint: Joint) -> Resistance:
        clause = self.clause("friction")
        sliding, most = clamping(clause, PHI, joint, GRADE_60), self.friction_limit(joint.fc)
        if self.lightweight < 1:
            sliding = sliding.times(Term("λ", min(self.lightweight, 0.85)))
            most = Aci31802.friction_limit(self, joint.fc)
        return lesser(sliding, product(clause, PHI, most, *joint.sides()))


EDITION = Aci31802
