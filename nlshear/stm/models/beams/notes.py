"""What the engineer must know about the model that was chosen for a beam."""

from collections.abc import Iterator
from functools import partial

from nlshear.codes.base import Edition
from nlshear.later import Later
from nlshear.member.beam import Beam
from nlshear.notes import Note, Topic, assumed
from nlshear.stm.core.proposal import Notes
from nlshear.stm.core.solve import Solution
from nlshear.stm.models.beams import bar_ends, chords
from nlshear.stm.models.beams.details import details
from nlshear.stm.models.beams.model import Model
from nlshear.stm.models.beams.plans import clear_stretch, span_to
from nlshear.stm.models.beams.search import Found
from nlshear.stm.models.beams.stations import SLACK, is_hinged, seat, stub_loads, support_name
from nlshear.units import AREA, FORCE, KSI, LENGTH, STRESS

_NEAR = 0.02  # of a span's length: this near a limit of the edition, the result names it


def notes(beam: Beam, found: Found, solution: Solution) -> Notes:
    """`beam` is as described, and the model's has only the bars that count."""
    model = found.model
    warnings = [Note(Topic.MODEL, text) for text in found.search.refusals]
    warnings += [*found.warnings, *_thresholds(found), *_warnings(model, solution)]
    warnings += [Note(Topic.MODEL, text) for text in _confinement(model, solution)]
    assumptions = map(assumed, (*_assumptions(model), *_uncounted(beam, model)))
    return Notes(warnings, list(assumptions), Later(partial(details, beam, model, solution)))


def simple_spans_warning(edition: Edition, load: float) -> Note:
    text = (
        "Without its top bars the beam would act as simple spans, and carry a nominal {}. With "
        f"them it keeps the elastic reactions, since {edition.title} limits redistribution in a "
        "slender span by its ductility."
    )
    return Note(Topic.MODEL, text, ((load, FORCE),))


def _thresholds(found: Found) -> Iterator[Note]:
    """The edition's limits on geometry that shape the truss, or at which the capacity steps."""
    search, model, edition = found.search, found.model, found.model.edition
    near, bound, (least, most) = [], [], search.spans.depths
    for index, (zone, plan) in enumerate(zip(search.zones, model.plans, strict=True)):
        last = zone.stations[(plan.near or zone.main) - 1]
        ratio = span_to(model.beam, zone, last, model.depth).length / search.spans.depth
        span = f"{zone.label} (a/d = {ratio:.3f})"
        if edition.min_angle and index in search.at_least_angle(model):
            bound.append(span)
        if edition.options.model == "best":
            if search.offered(zone, most, 1 - _NEAR) != search.offered(zone, least, 1 + _NEAR):
                near.append(span)
        elif search.spans.deep[index] < zone.main <= plan.near:
            yield Note(
                Topic.NOT_THE_CODE,
                f"The span {zone.label} is slender, but has a truss as stm.model asks. A strut "
                "this long can fail in diagonal tension far below its crushing strength.",
            )
    angle = f"least angle of {edition.least_angle:g}° ({edition.cite(edition.angle_clause)})"
    if near:
        yield Note(
            Topic.CODE_RULE,
            f"The span {' and '.join(near)} is near a limit at which its model changes, so a "
            f"small change in its length or depth can make the capacity jump. In {edition.title} "
            "a deep span has "
            f"{edition.deep_rule}{f', and its struts a {angle}' if edition.min_angle else ''}.",
        )
    if bound:
        yield Note(
            Topic.CODE_RULE,
            f"A strut {' and '.join(bound)} is at the {angle}. That sets the compression chord's "
            "depth, so a small change in the geometry can change the capacity a lot.",
        )


def _warnings(model: Model, solution: Solution) -> Iterator[Note]:
    beam, edition = model.beam, model.edition
    if not model.top.height:
        yield Note(
            Topic.NOT_THE_CODE, "The top nodes have no height, so only their bearing is checked."
        )
    for chord in (model.bottom, model.top):
        if chord.tie and chord.tie_height > 2 * chord.tie.cover * (1 + 1e-9):
            text = (
                "stm.tie_node_height makes the nodes taller than a node centred on the bars, "
                "which may overstate their strength."
            )
            yield Note(Topic.MODEL, text)
    for index, support in enumerate(beam.supports):
        if support.indirect and not chords.hanging_steel(beam, edition, support):
            name = support_name(index)
            force = solution.reactions[name][1]
            fy = beam.stirrups.fy if beam.stirrups else beam.bars[0].fy
            text = (
                f"Support {name} is indirect. Stirrups inside the joint must hang up its whole "
                "reaction of {}, which takes {} at {}. They are taken as present: give them as "
                "[[extra_stirrups]] to have them checked."
            )
            yield Note(Topic.UNSEEN, text, ((force, FORCE), (force / fy, AREA), (fy, STRESS)))


def _confinement(model: Model, solution: Solution) -> Iterator[str]:
    edition, plates = model.edition, (*model.beam.supports, *model.beam.loads)
    if edition.options.confined_nodes and edition.takes_research_options:
        loaded = (s for s in model.struts if solution.force(s.name) and not s.notional)
        held = any(model.nodes[s.start].hoops and model.nodes[s.end].hoops for s in loaded)
        if not held or model.beam.concrete.fc > 4 * KSI * (1 + 1e-9):
            yield (
                "stm.confined_nodes gains nothing here: it needs 1 % of steel each way in both "
                "nodes of a strut, and f'c of at most 4 ksi."
            )
    elif any(plate.confinement for plate in plates):
        yield (
            "Confining steel is not counted, as the edition gives no credit for it. With "
            "stm:aashto-2020, the research option stm.confined_nodes does."
        )


def _assumptions(model: Model) -> Iterator[str]:
    beam, edition, loading = model.beam, model.edition, model.loading
    ties = [chord.tie for chord in (model.bottom, model.top) if chord.tie]
    ends = {how for bars in ties for layer in bars.layers for _, how in layer.ends}
    if "full" in ends:
        yield "Bars with no anchorage given are taken as able to yield at their ends."
    if ends - {"full"}:
        cover = LENGTH.show(bar_ends.end_cover(ties[0]), beam.units)
        yield f"Bars stop {cover} short of the beam's ends, and are evenly spaced across it."
    for zone, plan in zip(loading.zones, model.plans, strict=True):
        if plan.near < len(zone.stations):
            yield (
                f"Shear from loads far from a support is checked by sections. In {edition.title} "
                f"a deep span has {edition.deep_rule}."
            )
        elif plan.model == "direct" and edition.fewest_panels and beam.stirrups:
            yield (
                "Where a direct strut is steep enough, it carries all the shear and stirrups only "
                f"control cracks ({edition.cite('C5.8.2.2')})."
            )
    if beam.distributed_loads:
        yield "A distributed load acts in strips, each with a node of its own."
        if any(
            w.start < b and a < w.end
            for w in beam.distributed_loads
            for a, b, _ in stub_loads(beam)
        ):
            yield "A distributed load on a short overhang goes straight into the support."
    if any(abs(seat(beam, load) - load.x) > SLACK for load in beam.loads):
        yield "A load within a twentieth of a plate of a support's centre goes straight into it."
    yield from _as_built(model)
    if is_hinged(beam):
        yield "No top bars count, so the beam acts as simple spans, cracked over its supports."
    elif len(beam.supports) > 2:
        elastic = any(strut.notional for strut in model.struts)
        source = "an elastic beam" if elastic else "the best lower bound"
        yield f"The reactions are those of {source}."


def _as_built(model: Model) -> Iterator[str]:
    beam = model.beam
    for face, chord in (("bottom", model.bottom), ("top", model.top)):
        if chord.tie and chord.cover > chord.tie.cover:
            yield (
                f"The {face} chord lies deeper than its bars, to have more concrete where it is in "
                "compression. Its tie has that shorter lever arm too."
            )
    if any(chords.is_cut(beam, x) for layer in beam.bars for x, _ in layer.ends):
        yield (
            "A tie counts only the bars that are developed at its weakest section. In a slender "
            "span, the bars at each section must carry the greatest moment within d of it."
        )
    if beam.section.flange_width:
        yield (
            "The flange adds to the compression chord in sagging, over its effective width. Bars "
            "across it must tie it to the web, and are not checked. The web alone takes the shear."
        )
    if any(load.hung for load in beam.loads):
        yield "Hangers are anchored round the top and the bottom bars, and carry no shear."
    if any(line.hung for line in beam.distributed_loads):
        yield (
            "A share of the stirrups' strength, all along the beam, lifts the hung distributed "
            "load. The checks of shear show the rest as a lower yield stress."
        )


def _uncounted(beam: Beam, model: Model) -> Iterator[str]:
    """The steel that the member has and the truss does not use."""
    for top, chord in ((False, model.bottom), (True, model.top)):
        bars, face = chords.bars_of(beam, top), "top" if top else "bottom"
        counted = chord.tie.area if chord.tie else chord.held.area if chord.held else 0.0
        if bars and counted < bars.area * (1 - 1e-6):
            why = (
                "a tie of that part alone carries more"
                if chord.tie
                else "bars in compression need stirrups to hold them, and must lie no deeper than "
                "the chord's axis"
            )
            sizes = AREA.show(bars.area, beam.units), AREA.show(counted, beam.units)
            yield f"Of {sizes[0]} of {face} bars, the truss counts {sizes[1]}: {why}."
    if beam.web_bars:
        yield "Horizontal web bars count as crack-control steel, and not as ties."
    pairs = zip(model.loading.zones, model.plans, strict=True)
    stretches = [sorted(clear_stretch(zone, plan.near or zone.main)) for zone, plan in pairs]
    for index, extra in enumerate(beam.extra_stirrups):
        if not any(extra.start <= low and high <= extra.end for low, high in stretches):
            yield (
                f"extra_stirrups.{index} covers no whole shear span. The truss counts only the "
                "lightest stirrups of each span."
            )
