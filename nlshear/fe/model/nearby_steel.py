"""What the laws need to know of the steel round each cell: its direction, amount and bond."""

import math

import numpy as np

from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.averaging import Averager
from nlshear.fe.model.steel import Steel
from nlshear.mechanics.tension_chord import crack_spacing
from nlshear_kernels import softening
from nlshear_kernels.layout import Singles

_DIAGONAL = math.sqrt(0.5)  # of the cracks that bars cause along themselves count across a diagonal
_GRID, _SKEW, _MAIN, _WEB = 0, 3, 1, 6  # columns for the averager, in which a mirror reverses 3
_USUAL_RATIO = 0.005  # of a web; cracks are as many more as there is more steel


def describe(layout: Layout, averager: Averager, cells: Singles) -> None:
    """Fill in the cells' AXIS, MAIN_BARS and SPACING. A bar is spread as a crack's strain is."""
    count, plane = len(cells), layout.mesh.nodes.shape[1] == 2
    steel = np.zeros((softening.SOURCES, count)).T
    pieces, spread = Steel.of(layout), layout.thickness * averager.sizes
    shares = pieces.areas * pieces.lengths / spread[pieces.cells]
    # Four times a bar's angle is the same for both directions of a square grid.
    angles = 4 * np.arctan2(pieces.along[:, 1], pieces.along[:, 0])
    amounts = {_GRID: np.cos(angles), _SKEW: np.sin(angles), _MAIN: pieces.main}
    if not all(bar.main for bar in layout.bars):
        diameters = np.array([bar.diameter for bar in layout.bars])
        amounts[_WEB] = _cracks_per_ratio(diameters)[pieces.bars] * ~pieces.main
    for column, amount in amounts.items():
        steel[:, column] = np.bincount(pieces.cells, shares * amount, count)
    steel[:, _GRID] += sum(layout.steel_ratio.T)
    averager.average(steel)

    angle = plane * np.arctan2(steel[:, _SKEW], steel[:, _GRID]) / 4
    cells[:, softening.AXIS], cells[:, softening.AXIS + 1] = -np.sin(angle), np.cos(angle)
    cells[:, softening.MAIN_BARS] = steel[:, _MAIN]
    cracks = steel[:, _WEB] + sum(
        web.ratio * _cracks_per_ratio(web.diameter) for web in layout.webs
    )
    cells[:, softening.SPACING] = 1 / (1 / averager.band + _DIAGONAL * cracks)


def _cracks_per_ratio(diameter: Floats | float) -> Floats:
    """The cracks in a mm along web bars, for a steel ratio of 1."""
    return 1 / (_USUAL_RATIO * crack_spacing(diameter, _USUAL_RATIO))
