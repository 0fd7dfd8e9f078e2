"""A row's numbers, and the parts of a member that every kind of table describes alike."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from nlshear.units import AREA, FORCE, LENGTH, STRESS, Dimension, System

_DEPTH_OVER_HEIGHT = 0.9
_YIELD_STRESS = 500.0
_BAR_COUNT = 4
_AGREEMENT = 0.05  # of two columns that give one quantity, each rounded

SHARED_COLUMNS = {
    "concrete.fc": "fc", "concrete.aggregate_size": "ag", "bars.0.depth": "d",
    "bars.0.ratio": "rho_l", "bars.0.area": "As", "bars.0.fy": "fy", "bars.0.count": "bar_count",
    "stirrups.ratio": "rho_v", "stirrups.fy": "fyv", "web_bars.ratio": "rho_h",
    "web_bars.fy": "fyh", "test.shear": "V_test", "test.deflection": "deflection_test",
    "bars.0.loss": "bar_loss", "stirrups.loss": "stirrup_loss",
    "stirrups.spacing": "stirrup_spacing",
}  # fmt: skip


@dataclass(frozen=True)
class Values:
    row: Mapping[str, float]
    """In N, mm and MPa."""
    units: System
    assumed: list[str] = field(default_factory=list)

    def given(self, key: str, default: float | None = None, sentence: str = "") -> float:
        """A number that may not be zero. `sentence` states the default, if that is used."""
        if self.row.get(key) == 0:
            raise ValueError(f"{key} is zero. Give its value.")
        if key in self.row:
            return self.row[key]
        if default is None:
            raise ValueError(f"{key} is empty. Give its value.")
        self.assumed.append(sentence)
        return default

    def shown(self, value: float, dimension: Dimension = LENGTH) -> float:
        """In the member's units."""
        return rounded(value / dimension.size(self.units))

    def yield_stress(self, key: str, default: float = _YIELD_STRESS) -> float:
        sentence = f"{key} is {STRESS.show(default, self.units)}."
        return self.shown(self.given(key, default, sentence), STRESS)

    def bar_count(self, where: str) -> int:
        count = self.given("bar_count", _BAR_COUNT, f"{where} one layer of {_BAR_COUNT} bars.")
        if count != round(count):
            raise ValueError("bar_count is not a whole number. Correct it.")
        return round(count)

    def section(self) -> tuple[float, float, float, float]:
        """The width, the effective depth, the shear span and the height."""
        width, depth = self.given("b"), self.given("d")
        by_ratio = "a_d" in self.row and "a" not in self.row
        a = self.given("a_d") * depth if by_ratio else self.given("a")
        sentence = f"The height is d/{_DEPTH_OVER_HEIGHT}."
        height = self.given("h", depth / _DEPTH_OVER_HEIGHT, sentence)
        if not height / 2 < depth < height:
            raise ValueError("d is not between half the height and the height. Check both.")
        return width, depth, a, height

    def tie(self, width: float, depth: float, a: float) -> dict[str, Any]:
        """The main bars, with their `ratio` of b d or their `area`."""
        row, count = self.row, self.bar_count("The tie is")
        tie = {"count": count, "fy": self.yield_stress("fy"), **self._loss("bar_loss")}
        if "As" in row and "rho_l" not in row:
            tie["area"] = self.shown(self.given("As"), AREA)
        else:
            tie["ratio"] = rounded(self.given("rho_l"))
        for key, used, value in (
            ("a_d", "a", a / depth),
            ("As", "rho_l", row.get("rho_l", 0) * width * depth),
        ):
            if key in row and used in row and abs(row[key] - value) > _AGREEMENT * value:
                self.assumed.append(f"{key} does not agree with {used}, and is not used.")
        return tie

    def web_steel(
        self, ratio: str, fy: str, default: float | None = None, scale: float = 1.0
    ) -> dict[str, float] | None:
        """The table of the steel in these two columns, if there is any."""
        if ratio not in self.row:
            self.assumed.append(f"{ratio} is zero.")
        if not self.row.get(ratio):
            return None
        stress = self.yield_stress(fy, default or _YIELD_STRESS)
        steel = {"ratio": rounded(self.row[ratio] * scale), "fy": stress}
        if ratio != "rho_v":
            return steel
        if spacing := self.row.get("stirrup_spacing"):
            steel["spacing"] = self.shown(spacing)
        return steel | self._loss("stirrup_loss")

    def _loss(self, key: str) -> dict[str, float]:
        if self.row.get(key, 0) > 1:
            raise ValueError(f"{key} is over 100 %. Give the share of the area that is lost.")
        return {"loss": rounded(self.row[key])} if self.row.get(key) else {}

    def document(self, **tables: Any) -> dict[str, Any]:
        """The member of these tables and the row's concrete and result. Empty ones are left out."""
        concrete = {"fc": self.shown(self.given("fc"), STRESS)}
        test = {"shear": self.shown(self.given("V_test"), FORCE)}
        if "ag" in self.row:
            concrete["aggregate_size"] = self.shown(self.row["ag"])
        if self.row.get("deflection_test"):
            test["deflection"] = self.shown(self.row["deflection_test"])
        present = {key: table for key, table in tables.items() if table}
        return {"units": self.units, "concrete": concrete, **present, "test": test}


def rounded(value: float) -> float:
    """Without the last digits that a change of units leaves."""
    return float(f"{value:.13g}")
