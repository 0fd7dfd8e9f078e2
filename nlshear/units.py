"""Units of measure. Inside the package everything is N, mm and MPa."""

import re
from dataclasses import dataclass
from typing import Literal

System = Literal["SI", "US"]

INCH = 25.4
KIP = 4448.2216152605
KSI = KIP / INCH**2
PSI = KSI / 1000


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity: the unit that each system uses, and the size of every known unit."""

    name: str
    si: str
    us: str
    sizes: dict[str, float]

    def unit(self, system: System) -> str:
        return self.si if system == "SI" else self.us

    def size(self, system: System) -> float:
        """One unit of the system, in N, mm and MPa."""
        return self.sizes[(self.si if system == "SI" else self.us).lower()]

    def show(self, value: float, system: System) -> str:
        """An internal value as text in the user's units, to four figures."""
        rounded = float(f"{value / self.size(system):.4g}")
        return f"{rounded:.12g} {self.unit(system)}".strip()

    def parse(self, text: str, system: System) -> float:
        """The internal value of text such as "4668 psi"; a bare number takes the system's unit."""
        text = " ".join(text[:1000].translate(_TYPESET).split())
        if self.name == "length" and (both := _FEET_AND_INCHES.fullmatch(text)):
            return self.parse(f"{both[1]} ft", system) + self.parse(f"{both[2]} in", system)
        match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST else None
        if match is None:
            raise ValueError(f"is not {one(self.name)}. Write a number, or a number and its unit")
        unit = re.sub(r"[\s^*·.]", "", match[2].lower()).replace("²", "2").replace("³", "3")
        unit = _SPELLINGS.get(unit, unit)
        if unit and unit not in self.sizes:
            known = ", ".join(_CAPITALS.get(name, name) for name in self.sizes if name)
            raise ValueError(f"is not {one(self.name)}. Write a number, bare or with {known}")
        return _number(match[1], unit) * (self.sizes[unit] if unit else self.size(system))


def one(noun: str) -> str:
    """The noun with its indefinite article."""
    return f"an {noun}" if noun.startswith(("a", "e", "i", "o")) else f"a {noun}"


def _number(text: str, unit: str) -> float:
    if fraction := re.fullmatch(_FRACTION, text):
        whole, above, below = (int(part or 0) for part in fraction.groups())
        return whole + above / below
    if re.fullmatch(_GROUPED, text):
        if re.fullmatch(r"[+-]?\d+,\d+", text) and unit not in ("psi", "lb", "lbf"):
            whole_number, decimal = text.replace(",", ""), text.replace(",", ".")
            raise ValueError(f"is ambiguous. Write {whole_number} or {decimal}")
        text = re.sub("[ ,]" if "," in text and " " not in text else " ", "", text)
    return float(text.replace(",", "."))


_LONGEST = 80
_FRACTION = r"(?:(\d+)[ -])?(\d+)/([1-9]\d*)"
_GROUPED = r"[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d+)?|(?: \d{3})+(?:[.,]\d+)?)"
_DECIMAL = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"
_QUANTITY = re.compile(
    rf"((?:\d+[ -])?\d+/[1-9]\d*|{_GROUPED}|{_DECIMAL})\s*((?:[^\d\s.,].*)?)", re.ASCII
)
_FEET_AND_INCHES = re.compile(r"""(\d+) *(?:'|ft)[ -]*(\d[\d ./-]*?) *(?:"|in)""")
_TYPESET = str.maketrans("−’′”″％", "-''\"\"%") | str.maketrans(
    {"¼": " 1/4", "½": " 1/2", "¾": " 3/4"}
)
_SPELLINGS = {
    '"': "in", "''": "in", "inch": "in", "inches": "in", "'": "ft", "foot": "ft", "feet": "ft",
    "sqin": "in2", "lbs": "lb", "percent": "%", "degrees": "deg",
    "k/ft": "klf", "kips/ft": "klf", "lb/ft": "plf", "lbs/ft": "plf", "kips/in": "kip/in",
}  # fmt: skip
_CAPITALS = {
    "mpa": "MPa", "n/mm2": "N/mm2", "gpa": "GPa", "kpa": "kPa", "n": "N", "kn": "kN", "mn": "MN",
    "kn-m": "kN-m", "knm": "kNm", "kn/m3": "kN/m3", "kn/m": "kN/m", "n/mm": "N/mm",
}  # fmt: skip

LENGTH = Dimension(
    "length", "mm", "in", {"mm": 1, "cm": 10, "m": 1000, "in": INCH, "ft": 12 * INCH}
)
AREA = Dimension("area", "mm2", "in2", {"mm2": 1, "cm2": 100, "m2": 1e6, "in2": INCH**2})
STRESS = Dimension(
    "stress", "MPa", "ksi", {"mpa": 1, "n/mm2": 1, "gpa": 1e3, "kpa": 1e-3, "ksi": KSI, "psi": PSI}
)
FORCE = Dimension(
    "force",
    "kN",
    "kip",
    {"n": 1, "kn": 1e3, "mn": 1e6, "kip": KIP, "kips": KIP, "lb": KIP / 1e3, "lbf": KIP / 1e3},
)
_KLF = KIP / (12 * INCH)
LINE_LOAD = Dimension(
    "load per length",
    "kN/m",
    "klf",
    {"kn/m": 1, "n/mm": 1, "klf": _KLF, "kip/ft": _KLF, "kip/in": KIP / INCH, "plf": _KLF / 1e3},
)
MOMENT = Dimension(
    "moment",
    "kN-m",
    "kip-in",
    {"kn-m": 1e6, "knm": 1e6, "kip-in": KIP * INCH, "kip-ft": 12 * KIP * INCH},
)
UNIT_WEIGHT = Dimension(
    "unit weight", "kN/m3", "pcf", {"kn/m3": 1e-6, "pcf": KIP / 1e3 / (12 * INCH) ** 3}
)
ANGLE = Dimension("angle", "deg", "deg", {"deg": 1, "°": 1})
RATIO = Dimension("ratio", "", "", {"": 1, "%": 0.01})
