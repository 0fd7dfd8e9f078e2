"""The statics of the spans, the limits, bars that end, and the way to failure, by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.errors import DeadLoadFails
from nlshear.kinematic import anchorage, limits, steel
from nlshear.kinematic.built import Built
from nlshear.kinematic.constants import CALIBRATED
from nlshear.kinematic.deflection import _unit_load, deflections
from nlshear.kinematic.history import History, history_of
from nlshear.kinematic.loading import loading_of
from nlshear.kinematic.proportional import Proportional, proportional
from nlshear.kinematic.published import response_of
from nlshear.kinematic.section import section_of
from nlshear.kinematic.spans import Gap, Statics
from nlshear.kinematic.stretches import spans_of
from nlshear.member.loads import Sizes
from nlshear.member.statics import Actions, applied, at_load, permanent
from nlshear.notes import Mode
from nlshear_kernels import kinematic as k
from nlshear_kernels.kinematic_beam import curvature
from nlshear_kernels.kinematic_span import cantilever, span_turn

BARS = {"depth": 1100, "count": 2, "diameter": 25, "fy": 480}
TOP = BARS | {"depth": 100}
FORCE, DEVELOPED = 2 * math.pi * 25**2 / 4 * 480, 25 * 480 / (4 * 1.25 * 6)  # 471 kN, 400 mm
WEIGHT = 2.4e-5 * 400 * 1200  # N/mm
BENDING, SHEAR = 30_000 * 400 * 1200**3 / 12, 30_000 / 2.4 * 400 * 1000


def at(x, plate=300, **more):
    return {"x": x, "plate": plate, **more}


def beam_of(**tables):
    member = nlshear.load(
        {
            "units": "SI",
            "section": {"width": 400, "height": 1200},
            "concrete": {"fc": 36, "modulus": 30_000},
            "bars": [BARS],
            "supports": [at(0, 200), at(4000, 200)],
            "loads": [at(1500)],
        }
        | tables
    )
    return Built(member)


def statics_of(beam):
    return Statics(applied(beam.member), permanent(beam.member))


def parts(published=True, **tables):
    beam = beam_of(**tables)
    statics = statics_of(beam)
    return beam, statics, spans_of(beam, statics, published)


def limit(**tables):
    beam, statics, spans = parts(**tables)
    spans = [steel.with_published_tie(beam, statics, span) for span in spans]
    return limits.first_limit(beam, statics, spans, limits.bearing_stresses(beam, statics))


def strength(force):
    return 1.04 * force * (1100 - force / 28_800)


def values(span, names):
    return [getattr(span, name) for name in names.split()]


def test_the_spans_of_one_load():
    left, right = parts(self_weight=True, overhang=100, loads=[at(1500, plate_width=100)])[2]
    names = "length reach plate bearing shear moment peak_moment slenderness"
    assert values(left, names) == approx(
        [1500, 1437.5, 187.5, 0.25, 0.625, 937.5, 0.625 * (1500 - 56.25), 1500 / 1100]
    )
    assert values(right, "length reach plate shear") == approx([2500, 2362.5, 112.5, 0.375])
    assert left.permanent_shear == approx(2000 * WEIGHT)
    assert left.permanent_moment == approx(WEIGHT * (2100 * 1500 - 1600**2 / 2))
    assert left.load_at(left.shear_at(7e5)) == approx(7e5) == (left.shear_at(7e5) - 23_040) / 0.625
    assert (left.web_x, right.web_x) == ((100, 1350), (3900, 1650))
    places = "support_x start_x load_x end_x tip_x hinge_x foot_x foot_edge_x"
    assert values(right, places) == approx([4000, 4000, 1500, 1500, 1500, 1500, 4000, 3900])
    assert 0 < left.failure_x < 0.01 and 3999.99 < right.failure_x < 4000
    assert (left.gap, left.outermost, left.stirrup_stress) == (None, True, 0)
    assert not left.is_like(right)


def test_two_loads_on_one_side_act_at_their_resultant():
    loads = [at(800, 200, share=2), at(1400, 400, share=8, plate_width=200)]
    both, inner, _ = parts(loads=loads)[2]
    # The reaction is 0.68: all of the first load, and 0.48 (six tenths) of the second.
    length, mean = (0.2 * 800 + 0.48 * 1400) / 0.68, (0.2 * 200 + 0.48 * 240) / 0.68
    joined = 0.68**2 / (0.2**2 / 200 + 0.48**2 / 240)
    spread = 12 * 0.2 * 0.48 * (600 / 0.68) ** 2 + (0.2 * 200**2 + 0.48 * 240**2) / 0.68
    plate = mean + (1 - (spread**0.5 - joined) / 1200) * (joined - mean)
    reach = length - 0.48 * 160 / 0.68 / 2 + plate / 2 - 100
    assert values(both, "length plate reach bearing moment peak_moment") == approx(
        [length, plate, reach, 0.44 / 0.68, 832, 832 - 0.48 * 80]
    )
    assert values(inner, "start_x length shear plate outermost") == approx(
        [800, 1400, 0.48, 240, 0]
    )
    far = parts(loads=[at(300, 200), at(2800, 400)], supports=[at(0), at(40_000)])[2][0]
    assert far.plate == approx((200 + 400 * 0.9225**2) / 1.9225)


def test_the_span_of_a_loaded_overhang():
    tables = {"bars": [BARS, TOP], "overhang": 1500, "self_weight": True}
    supports = [at(0, 200), at(4000, 400, plate_width=300)]
    _left, inner, over = parts(loads=[at(2000, share=9), at(5000)], supports=supports, **tables)[2]
    share = 0.1 / 0.575
    assert values(over, "sagging length plate reach bearing moment peak_moment") == approx(
        [False, 1000, 400 * share, 650 + 400 * share, 0.75, 100, 100 - 20 * (1 - share)]
    )
    assert values(over, "tip_x hinge_x foot_x foot_edge_x") == approx([4000, 4000, 5000, 4850])
    assert over.permanent_moment == approx(WEIGHT * 1500**2 / 2)
    assert (inner.moment, inner.gap) == (approx(850 + 100), None)
    # 0.2 of the load on the overhang leaves 700 under the load, and 200 / 700 is over a quarter.
    spans = parts(loads=[at(2000, share=4), at(5000)], **tables)[2]
    assert [span.gap for span in spans] == [None, Gap.DOUBLE_CURVATURE, None]
    assert parts(loads=[at(2000, share=9), at(5000)], overhang=1500)[2][2].gap == Gap.NO_TIE


def test_spans_that_end_at_no_point_load():
    line = {"start": 0, "end": 4000, "share": 3}
    left, _ = parts(loads=[at(2000)], distributed_loads=[line])[2]
    assert left.gap == Gap.DISTRIBUTED
    assert values(left, "length reach plate bearing moment peak_moment foot_edge_x") == approx(
        [2000, 2000, 0, 0, 625, 625, 100]
    )
    loaded, rest, _ = parts(loads=[at(400, share=3)], distributed_loads=[line | {"share": 2}])[2]
    assert (loaded.gap, rest.gap, rest.sagging) == (None, Gap.DISTRIBUTED, True)
    assert (rest.start_x, rest.end_x, rest.shear) == approx((400, 1400, 0.1), rel=1e-5)
    back, _ = parts(loads=[at(5000)], overhang=1500, bars=[BARS, TOP])[2]
    assert values(back, "gap sagging moment end_x") == [
        Gap.NO_LOAD,
        False,
        1000,
        approx(0, abs=1e-5),
    ]


def test_a_hinge_under_the_load_and_one_between_loads():
    found = limit(self_weight=True, overhang=100)
    weight = WEIGHT * (2100 * 1500 - 1600**2 / 2)
    assert found.load == approx((strength(FORCE) - weight) / (0.625 * (1500 - 56.25)))
    assert (found.mode.mode, found.is_hinge, set(found.places)) == (Mode.FLEXURE, True, {1500})
    found = limit(loads=[at(1000), at(3000)], self_weight=True, overhang=100)
    assert found.load == approx((strength(FORCE) - WEIGHT * (2100 * 2000 - 2100**2 / 2)) / 500)
    assert found.places == approx((2000,))


@pytest.mark.parametrize(("width", "stress"), [(400, 2), (256, 2.5), (50, 3)])
def test_a_plate_crushes(width, stress):
    supports = [at(0, 8, plate_width=width), at(4000)]
    found = limit(supports=supports, self_weight=True, overhang=150)
    assert found.load == approx((stress * 36 * 8 * width - 2150 * WEIGHT) / 0.625)
    assert (found.mode.mode, found.is_hinge, found.places) == (Mode.BEARING, False, (0,))
    beam = beam_of(supports=supports)
    assert limits.bearing_stresses(beam, statics_of(beam))[0][1] == approx(
        min((400 / width) ** 0.5, 2)
    )


def test_a_load_spreads_through_a_flange():
    section = {"width": 100, "height": 1200, "flange_width": 800, "flange_thickness": 10}
    assert limit(section=section, loads=[at(1500, 20, plate_width=800)]).load == approx(72 * 4000)


def test_a_web_crushes_and_a_heavy_tie_stays_elastic():
    tables = {
        "bars": [BARS | {"count": 20, "diameter": 40}],
        "supports": [at(0, 600), at(9000, 600)],
    }
    found = limit(**tables, loads=[at(900, 600)])
    assert found.load == approx(12 * (30 / 36) ** (1 / 3) * 440_000 / 0.9)
    assert found.mode.mode is Mode.SHEAR
    assert "elastic" in limit(**tables, loads=[at(4500, 600)]).mode.words


def test_a_face_without_bars_cracks():
    tables = {"supports": [at(0), at(4000), at(8000)], "loads": [at(1500), at(6500)]}
    hogging = 0.5 * 2500 - 4000 * applied(beam_of(**tables).member).reactions[0]
    found = limit(**tables, bars=[BARS | {"count": 6}])
    assert found.load == approx(1.5 * 1.98 * 400 * 1200**2 / 6 / hogging)
    assert (found.mode.mode, found.places) == (Mode.CRACKING, (4000,))


def test_the_developed_share_of_a_layer():
    bars = [
        BARS | {"anchorage": "straight"},
        BARS | {"start": 0, "end": 3000, "anchorage_end": "hook"},
        BARS | {"start": -80, "anchorage": "full"},
    ]
    beam = beam_of(bars=bars, overhang=100)
    assert anchorage.developed(beam, -50) == approx((50 / 400, 0, 30 / 50))
    assert anchorage.developed(beam, 100) == approx((200 / 400, 100 / 400, 1))
    assert anchorage.developed(beam, 100, True) == approx((1, 100 / 200, 1))
    assert anchorage.developed(beam, 2950) == approx((1, 50 / 200, 1))
    assert anchorage.developed(beam, 4060) == approx((40 / 400, 0, 1))
    assert not beam.all_developed and beam_of().all_developed
    places = anchorage.places_between(beam, 3200, 0)
    assert places == approx(sorted([*range(0, 3201, 400), 20, 300, 400, 2800, 3000]))


def test_the_cracks_through_a_section():
    _, statics, (left, right) = parts(stirrups={"ratio": 0.001, "fy": 500})
    cracks = list(anchorage.cracks_through(right, 3900, True))
    runs = np.array([550, 1100, 1700, 2300, 2400, 2400])
    assert [crack.tip for crack in cracks] == approx(3900 - runs)
    assert [crack.relief for crack in cracks] == approx([0, *100 * runs[1:] ** 2])
    assert cracks[1].moment(statics.applied) == approx(0.375 * 1200)
    hogging = list(anchorage.cracks_through(left, 1300, False))
    assert [(crack.tip, crack.relief) for crack in hogging] == [(750, 0), (200, 0)]
    assert hogging[1].moment(statics.applied) == approx(-0.625 * 200)
    # On an overhang, the bars beyond the nearer load hold only the farther one.
    _, statics, _ = parts(loads=[at(4500), at(5000)], overhang=1500)
    assert anchorage.Crack(4800, 4000, False, 0).moment(statics.applied) == approx(0.5 * 1000)


def test_bars_pull_out_or_yield_where_a_layer_ends():
    found = limit(bars=[BARS | {"start": -100}], overhang=300)
    assert found.load == approx(strength(FORCE / 2) / (0.625 * 1500 - 300 / 8))
    assert (found.mode.mode, set(found.places)) == (Mode.ANCHORAGE, {100})
    cut = {"bars": [BARS, BARS | {"start": 300}], "loads": [at(2000)]}
    found = limit(**cut, stirrups={"ratio": 0.0005, "fy": 500})
    assert found.load == approx((strength(FORCE) + 100 * 1700**2 / 2) / (0.5 * (2000 - 75)), 0.002)
    assert "has ended" in found.mode.words and not found.is_hinge
    gap = {"bars": [BARS | {"end": 2000}, BARS | {"start": 2000}], "self_weight": True}
    found = limit(**gap, loads=[at(1000), at(3000)], overhang=100)
    weight = WEIGHT * (2100 * 2000 - 2100**2 / 2)
    assert found.load == approx((0.5 * 1.98 * 400 * 1200**2 / 6 - weight) / 500)
    assert found.mode.mode is Mode.CRACKING
    found = limit(bars=[BARS | {"end": 1700}, BARS | {"start": 1400}], loads=[at(1550, 600)])
    assert found.mode.mode is Mode.ANCHORAGE


def test_the_tie_is_the_steel_of_the_most_strained_section():
    bars = [BARS, BARS | {"start": 1500}, TOP | {"start": 3000}]
    beam, statics, (left, _) = parts(bars=bars, supports=[at(0), at(12_000)], loads=[at(6000)])
    # At its end one layer holds the moment 1100 mm on: as 60 / 26 would at the load, then 60 / 40.
    assert anchorage.tie_shares(beam, left, statics.applied, False) == approx((1, 1, 1))
    bars[1] = BARS | {"start": 2900}
    beam, statics, (left, _right) = parts(bars=bars, supports=[at(0), at(12_000)], loads=[at(6000)])
    assert anchorage.tie_shares(beam, left, statics.applied, False) == approx((1.5, 0, 0))
    tied = steel.with_its_steel(beam, statics, left, CALIBRATED)
    assert "tie is 75%" in next(steel.steel_assumptions(beam, tied)).text
    beam, statics, (left, _) = parts(bars=[BARS | {"anchorage": "straight"}], overhang=100)
    area = FORCE / 480
    assert steel.with_its_steel(beam, statics, left, CALIBRATED).section.tie_area == approx(
        area / 2
    )
    assert steel.with_published_tie(beam, statics, left).section.tie_area == approx(area)
    beam, statics, (left, _) = parts(bars=[BARS | {"start": 200}])
    assert steel.with_published_tie(beam, statics, left).gap == Gap.NO_TIE
    assert steel.with_its_steel(beam, statics, left, CALIBRATED).gap == Gap.NO_TIE


def rising_together(beam, variant="original"):
    return proportional(variant, CALIBRATED, beam, statics_of(beam))


def test_a_proportional_run_fails_in_its_weakest_covered_span():
    run = rising_together(beam_of())
    assert run.capacity == min(response.peak_load for response in run.responses) > run.limit.load
    for span, gaps in ((4800, []), (4810, [Gap.SLENDER])):
        assert [
            one.gap for one in rising_together(beam_of(supports=[at(0), at(span)])).gaps
        ] == gaps
    run = rising_together(beam_of(supports=[at(0), at(8000)], loads=[at(4000)]))
    assert run.capacity == approx(strength(FORCE) / (0.5 * 3925)) and not run.responses
    run = rising_together(beam_of(stirrups={"ratio": 0.005, "fy": 500}), "full")
    assert run.capacity == approx(strength(FORCE) / (0.625 * (1500 - 56.25)))


def left_shear_is(shear):
    """A solver for which only the shear at the left support matters."""

    def solve(beam, statics):
        capacity = shear / statics.applied.reactions[0]
        spans = spans_of(beam, statics, True)
        gaps = [span for span in spans if span.gap]
        return Proportional(beam, statics, spans, None, [], capacity, gaps, [])

    return solve


def test_the_live_load_rises_until_the_forces_reach_their_own_capacity():
    beam = beam_of(loads=[at(1500, dead=400), at(3600, live=10)])
    history = history_of(loading_of(beam), left_shear_is(450e3))
    assert (history.held, history.peak_load) == approx((400e3, 400e3 + (450e3 - 250e3) / 0.1))
    assert history.dead.capacity == approx(720e3)
    shears = history.loading.effect(lambda actions: actions.shear(1), np.array([200e3, 900e3]))
    assert shears == approx([125e3, 300e3])
    with pytest.raises(DeadLoadFails):
        history_of(loading_of(beam), left_shear_is(249e3))
    only = history_of(loading_of(beam_of()), left_shear_is(450e3))
    assert (only.held, only.peak_load) == approx((0, 720e3))


def test_a_span_that_leaves_the_theory_ends_the_search():
    line = {"start": 0, "end": 4000, "live": 10}
    beam = beam_of(loads=[at(2000, dead=900)], distributed_loads=[line])
    history = history_of(loading_of(beam), left_shear_is(5e6))
    assert history.peak_load == approx(1800e3) and history.final.gaps and not history.before.gaps


def with_rising(history, rising):
    return replace(history, loading=replace(history.loading, rising=rising))


def test_live_load_on_an_overhang_relieves_the_span():
    loads = [at(1500, dead=400), at(5000, live=10)]
    beam = beam_of(loads=loads, overhang=1500, bars=[BARS, TOP])
    dead = rising_together(Built(beam.member.under([Sizes(0, 1), Sizes(0, 0)])))
    history = History(loading_of(beam), 500e3, dead, dead, dead)
    assert [history.relieves(span) for span in dead.spans] == [True, True]
    history = with_rising(history, dead.statics.applied)
    assert [history.relieves(span) for span in dead.spans] == [False, False]


def crack_of(span, loads, plastic=0.0):
    """A crack whose offset is 1 mm, and whose strain is 0.001, for each 1000 kN of load."""
    loads = np.array(loads, dtype=float)
    rows = np.zeros((len(loads), k.COLUMNS))
    rows[:, k.SHEAR] = span.permanent_shear + loads * span.shear
    rows[:, k.CLZ], rows[:, k.STIRRUPS] = 0.75 * rows[:, k.SHEAR], 0.25 * rows[:, k.SHEAR]
    rows[:, k.OFFSET], rows[:, k.PLASTIC] = loads / 1e6, plastic
    rows[:, k.MEAN_STRAIN] = loads / 1e9
    return response_of(span, 150, rows)


def history_to(beam, live):
    """With the given live load at failure."""
    solve, loading, held = left_shear_is(1.0), loading_of(beam), beam.member.held_load
    final = replace(solve(*loading.at(held + live)), capacity=held + live)
    return History(loading, held + live, solve(*loading.at(held or live)), final, final)


def test_a_crack_follows_its_shear_up_and_down():
    history = history_to(beam_of(loads=[at(1000, dead=400), at(3000, live=10)]), 800e3)
    # The left span has 300 kN under the dead load, and 500 kN at 1200 kN.
    crack = crack_of(history.final.spans[0], [0, 180e3, 1020e3, 1200e3, 960e3, 360e3])
    course = history.course(crack)
    up = sorted([*range(0, 400, 50), *range(400, 1201, 100)])
    loads = np.array([*up, 800, 200]) * 1e3
    assert np.unique(course.load[:-2].round(-1)) == approx(loads[:-2])
    assert course.load[-2:] == approx(loads[-2:]) and course.peak == len(course.load) - 3
    shear = np.interp(course.load, [0, 400e3, 1200e3], [0, 300e3, 500e3])
    assert course.rows[:, k.SHEAR] == approx(shear) == course.rows[:, k.CLZ] / 0.75
    assert course.rows[:, k.OFFSET] == approx(shear / 500e3 * 1.2) == course.mean_strain * 1000
    assert approx(history.course(crack_of(crack.span, [0, 366e3, 1200e3])).load[5]) == 610e3 / 3
    assert history.course(crack_of(crack.span, [1200e3])).load == approx([1200e3])


def test_a_hinge_follows_its_moment():
    history = history_to(beam_of(loads=[at(1000, dead=400), at(2000, live=10)]), 800e3)
    inner = history.final.spans[1]
    crack = crack_of(inner, [0, 600e3, 1200e3], plastic=[0, 0, 0.02])
    # At 2000 mm the moment is 200 + P / 1000 kNm; before it the shear is P / 2 − 100 kN.
    live = np.array([0, 250, 400, 650, 800]) * 1e3
    expected = [0, 25 / 300, 1 / 3 + 2 / 3 * 0.2, 0.5 + 0.5 * 0.7, 1]
    assert history.equivalent(crack, 400e3 + live) == approx(1200e3 * np.array(expected))
    course = history.course(crack)
    assert course.rows[8, [k.SHEAR, k.CLZ, k.STIRRUPS]] == approx([100e3, 100e3, 0])
    assert course.rows[:, k.CLZ :].sum(axis=1) == approx(course.rows[:, k.SHEAR])


def moved(history, x, loads=None, added=0.0, offset=0.0, index=0):
    """Each span acts as a beam, and its crack adds this rotation and Δc for each 1000 kN."""
    loads = np.array(loads or [0, history.peak_load], dtype=float)
    cracks = [crack_of(span, loads) for span in history.final.spans if not span.gap]
    for crack in cracks:
        shears = crack.rows[:, k.SHEAR]
        crack.rows[:, k.BEAM_TURN] = [span_turn(cantilever(crack.span), each) for each in shears]
        crack.rows[:, k.ADDED_TURN] = added * loads / 1e6
        crack.rows[:, k.OFFSET] *= offset
    history = replace(history, final=replace(history.final, responses=cracks))
    found = deflections(history, history.course(cracks[index]), [x])[0]
    return found - found[0]


HEAVY = [BARS | {"count": 8}, TOP | {"count": 8}]


def test_each_spans_deformation_moves_the_load_by_virtual_work():
    history = history_to(beam_of(bars=HEAVY), 200e3)
    # A unit load gives a moment of 937.5 mm at the tips, and shears of 0.625 and 0.375.
    elastic = 200e3 * (1500**2 * 2500**2 / (3 * 4000 * BENDING) + 937.5 / SHEAR)
    peak = elastic + 0.2 * (2 * 937.5 * 0.001 + 0.625 + 0.375)
    found = moved(history, 1500, [0, 200e3, 50e3], added=0.001, offset=1)
    assert found == approx([0, peak, peak / 4])


def test_the_beam_between_the_spans_bends():
    history = history_to(beam_of(loads=[at(1000), at(3000)], self_weight=True), 100e3)
    expected = 50e3 * 1000 * ((3 * 4000**2 - 4 * 1000**2) / (24 * BENDING) + 1 / SHEAR)
    assert moved(history, 2000) == approx([0, expected])


def test_dead_load_elsewhere_bends_the_span_as_a_beam():
    loads = [at(2000, live=10), at(-1000, dead=20)]
    history = history_to(beam_of(loads=loads, overhang=1500, bars=HEAVY), 200e3)
    # The dead load is the ninth point of the curve.
    assert moved(history, 2000, index=-1)[8] == approx(-20e6 * 4000**2 / (16 * BENDING))


def test_the_unit_load_stands_on_the_nearest_bay():
    beam = beam_of(supports=[at(500), at(4500), at(6500)], overhang=1000)
    assert _unit_load(beam, 1500).points == ((1500, -1), (500, 0.75), (4500, 0.25))
    assert _unit_load(beam, 4500).points == ((4500, -1), (4500, 1), (6500, 0))
    assert _unit_load(beam, 7000).points == ((7000, -1), (4500, -0.25), (6500, 1.25))


OVERHANG = {"bars": [BARS, TOP | {"count": 6}], "supports": [at(500), at(4500)], "overhang": 1500}


def test_the_back_span_of_a_cantilever_bends_with_its_top_bars():
    history = history_to(beam_of(**OVERHANG, loads=[at(5500)]), 600e3)
    stiffness = 200_000 * 3 * FORCE / 480
    ratio = stiffness / (30_000 * 440_000)
    axis = 1100 * ((ratio**2 + 2 * ratio) ** 0.5 - ratio)
    cracked = 1 / (stiffness * (1100 - axis) * (1100 - axis / 3))
    unit = np.arange(0.5, 1000)  # the moment runs from 0 to 1000 over 4000 mm, and over 1000 mm
    share = np.maximum(1 - (1.5 * 1.98 * 96e6 / (600e3 * unit)) ** 2, 0)
    bent = 600e3 * (unit**2 * (share * cracked + (1 - share) / BENDING)).mean() * 5000
    expected = bent + 600e3 * (4000 / 16 + 1000) / SHEAR
    assert moved(history, 5500) == approx([0, expected], rel=0.005)


@pytest.mark.parametrize("x", [1200, 2500, 5100, 5700])
@pytest.mark.parametrize("dead", [0, 30])
def test_elastic_spans_add_up_to_the_timoshenko_beam(x, dead):
    loads = [at(2000, live=80), at(3000, live=30, dead=2 * dead), at(5100, live=9, dead=dead / 3)]
    beam = beam_of(**OVERHANG, loads=[*loads, at(5700, live=1)])
    history = history_to(beam, 120e3)
    real, unit = at_load(beam.member, 120e3), _unit_load(beam, x)
    slices = np.arange(510.0, 5700, 20)
    work = sum(real.moment(s) * unit.moment(s) for s in slices) * 20 / BENDING
    work += sum(real.shear(s) * unit.shear(s) for s in slices) * 20 / SHEAR
    assert moved(history, x)[-1] == approx(work, rel=0.001)


def test_a_hinge_stays_as_the_beam_unloads():
    first_yield = strength(FORCE) / 1.04 / (0.625 * (1500 - 56.25))
    peak = 1.016 * first_yield  # a plastic strain of 1 %, over one height on each side of the load
    found = moved(history_to(beam_of(), peak), 1500, [0, peak, 0])
    assert found[-1] == approx(2 * 0.01 * 937.5)


def test_relief_of_the_shear_alone_or_of_the_moment_alone():
    beam = beam_of(loads=[at(1000, dead=400), at(500, live=10)], overhang=1500)
    dead = left_shear_is(1.0)(*loading_of(beam).at(400e3))
    history = History(loading_of(beam), 500e3, dead, dead, dead)
    assert [history.relieves(replace(dead.spans[0], start_x=x)) for x in (0, 700)] == [False, True]
    for rising, relieved in (
        (Actions((), ()), False),
        (Actions(((-900.0, -1e-4), (0.0, 1.2e-4)), ()), True),
    ):
        assert with_rising(history, rising).relieves(dead.spans[0]) == relieved


def forces_of(demand):
    return demand.sagging, demand.moment, demand.weight_moment


def test_hogging_between_tips_and_the_plates_that_are_left_out():
    line = {"start": 5000, "end": 6000}
    beam, statics, spans = parts(
        **OVERHANG, loads=[at(2500, share=9)], distributed_loads=[line], self_weight=True
    )
    demands = {round(one.x): one for one in limits._between_tips(beam, statics, spans)}
    grid = {*range(-1000, 6001, 70)} - {2360, 2430, 2500, 2570, 2640}
    assert set(demands) == {x for x in grid | {4500} if 500 < x < 6000}  # the rest has no moment
    assert forces_of(demands[4500]) == approx((False, 100, WEIGHT * 1500**2 / 2))
    sagging = demands[1100]
    assert forces_of(sagging) == approx((True, 0.425 * 600, WEIGHT * (3500 * 600 - 2100**2 / 2)))
    assert sagging.shares == (1, 1)


def test_a_crack_takes_its_compression_bars_from_its_tip():
    bars = [BARS | {"start": 4400}, TOP | {"end": 5450}, TOP | {"start": 1500}]
    beam, statics, spans = parts(**OVERHANG | {"bars": bars}, loads=[at(5500)], self_weight=True)
    found = [one for one in limits._at_bar_ends(beam, statics, spans) if one.x == 5350]
    hogging = [one for one in found if not one.sagging]
    assert {one.shares for one in hogging} == {(0.25, 0.25, 1)}
    assert [one.moment for one in hogging[:2]] == approx([700, 1000 - 1.25 * 300 / 8])
    assert hogging[0].weight_moment == approx(WEIGHT * (650**2 / 2 + 650 * 550))
    (start,) = [one for one in limits._at_bar_ends(beam, statics, []) if one.x == 1500]
    weight = -WEIGHT * (3500 * 1000 - 2500**2 / 2)
    assert forces_of(start) == approx((False, 250, weight)) and start.shares == (0, 1, 0)


def test_only_a_bare_spans_own_sections_are_left_to_the_check_of_plain_concrete():
    tables = OVERHANG | {"loads": [at(2500, share=4), at(5500)]}
    beam, statics, spans = parts(**tables | {"bars": [BARS | {"count": 8}, TOP | {"end": 3000}]})
    spans = [steel.with_published_tie(beam, statics, span) for span in spans]
    assert spans[2].gap == Gap.NO_TIE
    hogging = [one for one in limits._bending_elsewhere(beam, statics, spans) if one[0] < 1e6]
    assert {mode.mode for _, mode, _ in hogging} == {Mode.CRACKING}
    assert max(x for *_, x in hogging) == 4350
    # From the support plate's edge the crack reaches its centre, where the moment is rounded.
    assert min(load for load, *_ in hogging) == approx(0.99 * 96e6 / (200 - 0.65 * 300 / 8))
    beam, statics, spans = parts(**tables | {"bars": [BARS]}, self_weight=True)
    found = limits._bending_elsewhere(beam, statics, spans)
    assert {mode.mode for _, mode, _ in found} == {Mode.FLEXURE}


def test_double_curvature_begins_at_a_quarter_in_hogging_too():
    for share, gap in ((0.751, Gap.DOUBLE_CURVATURE), (0.749, None)):
        # Under the inner load the moment is 1000 share − 500, against 1000 over the support.
        spans = parts(**OVERHANG, loads=[at(2500, share=share), at(5500)])[2]
        (inner,) = [span for span in spans if span.support_x == 4500 > span.end_x]
        assert (inner.gap, inner.sagging) == (gap, False)
        assert inner.moment == approx((1000 + 1000 * share - 500) / (1 + share))
    for share, gap in ((4.49, Gap.DOUBLE_CURVATURE), (4.51, None)):
        assert parts(**OVERHANG, loads=[at(2500, share=share), at(5500)])[2][1].gap == gap


def test_mirror_images_are_alike_despite_rounding():
    left, right = parts(supports=[at(0.1), at(3000.7)], loads=[at(1500.4)])[2]
    assert left.is_like(right)


def test_of_two_lapped_layers_the_higher_makes_the_weaker_tie():
    bars = [BARS | {"end": 1200}, BARS | {"depth": 1000, "start": 800}]
    beam, statics, (left, right) = parts(bars=bars, loads=[at(2000)])
    assert anchorage.tie_shares(beam, left, statics.applied, False) == approx((0, 1))
    bars = [BARS | {"start": 800}, BARS | {"depth": 1000, "end": 1200}]
    beam, statics, (left, right) = parts(bars=bars, loads=[at(2000)])
    assert anchorage.tie_shares(beam, left, statics.applied, False) == approx((0, 1))
    assert steel.with_its_steel(beam, statics, right, CALIBRATED).section.depth == 1100


def test_the_deflection_leaves_out_that_of_the_weight():
    history = history_to(beam_of(loads=[at(2000)], self_weight=True), 100e3)
    assert moved(history, 2000) == approx([0, 100e3 * (4000**3 / (48 * BENDING) + 1000 / SHEAR)])


def test_places_that_fail_within_rounding_fail_together_and_bearing_is_named_first():
    found = limit(supports=[at(0, 5), at(4000, 5 + 1e-8)], loads=[at(2000)])
    assert found.places == (0, 4000)
    plate = strength(FORCE) / (2000 - 75) / (72 * 400)
    assert limit(supports=[at(0, plate), at(4000)], loads=[at(2000)]).mode.mode is Mode.BEARING


def test_sections_between_tips_have_their_own_steel_and_whole_ones_are_checked_once():
    bars = [BARS, BARS | {"start": 1500}, TOP | {"depth": 500, "start": 1000}]
    beam, statics, spans = parts(bars=bars, loads=[at(2000)])
    assert not limits._between_tips(beam, statics, spans)
    between = limits._between_tips(*parts(bars=bars, loads=[at(700), at(2000)])[:2], [])
    assert [(one.x, one.shares[1:]) for one in between] == [(700, (0, 0)), (2000, (1, 1))]
    found = list(limits._at_bar_ends(beam, statics, spans))
    assert max(one.x for one in found) == 1850
    assert {one.shares for one in found if one.x == 100 and one.sagging} == {(1, 0, 1)}


def test_the_tie_is_weakest_where_the_smaller_layer_is_alone():
    bars = [BARS | {"end": 1200, "count": 4}, BARS | {"start": 800}]
    beam, statics, (left, _) = parts(bars=bars, loads=[at(2000)])
    assert anchorage.tie_shares(beam, left, statics.applied, False) == approx((0, 1))


def test_the_shear_beyond_the_last_of_several_loads_is_a_span_of_its_own():
    line = {"start": 1000, "end": 4000, "share": 0.5}
    loads = [at(400), at(800)]
    spans = parts(loads=loads, distributed_loads=[line | {"share": 1}])[2]
    assert [(span.start_x, span.gap) for span in spans[:3]] == [
        (0, None),
        (400, None),
        (800, Gap.DISTRIBUTED),
    ]
    tables = OVERHANG | {"distributed_loads": [line | {"start": 5000, "end": 5200}]}
    assert parts(**tables, loads=[at(5500)])[2][0].gap == Gap.NO_LOAD


def test_the_weights_shear_is_there_before_the_dead_loads():
    loads = [at(1000, dead=400), at(3000, live=10)]
    history = history_to(beam_of(loads=loads, self_weight=True), 800e3)
    course = history.course(crack_of(history.final.spans[0], [0, 1200e3]))
    assert course.rows[[0, 8, -1], k.SHEAR] == approx(2000 * WEIGHT + np.array([0, 300e3, 500e3]))


def test_stirrups_let_a_shorter_layer_count_in_the_tie():
    bars, stirrups = [BARS, BARS | {"start": 300}], {"ratio": 0.001, "fy": 500}
    beam, statics, (left, _) = parts(bars=bars, stirrups=stirrups, loads=[at(2000)])
    # At the layer's end the worst crack runs 1700 mm to the load, across 200 N/mm of stirrups.
    most = strength(2 * FORCE)
    expected = (most / (most - 100 * 1700**2), 0)
    assert anchorage.tie_shares(beam, left, statics.applied, False) == approx(expected)


def test_a_cantilever_has_no_plate_over_an_indirect_support():
    supports = [at(500), at(4500, indirect=True)]
    assert parts(**OVERHANG | {"supports": supports}, loads=[at(5500)])[2][-1].bearing == 0


def test_between_the_spans_the_beam_cracks_under_its_load_and_weight_together():
    bars = [BARS, TOP | {"count": 6}]
    beam = beam_of(loads=[at(1000), at(3000)], bars=bars, self_weight=True, overhang=100)
    x = np.arange(5, 2000, 10.0)
    weight, section = WEIGHT * (2100 * x - (x + 100) ** 2 / 2), section_of(beam, True)
    bent = np.vectorize(lambda moment: curvature(*section.flexibility, moment))
    added = bent(weight + 400e3 * np.minimum(x, 1000)) - bent(weight)
    expected = 2 * 10 * sum(added * x / 2) + 400e3 * 1000 / SHEAR
    assert moved(history_to(beam, 800e3), 2000)[-1] == approx(expected, rel=0.005)


def test_the_least_sagging_moment_sags_and_a_plates_edge_belongs_to_the_plate():
    tables = {"supports": [at(-1), at(4001)], "overhang": 499, "self_weight": True}
    beam, statics, spans = parts(**tables, loads=[at(2000)])
    demands = {one.x: one for one in limits._between_tips(beam, statics, spans)}
    assert forces_of(demands[0]) == approx((True, 0.5, WEIGHT * (2500 - 500**2 / 2)))
    assert -100 not in demands
    assert {1800, 1850, 2150, 2200} & set(demands) == {1800, 2200}
    beam, statics, _ = parts(**tables, loads=[at(2000)], bars=[BARS | {"start": -150}])
    ends = {one.x: one for one in limits._at_bar_ends(beam, statics, [])}
    assert forces_of(ends[-150])[:2] == approx((True, 0.5 / 300 / 2))  # 1 mm onto the plate


def test_only_bars_below_mid_depth_are_stretched():
    beam = beam_of(bars=[BARS, BARS | {"depth": 600}, BARS | {"depth": 601}])
    assert limits._stretched(beam, True, (0.1, 0.2, 0.3)) == (0.1, 0.3)


def test_whole_bars_that_yield_between_loads_form_a_hinge():
    assert limit(loads=[at(1000), at(3000)], self_weight=True).is_hinge


def test_loads_on_a_ledge_do_not_bear_on_the_web():
    beam = Built(nlshear.load("ledge-beam"))
    stresses = limits.bearing_stresses(beam, statics_of(beam))
    assert [x for x, *_ in stresses] == [support.x for support in beam.supports]


def test_a_line_load_that_ends_within_a_span_still_makes_it_a_distributed_one():
    # The reaction is 0.91 of the load, and only 0.31 comes from the point load.
    line = {"start": 0, "end": 400, "share": 6}
    left, *_ = parts(loads=[at(600, share=4)], distributed_loads=[line])[2]
    assert (left.gap, left.end_x) == (Gap.DISTRIBUTED, approx(600))
    assert left.section.web_bar_ratio == 0


def test_bars_above_mid_depth_do_not_stiffen_the_tie():
    # At the foot the tie is half of that at the load, whatever the long bars at 500 mm add.
    bars = [BARS, BARS | {"start": 1500}, TOP | {"depth": 500, "count": 20, "end": 1400}]
    beam, statics, (left, _) = parts(bars=bars, loads=[at(2000)])
    assert anchorage.tie_shares(beam, left, statics.applied, False)[:2] == approx((1, 0))
