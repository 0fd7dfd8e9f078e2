import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import nlshear
from nlshear.io.member_file import vary
from nlshear.kinematic.coverage import WEIGHT_SHEAR
from nlshear.kinematic.history import OWN_WEIGHT

S0 = {"concrete.fc": 34.2, "stirrups.ratio": 0}
SLENDER = {"supports.1.x": 9000, "loads.0.x": 4500, "bars.0.ratio": 0.02}


def s1m(overrides=None):
    return nlshear.analyse(nlshear.load("s1m", overrides), "2pkt")


@st.composite
def beams(draw):
    def between(low, high):
        return draw(st.floats(low, high))

    height = between(300, 2000)
    span = height * between(1.2, 9)
    return nlshear.load(
        {
            "units": "SI",
            "self_weight": draw(st.booleans()),
            "section": {"width": height * between(0.15, 1), "height": height},
            "concrete": {"fc": between(15, 120), "aggregate_size": between(5, 32)},
            "bars": [
                {"depth": 0.88 * height, "count": 4, "ratio": between(0.003, 0.04), "fy": 500}
            ],
            "stirrups": {"ratio": draw(st.sampled_from([0, 0.0005, 0.002, 0.02])), "fy": 450},
            "web_bars": {"ratio": draw(st.sampled_from([0, 0.003])), "fy": 450},
            "supports": [{"x": x, "plate": height * between(0.1, 0.3)} for x in (0, span)],
            "loads": [{"x": span * between(0.2, 0.8), "plate": height * between(0.1, 0.4)}],
        }
    )


def test_s1m_is_near_its_test():
    result = s1m()
    assert result.peak_shear == approx(941, rel=0.1)
    assert result.failure_mode.startswith("shear")
    assert not any(result.details["along_curve"]["plastic_strain"])


@pytest.mark.parametrize(("overrides", "measured"), [({}, 7.7), ({}, 8.4), (S0, 6.4)])
def test_deflections_of_s1m_s1c_and_s0m(overrides, measured):
    assert s1m(overrides).deflection_at_peak == approx(measured, rel=0.25)


def test_the_start_is_that_of_an_uncracked_timoshenko_beam():
    curve = s1m({"concrete.modulus": 30_000}).curve
    bending = 3400**3 / (48 * 30_000 * 400 * 1200**3 / 12)
    shear = 3400 / (4 * 30_000 / 2.4 * 400 * 1000)
    assert curve.deflection[1] / curve.load[1] == approx(1000 * (bending + shear))


def test_the_elastic_deflection_under_an_off_centre_load_and_under_two():
    stiffness, shear_stiffness = 30_000 * 400 * 1200**3 / 12, 30_000 / 2.4 * 400 * 1000
    member = {"concrete.modulus": 30_000, "concrete.ft": 4, "loads.0.x": 1400}
    one = s1m(member).curve
    expected = (1400 * 2000) ** 2 / (3 * stiffness * 3400) + 1400 * 2000 / 3400 / shear_stiffness
    assert one.deflection[1] / one.load[1] == approx(1000 * expected, rel=0.01)
    two = s1m(member | {"loads.1.x": 2000, "loads.1.plate": 300}).curve
    expected = 1400**2 * (3 * 3400 - 4 * 1400) / (6 * stiffness) + 1400 / shear_stiffness
    assert two.deflection[1] / two.shear[1] == approx(1000 * expected)


@pytest.mark.parametrize(("ratio", "fc"), [(0.003, 33), (0.007, 90)])
def test_the_tie_yields_at_the_plastic_moment_and_says_so(ratio, fc):
    result = s1m({"bars.0.ratio": ratio, "concrete.fc": fc})
    force = ratio * 400 * 1095 * 652
    plastic = force * (1095 - force / (2 * 400 * fc)) / (1700 - 300 / 4) / 1000
    assert plastic < result.peak_shear < 1.04 * plastic
    assert result.failure_mode.startswith("flexure: the tie yields")


def test_a_slender_beam_without_stirrups_fails_as_its_crack_forms():
    result = s1m(SLENDER | {"stirrups.ratio": 0})
    # The critical crack: Ec = 32 075 MPa, c = 427 mm, M/V = 4500 − 547.5 mm, Es As = 1752 MN.
    unstrained = 400 * 1095 * 33**0.5 / 3
    strain = 3952.5 / (1752e6 * (1095 - 427 / 3)) * (657 - 427) / (1095 - 427)
    per_shear = 120 * strain * 1095 / 36
    shear = ((1 + 4 * per_shear * unstrained) ** 0.5 - 1) / (2 * per_shear)
    assert result.peak_shear == approx(shear / 1000, rel=1e-3)
    assert result.details["at_peak"]["crack_width"] == 0
    assert "beam action" in result.failure_mode


def test_a_slender_beam_that_yields_before_it_cracks_diagonally():
    result = s1m(SLENDER | {"stirrups.ratio": 0, "bars.0.ratio": 0.0015})
    force = 0.0015 * 400 * 1095 * 652
    assert result.peak_shear == approx(force * (1095 - force / 26_400) / 4425e3, rel=0.045)
    assert result.failure_mode.startswith("flexure")


def test_a_small_support_plate_crushes():
    result = s1m({"supports.0.plate": 20})
    assert result.peak_shear == approx(2 * 33 * 20 * 400 / 1000)
    assert result.failure_mode.startswith("bearing")


def test_strength_has_no_step_from_deep_to_slender():
    spans = np.geomspace(1200, 6000, 120).tolist()
    shears = [s1m(SLENDER | {"supports.1.x": 2 * a, "loads.0.x": a}).peak_shear for a in spans]
    steps = np.diff(np.log(shears))
    assert -0.06 < steps.min() <= steps.max() < 0.01


@given(beams())
def test_every_curve_is_in_equilibrium_and_falls_to_half(beam):
    result = nlshear.analyse(beam, "2pkt")
    curve, along = result.curve, result.details["along_curve"]
    carried = sum(np.array(along[key]) for key in ("clz", "interlock", "stirrups", "dowels"))
    assert carried == approx(curve.shear, abs=1e-6 * result.peak_shear)
    assert (curve.load[0], curve.deflection[0]) == approx((0, 0), abs=1e-9)
    assert curve.load.max() == approx(result.peak_load)
    assert curve.load[-1] < 0.5 * result.peak_load
    assert np.diff(curve.deflection[: curve.load.argmax() + 1]).min() > -1e-9


@given(
    beams(), st.sampled_from(["concrete.fc", "bars.0.ratio", "stirrups.ratio", "web_bars.ratio"])
)
def test_more_of_a_material_never_weakens(beam, key):
    values = {"concrete.fc": (15, 130), "bars.0.ratio": (0.003, 0.05)}.get(key, (2e-4, 0.02))
    members = (vary(beam, {key: value}) for value in np.geomspace(*values, 14).tolist())
    results = [nlshear.analyse(member, "2pkt") for member in members]
    # A long, plain beam with the least steel may carry nothing beyond its own weight.
    loads = np.array(
        [0.0 if {OWN_WEIGHT, WEIGHT_SHEAR} & {*one.warnings} else one.peak_load for one in results]
    )
    assert (loads >= 0.98 * np.maximum.accumulate(loads)).all()


@given(beams(), st.sampled_from(["2pkt", "2pkt:extended", "2pkt:original"]))
def test_a_mirrored_beam_in_us_units_gives_the_same_answer(beam, method):
    def with_unit(key, value):
        if key in ("ratio", "count"):
            return value
        return f"{-value if key == 'x' else value!r} {'MPa' if key in ('fc', 'fy') else 'mm'}"

    def turned(node):
        if isinstance(node, list):
            return [turned(table) for table in node]
        return {k: with_unit(k, v) for k, v in node.items()} if isinstance(node, dict) else node

    other = nlshear.load(
        {key: turned(node) for key, node in beam.document.items()} | {"units": "US"}
    )
    one, two = nlshear.analyse(beam, method), nlshear.analyse(other, method)
    assert (one.status, one.failure_mode) == (two.status, two.failure_mode)
    if one.status == "ok":
        assert two.peak_shear * 4.4482216152605 == approx(one.peak_shear, rel=1e-6)
        assert two.deflection_at_peak * 25.4 == approx(one.deflection_at_peak, rel=1e-5)


@pytest.mark.parametrize("x", [400, 1700, 2600, 3700])
def test_the_elastic_deflection_at_a_gauge(x):
    result = s1m({"concrete.modulus": 30_000, "gauge.x": x})
    stiffness, shear_stiffness = 30_000 * 400 * 1200**3 / 12, 30_000 / 2.4 * 400 * 1000
    near = min(x, 3400 - x)
    expected = near * 3400**2 / (16 * stiffness)  # past a support the beam is straight, and rises
    if near > 0:
        expected += near / (2 * shear_stiffness) - near**3 / (12 * stiffness)
    assert result.curve.deflection[1] / result.curve.load[1] == approx(1000 * expected, rel=0.01)
    assert f"The deflection is read at x = {x} mm." in result.assumptions
    assert any("does not move down" in text for text in result.warnings) == (near < 0)
    assert result.peak_load == s1m({"concrete.modulus": 30_000}).peak_load


def member(width, height, fc, bars, stirrups, supports, loads):
    return nlshear.load(
        {
            "units": "SI",
            "section": {"width": width, "height": height},
            "concrete": {"fc": fc},
            "bars": [bars],
            "stirrups": stirrups,
            "supports": [{"x": x, "plate": plate} for x, plate in supports.items()],
            "loads": [{"x": x, "plate": plate} for x, plate in loads.items()],
        }
    )


@pytest.mark.parametrize("loads", [{2000: 400, 4000: 400}, {2400: 400}])
def test_a_hinge_does_not_open_the_diagonal_crack(loads):
    bars = {"depth": 1400, "count": 4, "diameter": 20, "fy": 500}
    beam = member(400, 1500, 35, bars, {"ratio": 0.0028, "fy": 500}, {0: 400, 6000: 400}, loads)
    result = nlshear.analyse(beam)
    along = {key: np.array(values) for key, values in result.details["along_curve"].items()}
    at_yield = along["crack_width"][along["plastic_strain"] == 0][-1]
    assert result.details["at_peak"]["plastic_strain"] == approx(0.025)
    assert result.details["at_peak"]["crack_width"] < at_yield + 0.5 < 2.5
    assert nlshear.assess(beam, crack_width=5, progress=False).past_peak


def test_stirrups_that_break_are_named():
    bars = {"depth": 450, "count": 6, "ratio": 0.05, "fy": 690}
    beam = member(300, 600, 25, bars, {"ratio": 0.001, "fy": 300}, {0: 200, 2600: 200}, {1300: 800})
    result = nlshear.analyse(beam)
    assert result.details["at_peak"]["stirrup_strain"] > 0.025
    assert result.failure_mode.startswith("shear: rupture of the stirrups")
    assert "stirrups" not in nlshear.analyse(vary(beam, {"stirrups": None})).failure_mode


@pytest.mark.filterwarnings("error")
def test_nothing_is_carried_after_a_bending_failure():
    bars = {"depth": 360, "count": 6, "ratio": 0.01, "fy": 400}
    beam = member(300, 400, 20, bars, {"ratio": 0.002, "fy": 500}, {0: 100, 2800: 100}, {1400: 100})
    result = nlshear.analyse(beam)
    along = result.details["along_curve"]
    assert [along[key][-1] for key in ("clz", "interlock", "stirrups", "dowels")] == [0] * 4
    assert result.curve.load[-2:] == approx([result.peak_load, 0])
