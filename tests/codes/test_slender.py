"""The rules for slender spans that the editions share."""

import pytest
from pytest import approx

from nlshear.codes.checks import Resistance
from nlshear.codes.parts import Bending, Grid, Layer

from .samples import (
    INCH,
    KSI,
    POUND,
    PSI,
    both,
    cot,
    edition,
    kinds,
    section,
    terms,
    us_section,
    with_phi,
)

ACI = edition("aci318-14")


def test_a_design_counts_stirrups_only_up_to_the_editions_yield_stress():
    found = ACI.sectional(us_section(4900, 0.002, ksi=80))
    assert both(found, POUND) == approx(((140 + 160) * 360, 0.75 * (140 + 120) * 360))
    assert kinds(found.breaches) == ["scope"]


def test_a_design_counts_concrete_only_up_to_the_editions_strongest():
    found = edition("csa-a23.3").sectional(section(100, 0.1))
    assert both(found, 300 * 486) == approx((0.25 * 100, 0.65 * 0.25 * 80))


def test_exactly_the_least_stirrups_are_enough():
    given = section(16, 1 / 1024, 0.08 * 4 * 1024)
    assert edition("ec2").has_least_stirrups(given)
    assert not edition("ec2").has_least_stirrups(given._replace(fc=16.1))


def test_too_few_stirrups_limit_the_factored_shear():
    found = ACI.sectional(us_section(4900, 0.0005))  # 30 psi, under 0.75 × 70
    assert both(found, POUND) == approx(((140 + 30) * 360, 0.75 * 70 * 360))
    (breach,) = found.breaches
    assert (breach.effect, breach.above) == ("limits", 0.99)
    assert terms(breach)["least"] / PSI == approx(52.5)
    assert breach.text.startswith("A slender span")


def test_a_beam_that_always_needs_stirrups_has_the_strength_of_one_without():
    csa = edition("csa-a23.3")
    found = csa.sectional(section(36, 0.0005, height=800))
    assert found.factored == csa.shear_strength(section(36, height=800)).factored
    (breach,) = found.breaches
    assert (breach.effect, breach.above) == ("breaks", 0)
    assert breach.text.startswith("A slender span")


@pytest.mark.parametrize(
    ("inches", "limits"),
    [(7.5, []), (15, [(7.5, 420 / 620)]), (15.1, [(15, 0), (7.5, 420 / 620)])],
)
def test_the_closer_spacing_applies_only_over_its_shear(inches, limits):
    # Vc + Vs is 140 + 480 psi, and the spacing is halved from 140 + 4 × 70.
    given = us_section()._replace(stirrups=Grid(0.008, 60 * KSI, inches * INCH))
    found = [(terms(k)["most"] / INCH, k.above) for k in ACI.sectional(given).breaches]
    assert found == [approx(limit) for limit in limits]


def beam(area, fc=4 * KSI, fy=400):
    return Bending(fc, 300, (Layer(500, area, fy),))


def area_for(axis, fc=4 * KSI, beta=0.85, fy=400):
    return 0.85 * fc * 300 * beta * axis / fy


@pytest.mark.parametrize(
    ("axis", "strain", "expected"), [(200, 0.0045, []), (250, 0.003, ["ductility"])]
)
def test_a_section_short_of_tension_control_takes_the_phi_of_its_strain(axis, strain, expected):
    area = area_for(axis)
    found = ACI.flexure(beam(area))
    moment, phi = area * 400 * (500 - 0.85 * axis / 2), 0.65 + 0.25 * (strain - 0.002) / 0.003
    assert both(found) == with_phi(moment / 500, phi)
    assert kinds(found.breaches) == expected


def test_a_tension_controlled_section_needs_no_check():
    # εt = 0.005 at c = 0.375 d = 187.5 mm.
    assert ACI.flexure(beam(area_for(187))) is None
    assert ACI.flexure(beam(area_for(188))) is not None


def test_each_material_takes_its_own_factor_in_bending():
    # 0.8 × 300 × 30 c = 3024 × 500, so c = 210 mm and εt = 0.0048.
    found = edition("ec2").flexure(beam(3024, 30, 500))
    pull, design = 3024 * 500, 3024 * 500 / 1.15
    arm = 500 - design / (300 * 30 / 1.5) / 2
    assert both(found) == approx((pull * (500 - 0.4 * 210) / 500, design * arm / 500))
    assert not found.breaches


def test_bending_counts_materials_only_up_to_the_editions_limits():
    # At 80 MPa α1 = 0.73, and at 100 MPa 0.70. The bars yield, with εt under 0.005.
    found = edition("csa-a23.3").flexure(beam(5700, 100, 550))
    pull, design = 5700 * 550, 0.85 * 5700 * 500
    nominal = pull * (500 - pull / (0.70 * 100 * 300) / 2)
    factored = design * (500 - design / (0.65 * 0.73 * 80 * 300) / 2)
    assert both(found) == approx((nominal / 500, factored / 500))


def test_strain_compatibility_with_elastic_bars_and_yielded_compression_steel():
    # At c = 400 the bars have 0.003 × 100 / 400 = 0.00075, or 150 MPa. The block gives
    # 25 × 300 × 0.8 × 400 = 2400 kN, and the top bars 400 kN.
    layers = Layer(40, 1000, 400), Layer(500, 2.8e6 / 150, 400)
    found = Bending(30, 300, layers).strength(25, 0.8, 0.003)
    assert found == approx((2.4e6 * (500 - 160) + 4e5 * (500 - 40), 0.00075))


@pytest.mark.parametrize(
    ("ratio", "held", "nominal", "factored"),
    [
        (0, 2e5, 2e5, 1.5e5),
        (0.002, 2e5, 2e5 + 116_640 / 2, 0.75 * (2e5 + 116_640 / 2)),  # Vs = 0.8 × 300 × 486
        (0.002, 2e4, 4e4, 3e4),  # Vs counts up to V
        (0.002, 0, 0, 0),
    ],
)
def test_at_45_degrees_end_bars_anchor_v_less_half_of_vs(ratio, held, nominal, factored):
    bars = Resistance("{T}", (), "25.4", held, 0.75 * held)
    assert both(ACI.end_shear(section(ratio=ratio), bars)) == approx((nominal, factored))


def test_end_bars_count_stirrups_only_up_to_their_design_yield_stress():
    bars = Resistance("{T}", (), "25.4", 2e5, 1.5e5)
    found = ACI.end_shear(section(ratio=0.002, fy=80 * KSI), bars)
    assert found.factored == approx(1.5e5 + 0.75 * 0.002 * 60 * KSI * 300 * 486 / 2)


def test_the_outermost_layer_gives_the_depth_and_the_yield_strain():
    # Both layers yield. c = 200 mm, so εt = 0.0045, and εy is that of the 400 MPa bars.
    pull = 0.85 * 4 * KSI * 300 * 0.85 * 200
    layers = Layer(450, pull / 2 / 300, 300), Layer(500, pull / 2 / 400, 400)
    found = ACI.flexure(Bending(4 * KSI, 300, layers))
    assert both(found) == with_phi(pull * (475 - 85) / 500, 0.65 + 0.25 * 2.5 / 3)


def test_at_a_flat_angle_the_stirrups_relieve_the_end_bars_of_at_most_half():
    aashto, given = edition("aashto-2020"), section(ratio=0.01)
    shear = aashto.end_shear(given, Resistance("{T}", (), "5.10", 1e5, 1e5)).nominal
    strain = shear * (1200 / 486 + 1) / (200_000 * 3000)
    assert shear / 2 * cot(29 + 3500 * strain) == approx(1e5)
