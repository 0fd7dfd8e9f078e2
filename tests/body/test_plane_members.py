"""Beams, corbels, dapped ends and knee joints as plane bodies."""

import math
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString

import nlshear
from nlshear.body.plane import Rebar
from nlshear.body.polygons import concrete
from nlshear.body.shapes import bent
from nlshear.errors import NotApplicable

JOINTS = Path(__file__).parents[2] / "validation" / "published" / "wang-2023"


def body(name, changes=None):
    return nlshear.load(name, changes).plane_body()


def test_s1m():
    s1m = body("s1m")
    assert concrete(s1m).bounds == (-375, 0, 3775, 1200)
    assert s1m.rebars[0].path == ((-375, 105), (3775, 105))
    assert s1m.rebars[0].area == pytest.approx(0.007 * 400 * 1095)
    assert [(r.fix_x, r.fix_y) for r in s1m.restraints] == [(True, True), (False, True)]
    assert [(s.angle, s.area_per_length) for s in s1m.smeared] == [(90, pytest.approx(0.4))]
    assert s1m.shear_per_load == pytest.approx(0.5)
    assert s1m.unit_weight == 0


def test_point_and_distributed_loads_share_a_total_of_one():
    line = {"start": 0, "end": 1700, "share": 3}
    beam = body("s1m", {"distributed_loads": [line], "self_weight": True})
    assert [(push.force, push.plate) for push in beam.pushes] == [
        ((0, -0.25), True),
        ((0, -0.75), False),
    ]
    assert beam.shear_per_load == pytest.approx(0.25 * 0.5 + 0.75 * 0.75)
    assert beam.unit_weight == pytest.approx(24e-6)


def test_overlapping_openings_become_one_hole():
    openings = [{"x": x, "y": 1200, "width": 200, "height": 100} for x in (800, 900)]
    wall = body("stepped-wall", {"openings": openings})
    assert len(wall.holes) == 1
    assert concrete(wall).area == pytest.approx(4200 * 2000 - 1600 * 600 - 300 * 100)


def test_extra_steel_is_added_to_the_beams_own():
    bars = {"path": [[600, 50], [600, 1150]], "count": 2, "area": 400, "fy": 500}
    stirrups = {"start": 0, "end": 900, "ratio": 0.005, "fy": 500}
    beam = body("s1m", {"extra_bars": [bars], "extra_stirrups": [stirrups]})
    assert [bar.area for bar in beam.rebars] == pytest.approx([3066, 400])
    assert [steel.area_per_length for steel in beam.smeared] == pytest.approx([0.4, 2])
    assert beam.smeared[1].outline == ((0, 0), (900, 0), (900, 1200), (0, 1200))


def test_an_extra_bar_may_not_cross_an_opening():
    bars = {"path": [[600, 50], [600, 1150]], "count": 2, "area": 400, "fy": 500}
    hole = {"x": 600, "y": 600, "diameter": 200}
    with pytest.raises(nlshear.InputError, match=r"extra_bars.0.path runs outside .* \(600, 600\)"):
        body("s1m", {"extra_bars": [bars], "openings": [hole]})


def test_a_footing_has_no_plane_body():
    with pytest.raises(NotApplicable):
        body("footing")


def test_corbel():
    corbel = body("corbel")
    assert concrete(corbel).area == 400 * 1000 + 400 * (500 + 280) / 2
    assert corbel.pushes[0].force == (0.2, -1)
    assert corbel.rebars[0].path == ((375, 450), (-400, 450))


def test_dapped_end_with_diagonal_bars():
    diagonal = {"x": 400, "count": 2, "diameter": 20, "fy": 500}
    end = body("dapped-end", {"diagonal_bars": diagonal})
    bottom, top, nib, _, slope = end.rebars
    assert concrete(end).area == 1900 * 800 - 300 * 380
    assert end.pushes[0].force == (-0.2, 1)
    assert (bottom.path[0], top.path[0]) == ((325, 60), (25, 750))
    assert (nib.path[-1], nib.ends[1]) == ((1500, 430), "straight")
    assert [*slope.path[0], *slope.path[1]] == pytest.approx([25, 755, 720, 60])


def test_a_knee_joints_bend_has_its_radius_inside_the_bars():
    bar = body("knee-joint").rebars[0]
    centre = (-800 + 70 + 164, 800 - 70 - 164)
    assert [math.dist(point, centre) for point in bar.path[1:-1]] == pytest.approx([164] * 7)
    assert (bar.corners[1], bar.bend_radius) == ((-730, 730), 150)


def test_a_load_over_the_column_adds_no_shear():
    loads = [{"x": 1000, "plate": 300, "share": 3}, {"x": -400, "plate": 300}]
    assert body("knee-joint", {"loads": loads}).shear_per_load == 0.75


@pytest.mark.parametrize("name", ["corbel", "dapped-end", "knee-joint", "stepped-wall"])
def test_bars_and_plates_lie_in_the_concrete(name):
    member = body(name)
    shape = concrete(member)
    assert shape.is_valid and shape.exterior.is_ccw
    assert all(shape.covers(LineString(bar.path)) for bar in member.rebars)
    for part in (*member.restraints, *member.pushes):
        assert shape.boundary.covers(LineString([part.bearing.start, part.bearing.end]))


@given(st.floats(-170, 170), st.floats(0, 360))
def test_a_bend_shortens_the_bar_as_an_arc_does(turn, heading):
    one, two = math.radians(heading), math.radians(heading + turn)
    path = (
        (-2e3 * math.cos(one), -2e3 * math.sin(one)),
        (0, 0),
        (2e3 * math.cos(two), 2e3 * math.sin(two)),
    )
    bar = bent(Rebar(path, 314, 20, 500), 90)
    angle = abs(two - one)
    length = sum(math.dist(*chord) for chord in pairwise(bar.path))
    assert length == pytest.approx(4e3 - 200 * math.tan(angle / 2) + 100 * angle, abs=1)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("corbel", {"load.x": 380}, "load.x = 380 mm puts the plate off .* 75 mm to 325 mm"),
        ("corbel", {"load.plate": 500}, "load.plate is longer"),
        ("corbel", {"load.plate_width": 500}, "load.plate_width is wider"),
        ("corbel", {"load.horizontal": 20}, "load.horizontal"),
        ("corbel", {"bars.0.depth": 450}, "bars.0.depth = 450 mm puts the bars outside"),
        ("corbel", {"corbel.tip_height": 600}, "corbel.tip_height"),
        ("dapped-end", {"dapped_end.nib_height": 800}, "leaves no dap"),
        ("dapped-end", {"hangers.0.x": 80}, "hangers.0.x = 80 mm is not behind the dap"),
        ("dapped-end", {"nib_bars.0.depth": 500}, "nib_bars.0.depth"),
        ("dapped-end", {"bars.0.depth": 60}, "no layer below the nib"),
        ("knee-joint", {"knee_joint.bend_radius": 900}, "bend_radius .* at most 716 mm"),
        ("knee-joint", {"bars.0.from_top": 730}, "bars.0.from_top"),
        ("knee-joint", {"loads.0.x": -400}, "loads has no load on the beam"),
    ],
)
def test_bad_input_names_the_key(name, changes, message):
    with pytest.raises(nlshear.InputError, match=message):
        nlshear.load(name, changes)


@pytest.mark.parametrize(
    ("name", "leg", "middle", "load"),
    [  # Wang et al. (2023): effective depths from Table 4-2, loads from Table 4-4
        ("a-r6-45", 38.5, 38.5, 543.3),
        ("a-r9-45", 38.5, 38.5, 497.5),
        ("a-r11-45", 38.5, 38.5, 661.0),
        ("b-r6-30", 22.5, 38.5, 302.3),
        ("b-r11-30", 22.5, 38.5, None),  # stopped before it failed
        ("c-r6-60", 38.5, 23.0, 277.0),
        ("c-r11-60", 38.5, 23.0, 337.0),
        ("d-r11-45-t", 37.1, 36.1, 556.0),
        ("d-r11-45-b", 37.8, 36.8, 452.4),
    ],
)
def test_wangs_joints(name, leg, middle, load):
    joint = nlshear.load(JOINTS / f"{name}.toml")
    main = joint.plane_body().rebars[: len(joint.bars)]
    assert sum(bar.area for bar in main) == pytest.approx(9.36 * 25.4**2)
    assert sum(bar.corners[1][1] for bar in main) / len(main) == pytest.approx(leg * 25.4)
    assert sum(bar.corners[1][0] for bar in main) / len(main) == pytest.approx(-middle * 25.4)
    assert joint.test.shear == (load and pytest.approx(load * 4448.22))
