"""A beam's reinforcement in three dimensions. Each straight leg is a bar of its own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from nlshear.body.plane import Rebar
from nlshear.body.solid import Box, Point3, Rebar3, SmearedSteel3, abreast, across, spread
from nlshear.member.beam import Beam
from nlshear.member.cage import bar_positions, centred, leg_positions, stirrup_inset
from nlshear.member.ledge import Ledge
from nlshear.member.materials import WebSteel, one_bar
from nlshear.member.plates import Plate

_MOST_SETS = 2000


def main_bars(beam: Beam, rebars: Iterable[Rebar]) -> Iterator[Rebar3]:
    for bars in rebars:
        yield from across(bars, bar_positions(beam, abreast(bars), bars.diameter))


def is_placed(beam: Beam, steel: WebSteel) -> bool:
    """Whether this web steel is modelled bar by bar. Otherwise it is smeared."""
    if steel.legs is None or steel.spacing is None:
        return False
    return steel.legs * (beam.end - beam.start) / steel.spacing <= _MOST_SETS


def stirrup_runs(beam: Beam) -> list[tuple[WebSteel, float, float]]:
    """Each set of stirrups with the stretch that it covers."""
    runs = [(beam.stirrups, beam.start, beam.end)] if beam.stirrups else []
    return runs + [(extra, extra.start, extra.end) for extra in beam.extra_stirrups]


def web_bars(beam: Beam) -> Iterator[Rebar3]:
    """Closed stirrups with their inner legs, and horizontal bars between the chords."""
    inset, height = stirrup_inset(beam), beam.section.height
    for steel, start, end in stirrup_runs(beam):
        if steel.spacing and is_placed(beam, steel):
            bar, legs = _bar(steel), leg_positions(beam, steel)
            clear = max(inset, steel.spacing / 4)
            for x in _stations(start + clear, end - clear, steel.spacing):
                yield from _hoop(bar, x, legs, inset, height - inset)
    skin = beam.web_bars
    if skin and skin.spacing and is_placed(beam, skin):
        low = height - min((bar.depth for bar in beam.bottom_bars), default=height - inset)
        high = height - max((bar.depth for bar in beam.top_bars), default=inset)
        for y in _stations(low + skin.spacing / 4, high - skin.spacing / 4, skin.spacing):
            for z in leg_positions(beam, skin):
                yield replace(_bar(skin), path=((beam.start, y, z), (beam.end, y, z)))


def ledge_bars(beam: Beam, ledge: Ledge) -> Iterator[Rebar3]:
    """Hangers round the web, and closed loops round both ledges."""
    hangers, loops, half = ledge.hangers, ledge.bars, beam.section.width / 2
    bottom = hangers.inset
    for steel, legs, top in (
        (hangers, spread(hangers.legs, half - hangers.inset), beam.section.height - bottom),
        (loops, spread(2, half + ledge.width - loops.inset), ledge.height - loops.inset),
    ):
        # A whole number of sets, sized to keep the steel of the ledge's length.
        length = ledge.end - ledge.start
        sets = min(max(round(length / steel.spacing), 1), _MOST_SETS)
        area = steel.bar_area * length / (steel.spacing * sets)
        bar = Rebar3((), area, steel.diameter, steel.fy, main=False, ductility=steel.ductility)
        for x in spread(sets, (length - length / sets) / 2):
            yield from _hoop(bar, (ledge.start + ledge.end) / 2 + x, legs, min(bottom, top), top)


def smeared_steel(beam: Beam) -> Iterator[SmearedSteel3]:
    """Web steel that is given as a ratio, the rust of any, and the steel that confines nodes."""
    half, height = beam.section.width / 2, beam.section.height
    runs = [(1, *run) for run in stirrup_runs(beam)]
    runs += [(0, beam.web_bars, beam.start, beam.end)] if beam.web_bars else []
    for axis, table, *ends in runs:
        for steel, start, end in table.runs(*ends):
            ratio = 0.0 if is_placed(beam, steel) else steel.ratio
            if ratio or steel.lost:
                box = Box((start, 0.0, -half), (end, height, half))
                yield SmearedSteel3(
                    box, axis, ratio, steel.fy, steel.ductility, steel.bar_diameter, steel.lost
                )
    if (ledge := beam.ledge) and ledge.hangers.loss:
        box = Box((ledge.start, 0.0, -half), (ledge.end, height, half))
        yield SmearedSteel3(box, 1, 0.0, ledge.hangers.fy, lost=ledge.hangers.lost / (2 * half))
    for support in beam.supports:
        yield from _confining(beam, support, on_top=False)
    for load in beam.loads:
        yield from _confining(beam, load, on_top=True)


def outside(bar: Rebar3, voids: Sequence[Box]) -> list[Rebar3]:
    """What openings leave of a level or upright bar."""
    pieces = [bar]
    for void in voids:
        pieces = [part for piece in pieces for part in _cut(piece, void)]
    return pieces


def _cut(bar: Rebar3, void: Box) -> list[Rebar3]:
    low, high = bar.path
    if any(high[axis] <= void.low[axis] or low[axis] >= void.high[axis] for axis in range(3)):
        return [bar]
    along = next(axis for axis in range(3) if low[axis] < high[axis])

    def at(value: float) -> Point3:
        x, y, z = (value if axis == along else low[axis] for axis in range(3))
        return x, y, z

    spans = (low[along], void.low[along]), (void.high[along], high[along])
    return [replace(bar, path=(at(one), at(two))) for one, two in spans if two - one > bar.diameter]


def _confining(beam: Beam, plate: Plate, on_top: bool) -> Iterator[SmearedSteel3]:
    steel = plate.confinement
    if steel is None:
        return
    half, height = beam.section.width / 2, beam.section.height
    centre, depth = plate.x + steel.offset, min(steel.depth, height)
    box = Box(
        (max(centre - steel.length / 2, beam.start), height - depth if on_top else 0.0, -half),
        (min(centre + steel.length / 2, beam.end), height if on_top else depth, half),
    )
    for axis, ratio in enumerate((steel.horizontal_ratio, steel.vertical_ratio, steel.cross_ratio)):
        if ratio > 0:
            yield SmearedSteel3(box, axis, ratio, steel.fy, steel.ductility)


def _bar(steel: WebSteel) -> Rebar3:
    diameter, area = one_bar(steel.size, steel.diameter)
    bar = Rebar3((), area, diameter, steel.fy, main=False, ductility=steel.sound.ductility)
    return replace(bar, corrosion=steel.corrosion)


def _stations(low: float, high: float, spacing: float) -> Iterator[float]:
    return ((low + high) / 2 + at for at in centred(spacing, max(high - low, 0.0) / 2))


def _hoop(
    bar: Rebar3, x: float, legs: Sequence[float], low: float, high: float
) -> Iterator[Rebar3]:
    for z in legs:
        yield replace(bar, path=((x, low, z), (x, high, z)))
    for left, right in pairwise(sorted({legs[0], legs[-1]})):
        for y in (low, high):
            yield replace(bar, path=((x, y, left), (x, y, right)))
