"""What must be true of every method's answer, whatever that answer is."""

import json
import math
import re
import traceback
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from random import Random

import nlshear
from nlshear import InputError, Member, Result
from nlshear.methods import METHODS
from nlshear.units import FORCE, LENGTH
from validation.generated.changes import CHANGES, Change, described
from validation.generated.members import Document, Generated, generate

EDITIONS = [name for name in METHODS if name.startswith("stm:")]
SAME = {"2pkt": 1e-4, "stm": 1e-3, "fe": 0.01}
"""How far the same member, described another way, may differ: each solver's own tolerance."""
STATICS = 0.002  # of the load; the finite elements balance their forces this closely
MINOR_SHEAR = 0.2  # of the critical span's; bending in such a stretch lies beside that span
HIGHEST_BOUND = 1.15  # of the finite elements' peak


@dataclass(frozen=True)
class Finding:
    method: str
    rule: str
    text: str
    documents: tuple[Document, ...] = field(default=(), repr=False)


@dataclass
class Trial:
    """One member: how its analyses ended, and what they got wrong."""

    seed: int
    kind: str
    statuses: list[tuple[str, str]] = field(default_factory=list)
    tried: list[tuple[str, str]] = field(default_factory=list)
    """The method and the rule of each comparison that was made."""
    findings: list[Finding] = field(default_factory=list)
    excused: list[Finding] = field(default_factory=list)
    """Those where the result names a threshold, or says that the edition is unsafe."""


def try_member(
    seed: int,
    kind: str | None = None,
    methods: Sequence[str] = ("2pkt", "fe", "stm"),
    changes: int | Sequence[str] = 2,
) -> Trial:
    """Hold one member to every rule. "stm" is an edition drawn at random, and so are `changes`."""
    member, random = generate(seed, kind), Random(seed)
    edition, order = random.choice(EDITIONS), random.sample(list(CHANGES), len(CHANGES))
    names = order if isinstance(changes, int) else changes
    made = {name: CHANGES[name].applied(member, Random(f"{seed} {name}")) for name in names}
    chosen = [(name, change) for name, change in made.items() if change and _is_valid(change[0])]
    trial, results = Trial(seed, member.kind), {}
    for method in (edition if name == "stm" else name for name in methods):
        results[method] = before = _analysed(member, method, trial)
        for name, (other, how) in chosen[: changes if isinstance(changes, int) else None]:
            if before and (after := _analysed(other, method, trial)):
                trial.tried.append((method, name))
                for text in _differences(before, after, CHANGES[name]):
                    documents = (described(member), described(other))
                    named = not CHANGES[name].same_member and _names_a_threshold(before, after)
                    found = Finding(method, name, f"{how}: {text}".lstrip(": "), documents)
                    (trial.excused if named else trial.findings).append(found)
    for method, bound in results.items():
        if method.startswith("stm:") and bound and (peak := results.get("fe")):
            _hold_bound(member, bound, peak, trial)
    return trial


def _is_valid(member: Generated) -> bool:
    """A nudge may push a plate off an edge, which is then rightly refused."""
    try:
        nlshear.load(described(member))
    except InputError:
        return False
    return True


def _analysed(generated: Generated, method: str, trial: Trial) -> Result | None:
    document = described(generated)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            member = nlshear.load(document)
            result = nlshear.analyse(member, method)
            json.dumps(result.to_dict(), allow_nan=False)
    except Exception:
        text = " ".join(traceback.format_exc(-2).split())
        trial.statuses.append((method, "error"))
        trial.findings.append(Finding(method, "clean run", text, (document,)))
        return None
    trial.statuses.append((method, result.status))
    faults = [("clean run", text) for text in _bad_numbers(result)]
    if "section" in document and result.status == "ok" and not faults:
        trial.tried.append((method, "statics"))
        faults += [("statics", text) for text in _against_statics(member, result)]
    trial.findings += [Finding(method, rule, text, (document,)) for rule, text in faults]
    return result


def _bad_numbers(result: Result) -> Iterator[str]:
    if result.status == "not_converged":
        yield "did not converge"
    if result.status == "ok":
        numbers = [result.peak_load, result.peak_shear]
        if result.curve is not None:
            numbers.append(result.deflection_at_peak)
            if not all(map(math.isfinite, [*result.curve.load, *result.curve.deflection])):
                yield "the curve is not finite"
        if not all(number is not None and math.isfinite(number) for number in numbers):
            yield f"the peak is {numbers}"


def _against_statics(beam: Member, result: Result) -> Iterator[str]:
    """The shears again from a free body, with none of nlshear's statics."""
    force, length = FORCE.size(result.units), LENGTH.size(result.units)
    span = result.critical_span
    if span is None or span not in result.spans or span.shear != result.peak_shear:
        yield f"peak_shear {result.peak_shear} is not that of {span} among the spans"
        return
    peaks = [(result.peak_load, result.spans)]
    if result.factored_load and result.factored_span is None:
        yield "the factored load has no span"
    elif result.factored_load and len(beam.supports) == 2:
        peaks.append((result.factored_load, (result.factored_span,)))
    for load, spans in peaks:
        pieces = _free_body(beam, load * force, result)
        for each in spans if pieces else ():
            ends = (each.start * length + 1e-4, each.end * length - 1e-4)
            shear = max(abs(_left_of(pieces, x)) for x in ends) / force
            if abs(shear - each.shear) > STATICS * load:
                yield f"statics gives {shear:.5g} in {each}"
    if place := result.details.get("failure_place"):
        others = [other for other in result.spans if other.shear > MINOR_SHEAR * span.shear]
        low = max((o.end for o in others if o.end <= span.start), default=-math.inf)
        high = min((o.start for o in others if o.start >= span.end), default=math.inf)
        reach = beam.section.height / length / 2
        if not low - reach <= place[0] <= high + reach:
            yield f"it fails at x = {place[0]:.5g}, away from {span}"


Piece = tuple[float, float, float]
"""An upward force in N, spread from one x to another."""


def _free_body(beam: Member, load: float, result: Result) -> list[Piece]:
    """Every force on the beam. The inner reactions are the result's own, if it gives them."""
    places = [(at.x, at.x) for at in beam.loads]
    places += [(line.start, line.end) for line in beam.distributed_loads]
    loads = (*beam.loads, *beam.distributed_loads)
    dead, rising = [one.dead or 0.0 for one in loads], [one.live or one.share for one in loads]
    if load < sum(dead):
        dead, rising = [0.0] * len(loads), dead
    factor = (load - sum(dead)) / sum(rising)
    pieces = [(*at, -d - factor * r) for at, d, r in zip(places, dead, rising, strict=True)]
    if beam.self_weight:
        section = beam.section
        area = section.width * section.height
        area += (section.flange_width - section.width) * section.flange_thickness
        volume = area * (beam.end - beam.start)
        pieces.append((beam.start, beam.end, -beam.concrete.unit_weight * volume))
    first, *inner, last = (support.x for support in beam.supports)
    reactions = _reactions(result)
    if inner and not reactions:
        return []
    for index, x in enumerate(inner, 1):
        pieces.append((x, x, reactions[index] * FORCE.size(result.units)))
    reaction = sum(f * ((a + b) / 2 - last) for a, b, f in pieces) / (last - first)
    pieces.append((first, first, reaction))
    return [*pieces, (last, last, -sum(f for _, _, f in pieces))]


def _left_of(pieces: list[Piece], x: float) -> float:
    return sum(f if b <= x else f * (x - a) / (b - a) for a, b, f in pieces if a < x)


def _reactions(result: Result) -> list[float] | None:
    if along := result.details.get("along_curve", {}).get("reactions"):
        return along[int(result.curve.load.argmax())]
    return result.details.get("reactions")


def _in_newtons(result: Result, field: str) -> float:
    return (getattr(result, field) or 0.0) * FORCE.size(result.units)


def _differences(before: Result, after: Result, change: Change) -> Iterator[str]:
    if before.status != after.status:
        if after.status != "ok" or change.gain < math.inf:
            yield f"{before.status} became {after.status}"
        return
    slack = SAME[before.method.partition(":")[0]] if change.same_member else 0.0
    fields = ["peak_load", "factored_load"]
    if change.same_member:
        fields += ["peak_shear", "factored_shear"]
    for name in fields:
        one, other = _in_newtons(before, name), _in_newtons(after, name)
        too_high = change.gain < math.inf and other > one * (1 + change.gain + slack)
        if too_high or other < one * (1 - change.loss - slack):
            yield f"{name} went from {one / 1e3:.5g} to {other / 1e3:.5g} kN"
            return


def _names_a_threshold(before: Result, after: Result) -> bool:
    """Whether one of the two warns of a clause of its edition that the other does not."""
    title = before.details.get("edition") or after.details.get("edition")

    def clauses(result: Result) -> set[str]:
        cited = (text for text in result.warnings if title and title in text)
        return {re.sub(r"[\d.]+", "", text) for text in cited}

    return clauses(before) != clauses(after)


def _hold_bound(member: Generated, bound: Result, peak: Result, trial: Trial) -> None:
    if bound.status == peak.status == "ok" and bound.peak_load and peak.peak_load:
        trial.tried.append((bound.method, "lower bound"))
        if (ratio := bound.peak_load / peak.peak_load) > HIGHEST_BOUND:
            text = f"{ratio:.2f} times fe ({bound.failure_mode}; {peak.failure_mode})"
            warned = any("unsafe" in warning for warning in bound.warnings)
            found = Finding(bound.method, "lower bound", text, (described(member),))
            (trial.excused if warned else trial.findings).append(found)
