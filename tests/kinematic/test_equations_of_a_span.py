"""The equations of one span in docs/kinematic.md, worked by hand for a variant of S1M."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.kinematic import beam_action, full, limits, published, steel
from nlshear.kinematic.built import Built
from nlshear.kinematic.constants import CALIBRATED
from nlshear.kinematic.geometry import block_displacement, fan_displacement
from nlshear.kinematic.section import bending, section_of, ties_of
from nlshear.kinematic.spans import Gap, Statics
from nlshear.kinematic.stretches import spans_of
from nlshear.mechanics.flexure import plastic_moment
from nlshear.member.section import Layer
from nlshear.member.statics import applied, permanent
from nlshear_kernels import kinematic as k
from nlshear_kernels import kinematic_beam, kinematic_span
from nlshear_kernels.cache import standing_in
from nlshear_kernels.kinematic_sectional import Web, critical_crack_shear, sectional_shear
from nlshear_kernels.kinematic_span import arching, offsets_of, shape_factor, springs_of

BARS = {"depth": 1100, "count": 6, "area": 3000, "fy": 600}
BEAM = {
    "units": "SI",
    "section": {"width": 400, "height": 1200},
    "concrete": {"fc": 36, "aggregate_size": 20},
    "bars": [BARS],
    "stirrups": {"ratio": 0.001, "fy": 490},
    "supports": [{"x": 0, "plate": 150}, {"x": 3400, "plate": 150}],
    "loads": [{"x": 1700, "plate": 300}],
}
OPTIONS = nlshear.load(BEAM).kinematic
FT, MODULUS, DIAMETER = 0.33 * 6, 3320 * 6 + 6900, (4 * 500 / math.pi) ** 0.5
COT = (1700 - 150 - 75 + 150) / 1200
SINE = 1 / math.hypot(1, COT)
SPACING = 0.28 * DIAMETER / (3000 / 440_000) * 2.5 * 100 / 1100  # 235 mm, over 1.5 × 100 cot α
YIELD = 1800e3 * (1100 - 1800e3 / (2 * 400 * 36))
STEEL = 3000 / 440_000 * 200_000 / MODULUS
AXIS = 1100 * ((STEEL**2 + 2 * STEEL) ** 0.5 - STEEL)
UNCRACKED, CRACKED = 12 / (MODULUS * 400 * 1200**3), 1 / (6e8 * (1100 - AXIS) * (1100 - AXIS / 3))
CRACKING = 1.5 * FT * 400 * 1200**2 / 6
PER_SHEAR = 2.4 / (MODULUS * 400 * 1000)


@pytest.fixture(autouse=True)
def as_plain_python():
    """So that a test can stand in for one kernel within another."""
    with standing_in(lambda kernel, arguments: kernel.py_func(*arguments)):
        yield


def geometry_of(one, clz_length, published=True):
    return kinematic_span.geometry_of(one, clz_length, published)


def full_springs(one, geometry):
    first_yield = bending(one.section).first_yield
    return kinematic_span.full_springs(one, geometry, True, first_yield, CALIBRATED)


def beam_and_span(**tables):
    beam = nlshear.load(BEAM | tables)
    statics = Statics(applied(beam), permanent(beam))
    built = Built(beam)
    return built, statics, spans_of(built, statics)[0]


def span(a=1700, **tables):
    supports = [{"x": 0, "plate": 150}, {"x": 2 * a, "plate": 150}]
    return beam_and_span(**{"supports": supports, "loads": [{"x": a, "plate": 300}]} | tables)[2]


SPAN = span()


def curvature(section, moments):
    return np.array([kinematic_beam.curvature(*section.flexibility, each) for each in moments])


def span_deflection(one, shears):
    turns = [kinematic_span.span_turn(kinematic_span.cantilever(one), each) for each in shears]
    return one.length * np.array(turns)


def test_the_geometry_of_a_steep_crack():
    geometry = geometry_of(SPAN, 150)
    assert (geometry.cot, geometry.crack_cot, geometry.sine) == approx((COT, COT, SINE))
    assert (geometry.dowel_length, shape_factor(geometry.cot)) == approx((SPACING, 1))
    assert geometry.stirrup_area == approx(0.4 * (1100 * COT - SPACING - 225))
    assert geometry_of(SPAN, 900).stirrup_area == 0
    uncovered = 1100 * COT - SPACING - 450 * (1 - SINE**2)
    assert geometry_of(SPAN, 150, published=False).stirrup_area == approx(0.4 * uncovered)
    assert geometry_of(SPAN, 900, published=False).stirrup_area == approx(0.4 * 0.25 * 1100 * COT)
    assert geometry_of(replace(SPAN, reach=-20), 150).cot == 0.05


def test_the_geometry_of_a_flat_crack_with_many_stirrups():
    flat = span(
        2775, bars=[BARS | {"area": 9000, "count": 18}], stirrups={"ratio": 0.02, "fy": 540}
    )
    geometry, cot = geometry_of(flat, 150), 1 / math.tan(math.radians(35))
    assert (geometry.cot, geometry.crack_cot, shape_factor(geometry.cot)) == approx(
        (2.25, cot, 0.5)
    )
    assert geometry.crack_sine == approx(math.sin(math.radians(35)))
    assert geometry.dowel_length == approx(150 * cot + 1100 * (2.25 - cot))
    assert geometry.stirrup_area == approx(0.01 * 400 * (950 * cot - 225))
    assert shape_factor(3) == 0


def test_the_displacement_field():
    x, z = np.array([300.0, 300.0, 3.0]), np.array([600.0, 0.0, 0.5])
    assert np.ravel(fan_displacement(x, z, 0.002)) == approx([0.6, 0.6, 0.006, 0.3, 0, 0.036])
    assert block_displacement(300, 600, 1.5, 0.002, 2) == approx((1.8, 2.9))


def test_the_springs_of_the_extended_form():
    flat = span(2775, bars=[BARS | {"area": 9000, "count": 18}])
    geometry, angle = geometry_of(flat, 150), math.radians(35)
    dowel = geometry.dowel_length
    assert springs_of(flat, geometry, True)[:16] == approx((
        36, 20, 0.5 * 400 * 150 / (1 + 2.25**2), 1 / (450 * 2.25), 2775 / (1.8e9 * 990), 0.003,
        dowel / (2 * math.sin(angle)), math.sin(angle), math.cos(angle), 0.18 * 440_000,
        490 * geometry.stirrup_area, 490 / 200_000, 0.25 / math.tan(angle) ** 2 / 0.45, 1 / 495,
        18 * 12 * 200_000 * math.pi * DIAMETER**4 / 64 / dowel**3, 6 * 600 * DIAMETER**3 / dowel,
    ), rel=1e-6, abs=0)  # fmt: skip


@pytest.mark.parametrize(("fc", "aggregate", "left"), [(36, 20, 20), (66, 60, 24), (80, 20, 0)])
def test_the_original_form(fc, aggregate, left):
    one = span(concrete={"fc": fc, "aggregate_size": aggregate}, bars=[BARS | {"area": 30_000}])
    response = published.original(one, OPTIONS.model_copy(update={"clz_scale": 1.2}))
    (row,), zone = response.rows, 1.2 * max(150, 3 * aggregate)
    strain, dowel = row[k.SHEAR] * 1700 / (6e9 * 990), 150 * COT
    width = strain * dowel / (2 * SINE) + 0.0105 * zone * COT**2 * SINE
    assert row[k.CLZ] == approx(1.43 * fc**0.8 * 400 * zone * SINE**2)
    assert row[k.INTERLOCK] == approx(0.18 * fc**0.5 / (0.31 + 24 * width / (left + 16)) * 440_000)
    assert row[k.DOWELS] == approx(2 * 500 * (4 * 5000 / math.pi) ** 1.5 / dowel)
    assert response.deflection == approx([(strain * 1700 + 0.0105 * zone) * COT])
    assert response.peak_load == approx(2 * row[k.SHEAR]) == response.load[0]
    assert not response.sectional and not response.stirrups_break


def test_the_steps_of_the_extended_form():
    n = 0.8 + 36 / 17
    at_strength = 36 / MODULUS * n / (n - 1) * 450 * COT
    springs = springs_of(SPAN, geometry_of(SPAN, 150), True)
    assert offsets_of(springs, 5) == approx((0.005, 25 * at_strength, 200))
    assert offsets_of(springs, 90) == approx((0.02 * at_strength, 90, 200))
    rows = published.extended(SPAN, OPTIONS).rows
    assert rows == approx(k.trace(springs, offsets_of(springs, 33), math.inf, 0.0, 0.0)[0])


def test_a_response_is_read_where_its_load_is_first_reached():
    rows = np.zeros((5, k.COLUMNS))
    rows[:, k.SHEAR] = 20, 60, 50, 100, 5
    weighed = replace(SPAN, permanent_shear=10.0)
    response = published.response_of(weighed, 150, rows)
    assert response.load == approx([20, 100, 80, 180, 0])
    found = response.on_the_way_up(np.array([2.0, 4, 6, 8, 50]), np.array([0.0, 60, 140, 900]))
    assert found == approx([1, 3, 7, 8])


def test_a_span_as_a_beam():
    section = SPAN.section
    assert (section.ft, section.modulus, section.neutral_axis) == approx((FT, MODULUS, AXIS))
    moments = np.array([0.5, -2]) * CRACKING
    flexibilities = [UNCRACKED, UNCRACKED + 0.75 * (CRACKED - UNCRACKED)]
    assert curvature(section, moments) == approx(moments * flexibilities, rel=1e-6, abs=0)
    # ∫ M s / EI ds, with half of the span cracked: 1 − 3/4 + 2/8 of the cracks' flexibility.
    shear = 2 * CRACKING / 1700
    expected = shear * (1700**3 / 3 * (UNCRACKED + CRACKED) / 2 + 1700 * PER_SHEAR)
    assert span_deflection(SPAN, np.array([shear])) == approx([expected])
    heavy = span(bars=[BARS | {"area": 40_000}]).section
    assert curvature(heavy, moments)[1] == approx(
        -4 * curvature(heavy, moments)[0], rel=1e-6, abs=0
    )


def sectional(a, stirrups, area=3000):
    web = Web(400, 1100, 36, 20, 200_000 * area, stirrups, max(a - 225, 0))
    cracking = critical_crack_shear(web, a - 550)
    added = max(sectional_shear(web, a - 150 - 990) - cracking, 0)
    return cracking + min(stirrups / 0.35, 1) * added


@pytest.mark.parametrize("a", [200, 900, 4000])
def test_the_sectional_strength(a):
    assert beam_action.sectional_strength(span(a)) == approx(sectional(a, 0.49))
    assert kinematic_span.sectional_shears(span(a))[0] == approx(sectional(a, 0))
    few = span(a, stirrups={"ratio": 0.0004, "fy": 490})
    assert beam_action.sectional_strength(few) == approx(sectional(a, 0.196))
    assert beam_action.proven_load(span(a)) == approx(2 * sectional(a, 0.49))


def test_a_span_without_bars_is_trusted_with_half_of_ft():
    bare = replace(SPAN, gap=Gap.NO_TIE, permanent_moment=2e7)
    assert beam_action.proven_load(bare) == approx((CRACKING / 3 - 2e7) / 850)
    for moment in (0.0, 20.0):
        assert beam_action.proven_load(replace(bare, moment=moment)) == approx(2 * FT * 480_000 / 3)


def test_the_bending_strength_and_its_hardening():
    plastic = 0.0035 * (1100 / (125 / 0.8) - 1) - 0.003
    assert astuple(bending(SPAN.section)) == approx((YIELD, YIELD * (1 + 1.6 * plastic)))
    light = 300e3 * (1100 - 300e3 / 28_800)
    assert astuple(bending(span(bars=[BARS | {"area": 500}]).section)) == approx(
        (light, 1.04 * light)
    )
    assert bending(span(bars=[BARS | {"area": 20_000}]).section).first_yield == math.inf


def test_horizontal_web_bars_bend_as_five_layers():
    # 80 mm² at 200, 400 ... 1000 mm. All yield, as the neutral axis is at 31 mm.
    section = span(bars=[BARS | {"area": 300}], web_bars={"ratio": 0.001, "fy": 450}).section
    assert bending(section).first_yield == approx(180e3 * (1100 + 600) - 360e3**2 / 28_800)


def test_the_ties_of_a_section():
    bars = [BARS, BARS | {"depth": 750, "fy": 400, "count": 2}, BARS | {"depth": 600}]
    beam = Built(nlshear.load(BEAM | {"bars": bars}))
    assert ties_of(beam, True, beam.every) == [(1, 0, 0), (1, 0.5, 0)]
    assert ties_of(beam, True, (0, 0.4, 1)) == [(0, 0.2, 0)]
    section = section_of(beam, True, (1, 1, 0.5), (1, 0.5, 1))
    assert (section.tie_area, section.bar_count, section.slips) == (4500, 7, False)
    assert (section.depth, section.fy) == approx((2950 / 3, 1600 / 3))
    assert [area for _, area, _ in section.layers] == [3000, 3000, 1500]
    slips = [section_of(beam, True, (1, share, 1)).slips for share in (0, 0.5, 1)]
    assert slips == [False, True, False]
    high = Built(nlshear.load(BEAM | {"bars": [bars[1], bars[1] | {"depth": 675}]}))
    assert ties_of(high, True, high.every)[-1] == (1, 0.5)


def test_a_flange_is_compressed_only_in_sagging():
    flange = BEAM["section"] | {"flange_width": 900, "flange_thickness": 150}
    beam = Built(nlshear.load(BEAM | {"section": flange, "bars": [BARS, BARS | {"depth": 100}]}))
    assert [section_of(beam, side).flange for side in (True, False)] == [(900, 150), (0, 0)]


def test_the_web_crushes_at_its_plastic_limit():
    for fc, stress in ((24, 8), (60, 20 / 2 ** (1 / 3))):
        assert limits.web_strength(span(concrete={"fc": fc}).section) == approx(stress * 440_000)


def test_the_springs_of_the_full_form():
    webbed = replace(span(web_bars={"ratio": 0.002, "fy": 400}), permanent_moment=1e8)
    geometry, moment = geometry_of(webbed, 195), bending(webbed.section).first_yield
    springs = full_springs(webbed, geometry)
    assert springs.clz_area == approx(1.73 * 400 * 195 * SINE**1.46)
    assert springs.interlock_area == approx(0.18 * 400 * (1100 - AXIS))
    assert springs.dowel_limit == approx(1.64 * 400 * DIAMETER * 36 ** (1 / 3))
    strong = span(concrete={"fc": 120, "aggregate_size": 20})
    assert full_springs(strong, geometry).limit_aggregate_size == 10
    assert springs[17:] == approx((
        2, 20, 610 / (1 + 0.24 * (0.49 * (1 - SINE**2) + 0.8 * SINE**2)),
        0.4 * FT * (400 * 250 / 6e8 + 1 / MODULUS), (moment - 1e8) / 1625, 1625 / (1.6 * moment),
        0.05 * 495, 55,
    ), rel=1e-6, abs=0)  # fmt: skip
    high = span(bars=[BARS | {"depth": 800}])
    assert kinematic_span._stiffening(high.section) == approx(
        0.4 * FT * (400 * 600 / 6e8 + 1 / MODULUS)
    )
    narrow = replace(SPAN, plate=2000, bearing=0.25)
    assert kinematic_span.clz_length(narrow, CALIBRATED) == approx((0.75 * 1200 / 2 + 288) / 2)


@pytest.mark.parametrize(("cot", "even", "spread"), [(0.8, 1, 1), (3, 2.5 / 3, 3), (6, 0.55, 6)])
def test_the_mean_strain_of_the_tie(monkeypatch, cot, even, spread):
    cracked = rows_of([0, 2e6], OFFSET=[0, 5], STRAIN=[0, 0.007], PLASTIC=[0, 0.004])
    monkeypatch.setattr(kinematic_span, "trace", lambda *_: (cracked, 2e6))
    monkeypatch.setattr(kinematic_span, "greatest_resistance", lambda *_: 2e6)
    one = replace(SPAN, reach=1200 * cot)
    row = full.full(one, OPTIONS, math.inf, CALIBRATED).rows[-1]
    assert row[k.MEAN_STRAIN] == approx(even * 0.003 + 0.004 / spread)
    assert row[k.BEAM_TURN] == approx(span_deflection(one, [2e6])[0] / 1700)
    assert row[k.BEAM_TURN] + row[k.ADDED_TURN] == approx(even * 0.003 * cot)


def of_the_springs(rows):
    return np.delete(rows, [k.MEAN_STRAIN, k.BEAM_TURN, k.ADDED_TURN], axis=-1)


def arch(one, limit=math.inf):
    """The rows of the cracked span."""
    geometry = geometry_of(one, (150 + 288) / 2, published=False)
    springs = full_springs(one, geometry)
    return k.trace(springs, offsets_of(springs, 55), limit, 0.0, 0.0)[0]


def test_a_deep_span_bends_as_a_beam_until_it_cracks_and_then_as_an_arch():
    response, cracked = full.full(SPAN, OPTIONS, math.inf, CALIBRATED), arch(SPAN)
    shear = np.append(0, np.linspace(CRACKING / 1700, sectional(1700, 0), 13))
    assert response.rows[:14, k.SHEAR] == approx(shear) == response.rows[:14, k.CLZ]
    assert response.deflection[:14] == approx(span_deflection(SPAN, shear))
    deflection = cracked[:, k.STRAIN] * 1700 * COT + cracked[:, k.OFFSET]
    first = np.argmax((cracked[:, k.SHEAR] > shear[-1]) & (deflection > response.deflection[13]))
    assert of_the_springs(response.rows[14:]) == approx(of_the_springs(cracked[first:]))
    assert response.deflection[14:] == approx(deflection[first:])
    assert not response.sectional and not response.stirrups_break


def test_a_limit_before_the_diagonal_crack_leaves_a_beam_with_a_hinge():
    light = span(bars=[BARS | {"area": 300}])
    yielding = 180e3 * (1100 - 180e3 / 28_800) / 1625
    response = full.full(light, OPTIONS, 1.04 * yielding, CALIBRATED)
    shear = np.array([0, *np.linspace(yielding / 2, yielding, 13), 1.04 * yielding])
    assert response.rows[:, k.SHEAR] == approx(shear)
    assert response.rows[:, k.PLASTIC] == approx([0] * 14 + [0.025])
    elastic = span_deflection(light, shear)
    assert response.deflection - elastic == approx([0] * 14 + [0.025 * 1700], abs=1e-9)


def test_a_slender_span_without_stirrups_drops_to_the_arch_as_it_cracks():
    slender = span(4500, stirrups={"ratio": 0}, bars=[BARS | {"area": 9000}])
    response, cracked = full.full(slender, OPTIONS, math.inf, CALIBRATED), arch(slender)
    after = cracked[cracked[:, k.SHEAR].argmax() + 1]
    assert response.peak == 13 and response.sectional and not response.stirrups_break
    assert response.peak_load == approx(2 * sectional(4500, 0, 9000))
    assert response.rows[14, k.SHEAR] == approx(after[k.SHEAR])
    assert of_the_springs(response.rows[15]) == approx(of_the_springs(after))
    assert response.deflection[14] == approx(response.deflection[13], rel=0.2)
    assert response.rows[14, k.WIDTH] == 0


def test_stirrups_hold_a_slender_span_up_to_its_sectional_strength():
    slender = span(4500, bars=[BARS | {"area": 9000}])
    response = full.full(slender, OPTIONS, math.inf, CALIBRATED)
    assert response.peak_load == approx(2 * sectional(4500, 0.49, 9000)) and response.sectional


def test_between_deep_and_slender_the_arch_counts_in_part(monkeypatch):
    # cot α = 2.75, so three quarters of what the arch adds to the sectional strength.
    one = span(3375, bars=[BARS | {"area": 9000}])
    monkeypatch.setattr(kinematic_span, "sectional_shears", lambda _: (200e3, 200e3))
    expected = 200e3 + 0.75 * (arch(one)[:, k.SHEAR].max() - 200e3)
    for limit in (math.inf, 1.01 * expected):
        response = full.full(one, OPTIONS, limit, CALIBRATED)
        assert response.peak_load == approx(2 * expected) and response.sectional
    assert full.shear_strength(one, OPTIONS, CALIBRATED) == approx(expected)
    assert (arching(SPAN), arching(span(4500))) == (1, 0)


def test_the_stirrups_of_a_span_are_their_least_mean_over_045_h():
    extra = {"ratio": 0.002, "fy": 400}
    beam, _, one = beam_and_span(
        extra_stirrups=[extra | {"start": 0, "end": 700}, extra | {"start": 835, "end": 3400}]
    )
    found = steel.with_stirrups(beam, one)  # A quarter of 540 mm lacks the extra ones.
    assert (found.stirrup_ratio, found.stirrup_stress) == approx((0.0025, 0.49 + 0.6))
    beam, _, one = beam_and_span(
        stirrups={"ratio": 0}, extra_stirrups=[extra | {"start": 345, "end": 3400}]
    )
    found = steel.with_stirrups(beam, one)  # The web begins at 75 mm.
    assert (found.stirrup_ratio, found.stirrup_stress) == approx((0.001, 0.4))
    beam, _statics, one = beam_and_span(
        stirrups={"ratio": 0}, extra_stirrups=[extra | {"start": 0, "end": 700}]
    )
    assert steel.with_stirrups(beam, one).stirrup_stress == 0


def test_the_tie_leaves_out_bars_that_would_weaken_it_and_says_so():
    heavy = [BARS | {"area": 13_000}, BARS | {"depth": 650, "area": 7000}]
    beam, statics, one = beam_and_span(bars=heavy)
    chosen = steel.with_its_steel(beam, statics, one, CALIBRATED)
    assert (chosen.section.tie_area, chosen.gap) == (13_000, None)
    assert "outer 65%" in next(steel.steel_assumptions(beam, chosen)).text
    assert not list(steel.steel_assumptions(beam, one))
    assert steel.with_published_tie(beam, statics, one).section.tie_area == 20_000
    beam, statics, one = beam_and_span(bars=[BARS | {"area": 100}])
    assert steel.with_its_steel(beam, statics, one, CALIBRATED).gap == Gap.NO_TIE


def test_a_second_layer_joins_the_tie_that_it_strengthens():
    beam, statics, one = beam_and_span(bars=[BARS, BARS | {"depth": 1020}])
    section = steel.with_its_steel(beam, statics, one, CALIBRATED).section
    assert (section.tie_area, section.depth) == approx((6000, 1060))
    unloaded = replace(one, gap=Gap.DISTRIBUTED)
    assert steel.with_its_steel(beam, statics, unloaded, CALIBRATED).section == section
    bare = replace(one, gap=Gap.NO_TIE, sagging=False)
    assert steel.with_its_steel(beam, statics, bare, CALIBRATED) == bare


def test_a_web_shorter_than_045_h_has_the_mean_of_its_stirrups():
    extra = [{"ratio": 0.002, "fy": 400, "start": 175, "end": 3400}]
    beam, _, one = beam_and_span(loads=[{"x": 625, "plate": 300}], extra_stirrups=extra)
    assert steel.with_stirrups(beam, one).stirrup_stress == approx(0.49 + 0.8 * 300 / 400)


def test_the_deepest_layer_sets_the_hardening():
    # Both layers yield: the block is 125 mm deep.
    section = span(bars=[BARS | {"area": 1500}, BARS | {"area": 1500, "depth": 900}]).section
    moment, plastic = 1800e3 * (1000 - 62.5), 0.0035 * (1100 / (125 / 0.8) - 1) - 0.003
    assert astuple(bending(section)) == approx((moment, moment * (1 + 1.6 * plastic)))


def test_the_original_forms_interlock_needs_no_slip():
    (row,) = published.original(SPAN, OPTIONS.model_copy(update={"clz_scale": 0.1})).rows
    assert row[k.INTERLOCK] == approx(0.18 * 6 / (0.31 + 24 * row[k.WIDTH] / 36) * 440_000)


def rows_of(shear, **columns):
    rows = np.zeros((len(shear), k.COLUMNS))
    rows[:, k.SHEAR] = shear
    for name, values in columns.items():
        rows[:, getattr(k, name)] = values
    return rows


def joined(cracked, cracking, strain, yielding=math.inf):
    """The rows from the end of beam action, where the mean strain is `strain`. The span is 100 mm
    long with cot α = 1, and only shears."""
    cantilever = (100.0, 100.0, strain / cracking, 0.0, 0.0, 1.0)
    rows, _ = kinematic_span.joined(
        cracked, cantilever, 1.0, 1.0, (yielding, 0.05), cracking, math.inf
    )
    return rows[13 + (yielding < cracking) :]


def test_a_span_that_fails_as_it_cracks_keeps_nothing_if_its_tie_has_yielded():
    cracked = rows_of([2, 5, 3, 1], OFFSET=[1, 2, 3, 4], CLZ=[2, 5, 3, 1])
    expected = np.vstack([rows_of([6, 3], STRAIN=0.2, CLZ=[6, 3]), cracked[2:]])
    assert of_the_springs(joined(cracked, 6.0, 0.2)) == approx(of_the_springs(expected))
    expected = rows_of([6, 0], STRAIN=0.25, PLASTIC=0.05, CLZ=[6, 0])
    assert of_the_springs(joined(cracked, 6.0, 0.2, 5.0)) == approx(of_the_springs(expected))


def test_the_arch_takes_over_where_it_passes_the_beam_in_shear_and_deflection():
    cracked = rows_of([2, 4, 6, 8, 1], OFFSET=[0.1, 0.2, 0.3, 0.4, 0.5], STRAIN=0.001)
    for shear, strain, first, short in ((4, 0.001, 2, 0), (1, 0.0035, 2, 0), (1, 0.007, 3, 0.002)):
        rows = joined(cracked, float(shear), strain)[1:]
        assert of_the_springs(rows) == approx(of_the_springs(cracked[first:]))
        assert rows[:, k.MEAN_STRAIN] == approx(0.001 + short)


def test_a_limit_below_the_arch_only_cuts_its_rows_short():
    whole = full.full(SPAN, OPTIONS, math.inf, CALIBRATED).rows
    for limit in np.linspace(0.8, 0.99, 60) * whole[:, k.SHEAR].max():
        rows = full.full(SPAN, OPTIONS, limit, CALIBRATED).rows
        assert rows[:-1] == approx(whole[: len(rows) - 1])


@pytest.mark.parametrize(
    ("after_peak", "ratio", "broken"), [(12.5, 0.001, True), (12.2, 0.001, False), (30, 0, False)]
)
def test_stirrups_have_begun_to_break_at_a_strain_of_2_5_percent(
    monkeypatch, after_peak, ratio, broken
):
    # That is at Δc = 0.025 × 0.45 d = 12.375 mm.
    offsets = [0, 10, after_peak, 40, 50, 60]
    cracked = rows_of([0, 900e3, 800e3, 300e3, 0, 0], OFFSET=offsets)
    monkeypatch.setattr(kinematic_span, "trace", lambda *_: (cracked, cracked[:, k.SHEAR].max()))
    response = full.full(span(stirrups={"ratio": ratio, "fy": 490}), OPTIONS, math.inf, CALIBRATED)
    assert response.stirrups_break == broken
    assert of_the_springs(response.rows[14:]) == approx(of_the_springs(cracked[1:5]))


def test_the_least_stirrups_let_the_crack_form_before_the_sectional_strength():
    for stress, cracking in ((0.35, 0), (0.34, 0.34)):
        one = replace(SPAN, stirrup_ratio=stress, stirrup_fy=1.0)
        response = full.full(one, OPTIONS, sectional(1700, cracking), CALIBRATED)
        assert response.rows[:, k.SHEAR][13:] == approx([sectional(1700, cracking)])
        assert len(full.full(one, OPTIONS, 1.01 * sectional(1700, cracking), CALIBRATED).rows) > 14


def test_web_bars_near_the_neutral_axis_stay_elastic():
    section = span(web_bars={"ratio": 0.01, "fy": 450}).section
    layers = [Layer(1100, 3000, 600), *(Layer(depth, 800, 450) for depth in range(200, 1001, 200))]
    assert bending(section).first_yield == approx(plastic_moment(400, 36, layers).moment)


def test_a_span_that_yields_under_its_weight_has_no_elastic_range():
    heavy = replace(SPAN, permanent_moment=2 * YIELD)
    assert full_springs(heavy, geometry_of(heavy, 195)).yield_shear == 0


def test_an_arch_that_only_just_holds_the_cracking_shear_fails_as_it_cracks(monkeypatch):
    cracked = rows_of([0, sectional(1700, 0) * (1 + 1e-8), 1e5, 0], OFFSET=[0, 2, 3, 4])
    monkeypatch.setattr(kinematic_span, "trace", lambda *_: (cracked, cracked[:, k.SHEAR].max()))
    response = full.full(span(stirrups={"ratio": 0}), OPTIONS, math.inf, CALIBRATED)
    assert response.peak == 13 and list(response.rows[14:, k.SHEAR]) == [1e5, 1e5, 0]
    assert response.mean_strain[15:] == approx([0, 0])
