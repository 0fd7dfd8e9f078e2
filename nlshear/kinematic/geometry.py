"""The displacements of a shear span that the theory's two unknowns give."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def fan_displacement(x: Array, z: Array, strain: float) -> tuple[Array, Array]:
    """δx and δz on the tie's side of the crack, relative to its tip. Eqs. 7 and 8.

    x runs from the tip toward the foot and z from the compressed face; δz points toward that face.
    """
    return strain * x, strain * x**2 / np.where(z > 0, z, np.inf)


def block_displacement(
    x: Array, z: Array, cot: float, strain: float, offset: float
) -> tuple[Array, Array]:
    """δx and δz of the rigid block on the other side. Eqs. 9 and 10."""
    return strain * z * cot, strain * x * cot + offset
