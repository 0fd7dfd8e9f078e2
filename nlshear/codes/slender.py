"""What an edition asks of a slender span: its shear, its bending, and the bars at its ends."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

from nlshear.codes.checks import Breach, Effect, Resistance, Term
from nlshear.codes.materials import GOVERNS, Materials
from nlshear.codes.parts import Bending, Grid, Rule
from nlshear.mechanics.roots import root
from nlshear.member.materials import STEEL_MODULUS
from nlshear.units import LENGTH, MOMENT, STRESS

TENSION_CONTROLLED = 0.005
"""The strain in the bars past which no edition holds their ductility against a section."""


class Section(NamedTuple):
    """A section of a slender span. `steel` is the area of the bars in tension."""

    fc: float
    width: float
    height: float
    depth: float
    steel: float
    stirrups: Grid
    aggregate_size: float
    moment_arm: float
    """M/V at the section."""
    fy: float = math.inf
    """Of the bars in tension. Where it is not known, an edition takes its strongest steel."""

    def sides(self) -> tuple[Term, Term]:
        return Term("bw", self.width, LENGTH), Term("d", self.depth, LENGTH)


class Spacing(NamedTuple):
    """The most that stirrups may be apart, and the closer limit over a factored `shear`."""

    most: float
    closer: float = math.inf
    shear: float = math.inf


class SlenderSpans(Materials):
    overrates_deep_sections: ClassVar[bool] = False
    """Tests over 600 mm deep without stirrups fall short of the sectional shear more often than
    not: validation/stm_slender.py."""

    @abstractmethod
    def shear_strength(self, section: Section) -> Resistance:
        """The edition's formula for `sectional`, with the materials as given."""

    @abstractmethod
    def least_stirrups(self, fc: float) -> float:
        """ρ fy."""

    def without_stirrups(self, section: Section) -> float:
        """The most factored shear that is allowed on less than the least stirrups."""
        return self.shear_strength(section._replace(stirrups=Grid())).factored

    def always_needs_stirrups(self, section: Section) -> bool:
        return False

    @abstractmethod
    def spacing_limits(self, section: Section) -> Spacing: ...

    def leg_spacing(self, depth: float, fc: float, stirrup_stress: float) -> Rule:
        """Across the web, where the stirrups carry Vs / (bw d) = `stirrup_stress`."""
        return Rule(depth, f"Tuchscherer et al. (2011); no limit of {self.title} is applied")

    def has_least_stirrups(self, section: Section) -> bool:
        return section.stirrups.ratio * section.stirrups.fy >= self.least_stirrups(section.fc)

    def sectional(self, section: Section) -> Resistance:
        """The shear that a section of a B-region carries, as a force."""
        found, grid = self.shear_strength(section), section.stirrups
        design = section._replace(
            fc=min(section.fc, self.strongest_concrete),
            stirrups=Grid(grid.ratio, self.counted_yield(grid.fy, stirrups=True), grid.spacing),
        )
        factored = found.factored if design == section else self.shear_strength(design).factored
        breaches = list(self.tie(grid.fy, stirrups=True).breaches)
        if not self.has_least_stirrups(design):
            factored = min(factored, self.without_stirrups(design))
            breaches.append(self._few_stirrups(design))
        spacing = self.spacing_limits(design)
        for most, above in ((spacing.most, 0.0), (spacing.closer, spacing.shear / factored)):
            if not grid.meets(0, most):
                text = (
                    "The stirrups of a slender span are farther apart than the {most} that "
                    f"{{clause}} allows{' at this shear' * bool(above)}."
                )
                terms = (Term("most", most, LENGTH),)
                breaches.append(Breach("spacing", self.clause("spacing"), text, terms, above=above))
        return found._replace(factored=factored).breaching(*breaches)

    def _few_stirrups(self, section: Section) -> Breach:
        clause = self.clause("least stirrups")
        text = "A slender span has less than the least stirrups of {clause}, ρv fy = {least}"
        terms = (Term("least", self.least_stirrups(section.fc), STRESS),)
        if self.always_needs_stirrups(section):
            text += ", which this beam needs at any shear. It has the strength of one without them."
            return Breach("least steel", clause, text, terms)
        text += ". Its factored shear is kept to what is allowed without them."
        return Breach("least steel", clause, text, terms, "limits", GOVERNS)

    @abstractmethod
    def stress_block(self, fc: float) -> Resistance:
        """The uniform stress in the compression zone of a B-region."""

    @abstractmethod
    def block_ratio(self, fc: float) -> float:
        """The depth of the stress block over that of the neutral axis."""

    def crushing_strain(self, fc: float) -> float:
        return 0.003

    def bending_phi(self, strain: float, yield_strain: float) -> float | None:
        """φ on a section's moment. None where each material takes a factor of its own."""
        return None

    def least_strain(self, yield_strain: float) -> tuple[float, Effect]:
        """The strain that a beam's bars should reach when it crushes, and whether they must."""
        return yield_strain, "limits"

    def least_bending_steel(self, fc: float, fy: float, height: float, depth: float) -> Rule | None:
        """As / (bw d)."""
        return None

    def excess_steel(self, area: float, gross: float) -> Breach | None:
        """Of the bars along one face, in a section of this gross area."""
        return None

    def link_spacing(self, diameter: float, width: float) -> Rule | None:
        """The most that stirrups may be apart round bars that count in compression."""
        return None

    def loose_bars(self, diameter: float, width: float, stirrups: Grid) -> Breach | None:
        """Why bars of this diameter may not count in compression."""
        most = self.link_spacing(diameter, width)
        if most is None or (stirrups.ratio and stirrups.meets(0, most.value)):
            return None
        text = (
            "Bars in compression do not count, because {clause} asks for stirrups round them "
            "that are at most {most} apart."
        )
        return Breach("spacing", most.clause, text, (Term("most", most.value, LENGTH),), "limits")

    def flange_width(
        self, web: float, flange: float, thickness: float, span: float, continuous: bool = False
    ) -> float:
        """The effective width of a flange in compression, over a clear span."""
        free = (flange - web) / 2
        return web + 2 * min(free, self.flange_overhang(free, thickness, span, continuous))

    def flange_overhang(
        self, free: float, thickness: float, span: float, continuous: bool
    ) -> float:
        """Each side. Where an edition's rule was not found, a cautious one of nlshear's own."""
        return min(6 * thickness, span / 10)

    def flexure(self, section: Bending) -> Resistance | None:
        """The moment over the depth of the outermost bars. None where they yield by far."""
        fc, outer = min(section.fc, self.strongest_concrete), max(section.layers)
        block, crushing = self.stress_block(fc), self.crushing_strain(fc)
        counted = tuple(k._replace(fy=self.counted_yield(k.fy)) for k in section.layers)
        design, yields = section._replace(layers=counted), max(counted).fy / STEEL_MODULUS
        factored, strain = design.strength(block.nominal, self.block_ratio(fc), crushing)
        least, effect = self.least_strain(yields)
        if strain >= max(least, TENSION_CONTROLLED):
            return None
        if phi := self.bending_phi(strain, yields):
            factored *= phi
        else:
            factored, _ = design.strength(
                block.factored, self.block_ratio(fc), crushing, self.tie_phi
            )
        stress, ratio = self.stress_block(section.fc).nominal, self.block_ratio(section.fc)
        nominal, _ = section.strength(stress, ratio, crushing)
        terms = Term("Mn", nominal, MOMENT), Term("dt", outer.depth, LENGTH), Term("εt", strain)
        values = nominal / outer.depth, factored / outer.depth
        found = Resistance("{Mn} / {dt}", terms, self.clause("flexure"), *values)
        text = (
            f"A slender span has so much steel that its bars reach a strain of only {strain:.5f} "
            f"when the concrete crushes, under the {least:.5f} of {{clause}}. It is not ductile in "
            "bending, and its factored moment follows from that strain."
        )
        breach = Breach("ductility", self.clause("ductility"), text, effect=effect)
        return found.breaching(breach) if strain < least else found

    @abstractmethod
    def bearing(self, fc: float, spread: float) -> Resistance:
        """Under a plate in a B-region."""

    def end_angles(self, section: Section, shear: float) -> tuple[float, float]:
        """The least and the most cot θ that the shear beside an end support may be carried at."""
        return 1.0, 1.0

    def end_shear(self, section: Section, held: Resistance) -> Resistance:
        """The shear at a slender span's end support, as a force, whose bars anchor `held`.

        They take (V − Vs/2) cot θ with Vs no more than V, at the best angle that is allowed.
        """

        def carried(shear: float, factored: bool) -> Resistance:
            grid, force = section.stirrups, held.value(factored)
            stress = self.tie(grid.fy, stirrups=True).value(factored)
            steel = grid.ratio * stress * section.width * 0.9 * section.depth
            least, most = self.end_angles(section, shear)
            cot = min(max(math.sqrt(2 * force / steel), least), most) if steel else most
            share = min(2 / cot, 1 / cot + steel * cot / (2 * force)) if force else 1.0
            found = held._replace(formula=f"({held.formula})", nominal=force)
            return found.times(Term("V/T", share)).noting(Term("cot θ", cot))

        clause = f"{held.clause}; {self.clause('end force')}"
        return at_own_strain(carried, section)._replace(clause=clause)


def at_own_strain(shear: Callable[[float, bool], Resistance], section: Section) -> Resistance:
    """Solve a resistance that falls as the shear on the section rises.

    `shear(demand, factored)` gives the resistance as its nominal value.
    """

    def solved(factored: bool) -> Resistance:
        most = section.fc * section.width * section.depth
        typical = most / 100
        demand = root(lambda v: (v - shear(v, factored).nominal) / typical, 0.0, most)
        return shear(demand, factored)

    return solved(False)._replace(factored=solved(True).nominal)
