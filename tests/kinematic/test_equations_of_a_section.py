"""The sectional strength in shear, by hand."""

import math

import numpy as np
from pytest import approx

from nlshear_kernels.kinematic_sectional import Web, critical_crack_shear, sectional_shear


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


def test_the_angle_and_the_concretes_share_follow_the_strain():
    # M is at least V z, so εx = V / (Es As). This tie has 0.001 under the shear that is carried.
    shear = 0.4 / 2.5 * 6 * 270e3 + 1.5 * 270e3 / math.tan(math.radians(29 + 7))
    assert sectional_shear(Web(300, 1000, 36, 19, shear / 0.001, 1.5), 500) == approx(shear)


def test_the_strain_stops_at_0_003_and_the_stress_at_a_quarter_of_fc():
    soft = Web(300, 1000, 36, 19, 1e6, 1.5)
    shear = 0.4 / 5.5 * 6 * 270e3 + 1.5 * 270e3 / math.tan(math.radians(29 + 21))
    assert sectional_shear(soft, 1800) == approx(shear)
    assert sectional_shear(soft._replace(stirrup_stress=20), 1800) == approx(9 * 270e3)
