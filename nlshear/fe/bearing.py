"""What a beam's plates, which can only push, allow of its loads."""

import math

from nlshear.errors import NotApplicable
from nlshear.member import statics
from nlshear.member.beam import Beam

_ROUND_OFF = 1e-9  # of the loads


def require_plates(beam: Beam) -> None:
    """Refuse a beam that hangs, or that nothing holds down on a plate that its loads lift."""
    if any(support.indirect for support in beam.supports):
        raise NotApplicable(
            "Finite elements here need a plate at each support, and this beam hangs from "
            "another member. Use a strut-and-tie method."
        )
    if statics.lift_off(beam) <= _ROUND_OFF * beam.held_load:
        raise NotApplicable(
            "The loads lift the beam off a support, which can only push. Check their places, or "
            "add a load that holds the beam down."
        )


def tips_at_first(beam: Beam) -> bool:
    """Whether its held loads alone would turn it about an outer support."""
    return beam.held_load > 0 and min(_outer_reactions(beam, 0.0)) < -_ROUND_OFF * beam.held_load


def tipping_load(beam: Beam) -> float:
    """The rising load under which the beam turns about an outer support, off all the others."""
    scale = max(beam.held_load, 1.0)
    pairs = zip(_outer_reactions(beam, 0.0), _outer_reactions(beam, scale), strict=True)
    falling = ((first, (first - then) / scale) for first, then in pairs)
    return min((first / rate for first, rate in falling if rate > _ROUND_OFF), default=math.inf)


def _outer_reactions(beam: Beam, rising: float) -> tuple[float, float]:
    """Of the beam on its two outer supports alone. A column can pull, so it never runs short."""
    if beam.has_columns:
        return 0.0, 0.0
    reactions = statics.at_load(beam, rising, [0.0] * len(beam.supports)).reactions
    return reactions[0], reactions[-1]
