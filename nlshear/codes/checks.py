"""A resistance with its working, and the rules that a member breaks. N, mm and MPa."""

import re
from typing import Literal, NamedTuple

from nlshear.notes import Note, Topic
from nlshear.units import RATIO, Dimension, System

_SYMBOL = re.compile(r"\{([^}]*)\}")


class Term(NamedTuple):
    symbol: str
    value: float
    dimension: Dimension = RATIO


Kind = Literal["anchorage", "least steel", "spacing", "ductility", "geometry", "scope"]
Effect = Literal["limits", "breaks", "voids"]
"""The capacity allows for the rule; the member breaks it; or that leaves no factored capacity."""


class Breach(NamedTuple):
    """A rule that a member falls short of. `text` names its terms, and {clause}, in braces."""

    kind: Kind
    clause: str
    text: str
    terms: tuple[Term, ...] = ()
    effect: Effect = "breaks"
    above: float = 0.0
    """On a resistance: the utilisation over which the rule comes into play."""
    topic: Topic = Topic.CODE_RULE

    @property
    def note(self) -> Note:
        terms, text = {k.symbol: k for k in self.terms}, self.text.replace("{clause}", self.clause)
        values = tuple((terms[k].value, terms[k].dimension) for k in _SYMBOL.findall(text))
        return Note(self.topic, _SYMBOL.sub("{}", text), values)


class Resistance(NamedTuple):
    """A force or a stress. `formula` gives the nominal value and names its terms in braces."""

    formula: str
    terms: tuple[Term, ...]
    clause: str
    nominal: float
    factored: float
    breaches: tuple[Breach, ...] = ()

    def value(self, factored: bool) -> float:
        return self.factored if factored else self.nominal

    def times(self, *terms: Term) -> "Resistance":
        """This product multiplied further, as a stress is by the sides of its area."""
        formula, scale = self.formula, 1.0
        for term in terms:
            formula += f" × {{{term.symbol}}}"
            scale *= term.value
        values = self.nominal * scale, self.factored * scale
        return Resistance(formula, self.terms + terms, self.clause, *values, self.breaches)

    def plus(self, other: "Resistance") -> "Resistance":
        return Resistance(
            f"{self.formula} + {other.formula}",
            self.terms + other.terms,
            self.clause if other.clause in self.clause else f"{self.clause}; {other.clause}",
            self.nominal + other.nominal,
            self.factored + other.factored,
            self.breaches + other.breaches,
        )

    def breaching(self, *breaches: Breach) -> "Resistance":
        return Resistance(*self[:-1], self.breaches + breaches) if breaches else self

    def noting(self, *terms: Term) -> "Resistance":
        """With values that the formula's factors were worked out from."""
        return Resistance(self.formula, self.terms + terms, *self[2:]) if terms else self

    def symbols(self) -> str:
        return _SYMBOL.sub(r"\1", self.formula)

    def numbers(self, system: System) -> str:
        """The formula with its values put in, then the values that lie behind them."""
        shown = {term.symbol: term.dimension.show(term.value, system) for term in self.terms}
        used = _SYMBOL.findall(self.formula)
        behind = ", ".join(f"{name} = {text}" for name, text in shown.items() if name not in used)
        working = _SYMBOL.sub(lambda match: shown[match[1]], self.formula)
        return f"{working}, with {behind}" if behind else working


def product(clause: str, phi: float, *terms: Term, constant: float = 1.0) -> Resistance:
    """The product of some terms, with the resistance factor `phi`."""
    formula, value = "" if constant == 1 else f"{constant:g} × ", constant
    for symbol, size, _ in terms:
        formula += f"{{{symbol}}} × "
        value *= size
    return Resistance(formula[:-3], terms, clause, value, phi * value)
