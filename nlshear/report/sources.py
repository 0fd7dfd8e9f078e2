"""What each edition's rules were checked against. docs/codes.md has the whole list."""

from collections.abc import Iterable

from nlshear.codes import edition_named
from nlshear.methods import is_code
from nlshear.report.blocks import Block, Paragraph
from nlshear.result import Result
from nlshear.studies.check.verdict import MethodCheck

_OWN_TEXT = {"ec2": "6.2, 6.5, 6.7, 9.2, 9.7, Ch. 11 and Annex J"}
_LATER_TEXT = {"aashto-2020": "5.7.2, 5.7.3, 5.8.2 and 5.8.4.2"}


def sources_blocks(answers: Iterable[Result | MethodCheck]) -> list[Block]:
    """One paragraph on the editions among these answers; nothing if there is none."""
    editions = [one.method.removeprefix("stm:") for one in answers if is_code(one.method)]
    sentences = []
    for edition in editions:
        title = edition_named(edition).title
        if clauses := _OWN_TEXT.get(edition):
            sentences.append(f"Of {title}, only {clauses} were checked against its own text.")
        else:
            sentences.append(f"No clause of {title} was checked against its own text.")
        if clauses := _LATER_TEXT.get(edition):
            sentences.append(
                f"Its {clauses} were checked against the text of the next edition, in a copy that "
                "lacks most equations."
            )
    rest = (
        "Otherwise nlshear's rules were checked against publications, programs or notes, or "
        "against nothing; the manual's page on the code editions says which. Verify the governing "
        "clauses before you sign."
    )
    return [Paragraph(" ".join([*sentences, rest]), small=True)] if editions else []
