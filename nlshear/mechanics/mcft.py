"""The sectional strength of a web with stirrups: the simplified modified compression field theory.

Bentz, Vecchio and Collins (2006), as a mean prediction without a code's factors. The cracks are
300 mm apart, as in any web with the least stirrups, so its depth has no effect on the stress.
"""

import math
from typing import NamedTuple

from nlshear.mechanics.roots import root

LEAST_STIRRUP_STRESS = 0.35
"""ρv fyv in MPa, from which stirrups control the spacing of cracks."""

STRONGEST_CONCRETE = 58.0
"""The mean strength of class C50/60, in MPa. Cracks run through the aggregate of stronger
concrete, and being smoother they carry no more shear."""

_LARGEST_STRAIN = 0.003  # at mid-depth; the expressions were not fitted beyond it
_CRUSHING_STRESS = 0.25  # of fc; the web crushes before its stirrups yield


class Web(NamedTuple):
    width: float
    depth: float
    """Effective depth."""
    fc: float
    aggregate_size: float
    tie_stiffness: float
    """Es As of the tension steel."""
    stirrup_stress: float = 0.0
    """ρv fyv."""
    reach: float = math.inf
    """The length of web that a crack can cross."""


def sectional_shear(web: Web, moment_arm: float) -> float:
    """The strength of a section at which M/V is `moment_arm`, in mm."""
    lever = 0.9 * web.depth
    area = web.width * lever
    unstrained = 0.4 * math.sqrt(min(web.fc, STRONGEST_CONCRETE)) * area
    strain_per_shear = (max(moment_arm / lever, 1.0) + 1) / (2 * web.tie_stiffness)
    per_length = web.stirrup_stress * web.width

    def excess(shear: float) -> float:
        strain = min(shear * strain_per_shear, _LARGEST_STRAIN)
        crossed = min(lever / math.tan(math.radians(29 + 7000 * strain)), web.reach)
        return shear / (unstrained / (1 + 1500 * strain) + per_length * crossed) - 1

    return root(excess, 0.0, _CRUSHING_STRESS * web.fc * area)
