"""A cantilever wall with a loading beam along its top, from a row."""

import math
from typing import Any

from nlshear.io.rows.values import SHARED_COLUMNS, Values
from nlshear.units import AREA, FORCE, STRESS

# The loading beam spreads the load along the wall, and is too strong to fail.
_BEAM_DEPTH = 0.2  # of the lesser of the wall's height and length
_BEAM_THICKNESS = 10  # webs
_BEAM_STEEL, _BEAM_YIELD = 0.05, 500.0  # each way, of the web's thickness
_LIVE_STRESS = 0.1  # over √fc; the shear rises in multiples of this, so its size changes nothing

COLUMN_OF_KEY = SHARED_COLUMNS | {
    "region.thickness": "web_thickness",
    "zones.0.thickness": "boundary_thickness",
    "bars.0.area": "rho_boundary",
    "bars.0.fy": "fy_boundary",
    "spread_bars.2.ratio": "rho_v",
    "spread_bars.2.fy": "fyv",
    "spread_bars.3.ratio": "rho_h",
    "spread_bars.3.fy": "fyh",
    "loads.1.dead": "axial_load",
}


def describe(values: Values) -> tuple[dict[str, Any], None]:
    given, shown = values.given, values.shown
    height, length, web = given("h"), given("length"), given("web_thickness")
    end = given("boundary_length")
    flange = given("boundary_thickness", web, "The ends are as thick as the web.")
    if 2 * end >= length:
        raise ValueError("boundary_length leaves no web between the ends. Give that of one end.")
    beam = _BEAM_DEPTH * min(height, length)
    soffit, top = height - beam / 2, height + beam / 2

    def place(x: float, y: float) -> list[float]:
        return [shown(x), shown(y)]

    def box(left: float, bottom: float, right: float, upper: float) -> list[list[float]]:
        return [place(left, bottom), place(right, bottom), place(right, upper), place(left, upper)]

    zones = [(box(x, 0, x + end, soffit), flange) for x in (0, length - end)]
    zones.append((box(0, soffit, length, top), max(flange, _BEAM_THICKNESS * web)))
    bars = {
        "count": values.bar_count("Each end has at its centre"),
        "area": shown(given("rho_boundary") * end * flange, AREA),
        "fy": values.yield_stress("fy_boundary"),
    }
    in_beam = {"ratio": _BEAM_STEEL, "fy": shown(_BEAM_YIELD, STRESS)}
    spread = [
        (in_beam, 0, box(0, soffit, length, top)),
        (in_beam, 90, box(0, soffit, length, top)),
        (values.web_steel("rho_v", "fyv"), 90, box(end, 0, length - end, top)),
        (values.web_steel("rho_h", "fyh"), 0, box(0, 0, length, soffit)),
    ]
    loads: list[dict[str, Any]] = [{"x": 0, "y": shown(height), "plate": shown(beam), "angle": 0}]
    if axial := values.row.get("axial_load"):
        loads[0]["live"] = shown(_LIVE_STRESS * math.sqrt(given("fc")) * web * length, FORCE)
        along_top = {"start": place(0, top), "end": place(length, top), "distributed": True}
        loads.append({**along_top, "dead": shown(axial, FORCE)})
    values.assumed.append(
        "The wall is a cantilever, clamped along its base and pushed once, at its height, on the "
        "end of a strong loading beam. Any axial load is put on first and held."
    )
    document = values.document(
        region={"outline": box(0, 0, length, top), "thickness": f"{web:.13g} mm", "shear_share": 1},
        zones=[{"outline": ring, "thickness": f"{size:.13g} mm"} for ring, size in zones],
        bars=[{"path": [place(x, 0), place(x, top)], **bars} for x in (end / 2, length - end / 2)],
        spread_bars=[
            {**steel, "angle": at, "outline": ring} for steel, at, ring in spread if steel
        ],
        supports=[{"start": place(0, 0), "end": place(length, 0), "clamped": True}],
        loads=loads,
    )
    return document, None
