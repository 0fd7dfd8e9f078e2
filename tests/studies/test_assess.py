import csv
import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.result import Scatter
from nlshear.studies.assess.estimate import Reader
from nlshear.studies.assess.placement import Course, first_reaching
from nlshear.studies.assess.scatter import strength_error

# A peak of 100 at 10, a snap-back to 60 at 8, and a lower branch that passes 10 again at 50.
DEFLECTION = np.array([0.0, 10, 8, 12, 20, 30])
SHEAR = np.array([0.0, 100, 60, 40, 20, 30])
WIDTH = np.array([0.0, 1, 3, 7, 15, 25])


def course(points=6, **more):
    gauges = {"deflection": DEFLECTION[:points], "crack_width": WIDTH[:points]}
    shares = SHEAR[:points] / 100
    return Course(shares, shares, DEFLECTION[:points], gauges, peak=1, **more)


def s1m(overrides=None, **options):
    return nlshear.assess(nlshear.load("s1m", overrides), progress=False, **options)


def said(assessment, words):
    return any(words in warning for warning in assessment.warnings)


@pytest.mark.parametrize(
    ("readings", "reading", "reached", "left", "past_peak"),
    [
        (DEFLECTION, 0, 0, 1, False),
        (DEFLECTION, 9, 0.9, 1, False),
        (DEFLECTION, 10, 1, 1, False),
        (DEFLECTION, 10.4, 1, 0.48, True),
        (DEFLECTION, 16, 1, 0.3, True),
        (DEFLECTION, 25, 1, 0.2, True),  # a late rise is not credited
        (WIDTH, 1.1, 1, 0.5, True),  # within the snap-back, the lower branch
        (WIDTH, 11, 1, 0.3, True),
    ],
)
def test_placing_a_reading(readings, reading, reached, left, past_peak):
    place = course().place(first_reaching(readings, reading), "deflection")
    assert (place.reached.shear, place.left.shear) == approx((reached, left))
    assert (place.past_peak, place.beyond_curve) == (past_peak, False)
    assert readings is WIDTH or place.deflection == approx(reading)


def test_a_snap_back_that_the_curve_does_not_finish_tells_nothing_unless_it_collapses():
    place = course(3).place(1.5, "crack_width")
    assert (place.left, place.beyond_curve) == (None, True)
    collapsed = course(3, to_collapse={"crack_width"})
    assert collapsed.place(1.5, "crack_width").left == (0, 0)


def test_unloading_recovers_a_share_of_the_elastic_part():
    shown = course().shown("deflection", 0, 0.3)
    assert shown == approx([0, 3, 8 - 4.2, 12 - 2.8, 20 - 1.4, 30 - 2.1])


def test_a_load_is_not_carried_within_a_snap_back():
    # 0.55 is passed in the snap-back, whose lower branch holds 0.5. 0.3 is passed at 16 mm.
    assert (course().last_under(0.55), course().last_under(0.3)) == approx((1, 3.5))


def test_s1m_keeps_all_at_5_mm_and_under_half_at_20():
    early, late = (s1m(deflection=x, method="2pkt:extended") for x in (5, 20))
    assert early.residual_capacity == early.capacity == approx(976.3, rel=0.02)
    assert 0 < early.shear_reached < early.capacity and not early.past_peak
    assert 0 < late.residual_capacity < late.capacity / 2
    assert late.past_peak and late.shear_reached == late.capacity


def test_the_papers_snap_back():
    found = s1m({"concrete.fc": 90}, deflection=12.5, method="2pkt:extended")
    assert found.residual_capacity == approx(815, rel=0.02)


def test_the_three_gauges_agree_on_one_state():
    result = nlshear.analyse(nlshear.load("s1m"), "2pkt:extended")
    along, index = result.details["along_curve"], result.curve.shear.argmax() + 20
    readings = {gauge: along[gauge][index] for gauge in ("crack_width", "crack_slip")}
    for gauge, reading in (readings | {"deflection": result.curve.deflection[index]}).items():
        found = s1m(method="2pkt:extended", **{gauge: reading})
        assert found.residual_capacity == approx(result.curve.shear[index])


@pytest.mark.parametrize("gauge", ["deflection", "crack_width", "crack_slip"])
@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"concrete.fc": 90},
        {"bars.0.ratio": 0.002, "self_weight": True},
        {"supports.1.x": 9000, "loads.0.x": 4500, "stirrups.ratio": 0},
    ],
)
def test_a_larger_reading_or_an_unloaded_one_never_leaves_more(gauge, overrides):
    prediction = s1m(overrides, **{gauge: 1})._prediction
    readings = [0, *np.geomspace(0.01, 200, 30)]
    some_load = 0.3 * prediction.expected.peak_load
    loaded, unloaded, partly = (
        [reader({gauge: reading}).left for reading in readings]
        for reader in (
            Reader(prediction, *state)
            for state in [(False, None), (True, None), (False, some_load)]
        )
    )
    growing = [*pairwise(loaded), *pairwise(unloaded), *pairwise(partly)]
    for less, more in [*growing, *zip(loaded, unloaded, strict=True)]:
        assert less or not more
        if more:
            assert more.best.shear <= less.best.shear + 1e-6
            assert more.low.shear <= less.low.shear + 1e-6
    for each in filter(None, loaded + unloaded + partly):
        assert each.low.shear <= each.best.shear <= each.high.shear


def test_beyond_a_curve_that_falls_to_nothing_nothing_is_left():
    found = s1m(deflection=500)
    assert (found.residual_capacity, found.beyond_curve, found.past_peak) == (0, True, True)
    assert said(found, "Nothing is left")


def test_the_range_comes_from_the_validated_scatter():
    # Lognormal with a COV of 10 %: σ = 0.09975, and exp(1.645 σ − σ² / 2) = 1.1725.
    assert strength_error(Scatter(100, 1.0, 0.1, 0.8, "")) == approx((0.8, 1.1725), 1e-4)
    found = s1m(deflection=1, method="fe")
    low = nlshear.analyse("s1m", "fe").scatter.p05
    assert found.residual_capacity_range[0] == approx(low * found.capacity)


def test_the_range_holds_both_twins_without_stirrups():
    low, high = s1m({"concrete.fc": 34.2, "stirrups.ratio": 0}, deflection=1).capacity_range
    assert low < 721 and high > 1162


def test_an_observed_zone_scales_the_predicted_one():
    # lb1e sin α = 150 × 1200 / √(1625² + 1200²) = 89.1 mm
    found = s1m(deflection=1, clz_size=0.8 * 89.106, method="2pkt:extended")
    scaled = nlshear.analyse(nlshear.load("s1m", {"kinematic.clz_scale": 0.8}), "2pkt:extended")
    assert found.capacity == approx(scaled.peak_shear, rel=1e-4)
    assert s1m(deflection=1, clz_size=400).capacity == s1m(deflection=1, clz_size=800).capacity
    assert said(s1m(deflection=1, clz_size=400), "No test supports")


def test_the_margin_and_units():
    found = s1m(deflection="0.5 in", demand="0.6 MN")
    assert found.reading == approx(12.7)
    assert found.margin == approx(found.residual_capacity - 600)
    assert said(found, "demand exceeds")
    assert not said(s1m(deflection=1, demand=300), "demand exceeds")


def test_the_original_form_places_a_reading_on_the_line_to_its_point_of_failure(tmp_path):
    half = s1m(deflection=8.43 / 2, method="2pkt:original", out=tmp_path)  # 972 kN at 8.43 mm
    assert (half.shear_reached, half.residual_capacity) == approx((486, 972), rel=0.02)
    assert said(half, "straight line") and (tmp_path / "response.png").exists()


def test_a_curve_that_merely_ends_cannot_tell(cli, tmp_path):
    words = ["assess", "s1m", "--deflection", 20, "-m", "2pkt:original", "--demand", 100]
    run = cli(*words, "--json", "--out", tmp_path)
    found = json.loads(run.stdout)
    assert (run.exit_code, found["residual_capacity"], found["beyond_curve"]) == (1, None, True)
    assert found["margin"] is None and (tmp_path / "site-chart.png").exists()


@pytest.mark.parametrize("gauge", ["deflection", "crack_width", "crack_slip"])
def test_a_reading_from_the_finite_element_curve_gives_that_state_back(gauge):
    result = nlshear.analyse("s1m", "fe")
    shear = result.curve.shear
    readings = {"deflection": result.curve.deflection, **result.details["along_curve"]}[gauge]
    early = int(np.argmax(shear > 0.8 * shear.max()))
    before = s1m(method="fe", **{gauge: readings[early]})
    assert (before.shear_reached, before.residual_capacity) == approx((shear[early], shear.max()))
    after = s1m(method="fe", **{gauge: 1.1 * max(readings[: shear.argmax() + 1])})
    assert after.past_peak and (after.residual_capacity or 0) < after.capacity
    assert s1m(method="fe", **{gauge: 500}).beyond_curve


def test_a_region_is_assessed_by_its_widest_crack(needs_gmsh):
    found = nlshear.assess("corbel", crack_width=0.05, method="fe", progress=False)
    assert 0 < found.shear_reached < found.residual_capacity == found.capacity
    assert "The crack is the widest one anywhere in the member." in found.assumptions


def test_strut_and_tie_says_why_it_cannot_answer(cli):
    run = cli("assess", "s1m", "--deflection", 5, "--method", "stm", "--json")
    found = json.loads(run.stdout)
    assert (run.exit_code, found["status"], found["residual_capacity"]) == (
        1,
        "not_applicable",
        None,
    )
    assert "no load-deflection curve" in found["warnings"][0]


def test_an_unfinished_analysis_does_not_claim_a_peak(monkeypatch):
    result = replace(nlshear.analyse(nlshear.load("s1m")), status="not_converged", details={})
    monkeypatch.setattr("nlshear.studies.assess.prediction.analyse", lambda *_: result)
    found = s1m(deflection=500)
    assert (found.status, found.past_peak) == ("not_converged", None)
    assert said(s1m(crack_width=1), "does not follow the crack width")


def test_no_reading_is_placed_on_a_load_that_rises(monkeypatch):
    result = nlshear.analyse(nlshear.load("s1m"))
    curve = replace(result.curve, deflection=-result.curve.deflection)
    rising = replace(result, curve=curve, deflection_at_peak=-8)
    monkeypatch.setattr("nlshear.studies.assess.prediction.analyse", lambda *_: rising)
    found = s1m(deflection=1)
    assert (found.status, found.residual_capacity) == ("not_applicable", None)
    assert said(found, "does not move down")


@pytest.mark.parametrize(
    ("words", "fix"),
    [
        ([], "at least one"),
        (["--load", 500], "at least one"),
        (["--deflection", 5, "--load", -1], "without a sign"),
        (["--crack-width", 1, "--at", 5000], "0 to 1700, 1700 to 3400"),
        (["--deflection", -1], "without a sign"),
        (["--crack-slip", "nan"], "not a length"),
        (["--deflection", "1e999"], "cannot be used"),
        (["--deflection", "5 kN"], "not a length"),
        (["--deflection", 5, "--demand", -3], "demand"),
        (["--deflection", 5, "--clz-size", 0.1], "Check its unit"),
        (["--deflection", 5, "--method", "2pk"], "Did you mean"),
    ],
)
def test_bad_input(words, fix, cli):
    run = cli("assess", "s1m", *words)
    assert (run.exit_code, run.stdout) == (2, "")
    assert fix in run.stderr


def test_the_command_writes_a_page_and_a_chart(cli, tmp_path):
    run = cli(
        "assess", "s1m", "--crack-width", 1, "--unloaded", "--demand", 500, "--json",
        "--set", "name=<b>$x^$", "--out", tmp_path,
    )  # fmt: skip
    found = json.loads(run.stdout)
    assert (run.exit_code, found["measured"]) == (0, "after_unloading")
    assert found == json.loads((tmp_path / "assessment.json").read_text())
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;$x^$" in page and "<b>$x" not in page
    assert (tmp_path / "site-chart.png").read_bytes().startswith(b"\x89PNG")
    with (tmp_path / "site-chart.csv").open(encoding="utf-8-sig") as file:
        first = next(csv.DictReader(file))
    assert float(first["residual_capacity_kN"]) == approx(found["capacity"])


def test_the_span_that_is_assessed_is_named():
    left = {"start": 0, "end": 1700, "ratio": 0.004, "fy": 490}
    found = s1m({"extra_stirrups.0": left}, crack_width=1)
    assert found.to_dict()["span"] == {"start": 1700, "end": 3400}


def test_a_gauge_moves_the_deflection_that_is_read_but_not_the_crack():
    gauge = {"gauge.x": 400}
    assert s1m(gauge, deflection=1).shear_reached > 1.5 * s1m(deflection=1).shear_reached
    assert s1m(gauge, crack_width=8).residual_capacity == s1m(crack_width=8).residual_capacity > 0
