"""Double curvature, distributed load and continuous beams, on a 400 × 1200 mm section."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.kinematic import deflection
from nlshear.kinematic.constants import CALIBRATED
from nlshear.kinematic.full import shear_strength
from nlshear.kinematic.stretches import stretches_of
from nlshear.member.statics import Actions
from nlshear.notes import Topic
from nlshear.report.figures.kinematic import figures

BOTTOM = {"depth": 1100, "count": 8, "area": 6000, "fy": 500}
TOP = {"depth": 100, "count": 6, "area": 4000, "fy": 500}
BENDING, SHEAR = 30_000 * 400 * 1200**3 / 12, 30_000 / 2.4 * 400 * 1000


def at(*xs, **more):
    return [{"x": x, "plate": 300, **more} for x in xs]


def line(start=0, end=4000, **size):
    return {"start": start, "end": end, **size}


def member(**tables):
    return nlshear.load(
        {
            "units": "SI",
            "section": {"width": 400, "height": 1200},
            "concrete": {"fc": 36, "modulus": 30_000},
            "bars": [BOTTOM, TOP],
            "stirrups": {"ratio": 0.002, "fy": 500},
            "supports": at(0, 4000),
            "loads": at(1700),
        }
        | tables
    )


def run(**tables):
    return nlshear.analyse(member(**tables), "2pkt")


def two_bays(settlement=0, **tables):
    supports = at(0, 8000) + at(4000, settlement=settlement)
    return run(**{"supports": supports, "loads": at(2000, 6000)} | tables)


def critical(result):
    return result.details["spans"][result.details["critical_span"]]


def unproven(result):
    return any(note.topic is Topic.UNPROVEN for note in result._response.warnings)


def reactions_at(result, load):
    up = slice(result.curve.load.argmax() + 1)
    each = np.transpose(result.details["along_curve"]["reactions"][up])
    return [np.interp(load, result.curve.load[up], one) for one in each]


def plastic_moment(area):
    """Of bars alone at d = 1100 mm, in kN·mm."""
    return area * 500 * (1100 - area * 500 / (2 * 400 * 36)) / 1000


@pytest.mark.parametrize("simple", [{}, {"loads": at(1200, 2800), "self_weight": True}])
@pytest.mark.parametrize("added", ["reverse moment", "distributed load"])
def test_the_extensions_join_the_simple_span_without_a_step(simple, added):
    # The narrow plate at the right support would be the weaker loading zone, if it formed one.
    tables = {"overhang": 1500, "supports": at(0) + at(4000, plate=120), "loads": at(1700)} | simple
    plain, gaps = run(**tables), []
    for share in (1e-2, 1e-3, 1e-4):
        more = {"distributed_loads": [line(share=share)]}
        if added == "reverse moment":
            more = {"loads": tables["loads"] + at(5000, share=share)}
        result = run(**tables | more, gauge={"x": plain.details["gauge"]["place"][0]})
        assert unproven(result) and result.failure_mode == plain.failure_mode
        ratios = [
            getattr(result, key) / getattr(plain, key)
            for key in ("peak_load", "deflection_at_peak")
        ]
        gaps.append(max(abs(ratio - 1) for ratio in ratios) / share)
    assert max(gaps) < 4 and not unproven(plain)


def test_the_strength_has_no_step_as_the_greater_moment_changes_ends():
    # The overhang's moment passes that under the load at a share of 0.65, and a quarter at 0.22.
    tables = {"overhang": 1500, "supports": at(0) + at(4000, plate=150)}
    shares = np.arange(0.15, 0.85, 0.025).tolist()
    shears = [run(**tables, loads=at(1700) + at(5000, share=one)).spans[1].shear for one in shares]
    assert np.abs(np.diff(np.log(shears))).max() < 0.03


def test_both_chords_open_the_crack():
    result = run(overhang=1500, loads=at(2000) + at(5000, share=0.4))
    # The moments are 1000 − 200 under the load and 400 over the support, on 6000 and 4000 mm².
    crack, peak, geometry = critical(result), result.details["at_peak"], result.details["geometry"]
    assert (crack["support_x"], crack["sagging"]) == (4000, True)
    assert crack["second_chord"] == approx(400 / 4000 / (800 / 6000))
    angle = math.radians(geometry["crack_angle"])
    chords = 1.75 * peak["tie_strain"] * geometry["dowel_length"] / (2 * math.sin(angle))
    assert peak["crack_width"] == approx(chords + peak["clz_displacement"] * math.cos(angle))


def test_a_span_in_double_curvature_is_the_same_upside_down():
    tables = {"overhang": 500, "stirrups": {"ratio": 0.001, "fy": 500}}
    upright = run(**tables | {"overhang": 1500}, loads=at(2000) + at(5000, share=0.4))
    # Its reactions, 0.4 and 1.0, are the loads of a beam on supports at its loads.
    turned = run(
        **tables | {"overhang": 2500},
        bars=[BOTTOM | {"depth": 100}, TOP | {"depth": 1100}],
        supports=at(2000, 5000),
        loads=at(0, share=0.4) + at(4000),
    )
    assert turned.peak_load == approx(upright.peak_load)


def test_the_search_finds_the_weakest_crack_under_a_distributed_load():
    result = run(
        loads=[],
        supports=at(0, 6000),
        distributed_loads=[line(end=6000)],
        bars=[BOTTOM | {"area": 12_000}],
    )
    run_ = result._drawing.history.final
    stretch, section = stretches_of(run_.beam, run_.statics)[0], run_.spans[0].section

    def load(start):
        crack = replace(stretch.crack(start, True, 900), section=section)
        assert crack.shear == approx(0.5 - start / 6000)
        return shear_strength(crack, run_.beam.member.kinematic, CALIBRATED) / crack.shear / 1000

    assert result.peak_load == approx(min(map(load, range(0, 2900, 25))), rel=0.01)
    assert result.peak_load < 0.95 * load(0)
    assert (
        result.peak_shear == approx(result.peak_load / 2)
        and critical(result)["shear"] < result.peak_shear
    )


@pytest.mark.parametrize(
    "tables",
    [
        {"distributed_loads": [line(end=700, share=7), line(700, share=33)]},
        {"distributed_loads": [line(), line(share=3)]},
        {"distributed_loads": [line()], "loads": at(900, share=1e-4)},
    ],
)
def test_a_distributed_load_acts_alike_however_it_is_given(tables):
    whole = run(loads=[], distributed_loads=[line()])
    assert run(**{"loads": []} | tables).peak_load == approx(whole.peak_load, rel=0.005)


def test_a_slender_beam_under_a_distributed_load_fails_in_bending_at_midspan():
    tables = {"supports": at(0, 12_000), "distributed_loads": [line(end=12_000)], "loads": []}
    result = run(
        **tables,
        bars=[BOTTOM | {"area": 2000}],
        gauge={"x": 6000},
        concrete={"fc": 36, "modulus": 30_000, "ft": 4},
    )
    assert result.peak_load == approx(1.04 * 8 * plastic_moment(2000) / 12_000)
    assert result.failure_mode.startswith("flexure")
    stiffness = result.curve.deflection[1] / (1000 * result.curve.load[1])
    assert stiffness == approx(5 * 12_000**3 / (384 * BENDING) + 12_000 / (8 * SHEAR), rel=0.005)


def test_a_continuous_beam_starts_with_the_reactions_of_a_timoshenko_beam():
    result = two_bays()
    # Without its inner support, it sinks there by this much for the loads, and for a unit force.
    loads = 0.5 * 2000 * ((3 * 8000**2 - 4 * 2000**2) / (24 * BENDING) + 1 / SHEAR)
    unit = 8000**3 / (48 * BENDING) + 8000 / (4 * SHEAR)
    assert reactions_at(result, 200)[1] == approx(200 * loads / unit, rel=1e-4)
    assert np.sum(result.details["along_curve"]["reactions"], axis=1) == approx(result.curve.load)
    # Diagonal cracks soften the inner spans, which shed shear.
    assert 0.5 < result.details["reactions"][1] / result.peak_load < 0.97 * loads / unit


def test_a_settlement_takes_force_off_its_support_until_the_beam_lifts():
    level, settled = two_bays(), two_bays(0.1)
    unit = 8000**3 / (48 * BENDING) + 8000 / (4 * SHEAR)
    lost = reactions_at(level, 400)[1] - reactions_at(settled, 400)[1]
    assert lost == approx(0.1 / unit / 1000, rel=1e-3)
    assert reactions_at(two_bays(3), 100)[1] == approx(0, abs=0.01)
    free = run(supports=at(0, 8000), loads=at(2000, 6000))
    lifted = two_bays(200)
    assert lifted.peak_load == approx(free.peak_load) and "lifts off" in lifted.warnings[0]
    assert lifted.details["reactions"] == approx([free.peak_load / 2, 0, free.peak_load / 2])


def test_hinges_redistribute_the_moments_until_a_mechanism_forms():
    plates = {"supports": at(0, 8000, 16_000, plate=100), "loads": at(4000, 12_000, plate=100)}
    bars = [BOTTOM | {"area": 1500}, TOP | {"area": 700}]
    result = run(**plates, bars=bars, stirrups={"ratio": 0.004, "fy": 500})
    # P L / 4 = M⁺ + M⁻ / 2 in each bay. Hardening, the plates and the other face's bars add to it.
    mechanism = 2 * 4 * (plastic_moment(1500) + plastic_moment(700) / 2) / 8000
    first_hinge = 2 * plastic_moment(700) * 16 / (3 * 8000)
    assert 1.5 * first_hinge < mechanism < result.peak_load < 1.15 * mechanism
    assert result.failure_mode.startswith("flexure")


def test_top_bars_that_end_early_form_a_hinge_and_the_beam_goes_on():
    plates = {"supports": at(0, 8000, 16_000, plate=100), "loads": at(4000, 12_000, plate=100)}
    bars = [BOTTOM | {"area": 1500}, TOP | {"area": 700}, TOP | {"start": 7500, "end": 8500}]
    result = run(**plates, bars=bars, stirrups={"ratio": 0.004, "fy": 500})
    # The crack through the short bars' end reaches the support, so they add nothing to the hinge.
    mechanism = 2 * 4 * (plastic_moment(1500) + plastic_moment(700) / 2) / 8000
    assert mechanism < result.peak_load < 1.15 * mechanism


def test_a_beam_goes_on_once_its_end_lifts_and_its_deflection_closes_a_gap():
    lifted, simple = two_bays(loads=at(1700)), run()
    assert "has lifted off its support at x = 8000" in lifted.warnings[0]
    assert lifted.peak_load == approx(simple.peak_load, rel=1e-3)
    assert lifted.deflection_at_peak == approx(simple.deflection_at_peak, rel=0.02)
    # Until it comes down on the inner support, it is a simple span with loads at its quarters.
    curve = two_bays(3, gauge={"x": 4000}).curve
    per_load = 0.5 * 2000 * ((3 * 8000**2 - 4 * 2000**2) / (24 * BENDING) + 1 / SHEAR)
    up = slice(curve.load.argmax())
    found = np.interp([100, 3000], curve.load[up], curve.deflection[up])
    assert found == approx([100e3 * per_load, 3], rel=0.01)


UNEVEN = {
    "supports": at(0, 8600) + at(3800, plate=450, settlement=2),
    "loads": at(1500, dead=500, live=200) + at(6000, dead=300, live=600),
    "distributed_loads": [line(end=8600, dead=600)],
    "self_weight": True,
}


@pytest.fixture(scope="module")
def girder():
    return run(**UNEVEN)


def test_the_cracked_beam_sinks_at_its_inner_support_by_the_settlement(girder, monkeypatch):
    left, right = 4800 / 8600, 3800 / 8600
    on_outer_supports = Actions(((3800, -1.0), (0, left), (8600, right)), (), (left, 0, right))
    monkeypatch.setattr(deflection, "_unit_load", lambda beam, x: on_outer_supports)
    history, course = girder._drawing
    sunk = deflection.deflections(history, course, [3800])[0, course.peak]
    assert sunk == approx(2, abs=0.03 * girder.deflection_at_peak)


def test_dead_loads_stay_on_a_continuous_beam_as_the_live_loads_rise(girder):
    factor = girder.live_factor
    loads = at(1500, dead=500 + 200 * factor) + at(6000, dead=300 + 600 * factor)
    assert run(**UNEVEN | {"loads": loads}).peak_load == approx(girder.peak_load, rel=0.005)
    assert np.isclose(girder.curve.load, 1400).any() and girder.peak_load == approx(
        1400 + 800 * factor
    )


def test_each_spans_shear_and_crack_are_given_along_the_curve(girder):
    peak, spans = girder.curve.load.argmax(), girder.details["by_span"]
    assert [(one["start"], one["end"]) for one in spans] == [(s.start, s.end) for s in girder.spans]
    assert [one["shear"][peak] for one in spans] == approx([span.shear for span in girder.spans])
    (failing,) = [one for one in spans if one["start"] == girder.critical_span.start]
    assert failing["crack_width"] == girder.details["along_curve"]["crack_width"]
    for one in spans:
        assert len(one["crack_slip"]) == len(girder.curve.load) and one["crack_width"][0] == 0


def test_the_displaced_beam_rests_on_its_supports_and_shows_each_crack(girder):
    drawing = girder._drawing
    soffit = np.hstack([[one.x[one.y == 0], one.sinking[one.y == 0]] for one in drawing.blocks()])
    assert np.interp([0, 3800, 8600], *soffit) == approx([0, 2, 0], abs=0.1)
    opened = [one for one in girder.details["by_span"] if max(one["crack_width"]) > 0]
    assert len(drawing.cracks()) == len(opened) > 2
    assert len(figures(member(**UNEVEN), girder)["beam"].axes[0].patches) == 2 * len(opened) + 1


def test_a_result_that_no_test_backs_gets_no_design_value():
    beam = member(loads=at(1700, dead=300, live=200), distributed_loads=[line(dead=100)])
    (check,) = nlshear.check(beam, methods="2pkt").to_dict()["checks"]
    assert check["verdict"] == "undetermined" and check["design_load"] is None
    assert any("No test backs" in text for text in check["warnings"])
