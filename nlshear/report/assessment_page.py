"""An assessment, and a ranking of many, as text and as a page."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from nlshear.formats.output import write_csv, write_json
from nlshear.member.base import Member
from nlshear.report.blocks import (
    Block,
    Bullets,
    Cell,
    Heading,
    Paragraph,
    Picture,
    Table,
    Warnings,
)
from nlshear.studies.assess.assessment import Assessment
from nlshear.studies.assess.ranking import Ranking
from nlshear.studies.assess.site import spoken
from nlshear.studies.assess.wording import UNTESTED, between, force, length
from nlshear.units import FORCE, LENGTH

_MOST_ROWS_SHOWN = 40


def assessment_blocks(assessment: Assessment) -> list[Block]:
    """The readings, the answer with its ranges, what to do, and all that qualifies it."""
    blocks: list[Block] = [Paragraph(_given(assessment))]
    if answer := " ".join(_answer(assessment)):
        blocks.append(Paragraph(answer))
    if assessment.capacity is not None:
        blocks.append(_table(assessment))
    if action := _action(assessment):
        blocks.append(Paragraph(action))
    if len(assessment.methods) > 1:
        blocks.append(_methods(assessment))
    elif assessment.failure_mode:
        blocks.append(Paragraph(f'The expected failure is "{assessment.failure_mode}".'))
    return [*blocks, Warnings(assessment.warnings), Bullets(assessment.assumptions, "Assumed")]


def write_assessment(folder: Path, member: Member, assessment: Assessment) -> Path:
    """Write the page, the JSON, and the site chart as a picture and a table."""
    from nlshear.report.figures.assessment import chart_rows, placed_on_curve, site_chart
    from nlshear.report.inputs import input_blocks
    from nlshear.report.page import write_page

    write_json(folder / "assessment.json", assessment.to_dict())
    blocks = [Heading("Assessment"), *assessment_blocks(assessment)]
    if assessment._estimate is not None:
        curve, chart = placed_on_curve(assessment), site_chart(member, assessment)
        blocks += [
            Picture(curve, str(curve.get_label()), "response"),
            Heading("Site chart"),
            Picture(chart, str(chart.get_label()), "site-chart"),
        ]
        write_csv(folder / "site-chart.csv", *chart_rows(assessment))
    blocks += input_blocks(member)
    return write_page(folder / "report.html", member.name, blocks, "Residual shear capacity")


def ranking_blocks(ranking: Ranking) -> list[Block]:
    """The rows of least margin, and why any has no answer."""
    shown = [row for row in ranking if row["capacity"] is not None][:_MOST_ROWS_SHOWN]
    systems = {row["units"] for row in shown}
    unit = f" ({FORCE.unit(*systems)})" if len(systems) == 1 else ""
    columns = {
        "row": "row",
        "member": "member",
        "residual_capacity": f"residual{unit}",
        "margin": f"margin{unit}",
        "margin_low": "at least",
        "rating_factor": "rating",
        **({"units": "units"} if len(systems) > 1 else {}),
    }
    keys = [key for key in columns if any(row[key] is not None for row in shown)]
    rows = [[*(row[key] for key in keys), ", ".join(_findings(row))] for row in shown]
    blocks: list[Block] = [Table([*map(columns.__getitem__, keys), "finding"], rows)] * bool(rows)
    unanswered = [
        f"Row {row['row']}: {row['warnings'][0] if row['warnings'] else row['status']}"
        for row in ranking
        if row["status"] != "ok"
    ]
    if (more := len(unanswered) - _MOST_ROWS_SHOWN) > 0:
        unanswered[_MOST_ROWS_SHOWN:] = [f"{more} more rows have no answer."]
    counted = f"These are {len(shown)} of the {len(ranking)} rows, the least margin first."
    where = "The table has" if ranking.path else "With --out, a table has"
    closing = f"{counted} {where} every row, with its warnings. {UNTESTED}"
    return [*blocks, Paragraph(closing), Warnings(unanswered)]


def _findings(row: Mapping[str, Any]) -> Iterator[str]:
    if row["residual_capacity"] is None:
        yield "cannot tell"
    elif not row["residual_capacity"]:
        yield "nothing left"
    elif row["past_peak"] or row["may_be_past_peak"]:
        yield "past its peak" if row["past_peak"] else "may be at its peak"
    else:
        yield "before its peak"
    action = row["action_crack_width"]
    if action is not None and (row["crack_width"] or 0.0) >= action:
        yield "act"
    if row["consistent"] is False:
        yield "readings contradict"
    if row["methods_agree"] is False:
        yield "methods disagree"


def _given(assessment: Assessment) -> str:
    units = assessment.units
    read = (f"{spoken(name)} {length(x, units)}" for name, x in assessment.readings.items())
    state = spoken(assessment.measured)
    if assessment.load is not None:
        state = f"under a total load of {force(assessment.load, units)}"
    said = f"Read {state}: {', '.join(read)}."
    if assessment.consistent:
        said += " These fit one state of the member."
    if span := assessment.span:
        ends = f"x = {span.start:g} to {span.end:g} {LENGTH.unit(units)}"
        said += f" The shears and the crack are those of the span from {ends}."
    return said


def _answer(assessment: Assessment) -> Iterator[str]:
    units, left, ends = (
        assessment.units,
        assessment.residual_capacity,
        assessment.residual_load_range,
    )
    if left is None or ends is None or assessment.residual_capacity_range is None:
        if assessment.beyond_curve:
            yield f"By {assessment.method}, what is left cannot be told."
        return
    low, high = assessment.residual_capacity_range
    has_peaked = assessment.load_reached == assessment.residual_load
    state = "past" if assessment.past_peak else "at" if has_peaked else "before"
    yield (
        f"By {assessment.method}, the member is {state} its peak, and can still carry a shear of "
        f"{force(left, units)} ({between((low, high), units)}), unfactored. Base a decision on "
        f"the low end: a shear of {force(low, units)}, or a total load of {force(ends[0], units)}."
    )
    if assessment.earlier_load:
        yield f"It has probably carried a total load of {force(assessment.earlier_load, units)}."


def _action(assessment: Assessment) -> str:
    width, load = assessment.action_crack_width, assessment.action_load
    if width is None:
        return ""
    if not width:
        return "Act now: the member falls short of its loads, or of the demand, with no crack."
    under = f"under a total load of {force(load, assessment.units)}" if load else "with no load on"
    return (
        f"Act when the crack, read {under}, reaches {length(width, assessment.units)}. The member "
        "may then have been at its peak, or fall short of its loads or of the demand. Unload or "
        "prop it, and have it examined."
    )


def _table(assessment: Assessment) -> Table:
    unit = FORCE.unit(assessment.units)
    keys = {
        "capacity": f"capacity as predicted ({unit})",
        "shear_reached": f"shear reached ({unit})",
        "past_peak": "past its peak",
        "residual_capacity": f"residual capacity ({unit})",
        "residual_load": f"residual total load ({unit})",
    }
    if assessment.demand is not None:
        keys["margin"] = f"margin over a demand of {assessment.demand:g} {unit}"
    if assessment.rating_factor is not None:
        keys["rating_factor"] = f"rating factor, by {assessment.rating_method}"
    rows: list[list[Cell]] = []
    for key, label in keys.items():
        values = getattr(assessment, key), *(getattr(assessment, f"{key}_range") or (None, None))
        rows.append([label, *values])
    return Table(["", "estimate", "low", "high"], rows, marked=[3])


def _methods(assessment: Assessment) -> Table:
    rows: list[list[Cell]] = [
        [
            one.method,
            one.residual_capacity,
            *(one.residual_capacity_range or (None, None)),
            one.past_peak,
            one.failure_mode,
        ]
        for one in assessment.methods
    ]
    left = f"residual ({FORCE.unit(assessment.units)})"
    return Table(
        ["method", left, "low", "high", "past its peak", "expected failure"], rows, marked=[0]
    )
