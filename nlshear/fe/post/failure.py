"""Naming the way in which a member failed."""

import math
from collections.abc import Iterator
from enum import Enum
from itertools import takewhile

import numpy as np

from nlshear.body.plane import Anchorage
from nlshear.fe.mesh.cells import TOUCHING, Floats
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.post.record import YIELDED, Point, Record, Steel
from nlshear.fe.post.state import State
from nlshear.mechanics.bond import development_length
from nlshear.mechanics.flexure import plastic_moment
from nlshear.member.beam import Beam
from nlshear.member.section import BarLayer
from nlshear.member.statics import Actions
from nlshear.notes import FailureMode, Mode
from nlshear_kernels.softening import WEB_STRESS

_PLASTIC_SHARE = 0.92  # of the plastic moment, from which a yielding beam fails in bending
_PLATEAU, _PLATEAU_LOAD = 1.5, 0.9  # times the deflection at first yield, at this share of the peak
_SLENDER = 2.0  # M / (V h), from which a hinge that crushes has failed in bending
_UNCRACKED = 0.1  # mm of crack width
_CRUSHED = 0.02  # mm of shortening past the peak
_AT_THE_PEAK = 0.98  # of the load; what happens further down is an effect, not the cause
_SLIPPING, _PULLED_OUT = 0.1, 1.0  # mm at a bar's end: at the peak, and in the last state
_NEAR = 0.25  # of the depth: concrete this near a plate or a bend is crushed by it
_CUT_OFF = 0.5  # of the depth: a crack from a bar's end reaches this far along the beam
_LEVEL = 1.4  # times the strain along the beam, across a crack within 40° of level
_CHORD = 0.8  # of the depth: above this lies a beam's compression zone

_ANCHORAGE = FailureMode(Mode.ANCHORAGE, "anchorage: the bars pull out")
_CRACKING = FailureMode(
    Mode.CRACKING, "cracking: the steel carries less than the uncracked concrete"
)
_BREAKING = {
    Steel.TIE: "the tie breaks",
    Steel.STIRRUPS: "the stirrups break",
    Steel.WEB_BARS: "the horizontal web bars break",
}
_SHEAR_CRACK = FailureMode(Mode.SHEAR, "shear: the critical diagonal crack opens")
_SLIDING = FailureMode(Mode.SHEAR, "shear: it slides along the face of its support")


class _Part(Enum):
    BEND, LOAD, SUPPORT = "a bar's bend", "the load", "the support"


def tie_utilisation(record: Record) -> float:
    """The main bars' highest tension at the peak, over their yield stress."""
    return float(record.tie_utilisation[record.peak.index])


def _web_yields(record: Record) -> bool:
    bars = float(record.utilisation(record.stirrups)[record.peak.index])
    strength = record.model.layout.steel_force[:, 1]
    smeared = record.peak.column(WEB_STRESS + 1)[strength > 0] / strength[strength > 0]
    return max(bars, float(smeared.max(initial=0))) >= YIELDED


def is_flexural(beam: Beam, record: Record, actions: Actions, x: float) -> bool:
    """Whether a hinge forms, and either turns some way or crushes at x in a slender stretch.

    A deep span whose tie yields just before its concrete gives way has not failed in bending.
    """
    if not _has_a_hinge(beam, record, actions):
        return False
    reach = _SLENDER * beam.height_at(x)
    beside = np.clip(x + np.linspace(-reach, reach, 9), beam.start, beam.end)
    shear = max(abs(actions.shear(at)) for at in beside)
    slender = _crushes(record) and abs(actions.moment(x)) > shear * reach
    return slender or _has_a_plateau(record) or _breaks(record) is Steel.TIE


def _has_a_plateau(record: Record) -> bool:
    """Whether it still carries nearly its peak well after the tie has first yielded."""
    start = record.points[0].moved
    yielded = record.points[(record.tie_utilisation >= YIELDED).argmax()]
    held = max(point.moved for point in _near_the_peak(record, _PLATEAU_LOAD))
    return held - start > _PLATEAU * (yielded.moved - start)


def _near_the_peak(record: Record, share: float) -> Iterator[Point]:
    """The points from the peak until the load has fallen to this share of it."""
    high = share * record.peak_load
    return takewhile(lambda point: point.load >= high, record.points[record.peak.index :])


def _has_a_hinge(beam: Beam, record: Record, actions: Actions) -> bool:
    """Whether the main bars yield, and a section nears the plastic moment of its developed bars."""
    if tie_utilisation(record) < YIELDED:
        return False

    def development(bars: BarLayer, end: Anchorage) -> float:
        return development_length(bars.diameter, bars.fy, beam.concrete.fc, end)

    marks = [x for x, _ in actions.points] + [x for bars in beam.bars for x, _ in bars.ends]
    marks += [x for bars in beam.bars for x in bars.stretch or () if bars.start < x < bars.end]
    marks += [x for at in beam.supports if at.column for x in at.extent]
    for x in (*marks, *np.add(marks, TOUCHING), *np.linspace(beam.start, beam.end, 41)):
        moment, section = actions.moment(x), beam.section_at(x, development)
        if section.tie(sagging := moment > 0):
            flange = (sagging * section.flange_width, section.flange_thickness)
            limit = plastic_moment(section.width, beam.concrete.fc, section.layers(sagging), flange)
            if abs(moment) > _PLASTIC_SHARE * limit.moment:
                return True
    return False


def peaks_uncracked(record: Record) -> bool:
    """Whether the highest load is that at which it first cracks through."""
    hairline = record.points[record.peak.index].damage.opening < _UNCRACKED
    return hairline and not _crushes(record)


def of_a_beam(
    beam: Beam, record: Record, actions: Actions, place: Floats, flexural: bool, tips: bool
) -> FailureMode:
    if tips:
        return FailureMode(Mode.LIFTING, "the beam lifts off a support")
    pulled_out = _pulled_out(record) is not None
    if pulled_out and not _has_a_hinge(beam, record, actions):
        return _ANCHORAGE
    if is_in_a_column(beam, place) and not _has_a_hinge(beam, record, actions):
        if _crushes(record):
            return FailureMode(Mode.CRUSHING, "a column crushes under the beam")
        return FailureMode(Mode.FLEXURE, "a column gives way under the beam")
    if _tears_out(beam, record):
        yields = _web_yields(record)
        how = "breaks" if _breaks(record) else "yields"
        words = "a hung load tears out" + f", after the steel that lifts it {how}" * yields
        return FailureMode(Mode.YIELDING if yields else Mode.CRACKING, words)
    if peaks_uncracked(record):
        mode, words = _CRACKING
    elif flexural:
        mode, words = Mode.FLEXURE, "flexure: the tie yields"
        words += " and breaks" * (_breaks(record) is Steel.TIE)
    elif broken := _breaks(record):
        mode, words = Mode.SHEAR, f"shear: {_BREAKING[broken]}"
    else:
        mode, words = _in_a_beam(beam, record, place)
        words += _after_yielding(record, "the stirrups yield")
    cracks = not _crushes(record) or pulled_out
    near = cracks and _is_at_a_cut_off(beam, place)
    return FailureMode(mode, words + ", where bars end" * near)


def of_a_region(record: Record, place: Floats) -> FailureMode:
    if _pulled_out(record) is not None:
        return _ANCHORAGE
    if peaks_uncracked(record):
        return _CRACKING
    broken = _breaks(record)
    if tie_utilisation(record) >= YIELDED or broken is Steel.TIE:
        words = "the main bars yield" + " and break" * (broken is Steel.TIE)
        return FailureMode(Mode.YIELDING, words)
    if broken:
        return FailureMode(Mode.SHEAR, "the web steel breaks")
    mode, words = _in_a_region(record, place)
    return FailureMode(mode, words + _after_yielding(record, "the web steel yields"))


def is_in_a_column(beam: Beam, place: Floats) -> bool:
    return bool(place[1] < beam.soffit_at(place[0]) - TOUCHING)


def _after_yielding(record: Record, web: str) -> str:
    if tie_utilisation(record) >= YIELDED:
        return ", after the tie yields"
    return f", after {web}" if _web_yields(record) else ""


def _is_at_a_cut_off(beam: Beam, place: Floats) -> bool:
    """Whether a layer ends near this x, clear of the beam's own ends."""
    reach = _CUT_OFF * beam.height_at(place[0])
    ends = [x for bars in beam.bars for x, _ in bars.ends]
    return any(abs(x - place[0]) < reach < min(x - beam.start, beam.end - x) for x in ends)


def _tears_out(beam: Beam, record: Record) -> bool:
    """Whether the widest crack lies over a hung load, and is nearly level.

    At the peak it may still be a crack in bending. Steel that breaks afterwards then settles it.
    """
    stretches = [load.extent for load in beam.loads if load.hung]
    stretches += [(line.start, line.end) for line in beam.distributed_loads if line.hung]
    if not stretches:
        return False
    reach = _NEAR * record.model.layout.depth

    def shows(state: State) -> bool:
        xx, yy = state.strain(0), state.strain(1)
        cell = (state.opening * np.maximum(xx, yy)).argmax()
        x = record.centres[cell, 0]
        over = any(start - reach < x < end + reach for start, end in stretches)
        return over and yy[cell] > _LEVEL * abs(xx[cell])

    if peaks_uncracked(record) or _breaks(record):
        return shows(record.last)
    breaks = record.points[record.last.index].broken is Steel.STIRRUPS
    return shows(record.peak) or (breaks and shows(record.last))


def failure_place(record: Record) -> Floats:
    """A bar's end that pulls out, a critical shear crack's middle, or else where crushing or a
    crack grew most past the peak."""
    if (end := _pulled_out(record)) is not None:
        return end
    peak, last = record.peak, record.last
    if _shears(record):
        return np.asarray(record.centres[last.sheared].mean(axis=0))
    growth = last.crushing - peak.crushing if _crushes(record) else last.opening - peak.opening
    return np.asarray(record.centres[(growth if growth.any() else peak.opening).argmax()])


def _crushes(record: Record) -> bool:
    """Whether crushing had begun before the load had fallen by 2 %, as the first cause."""
    crushed = any(at.damage.crushing > _CRUSHED for at in _near_the_peak(record, _AT_THE_PEAK))
    return crushed and not _breaks(record) and not _shears(record)


def _shears(record: Record) -> bool:
    """Whether a critical shear crack had opened before the load had fallen by 2 %."""
    return any(point.damage.sheared for point in _near_the_peak(record, _AT_THE_PEAK))


def _breaks(record: Record) -> Steel | None:
    """The steel that has broken by the peak, or that ends a plateau before anything crushes."""
    first = [*_near_the_peak(record, _AT_THE_PEAK)]
    first += [at for at in _near_the_peak(record, _PLATEAU_LOAD) if at.damage.crushing < _CRUSHED]
    return next((point.broken for point in first if point.broken), None)


def _in_a_beam(beam: Beam, record: Record, place: Floats) -> FailureMode:
    if _shears(record):
        return _SLIDING if record.model.critical_crack.slides else _SHEAR_CRACK
    if not _crushes(record):
        return FailureMode(Mode.SHEAR, "shear: diagonal tension")
    part = _crushed_by(record.model.layout, place)
    if beam.ledge and part is _Part.LOAD:
        return FailureMode(Mode.BEARING, "the ledge crushes at the load")
    if part:
        return FailureMode(Mode.SHEAR, f"shear: the concrete crushes at {part.value}")
    x, y = place[:2]
    if y - beam.soffit_at(x) > _CHORD * beam.height_at(x):
        return FailureMode(Mode.CRUSHING, "the compression zone crushes")
    return FailureMode(Mode.SHEAR, "shear: the diagonal strut crushes")


def _in_a_region(record: Record, place: Floats) -> FailureMode:
    if _shears(record):
        return _SLIDING if record.model.critical_crack.slides else _SHEAR_CRACK
    if not _crushes(record):
        return FailureMode(Mode.SHEAR, "the concrete cracks apart")
    part = _crushed_by(record.model.layout, place)
    words = f"the concrete crushes at {part.value}" if part else "a strut crushes"
    return FailureMode(Mode.CRUSHING, words)


def _crushed_by(layout: Layout, place: Floats) -> _Part | None:
    place = layout.frame.to_model(place)
    nearby = [(math.dist(place, bend), _Part.BEND) for bend in layout.bends]
    for contact in (contact for contact in layout.contacts if contact.plate):
        gap = math.dist(place[:2], contact.centre[:2]) - contact.plate / 2
        nearby.append((gap, _Part.SUPPORT if contact.fixed else _Part.LOAD))
    gap, part = min(nearby, key=lambda near: near[0], default=(math.inf, None))
    return part if gap < _NEAR * layout.depth else None


def _pulled_out(record: Record) -> Floats | None:
    """The bar's end that has slipped most in the last state, if that had begun at the peak."""
    model = record.model
    bars = [bar for bar in model.layout.bars if bar.slips]
    if not bars:
        return None
    counts = [len(bar.cells) + 3 for bar in bars]
    ends = (model.bar_count + np.cumsum(counts, dtype=int)[:, None] - (2, 1)).ravel()
    begun = np.abs(record.peak.link_strain[ends]) > _SLIPPING
    slips = np.abs(record.last.link_strain[ends]) * begun
    if slips.max() <= _PULLED_OUT:
        return None
    bar, end = divmod(int(slips.argmax()), 2)
    return model.layout.frame.to_member(bars[bar].points[-end])
