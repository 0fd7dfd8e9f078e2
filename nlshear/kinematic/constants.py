"""The calibrated constants of the full form.

validation/calibrate_kinematic.py fits four to 395 deep beams in Megahed's (2024) compilation.
Strength hardly tells a large, weak loading zone from a small, strong one, so `clz_height_share`
is set by the deflections of Mihaylov's four beams.
"""

from typing import NamedTuple


class Constants(NamedTuple):
    clz_strength: float = 1.73
    """The loading zone's strength, over that of the uniaxial curve, before the tie softens it."""
    clz_height_share: float = 0.24
    """lb1e is the mean of the plate's length and this share of the beam's height."""
    flat_strut_gain: float = 0.54
    """The loading zone's shear goes with sin α to the power of 2 less this."""
    softening: float = 610.0
    """The loading zone weakens by 1 / (1 + softening × tie strain) without web steel."""
    restraint: float = 0.24
    """Per MPa of web steel across the strut, which divides `softening` by 1 + restraint × ρ fy."""


CALIBRATED = Constants()
