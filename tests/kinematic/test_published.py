"""Values are from Mihaylov's paper on the extended 2PKT, or worked by hand from its equations."""

import math

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear_kernels.kinematic import contact_strength, contact_stress


def s1m(method, **changes):
    overrides = {key.replace("__", "."): value for key, value in changes.items()}
    return nlshear.analyse(nlshear.load("s1m", overrides), method)


@pytest.mark.parametrize(
    ("method", "changes", "shear", "deflection"),
    [
        ("2pkt:original", {}, 972, 8.43),
        ("2pkt:extended", {}, 976.3, 8.3),
        ("2pkt:extended", {"concrete__fc": 34.2, "stirrups__ratio": 0}, 827.5, 7.4),
        ("2pkt:extended", {"concrete__fc": 90}, 1622, 12.4),
    ],
)
def test_peaks_match_the_paper(method, changes, shear, deflection):
    result = s1m(method, **changes)
    assert result.peak_shear == approx(shear, rel=0.02)
    assert result.peak_load == approx(2 * result.peak_shear)
    assert result.deflection_at_peak == approx(deflection, rel=0.02)


def test_the_original_form_by_hand():
    result = s1m("2pkt:original")
    geometry, peak = result.details["geometry"], result.details["at_peak"]
    assert geometry["cot_alpha"] == approx(1625 / 1200)
    assert geometry["dowel_length"] == approx(244.6, abs=0.1)
    assert geometry["stirrup_area"] == approx(405.3, abs=0.1)
    components = [peak[key] for key in ("clz", "interlock", "stirrups", "dowels")]
    assert components == approx([496.5, 247.7, 198.6, 26.6], abs=0.1)
    assert result.curve is None


def test_the_papers_point_before_the_peak():
    result = s1m("2pkt:extended")
    offsets = result.details["along_curve"]["clz_displacement"]
    assert np.interp(1.3, offsets, result.curve.shear) == approx(904, rel=0.02)
    assert np.interp(1.3, offsets, result.curve.deflection) == approx(7.12, rel=0.02)


def test_strong_concrete_snaps_back_and_the_tie_is_warned_of():
    result = s1m("2pkt:extended", concrete__fc=90)
    after = result.curve.shear.argmax()
    deflection, shear = result.curve.deflection[after:], result.curve.shear[after:]
    turn = deflection.argmin()
    assert deflection[turn] < 0.95 * result.deflection_at_peak
    assert np.interp(12.5, deflection[turn:], shear[turn:]) == approx(815, rel=0.02)
    assert any("tie would yield" in warning for warning in result.warnings)


def test_the_papers_study_of_the_tie():
    light, heavy = (s1m("2pkt:extended", bars__0__ratio=ratio) for ratio in (0.005, 0.02))
    assert heavy.peak_shear / light.peak_shear == approx(1.6, abs=0.05)
    assert light.deflection_at_peak / heavy.deflection_at_peak == approx(1.8, rel=0.1)


def test_the_options_scale_the_zone_and_switch_off_the_dowels():
    result = s1m("2pkt:original", kinematic__clz_scale=2, kinematic__dowel_action=False)
    assert result.details["geometry"]["clz_length"] == approx(300)
    assert result.details["geometry"]["cot_alpha"] == approx(1625 / 1200)
    assert result.details["at_peak"]["clz"] == approx(2 * 496.5, abs=0.2)
    assert result.details["at_peak"]["dowels"] == 0


def test_the_field_gives_the_deflection_at_the_support():
    result = s1m("2pkt:original")
    field, peak = result.details["displacement_field"], result.details["at_peak"]
    corner = list(zip(field["x"], field["z"], strict=True)).index((1700, 1200))
    assert field["above_crack"][corner]
    rise = peak["tie_strain"] * field["dz_per_strain"][corner] + peak["clz_displacement"]
    assert rise == approx(8.43, rel=0.02)


@pytest.mark.parametrize(
    ("width", "slip"), [(0.01, 0.02), (0.5, 0.03), (2, 1.2), (0.2, 5), (11, 3)]
)
def test_the_closed_form_of_the_contact_stress_is_its_integral(width, slip):
    step = math.pi / 200_000
    angle = np.arange(-math.pi / 2 + step / 2, math.pi / 2, step)
    overlap = np.clip((slip * np.sin(angle) - width * np.cos(angle)) / 0.04, 0, 1)
    integral = (13.7 * 27 ** (1 / 3) * overlap * np.sin(angle) * np.cos(angle)).sum() * step
    touching = max(1 - math.exp(1 - 10 / width), 0)
    assert contact_stress(width, slip, contact_strength(27.0), 20.0) == approx(
        2 / math.pi * touching * integral, 1e-4
    )
