"""The force that a tie's anchorage can develop."""

from collections.abc import Sequence
from functools import reduce

from nlshear.codes.base import Bar, Edition
from nlshear.codes.checks import Breach, Effect, Resistance, Term
from nlshear.stm.core import modes
from nlshear.stm.core.truss import Limit, Tie
from nlshear.units import AREA, LENGTH, STRESS

_IDLE = 1e-6  # utilisation: a tie with less needs no anchorage


def developed(
    edition: Edition,
    layers: Sequence[tuple[Bar, float]],
    available: float | Sequence[float],
    place: str,
    slender: bool = False,
) -> Resistance:
    """The yield force of layers of bars, each in proportion to its development length.

    In a truss, a layer under the edition's least length adds nothing to the factored force. If all
    are, the factored force only stands in, and its breach voids the factored capacity. At the end
    of a slender span the codes count any length, and one under the least is a fault of detailing.
    """
    shortest = edition.least_embedment if slender else edition.least_anchorage
    least = [None if bar.end == "full" else shortest(bar) for bar, _ in layers]
    room = available if isinstance(available, Sequence) else [available] * len(layers)
    barred = [
        k if k and has < k.value * (1 - 1e-9) else None for k, has in zip(least, room, strict=True)
    ]
    subject, parts = f"The {place}".replace("{", "(").replace("}", ")"), []
    for number, ((bar, area), length, rule) in enumerate(zip(layers, room, barred, strict=True), 1):
        mark = f",{number}" * (len(layers) > 1)
        fy, steel = Term(f"fy{mark}", bar.fy, STRESS), Term(f"As{mark}", area, AREA)
        part = edition.tie(bar.fy)._replace(formula=f"{{fy{mark}}}", terms=(fy,)).times(steel)
        if bar.end == "full":
            parts.append(part)
            continue
        needed, has = edition.development(bar), Term("la", length, LENGTH)
        share = min(max(length, 0.0) / needed.nominal, 1.0)
        lengths = Term(f"la{mark}", length, LENGTH), Term(f"ld{mark}", needed.nominal, LENGTH)
        part = Resistance(
            f"{part.formula} × min(1, {{la{mark}}} / {{ld{mark}}})",
            part.terms + lengths,
            needed.clause,
            share * part.nominal,
            share * part.factored * (not rule or slender or all(barred)),
            part.breaches,
        )
        if rule:
            effect: Effect = "breaks" if slender else "voids" if all(barred) else "limits"
            text = f"{subject} is {{la}} long, under the {{least}} that {{clause}} requires. "
            terms = has, Term("least", rule.value, LENGTH)
            text += _OUTCOMES[effect]
            part = part.breaching(Breach("anchorage", rule.clause, text, terms, effect, _IDLE))
        elif share < 1:
            text = (
                f"{subject} is shorter than the development length of {{clause}}: it has {{la}} "
                "and needs {ld}. The bars count in proportion to the length that they have."
            )
            terms = has, Term("ld", needed.nominal, LENGTH)
            part = part.breaching(Breach("anchorage", needed.clause, text, terms, "limits", _IDLE))
        parts.append(part)
    return reduce(Resistance.plus, parts)


_OUTCOMES = {
    "voids": "So there is no factored capacity. The nominal one counts the bars in proportion to "
    "their length. Make them longer.",
    "limits": "The factored capacity leaves these bars out. The nominal one counts them in "
    "proportion to their length.",
    "breaks": "The bars count in proportion to their length, but must be made longer.",
}


def anchorage_limit(edition: Edition, tie: Tie, bar: Bar, available: float, node: str) -> Limit:
    """The check of one tie's end, which has `available` length beyond the critical section."""
    return layered_anchorage(edition, tie.name, [(bar, tie.area)], available, node)


def layered_anchorage(
    edition: Edition,
    tie: str,
    layers: Sequence[tuple[Bar, float]],
    available: float | Sequence[float],
    node: str,
    slender: bool = False,
) -> Limit:
    """The same for a tie of several layers, each with its area, and one length or one each."""
    element = f"anchorage of tie {tie} at node {node}"
    held = developed(edition, layers, available, element, slender)
    return Limit(element, modes.ANCHORAGE, held, members={tie: 1})
