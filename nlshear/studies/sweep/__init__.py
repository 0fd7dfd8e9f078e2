"""A member analysed for every combination of some keys' values."""

import csv
import random
import shutil
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.errors import InputError
from nlshear.formats.output import make_folder
from nlshear.io.member_file import build
from nlshear.io.member_file import vary as varied
from nlshear.member.base import Member
from nlshear.methods import method_names
from nlshear.result import Curve
from nlshear.studies.check import check_by, chosen
from nlshear.studies.sweep.grid import Grid, make_grid
from nlshear.studies.sweep.table import (
    ADDED_COLUMNS,
    ANSWERS,
    CHECK_COLUMNS,
    SENTENCES,
    Plan,
    SweepTable,
    curves_path,
)
from nlshear.studies.workers import answers
from nlshear.studies.workers.outcome import (
    LOST,
    Failure,
    Progress,
    attempt,
    bare_result,
    compile_first,
)
from nlshear.studies.workers.pool import Job, worker_count
from nlshear.studies.workers.saved import BETWEEN, digest_of, locked, temporary_table
from nlshear.tabular import Row, Tabular

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ALL_CURVES_UP_TO = 256  # cases; a larger sweep keeps the curves that its figures show
_TRIAL_CASES = 300
_TEXTS = ("status", "failure_mode", "units", "verdict", "combination", "governs")
_Row = tuple[int, dict[str, Any]]


class _Check(NamedTuple):
    """As the user asked for it. The edition is settled for each case, which may vary check.code."""

    code: str | None
    methods: tuple[str, ...]


@dataclass(frozen=True)
class _Case:
    row: int
    overrides: dict[str, Any]
    method: str
    keep_curve: bool


@dataclass(frozen=True, eq=False)
class Sweep(Tabular):
    """A finished sweep. Iterating gives its rows as dicts, and `to_frame()` gives them all."""

    member: Member = field(repr=False)
    _plan: Plan = field(repr=False)
    _table: Path
    _draw: "Callable[[Sweep], dict[str, Figure]]" = field(repr=False)

    def __len__(self) -> int:
        return len(self._plan)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        added = ADDED_COLUMNS + CHECK_COLUMNS * self._plan.check
        with self._table.open(encoding="utf-8", errors="replace", newline="") as file:
            for row in csv.DictReader(file):
                yield {
                    **self._plan.grid.case(int(row["case"])),
                    "method": row["method"],
                    **{name: _typed(name, row[name]) for name in ANSWERS},
                    **{name: row[name].split(BETWEEN) if row[name] else [] for name in SENTENCES},
                    "case": int(row["case"]),
                    **{name: _typed(name, row.get(name, "")) for name in added},
                }

    def __getitem__(self, row: int) -> dict[str, Any]:
        return next(islice(self, range(len(self))[row], None))

    def curves(self) -> dict[tuple[int, str], Curve]:
        """The curves that were kept, by case and method."""
        points: dict[tuple[int, str], list[list[str]]] = {}
        if (path := curves_path(self._table)).exists():
            with path.open(encoding="utf-8", newline="") as file:
                for row in csv.DictReader(file):
                    point = [row["deflection"], row["load"], row["shear"]]
                    points.setdefault((int(row["case"]), row["method"]), []).append(point)
        return {key: Curve(*np.array(rows, dtype=float).T) for key, rows in points.items()}

    def figures(self) -> "dict[str, Figure]":
        """The trends, the map and the families of curves, by file stem."""
        return self._draw(self)

    def _rows(self) -> Iterable[Row]:
        return iter(self)

    def _numbers(self, *columns: str) -> NDArray[np.float64]:
        """By column, method and case; NaN without a prediction."""
        methods = self._plan.methods
        numbers = np.full((len(columns), len(methods), len(self._plan.grid)), np.nan)
        for row in self:
            if row["status"] == "ok" and row["units"] == self.member.units:
                at = methods.index(row["method"])
                numbers[:, at, row["case"]] = [row.get(name) for name in columns]
        return numbers

    def _verdicts(self) -> NDArray[np.str_]:
        """By method and case. A row without one is undetermined."""
        verdicts = np.array([row["verdict"] or "undetermined" for row in self])
        return verdicts.reshape(-1, len(self._plan.methods)).T


def sweep(
    member: Member,
    vary: Mapping[str, Iterable[Any] | str],
    methods: str | Iterable[str],
    check: bool,
    code: str | None,
    out: str | Path | None,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
    draw: "Callable[[Sweep], dict[str, Figure]]",
) -> Sweep:
    """Run the rows that the table at `out` lacks. Without one, the table is temporary."""
    if code is not None and not check:
        raise InputError("A code is given, but only a check uses one. Add --check, or check=True.")
    grid, jobs = make_grid(vary), worker_count(jobs, scheduler)
    base = build(member.document, member.origin, member._folder.resolve())
    trial = _first_valid(base, grid)
    edition, names = chosen(trial, code, methods) if check else (None, method_names(methods))
    inputs = list(grid.values.items()), (*names, edition) if edition else names
    plan = Plan(grid, names, digest_of(base.document, base._folder, *inputs), check)
    table = _table_path(out) if out is not None else temporary_table()
    finished = Sweep(member, plan, table, draw)
    if out is None:
        weakref.finalize(finished, shutil.rmtree, table.parent, ignore_errors=True)
    with locked(table, "sweep") as file:
        saved = SweepTable(table, file, plan)
        if (done := saved.done) < len(plan):
            if not scheduler:
                compile_first([trial], names)
            job = Job(partial(_run, base, _Check(code, names) if check else None), _lost)
            cases, jobs = _cases(plan, saved.missing()), min(jobs, len(plan) - done)
            with answers(job, cases, jobs, scheduler) as rows, progress as update:
                update(done, len(plan))
                for count, (row, cells) in enumerate(rows, done + 1):
                    saved.add(row, cells)
                    update(count, len(plan))
        saved.keep_curves()
        saved.finish()
    return finished


def _run(member: Member, check: _Check | None, case: _Case) -> _Row:
    found = attempt(lambda: _answers(varied(member, case.overrides), check, case))
    if isinstance(found, Failure):
        reason = found.message.removeprefix(f"{member.origin}: ")
        return case.row, {"status": found.status, "warnings": [reason]}
    return case.row, found


def _answers(member: Member, check: _Check | None, case: _Case) -> dict[str, Any]:
    result = bare_result(member, case.method, case.keep_curve)
    cells = {name: getattr(result, name) for name in (*ANSWERS, *SENTENCES, "live_factor", "curve")}
    if span := result.critical_span:
        cells |= {"critical_span_start": span.start, "critical_span_end": span.end}
    if check:
        checked = check_by(member, case.method, chosen(member, *check)[0])
        cells |= {name: getattr(checked, name) for name in CHECK_COLUMNS}
        for name in SENTENCES:
            cells[name] = list(dict.fromkeys([*getattr(checked, name), *cells[name]]))
    return cells


def _lost(case: _Case) -> _Row:
    return case.row, {"status": LOST.status, "warnings": [LOST.message]}


def _cases(plan: Plan, rows: Iterable[int]) -> Iterator[_Case]:
    grid = plan.grid
    drawn = {case for family in grid.families(grid.longest_first()[0]) for case in family}
    for row in rows:
        case, at = divmod(row, len(plan.methods))
        keep_curve = len(grid) <= _ALL_CURVES_UP_TO or case in drawn
        yield _Case(row, grid.case(case), plan.methods[at], keep_curve)


def _first_valid(member: Member, grid: Grid) -> Member:
    """A case that is good input. With none in a wide sample, the fault is the sweep's own."""
    others = random.Random(0).sample(range(len(grid)), min(len(grid), _TRIAL_CASES))
    for case in others:
        with suppress(InputError):
            return varied(member, grid.case(case))
    return varied(member, grid.case(0))


def _table_path(out: str | Path) -> Path:
    path = Path(out).expanduser()
    if path.suffix.lower() != ".csv":
        raise InputError(f"{out}: a sweep's table is a CSV file. Give a name such as sweep.csv.")
    make_folder(path.parent)
    return path.resolve()


def _typed(name: str, cell: str) -> str | float | None:
    return None if not cell else cell if name in _TEXTS else float(cell)
