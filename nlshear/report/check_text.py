"""A check's verdict, as the terminal and the first page give it."""

from nlshear.member.base import Member
from nlshear.methods import is_code
from nlshear.report.blocks import Block, Bullets, Cell, Heading, Table, Warnings
from nlshear.report.summary import by_method
from nlshear.studies.check.verdict import Check, MethodCheck
from nlshear.units import FORCE, LENGTH

_SAID = {"pass": "PASSES", "fail": "FAILS", "undetermined": "UNDETERMINED"}


def verdict_blocks(member: Member, check: Check) -> list[Block]:
    """The verdict, each method's figures, what governs, the service values and the warnings."""
    return [
        Heading(f"{member.name}: {verdict_words(check, check.code)}"),
        Warnings(check.warnings),
        methods_table(member, check),
        Bullets(what_governs(check), "What governs"),
        service_table(member, check),
        Warnings(methods_warnings(check)),
    ]


def verdict_words(check: Check, edition: str) -> str:
    by = f"by {edition}" if check.is_code_check else "by the worst of the methods"
    failed = next((k.failed for k in check.checks if k.method == f"stm:{check.code}"), ())
    which = f", in {' and '.join(failed)}" if failed else ""
    return f"{_SAID[check.verdict]} {by}{which}"


def methods_warnings(check: Check) -> list[str]:
    """Each once, without those that are already said with the verdict or under what governs."""
    warnings = by_method(check.checks, lambda k: [w for w in k.warnings if w not in k.governs])
    return [text for text in warnings if not text.endswith(check.warnings)]


def what_governs(check: Check) -> list[str]:
    return [_governs(one) for one in check.checks]


def methods_table(member: Member, check: Check) -> Table:
    force = FORCE.unit(member.units)
    header = ["method", "verdict", "utilisation", "rating\nfactor"]
    header += [f"factored\nload {force}", f"design\nload {force}", "resistance by"]
    rows: list[list[Cell]] = [
        [
            one.method,
            one.verdict,
            one.utilisation,
            one.rating_factor,
            one.factored_load,
            one.design_load,
            _basis(one),
        ]
        for one in check.checks
    ]
    return Table(header, rows)


def _basis(one: MethodCheck) -> str:
    if one.status == "not_applicable":
        return "not applicable"
    if is_code(one.method):
        return "the code's factors"
    return f"nlshear's own γ = {one.safety_factor:.2f}" if one.safety_factor else "no design value"


def _governs(one: MethodCheck) -> str:
    case = f" Under {one.combination}, with {one.pattern}." if one.combination else ""
    return f"{one.method}: {one.governs}{case}"


def service_table(member: Member, check: Check) -> Table:
    force, length = FORCE.unit(member.units), LENGTH.unit(member.units)
    header = ["method", f"load\n{force}", f"deflection\n{length}", f"at x\n{length}"]
    header += [f"crack\n{length}"]
    rows: list[list[Cell]] = [
        [one.method, *vars(one.service).values()] for one in check.checks if one.service
    ]
    caption = "In service, at the unfactored loads; no part of the verdict"
    return Table([*header, f"limit\n{length}", "within\nlimit"], rows, caption)
