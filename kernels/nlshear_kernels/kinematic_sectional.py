"""The shear that a slender span's section carries, as a mean prediction without a code's factors.

Units are N, mm and MPa.
"""

import math
from typing import NamedTuple

from nlshear_kernels.kinematic_start import equation

LEAST_STIRRUP_STRESS = 0.35
"""ρv fyv in MPa, from which stirrups control the spacing of cracks."""

STRONGEST_CONCRETE = 58.0
"""The mean strength of class C50/60, in MPa. Cracks run through the aggregate of stronger
concrete, and being smoother they carry no more shear."""

_LARGEST_STRAIN = 0.003  # at mid-depth; the expressions were not fitted beyond it
_CRUSHING_STRESS = 0.25  # of fc; the web crushes before its stirrups yield
_STRAIN_DEPTH = 0.6  # of the effective depth, from the compressed face
_TOLERANCE = 1e-12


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


@equation
def critical_crack_shear(web: Web, moment_arm: float) -> float:
    """The shear at which a diagonal crack cuts through a web, where M/V is `moment_arm`.

    The critical shear crack theory of Muttoni and Fernández Ruiz (2008): the crack's width goes
    with the web's strain times its depth, and a wide crack carries little. The shear is the root of
    V = b d √fc / 3 / (1 + 120 ε d / (16 + ag)), with ε in proportion to V.
    """
    fc, depth = min(web.fc, STRONGEST_CONCRETE), web.depth
    modulus = 10_000 * math.pow(fc, 1 / 3)
    steel = web.tie_stiffness / (modulus * web.width * depth)
    axis = depth * (math.sqrt(steel**2 + 2 * steel) - steel)
    in_tie = max(moment_arm, depth / 2) / (web.tie_stiffness * (depth - axis / 3))
    in_web = in_tie * max(_STRAIN_DEPTH * depth - axis, 0.0) / (depth - axis)
    closed = web.width * depth * math.sqrt(fc) / 3
    opening = 120 * in_web * depth / (16 + web.aggregate_size)
    return 2 * closed / (1 + math.sqrt(1 + 4 * opening * closed))


@equation
def sectional_shear(web: Web, moment_arm: float) -> float:
    """The strength of a web with stirrups, where M/V is `moment_arm`.

    The simplified modified compression field theory of Bentz, Vecchio and Collins (2006). The
    cracks are 300 mm apart, as in any web with the least stirrups, so its depth has no effect on
    the stress.
    """
    lever = 0.9 * web.depth
    area = web.width * lever
    unstrained = 0.4 * math.sqrt(min(web.fc, STRONGEST_CONCRETE)) * area
    strain_per_shear = (max(moment_arm / lever, 1.0) + 1) / (2 * web.tie_stiffness)
    per_length = web.stirrup_stress * web.width
    # What the web carries falls as the shear rises, so each such pair brackets the strength.
    low, high = 0.0, _CRUSHING_STRESS * web.fc * area
    while high - low > _TOLERANCE * high:
        shear = (low + high) / 2
        strain = min(shear * strain_per_shear, _LARGEST_STRAIN)
        crossed = min(lever / math.tan(math.radians(29 + 7000 * strain)), web.reach)
        carried = unstrained / (1 + 1500 * strain) + per_length * crossed
        low, high = (shear, min(high, carried)) if shear < carried else (max(low, carried), shear)
    return high
