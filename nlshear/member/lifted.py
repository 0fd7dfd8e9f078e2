"""A continuous beam that has lifted off one of its supports."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nlshear.member.beam import Beam
from nlshear.notes import Note, Quantity, Topic
from nlshear.result import Response
from nlshear.units import FORCE, LENGTH


def without_support(beam: Beam, index: int, respond: Callable[[Beam], Response]) -> Response:
    """The response on the other supports. It says so, and gives this one a reaction of zero."""
    kept = beam.supports[:index] + beam.supports[index + 1 :]
    overhangs = {"overhang_left": kept[0].x - beam.start, "overhang_right": beam.end - kept[-1].x}
    free = respond(beam.model_copy(update={"supports": kept, **overhangs}))

    def filled(details: Mapping[str, Any]) -> dict[str, Any]:
        found = dict(details)
        if "reactions" in found:
            found["reactions"] = Quantity(np.insert(found["reactions"].value, index, 0, -1), FORCE)
        if "along_curve" in found:
            found["along_curve"] = filled(found["along_curve"])
        return found

    text = "The beam lifts off its support at x = {}, and is analysed without it."
    note = Note(Topic.MODEL, text, ((beam.supports[index].x, LENGTH),))
    return replace(free, warnings=(note, *free.warnings), details=filled(free.details))
