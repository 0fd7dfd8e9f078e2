"""The cracks that slide, against Muttoni's and Mattock's formulas worked by hand.

The beam has b = 300, d = 900, fc = 36 and 4,050 mm² of bars. With Ec = 32,950 the compression zone
is 312 mm deep and z is 796 mm, so ε at 0.6 d is 6.02e-13 M. The crack then carries
540 kN / (1 + 120 ε × 900 / 31) = 540 kN / (1 + M / 477 kN m).
"""

import math
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.fe.mesh.depths import local_depths

OPENS = "shear: the critical diagonal crack opens"
BARS = {"count": 4, "area": 4050, "fy": 550}
BEAM = {
    "units": "SI",
    "section": {"width": 300, "height": 1000},
    "concrete": {"fc": 36},
    "bars": [BARS | {"depth": 900}],
    "supports": [{"x": 0, "plate": 150}, {"x": 5400, "plate": 150}],
    "loads": [{"x": 2700, "plate": 150}],
}


def fe(member=BEAM, method="fe", **changes):
    result = nlshear.analyse(nlshear.load(member | changes), method)
    assert result.status == "ok"
    return result


def shear_at(arm):
    """The root of V (1 + V arm / 477) = 540, in kN and m."""
    return 2 * 540 / (1 + math.sqrt(1 + 4 * 540 * arm / 477))


def turned(degrees):
    """BEAM as a polygon."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def at(x, y):
        return [c * x - s * y, s * x + c * y]

    def plate(x, y):
        return {"start": at(x - 75, y), "end": at(x + 75, y)}

    outline = [at(-300, 0), at(5700, 0), at(5700, 1000), at(-300, 1000)]
    return {
        "units": "SI",
        "region": {"outline": outline, "thickness": 300},
        "concrete": {"fc": 36},
        "bars": [BARS | {"path": [at(-275, 100), at(5675, 100)]}],
        "supports": [plate(0, 0), plate(5400, 0)],
        "loads": [plate(2700, 1000) | {"angle": degrees - 90}],
    }


@pytest.mark.parametrize("method", ["fe", "fe3d"])
def test_a_slender_span_fails_at_muttonis_load_and_drops(method):
    result = fe(method=method, fe={"element_size": 200} if method == "fe3d" else {})
    assert result.peak_shear == approx(shear_at(2.7 - 0.45), rel=0.02)
    assert result.failure_mode == OPENS
    assert result.curve.load[-1] < 0.55 * result.peak_load


@pytest.mark.parametrize("degrees", [0, 90])
def test_so_does_the_same_beam_drawn_as_a_polygon(degrees):
    result = fe(turned(degrees))
    assert (result.peak_load, result.failure_mode) == (approx(2 * shear_at(2.25), rel=0.02), OPENS)


def test_and_drawn_askew(needs_gmsh):
    """On a pin and a level roller the supports also push along the beam, which helps a little."""
    body = turned(8)
    body["supports"][0]["fix"], body["supports"][1]["fix"] = "xy", "y"
    assert fe(body).peak_load == approx(2 * shear_at(2.25), rel=0.06)


def test_the_half_and_the_whole_agree():
    assert fe(fe={"symmetry": False}).peak_load == approx(fe().peak_load, rel=0.005)


def test_stirrups_add_to_it_without_a_step():
    """0.1 MPa of stirrups over 0.9 d cot 30° add 42 kN: V − 42 = 540 / (1 + 2.25 V / 477)."""
    shears = [fe(stirrups={"ratio": ratio, "fy": 500}).peak_shear for ratio in (1e-6, 2e-4, 4e-4)]
    assert shears[:2] == approx([shear_at(2.25), 275], rel=0.02)
    assert all(low < high < 1.15 * low for low, high in pairwise(shears))


def test_a_short_span_is_left_to_its_strut():
    result = fe(
        supports=[{"x": x, "plate": 300} for x in (0, 2700)], loads=[{"x": 1350, "plate": 300}]
    )
    assert result.peak_shear > 2 * shear_at(0.9)
    assert result.failure_mode != OPENS


def test_a_continuous_span_carries_more_for_its_smaller_moments():
    """Each inner span has about 0.68 P over 2.7 m, so M is at most 1.45 V; d / 2 back it is V."""
    result = fe(
        bars=[BARS | {"depth": 900}, BARS | {"depth": 100}],
        supports=[{"x": x, "plate": 150} for x in (0, 5400, 10_800)],
        loads=[{"x": x, "plate": 150} for x in (2700, 8100)],
    )
    assert result.peak_shear == approx(shear_at(1.0), rel=0.05)
    assert result.failure_mode == OPENS


def test_a_line_load_near_a_support_goes_straight_into_it():
    """Over 9 m, V = q (4.5 − x) counts as far as its slices are long: 2.57 q beyond x = 2.25 m.

    That holds from x = 1.9 m back, where M = 6.7 q: 2.57 q (1 + 6.7 q / 477) = 540 gives 92 kN/m.
    """
    line = {"start": 0, "end": 9000}
    supports = [{"x": x, "plate": 150} for x in (0, 9000)]
    result = fe(supports=supports, loads=[], distributed_loads=[line])
    assert (result.peak_load / 9, result.failure_mode) == (approx(92, rel=0.06), OPENS)


def test_a_stocky_corbel_slides_at_mattocks_load():
    """0.1 × 30 MPa × 200 × 0.9 × 600, and 0.8 × 900 mm² × 400 MPa."""
    corbel = {
        "units": "SI",
        "corbel": {"width": 200, "length": 400, "height": 600},
        "concrete": {"fc": 30},
        "bars": [{"depth": 50, "count": 3, "area": 900, "fy": 400}],
        "load": {"x": 150, "plate": 180},
    }
    result = fe(corbel)
    assert result.peak_load == approx(324 + 288, rel=0.02)
    assert "slides along the face" in result.failure_mode


def test_each_limb_has_its_own_depth():
    """A beam 600 deep on a column 1,000 wide. Their joint holds a circle of 2 (1600 − √1.2e6)."""
    outline = ((0, 0), (1000, 0), (1000, 5000), (9000, 5000), (9000, 5600), (0, 5600))
    depths = local_depths(outline, np.array([(10, 10), (500, 2000), (7000, 5300), (500, 5100)]))
    assert depths == approx([1000, 1000, 600, 2 * (1600 - math.sqrt(1.2e6))], rel=0.02)


def test_the_depth_that_scales_the_mesh_is_no_part_of_the_laws():
    wall = nlshear.load("stepped-wall", {"fe.element_size": 250})
    halved = nlshear.load("stepped-wall", {"fe.element_size": 250, "region.depth": 1000})
    first, second = (nlshear.analyse(member, "fe").peak_load for member in (wall, halved))
    assert second == approx(first, rel=0.015)
