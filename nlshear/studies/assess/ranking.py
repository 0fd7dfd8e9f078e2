"""A table of inspections, each assessed, and ranked by margin."""

import logging
import math
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from nlshear.errors import InputError
from nlshear.formats.output import make_folder
from nlshear.io.inspections import Inspection, is_option, read_inspections
from nlshear.io.member_file import load, vary
from nlshear.member.base import Member
from nlshear.methods import method_name
from nlshear.result import FORMAT_VERSION
from nlshear.studies.assess import NONLINEAR, assess
from nlshear.studies.assess.assessment import Assessment
from nlshear.studies.assess.site import AMOUNTS, GAUGES, Site, site_data
from nlshear.studies.workers import answers
from nlshear.studies.workers.outcome import LOST, Failure, Progress, attempt, compile_first
from nlshear.studies.workers.pool import Job, worker_count
from nlshear.studies.workers.saved import BETWEEN, SavedRows, digest_of, locked, temporary_table
from nlshear.tabular import Row, Tabular, flat
from nlshear.units import FORCE

_NUMBERS = (
    "margin", "margin_low", "margin_high", "demand",
    "residual_capacity", "residual_capacity_low", "residual_capacity_high", "capacity",
    "residual_load", "rating_factor", "rating_factor_low", "action_crack_width", "action_load",
    *GAUGES, "load", "earlier_load", "span_start", "span_end",
)  # fmt: skip
_FLAGS = ("past_peak", "may_be_past_peak", "beyond_curve", "consistent", "methods_agree")
_SENTENCES = ("warnings", "assumptions")
_ANSWERS = ("status", *_NUMBERS, *_FLAGS, "method", "units", "failure_mode", *_SENTENCES)
_RECORD = ("format_version", "nlshear", "inputs")
_log = logging.getLogger("nlshear")


@dataclass(frozen=True, eq=False)
class Ranking(Tabular):
    """Assessed inspections, the least margin first. Iterating gives each row as a dict."""

    rows: Sequence[dict[str, Any]] = field(repr=False)
    path: Path | None
    """Where the table was written."""

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __getitem__(self, rank: int) -> dict[str, Any]:
        return self.rows[rank]

    def to_dict(self) -> dict[str, Any]:
        """The ranking as `--json` prints it."""
        return {"format_version": FORMAT_VERSION, "rows": list(self.rows)}

    def _rows(self) -> Iterable[Row]:
        return self.rows


class _Task(NamedTuple):
    number: int
    member: Member
    site: Site
    method: str | None

    @property
    def inputs(self) -> list[Any]:
        return [vars(self.site), self.method]


class _Table(SavedRows):
    """A saved row stands for as long as its inspection and its member are unchanged."""

    def __init__(self, path: Path, file: BinaryIO, kept: list[str], digests: list[str]) -> None:
        self.numbers = {digest: number for number, digest in enumerate(digests)}
        super().__init__(path, file, ["row", "member", *kept, *_ANSWERS, *_RECORD], len(digests))

    def _number_of(self, cells: Mapping[str, str]) -> int | None:
        return self.numbers.get(cells["inputs"])


def rank(
    path: Path,
    defaults: Mapping[str, Any],
    out: str | Path | None,
    jobs: int | None,
    progress: Progress,
) -> Ranking:
    """Assess the rows that the table at `out` lacks. Without one, the table is temporary."""
    jobs, (inspections, headers, notes) = worker_count(jobs), read_inspections(path)
    if "method" in defaults:
        method_name(defaults["method"])
    for note in notes:
        _log.info("%s", note)
    members = cache(lambda name: attempt(lambda: _member(name, path.parent)))
    tasks = [_task(n, one, defaults, members) for n, one in enumerate(inspections)]
    digests = [_digest(one, task) for one, task in zip(inspections, tasks, strict=True)]
    taken = ("row", *_ANSWERS, *_RECORD)
    kept = [f"given_{header}" if header in taken else header for header in headers]
    with ExitStack() as stack:
        table = temporary_table() if out is None else _table_path(out, path)
        if out is None:
            stack.callback(shutil.rmtree, table.parent, ignore_errors=True)
        saved = _Table(table, stack.enter_context(locked(table, "assessment")), kept, digests)

        def save(number: int, cells: dict[str, Any]) -> None:
            one = inspections[number]
            own: dict[str, Any] = dict(zip(kept, one.kept.values(), strict=True))
            own |= {"row": one.row, "member": one.given.get("member"), "inputs": digests[number]}
            saved.write(number, cells | own)

        for number, task in enumerate(tasks):
            if isinstance(task, Failure):
                save(number, _failed(task))
        waiting = [task for n in saved.missing() if isinstance(task := tasks[n], _Task)]
        if waiting:
            compile_first((task.member for task in waiting), NONLINEAR)
            running = answers(Job(_run, _lost), waiting, min(jobs, len(waiting)))
            with running as finished, progress as update:
                update(saved.done, len(tasks))
                for number, cells in finished:
                    save(number, cells)
                    update(saved.done, len(tasks))
        rows = [_typed(saved.read(number)) for number in range(len(tasks))]
        order = sorted(range(len(rows)), key=lambda number: _urgency(rows[number]))
        saved.finish(order)
    return Ranking([rows[number] for number in order], None if out is None else table)


def _table_path(out: str | Path, source: Path) -> Path:
    path = Path(out).expanduser()
    if path.suffix.lower() in (".xlsx", ".xls", ".xlsm", ".tsv"):
        raise InputError(f"{out}: the ranked table is a CSV file. Give a name such as ranked.csv.")
    if path.suffix.lower() != ".csv":
        path /= "assessments.csv"
    if path.resolve() == source.resolve():
        raise InputError(f"{path}: is the table of inspections. Write to another file.")
    make_folder(path.parent)
    return path


def _member(name: str, folder: Path) -> Member:
    """A file by its path from the table's folder, with or without its ending, or an example."""
    path = folder / Path(name.replace("\\", "/")).expanduser()
    for file in (path, Path(f"{path}.toml")):
        if file.is_file():
            return load(file)
    return load(path if path.suffix.lower() == ".toml" else name)


def _task(
    number: int,
    inspection: Inspection,
    defaults: Mapping[str, Any],
    members: Callable[[str], Member | Failure],
) -> _Task | Failure:
    given = {**defaults, **inspection.given}
    if inspection.problem or "member" not in given:
        return Failure("invalid", inspection.problem or "The row names no member. Give its file.")
    if isinstance(base := members(given["member"]), Failure):
        return base

    def read(member: Member) -> _Task:
        if overrides := {key: value for key, value in given.items() if not is_option(key)}:
            member = vary(member, overrides)
        amounts = {name: given.get(name) for name in AMOUNTS}
        site = site_data(member.units, given.get("unloaded", False), amounts)
        return _Task(
            number, member, site, method_name(given["method"]) if "method" in given else None
        )

    return attempt(lambda: read(base))


def _digest(inspection: Inspection, task: _Task | Failure) -> str:
    own = [inspection.row, inspection.given.get("member"), list(inspection.kept.values())]
    if isinstance(task, Failure):
        return digest_of({}, Path(), own)
    return digest_of(task.member.document, task.member._folder, own, task.inputs)


def _run(task: _Task) -> tuple[int, dict[str, Any]]:
    quiet = nullcontext(lambda done, total: None)
    found = attempt(lambda: _cells(assess(task.member, task.site, task.method, quiet), task.member))
    return task.number, _failed(found) if isinstance(found, Failure) else found


def _lost(task: _Task) -> tuple[int, dict[str, Any]]:
    return task.number, _failed(LOST)


def _failed(failure: Failure) -> dict[str, Any]:
    return {"status": failure.status, "warnings": failure.message}


def _cells(found: Assessment, member: Member) -> dict[str, Any]:
    cells = flat(found.to_dict())
    cells.update(found.readings.items())
    cells |= {name: BETWEEN.join(cells[name]) for name in _SENTENCES}
    if estimate := found._estimate:
        cells["may_be_past_peak"] = estimate.may_have_peaked or estimate.past_peak_range[1]
    if found.demand is None and (demand := _shear_in_service(found, member)) is not None:
        cells["demand"] = demand
        for end in ("", "_low", "_high"):
            if (left := cells[f"residual_capacity{end}"]) is not None:
                cells[f"margin{end}"] = left - demand
    return cells


def _shear_in_service(found: Assessment, member: Member) -> float | None:
    """Under the unfactored dead and live loads, or the load at the readings if that is more."""
    load = max(found.load or 0.0, sum(member.sizes or ()) / FORCE.size(member.units))
    prediction = found._prediction
    if not (load and found._estimate and found.capacity and prediction and prediction.course):
        return None
    return (
        prediction.course.shear_under(load / (prediction.expected.peak_load or 1)) * found.capacity
    )


def _typed(cells: Mapping[str, str]) -> dict[str, Any]:
    def value(name: str, cell: str) -> Any:
        if name in _SENTENCES:
            return cell.split(BETWEEN) if cell else []
        if not cell:
            return None
        if name in _FLAGS:
            return cell.lower() == "true"
        return int(cell) if name == "row" else float(cell) if name in _NUMBERS else cell

    return {name: value(name, cell) for name, cell in cells.items() if name not in _RECORD}


def _urgency(row: Mapping[str, Any]) -> tuple[int, float]:
    """First what may have failed and has no margin, then the margins, the rest, and bad rows."""
    if row["margin"] is not None:
        return 1, row["margin"] * FORCE.size(row["units"])
    if row["residual_capacity"] is None:
        return (0, -math.inf) if row["beyond_curve"] else (3, 0.0)
    return 0 if row["past_peak"] else 2, row["residual_capacity_low"] / row["capacity"]
