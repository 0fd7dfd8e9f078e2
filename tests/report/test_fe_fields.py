"""Pictures and ParaView files, from fields whose values are known."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

import nlshear
from nlshear.fe.mesh.cells import Mesh
from nlshear.fe.post.fields import Fields, Snapshot, principal
from nlshear.formats.meshes.cells import areas
from nlshear.io.vtu import write_fields
from nlshear.report.figures.fe import figures
from nlshear.report.figures.style import png
from nlshear.report.figures.trajectories import trajectories
from nlshear.report.sections import cut
from nlshear.result import Response, finish


def grid(xs, ys):
    index = np.arange(len(xs) * len(ys)).reshape(len(xs), len(ys))
    corners = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    nodes = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=2).reshape(-1, 2)
    return Mesh(nodes.astype(float), np.stack(corners, axis=2).reshape(-1, 4))


def extruded(plane, zs):
    count = len(plane.nodes)
    nodes = np.vstack([np.column_stack([plane.nodes, np.full(count, z)]) for z in zs])
    brick = np.hstack([plane.cells, plane.cells + count])
    return Mesh(nodes, np.vstack([brick + layer * count for layer in range(len(zs) - 1)]))


WEB = grid(np.linspace(-375, 3775, 11), np.linspace(0, 1200, 5))


def sheared(mesh, units="SI", steps=3, status="ok"):
    """Pure shear of 6.895 MPa (1 ksi) at the second step, with one crack of 2.54 mm (0.1 in)."""
    cells, dimensions = len(mesh.cells), mesh.nodes.shape[1]
    shear = np.zeros((cells, 3 * dimensions - 3))
    shear[:, dimensions] = 1
    width = np.zeros(cells)
    width[[5, 5 + cells // 2 * (dimensions - 2)]] = 2.54
    snapshots = tuple(
        Snapshot(
            load=444_822 * k,
            deflection=25.4 * k,
            displacement=1e-3 * k * mesh.nodes,
            stress=6.895 * k * shear,
            strain=2e-3 * k * shear,
            crack_width=k * width,
            bar_stress=k * np.array([652.0, -163.0]),
        )
        for k in (0, 1, 0.5)[:steps]
    )
    ends = np.array([[[0.0, 105, 0], [900, 105, 0]], [[0, 1100, 0], [3000, 1100, 0]]])
    fields = Fields(mesh, ends[..., :dimensions], np.full(2, 652.0), 1e-6 * shear, snapshots, 1)
    return finish(Response(status, drawing=fields), "fe", units, (), 0)


def texts(figure):
    """The labels that start with a number and give its unit."""
    every = (text.get_text() for axes in figure.axes for text in axes.texts)
    return [text for text in every if re.match(r"−?[\d.]+ ", text)]


def titles(figure):
    return [axes.texts[-1].get_text() for axes in figure.axes]


def test_principal_strains_halve_the_engineering_shear():
    values, directions = principal(np.array([[0, 0, 0, 0, 2e-3, 0]]), shear=0.5)
    assert values[0] == pytest.approx([-1e-3, 0, 1e-3])
    assert np.abs(directions[0, -1]) == pytest.approx([0, 0.5**0.5, 0.5**0.5])


def test_the_plane_pictures():
    made = figures(nlshear.load("s1m"), sheared(WEB))
    assert list(made) == ["cracks", "compression", "trajectories", "bar-stress"]
    assert texts(made["cracks"]) == ["2.5 mm"]
    assert texts(made["bar-stress"]) == ["652 MPa, yielded", "−163 MPa"]
    (strokes,) = (part for part in made["cracks"].axes[0].collections if part.get_zorder() == 3)
    ((start, end),) = strokes.get_segments()
    assert (end - start)[1] / (end - start)[0] == pytest.approx(-1)  # square to the tension
    assert all(png(figure).startswith(b"\x89PNG") for figure in made.values())


def test_pictures_are_in_the_members_units_and_admit_a_stopped_run():
    result = sheared(WEB, "US", status="not_converged")
    cracks = figures(nlshear.load("iii-1.85-03b-v"), result)["cracks"]
    assert texts(cracks) == ["0.1 in"]
    assert "100 kip" in titles(cracks)[0]
    assert "not converged" in titles(cracks)[0]


def test_a_solid_has_cross_sections():
    made = figures(nlshear.load("s1m"), sheared(extruded(WEB, [-200, 0, 200])))
    assert texts(made["cracks"]) == ["2.5 mm"]
    assert titles(made["sections"])[:3] == [
        "Support, x = 0 mm",
        "Between, x = 850 mm",
        "Load, x = 1700 mm",
    ]


@pytest.mark.parametrize(
    ("heading", "length"), [((1, 0), 4150), ((0, 1), 400), ((1, 1), 400 * 2**0.5)]
)
def test_a_cut_has_the_area_of_its_section(heading, length):
    mesh = cut(extruded(WEB, [-200, 0, 200]), (1700, 0), heading).mesh
    assert areas(mesh.nodes, mesh.cells).sum() == pytest.approx(length * 1200, rel=1e-3)


def test_trajectories_under_a_point_load_are_rays():
    """Flamant's solution for a half plane."""
    mesh = grid(np.linspace(-1000, 1000, 61), np.linspace(-1200, -200, 31))
    x, y = mesh.nodes[mesh.cells].mean(axis=1).T
    stress = (y / (x**2 + y**2) ** 2 * np.array([x**2, y**2, x * y])).T
    lines = trajectories(mesh, stress, -1, 100, 1e-5)
    assert len(lines) > 10
    assert max(np.ptp(np.arctan2(line[:, 1], line[:, 0])) for line in lines) < np.radians(2)
    assert trajectories(mesh, stress, 1, 100, 1e-4) == []


def test_the_peak_file_is_in_the_members_units(tmp_path):
    mixed = Mesh(WEB.nodes, np.vstack([[0, 5, 6, 6], [0, 6, 1, 1], WEB.cells[1:]]))
    peak, _ = write_fields(tmp_path, "fe", sheared(mixed, "US"))
    read = meshio.read(peak)
    assert [(block.type, len(block)) for block in read.cells] == [
        ("quad", 39),
        ("triangle", 2),
        ("line", 2),
    ]
    assert read.points[:, 1].max() == pytest.approx(1200 / 25.4)
    assert read.point_data["displacement"] == pytest.approx(1e-3 * read.points, abs=1e-6)
    assert read.cell_data["stress"][0][0] == pytest.approx([0, 0, 0, 1, 0, 0], abs=1e-3)
    assert read.cell_data["principal_compression"][1] == pytest.approx([1, 1], abs=1e-3)
    assert read.cell_data["crack_width"][0][3] == pytest.approx(0.1)
    assert read.cell_data["bar_stress_over_yield"][2].tolist() == [1, -0.25]


def test_the_series_lists_its_frames_and_drops_an_earlier_runs(tmp_path):
    solid = extruded(WEB, [-200, 0, 200])
    write_fields(tmp_path, "fe3d", sheared(solid))
    _, series = write_fields(tmp_path, "fe3d", sheared(solid, steps=2))
    frames = [tmp_path / frame.get("file") for frame in ElementTree.parse(series).iter("DataSet")]
    assert frames == sorted((tmp_path / "fe3d-steps").iterdir())
    grids = [meshio.read(frame) for frame in frames]
    assert [read.cell_data["load"][0][0] for read in grids] == pytest.approx([0, 444.822])
    assert grids[0].cells[0].type == "hexahedron"


def test_a_model_with_only_smeared_steel(tmp_path):
    result = sheared(WEB)
    fields = result._drawing
    steps = tuple(replace(step, bar_stress=np.zeros(0)) for step in fields.snapshots)
    bare = replace(fields, bars=fields.bars[:0], bar_yield=np.zeros(0), snapshots=steps)
    result = replace(result, _drawing=bare)
    assert "bar-stress" not in figures(nlshear.load("s1m"), result)
    assert len(meshio.read(write_fields(tmp_path, "fe", result)[0]).cells) == 1
