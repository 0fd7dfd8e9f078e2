"""The public functions: the one place where a file, a study and its report meet.

Each imports its study and its report as it runs, so that a plain analysis starts quickly.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nlshear import methods as registry
from nlshear.formats.output import make_folder
from nlshear.io.member_file import Described, load
from nlshear.report.progress import counter
from nlshear.result import Result, Results

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from nlshear.studies.assess import Amount, Assessment
    from nlshear.studies.check.verdict import Check
    from nlshear.studies.sweep import Sweep
    from nlshear.studies.validate import Validation
    from nlshear.studies.validate.specimens import Tests


class _LeftOut(str):
    """A default that can be told from the same text when it is given."""


_SWEPT = _LeftOut("2pkt")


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
    methods: str | Iterable[str] = _SWEPT,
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

    methods = "stm" if check and methods is _SWEPT else methods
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
    method: str = "2pkt",
    unloaded: bool = False,
    clz_size: "Amount | None" = None,
    demand: "Amount | None" = None,
    out: str | Path | None = None,
    progress: bool = True,
) -> "Assessment":
    """Place a member on its response from one reading, and give the capacity that remains.

    The reading is the largest under load, or with `unloaded` what was left once the load came off.
    `clz_size` is the shortest distance from the load plate's inner edge to the diagonal crack, and
    `demand` the shear that the span must carry. `out` is a folder for the report and site chart.
    """
    from nlshear.studies import assess as study

    member = load(member)
    readings = {"deflection": deflection, "crack_width": crack_width, "crack_slip": crack_slip}
    site = study.site_data(member.units, unloaded, **readings, clz_size=clz_size, demand=demand)
    method = registry.method_name(method)
    folder = None if out is None else make_folder(out)
    found = study.assess(member, site, method, counter("Analyses", progress))
    if folder:
        from nlshear.report.assessment_page import write_assessment

        write_assessment(folder, member, found)
    return found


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
