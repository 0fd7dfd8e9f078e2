"""Links: pieces of bar, bond springs and supports, whose strain is a weighted sum of unknowns.

Link k's unknowns and weights run from `starts[k]` to `starts[k + 1]`.
"""

from nlshear_kernels.cache import kernel
from nlshear_kernels.laws import steel
from nlshear_kernels.layout import (
    LINK_HARDENING,
    LINK_MODULUS,
    LINK_PLASTIC,
    LINK_STIFFENING,
    LINK_STRAIN,
    LINK_STRESS,
    LINK_TANGENT,
    LINK_TRIAL_PLASTIC,
    LINK_ULTIMATE,
    LINK_VOLUME,
    LINK_YIELD,
    Floats,
    Indices,
    Singles,
)


@kernel
def add_forces(
    u: Floats, force: Singles, starts: Indices, dofs: Indices, weights: Floats, links: Floats
) -> None:
    for k in range(links.shape[0]):
        strain = 0.0
        for entry in range(starts[k], starts[k + 1]):
            strain += weights[entry] * u[dofs[entry]]
        stress, links[k, LINK_TANGENT], links[k, LINK_TRIAL_PLASTIC] = steel(
            strain,
            links[k, LINK_PLASTIC],
            links[k, LINK_MODULUS],
            links[k, LINK_YIELD],
            links[k, LINK_STIFFENING],
            links[k, LINK_HARDENING],
            links[k, LINK_ULTIMATE],
        )
        links[k, LINK_STRAIN], links[k, LINK_STRESS] = strain, stress
        for entry in range(starts[k], starts[k + 1]):
            force[dofs[entry]] += weights[entry] * stress * links[k, LINK_VOLUME]


@kernel
def add_stiffness(
    matrix: Floats, slots: Indices, starts: Indices, weights: Floats, links: Floats
) -> None:
    """Add each link's lower triangle, row by row, to the entries of `matrix` in `slots`."""
    done = 0
    for k in range(links.shape[0]):
        stiffness = links[k, LINK_TANGENT] * links[k, LINK_VOLUME]
        for row in range(starts[k], starts[k + 1]):
            for column in range(starts[k], row + 1):
                matrix[slots[done]] += stiffness * weights[row] * weights[column]
                done += 1
