"""What the headers of a table mean: the quantity in each column, and its unit."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from nlshear.errors import InputError
from nlshear.formats.sheet import Row, as_text
from nlshear.units import AREA, FORCE, LENGTH, RATIO, STRESS, Dimension

QUANTITIES: dict[str, tuple[Dimension | None, str]] = {
    "source": (None, "author authors reference researcher"),
    "series": (None, ""),
    "name": (None, "specimen beam id specimenname specimenid"),
    "b": (LENGTH, "bw width"),
    "h": (LENGTH, "height hw"),
    "d": (LENGTH, "effectivedepth"),
    "a": (LENGTH, "shearspan"),
    "a_d": (RATIO, "aoverd"),
    "load_plate": (LENGTH, "wtp lb1"),
    "support_plate": (LENGTH, "wbp lb2"),
    "fc": (STRESS, "fck fcm"),
    "rho_l": (RATIO, "rho"),
    "As": (AREA, ""),
    "fy": (STRESS, "fyl"),
    "rho_v": (RATIO, ""),
    "fyv": (STRESS, ""),
    "stirrup_spacing": (LENGTH, ""),
    "bar_loss": (RATIO, ""),
    "stirrup_loss": (RATIO, ""),
    "rho_h": (RATIO, ""),
    "fyh": (STRESS, ""),
    "V_test": (FORCE, "v vexp vu"),
    "span": (LENGTH, ""),
    "V_over_P": (RATIO, "vp"),
    "bar_count": (RATIO, "nb"),
    "ag": (LENGTH, "aggregatesize"),
    "deflection_test": (LENGTH, "deflection"),
    "curve": (None, ""),
    "column_depth": (LENGTH, ""),
    "H_test": (FORCE, "hexp"),
    "length": (LENGTH, "lw"),
    "web_thickness": (LENGTH, "tw"),
    "boundary_length": (LENGTH, ""),
    "boundary_thickness": (LENGTH, ""),
    "rho_boundary": (RATIO, ""),
    "fy_boundary": (STRESS, ""),
    "axial_load": (FORCE, ""),
}
"""Each quantity's dimension (None for text), and its other names."""
_SPELLINGS = {
    "percent": "%", "pct": "%", "-": "", "inch": "in", "inches": "in", "lbs": "lb", "k": "kip",
}  # fmt: skip
BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_UNITS = {unit for kind in (LENGTH, AREA, STRESS, FORCE) for unit in kind.sizes} | {"%"}
US_UNITS = {"in", "ft", "in2", "ksi", "psi", "kip", "kips", "lb", "lbf"}


@dataclass(frozen=True)
class Subject:
    """What a table's tests are of, and the quantities that describe one."""

    name: str
    required: tuple[tuple[str, ...], ...]
    """Each with the quantities that may stand for it."""
    optional: tuple[str, ...]

    def has(self, key: str) -> bool:
        return key in (*_ANY_TEST, *self.optional) or any(key in keys for keys in self.required)


_ANY_TEST = (
    "source", "series", "name", "rho_v", "fyv", "rho_h", "fyh", "bar_count", "ag",
    "deflection_test", "curve",
)  # fmt: skip
_SPAN = (("b",), ("d",), ("a", "a_d"), ("fc",), ("rho_l", "As"), ("V_test",))
_BEAMS_ONLY = ("support_plate", "span", "V_over_P")
_CORBELS_ONLY = ("column_depth", "H_test")
_WALLS_ONLY = ("web_thickness", "boundary_length", "rho_boundary")
LOSSES = ("bar_loss", "stirrup_loss")
_OF_A_SPAN = ("h", "fy", "load_plate", "stirrup_spacing", *LOSSES)
BEAMS = Subject("beams", _SPAN, (*_OF_A_SPAN, *_BEAMS_ONLY))
CORBELS = Subject("corbels", _SPAN, (*_OF_A_SPAN, *_CORBELS_ONLY))
WALLS = Subject(
    "walls",
    tuple((key,) for key in ("h", "length", *_WALLS_ONLY, "fc", "V_test")),
    ("boundary_thickness", "fy_boundary", "axial_load"),
)


def subject_of(keys: Collection[str | None]) -> Subject:
    """What a table with these quantities is of."""
    if "d" not in keys and any(key in keys for key in _WALLS_ONLY):
        return WALLS
    if any(key in keys for key in _CORBELS_ONLY) and not any(key in keys for key in _BEAMS_ONLY):
        return CORBELS
    return BEAMS


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    unit: str | None
    """A key of the dimension's `sizes`, or None where the header gives no unit."""


def plain(text: str) -> str:
    """Text without its letter case, accents and punctuation."""
    text = unicodedata.normalize("NFKD", text).lower().replace("ρ", "rho")
    return "".join(letter for letter in text if letter.isalnum() or letter == "%")


def unit_name(text: str) -> str:
    """A unit as `Dimension.sizes` spells it."""
    name = re.sub(r"[\s^.()\[\]]", "", unicodedata.normalize("NFKC", text).lower())
    return _SPELLINGS.get(name, name)


def split_unit(header: str) -> tuple[str, str | None]:
    """A header's name and unit, from forms such as b_mm, "b (mm)", "b [mm]" and "b, mm"."""
    if match := re.fullmatch(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]", header, re.DOTALL):
        return match[1], unit_name(match[2])
    for gap in re.finditer(r"[\s_,/-]+|(?=%)", header):
        if gap.start() and (unit := unit_name(header[gap.end() :])) in _UNITS:
            return header[: gap.start()], unit
    return header, None


_NAMES = {
    name: key for key, (_, others) in QUANTITIES.items() for name in (plain(key), *others.split())
}


def quantity_of(header: str) -> str | None:
    return _NAMES.get(plain(split_unit(header)[0]))


def header_score(row: Row, mapping: Mapping[str, str]) -> int:
    """How many of a row's cells would be understood as headers."""
    mapped = {plain(text) for pair in mapping.items() for text in pair}
    texts = [cell for cell in row.cells if isinstance(cell, str) and 0 < len(cell) < 200]
    return sum(quantity_of(text) is not None or plain(text) in mapped for text in texts)


def is_unit_row(row: Row) -> bool:
    """Whether a row gives units, as the one under a header may."""
    names = [unit_name(as_text(cell)) for cell in row.cells]
    return sum(name in _UNITS for name in names) >= 2 and not any(n[:1].isdigit() for n in names)


def find_columns(
    header: Row, units: Row | None, mapping: Mapping[str, str], origin: str
) -> dict[str, Column]:
    """The column of each quantity. `mapping` gives, for our name, the table's own header."""
    headers = [as_text(cell) for cell in header.cells]

    def column(key: str, index: int, unit: str | None = None) -> Column:
        dimension, text = QUANTITIES[key][0], headers[index]
        below = as_text(units.cell(index)) if units else ""
        own = split_unit(text)[1]
        if not own and below != text:  # as it is where the header is merged over both rows
            own = unit_name(below) or own
        if own == "" and dimension is not RATIO:
            own = None
        if dimension is None:
            return Column(index, text, None)
        if unit and own in dimension.sizes and dimension.sizes.get(unit) != dimension.sizes[own]:
            raise InputError(f'{origin}: "{text}" is in {own}, but is mapped as {unit}.')
        unit = unit if unit or (unit == "" and dimension is RATIO) else own
        if unit is not None and unit not in dimension.sizes:
            raise InputError(
                f'{origin}: "{unit}" in the column "{text}" is not a unit of {dimension.name}. '
                f"Use one of {', '.join(filter(None, dimension.sizes))}."
            )
        return Column(index, text, unit)

    found: dict[str, Column] = {}
    for ours, theirs in mapping.items():
        key, index, unit = _mapped(ours, theirs, headers, origin)
        found[key] = column(key, index, unit)
    chosen, taken = set(found), {column.index for column in found.values()}
    named = {index: quantity_of(text) for index, text in enumerate(headers) if index not in taken}
    subject = subject_of({*chosen, *named.values()})
    if foreign := [key for key in chosen if not subject.has(key)]:
        raise InputError(
            f"{origin}: is a table of {subject.name}, which have no {foreign[0]}. Don't map it."
        )
    for index, name in named.items():
        text = headers[index]
        if name is None or name in chosen or not subject.has(name):
            continue
        if name not in found:
            found[name] = column(name, index)
        elif QUANTITIES[name][0] is not None:
            if text == found[name].header:
                raise InputError(f'{origin}: several columns are headed "{text}". Rename one.')
            raise InputError(
                f'{origin}: "{found[name].header}" and "{text}" could both be {name}. '
                f'Choose one, as in --column "{name}={text}".'
            )
    _check_complete(subject, found, headers, origin)
    return found


def _mapped(ours: str, theirs: str, headers: list[str], origin: str) -> tuple[str, int, str | None]:
    """A mapped column's quantity, index and unit. The pair may come in either order."""
    for name, header in ((ours, theirs), (theirs, ours)):
        places = [i for i, text in enumerate(headers) if text == header.strip()] or [
            i for i, text in enumerate(headers) if plain(text) == plain(header)
        ]
        if (key := quantity_of(name)) and len(places) > 1:
            raise InputError(f'{origin}: several columns are headed "{header}". Rename one.')
        if key and places:
            return key, places[0], split_unit(name)[1]
    if quantity_of(ours) is None:
        raise InputError(f'"{ours}" is not a quantity. Use one of {", ".join(QUANTITIES)}.')
    raise InputError(f'{origin}: no column is headed "{theirs}". It has {_listed(headers)}.')


def _check_complete(
    subject: Subject, found: Mapping[str, Column], headers: list[str], origin: str
) -> None:
    missing = [keys[0] for keys in subject.required if not any(key in found for key in keys)]
    missing += [
        r for r, fy in (("rho_v", "fyv"), ("rho_h", "fyh")) if fy in found and r not in found
    ]
    if missing:
        dimension = QUANTITIES[missing[0]][0]
        example = f"{missing[0]}_{dimension.si}" if dimension and dimension.si else missing[0]
        raise InputError(
            f"{origin}: no column for {', '.join(missing)} among {_listed(headers)}. "
            f'Add it, or name it as in --column "{example}=YOUR HEADER".'
        )
    if any(column.unit in US_UNITS for column in found.values()):
        for key, column in found.items():
            if column.unit is None and (dimension := QUANTITIES[key][0]) and dimension.us:
                raise InputError(
                    f'{origin}: "{column.header}" has no unit, beside columns in US units. '
                    f"Head it {key}_{dimension.us} or {key}_{dimension.si}."
                )


def _listed(headers: list[str]) -> str:
    return ", ".join(f'"{header[:40]}"' for header in headers[:40] if header)
