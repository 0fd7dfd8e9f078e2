"""Reading a beam's run: its reactions, the span that failed, and that span's diagonal crack."""

from bisect import bisect
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import Floats
from nlshear.fe.post.cracks import Cracks, soffits
from nlshear.fe.post.record import YIELDED, Record
from nlshear.member import statics
from nlshear.member.beam import Beam
from nlshear.member.loads import Sizes
from nlshear.member.statics import Actions
from nlshear.result import Span

_HAIRLINE = 0.05  # mm; the width at which a crack's direction is taken as set
_INSIDE = 5e-7  # mm; a section this far into a span is clear of the force at its end
_BESIDE = 0.25  # of the depth: concrete that fails this near a plate may serve either side of it
_MINOR = 0.2  # of the greatest shear between the same supports; a stretch with less mainly bends


def reactions(beam: Beam, record: Record) -> tuple[Floats, Floats]:
    """(points, supports) twice: the upward forces, and their clockwise moments about the axis.

    A column's own weight is left out, as it never reaches the beam.
    """
    layout, springs = record.model.layout, record.model.supports
    places, centres = layout.frame.to_member(springs.places), [at.x for at in beam.supports]
    owners = np.eye(len(centres))[np.abs(places[:, :1] - centres).argmin(axis=1)]
    above = layout.frame.sign * (places[:, 1] - beam.section.height / 2)
    levers = np.where(springs.upright, owners @ centres - places[:, 0], above)
    forces = record.reactions
    upward, couples = (forces * springs.upright) @ owners, (forces * levers) @ owners
    for axis in layout.mirrors:
        upward = upward + (upward[:, ::-1] if axis == 0 else upward)
    columns = [
        at.plate * at.plate_width * at.column.height if at.column else 0 for at in beam.supports
    ]
    return upward - beam.counted_unit_weight * np.array(columns), couples


class Forces:
    """The forces on a beam along its curve. Those that statics cannot give are the model's own.

    They are linear in the rising load and in those reactions, so statics is asked once for each.
    """

    def __init__(self, beam: Beam, record: Record) -> None:
        self._beam = self._at_first = beam
        if beam.held_load:
            self._at_first = beam.under([Sizes(load.held, 0.0) for load in beam.applied_loads])
        self._upward, couples = reactions(beam, record)
        self._held = np.array([bool(point.held) for point in record.points])
        rising = np.array([point.load - point.held for point in record.points])
        self._causes = np.concatenate([rising[:, None], self._upward, couples], axis=1)
        """(points, 1 + 2 × supports)"""
        self._size = max(record.peak_load, 1.0)

    def at(self, point: int) -> Actions:
        beam = self._beam if self._held[point] else self._at_first
        return _actions(beam, self._causes[point].tolist())

    def shears(self, span: Span) -> Floats:
        """The greatest shear in the span at each point."""
        ends = (span.start + _INSIDE, span.end - _INSIDE)
        return np.asarray(np.abs(self._along(lambda at: map(at.shear, ends))).max(axis=1))

    def reactions(self) -> Floats:
        """(points, supports)"""
        return self._along(lambda at: at.reactions) if self._beam.has_columns else self._upward

    def _along(self, read: Callable[[Actions], Iterable[float]]) -> Floats:
        """(points, values) of anything that is linear in the forces."""
        causes, stages = self._units
        found = []
        for stage in stages:
            values = np.array([[*read(actions)] for actions in stage])
            found.append(values[0] + causes @ (values[1:] - values[0]))
        return np.asarray(np.where(self._held[:, None], found[-1], found[0]))

    @cached_property
    def _units(self) -> tuple[Floats, list[list[Actions]]]:
        """The causes that count, in units of one size. And before and after the loads are held,
        the forces without any of them and with a unit of each."""
        beam, count = self._beam, len(self._beam.supports)
        used = list(range(1 + 2 * count)) if beam.has_columns else [0, *range(2, count)]
        units = [[self._size * (k == one) for k in range(1 + 2 * count)] for one in (-1, *used)]
        beams = (self._at_first, beam) if beam.held_load else (beam,)
        stages = [[_actions(each, unit) for unit in units] for each in beams]
        return self._causes[:, used] / self._size, stages


def _actions(beam: Beam, causes: list[float]) -> Actions:
    count = len(beam.supports)
    return statics.at_load(beam, causes[0], causes[1 : 1 + count], causes[1 + count :])


def critical_span(
    beam: Beam, record: Record, actions: Actions, every: tuple[Span, ...], x: float, bending: bool
) -> Span:
    """Of the spans at or beside a failure at x, the one that slid; in bending, that of most shear.

    A stretch of little shear, as between two nearly equal loads, is named only if it slid.
    """
    centres = record.centres[:, 0]
    low, high = centres.min(), centres.max()
    spans = tuple(s for s in every if s.start < high and s.end > low)
    plate = min((*beam.supports, *beam.loads), key=lambda at: abs(at.x - x) - at.plate / 2)
    gap = abs(plate.x - x)
    reach = gap if gap < plate.plate / 2 + _BESIDE * beam.section.height else 0.0

    def bay(span: Span) -> int:
        return bisect([support.x for support in beam.supports], (span.start + span.end) / 2)

    major = [s for s in spans if all(s.shear > _MINOR * t.shear for t in spans if bay(s) == bay(t))]
    loaded = statics.span_at(major, x, reach)
    if bending:
        return loaded
    # Bars that yield beside a load distort the concrete of both its spans, sliding or not.
    hinged = record.tie_utilisation[record.peak.index] >= YIELDED
    suspects = major if hinged and not record.points[record.last.index].damage.sheared else spans
    near = [span for span in suspects if span.start - reach - 1e-3 <= x <= span.end + reach + 1e-3]
    if set(near) <= {loaded}:
        return loaded
    columns, own = np.unique(centres, return_inverse=True)
    work = _sliding(beam, record) * np.array([-actions.shear(at) for at in columns.tolist()])[own]
    works = {s: work[(s.start < centres) & (centres < s.end)].sum() for s in (loaded, *near)}
    most = max(works, key=works.__getitem__)
    return most if works[most] > 0 else loaded


def _sliding(beam: Beam, record: Record) -> Floats:
    """Each cell's shear strain in the last state, less what unloading leaves, times its volume."""
    peak, last = record.peak, record.last
    left = record.points[last.index].load / record.peak_load
    strain = last.strain(3) - (last is not peak) * left * peak.strain(3)
    x, y = record.centres.T[:2]
    volumes = record.model.volumes * (y > soffits(beam, x))  # not a column's
    return np.asarray(record.model.layout.frame.sign * strain * volumes)


def diagonal_crack(
    gauges: Cracks, peak: int, actions: Actions, span: Span, x: float
) -> tuple[Floats, Floats]:
    """Along the curve, the width and slip of the span's widest crack at mid-depth.

    Where the shear changes sign in the span, that is on the side of the failure at x. The slip
    is measured on the plane in which the crack that ends up the widest first opened.
    """
    sections = np.linspace(span.start + _INSIDE, span.end - _INSIDE, 65)
    shear = np.array([actions.shear(at) for at in sections.tolist()])
    marked = np.abs(shear) > _MINOR * span.shear
    side = shear[marked][np.abs(sections[marked] - x).argmin()]
    start, end = sections[shear * side > 0][[0, -1]]
    layout, middle = gauges.layout, (start + end) / 2
    if 0 in layout.mirrors:
        middle = layout.frame.x - layout.frame.sign * abs(middle - layout.frame.x)
    away = np.abs(layout.frame.to_member(shapes.centres(layout.mesh)[gauges.web])[:, 0] - middle)
    within = away <= max((end - start) / 4, away.min(initial=np.inf))
    cracks = np.array(gauges.read()[1])[:, within]
    xx, yy, xy, width = cracks[:, cracks[peak, :, 3].argmax()].T
    first = int(np.argmax(width > min(_HAIRLINE, 0.5 * width.max())))
    angle = np.arctan2(2 * xy[first], xx[first] - yy[first])
    sliding = np.abs((yy - xx) * np.sin(angle) + 2 * xy * np.cos(angle))
    return cracks[:, :, 3].max(axis=1), width * sliding / np.maximum(xx + yy, 1e-30)
