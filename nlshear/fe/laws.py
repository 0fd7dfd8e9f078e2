"""The constants of the concrete's laws, from its strength. docs/fe.md gives their sources."""

import math
from typing import NamedTuple

import numpy as np

from nlshear.member import materials
from nlshear_kernels.layout import Floats
from nlshear_kernels.softening import Concrete


class Constants(NamedTuple):
    """Those fitted to tests. validation/calibrate_fe.py shows how well the tests fix them."""

    softening: float
    """The inverse of the crack strain that takes a strut half way to its least strength."""
    softening_floor: float
    """That least strength over fc, up to 30 MPa; stronger concrete is more brittle."""
    crushing_energy: float
    """Gc over √fc."""
    interlock: float
    """The tension that a hairline crack at 45° to the bars passes on, over √fc."""
    dowel: float
    """What the main bars add to that tension, over √fc and their share of the volume nearby."""
    averaging_length: float
    """Over the local depth."""
    restraint_reach: float
    """The distance from a plate in which its restraint falls to 1/e, over the thickness."""


CALIBRATED = Constants(4200.0, 0.46, 2.35, 0.16, 3.8, 0.34, 0.345)

_BEARING = 3.0  # of fc, right at a plate: the most that EN 1992-1-1:2004, 6.7, gives any bearing
_INTERLOCK_WIDTH = 0.31 / 24  # of the aggregate size plus 16 mm (Vecchio and Collins)
STIFFENING_REACH = 0.15  # of the depth, on each side of a bar
_SMOOTH_CRACKS = 60.0  # MPa, from which cracks run through the aggregate (EN 1992-1-1:2023)


def concrete_law(concrete: materials.Concrete) -> Concrete:
    fc = concrete.fc
    return Concrete(
        compressive=fc,
        tensile=concrete.ft or 0.33 * math.sqrt(fc),
        modulus=concrete.modulus or 21500 * (fc / 10) ** (1 / 3),
        fracture_energy=0.073 * fc**0.18,
        crushing_energy=CALIBRATED.crushing_energy * math.sqrt(fc),
        interlock=CALIBRATED.interlock * math.sqrt(fc),
        interlock_width=_INTERLOCK_WIDTH * (concrete.aggregate_size + 16),
        dowel=CALIBRATED.dowel * math.sqrt(fc),
        softening=CALIBRATED.softening,
        softening_floor=CALIBRATED.softening_floor * min(30 / fc, 1) ** (1 / 3),
        roughness=16 + concrete.aggregate_size * min(_SMOOTH_CRACKS / fc, 1) ** 2,
    )


def tension_stiffening(law: Concrete, concrete_per_steel: float) -> float:
    """How far a bar's stress at a crack exceeds modulus × mean strain.

    It is half of what EN 1992-1-1 gives, as the cracked cells round the bar carry tension too.
    """
    return 0.2 * law.tensile * concrete_per_steel


def restraint_gain(distance: Floats, thickness: Floats | float, width: Floats | float) -> Floats:
    """The share of fc that concrete gains near a plate, which keeps it from spreading sideways.

    A plate of less `width` than the thickness bears on less concrete than a plane model sees.
    """
    gain = _BEARING * np.minimum(width / thickness, 1) - 1
    return np.asarray(gain * np.exp(-distance / (CALIBRATED.restraint_reach * thickness)))
