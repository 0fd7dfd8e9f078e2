"""The public functions: the one place where a file, a study and its report meet.

Each imports its study and its report as it runs, so that a plain analysis starts quickly.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nlshear import methods as registry
from nlshear.errors import InputError
from nlshear.formats.output import make_folder
from nlshear.io import member_file
from nlshear.io.member_file import Described, load
from nlshear.report.progress import counter
from nlshear.result import Result, Results

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from nlshear.studies.assess.assessment import Assessment
    from nlshear.studies.assess.ranking import Ranking
    from nlshear.studies.assess.site import Amount
    from nlshear.studies.check.verdict import Check
    from nlshear.studies.sweep import Sweep
    from nlshear.studies.validate import Validation
    from nlshear.studies.validate.specimens import Tests


class _LeftOut(str):
    """A default that can be told from the same text when it is given."""


_UNSAID = _LeftOut("2pkt")


def analyse(member: Described, method: str = "2pkt") -> Result:
    """Run one method on a member."""
    return registry.analyse(load(member), method)


def compare(member: Described, methods: str | Iterable[str] = registry.COMPARED) -> Results:
    """Run several methods on a member. A lower bound above a nonlinear prediction is warned of."""
    return registry.compare(load(member), methods)


def check(
    member: Described, code: str | None = None, methods: str | Iterable[str] | None = None
) -> "Check":
    """Say whether a member carries its dead and live loads, by an edition and by best estimates."""
    from nlshear.studies import check as study

    return study.check(load(member), code, methods)


def sweep(
    member: Described,
    vary: Mapping[str, Iterable[Any] | str],
    methods: str | Iterable[str] = _UNSAID,
    *,
    check: bool = False,
    code: str | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> "Sweep":
    """Run each method for every combination of the values in `vary`, which maps dotted keys.

    With `out`, rows go to that CSV file as they finish, the same call resumes after a stop, and a
    report is written beside it. With `check`, each row also has that method's verdict by `code`,
    and the method is the edition's own unless `methods` is given.
    """
    from nlshear.studies import sweep as study

    methods = "stm" if check and methods is _UNSAID else methods
    rows = counter("Rows", progress)
    found = study.sweep(
        load(member), vary, methods, check, code, out, jobs, scheduler, rows, _sweep_figures
    )
    if out is not None:
        from nlshear.report.sweep_page import write_report

        write_report(found)
    return found


def assess(
    member: Described,
    *,
    deflection: "Amount | None" = None,
    crack_width: "Amount | None" = None,
    crack_slip: "Amount | None" = None,
    load: "Amount | None" = None,
    at: "Amount | None" = None,
    method: str = _UNSAID,
    unloaded: bool = False,
    clz_size: "Amount | None" = None,
    demand: "Amount | None" = None,
    out: str | Path | None = None,
    progress: bool = True,
) -> "Assessment":
    """Find the capacity that a damaged member has left, from one reading or several.

    `load` is the total load that acted at the readings, and `at` the x at which the crack was read.
    Without a load, a reading is the largest so far, or with `unloaded` what was left once the load
    came off. `clz_size` is the shortest distance from the load plate's inner edge to the diagonal
    crack, and `demand` the shear that the span must carry. `out` is a folder for the report and
    site chart. Every nonlinear method that applies is run, and one is recommended unless `method`
    chooses it. For a table of inspections, see `assess_table`.
    """
    from nlshear.io.inspections import is_table
    from nlshear.studies import assess as study
    from nlshear.studies.assess.site import site_data

    if isinstance(member, str | Path) and is_table(member):
        raise InputError(f"{member}: is a table. Call nlshear.assess_table for it.")
    subject = member_file.load(member)
    readings = {"deflection": deflection, "crack_width": crack_width, "crack_slip": crack_slip}
    given = {**readings, "load": load, "at": at, "clz_size": clz_size, "demand": demand}
    site = site_data(subject.units, unloaded, given)
    chosen = None if method is _UNSAID else registry.method_name(method)
    folder = None if out is None else make_folder(out)
    found = study.assess(subject, site, chosen, counter("Methods", progress))
    if folder:
        from nlshear.report.assessment_page import write_assessment

        write_assessment(folder, subject, found)
    return found


def assess_table(
    table: str | Path,
    *,
    defaults: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    progress: bool = True,
) -> "Ranking":
    """Assess each row of a CSV file or a workbook of inspections, and rank them by margin.

    `defaults` fills a column's empty cells, as in `{"demand": 600, "concrete.fc": 30}`. With `out`,
    a CSV file or a folder, rows are saved as they finish, and the same call resumes after a stop.
    """
    from nlshear.studies.assess.ranking import rank

    return rank(Path(table).expanduser(), defaults or {}, out, jobs, counter("Rows", progress))


def validate(
    table: "Tests" = None,
    methods: str | Iterable[str] = registry.COMPARED,
    *,
    columns: Mapping[str, str] | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> "Validation":
    """Run each method on a table of tests, on members, or on the published tests.

    `columns` maps our column names to the table's own headers. `out` is a folder for the report.
    """
    from nlshear.studies import validate as study
    from nlshear.studies.workers.pool import worker_count

    names, jobs = registry.method_names(methods), worker_count(jobs, scheduler)
    tests = study.tests_in(table, columns, names)
    folder = None if out is None else make_folder(out)
    study.analyse_tests(tests, names, jobs, scheduler, counter("Analyses", progress))
    title = Path(table).name if isinstance(table, str | Path) else "Tests"
    title = "Published tests" if table is None else title
    found = study.Validation(title, names, tests, _validation_figures)
    if folder:
        from nlshear.report.validation_page import write_report

        write_report(found, folder)
    return found


def draw(member: Described, ax: "Axes | None" = None, *, keys: bool = False) -> "Figure":
    """Draw a member to scale, with its dimensions, bars, loads and supports. Returns the figure.

    A new figure has the elevation and the sections. On a matplotlib `ax`, the elevation is drawn
    alone, in the member's coordinates and unit of length. With `keys`, the drawing carries the
    member file's keys in place of their values.
    """
    from nlshear.report.figures.member import draw_on, drawing

    return drawing(load(member), keys) if ax is None else draw_on(ax, load(member), keys)


def plot(
    results: Result | Iterable[Result], ax: "Axes | None" = None, *, force: str = "load"
) -> "Axes":
    """Plot one result or several on a matplotlib `ax`, or on new axes. Returns the axes.

    A response is a curve against deflection with a dot at its peak, and a capacity without a curve
    is a level line. `force` is "load", the total applied, or "shear", that in the critical span.
    """
    from nlshear.report.figures.comparison import plot_on

    return plot_on(ax, [results] if isinstance(results, Result) else list(results), force)


def _sweep_figures(found: "Sweep") -> "dict[str, Figure]":
    from nlshear.report.figures.sweep import figures

    return figures(found)


def _validation_figures(found: "Validation") -> "dict[str, Figure]":
    from nlshear.report.figures.validation import figures

    return figures(found)
