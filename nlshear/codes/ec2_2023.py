"""Eurocode 2, EN 1992-1-1:2023, 8.5, with the recommended values of its national parameters.

The rules that it inherits cite the 2004 edition.
"""

import math
from typing import ClassVar

from nlshear.codes.base import FLAT_STRUT, NO_STIRRUPS, STRONG_CONCRETE, Bar, Face, Site, is_bonded
from nlshear.codes.checks import Breach, Resistance, Term, product
from nlshear.codes.ec2 import Ec2
from nlshear.codes.european import fck, web_sides
from nlshear.codes.materials import covered, greater
from nlshear.codes.parts import Bend, Rule, Web
from nlshear.codes.slender import Section
from nlshear.errors import NotApplicable
from nlshear.units import ANGLE, AREA, LENGTH, STRESS

SMOOTH_CRACK = 16.0
"""ddg, in mm, with no help from the aggregate."""
USUAL_YIELD = 500.0
"""Of web steel that the member does not have, to word how much it lacks."""


def brittleness(fc: float) -> Term:
    """Eq. 5.4."""
    return Term("ηcc", min((40 / fc) ** (1 / 3), 1.0))


def tensile_strength(fc: float) -> float:
    """fctm, Table 5.1."""
    return float(0.3 * fc ** (2 / 3) if fc <= 50 else 1.1 * fc ** (1 / 3))


class Ec22023(Ec2):
    title = "EN 1992-1-1:2023"
    shear_phi: ClassVar[float] = 1 / 1.4
    """1 / γV."""
    alpha_cc = 1.0
    """ktc."""
    design_yield, strongest_concrete = 700.0, 100.0
    least_angle, angle_clause = 20.0, "8.5.2(4)"
    strain_based = True  # a strut's strength follows the ties that are in use beside it
    overrates_deep_sections = False
    unsafe_ranges = STRONG_CONCRETE, FLAT_STRUT, NO_STIRRUPS
    deep_rule = "a load within 2d of the support's face (EN 1992-1-1:2004 6.2.2(6))"
    assumptions = (
        "EN 1992-1-1:2023 was not checked against its own text. A node with a tie has its strut's "
        "ν, which is the safe reading of 8.5.4. The rules for corbels, the cap on a deep span's "
        "shear and what makes a span deep are those of 2004.",
        "The design load comes at least three months after casting, so ktc is 1, not 0.85. "
        "The bars are of ductility class B or C.",
    )
    clauses: ClassVar[dict[str, str]] = {
        "tie": "8.5.3", "compression steel": "8.1.1", "web": "Table 12.4", "yield": "5.2.2",
        "concrete": "5.1.3", "least stirrups": "eq. 12.4", "spacing": "Table 12.1",
        "leg spacing": "Table 12.1", "least anchorage": "11.4.2", "end force": "eq. 8.50",
        "flexure": "8.1", "ductility": "8.1", "bending steel": "12.2", "truss": "8.2.3",
        "narrow plate": "8.6",
    }  # fmt: skip

    def lightweight_factor(self, unit_weight: float) -> float:
        if super().lightweight_factor(unit_weight) < 1:
            raise NotApplicable(
                "By concrete.unit_weight the concrete is lightweight, and nlshear does not have "
                f"the rules of {self.title} for that. Use stm:ec2."
            )
        return 1.0

    def _concrete(self, clause: str, fc: float, *factors: Term) -> Resistance:
        """fcd, eq. 5.3, times these factors."""
        return product(self.cite(clause), self.concrete_factor, *factors, brittleness(fc), fck(fc))

    def _uncracked(self, site: Site, clause: str) -> Resistance:
        gain = self.gain(site.spread, 3) if site.ties == 0 else 1.0
        return self.spreading(self._concrete(clause, site.fc, Term("√(Ac1/Ac0)", gain)), gain)

    def _cracked(self, site: Site, clause: str) -> Resistance:
        """ν at the strut's least angle to a tie, or to the horizontal: eq. 8.119, or eq. 8.121."""
        level = max(site.slope, math.radians(self.least_angle))
        angle = min([level, *(tie.angle for tie in site.crossings)])
        cot = 1 / math.tan(angle)
        nu = 1 / (1.11 + 0.22 * cot**2)
        if (strain := self.options.tie_strain) is not None:
            nu = 1 / (1 + 110 * (strain + (strain + 0.001) * cot**2))
        stress = self._uncracked(site, clause).times(Term("ν", nu))
        return stress.noting(Term("θcs", math.degrees(angle), ANGLE))

    @covered
    def strut(self, site: Site) -> Resistance:
        return (self._uncracked if site.kind == "boundary" else self._cracked)(site, "8.5.2")

    @covered
    def face(self, site: Site, face: Face) -> Resistance | None:
        if is_bonded(site, face):
            return None
        cracked = site.ties and site.kind != "boundary"
        return (self._cracked if cracked else self._uncracked)(site, "8.5.4")

    def web_breaches(self, web: Web, fc: float) -> list[Breach]:
        """0.25 fctm / fyk at each face."""
        up, along = (k.fy or USUAL_YIELD for k in (web.vertical, web.horizontal))
        least = 0.5 * tensile_strength(fc)
        return self.grid_breaches(web, (least / up, least / along), min(3 * web.thickness, 300))

    def development(self, bar: Bar) -> Resistance:
        """Eq. 11.3, less 15 db for a hook (11.4.4); a head is taken as a hook."""
        clear = min(max(bar.cover / bar.diameter - 0.5, 0.1), 3.75)
        sizes = max(25 / bar.fc, 0.3) ** 0.5 * max(bar.diameter / 20, 0.6) ** (1 / 3)
        casting = Term("kcp", 1.2 if bar.top else 1.0)
        bond = Term("(25/fck)^0.5 (db/20)^(1/3) (1.5 db/cd)^0.5", sizes * (1.5 / clear) ** 0.5)
        diameters = 50 * casting.value * (bar.fy * self.tie_phi / 435) ** 1.5 * bond.value
        formula = f"50 × {{kcp}} × {{db}} × ({{fy}} / γs / 435 MPa)^1.5 × {{{bond.symbol}}}"
        clause = "11.4.2"
        if bar.end != "straight":
            clause, formula, diameters = "11.4.2 and 11.4.4", f"{formula} − 15 db", diameters - 15
        return self.length(bar, clause, formula, diameters * bar.diameter, casting, bond)

    def concrete_shear(self, section: Section) -> Resistance:
        """Eq. 8.27, at the mechanical shear span of eq. 8.29, and no less than eq. 8.20."""
        clause, fc, depth = self.cite("8.2.2"), section.fc, section.depth
        rough = min(SMOOTH_CRACK + section.aggregate_size * min(60 / fc, 1) ** 2, 40)
        span = min(math.sqrt(max(section.moment_arm, depth) * depth / 4), depth)
        ratio, fy = section.steel / (section.width * depth), self.counted_yield(section.fy)
        stress = Term(
            "(100 ρl fck ddg/av)^(1/3)", math.cbrt(100 * ratio * fc * rough / span), STRESS
        )
        least = Term("√(fck ddg/(fyk d))", math.sqrt(fc * rough / (fy * depth)), STRESS)
        found = greater(
            product(clause, self.shear_phi, stress, constant=0.66),
            product(clause, self.shear_phi / math.sqrt(self.tie_phi), least, constant=11),
        )
        sizes = Term("ddg", rough, LENGTH), Term("av", span, LENGTH)
        return found.times(*web_sides(section)).noting(*sizes)

    def web_efficiency(self, fc: float) -> Term:
        return Term("ν ηcc", 0.5 * brittleness(fc).value)

    def block_ratio(self, fc: float) -> float:
        return 0.8

    def crushing_strain(self, fc: float) -> float:
        return 0.0035

    def least_bending_steel(self, fc: float, fy: float, height: float, depth: float) -> Rule:
        """As fyk, on an arm of 0.9 d, carries the cracking moment."""
        cracking = tensile_strength(fc) * height**2 / 6
        return Rule(cracking / (fy * 0.9 * depth**2), self.clause("bending steel"))

    @covered
    def stress_block(self, fc: float) -> Resistance:
        return self._concrete("8.1.2", fc)

    @covered
    def bearing(self, fc: float, spread: float) -> Resistance:
        return self._uncracked(Site(fc, Web(0.0, 0.0), spread=spread), "8.6")

    def mandrel(self, fc: float, bend: Bend, count: float, edge: float) -> Resistance:
        """Eq. 11.1 for a right angle, where kbend is 16. `edge` is cd + φ/2."""
        fc, mandrel = min(fc, self.strongest_concrete), 2 * bend.radius / bend.diameter
        wedge = self._concrete("11.3, eq. 11.1", fc, Term("0.65 φm/φ", 0.65 * mandrel))
        cover = product(
            wedge.clause,
            self.concrete_phi,
            Term("√fck", math.sqrt(fc), STRESS),
            Term("(ddg/φ)^(1/3)", math.cbrt(SMOOTH_CRACK / bend.diameter)),
            Term("(cd/φ + 0.5)", edge / bend.diameter),
            Term("(16 + 0.7 φm/φ)", 16 + 0.7 * mandrel),
        )
        bars = Term("As", count * math.pi * bend.diameter**2 / 4, AREA)
        return wedge.times(bars).plus(cover.times(bars))


EDITION = Ec22023
