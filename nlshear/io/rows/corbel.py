"""A corbel without a taper, from a row."""

from typing import Any

from nlshear.io.rows.values import SHARED_COLUMNS, Values, rounded
from nlshear.units import AREA

_PLATE_OVER_DEPTH = 0.3
_MOST_PLATE_OVER_SPAN = 1.6  # keeps the plate clear of the column
_TIP_OVER_HEIGHT = 0.25  # beyond the plate

COLUMN_OF_KEY = SHARED_COLUMNS | {
    "corbel.width": "b",
    "corbel.height": "h",
    "corbel.column_depth": "column_depth",
    "load.x": "a",
    "load.plate": "load_plate",
    "load.horizontal": "H_test",
}


def describe(values: Values) -> tuple[dict[str, Any], None]:
    row, shown = values.row, values.shown
    width, depth, a, height = values.section()
    plate = values.given(
        "load_plate",
        min(_PLATE_OVER_DEPTH * depth, _MOST_PLATE_OVER_SPAN * a),
        f"The plate is {_PLATE_OVER_DEPTH} d long, or {_MOST_PLATE_OVER_SPAN} a if that is less.",
    )
    tie = {"depth": shown(height - depth), **values.tie(width, depth, a)}
    if "ratio" in tie:
        tie["area"] = shown(tie.pop("ratio") * width * depth, AREA)
    shape = {"width": width, "height": height, "length": a + plate / 2 + _TIP_OVER_HEIGHT * height}
    if "column_depth" in row:
        shape["column_depth"] = values.given("column_depth")
    load = {"x": shown(a), "plate": shown(plate)}
    if "H_test" in row:
        load["horizontal"] = rounded(row["H_test"] / values.given("V_test"))
    values.assumed.append(
        "The tip lies a quarter of the height beyond the plate. The ties are spread over the "
        "height, and any pull rises with the load."
    )
    document = values.document(
        corbel={key: shown(size) for key, size in shape.items()},
        bars=[tie],
        stirrups=values.web_steel("rho_v", "fyv", default=row.get("fyh")),
        web_bars=values.web_steel("rho_h", "fyh", scale=depth / height),
        load=load,
    )
    return document, None
