"""Links: pieces of bar, bond springs and supports, whose strain is a weighted sum of unknowns.

They are taken in blocks, as cells are. A block's rows of `dofs` and `weights` run from its entry of
`starts` to the next. `links` is (columns, blocks, lanes).
"""

import numpy as np

from nlshear_kernels import layout as at
from nlshear_kernels.cache import listed
from nlshear_kernels.formulas import Lanes, Table, formula, item, zeros
from nlshear_kernels.laws import steel

Terms = tuple[Table, Table, Table]
"""The starts, the unknowns and the weights."""
_LAW = (
    at.LINK_PLASTIC,
    at.LINK_MODULUS,
    at.LINK_YIELD,
    at.LINK_STIFFENING,
    at.LINK_HARDENING,
    at.LINK_ULTIMATE,
)


@formula
def _stretch(terms: Terms, row: int, u: Table, strain: Lanes) -> Lanes:
    return strain + terms[2][row] * u[terms[1][row]]


@formula
def _pull(links: Table, block: int, strain: Lanes) -> Lanes:
    link = links[:, block]
    stress, tangent, plastic = steel(strain, *(link[column] for column in _LAW))
    link[at.LINK_STRAIN], link[at.LINK_STRESS] = strain, stress
    link[at.LINK_TANGENT], link[at.LINK_TRIAL_PLASTIC] = tangent, plastic
    return stress * link[at.LINK_VOLUME]


@formula
def _spread(terms: Terms, row: int, pull: Lanes, force: Table) -> None:
    np.add.at(force, terms[1][row], (terms[2][row] * pull).astype(np.float32))


@listed
def add_forces(terms: Terms, links: Table, start: int, end: int, u: Table, force: Table) -> None:
    for block in range(start, end):
        first, last, strain = item(terms[0], block), item(terms[0], block + 1), zeros(links)
        for row in range(first, last):
            strain = _stretch(terms, row, u, strain)
        pull = _pull(links, block, strain)
        for row in range(first, last):
            _spread(terms, row, pull, force)


@formula
def _couple(
    terms: Terms, links: Table, block: int, rows: tuple[int, int], slots: Table, matrix: Table
) -> None:
    stiffness = links[at.LINK_TANGENT, block] * links[at.LINK_VOLUME, block]
    np.add.at(matrix, slots, stiffness * terms[2][rows[0]] * terms[2][rows[1]])


@listed
def add_stiffness(terms: Terms, links: Table, slots: Table, matrix: Table) -> None:
    """`slots` has a row for each block's lower triangle, row by row."""
    done = 0
    for block in range(len(terms[0]) - 1):
        first = item(terms[0], block)
        for row in range(first, item(terms[0], block + 1)):
            for other in range(first, row + 1):
                _couple(terms, links, block, (row, other), slots[done], matrix)
                done += 1
