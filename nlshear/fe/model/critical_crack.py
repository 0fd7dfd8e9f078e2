"""Watching a model's sections for a crack that fails in shear, and opening it through the cells."""

import numpy as np

from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.continuum import by_cell
from nlshear.fe.model.sections import Sections, directions
from nlshear.fe.model.steel import Steel
from nlshear.fe.model.threads import Call
from nlshear_kernels import critical_crack as at
from nlshear_kernels import softening
from nlshear_kernels.calls import record
from nlshear_kernels.layout import LINK_STRESS, Singles
from nlshear_kernels.softening import Concrete

_SHORTEST_BAR = 0.5  # of the depth, in the part that is modelled: a shorter run is a hook or a bend
_REACH = 1.25  # of the section's height: how far along the bars the crack runs
_OVERSHOOT = 1.005  # of the step that opens it; allowed for, to keep the peak within the criterion


class CriticalCrack:
    def __init__(
        self,
        layout: Layout,
        volumes: Floats,
        law: Concrete,
        table: Singles,
        links: Floats,
    ) -> None:
        cells = table.reshape(len(table), -1)
        self._cells, self._stubs = by_cell(table, len(volumes)), layout.stubs
        self.usage = 0.0
        """The highest shear over what its crack can carry, in the state last committed."""
        self.slides = False
        """Whether the crack that opened first runs along the face of a support."""
        self.rows: list[Sections] = []
        if layout.bars:
            steel = Steel.of(layout)
            angles = directions(steel, _SHORTEST_BAR * layout.depth)
            self.rows = [Sections(layout, volumes, steel, angle) for angle in angles]
        calls: list[Call] = []
        constants = record(law)
        self._highest = [np.zeros(1) for _ in self.rows]
        for row, highest in zip(self.rows, self._highest, strict=True):
            stresses = *row.cuts, *row.crossings, cells, links[LINK_STRESS].ravel()
            calls.append((at.section_forces, constants, row.along, *stresses, row.table))
            beside = np.zeros((len(row.lengths) + 2, at.STATION_COLUMNS))
            beside[1:-1, at.LENGTH] = row.lengths
            calls.append((at.usage, constants, row.stations, beside, row.table, highest))
        self.judge = calls
        """Sets the sections' usage from the cells' last state."""

    def follow(self) -> None:
        """Read the usage, and open the crack where that passes 1."""
        self.usage = 0.0
        for row, highest in zip(self.rows, self._highest, strict=True):
            usage = _OVERSHOOT * highest.item()
            self.usage = max(self.usage, usage)
            if usage > 1:
                self._open(row, int(row.table[:, at.USAGE].argmax()), self._cells)

    def _open(self, row: Sections, index: int, cells: Singles) -> None:
        """From the section's compressed face, back and across to its tie; or along the section.

        The cells on that line carry no more than they do, and `softening` takes that from them.
        """
        section = row.table[index]
        low, high = section[at.FACE : at.FACE + 2]
        s, t = np.moveaxis(row.corners, 2, 0)
        tip = low if section[at.MOMENT] > 0 else high
        if np.isinf(cells[:, softening.LIMIT]).all():
            self.slides = bool(section[at.SLIDES])
        back = 0 if section[at.SLIDES] else -np.sign(section[at.SHEAR] * section[at.MOMENT])
        side = s - row.places[row.stations[index]] - back * _REACH * np.abs(t - tip)
        on = (side.min(axis=1) <= 0) & (side.max(axis=1) > 0)
        on &= (low < t.mean(axis=1)) & (t.mean(axis=1) < high)
        on[self._stubs] = False
        xx, yy, _, xy = cells[on, softening.MEAN_STRESS : softening.MEAN_STRESS + 4].T
        pressure = np.hypot((xx - yy) / 2, xy) - (xx + yy) / 2
        cells[on, softening.LIMIT] = np.minimum(cells[on, softening.LIMIT], pressure.clip(min=0))
