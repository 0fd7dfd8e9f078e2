"""Predictions against tests."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from nlshear.errors import InputError
from nlshear.io.table import Specimen
from nlshear.member.base import Member
from nlshear.member.families import DIMENSIONS, LABELS, Parameters, parameters_of
from nlshear.result import FORMAT_VERSION, Result
from nlshear.studies.measured import MeasuredCurve, curve_errors, measured_curve
from nlshear.studies.validate.specimens import Tests, find_specimens
from nlshear.studies.validate.statistics import by_group, groups_of, statistics
from nlshear.studies.workers import answers
from nlshear.studies.workers.outcome import (
    LOST,
    Failure,
    Progress,
    attempt,
    bare_result,
    compile_first,
)
from nlshear.studies.workers.pool import Job
from nlshear.tabular import Row, Tabular, without
from nlshear.units import FORCE, LENGTH, System

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Task = tuple[int, Member, str]
_Answer = tuple[int, str, Result | Failure]


@dataclass(frozen=True, eq=False)
class ComparedTest:
    """One test, and what each method made of it."""

    specimen: Specimen
    parameters: Parameters | None
    measured: MeasuredCurve | None
    outcomes: dict[str, Result | Failure]


@dataclass(frozen=True, eq=False)
class Validation(Tabular):
    """Test/predicted for each test and method, and its statistics.

    `to_frame()` has a row for each test and method, and a notebook shows the statistics.
    """

    name: str
    _methods: tuple[str, ...]
    _compared: list[ComparedTest] = field(repr=False)
    _draw: "Callable[[Validation], dict[str, Figure]]" = field(repr=False)

    @property
    def units(self) -> System:
        """Those of the groups and figures. Each test keeps its own."""
        members = (test.specimen.member for test in self._compared)
        return "US" if {member.units for member in members if member} == {"US"} else "SI"

    @cached_property
    def tests(self) -> list[dict[str, Any]]:
        """A row for each test and method."""
        return [_row(test, method) for test in self._compared for method in self._methods]

    @cached_property
    def methods(self) -> dict[str, dict[str, Any]]:
        """For each method: n, failed, mean, cov, p05 and unsafe, and the same `by` group."""
        units = self.units
        groups = [
            groups_of(test.specimen.source, test.parameters, units) for test in self._compared
        ]
        found = {}
        for method in self._methods:
            rows = [row for row in self.tests if row["method"] == method]
            ratios = [row["ratio"] for row in rows]
            deflections = [row["deflection_ratio"] for row in rows if row["test_deflection"]]
            found[method] = {
                **statistics(ratios),
                "deflection": statistics(deflections),
                "by": by_group(groups, ratios),
            }
        return found

    @cached_property
    def notes(self) -> list[str]:
        """How the tables were understood, and every row, column, sheet or file left out."""
        tables = dict.fromkeys(test.specimen.notes for test in self._compared)
        return [note for notes in tables for note in notes]

    def to_dict(self) -> dict[str, Any]:
        """The validation as `--json` prints it."""
        found = {"methods": self.methods, "tests": self.tests, "notes": self.notes}
        return {"format_version": FORMAT_VERSION, **found}

    def figures(self) -> "dict[str, Figure]":
        """Test against predicted, the trends, and each measured curve, by file stem."""
        return self._draw(self)

    def _rows(self) -> Iterable[Row]:
        return self.tests

    def _summary(self) -> Iterable[Row]:
        rows = ({"method": method, **found} for method, found in self.methods.items())
        return [without(row, "deflection", "by") for row in rows]

    def _remarks(self) -> Iterable[str]:
        return "The statistics are of test/predicted.", *self.notes


def tests_in(
    table: Tests, columns: Mapping[str, str] | None, methods: tuple[str, ...]
) -> list[ComparedTest]:
    """The tests, still to be analysed. At least one of them can be read."""
    tests = [_before_analysis(specimen, methods) for specimen in find_specimens(table, columns)]
    if not any(test.specimen.member for test in tests):
        others = f" The other {len(tests) - 1} tests cannot be read either." * (len(tests) > 1)
        raise InputError(f"{tests[0].specimen.error}{others}")
    return tests


def analyse_tests(
    tests: list[ComparedTest],
    names: tuple[str, ...],
    jobs: int,
    scheduler: str | None,
    progress: Progress,
) -> None:
    """Fill in each test's `outcomes`."""
    members = {at: member for at, test in enumerate(tests) if (member := test.specimen.member)}
    if not scheduler:
        compile_first(members.values(), names)
    tasks = [(at, member, method) for at, member in members.items() for method in names]
    with (
        answers(Job(_run, _lost), tasks, min(jobs, len(tasks)), scheduler) as finished,
        progress as update,
    ):
        update(0, len(tasks))
        for count, (at, method, outcome) in enumerate(finished, 1):
            tests[at].outcomes[method] = outcome
            update(count, len(tasks))


def _before_analysis(specimen: Specimen, methods: tuple[str, ...]) -> ComparedTest:
    if member := specimen.member:
        try:
            parameters = parameters_of(member, specimen.shear_per_load)
            return ComparedTest(specimen, parameters, measured_curve(member), {})
        except InputError as error:
            specimen = replace(specimen, member=None, error=f"{member.origin}: {error}")
    return ComparedTest(
        specimen, None, None, dict.fromkeys(methods, Failure("invalid", str(specimen.error)))
    )


def _run(task: _Task) -> _Answer:
    at, member, method = task
    return at, method, attempt(lambda: bare_result(member, method, member.test.curve is not None))


def _lost(task: _Task) -> _Answer:
    return task[0], task[2], LOST


_FIELDS = (
    "name", "source", "row", "method", "status", "ratio", "units", "test_shear", "predicted_shear",
    "test_load", "predicted_load", "test_deflection", "predicted_deflection", "deflection_ratio",
    "failure_mode", "kind", *LABELS, "curve_errors", "error", "warnings", "assumptions",
)  # fmt: skip


def _row(test: ComparedTest, method: str) -> dict[str, Any]:
    specimen, outcome = test.specimen, test.outcomes[method]
    row: dict[str, Any] = dict.fromkeys(_FIELDS)
    row |= {"name": specimen.name, "source": specimen.source, "row": specimen.row}
    row |= {"method": method, "status": outcome.status, "warnings": [], "assumptions": []}
    if specimen.member and test.parameters:
        row |= _tested(specimen.member, test.parameters, test.measured)
    if isinstance(outcome, Failure):
        return row | {"error": outcome.message}
    row |= {"warnings": list(outcome.warnings), "assumptions": list(outcome.assumptions)}
    if outcome.status != "ok" or not outcome.peak_load:
        return row
    share, deflection = specimen.shear_per_load, outcome.deflection_at_peak
    row["predicted_load"], row["predicted_deflection"] = outcome.peak_load, deflection
    row["predicted_shear"] = share * outcome.peak_load if share else outcome.peak_shear
    row["failure_mode"] = outcome.failure_mode
    if row["test_load"]:
        row["ratio"] = row["test_load"] / outcome.peak_load
    elif row["predicted_shear"]:
        row["ratio"] = row["test_shear"] / row["predicted_shear"]
    if row["test_deflection"] and deflection:
        row["deflection_ratio"] = row["test_deflection"] / deflection
    if test.measured:
        row["curve_errors"] = curve_errors(test.measured, outcome)
    return row


def _tested(
    member: Member, parameters: Parameters, measured: MeasuredCurve | None
) -> dict[str, Any]:
    """What was tested and what was measured, in the member's units."""
    test, units = member.test, member.units
    values = {
        "test_shear": test.shear and test.shear / FORCE.size(units),
        "test_load": test.load and test.load / FORCE.size(units),
        "test_deflection": test.deflection and test.deflection / LENGTH.size(units),
    }
    if measured and not (test.shear or test.load):
        top = measured.load.argmax()
        values |= {"test_shear": measured.shear[top], "test_load": measured.load[top]}
        values["test_deflection"] = values["test_deflection"] or measured.deflection[top]
    for key in LABELS.keys() & parameters.numbers:
        number = parameters.numbers[key]
        values[key] = number / DIMENSIONS[key].size(units) if key in DIMENSIONS else number
    rounded = {key: value and float(f"{value:.12g}") for key, value in values.items()}
    return {"units": units, "kind": parameters.kind, **rounded}
