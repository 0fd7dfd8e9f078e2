"""What an edition counts of the concrete and the steel, and how it cites its clauses."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, ClassVar, TypeVar, cast

from nlshear.codes.checks import Breach, Resistance, Term
from nlshear.member.options import StmOptions
from nlshear.units import STRESS

NORMAL_WEIGHT = 2.4e-5
GRAVITY = 9.80665e-9
"""The unit weight, in N/mm³, of a density of 1 kg/m³."""
GOVERNS = 0.99
"""The utilisation over which a check counts as setting the capacity."""
_Rule = TypeVar("_Rule", bound=Callable[..., Resistance | None])


class Materials(ABC):
    title: ClassVar[str]
    clauses: ClassVar[dict[str, str]]
    """The clause of each rule that editions share, by the name that `clause` is given."""
    assumptions: ClassVar[tuple[str, ...]] = ()
    """What every result by this edition must say."""
    tie_phi: ClassVar[float]
    design_yield: ClassVar[float] = math.inf
    """The most yield stress that a factored resistance may count."""
    stirrup_yield: ClassVar[float] = math.inf
    """The same, where it is lower for stirrups and other ties that are not longitudinal."""
    weakest_concrete: ClassVar[float] = 0.0
    strongest_concrete: ClassVar[float] = math.inf
    """The most that a factored resistance counts."""

    def __init__(self, options: StmOptions | None, unit_weight: float | None = None) -> None:
        self.options, self.unit_weight = options or StmOptions(), unit_weight or NORMAL_WEIGHT
        self.lightweight = self.lightweight_factor(self.unit_weight)
        """λ or η1, on the concrete's tensile strength."""

    @abstractmethod
    def lightweight_factor(self, unit_weight: float) -> float: ...

    def light(self, root: Term) -> Term:
        """A root of the concrete's strength, times λ."""
        symbol = "λ" * (self.lightweight < 1) + root.symbol
        return Term(symbol, self.lightweight * root.value, STRESS)

    def light_bond(self, straight: bool) -> float:
        """λ in a development length where it goes by the aggregate: a straight bar in lightweight
        concrete is at least 1.2 times as long, and a hook 1.3 times."""
        return (
            1.0 if self.lightweight == 1 else min(self.lightweight, 1 / (1.2 if straight else 1.3))
        )

    def cite(self, clause: str) -> str:
        return f"{self.title} {clause}"

    def clause(self, rule: str) -> str:
        return self.cite(self.clauses[rule])

    def scope(self, fc: float) -> Iterator[Breach]:
        """What the edition says of the concrete itself."""
        if fc > self.strongest_concrete * (1 + 1e-9):
            text = (
                "{clause} covers concrete of up to {most}. The factored capacity counts no more; "
                "the nominal one takes the concrete as given."
            )
            most = Term("most", self.strongest_concrete, STRESS)
            yield Breach("scope", self.clause("concrete"), text, (most,), "limits")
        if fc < self.weakest_concrete * (1 - 1e-9):
            text = (
                "{clause} asks for concrete of at least {least}. This concrete is weaker, and "
                "the edition's rules are applied to it all the same."
            )
            least = Term("least", self.weakest_concrete, STRESS)
            yield Breach("scope", self.clause("concrete"), text, (least,))
        if self.lightweight < 1:
            text = (
                "By its unit weight the concrete is lightweight, so {clause} takes a factor of {λ} "
                "on its strength in shear and bond. Nodes keep the strength of normal-weight "
                "concrete. Check the factor against the mix."
            )
            factor = Term("λ", round(self.lightweight, 3))
            yield Breach("scope", self.clause("lightweight"), text, (factor,), "limits")

    def counted_yield(self, fy: float, stirrups: bool = False) -> float:
        return min(fy, self.design_yield, self.stirrup_yield if stirrups else math.inf)

    def tie(self, fy: float, stirrups: bool = False) -> Resistance:
        """`stirrups` marks any tie that is not longitudinal: hangers and web steel too."""
        counted = self.counted_yield(fy, stirrups)
        terms, clause, breaches = (Term("fy", fy, STRESS),), self.clause("tie"), []
        if fy > counted * (1 + 1e-9):
            text = (
                f"{{clause}} lets a design count a yield stress of at most {{most}} in "
                f"{'stirrups' if stirrups else 'bars'}. The factored capacity keeps to that; the "
                "nominal one takes the steel as given."
            )
            rule = self.clause("stirrup yield" if counted < self.design_yield else "yield")
            breaches.append(Breach("scope", rule, text, (Term("most", counted, STRESS),), "limits"))
        return Resistance("{fy}", terms, clause, fy, self.tie_phi * counted, tuple(breaches))


def covered(rule: _Rule) -> _Rule:
    """Keeps a rule's factored value to the strongest concrete that the edition covers.

    The rule's first argument is the concrete's strength, or has it as `fc`.
    """

    @wraps(rule)
    def kept(edition: Materials, given: Any, *rest: Any) -> Resistance | None:
        found, most = rule(edition, given, *rest), edition.strongest_concrete
        if found is None or getattr(given, "fc", given) <= most:
            return found
        design = rule(edition, given._replace(fc=most) if hasattr(given, "fc") else most, *rest)
        return found._replace(factored=(design or found).factored)

    return cast(_Rule, kept)


def lesser(*ways: Resistance) -> Resistance:
    """The least of several bounds, for the nominal and the factored value alike."""
    least = min(ways, key=lambda way: way.nominal)
    return least._replace(factored=min(way.factored for way in ways))


def greater(*ways: Resistance) -> Resistance:
    """The best of several ways to a resistance, for the nominal and the factored value alike."""
    best = max(ways, key=lambda way: way.nominal)
    return best._replace(factored=max(way.factored for way in ways))


def fc_term(fc: float, symbol: str = "f'c") -> Term:
    return Term(symbol, fc, STRESS)


def root_mpa(fc: float, symbol: str) -> Term:
    """The root of the strength in MPa, at most 8, which the codes treat as a stress."""
    return Term(symbol, min(math.sqrt(fc), 8.0), STRESS)
