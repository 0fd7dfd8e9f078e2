"""Elastic closed forms, and the linear solver."""

from dataclasses import replace

import numpy as np
import pytest

import nlshear
from nlshear.fe.laws import concrete_law
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import Mesh
from nlshear.fe.mesh.grid import grid_mesh
from nlshear.fe.mesh.layout import Contact, Layout
from nlshear.fe.mesh.meshing import plan
from nlshear.fe.model.assembly import Model
from nlshear.fe.model.matrix import Matrix, aligned
from nlshear.fe.model.threads import Program, Team
from nlshear.fe.solver.equilibrium import Equilibrium
from nlshear.member.materials import Concrete
from nlshear_kernels import softening

MODULUS = 30_000.0
LAW = concrete_law(Concrete(fc=30.0))._replace(modulus=MODULUS)


def elastic(model):
    """The displacements under a load of 1."""
    state = Equilibrium(model)
    assert state.factorise()
    model.internal_forces(1e-7 * state.mode, state.force)
    return 1e-7 * state.mode / (state.force @ state.mode)


def distorted(dimension, triangles):
    mesh = grid_mesh([np.linspace(0, 300, 4)] * dimension, lambda at: np.ones(len(at), bool))
    inner = ((mesh.nodes > 0) & (mesh.nodes < 300)).all(axis=1, keepdims=True)
    nodes = mesh.nodes + inner * np.random.default_rng(2).uniform(-30, 30, mesh.nodes.shape)
    cells = mesh.cells
    if triangles:
        cells = np.vstack([cells[::2], cells[1::2, (0, 1, 2, 2)], cells[1::2, (0, 2, 3, 3)]])
    return Mesh(nodes, cells)


@pytest.mark.parametrize(("dimension", "triangles"), [(2, False), (2, True), (3, False)])
def test_a_distorted_patch_carries_a_uniform_stress(dimension, triangles):
    mesh = distorted(dimension, triangles)
    faces = shapes.faces(mesh)[0]
    base, top = (faces[(mesh.nodes[faces, 1] == level).all(axis=1)] for level in (0, 300))
    centre = np.full(dimension, 150.0)
    contacts = (
        Contact(top, centre, 0.0, np.eye(dimension)[1] * 300 ** (dimension - 1)),
        Contact(base, centre, 0.0, fixed=tuple(range(dimension)), clamped=True),
    )
    ones, none = np.ones(len(mesh.cells)), np.zeros((len(mesh.cells), dimension))
    model = Model(Layout(mesh, ones, none, none, ones, (), contacts, (), 300.0, 0.0), LAW)
    u = elastic(model)
    expected = mesh.nodes * np.eye(dimension)[1] / MODULUS
    assert u[model.node_dofs] == pytest.approx(expected, abs=1e-5 * 300 / MODULUS)
    model.internal_forces(u, np.zeros(model.size))
    model.commit()
    stresses = model.cells[:, softening.MEAN_STRESS : softening.MEAN_STRESS + 6]
    assert stresses == pytest.approx(np.outer(ones, np.eye(6)[1]), abs=1e-4)


@pytest.mark.parametrize("dimension", [2, 3])
def test_an_uncracked_beam_follows_timoshenko(dimension):
    span, width, height = 4000.0, 200.0, 500.0
    member = nlshear.load(
        {
            "units": "SI",
            "section": {"width": width, "height": height},
            "concrete": {"fc": 30},
            "bars": [{"depth": 450, "count": 2, "diameter": 16, "fy": 500}],
            "supports": [{"x": 0, "plate": 100}, {"x": span, "plate": 100}],
            "loads": [{"x": span / 2, "plate": 100}],
        }
    )
    layout = replace(plan(member, dimension).build(), bars=())
    model = Model(layout, LAW)
    nodes, u = layout.frame.to_member(layout.mesh.nodes), elastic(model)[model.node_dofs[:, 1]]
    middle, support = (u[: len(nodes)][np.abs(nodes[:, 0] - x) < 51].mean() for x in (span / 2, 0))
    bending = span**3 / (48 * MODULUS * width * height**3 / 12)
    shear = span / (4 * 5 / 6 * width * height * MODULUS / 2)  # Poisson's ratio is zero
    assert support - middle == pytest.approx(bending + shear, rel=0.03)


def solved(matrix, team, groups, blocks, load):
    """For a load on every unknown, free or not, with the matrix of these blocks."""
    Program(team, matrix.clearing())()
    for group, block in zip(groups, blocks, strict=True):
        one, other = np.tril_indices(group.shape[1])
        slots = matrix.slots(matrix.numbers[group[:, one]], matrix.numbers[group[:, other]])
        np.add.at(matrix.entries, slots, block[:, one, other])
    given, x = aligned((2, matrix.height, 8))
    given.ravel()[matrix.numbers] = load
    with team.working():
        Program(team, *matrix.factorisation(), *matrix.substitution(given, x, matrix.factor))()
    return x.ravel()[matrix.numbers]


@pytest.mark.parametrize("parts", [1, 2])
@pytest.mark.parametrize("shape", [(1, 1), (40, 2), (17, 15), (36, 33), (7, 5, 4), (8, 8, 8)])
def test_the_sparse_solver_matches_a_dense_one(parts, shape):
    """On a distorted grid with holes, some fixed unknowns, and links between distant ones."""
    random, team = np.random.default_rng(3), Team(parts)
    lines = [np.arange(count + 1.0) for count in shape]
    mesh = grid_mesh(lines, lambda at: (np.arange(len(at)) + 1) % 7 > 0)
    places = np.repeat(mesh.nodes + random.uniform(-0.3, 0.3, mesh.nodes.shape), len(shape), 0)
    links = np.array([random.choice(len(places), 3, replace=False) for _ in range(4)])
    groups, free = [shapes.node_dofs(mesh.cells, len(shape)), links], np.ones(len(places), bool)
    free[::11] = False
    roots = [random.normal(size=(*group.shape, 2 * group.shape[1])) for group in groups]
    blocks, dense = [root @ root.swapaxes(1, 2) for root in roots], np.zeros((len(places),) * 2)
    for group, block in zip(groups, blocks, strict=True):
        np.add.at(dense, (group[:, :, None], group[:, None, :]), block)
    load = random.normal(size=len(places))
    found = solved(Matrix(groups, places, free, team), team, groups, blocks, load)
    expected = np.linalg.solve(dense[np.ix_(free, free)], load[free])
    # The factor is kept in single precision.
    assert found[free] == pytest.approx(expected, abs=1e-6 * abs(expected).max())


@pytest.mark.parametrize("parts", [1, 2])
@pytest.mark.parametrize("negative", [0, 50, 99])
def test_an_indefinite_matrix_gives_no_number_and_spoils_no_later_one(parts, negative):
    unknowns, blocks = np.arange(100)[:, None], np.ones((100, 1, 1))
    blocks[negative] = -1.0
    team, load = Team(parts), np.arange(100.0)
    matrix = Matrix([unknowns], unknowns * (1.0, 0.0), np.ones(100, bool), team)
    assert np.isnan(solved(matrix, team, [unknowns], [blocks], load)[negative])
    assert solved(matrix, team, [unknowns], [4 * abs(blocks)], load) == pytest.approx(load / 4)
