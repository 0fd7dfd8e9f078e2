"""What a run reports: the span that fails, a joint's own capacity, and the deflection."""

import numpy as np
import pytest

import nlshear
from nlshear.studies.validate.specimens import PUBLISHED


def fe(member, method="fe", **changes):
    keys = {key.replace("__", "."): value for key, value in changes.items()}
    return nlshear.analyse(nlshear.load(member, keys), method)


def bars(count, diameter, **place):
    return {"count": count, "diameter": diameter, "fy": 500, **place}


def plates(*places, plate=300):
    return [{"x": x, "plate": plate} for x in places]


BEAM = {
    "units": "SI",
    "section": {"width": 400, "height": 1200},
    "concrete": {"fc": 35},
    "bars": [bars(10, 25, depth=1100), bars(6, 25, depth=100)],
    "stirrups": {"ratio": 0.002, "fy": 500},
    "supports": plates(0, 3600, plate=200),
    "loads": plates(1800),
}
TWO_SPANS = BEAM | {
    "section": {"width": 400, "height": 1800},
    "bars": [bars(8, 32, depth=1680), bars(8, 32, depth=120)],
    "stirrups": {"ratio": 0.003, "fy": 500},
    "web_bars": {"ratio": 0.003, "fy": 500},
    "supports": [{"x": 0, "plate": 400}, {"x": 4500, "plate": 600}, {"x": 7500, "plate": 400}],
    "loads": [{"x": 2500, "plate": 500, "share": 2}, {"x": 6000, "plate": 400}],
    "service": {"load": 4500, "crack_width_limit": 0.3},
}
HALF_JOINT = {
    "units": "SI",
    "dapped_end": {"width": 400, "height": 1000, "nib_length": 350, "nib_height": 500},
    "concrete": {"fc": 40},
    "bars": [bars(4, 25, depth=940), bars(3, 20, depth=50)],
    "nib_bars": [{"depth": 450, "length": 1500, "count": 4, "area": 1250, "fy": 500}],
    "hangers": [bars(8, 16, x=430)],
    "stirrups": {"legs": 2, "diameter": 12, "spacing": 150, "fy": 500},
    "support": {"x": 170, "plate": 200},
}
WALL = {
    "units": "SI",
    "region": {"outline": [[0, 0], [2000, 0], [2000, 3000], [0, 3000]], "thickness": 200},
    "concrete": {"fc": 35},
    "bars": [bars(4, 20, path=[[x, 0], [x, 2960]]) for x in (100, 1900)],
    "stirrups": {"ratio": 0.005, "fy": 500},
    "web_bars": {"ratio": 0.005, "fy": 500},
    "supports": [{"start": [0, 0], "end": [2000, 0], "clamped": True}],
    "loads": [
        {"x": 1000, "y": 3000, "plate": 1000, "share": 2},
        {"x": 0, "y": 2800, "plate": 300, "angle": 0},
    ],
}


def ends(result):
    return result.critical_span.start, result.critical_span.end


def test_a_continuous_beam_is_read_in_the_span_that_fails():
    result = fe(TWO_SPANS)
    assert ends(result) == (2500, 4500)
    assert 2500 < result.details["failure_place"][0] < 4500
    first = result.details["reactions"][0]
    assert result.peak_shear == pytest.approx(2 / 3 * result.peak_load - first)
    assert result.curve.shear[result.curve.load.argmax()] == pytest.approx(result.peak_shear)
    assert not result.details["service"]["passes"]


@pytest.mark.parametrize(
    "loads",
    [
        [*plates(1600), {"x": 2000, "plate": 300, "share": 0.98}],
        [*plates(1200), {"x": 2400, "plate": 300, "share": 0.9}],
    ],
)
def test_the_stretch_between_nearly_equal_loads_is_not_the_critical_span(loads):
    result = fe(BEAM, loads=loads, bars__0__count=5)
    assert result.peak_shear == pytest.approx(result.peak_load / 2, rel=0.03)


@pytest.mark.parametrize(("hole", "span"), [(2600, (1200, 3600)), (600, (0, 1200))])
def test_the_span_with_a_large_opening_fails_whatever_its_shear(hole, span):
    opening = {"x": hole, "y": 600, "width": 600, "height": 700}
    assert ends(fe(BEAM, loads=plates(1200), openings=[opening])) == span


def test_a_light_overhang_fails_before_the_span():
    """Two bars of 10 hold 86 kN m, or 48 kN at the tip; the span would need 1,000 kN."""
    tip = {"x": 5400, "plate": 200, "share": 0.15}
    light = [bars(10, 25, depth=1100), bars(2, 10, depth=100)]
    result = fe(BEAM, overhang_right=2000, loads=[*plates(1800), tip], bars=light, stirrups=None)
    assert 3600 in ends(result)
    assert result.deflection_at_peak > 0


def test_under_a_uniform_load_the_shear_is_the_reaction():
    result = fe(BEAM, loads=[], distributed_loads=[{"start": 0, "end": 2400}])
    assert result.peak_shear == pytest.approx(result.peak_load * 2 / 3)


def test_a_half_joint_fails_in_the_joint_and_not_at_its_cut():
    """The beam's bars hold 887 kN m, or 407 kN at the cut. Triple bars take that limit away."""
    for area in (1250, 875):
        joint = fe(HALF_JOINT, nib_bars__0__area=area)
        strong = fe(HALF_JOINT, nib_bars__0__area=area, bars__0__count=12)
        assert joint.peak_load == pytest.approx(strong.peak_load, rel=0.05)
        assert joint.peak_load > 1.5 * 407
        assert joint.details["failure_place"][0] < 700
        assert "bending strength" in " ".join(joint.warnings)
    # Most of a long cantilever's movement is not the joint's, so it needs shorter steps.
    longer = fe(HALF_JOINT, nib_bars__0__area=875, dapped_end__length=4000, fe__step_scale=0.4)
    assert longer.peak_load == pytest.approx(joint.peak_load, rel=0.02)


def test_a_beam_that_yields_right_behind_its_joint_is_named():
    result = fe(HALF_JOINT, bars__0__count=2, bars__0__diameter=12, nib_bars__0__length=700)
    assert "at the edge of the joint" in " ".join(result.warnings)


def test_diagonal_bars_alone_carry_a_nib():
    """Four bars of 25 at 45° lift 4 × 491 × 500 × sin 45° = 694 kN."""
    result = fe(HALF_JOINT, nib_bars=[], diagonal_bars=bars(4, 25, x=450))
    assert 694 < result.peak_load < 2 * 694


def test_a_pull_over_the_load_is_carried_by_a_corbels_bars(needs_gmsh):
    """The horizontal steel cannot pull more than its yield force."""
    corbel = nlshear.load("corbel", {"load.horizontal": 2, "web_bars": None})
    tie = sum(layer.area * layer.fy for layer in corbel.bars) / 1e3
    assert 0.5 * tie < 2 * nlshear.analyse(corbel, "fe").peak_load < tie


def test_a_wall_reports_its_sway_and_fails_at_the_users_clamp():
    result = fe(WALL)
    assert result.details["gauge"] == {"place": [0, 2800], "angle": 0}
    assert result.deflection_at_peak > 3
    assert result.details["failure_place"][1] < 400
    lift = fe(WALL, gauge={"x": 0, "y": 3000, "angle": -90})
    assert lift.deflection_at_peak < 0
    assert "negative" in " ".join(lift.warnings)


@pytest.mark.parametrize(("first", "second"), [(2000, 4000), (2000, 4001)])
def test_a_gauge_between_two_loads_follows_beam_theory(first, second):
    """With loads at the third points, the middle deflects 23/20 times as far as they do."""
    slender = {"section__height": 400, "bars": [bars(2, 12, depth=360)]}
    slender |= {"supports": plates(0, 6000, plate=100), "loads": plates(first, second, plate=100)}
    curves = [fe(BEAM, **slender, gauge={"x": x}).curve for x in (3000, 2000, 4000)]
    middle, left, right = (curve.deflection[1] for curve in curves)
    assert (middle / left, middle / right) == pytest.approx((23 / 20, 23 / 20), rel=0.02)


def test_a_gauge_off_the_concrete_is_refused():
    with pytest.raises(nlshear.InputError, match="gauge"):
        fe(WALL, gauge={"x": 2500, "y": 1000, "angle": 0})


def test_a_mirrored_moved_and_reordered_beam_gives_the_same_curve():
    def image(tables):
        return [table | {"x": 777.7 - table["x"]} for table in tables[::-1]]

    one = fe(TWO_SPANS)
    other = {key: image(TWO_SPANS[key]) for key in ("supports", "loads")}
    two = fe(TWO_SPANS | other | {"bars": TWO_SPANS["bars"][::-1]})
    assert two.curve.load.tolist() == one.curve.load.tolist()
    assert two.curve.shear == pytest.approx(one.curve.shear)
    assert ends(two) == pytest.approx((777.7 - 4500, 777.7 - 2500))
    first, second = one._drawing, two._drawing
    assert second.mesh.nodes == pytest.approx(first.mesh.nodes * (-1, 1) + (777.7, 0))
    assert second.elastic_stress == pytest.approx(first.elastic_stress * np.array([1, 1, -1]))


def test_a_hinge_under_a_load_near_a_support_names_the_short_span():
    # Birrcher's IV-2123-1.85-03 failed in its short span, which has six times the other's shear.
    result = nlshear.analyse(PUBLISHED / "birrcher-2009/iv-2123-1.85-03.toml", "fe3d")
    assert result.critical_span.end == pytest.approx(36.075)
    assert result.peak_shear == pytest.approx(329, rel=0.15)
