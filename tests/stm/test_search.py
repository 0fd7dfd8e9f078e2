"""The programme and the search over a truss's shape find what a hand calculation does."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog

import nlshear
from nlshear.codes import EDITIONS, edition_named
from nlshear.codes.parts import Grid, Web
from nlshear.stm.core.shape import Slopes, strongest
from nlshear.stm.core.simplex import OPEN, highest_corner
from nlshear.stm.core.solve import solve
from nlshear.stm.core.truss import Node, Strut, Tie, Truss

GRID = {"ratio": 0.003, "fy": 420}


def beam(**tables):
    return {
        "units": "SI",
        "section": {"width": 400, "height": 1200},
        "concrete": {"fc": 30},
        "bars": [{"depth": 1100, "count": 6, "diameter": 28, "fy": 420}],
        "stirrups": GRID,
        "web_bars": GRID,
        "supports": [{"x": 0, "plate": 300}, {"x": 3600, "plate": 400}],
        "loads": [{"x": 1500, "plate": 350}],
        **tables,
    }


def test_the_simplex_method_agrees_with_a_library_from_any_start():
    draw = np.random.default_rng(1)
    for count in draw.integers(1, 8, 40):
        rows = np.vstack([-np.eye(count), draw.normal(size=(3 * count, count))])
        bounds = np.append(np.zeros(count), draw.normal(0.7, 0.5, 3 * count))
        gain, start = draw.normal(size=count), draw.permutation(4 * count)[:count].tolist()
        corner = highest_corner(rows, bounds, gain, start, list(range(count)))
        known = linprog(-gain, rows, bounds, bounds=(None, None), options={"presolve": False})
        if known.status == 0:
            assert corner.x == pytest.approx(known.x, abs=1e-7)
        else:
            assert corner is None if known.status == 2 else OPEN in corner.basis


def test_the_chord_is_as_deep_as_lets_the_tie_yield_within_five_trials():
    """A CCC node's back face takes 0.85 f'c, so h = As fy / (0.85 f'c b), and P = 4 T z / L."""
    web, tried = Web(300, 900, Grid(0.003, 420), Grid(0.003, 420)), {}

    def solved(shape):
        nodes = (
            Node("A", (0, 0), fixed=(True, True)),
            Node("B", (3000, 0), fixed=(False, True)),
            Node("C", (1500, 900 - shape[0] / 2), (2000, shape[0], 300), (0, -1)),
        )
        struts, ties = (
            (Strut("AC", "A", "C"), Strut("BC", "B", "C")),
            (Tie("T", "A", "B", 2000, 420),),
        )
        tried[shape] = solve(Truss(nodes, struts, ties, 30, web), edition_named("aci318-19"))
        return tried[shape]

    best = strongest(solved, [(40.0,)], ((20.0,), (300.0,)), Slopes())
    height = 2000 * 420 / (0.85 * 30 * 300)
    assert tried[best].load == pytest.approx(4 * 2000 * 420 * (900 - height / 2) / 3000, rel=3e-4)
    assert len(tried) <= 5


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize("web_bars", [GRID, None])
def test_the_worded_checks_are_the_ones_that_the_truss_was_sized_by(edition, web_bars):
    top = {"depth": 80, "count": 4, "diameter": 25, "fy": 420}
    document = beam(self_weight=True, overhang=1300)
    document["bars"].append(top)
    document["loads"].append({"x": 4500, "plate": 250, "share": 0.4})
    if web_bars is None:
        del document["web_bars"]
    drawn = nlshear.analyse(nlshear.load(document), f"stm:{edition}")._drawing
    for solution in (drawn, drawn.for_design):
        assert max(solution.uses) == pytest.approx(1, abs=1e-6)
        for demand, use in zip(solution.demands, solution.uses, strict=True):
            checks = demand.checks(solution.forces, solution.load)
            worded = [check.utilisation(solution.factored) for check in checks]
            assert max(worded, default=use) == pytest.approx(use, abs=1e-9)


def test_a_vertical_tie_under_a_load_leaves_each_strut_in_the_cap_on_shear():
    loads = [{"x": 800, "plate": 300, "share": 0.3}, {"x": 1600, "plate": 300}]
    document = beam(loads=loads, stm={"model": "combined", "split_nodes": False})
    result = nlshear.analyse(nlshear.load(document), "stm")
    cap = next(k for k in result.details["checks"] if k["element"] == "shear right of S1")
    share = (0.3 * 2800 + 2000) / 3600 / 1.3
    assert cap["demand"] == pytest.approx(share * result.peak_load)


def test_bars_are_anchored_at_a_node_further_than_d_from_the_support():
    """ld is 0.075 fy / √f'c db, over 2900 mm, and the bars pass that node by about 1000 mm."""
    bars = [{"depth": 550, "count": 4, "diameter": 43, "fy": 420, "anchorage": "straight"}]
    document = beam(bars=bars, section={"width": 400, "height": 620}, overhang=400)
    document |= {
        "loads": [{"x": 1200, "plate": 300}],
        "stm": {"model": "two-panel", "split_nodes": False},
    }
    document["supports"][1]["x"] = 2400
    checks = nlshear.analyse(nlshear.load(document), "stm").details["checks"]
    held = next(k for k in checks if k["element"] == "anchorage of tie B1-B2 at node B1")
    assert held["nominal"] < 0.5 * 4 * math.pi * 43**2 / 4 * 420 / 1000


def test_a_beam_that_has_lost_its_tie_is_told_that_its_weight_overloads_it():
    lost = {"bars.0.loss": 1, "bars.0.loss_start": 1500, "bars.0.loss_end": 2500}
    result = nlshear.analyse(nlshear.load("transfer-girder", lost), "stm:ec2")
    assert result.status == "not_applicable"
    assert result.warnings[0].startswith("Self-weight alone overloads tie")


@pytest.mark.parametrize(
    ("span", "plate", "stirrups", "model", "share"),
    [
        (460, 100, 0.0031, "direct", 0.95),  # it finds the step, but not its very edge
        (370, 100, 0.0125, "two-panel", 0.998),
        (360, 90, 0.0, "direct", 0.998),
    ],
    ids=["stirrups count once the strut is flat", "two panels", "a peak at a thin chord"],
)
def test_the_search_gets_past_the_kinks_in_a_struts_stress(span, plate, stirrups, model, share):
    """Without both grids, ACI 318-19 gives a strut a stress that hangs on its slope."""
    small = {
        "units": "SI",
        "section": {"width": 100, "height": 355},
        "concrete": {"fc": 19},
        "bars": [{"depth": 305, "count": 4, "ratio": 0.019, "fy": 430}],
        "supports": [{"x": x, "plate": plate} for x in (0, 2 * span + 280)],
        "loads": [{"x": x, "plate": plate} for x in (span, span + 280)],
    }
    if stirrups:
        small["stirrups"] = {"ratio": stirrups, "fy": 480}
    else:
        small["section"] = {"width": 250, "height": 400}
        small["bars"] = [{"depth": 360, "count": 4, "ratio": 0.011, "fy": 420}]

    def peak(**options):
        result = nlshear.analyse(nlshear.load(small | {"stm": options}), "stm:aci318-19")
        return 0.0 if any("not possible" in k for k in result.warnings) else result.peak_load or 0.0

    chosen = [peak(model=model, top_node_height=depth) for depth in range(15, 256, 3)]
    assert peak() > share * max(chosen) > 0
