"""The choice of a plan for each zone, and of the compression chord's depth."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from operator import contains
from typing import NamedTuple

from nlshear.codes.base import Edition
from nlshear.errors import InputError, NotApplicable
from nlshear.member.beam import Beam
from nlshear.notes import Note
from nlshear.stm.core.shape import PROBE, Point, Slopes, strongest
from nlshear.stm.core.solve import Reversed, Solution, kept, solve
from nlshear.stm.core.stresses import for_any_shape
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
_LOOKS = (PROBE, 0.3, 0.6)  # of the range of depths; closer near the low end, where peaks lie
_BESIDE = (0.85, 1.2)  # times a depth: near enough that a rise toward either is seen
_AKIN = 0.98  # of the load: plans with this much at another's best depth have their peak nearby
_VOID = 1e-3  # of its load, so that a truss with no factored capacity comes after any other
_IDLE = 1e-6  # the utilisation of stirrups that carry nothing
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
    shapes: dict[object, Point]
    """The chords' best depths so far, from which a search for a like truss starts."""
    slopes: defaultdict[object, Slopes]
    solutions: dict[object, Solution]
    """Likewise, the last for each set of plans."""

    @classmethod
    def of(cls, edition: Edition) -> "Brief":
        return cls(edition, None, {}, defaultdict(Slopes), {})


class Found(NamedTuple):
    search: "Search"
    model: Model
    solution: Solution
    shape: Point
    """The compression chord's depth, or how far each of two ties lies deeper than its bars."""
    factored: Solution | None = None
    """The same truss by factored resistances."""
    warnings: tuple[Note, ...] = ()

    @property
    def plans(self) -> Plans:
        return self.model.plans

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
        tie = top if self.flipped else bottom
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
        self.fixed_height = self.edition.options.top_node_height
        self.refusals: list[str] = []
        if self.two_ties:
            assert top is not None
            if self.fixed_height is not None:
                self.refusals.append(
                    "stm.top_node_height is ignored: the top chord is a tie, and lies at its bars."
                )
            self.fixed_height = 2 * top.cover
            self.top = chords.tension_chord(beam, self.edition, top)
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
        self.known: Found | None = None
        """A truss that is solved already."""
        self.deeper = brief.shapes.get(("deeper", factored), (0.0, 0.0))
        """The shape in which plans with two ties are compared."""
        self.options = [self._options(zone) for zone in self.zones]
        web = chords.web_of(beam, self.depth)
        stresses = for_any_shape(
            self.edition, factored, ("strut", "interface"), beam.concrete.fc, web, 1
        )
        self.is_even = None not in stresses and not self.edition.shares_load
        """Whether a strut's stress is the same at any slope. The load then has one peak over the
        chord's depth, and stirrups beside a direct strut do not weaken it."""
        self.has_kinks = stresses[0] is None and not self.edition.strain_based
        """Whether a strut's stress changes by steps or kinks with its slope and its width."""

    @property
    def is_foreseeable(self) -> bool:
        """Whether one trial tells the most that plans can carry, with no tie left to move."""
        bars = self.tie.tie
        has_layers = bars is not None and bars.innermost > bars.outermost
        return self.is_even and not (self.two_ties or has_layers)

    def offered(self, zone: Zone, depth: float, stretch: float = 1.0) -> list[Plan]:
        lever = _USUAL_LEVER * depth
        if self.fixed_height is not None:
            lever = min(lever, self.depth - self.fixed_height / 2)
        return plans(self.beam, self.edition, zone, depth, lever, stretch)

    def best(self, first: Plans = (), beat: float = 0.0) -> Found:
        """Change the plans of the zones that govern or nearly do, for as long as that gains.

        The usual plans come first, unless the `first` that are given fit. A truss that cannot
        `beat` a load is left in any shape.
        """
        usual, start = tuple(options[0] for options in self.options), None
        chosen = next(
            (k for k in (first, self._widened(usual)) if self.offers(k) and self.sized(k, beat)),
            usual,
        )
        if _is_void(self.sized(chosen)):  # a steeper strut leaves the bars less length
            chosen = max(chosen, usual, key=lambda plans: load_of(self.sized(plans)))
        while chosen != start:
            start = chosen
            for other in self._moves(start):
                least = load_of(self.sized(chosen)) * (1 + _GAIN)
                if load_of(self.sized(other, max(least, beat))) > least:
                    chosen = other
        if found := self.sized(chosen) or self.sized(tuple(k[-1] for k in self.options)):
            return found
        raise NotApplicable(self.reason)

    def _widened(self, plans: Plans) -> Plans:
        """With stirrups beside each direct strut, where they cannot weaken it."""
        if not self.is_even:
            return plans
        return tuple(
            next((k for k in options if k[:2] == ("combined", plan.near)), plan)
            for plan, options in zip(plans, self.options, strict=True)
        )

    def plain(self, found: Found) -> Found:
        """Without the stirrups that carry nothing."""
        plans = self._without(found, _IDLE)
        if plans == found.plans:
            return found
        other = self.attempt(plans, found.shape, found.solution)
        is_as_strong = load_of(other) > load_of(found) * (1 - _GAIN / 4)
        return self.plain(other) if other and is_as_strong and not other.is_reversed else found

    def _without(self, found: Found, use: float) -> Plans:
        """Its plans, less the stirrups beside a direct strut that are used less than this."""
        plans = list(found.plans)
        for index, tie in found.model.stirrups.items():
            direct = Plan("direct", plans[index].near)
            most = tie.area * self.edition.tie(tie.fy, stirrups=True).value(self.factored)
            is_slack = found.solution.force(tie.name) < use * most
            if plans[index].model == "combined" and is_slack and direct in self.options[index]:
                plans[index] = direct
        return tuple(plans)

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
        free = self.edition.strain_based or self.edition.shares_load or self.has_kinks
        flat = self.at_least_angle(found.model) if found and not free else tight

        def changed(group: Iterable[int], model: str) -> Iterator[Plans]:
            among = [n for n in group if model != "two-panel" or n in flat]
            # It is a combined plan with idle stirrups, but may allow a longer lever arm.
            if model == "direct" and not _is_held_by_steel(found):
                among = [n for n in among if start[n].model != "combined" or n in flat]
            kinds = {n: [k for k in self.options[n] if k.model == model] for n in among}
            for rank in range(max(map(len, kinds.values()), default=0)):
                new = {n: same[min(rank, len(same) - 1)] for n, same in kinds.items() if same}
                yield tuple(new.get(n, old) for n, old in enumerate(start))

        models = ["direct", "combined", "two-panel", "sectional"]
        if found and len(groups) > 1 and self._are_idle(list(changed(tight, "combined")), found):
            models.remove("combined")
        if found and found.model.stirrups and self._may_hinder(found):
            yield self._without(found, _TIGHT)
            yield self._without(found, math.inf)
        for group in [*(groups[key] for key in sorted(groups)), tight]:
            for model in models:
                yield from changed(group, model)

    def _may_hinder(self, found: Found) -> bool:
        """Whether the nodes of a vertical tie limit the truss."""
        return not found.model.joints.isdisjoint(found.solution.source.limiting)

    def _are_idle(self, changes: list[Plans], found: Found) -> bool:
        """Whether stirrups in every tight zone leave the load as it is, so that fewer will too."""
        load = load_of(found)
        others = (self.sized(plans, load * (1 - _GAIN)) for plans in changes)
        return all(abs(load_of(other) / load - 1) < _GAIN for other in others)

    def _tight(self, found: Found) -> list[int]:
        members, zones, used = found.solution.truss.members, found.model.zones, set[int]()
        for demand in found.solution.demands_over(_TIGHT):
            webs = {n for index, _ in demand.weights for n in zones.get(members[index].name, ())}
            used |= webs or zones.get(demand.part, set())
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
        if self.two_ties:
            deeper = self.attempt(chosen, self.deeper) if any(self.deeper) else None
            return deeper or self.attempt(chosen, (0.0, 0.0))
        peak = partial(self._peak, chosen)
        # Compression bars come into play at one depth, where the chord's axis reaches them.
        step = 2 * self.held.outermost if self.held else math.inf
        if self.edition.options.geometry == "conventional":
            assert self.tie.tie is not None
            hand = chords.block_depth(self.beam, self.edition, self.tie.tie, self.held)
            hand = min(max(hand, low), high)
            heights = [hand, step] if hand < step <= high else [hand]
            return max((self.attempt(chosen, (x,)) for x in heights), key=load_of)
        if not low < step < high:
            return peak(low, high, beat)
        best = peak(step, high, beat)
        # Where stirrups take a share that grows as the lever arm shrinks, there are two peaks.
        if not best or best.shape[0] <= step * (1 + 1e-6) or self.edition.shares_load:
            shallow = peak(low, step * (1 - 1e-6), max(beat, load_of(best)), True)
            return max(best, shallow, key=load_of)
        return best

    def _peak(
        self, chosen: Plans, low: float, high: float, beat: float, is_shallow: bool = False
    ) -> Found | None:
        """From the best depth of like plans, or from looks across the range."""
        keys = (is_shallow, chosen, self.factored), (is_shallow, chosen), is_shallow
        like = [min(max(k[0], low), high) for k in map(self.brief.shapes.get, keys) if k][:1]
        tried: dict[Point, Found | None] = {}
        shaped = partial(self.shaped, chosen, tried, ((low,), (high,)), keys[1], beat)

        def load(heights: Iterable[float]) -> float:
            tried.update({(x,): self.attempt(chosen, (x,)) for x in heights if (x,) not in tried})
            return max(map(load_of, tried.values()))

        looks = [low + share * (high - low) for share in _LOOKS]
        first = load(like or ([high] if is_shallow else looks[:1]))
        # New plans that are weaker than the last at their best depth may peak anywhere.
        is_new = not like or (keys[1] not in self.brief.shapes and first < _AKIN * beat)
        may_dip = is_new and not (self.is_even or is_shallow)
        if may_dip and first < beat and _is_held_by_steel(*tried.values()):
            may_dip = not _is_held_by_steel(shaped())
        if (may_dip or not first) and not (load(looks + [high] * len(like)) or load([low, high])):
            return None
        found = shaped()
        # A kink in a strut's stress misleads the slopes, so look on both sides, and for a second
        # peak at the far end. The factored search starts from the best that this finds.
        while self.has_kinks and not self.factored and not _is_held_by_steel(found):
            here = found.shape[0]
            beside = [min(max(times * here, low), high) for times in _BESIDE]
            unseen = [x for x in beside if not any((y - here) * (x - y) > 0 for (y,) in tried)]
            if load([*unseen, high]) <= load_of(found) * (1 + _GAIN):
                break
            before, found = found, shaped()
            if load_of(found) <= load_of(before):
                break
        if load_of(found) > beat and low < high:
            self.brief.shapes.update(dict.fromkeys(keys, found.shape))
        return found

    def shaped(
        self,
        chosen: Plans,
        tried: dict[Point, Found | None],
        bounds: tuple[Point, Point],
        key: object,
        beat: float,
        room: float = math.inf,
    ) -> Found:
        """The plans in their best shape. Searches with one `key` are of like trusses."""

        def solved(shape: Point) -> Solution | None:
            if shape not in tried:
                new = self.attempt(chosen, shape)
                is_barred = new and new.is_reversed and self.two_ties
                is_barred = is_barred or (_is_void(new) and not any(map(_is_void, tried.values())))
                tried[shape] = None if is_barred else new
            return found.solution if (found := tried[shape]) else None

        if self.two_ties and not (self.is_even or any(bounds[0]) or self.brief.slopes[key].probed):
            for share in _LOOKS[:2]:
                solved((share * bounds[1][0], 0.0))
        sections = (k for index, plan in enumerate(chosen) for k in self._section(index, plan))
        most = [
            (k.resistance.value(self.factored) - k.permanent) / k.per_load
            for k in sections
            if k.per_load > 0
        ]
        worth = beat, min(most, default=math.inf)
        best = tried[strongest(solved, list(tried), bounds, self.brief.slopes[key], worth, room)]
        assert best is not None
        return best

    def _section(self, index: int, plan: Plan) -> list[Limit]:
        zone, key = self.zones[index], (index, plan.near)
        if key not in self._sections and plan.near < len(zone.stations):
            total = self.spans.loading.total
            self._sections[key] = sectional_limits(
                self.beam, self.edition, zone, plan.near, total, self.spans.beam
            )
        return self._sections.get(key, [])

    def _chords(self, shape: Point) -> tuple[Chord, Chord]:
        """The bottom one and the top one."""
        if self.two_ties:
            return self.tie.deeper(shape[1]), self.top.deeper(shape[0])
        other = chords.compression_chord(self.restrained, self.held, *shape)
        return (other, self.tie) if self.flipped else (self.tie, other)

    def _model(self, chosen: Plans, pair: tuple[Chord, Chord]) -> Model:
        sections = [self._section(index, plan) for index, plan in enumerate(chosen)]
        zones = zip(self.zones, chosen, self.spans.deep, strict=True)
        stand_ins = tuple(zone.label for zone, plan, deep in zones if plan.near < deep)
        return Model(self.beam, self.spans, chosen, *pair, sections, stand_ins)

    def attempt(self, chosen: Plans, shape: Point, fuller: Solution | None = None) -> Found | None:
        """A `fuller` truss has the same shape, and further members that it leaves idle."""
        if (known := self.known) and (known.plans, known.shape) == (chosen, shape):
            return known
        model = None
        try:
            model = self._model(chosen, self._chords(shape))
            truss = model.truss.with_limits(self.spans.limits(model.truss))
            truss = self.brief.amend(truss) if self.brief.amend else truss
            if fuller and (same := kept(fuller, truss, self.edition)):
                return Found(self, model, same, shape)
            solutions, key = self.brief.solutions, (chosen, self.two_ties)
            solutions[key] = solve(truss, self.edition, self.factored, fuller or solutions.get(key))
            return Found(self, model, solutions[key], shape)
        except Reversed as reason:
            assert model is not None
            return Found(self, model, reason.solution, shape)
        except NotApplicable as reason:
            if not isinstance(reason, NoStirrups):
                self.reason = _no_bars(model) or str(reason)
            return None


def _is_held_by_steel(found: Found | None) -> bool:
    return bool(found and not any(one.part for one in found.solution.demands_over(1 - _GAIN)))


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


def _is_void(found: Found | None) -> bool:
    return bool(found and found.solution.factored and found.solution.is_void)


def load_of(found: Found | None) -> float:
    return found.solution.load * (_VOID if _is_void(found) else 1) if found else 0.0
