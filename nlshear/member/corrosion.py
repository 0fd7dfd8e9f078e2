"""What corrosion does beyond the area that it takes. docs/corrosion.md has the sources.

`loss` is the share of the area that is lost at a bar's weakest section. N, mm and MPa.
"""

import math
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from nlshear.body.plane import Ductility

Ratio = TypeVar("Ratio", float, NDArray[np.float64])

LEAST_LEFT = 1e-3
"""Of the area, in steel that has rusted through: no method can do with none."""

_EMBRITTLEMENT = 2.0  # the plastic strain falls as exp(-2 loss): Imperatore et al. (2017)
_PENETRATIONS = (0.0, 0.05, 0.10, 0.25)  # mm; this and the next are Model Code 2010, Table 6.1-4
_BOND_LEFT = {True: (1.0, 0.95, 0.70, 0.60), False: (1.0, 0.50, 0.40, 0.25)}  # by whether in links

CRACKED_SHARE = 0.32
"""Of a web's width, which rust cracks. validation/calibrate_corrosion.py fits it."""
_HALF_STRENGTH = 0.002 / 0.1 / 25  # the lost ratio at which ε = ε0 / K, in a web 25 diameters wide


def concrete_left(rust: Ratio) -> Ratio:
    """The share of its width that still carries, in a web that has lost this ratio of steel.

    The cracked part softens as in Coronelli and Gambarova (2004), by 1 / (1 + K ε / ε0). Rust takes
    twice the room of its steel, so the strain ε across the cracks is the lost ratio times the
    width over the bars' diameter.
    """
    return 1 - CRACKED_SHARE * rust / (rust + _HALF_STRENGTH)


def ductility_left(sound: Ductility, yield_strain: float, loss: float) -> Ductility:
    """Strain gathers in the pits, so the bar follows its sound curve and breaks sooner on it."""
    kept = math.exp(-_EMBRITTLEMENT * loss)
    strain = yield_strain + kept * (sound.strain - yield_strain)
    return Ductility(1 + kept * (sound.ratio - 1), strain)


def bond_left(diameter: float, loss: float, in_links: bool) -> float:
    """The share of its bond strength left to a ribbed bar, by how deep the corrosion has gone."""
    penetration = diameter / 2 * (1 - math.sqrt(1 - loss))
    return float(np.interp(penetration, _PENETRATIONS, _BOND_LEFT[in_links]))
