"""Bars that harden and break."""

import math

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.body.plane import Ductility
from nlshear.mechanics import tension_chord
from nlshear.member.materials import Steel
from nlshear_kernels import laws
from tests.fe.test_reading import BEAM, fe, plates

FC = (3 / 0.3) ** 1.5  # so that fct is 3 MPa
CLASS_B = Ductility(1.08, 0.05)


@pytest.mark.parametrize(
    ("fy", "expected"),
    [(280, (1.25, 0.09)), (460, (1.165, 0.07)), (500, CLASS_B), (1400, (1.05, 0.025))],
)
def test_the_default_follows_the_grade(fy, expected):
    assert Steel(fy=fy).ductility == approx(expected)


def test_a_bar_that_breaks_at_half_the_strain_hardens_half_as_far():
    assert Steel(fy=500, rupture_strain=0.025).ductility == approx((1.04, 0.025))


def test_a_stronger_grade_never_breaks_at_a_lower_stress():
    strengths = [fy * Steel(fy=fy).ductility.ratio for fy in range(150, 2001, 5)]
    assert np.diff(strengths).min() > 0


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"bars.0.fu": 300}, "bars.0.fu is less than fy"),
        ({"stirrups.rupture_strain": 5}, 'Write 0.05 or "5 %"'),
        ({"bars.0.rupture_strain": 0.0025}, "not past the yield strain"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(nlshear.InputError, match=message):
        nlshear.load("s1m", keys)


@pytest.mark.parametrize(("strain", "stress"), [(0.012, 410), (0.2, 500), (-0.012, -400)])
def test_a_bar_hardens_in_tension_and_unloads_elastically(strain, stress):
    bar = 200e3, 400.0, 0.0, 1000.0, 500.0
    first, _, plastic = laws.steel(strain, 0.0, *bar)
    back = math.copysign(0.001, strain)
    assert first == approx(stress)
    assert laws.steel(strain - back, plastic, *bar)[0] == approx(stress - 200e3 * back)


def test_the_opening_of_a_single_crack_by_hand():
    # Each side: 20 mm unbonded at 5 %; 40 × 10 / (4 × 3) mm yielded; 500 × 10 / (4 × 6) elastic.
    side = 20 * 0.05 + 100 / 3 * (0.05 + 0.0025) / 2 + 625 / 3 * 0.0025 / 2
    assert tension_chord.opening_at_rupture(500, CLASS_B, 10, FC, 1e6) == approx(2 * side)


def test_close_cracks_use_more_of_the_bars_ductility():
    # 20 mm at 5 %, and then half of the yielded length, over which the strain falls to 2.625 %.
    spacing, side = 2 * (20 + 50 / 3), 20 * 0.05 + 50 / 3 * (0.05 + 0.02625) / 2
    assert tension_chord.opening_at_rupture(500, CLASS_B, 10, FC, spacing) == approx(2 * side)
    assert tension_chord.crack_spacing(20, 0.02) == approx(2 / 3 * 245)


def lightly_reinforced(method="fe", **steel):
    """157 mm² at 500 MPa and d = 450: Mp = 78.5 kN × 448 mm, or a load of 46.9 kN."""
    member = {
        "units": "SI",
        "section": {"width": 400, "height": 500},
        "concrete": {"fc": 50, "ft": 0.5},
        "bars": [{"depth": 450, "count": 2, "diameter": 10, "fy": 500, **steel}],
        "stirrups": {"ratio": 0.002, "fy": 500},
        "supports": [{"x": 0, "plate": 100}, {"x": 3600, "plate": 100}],
        "loads": [{"x": 1500, "plate": 100}, {"x": 2100, "plate": 100}],
    }
    return nlshear.analyse(nlshear.load(member), method)


def test_a_tie_hardens_to_its_tensile_strength_and_breaks():
    plastic, ductile = lightly_reinforced(fu=500), lightly_reinforced(fu=650)
    brittle = lightly_reinforced(fu=650, rupture_strain="2 %")
    assert ductile.peak_load == approx(1.3 * 46.9, rel=0.05)
    assert plastic.peak_load < 0.95 * ductile.peak_load
    assert brittle.deflection_at_peak < 0.6 * ductile.deflection_at_peak
    assert brittle.curve.load[-1] < 0.5 * brittle.peak_load
    assert brittle.failure_mode == "flexure: the tie yields and breaks"
    assert brittle.details["curve_end"] == "nothing_left"


def test_a_broken_stirrup_is_not_called_crushing():
    def beam(strain):
        stirrups = {"legs": 2, "diameter": 6, "spacing": 20, "fy": 250, "rupture_strain": strain}
        places = {"supports": plates(0, 6000, plate=400), "loads": plates(3000, plate=600)}
        return fe(BEAM, bars__0__count=24, bars__1__count=12, stirrups=stirrups, **places)

    ductile, brittle = beam(0.15), beam(0.002)
    assert brittle.failure_mode == "shear: the stirrups break"
    assert "break" not in ductile.failure_mode
    assert brittle.peak_load < ductile.peak_load
