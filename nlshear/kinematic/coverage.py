"""Which members the theory covers, and what it leaves out of those that it does."""

from collections.abc import Iterator

from nlshear.errors import NotApplicable
from nlshear.kinematic.beam_action import proven_load
from nlshear.kinematic.built import Built
from nlshear.kinematic.history import OWN_WEIGHT, History
from nlshear.kinematic.section import NEARLY_ALL
from nlshear.kinematic.spans import CrackSpan, Gap
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.parameters import Feature, refuse_features
from nlshear.member.statics import require_bearing, settlement
from nlshear.notes import Note, Topic
from nlshear.units import FORCE, LENGTH

_AS_BUILT = (Feature.BAR_ENDS, Feature.FLANGE, Feature.SETTLEMENT)
_NO_FORCE = 1.0  # N; a settlement that causes less only tilts the beam
_WIDEST_SPACING = 0.6  # of the depth; a steep crack may pass between stirrups farther apart
_WIDEST_LEGS = 600.0  # mm across the width, as in ACI 318-19, Table 9.7.6.2.2
WEIGHT_SHEAR = (
    "The shear of the beam's own weight at a support is over what 2PKT gives that span. This is "
    "cautious in a long span, whose weakest section has less of that shear. Use fe."
)


def covered_beam(member: Member, extended: bool) -> Built:
    """`extended` is false for the published forms."""
    if not isinstance(member, Beam):
        raise NotApplicable(
            "2PKT covers the shear spans of a rectangular beam, and this member has none. "
            "Use fe or stm."
        )
    refuse_features(
        member, "2PKT", _AS_BUILT, "It needs a level beam on plates, loaded on top. Use fe or stm."
    )
    settles = not extended and any(support.settlement for support in member.supports)
    if settles and max(settlement(member).reactions) > _NO_FORCE:
        raise NotApplicable(
            "The published forms of 2PKT do not model a settlement of a continuous beam, whose "
            "forces depend on how the beam cracks. Use 2pkt or fe."
        )
    if not any((beam := Built(member)).has_tie):
        raise NotApplicable("The beam has bars only at mid-depth, and no tie. Use fe or stm.")
    return beam


def require_covered(history: History) -> list[Note]:
    """Refuse a beam that the theory cannot follow to failure, and warn of spans that it skips."""
    before, final, dead = history.before, history.final, history.dead
    for run in (final,) if dead is final else (final, dead):
        if not history.loading.redundants and min(run.statics.applied.reactions) < 0:
            require_bearing(run.beam.member)
        if run.beam.member.openings:
            _require_solid_web(run.beam, run.spans)
    for run in (final,) if before is final else (before, final):
        if len(run.gaps) == len(run.spans):
            raise _nothing_covered(run.beam, run.spans)
    if final.capacity <= 0:
        raise NotApplicable(OWN_WEIGHT if final.limit.load <= 0 else WEIGHT_SHEAR)
    if not (final.gaps or dead.gaps or before.gaps):
        return []
    relieved = [span for span in dead.gaps if history.relieves(span)]
    failing = " in the proportions at failure" if history.held else ""
    checks = [
        (final.gaps, max(history.peak_load, final.capacity), failing),
        (relieved, history.held, " in the dead loads' proportions"),
    ]
    if before is not final:
        checks.append((before.gaps, history.peak_load, failing))
    return [note for check in checks for note in _outside_the_theory(final.beam, *check)]


def _require_solid_web(beam: Built, spans: list[CrackSpan]) -> None:
    """Refuse an opening in a shear span, beside one, or in a compression zone."""
    height = beam.height
    for hole in beam.member.openings:
        where = f"The opening at x = {LENGTH.show(hole.x, beam.member.units)}"
        for span in spans:
            low, high = sorted((span.support_x, span.end_x))
            plates = [p.plate for p in (*beam.supports, *beam.loads) if low <= p.x <= high]
            margin = (max(plates) + hole.width) / 2
            if low - margin < hole.x < high + margin:
                raise NotApplicable(
                    f"{where} lies in a shear span, and 2PKT needs a solid web. Use fe or stm."
                )
            cover = height - hole.y if span.sagging else hole.y
            between = beam.supports[0].x < hole.x < beam.supports[-1].x
            if (
                between
                and span.gap != Gap.NO_TIE
                and cover - hole.height / 2 < span.section.neutral_axis
            ):
                raise NotApplicable(f"{where} cuts the compression zone. Use fe or stm.")


def _outside_the_theory(
    beam: Built, spans: list[CrackSpan], load: float, pattern: str
) -> Iterator[Note]:
    """Warn of spans that were only checked as beams; refuse if that does not show them safe."""
    for span in sorted(spans, key=proven_load):
        proven = proven_load(span)
        proof = "cracking strength" if span.gap == Gap.NO_TIE else "sectional strength"
        if proven < load:
            raise NotApplicable(
                f"{_not_covered(beam, span)}, and it may govern: its {proof} is reached at a load "
                f"of {FORCE.show(max(proven, 0), beam.member.units)}{pattern}, and the spans that "
                f"are covered carry {FORCE.show(load, beam.member.units)}. "
                f"Use {_instead(span)}."
            )
        text = f"{_not_covered(beam, span)}. Its {proof} shows that it does not govern."
        yield Note(Topic.UNSEEN, text)


def _nothing_covered(beam: Built, spans: list[CrackSpan]) -> NotApplicable:
    if not spans:
        return NotApplicable("The loads stand over the supports, which leaves no shear span.")
    span = max(spans, key=lambda span: round(span.shear, 9))
    return NotApplicable(
        f"{_not_covered(beam, span)}, and no other span is covered. Use {_instead(span)}."
    )


def _not_covered(beam: Built, span: CrackSpan) -> str:
    low, high = (LENGTH.show(x, beam.member.units) for x in sorted((span.support_x, span.end_x)))
    ratio = f" (a/d = {span.slenderness:.2f})" if span.gap == Gap.SLENDER else ""
    if span.gap == Gap.NO_TIE and beam.has_tie[span.sagging] and not beam.all_developed:
        ratio = " that are developed from end to end"
    return (
        f"The span from x = {low} to {high} {span.gap}{ratio}, which this form of 2PKT does not "
        "cover"
    )


def _instead(span: CrackSpan) -> str:
    return "fe or stm" if span.gap == Gap.NO_TIE else "2pkt, fe or stm"


def _unseen(beam: Beam, redistributes: bool) -> Iterator[str]:
    indirect = confined = narrow = False
    for support in beam.supports:
        indirect |= support.indirect
    wide = NEARLY_ALL * beam.section.width
    for plate in beam.supports + beam.loads:
        confined |= plate.confinement is not None
        narrow |= plate.plate_width < wide
    if beam.ledge:
        yield (
            "2PKT sees only the web, and takes the hangers as able to lift each load to its top. "
            "Hangers, ledge ties, punching and shear friction often fail first: check them by stm."
        )
    if indirect:
        yield (
            "An indirect support is taken as a plate. That holds only if hangers in the "
            "supporting member lift the whole reaction and the tie is anchored: check both by stm."
        )
    if beam.openings:
        yield (
            "Openings outside the shear spans are ignored, and so is the deflection that they add."
        )
    if beam.extra_bars:
        yield "extra_bars are ignored."
    if len(beam.supports) > 2 and not redistributes:
        yield (
            "The reactions are those of an elastic beam on rigid supports. Cracking and a small "
            "settlement change them much in a deep beam: check by 2pkt or fe."
        )
    if confined:
        yield "Confining steel under a plate is ignored, which is on the safe side."
    if narrow:
        yield (
            "A plate is narrower than the beam. Splitting across the width and torsion are not "
            "checked: use stm."
        )


def left_out(history: History) -> Iterator[Note]:
    """Features of the beam that the theory does not model, or that no test has checked."""
    beam, load = history.final.beam, history.peak_load
    redistributes = bool(history.loading.redundants)
    if names := extensions(history):
        listed = " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
        text = (
            f"No test backs this result: it rests on nlshear's own extension of 2PKT to "
            f"{listed}, which has been compared only with fe."
        )
        yield Note(Topic.UNPROVEN, text)
    for text in _unseen(beam.member, redistributes):
        yield Note(Topic.UNSEEN, text)
    for text in _stirrup_layout(beam.member):
        yield Note(Topic.UNSAFE, text)
    for x, spread, stress, permanent in history.final.bearings:
        if (ratio := (stress * load + permanent) / beam.fc) > spread:
            text = (
                f"The plate at x = {{}} bears at {ratio:.2f} f'c at the peak. Without confining "
                "steel the concrete there may crush first."
            )
            yield Note(Topic.UNSEEN, text, ((x, LENGTH),))


def extensions(history: History) -> list[str]:
    """Those beyond a simple span on which the result rests."""
    doubly = searched = False
    for response in history.final.responses:
        doubly |= response.span.reverse_moment > 0
        searched |= response.span.searched
    names = ["continuous beams"] if history.loading.redundants else []
    return names + ["double curvature"] * doubly + ["distributed load"] * searched


def _stirrup_layout(beam: Beam) -> Iterator[str]:
    """The effective depth and the cage's width are taken as 0.9 of the section's."""
    stirrups = beam.stirrups
    if stirrups is None or not (stirrups.spacing or stirrups.leg_spacing):
        return
    depth = 0.9 * beam.section.height
    if stirrups.spacing and stirrups.spacing > _WIDEST_SPACING * depth:
        yield (
            "The stirrups are so far apart that the crack may miss them. They still count in "
            "full, so the capacity may be too high."
        )
    widest = stirrups.leg_spacing or 0.9 * beam.section.width / max((stirrups.legs or 0) - 1, 1)
    if (stirrups.leg_spacing or stirrups.legs) and widest > min(depth, _WIDEST_LEGS):
        yield (
            "The stirrups' legs are far apart across the width, and hold the middle of the web "
            "less well than 2PKT assumes. Check by stm."
        )
