"""Draws the manual's sketches of members and the report's figures: python docs/sketches/make.py"""

from pathlib import Path

import nlshear
from nlshear.report.check_page import diagrams_of
from nlshear.report.figures.style import png

BARS = {"count": 4, "diameter": 25, "fy": 500}
WEB = {"legs": 2, "diameter": 12, "spacing": 200, "fy": 500}
BEAM = {
    "units": "SI",
    "concrete": {"fc": 35},
    "section": {"width": 500, "height": 1400},
    "overhang": 500,
    "bars": [BARS | {"depth": 1300, "anchorage": "hook"}, BARS | {"depth": 90}],
    "stirrups": WEB,
    "web_bars": WEB,
    "supports": [{"x": 0, "plate": 400}, {"x": 4600, "plate": 400}],
    "loads": [{"x": 1900, "plate": 500}],
}
AS_BUILT = BEAM | {
    "section": {"width": 500, "height": 1400, "flange_width": 1300, "flange_thickness": 220},
    "overhang": None,
    "overhang_left": 500,
    "overhang_right": 2000,
    "soffit": [{"x": 5000, "height": 1400}, {"x": 6600, "height": 800}],
    "bars": [*BEAM["bars"], BARS | {"depth": 1200, "start": 600, "end": 3600}],
    "extra_stirrups": [WEB | {"start": 0, "end": 1700}],
    "openings": [{"x": 3500, "y": 700, "width": 600, "height": 350}],
    "supports": [
        {"x": 0, "plate": 400},
        {"x": 4600, "plate": 600, "column": {"height": 1200, "bars": BARS, "ties": WEB}},
    ],
    "distributed_loads": [{"start": 2800, "end": 6400}],
}
SKETCHES = {
    "beam": (BEAM, {}),
    "beam-as-built": ({key: value for key, value in AS_BUILT.items() if value}, {}),
    "ledge-beam": ("ledge-beam", {}),
    "corbel": ("corbel", {}),
    "dapped-end": ("dapped-end", {"diagonal_bars": BARS | {"count": 2, "diameter": 16, "x": 460}}),
    "knee-joint": ("knee-joint", {}),
    "region": ("stepped-wall", {}),
    "footing": ("footing-uplift", {}),
    "truss": ("own-truss", {}),
}

if __name__ == "__main__":
    for name, (member, changes) in SKETCHES.items():
        figure = nlshear.draw(nlshear.load(member, changes), keys=True)
        (Path(__file__).parent / f"{name}.png").write_bytes(png(figure))
    docs, checked = Path(__file__).parents[1], nlshear.check("transfer-girder", methods="stm")
    (docs / "report-member.png").write_bytes(png(nlshear.draw("transfer-girder")))
    (docs / "report-diagrams.png").write_bytes(png(diagrams_of(checked)))
