"""What is done for speed leaves the answers as they would be."""

import gc
import pickle
import re

import numba
import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

import nlshear
from nlshear.fe.laws import concrete_law
from nlshear.fe.mesh.grid import grid_mesh
from nlshear.fe.mesh.meshing import plan
from nlshear.fe.model.assembly import Model
from nlshear.fe.model.averaging import Averager
from nlshear.fe.model.threads import Team
from nlshear.fe.post import cracks
from nlshear.fe.solver import equilibrium
from nlshear.fe.solver.equilibrium import Equilibrium
from nlshear.fe.warm_up import block
from nlshear.member.materials import Concrete
from nlshear.methods import prepare
from nlshear_kernels import elements, principal
from nlshear_kernels.softening import SOURCES


@pytest.mark.parametrize(
    "values", [(0, 0, 0), (1, 1, 1), (9, 0, 0), (1, 1, -2), (1, 0, -1), (20, 1e-3, 0), (3, -1, -2)]
)
def test_principal_strains_in_single_precision_rebuild_the_strain(values):
    turns = Rotation.from_rotvec(np.random.default_rng(4).normal(size=(30, 3))).as_matrix()
    for turn in (np.eye(3), np.eye(3)[::-1], *turns):
        strain = 1e-3 * turn @ np.diag(values) @ turn.T
        six = *np.diag(strain), *2 * np.diag(np.roll(strain, -1, axis=1))
        found, axes = map(np.array, principal.in_space(np.float32(six)))
        assert axes @ axes.T == approx(np.eye(3), abs=1e-5)
        assert axes.T @ np.diag(found) @ axes == approx(strain, abs=3e-9 * max(map(abs, values)))


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_material_loop_is_eight_wide_and_in_single_precision(dimension):
    model = Model(block(dimension, 100.0, -1.0), concrete_law(Concrete(fc=30.0)))
    _, *arguments = model.continuum.add_forces(model.u, model.forces)[0]
    loop = numba.njit(error_model="numpy")(elements.add_forces.py_func)
    loop(*arguments)
    kinds = re.findall(
        r"= f(?:mul|div) contract (<.*?>|\w+)", loop.inspect_llvm(loop.signatures[0])
    )
    assert set(kinds) == {"<8 x float>"}


@pytest.mark.parametrize("method", ["fe", "fe3d"])
def test_relaxing_a_patch_leaves_the_forces_of_the_whole_model(monkeypatch, method):
    """The residual that ends a solution comes from the patch alone, and must be the true one."""
    monkeypatch.setattr(equilibrium, "_RELAXED", 0)
    solve, gaps = Equilibrium.solve, []

    def checked(state, least_load):
        solved, forces = solve(state, least_load), np.zeros(state.model.size)
        state.model.internal_forces(state.u.copy(), forces)
        gaps.append(np.abs(forces - state.force).max() / np.abs(forces).max())
        return solved

    member = nlshear.load("s1m")
    prepare(member, method)
    monkeypatch.setattr(Equilibrium, "solve", checked)
    assert nlshear.analyse(member, method).status == "ok"
    assert len(gaps) > 50 and max(gaps) < 1e-4


@pytest.mark.parametrize("relaxed_from", [0, 10_000])
@pytest.mark.parametrize("wild", [np.nan, 1e30])
def test_a_solution_that_fails_spoils_no_later_one(monkeypatch, relaxed_from, wild):
    monkeypatch.setattr(equilibrium, "_RELAXED", relaxed_from)
    member = nlshear.load("s1m")
    state = Equilibrium(Model(plan(member, 2).build(), concrete_law(member.concrete)))
    assert state.factorise()
    uncracked, stiffness = 0.01 * state.mode, 1 / state.flexibility
    state.u[:] = 100 * uncracked
    state.u[100] = wild
    assert not state.solve(1.0)
    state.u[:] = uncracked
    state.u[100] += 1e-3
    assert state.factorise() and state.solve(1.0)
    assert state.load == approx(0.01 * stiffness, rel=0.01)


def test_a_block_on_rollers_shortens_and_does_not_drift():
    law = concrete_law(Concrete(fc=30.0))
    model = Model(block(3, 100.0, -1.0), law)
    state = Equilibrium(model)
    assert state.factorise()
    moves = state.mode[model.node_dofs]
    assert state.flexibility == approx(100 / (law.modulus * 100**2), rel=1e-5)  # L / EA
    assert moves[:, (0, 2)] == approx(0, abs=1e-5 * float(np.abs(moves).max()))


@pytest.mark.parametrize("parts", [1, 2])
def test_a_cosine_is_averaged_as_the_equation_says(parts):
    """ē = e / (1 + ℓ² k²), for a cosine that is level at both ends and a sine at the mirror."""
    lines = [np.linspace(-1000, 0, 101), np.linspace(0, 90, 10)]
    mesh, length = grid_mesh(lines, lambda at: np.ones(len(at), bool)), 200.0
    x, ones = mesh.nodes[mesh.cells, 0].mean(axis=1), np.ones(len(mesh.cells))
    even, odd = np.pi / 1000, 1.5 * np.pi / 1000
    strains = np.zeros((len(x), SOURCES))
    strains[:, 0], strains[:, 3] = np.cos(even * x), np.sin(odd * x)
    expected = strains[:, (0, 3)] / (1 + (length * np.array([even, odd])) ** 2)
    table = np.zeros((SOURCES, 113, 8), np.float32)
    Averager(mesh, 100 * ones, length * ones, (0,), table, Team(parts)).average(strains)
    assert strains[:, (0, 3)] == approx(expected, abs=1e-3)


def test_a_fine_meshs_few_gauges_find_the_widest_crack_and_its_fields_can_be_pickled():
    result = nlshear.analyse(nlshear.load("s1m", {"fe.element_size": "55 mm"}), "fe")
    fields = pickle.loads(pickle.dumps(result._drawing))
    widest = fields.snapshots[fields.peak].crack_width.max()
    along = result.details["along_curve"]["crack_width_anywhere"]
    assert along[result.curve.load.argmax()] == approx(widest, rel=0.05)


def test_widths_are_the_same_whether_they_are_read_in_the_run_or_after_it(monkeypatch):
    after = nlshear.analyse("s1m", "fe")
    copied = pickle.loads(pickle.dumps(after))
    monkeypatch.setattr(cracks, "_UNREAD", 1e5)  # about ten states
    during = nlshear.analyse("s1m", "fe")
    assert during.details == after.details == copied.details
    assert max(after.details["along_curve"]["crack_width"]) > 0


def test_a_kept_result_does_not_keep_its_model():
    def models():
        gc.collect()
        return sum(type(each) is Model for each in gc.get_objects())

    before, result = models(), nlshear.analyse("s1m", "fe")
    assert models() == before
    assert result.details["by_span"]
