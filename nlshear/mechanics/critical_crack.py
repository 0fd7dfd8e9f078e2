"""The shear at which a diagonal crack cuts through a web without stirrups.

The critical shear crack theory of Muttoni and Fernández Ruiz (2008), as a mean prediction. The
crack's width goes with the web's strain times its depth, and a wide crack carries little.
"""

import math

from nlshear.mechanics.mcft import STRONGEST_CONCRETE, Web

_STRAIN_DEPTH = 0.6  # of the effective depth, from the compressed face


def critical_crack_shear(web: Web, moment_arm: float) -> float:
    """The strength of a section at which M/V is `moment_arm`, in mm.

    It is the root of V = b d √fc / 3 / (1 + 120 ε d / (16 + ag)), with ε in proportion to V.
    """
    fc, depth = min(web.fc, STRONGEST_CONCRETE), web.depth
    modulus = 10_000 * math.cbrt(fc)
    steel = web.tie_stiffness / (modulus * web.width * depth)
    axis = depth * (math.sqrt(steel**2 + 2 * steel) - steel)
    in_tie = max(moment_arm, depth / 2) / (web.tie_stiffness * (depth - axis / 3))
    in_web = in_tie * max(_STRAIN_DEPTH * depth - axis, 0.0) / (depth - axis)
    closed = web.width * depth * math.sqrt(fc) / 3
    opening = 120 * in_web * depth / (16 + web.aggregate_size)
    return 2 * closed / (1 + math.sqrt(1 + 4 * opening * closed))
