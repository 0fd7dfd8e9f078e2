"""What the results need of a model at one point of its run."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh.cells import Floats, Ints
from nlshear.fe.model.assembly import Model
from nlshear_kernels import softening as at
from nlshear_kernels.layout import LINK_STRAIN, LINK_STRESS, Singles


def _columns(components: tuple[int, ...], dimension: int) -> Ints:
    tensors = (first + k for first in (at.MEAN_STRAIN, at.MEAN_STRESS) for k in components)
    normal = range(at.NORMAL, at.NORMAL + dimension)
    return np.sort([at.OPENING, at.CRUSHING, at.WEB_STRESS + 1, at.LIMIT, *tensors, *normal])


_KEPT = {2: _columns((0, 1, 3), 2), 3: _columns((0, 1, 2, 3, 4, 5), 3)}
_NAMES = {len(columns): columns.tolist() for columns in _KEPT.values()}


def table_of(values: Singles) -> Singles:
    """(cells, CELL_COLUMNS) from a state's, with zeros in the columns that are not kept."""
    table = np.zeros((values.shape[1], at.CELL_COLUMNS), dtype=np.float32)
    table[:, _NAMES[len(values)]] = values.T
    return table


@dataclass(eq=False, slots=True)
class State:
    index: int
    """Of its point."""
    u: Floats
    values: Singles
    """(columns, cells): those of the model's table of cells that are kept."""
    bands: Floats
    links: Floats
    """(2, links): their strains and their stresses."""

    @property
    def link_strain(self) -> Floats:
        return np.asarray(self.links[0])

    @property
    def link_stress(self) -> Floats:
        return np.asarray(self.links[1])

    def column(self, name: int) -> Singles:
        """(cells,)"""
        return np.asarray(self.values[_NAMES[len(self.values)].index(name)])

    def strain(self, component: int) -> Singles:
        return self.column(at.MEAN_STRAIN + component)

    @property
    def opening(self) -> Floats:
        """(cells,): the sum of the cracks in the cell's band, mm."""
        return self.bands * self.column(at.OPENING)

    @property
    def crushing(self) -> Floats:
        return self.bands * self.column(at.CRUSHING)

    @property
    def sheared(self) -> NDArray[np.bool_]:
        """(cells,): whether a critical shear crack runs through it."""
        return np.asarray(self.column(at.LIMIT) < np.inf)


def copier(model: Model) -> Callable[[int, Floats], State]:
    """What copies the model's state, given its point and the displacements."""
    cells, kept, bands = model.cells.T, _KEPT[model.dimension], model.bands
    links = model.links.T[LINK_STRAIN : LINK_STRESS + 1]
    return lambda index, u: State(index, u.copy(), cells[kept], bands, links.copy())
