"""A truss's checks on the page, its picture, and a beam's shear and moment."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.codes import EDITIONS
from nlshear.report import diagrams
from nlshear.report.blocks import Fold, Table
from nlshear.report.checks import design_blocks, factored_truss, merged, nominal_blocks
from nlshear.report.figures.stm import figures
from nlshear.report.sources import sources_blocks
from nlshear.result import Response, Result, finish

BEAM = {
    "units": "SI",
    "section": {"width": 500, "height": 1500},
    "concrete": {"fc": 40},
    "bars": [{"depth": 1400, "count": 4, "area": 3000, "fy": 420}],
    "stirrups": {"ratio": 0.003, "fy": 420},
    "web_bars": {"ratio": 0.003, "fy": 420},
    "supports": [{"x": 0, "plate": 400}, {"x": 4000, "plate": 400}],
    "loads": [{"x": 1500, "plate": 500, "dead": 400, "live": 250}],
}
LOAD = 1.2 * 400 + 1.6 * 250


@pytest.fixture(scope="module")
def wang():
    member = nlshear.load("iii-1.85-03b-v", {"stm.geometry": "conventional"})
    return member, nlshear.analyse(member, "stm:aashto-2020")


@pytest.fixture(scope="module")
def checked():
    return nlshear.check(BEAM, methods="stm").checks[0]


def first(kind, blocks):
    return next(block for block in blocks if isinstance(block, kind))


def test_the_governing_check_shows_its_formula_numbers_and_clause(wang):
    table = first(Table, nominal_blocks(wang[1]))
    row = table.rows[table.marked[0]]
    assert row[1].startswith("m × ν × f'c × ws × b\n= 1 × 0.6166 × 4.668 ksi × 13.03 in × 21 in")
    assert row[-2:] == ["1.000", "5.8.2.5.3a"]


def test_a_truss_sized_for_the_factored_load_is_set_out_even_from_a_stored_result():
    result = nlshear.analyse(nlshear.load("s1m", {"bars.0.ratio": 0.003}), "stm:aashto-2020")
    for one in (result, Result.from_dict(result.to_dict())):
        table = first(Table, design_blocks(one))
        element, _, demand, factored, used, _ = table.rows[table.marked[0]]
        assert (element, used) == ("tie S1-S2", "1.000")
        assert (demand, factored) == approx([0.9 * 517.1 * 1.314] * 2, rel=2e-3)


def test_a_checks_demands_are_at_the_factored_load_and_sorted(checked):
    blocks = design_blocks(checked._result)
    rows = [*first(Table, blocks).rows, *first(Fold, blocks).blocks[0].rows]
    used = [float(row[4]) for row in rows]
    assert used == sorted(used, reverse=True)
    assert used[0] == approx(checked.utilisation, abs=1e-3)
    assert rows[0][0] == "tie S1-S2" and rows[0][3] == approx(0.75 * 3000 * 0.42)
    assert rows[0][1] == "fy × As\n= 420 MPa × 3000 mm2 = 1260 kN, × 0.75 for design"
    bearing = next(row for row in rows if row[0] == "node S1 (CCT), bearing face")
    assert bearing[2] == approx(LOAD * 2500 / 4000)


def test_mirror_images_share_a_row_and_no_check_is_lost():
    checks = nlshear.analyse("s1m", "stm:aashto-2020").details["checks"]
    groups = [[check["element"] for check in group] for group in merged(checks, None)]
    assert ["node S1 (CCT), bearing face", "node S2 (CCT), bearing face"] in groups
    assert sorted(name for group in groups for name in group) == sorted(
        k["element"] for k in checks
    )
    unequal = [checks[0], checks[0] | {"demand": 1.01 * checks[0]["demand"]}]
    assert len(merged(unequal, None)) == 2


def test_the_nodal_zones_are_drawn_to_scale(wang):
    (axes,) = figures(*wang)["truss"].axes
    sizes = [np.ptp(path.vertices, axis=0) for k in axes.collections for path in k.get_paths()]
    assert any(np.allclose(size, (16, 6.8)) for size in sizes)
    assert axes.get_aspect() == 1


def test_the_diagrams_are_those_of_the_factored_load(checked):
    found = diagrams.of_truss(checked._loaded, "stm", factored_truss(checked._result))
    left, right = 1e3 * LOAD * 2500 / 4000, -1e3 * LOAD * 1500 / 4000
    assert (found.shear.demand.max(), found.shear.demand.min()) == approx((left, right))
    assert found.moment.demand.max() == approx(left * 1500, rel=1e-4)
    # The tie yields under a lever arm of d less half a node of 1260 kN / (0.85 × 40 × 500) = 74 mm.
    tie = max(found.moment.capacities, key=lambda one: one.end - one.start)
    assert tie.value == approx(left * 1500 / checked.utilisation, rel=1e-3)
    assert tie.value == approx(0.75 * 1260e3 * (1400 - 37), rel=0.07)  # the plate spreads the load
    spans = [(one.start, one.end, np.sign(one.value)) for one in found.shear.capacities]
    assert spans == [(0, 1500, 1), (1500, 4000, -1)]
    assert found.shear.capacities[0].value >= 0.999 * left / checked.utilisation


def test_the_moment_of_a_framed_column_is_in_the_diagram():
    """A hammerhead with 600 kN at 1.5 m to the left, and 300 kN at 1.5 m to the right.

    Its column's base, 2.75 m below the axis, takes 900 kN and 450 kN m: here as a pair of upright
    forces 0.5 m apart, and as a pair of thrusts 1 m apart.
    """
    column = {"height": 2000, "bars": {"count": 12, "diameter": 32, "fy": 420}}
    changes = {
        "bars": [BEAM["bars"][0], BEAM["bars"][0] | {"depth": 100}],
        "overhang": 2000,
        "supports": [{"x": 0, "plate": 1000, "column": column}],
        "loads": [{"x": x, "plate": 400, "live": live} for x, live in ((-1500, 600), (1500, 300))],
    }
    member = nlshear.load(BEAM | changes)
    moment = diagrams.elastic(member, 900e3).moment
    assert np.interp([-1, 1, 1900], moment.x, moment.demand) == approx([-9e8, -4.5e8, 0], abs=1e6)
    for held in (
        {(-250, -2000): (0, 1350e3), (250, -2000): (0, -450e3)},
        {(0, -2000): (-450e3, 900e3), (0, -1000): (450e3, 0)},
    ):
        nodes = {at: SimpleNamespace(at=at) for at in held}
        solution = SimpleNamespace(reactions=held, truss=SimpleNamespace(named=nodes))
        assert diagrams._reactions(member, solution) == ([approx(900e3)], [approx(450e6)])


def test_the_page_claims_a_codes_own_text_only_where_the_manual_does():
    manual = (Path(__file__).parents[2] / "docs" / "codes.md").read_text(encoding="utf-8")
    ((source, clauses),) = re.findall(
        r"^\| (.+?),.*\| The code's own text \| (.+) \|$", manual, re.M
    )
    results = [finish(Response("ok"), f"stm:{name}", "SI", (), 0) for name in EDITIONS]
    (said,) = sources_blocks(results)
    assert re.findall(r"Of (.+?), only (.+?) were checked", said.text) == [(source, clauses)]
    assert said.text.count("No clause of") == len(EDITIONS) - 1
    assert sources_blocks([finish(Response("ok"), "fe", "SI", (), 0)]) == []
