"""A cache for what follows from a beam's concrete and bars alone.

An analysis asks for the same sections many times, and of copies of the beam under other loads.
"""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from nlshear.member.beam import Beam

Rest = ParamSpec("Rest")
Value = TypeVar("Value")
_KEPT = 1024  # values of each function; a girder with bars that end asks for several hundred


class _Built:
    """Equal for beams that share their very tables. It holds them, so their ids stay theirs."""

    def __init__(self, beam: Beam) -> None:
        self.beam = beam
        tables = id(beam.section), id(beam.concrete), id(beam.bars), id(beam.web_bars)
        self.key = tables, id(beam.supports), beam.overhang_left, beam.overhang_right

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Built) and self.key == other.key


def remembered(
    function: Callable[Concatenate[Beam, Rest], Value],
) -> Callable[Concatenate[Beam, Rest], Value]:
    """For a function that reads neither the loads nor the stirrups. Never change what it gives."""

    @lru_cache(_KEPT)
    def kept(built: _Built, /, *values: Any, **named: Any) -> Value:
        return function(built.beam, *values, **named)

    @wraps(function)
    def asked(beam: Beam, /, *values: Any, **named: Any) -> Value:
        return kept(_Built(beam), *values, **named)

    return cast(Callable[Concatenate[Beam, Rest], Value], asked)
