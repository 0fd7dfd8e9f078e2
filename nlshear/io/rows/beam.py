"""A simply supported beam under one load or two, from a row."""

from collections.abc import Mapping
from typing import Any

from nlshear.io.rows.values import SHARED_COLUMNS, Values

_PLATE_OVER_DEPTH = 0.2

COLUMN_OF_KEY = SHARED_COLUMNS | {
    "section.width": "b",
    "section.height": "h",
    "supports.0.plate": "support_plate",
    "loads.0.plate": "load_plate",
}


def describe(values: Values) -> tuple[dict[str, Any], float]:
    shown = values.shown
    width, depth, a, height = values.section()
    load_plate, support_plate = (
        values.given(key, _PLATE_OVER_DEPTH * depth, f"{label} are {_PLATE_OVER_DEPTH} d long.")
        for key, label in (("load_plate", "Load plates"), ("support_plate", "Support plates"))
    )
    tie = {"depth": shown(depth), **values.tie(width, depth, a)}
    span, positions = _loading(values.row, a, load_plate, height, values.assumed)
    document = values.document(
        section={"width": shown(width), "height": shown(height)},
        bars=[tie],
        stirrups=values.web_steel("rho_v", "fyv"),
        web_bars=values.web_steel("rho_h", "fyh"),
        supports=[{"x": shown(x), "plate": shown(support_plate)} for x in (0, span)],
        loads=[{"x": shown(x), "plate": shown(load_plate)} for x in positions],
    )
    values.assumed.append("There is no top steel.")
    return document, 0.5 if len(positions) == 2 else 1 - a / span


def _loading(
    row: Mapping[str, float], a: float, plate: float, height: float, assumed: list[str]
) -> tuple[float, tuple[float, ...]]:
    """The span, and where the loads stand."""
    span, share = row.get("span"), row.get("V_over_P")
    if share is not None and not 0.05 <= share <= 1:
        raise ValueError(
            "V_over_P is not from 0.05 to 1. Give 0.5 for one central load, 1 for two."
        )
    if span is not None and span <= a:
        raise ValueError("span is no longer than the shear span a. Check both.")
    if share is None:
        two = span is None or span >= 2 * a + plate
        assumed.append("There are two equal loads (V/P = 1)." if two else "There is one load.")
    else:
        two = share > 0.99
    if two:
        if span is None:
            span = 2 * a + plate + height / 2
            assumed.append("The clear gap between the load plates is half the height.")
        if span < (2 * a + plate) * (1 - 1e-9):
            raise ValueError("span is too short for two loads at a from the supports. Check V/P.")
        return span, (a, span - a)
    if span is None:
        assert share is not None
        return a / (1 - share), (a,)
    if share is not None and abs(1 - a / span - share) > 0.03:
        raise ValueError(
            f"V_over_P does not fit the span: one load gives {1 - a / span:.2f}, and two give 1."
        )
    return span, (a,)
