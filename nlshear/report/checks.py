"""A strut-and-tie result's checks, sorted by utilisation and set out to be followed by hand."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from nlshear.report.blocks import Block, Cell, Fold, Heading, Paragraph, Table, number
from nlshear.result import Result, convert
from nlshear.stm.core.details import listing
from nlshear.stm.core.solve import Solution
from nlshear.units import FORCE, LENGTH

Row = Mapping[str, Any]
_WORKED = 6  # checks that show their formula and numbers without being unfolded
_ALIKE = 1e-3  # the demands on mirror images differ by rounding alone
_KEY = (
    "At a node, lb is the length of plate that a strut bears on, ha the height of the back face "
    "and b the width; the strut's width is ws = lb sin θ + ha cos θ. √f'c is taken in the code's "
    "own unit (psi for ACI, ksi for AASHTO, otherwise MPa), then converted like any stress. The "
    "multiple for design holds the edition's resistance or material factors, and any cap on a "
    "strength. Checks with the same numbers, such as mirror images, share a row."
)


def factored_truss(result: Result) -> Solution | None:
    """Under the case's load in a design check, and otherwise at the factored capacity."""
    return result._drawing.for_design if isinstance(result._drawing, Solution) else None


def design_blocks(result: Result, worked: int = _WORKED) -> list[Block]:
    """The checks at the factored load. Nothing if there is no factored capacity."""
    details, solution = result.details, factored_truss(result)
    if solution:
        listed = convert(listing(solution, result.units), result.units)
        load = solution.load / FORCE.size(result.units)
    elif "factored" in details and result.factored_load:  # a stored result
        listed, load = details["factored"], result.factored_load
    else:
        return []
    title = f"Checks at the factored load of {number(load)} {FORCE.unit(result.units)}"
    return [Heading(title, 3), *_set_out(result, listed, True, worked), Paragraph(_KEY, small=True)]


def nominal_blocks(result: Result, worked: int = _WORKED) -> list[Block]:
    title = f"Checks at the nominal load of {number(result.peak_load or 0)} "
    heading = Heading(title + FORCE.unit(result.units), 3)
    return [heading, *_set_out(result, result.details, False, worked)]


def capacity_blocks(result: Result) -> list[Block]:
    """Both sets of checks, for a result that was found with no load factors."""
    design = design_blocks(result, 4)
    nominal = nominal_blocks(result, 2) if design else nominal_blocks(result)
    key = [] if design else [Paragraph(_KEY, small=True)]
    return [*design, *nominal, *key, *_spans(result), *_cracking(result)]


def merged(checks: Sequence[Row], governing: str | None) -> list[list[Row]]:
    """The most used first, the governing one before its equals, and equal checks together."""

    def rank(check: Row) -> tuple[float, bool]:
        used = math.inf if check["utilisation"] is None else check["utilisation"]
        return -round(used, 3), check["element"] != governing

    groups: list[list[Row]] = []
    by_working: dict[tuple[str, ...], list[list[Row]]] = {}
    for check in sorted(checks, key=rank):
        same = by_working.setdefault(tuple(check[k] for k in ("mode", "numbers", "clause")), [])
        twins = (k for k in same if math.isclose(k[0]["demand"], check["demand"], rel_tol=_ALIKE))
        if (group := next(twins, None)) is None:
            same.append(group := [])
            groups.append(group)
        group.append(check)
    return groups


def _set_out(result: Result, listed: Row, factored: bool, worked: int) -> list[Block]:
    governing = result.details["governing_factored" if factored else "governing"]
    groups = merged(listed["checks"], governing)
    over = sum(not (group[0]["utilisation"] or 0) <= 1 + _ALIKE for group in groups)
    first = next((n for n, k in enumerate(groups) if k[0]["element"] == governing), 0)
    worked = max(worked, min(max(over, first + 1), 3 * _WORKED))
    top, rest = groups[:worked], groups[worked:]
    blocks: list[Block] = [_checks(result, top, factored, governing)]
    if rest:
        most = _ratio(rest[0][0]["utilisation"])
        summary = f"The other {sum(map(len, rest))} checks, with utilisations up to {most}"
        blocks.append(Fold(summary, [_checks(result, rest, factored, governing)]))
    tables = [_nodes(result, listed["truss"]), _members(result, listed["truss"])]
    return [*blocks, Fold("The nodes, and the force in each strut and tie", tables)]


def _checks(result: Result, groups: list[list[Row]], factored: bool, governing: str) -> Table:
    force, edition = FORCE.unit(result.units), result.details["edition"]

    def row(group: list[Row]) -> list[Cell]:
        check = group[0]
        product, _, behind = check["numbers"].partition(", with ")
        working = f"{check['formula']}\n= {product} = {number(check['nominal'])} {force}"
        if factored and check["nominal"]:
            working += f", × {check['factored'] / check['nominal']:.3g} for design"
        return [
            ";\n".join(one["element"] for one in group),
            working + f"\nwith {behind}" * bool(behind),
            check["demand"],
            check["factored" if factored else "nominal"],
            _ratio(check["utilisation"]),
            check["clause"].replace(f"{edition} ", ""),
        ]

    header = ["check", "resistance: formula, then numbers", f"demand\n{force}"]
    header += [f"resistance\n{force}", "utili-\nsation", "clause"]
    marked = [n for n, group in enumerate(groups) if any(k["element"] == governing for k in group)]
    return Table(header, list(map(row, groups)), marked=marked, wide=1)


def _ratio(utilisation: float | None) -> str:
    return "∞" if utilisation is None else f"{utilisation:.3f}"


def _spans(result: Result) -> list[Block]:
    spans = result.details.get("spans", [])
    if not spans:
        return []
    force, length = FORCE.unit(result.units), LENGTH.unit(result.units)
    keys = ("span", "model", "length", "shear")
    header = ["span", "model", f"length ({length})", f"shear ({force})"]
    critical = [n for n, s in enumerate(spans) if s["span"] == result.details["critical_span"]]
    return [Table(header, [[span[key] for key in keys] for span in spans], "Shear spans", critical)]


def _cracking(result: Result) -> list[Block]:
    cracking, force = result.details.get("diagonal_cracking"), FORCE.unit(result.units)
    if not cracking:
        return []
    return [
        Paragraph(
            f"In service, the span {cracking['span']} may crack diagonally from a shear of "
            f"{cracking['formula']} = {cracking['numbers']} = {number(cracking['shear'])} {force}, "
            f"which is a total load of {number(cracking['load'])} {force} ({cracking['clause']})."
        )
    ]


def _joined(values: list[float] | None, separator: str = ", ") -> str | None:
    return separator.join(map(number, values)) if values and any(values) else None


def _nodes(result: Result, truss: Mapping[str, Any]) -> Table:
    force, length = FORCE.unit(result.units), LENGTH.unit(result.units)
    header = ["node", f"at ({length})", f"lb × ha × b ({length})"]
    rows: list[list[Cell]] = [
        [
            node["name"],
            ", ".join(map(number, node["at"])),
            _joined(node["size"], " × "),
            _joined(node["load"]),
            _joined(node["reaction"]),
        ]
        for node in truss["nodes"]
    ]
    return Table([*header, f"load ({force})", f"reaction ({force})"], rows)


def _members(result: Result, truss: Mapping[str, Any]) -> Table:
    def kind(member: Mapping[str, Any]) -> str:
        return f"{member['type']}, in a B-region" if member["notional"] else str(member["type"])

    rows: list[list[Cell]] = [
        [member["name"], kind(member), member["slope"], member["force"]]
        for member in truss["members"]
    ]
    header = ["member", "type", "slope (°)", f"force ({FORCE.unit(result.units)})"]
    return Table(header, rows, "Tension is positive.")
