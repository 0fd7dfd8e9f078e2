"""Breaking steel whose own strain and the averaged crack strain along it have passed its limit."""

from collections.abc import Sequence

import numpy as np

from nlshear_kernels import layout as at
from nlshear_kernels.cache import listed
from nlshear_kernels.formulas import Lanes, Table, formula, total, zeros
from nlshear_kernels.principal import dot
from nlshear_kernels.softening import MEAN_STRAIN

# Fields of what is known of the steel: for each axis of a cell, or once for a piece of bar.
LIMIT = 0
STRENGTH = 1  # before it breaks
DYAD = 2  # of a piece of bar: what gives the strain along it from the six components

_LAST_BAR = 1.25  # times the rupture strain: bars side by side break one after another
_LEFT = 1e-3  # of the strength, in a broken bar; it holds loose pieces in place


def _broken(known: Sequence[Lanes], strain: Lanes, strength: Lanes) -> tuple[Lanes, Lanes]:
    """The strength that is left, and the share that this strain breaks."""
    share = np.maximum((strain / known[LIMIT] - 1) / (_LAST_BAR - 1), 0)
    return np.minimum(strength, known[STRENGTH] * np.maximum(1 - share, _LEFT)), share


@formula
def _break_webs(axes: tuple[int, ...], tables: Sequence[Table], block: int, shares: Lanes) -> Lanes:
    cracks, cell, material, known = (table[:, block] for table in tables)
    for axis in range(len(axes)):
        strain, place = np.minimum(cracks[axis], cell[MEAN_STRAIN + axis]), at.STEEL_ULTIMATE + axis
        material[place], share = _broken(known[2 * axis : 2 * axis + 2], strain, material[place])
        shares = shares + share
    return shares


@formula
def _break_bars(
    cracks: Table, cells: Table, links: Table, bars: Table, block: int, shares: Lanes
) -> Lanes:
    link, known = links[:, block], bars[:, block]
    along = dot([cracks[k].ravel()[cells[block]] for k in range(6)], known[DYAD : DYAD + 6])
    strain = np.minimum(along, link[at.LINK_STRAIN])
    link[at.LINK_ULTIMATE], share = _broken(known, strain, link[at.LINK_ULTIMATE])
    return shares + share


@listed
def update(
    axes: tuple[int, ...], tables: Sequence[Table], bars: Sequence[Table], begun: Table
) -> None:
    """`begun` becomes more than 0 once any steel has broken.

    `tables` are the cells' averages, states, materials and what is known of their steel. `bars` are
    the pieces' cells, their links and what is known of them.
    """
    cells, links, known = bars
    in_webs, in_bars = zeros(tables[0]), zeros(links)
    for block in range(tables[0].shape[1]):
        in_webs = _break_webs(axes, tables, block, in_webs)
    for block in range(len(cells)):
        in_bars = _break_bars(tables[0], cells, links, known, block, in_bars)
    begun[0] += total(in_webs) + total(in_bars)
