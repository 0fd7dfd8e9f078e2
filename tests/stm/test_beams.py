"""Beams: hand calculations of each model, and what must hold for any beam."""

import copy
import math

import numpy as np
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

import nlshear
from nlshear.errors import InputError
from nlshear.member.statics import applied
from nlshear.methods import METHODS

EDITIONS = [name for name in METHODS if name.startswith("stm:")]
HAND = {"stm.geometry": "conventional"}
GRID = {"ratio": 0.003, "fy": 400}


def beam(span=2400, loads=(1200,), area=2000, **tables):
    """300 × 1000 with d = 900, plates of 200, f'c = 30 and fy = 500."""
    return {
        "units": "SI",
        "section": {"width": 300, "height": 1000},
        "concrete": {"fc": 30},
        "bars": [{"depth": 900, "count": 4, "area": area, "fy": 500}],
        "supports": [{"x": 0, "plate": 200}, {"x": span, "plate": 200}],
        "loads": [{"x": x, "plate": 200} for x in loads],
        **tables,
    }


def run(document, changes=None, method="stm"):
    return nlshear.analyse(nlshear.load(document, changes), method)


def check(result, start):
    return next(c for c in result.details["checks"] if c["element"].startswith(start))


def said(result, words):
    return any(words in warning for warning in result.warnings)


def test_a_light_tie_yields_at_the_stress_blocks_lever_arm():
    result = run(beam(area=600), HAND)
    block = 600 * 500 / (0.85 * 30 * 300)
    assert result.peak_shear == pytest.approx(300 * (900 - block / 2) / 1200)
    assert result.failure_mode == "tie yielding"


def test_two_loads_make_a_trapezoid_whose_struts_crush():
    result = run(beam(3400, (1200, 2200), 4000), {"stm.top_node_height": 200}, "stm:aci318-14")
    sin, cos = 800 / math.hypot(800, 1200), 1200 / math.hypot(800, 1200)
    assert result.peak_shear == pytest.approx(0.51 * 30 * 200 * (sin + cos) * 300 * sin / 1e3)
    assert result.factored_load == pytest.approx(0.75 * result.peak_load)


def test_a_two_panel_truss_carries_what_the_stirrups_between_its_fans_do():
    options = {"stm.model": "two-panel", "stm.top_node_height": 200} | HAND
    result = run(
        beam(3600, (1800,), 4000, stirrups=GRID, web_bars=GRID), options | {"concrete.fc": 60}
    )
    length = 1800 - 2 * 800 * math.tan(math.radians(25))
    assert result.peak_shear == pytest.approx(0.003 * 300 * length * 400 / 1e3)
    assert result.failure_mode == "stirrup yielding"


def test_both_paths_together_carry_more_than_either():
    document = beam(3200, (1600,), 5000, stirrups=GRID, web_bars=GRID)
    direct, panels, best = (
        run(document, {"stm.model": model}) for model in ("direct", "two-panel", "best")
    )
    assert best.peak_load > 1.05 * max(direct.peak_load, panels.peak_load)
    assert best.details["model"] == "direct strut with a two-panel truss"


@pytest.mark.parametrize("method", EDITIONS)
def test_no_fixed_node_height_beats_the_optimised_one(method):
    document = beam(2800, (1400,), 4000, stirrups=GRID)
    best = run(document, method=method).peak_load
    for changes in (HAND, *({"stm.top_node_height": height} for height in (80, 200, 320))):
        assert run(document, changes, method).peak_load <= best * 1.002


@pytest.mark.parametrize(("method", "part"), [("stm:csa-a23.3", 1.0), ("stm:aashto-1998", 0.5)])
def test_the_struts_strength_is_that_at_the_ties_own_strain(method, part):
    result = run(beam(3000, (1500,), 6000), HAND | {"stm.top_node_height": 300}, method)
    cot, shear = 2.0, result.peak_shear * 1e3
    strain = part * shear * cot / (6000 * 200_000)
    strength = 30 / (0.8 + 170 * (strain + (strain + 0.002) * cot**2))
    assert shear == pytest.approx(strength * 300 * 200 * (1 + cot) / (1 + cot**2), rel=1e-5)


def test_fip_gives_stirrups_their_share_of_a_load_near_a_support():
    document = beam(area=4000, stirrups=GRID)
    result = run(document, HAND | {"stm.top_node_height": 200}, "stm:fip-1999")
    stirrups = 0.003 * 300 * (0.85 * 1200 - 800 / 4) * 400 / 1e3
    assert result.peak_shear == pytest.approx(stirrups / ((2 * 1200 / 800 - 1) / 3))


def test_fip_has_no_truss_for_that_load_without_stirrups():
    result = run(beam(), method="stm:fip-1999")
    assert result.status == "not_applicable"
    assert said(result, "needs stirrups once a load is over z/2")


def test_a_slender_span_is_checked_by_sections():
    result = run(beam(6000, (3000,), 6000, stirrups=GRID), method="stm:aci318-14")
    assert result.peak_shear == pytest.approx((0.16607 * 30**0.5 + 1.2) * 270, rel=1e-4)
    assert result.failure_mode == "sectional shear"


@pytest.mark.parametrize(
    ("method", "tables", "warned"),
    [
        ("stm:aci318-14", {}, True),
        ("stm:ec2", {}, True),
        ("stm", {}, False),
        ("stm:ec2", {"stirrups": GRID}, False),
    ],
)
def test_an_edition_that_overrates_deep_sections_says_so(method, tables, warned):
    assert said(run(beam(6000, (3000,), 6000, **tables), method=method), "size effect") == warned


def test_the_slender_span_of_an_off_centre_load_can_govern():
    result = run(
        beam(4000, (1000,), 6000), {"supports.0.plate": 400, "loads.0.plate": 600}, "stm:aci318-14"
    )
    assert result.details["critical_span"] == "left of S2"
    assert result.peak_load == pytest.approx(4 * 0.16607 * 30**0.5 * 270, rel=1e-4)


def test_a_deep_span_too_flat_for_a_strut_says_so():
    result = run(beam(4300, (2150,), 4000))
    assert result.details["model"] == "sectional shear"
    assert said(result, "least angle of 25°")


def test_nearly_equal_loads_carry_nearly_what_equal_ones_do():
    document = beam(3400, (1200, 2200), 4000)
    uneven = run(document, {"loads.0.share": 1.01})
    assert uneven.peak_load == pytest.approx(run(document).peak_load, rel=0.01)


def test_a_distributed_load_on_a_deep_beam_acts_at_the_quarter_points():
    document = beam(3000, (), 600, distributed_loads=[{"start": 0, "end": 3000}])
    lever = 900 - 600 * 500 / (0.85 * 30 * 300) / 2
    assert run(document, HAND).peak_load == pytest.approx(8 * 300 * lever / 3000)


def test_a_distributed_load_on_a_slender_beam_is_checked_at_d_from_the_support():
    document = beam(10_000, (), 6000, distributed_loads=[{"start": 0, "end": 10_000}])
    result = run(document, method="stm:aci318-14")
    assert result.peak_load * 0.4 == pytest.approx(0.16607 * 30**0.5 * 270, rel=1e-4)


def test_self_weight_takes_its_moment_from_the_tie():
    light, heavy = (run(beam(area=600, self_weight=flag), HAND) for flag in (False, True))
    assert light.peak_load - heavy.peak_load == pytest.approx(24 * 0.3 * 2.4 / 2, rel=1e-4)


def test_self_weight_that_reverses_a_shear_below_the_nominal_load_leaves_a_factored_one():
    """The far span's shear changes sign between the two loads; the near bearing governs both."""
    result = run(beam(7900, (257,), 800, self_weight=True), {"concrete.fc": 20})
    bearing, weight, share = 0.68 * 20 * 60, 7.2 * 8.6 / 2, 1 - 257 / 7900
    assert result.peak_load == pytest.approx((bearing - weight) / share, rel=1e-3)
    assert result.factored_load == pytest.approx((0.75 * bearing - weight) / share, rel=1e-3)


def test_the_factored_load_has_nodes_sized_for_factored_strengths():
    """Eurocode 2: the tie yields at fy / 1.15, against a back face at ν' fck / 1.5."""
    result, tie = (
        run(beam(area=600), {"stm.split_nodes": False, "loads.0.plate": 400}, "stm:ec2"),
        300_000 / 1.15,
    )
    block = tie / (0.88 * 30 / 1.5 * 300)
    assert result.factored_shear == pytest.approx(tie * (900 - block / 2) / 1200e3, rel=2e-3)
    own = result.details["factored"]["checks"]
    assert max(check["demand"] / check["factored"] for check in own) == pytest.approx(1)
    assert "factored" not in run(beam(area=600)).details


@pytest.mark.parametrize(
    ("method", "changes", "words"),
    [
        ("stm:aashto-2020", {"concrete.fc": 110}, "covers concrete of up to 103"),
        ("stm:ec2", {"concrete.fc": 95}, "covers concrete of up to 90 MPa"),
        ("stm:csa-a23.3", {"bars.0.fy": 550}, "a yield stress of at most 500 MPa"),
    ],
)
def test_materials_beyond_an_editions_scope_are_warned_of(method, changes, words):
    assert said(run(beam(), changes, method), words)
    assert not said(run(beam(), method=method), words)


def test_slender_spans_with_no_top_bars_are_simple_spans():
    document = beam(6000, (3000, 9000), 5000)
    document["supports"].append({"x": 12_000, "plate": 200})
    result = run(document, method="stm:aci318-14")
    assert result.peak_load == pytest.approx(4 * 0.16607 * 30**0.5 * 270, rel=1e-4)


def test_a_load_on_an_overhang_pulls_on_the_top_bars():
    document = beam(2400, (-1000, 3400), overhang=1300)
    document["bars"].append({"depth": 80, "count": 3, "area": 600, "fy": 500})
    lever = 920 - 600 * 500 / (0.85 * 30 * 300) / 2
    assert run(document, HAND).peak_shear == pytest.approx(300 * lever / 1000)


def test_a_continuous_beam_yields_over_its_support_and_in_its_spans():
    document = beam(2400, (1200, 3600), 400)
    document["supports"].append({"x": 4800, "plate": 200})
    simple = run(document, {"stm.top_node_height": 200})
    assert simple.peak_load == pytest.approx(2 * 4 * 200 * 800 / 2400)
    document["bars"].append({"depth": 100, "count": 2, "area": 400, "fy": 500})
    assert run(document).peak_load == pytest.approx(2 * 6 * 200 * 800 / 2400)
    assert said(run(document, {"stm.top_node_height": 300}), "top_node_height is ignored")


def test_a_narrow_plate_is_confined_by_the_concrete_round_it():
    result = run(beam(), {"supports.0.plate_width": 200})
    gain = math.sqrt(300 * 300 / (200 * 200))
    assert check(result, "node S1 (CCT), bearing")["nominal"] == pytest.approx(0.68 * gain * 1200)


def test_a_short_anchorage_limits_the_tie():
    changes = {"bars.0.anchorage": "hook", "bars.0.diameter": 32, "overhang": 150}
    result = run(beam(), changes | HAND | {"stm.top_node_height": 200}, "stm:aci318-14")
    available, needed = 150 - 50 + 100 + 100 * 1.5, 0.02 * 500 / (0.083035 * 30**0.5) * 32
    anchorage = check(result, "anchorage of tie S1-S2 at node S1")
    assert anchorage["nominal"] == pytest.approx(3217 * 0.5 * available / needed, rel=1e-3)
    assert said(result, "shorter than the development length")


def test_an_indirect_support_is_a_ctt_node_that_needs_hanging_steel():
    document = beam(area=4000)
    result = run(document, {"supports.0.indirect": True})
    assert check(result, "node S1 (CTT), strut-to-node")["formula"].startswith("0.85")
    assert said(result, "must hang up its whole reaction")
    document["extra_stirrups"] = [{"start": -100, "end": 100, "ratio": 0.01, "fy": 400}]
    hung = run(document, {"supports.0.indirect": True})
    assert (hung.peak_shear, hung.failure_mode) == (pytest.approx(240), "hanger yielding")


def test_a_top_node_too_tall_is_refused():
    with pytest.raises(InputError, match=r"stm\.top_node_height .* at most 800 mm"):
        run(beam(), {"stm.top_node_height": 850})


@pytest.mark.parametrize("method", EDITIONS)
def test_us_units_give_the_same_answer(method):
    si = beam(3000, (1100,), 3000, stirrups=GRID)
    us = {
        "units": "US",
        "section": {"width": 300 / 25.4, "height": "1 m"},
        "concrete": {"fc": "30 MPa"},
        "bars": [{"depth": 900 / 25.4, "count": 4, "area": 3000 / 25.4**2, "fy": "500 MPa"}],
        "stirrups": {"ratio": "0.3 %", "fy": "400 MPa"},
        "supports": [{"x": 0, "plate": 200 / 25.4}, {"x": 3000 / 25.4, "plate": "200 mm"}],
        "loads": [{"x": 1100 / 25.4, "plate": 200 / 25.4}],
    }
    kips = run(us, method=method).peak_shear
    assert kips * 4.4482216 == pytest.approx(run(si, method=method).peak_shear, rel=1e-6)


@st.composite
def beams(draw):
    span = draw(st.integers(15, 90)) * 100
    places = st.integers(1, span // 250 - 1).map(lambda n: n * 250 + 7)
    loads = draw(st.lists(places, min_size=1, max_size=3, unique=True))
    document = beam(span, loads, draw(st.integers(8, 80)) * 100, self_weight=draw(st.booleans()))
    document["concrete"]["fc"] = draw(st.integers(20, 80))
    if draw(st.booleans()):
        document["stirrups"] = {"ratio": draw(st.sampled_from([0.001, 0.003, 0.008])), "fy": 400}
    if draw(st.booleans()):
        document["bars"].append({"depth": 70, "count": 2, "area": 1500, "fy": 500})
        if draw(st.booleans()):
            document["supports"].append({"x": span + 2500, "plate": 300})
            document["distributed_loads"] = [{"start": span, "end": span + 2500, "share": 2}]
    return document


@settings(max_examples=30, phases=[Phase.generate])
@given(beams(), st.sampled_from(EDITIONS))
def test_any_truss_is_in_equilibrium_within_its_checks_and_the_same_mirrored(document, method):
    assume(min(applied(nlshear.load(document)).reactions) > 0.02)
    result = run(document, method=method)
    nodes = {node["name"]: node for node in result.details["truss"]["nodes"]}
    net = {name: np.add(node["load"], node["reaction"]) for name, node in nodes.items()}
    for member in result.details["truss"]["members"]:
        along = np.subtract(nodes[member["end"]]["at"], nodes[member["start"]]["at"])
        net[member["start"]] += member["force"] * along / np.linalg.norm(along)
        net[member["end"]] -= member["force"] * along / np.linalg.norm(along)
        assert (member["force"] > 0) == (member["type"] == "tie")
    assert np.abs(list(net.values())).max() < 1e-5 * result.peak_load
    length = document["supports"][-1]["x"] + 700 + 50 * (len(document["supports"]) - 2)
    weight = document["self_weight"] * 24e-6 * 300 * length
    total = -sum(node["load"][1] for node in nodes.values())
    assert total == pytest.approx(result.peak_load + weight)
    assert 0.999 < max(c["demand"] / c["nominal"] for c in result.details["checks"]) < 1 + 1e-9
    assert 0 < result.factored_load <= result.peak_load

    mirrored = copy.deepcopy(document)
    for plate in mirrored["supports"] + mirrored["loads"]:
        plate["x"] *= -1
    for line in mirrored.get("distributed_loads", []):
        line["start"], line["end"] = -line["end"], -line["start"]
    other = run(mirrored, method=method)
    assert (other.peak_load, other.peak_shear) == pytest.approx(
        (result.peak_load, result.peak_shear), rel=1e-5
    )


def test_a_load_rises_past_the_point_where_an_end_reaction_changes_sign():
    """Self-weight lifts the short span's end with 13.5 kN, which 0.023 of 588 kN undoes."""
    document = beam(9000, (3757, 7257), 3000, self_weight=True, concrete={"fc": 39})
    document["bars"].append({"depth": 70, "count": 2, "area": 1500, "fy": 500})
    document["supports"].append({"x": 11500, "plate": 300})
    document["distributed_loads"] = [{"start": 9000, "end": 11500, "share": 2}]
    result = run(document)
    assert max(c["demand"] / c["nominal"] for c in result.details["checks"]) == pytest.approx(1)
    assert result.peak_load > 600 and result.factored_load < 0.9 * result.peak_load
