"""`nlshear assess`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from nlshear.commands.options import JobsOption, JsonOption, SetOption, read_member
from nlshear.commands.terminal import INTERRUPTED, UNFINISHED, print_json, say
from nlshear.errors import InputError


def assess(
    member: Annotated[
        str,
        typer.Argument(
            metavar="MEMBER",
            help="A member file, the name of an example, or a table of inspections (CSV or xlsx).",
        ),
    ],
    deflection: Annotated[
        str | None, typer.Option(metavar="X", help="The deflection under the load, or at [gauge].")
    ] = None,
    crack_width: Annotated[
        str | None, typer.Option(metavar="W", help="The diagonal crack's width at mid-depth.")
    ] = None,
    crack_slip: Annotated[
        str | None, typer.Option(metavar="S", help="The slip along the diagonal crack.")
    ] = None,
    load: Annotated[
        str | None, typer.Option(metavar="P", help="The total load that acted at the readings.")
    ] = None,
    at: Annotated[
        str | None,
        typer.Option(metavar="X", help="The x at which the crack was read. It picks the span."),
    ] = None,
    unloaded: Annotated[
        bool,
        typer.Option(
            "--unloaded/--under-load",
            help="Whether the reading is what unloading left, or the largest under load.",
        ),
    ] = False,
    clz_size: Annotated[
        str | None,
        typer.Option(
            metavar="D", help="The shortest distance from the load plate's inner edge to the crack."
        ),
    ] = None,
    demand: Annotated[
        str | None, typer.Option(metavar="V", help="The shear that the span must carry.")
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            "--method",
            "-m",
            metavar="M",
            help="2pkt, 2pkt:extended, 2pkt:original, fe or fe3d. If left out, one is recommended.",
        ),
    ] = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            metavar="PATH",
            help="A folder for the report and the site chart. For a table, the ranked FILE.csv.",
        ),
    ] = None,
    jobs: JobsOption = None,
) -> None:
    """Find the capacity that a damaged member has left, from one reading or several.

    A bare number is in the member's units; "0.4 in" carries its own. With a table, the options
    fill its empty cells, and the rows are ranked by margin.
    """
    from nlshear.io.inspections import is_table

    readings = {"deflection": deflection, "crack_width": crack_width, "crack_slip": crack_slip}
    options = {"load": load, "at": at, "clz_size": clz_size, "demand": demand, "method": method}
    given = {name: value for name, value in (readings | options).items() if value is not None}
    if not is_table(member):
        _one(member, settings, {**given, "unloaded": unloaded}, as_json, out)
    elif given.keys() & readings:
        raise InputError("A table's readings stand in its rows. Leave them off the command.")
    else:
        _table(member, settings, {**given, "unloaded": unloaded}, as_json, out, jobs)


def _one(
    member: str, settings: list[str] | None, given: dict[str, Any], as_json: bool, out: Path | None
) -> None:
    from nlshear import api

    subject = read_member(member, settings)
    assessment = api.assess(subject, **given, out=out)
    if as_json:
        print_json(assessment.to_dict())
    else:
        from nlshear.report.assessment_page import assessment_blocks
        from nlshear.report.blocks import Heading
        from nlshear.report.text import print_blocks

        print_blocks([Heading(subject.name), *assessment_blocks(assessment)])
    if out is not None:
        say(f"Wrote {out / 'report.html'}.")
    if assessment.status != "ok" or assessment.residual_capacity is None:
        raise typer.Exit(UNFINISHED)


def _table(
    table: str,
    settings: list[str] | None,
    given: dict[str, Any],
    as_json: bool,
    out: Path | None,
    jobs: int | None,
) -> None:
    from nlshear import api
    from nlshear.io.overrides import parse_settings

    defaults = {**parse_settings(settings or []), **given}
    try:
        ranking = api.assess_table(table, defaults=defaults, out=out, jobs=jobs)
    except KeyboardInterrupt:
        if out is None:
            raise
        say("Interrupted. The rows so far are saved; the same command goes on from there.")
        raise typer.Exit(INTERRUPTED) from None
    if as_json:
        print_json(ranking.to_dict())
    else:
        from nlshear.report.assessment_page import ranking_blocks
        from nlshear.report.text import print_blocks

        print_blocks(ranking_blocks(ranking))
    if ranking.path:
        say(f"Wrote {ranking.path}.")
    if any(row["status"] != "ok" or row["residual_capacity"] is None for row in ranking):
        raise typer.Exit(UNFINISHED)
