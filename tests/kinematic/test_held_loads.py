"""Dead loads stay while the live loads rise. The beam is S1M: 400 × 1200 mm, over 3400 mm."""

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.errors import DeadLoadFails
from nlshear.kinematic.backend import respond

S1M = nlshear.load("s1m").document
BOTH_FACES = [*S1M["bars"], {"depth": 105, "count": 6, "area": 3066, "fy": 652}]
FORMS = ["2pkt", "2pkt:extended", "2pkt:original"]
STIFF = {"concrete": {"fc": 33, "modulus": 30_000, "ft": 4}}
BENDING, SHEAR = 30_000 * 400 * 1200**3 / 12, 30_000 / 2.4 * 400 * 1000


def load(x, dead=0, live=0):
    return {"x": x, "plate": 300, "dead": dead, "live": live}


def run(method="2pkt", **tables):
    return nlshear.analyse(nlshear.load(S1M | tables), method)


def said(result, words):
    return any(words in warning for warning in result.warnings)


MEMBERS = [
    {"loads": [load(1100, dead=900), load(2300, live=100)]},
    {"loads": [load(1700, 300, 100), load(800, dead=400)], "self_weight": True},
    {
        "loads": [load(1500, live=100)],
        "distributed_loads": [{"start": 0, "end": 3400, "dead": 400}],
    },
    {"loads": [load(1700, live=100), load(4400, dead=60)], "overhang": 1300, "bars": BOTH_FACES}
    | {"distributed_loads": [{"start": 0, "end": 3400, "dead": 100}]},
]


@pytest.mark.parametrize("method", FORMS)
@pytest.mark.parametrize("tables", MEMBERS)
def test_the_capacity_is_that_of_a_proportional_run_at_the_final_sizes(method, tables):
    held = run(method, **tables)

    def final(one):
        size = one["dead"] + held.live_factor * one.get("live", 0)
        return one | {"dead": 0, "live": size / 3}

    keys = {"loads", "distributed_loads"} & set(tables)
    alike = run(method, **tables | {key: [final(one) for one in tables[key]] for key in keys})
    assert alike.live_factor == approx(3)
    assert (held.peak_load, held.peak_shear) == approx((alike.peak_load, alike.peak_shear))
    assert held.failure_mode == alike.failure_mode
    assert held.critical_span.start == alike.critical_span.start
    assert held.deflection_at_peak == approx(alike.deflection_at_peak, rel=1e-4)
    assert held.details["at_peak"] == approx(alike.details["at_peak"], rel=1e-4)


@pytest.mark.parametrize("method", FORMS)
def test_a_span_that_carries_mostly_dead_load_may_fail_first(method):
    # The live load alone would fail the span beside it, which takes 88 % of it.
    steel = {"bars": [S1M["bars"][0] | {"ratio": 0.02}]}
    steel["supports"] = [{"x": -600, "plate": 150}, {"x": 3400, "plate": 150}]
    dead = 0.95 * run(method, **steel, loads=[load(2200, dead=1)]).peak_load
    result = run(method, **steel, loads=[load(2200, dead=dead), load(2900, live=100)])
    live = 100 * result.live_factor
    assert result.peak_load == approx(dead + live)
    assert (result.critical_span.start, result.critical_span.end) == (-600, 2200)
    assert result.peak_shear == approx(dead * 1200 / 4000 + live * 500 / 4000)


def test_the_loading_zone_takes_its_share_of_the_plate_from_the_forces_at_failure():
    result = run("2pkt:original", loads=[load(2200, dead=1650), load(2900, live=100)])
    assert result.details["geometry"]["clz_length"] == approx(result.peak_shear / 1650 * 300)


@pytest.mark.parametrize("method", FORMS[:2])
def test_the_curve_runs_from_zero_through_the_dead_load(method):
    result = run(method, loads=[load(1100, dead=900), load(2300, live=100)])
    curve, along = result.curve, result.details["along_curve"]
    up = slice(curve.load.argmax() + 1)
    assert (curve.load[0], curve.deflection[0], curve.shear[0]) == (0, 0, 0)
    assert np.isclose(curve.load, 900).any() and np.diff(curve.load[up]).min() > 0
    dead, live = np.minimum(curve.load, 900), np.maximum(curve.load - 900, 0)
    left = (2300 * dead + 1100 * live) / 3400
    assert curve.shear == approx(left if result.critical_span.start == 0 else curve.load - left)
    carried = sum(np.array(along[key]) for key in ("clz", "interlock", "stirrups", "dowels"))
    assert carried == approx(curve.shear, abs=1e-3)
    assert np.interp(900, curve.load[up], along["widest_crack_width"][up]) > 0.1


def test_the_elastic_deflection_is_that_of_the_dead_load_where_it_stands():
    result = run(loads=[load(1000, dead=100), load(2200, live=100)], gauge={"x": 2200}, **STIFF)
    # A load at a, read at c from the other end: P a c (L² − a² − c²) / 6 E I L + P a c / G A L.
    expected = 1000 * 1200 / 3400 * ((3400**2 - 1000**2 - 1200**2) / (6 * BENDING) + 1 / SHEAR)
    up = slice(result.curve.load.argmax())
    found = np.interp(100, result.curve.load[up], result.curve.deflection[up])
    assert found == approx(100e3 * expected, rel=0.01)


def test_dead_load_on_an_overhang_lifts_the_span_before_the_live_load_comes():
    loads = [load(1700, dead=60, live=100), load(4400, dead=100)]
    result = run(loads=loads, overhang=1300, bars=BOTH_FACES, **STIFF)
    down = 60e3 * (3400**3 / (48 * BENDING) + 3400 / (4 * SHEAR))
    expected = down - 100e3 * 1000 * 3400**2 / (16 * BENDING)
    up = slice(result.curve.load.argmax())
    found = np.interp(160, result.curve.load[up], result.curve.deflection[up])
    assert found == approx(expected, abs=0.01 * down)


def test_a_hinge_forms_when_the_dead_and_live_moments_add_up_to_its_strength():
    bars = [S1M["bars"][0] | {"ratio": 0.002}]
    result = run(
        bars=bars,
        stirrups={"ratio": 0.004, "fy": 500},
        loads=[load(1700, dead=500), load(800, live=100)],
    )
    force = 0.002 * 400 * 1095 * 652
    strength = 1.04 * force * (1095 - force / (2 * 400 * 33)) / 1000
    live = 100 * result.live_factor
    right = 250 + live * 800 / 3400  # The plate's pressure takes V² lb / 2P off the moment.
    assert right * 1700 - (500 - right) * 300 * (right / 500) / 2 == approx(strength, rel=0.002)
    along, loads = result.details["along_curve"], result.curve.load[:-1]
    assert not np.array(along["plastic_strain"][:-1])[loads <= 500].any()


@pytest.mark.parametrize("method", FORMS)
def test_a_beam_that_cannot_carry_its_dead_load_says_so(method):
    tables = {"loads": [load(1700, dead=2500), load(800, live=100)]}
    with pytest.raises(DeadLoadFails):
        respond(nlshear.load(S1M | tables), method.partition(":")[2] or "full")
    result = run(method, **tables)
    assert said(result, "cannot carry its dead load") and result.live_factor < 0
    assert result.peak_load == approx(run(method).peak_load)


def test_coverage_is_judged_by_the_forces_at_failure():
    line, form = {"start": 0, "end": 3400}, "2pkt:extended"
    point = run(form, loads=[load(1700, dead=1500)], distributed_loads=[line | {"live": 100}])
    assert point.status == "ok"
    spread = run(form, loads=[load(1700, live=100)], distributed_loads=[line | {"dead": 2000}])
    assert spread.status == "not_applicable" and said(spread, "distributed load")


def test_dead_load_holds_a_support_down_until_the_live_load_lifts_it():
    tables = {"overhang": 1300, "bars": BOTH_FACES}
    light = run(loads=[load(300, dead=50), load(4400, live=100)], **tables)
    assert light.status == "not_applicable" and said(light, "lift")
    heavy = run(loads=[load(200, dead=900), load(4400, live=100)], **tables)
    assert heavy.critical_span.start == 3400 and heavy.details["reactions"][0] > 0


def test_a_load_of_no_size_changes_nothing():
    assert run(loads=[load(1700, live=1), load(800)]).peak_load == approx(run().peak_load)
