"""Edges and corners that nearly meet give the answer of those that do."""

import numpy as np
import pytest

import nlshear
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.meshing import plan
from nlshear.formats.meshes.cells import areas, covered

BOX = [[0, 0], [3000, 0], [3000, 1500], [0, 1500]]
CHAMFERED = [[0, 0], [3000, 0], [3000, 900], [2400, 1500], [0, 1500]]


def wall(outline, **tables):
    return {
        "units": "SI",
        "region": {"outline": outline, "thickness": 250, "depth": 1500},
        "concrete": {"fc": 35},
        "bars": [{"path": [[50, 90], [2950, 90]], "count": 4, "diameter": 25, "fy": 500}],
        "stirrups": {"ratio": 0.003, "fy": 500},
        "supports": [{"x": x, "y": 0, "plate": 300} for x in (200, 2750)],
        "loads": [{"x": 1500, "y": 1500, "plate": 400}],
    } | tables


def peak(member):
    """The mean of a few, since rounding alone moves such a brittle peak by 1 % either way."""
    members = (nlshear.load(member, {"concrete.fc": 35 + 0.001 * k}) for k in range(4))
    results = [nlshear.analyse(each, "fe") for each in members]
    assert {result.status for result in results} == {"ok"}
    return np.mean([result.peak_load for result in results])


def with_line(outline, end):
    line = {"start": [0, 1500], "end": [end, 1500], "distributed": True}
    return wall(outline, loads=[{"x": 1500, "y": 1500, "plate": 400}, line])


@pytest.mark.parametrize("outline", [BOX, CHAMFERED])
def test_a_load_that_ends_beside_a_plates_edge(needs_gmsh, outline):
    exact = peak(with_line(outline, 1300))
    assert [peak(with_line(outline, end)) for end in (1300.3, 1297)] == pytest.approx(
        [exact] * 2, rel=0.02
    )


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("miss", [0.03, 0.07, 0.3, 2])
def test_a_tie_has_a_piece_in_every_cell_on_its_way(dimension, miss):
    layout = plan(nlshear.load(with_line(BOX, 1300 + miss)), dimension).build()
    lines = np.unique(layout.mesh.nodes[:, 0])
    for bar in layout.bars:
        x = bar.points[:, 0]
        assert np.ptp(x) == pytest.approx(2900)
        assert x[1:-1] == pytest.approx(lines[(x[0] + 1e-6 < lines) & (lines < x[-1] - 1e-6)])


def test_a_thin_row_of_cells_under_a_plate_takes_no_load_of_its_own():
    def web(top):
        outline = [[0, 0], [3000, 0], [3000, top], [0, top]]
        return wall(BOX, spread_bars=[{"angle": 0, "ratio": 0.002, "fy": 500, "outline": outline}])

    assert peak(web(1499.7)) == pytest.approx(peak(web(1500)), rel=0.02)


@pytest.mark.parametrize(
    "outline",
    [
        [*CHAMFERED, [0, 0]],
        [*CHAMFERED, [0.01, 0.01]],
        [[0.01, -0.2], *CHAMFERED],
        [*CHAMFERED[:3], [2700, 1200.1], *CHAMFERED[3:], [0, 700]],
        [CHAMFERED[0], [200, 0.2], *CHAMFERED[1:]],
    ],
)
def test_repeated_and_collinear_corners_are_left_out(outline):
    assert nlshear.load(wall(outline)).plane_body() == nlshear.load(wall(CHAMFERED)).plane_body()


def test_corners_a_few_millimetres_out_hardly_matter(needs_gmsh):
    assert peak(wall([*CHAMFERED, [1, 3]])) == pytest.approx(peak(wall(CHAMFERED)), rel=0.01)
    leaning = [[0, 0], [3003, 0], *BOX[2:]]
    assert peak(wall(leaning)) == pytest.approx(peak(wall(BOX)), rel=0.01)


def test_a_film_of_concrete_over_an_opening_counts_for_nothing(needs_gmsh):
    opening = {"x": 800, "y": 1399.98, "width": 200, "height": 200}
    notched = [*CHAMFERED[:4], [900, 1500], [900, 1300], [700, 1300], [700, 1500], [0, 1500]]
    assert peak(wall(CHAMFERED, openings=[opening])) == pytest.approx(peak(wall(notched)), rel=0.02)


@pytest.mark.parametrize("x", [900, 1300.03, 1500, 1477.7])
def test_a_grid_is_cut_to_a_round_opening(x):
    member = nlshear.load(wall(BOX, openings=[{"x": x, "y": 700, "diameter": 400}]))
    mesh = plan(member, 2).build().mesh
    (piece,) = covered(mesh.nodes, mesh.cells)
    assert areas(mesh.nodes, mesh.cells).min() > 0
    assert 3000 * 1500 - piece.area == pytest.approx(np.pi * 200**2, rel=0.02)
    faces, _, beyond = shapes.faces(mesh)
    surface = np.linalg.norm(shapes.face_vectors(mesh.nodes, faces[beyond < 0]), axis=1)
    assert surface.sum() == pytest.approx(9000 + np.pi * 400, rel=0.002)


def test_a_bar_that_grazes_a_round_opening_is_whole():
    opening = {"x": 900, "y": 291, "diameter": 400}
    layout = plan(nlshear.load(wall(BOX, openings=[opening])), 2).build()
    assert [np.ptp(bar.points[:, 0]) for bar in layout.bars] == pytest.approx([2900])


def test_a_nearly_symmetric_beam_carries_what_the_symmetric_one_does():
    def beam(x):
        return {
            "units": "SI",
            "section": {"width": 300, "height": 600},
            "concrete": {"fc": 26},
            "bars": [{"depth": 540, "ratio": 0.0167, "count": 6, "fy": 500}],
            "stirrups": {"ratio": 0.002, "fy": 450},
            "supports": [{"x": at, "plate": 100} for at in (0, 3280)],
            "loads": [{"x": at, "plate": 120} for at in (1340, x)],
        }

    assert peak(beam(1942)) == pytest.approx(peak(beam(1940)), rel=0.03)
