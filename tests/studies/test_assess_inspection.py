"""Several readings, the load, the place of the crack, the methods together, and the rating."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.methods import analyse
from nlshear.result import Curve
from nlshear.studies.assess.scatter import strength_factor

GIRDER = {
    "units": "SI",
    "section": {"width": 500, "height": 1500},
    "concrete": {"fc": 40},
    "bars": [
        {"depth": 1400, "count": 12, "diameter": 32, "fy": 500},
        {"depth": 60, "count": 6, "diameter": 28, "fy": 500},
    ],
    "stirrups": {"legs": 2, "diameter": 12, "spacing": 250, "fy": 500},
    "supports": [{"x": 0, "plate": 400}, {"x": 4400, "plate": 400}],
    "loads": [{"x": 2200, "plate": 500}],
}
SIZED = {"loads.0.dead": 900, "loads.0.live": 600}
ANALYSE = "nlshear.studies.assess.prediction.analyse"
_results = {}


def remembered(member, method):
    key = repr(member.document), method
    if key not in _results:
        _results[key] = analyse(member, method)
    return _results[key]


@pytest.fixture(autouse=True)
def _each_analysis_once(monkeypatch):
    monkeypatch.setattr(ANALYSE, remembered)


def girder(overrides=None, **options):
    return nlshear.assess(nlshear.load(GIRDER, overrides), progress=False, **options)


@cache
def state(share):
    """What 2pkt shows when the girder first carries this share of its peak."""
    result = nlshear.analyse(GIRDER)
    at = int(np.argmax(result.curve.load >= share * result.peak_load))
    width = result.details["along_curve"]["crack_width"][at]
    return {"deflection": result.curve.deflection[at], "crack_width": width}, result.curve.load[at]


def said(assessment, words):
    return any(words in warning for warning in assessment.warnings)


@pytest.mark.parametrize("overrides", [{}, {"stirrups": None}])
@pytest.mark.parametrize(
    "reading",
    [
        *({"crack_width": width} for width in (0.5, 1.5, 3, 5, 10, 30)),
        *({"deflection": deflection} for deflection in (3, 7, 9, 12, 20)),
    ],
)
def test_the_methods_ranges_overlap_before_and_after_the_peak(overrides, reading):
    found = girder(overrides, **reading)
    first, second = found.methods
    assert (first.method, second.method, found.methods_agree) == ("2pkt", "fe", True)
    assert (first.span.start, first.span.end) == (second.span.start, second.span.end)
    assert first.residual_capacity_range[0] <= second.residual_capacity_range[1]
    assert second.residual_capacity_range[0] <= first.residual_capacity_range[1]
    if second.residual_capacity < first.residual_capacity_range[0]:
        assert said(found, "fe leaves")


def test_the_lower_method_is_recommended_where_the_ranges_do_not_overlap(monkeypatch):
    def third_by_fe(member, method):
        result = remembered(member, method)
        if method != "fe":
            return result
        curve = Curve(result.curve.deflection, result.curve.load / 3, result.curve.shear / 3)
        spans = tuple(replace(span, shear=span.shear / 3) for span in result.spans)
        span = spans[result.spans.index(result.critical_span)]
        peak = result.peak_load / 3
        return replace(result, curve=curve, spans=spans, critical_span=span, peak_load=peak)

    monkeypatch.setattr(ANALYSE, third_by_fe)
    found = girder(deflection=2)
    assert [one.method for one in found.methods] == ["fe", "2pkt"]
    assert (found.method, found.methods_agree) == ("fe", False) and said(found, "do not overlap")
    asked = girder(deflection=2, method="2pkt")
    assert asked.method == "2pkt" and said(asked, "The lower, by fe")


def test_fe_answers_unasked_where_2pkt_does_not_apply(needs_gmsh):
    found = nlshear.assess("corbel", crack_width=0.05, progress=False)
    assert (found.status, [one.method for one in found.methods]) == ("ok", ["fe"])
    asked = nlshear.assess("corbel", crack_width=0.05, method="2pkt", progress=False)
    assert asked.status == "not_applicable"
    with pytest.raises(nlshear.InputError, match="has none"):
        nlshear.assess("corbel", crack_width=0.05, at=100)


def test_readings_and_a_load_from_one_state_fit_and_give_it_back():
    readings, load = state(0.6)
    found = girder(**readings, load=load)
    assert (found.consistent, found.earlier_load) == (True, None)
    assert (found.load_reached, found.residual_capacity) == approx((load, found.capacity))
    assert found.residual_load == approx(2 * found.residual_capacity)  # a central load
    assert girder(crack_width=1).consistent is None


def test_contradictory_readings_are_called_so_and_the_worse_governs():
    found = girder(deflection=2, crack_width=10)
    assert (found.consistent, found.gauge, found.reading) == (False, "crack_width", 10)
    assert found.residual_capacity == girder(crack_width=10).residual_capacity
    assert said(found, "contradict")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"deflection": 0.5, "load": 4000}, "contradict"),  # too stiff
        ({"crack_width": 40, "load": 4000}, "contradict"),  # so damaged, it could not carry that
        ({"crack_width": 2, "load": 40000}, "more than the member"),
    ],
)
def test_a_load_that_no_state_fits_raises_nothing(given, words):
    found = girder(**given)
    assert found.consistent is False and said(found, words)
    assert found.residual_capacity <= found.capacity


def test_a_crack_that_is_wide_for_its_load_lowers_the_estimate_and_tells_of_an_earlier_load():
    readings, load = state(0.6)
    usual, wide = (girder(crack_width=readings["crack_width"], load=x) for x in (load, load / 3))
    assert wide.consistent and wide.residual_capacity < 0.97 * usual.residual_capacity
    assert wide.residual_capacity_range[0] < usual.residual_capacity_range[0]
    assert load < wide.earlier_load <= wide.residual_load and said(wide, "earlier load")


def test_the_gap_is_divided_by_the_variances():
    # σ = 0.329 / 1.645 = 0.2, and 0.5 × 0.8 × 0.04 / (0.64 × 0.04 + 0.09) = 0.1384.
    assert strength_factor(0.8, 0.3, 0.671) == approx(1 - 0.1384, abs=1e-4)
    # Above service loads of 0.7, the gap is 0.5 + 2 × 0.1.
    assert strength_factor(0.8, 0.3, 0.671, 0.7) == approx(1 - 1.4 * 0.1384, abs=1e-4)
    assert strength_factor(0.3, 0.8, 0.671) == 1


def test_a_member_keeps_at_least_the_load_that_it_carries():
    found = girder(crack_width=3, load=4000)
    for one in found.methods:
        assert one.consistent and one.residual_load_range[0] >= 4000 - 1e-6


def test_twin_spans_give_the_same_answer():
    for width in (1, 10):
        left, right = (girder(crack_width=width, at=x) for x in (1000, "3.4 m"))
        assert (left.span.start, right.span.start) == (0, 2200)
        assert left.residual_capacity == approx(right.residual_capacity)
        assert left.shear_reached == approx(right.shear_reached)


def test_the_place_picks_the_span_and_its_shear():
    off_centre = {"loads.0.x": 1600}
    short, long = (girder(off_centre, deflection=2, at=x) for x in (800, 3000))
    assert short.residual_load == long.residual_load
    assert short.residual_capacity == approx(short.residual_load * 2800 / 4400)
    for one in long.methods:
        assert one.residual_capacity == approx(one.residual_load * 1600 / 4400, rel=1e-3)


def test_a_crack_that_the_model_cannot_give_in_its_span_is_not_explained_away():
    strong = {"extra_stirrups.0": {"start": 0, "end": 2200, "ratio": 0.02, "fy": 500}}
    found = girder(strong, crack_width=8, at=1000, method="2pkt")
    assert (found.residual_capacity, found.beyond_curve, found.past_peak) == (None, True, None)


def test_the_rating_factor_is_that_of_the_check_for_what_is_left():
    check = nlshear.check(nlshear.load(GIRDER, SIZED), methods="2pkt").checks[0]
    assert girder(SIZED, crack_width=0.3).rating_factor == approx(check.rating_factor)
    damaged, failed = (girder(SIZED, crack_width=width, method="2pkt") for width in (12, 500))
    for found in (damaged, failed):
        left = check.design_load * found.residual_capacity / found.capacity
        assert found.rating_factor == approx((left - 1.2 * 900) / (1.6 * 600), abs=0.01)
    low, high = damaged.rating_factor_range
    assert low < damaged.rating_factor < high
    assert girder(crack_width=1).rating_factor is None


def test_a_crack_that_the_sized_loads_cannot_explain_is_called_so():
    wide, fine = (girder(SIZED, crack_width=width, method="2pkt") for width in (2, 0.1))
    assert said(wide, "larger than the dead and live loads") and not said(fine, "larger than")
    assert fine.rating_factor_range is None


def test_the_code_rates_where_the_method_has_no_design_value():
    code = nlshear.check(nlshear.load(GIRDER, SIZED), methods="stm").checks[0]
    found = girder(SIZED, crack_width=0.3, method="2pkt:extended")
    assert (found.rating_method, found.rating_factor) == (
        "stm:aci318-19",
        approx(code.rating_factor),
    )


def test_the_crack_at_which_to_act_is_where_the_demand_meets_the_low_end():
    options = {"load": 500, "method": "2pkt"}
    demand = 0.95 * girder(crack_width=0, **options).residual_capacity_range[0]
    width = girder(crack_width=0, demand=demand, **options).action_crack_width
    before, after = (girder(crack_width=width * by, demand=demand, **options) for by in (1, 1.11))
    assert before.margin_range[0] >= 0 > after.margin_range[0] and said(after, "at which to act")
    assert girder(crack_width=0, demand=1e4).action_crack_width == 0


def test_an_assessment_has_a_row_for_each_method():
    found = girder(crack_width=1)
    assert [row["method"] for row in found._rows()] == ["2pkt", "fe"]
    assert "residual_capacity_low" in found._repr_html_()
    assert [one["method"] for one in found.to_dict()["methods"]] == ["2pkt", "fe"]
