"""How each method has fared against each family of tests, and whether a member is like them.

validation/accuracy.py writes the record that this module reads.
"""

import json
import math
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import Any

from nlshear.member.families import RANGED, Parameters, shown
from nlshear.member.likeness import Family
from nlshear.notes import Note, Topic
from nlshear.result import Scatter
from nlshear.units import System

RECORD = Path(__file__).with_name("accuracy.json")
_ENOUGH_TESTS = 30  # fewer come from a laboratory or two, and understate the scatter
_ROUNDING = 1e-3  # keeps a tested member inside the range after a change of units

Entry = dict[str, Any]
"""The statistics of one family's tests by one method, and the extent of those tests."""
_STATISTICS, _scatter = itemgetter("n", "mean", "cov", "p05", "basis"), cache(Scatter)


@cache
def _record() -> dict[str, Any]:
    methods: dict[str, Any] = json.loads(RECORD.read_text(encoding="utf-8"))
    return methods


def families_of(method: str) -> dict[Any, Entry]:
    """By family, for those that a registered method has been measured against."""
    families: dict[Any, Entry] = _record().get(method, {}).get("families", {})
    return families


def scatter_of(method: str, family: Family | None) -> Scatter | None:
    """Test/predicted in the family. Where that has no tests, it is over all that the method has."""
    families = families_of(method)
    if family not in families:
        return _together(families) if families else None
    own = _own(families[family])
    if own.n >= _ENOUGH_TESTS or (every := _together(families)).cov <= own.cov:
        return own
    basis = f"{own.basis} (so few that the COV is that of all the method's {every.n} tests)"
    return Scatter(own.n, own.mean, every.cov, min(own.p05, every.p05), basis)


def _own(entry: Entry) -> Scatter:
    return _scatter(*_STATISTICS(entry))


def _together(families: dict[Any, Entry]) -> Scatter:
    entries = list(families.values())
    if len(entries) == 1:
        return _own(entries[0])
    n = sum(entry["n"] for entry in entries)
    mean = sum(entry["n"] * entry["mean"] for entry in entries) / n
    square = sum(entry["n"] * entry["mean"] ** 2 * (1 + entry["cov"] ** 2) for entry in entries) / n
    # The families' own percentiles stand in for that of all their tests.
    low = sum(entry["n"] * entry["p05"] for entry in entries) / n
    cov = math.sqrt(square / mean**2 - 1)
    basis = f"{n} tests of other families together"
    return Scatter(n, round(mean, 4), round(cov, 4), round(low, 4), basis)


def out_of_range(entry: Entry, parameters: Parameters, units: System) -> list[str]:
    """A clause for each of the member's numbers that lies beyond those of the tests."""
    clauses, ranges = [], entry["ranges"]
    for key, value in parameters.numbers.items():
        low, high = ranges.get(key) or (value, value)
        if low <= value <= high:
            continue
        if not low - _ROUNDING * abs(low) <= value <= high + _ROUNDING * abs(high):
            value_, low_, high_ = (shown(key, number, units) for number in (value, low, high))
            tests = (
                f"the tests run from {low_} to {high_}" if low < high else f"every test had {low_}"
            )
            clauses.append(f"{RANGED[key]} is {value_}, and {tests}")
    return clauses


def range_warnings(method: str, parameters: Parameters, units: System) -> tuple[Note, ...]:
    """A sentence on the ways in which a member is unlike its family's tests, if there are any."""
    if not (families := families_of(method)):
        text = "The scatter of this method against tests has not been measured."
    elif (entry := families.get(parameters.family)) is None:
        like = parameters.family or f"a {parameters.kind} like this"
        text = (
            f"Outside the validated range: this method has not been measured against {like}. "
            f"The scatter shown is that of {_together(families).basis}, and may be too narrow."
        )
    elif unlike := [
        f"no test had {name}" for name in parameters.features if name not in entry["features"]
    ] + out_of_range(entry, parameters, units):
        text = (
            f"Outside the validated range of {entry['n']} tests of {parameters.family}, so the "
            f"scatter may be wider: {'; '.join(unlike)}."
        )
    else:
        return ()
    return (Note(Topic.UNTESTED, text),)
