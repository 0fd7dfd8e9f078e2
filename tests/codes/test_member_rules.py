"""Rules on a member's proportions, bars and loads, against hand calculations."""

import math

import pytest

from nlshear.codes import EDITIONS, edition_named
from nlshear.codes.american import PCF
from nlshear.codes.base import Bar, Site, Span
from nlshear.codes.parts import Bracket, Grid, Web
from nlshear.notes import Topic
from nlshear.units import INCH, KSI

ACI = ("aci318-02", "aci318-14", "aci318-19", "aci318-25")


@pytest.mark.parametrize("name", ACI)
def test_a_clear_span_of_four_heights_is_deep(name):
    is_deep = edition_named(name).is_deep
    assert is_deep(Span(3000, 2700, 900, 1000, bay=4000))
    assert not is_deep(Span(3000, 2700, 900, 1000, bay=4001))


@pytest.mark.parametrize(("pcf", "inches", "expected"), [(110, 1.0, 37.95), (150, 1.693, 48.18)])
def test_a_head_that_aci_does_not_allow_is_a_straight_bar(pcf, inches, expected):
    # 0.075 × 60000 / (λ × 63.25) / 2.5 × db, with λ = 0.75 or 1.
    edition = edition_named("aci318-19", None, pcf * PCF)
    bar = Bar(inches * INCH, 60 * KSI, 4 * KSI, "head", 5 * INCH)
    assert edition.development(bar).nominal / INCH == pytest.approx(expected, rel=1e-3)
    assert "25.4.4.1" in edition.development(bar).clause
    assert edition.least_anchorage(bar).value == 12 * INCH


@pytest.mark.parametrize("name", [*ACI, "aashto-1998"])
def test_grade_420_stirrups_count_in_full(name):
    edition = edition_named(name)
    metric, stronger = edition.tie(420, stirrups=True), edition.tie(421, stirrups=True)
    assert (metric.factored, metric.breaches) == (pytest.approx(edition.tie_phi * 420), ())
    assert stronger.factored == pytest.approx(edition.tie_phi * 60 * KSI)
    assert stronger.breaches


@pytest.mark.parametrize("name", [*ACI, "aashto-1998", "aashto-2020", "csa-a23.3"])
def test_a_corbel_is_designed_for_a_pull_of_a_fifth(name):
    assert edition_named(name).slight_pull(0.19).effect == "limits"
    assert edition_named(name).slight_pull(0.2) is None
    assert edition_named("ec2").slight_pull(-0.1) is None


def test_eurocode_caps_a_deep_span_and_the_slope_of_a_corbels_strut():
    edition = edition_named("ec2")
    cap = edition.deep_shear_limit(30, Web(300, 500), math.pi / 4)
    # 0.5 × 0.6 × 0.88 × 30 × 300 × 500
    assert (cap.nominal, cap.factored) == pytest.approx((1188e3, 792e3))
    corbel = Bracket(30, 300, 550, 500, 100, 550, 600, 500, 0, 0, 0, horizontal=0.2)
    # The bars take V / 2.5 + 0.2 V, and yield at 300 kN.
    most = edition.corbel_shear(corbel)
    assert (most.nominal, most.factored) == pytest.approx((500e3, 500e3 / 1.15))
    assert edition.corbel_shear(corbel._replace(steel=3000)).factored == pytest.approx(792e3)


def test_eurocode_allows_four_percent_of_steel():
    edition = edition_named("ec2")
    assert edition.excess_steel(8000, 200_000) is None
    assert "9.2.1.1(3)" in edition.excess_steel(8001, 200_000).clause


@pytest.mark.parametrize(
    ("name", "width", "most"), [("aci318-19", 400, 320), ("aci318-02", 250, 250), ("ec2", 250, 300)]
)
def test_bars_in_compression_need_close_stirrups(name, width, most):
    loose = edition_named(name).loose_bars
    assert loose(20, width, Grid(0.002, 500, most)) is None
    assert loose(20, width, Grid(0.002, 500, most + 1))
    assert loose(20, width, Grid())


@pytest.mark.parametrize(
    ("name", "thickness", "span", "continuous", "overhang"),
    [
        ("aci318-19", 100, 8000, False, 800),  # 8 hf
        ("aci318-19", 200, 8000, False, 1000),  # ln / 8
        ("aci318-19", 300, 20000, False, 1500),  # all of it
        ("ec2", 100, 8000, False, 1100),  # 0.2 × 1500 + 0.1 × 8000
        ("ec2", 100, 8000, True, 860),  # l0 = 5600
        ("ec2", 100, 2000, False, 400),  # 0.2 l0
        ("csa-a23.3", 100, 8000, False, 600),  # 6 hf
        ("csa-a23.3", 200, 8000, False, 800),  # a tenth of the span
    ],
)
def test_the_effective_width_of_a_flange(name, thickness, span, continuous, overhang):
    found = edition_named(name).flange_width(400, 3400, thickness, span, continuous)
    assert found == pytest.approx(400 + 2 * overhang)


def test_eurocode_warns_once_a_demand_leans_on_a_narrow_plates_gain():
    edition = edition_named("ec2")
    (breach,) = edition.face(Site(30, Web(600, 900), spread=2), "bearing").breaches
    assert breach.above == 0.5
    assert not edition.bearing(30, 1.0).breaches


@pytest.mark.parametrize("name", ["aashto-1998", "csa-a23.3"])
@pytest.mark.parametrize(("end", "factor"), [("straight", 1.2), ("hook", 1.3)])
def test_bars_are_longer_in_sand_lightweight_concrete(name, end, factor):
    bar = Bar(25, 420, 30, end, 50)
    usual, light = (edition_named(name, None, k * PCF).development(bar) for k in (150, 125))
    assert light.nominal == pytest.approx(factor * usual.nominal)


@pytest.mark.parametrize(
    ("fc", "degrees", "stirrups", "editions"),
    [
        (50, 25.1, 0.003, set()),
        (50.1, 45, 0.003, {"aashto-1998", "csa-a23.3", "ec2-2023"}),
        (30, 24.9, 0.003, {"ec2", "ec2-2023"}),
        (30, 45, 0.0, {"ec2-2023"}),
    ],
)
def test_a_strut_is_warned_of_where_tests_fell_short(fc, degrees, stirrups, editions):
    site = Site(fc, Web(300, 900, Grid(stirrups, 500)), 1, slope=math.radians(degrees))

    def warns(name, site):
        strut = (edition := edition_named(name)).strut(site)
        strut = strut and edition.warned(strut, site)
        return strut and any(k.topic is Topic.UNSAFE and "unsafe" in k.text for k in strut.breaches)

    assert {name for name in EDITIONS if warns(name, site)} == editions
    assert not any(warns(name, site._replace(kind="boundary")) for name in EDITIONS)
