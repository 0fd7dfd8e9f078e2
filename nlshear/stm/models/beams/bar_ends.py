"""How much of a chord's bars is developed at a section, given where each layer starts and ends."""

from functools import lru_cache
from typing import NamedTuple

from nlshear.codes.base import Bar, Edition
from nlshear.codes.checks import Resistance, Term
from nlshear.member.beam import Beam
from nlshear.member.section import BarLayer
from nlshear.stm.core.anchorage import developed
from nlshear.stm.models.beams.chords import Bars, Chord, cover_of, is_cut
from nlshear.units import AREA, INCH, STRESS

_MOST_END_COVER = 50.0  # mm
_TOP_CAST = 12 * INCH  # of concrete below a bar, over which its bond is poor
_COMPRESSION_LENGTH = 40  # diameters; enough to develop a bar in compression by any edition
_SIDES = (-1, 1)


class Anchored(NamedTuple):
    """A layer at one section, by the end that develops less of it."""

    layer: BarLayer
    bar: Bar
    length: float
    share: float


def end_cover(bars: Bars) -> float:
    """Bars stop as far short of the beam's end as they lie from its face, at most 50 mm."""
    return min(bars.outermost, _MOST_END_COVER)


class _End(NamedTuple):
    """One end of a layer. `side` is -1 for its left end."""

    x: float
    side: int
    is_cut: bool
    stop: float
    """Where the bars stop, short of the beam's end."""
    bar: Bar
    development: float


@lru_cache(16)
def _ends(edition: Edition, bars: Bars) -> list[tuple[Anchored, list[_End]]]:
    """Each layer as a whole, with its ends."""
    beam, cover, found = bars.beam, end_cover(bars), []
    for layer in bars.layers:
        bar, ends = _bar(beam, bars, layer), []
        for side, (x, how) in zip(_SIDES, layer.ends, strict=True):
            stop, end = min(max(x, beam.start + cover), beam.end - cover), bar._replace(end=how)
            needed = 0.0 if how == "full" else edition.development(end).nominal
            ends.append(_End(x, side, is_cut(beam, x), stop, end, needed))
        found.append((Anchored(layer, bar, 0.0, 1.0), ends))
    return found


def cut_ends(edition: Edition, bars: Bars | None) -> list[_End]:
    """Those inside the beam."""
    if bars is None or bars.is_whole:
        return []
    return [end for _, ends in _ends(edition, bars) for end in ends if end.is_cut]


def longest_development(edition: Edition, bars: Bars) -> float:
    return max(end.development for _, ends in _ends(edition, bars) for end in ends)


def anchored(edition: Edition, bars: Bars, x: float, outer: int = 0) -> list[Anchored]:
    """The layers that pass x. Of their ends at the beam's own, only that on side `outer` counts."""
    found = []
    for whole, ends in _ends(edition, bars):
        least = whole
        for at, side, cut, stop, bar, needed in ends:
            if cut and side * (at - x) < 0:
                break
            if cut or side == outer:
                length = side * (stop - x)
                share = min(max(length, 0.0) / needed, 1.0) if needed else 1.0
                if least is whole or share < least.share:
                    least = Anchored(whole.layer, bar, length, share)
        else:
            found.append(least)
    return found


def anchorage(edition: Edition, layers: list[Anchored], place: str, slender: bool) -> Resistance:
    """At the end of a chord, where bars that are too short leave no factored capacity."""
    if not layers:
        return yield_force(edition, layers)
    bars = [(one.bar, one.layer.area) for one in layers]
    return developed(edition, bars, [one.length for one in layers], place, slender)


def counted(edition: Edition, layers: list[Anchored]) -> tuple[float, float]:
    """The area and the yield force of the part of each layer that is developed."""
    area = force = 0.0
    for layer, _, _, share in layers:
        area += share * layer.area
        force += share * layer.area * edition.counted_yield(layer.fy)
    return area, force


def yield_force(edition: Edition, layers: list[Anchored]) -> Resistance:
    area, force = counted(edition, layers)
    fy = force / area if area else 0.0
    stress = edition.tie(fy)._replace(formula="{fy}", terms=(Term("fy", fy, STRESS),))
    return stress.times(Term("As,developed", area, AREA))


def long_enough(edition: Edition, layers: list[Anchored]) -> list[Anchored]:
    """Without those that pass a node by less than the edition's least length."""
    return [k for k in layers if k.share == 1 or k.length >= edition.least_anchorage(k.bar).value]


def centroid(beam: Beam, layers: list[Anchored], otherwise: float) -> float:
    """Of the developed force, from the nearer face."""
    forces = [one.share * one.layer.area * one.layer.fy for one in layers]
    moment = sum(force * cover_of(beam, k.layer) for force, k in zip(forces, layers, strict=True))
    return moment / sum(forces) if any(forces) else otherwise


def compression_steel(chord: Chord, *xs: float) -> tuple[float, float] | None:
    """The area and the yield stress of the chord's bars that are developed at all these places."""
    if (bars := chord.held) is None or bars.is_whole:
        return (bars.area, bars.fy) if bars else None
    area = force = 0.0
    for layer in bars.layers:
        length = _COMPRESSION_LENGTH * layer.diameter
        room = (layer.start, min(xs) - layer.start), (layer.end, layer.end - max(xs))
        if all(has >= length or not is_cut(bars.beam, at) for at, has in room):
            area, force = area + layer.area, force + layer.area * layer.fy
    return (area, force / area) if area else None


def _bar(beam: Beam, bars: Bars, layer: BarLayer) -> Bar:
    """One of a layer's bars, which are evenly spaced across the beam."""
    edge, width = bars.outermost, beam.section.width
    spacing = (width - 2 * edge) / (layer.count - 1) if layer.count > 1 else 2 * edge
    cover = max(min(edge, spacing / 2), layer.diameter)
    top = beam.section.height - layer.depth > _TOP_CAST
    return Bar(layer.diameter, layer.fy, beam.concrete.fc, "full", cover, top)
