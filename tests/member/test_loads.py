"""Dead and live sizes on every kind of load."""

import pytest

import nlshear

TWO = {"loads.1": {"x": 2600, "plate": 200}}
LINE = {"distributed_loads.0": {"start": 0, "end": 3000}}


def parts(member):
    return [(load.held / 1e3, load.rising) for load in member.applied_loads]


def test_dead_loads_are_held_and_live_loads_rise_in_proportion():
    sizes = {"loads.0.dead": 300, "loads.0.live": 100, "loads.1.live": 300}
    member = nlshear.load("s1m", TWO | sizes)
    assert parts(member) == [(300, 0.25), (0, 0.75)]
    assert member.sizes == (3e5, 4e5)


def test_dead_loads_alone_rise_together_and_have_no_live_factor():
    member = nlshear.load("s1m", TWO | {"loads.0.dead": 300, "loads.1.dead": 100})
    assert parts(member) == [(0, 0.75), (0, 0.25)]
    assert nlshear.analyse(member, "stm").live_factor is None


@pytest.mark.parametrize(
    ("size", "total"),
    [("35 kN/m", 105), ("2.4 klf", 105.08), ("2400 lb/ft", 105.08), ("35,5 N/mm", 106.5), (90, 90)],
)
def test_a_distributed_load_is_a_total_or_per_length(size, total):
    member = nlshear.load("s1m", LINE | {"loads.0.live": 1, "distributed_loads.0.dead": size})
    assert member.sizes.dead == pytest.approx(1e3 * total, rel=1e-4)


def test_a_regions_distributed_load_may_be_per_length():
    load = {"start": [1000, 2000], "end": [3000, 2000], "distributed": True, "live": "50 kN/m"}
    assert nlshear.load("stepped-wall", {"loads.0": load}).sizes == (0, 1e5)


def test_a_size_set_on_the_command_line_replaces_the_share():
    sizes = {f"loads.{index}.live": 100 for index in range(3)}
    assert [load.rising for load in nlshear.load("bent-cap", sizes).loads] == [1 / 3] * 3


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (TWO | {"loads.0.dead": 300}, "loads.1 has no size, and loads.0 has one. Give every load"),
        (
            {"loads.0.dead": 300, "loads.0.share": 2},
            "loads.0.share is given together with dead or live",
        ),
        ({"loads.0.dead": 0, "loads.0.live": 0}, "loads.0 is zero, as is every load. Give one"),
        ({"loads.0.live": "35 kN/m"}, "loads.0.live .* is per length.* Give its force in kN"),
        ({"loads.0.live": "35 MPa"}, "loads.0.live .* is not a force. Write a number, bare or"),
        ({"loads.0.dead": 450_000}, 'loads.0.dead = 450000 .* Write 450 or "450000 N"'),
        ({"loads.0.dead": -50}, "loads.0.dead = -50 .* without a sign"),
        (
            LINE | {"loads.0.live": 1, "distributed_loads.0.live": "5 kN/m2"},
            "distributed_loads.0.live .* is not a load per length. .* kN/m",
        ),
        (
            {"combinations": [{"name": "A", "dead": 1, "dead_min": 1.2}]},
            "0.dead_min is greater than dead",
        ),
        ({"combinations": [{"name": "A", "dead": 0}]}, "combinations.0 has only factors of zero"),
        ({"combinations": [{"name": "A", "dead": 1}] * 2}, "combinations.1.name is used twice"),
    ],
)
def test_bad_loads_are_refused_with_the_key_and_the_fix(changes, words):
    with pytest.raises(nlshear.InputError, match=words):
        nlshear.load("s1m", changes)


@pytest.mark.parametrize(
    ("example", "key"),
    [
        ("s1m", "loads.0"),
        ("corbel", "load"),
        ("dapped-end", "support"),
        ("knee-joint", "loads.0"),
        ("footing", "column"),
        ("ledge-beam", "loads.0"),
        ("own-truss", "truss.loads.0"),
    ],
)
def test_one_load_has_the_capacity_of_its_share_and_a_live_factor(example, key):
    shared = nlshear.analyse(example, "stm")
    sized = nlshear.analyse(nlshear.load(example, {f"{key}.dead": 100, f"{key}.live": 50}), "stm")
    assert (sized.peak_load, sized.peak_shear) == pytest.approx(
        (shared.peak_load, shared.peak_shear)
    )
    assert sized.live_factor == pytest.approx((shared.peak_load - 100) / 50)
    assert shared.live_factor is None


@pytest.mark.parametrize("method", ["2pkt", "fe", "stm"])
@pytest.mark.parametrize("live", ["loads.0.live", "loads.1.live"])
def test_a_member_that_cannot_carry_its_dead_load_says_so(method, live):
    """S1M failed under 1882 kN."""
    sizes = {"loads.0.dead": 4000, "loads.1.dead": 0, live: 100}
    result = nlshear.analyse(nlshear.load("s1m", TWO | sizes), method)
    assert "cannot carry its dead load of 4000 kN" in result.warnings[0]
    assert result.live_factor == pytest.approx((result.peak_load - 4000) / 100)
    assert result.live_factor < 0


@pytest.mark.parametrize(("method", "tolerance"), [("2pkt", 0.01), ("fe", 0.04), ("stm", 0.01)])
def test_held_dead_loads_lead_to_the_capacity_of_the_final_proportions(method, tolerance):
    sizes = {"loads.0.dead": 500, "loads.1.live": 100}
    held = nlshear.analyse(nlshear.load("s1m", TWO | sizes), method)
    shares = {"loads.0.share": 500, "loads.1.share": 100 * held.live_factor}
    together = nlshear.analyse(nlshear.load("s1m", TWO | shares), method)
    assert held.peak_load == pytest.approx(together.peak_load, rel=tolerance)
    right = (500 * 1700 + (held.peak_load - 500) * 2600) / 3400
    assert held.spans[-1].shear == pytest.approx(right, rel=0.003)


def test_a_regions_shear_is_a_share_of_the_live_load_alone():
    sizes = {"loads.0.dead": 400, "loads.0.live": 100, "region.shear_share": 0.5}
    result = nlshear.analyse(nlshear.load("stepped-wall", sizes), "fe")
    assert result.peak_shear == pytest.approx(0.5 * (result.peak_load - 400))
    assert result.curve.shear.max() == pytest.approx(result.peak_shear)


def overhanging(supports, loads):
    return {
        "units": "SI",
        "overhang": 1300,
        "section": {"width": 400, "height": 1200},
        "concrete": {"fc": 30},
        "bars": [{"depth": d, "count": 6, "diameter": 28, "fy": 500} for d in (80, 1100)],
        "stirrups": {"ratio": 0.003, "fy": 500},
        "supports": [{"x": x, "plate": 300} for x in supports],
        "loads": [{"plate": 300, **load} for load in loads],
    }


@pytest.mark.parametrize("method", ["fe", "stm"])
def test_a_beam_on_two_plates_carries_no_more_than_overturns_it(method):
    """100 kN at 2 m from the pivot balance 200 kN at 1 m."""
    beam = overhanging([0, 4000], [{"x": 2000, "dead": 100}, {"x": 5000, "live": 50}])
    result = nlshear.analyse(beam, method)
    assert (result.peak_load, result.live_factor) == pytest.approx((300, 4), rel=0.005)
    assert result.curve is None or result.curve.load.max() == pytest.approx(300)


@pytest.mark.parametrize("method", ["fe", "stm"])
@pytest.mark.parametrize("dead", [0, 20])
def test_a_continuous_beam_goes_on_without_the_plate_that_it_leaves(method, dead):
    loads = [{"x": 1500, "live": 500}, {"x": 4500, "dead": dead}][: 1 + bool(dead)]
    result = nlshear.analyse(overhanging([0, 3000, 6000], loads), method)
    cantilever = overhanging([0, 3000], loads) | {"overhang_right": 4300}
    assert result.peak_load == pytest.approx(
        nlshear.analyse(cantilever, method).peak_load, rel=0.03
    )
    assert any("lifts off" in text and "6000 mm" in text for text in result.warnings)


@pytest.mark.parametrize(("loads", "x"), [([], 2400), ([{"x": 2000, "share": 0.5}], 2000)])
def test_a_load_over_two_bays_is_not_read_at_its_centre_beside_the_inner_support(loads, x):
    beam = overhanging([0, 4800, 9000], loads) | {"distributed_loads": [{"start": 0, "end": 9000}]}
    assert nlshear.analyse(beam, "fe").details["gauge"]["place"][0] == pytest.approx(x)
