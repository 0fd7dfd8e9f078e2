"""An edition's stresses as plain numbers, worked out once for all the trusses of a search."""

import math
from functools import lru_cache
from typing import Any, Literal, NoReturn

from nlshear.codes.base import Edition, Face, Site
from nlshear.codes.checks import Resistance

Place = Face | Literal["strut"]
_KEPT = 256  # answers; an analysis makes its own edition, and asks it a few dozen things


def rule(edition: Edition, site: Site, place: Place) -> Resistance | None:
    return edition.strut(site) if place == "strut" else edition.face(site, place)


def stress(edition: Edition, factored: bool, site: Site, place: Place) -> float:
    """Infinite where the edition has no check."""
    found = rule(edition, site, place)
    return found.value(factored) if found else math.inf


class _NeedsShape(Exception):
    pass


def _refuse(site: Site) -> NoReturn:
    raise _NeedsShape


class _Shapeless(Site):
    """A site that does not tell its strut's shape. A rule that answers for it holds for any."""

    slope = area = length = crossings = property(_refuse)


@lru_cache(_KEPT)
def for_any_shape(
    edition: Edition, factored: bool, places: tuple[Place, ...], *site: Any
) -> list[float | None]:
    """At a `Site` with these first fields. None for a stress that depends on the others."""
    found: list[float | None] = []
    for place in places:
        try:
            found.append(stress(edition, factored, _Shapeless(*site), place))
        except _NeedsShape:
            found.append(None)
    return found


@lru_cache(_KEPT)
def in_tension(edition: Edition, fy: float, stirrups: bool) -> Resistance:
    return edition.tie(fy, stirrups)


@lru_cache(_KEPT)
def in_compression(edition: Edition, fy: float) -> Resistance:
    return edition.compression_steel(fy)
