"""How far bars harden, and when they break.

A cell's strain is a mean over cracks and the concrete between them. Steel hardens in a straight
line to its tensile strength at the mean strain of `rupture_strain`. It breaks between load steps,
once its own strain and the averaged crack strain along it have both passed that. The average keeps
the mesh from deciding, and its own strain keeps a bar that pulls out from breaking.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.layout import Bar, Layout, Web
from nlshear.fe.model.steel import Steel
from nlshear.mechanics import tension_chord
from nlshear.member.materials import STEEL_MODULUS
from nlshear_kernels import layout as at
from nlshear_kernels.layout import Singles
from nlshear_kernels.softening import MEAN_STRAIN

_LAST_BAR = 1.25  # times the rupture strain: bars side by side break one after another
_LEFT = 1e-3  # of the strength, in a broken bar; it holds loose pieces in place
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

    `ratios` are those of each bar to the concrete round it. `materials` has a row for each cell.
    """

    def __init__(
        self,
        layout: Layout,
        fc: float,
        band: Floats,
        ratios: list[float],
        links: Floats,
        materials: Singles,
    ) -> None:
        self._links = links[: sum(len(bar.cells) for bar in layout.bars)]
        self._shape = layout.steel_ratio.shape
        self.has_begun = False
        """Whether any steel may have broken yet."""
        self._set_bars(layout, fc, band, ratios)
        self._set_webs(layout, fc, band, materials)

    def _set_bars(self, layout: Layout, fc: float, band: Floats, ratios: list[float]) -> None:
        steel, first = Steel.of(layout), 0
        self._cells, self._bar_limits = steel.cells, np.full(len(steel.cells), np.inf)
        reserve = np.zeros(len(steel.cells))
        for bar, ratio in zip(layout.bars, ratios, strict=True):
            rows, first = slice(first, first + len(bar.cells)), first + len(bar.cells)
            if bar.ductility.breaks:
                self._bar_limits[rows] = _limits(bar, ratio, fc, band[bar.cells])
                reserve[rows] = (bar.by_piece(lambda state: state.ductility.ratio) - 1) * bar.fy
        self._bar_limits[layout.is_stub[steel.cells]] = np.inf
        self._steel = steel
        fy = self._links[:, at.LINK_YIELD]
        self._links[:, at.LINK_HARDENING] = reserve / (self._bar_limits - fy / STEEL_MODULUS)
        self._links[:, at.LINK_ULTIMATE] = self._bar_strengths = fy + reserve

    @cached_property
    def _dyads(self) -> Floats:
        """(pieces, 6): what gives the strain along each."""
        along = np.zeros((len(self._cells), 3))
        along[:, : self._shape[1]] = self._steel.along / self._steel.lengths[:, None]
        return np.hstack([along**2, 2 * along * np.roll(along, -1, axis=1)])

    def _set_webs(self, layout: Layout, fc: float, band: Floats, materials: Singles) -> None:
        """Sets of steel along one axis of a cell harden as one, and break with the first."""
        self._web_limits = np.full(self._shape, np.inf, np.float32, order="F")
        reserve, slope = np.zeros((2, *self._shape[::-1]))
        for web in (web for web in layout.webs if web.ductility.breaks):
            cells = (web.ratio * ~layout.is_stub).nonzero()[0]
            total, limits = layout.steel_ratio[:, web.axis][cells], self._web_limits[:, web.axis]
            limit = rupture_strain(web, total, fc, band[cells])
            gain = web.ratio[cells] / total * ((web.ductility.ratio - 1) * web.fy)
            reserve[web.axis][cells] += gain
            slope[web.axis][cells] += gain / (limit - web.fy / STEEL_MODULUS)
            limits[cells] = np.minimum(limits[cells], limit)
        hardening, fy, self._ultimate = (
            materials[:, field : field + self._shape[1]]
            for field in (at.STEEL_HARDENING, at.STEEL_YIELD, at.STEEL_ULTIMATE)
        )
        hardening[:], self._ultimate[:] = slope.T, fy + reserve.T
        self._web_strengths = self._ultimate.copy(order="F")

    def update(self, cracks: Singles, cells: Singles) -> None:
        """Break the steel that the averaged crack strains have taken past its limit."""
        axes = self._shape[1]
        own = np.minimum(cracks[:, :axes], cells[:, MEAN_STRAIN : MEAN_STRAIN + axes])
        if np.count_nonzero(own > self._web_limits):
            self.has_begun = True
            left = self._web_strengths * _share_left(own / self._web_limits)
            np.minimum(self._ultimate, left, out=self._ultimate)
        if np.count_nonzero(self._links[:, at.LINK_STRAIN] > self._bar_limits):
            self.has_begun = True
            along = (cracks[self._cells, :6] * self._dyads).sum(axis=1)
            own = np.minimum(along, self._links[:, at.LINK_STRAIN])
            strengths = self._links[:, at.LINK_ULTIMATE]
            left = self._bar_strengths * _share_left(own / self._bar_limits)
            np.minimum(strengths, left, out=strengths)

    def broken(self) -> tuple[Floats, Floats]:
        """The share that has broken of each piece of bar, and (cells, axes) of smeared steel."""
        webs = 1 - self._ultimate / self._web_strengths
        return 1 - self._links[:, at.LINK_ULTIMATE] / self._bar_strengths, webs


def _share_left(over_limit: Floats) -> Floats:
    return np.asarray(np.clip((_LAST_BAR - over_limit) / (_LAST_BAR - 1), _LEFT, 1.0))
