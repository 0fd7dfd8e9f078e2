"""What dead and live loads add to any back end's response."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nlshear.errors import DeadLoadFails
from nlshear.lifting import on_plates
from nlshear.member.base import Member
from nlshear.member.loads import Sizes
from nlshear.notes import Note, Topic
from nlshear.result import Curve, Response
from nlshear.units import FORCE


def sized_response(
    member: Member, respond: Callable[[Member], Response], plates_let_go: bool = False
) -> Response:
    """The response with its live factor. If the dead loads are too much, they rise alone."""
    sizes = member.sizes
    if sizes is None:
        return respond(member)
    try:
        response = _with_shear(on_plates(member, respond, plates_let_go), member)
    except DeadLoadFails:
        alone = member.under([Sizes(load.sizes.dead, 0.0) for load in member.applied_loads])
        response = _with_shear(on_plates(alone, respond), alone)
        if (response.peak_load or 0.0) >= sizes.dead:  # by the solver's tolerance
            text = (
                "The member is at the point of failure under its dead load of {}, so it can "
                "carry no live load."
            )
            note = Note(Topic.MODEL, text, ((sizes.dead, FORCE),))
            return response.but(live_factor=0.0, warnings=(note, *response.warnings))
    if response.peak_load is None:
        return response
    notes = response.warnings
    for load, text in (
        (response.peak_load, "The member cannot carry its dead load of {}: it fails at {}."),
        (response.factored_load, "The dead load of {} alone is over the factored capacity of {}."),
    ):
        if response.status == "ok" and load is not None and load < sizes.dead:
            notes = (Note(Topic.MODEL, text, ((sizes.dead, FORCE), (load, FORCE))), *notes)
            break
    factor = float(response.peak_load - sizes.dead) / sizes.live if sizes.live else None
    return response.but(live_factor=factor, warnings=notes)


def _with_shear(response: Response, member: Member) -> Response:
    """The shears of a kind for which they are no fixed part of the total load."""
    if response.peak_load is None or member.shear_under(0.0) is None:
        return response
    held = member.held_load

    def shear(load: ArrayLike) -> Any:
        total = np.asarray(load, dtype=float)
        share = np.minimum(total / held, 1.0) if held else 1.0
        return member.shear_under(np.maximum(total - held, 0.0), share)

    curve, factored = response.curve, response.factored_load
    return response.but(
        peak_shear=float(shear(response.peak_load)),
        factored_shear=None if factored is None else float(shear(factored)),
        curve=curve and Curve(curve.deflection, curve.load, shear(curve.load)),
    )
