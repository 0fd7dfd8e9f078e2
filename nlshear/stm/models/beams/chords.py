"""The two chords of a beam's truss, and the plates' part in its nodes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach, Resistance, Term
from nlshear.codes.parts import Grid, Web
from nlshear.member.beam import Beam
from nlshear.member.materials import WebSteel
from nlshear.member.plates import Plate
from nlshear.member.section import BarLayer
from nlshear.stm.core.bearings import spread
from nlshear.stm.models.beams.stations import SLACK, bay_at
from nlshear.units import AREA

_FLANGE_SPREAD = 0.5  # compression spreads into a flange at 1 in 2 from the support


@dataclass(slots=True, eq=False)
class Bars:
    """The bars of one half of the section as one. `cover` runs from the face to their centroid."""

    layers: tuple[BarLayer, ...]
    area: float
    fy: float
    cover: float
    diameter: float
    outermost: float
    innermost: float
    top: bool
    beam: Beam
    is_whole: bool
    """Whether every layer runs the beam's length, and has no loss."""


class Chord(NamedTuple):
    cover: float
    """From the face to the axis."""
    height: float
    """Of its nodes in compression."""
    tie: Bars | None
    """None unless it may be in tension."""
    held: Bars | None
    """The bars that count in compression."""
    tie_height: float
    """Of its nodes in tension."""

    def deeper(self, by: float) -> "Chord":
        """A tie that is also in compression may lie deeper than its bars, to have more concrete."""
        return Chord(self.cover + by, self.height + 2 * by, self.tie, self.held, self.tie_height)


def bars_of(beam: Beam, top: bool) -> Bars | None:
    layers = beam.top_bars if top else beam.bottom_bars
    if not layers:
        return None
    covers = [cover_of(beam, layer) for layer in layers]
    area = sum(layer.area for layer in layers)
    force = sum(layer.area * layer.fy for layer in layers)
    moment = sum(k.area * k.fy * cover for k, cover in zip(layers, covers, strict=True))
    diameter = max(layer.diameter for layer in layers)
    whole = not any(k.loss or is_cut(beam, k.start) or is_cut(beam, k.end) for k in layers)
    sizes = area, force / area, moment / force, diameter, min(covers), max(covers)
    return Bars(layers, *sizes, top, beam, whole)


def is_cut(beam: Beam, x: float) -> bool:
    return beam.start + SLACK < x < beam.end - SLACK


def cover_of(beam: Beam, layer: BarLayer) -> float:
    return min(layer.depth, beam.section.height - layer.depth)


def tension_chord(beam: Beam, edition: Edition, bars: Bars) -> Chord:
    height = edition.tie_height(bars.cover, bars.diameter, bars.innermost)
    height = min(edition.options.tie_node_height or height, beam.section.height / 2 + bars.cover)
    held = bars_of(restrained(beam, edition), bars.top)
    return Chord(bars.cover, height, bars, held, height)


def loose(beam: Beam, edition: Edition, layer: BarLayer) -> Breach | None:
    """Why a layer of known size has too few stirrups round it to count in compression."""
    stirrups = Grid.of(beam.stirrups)
    known = layer.radius and stirrups.ratio
    return edition.loose_bars(layer.diameter, beam.section.width, stirrups) if known else None


def restrained(beam: Beam, edition: Edition) -> Beam:
    """The beam with only the bars that its stirrups hold against buckling."""
    bars = tuple(k for k in beam.bars if beam.stirrups and not loose(beam, edition, k))
    return beam if len(bars) == len(beam.bars) else beam.model_copy(update={"bars": bars})


def centred(beam: Beam, top: bool, cover: float) -> Beam:
    """The beam with the most of one chord's bars whose centroid lies at `cover` from the face."""
    layers = sorted(beam.top_bars if top else beam.bottom_bars, key=lambda k: cover_of(beam, k))
    excess = sum(k.area * k.fy * (cover_of(beam, k) - cover) for k in layers)
    kept = list(beam.bottom_bars if top else beam.top_bars)
    for layer in layers[:: -1 if excess > 0 else 1]:
        moment = layer.area * layer.fy * (cover_of(beam, layer) - cover)
        dropped = min(max(excess / moment, 0.0), 1.0) if abs(moment) > layer.area * SLACK else 0.0
        excess -= dropped * moment
        if dropped < 1 - 1e-6:
            kept.append(layer.model_copy(update={"area": (1 - dropped) * layer.area}))
    return beam.model_copy(update={"bars": tuple(kept)})


def compression_chord(beam: Beam, bars: Bars | None, height: float) -> Chord:
    """The `restrained` bars count, so far as their centroid is no deeper than the axis."""
    if bars and 2 * bars.cover > height * (1 + 1e-9):
        bars = bars_of(centred(beam, bars.top, height / 2), bars.top)
    return Chord(height / 2, height, None, bars, height)


def block_depth(beam: Beam, edition: Edition, tie: Bars, opposite: Bars | None) -> float:
    """The stress block at yield of the tie: the node's height in a hand calculation."""
    stress = edition.stress_block(beam.concrete.fc).nominal
    middles = [(one.x + two.x) / 2 for one, two in pairwise(beam.supports)]
    flange = 0.0 if tie.top else min(outstands(beam, edition, x) for x in middles)
    alone = depth_of_area(beam, flange, tie.area * tie.fy / stress)
    if opposite is None or alone <= 2 * opposite.cover:
        return alone
    rest = (tie.area * tie.fy - opposite.area * opposite.fy) / stress
    return max(depth_of_area(beam, flange, rest), 2 * opposite.cover)


def outstands(beam: Beam, edition: Edition, x: float) -> float:
    """The width of flange beside the web that works with it in compression at x."""
    section = beam.section
    if not section.flange_width or (clear := bay_at(beam, x)) == math.inf:
        return 0.0
    sizes = section.width, section.flange_width, section.flange_thickness
    effective = edition.flange_width(*sizes, clear, continuous=len(beam.supports) > 2)
    return min(
        effective - section.width, 2 * _FLANGE_SPREAD * min(abs(k.x - x) for k in beam.supports)
    )


def flange_area(beam: Beam, edition: Edition, x: float, depth: float) -> float:
    """Beside the web, within this depth of the top."""
    return outstands(beam, edition, x) * min(depth, beam.section.flange_thickness)


def depth_of_area(beam: Beam, outstands: float, area: float) -> float:
    """The depth from the top that holds this area of concrete."""
    width = beam.section.width
    return max(
        area / (width + outstands), (area - outstands * beam.section.flange_thickness) / width
    )


def web_of(beam: Beam, depth: float, stretch: Sequence[float] | None = None) -> Web:
    stirrups = beam.stirrups_between(*stretch) if stretch else beam.stirrups
    return Web(beam.section.width, depth, Grid.of(stirrups), Grid.of(beam.web_bars))


def plate_spread(beam: Beam, plate: Plate) -> float:
    """√(A2/A1), and no more than would make the node as strong as one of the full width."""
    width, gap = beam.section.width, plate.plate_gap
    margins = [
        (width - plate.plate_width - gap) / 2,
        min(plate.x - beam.start, beam.end - plate.x) - plate.plate / 2,
        2 * beam.section.height,
    ]
    part = plate.plate_width / 2 if gap else plate.plate_width
    gain = spread(plate.plate, part, min(*margins, gap / 2 if gap else width))
    return min(gain, max(width / plate.plate_width, 1.0))


def is_confined(beam: Beam, plate: Plate) -> bool:
    """Wang et al. (2023): 1 % of steel each way, web steel included."""
    steel = plate.confinement
    if steel is None:
        return False
    web = web_of(beam, 0.0)
    ratios = (
        steel.vertical_ratio + web.vertical.ratio,
        steel.horizontal_ratio + web.horizontal.ratio,
    )
    return min(ratios) >= 0.01 * (1 - 1e-9)


def hanging_steel(beam: Beam, edition: Edition, support: Plate) -> Resistance | None:
    """The stirrups within an indirect support, if the description adds any there."""
    low, high = support.x - support.plate / 2, support.x + support.plate / 2
    runs = [(k, min(k.end, high) - max(k.start, low)) for k in beam.extra_stirrups]
    steel: list[tuple[WebSteel, float]] = [run for run in runs if run[1] > 0 and run[0].ratio]
    if not steel:
        return None
    steel += [(beam.stirrups, support.plate)] if beam.stirrups else []
    area = sum(stirrups.ratio * beam.section.width * length for stirrups, length in steel)
    fy = sum(stirrups.ratio * stirrups.fy * beam.section.width * run for stirrups, run in steel)
    return edition.tie(fy / area, stirrups=True).times(Term("As", area, AREA))
