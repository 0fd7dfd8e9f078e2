"""One cell of concrete against the laws that were put in."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import trapezoid
from scipy.spatial.transform import Rotation

from nlshear.fe.laws import concrete_law
from nlshear.fe.model.assembly import Model
from nlshear.fe.solver.path import End, Path
from nlshear.fe.warm_up import block
from nlshear.member.materials import Concrete
from nlshear_kernels import laws, softening

FC = 30.0
LAW = concrete_law(Concrete(fc=FC))
FT = 0.33 * math.sqrt(FC)
MODULUS = 21500 * 3 ** (1 / 3)


class Cell:
    """A cell whose every node is moved, so that its strain is the one given."""

    def __init__(self, dimension, size=100.0, steel=None):
        # With no depth there is no averaging, and the band is the cell itself.
        layout = replace(block(dimension, size, 1.0), depth=1e-6)
        layout = replace(layout, contacts=layout.contacts[:1])
        if steel is not None:
            layout = replace(layout, steel_ratio=steel[None], steel_force=400 * steel[None])
        self.model, self.nodes = Model(layout, LAW), layout.mesh.nodes
        self.volume = size**dimension

    def stress(self, strain):
        u, force = np.zeros((2, self.model.size))
        u[self.model.node_dofs] = self.nodes @ strain
        self.model.internal_forces(u, force)
        return self.nodes.T @ force[self.model.node_dofs] / self.volume

    def load(self, strain):
        """The stress once the strengths suit this strain."""
        self.stress(strain)
        self.model.commit()
        self.model.commit()  # leaves no change to extrapolate
        self.model.soften()
        return self.stress(strain)


def uniaxial(dimension, strain):
    return np.diag([strain, 0.0, 0.0][:dimension])


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("size", [25.0, 50.0, 100.0])
def test_tension_reaches_ft_and_dissipates_gf(dimension, size):
    cell, energy = Cell(dimension, size), 0.073 * FC**0.18
    strains = np.append(0, FT / MODULUS + np.linspace(0, 8 * energy / FT, 300) / size)
    stresses = [cell.load(uniaxial(dimension, strain))[0, 0] for strain in strains]
    assert max(stresses) == pytest.approx(FT, rel=0.005)
    assert trapezoid(stresses, strains * size) == pytest.approx(energy, rel=0.05)


@pytest.mark.parametrize("size", [25.0, 50.0, 100.0])
def test_compression_reaches_fc_and_dissipates_gc(size):
    cell, peak = Cell(2, size), 2 * FC / MODULUS
    past = np.linspace(0, 6 * LAW.crushing_energy / FC, 300)
    rising = [-cell.load(uniaxial(2, -share * peak))[0, 0] for share in (0.5, 1.0)]
    falling = [-cell.load(uniaxial(2, -peak - length / size))[0, 0] for length in past]
    assert rising == pytest.approx([0.75 * FC, FC], rel=0.001)
    assert trapezoid(falling, past) == pytest.approx(LAW.crushing_energy, rel=0.02)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(("direction", "strength"), [(1.0, FT), (-1.0, FC)])
def test_the_solver_finds_the_strength_of_a_block(dimension, direction, strength):
    path = Path(Model(block(dimension, 100.0, direction), LAW))
    loads = [state.load for state in path]
    assert max(loads) / 100 ** (dimension - 1) == pytest.approx(strength, rel=0.02)
    assert path.end is End.COLLAPSED


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_rotated_strain_gives_the_rotated_stress(dimension):
    random = np.random.default_rng(1)
    for _ in range(20):
        strain = np.diag(random.uniform(-1.5e-3, 1.5e-3, dimension))
        axis = random.normal(size=3) if dimension == 3 else (0, 0, random.normal())
        turn = Rotation.from_rotvec(axis).as_matrix()[:dimension, :dimension]
        plain, turned = (
            Cell(dimension).stress(strain),
            Cell(dimension).stress(turn @ strain @ turn.T),
        )
        assert turned == pytest.approx(turn @ plain @ turn.T, abs=1e-4)


@pytest.mark.parametrize("dimension", [2, 3])
def test_unloading_does_not_heal_a_crack(dimension):
    cell = Cell(dimension)
    opened = [cell.load(uniaxial(dimension, 1e-3))[0, 0] for _ in range(6)][-1]
    assert opened < 0.3 * FT
    assert cell.load(uniaxial(dimension, 0.0))[0, 0] == pytest.approx(0)
    assert cell.load(uniaxial(dimension, 1e-4))[0, 0] == pytest.approx(opened / 10, rel=1e-3)
    assert cell.load(uniaxial(dimension, 1e-3))[0, 0] == pytest.approx(opened, rel=1e-3)


def test_a_crack_weakens_the_strut_beside_it():
    cell = Cell(2)
    strength = max(-cell.load(np.diag([2e-3, -strain]))[1, 1] for strain in np.arange(40) * 5e-5)
    across = 2e-3 - FT / MODULUS
    left = LAW.softening_floor + (1 - LAW.softening_floor) / (1 + LAW.softening * across)
    assert strength == pytest.approx(left * FC, rel=0.02)


def panel(ratios):
    """A square of smeared steel whose edges carry pure shear."""
    layout = block(2, 1000.0, 1.0)
    edges = {(0, 1): (-1, 0), (1, 2): (0, 1), (2, 3): (1, 0), (3, 0): (0, -1)}
    contacts = tuple(
        replace(layout.contacts[0], faces=np.array([edge]), force=1000.0 * np.array(force))
        for edge, force in edges.items()
    )
    ratios = np.array([ratios])
    return replace(layout, contacts=contacts, steel_ratio=ratios, steel_force=400 * ratios)


@pytest.mark.parametrize("ratios", [(0.01, 0.01), (0.012, 0.006)])
def test_a_panel_in_pure_shear_reaches_its_plastic_strength(ratios):
    peak = max(state.load for state in Path(Model(panel(ratios), LAW)))
    assert peak == pytest.approx(400 * math.sqrt(ratios[0] * ratios[1]), rel=0.05)


def test_hoops_give_a_cube_richarts_gain():
    ratio = np.array([[0.01, 0.0, 0.01]])
    layout = replace(block(3, 100.0, -1.0), steel_ratio=ratio, steel_force=200 * ratio)
    peak = max(state.load for state in Path(Model(layout, LAW)))
    assert peak / 100**2 == pytest.approx(FC + 4.1 * 0.01 * 200, rel=0.03)


def test_biaxial_compression_gives_kupfers_gains():
    assert softening.biaxial_gain(LAW, 1.16 * FC) == pytest.approx(0.16, abs=0.02)
    assert softening.biaxial_gain(LAW, 0.635 * FC) == pytest.approx(0.27, abs=0.02)


@pytest.mark.parametrize("stiffening", [0.0, 50.0, 5000.0])
@pytest.mark.parametrize(("strain", "stress"), [(0.01, 400), (-0.01, -400), (5e-5, 10)])
def test_a_bar_keeps_its_stress_once_its_yielding_is_history(stiffening, strain, stress):
    first, _, plastic = laws.steel(strain, 0.0, 200e3, 400.0, stiffening, 0.0, 400.0)
    again, _, _ = laws.steel(strain, plastic, 200e3, 400.0, stiffening, 0.0, 400.0)
    assert (first, again) == pytest.approx((stress, stress))
