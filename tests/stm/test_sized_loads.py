"""Dead loads stay while live loads rise, and a design check judges a member at its own loads."""

import math
import tomllib

import pytest

import nlshear
from nlshear.io.truss_file import truss_file

GRID = {"ratio": 0.003, "fy": 420}
TIE = 1500 * 420 / 1000  # kN
LEVER = 1000  # mm: d is 1100, and the top nodes are 200 high


def beam(loads, span=3000, **tables):
    return {
        "units": "SI",
        "section": {"width": 500, "height": 1200},
        "concrete": {"fc": 40},
        "bars": [{"depth": 1100, "area": 1500, "count": 5, "fy": 420}],
        "stirrups": GRID,
        "web_bars": GRID,
        "supports": [{"x": 0, "plate": 400}, {"x": span, "plate": 400}],
        "loads": [{"plate": 400, **load} for load in loads],
        "stm": {"top_node_height": 200, "split_nodes": False},
        **tables,
    }


def run(document, edition="aci318-19"):
    return nlshear.analyse(nlshear.load(document), f"stm:{edition}")


def test_the_dead_load_stays_for_the_nominal_and_the_factored_load():
    """Under the live load, M = D × 1000 × 1000 / 3000 + L × 2000 × 1000 / 3000 = φ T z."""
    result = run(beam([{"x": 1000, "dead": 300}, {"x": 2000, "live": 100}]))
    assert result.peak_load == pytest.approx(300 + (TIE - 100) * 1.5, rel=1e-3)
    assert result.factored_load == pytest.approx(300 + (0.75 * TIE - 100) * 1.5, rel=1e-3)
    assert result.live_factor == pytest.approx((TIE - 100) * 1.5 / 100, rel=1e-3)
    for listing in (result.details, result.details["factored"]):
        loads = {node["name"]: node["load"][1] for node in listing["truss"]["nodes"]}
        assert loads["P1"] == pytest.approx(-300)


def test_a_dead_load_over_the_factored_capacity_rises_alone():
    """Alone it fails at 1.5 T = 945 kN. At 800 kN, the moment under it leaves room for 290 kN."""
    result = run(beam([{"x": 1000, "dead": 800}, {"x": 2000, "live": 100}]))
    assert result.peak_load == pytest.approx(800 + 3 * TIE - 1600, rel=1e-3)
    assert result.factored_load == pytest.approx(0.75 * 1.5 * TIE, rel=1e-3)


def test_a_beam_that_cannot_carry_its_dead_load_says_so():
    result = run(beam([{"x": 1000, "dead": 1000}, {"x": 2000, "live": 100}]))
    assert result.peak_load == pytest.approx(1.5 * TIE, rel=1e-3)
    assert "cannot carry its dead load" in result.warnings[0]


@pytest.mark.parametrize(("area", "live"), [(400, 400 * 0.42), (3000, 400 * 1500 / 1000)])
def test_a_dead_load_holds_a_support_down_against_a_live_overhang(area, live):
    """The top bars yield at L × 1000 = As fy z, or the beam tips at L × 1000 = D × 1500."""
    document = beam([{"x": 1500, "dead": 400}, {"x": 4000, "live": 100}], overhang=1400, stm={})
    document["bars"].append({"depth": 100, "area": area, "count": 5, "fy": 420})
    result = run(document)
    assert result.peak_load == pytest.approx(400 + live, rel=2e-3)
    assert any("lift the beam" in text for text in result.warnings) == (area == 3000)


def test_the_exported_truss_of_a_sized_beam_carries_the_same():
    member = nlshear.load(beam([{"x": 1000, "dead": 300}, {"x": 2000, "live": 100}]))
    result = nlshear.analyse(member, "stm")
    again = run(tomllib.loads(truss_file(member, result)))
    assert again.peak_load == pytest.approx(result.peak_load, rel=1e-3)


def checked(document, code="aci318-19"):
    return nlshear.check(nlshear.load(document), code, [f"stm:{code}"]).checks[0]


@pytest.mark.parametrize(("share", "failed"), [(0.95, ()), (1.05, ("spacing",))])
def test_stirrups_need_the_closer_spacing_only_if_the_members_own_shear_asks(share, failed):
    """At 300 mm they are within d/2 and over d/4, which holds from Vs = 4 √f'c bw d."""
    root = math.sqrt(30 / 0.00689476) * 0.00689476
    shear = 0.75 * (2 + 4) * root * 300 * 720 / 1000
    document = beam([{"x": 2400, "live": share * 2 * shear / 1.6}], 4800, stm={})
    document |= {
        "section": {"width": 300, "height": 800},
        "concrete": {"fc": 30},
        "bars": [
            {"depth": 720, "area": 5500, "count": 5, "fy": 420},
            {"depth": 60, "area": 2500, "count": 5, "fy": 420},
        ],
        "stirrups": {"ratio": 0.006, "fy": 400, "spacing": 300, "leg_spacing": 100},
    }
    found = checked(document, "aci318-14")
    assert found.utilisation < 1
    assert found.failed == failed


def test_a_check_takes_a_truss_where_sections_would_carry_more():
    """a/d is 2.2, which is too flat for a direct strut, and the clear span is under 2 h."""
    document = beam([{"x": 2420, "live": 100}], 4840, stm={})
    document["bars"][0]["area"] = 9000
    assert run(document).details["sectional_stand_in"]
    found = checked(document)
    assert found.verdict == "pass"
    assert found._result.details["model"] == "two-panel truss"


def test_a_short_anchorage_is_named_as_what_limits_the_capacity():
    document = beam([{"x": 1500, "live": 100}], overhang=200)
    document["bars"][0] |= {"anchorage": "straight", "count": 2}
    document["stm"]["model"] = "direct"  # stirrups would ease the pull at the support
    assert run(document).details["factored_limited_by"] == ["anchorage"]
    assert run(beam([{"x": 1500, "live": 100}])).details["factored_limited_by"] == []


def test_an_exported_truss_gains_no_factored_capacity_from_bars_that_are_too_short():
    document = beam([{"x": 1500, "live": 100}])
    document["bars"][0] |= {"anchorage": "straight", "start": 150}
    member = nlshear.load(document)
    result = nlshear.analyse(member, "stm")
    again = run(tomllib.loads(truss_file(member, result)))
    assert again.peak_load == pytest.approx(result.peak_load, rel=1e-3)
    assert result.factored_load is again.factored_load is None
