"""Loading or compiling the kernels before a run is timed."""

from functools import cache
from itertools import islice

import numpy as np

from nlshear.cores import core_count
from nlshear.fe.laws import concrete_law
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import Mesh
from nlshear.fe.mesh.layout import Contact, Layout
from nlshear.fe.model.assembly import Model
from nlshear.fe.post.record import Record
from nlshear.fe.solver.path import Path
from nlshear.member.materials import Concrete
from nlshear_kernels.ahead import compile_ahead
from nlshear_kernels.cache import announced


def block(dimension: int, size: float, direction: float) -> Layout:
    """One cell of plain concrete, pushed (−1) or pulled (+1) along y and free to spread."""
    mesh = Mesh(size / 2 * (shapes.CORNERS[dimension] - 1), np.arange(1 << dimension)[None])
    faces = shapes.FACES[dimension]
    heights = mesh.nodes[faces, 1].mean(axis=1)
    base, top = faces[[heights.argmin()]], faces[[heights.argmax()]]
    force = direction * np.eye(dimension)[1]
    contacts = (
        Contact(top, mesh.nodes[top[0]].mean(axis=0), 0.0, force),
        Contact(base, mesh.nodes[base[0]].mean(axis=0), 0.0, fixed=(1,), clamped=True),
    )
    none, one = np.zeros((1, dimension)), np.ones(1)
    return Layout(mesh, one, none, none, one, (), contacts, (), size, 0.0)


@cache
def warm_up(dimension: int) -> None:
    def rehearse() -> None:
        model = Model(block(dimension, 100.0, -1.0), concrete_law(Concrete(fc=30.0)))
        record = Record(model, np.zeros((1, dimension, model.size)), None)
        for state in islice(Path(model), 6):
            record.add(state)
        record.cracks.read()

    with announced("Compiling the finite element kernels, which takes 5 to 10 seconds."):
        compile_ahead("plane" if dimension == 2 else "solid", rehearse, core_count())
