"""A distributed load on an overhang too short for a truss of its own."""

import pytest

import nlshear

BEAM = {
    "units": "SI",
    "overhang": 1100,
    "section": {"width": 600, "height": 2000},
    "concrete": {"fc": 49},
    "bars": [{"depth": 1880, "count": 14, "diameter": 36, "fy": 420}],
    "stirrups": {"ratio": 0.004, "fy": 420},
    "web_bars": {"ratio": 0.004, "fy": 420},
    "supports": [{"x": 0, "plate": 700}, {"x": 4000, "plate": 700}],
    "distributed_loads": [{"start": -1100, "end": 4000}],
}
MOMENT_PER_LOAD = 1100**2 / 2 / 5100


def test_without_top_bars_it_cracks():
    """0.42 √49 × 600 × 2000² / 6 = 1176 kNm, and φ is 0.60."""
    result = nlshear.analyse(BEAM, "stm:aashto-2020")
    assert result.peak_load == pytest.approx(1176e3 / MOMENT_PER_LOAD, rel=1e-3)
    assert result.factored_load == pytest.approx(0.6 * result.peak_load, rel=1e-3)
    assert "overhang" in result.failure_mode


def test_top_bars_carry_it():
    """2000 mm² × 420 MPa × 0.8 × 1900 mm = 1277 kNm."""
    top = {"bars.1": {"depth": 100, "count": 4, "area": 2000, "fy": 420}}
    result = nlshear.analyse(nlshear.load(BEAM, top), "stm:aashto-2020")
    assert result.peak_load == pytest.approx(1276.8e3 / MOMENT_PER_LOAD, rel=1e-3)


def test_its_own_weight_takes_a_part_of_the_strength():
    """24 kN/m³ × 0.6 × 2.0 × 1.1² / 2 = 17.4 kNm of the 1176."""
    beam = nlshear.load(BEAM, {"self_weight": True, "concrete.unit_weight": "24 kN/m3"})
    result = nlshear.analyse(beam, "stm:aashto-2020")
    assert result.peak_load == pytest.approx((1176 - 17.424) * 1e3 / MOMENT_PER_LOAD, rel=1e-5)
