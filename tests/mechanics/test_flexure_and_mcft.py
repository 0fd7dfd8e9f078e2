import math

import numpy as np
from pytest import approx

from nlshear.mechanics.critical_crack import critical_crack_shear
from nlshear.mechanics.flexure import plastic_moment
from nlshear.mechanics.mcft import Web, sectional_shear
from nlshear.mechanics.roots import root
from nlshear.member.section import Layer


def test_a_yielding_layer_gives_the_textbook_moment():
    # T = 750 kN, block = 750 000 / (30 × 300) = 83.3 mm
    flexure = plastic_moment(300, 30, [Layer(500, 1500, 500)])
    assert flexure.moment == approx(750e3 * (500 - 250 / 6))


def test_yielding_compression_bars_add_a_couple():
    flexure = plastic_moment(300, 30, [Layer(500, 4000, 500), Layer(40, 1000, 500)])
    assert flexure.moment == approx(1500e3 * (500 - 250 / 3) + 500e3 * 460)


def test_an_over_reinforced_section_crushes_with_elastic_bars():
    # 0.8 × 300 × 20 c = 8000 × 700 (500 / c − 1)
    a, b, c = 4800, 5.6e6, -2.8e9
    axis = (-b + math.sqrt(b * b - 4 * a * c)) / (2 * a)
    flexure = plastic_moment(300, 20, [Layer(500, 8000, 500)])
    assert flexure.moment == approx(4800 * axis * (500 - 0.4 * axis))


def test_without_stirrups_the_strength_is_the_root_of_a_quadratic():
    # V (1 + 1500 V × 3 / (2 Es As)) = 0.4 × √36 × 300 × 900
    unstrained, per_shear = 0.4 * 6 * 270e3, 1500 * 3 / (2 * 6e8)
    expected = (math.sqrt(1 + 4 * per_shear * unstrained) - 1) / (2 * per_shear)
    assert sectional_shear(Web(300, 1000, 36, 19, 6e8), 1800) == approx(expected)


def test_stirrups_carry_their_force_over_the_crack():
    web = Web(300, 1000, 36, 19, tie_stiffness=1e18, stirrup_stress=1.0)
    concrete = 0.4 * 6 * 270e3
    assert sectional_shear(web, 900) == approx(concrete + 270e3 / math.tan(math.radians(29)))
    assert sectional_shear(web._replace(reach=500), 900) == approx(concrete + 150e3)


def test_a_flange_takes_the_block_and_then_shares_it_with_the_web():
    # 900 kN needs 900 000 / (30 × 1000) = 30 mm of the flange.
    within = plastic_moment(300, 30, [Layer(500, 1800, 500)], flange=(1000, 60))
    assert within == approx((900e3 * (500 - 15), 30 / 0.8))
    # Of 2160 kN the wings take 30 × 700 × 60 = 1260 kN, and 100 mm of the web takes the rest.
    beyond = plastic_moment(300, 30, [Layer(500, 4320, 500)], flange=(1000, 60))
    assert beyond.moment == approx(1260e3 * (500 - 30) + 900e3 * (500 - 50))


def test_a_flange_narrower_than_the_web_adds_nothing():
    flexure = plastic_moment(300, 30, [Layer(500, 1500, 500)], flange=(200, 60))
    assert flexure.moment == approx(750e3 * (500 - 250 / 6))


def test_the_critical_crack_carries_less_the_more_the_web_is_strained():
    # Ec = 30 000 and ρ Es / Ec = 1/24 put the neutral axis at d / 4. At 0.6 d the strain is
    # 0.35 / 0.75 of the tie's, which has a lever arm of 11 d / 12.
    web = Web(300, 1200, 27, 16, tie_stiffness=30_000 * 360_000 / 24)
    shear = critical_crack_shear(web, 3000)
    strain = shear * 3000 / (4.5e8 * 1100) * 0.35 / 0.75
    assert shear == approx(360_000 * 27**0.5 / 3 / (1 + 120 * strain * 1200 / 32))
    assert critical_crack_shear(web, -50) == critical_crack_shear(web, 600)
    assert critical_crack_shear(web, 601) < critical_crack_shear(web, 600)


def test_a_web_that_is_compressed_at_0_6_d_has_a_closed_crack():
    assert critical_crack_shear(Web(300, 1000, 36, 16, 1e11), 3000) == approx(300_000 * 6 / 3)


def test_concrete_gains_no_sectional_strength_beyond_58_mpa():
    for law in (critical_crack_shear, sectional_shear):
        shears = [law(Web(300, 1000, fc, 32, 6e8, 0.5), 2500) for fc in (15, 30, 57, 58, 120)]
        assert (np.diff(shears[:4]) > 0).all() and shears[4] == approx(shears[3])


def test_a_root_outside_its_interval_is_the_nearer_end():
    found = [root(lambda x: x**2 - 2, *ends) for ends in ((0, 3), (0, 1), (2, 3))]
    assert found == approx([2**0.5, 1, 2])


def test_a_section_without_steel_has_no_bending_strength():
    assert plastic_moment(300, 30, [Layer(500, 0, 500)]).moment == approx(0, abs=1e-6)


def test_the_angle_and_the_concretes_share_follow_the_strain():
    # M is at least V z, so εx = V / (Es As). This tie has 0.001 under the shear that is carried.
    shear = 0.4 / 2.5 * 6 * 270e3 + 1.5 * 270e3 / math.tan(math.radians(29 + 7))
    assert sectional_shear(Web(300, 1000, 36, 19, shear / 0.001, 1.5), 500) == approx(shear)


def test_the_strain_stops_at_0_003_and_the_stress_at_a_quarter_of_fc():
    soft = Web(300, 1000, 36, 19, 1e6, 1.5)
    shear = 0.4 / 5.5 * 6 * 270e3 + 1.5 * 270e3 / math.tan(math.radians(29 + 21))
    assert sectional_shear(soft, 1800) == approx(shear)
    assert sectional_shear(soft._replace(stirrup_stress=20), 1800) == approx(9 * 270e3)
