import pytest
from pytest import approx

import nlshear
from nlshear.kinematic.built import Built
from nlshear.kinematic.spans import Statics
from nlshear.kinematic.stretches import spans_of
from nlshear.member.statics import applied, permanent

S1M = nlshear.load("s1m").document
BOTH_FACES = [*S1M["bars"], {"depth": 105, "count": 6, "area": 3066, "fy": 652}]
FORMS = ["2pkt", "2pkt:extended", "2pkt:original"]


def plates(*xs, plate=300, **more):
    return [{"x": x, "plate": plate, **more} for x in xs]


def run(method="2pkt", **tables):
    return nlshear.analyse(nlshear.load(S1M | tables), method)


def said(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("method", FORMS)
def test_the_weaker_span_is_reported_with_its_own_shear(method):
    result = run(method, loads=plates(1400))
    spans = result.details["spans"]
    assert [span["a_over_d"] for span in spans] == approx([1400 / 1095, 2000 / 1095])
    assert result.peak_load == approx(min(span["load"] for span in spans))
    share = (2000 / 3400, 1400 / 3400)[result.details["critical_span"]]
    assert result.peak_shear == approx(share * result.peak_load)


@pytest.mark.parametrize("method", FORMS)
def test_a_plate_cut_in_two_carries_what_the_whole_one_does(method):
    whole, halves = (
        run(method, loads=plates(1100)),
        run(method, loads=plates(1025, 1175, plate=150)),
    )
    assert halves.peak_load == approx(whole.peak_load, rel=0.02)


@pytest.mark.parametrize("method", FORMS)
@pytest.mark.parametrize(("x", "plate"), [(400, 20), (400, 600), (2500, 900)])
def test_a_tiny_load_changes_nothing(method, x, plate):
    tiny = plates(x, plate=plate, share=1e-4)
    assert run(method, loads=plates(1100) + tiny).peak_load == approx(
        run(method, loads=plates(1100)).peak_load, rel=0.002
    )


def test_two_loads_on_one_side_give_a_crack_to_both_and_one_under_the_nearer():
    alone = run("2pkt:original", loads=plates(1700))
    result = run("2pkt:original", loads=plates(1700) + plates(200, 3200, share=0.3))
    both, farther = result.details["spans"][:2]
    assert (both["load_x"], farther["load_x"]) == approx(((0.3 * 200 + 0.5 * 1700) / 0.8, 1700))
    assert (both["shear"], farther["shear"]) == approx(
        (both["load"] * 0.8 / 1.6, farther["load"] * 0.5 / 1.6)
    )
    # The added loads add 7 % to the tie's force, and nothing to the shear in the second crack.
    assert 0.95 * alone.peak_shear < farther["shear"] < alone.peak_shear


@pytest.mark.parametrize("method", FORMS)
def test_a_cantilever_is_a_simple_span_upside_down(method):
    simple = run(method, bars=BOTH_FACES, supports=plates(0, 4400), loads=plates(1200, 3200))
    turned = run(
        method, bars=BOTH_FACES, supports=plates(1200, 3200), loads=plates(0, 4400), overhang=1500
    )
    assert turned.peak_load == approx(simple.peak_load)
    assert turned.deflection_at_peak == approx(simple.deflection_at_peak)


@pytest.mark.parametrize("method", FORMS)
def test_self_weight_takes_its_shear_off_the_load(method):
    weight = 2.4e-5 * 400 * 1200 * 3400 / 1000
    assert run(method, self_weight=True).peak_load == approx(run(method).peak_load - weight, 1e-4)


def test_extra_stirrups_count_only_where_they_cover_the_span():
    def extra(start, end):
        return run(extra_stirrups=[{"start": start, "end": end, "ratio": 0.001, "fy": 490}])

    assert extra(0, 3400).peak_load == approx(run(stirrups={"ratio": 0.002, "fy": 490}).peak_load)
    assert extra(0, 2500).peak_load == approx(run().peak_load)


def test_bending_between_the_loads_is_checked():
    bars = [S1M["bars"][0] | {"ratio": 0.002}]
    line = [{"start": 0, "end": 6000, "share": 1.5}]
    result = run(
        bars=bars, supports=plates(0, 6000), loads=plates(600, 5400), distributed_loads=line
    )
    force = 0.002 * 400 * 1095 * 652
    moment = result.peak_load * 1000 * (600 + 1.5 * 6000 / 8) / 3.5
    assert moment == approx(force * (1095 - force / 26_400), rel=0.045)
    assert result.failure_mode.startswith("flexure")


@pytest.mark.parametrize("method", FORMS)
@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        ({"openings": [{"x": 800, "y": 600, "diameter": 300}]}, "opening"),
        (
            {"loads": plates(1100, 2300), "openings": [{"x": 1700, "y": 950, "diameter": 300}]},
            "compression zone",
        ),
        ({"overhang": 1500, "loads": plates(1700) + plates(4600, share=0.1)}, "no bars"),
        ({"bars": BOTH_FACES, "overhang": 1500, "loads": plates(4600)}, "lift"),
        ({"supports": plates(0, 40_000), "loads": plates(2000), "self_weight": True}, "own weight"),
    ],
)
def test_what_the_theory_does_not_cover_is_refused_with_the_reason(method, tables, reason):
    result = run(method, **tables)
    assert (result.status, result.peak_load) == ("not_applicable", None)
    assert said(result, reason)


@pytest.mark.parametrize("method", FORMS[1:])
@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        ({"loads": [], "distributed_loads": [{"start": 0, "end": 3400}]}, "distributed load"),
        (
            {"bars": BOTH_FACES, "supports": plates(0, 3400, 6800), "loads": plates(1700, 5100)},
            "double curvature",
        ),
    ],
)
def test_the_published_forms_leave_girders_to_the_full_one(method, tables, reason):
    result = run(method, **tables)
    assert result.status == "not_applicable" and said(result, reason) and said(result, "Use 2pkt")


def test_other_kinds_of_member_are_refused():
    assert nlshear.analyse(nlshear.load("corbel"), "2pkt").status == "not_applicable"


def test_the_published_forms_leave_a_slender_beam_to_the_full_one():
    tables = {"supports": plates(0, 9000), "loads": plates(4500)}
    assert run("2pkt:extended", **tables).status == "not_applicable"
    assert run("2pkt", **tables).status == "ok"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"loads": plates(1700, plate_width=200)}, "narrower"),
        ({"supports": plates(0, 3400, indirect=True)}, "indirect support"),
        ({"supports": plates(0, 3400, plate=60)}, "may crush first"),
        ({"stirrups": {"ratio": 0.001, "fy": 490, "spacing": 900}}, "may miss them"),
        (
            {"loads": [{"x": 1700, "plate": 300, "confinement": {"cross_ratio": 0.01, "fy": 400}}]},
            "Confining steel",
        ),
    ],
)
def test_what_is_left_out_is_warned_of(tables, words):
    assert said(run(**tables), words)
    assert not said(run(), words)


def test_a_narrow_plate_or_a_ledge_weakens_the_loading_zone():
    bars = {"diameter": 16, "spacing": 100, "fy": 500}
    ledge = {"width": 250, "height": 400, "pad_width": 150, "pad_centre": 120}
    hung = run(ledge=ledge | {"bars": bars, "hangers": bars})
    narrow = run(loads=plates(1700, plate_width=100))
    lengths = [result.details["geometry"]["clz_length"] for result in (hung, narrow, run())]
    assert lengths == approx([288 / 2, (75 + 288) / 2, (150 + 288) / 2])
    assert hung.peak_load < narrow.peak_load < run().peak_load
    assert said(hung, "Hangers")


def test_the_two_spans_of_a_symmetric_beam_are_known_to_be_alike():
    beam = nlshear.load("s1m")
    left, right = spans_of(Built(beam), Statics(applied(beam), permanent(beam)))
    assert left.is_like(right)


def ends(result):
    return result.critical_span.start, result.critical_span.end


@pytest.mark.parametrize("method", FORMS)
def test_the_stretch_between_nearly_equal_loads_is_not_the_critical_span(method):
    result = run(method, loads=plates(1500) + plates(1900, share=0.98))
    left = (1900 + 0.98 * 1500) / 3400 / 1.98
    shears = [left, abs(left - 1 / 1.98), 1 - left]
    assert [span.shear / result.peak_load for span in result.spans] == approx(shears)
    assert ends(result) == (0, 1500) and result.peak_shear == result.spans[0].shear


def test_a_crack_under_the_nearer_load_fails_the_span_beyond_it():
    result = run("2pkt:extended", loads=plates(1700) + plates(200, 3200, share=0.3))
    crack = result.details["spans"][result.details["critical_span"]]
    assert (crack["support_x"], crack["load_x"], ends(result)) == (0, 1700, (200, 1700))
    assert crack["shear"] == approx(result.peak_shear) == approx(result.peak_load * 0.5 / 1.6)


@pytest.mark.parametrize(
    ("loads", "lines"),
    [([], []), ([], [{"start": 0, "end": 6000, "share": 0.1}]), (plates(3000, share=0.02), [])],
)
def test_a_hinge_between_two_loads_fails_a_span_beside_it(loads, lines):
    tables = {"bars": [S1M["bars"][0] | {"ratio": 0.002}], "supports": plates(0, 6000)}
    result = run(
        **tables, loads=plates(2000, 4000) + loads, distributed_loads=lines, self_weight=True
    )
    assert result.failure_mode.startswith("flexure") and ends(result) == (0, 2000)
    weight = 2.4e-5 * 400 * 1200 * 3000 / 1000
    assert result.peak_shear == approx(result.peak_load / 2 + weight)


def test_a_hinge_under_the_middle_load_fails_a_span_that_touches_it():
    tables = {"bars": [S1M["bars"][0] | {"ratio": 0.002}], "supports": plates(0, 6000)}
    result = run(**tables, loads=plates(1000, 3000, 4500))
    # The left reaction is (5 + 3 + 1.5) / 18 of the load, and each load is a third.
    assert ends(result) == (1000, 3000) and result.details["failure_place"] == [3000]
    assert result.peak_shear == approx(result.peak_load * (9.5 / 18 - 1 / 3))
    assert result.curve.shear.max() == approx(result.peak_shear)


def test_the_widest_crack_need_not_be_in_the_span_that_fails():
    tables = {"bars": [S1M["bars"][0] | {"ratio": 0.002}], "supports": plates(0, 6000)}
    result = run(**tables, stirrups={"ratio": 0.003, "fy": 500}, loads=plates(2200, 3000, 3800))
    along, peak = result.details["along_curve"], result.curve.load.argmax()
    assert ends(result) == (2200, 3000)
    assert along["crack_width"][peak] == 0 < along["widest_crack_width"][peak]
    alike = run().details["along_curve"]
    assert alike["widest_crack_width"] == approx(alike["crack_width"])


@pytest.mark.parametrize("method", FORMS)
@pytest.mark.parametrize(
    "light",
    [
        {"distributed_loads": [{"start": -200, "end": 3600, "share": 0.1}], "overhang": 200},
        {"loads": plates(1700) + plates(3900, share=0.01), "overhang": 700},
    ],
)
def test_a_light_load_on_an_overhang_needs_no_top_bars(method, light):
    result = run(method, **light)
    crack = result.details["spans"][result.details["critical_span"]]
    assert crack["shear"] == approx(run(method).peak_shear, rel=0.02)
    assert said(result, "cracking strength shows that it does not govern")


def test_a_wire_in_the_upper_half_takes_nothing_from_an_overhang():
    tables = {"loads": plates(1700) + plates(4200, share=0.04), "overhang": 1000}
    wired = run(**tables, bars=[*S1M["bars"], {"depth": 550, "count": 2, "area": 20, "fy": 500}])
    assert wired.peak_load == approx(run(**tables).peak_load, rel=0.005)


def test_an_overhang_without_top_bars_is_refused_at_the_load_that_cracks_it():
    result = run(overhang=1500, loads=plates(1700) + plates(4600, share=0.25))
    # 0.5 ft b h² / 6 = 0.165 √33 × 400 × 1200² / 6 = 91.0 kNm, under a fifth of the load at 1.2 m.
    assert result.status == "not_applicable" and said(result, "at a load of 379")


def test_stirrups_that_stop_just_short_of_the_plate_still_count():
    def extra(end):
        left = {"start": 0, "end": end, "ratio": 0.002, "fy": 490}
        return run(extra_stirrups=[left, left | {"start": 1700, "end": 3400}]).peak_load

    assert 0.995 * extra(1550) < extra(1548) < extra(1550)
    assert extra(1000) == approx(run().peak_load)


def with_layer(depth, area=2000):
    heavy = S1M["bars"][0] | {"ratio": 0.03}
    return run(bars=[heavy, {"depth": depth, "count": 4, "area": area, "fy": 400}])


def test_bars_in_the_web_never_weaken_the_tie_and_cause_no_step_at_mid_depth():
    without = with_layer(100, area=10).peak_load
    assert all(with_layer(depth).peak_load >= 0.999 * without for depth in range(500, 1100, 50))
    assert with_layer(600.5).peak_load == approx(with_layer(599.5).peak_load, rel=0.001)
    assert any("count in bending only" in text for text in with_layer(650).assumptions)


@pytest.mark.parametrize("method", FORMS[1:])
def test_the_published_forms_say_that_they_cannot_move_the_gauge(method):
    moved = run(method, gauge={"x": 800})
    assert said(moved, "[gauge]") and moved.deflection_at_peak == run(method).deflection_at_peak
    assert "The deflection is read at x = 1700 mm." in moved.assumptions
