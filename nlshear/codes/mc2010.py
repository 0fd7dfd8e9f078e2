"""fib Model Code 2010, 7.3.6."""

import math
from functools import partial
from typing import ClassVar

import numpy as np

from nlshear.codes.base import Bar, Face, Site, is_bonded
from nlshear.codes.checks import Breach, Resistance, Term, product
from nlshear.codes.european import European, fck, web_sides
from nlshear.codes.materials import GOVERNS, covered, greater, root_mpa
from nlshear.codes.parts import Rule
from nlshear.codes.slender import Section, Spacing, at_own_strain
from nlshear.codes.strain_based import cut_aggregate
from nlshear.mechanics.roots import root
from nlshear.member.materials import STEEL_MODULUS
from nlshear.units import STRESS


def brittleness(fc: float) -> Term:
    """Eq. 7.3-28."""
    return Term("ηfc", min((30 / fc) ** (1 / 3), 1.0))


def mid_depth_strain(section: Section, shear: float) -> float:
    """Eq. 7.3-16, with no axial force."""
    chord = shear * (section.moment_arm / (0.9 * section.depth) + 1)
    return min(chord / (2 * STEEL_MODULUS * section.steel), 0.003)


def crushing_stress(fc: float, strain: float, cot: float) -> float:
    """VRd,max over bw z, with no partial factor. Eqs 7.3-26, 7.3-37 and 7.3-38."""
    softening = min(1 / (1.2 + 55 * (strain + (strain + 0.002) * cot**2)), 0.65)
    return softening * brittleness(fc).value * fc * cot / (1 + cot**2)


def flattest(strain: float) -> float:
    """cot θmin, eq. 7.3-39."""
    return 1 / math.tan(math.radians(min(20 + 10_000 * strain, 45)))


def _as_asked(shear: Resistance, factored: bool, strain: float) -> Resistance:
    return shear._replace(nominal=shear.value(factored)).noting(Term("εx", strain))


class Mc2010(European):
    title = "fib Model Code 2010"
    least_angle, angle_clause = 25.0, "7.3.6.1"
    strongest_concrete = 120.0
    deep_rule = "a load within 2d of the support's face (7.3.3.1)"
    clauses: ClassVar[dict[str, str]] = {
        "tie": "7.3.6.3", "compression steel": "7.3.6.2", "concrete": "5.1.2",
        "lightweight": "5.1.5.1", "least stirrups": "7.13.5.2", "spacing": "7.13.5.2",
        "least anchorage": "6.1.3.4", "end force": "7.3.3.3", "flexure": "7.3.2",
        "ductility": "7.3.2", "bending steel": "7.13.5.2",
    }  # fmt: skip

    def _concrete(self, site: Site, clause: str, factor: float) -> Resistance:
        spread = Term("√(A2/A1)", self.gain(site.spread, 3) if site.ties == 0 else 1.0)
        terms = spread, brittleness(site.fc), fck(site.fc)
        return product(self.cite(clause), self.concrete_phi, *terms, constant=factor)

    @covered
    def strut(self, site: Site) -> Resistance:
        """Steel at less than 65° to a strut runs obliquely to it."""
        square = site.kind != "tension_zone" and site.slope >= math.radians(65)
        factor = 1.0 if site.kind == "boundary" else 0.75 if square else 0.55
        found = self._concrete(site, "7.3.6.2", factor)
        if not (factor == 0.55 and math.radians(60) < site.slope < math.radians(65)):
            return found
        text = (
            "A strut that governs is just flatter than 65°. From that angle {clause} allows a "
            "higher stress, so a small change can make the capacity jump."
        )
        return found.breaching(Breach("geometry", found.clause, text, (), "limits", GOVERNS))

    @covered
    def face(self, site: Site, face: Face) -> Resistance | None:
        if is_bonded(site, face):
            return None
        return self._concrete(site, "7.3.6.4", 0.75 if site.ties else 1.0)

    def least_anchorage(self, bar: Bar) -> Rule:
        least, straight = super().least_anchorage(bar), bar._replace(end="straight")
        return least._replace(value=max(least.value, 0.3 * self.development(straight).nominal))

    def end_angles(self, section: Section, shear: float) -> tuple[float, float]:
        return 1.0, flattest(mid_depth_strain(section, shear)) if section.stirrups.ratio else 1.0

    def spacing_limits(self, section: Section) -> Spacing:
        return Spacing(min(0.75 * section.depth, 500))

    def leg_spacing(self, depth: float, fc: float, stirrup_stress: float) -> Rule:
        return Rule(min(0.75 * depth, 800), self.cite("7.13.5.2"))

    def development(self, bar: Bar) -> Resistance:
        """The design length at the basic bond strength, 6.1.3; a head is taken as a hook."""
        grade = float(np.interp(bar.fy, (400, 500, 600, 700, 800), (1.2, 1, 0.85, 0.75, 0.68)))
        conditions = (0.7 if bar.top else 1.0) * min((25 / bar.diameter) ** 0.3, 1.0) * grade
        basic = 1.75 * self.lightweight * math.sqrt(bar.fc / 25) * self.concrete_phi
        bond = Term("fbd", conditions * basic, STRESS)
        hook = Term("Fh/Ab", 0.0 if bar.end == "straight" else 60 * bond.value, STRESS)
        length = bar.diameter * (bar.fy * self.tie_phi - hook.value) / (4 * bond.value)
        formula = "{db} × ({fy} / γs − {Fh/Ab}) / (4 × {fbd})"
        return self.length(bar, "6.1.3", formula, length, bond, hook)

    def shear_strength(self, section: Section) -> Resistance:
        levels = [self._without_stirrups]
        if self.has_least_stirrups(section):
            levels += [self._level_two, self._level_three]
        found = greater(*(at_own_strain(partial(level, section), section) for level in levels))
        cut = section.fc > 70 and len(levels) == 1
        return found.breaching(cut_aggregate(found.clause, 70)) if cut else found

    def _concrete_shear(self, section: Section, clause: str, factor: float) -> Resistance:
        terms = Term("kv", factor), root_mpa(section.fc, "√fck"), *web_sides(section)
        return self.lightened(product(self.cite(clause), self.concrete_phi, *terms))

    def _without_stirrups(self, section: Section, demand: float, factored: bool) -> Resistance:
        strain = mid_depth_strain(section, demand)
        rough = section.fc <= 70 and self.lightweight == 1
        aggregate = max(32 / (16 + (section.aggregate_size if rough else 0)), 0.75)
        factor = 0.4 / (1 + 1500 * strain) * 1300 / (1000 + aggregate * 0.9 * section.depth)
        shear = self._concrete_shear(section, "7.3.3.2, level II", factor)
        return _as_asked(shear, factored, strain)

    def _crushing(self, section: Section, clause: str, strain: float, cot: float) -> Resistance:
        stress = Term("kc fck sin θ cos θ", crushing_stress(section.fc, strain, cot), STRESS)
        return product(self.cite(clause), self.concrete_phi, stress, *web_sides(section))

    def _level_two(self, section: Section, demand: float, factored: bool) -> Resistance:
        clause, strain = "7.3.3.3, level II", mid_depth_strain(section, demand)
        stirrups = section.stirrups.ratio * section.stirrups.fy
        stirrups *= self.tie_phi / self.concrete_phi if factored else 1.0
        cot = root(
            lambda cot: stirrups * cot / crushing_stress(section.fc, strain, cot) - 1,
            1.0,
            flattest(strain),
        )
        steel = self.stirrup_shear(section, self.cite(clause), cot)
        crushing = self._crushing(section, clause, strain, cot)
        return _as_asked(min(steel, crushing, key=lambda r: r.value(factored)), factored, strain)

    def _level_three(self, section: Section, demand: float, factored: bool) -> Resistance:
        clause, strain = "7.3.3.3, level III", mid_depth_strain(section, demand)
        crushing = self._crushing(section, clause, strain, flattest(strain))
        factor = max(0.4 / (1 + 1500 * strain) * (1 - demand / crushing.value(factored)), 0)
        steel = self.stirrup_shear(section, self.cite(clause), flattest(strain))
        both = self._concrete_shear(section, clause, factor).plus(steel)
        return _as_asked(min(both, crushing, key=lambda r: r.value(factored)), factored, strain)

    @covered
    def stress_block(self, fc: float) -> Resistance:
        eta = Term("η", min(1 - (fc - 50) / 200, 1.0))
        return product(self.cite("7.2.3.1.5"), self.concrete_phi, eta, fck(fc))

    @covered
    def bearing(self, fc: float, spread: float) -> Resistance:
        terms = Term("√(A2/A1)", self.gain(spread, 3)), fck(fc)
        return product(self.cite("7.2.3.1.7"), self.concrete_phi, *terms)


EDITION = Mc2010
