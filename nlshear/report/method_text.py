"""What a report says of one method: what it is, what it found, and how far it can be trusted."""

from collections.abc import Sequence

from nlshear.methods import is_code
from nlshear.report.blocks import Block, Cell, Paragraph, Table, number
from nlshear.report.summary import reference_bound
from nlshear.result import Result
from nlshear.service import service_sentence
from nlshear.units import FORCE, LENGTH

_TITLES = {
    "2pkt": "Two-parameter kinematic theory",
    "2pkt:extended": "Two-parameter kinematic theory, extended form",
    "2pkt:original": "Two-parameter kinematic theory, original form",
    "fe": "Finite elements in plane stress",
    "fe3d": "Solid finite elements",
}
_MOST_CHECKS = 8
COMPONENTS = {
    "clz": "critical loading zone",
    "interlock": "aggregate interlock",
    "stirrups": "stirrups",
    "dowels": "dowel action",
}


def method_title(result: Result) -> str:
    return f"{_TITLES.get(result.method, 'Strut-and-tie')} ({result.method})"


def method_blocks(result: Result) -> list[Block]:
    """The opening of a method's section on the page."""
    details = [] if is_code(result.method) else _details(result)
    return [Paragraph(_finding(result)), *details, *_scatter(result)]


def estimate_blocks(result: Result, safety: float) -> list[Block]:
    """The same in a design check, whose analysis had mean strengths and loads times γ."""
    peak = f"{number(result.peak_load or 0)} {FORCE.unit(result.units)}"
    finding = Paragraph(
        f"With mean strengths, the best estimate of the total load at the peak is {peak}. Failure "
        f"mode: {result.failure_mode}. The design load follows from γ = {safety:.2f}."
    )
    return [finding, *_own(result), *_scatter(result)]


def brief_blocks(result: Result) -> list[Block]:
    """The details that `run` prints below its table."""
    return [*_details(result), *_scatter(result)]


def reading_notes(results: Sequence[Result]) -> str:
    """How to read the summary table."""
    notes = ["The load is the total applied, and the shear is that in the critical span."]
    if any(result.live_factor is not None for result in results):
        notes.append(
            "The dead loads stay as given, and the live factor is the multiple of the live loads "
            "at the peak. No load is factored."
        )
    if not all(is_code(result.method) for result in results):
        notes.append(
            "Kinematic and finite element values are best estimates, with no safety factor."
        )
    if reference_bound(results):
        notes.append(
            "A strut-and-tie value is a nominal lower bound; the factored shear beside it has the "
            "edition's resistance or material factors."
        )
    return " ".join(notes)


def _finding(result: Result) -> str:
    if result.status == "not_applicable":
        return "This method does not apply to the member."
    force, length = FORCE.unit(result.units), LENGTH.unit(result.units)
    reached = ", ".join(
        f"{name} {number(value)} {unit}".rstrip()
        for name, value, unit in (
            ("shear", result.peak_shear, force),
            ("total load", result.peak_load, force),
            ("live factor", result.live_factor, ""),
            ("deflection", result.deflection_at_peak, length),
        )
        if value is not None
    )
    if result.status == "not_converged":
        return "The analysis stopped before a peak." + (
            f" A lower bound: {reached}." if reached else ""
        )
    lead = "Nominal capacity" if is_code(result.method) else "At the peak"
    return f"{lead}: {reached}. Failure mode: {result.failure_mode}."


def _scatter(result: Result) -> list[Block]:
    if result.scatter is None or result.status != "ok":
        return []
    found = result.scatter
    return [
        Paragraph(
            f"Over {found.basis}, test/predicted has a mean of {found.mean:.2f}, "
            f"a COV of {100 * found.cov:.1f} % and a 5th percentile of {found.p05:.2f}."
        )
    ]


def _details(result: Result) -> list[Block]:
    if result.status == "not_applicable":
        return []
    if is_code(result.method):
        return _checks(result)
    own, service = _own(result), result.details.get("service")
    return [*own, Paragraph(service_sentence(service, result.units))] if service else own


def _own(result: Result) -> list[Block]:
    return _components(result) if result.method.startswith("2pkt") else _mesh(result)


def _components(result: Result) -> list[Block]:
    peak = result.details.get("at_peak", {})
    total = sum(peak.get(key) or 0 for key in COMPONENTS)
    if not total:
        return []
    rows: list[list[Cell]] = [
        [name, peak[key], f"{100 * peak[key] / total:.0f} %"] for key, name in COMPONENTS.items()
    ]
    length = LENGTH.unit(result.units)
    return [
        Table(["at the peak", f"shear ({FORCE.unit(result.units)})", "share"], rows),
        Paragraph(
            f"The diagonal crack is then {number(peak['crack_width'], 2)} {length} wide and has "
            f"slipped {number(peak['crack_slip'], 2)} {length}."
        ),
    ]


def _mesh(result: Result) -> list[Block]:
    found, length = result.details, LENGTH.unit(result.units)
    if "elements" not in found:
        return []
    part = {0.5: ", on half the member", 0.25: ", on a quarter of the member"}
    return [
        Paragraph(
            f"{found['elements']} elements of about {number(found['element_size'])} {length}"
            f"{part.get(found['modelled_share'], '')}, and {found['steps']} steps. The largest "
            f"relative residual force at any step is {found['max_residual']:.1e}."
        )
    ]


def _checks(result: Result) -> list[Block]:
    force = FORCE.unit(result.units)
    every = result.details.get("checks", [])
    checks = sorted(every, key=lambda check: -(check["utilisation"] or 0))[:_MOST_CHECKS]
    header = [
        "check",
        f"demand\n{force}",
        f"nominal\n{force}",
        f"factored\n{force}",
        "used",
        "clause",
    ]
    rows: list[list[Cell]] = [
        [
            *(check[key] for key in ("element", "demand", "nominal", "factored")),
            None if check["utilisation"] is None else f"{100 * check['utilisation']:.0f} %",
            check["clause"],
        ]
        for check in checks
    ]
    governing = [n for n, c in enumerate(checks) if c["element"] == result.details["governing"]]
    caption = ": ".join(filter(None, map(result.details.get, ("edition", "model"))))
    blocks: list[Block] = [Table(header, rows, caption, governing)]
    if len(every) > len(checks):
        blocks.append(
            Paragraph(
                f"The {len(checks)} most used of {len(every)} checks; --out works through all."
            )
        )
    return blocks
