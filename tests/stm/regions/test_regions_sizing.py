"""The slopes that sizing follows, against finite differences; and the placing of a knee's nodes."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import nlshear
from nlshear.codes import edition_named
from nlshear.stm.finder import fit, search
from nlshear.stm.finder.editing import divided
from nlshear.stm.finder.strength import capacities
from nlshear.stm.finder.trial import Trial
from nlshear.stm.finder.variables import Conditions, Variables
from nlshear.stm.models.knee_joint.placing import best_sizes
from nlshear.stm.models.region import Region

STEP = 1e-7
LAYER = {"count": 3, "diameter": 25, "fy": 500, "anchorage": "straight"}
GRID = {"ratio": 0.003, "fy": 500}
PINNED = {
    "units": "SI",
    "region": {"outline": [[0, 0], [3000, 0], [3000, 1500], [0, 1500]], "thickness": 300},
    "concrete": {"fc": 35},
    "bars": [{"path": [[50, y], [2950, y]], **LAYER} for y in (80, 170)],
    "stirrups": GRID,
    "web_bars": GRID,
    "supports": [
        {"x": 200, "y": 0, "plate": 300, "fix": "xy"},
        {"x": 2800, "y": 0, "plate": 300},
    ],
    "loads": [{"x": 1200, "y": 1500, "plate": 300, "angle": -85}],
}


def conditions(domain, variables, values):
    rows = Conditions(variables, values, 0.2 * domain.depth)
    trial = Trial(domain, rows.layout)
    for rule in (fit.equations, fit.limits, capacities):
        rule(trial, rows)
    return rows.linear()


@pytest.mark.parametrize(
    "member", ["stepped-wall", PINNED], ids=["hole and bend", "pin and layers"]
)
def test_slopes_are_those_of_the_conditions(member):
    """Eurocode 2's stresses do not vary with a strut's size, so the slopes are exact."""
    domain = Region(nlshear.load(member), edition_named("ec2")).domain()
    domain = replace(domain, factored=True)
    layout = divided(next(search.choices(domain)))
    variables = Variables(layout, domain.depth, layout.load)
    free, values = variables.free, variables.start()
    values[free] += np.random.default_rng(1).uniform(1e-6, 1e-5, len(free))  # off any kink
    now = conditions(domain, variables, values)
    assert set(now.kinds) == {0, 1, 2, 3}
    for index, slopes in zip(free, now.slopes(now.kinds >= 0, len(free)), strict=True):
        nudged = values + STEP * (np.arange(len(values)) == index)
        changes = conditions(domain, variables, nudged).values - now.values
        assert slopes == pytest.approx(changes / STEP, rel=2e-3, abs=2e-4)


def test_a_knees_nodes_go_where_its_checks_balance():
    """The least of r, o, g and 8e6 / (r o g)^(2/3) is greatest where all four are 200."""

    def solved(rise, outer, inner):
        gap = inner - 2 * outer
        loads = rise, outer, gap, 8e6 / math.prod((rise, outer, gap)) ** (2 / 3)
        return SimpleNamespace(load=min(loads), uses=[min(loads) / load for load in loads])

    assert best_sizes(solved, (100, 150, 400)) == pytest.approx((200, 200, 600), rel=1e-3)
