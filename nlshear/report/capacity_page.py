"""The page that `compare --out` and `run --out` write."""

from collections.abc import Sequence
from importlib import import_module

from matplotlib.figure import Figure

from nlshear.formats.output import safe_name
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.methods import METHODS, is_code
from nlshear.report import diagrams
from nlshear.report.blocks import (
    Block,
    Bullets,
    FirstPage,
    Fold,
    Heading,
    Paragraph,
    Picture,
    number,
)
from nlshear.report.checks import capacity_blocks, factored_truss
from nlshear.report.figures.comparison import comparison
from nlshear.report.figures.diagrams import shear_and_moment
from nlshear.report.figures.member import drawing
from nlshear.report.figures.stm import truss_figure
from nlshear.report.inputs import input_blocks, member_summary
from nlshear.report.method_text import method_blocks, method_title, reading_notes
from nlshear.report.slider import slider
from nlshear.report.sources import sources_blocks
from nlshear.report.summary import (
    assumption_block,
    further_blocks,
    reference_bound,
    summary_table,
    summary_warnings,
)
from nlshear.result import Result
from nlshear.stm.core.solve import Solution
from nlshear.units import FORCE, LENGTH

_FOLDED = ("trajectories", "deformed")
"""Pictures that explain a method, and that a checker can do without."""


def page_blocks(member: Member, results: Sequence[Result]) -> list[Block]:
    first: list[Block] = [
        summary_table(member, results, modes=False),
        Paragraph(reading_notes(results), small=True),
        Bullets([f"{one.method}: {_governs(one)}" for one in results], "What governs"),
        summary_warnings(results),
        Picture.of(drawing(member), "member"),
        member_summary(member),
        *sources_blocks(results),
    ]
    drawn = {"comparison": comparison(member, results), "diagrams": _diagrams(member, results)}
    pictures = [Picture.of(figure, stem) for stem, figure in drawn.items() if figure]
    response = [*pictures, *further_blocks(member, results)]
    blocks: list[Block] = [FirstPage(first), *[Heading("Response")] * bool(response), *response]
    for result in results:
        blocks += [
            Heading(method_title(result)),
            *method_blocks(result),
            *_analysis(member, result),
        ]
    return [*blocks, *input_blocks(member, whole=False), assumption_block(member, results)]


def method_figures(member: Member, result: Result) -> dict[str, Figure]:
    """By the stems of their files."""
    if result._drawing is None:
        return {}
    back_end = METHODS[result.method][0].split(".")[1]  # its figures' module has the same name
    plots = import_module(f"nlshear.report.figures.{back_end}")
    drawn: dict[str, Figure] = plots.figures(member, result)
    return {f"{safe_name(result.method)}-{name}": figure for name, figure in drawn.items()}


def _governs(result: Result) -> str:
    if result.status != "ok":
        return "it does not apply." if result.status == "not_applicable" else "it did not converge."
    words = result.failure_mode or "the peak"
    if element := result.details.get("governing"):
        words += f" ({element})"
    if span := result.critical_span:
        words += (
            f", in the span from {span.start:.6g} to {span.end:.6g} {LENGTH.unit(result.units)}"
        )
    return f"{words}."


def _analysis(member: Member, result: Result) -> list[Block]:
    pictures = [Picture.of(figure, stem) for stem, figure in method_figures(member, result).items()]
    blocks: list[Block] = [*filter(None, [slider(member, result)])]
    blocks += [picture for picture in pictures if not picture.stem.endswith(_FOLDED)]
    folded = [picture for picture in pictures if picture.stem.endswith(_FOLDED)]
    if is_code(result.method) and result.status == "ok":
        if "factored" in result.details and (own := factored_truss(result)):
            title = "The truss for the factored load"
            folded.append(Picture.of(truss_figure(result, own, title, "its factored load")))
        blocks += capacity_blocks(result)
    return [*blocks, Fold("A further picture", folded)]


def _diagrams(member: Member, results: Sequence[Result]) -> Figure | None:
    """At the first truss's nominal load, or else at the first peak."""
    answers = [result for result in results if result.status == "ok" and result.critical_span]
    if not isinstance(member, Beam) or not answers:
        return None
    first, force = reference_bound(answers) or answers[0], FORCE.size(member.units)
    assert first.peak_load is not None
    if isinstance(first._drawing, Solution) and not member.truss:
        found, drawn = diagrams.of_truss(member, first.method, first._drawing), [first]
        how = diagrams.BY_TRUSS
    else:
        found, drawn, how = diagrams.elastic(member, first.peak_load * force), [], diagrams.ELASTIC
    others = [result for result in answers if result not in drawn]
    for result in others:
        found.add_shear(result)
    load = f"{number(first.peak_load)} {FORCE.unit(member.units)}"
    return shear_and_moment(
        found,
        f"At the load of {load} that {first.method} carries. {how}"
        + f" {diagrams.BY_SPAN}" * bool(others)
        + " No capacity has a factor.",
    )
