"""A short overhang's distributed load goes straight into the support, so its bending is a limit."""

from collections.abc import Iterator

from nlshear.codes.base import Edition
from nlshear.codes.checks import Term
from nlshear.member.beam import Beam
from nlshear.member.statics import Actions, permanent
from nlshear.stm.core import modes
from nlshear.stm.core.truss import Limit
from nlshear.stm.models.beams.stations import elastic_actions, stub_loads
from nlshear.units import AREA, LENGTH

_LEVER_ARM = 0.8  # of the top bars' depth; the overhang is under half as long as it is deep


def overhang_limits(beam: Beam, edition: Edition) -> Iterator[Limit]:
    """The pull along the top at the support's centre, by the top bars or else by plain concrete."""
    for start, end, index in stub_loads(beam):
        x = beam.supports[index].x
        if not (rising := _moment(elastic_actions(beam)[0], start, end, x)):
            continue
        held = _moment(permanent(beam), start, end, x)
        section = beam.section_at(x)
        # An elastic section's tension is a quarter of its area at the edge's stress, 2h/3 from
        # its compression.
        sides = Term("b", section.width, LENGTH), Term("h/4", section.height / 4, LENGTH)
        plain = edition.plain_bending(beam.concrete.fc).times(*sides)
        ways = [(plain, 2 * section.height / 3, modes.PLAIN_CONCRETE)]
        if top := section.tie(sagging=False):
            bars = edition.tie(top.fy).times(Term("As", top.area, AREA))
            ways.append((bars, _LEVER_ARM * top.depth, modes.TIE))
        pull, lever, mode = max(ways, key=lambda way: way[0].factored * way[1])
        element = f"top of the {'right' if index else 'left'} overhang"
        yield Limit(element, mode, pull, rising / lever, held / lever, at=x)


def _moment(actions: Actions, start: float, end: float, x: float) -> float:
    """About x, of the distributed forces on a stretch."""
    moment = 0.0
    for first, last, upward in actions.lines:
        low, high = max(first, start), min(last, end)
        if low < high:
            moment -= upward * (high - low) / (last - first) * abs((low + high) / 2 - x)
    return moment
