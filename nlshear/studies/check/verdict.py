"""What a check gives, in the member's units."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from nlshear.member.base import Member
from nlshear.result import FORMAT_VERSION, Result, Status, convert
from nlshear.tabular import Row, Tabular, without
from nlshear.units import System

Verdict = Literal["pass", "fail", "undetermined"]
BEST_TO_WORST: tuple[Verdict, ...] = ("pass", "undetermined", "fail")


@dataclass(frozen=True)
class Service:
    """Under the unfactored loads. A value is None if the member fails before it carries them."""

    load: float
    deflection: float | None
    deflection_x: float | None
    """Where it is read."""
    crack_width: float | None
    crack_width_limit: float
    passes: bool


@dataclass(frozen=True)
class CaseOutcome:
    """One of the load cases that a method analysed."""

    combination: str
    pattern: str
    factored_load: float
    utilisation: float | None


@dataclass(frozen=True, eq=False)
class MethodCheck(Tabular):
    """One method's verdict. What the method cannot give is None, and `warnings` says why."""

    method: str
    units: System
    status: Status
    verdict: Verdict
    governs: str
    combination: str | None = None
    pattern: str | None = None
    factored_load: float | None = None
    design_load: float | None = None
    utilisation: float | None = None
    rating_factor: float | None = None
    failed: tuple[str, ...] = ()
    """Some of "strength", "anchorage", "least steel" and "spacing"."""
    safety_factor: float | None = None
    """The γ that divides a best estimate; None for a code's own factors."""
    service: Service | None = None
    cases: tuple[CaseOutcome, ...] = ()
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    _result: Result | None = field(default=None, repr=False)
    """The analysis of the load case that governs."""
    _loaded: Member | None = field(default=None, repr=False)
    """The member under that case's factored loads."""

    def to_dict(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name[0] != "_"}
        fields["service"] = self.service and vars(self.service)
        fields["cases"] = [vars(case) for case in self.cases]
        plain: dict[str, Any] = convert(fields, self.units)
        return plain

    def _rows(self) -> Iterable[Row]:
        return [without(self.to_dict(), "cases", *["service"] * (self.service is None))]


@dataclass(frozen=True, eq=False)
class Check(Tabular):
    """Whether a member carries its loads: by the code if `is_code_check`, or else at worst."""

    verdict: Verdict
    code: str
    is_code_check: bool
    checks: tuple[MethodCheck, ...]
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The check as `--json` prints it."""
        checks = [check.to_dict() for check in self.checks]
        fields = {"checks": checks, "warnings": list(self.warnings)}
        return {"format_version": FORMAT_VERSION, **vars(self), **fields}

    def _rows(self) -> Iterable[Row]:
        return [row for check in self.checks for row in check._rows()]

    def _remarks(self) -> Iterable[str]:
        by = f"by {self.code}" if self.is_code_check else "at worst, which is no code check"
        return f"The verdict is {self.verdict}, {by}.", *self.warnings
