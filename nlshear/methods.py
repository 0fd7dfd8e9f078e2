"""The registry of methods, and the one way to run them.

A back end is a module with `respond(member, variant) -> Response`, which may raise
`NotApplicable`, and optionally `prepare(member, variant)`, which checks limits and loads or
compiles kernels outside the timed part. One that starts without compiling has
`compile_kernels(variant)` for a study. It sets `PLATES_LET_GO` if it models a beam's lifting.
"""

import difflib
import time
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from importlib import import_module

from nlshear.accuracy import range_warnings, scatter_of
from nlshear.codes import EDITIONS
from nlshear.corroded import with_corrosion
from nlshear.dead_and_live import sized_response
from nlshear.errors import InputError, NotApplicable
from nlshear.member.base import Member
from nlshear.member.families import parameters_of
from nlshear.member.parameters import Feature
from nlshear.notes import Note, Topic
from nlshear.result import Response, Result, Results, finish
from nlshear.service import with_service

METHODS: dict[str, tuple[str, str]] = {
    "2pkt": ("nlshear.kinematic.backend", "full"),
    "2pkt:extended": ("nlshear.kinematic.backend", "extended"),
    "2pkt:original": ("nlshear.kinematic.backend", "original"),
    "fe": ("nlshear.fe.backend", "plane"),
    "fe3d": ("nlshear.fe.backend", "solid"),
    **{f"stm:{edition}": ("nlshear.stm.backend", edition) for edition in EDITIONS},
}
_ALIASES = {"stm": "stm:aci318-19"}
COMPARED = ("2pkt", "fe", "stm:aci318-19", "stm:aashto-2020")
_backend = cache(import_module)


def method_name(name: str) -> str:
    """The registered name of a method, whatever its letter case or alias."""
    if name in METHODS:
        return name
    key = name.strip().lower()
    key = _ALIASES.get(key, key)
    if key not in METHODS:
        near = difflib.get_close_matches(key, METHODS, 1)
        fix = f"Did you mean {near[0]}? " if near else ""
        raise InputError(f'"{name}" is not a method. {fix}The methods: {", ".join(METHODS)}.')
    return key


def is_code(method: str) -> bool:
    """Whether a registered method is an edition's strut-and-tie model."""
    return method.startswith("stm:")


def analyse(member: Member, method: str) -> Result:
    """Run one method on a member."""
    name = method_name(method)
    module, variant = METHODS[name]
    backend, units = _backend(module), member.units
    try:
        if hasattr(backend, "prepare"):
            backend.prepare(member, variant)
    except NotApplicable:  # the back end says so again, if it holds for what it is given
        pass
    start = time.perf_counter()
    try:
        loaded = member.loaded_by_truss() if member.truss and is_code(name) else member
        lets_go = getattr(backend, "PLATES_LET_GO", False)
        response = sized_response(loaded, lambda member: backend.respond(member, variant), lets_go)
    except NotApplicable as reason:
        response = Response("not_applicable", warnings=(Note(Topic.UNSEEN, str(reason)),))
    seconds = time.perf_counter() - start
    response = with_service(response, member)
    like = parameters_of(member, span=response.critical_span, load=response.peak_load or 0.0)
    if like.features and Feature.CORROSION in like.features:
        response = with_corrosion(response, member, name, is_code(name))
    if response.peak_load and (unlike := range_warnings(name, like, units)):
        response = response.but(warnings=response.warnings + unlike)
    scatter = scatter_of(name, like.family)
    return finish(response, name, units, member.assumptions, seconds, scatter)


def prepare(member: Member, method: str) -> None:
    """Load or compile what a method needs for this member, so that workers find it ready."""
    module, variant = METHODS[method_name(method)]
    backend = _backend(module)
    if hasattr(backend, "compile_kernels"):
        backend.compile_kernels(variant)
    if hasattr(backend, "prepare"):
        backend.prepare(member, variant)


def method_names(methods: str | Iterable[str]) -> tuple[str, ...]:
    """The registered names of one method or several, each once. Commas may separate them."""
    listed = ",".join([methods] if isinstance(methods, str) else methods).split(",")
    names = tuple(dict.fromkeys(method_name(name) for name in listed if name.strip()))
    if not names:
        raise InputError(f"No method is given. The methods: {', '.join(METHODS)}.")
    return names


def compare(member: Member, methods: str | Iterable[str]) -> Results:
    """Run several methods on a member. A lower bound above a nonlinear prediction is warned of."""
    return compared([analyse(member, name) for name in method_names(methods)])


def compared(results: list[Result]) -> Results:
    """The results of one member, each with what the others say of it."""
    return Results(_checked_bound(result, results) for result in results)


def _checked_bound(bound: Result, results: list[Result]) -> Result:
    if not is_code(bound.method) or bound.peak_load is None:
        return bound
    warnings = tuple(
        f"This lower bound is {bound.peak_load / other.peak_load - 1:.1%} above the nonlinear "
        f"prediction of {other.method}. Find out why before relying on it."
        for other in results
        if not is_code(other.method)
        and other.status == "ok"
        and other.peak_load
        and other.peak_load < bound.peak_load
    )
    return replace(bound, warnings=bound.warnings + warnings)
