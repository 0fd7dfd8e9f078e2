"""A bar in cracked concrete, by the tension chord model of Marti, Alvarez, Kaufmann and Sigrist.

The bar's stress is greatest at a crack. Bond lowers it on each side: by 2 fct on the bar's surface
where it is elastic, and by fct where it has yielded. So a bar breaks at a crack while most of its
length is far less strained. N, mm and MPa; any argument may be an array.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nlshear.body.plane import Ductility
from nlshear.member.materials import STEEL_MODULUS

Floats = NDArray[np.float64]

_MEAN_SPACING = 2 / 3  # of the greatest; a new crack halves a gap that is any longer
_UNBONDED = 2.0  # diameters on each side of a crack, where the ribs break out a cone of concrete


def crack_spacing(diameter: ArrayLike, ratio: ArrayLike) -> Floats:
    """The mean distance between cracks, with this ratio of steel. Without steel it is vast."""
    steel = np.clip(ratio, 1e-9, 0.5)
    return np.asarray(_MEAN_SPACING * np.multiply(diameter, (1 - steel) / (4 * steel)))


def opening_at_rupture(
    fy: float, ductility: Ductility, diameter: float, fc: float, spacing: ArrayLike
) -> Floats:
    """The width of a crack as the bar breaks in it: the bar's stretch between two cracks."""
    bond, yield_strain = 0.3 * fc ** (2 / 3), fy / STEEL_MODULUS
    parts = (  # outward from the crack: a length, and the strains at its two ends
        (_UNBONDED * diameter, ductility.strain, ductility.strain),
        ((ductility.ratio - 1) * fy * diameter / (4 * bond), ductility.strain, yield_strain),
        (fy * diameter / (8 * bond), yield_strain, 0.0),
    )
    room = np.multiply(spacing, 0.5)
    stretch = np.zeros_like(room)
    for length, near, far in (part for part in parts if part[0] > 0):
        used = np.minimum(length, room)
        stretch = stretch + used * (near + (far - near) * used / (2 * length))
        room = room - used
    return np.asarray(2 * stretch)
