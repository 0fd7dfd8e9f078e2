"""The features that set a member apart from a plain laboratory beam."""

from collections.abc import Collection, Iterator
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
_ORDER, _BAR_ENDS = tuple(Feature), Feature.BAR_ENDS  # an enum's members are slow to look up
_ROUND = {"diameter", "x"}  # the keys of a round plate


def refuse_features(
    member: Member, model: str, takes: Collection[Feature] = (), advice: str = "Use fe."
) -> None:
    """Raise `NotApplicable` for any feature of `AS_BUILT` that `model` does not take."""
    if others := [found for found in _as_built(member, takes) if found not in takes]:
        listed = " or ".join(_in_order(others))
        raise NotApplicable(f"{model} does not model {listed}. {advice}".strip())


def features_of(member: Member) -> tuple[Feature, ...]:
    found = [*_as_built(member), *_of_any(member)]
    if isinstance(member, Beam):
        found += _of_beam(member)
    return _in_order(found) if found else ()


def _in_order(found: list[Feature]) -> tuple[Feature, ...]:
    return tuple(sorted(set(found), key=_ORDER.index))


def _as_built(member: Member, taken: Collection[Feature] = ()) -> Iterator[Feature]:
    """It may leave out those that are `taken`."""
    for support in getattr(member, "supports", ()):
        if support.settlement:
            yield Feature.SETTLEMENT
    if not isinstance(member, Beam):
        return
    for bar in () if taken and _BAR_ENDS in taken else member.bars:
        alike = bar.anchorage_start == bar.anchorage_end == bar.anchorage
        if bar.start != member.start or bar.end != member.end or not alike:
            yield Feature.BAR_ENDS
    if member.section.flange_width:
        yield Feature.FLANGE
    if member.soffit:
        yield Feature.TAPER
    if member.has_columns:
        yield Feature.COLUMN
    for load in member.loads:
        if load.hung:
            yield Feature.HUNG_LOAD
    for line in member.distributed_loads:
        if line.hung:
            yield Feature.HUNG_LINE_LOAD


def _of_any(member: Member) -> Iterator[Feature]:
    for contact in (*getattr(member, "supports", ()), *member.applied_loads):
        if contact.__pydantic_fields_set__ >= _ROUND:
            yield Feature.ROUND_PLATE
    if member.truss:
        yield Feature.OWN_TRUSS
    if member.corroded:
        yield Feature.CORROSION


def _of_beam(beam: Beam) -> Iterator[Feature]:
    supports, loads, section = beam.supports, beam.loads, beam.section
    if beam.openings:
        yield Feature.OPENINGS
    if len(supports) > 2:
        yield Feature.CONTINUOUS
    if loads and (loads[0].x < supports[0].x or loads[-1].x > supports[-1].x):
        yield Feature.LOADED_OVERHANG
    if beam.distributed_loads:
        yield Feature.DISTRIBUTED_LOAD
    if beam.ledge:
        yield Feature.LEDGE
    for support in supports:
        if support.indirect:
            yield Feature.INDIRECT_SUPPORT
    narrow = 0.99 * section.width
    for plate in (*supports, *loads):
        if plate.plate_width < narrow:
            yield Feature.NARROW_PLATES
        if plate.confinement:
            yield Feature.CONFINEMENT
    for bar in beam.bars:
        if bar.depth > section.height / 2:
            break
    else:
        yield Feature.NO_BOTTOM_BARS
