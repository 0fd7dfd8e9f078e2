"""The member that a row of a table of tests stands for, with a default for each thing left out."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from nlshear.io.columns import BEAMS, CORBELS, WALLS, Subject
from nlshear.io.rows import beam, corbel, wall
from nlshear.io.rows.values import Values


class RowReader(NamedTuple):
    describe: Callable[[Values], tuple[dict[str, Any], float | None]]
    """The member's document, and for a beam V over the total load in the tested span. An error is
    a ValueError that starts with the quantity at fault."""
    column_of_key: Mapping[str, str]
    """The quantity behind each key of the member, for errors."""


READERS: dict[Subject, RowReader] = {
    subject: RowReader(module.describe, module.COLUMN_OF_KEY)
    for subject, module in ((BEAMS, beam), (CORBELS, corbel), (WALLS, wall))
}
