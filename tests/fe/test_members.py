"""Whole members by finite elements, against tests, statics and plastic theory."""

import logging
from pathlib import Path

import numpy as np
import pytest

import nlshear
from nlshear.body.shapes import smoothed
from nlshear.fe import run
from nlshear.fe.model import assembly as model
from nlshear.fe.solver import equilibrium
from nlshear.fe.solver.equilibrium import Equilibrium

ROOT = Path(__file__).parents[2]
PUBLISHED = ROOT / "validation/published"


def fe(member="s1m", method="fe", **changes):
    keys = {key.replace("__", "."): value for key, value in changes.items()}
    return nlshear.analyse(nlshear.load(member, keys), method)


def slender(**changes):
    """628 mm² at 500 MPa and d = 450 in a 300 mm web of 30 MPa: Mp = 134.9 kN m."""
    return {
        "units": "SI",
        "section": {"width": 300, "height": 500},
        "concrete": {"fc": 30},
        "bars": [{"depth": 450, "count": 2, "diameter": 20, "fy": 500}],
        "stirrups": {"ratio": 0.003, "fy": 500},
        "supports": [{"x": 0, "plate": 100}, {"x": 6000, "plate": 100}],
        "loads": [{"x": 2250, "plate": 100}, {"x": 3750, "plate": 100}],
    } | changes


@pytest.fixture(scope="module")
def s1m():
    return fe()


def test_s1m_matches_its_test(s1m):
    """To within the scatter of the deep beams, which it is one of."""
    assert s1m.status == "ok"
    assert s1m.peak_shear == pytest.approx(941, rel=0.15)
    assert s1m.deflection_at_peak == pytest.approx(7.7, rel=0.25)
    assert s1m.failure_mode.startswith("shear")


def test_the_curve_snaps_back_and_falls_to_half(s1m):
    after = slice(s1m.curve.load.argmax(), None)
    assert s1m.curve.load[-1] < 0.5 * s1m.peak_load
    assert np.diff(s1m.curve.deflection[after]).min() < 0


def test_the_curve_goes_on_to_its_lower_branch(s1m):
    assert s1m.curve.deflection[-1] > s1m.deflection_at_peak
    assert s1m.curve.deflection[-1] == s1m.curve.deflection.max()


def test_nothing_is_left_of_a_beam_without_stirrups():
    result = fe(stirrups=None)
    assert result.details["curve_end"] == "nothing_left"
    assert result.curve.load[-1] < 0.1 * result.peak_load


@pytest.mark.parametrize("x", [1700, 1200])
def test_reactions_balance_the_load_at_every_point(x):
    result = fe(loads__0__x=x)
    expected = np.outer(result.curve.load, (1 - x / 3400, x / 3400))
    reactions = np.array(result.details["along_curve"]["reactions"])
    assert reactions == pytest.approx(expected, abs=0.004 * result.peak_load)
    assert result.details["max_residual"] <= 0.002


def test_the_half_and_the_whole_agree_up_to_the_peak(s1m):
    whole = fe(fe__symmetry=False)
    assert (s1m.details["modelled_share"], whole.details["modelled_share"]) == (0.5, 1)
    assert whole.peak_load == pytest.approx(s1m.peak_load, rel=0.02)
    at = np.linspace(0.1, 0.9, 10) * s1m.deflection_at_peak
    rising = (r.curve.load.argmax() + 1 for r in (s1m, whole))
    half, full = (
        np.interp(at, r.curve.deflection[:end], r.curve.load[:end])
        for r, end in zip((s1m, whole), rising, strict=True)
    )
    assert full == pytest.approx(half, rel=0.02)


@pytest.mark.parametrize(("fu", "moment"), [(500, 134.9), (540, 145.2)])
def test_an_under_reinforced_beam_reaches_its_plastic_moment(fu, moment):
    """At fu = 540 MPa the bars give 339 kN × (450 − 22) mm."""
    result = fe(slender(), bars__0__fu=fu)
    assert result.peak_shear * 2.25 == pytest.approx(moment, rel=0.03)
    assert result.failure_mode.startswith("flexure: the tie yields")


def test_a_mirrored_beam_in_flexure_reports_the_same_shear():
    shears = [
        fe(slender(self_weight=True, loads=[{"x": x, "plate": 100} for x in places])).peak_shear
        for places in ((1500, 2500, 4000), (2000, 3500, 4500))
    ]
    assert shears[0] == pytest.approx(shears[1], rel=0.01)


def test_a_light_tie_yields():
    assert "tie yields" in fe(bars__0__ratio=0.003).failure_mode


def test_a_beam_with_too_little_steel_peaks_as_it_cracks():
    """Mp is 13 kN m, and ft b h² / 6 is 22.6 kN m; cohesion adds to that, but never doubles it."""
    result = fe(slender(bars=[{"depth": 450, "count": 2, "diameter": 6, "fy": 500}], stirrups=None))
    assert 22.6 < result.peak_shear * 2.25 < 2 * 22.6
    assert result.failure_mode.startswith("cracking")
    assert "tensile strength" in result.warnings[0]


def test_self_weight_takes_its_share_of_the_plastic_moment():
    """0.3 m × 0.5 m of 25 kN/m³ over 6 m causes 16.9 kN m."""
    result = fe(slender(self_weight=True), bars__0__fu=500)
    assert result.peak_load * 2.25 / 2 == pytest.approx(118, rel=0.05)


def test_a_continuous_beam_forms_both_hinges():
    """Two spans of 6 m, each with a central load of 6 Mp / L at collapse."""
    bars = [{"depth": depth, "count": 2, "diameter": 20, "fy": 500} for depth in (50, 450)]
    supports = [{"x": x, "plate": 100} for x in (0, 6000, 12000)]
    loads = [{"x": x, "plate": 100} for x in (3000, 9000)]
    result = fe(slender(bars=bars, supports=supports, loads=loads))
    assert result.peak_load == pytest.approx(2 * 134.9, rel=0.15)


def test_finer_steps_and_elements_hardly_move_the_peak(s1m):
    assert fe(fe__step_scale=0.5).peak_load == pytest.approx(s1m.peak_load, rel=0.02)
    check = fe(fe__mesh_check=True).details["mesh_check"]
    assert check["elements"] > 3 * s1m.details["elements"]
    assert abs(check["change"]) < 0.07


def test_an_unstructured_mesh_agrees_with_the_grid(s1m, needs_gmsh):
    assert fe(ROOT / "meshes/s1m.toml").peak_shear == pytest.approx(s1m.peak_shear, rel=0.07)


def test_an_opening_across_the_strut_weakens_the_beam(s1m):
    holed = fe(openings=[{"x": 850, "y": 600, "width": 300, "height": 300}])
    assert holed.peak_load < 0.8 * s1m.peak_load
    assert holed.details["critical_span"][1] == pytest.approx(1700)


def test_short_straight_bars_pull_out(s1m):
    short = fe(overhang=80, bars__0__anchorage="straight")
    assert short.peak_load < 0.9 * s1m.peak_load
    assert short.failure_mode.startswith("anchorage")


def test_a_tight_bend_weakens_a_knee_joint():
    tight, wide = (fe(PUBLISHED / f"wang-2023/c-r{radius}-60.toml") for radius in (6, 11))
    assert (tight.peak_shear, wide.peak_shear) == pytest.approx((277, 337), rel=0.15)
    assert tight.peak_shear < wide.peak_shear


def test_solids_agree_with_the_plane(s1m):
    assert fe(method="fe3d").peak_shear == pytest.approx(s1m.peak_shear, rel=0.08)


@pytest.mark.parametrize("relaxed_from", [0, 10_000])
def test_two_threads_give_the_answer_of_one(s1m, monkeypatch, relaxed_from):
    monkeypatch.setattr(equilibrium, "_RELAXED", relaxed_from)
    monkeypatch.setattr(model, "_SHARED_POINTS", 0)
    two = fe()
    monkeypatch.setenv("NLSHEAR_THREADS", "1")
    assert fe().curve.load.tolist() == two.curve.load.tolist()
    assert two.peak_load == pytest.approx(s1m.peak_load, rel=0.01)


def stop_at_step(monkeypatch, count, action):
    solve, calls = Equilibrium.solve, iter(range(10**6))
    nlshear.methods.prepare(nlshear.load("s1m"), "fe3d")
    monkeypatch.setattr(
        Equilibrium, "solve", lambda *a: solve(*a) if next(calls) < count else action()
    )


def test_a_run_that_loses_equilibrium_says_so(s1m, monkeypatch):
    stop_at_step(monkeypatch, 30, lambda: False)
    result = fe()
    assert (result.status, result.failure_mode) == ("not_converged", None)
    assert 0 < result.peak_load < s1m.peak_load
    assert "lower bound" in result.warnings[0]


def test_an_interrupted_solid_keeps_its_curve(monkeypatch, caplog):
    def interrupt():
        raise KeyboardInterrupt

    stop_at_step(monkeypatch, 10, interrupt)
    monkeypatch.setattr(run, "_PATIENCE", 0.0)
    monkeypatch.setattr(logging.getLogger("nlshear"), "propagate", True)
    with caplog.at_level(logging.INFO, "nlshear"):
        result = fe(method="fe3d")
    assert (result.status, len(result.curve.load)) == ("not_converged", 11)
    assert "interrupted" in result.warnings[0]
    assert " MB" in caplog.messages[0] and caplog.messages[1].startswith("step 1")


def test_a_beam_that_cannot_carry_itself_says_so():
    result = fe(self_weight=True, supports__1__x=60_000, loads__0__x=30_000)
    assert (result.status, result.peak_load) == ("not_converged", None)
    assert "self-weight" in result.warnings[0]


@pytest.mark.parametrize("method", ["fe", "fe3d"])
def test_too_fine_a_mesh_is_refused(method):
    with pytest.raises(nlshear.InputError, match=r"fe\.element_size.*or more"):
        fe(method=method, fe__element_size=2)


@pytest.mark.parametrize(
    ("member", "changes", "words"),
    [
        ("s1m", {"fe__element_size": 300}, "coarser"),
        ("s1m", {"loads__0__plate_width": 200}, "narrow plates"),
        (PUBLISHED / "wang-2023/d-r11-45-b.toml", {}, "spall"),
        ("footing", {}, "fe3d"),
    ],
)
def test_what_the_model_misses_is_warned_of(s1m, member, changes, words):
    assert words in " ".join(fe(member, **changes).warnings)
    assert words not in " ".join(s1m.warnings)


def test_a_slender_span_without_stirrups_fails_at_its_diagonal_crack():
    result = fe(loads__0__x=3000, supports__1__x=6000, stirrups__ratio=0)
    assert result.failure_mode == "shear: the critical diagonal crack opens"


def test_a_fine_mesh_gets_a_smooth_bend():
    """The example's bars turn on 150 + 14 mm, round a centre 566 mm from both inner faces."""
    bar = nlshear.load("knee-joint").plane_body().rebars[0]
    path = np.array(smoothed(bar, 5.0).path)
    assert (tuple(path[0]), tuple(path[-1])) == (bar.path[0], bar.path[-1])
    assert np.linalg.norm(np.diff(path[1:-1], axis=0), axis=1).max() < 5.0
    assert np.linalg.norm(path[1:-1] - (-566, 566), axis=1) == pytest.approx(164, abs=0.02)
