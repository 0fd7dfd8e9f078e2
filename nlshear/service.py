"""The checks in service, on any method's response: diagonal cracking, and the crack's width."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlshear.later import Later
from nlshear.member.base import Member
from nlshear.notes import Note, Quantity, Topic
from nlshear.result import Response, convert
from nlshear.units import FORCE, LENGTH, System

SERVICE_SHARE = 0.33  # of the failure load: Wang et al. (2023), Figure 6-31


def service_load(member: Member) -> float | None:
    """That of [service], or else the dead and live loads together. A factored member has none."""
    load = member.service.load or sum(member.sizes or ())
    return load if load and not member.is_factored else None


def with_service(response: Response, member: Member) -> Response:
    """Add `details["service"]` to a response with crack widths, and warn of a failed check."""
    if (given := service_load(member)) is None:  # an assumed load gives no warning, so it can wait
        return response.but(details=Later(partial(_details, response, member)))
    if (service := _service(response, member, given)) is None:
        return response.but(warnings=response.warnings + _cracking(response, given))
    warnings = response.warnings
    if not service["passes"]:
        text = service_sentence(convert(service, member.units), member.units)
        warnings += (Note(Topic.SERVICE, text),)
    along = response.details["along_curve"]
    details = Later(partial(dict, response.details), along_curve=along, service=service)
    return response.but(details=details, warnings=warnings)


def _details(response: Response, member: Member) -> Mapping[str, Any]:
    service = _service(response, member, None)
    return {**response.details, "service": service} if service else response.details


def _service(response: Response, member: Member, given: float | None) -> dict[str, Any] | None:
    if response.status != "ok" or response.curve is None:
        return None
    along = response.details.get("along_curve", {})
    if (widths := along.get("widest_crack_width") or along.get("crack_width")) is None:
        return None
    loads = response.curve.load
    peak = int(loads.argmax())
    load = given or SERVICE_SHARE * float(loads[peak])
    width = width_at(loads[: peak + 1], np.array(widths.value[: peak + 1], dtype=float), load)
    limit = member.service.crack_width_limit
    return {
        "load": Quantity(load, FORCE),
        "load_is_assumed": given is None,
        "crack_width": None if width is None else Quantity(width, LENGTH),
        "crack_width_limit": Quantity(limit, LENGTH),
        "passes": width is not None and width <= limit,
    }


def width_at(loads: NDArray[np.float64], widths: NDArray[np.float64], load: float) -> float | None:
    """The width when the load is first reached; None if it never is."""
    reached = (loads >= load).nonzero()[0]
    if not len(reached):
        return None
    step = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.interp(load, loads[step], widths[step]))


def service_sentence(service: Mapping[str, Any], units: System) -> str:
    """A result's `details["service"]` in words."""
    length = LENGTH.unit(units)
    load = "a service load of " + FORCE.show(service["load"] * FORCE.size(units), units)
    if service["load_is_assumed"]:
        load += f" ({SERVICE_SHARE:.0%} of the peak)"
    if service["crack_width"] is None:
        return f"The member fails before it reaches {load}."
    limit = f"the limit of {service['crack_width_limit']:.2g} {length}"
    if not service["crack_width"]:
        return f"At {load} no crack is open that would count against {limit}."
    verdict = "within" if service["passes"] else "over"
    return f"At {load} the crack is {service['crack_width']:.2g} {length} wide, {verdict} {limit}."


def _cracking(response: Response, load: float) -> tuple[Note, ...]:
    cracking = response.details.get("diagonal_cracking")
    if not cracking or load <= cracking["load"].value:
        return ()
    text = "may crack diagonally at a load of {}, under the service load of {}."
    loads = (cracking["load"].value, FORCE), (load, FORCE)
    return (Note(Topic.SERVICE, f"The span {cracking['span']} {text}", loads),)
