"""The checks of the slender part of a zone: shear, bending, and the bars at an end support."""

from collections.abc import Iterator
from itertools import pairwise

from nlshear.codes.base import Edition
from nlshear.codes.checks import Breach, Term
from nlshear.codes.parts import Bending, Grid, Layer
from nlshear.codes.slender import Section
from nlshear.member.beam import Beam
from nlshear.notes import Topic
from nlshear.stm.core import modes
from nlshear.stm.core.truss import Limit
from nlshear.stm.models.beams import bar_ends
from nlshear.stm.models.beams.chords import Bars, bars_of, depth_of_area, outstands, restrained
from nlshear.stm.models.beams.stations import SLACK, Zone, statics
from nlshear.units import LENGTH

_SECTIONS = 5  # checked between two plates, where the shear varies
_NO_BARS = 1e-3  # of a chord's area: stands for none in the formulas that divide by it
_NO_MOMENT = 1e-6  # of the load times the depth
_ALONG = (0.0, 0.25, 0.5, 0.75, 1.0)  # the sections along a development length
_OVERRATED_DEPTH = 600  # mm; validation/stm_slender.py


def sectional_limits(
    beam: Beam, edition: Edition, zone: Zone, near: int, total: float, described: Beam
) -> list[Limit]:
    """Every check of the stations past the first `near`, at about the load `total`.

    `beam` has the bars that the truss counts. Ductility goes by all the bars that are `described`.
    """
    ends = () if near else _end_anchorage(beam, edition, zone)
    bending = _bending(described, edition, zone, near, total)
    cut = _cut_bars(beam, edition, zone, near, total)
    return [*shear_limits(beam, edition, zone, near, total), *ends, *bending, *cut]


def shear_limits(beam: Beam, edition: Edition, zone: Zone, near: int, total: float) -> list[Limit]:
    """One check for each stretch between plates, at its worst section at least d from them."""
    height, side = beam.section.height, zone.side
    loads, weight = statics(beam)
    bottom, top = bars_of(beam, top=False), bars_of(beam, top=True)
    outer = bottom or top
    assert outer is not None
    first, last = zone.stations[near - 1], zone.stations[-1]
    plates = [first.plate if near else zone.support, *(s.plate for s in zone.stations[near:])]
    edges = [] if plates[0] else [(first.x + side * first.length / 2, 0.0)]
    edges += [(plate.x, plate.plate / 2) for plate in plates if plate]
    edges += [] if last.plate else [(last.x + side * last.length / 2, 0.0)]

    def check(x: float, stirrups: Grid) -> Limit:
        shear, own = side * loads.shear(x), side * weight.shear(x)
        moment = total * loads.moment(x) + weight.moment(x)
        bars = (bottom if moment >= 0 else top) or outer
        arm = abs(moment) / max(total * shear + own, 1e-9 * total)
        held = bar_ends.anchored(edition, bars, x)
        if not held and top and bottom:  # by a point of contraflexure, the other face's bars serve
            bars = bottom if bars is top else top
            held = bar_ends.anchored(edition, bars, x)
        section = _section(beam, bars, held, x, stirrups, arm)
        resistance, counted, depth = edition.sectional(section), section.stirrups, section.depth
        if counted != stirrups:
            text = "Stirrups that are more than d apart do not count in a slender span ({clause})."
            resistance = resistance.breaching(Breach("spacing", edition.clause("spacing"), text))
        if edition.overrates_deep_sections and not counted.ratio and depth > _OVERRATED_DEPTH:
            text = (
                "Slender beams this deep with no stirrups have mostly failed in tests below the "
                "nominal shear of {clause}, so it is unsafe here. Compare with stm:aci318-19, "
                "whose size effect is stronger."
            )
            unsafe = Breach("scope", edition.title, text, effect="limits", topic=Topic.UNSAFE)
            resistance = resistance.breaching(unsafe)
        element = f"section at x = {LENGTH.show(x, beam.units)}, {zone.label}"
        return Limit(element, modes.SECTIONAL, resistance, shear, own, at=x)

    def worst(limits: list[Limit], factored: bool) -> Limit:
        return max(
            limits, key=lambda k: (total * k.per_load + k.permanent) / k.resistance.value(factored)
        )

    limits = []
    cuts = [
        k.x + k.side * SLACK for bars in (bottom, top) for k in bar_ends.cut_ends(edition, bars)
    ]
    hung = any(line.hung for line in beam.distributed_loads)
    for (one, before), (two, after) in pairwise(edges):
        low, high = one + side * before, two - side * after
        margin = min(height - outer.cover, side * (high - low) / 2)
        # Only a support that bears from below relieves the first d of its span.
        hangs = one == zone.support.x and (zone.support.indirect or hung) and margin > 0
        stirrups = Grid.of(beam.stirrups_between(low, high))
        low, high = low + side * (0 if hangs else margin), high - side * margin
        even = not (loads.lines or beam.self_weight or beam.soffit or cuts)
        count = 2 if even else _SECTIONS
        xs = [low + (high - low) * n / (count - 1) for n in range(count)]
        if even and not (top and len(beam.supports) > 2) and loads.moment(low) >= 0:
            xs = xs[-1:]
        xs += [x for x in cuts if min(low, high) < x < max(low, high)]
        found = [check(x, stirrups) for x in xs]
        nominal, factored = worst(found, False), worst(found, True)
        limits += [nominal] if factored is nominal else [nominal, factored]
    return limits


def _section(
    beam: Beam, bars: Bars, held: list[bar_ends.Anchored], x: float, stirrups: Grid, arm: float
) -> Section:
    """With the bars that are developed there. Stirrups over d apart do not count."""
    height, concrete = beam.height_at(x), beam.concrete
    depth = height - bar_ends.centroid(beam, held, bars.cover)
    area = max(sum(one.share * one.layer.area for one in held), _NO_BARS * bars.area)
    counted = stirrups if stirrups.meets(0, depth) else Grid()
    sizes = beam.section.width, height, depth, area
    return Section(concrete.fc, *sizes, counted, concrete.aggregate_size, arm, bars.fy)


def _end_anchorage(beam: Beam, edition: Edition, zone: Zone) -> Iterator[Limit]:
    """The shear that the bottom bars allow, by their length past an end support's inner edge."""
    bars, support, side = bars_of(beam, top=False), zone.support, zone.side
    if not bars or support.x != beam.supports[0 if side > 0 else -1].x or len(beam.supports) < 2:
        return
    edge = support.x + side * support.plate / 2
    crack = edge + side * bars.cover * edition.extended_node  # where one at 45° crosses the bars
    layers = bar_ends.anchored(edition, bars, crack, -side)
    if len(layers) == len(bars.layers) and all(one.bar.end == "full" for one in layers):
        return
    element, depth = (
        f"anchorage of the bottom bars at {zone.name}",
        beam.section.height - bars.cover,
    )
    stirrups = Grid.of(beam.stirrups_between(edge, edge + side * depth))
    section = _section(beam, bars, [k._replace(share=1.0) for k in layers], edge, stirrups, depth)
    most = edition.end_shear(section, bar_ends.anchorage(edition, layers, element, slender=True))
    yield Limit(element, modes.ANCHORAGE, most, zone.load, zone.weight, at=edge)


def _bending(beam: Beam, edition: Edition, zone: Zone, near: int, total: float) -> Iterator[Limit]:
    """The greatest sagging and hogging moment, where the bars' strain may lower the strength."""
    loads, weight = statics(beam)
    height, places = beam.section.height, [station.x for station in zone.stations[near:]]
    places += [] if near else [zone.support.x]
    for sign, bars in ((1, bars_of(beam, top=False)), (-1, bars_of(beam, top=True))):
        moment, x = max((sign * (total * loads.moment(x) + weight.moment(x)), x) for x in places)
        if not bars or moment <= _NO_MOMENT * total * height:
            continue
        firm = restrained(beam, edition).bars
        held = [k for k in beam.bars if k.start <= x <= k.end and (k in bars.layers or k in firm)]
        layers = tuple(Layer(k.depth if sign > 0 else height - k.depth, k.area, k.fy) for k in held)
        pull = sum(k.area * k.fy for k in layers if k.depth > height / 2)
        if not pull:
            continue
        # A flange counts as a rectangle with the stress block's area and depth.
        area = pull / edition.stress_block(beam.concrete.fc).nominal
        width = area / depth_of_area(beam, outstands(beam, edition, x) * (sign > 0), area)
        if most := edition.flexure(Bending(beam.concrete.fc, width, layers)):
            arm = sign * max(layers).depth
            element = f"bending at x = {LENGTH.show(x, beam.units)}, {zone.label}"
            demands = loads.moment(x) / arm, weight.moment(x) / arm
            yield Limit(element, modes.FLEXURE, most, *demands, at=x)


def _cut_bars(beam: Beam, edition: Edition, zone: Zone, near: int, total: float) -> Iterator[Limit]:
    """Each face's worst section. Diagonal cracks give its bars the greatest moment within d."""
    loads, weight = statics(beam)
    low, high = zone.beyond(near)
    kinks = [at.x for at in (*beam.supports, *beam.loads)] + [at.x for at in zone.stations]
    # Past these, a bar's end is the chord's own, whose anchorage has its check.
    plates = [at.extent for at in (*beam.supports, *beam.loads)]
    first, last = min(right for _, right in plates), max(left for left, _ in plates)
    for sign, bars in ((1, bars_of(beam, top=False)), (-1, bars_of(beam, top=True))):
        cuts = bar_ends.cut_ends(edition, bars)
        if bars is None or not cuts:
            continue
        if bars.top:
            first = min([first, *(line.start + bars.cover for line in beam.distributed_loads)])
            last = max([last, *(line.end - bars.cover for line in beam.distributed_loads)])
        shift, limits = beam.section.height - bars.cover, []
        inner = [cut for cut in cuts if first < cut.x < last]
        xs = [k.x + k.side * (SLACK - t * k.development) for k in inner for t in _ALONG]
        xs += [x for x in kinks if first < x < last]

        def tension(x: float, sign: int = sign) -> float:
            return sign * (total * loads.moment(x) + weight.moment(x))

        for x in (x for x in xs if low <= x <= high):
            within = [x - shift, x + shift, *(at for at in kinks if abs(at - x) < shift)]
            peak, held = max(x, *within, key=tension), bar_ends.anchored(edition, bars, x)
            if tension(peak) <= _NO_MOMENT * total * shift:
                continue
            most, face = bar_ends.yield_force(edition, held), "top" if bars.top else "bottom"
            element = f"{face} bars at x = {LENGTH.show(x, beam.units)}, {zone.label}"
            if not most.nominal and tension(x) <= _NO_MOMENT * total * shift:
                text = (
                    f"The {face} bars end less than d past the point where bending stops needing "
                    "them, at {x}. Diagonal cracks carry their force that far: make them longer."
                )
                short = Breach(
                    "anchorage", edition.title, text, (Term("x", x, LENGTH),), above=-1.0
                )
                yield Limit(element, modes.ANCHORAGE, most.breaching(short), at=x)
                continue
            area = most.nominal / edition.stress_block(beam.concrete.fc).nominal
            block = depth_of_area(beam, outstands(beam, edition, peak) * (sign > 0), area)
            depth = beam.section.height - bar_ends.centroid(beam, held, bars.cover)
            arm = sign * max(depth - block / 2, depth / 2)
            mode = modes.TIE if held and all(k.share == 1 for k in held) else modes.ANCHORAGE
            demands = loads.moment(peak) / arm, weight.moment(peak) / arm
            limit = Limit(element, mode, most.noting(Term("z", abs(arm), LENGTH)), *demands, at=x)
            limits.append((most.nominal * abs(arm) / tension(peak), limit))
        yield from (limit for _, limit in sorted(limits, key=lambda pair: pair[0])[:1])
