"""The parts of a report. Every string in them is plain text, on a page and in a terminal."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Cell = str | float | None
NOTHING = "–"


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    """2 for a section, 3 or 4 within it."""


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False
    """For a key or a note."""


@dataclass(frozen=True)
class Verdict:
    text: str
    verdict: str
    """One of "pass", "fail" or "undetermined"."""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    title: str = ""


@dataclass(frozen=True)
class Warnings:
    """Sentences that the reader must not miss. Shows nothing when there are none."""

    items: Sequence[str]


@dataclass(frozen=True)
class Table:
    """Numbers are rounded for reading, and a column of them is set to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    marked: Sequence[int] = ()
    """The rows to emphasise, such as the check that governs."""
    wide: int | None = None
    """A column that is to have half the page."""

    def texts(self) -> list[list[str]]:
        return [[cell_text(cell) for cell in row] for row in self.rows]

    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers alone. A yes or no goes with the rest."""
        return [
            all(_is_number(row[column]) for row in self.rows) for column in range(len(self.header))
        ]


@dataclass(frozen=True)
class Picture:
    figure: "Figure"
    caption: str = ""
    stem: str = ""
    """If given, the figure is also saved beside the page as `stem`.png."""

    @classmethod
    def of(cls, figure: "Figure", stem: str = "") -> "Picture":
        """With the figure's label as its caption."""
        return cls(figure, str(figure.get_label()), stem)


@dataclass(frozen=True)
class Slider:
    """States along a curve, for a screen alone. slider.py makes it."""

    data: Mapping[str, Any]
    caption: str


@dataclass(frozen=True)
class Fold:
    """Blocks that a page shows, and prints, only when the reader opens them."""

    summary: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class FirstPage:
    """Blocks that stand alone on the first printed page, with lines to sign if `signed`."""

    blocks: Sequence["Block"]
    signed: bool = False


Block = (
    Heading | Paragraph | Verdict | Bullets | Warnings | Table | Picture | Slider | Fold | FirstPage
)


def number(value: float, figures: int = 3) -> str:
    """A number to at least `figures` significant figures, without an exponent."""
    if not math.isfinite(value):
        return NOTHING
    if abs(value) < 1e-12:
        return "0"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{figures}g}"))))
    return f"{value:.{max(figures - 1 - magnitude, 0)}f}"


def cell_text(cell: Cell) -> str:
    if cell is None:
        return NOTHING
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return str(cell) if isinstance(cell, str | int) else number(cell)


def _is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return cell in ("", NOTHING, "∞") or cell.strip("≥≤<>+-−% ").replace(".", "", 1).isdigit()
