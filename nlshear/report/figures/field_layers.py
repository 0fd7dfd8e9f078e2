"""The layers that the pictures of finite element fields are made of."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from nlshear.fe.mesh.cells import Floats
from nlshear.fe.post.fields import Fields, principal, tensors
from nlshear.formats.meshes.cells import areas, boundary
from nlshear.report.figures.sheet import UP, Sheet, signed
from nlshear.report.figures.style import BLUE, INK, RED, SLATE
from nlshear.report.figures.trajectories import trajectories
from nlshear.report.sections import Section, at_nodes, triangles
from nlshear.units import LENGTH, STRESS, System

CRACKS = LinearSegmentedColormap.from_list("cracks", ["#8c959f", "#e69f00", "#c81e1e", "#3d0a14"])
STRUTS = LinearSegmentedColormap.from_list("struts", ["#f7f6f3", "#9ccbe8", BLUE, "#0b1f4d"])
BARS = LinearSegmentedColormap.from_list("bars", ["#0b1f4d", BLUE, "#b4b8bd", "#e8590c", "#7a0c1e"])
HAIRLINE = 0.05  # mm; about the finest crack that the eye can find
_WEIGHTS = 8  # of line along a trajectory; one for every step would be slow to draw
_YIELDED = 0.995


@dataclass(frozen=True, eq=False)
class Scene:
    """The fields at the peak, seen in one section."""

    fields: Fields
    section: Section
    units: System

    @property
    def centres(self) -> Floats:
        mesh = self.section.mesh
        return np.asarray(mesh.nodes[mesh.cells].mean(axis=1))

    @property
    def sizes(self) -> Floats:
        return np.sqrt(np.abs(areas(self.section.mesh.nodes, self.section.mesh.cells)))

    @property
    def bars(self) -> Floats:
        return self.section.project(self.fields.bars)


def concrete(sheet: Sheet, scene: Scene) -> None:
    mesh = scene.section.mesh
    sheet.shapes(mesh.nodes[mesh.cells], color="#f5f4f1", lw=0, antialiased=False, zorder=0)
    sheet.lines(mesh.nodes[boundary(mesh.cells)], color=INK, lw=1, capstyle="round", zorder=5)


def faint_bars(sheet: Sheet, scene: Scene) -> None:
    sheet.lines(scene.bars, color=SLATE, lw=0.9, zorder=2)


def cracks(sheet: Sheet, scene: Scene) -> ScalarMappable:
    """A stroke along the crack in each cracked cell, bolder and darker the wider it is."""
    peak, cells = scene.fields.snapshots[scene.fields.peak], scene.section.cells
    width, unit = peak.crack_width[cells], LENGTH.size(scene.units)
    widest = max(float(peak.crack_width.max()), HAIRLINE)
    scale = ScalarMappable(Normalize(0, widest / unit), CRACKS)
    normal = scene.section.project(principal(peak.strain[cells], shear=0.5)[1][:, -1])
    seen = np.hypot(*normal.T)
    shown = np.argsort(width)
    shown = shown[(width[shown] >= min(HAIRLINE, widest / 10)) & (seen[shown] > 0.3)]
    along = normal[shown, ::-1] * [-1, 1] / seen[shown, None]
    share = width[shown] / widest
    half = along * (scene.sizes[shown] * (0.3 + 0.35 * np.sqrt(share)))[:, None]
    strokes = np.stack([scene.centres[shown] - half, scene.centres[shown] + half], axis=1)
    sheet.lines(strokes, colors=scale.to_rgba(width[shown] / unit), lw=0.5 + 2.5 * share, zorder=3)
    if len(shown):
        text = f"{_two(width[shown[-1]] / unit)} {LENGTH.unit(scene.units)}"
        sheet.label(text, scene.centres[shown[-1]], UP, gap=16)
    return scale


def compression(sheet: Sheet, scene: Scene) -> ScalarMappable:
    """Contours of the principal compression, with ticks along it."""
    peak, mesh = scene.fields.snapshots[scene.fields.peak], scene.section.mesh
    values, directions = principal(peak.stress)
    everywhere = np.maximum(-values[:, 0], 0) / STRESS.size(scene.units)
    size = everywhere[scene.section.cells]
    # The few cells at a plate or a corner would otherwise leave the struts pale.
    top = max(float(np.quantile(everywhere, 0.99)), 1e-6)
    levels = np.asarray(MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(0, top))
    net = Triangulation(mesh.nodes[:, 0], mesh.nodes[:, 1], triangles(mesh))
    sheet.axes.tricontourf(net, at_nodes(mesh, size), levels, cmap=STRUTS, extend="max")
    pitch = max(float(np.median(scene.sizes)), float(np.ptp(mesh.nodes, axis=0).max()) / 70)
    shown = np.unique(scene.centres // (0.999 * pitch), axis=0, return_index=True)[1]
    shown = shown[size[shown] > 0.1 * top]
    share = np.minimum(size[shown] / top, 1)
    along = scene.section.project(directions[scene.section.cells[shown], 0])
    half = along * (pitch * (0.15 + 0.25 * share))[:, None]
    ticks = np.stack([scene.centres[shown] - half, scene.centres[shown] + half], axis=1)
    sheet.lines(ticks, colors=np.where(share > 0.5, "white", "#0b1f4d"), lw=0.6, alpha=0.75)
    return ScalarMappable(Normalize(0, levels[-1]), STRUTS)


def stress_lines(sheet: Sheet, scene: Scene) -> None:
    """The uncracked trajectories, bolder where the stress is higher."""
    section = scene.section
    flat = section.axes @ tensors(scene.fields.elastic_stress[section.cells]) @ section.axes.T
    stress = flat[:, [0, 1, 0], [0, 1, 1]]
    top = float(np.quantile(np.abs(principal(stress)[0]).max(axis=1), 0.97))
    area, length = np.sum(scene.sizes**2), np.ptp(section.mesh.nodes, axis=0).max()
    spacing = float(max(np.sqrt(area) / 24, length / 110))
    for sign, colour in ((-1, BLUE), (1, RED)):
        runs, widths = [], []
        for line in trajectories(section.mesh, stress, sign, spacing, 0.03 * top):
            weights = np.rint(_WEIGHTS * np.minimum(line[:, 2] / top, 1))
            for start, end in pairwise([0, *np.flatnonzero(np.diff(weights)) + 1, len(line)]):
                runs.append(line[start : end + 1, :2])
                widths.append(0.25 + 1.7 * weights[start] / _WEIGHTS)
        sheet.lines(runs, color=colour, lw=widths)


def bar_stress(sheet: Sheet, scene: Scene) -> ScalarMappable:
    """Each bar coloured by its share of yield; a plane model's also carry a diagram of it."""
    fields, bars = scene.fields, scene.bars
    stress = fields.snapshots[fields.peak].bar_stress
    share = stress / fields.bar_yield
    scale = ScalarMappable(Normalize(-1, 1), BARS)
    breaks = np.linalg.norm(fields.bars[1:, 0] - fields.bars[:-1, 1], axis=1) > 1e-3
    runs = np.split(np.arange(len(bars)), np.flatnonzero(breaks) + 1)
    plane = fields.bars.shape[2] == 2
    if plane:
        reach = np.sqrt(np.sum(scene.sizes**2)) / 14
        for run in runs:
            band = _band(bars[run], reach * np.abs(share[run]), scene.centres.mean(axis=0))
            tints = 0.62 + 0.38 * scale.to_rgba(share[run])
            sheet.shapes(band, color=tints, lw=0.3, zorder=1)
    order = np.argsort(np.abs(share))
    width = 2.6 if plane else 1.6
    sheet.lines(
        bars[order], colors=scale.to_rgba(share[order]), lw=width, capstyle="round", zorder=3
    )
    tops = sorted(
        (run[np.argmax(np.abs(share[run]))] for run in runs), key=lambda at: -abs(share[at])
    )
    apart, noted = np.ptp(scene.section.mesh.nodes, axis=0).max() / 7, list[Floats]()
    for at in tops:
        place = bars[at].mean(axis=0)
        if len(noted) < 5 and all(np.hypot(*(place - other)) > apart for other in noted):
            text = f"{_three(stress[at] / STRESS.size(scene.units))} {STRESS.unit(scene.units)}"
            text += ", yielded" if abs(share[at]) > _YIELDED else ""
            sheet.label(text, place, (0.0, np.sign(sheet.middle - place)[1]), gap=14)
            noted.append(place)
    return scale


def _band(pieces: Floats, heights: Floats, centre: Floats) -> Floats:
    """Quads that stand on a run of bar, on the side that faces the centre."""
    along = pieces[:, 1] - pieces[:, 0]
    normal = along[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    normal *= 1 if np.sum(normal * (centre - pieces[:, 0])) >= 0 else -1
    rise = np.pad(normal * heights[:, None], ((1, 1), (0, 0)), mode="edge")
    points = np.vstack([pieces[:, 0], pieces[-1:, 1]])
    tips = points + (rise[1:] + rise[:-1]) / 2
    return np.stack([points[:-1], points[1:], tips[1:], tips[:-1]], axis=1)


def _two(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def _three(value: float) -> str:
    return signed(f"{float(f'{value:.3g}'):g}")
