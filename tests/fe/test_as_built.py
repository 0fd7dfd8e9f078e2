"""Bar ends, flanges, round plates, tapers, columns and hung loads, against hand calculations."""

import math

import numpy as np
import pytest

import nlshear
from nlshear.fe.mesh.meshing import plan
from nlshear.fe.post.spans import Forces, reactions
from nlshear.fe.run import run
from nlshear.member import statics
from tests.fe.test_members import slender
from tests.fe.test_reading import bars, ends, fe, plates

TIE = bars(4, 25, depth=900)  # 982 kN
COLUMN = {"height": 3000, "bars": bars(12, 25)}
PLAIN = {
    "units": "SI",
    "section": {"width": 400, "height": 1000},
    "concrete": {"fc": 30},
    "bars": [TIE, TIE | {"depth": 80}],
    "stirrups": {"ratio": 0.003, "fy": 500},
    "supports": plates(0, 4000),
    "loads": plates(1500),
    "overhang": 400,
}
CANTILEVERS = PLAIN | {
    "supports": [{"x": 0, "plate": 800, "column": COLUMN}],
    "loads": [*plates(-2000), {"x": 1500, "plate": 300, "share": 3}],
    "overhang": 2400,
}


def test_a_beam_yields_where_half_its_bars_end():
    """At fu two bars hold 530 kN × 0.88 m = 466 kN m. M = 0.375 P × 2.3 m at the others' end."""
    half = TIE | {"count": 2}
    result = fe(PLAIN, bars=[half, half | {"depth": 850, "end": 1700}, TIE | {"depth": 80}])
    assert result.peak_load == pytest.approx(466 / (0.375 * 2.3), rel=0.1)
    assert result.failure_mode == "flexure: the tie yields, where bars end"


def test_a_beam_cracks_through_where_all_its_bars_end():
    result = fe(PLAIN, bars__0__end=3000)
    assert result.failure_mode.endswith("where bars end")
    assert ends(result) == (1500, 4000)
    # The plain section cracks at ft b h² / 6 = 120 kN m, and M = 0.375 P there.
    assert 120 < 0.375 * result.peak_load < 2 * 120


def test_bars_that_end_too_soon_pull_out_and_heads_hold_them():
    """150 mm of bond at 1.25 √30 hold 81 kN a bar, and the bars yield at 245 kN."""
    layers = [TIE | {"start": -50}, TIE | {"depth": 80}]
    deep = PLAIN | {"bars": layers, "supports": plates(0, 2400, plate=200), "loads": plates(900)}
    straight, headed = (fe(deep, bars__0__anchorage_start=end) for end in ("straight", "head"))
    assert straight.failure_mode.startswith("anchorage")
    assert straight.details["failure_place"] == pytest.approx([-50, 100])
    assert not headed.failure_mode.startswith("anchorage")
    assert straight.peak_load < headed.peak_load


def test_a_flange_lengthens_the_lever():
    """1473 kN of steel need a block of 164 mm in the web, or 41 mm in a flange of 1200."""
    heavy = slender(bars=[bars(6, 25, depth=450)], stirrups={"ratio": 0.008, "fy": 500})
    result = fe(heavy, section__flange_width=1200, section__flange_thickness=120)
    assert result.peak_shear * 2.25 == pytest.approx(1473 * (0.450 - 0.041 / 2), rel=0.04)
    assert result.failure_mode == "flexure: the tie yields"
    assert "effective width" in " ".join(result.warnings)
    assert "narrow plates" not in " ".join(result.warnings)


def test_a_solid_has_its_flange():
    tee = {"section.flange_width": 1200, "section.flange_thickness": 200}
    layout = plan(nlshear.load(PLAIN, tee), 3).build()
    corners = layout.mesh.nodes[layout.mesh.cells]
    volume = np.ptp(corners, axis=1).prod(axis=1).sum() * layout.copies
    assert volume == pytest.approx(4800 * (400 * 1000 + 800 * 200))


def test_a_round_column_bears_as_the_square_of_equal_area():
    side = 300 * math.sqrt(math.pi) / 2
    round_ = fe(PLAIN, loads=[{"x": 1500, "diameter": 300}])
    square = fe(PLAIN, loads=[{"x": 1500, "plate": side, "plate_width": side}])
    assert round_.peak_load == pytest.approx(square.peak_load)


def test_a_hung_load_tears_out_as_its_hangers_yield():
    """Four legs of 12 yield at 226 kN and break at 244 kN. Twenty outlast the beam."""

    def hung(count, member):
        load = {"x": 1500, "plate": 300, "hung": True, "hangers": bars(count, 12)}
        return fe(member, loads=[load])

    few, many = hung(4, PLAIN | {"stirrups": None}), hung(20, PLAIN)
    assert 226 < few.peak_load < 1.2 * 244  # the cracked concrete adds a little
    assert few.failure_mode.startswith("a hung load tears out, after the steel")
    assert few.details["tie_utilisation"] < 0.5
    assert many.peak_load == pytest.approx(fe(PLAIN).peak_load, rel=0.08)


def test_stirrups_lift_a_hung_line_load():
    """At fu, 0.002 × 400 × 540 = 432 N/mm, over 3.4 m."""
    line = {"start": 300, "end": 3700, "hung": True, "dead": 100}
    result = fe(PLAIN, loads=[], distributed_loads=[line], stirrups__ratio=0.002)
    assert result.peak_load == pytest.approx(432 * 3.4, rel=0.1)


def test_a_hammerhead_yields_at_its_columns_face(needs_gmsh):
    """982 kN × 0.88 m = 864 kN m, from 0.75 P at 1.1 m from the face."""
    heights = {-2400: 500, -400: 1000, 400: 1000, 2400: 500}
    tapered = CANTILEVERS | {"soffit": [{"x": x, "height": h} for x, h in heights.items()]}
    result = fe(tapered)
    assert result.peak_load == pytest.approx(864 / (0.75 * 1.1), rel=0.06)
    assert result.failure_mode == "flexure: the tie yields"
    assert (ends(result), result.peak_shear) == ((0, 1500), pytest.approx(0.75 * result.peak_load))
    assert "Use fe" in fe(tapered, "fe3d").warnings[0]


def test_a_weak_column_is_named_and_does_not_fail_at_its_cut():
    result = fe(CANTILEVERS, supports__0__column={"height": 3000, "bars": bars(4, 16)})
    assert result.failure_mode.startswith("a column")
    assert -800 < result.details["failure_place"][1] < 0
    assert "check it on its own" in " ".join(result.warnings)


@pytest.mark.parametrize("base", ["fixed", "pinned"])
@pytest.mark.parametrize("hand", [1, -1])
def test_an_uncracked_bent_has_the_forces_of_an_elastic_frame(base, hand):
    columns = [{"x": x, "plate": 600, "column": COLUMN | {"base": base}} for x in (-4000, 4000)]
    bent = PLAIN | {"supports": columns, "loads": plates(hand * 1500), "self_weight": True}
    beam = nlshear.load(bent, {"fe.element_size": 200})
    record = run(beam, plan(beam, 2).build()).record
    model, frame = Forces(beam, record).at(1), statics.at_load(beam, record.points[1].load)
    forces, couples = (values[1] for values in reactions(beam, record))
    assert forces == pytest.approx(frame.reactions, rel=0.02)
    assert couples == pytest.approx([couple for _, couple in frame.couples], rel=0.25)
    assert [couple for _, couple in model.couples] == pytest.approx(couples, rel=0.05)


@pytest.mark.parametrize("method", ["fe", "fe3d"])
@pytest.mark.parametrize("count", [4, 8])
def test_hangers_take_a_hung_load_wherever_the_mesh_has_its_nodes(method, count):
    """Each leg of 12 yields at 56.5 kN and breaks at 61 kN. The cracked concrete adds a little."""
    load = {"x": 2000, "plate": 300, "hung": True, "hangers": bars(count, 12)}
    result = fe(PLAIN | {"stirrups": None}, method, loads=[load])
    assert 56.5 * count < result.peak_load < 1.2 * 61 * count
    assert result.failure_mode.startswith("a hung load tears out")
