"""Eurocode 2, EN 1992-1-1:2004, 6.5, with the recommended values of its national parameters."""

import math
from collections.abc import Iterator
from typing import ClassVar

from nlshear.codes.base import FLAT_STRUT, Bar, Face, Site, Unsafe, by_ties, is_bonded
from nlshear.codes.checks import Breach, Resistance, Term, product
from nlshear.codes.european import (
    European,
    fck,
    mean_tensile_strength,
    vertical_links,
    web_sides,
)
from nlshear.codes.materials import covered, greater, lesser
from nlshear.codes.parts import Bend, Bracket, Grid, Rule, Web, corbel_links
from nlshear.codes.slender import Section
from nlshear.mechanics.roots import root
from nlshear.member.loads import Combination
from nlshear.units import AREA, LENGTH, STRESS


def softening(fc: float) -> Term:
    """Eq. 6.57N."""
    return Term("ν'", 1 - fc / 250)


def of_2004(clause: str) -> str:
    """Cites a rule that the 2023 edition inherits."""
    return f"{Ec2.title} {clause}"


class Ec2(European):
    title = "EN 1992-1-1:2004"
    combinations = (  # EN 1990:2002, eq. 6.10 and Table A1.2(B)
        Combination(name="1.35 G + 1.5 Q", dead=1.35, live=1.5, dead_min=1.0),
    )
    design_yield, strongest_concrete = 600.0, 90.0
    alpha_cc: ClassVar[float] = 1.0
    overrates_deep_sections = True
    unsafe_ranges: ClassVar[tuple[Unsafe, ...]] = (FLAT_STRUT,)
    deep_rule = "a load within 2d of the support's face (6.2.2(6))"
    has_bend_rule = True
    clauses: ClassVar[dict[str, str]] = {
        "tie": "6.5.3", "compression steel": "6.1(5)", "web": "9.7", "yield": "3.2.2(3)",
        "concrete": "3.1.2(2)", "lightweight": "11.3.1", "least stirrups": "9.2.2(5)",
        "spacing": "9.2.2(6)", "least anchorage": "8.4.4(1)", "end force": "9.2.1.4(2)",
        "flexure": "6.1", "ductility": "6.1", "bending steel": "9.2.1.1(1)",
        "leg spacing": "9.2.2(8)", "truss": "6.2.3(3)", "narrow plate": "6.7(4)",
    }  # fmt: skip

    @property
    def concrete_factor(self) -> float:
        """αcc / γc, with the recommended αlcc of 0.85 in lightweight concrete (11.3.5)."""
        return (self.alpha_cc if self.lightweight == 1 else 0.85) * self.concrete_phi

    def spreading(self, stress: Resistance, gain: float) -> Resistance:
        """With a warning for when the demand leans on the gain under a narrow plate."""
        text = (
            "The capacity counts the gain under a narrow plate. {clause} asks for steel across the "
            "web to hold the tension that this causes, which is not checked."
        )
        unchecked = Breach("scope", self.clause("narrow plate"), text, (), "limits", 1 / gain)
        return stress.breaching(unchecked) if gain > 1 else stress

    @covered
    def strut(self, site: Site) -> Resistance:
        spread = Term("√(Ac1/Ac0)", self.gain(site.spread, 3) if site.ties == 0 else 1.0)
        if site.kind == "boundary":
            return product(self.cite("6.5.2(1)"), self.concrete_factor, spread, fck(site.fc))
        terms = spread, softening(site.fc), fck(site.fc)
        return product(self.cite("6.5.2(2)"), self.concrete_factor, *terms, constant=0.6)

    @covered
    def face(self, site: Site, face: Face) -> Resistance | None:
        if is_bonded(site, face):
            return None
        confined = site.ties == 0 or face == "bearing"
        terms = (
            Term("√(Ac1/Ac0)", self.gain(site.spread, 3) if confined else 1.0),
            Term("k", by_ties(site, 1.0, 0.85, 0.75)),
            softening(site.fc),
        )
        stress = product(self.cite("6.5.4(4) and 6.7"), self.concrete_factor, *terms, fck(site.fc))
        return self.spreading(stress, terms[0].value)

    def web_breaches(self, web: Web, fc: float) -> list[Breach]:
        """0.1 % and 150 mm²/m at each face."""
        ratio = max(0.002, 0.3 / web.thickness)
        return self.grid_breaches(web, (ratio, ratio), min(2 * web.thickness, 300))

    def development(self, bar: Bar) -> Resistance:
        """The design length, 8.4; a head is taken as a hook."""
        conditions = (0.7 if bar.top else 1.0) * min((132 - bar.diameter) / 100, 1.0)
        tensile = (
            0.7 * mean_tensile_strength(min(bar.fc, 60)) * self.lightweight * self.concrete_factor
        )
        bond = Term("fbd", 2.25 * conditions * tensile, STRESS)
        clear = bar.cover / bar.diameter - 0.5
        shape = 0.7 if bar.end != "straight" and clear > 3 else 1.0
        cover = min(max(1 - 0.15 * (clear - (1 if bar.end == "straight" else 3)), 0.7), 1.0)
        length = shape * cover * bar.diameter * bar.fy * self.tie_phi / (4 * bond.value)
        formula = "{α1 α2} × {db} × {fy} / γs / (4 × {fbd})"
        return self.length(bar, "8.4", formula, length, bond, Term("α1 α2", shape * cover))

    def concrete_shear(self, section: Section) -> Resistance:
        clause, size = self.cite("6.2.2(1)"), min(1 + math.sqrt(200 / section.depth), 2.0)
        plain, factor = self.empirical_shear(section, clause, size), 0.035
        if self.lightweight < 1:
            plain, factor = plain.times(Term("0.15/0.18", 0.15 / 0.18)), 0.028
        least = Term("vmin", factor * size**1.5 * math.sqrt(section.fc), STRESS)
        return greater(plain, self.lightened(product(clause, 1.0, least, *section.sides())))

    def shear_strength(self, section: Section) -> Resistance:
        plain, concrete = self.concrete_shear(section), self.concrete_factor
        if not self.has_least_stirrups(section):
            return plain
        design = self._truss(section, self.tie_phi / concrete).nominal * concrete
        return greater(plain, self._truss(section, 1.0)._replace(factored=design))

    def web_efficiency(self, fc: float) -> Term:
        """Eq. 6.6N, or 11.6.6N in lightweight concrete."""
        return Term("ν1", (0.6 if self.lightweight == 1 else 0.5) * softening(fc).value)

    @covered
    def deep_shear_limit(self, fc: float, web: Web, slope: float) -> Resistance:
        sides = Term("bw", web.thickness, LENGTH), Term("d", web.depth, LENGTH)
        terms = self.web_efficiency(fc), fck(fc), *sides
        clause = of_2004("6.2.2(6), eq. 6.5")
        return self.lightened(product(clause, self.concrete_factor, *terms, constant=0.5))

    def _truss(self, section: Section, weighting: float) -> Resistance:
        """At the angle at which the stirrups, so weighted, and the struts fail together."""
        clause, nu = self.clause("truss"), self.web_efficiency(section.fc)
        stirrups = weighting * section.stirrups.ratio * section.stirrups.fy
        cot = math.sqrt(max(nu.value * section.fc / stirrups - 1, 1.0))
        if cot > self.flattest:
            steel = self.stirrup_shear(section, clause, self.flattest)
            return steel._replace(nominal=weighting * steel.nominal)
        angle = Term("sin θ cos θ", cot / (1 + cot**2))
        return product(clause, 1.0, nu, fck(section.fc), angle, *web_sides(section))

    @covered
    def stress_block(self, fc: float) -> Resistance:
        eta = Term("η", min(1 - (fc - 50) / 200, 1.0))
        return product(self.cite("3.1.7(3)"), self.concrete_factor, eta, fck(fc))

    @covered
    def bearing(self, fc: float, spread: float) -> Resistance:
        gain = Term("√(Ac1/Ac0)", self.gain(spread, 3))
        stress = product(self.cite("6.7"), self.concrete_factor, gain, fck(fc))
        return self.spreading(stress, gain.value)

    def leg_spacing(self, depth: float, fc: float, stirrup_stress: float) -> Rule:
        return Rule(min(0.75 * depth, 600), self.clause("leg spacing"))

    def link_spacing(self, diameter: float, width: float) -> Rule:
        return Rule(15 * diameter, of_2004("9.2.1.2(3)"))

    def excess_steel(self, area: float, gross: float) -> Breach | None:
        if area <= 0.04 * gross * (1 + 1e-9):
            return None
        text = "The bars along one face are over the {most} of {clause}, 4 % of the section."
        return Breach("ductility", of_2004("9.2.1.1(3)"), text, (Term("most", 0.04 * gross, AREA),))

    def flange_overhang(
        self, free: float, thickness: float, span: float, continuous: bool
    ) -> float:
        """5.3.2.1. A continuous span is taken as an inner one."""
        sagging = 0.7 * span if continuous else span
        return min(0.2 * free + 0.1 * sagging, 0.2 * sagging)

    def mandrel(self, fc: float, bend: Bend, count: float, edge: float) -> Resistance:
        """Eq. 8.1 solved for the force in `count` bars. `edge` is ab."""
        breadth = Term("1/(1/ab + 1/2φ)", 1 / (1 / edge + 1 / (2 * bend.diameter)), LENGTH)
        terms = Term("n", count), Term("φm", 2 * bend.radius, LENGTH), fck(min(fc, 55)), breadth
        bars = product(self.cite("8.3(3), eq. 8.1"), self.concrete_factor, *terms)
        if self.lightweight < 1:
            bars = bars.times(Term("1/1.5", 1 / 1.5))  # 11.8.1
        return bars.noting(Term("ab", edge, LENGTH))

    def bend_strength(
        self, site: Site, bend: Bend, width: float, area: float, fy: float
    ) -> Resistance:
        """With all the bars side by side; no more than the node's."""
        count = max(area / (math.pi * bend.diameter**2 / 4), 1.0)
        edge = bend.side_cover + bend.diameter / 2 if bend.side_cover else width / (2 * count)
        between = (width - 2 * edge) / (2 * (count - 1)) if count > 1.5 else edge
        clear = max(min(edge, between), bend.diameter / 2) if between > 0 else edge
        node = self.face(site._replace(ties=2), "interface")
        assert node is not None
        return lesser(
            self.mandrel(site.fc, bend, count, clear),
            node.times(Term("rb", bend.radius, LENGTH), Term("b", width, LENGTH)),
        )

    def bend_radius(self, site: Site, bend: Bend, width: float, area: float, fy: float) -> float:
        """The rule is one of design values."""

        def spare(radius: float) -> float:
            most = self.bend_strength(site, bend._replace(radius=radius), width, area, fy)
            return most.factored / (area * self.tie(fy).factored) - 1

        return root(spare, 0.0, 1000 * bend.diameter)

    def corbel_shear(self, corbel: Bracket) -> Resistance:
        """The cap of eq. 6.5, and the pull on the main bars of a strut at its steepest."""
        steepest = Term("1/(1/2.5 + H/V)", 1 / (1 / 2.5 + max(corbel.horizontal, 0.0)))
        bars = self.tie(corbel.fy).times(Term("As", corbel.steel, AREA), steepest)
        cap = self.deep_shear_limit(corbel.fc, Web(corbel.width, corbel.depth), math.pi / 4)
        return lesser(bars._replace(clause=of_2004("J.3(1)")), cap)

    def corbel_breaches(self, corbel: Bracket, shear: float) -> Iterator[Breach]:
        if corbel.span <= 0.5 * corbel.height:
            yield from corbel_links(corbel.links, Rule(0.25 * corbel.steel, of_2004("J.3(2)")))
            return
        sizes = corbel.width, corbel.height, corbel.depth, corbel.steel
        plain = self.sectional(Section(corbel.fc, *sizes, Grid(), 0.0, corbel.span)).factored
        if shear > plain:
            yield from vertical_links(corbel, Rule(0.5 * shear, of_2004("J.3(3)")))


EDITION = Ec2
