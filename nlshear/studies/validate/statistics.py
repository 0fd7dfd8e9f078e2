"""The statistics of test/predicted, overall and by group."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from nlshear.member.families import Parameters, shown
from nlshear.member.likeness import Family
from nlshear.units import System

EDGES = {"a_d": (1.0, 1.5, 2.0, 2.5), "d": (400.0, 600.0, 1000.0), "fc": (25.0, 40.0, 60.0)}
WEB_STEEL = ("none", "vertical", "horizontal", "both")
GROUPINGS = {
    "source": "source", "kind": "kind of member", "a_d": "a/d", "d": "effective depth",
    "fc": "f'c", "web_steel": "web steel",
}  # fmt: skip


def statistics(ratios: Sequence[float | None]) -> dict[str, Any]:
    """`None` is a test without a prediction. `unsafe` is the share of the rest that is under 1."""
    values = np.array([ratio for ratio in ratios if ratio is not None])
    n = len(values)
    return {
        "n": n,
        "failed": len(ratios) - n,
        "mean": float(values.mean()) if n else None,
        "cov": float(values.std(ddof=1) / values.mean()) if n > 1 else None,
        "p05": float(np.percentile(values, 5)) if n else None,
        "unsafe": float((values < 1).mean()) if n else None,
    }


def groups_of(
    source: str, parameters: Parameters | None, units: System
) -> dict[str, tuple[int, str]]:
    """The rank and name of a test's group, in each grouping that it has a value for."""
    groups = {"source": (0, source or "not given")}
    if parameters is None:
        return groups
    named = {Family.LEDGE: "beam with a ledge", Family.WALL: "squat wall", None: parameters.kind}
    groups["kind"] = 0, named.get(parameters.family, parameters.kind)
    for key, edges in EDGES.items():
        if key in parameters.numbers:
            rank = bisect_right(edges, round(parameters.numbers[key], 6))
            groups[key] = rank, _bands(key, units)[rank]
    if "rho_v" in parameters.numbers:
        rank = (parameters.numbers["rho_v"] > 0) + 2 * (parameters.numbers["rho_h"] > 0)
        groups["web_steel"] = rank, WEB_STEEL[rank]
    return groups


def by_group(
    groups: Sequence[dict[str, tuple[int, str]]], ratios: Sequence[float | None]
) -> dict[str, dict[str, dict[str, Any]]]:
    """For each grouping, the statistics of each of its groups."""
    gathered: dict[str, dict[tuple[int, str], list[float | None]]] = {key: {} for key in GROUPINGS}
    for own, ratio in zip(groups, ratios, strict=True):
        for key, group in own.items():
            gathered[key].setdefault(group, []).append(ratio)
    return {
        key: {name: statistics(found[rank, name]) for rank, name in sorted(found)}
        for key, found in gathered.items()
    }


def _bands(key: str, units: System) -> list[str]:
    edges = [shown(key, edge, units) for edge in EDGES[key]]
    middle = [f"{low.split()[0]} to {high}" for low, high in pairwise(edges)]
    return [f"under {edges[0]}", *middle, f"{edges[-1]} and over"]
