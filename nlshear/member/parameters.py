"""The features that set a member apart from a plain laboratory beam."""

from collections.abc import Collection
from enum import StrEnum

from nlshear.errors import NotApplicable
from nlshear.member.base import Member
from nlshear.member.beam import Beam


class Feature(StrEnum):
    """What sets a member apart from a plain, simply supported beam under point loads."""

    OPENINGS = "openings"
    CONTINUOUS = "more than two supports"
    LOADED_OVERHANG = "a loaded overhang"
    DISTRIBUTED_LOAD = "distributed load"
    LEDGE = "a ledge"
    INDIRECT_SUPPORT = "an indirect support"
    NARROW_PLATES = "plates narrower than the web"
    CONFINEMENT = "confining steel"
    NO_BOTTOM_BARS = "no bottom bars"
    BAR_ENDS = "bars with ends of their own"
    FLANGE = "a top flange"
    TAPER = "a tapered soffit"
    COLUMN = "a framed column"
    HUNG_LOAD = "a hung load"
    HUNG_LINE_LOAD = "a hung distributed load"
    ROUND_PLATE = "a round column or pad"
    SETTLEMENT = "a settlement"
    OWN_TRUSS = "a user's truss"
    CORROSION = "corroded steel"


AS_BUILT = (
    Feature.BAR_ENDS,
    Feature.FLANGE,
    Feature.TAPER,
    Feature.COLUMN,
    Feature.HUNG_LOAD,
    Feature.HUNG_LINE_LOAD,
    Feature.SETTLEMENT,
)
"""The features that a model must say that it takes. A round plate is a square one to them all."""


def refuse_features(
    member: Member, model: str, takes: Collection[Feature] = (), advice: str = "Use fe."
) -> None:
    """Raise `NotApplicable` for any feature of `AS_BUILT` that `model` does not take."""
    others = [found for found in features_of(member) if found in AS_BUILT and found not in takes]
    if others:
        raise NotApplicable(f"{model} does not model {' or '.join(others)}. {advice}".strip())


def features_of(member: Member) -> tuple[Feature, ...]:
    supports = getattr(member, "supports", ())
    contacts = (*supports, *member.applied_loads)
    present = _of_beam(member) if isinstance(member, Beam) else {}
    present |= {
        Feature.ROUND_PLATE: any(at.given("diameter") and at.given("x") for at in contacts),
        Feature.SETTLEMENT: any(support.settlement for support in supports),
        Feature.OWN_TRUSS: member.truss,
        Feature.CORROSION: member.corroded,
    }
    return tuple(feature for feature, found in present.items() if found)


def _of_beam(beam: Beam) -> dict[Feature, object]:
    plates = (*beam.supports, *beam.loads)
    first, last = beam.supports[0].x, beam.supports[-1].x
    return {
        Feature.OPENINGS: beam.openings,
        Feature.CONTINUOUS: len(beam.supports) > 2,
        Feature.LOADED_OVERHANG: any(not first <= load.x <= last for load in beam.loads),
        Feature.DISTRIBUTED_LOAD: beam.distributed_loads,
        Feature.LEDGE: beam.ledge,
        Feature.INDIRECT_SUPPORT: any(support.indirect for support in beam.supports),
        Feature.NARROW_PLATES: any(at.plate_width < 0.99 * beam.section.width for at in plates),
        Feature.CONFINEMENT: any(plate.confinement for plate in plates),
        Feature.NO_BOTTOM_BARS: all(bar.depth <= beam.section.height / 2 for bar in beam.bars),
        Feature.BAR_ENDS: any(
            bar.ends != ((beam.start, bar.anchorage), (beam.end, bar.anchorage))
            for bar in beam.bars
        ),
        Feature.FLANGE: beam.section.flange_width,
        Feature.TAPER: beam.soffit,
        Feature.COLUMN: beam.has_columns,
        Feature.HUNG_LOAD: any(load.hung for load in beam.loads),
        Feature.HUNG_LINE_LOAD: any(line.hung for line in beam.distributed_loads),
    }
