"""The page that `check --out` writes, for a checker to sign."""

from pathlib import Path

from matplotlib.figure import Figure

from nlshear.codes import edition_named
from nlshear.formats.output import write_json
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.methods import is_code
from nlshear.report import check_text, diagrams
from nlshear.report.blocks import (
    Block,
    Bullets,
    Cell,
    FirstPage,
    Fold,
    Heading,
    Paragraph,
    Picture,
    Table,
    Verdict,
    Warnings,
)
from nlshear.report.checks import design_blocks, factored_truss, nominal_blocks
from nlshear.report.figures import fe, kinematic, stm
from nlshear.report.figures.diagrams import shear_and_moment
from nlshear.report.figures.member import drawing
from nlshear.report.inputs import input_blocks, member_summary
from nlshear.report.method_text import estimate_blocks, method_title
from nlshear.report.page import write_page
from nlshear.report.slider import slider
from nlshear.report.sources import sources_blocks
from nlshear.report.summary import assumption_block
from nlshear.result import Result
from nlshear.studies.check.verdict import Check, MethodCheck
from nlshear.units import FORCE

_MOST_CASES = 8  # that are shown without being unfolded
_PRINTED = ("components", "beam", "cracks", "compression", "bar-stress", "sections")


def write_check(folder: Path, member: Member, check: Check) -> Path:
    """Write check.json and check.html. Returns the page's path."""
    write_json(folder / "check.json", check.to_dict())
    title = edition_named(check.code).title
    blocks = page_blocks(member, check, title)
    subtitle = (
        f"Check by {title}" if check.is_code_check else "Check by other methods than the code"
    )
    return write_page(folder / "check.html", member.name, blocks, subtitle)


def page_blocks(member: Member, check: Check, edition: str) -> list[Block]:
    blocks: list[Block] = [FirstPage(_first_page(member, check, edition), signed=True)]
    if figure := diagrams_of(check):
        blocks += [Heading("Shear and moment"), Picture.of(figure)]
    for one in check.checks:
        if one._result is not None:
            blocks += [Heading(f"{method_title(one._result)}: {one.verdict}"), *_cases(one)]
            blocks += (_by_code if is_code(one.method) else _by_estimate)(member, one, one._result)
    if (service := check_text.service_table(member, check)).rows:
        blocks += [Heading("In service"), service]
    return [*blocks, *input_blocks(member, whole=False), assumption_block(member, check.checks)]


def _first_page(member: Member, check: Check, edition: str) -> list[Block]:
    deciding = [k for k in check.checks if k.method == f"stm:{check.code}"] or check.checks
    used = [one.utilisation for one in deciding if one.utilisation]
    verdict = check_text.verdict_words(check, edition)
    if used:
        verdict += f". The utilisation in strength is {max(used):.3f}"
    return [
        Verdict(f"{verdict}.", check.verdict),
        check_text.methods_table(member, check),
        Bullets(check_text.what_governs(check), "What governs"),
        Warnings([*check.warnings, *check_text.methods_warnings(check)]),
        Picture.of(drawing(member)),
        member_summary(member),
        *sources_blocks(check.checks),
    ]


def _cases(one: MethodCheck) -> list[Block]:
    """The most utilised first."""
    header = ["combination", "pattern", f"factored load ({FORCE.unit(one.units)})", "utilisation"]
    governing = [one.combination, one.pattern]
    cases = sorted(one.cases, key=lambda case: -round(case.utilisation or float("inf"), 6))
    rows: list[list[Cell]] = [list(vars(case).values()) for case in cases]
    top, rest = rows[:_MOST_CASES], rows[_MOST_CASES:]
    marked = [n for n, row in enumerate(top) if row[:2] == governing]
    return [
        Table(header, top, "The load cases. What follows is of the one in bold.", marked),
        Fold(f"The other {len(rest)} load cases", [Table(header, rest)] * bool(rest)),
    ]


def _by_code(member: Member, one: MethodCheck, result: Result) -> list[Block]:
    if result.status != "ok":
        return []
    if (solution := factored_truss(result)) is None:
        return [*map(Picture.of, stm.figures(member, result).values()), *nominal_blocks(result)]
    figure = stm.truss_figure(result, solution, result.details["edition"], "the factored load")
    blocks: list[Block] = [Picture.of(figure), *design_blocks(result)]
    if member.counted_unit_weight:
        note = (
            "The member's utilisation is the factored load over the design load, at which the "
            "governing check reaches 1. Self-weight is in each demand but does not rise, so that "
            "check's own utilisation is nearer to 1."
        )
        blocks.append(Paragraph(note, small=True))
    return blocks


def _by_estimate(member: Member, one: MethodCheck, result: Result) -> list[Block]:
    loaded, blocks = one._loaded or member, estimate_blocks(result, one.safety_factor or 1.0)
    mark = ("factored load", one.factored_load) if one.factored_load else None
    blocks += filter(None, [slider(loaded, result, mark)])
    drawn = kinematic.figures(loaded, result) | fe.figures(loaded, result, but=["trajectories"])
    return [*blocks, *(Picture.of(figure) for name, figure in drawn.items() if name in _PRINTED)]


def diagrams_of(check: Check) -> Figure | None:
    """Under the case that governs by the code, or else by the first method that has one."""
    answers = [one for one in check.checks if one.utilisation and one._result]
    answers.sort(key=lambda one: (one.method != f"stm:{check.code}", not is_code(one.method)))
    if not answers or not isinstance(beam := answers[0]._loaded, Beam) or beam.truss:
        return None
    first, *_ = answers
    assert first._result is not None and beam.sizes is not None
    if solution := factored_truss(first._result):
        found, how = diagrams.of_truss(beam, first.method, solution), diagrams.BY_TRUSS
        answers.remove(first)
    else:
        found, how = diagrams.elastic(beam, sum(beam.sizes)), diagrams.ELASTIC
    for one in answers:
        assert one._result is not None
        found.add_shear(one._result, one.safety_factor)
    return shear_and_moment(
        found,
        f"Under {first.combination}, with {first.pattern}. Capacities are design values. {how}"
        + f" {diagrams.BY_SPAN} That is in its own governing case." * bool(answers),
    )
