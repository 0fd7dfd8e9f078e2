"""Bars that end, flanges, round columns and settlements, on S1M: 400 × 1200 mm, fc = 33 MPa."""

import math

import numpy as np
import pytest
from pytest import approx

import nlshear

S1M = nlshear.load("s1m").document
FORMS = ["2pkt", "2pkt:extended", "2pkt:original"]
BARS = {"depth": 1095, "count": 3, "diameter": 25, "fy": 500}
AREA = 3 * math.pi * 25**2 / 4
LENGTH = 25 * 500 / (4 * 1.25 * math.sqrt(33))  # 435 mm, to develop a straight bar
PLAIN = {"stirrups": {"ratio": 0}}


def run(method="2pkt", **tables):
    return nlshear.analyse(nlshear.load(S1M | tables), method)


def plates(*xs, **more):
    return [{"x": x, "plate": 300, **more} for x in xs]


def strength(force, width=400):
    """In kN·mm, with the 4 % of hardening that such a light tie reaches."""
    return 1.04 * force * (1095 - force / (2 * width * 33)) / 1000


@pytest.mark.parametrize(("end", "share"), [("straight", 200 / LENGTH), ("hook", 400 / LENGTH)])
def test_bars_pull_out_behind_a_support(end, share):
    # The bars run 50 mm past the support's centre and 150 mm to its inner edge.
    bars = [BARS | {"start": -50, "anchorage_start": end}]
    result = run(bars=bars, supports=plates(0, 3400), **PLAIN)
    assert result.peak_shear == approx(strength(share * AREA * 500) / (1700 - 300 / 4))
    assert result.failure_mode.startswith("anchorage")
    assert result.details["failure_place"] == [150] and result.critical_span.end == 1700


@pytest.mark.parametrize("method", FORMS)
def test_developed_bars_carry_what_fully_anchored_ones_do(method):
    ends = {"start": -500, "end": 3900}
    whole, cut = (run(method, bars=[BARS, BARS | more], overhang=700) for more in ({}, ends))
    assert cut.peak_load == approx(whole.peak_load)
    assert cut.deflection_at_peak == approx(whole.deflection_at_peak)


@pytest.mark.parametrize("method", FORMS[1:])
def test_the_published_tie_leaves_out_a_layer_that_stops_short(method):
    short = run(method, bars=[BARS, BARS | {"start": 600, "end": 2800}], **PLAIN)
    assert short.peak_load == approx(run(method, bars=[BARS], **PLAIN).peak_load)


@pytest.mark.parametrize("method", FORMS[1:])
def test_the_published_forms_anchor_bars_at_the_beams_end_and_warn(method):
    result = run(method, bars=[BARS | {"anchorage": "straight"}], overhang=100)
    assert result.peak_load == approx(run(method, bars=[BARS], overhang=100).peak_load)
    assert any("comes first" in text and "anchorage" in text for text in result.warnings)


def test_a_slender_beam_yields_a_depth_beyond_the_end_of_a_layer():
    result = run(
        bars=[BARS, BARS | {"start": 3000, "end": 9000}],
        stirrups={"ratio": 0.003, "fy": 500},
        supports=plates(0, 12_000),
        loads=plates(6000),
    )
    assert result.peak_shear == approx(strength(AREA * 500) / (3000 + 1095))
    assert "layer of bars has ended" in result.failure_mode


def test_stirrups_take_force_off_the_bars_of_a_deep_span():
    stirrups = {"ratio": 0.001, "fy": 500}
    result = run(bars=[BARS, BARS | {"start": 300}], stirrups=stirrups, loads=plates(1700))
    # About the load, 200 N/mm of stirrups act over the 1400 mm from the layer's end.
    assert result.peak_shear == approx(
        (strength(AREA * 500) + 0.2 * 1400**2 / 2) / (1700 - 300 / 4)
    )


def test_a_gap_in_a_layer_between_two_loads_is_where_it_bends():
    bars = [BARS, BARS | {"end": 1700}, BARS | {"start": 1700}]
    result = run(bars=bars, loads=plates(900, 2500))
    assert result.peak_shear == approx(strength(AREA * 500) / 900)
    assert result.details["failure_place"] == [1700]


def test_lapped_layers_make_one_tie():
    lapped = [BARS | {"end": 900 + LENGTH}, BARS | {"start": 900}]
    assert run(bars=lapped).peak_load == approx(run(bars=[BARS]).peak_load)


@pytest.mark.parametrize("method", ["2pkt", "2pkt:original"])
@pytest.mark.parametrize("end", ["straight", "full"])
def test_there_is_no_step_as_an_end_moves(method, end):
    starts = np.arange(-300, 2100, 20.0).tolist()
    bars = ([BARS, BARS | {"start": x, "anchorage_start": end}] for x in starts)
    loads = [run(method, bars=one, overhang=300).peak_load for one in bars]
    steps = np.diff(loads) / loads[0]
    # 20 mm is a fifth of the shortest development length, of half the bars.
    assert -0.13 < steps.min() <= steps.max() < 0.005
    assert loads[-1] == approx(run(method, bars=[BARS], overhang=300).peak_load, rel=0.005)


@pytest.mark.parametrize("method", FORMS)
def test_a_span_that_no_bar_crosses_is_refused(method):
    result = run(method, bars=[BARS | {"start": 400}])
    assert result.status == "not_applicable" and "developed" in result.warnings[0]


def test_a_flange_adds_to_the_bending_strength_and_not_to_the_shear_strength():
    flanged = {"section": S1M["section"] | {"flange_width": 1500, "flange_thickness": 150}}
    result = run(bars=[BARS | {"count": 1}], **flanged)
    assert result.peak_shear == approx(strength(AREA * 500 / 3, 1500) / (1700 - 300 / 4))
    assert any("web alone carries the shear" in text for text in result.assumptions)
    for method in FORMS:
        assert run(method, **flanged).peak_load == approx(run(method).peak_load)


def test_a_wide_plate_on_a_flange_bears_on_the_web_below():
    result = run(
        section={"width": 100, "height": 1200, "flange_width": 800, "flange_thickness": 20},
        bars=[BARS, BARS],
        loads=[{"x": 1700, "plate": 30, "plate_width": 800}],
    )
    assert result.peak_load == approx(2 * 33 * (30 + 2 * 20) * 100 / 1000)


@pytest.mark.parametrize("method", FORMS)
def test_a_round_column_is_the_square_of_its_area(method):
    side = 400 * math.sqrt(math.pi) / 2
    square = run(method, loads=[{"x": 1700, "plate": side, "plate_width": side}])
    assert run(method, loads=[{"x": 1700, "diameter": 400}]).peak_load == approx(square.peak_load)


@pytest.mark.parametrize("method", FORMS)
def test_a_settlement_of_a_simple_span_changes_nothing(method):
    settled = run(method, supports=plates(0) + plates(3400, settlement=10))
    assert settled.peak_load == run(method, supports=plates(0, 3400)).peak_load
    assert any("changes no force" in text for text in settled.assumptions)


COLUMN = {"height": 2000, "bars": {"count": 8, "diameter": 20, "fy": 500}}


@pytest.mark.parametrize("method", FORMS)
@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        ({"soffit": [{"x": 300, "height": 900}, {"x": 1500, "height": 1200}]}, "tapered soffit"),
        ({"supports": plates(0, 3400, column=COLUMN)}, "framed column"),
        ({"loads": plates(1700, hung=True)}, "hung load"),
    ],
)
def test_what_the_theory_cannot_take_is_refused_with_the_reason(method, tables, reason):
    result = run(method, **tables)
    assert result.status == "not_applicable" and reason in result.warnings[0]


@pytest.mark.parametrize("method", FORMS[1:])
def test_the_published_forms_refuse_a_settlement_of_a_continuous_beam(method):
    result = run(method, supports=plates(0, 6800) + plates(3400, settlement=2))
    assert result.status == "not_applicable" and "settlement of a continuous" in result.warnings[0]
