"""Each material law against its formula in docs/fe.md, worked by hand. No model is solved."""

import math

import numpy as np
import pytest
from pytest import approx

from nlshear.fe.laws import (
    CALIBRATED,
    STIFFENING_REACH,
    concrete_law,
    restraint_gain,
    tension_stiffening,
)
from nlshear.member.materials import Concrete
from nlshear_kernels import critical_crack, laws, layout, softening

LAW = softening.Concrete(
    compressive=40.0,
    tensile=2.0,
    modulus=32_000.0,
    fracture_energy=0.125,
    crushing_energy=10.0,
    interlock=1.5,
    interlock_width=0.8,
    dowel=20.0,
    softening=1500.0,
    softening_floor=0.3,
    roughness=32.0,
)
RESIDUAL = 0.03  # a millionth of a modulus of 30,000


def test_the_constants_of_a_strong_concrete():
    law = concrete_law(Concrete(fc=64.0, aggregate_size=24.0))
    assert law._asdict() == approx(
        {
            "compressive": 64,
            "tensile": 0.33 * 8,
            "modulus": 21500 * 6.4 ** (1 / 3),
            "fracture_energy": 0.073 * 64**0.18,
            "crushing_energy": CALIBRATED.crushing_energy * 8,
            "interlock": CALIBRATED.interlock * 8,
            "interlock_width": 0.31 * 40 / 24,
            "dowel": CALIBRATED.dowel * 8,
            "softening": CALIBRATED.softening,
            "softening_floor": CALIBRATED.softening_floor * (30 / 64) ** (1 / 3),
            "roughness": 16 + 24 * (60 / 64) ** 2,
        }
    )


def test_a_weak_concrete_is_no_tougher_and_given_values_are_kept():
    law = concrete_law(Concrete(fc=20.0, ft=2.5, modulus=27_000.0))
    assert (law.softening_floor, law.tensile, law.modulus) == approx(
        (CALIBRATED.softening_floor, 2.5, 27_000)
    )


def test_tension_stiffening_is_a_fifth_of_ft_over_the_steel_ratio():
    assert (tension_stiffening(LAW, 50.0), STIFFENING_REACH) == approx((0.2 * 2 * 50, 0.15))


@pytest.mark.parametrize(("width", "at_the_plate"), [(400, 2), (800, 2), (200, 0.5), (100, -0.25)])
def test_restraint_fades_from_a_plate(width, at_the_plate):
    gain = restraint_gain(np.array([0.0, 300.0]), 400.0, width)
    assert gain == approx(
        [at_the_plate, at_the_plate * math.exp(-0.75 / CALIBRATED.restraint_reach)]
    )


@pytest.mark.parametrize(
    ("strain", "secants", "secant", "stiffness"),
    [
        (5e-5, (30e3, 20e3), 30e3, 30e3),  # uncracked
        (1e-3, (30e3, 20e3), 2000, 0.05 * 2000),  # on ft = 2
        (1e-3, (500.0, 20e3), 500, 500),  # a crack that unloads
        (6e-5, (500.0, 20e3), 500, 0.5 * 30e3 / 4),  # and is about to close
        (-5e-4, (500.0, 30e3), 26_250, 22_500),  # x = 1/4: 30 × 7/16 MPa, and 2 × 30 × ¾ / 0.002
        (-5e-4, (500.0, 20e3), 20e3, 20e3),  # crushed concrete that unloads
        (-3e-3, (500.0, 30e3), 10e3, 0.05 * 10e3),  # past the peak strain, on fc = 30
        (-1e-6, (500.0, 100.0), 100, 100),  # a closed crack adds nothing
    ],
)
def test_concrete_along_a_principal_direction(strain, secants, secant, stiffness):
    found = laws.concrete(strain, 30e3, 2.0, 30.0, 0.002, *secants)
    assert found == approx(((secant + RESIDUAL) * strain, stiffness + RESIDUAL, secant), rel=1e-7)


def test_unstrained_concrete_has_its_modulus():
    assert laws.concrete(0.0, 30e3, 2.0, 30.0, 0.002, 500.0, 25e3) == approx((0, 25e3 + 0.03, 25e3))


def test_the_shear_modulus_keeps_the_axes_together():
    assert laws.shear_stiffness(0.002, 12.0, 30e3, 100.0) == approx(3000)
    assert laws.shear_stiffness(-0.002, -12.0, 30e3, 100.0) == approx(3000)
    assert laws.shear_stiffness(0.0, 0.0, 30e3, 30e3) == approx(15e3)
    assert laws.shear_stiffness(0.002, 0.2, 40e3, 100.0) == approx(0.35 * 2000)  # above its own 50


@pytest.mark.parametrize(
    ("strain", "stiffening", "expected"),
    [
        (0.00105, 60.0, (10, 200e3, 0.001)),  # before the concrete cracks
        (0.0012, 60.0, (40 + 20, 400e3, 0.001)),  # as the cracks form
        (0.002, 60.0, (200 + 60, 200e3, 0.001)),
        (0.0005, 60.0, (-100, 200e3, 0.001)),  # no stiffening in compression
        (0.01, 60.0, (400, 0.05 * 400 / 0.01, 0.01 - (400 - 60) / 200e3)),
        (0.01, 0.0, (400, 0.05 * 400 / 0.01, 0.008)),
        (0.01, 900.0, (400, 0.05 * 400 / 0.01, 0.01 - 0.00105)),  # yields as the cracks form
        (-0.004, 60.0, (-400, 0.05 * 400 / 0.004, -0.002)),
        (-0.0015, 60.0, (-400, 0.05 * 200e3, 0.0005)),
    ],
)
def test_a_bar_that_has_yielded_by_a_thousandth(strain, stiffening, expected):
    assert laws.steel(strain, 0.001, laws.STEEL_MODULUS, 400.0, stiffening, 0.0, 400.0) == approx(
        expected
    )


@pytest.mark.parametrize(
    ("strain", "stress", "stiffness"),
    [
        (0.022, 400 + 2000 * 0.02, 2000),
        (0.1, 500, 0.05 * 500 / 0.1),  # level at its tensile strength
    ],
)
def test_a_bar_hardens_from_its_yield_strain_up_to_its_strength(strain, stress, stiffness):
    expected = stress, stiffness, strain - stress / 200e3
    assert laws.steel(strain, 0.0, 200e3, 400.0, 0.0, 2000.0, 500.0) == approx(expected)


@pytest.mark.parametrize(
    ("ratio", "ultimate", "expected"),
    [
        (0.002, 500.0, 4.1 * 0.002 * 400),
        (0.002, 100.0, 4.1 * 0.002 * 100),  # as it breaks
        (0.01, 500.0, 0.5 * 0.3 * 40),
        (0.0, 500.0, 0.0),
    ],
)
def test_rubble_keeps_the_friction_of_the_steel_that_cages_it(ratio, ultimate, expected):
    material = np.zeros(layout.SWELLING)
    material[layout.STEEL_RATIO + 1], material[layout.STEEL_YIELD + 1] = ratio, 400
    material[layout.STEEL_ULTIMATE + 1] = ultimate
    assert softening.rubble(LAW, material) == approx(expected)


def test_a_link_that_yields_before_the_cracking_strain_is_not_stiffened():
    assert laws.steel(1e-3, 0.0, 200e3, 10.0, 60.0, 0.0, 10.0) == approx((10, 500, 1e-3 - 5e-5))


def test_a_crack_loses_its_cohesion_down_to_its_interlock():
    assert softening.tensile_strength(LAW, 0.05, 0.3, 0.0) == approx(2 * math.exp(-0.8))
    assert softening.tensile_strength(LAW, 0.4, 0.6, 0.0) == approx(0.6 * 1.5 / 1.5)
    assert softening.tensile_strength(LAW, 0.4, 0.6, 0.02) == approx(0.6 * (1 + 20 * 0.02))
    assert softening.tensile_strength(LAW._replace(interlock=9.0), 0.4, 0.6, 0.0) == approx(2)


def test_a_strut_is_weakened_by_cracks_and_by_crushing():
    assert softening.transverse_softening(LAW, 0.002) == approx(0.3 + 0.7 / 4)
    assert softening.crushing(LAW, 0.5) == approx(math.exp(-2))
    assert softening.crushing(LAW, 5.0) == approx(0.002)


def test_restraint_does_less_for_a_split_strut_and_a_loss_counts_in_full():
    assert softening.restrained(3.0, 1.0) == approx(3)
    assert softening.restrained(3.0, 0.4) == approx(0.4 * 1.8)
    assert softening.restrained(0.5, 0.4) == approx(0.2)


def test_the_criteria_of_muttoni_and_mattock():
    assert critical_crack.crack_strength(LAW, 0.4) == approx(math.sqrt(40) / 3 / 2.5)
    assert critical_crack.sliding_strength(LAW, 5.0) == approx(4 + 0.8 * 5)
    assert critical_crack.sliding_strength(LAW._replace(compressive=80.0), -1.0) == approx(5.5)


def test_pressure_gives_richarts_and_kupfers_gains():
    assert softening.triaxial_gain(LAW, 4.0) == approx(0.41)
    assert softening.biaxial_gain(LAW, 10.0) == approx(0.92 / 4 - 0.76 / 16)
    assert softening.biaxial_gain(LAW, 60.0) == approx(0.16)


def softened(gain, lateral, shortening=0.0, before=(0.0, 0.0), axis=(2, 6, 3), limit=np.inf):
    """A cell and its material, with a spacing of 200 mm and a strut along (2, 3, 6) / 7.

    Its averaged crack strain is 0.002 across the strut, and its crushing strain 0.001.
    """
    cell, material = np.zeros(softening.CELL_COLUMNS), np.zeros(layout.MATERIAL_FIELDS[3])
    cell[softening.LIMIT] = limit
    cell[[softening.SPACING, softening.GAIN, softening.SHORTENING]] = 200, gain, shortening
    cell[softening.OPENING], cell[softening.CRUSHING] = before
    cell[softening.LATERAL : softening.LATERAL + 2] = lateral
    strut, normal = np.array([2, 3, 6]) / 7, np.array([3, -6, 2]) / 7
    for at, vector in ((softening.STRUT, strut), (softening.NORMAL, normal)):
        cell[at : at + 3] = vector
    cell[softening.AXIS : softening.AXIS + 3] = np.array(axis) / 7
    cracks = 0.002 * np.outer(normal, normal) + 0.0007 * np.outer(strut, strut)
    averages = *np.diag(cracks), *np.diag(np.roll(cracks, -1, axis=1)), 0.001
    softening.weaken(LAW, averages, cell, material)
    return cell, material


@pytest.mark.parametrize(
    ("gain", "triaxial"), [(0.8, 0.41), (1.2, 1.41 / 1.2 - 1), (2.0, 0.0)]
)  # 4 MPa all round give 0.41, of which a plate's gain already stands for a part
def test_a_cells_strengths_follow_its_averaged_strains(gain, triaxial):
    cell, material = softened(gain, (4.0, 14.0))
    cosine = 24 / 49  # (3, −6, 2) · (2, 6, 3) / 49, without its sign
    cracked, biaxial = 0.475, 0.1825
    crushed = math.exp(-0.2 / (1 + triaxial) ** 2 * 40 / 10)
    strength = 40 * cracked * (gain if gain < 1 else 1 + (gain - 1) * cracked)
    lateness = 1 + 5 * triaxial + biaxial
    assert cell[[softening.OPENING, softening.CRUSHING]] == approx([0.002, 0.001])
    assert material[layout.TENSILE] == approx(2 * cosine * math.sqrt(1 - cosine**2) * 1.5 / 1.5)
    assert material[layout.COMPRESSIVE] == approx(strength * (1 + triaxial + biaxial) * crushed)
    assert material[layout.PEAK_STRAIN] == approx(2 * strength / 32_000 * lateness)


@pytest.mark.parametrize(("limit", "left"), [(20.0, 1), (4.0, 4 / 8.537), (0.0, 0.002)])
def test_a_critical_crack_lowers_a_cells_whole_law_to_its_limit(limit, left):
    """Without one its strength is 40 × 0.475 × exp(−0.8) = 8.537 MPa."""
    whole, limited = (softened(1.0, (0.0, 0.0), limit=each)[1] for each in (np.inf, limit))
    assert limited == approx(left * whole, rel=1e-4)


def test_damage_does_not_heal_and_a_crack_across_the_bars_has_no_interlock():
    cell, material = softened(1.0, (0.0, 0.0), before=(0.003, 0.004), axis=(3.001, -6, 2))
    assert cell[[softening.OPENING, softening.CRUSHING]] == approx([0.003, 0.004])
    assert material[layout.TENSILE] == approx(2 * math.exp(-2 * 0.6 / 0.125))


@pytest.mark.parametrize(("share", "lateral"), [(-0.5, 0), (0.6, 0.18), (3.0, 0.5)])
def test_a_solid_swells_across_its_strut_in_half_steps(share, lateral):
    peak_strain = 2 * 40 * 0.475 / 32_000
    cell, material = softened(1.0, (0.0, 0.0), share * peak_strain)
    material[layout.SWELLING :] = 1e-4
    softening.swell(cell, material)
    across = np.array([45, 40, 13, -12, -36, -24]) / 49  # 1 − s², and −2 s s for the shears
    expected = (1e-4 + lateral * peak_strain * across) / 2
    assert material[layout.SWELLING :] == approx(expected)
