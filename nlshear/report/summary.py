"""Results side by side: the table that `compare` and `run` print, and what qualifies it."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from nlshear.member.base import Member
from nlshear.methods import is_code
from nlshear.notes import Note, Topic
from nlshear.report.blocks import Block, Bullets, Cell, Paragraph, Table, Warnings, number
from nlshear.result import Result, Span
from nlshear.units import FORCE, LENGTH

if TYPE_CHECKING:
    from nlshear.studies.check.verdict import MethodCheck

Answer = TypeVar("Answer", Result, "MethodCheck")


def summary_blocks(member: Member, results: Sequence[Result]) -> list[Block]:
    """The table, the warnings, and the errors against a measured curve."""
    table = summary_table(member, results)
    return [table, summary_warnings(results), *further_blocks(member, results)]


def summary_warnings(results: Sequence[Result]) -> Warnings:
    return Warnings(by_method(results, lambda result: (*_unfinished(result), *result.warnings)))


def further_blocks(member: Member, results: Sequence[Result]) -> list[Block]:
    """Any check of the mesh, and the errors against a measured curve."""
    blocks: list[Block] = [*filter(None, map(_mesh_check, results))]
    if member.test.curve is not None:
        from nlshear.report.curve_errors import curve_error_blocks

        blocks += curve_error_blocks(member, results)
    return blocks


def assumption_block(member: Member, results: Sequence[Answer]) -> Block:
    """The member's defaults, then each method's own."""

    def own(answer: Answer) -> list[str]:
        return [text for text in answer.assumptions if text not in member.assumptions]

    return Bullets([*member.assumptions, *by_method(results, own)], "Assumed")


def summary_table(member: Member, results: Sequence[Result], modes: bool = True) -> Table:
    """A row for each method and for the test. A column with nothing in it is left out."""
    force, length = FORCE.unit(member.units), LENGTH.unit(member.units)
    bound = reference_bound(results)
    header = [
        "method",
        f"shear\n{force}",
        f"span\n{length}",
        f"load\n{force}",
        "live\nfactor",
        f"factored\nshear {force}",
        f"factored\nspan {length}",
        f"factored\nload {force}",
        f"deflection\n{length}",
        f"ratio to\n{bound.method.removeprefix('stm:') if bound else ''}",
        "test /\nmethod",
        "failure mode",
    ]
    rows = [_row(member, result, bound if len(results) > 1 else None) for result in results]
    shear, load, deflection = measured_peak(member)
    if shear or load or deflection:
        rows.append(["test", shear, None, load, *[None] * 4, deflection, None, None, ""])
    kept = [n for n in range(len(header)) if any(row[n] is not None for row in rows)]
    kept = kept if modes else kept[:-1]
    return Table([header[n] for n in kept], [[row[n] for n in kept] for row in rows])


def reference_bound(results: Sequence[Result]) -> Result | None:
    """The strut-and-tie result that the others are held against: the first that has an answer."""
    return next(
        (r for r in results if is_code(r.method) and r.status == "ok" and r.peak_load), None
    )


def measured_peak(member: Member) -> tuple[float | None, float | None, float | None]:
    """The test's shear, load and deflection, in the member's units."""
    force, length, test = FORCE.size(member.units), LENGTH.size(member.units), member.test
    return (
        test.shear and test.shear / force,
        test.load and test.load / force,
        test.deflection and test.deflection / length,
    )


def _row(member: Member, result: Result, bound: Result | None) -> list[Cell]:
    if result.status == "not_applicable":
        return [result.method, *[None] * 10, "not applicable"]
    shear, load, _ = measured_peak(member)
    to_bound = _ratio(result.peak_load, bound.peak_load if bound else None)
    to_test = _ratio(load, result.peak_load) if load else _ratio(shear, result.peak_shear)
    if result.status == "ok":
        peak = [result.peak_shear, _extent(result.critical_span), result.peak_load]
        factored = [result.factored_shear, _extent(result.factored_span), result.factored_load]
        rest = [result.deflection_at_peak, to_bound, to_test, result.failure_mode or ""]
        return [result.method, *peak, result.live_factor, *factored, *rest]

    def at_least(value: float | None) -> str | None:
        return None if value is None else f"≥{number(value)}"

    return [
        result.method,
        at_least(result.peak_shear),
        _extent(result.critical_span),
        at_least(result.peak_load),
        at_least(result.live_factor),
        *[None] * 3,
        at_least(result.deflection_at_peak),
        to_bound and f"≥{to_bound}",
        to_test and f"≤{to_test}",
        "not converged: a lower bound",
    ]


def _extent(span: Span | None) -> str | None:
    return f"{round(span.start, 1) + 0:g} to {round(span.end, 1) + 0:g}" if span else None


def _ratio(above: float | None, below: float | None) -> str | None:
    return f"{above / below:.2f}" if above and below else None


def _mesh_check(result: Result) -> Paragraph | None:
    check = result.details.get("mesh_check")
    if not check or check["change"] is None:
        return None
    return Paragraph(
        f"Mesh check of {result.method}: with {check['elements']} elements in place of "
        f"{result.details['elements']}, the peak moves by {100 * check['change']:+.1f} %."
    )


def _unfinished(result: Result) -> tuple[str, ...]:
    """For a result whose back end does not say so itself, or that was stored."""
    notes = result._response.warnings if result._response else ()
    said = any(isinstance(note, Note) and note.topic is Topic.UNFINISHED for note in notes)
    if result.status != "not_converged" or said:
        return ()
    return ("The analysis stopped before a peak. What it reached is a lower bound.",)


def by_method(results: Sequence[Answer], of: Callable[[Answer], Sequence[str]]) -> list[str]:
    """Each sentence once, led by the methods that say it."""
    speakers: dict[str, list[str]] = {}
    for result in results:
        for sentence in dict.fromkeys(of(result)):
            speakers.setdefault(sentence, []).append(result.method)
    if len(results) == 1:
        return list(speakers)
    return [f"[{', '.join(methods)}] {sentence}" for sentence, methods in speakers.items()]
