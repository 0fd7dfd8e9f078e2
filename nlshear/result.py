"""What an analysis gives: a back end's `Response`, and the user's `Result` made from it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from nlshear.errors import InputError
from nlshear.notes import FailureMode, Note, Quantity
from nlshear.tabular import Row, Tabular, without
from nlshear.units import FORCE, LENGTH, System

Status = Literal["ok", "not_converged", "not_applicable"]
FORMAT_VERSION = 1
_NAMED_SPANS = {"critical_span": "peak_shear", "factored_span": "factored_shear"}
"""The fields that name one span, and the field that holds the shear in it."""
_LATER = ("details", "assumptions", "spans", *_NAMED_SPANS)
_OPTIONAL_FIELDS: dict[str, Any] = {
    "spans": (),
    "critical_span": None,
    "factored_span": None,
    "live_factor": None,
}
"""What a stored result may lack."""


@dataclass(frozen=True, eq=False)
class Curve(Tabular):
    """The response in the order of loading; the deflection falls where it snaps back."""

    deflection: NDArray[np.float64]
    load: NDArray[np.float64]
    shear: NDArray[np.float64]

    def _rows(self) -> Iterable[Row]:
        points = np.column_stack(tuple(vars(self).values())).tolist()
        return (dict(zip(vars(self), point, strict=True)) for point in points)


@dataclass(frozen=True)
class Span:
    """A shear span of a beam, and the greatest shear in it as a magnitude."""

    start: float
    end: float
    shear: float

    @property
    def length(self) -> float:
        return self.end - self.start


@dataclass(frozen=True)
class Scatter:
    """The statistics of test/predicted shear for a method, over `n` tests."""

    n: int
    mean: float
    cov: float
    p05: float
    basis: str
    """What the tests were."""


@dataclass(eq=False)  # never changed, but a frozen class is slow to make
class Response:
    """A back end's answer, in N, mm and MPa. Its loads are totals, held dead loads included."""

    status: Status
    peak_load: float | None = None
    peak_shear: float | None = None
    deflection_at_peak: float | None = None
    failure_mode: FailureMode | None = None
    curve: Curve | None = None
    factored_load: float | None = None
    factored_shear: float | None = None
    spans: tuple[Span, ...] = ()
    """A beam's shear spans at the peak, from left to right."""
    critical_span: Span | None = None
    """The one of `spans` that fails. `peak_shear` is its shear."""
    factored_span: Span | None = None
    """The span that governs at the factored load. `factored_shear` is its shear."""
    warnings: tuple[Note, ...] = ()
    assumptions: Iterable[Note] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    """The back end's own typed dictionary, with a `Quantity` for each value that has a unit."""
    live_factor: float | None = None
    """The multiple of the live loads at the peak. The back ends leave it to `methods`."""
    drawing: object = None
    """The back end's own data for figures and fields. It stays in N and mm, and out of JSON."""

    def but(self, **changes: Any) -> "Response":
        """`dataclasses.replace`, in a tenth of its time."""
        other = object.__new__(Response)
        other.__dict__ = self.__dict__ | changes
        return other


@dataclass(frozen=True, eq=False)
class Result(Tabular):
    """One method's answer for one member, in the member's units.

    `to_frame()` gives it as one row, and `curve.to_frame()` gives a row for each point.
    """

    method: str
    units: System
    status: Status
    peak_load: float | None
    peak_shear: float | None
    deflection_at_peak: float | None
    failure_mode: str | None
    curve: Curve | None = field(repr=False)
    factored_load: float | None
    factored_shear: float | None
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]
    seconds: float
    details: Mapping[str, Any] = field(repr=False)
    scatter: Scatter | None = None
    _drawing: object = field(default=None, repr=False)
    # A plain default would be found on the class, and never reach `__getattr__`.
    spans: tuple[Span, ...] = field(default_factory=tuple)
    critical_span: Span | None = field(default_factory=type(None))
    factored_span: Span | None = field(default_factory=type(None))
    live_factor: float | None = None
    _response: Response | None = field(default=None, repr=False)
    """The typed answer behind this one, for the studies. A stored result has none."""

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """The fields that `finish` leaves out are made when they are first read."""
            if name not in _LATER or (response := self._response) is None:
                if name in _OPTIONAL_FIELDS:  # in a pickle that lacks it
                    return _OPTIONAL_FIELDS[name]
                raise AttributeError(f"'Result' object has no attribute '{name}'")
            found = getattr(response, name)
            if name == "details":
                found = convert(found, self.units)
            elif name == "assumptions":
                found = self._defaults + _worded(found, self.units)
            elif name == "spans":
                found = tuple(_in_units(span, self.units) for span in found)
            else:
                found = found and _in_units(found, self.units)
            return vars(self).setdefault(name, found)

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        fields = {name: getattr(self, name) for name in Result.__annotations__ if name[0] != "_"}
        fields["curve"] = vars(self.curve) if self.curve else None
        fields["scatter"] = vars(self.scatter) if self.scatter else None
        fields["spans"] = [vars(span) for span in self.spans]
        for name in _NAMED_SPANS:
            span = fields[name]
            fields[name] = span and {"start": span.start, "end": span.end}
        plain: dict[str, Any] = convert({"format_version": FORMAT_VERSION, **fields}, self.units)
        return plain

    def _rows(self) -> Iterable[Row]:
        row = without(self.to_dict(), "curve", "details", "spans", "scatter", *_NAMED_SPANS)
        span, scatter = self.critical_span, self.scatter
        row["critical_span"] = {"start": span and span.start, "end": span and span.end}
        row["scatter"] = {key: scatter and getattr(scatter, key) for key in ("n", "mean", "cov")}
        return [row]

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Result":
        """The result that `to_dict` or `--json` gave, without the data for its figures."""
        version = stored.get("format_version") if isinstance(stored, Mapping) else None
        if not isinstance(version, int):
            raise InputError("This is not a stored result. Give one result, as --json prints it.")
        if version > FORMAT_VERSION:
            raise InputError(f"The result is in format {version}. Upgrade nlshear to read it.")
        try:
            stored = {**_OPTIONAL_FIELDS, **stored}
            values = {name: stored[name] for name in cls.__annotations__ if name[0] != "_"}
            values["spans"] = tuple(Span(s["start"], s["end"], s["shear"]) for s in values["spans"])
            for name, shear in _NAMED_SPANS.items():
                if span := values[name]:
                    values[name] = Span(span["start"], span["end"], values[shear])
            if curve := values["curve"]:
                arrays = (np.array(curve[name], dtype=float) for name in Curve.__annotations__)
                values["curve"] = Curve(*arrays)
            if scatter := values["scatter"]:
                values["scatter"] = Scatter(*(scatter[name] for name in Scatter.__annotations__))
            values |= {name: tuple(values[name]) for name in ("warnings", "assumptions")}
        except KeyError as error:
            raise InputError(f"The stored result lacks {error}. Run it again.") from None
        except (TypeError, ValueError) as error:
            raise InputError(f"The stored result is damaged: {error}. Run it again.") from None
        return cls(**values)


class Results(list[Result], Tabular):
    """Several methods' results for one member. `to_frame()` has a row for each."""

    def _rows(self) -> Iterable[Row]:
        return [row for result in self for row in result._rows()]


def finish(
    response: Response,
    method: str,
    units: System,
    assumptions: tuple[str, ...],
    seconds: float,
    scatter: Scatter | None = None,
) -> Result:
    """Convert a back end's response to the user's units, but for the fields of `_LATER`."""
    force, length = FORCE.size(units), LENGTH.size(units)
    curve, mode = response.curve, response.failure_mode
    if curve:
        deflection = curve.deflection if length == 1 else curve.deflection / length
        curve = Curve(deflection, curve.load / force, curve.shear / force)
    result = object.__new__(Result)
    result.__dict__.update(
        method=method,
        units=units,
        status=response.status,
        peak_load=_scaled(response.peak_load, force),
        peak_shear=_scaled(response.peak_shear, force),
        deflection_at_peak=_scaled(response.deflection_at_peak, length),
        failure_mode=mode.words if mode else None,
        curve=curve,
        factored_load=_scaled(response.factored_load, force),
        factored_shear=_scaled(response.factored_shear, force),
        warnings=_worded(response.warnings, units),
        seconds=seconds,
        scatter=scatter,
        live_factor=response.live_factor,
        _defaults=assumptions,
        _drawing=response.drawing,
        _response=response,
    )
    return result


def _scaled(value: float | None, size: float) -> float | None:
    return None if value is None else float(value) / size


def _in_units(span: Span, units: System) -> Span:
    force, length = FORCE.size(units), LENGTH.size(units)
    return Span(float(span.start) / length, float(span.end) / length, float(span.shear) / force)


def _worded(notes: Iterable[Note], units: System) -> tuple[str, ...]:
    return tuple({note.worded(units): None for note in notes}) if notes else ()


def convert(value: Any, units: System) -> Any:
    """A tree of values as JSON can hold it: quantities in `units`, and None where not finite."""
    if isinstance(value, Quantity):
        amount = value.value if isinstance(value.value, float) else np.asarray(value.value, float)
        value = amount / value.dimension.size(units)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.ndarray | np.generic):
        array = np.asarray(value)
        if array.dtype.kind == "f" and np.count_nonzero(np.isfinite(array)) < array.size:
            return np.where(np.isfinite(array), array.astype(object), np.array(None)).tolist()
        return array.tolist()
    if isinstance(value, dict | Mapping):
        return {key: convert(item, units) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [convert(item, units) for item in value]
    return value
