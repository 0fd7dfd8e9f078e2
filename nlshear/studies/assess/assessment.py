"""What an assessment gives, in the member's units."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from nlshear.result import FORMAT_VERSION, Span, Status, convert
from nlshear.studies.assess.estimate import Estimate
from nlshear.studies.assess.prediction import Prediction
from nlshear.studies.assess.scatter import Range
from nlshear.studies.assess.site import Gauge
from nlshear.tabular import Row, Tabular, without
from nlshear.units import System


@dataclass(frozen=True, eq=False)
class Assessment(Tabular):
    """Capacities and the demand are shears in `span`, and loads are totals on the member.

    A range is (low, high). What the method cannot give is None, and `warnings` says why.
    `to_frame()` has a row for each method.
    """

    method: str
    units: System
    status: Status
    gauge: Gauge
    reading: float
    """With `gauge`, the one of `readings` that governs."""
    measured: Literal["under_load", "after_unloading"]
    capacity: float | None = None
    capacity_range: Range | None = None
    residual_capacity: float | None = None
    residual_capacity_range: Range | None = None
    shear_reached: float | None = None
    shear_reached_range: Range | None = None
    past_peak: bool | None = None
    past_peak_range: tuple[bool, bool] | None = None
    beyond_curve: bool | None = None
    demand: float | None = None
    margin: float | None = None
    """The residual capacity less the demand."""
    margin_range: Range | None = None
    failure_mode: str | None = None
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    span: Span | None = None
    readings: Mapping[Gauge, float] = field(default_factory=dict)
    load: float | None = None
    """The load that acted at the readings, as it was given."""
    consistent: bool | None = None
    """Whether the readings and the load fit one state. None for one reading alone."""
    load_reached: float | None = None
    load_reached_range: Range | None = None
    earlier_load: float | None = None
    """`load_reached`, where that is more than the load at the readings."""
    strength_factor: float | None = None
    """Under 1 where the readings are large for their load. It is in every residual figure."""
    residual_load: float | None = None
    residual_load_range: Range | None = None
    rating_factor: float | None = None
    rating_factor_range: Range | None = None
    rating_method: str | None = None
    """The method whose design value the rating factor rests on."""
    action_crack_width: float | None = None
    action_load: float | None = None
    """The load under which the crack is read against `action_crack_width`."""
    methods_agree: bool | None = None
    """Whether the methods' ranges of the residual capacity overlap. None for one method."""
    methods: tuple["Assessment", ...] = field(default=(), repr=False)
    """The same assessment by each nonlinear method that applies, the chosen one first."""
    _prediction: Prediction | None = field(default=None, repr=False)
    _estimate: Estimate | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The assessment as `--json` prints it."""
        fields = {name: value for name, value in vars(self).items() if name[0] != "_"}
        fields["span"] = self.span and {"start": self.span.start, "end": self.span.end}
        fields["methods"] = [
            without(one.to_dict(), "methods", "methods_agree") for one in self.methods
        ]
        plain: dict[str, Any] = convert({"format_version": FORMAT_VERSION, **fields}, self.units)
        return plain

    def _rows(self) -> Iterable[Row]:
        """The first row is the recommendation, with its warnings on the other methods."""
        own = self.to_dict()
        others = [row for row in own["methods"] if row["method"] != self.method]
        span = own["span"] or {"start": None, "end": None}
        rows = [without(own, "methods", "methods_agree"), *others]
        return [{**row, "span": row["span"] or span} for row in rows]
