"""How far bars harden, and when they break.

A cell's strain is a mean over cracks and the concrete between them. Steel hardens in a straight
line to its tensile strength at the mean strain of `rupture_strain`. It breaks between load steps,
once its own strain and the averaged crack strain along it have both passed that. The average keeps
the mesh from deciding, and its own strain keeps a bar that pulls out from breaking.
"""

from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.layout import Bar, Layout, Web
from nlshear.fe.model.continuum import blocks_for, by_cell
from nlshear.fe.model.links import LinkSet
from nlshear.fe.model.matrix import aligned
from nlshear.fe.model.steel import Steel
from nlshear.fe.model.threads import Call
from nlshear.mechanics import tension_chord
from nlshear.member.materials import STEEL_MODULUS
from nlshear_kernels import layout as at
from nlshear_kernels import rupture
from nlshear_kernels.formulas import WIDTH
from nlshear_kernels.layout import Singles

_LEAST_STRETCH = 1.1  # times the yield strain; however brittle, a bar breaks no sooner


def rupture_strain(steel: Bar | Web, ratio: Floats | float, fc: float, band: Floats) -> Floats:
    """The mean strain at which it breaks, over the crack spacing or the `band` if that is less."""
    spacing = tension_chord.crack_spacing(steel.diameter, ratio)
    width = tension_chord.opening_at_rupture(steel.fy, steel.ductility, steel.diameter, fc, spacing)
    mean = np.minimum(width / np.minimum(spacing, band), steel.ductility.strain)
    return np.asarray(np.maximum(mean, _LEAST_STRETCH * steel.fy / STEEL_MODULUS))


def _limits(bar: Bar, ratio: float, fc: float, band: Floats) -> Floats:
    return bar.by_piece(
        lambda state: rupture_strain(replace(bar, ductility=state.ductility), ratio, fc, band)
    )


class Rupture:
    """Gives the model's links and materials their hardening, and lowers their tensile strengths.

    `ratios` are those of each bar to the concrete round it. `tables` are those of the cells'
    averages, states and materials.
    """

    def __init__(
        self,
        layout: Layout,
        fc: float,
        band: Floats,
        ratios: list[float],
        links: LinkSet,
        tables: tuple[Singles, Singles, Singles],
    ) -> None:
        (count, axes), steel = layout.steel_ratio.shape, Steel.of(layout)
        self._links, self._begun = links.table[: len(steel.cells)], np.zeros(1)
        webs = aligned((2 * axes, *tables[0].shape[1:]))
        bars = aligned((rupture.DYAD + 6, blocks_for(len(steel.cells)), WIDTH), np.float64)
        webs[:] = bars[: rupture.DYAD] = np.inf
        self._set_bars(layout, fc, band, ratios, by_cell(bars, len(steel.cells)))
        self._set_webs(layout, fc, band, by_cell(tables[2], count), by_cell(webs, count))
        cells = np.zeros(bars.shape[1:], np.uint32)
        cells.ravel()[: len(steel.cells)] = steel.cells
        data = (*tables, webs), (cells, links.columns, bars), self._begun
        self.update: Call = rupture.update, tuple(range(axes)), *data
        """Breaks the steel that the averaged crack strains have taken past its limit."""

    def _set_bars(
        self, layout: Layout, fc: float, band: Floats, ratios: list[float], known: Floats
    ) -> None:
        steel, limits, first = Steel.of(layout), known[:, rupture.LIMIT], 0
        reserve = np.zeros(len(steel.cells))
        for bar, ratio in zip(layout.bars, ratios, strict=True):
            rows, first = slice(first, first + len(bar.cells)), first + len(bar.cells)
            if bar.ductility.breaks:
                limits[rows] = _limits(bar, ratio, fc, band[bar.cells])
                reserve[rows] = (bar.by_piece(lambda state: state.ductility.ratio) - 1) * bar.fy
        limits[layout.is_stub[steel.cells]] = np.inf
        fy = self._links[:, at.LINK_YIELD]
        self._links[:, at.LINK_HARDENING] = reserve / (limits - fy / STEEL_MODULUS)
        self._bar_strengths = fy + reserve
        self._links[:, at.LINK_ULTIMATE] = known[:, rupture.STRENGTH] = self._bar_strengths
        along = steel.along.T / steel.lengths
        for i, j in product(range(len(along)), repeat=2):
            known[:, rupture.DYAD + at.SOLID[i][j]] += along[i] * along[j]

    def _set_webs(
        self, layout: Layout, fc: float, band: Floats, materials: Singles, known: Singles
    ) -> None:
        """Sets of steel along one axis of a cell harden as one, and break with the first."""
        reserve, slope = np.zeros((2, *layout.steel_ratio.shape[::-1]))
        for web in (web for web in layout.webs if web.ductility.breaks):
            cells = (web.ratio * ~layout.is_stub).nonzero()[0]
            total, limits = layout.steel_ratio[:, web.axis][cells], known[:, 2 * web.axis]
            limit = rupture_strain(web, total, fc, band[cells])
            gain = web.ratio[cells] / total * ((web.ductility.ratio - 1) * web.fy)
            reserve[web.axis][cells] += gain
            slope[web.axis][cells] += gain / (limit - web.fy / STEEL_MODULUS)
            limits[cells] = np.minimum(limits[cells], limit)
        hardening, fy, self._ultimate = (
            materials[:, field : field + len(slope)]
            for field in (at.STEEL_HARDENING, at.STEEL_YIELD, at.STEEL_ULTIMATE)
        )
        self._web_strengths = known[:, rupture.STRENGTH :: 2]
        hardening[:] = slope.T
        self._ultimate[:] = self._web_strengths[:] = fy + reserve.T

    @property
    def has_begun(self) -> bool:
        """Whether any steel may have broken yet."""
        return self._begun.item() > 0

    def broken(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Whether each piece of bar has begun to break, and (cells, axes) the smeared steel."""
        bars = self._links[:, at.LINK_ULTIMATE] < self._bar_strengths
        return bars, self._ultimate < self._web_strengths
