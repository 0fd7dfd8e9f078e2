"""Verdicts, utilisations and rating factors against hand calculations."""

import json
import math
from dataclasses import replace

import pytest

import nlshear
from nlshear.studies.check import strengths
from nlshear.studies.check.design_value import ModelError

HAND = {"stm.geometry": "conventional"}
FLANGE = {"section.flange_width": 900, "section.flange_thickness": 150}
TRUSS = {
    # A tie of 2000 mm² at 400 MPa, under struts at 45°: it yields under 2 × 800 kN.
    "units": "SI",
    "concrete": {"fc": 60},
    "truss": {
        "thickness": 800,
        "depth": 1000,
        "stirrups": {"ratio": 0.004, "fy": 400},
        "web_bars": {"ratio": 0.004, "fy": 400},
        "nodes": [
            {"name": "A", "x": 0, "y": 0, "length": 400, "height": 300, "support": "pin"},
            {"name": "B", "x": 2000, "y": 0, "length": 400, "height": 300, "support": "roller"},
            {"name": "C", "x": 1000, "y": 1000, "length": 600, "height": 300},
        ],
        "struts": [{"start": "A", "end": "C"}, {"start": "B", "end": "C"}],
        "ties": [{"start": "A", "end": "B", "area": 2000, "fy": 400}],
        "loads": [{"node": "C", "dead": 500, "live": 200}],
    },
}
GIRDER = {
    "units": "SI",
    "section": {"width": 400, "height": 1200},
    "concrete": {"fc": 35},
    "bars": [{"depth": 1100, "count": 6, "diameter": 28, "fy": 420}],
    "stirrups": {"ratio": 0.003, "fy": 420, "spacing": 200},
    "web_bars": {"ratio": 0.003, "fy": 420, "spacing": 200},
    "supports": [{"x": 0, "plate": 300}, {"x": 3600, "plate": 300}],
    "loads": [{"x": 1500, "plate": 400, "dead": 400, "live": 200}],
}


def by(method, source, changes=None, code=None):
    return nlshear.check(nlshear.load(source, changes), code, method).checks[0]


@pytest.mark.parametrize(
    ("code", "combination", "dead", "live", "design"),
    [
        ("aci318-19", "1.2 D + 1.6 L", 1.2 * 500, 1.6 * 200, 0.75 * 1600),
        ("aashto-2020", "Strength I", 1.25 * 500, 1.75 * 200, 0.9 * 1600),
        ("ec2", "1.35 G + 1.5 Q", 1.35 * 500, 1.5 * 200, 1600 / 1.15),
    ],
)
def test_a_yielding_tie(code, combination, dead, live, design):
    found = by("stm", TRUSS, code=code)
    assert (found.method, found.verdict, found.combination) == (f"stm:{code}", "pass", combination)
    assert found.design_load == pytest.approx(design)
    assert found.utilisation == pytest.approx((dead + live) / design)
    assert found.rating_factor == pytest.approx((design - dead) / live)
    assert "tie A-B" in found.governs


def test_dead_load_alone_may_govern_while_the_rating_comes_from_the_live_combination():
    found = by("stm", TRUSS, {"truss.loads.0.dead": 900, "truss.loads.0.live": 50})
    assert (found.verdict, found.combination, found.failed) == ("fail", "1.4 D", ("strength",))
    assert found.utilisation == pytest.approx(1.4 * 900 / 1200)
    assert found.rating_factor == pytest.approx((1200 - 1080) / 80)


def test_the_rating_is_negative_if_the_dead_load_alone_fails():
    found = by("stm", TRUSS, {"truss.loads.0.dead": 1100})
    assert found.rating_factor == pytest.approx((1200 - 1320) / 320)


def test_without_live_load_there_is_no_rating():
    assert by("stm", TRUSS, {"truss.loads.0.live": None}).rating_factor is None


def test_own_combinations_replace_the_editions_and_are_needed_where_it_has_none():
    own = {"combinations": [{"name": "Own", "dead": 1.1, "live": 2}]}
    found = by("stm", TRUSS, own, "mc2010")
    assert (found.combination, found.factored_load) == ("Own", pytest.approx(950))
    with pytest.raises(nlshear.InputError, match=r"Add a \[\[combinations\]\] table"):
        nlshear.check(TRUSS, "mc2010")


def test_measured_strengths_are_lowered_for_the_codes_check():
    found = by("stm", TRUSS, {"check.materials": "measured", "truss.ties.0.fy": "400 MPa"})
    assert found.design_load == pytest.approx(1200 / 1.1)
    assert any("fc less 8 MPa" in text for text in found.assumptions)


def test_wang_appendix_b():
    """The interface carries a shear of 345.6 kips by the report's formulas (it prints 342.68 from
    a misprinted width), 13.3 kips of which is dead load. The span takes 0.7202 of the load."""
    sizes = {"loads.0.dead": 13.3 / 0.7202, "loads.0.live": 100}
    found = by("stm", "iii-1.85-03b-v", HAND | sizes, "aashto-2020")
    design, dead, live = 0.7 * 345.6, 1.25 * 13.3, 1.75 * 72.02
    assert found.utilisation == pytest.approx((dead + live) / design, rel=0.005)
    assert found.rating_factor == pytest.approx((design - dead) / live, rel=0.005)


def test_wangs_bent_cap():
    """4.9.2: its factored loads put 1306 kips in a tie that has 0.9 × 16 × 1.56 × 60 = 1348."""
    changes = HAND | {"combinations": [{"name": "Factored", "dead": 1, "live": 1}]}
    for index, load in enumerate((260, 280, 280)):
        changes |= {f"loads.{index}.dead": 0.6 * load, f"loads.{index}.live": 0.4 * load}
    found = by("stm", "bent-cap", changes | {"check.pattern_live": False}, "aashto-2020")
    assert found.utilisation == pytest.approx(1306 / 1348, rel=0.005)
    assert found.rating_factor == pytest.approx((1348 / 1306 - 0.6) / 0.4, rel=0.01)


def test_self_weight_is_factored_and_is_no_part_of_a_load():
    """11.52 kN/m adds 20 kN of shear, and the span takes 2100/3600 of the load."""
    without, with_it = (by("stm", GIRDER, {"self_weight": on}) for on in (False, True))
    assert with_it.factored_load == without.factored_load == pytest.approx(800)
    lost = without.design_load - with_it.design_load
    assert 0.5 < lost / (1.2 * 20 * 3600 / 2100) < 1.05  # less, as some is near the support
    assert any("self-weight is left out" in text for text in without.warnings)
    assert not any("self-weight is left out" in text for text in with_it.warnings)


@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ({"web_bars": None}, "least steel"),
        ({"stirrups.spacing": 500}, "spacing"),
        ({"bars.0.anchorage": "straight", "overhang": 150, "bars.0.diameter": 40}, "anchorage"),
    ],
)
def test_the_verdict_says_which_rule_failed(changes, failed):
    assert by("stm", GIRDER).verdict == "pass"
    found = by("stm", GIRDER, changes)
    assert found.verdict == "fail"
    assert failed in found.failed


def test_it_never_passes_on_sectional_shear_in_a_deep_span():
    found = by("stm", GIRDER, {"stm.model": "sectional", "loads.0.dead": 50, "loads.0.live": 50})
    assert found.verdict == "undetermined"


def test_the_safety_factor():
    """exp(0.8 × 3.8 × √(0.15² + 0.07²)) × √(1 + 0.15²) / 1.05, and more from ten tests."""
    assert ModelError(1.05, 0.15, 10**9, "").safety(0.07) == pytest.approx(1.593, abs=0.001)
    assert ModelError(1.05, 0.15, 10, "").safety(0.07) == pytest.approx(1.625, abs=0.001)


@pytest.mark.parametrize("method", ["2pkt", "fe"])
def test_a_design_value_divides_the_whole_mean_resistance(method):
    stronger = {f"{key}.fy": 462 for key in ("bars.0", "stirrups", "web_bars")}
    mean = nlshear.analyse(nlshear.load(GIRDER, stronger | {"concrete.fc": 43}), method)
    scatter = math.log(mean.peak_load / nlshear.analyse(GIRDER, method).peak_load) / 1.645
    found = by(method, GIRDER)
    design = mean.peak_load / found.safety_factor
    assert f"{scatter:.1%} of scatter" in " ".join(found.assumptions)
    assert 1.5 < found.safety_factor < 1.9
    assert (found.design_load, found.utilisation) == pytest.approx((design, 800 / design))
    assert found.rating_factor == pytest.approx((design - 480) / 320)
    assert found.service.load == 600
    assert 0 < found.service.deflection < mean.deflection_at_peak


@pytest.mark.parametrize(
    ("source", "changes", "words"),
    [
        ("dapped-end", {"support.live": 100}, "for half-joints"),
        (GIRDER, {"openings.0": {"x": 2600, "y": 700, "width": 200, "height": 200}}, "openings"),
        (GIRDER, {"concrete.fc": 140}, "f'c is 148 MPa"),
        (GIRDER, {"bars.0.count": 20, **FLANGE}, "in shear with a flange"),
    ],
)
def test_a_member_outside_every_family_is_undetermined(source, changes, words):
    found = by("fe", source, changes)
    assert (found.verdict, found.design_load, found.rating_factor) == ("undetermined", None, None)
    assert words in found.governs


def test_a_given_tensile_strength_of_steel_rises_with_its_yield_stress():
    member = nlshear.load(GIRDER, {"bars.0.fy": 500, "bars.0.fu": 525})
    bars = strengths.mean(member).bars[0]
    assert (bars.fy, bars.fu) == pytest.approx((550, 577.5))


def test_a_uniformly_loaded_span_gets_an_allowance_and_a_warning():
    line = {"loads": [], "distributed_loads.0": {"start": 0, "end": 3600, "live": "200 kN/m"}}
    found = by("fe", GIRDER, line)
    assert found.safety_factor > by("fe", GIRDER).safety_factor
    assert any("were simple spans" in text for text in found.warnings)


def test_the_verdict_is_the_codes_and_a_failing_estimate_is_warned_of(monkeypatch):
    monkeypatch.setattr(ModelError, "safety", lambda self, scatter: 9.0)
    found = nlshear.check(GIRDER, methods=["2pkt", "stm"])
    assert (found.verdict, found.checks[0].verdict) == ("pass", "fail")
    assert "The code passes this member, but 2pkt fails it" in found.warnings[0]
    alone = nlshear.check(GIRDER, methods="2pkt")
    assert (alone.verdict, alone.is_code_check) == ("fail", False)
    assert "no code check" in alone.warnings[0]


def test_a_run_that_did_not_converge_gives_no_verdict(monkeypatch):
    from nlshear.kinematic import backend

    respond = backend.respond
    monkeypatch.setattr(backend, "respond", lambda *a: replace(respond(*a), status="not_converged"))
    found = by("2pkt", GIRDER)
    assert (found.status, found.verdict) == ("not_converged", "undetermined")


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["-m", "stm", "--set", "truss.loads.0.live=300"], 0),
        (["-m", "stm", "--set", "truss.loads.0.live=9000"], 3),
        (["-m", "2pkt", "--set", "truss.loads.0.live=300"], 1),
        ([], 2),
        (["--code", "aci", "--set", "truss.loads.0.live=300"], 2),
    ],
)
def test_exit_statuses(cli, words, status):
    assert cli("check", "own-truss", *words).exit_code == status


def test_json_python_and_the_page_agree(cli, tmp_path):
    sizes = {"loads.0.dead": 300, "loads.0.live": 200}
    settings = [word for key, size in sizes.items() for word in ("--set", f"{key}={size}")]
    run = cli("check", "s1m", *settings, "-m", "stm:ec2,2pkt", "--json", "--out", tmp_path)
    printed = json.loads(run.stdout)
    assert printed == nlshear.check(nlshear.load("s1m", sizes), "ec2", ["stm", "2pkt"]).to_dict()
    assert printed == json.loads((tmp_path / "check.json").read_text(encoding="utf-8"))
    assert "1.35 G + 1.5 Q" in (tmp_path / "check.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("example", ["transfer-girder", "two-column-cap"])
def test_each_example_with_real_loads_passes_in_one_command(cli, example):
    run = cli("check", example, "-m", "stm")
    assert (run.exit_code, "PASSES" in run.stdout) == (0, True)
