"""The fields of a finite element run, for figures and VTU files. N, mm and MPa.

Stresses and strains are cell means in the order xx, yy, xy in the plane, and xx, yy, zz, xy, yz,
zx in space, with engineering shear strains. A model that used symmetry is mirrored back here.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from nlshear.fe.mesh.cells import Floats, Mesh
from nlshear_kernels.layout import PLANE, SOLID


@dataclass(frozen=True, eq=False)
class Snapshot:
    load: float
    deflection: float
    displacement: Floats
    """(nodes, dimensions)"""
    stress: Floats
    """(cells, components), in the concrete alone."""
    strain: Floats
    crack_width: Floats
    """(cells,), as a gauge would read it. The crack is normal to the largest principal strain."""
    bar_stress: Floats
    """(segments,)"""


@dataclass(frozen=True, eq=False)
class Fields:
    mesh: Mesh
    bars: Floats
    """(segments, 2, dimensions): the ends of each piece of bar."""
    bar_yield: Floats
    """(segments,)"""
    elastic_stress: Floats
    """(cells, components), uncracked, for a total load of 1 N in the proportions of the peak."""
    snapshots: Sequence[Snapshot]
    """In the order of loading."""
    peak: int
    """The index of the snapshot at the highest load."""

    @classmethod
    def later(cls, make: Callable[[], "Fields"]) -> "Fields":
        """Those that `make` gives when one is first read or pickled. Most runs are never drawn."""
        fields = object.__new__(cls)
        vars(fields)["_make"] = make
        return fields

    def __getstate__(self) -> dict[str, Any]:
        if make := vars(self).get("_make"):
            vars(self).update(vars(make()))
            vars(self).pop("_make", None)
        return vars(self)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in Fields.__annotations__:
                raise AttributeError(f"'Fields' object has no attribute '{name}'")
            return self.__getstate__()[name]


def tensors(components: Floats, shear: float = 1.0) -> Floats:
    """Symmetric matrices from rows of components; `shear` is 0.5 for engineering strains."""
    matrices = components[..., np.array(PLANE if components.shape[-1] == 3 else SOLID)]
    return np.where(np.eye(matrices.shape[-1], dtype=bool), matrices, shear * matrices)


def principal(components: Floats, shear: float = 1.0) -> tuple[Floats, Floats]:
    """The principal values, least first, and their directions as rows."""
    values, vectors = np.linalg.eigh(tensors(components, shear))
    return values, vectors.swapaxes(-1, -2)
