"""What the results need of a model at one point of its run."""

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
    link_strain: Floats
    link_stress: Floats

    @classmethod
    def of(cls, model: Model, index: int, u: Floats) -> "State":
        links = model.links
        values = model.cells.T[_KEPT[model.dimension]].astype(np.float32, copy=False)
        strain, stress = links[:, LINK_STRAIN].copy(), links[:, LINK_STRESS].copy()
        return cls(index, u.copy(), values, model.bands, strain, stress)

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
