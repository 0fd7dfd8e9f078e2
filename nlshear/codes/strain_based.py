"""The rules from the modified compression field theory that AASHTO and CSA share."""

import math

from nlshear.codes.base import Site
from nlshear.codes.checks import Breach, Resistance, Term, product
from nlshear.codes.materials import GOVERNS, fc_term
from nlshear.codes.slender import Section
from nlshear.units import ANGLE, LENGTH, STRESS


def softened_strut(
    site: Site, clause: str, phi: float, given: float | None, at_centreline: bool
) -> Resistance:
    """fcu = f'c / (0.8 + 170 ε1), at most 0.85 f'c, against the tie that softens the strut most."""
    worst = 0.0, 0.0, 0.0
    for angle, strain, mean in site.crossings:
        tie = given if given is not None else mean if at_centreline else strain
        worst = max(worst, (tie + (tie + 0.002) / math.tan(angle) ** 2, tie, angle))
    principal, tie, angle = worst
    if 0.8 + 170 * principal <= 1 / 0.85:
        return product(clause, phi, fc_term(site.fc), constant=0.85)
    stress = site.fc / (0.8 + 170 * principal)
    terms = (
        fc_term(site.fc),
        Term("ε1", principal),
        Term("εs", tie),
        Term("αs", math.degrees(angle), ANGLE),
    )
    return Resistance("{f'c} / (0.8 + 170 × {ε1})", terms, clause, stress, phi * stress)


def shear_depth(section: Section) -> float:
    return max(0.9 * section.depth, 0.72 * section.height)


def chord_force(section: Section, shear: float) -> float:
    """M/dv + V, with M no less than V dv."""
    return shear * (max(section.moment_arm / shear_depth(section), 1.0) + 1)


def truss_shear(
    section: Section,
    clause: str,
    concrete: Resistance,
    degrees: float,
    phi_concrete: float,
    phi_steel: float,
) -> Resistance:
    """Vc + Vs, at most 0.25 f'c bv dv, with the factors already in the nominal value."""
    sides = Term("bv", section.width, LENGTH), Term("dv", shear_depth(section), LENGTH)
    total = concrete.times(*sides)
    value = phi_concrete * total.nominal
    if section.stirrups.ratio:
        steel = product(
            clause,
            1.0,
            Term("ρv", section.stirrups.ratio),
            Term("fy", section.stirrups.fy, STRESS),
            Term("cot θ", 1 / math.tan(math.radians(degrees))),
            *sides,
        )
        total, value = total.plus(steel), value + phi_steel * steel.nominal
    most = product(clause, 1.0, fc_term(section.fc), *sides, constant=0.25)
    if value > phi_concrete * most.nominal:
        total, value = most, phi_concrete * most.nominal
    return total._replace(nominal=value)


def cut_aggregate(clause: str, fc: float) -> Breach:
    text = (
        "In concrete stronger than {fc}, {clause} takes cracks to cut through the aggregate, "
        "which lowers the shear strength."
    )
    return Breach("scope", clause, text, (Term("fc", fc, STRESS),), "limits", GOVERNS)


def width_at_legs(width: float, legs: int | None, diameter: float) -> float:
    """Six bar diameters each side of a stirrup leg; two legs where their number is unknown."""
    return min(width, ((legs or 2) - 1) * 12 * diameter + 2 * diameter)
