"""Bar ends, flanges, round plates, settlement, tapers, columns and hung loads."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString, Polygon

import nlshear
from nlshear.errors import InputError, NotApplicable
from nlshear.member.parameters import Feature, features_of, refuse_features
from nlshear.member.statics import applied, at_load, lift_off, permanent, self_weight, unit_spans

BOTTOM = {"depth": 900, "count": 4, "diameter": 25, "fy": 500}
TOP = {**BOTTOM, "depth": 80}
COLUMN = {"height": 3000, "bars": {"count": 12, "diameter": 25, "fy": 500}}
PLAIN = {
    "units": "SI",
    "section": {"width": 400, "height": 1000},
    "concrete": {"fc": 30, "modulus": 30000},
    "bars": [BOTTOM, TOP],
    "supports": [{"x": 0, "plate": 300}, {"x": 4000, "plate": 300}],
    "loads": [{"x": 1500, "plate": 300}],
    "overhang": 400,
}
HAMMERHEAD = PLAIN | {
    "supports": [{"x": 0, "plate": 800, "column": COLUMN}],
    "soffit": [
        {"x": x, "height": height}
        for x, height in ((-2400, 500), (-400, 1000), (400, 1000), (2400, 500))
    ],
    "loads": [{"x": -2000, "plate": 300}, {"x": 1500, "plate": 300, "share": 3}],
    "overhang": 2400,
}
FLANGE = {"section.flange_width": 1200, "section.flange_thickness": 200}


def test_a_layer_is_in_the_sections_between_its_ends():
    beam = nlshear.load(PLAIN, {"bars.0.end": 3000})
    assert beam.bars[0].ends == ((-400, "full"), (3000, "straight"))
    assert [len(beam.section_at(x).bars) for x in (-400, 2999, 3001)] == [2, 2, 1]
    assert beam.plane_body().rebars[0].path == ((-400, 100), (3000, 100))
    # 250 mm from a straight end, of a development length of 40 × 25 mm
    developed = beam.section_at(2750, lambda bar, _: 40 * bar.diameter)
    assert developed.tie().area == pytest.approx(beam.bars[0].area / 4)


def test_a_tee_has_its_textbook_properties():
    beam = nlshear.load(PLAIN, FLANGE | {"self_weight": True})
    section = beam.section_at(0)
    centroid = (400e3 * 500 + 160e3 * 100) / 560e3
    web = 400 * 1000**3 / 12 + 400e3 * (500 - centroid) ** 2
    outstands = 800 * 200**3 / 12 + 160e3 * (centroid - 100) ** 2
    assert (section.area, section.inertia) == pytest.approx((560e3, web + outstands))
    assert section.block(100) == (120e3, 50)
    assert section.block(100, sagging=False) == (40e3, 50)
    assert sum(self_weight(beam).reactions) == pytest.approx(560e3 * 4800 * 2.4e-5)
    assert beam.solid_body().boxes[1].low == (-400, 800, -600)


def test_a_round_plate_is_the_square_of_equal_area_within_the_width():
    beam = nlshear.load(PLAIN, {"supports.0.diameter": 600, "loads.0.diameter": 300})
    assert (beam.supports[0].plate, beam.supports[0].plate_width) == pytest.approx((531.736, 400))
    assert beam.loads[0].plate * beam.loads[0].plate_width == pytest.approx(math.pi * 150**2)
    assert nlshear.load(beam, {"supports.0.plate": 200}).supports[0].diameter is None


def test_a_settling_middle_support_sheds_the_force_that_bends_the_beam_as_far():
    middle = {
        "supports.2": {"x": 2000, "plate": 300, "settlement": 2},
        "loads.1": {"x": 3000, "plate": 300},
    }
    beam = nlshear.load(PLAIN, middle)
    bending, shear = 30000 * 400 * 1000**3 / 12, 30000 / 2.4 * 400e3 * 5 / 6
    force = 2 / (4000**3 / (48 * bending) + 4000 / (4 * shear))
    assert permanent(beam).reactions == pytest.approx((force / 2, -force, force / 2))
    assert [held.settlement for held in beam.plane_body().restraints] == [0, 2, 0]
    assert beam.solid_body().settlements == (0, 2, 0)


def test_a_hammerhead_is_two_cantilevers():
    beam = nlshear.load(HAMMERHEAD, {"self_weight": True})
    actions = applied(beam)
    assert [span.shear for span in unit_spans(beam)] == pytest.approx([0.25, 0.75])
    moments = [actions.moment(x) for x in (-1e-6, 1e-6, 2400)]
    assert moments == pytest.approx([-0.25 * 2000, -0.75 * 1500, 0], abs=1e-4)
    # At the column's face: a rectangle 500 high and a triangle 500 high, both 2000 long.
    face = -2.4e-5 * 400 * (500 * 2000 * 1000 + 500 * 1000 * 2000 / 3)
    assert self_weight(beam).moment(400) == pytest.approx(face, rel=0.003)
    assert beam.section_at(1400).bars[0].depth == pytest.approx(750 - 100)


def test_a_hammerhead_s_body_is_clamped_in_a_stub():
    body = nlshear.load(HAMMERHEAD).plane_body()
    assert Polygon(body.outline).area == pytest.approx(2 * 2000 * 750 + 800 * 4000)
    assert body.restraints[0].clamped
    assert Polygon(body.stubs[0]).bounds == (-400, -3000, 400, -800)
    assert sum(bar.area for bar in body.rebars[2:]) == pytest.approx(12 * math.pi * 12.5**2)


@pytest.mark.parametrize("base", ["fixed", "pinned"])
def test_a_slender_portal_has_kleinlogel_s_moments(base):
    column = {"height": 30_000, "base": base, "bars": {**COLUMN["bars"], "count": 4, "cover": 10}}
    portal = PLAIN | {
        "section": {"width": 400, "height": 100},
        "bars": [{**BOTTOM, "depth": 80}],
        "supports": [{"x": x, "plate": 100, "column": column} for x in (0, 20_000)],
        "loads": [{"x": 10_000, "plate": 100}],
    }
    actions, k = applied(nlshear.load(portal)), 30_050 / 20_000
    corner = 20_000 / (4 * (k + 2)) if base == "fixed" else 3 * 20_000 / (8 * (2 * k + 3))
    assert actions.moment(1e-6) == pytest.approx(-corner, rel=0.005)
    assert actions.moment(10_000) == pytest.approx(20_000 / 4 - corner, rel=0.005)
    thrust = corner / 30_050 * (1.5 if base == "fixed" else 1)
    assert actions.thrusts == pytest.approx((thrust, -thrust), rel=0.005)


def test_a_model_s_own_reactions_on_columns_give_its_shears_and_moments():
    beam = nlshear.load(PLAIN, {"supports.0.column": COLUMN, "supports.1.column": COLUMN})
    # About the right column: 600 × 4000 − 1000 × 2500 − 300e3 + 400e3 = 0.
    actions = at_load(beam, 1000, [600, 400], [-300e3, 400e3])
    assert (actions.shear(1), actions.moment(1500)) == pytest.approx((600, 600e3))
    assert at_load(beam, 1000, [650, 450]).moment(4400) == pytest.approx(0, abs=1e-3)


def test_a_haunch_draws_moment_to_the_middle_support():
    # Two slender spans L, whose height doubles toward the middle: I = I₀ (1 + ξ)³. Under a uniform
    # w, the middle moment is wL²/2 ∫ξ²(1 − ξ)/I dξ over ∫ξ²/I dξ, and these integrals are
    # 4 ln 2 − 11/4 and ln 2 − 5/8.
    soffit = [{"x": x, "height": h} for x, h in ((5, 100), (19_995, 200), (20_005, 200))]
    haunched = PLAIN | {
        "section": {"width": 400, "height": 200},
        "soffit": [*soffit, {"x": 39_995, "height": 100}],
        "bars": [{**BOTTOM, "depth": 170}],
        "supports": [{"x": x, "plate": 10} for x in (0, 20_000, 40_000)],
        "loads": [],
        "distributed_loads": [{"start": 0, "end": 40_000}],
    }
    ratio = (4 * math.log(2) - 11 / 4) / (math.log(2) - 5 / 8)
    moment = applied(nlshear.load(haunched)).moment(20_000)
    assert moment == pytest.approx(-20_000 / 4 * ratio, rel=0.002)


@given(
    tip=st.integers(400, 1000),
    plate=st.integers(300, 900),
    columns=st.lists(st.sampled_from([None, "fixed", "pinned"]), min_size=2, max_size=3),
    x=st.integers(-1800, 3400),
)
def test_any_cap_is_in_balance_and_holds_its_bars(tip, plate, columns, x):
    supports = [
        {"x": 4000 * n, "plate": plate, "settlement": n}
        | ({"column": COLUMN | {"base": base, "height": 2000 + 900 * n}} if base else {})
        for n, base in enumerate(columns)
    ]
    soffit = [{"x": -2000, "height": tip}, {"x": -450, "height": 1000}]
    changes = {"supports": supports, "soffit": soffit, "overhang": 2000, "self_weight": True}
    loads = [{"x": x, "plate": 100}, {"x": 3500, "plate": 100}]
    beam = nlshear.load(PLAIN | changes | {"loads": loads}, FLANGE)
    actions, past = at_load(beam, 1e6), beam.end + 1
    left_over = actions.shear(past), actions.moment(past) / 4000, sum(actions.thrusts)
    assert left_over == pytest.approx((0, 0, 0), abs=1e-3)
    body = beam.plane_body()
    assert Polygon(body.outline).is_valid
    assert all(Polygon(body.outline).buffer(0.01).covers(LineString(b.path)) for b in body.rebars)


def test_a_live_load_on_an_overhang_lifts_the_far_support_when_the_moments_match():
    loads = [{"x": 1500, "plate": 300, "dead": 100}, {"x": 5000, "plate": 300, "live": 10}]
    beam = nlshear.load(PLAIN, {"loads": loads, "overhang": 1200})
    assert lift_off(beam) == pytest.approx(100e3 * 2500 / 1000)


def test_a_hung_load_pulls_on_the_soffit_beside_its_hangers():
    hangers = {"count": 4, "diameter": 16, "fy": 500}
    body = nlshear.load(PLAIN, {"loads.0.hung": True, "loads.0.hangers": hangers}).plane_body()
    assert (body.pushes[0].bearing.start, body.pushes[0].force) == ((1350, 0), (0, -1))
    assert [bar.path[-1] for bar in body.rebars[2:]] == [(1425, 0), (1575, 0)]


def test_a_column_s_bars_are_named_by_their_place_in_the_file():
    supports = [{"x": 4000, "plate": 300, "column": COLUMN}, {"x": 0, "plate": 300}]
    body = nlshear.load(PLAIN, {"supports": supports}).plane_body()
    assert body.rebars[-1].key == "supports.0.column.bars"


def test_a_model_refuses_the_features_that_it_does_not_take():
    beam = nlshear.load(HAMMERHEAD)
    assert features_of(nlshear.load(PLAIN)) == ()
    refuse_features(beam, "A model", {Feature.TAPER, Feature.COLUMN})
    with pytest.raises(NotApplicable, match="A model does not model a framed column"):
        refuse_features(beam, "A model", {Feature.TAPER})


def test_the_drawing_names_what_an_elevation_cannot_show():
    changes = {"supports.0.diameter": 500, "supports.0.settlement": 3, "bars.0.end": 3000}
    figure = nlshear.draw(nlshear.load(PLAIN, FLANGE | changes))
    texts = {text.get_text() for text in figure.axes[0].texts}
    assert {"plate Ø500\nsettles 3", "1200 thick", "4 Ø25, x = −400 to 3000"} <= texts


@pytest.mark.parametrize(
    ("member", "changes", "message"),
    [
        (PLAIN, {"bars.0.end": 5000}, "bars.0.end = 5000 mm is not on the beam"),
        (PLAIN, {"bars.0.start": 2000, "bars.0.end": 1000}, "bars.0.end .* not past"),
        (PLAIN, {"section.flange_width": 900}, "section.flange_thickness is missing"),
        (PLAIN, FLANGE | {"section.flange_width": 300}, "flange_width is under the web"),
        (
            PLAIN,
            {"loads.0.diameter": 300, "loads.0.plate": 300},
            "loads.0.plate is given together with",
        ),
        (PLAIN, {"loads.0.plate": None}, "loads.0.plate is missing"),
        (PLAIN, {"supports.0.settlement": -5}, "supports.0.settlement = -5 is not a downward"),
        (PLAIN, {"loads.0.hung": True, "loads.0.x": 200}, "loads.0 overlaps supports.0"),
        (HAMMERHEAD, {"supports.0.column.base": "pinned"}, "supports has 1 entry"),
        (HAMMERHEAD, {"supports.0.plate": 1000}, "supports.0 lies on a sloping soffit"),
        (HAMMERHEAD, {"soffit.0.height": 150}, "bars.0 has no room at x = -2400"),
        (HAMMERHEAD, {"section.height": 1200}, "soffit never reaches section.height"),
        (HAMMERHEAD, {"soffit.1.x": 500}, "soffit.2.x is not past"),
    ],
)
def test_errors_name_the_key(member, changes, message):
    with pytest.raises(InputError, match=message):
        nlshear.load(member, changes)
