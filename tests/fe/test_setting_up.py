"""Bars in a mesh, and the concrete round them, against hand calculations."""

import numpy as np
import pytest
from pytest import approx

import nlshear
from nlshear.body.plane import Rebar
from nlshear.fe.mesh import search, shapes
from nlshear.fe.mesh.embedding import Embedder
from nlshear.fe.mesh.grid import grid_mesh
from nlshear.fe.mesh.meshing import plan
from nlshear.fe.model.links import steel_ratios
from tests.fe.test_near_misses import BOX, wall


def test_bars_are_cut_at_each_face_and_broken_at_a_hole():
    """Nine cells of 100 less the middle one, numbered up each column."""
    mesh = grid_mesh([np.arange(0.0, 301, 100)] * 2, lambda at: (at != 150).any(axis=1))
    paths = [(0, 150), (300, 150)], [(400, 0), (400, 300)], [(50, 20), (250, 70), (250, 250)]
    bars = [(Rebar(tuple(path), 100.0, 12.0, 500.0), True) for path in paths]
    left, right, bent = Embedder(mesh, ()).bars(bars)
    assert (left.cells.tolist(), right.cells.tolist()) == ([1], [6])
    assert [*left.points[:, 0], *right.points[:, 0]] == approx([0, 100, 200, 300], abs=1e-5)
    assert bent.cells.tolist() == [0, 3, 5, 5, 6, 7]
    assert bent.points[:, 1] == approx([20, 32.5, 57.5, 70, 100, 200, 250])


def test_a_point_is_located_in_a_skew_quad():
    corners = np.array([[(0.0, 0.0), (100, 10), (160, 120), (-10, 70)]])
    weights = np.array([0.25 * 0.75, 0.75 * 0.75, 0.75 * 0.25, 0.25 * 0.25])  # at (0.5, −0.5)
    natural, found = shapes.located(corners, weights @ corners)
    assert natural[0] == approx([0.5, -0.5]) and found[0] == approx(weights)


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_nearest_is_found_in_several_batches(dimension):
    places, others = np.split(np.random.default_rng(1).uniform(0, 9e3, (1500, dimension)), [1200])
    every = np.linalg.norm(places[:, None] - others, axis=2)
    distance, which = search.nearest(places, others)
    assert distance == approx(every.min(axis=1)) and (which == every.argmin(axis=1)).all()


def test_bars_in_one_place_have_the_ratio_of_their_sum():
    def ratios(*counts):
        path = [[50, 90], [2950, 90]]
        bars = [{"path": path, "count": count, "diameter": 25, "fy": 500} for count in counts]
        layout = plan(nlshear.load(wall(BOX, bars=bars)), 2).build()
        return steel_ratios(layout, 250 * shapes.gradients(layout.mesh)[1].sum(axis=1))

    # Four bars of 491 mm² over 2,900, in concrete up to 0.15 h above them.
    assert ratios(4) == approx([4 * 491 * 2900 / (250 * (90 + 225) * 3000)], rel=0.03)
    assert ratios(1, 3) == approx(ratios(4) * 2)
