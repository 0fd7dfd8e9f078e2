"""Answers as tables: a pandas data frame, and HTML for a notebook."""

import html
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

Row = Mapping[str, Any]
_MOST_ROWS_SHOWN = 30
_LEFT_TO_THE_FRAME = ("warnings", "assumptions", "seconds")


class Tabular:
    """An answer that can be laid out in rows. A subclass gives `_rows`."""

    def to_frame(self) -> "DataFrame":
        """The rows as a pandas data frame, in the member's units. It needs the extra `pandas`."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_frame needs pandas. Install it: pip install pandas") from None
        return pandas.DataFrame([flat(row) for row in self._rows()])

    def _rows(self) -> Iterable[Row]:
        raise NotImplementedError

    def _summary(self) -> Iterable[Row]:
        """The rows that a notebook shows."""
        return self._rows()

    def _remarks(self) -> Iterable[str]:
        """What a notebook shows under the table, beside the rows' warnings."""
        return ()

    def _repr_html_(self) -> str:
        rows = [flat(row) for row in islice(self._summary(), _MOST_ROWS_SHOWN + 1)]
        remarks = [*self._remarks(), *_warnings(rows[:_MOST_ROWS_SHOWN])]
        if len(rows) > _MOST_ROWS_SHOWN:
            rows.pop()
            remarks.insert(0, f"These are the first {len(rows)} rows. to_frame() has them all.")
        filled = (key for row in rows for key, cell in row.items() if cell not in (None, [], ()))
        keys = [key for key in dict.fromkeys(filled) if key not in _LEFT_TO_THE_FRAME]
        if len(rows) == 1:
            lines = [_cells("th", [key]) + _cells("td", [rows[0][key]]) for key in keys]
        else:
            lines = [_cells("th", keys), *(_cells("td", map(row.get, keys)) for row in rows)]
        table = "".join(f"<tr>{line}</tr>" for line in lines)
        # These classes keep a notebook from reading a $ in the user's text as mathematics.
        start = '<div class="tex2jax_ignore mathjax_ignore">'
        return f"{start}<table>{table}</table><ul>{_cells('li', remarks)}</ul></div>"


def flat(row: Row) -> dict[str, Any]:
    """A row with a column for each field of a nested one, and `_low` and `_high` for a range."""
    cells: dict[str, Any] = {}
    for key, value in row.items():
        if isinstance(value, Mapping):
            cells |= {f"{key}_{name}": item for name, item in flat(value).items()}
        elif key.endswith("_range"):
            stem = key.removesuffix("_range")
            cells[f"{stem}_low"], cells[f"{stem}_high"] = value or (None, None)
        else:
            cells[key] = value
    return cells


def without(row: Row, *keys: str) -> dict[str, Any]:
    return {key: value for key, value in row.items() if key not in ("format_version", *keys)}


def _warnings(rows: list[dict[str, Any]]) -> list[str]:
    said = (
        f"{row['method']}: {warning}" if "method" in row else warning
        for row in rows
        for warning in row.get("warnings") or ()
    )
    return list(dict.fromkeys(said))


def _cells(tag: str, values: Iterable[Any]) -> str:
    return "".join(f"<{tag}>{html.escape(_text(value))}</{tag}>" for value in values)


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "" if value is None else str(value)
