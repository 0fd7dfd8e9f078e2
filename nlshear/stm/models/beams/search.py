"""The choice of a plan for each zone, and of the compression chord's depth."""

import math
from collections.abc import Callable, Iterable, Iterator
from operator import contains
from typing import NamedTuple

from nlshear.codes.base import Edition
from nlshear.errors import InputError, NotApplicable
from nlshear.member.beam import Beam
from nlshear.notes import Note
from nlshear.stm.core.peak import Peak, across, highest
from nlshear.stm.core.solve import Reversed, Solution, solve
from nlshear.stm.core.truss import Limit, Truss
from nlshear.stm.models.beams import chords
from nlshear.stm.models.beams.chords import Chord
from nlshear.stm.models.beams.model import Model, NoStirrups
from nlshear.stm.models.beams.plans import Plan, asked_for, lever_range, plans
from nlshear.stm.models.beams.sections import sectional_limits
from nlshear.stm.models.beams.spans import Spans
from nlshear.stm.models.beams.stations import Zone
from nlshear.units import LENGTH

_GAIN = 1e-3  # a further plan must be this much stronger to displace a simpler one
_AKIN = 0.98  # of the load: plans with this much at another's best depth have their peak nearby
_TIGHT = 0.9  # the utilisation from which a zone may soon govern
_USUAL_LEVER = 0.9  # of d
_THINNEST = 0.02  # of d: the compression chord's least depth, unless an angle asks for less
Amendment = Callable[[Truss], Truss]
Plans = tuple[Plan, ...]


class Brief(NamedTuple):
    """What the searches of one analysis share."""

    edition: Edition
    amend: Amendment | None
    """Changes each truss before it is solved."""
    peaks: dict[object, Peak]
    """The chord's best depths so far, from which a search for a like truss starts."""
    solutions: dict[object, Solution]
    """Likewise, the last for each set of plans."""


class Found(NamedTuple):
    search: "Search"
    model: Model
    solution: Solution
    warnings: tuple[Note, ...] = ()

    @property
    def is_reversed(self) -> bool:
        return min(self.solution.forces) < 0


class Search:
    """`beam` has the bars that count.

    With self-weight, the best truss may be reversed: its zones suit another load.
    """

    def __init__(self, beam: Beam, spans: Spans, brief: Brief, factored: bool) -> None:
        self.beam, self.spans, self.brief, self.factored = beam, spans, brief, factored
        self.edition, self.zones = spans.edition, spans.loading.zones
        bottom, top = chords.bars_of(beam, top=False), chords.bars_of(beam, top=True)
        hogs, sags = spans.loading.hogs, spans.loading.sags
        self.flipped, self.two_ties = hogs and not sags, hogs and sags
        tie, self.opposite = (top, bottom) if self.flipped else (bottom, top)
        if tie is None or (hogs and top is None):
            face = "top" if hogs and top is None else "bottom"
            raise NotApplicable(
                f"The beam has tension in its {face} face, and no bars there. Add a layer of bars "
                "at that face."
            )
        self.tie = chords.tension_chord(beam, self.edition, tie)
        self.depth = beam.section.height - tie.cover
        self.tallest = beam.section.height - self.tie.height
        self.restrained = chords.restrained(beam, self.edition)
        self.held = chords.bars_of(self.restrained, top=not self.flipped)
        self.hand_height = chords.block_depth(beam, self.edition, tie, self.held)
        self.fixed_height = self.edition.options.top_node_height
        self.refusals: list[str] = []
        if self.two_ties:
            assert top is not None
            if self.fixed_height is not None:
                self.refusals.append(
                    "stm.top_node_height is ignored: the top chord is a tie, and lies at its bars."
                )
            self.fixed_height = 2 * top.cover
        elif (self.fixed_height or 0) > self.tallest:
            raise InputError(
                f"{beam.origin}: stm.top_node_height makes the top nodes overlap the bottom ones. "
                f"Give at most {LENGTH.show(self.tallest, beam.units)}."
            )
        self.reason = (
            "No truss that the edition allows fits this beam. Use fe, or give a [truss] of your "
            "own."
        )
        self._sections: dict[tuple[int, int], list[Limit]] = {}
        self.tried: dict[Plans, Found | None] = {}
        self.options = [self._options(zone) for zone in self.zones]

    def offered(self, zone: Zone, depth: float, stretch: float = 1.0) -> list[Plan]:
        lever = _USUAL_LEVER * depth
        if self.fixed_height is not None:
            lever = min(lever, self.depth - self.fixed_height / 2)
        return plans(self.beam, self.edition, zone, depth, lever, stretch)

    def best(self, first: Plans = ()) -> Found:
        """Change the plans of the zones that govern or nearly do, for as long as that gains.

        The usual plans come first, unless the `first` that are given fit.
        """
        chosen, start = tuple(options[0] for options in self.options), None
        if self.offers(first) and self.sized(first):
            chosen = first
        while chosen != start:
            start = chosen
            for other in self._moves(start):
                least = load_of(self.sized(chosen)) * (1 + _GAIN)
                if load_of(self.sized(other, least)) > least:
                    chosen = other
        if found := self.sized(chosen) or self.sized(tuple(k[-1] for k in self.options)):
            return found
        raise NotApplicable(self.reason)

    def offers(self, chosen: Plans) -> bool:
        return len(chosen) == len(self.options) and all(map(contains, self.options, chosen))

    def _moves(self, start: Plans) -> Iterator[Plans]:
        """Each zone with those that mirror it, in an order that mirroring keeps; then all."""
        found, groups = self.sized(start), dict[tuple[float, ...], list[int]]()
        tight = self._tight(found) if found else range(len(self.zones))
        for index in tight:
            zone = self.zones[index]
            shape = [-zone.load, zone.support.plate, *map(zone.reach, zone.stations)]
            key = (*(float(f"{x:.6g}") for x in shape), len(self.options[index]))
            groups.setdefault(key, []).append(index)
        # Without its direct strut a span gains only where that strut is too flat, or softened.
        free = self.edition.strain_based or self.edition.shares_load
        flat = self.at_least_angle(found.model) if found and not free else tight

        def changed(group: Iterable[int], model: str) -> Iterator[Plans]:
            among = [n for n in group if model != "two-panel" or n in flat]
            if model == "direct":  # it is a combined plan with idle stirrups, unless that is flat
                among = [n for n in among if start[n].model != "combined" or n in flat]
            kinds = {n: [k for k in self.options[n] if k.model == model] for n in among}
            for rank in range(max(map(len, kinds.values()), default=0)):
                new = {n: same[min(rank, len(same) - 1)] for n, same in kinds.items() if same}
                yield tuple(new.get(n, old) for n, old in enumerate(start))

        models = ["direct", "combined", "two-panel", "sectional"]
        if found and len(groups) > 1 and self._are_idle(list(changed(tight, "combined")), found):
            models.remove("combined")
        for group in [*(groups[key] for key in sorted(groups)), tight]:
            for model in models:
                yield from changed(group, model)

    def _are_idle(self, changes: list[Plans], found: Found) -> bool:
        """Whether stirrups in every tight zone leave the load as it is, so that fewer will too."""
        load = load_of(found)
        others = (self.sized(plans, load * (1 - _GAIN)) for plans in changes)
        return all(abs(load_of(other) / load - 1) < _GAIN for other in others)

    def _tight(self, found: Found) -> list[int]:
        checks = found.solution.used_over(_TIGHT)
        used = {n for k in checks for part in k.parts for n in found.model.zones.get(part, ())}
        return sorted({*used, *self.at_least_angle(found.model)})

    def at_least_angle(self, model: Model) -> list[int]:
        """The zones whose plans leave the lever arm no room, so that they set the chord's depth."""
        pairs = zip(self.zones, model.plans, strict=True)
        ranges = [lever_range(self.edition, zone, plan, self.depth) for zone, plan in pairs]
        return [
            index
            for index, (least, most) in enumerate(ranges)
            if not least * (1 + _GAIN) < model.lever < most * (1 - _GAIN)
        ]

    def _options(self, zone: Zone) -> list[Plan]:
        model = self.edition.options.model
        if model != "best":
            asked = asked_for(self.beam, zone, model)
            if fitting := [plan for plan in asked if self._fits(zone, plan)]:
                return fitting
            why = self._too_flat() if asked else "there are no stirrups"
            self.refusals.append(
                f"The {model} truss is not possible {zone.label}: {why}. Another model is used "
                "there."
            )
        fitting = [plan for plan in self.offered(zone, self.spans.depth) if self._fits(zone, plan)]
        deep = self.spans.deep[self.zones.index(zone)]
        trusses = [plan for plan in fitting if plan.near >= deep]
        if fitting:
            # A design check may not pass on sections where the edition asks for a truss.
            return trusses if trusses and self.beam.is_factored else fitting
        raise NotApplicable(
            f"The span {zone.label} is deep and needs a truss, but none fits between its chords: "
            f"{self._too_flat()}. Stirrups all along that span would allow a truss of two panels."
        )

    def _too_flat(self) -> str:
        edition = self.edition
        if edition.least_angle:
            rule = edition.cite(edition.angle_clause)
            return f"{rule} forbids less than {edition.least_angle:g}° between a strut and a tie"
        return f"{edition.title} gives stirrups a share of the load"

    def _fits(self, zone: Zone, plan: Plan) -> bool:
        low, high = self._heights([(zone, plan)])
        return low <= high

    def _heights(self, pairs: list[tuple[Zone, Plan]]) -> tuple[float, float]:
        """The chord's depths that the plans allow."""
        low, high = 1e-4 * self.depth, self.tallest
        if self.fixed_height is not None:
            low = high = self.fixed_height
        for zone, plan in pairs:
            least, most = lever_range(self.edition, zone, plan, self.depth)
            low, high = max(low, 2 * (self.depth - most)), min(high, 2 * (self.depth - least))
        return max(low, min(_THINNEST * self.depth, high)), high

    def sized(self, chosen: Plans, beat: float = 0.0) -> Found | None:
        """The plans with the chord at its best depth, or at any if none can `beat` a load."""
        if chosen not in self.tried:
            low, high = self._heights(list(zip(self.zones, chosen, strict=True)))
            self.tried[chosen] = self._best_height(chosen, low, high, beat) if low <= high else None
        return self.tried[chosen]

    def _best_height(self, chosen: Plans, low: float, high: float, beat: float) -> Found | None:
        found: dict[float, Found | None] = {}

        def load(height: float) -> float:
            if height not in found:
                found[height] = self.attempt(chosen, self._chords(height))
            return load_of(found[height])

        def peak(low: float, high: float, beat: float, is_shallow: bool = False) -> float:
            peaks = self.brief.peaks
            keys = (is_shallow, chosen, self.factored), (is_shallow, chosen), is_shallow
            like = next(filter(None, map(peaks.get, keys)), None)
            start: Peak | list[float] | None = like
            # New plans that are weaker than the last at their best depth may peak anywhere.
            if like and keys[1] not in peaks and load(like.looks(low, high)[1]) < _AKIN * beat:
                start = None if is_shallow else across(low, high)
            new = highest(load, low, high, start, beat)
            if load(new.x) > beat and low < high:
                peaks.update(dict.fromkeys(keys, new))
            return new.x

        # Compression bars come into play at one depth, where the chord's axis reaches them.
        step = 2 * self.held.outermost if self.held else math.inf
        if self.edition.options.geometry == "conventional":
            hand = min(max(self.hand_height, low), high)
            best = max([hand, step] if hand < step <= high else [hand], key=load)
        elif low < step < high:
            best = peak(step, high, beat)
            # Where stirrups take a share that grows as the lever arm shrinks, there are two peaks.
            if best <= step * (1 + 1e-6) or self.edition.shares_load:
                best = max(
                    best, peak(low, step * (1 - 1e-6), max(beat, load(best)), True), key=load
                )
        else:
            best = peak(low, high, beat)
        return found[best]

    def _section(self, index: int, plan: Plan) -> list[Limit]:
        zone, key = self.zones[index], (index, plan.near)
        if key not in self._sections and plan.near < len(zone.stations):
            total = self.spans.loading.total
            self._sections[key] = sectional_limits(
                self.beam, self.edition, zone, plan.near, total, self.spans.beam
            )
        return self._sections.get(key, [])

    def _chords(self, height: float) -> tuple[Chord, Chord]:
        """The bottom one and the top one."""
        if self.two_ties:
            assert self.opposite is not None
            return self.tie, chords.tension_chord(self.beam, self.edition, self.opposite)
        other = chords.compression_chord(self.restrained, self.held, height)
        return (other, self.tie) if self.flipped else (self.tie, other)

    def _model(self, chosen: Plans, pair: tuple[Chord, Chord]) -> Model:
        sections = [self._section(index, plan) for index, plan in enumerate(chosen)]
        zones = zip(self.zones, chosen, self.spans.deep, strict=True)
        stand_ins = tuple(zone.label for zone, plan, deep in zones if plan.near < deep)
        return Model(
            self.beam, self.edition, self.spans.loading, chosen, *pair, sections, stand_ins
        )

    def attempt(self, chosen: Plans, pair: tuple[Chord, Chord]) -> Found | None:
        model = None
        try:
            model = self._model(chosen, pair)
            truss = model.truss.with_limits(self.spans.limits(model.truss))
            truss = self.brief.amend(truss) if self.brief.amend else truss
            solutions, key = self.brief.solutions, (chosen, self.two_ties)
            solutions[key] = solve(truss, self.edition, self.factored, solutions.get(key))
            return Found(self, model, solutions[key])
        except Reversed as reason:
            assert model is not None
            return Found(self, model, reason.solution)
        except NotApplicable as reason:
            if not isinstance(reason, NoStirrups):
                self.reason = _no_bars(model) or str(reason)
            return None


def _no_bars(model: Model | None) -> str | None:
    """Names a stretch where bending needs a tie that the bars do not make."""
    for start, end, top in model.bare if model else ():
        assert model is not None
        xs = [start, end, *(x for x, _ in model.loading.moments if start < x < end)]
        if any(model.loading.moment(x) * (-1 if top else 1) > 0 for x in xs):
            ends = " to ".join(LENGTH.show(x, model.beam.units) for x in (start, end))
            return (
                f"The truss needs a {'top' if top else 'bottom'} tie from x = {ends}, and no bars "
                "run through that stretch and are anchored past it. Make them longer."
            )
    return None


def load_of(found: Found | None) -> float:
    return found.solution.load if found else 0.0
