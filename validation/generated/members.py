"""Realistic members of every kind, each from a seed. Descriptions are in mm and MPa."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

Document = dict[str, Any]
KSI = 6.894757293168361


class Office(random.Random):
    """Draws dimensions and materials as a design office would, in round metric or US sizes."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.us = self.chance(0.4)
        self.fy = self.choice([40, 60, 60, 60, 80]) * KSI if self.us else self.choice([420, 500])
        self.cover = self.size(50, 80)

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def size(self, low: float, high: float) -> float:
        step = 12.7 if self.us else 10
        return round(self.uniform(low, high) / step) * step

    def concrete(self) -> Document:
        fc = self.choice([3, 4, 5, 6, 8]) * KSI if self.us else self.randint(20, 65)
        return {"fc": fc, "aggregate_size": 19.05 if self.us else 20}

    def bars(self, area: float) -> Document:
        """About this area, in bars of a stock size."""
        stock = [12.7, 19.05, 25.4, 28.65, 35.81] if self.us else [12, 16, 20, 25, 32]
        diameter = min(stock, key=lambda d: abs(d - math.sqrt(area / 5)))
        count = max(2, round(area / (math.pi * diameter**2 / 4)))
        return {"count": count, "diameter": diameter, "fy": self.fy}

    def web(self, low: float = 0.0015, high: float = 0.006) -> Document:
        ratio = round(self.uniform(low, high), 4)
        return {"ratio": ratio, "spacing": self.size(100, 300), "fy": self.fy}

    def web_steel(self, stirrups: float, web_bars: float) -> Document:
        """Each of the two tables, with the chance given."""
        chances = {"stirrups": stirrups, "web_bars": web_bars}
        return {key: self.web() for key, chance in chances.items() if self.chance(chance)}

    def share(self) -> float:
        return round(self.uniform(0.4, 2), 2)


def _beam(at: Office, span_count: int, cantilevers: bool = False) -> Document:
    height = at.size(600, 2200)
    width = at.size(max(250, 0.2 * height), max(350, 0.55 * height))
    depth, hogs = height - 1.5 * at.cover, cantilevers or span_count > 1

    def plate(x: float) -> Document:
        return {"x": x, "plate": at.size(0.18 * height, 0.4 * height)}

    xs = [0.0]
    for _ in range(span_count):
        xs.append(xs[-1] + at.size(2 * height, (4.5 if hogs else 6) * height))
    loads, lines = [], []
    uniform = at.chance(0.3)
    for left, right in pairwise(xs):
        length = right - left
        places = at.choice([[(0.25, 0.75)], [(0.25, 0.75)], [(0.2, 0.38), (0.6, 0.8)]])
        if not uniform or at.chance(0.7):
            loads += [plate(left + at.size(a * length, b * length)) for a, b in places]
    sides = at.choice([(0,), (1,), (0, 1)]) if cantilevers else ()
    overhangs = [at.size(0.4 * height, 0.6 * height) for _ in range(2)]
    for load in loads:
        load["share"] = at.share()
    for side in sides:
        arm = at.size(0.6 * height, 1.3 * height)
        x = xs[-1] + arm if side else -arm
        loads.append({**plate(x), "share": round(at.share() / 3, 2)})
        overhangs[side] = arm + at.size(0.3 * height, 0.45 * height)
    if uniform:
        ends = at.choice([(0, xs[-1]), (-overhangs[0], xs[-1] + overhangs[1])])
        lines.append({"start": ends[0], "end": ends[1], "share": span_count * at.share()})
    steel = at.uniform(0.005, 0.02) * width * depth
    bars = [{"depth": depth, **at.bars(steel)}]
    if at.chance(0.3):
        bars = [{"depth": depth + shift, **at.bars(steel / 2)} for shift in (0, -at.cover)]
    if hogs or at.chance(0.6):
        share = at.uniform(0.6, 1.1) if hogs else at.uniform(0.15, 0.4)
        bars.append({"depth": at.cover, **at.bars(share * steel)})
    if at.chance(0.3):
        end = at.choice(["hook", "head", "straight"])
        bars = [{**layer, "anchorage": end} for layer in bars]
    return {
        "section": {"width": width, "height": height},
        "bars": bars,
        "supports": [plate(x) for x in xs],
        "loads": loads,
        "distributed_loads": lines,
        "overhang_left": overhangs[0],
        "overhang_right": overhangs[1],
        "self_weight": at.chance(0.25),
        **at.web_steel(0.85, 0.6),
    }


def _beam_with_opening(at: Office) -> Document:
    beam = _beam(at, 1)
    height, span = beam["section"]["height"], beam["supports"][1]["x"]
    size = at.size(0.12 * height, 0.25 * height)
    shape = at.choice([{"diameter": size}, {"width": at.size(size, 1.6 * size), "height": size}])
    centre = {"x": at.size(0.2 * span, 0.8 * span), "y": at.size(0.47 * height, 0.57 * height)}
    return {**beam, "openings": [centre | shape], **at.web_steel(1, 1)}


def _sized(at: Office, beam: Document) -> Document:
    """With dead and live loads in kN, and perhaps a flange."""
    width, height = beam["section"].values()
    for load in (*beam["loads"], *beam["distributed_loads"]):
        size = load.pop("share") * width * height / 4000
        load |= {"dead": round(size * at.uniform(0.3, 1)), "live": round(size * at.uniform(0.3, 1))}
    if at.chance(0.5):
        flange = at.size(2 * width, 4 * width), at.size(0.12 * height, 0.2 * height)
        beam["section"] |= dict(zip(("flange_width", "flange_thickness"), flange, strict=True))
    return beam


def _beam_as_built(at: Office) -> Document:
    """With dead and live loads, and some of a flange, round columns and bars that end."""
    beam = _sized(at, _beam(at, at.choice([1, 1, 2]), at.chance(0.3)))
    width, height = beam["section"]["width"], beam["section"]["height"]
    if at.chance(0.5):
        for support in beam["supports"]:
            support["diameter"] = support.pop("plate")
    if at.chance(0.6):
        span, bottom = beam["supports"][1]["x"], beam["bars"][0]
        ends = {"start": at.size(0.05 * span, 0.2 * span), "end": at.size(0.8 * span, 0.95 * span)}
        layer = {"depth": bottom["depth"] - at.cover, **at.bars(0.004 * width * height)}
        beam["bars"].append(layer | ends)
    return beam


def _continuous_girder(at: Office) -> Document:
    """With dead and live loads, and some of a flange, extra steel that ends, and a settlement."""
    beam = _sized(at, _beam(at, at.choice([2, 2, 3]), at.chance(0.2)))
    width, height = beam["section"]["width"], beam["section"]["height"]
    xs, bottom, top = [one["x"] for one in beam["supports"]], beam["bars"][0], beam["bars"][-1]
    extra = at.bars(0.004 * width * height)
    cut_top, cut_bottom, zones = at.chance(0.6), at.chance(0.5), at.chance(0.5)
    for left, x, right in zip(xs, xs[1:], xs[2:], strict=False):
        reach = at.uniform(0.35, 0.6)
        ends = {"start": round(x - reach * (x - left)), "end": round(x + reach * (right - x))}
        if cut_top:
            beam["bars"].append({"depth": top["depth"] + at.cover, **extra, **ends})
        if zones:
            beam.setdefault("extra_stirrups", []).append(at.web(0.001, 0.003) | ends)
    for left, right in pairwise(xs) if cut_bottom else ():
        short = at.size(0.03 * (right - left), 0.15 * (right - left))
        ends = {"start": left + short, "end": right - short}
        beam["bars"].append({"depth": bottom["depth"] - 2 * at.cover, **extra, **ends})
    if at.chance(0.4):
        at.choice(beam["supports"])["settlement"] = round(at.uniform(0.2, 1) * xs[1] / 1000, 1)
    return beam


def _corbel(at: Office) -> Document:
    height, width, plate = at.size(350, 900), at.size(300, 500), at.size(100, 200)
    arm = at.size(plate / 2 + 0.1 * height, 0.85 * height)
    return {
        "corbel": {
            "width": width,
            "height": height,
            "length": arm + at.size(plate / 2 + 80, plate / 2 + 150),
            "tip_height": at.size(0.55 * height, 0.95 * height),
        },
        "bars": [{"depth": at.cover, **at.bars(at.uniform(0.004, 0.013) * width * height)}],
        "load": {"x": arm, "plate": plate, "horizontal": at.choice([0, 0.2, 0.2, 0.4])},
        **at.web_steel(0.2, 0.8),
    }


def _dapped_end(at: Office) -> Document:
    height, width, nib = at.size(600, 1300), at.size(280, 500), at.size(260, 420)
    nib_height = at.size(0.47 * height, 0.6 * height)
    steel = at.uniform(0.005, 0.012) * width * nib_height
    nib_bars = {"depth": nib_height - 50, "length": nib + at.size(1.3 * height, 1.8 * height)}
    hangers = [{"x": nib + at.size(50, 90), **at.bars(at.uniform(0.7, 1.3) * steel)}]
    if at.chance(0.3):
        hangers.append({"x": nib + at.size(150, 300), **at.bars(0.3 * steel)})
    diagonals = {"diagonal_bars": {"x": nib + at.size(70, 110), **at.bars(0.6 * steel)}}
    return {
        "dapped_end": {
            "width": width,
            "height": height,
            "nib_length": nib,
            "nib_height": nib_height,
        },
        "bars": [
            {"depth": height - at.cover, **at.bars(at.uniform(0.008, 0.018) * width * height)},
            {"depth": at.cover, **at.bars(0.003 * width * height)},
        ],
        "nib_bars": [nib_bars | at.bars(steel)],
        "hangers": hangers,
        "support": {
            "x": at.size(0.42 * nib, 0.55 * nib),
            "plate": at.size(100, 160),
            "horizontal": at.choice([0, 0.2]),
        },
        **(diagonals if at.chance(0.35) else {}),
        **at.web_steel(1, 0.5),
    }


def _knee_joint(at: Office) -> Document:
    width, depth = at.size(350, 700), at.size(600, 1200)
    column, arm = at.size(0.8 * depth, 1.25 * depth), at.size(depth, 1.8 * depth)
    steel = at.uniform(0.006, 0.013) * width * depth

    def leg(depth: float, length: float) -> Document:
        inner = {"from_face": at.cover, **at.bars(0.35 * steel)}
        return {"depth": depth, "length": length, "compression_bars": inner, "stirrups": at.web()}

    return {
        "knee_joint": {"width": width, "bend_radius": at.size(120, 0.35 * depth)},
        "beam": leg(depth, arm + 300),
        "column": leg(column, at.size(column, 1.5 * column)),
        "bars": [{"from_top": at.cover, "from_back": at.cover, **at.bars(steel)}],
        "loads": [{"x": arm, "plate": at.size(250, 400)}],
    }


def _rectangle(length: float, height: float) -> list[list[float]]:
    return [[0, 0], [length, 0], [length, height], [0, height]]


def _spanning_wall(at: Office) -> Document:
    height, thickness = at.size(1500, 3500), at.size(200, 350)
    length = at.size(1.4 * height, 2.6 * height)
    steel = at.uniform(0.002, 0.006) * thickness * height
    levels = [at.cover, 2.5 * at.cover][: at.randint(1, 2)]
    seats = [at.size(300, 500), length - at.size(300, 500)]
    load = {"x": at.size(0.35 * length, 0.65 * length), "y": height, "plate": at.size(350, 600)}
    window = {
        "x": at.size(0.4 * length, 0.6 * length),
        "y": at.size(0.33 * height, 0.42 * height),
        "width": at.size(300, 0.15 * length + 300),
        "height": at.size(0.12 * height, 0.22 * height),
    }
    return {
        "region": {"outline": _rectangle(length, height), "thickness": thickness},
        "bars": [
            {"path": [[40, y], [length - 40, y]], **at.bars(steel / len(levels))} for y in levels
        ],
        "supports": [{"x": x, "y": 0, "plate": at.size(300, 450)} for x in seats],
        "loads": [load],
        "openings": [window] if at.chance(0.35) else [],
        **at.web_steel(1, 1),
    }


def _shear_wall(at: Office) -> Document:
    length, thickness = at.size(1500, 3500), at.size(180, 300)
    height = at.size(0.7 * length, 1.6 * length)
    steel = at.uniform(0.002, 0.005) * thickness * length
    loads = [{"x": 0, "y": height - 300, "plate": at.size(350, 450), "angle": 0}]
    if at.chance(0.6):
        loads.append({"x": length / 2, "y": height, "plate": length / 2, "share": at.share()})
    return {
        "region": {"outline": _rectangle(length, height), "thickness": thickness},
        "bars": [
            {"path": [[x, 0], [x, height - 40]], **at.bars(steel)} for x in (100, length - 100)
        ],
        "supports": [{"start": [0, 0], "end": [length, 0], "clamped": True}],
        "loads": loads,
        **at.web_steel(1, 1),
    }


def _ledge_beam(at: Office) -> Document:
    height, width, pad = at.size(1000, 1800), at.size(500, 750), at.size(400, 650)
    span, reach = at.size(3 * height, 5 * height), at.size(270, 400)
    x = at.size(0.35 * span, 0.65 * span)
    steel = at.uniform(0.008, 0.018) * width * height
    closely = {"diameter": 19.05, "spacing": at.size(80, 150), "cover": 40, "fy": at.fy}
    return {
        "section": {"width": width, "height": height},
        "bars": [
            {"depth": height - 1.5 * at.cover, **at.bars(steel)},
            {"depth": at.cover, **at.bars(0.4 * steel)},
        ],
        "supports": [{"x": seat, "plate": at.size(400, 600)} for seat in (0, span)],
        "loads": [{"x": x, "plate": pad}],
        "overhang_left": 700,
        "overhang_right": 700,
        "ledge": {
            "width": reach,
            "height": at.size(0.33 * height, 0.45 * height),
            "start": x - pad,
            "end": x + pad,
            "pad_width": 0.7 * reach,
            "pad_centre": 0.5 * reach,
            "bars": dict(closely),
            "hangers": {"legs": 2, **closely},
        },
        **at.web_steel(1, 1),
    }


def _footing(at: Office) -> Document:
    shaft, height = at.size(500, 900), at.size(1000, 1700)
    along, across = at.size(2.8 * shaft, 3.5 * shaft), at.size(2.8 * shaft, 3.5 * shaft)
    steel = at.uniform(0.002, 0.005) * height * (along + 2 * shaft)
    mat = {**at.bars(steel), "anchorage": at.choice(["hook", "head", "full"])}
    return {
        "footing": {"length": along + 2 * shaft, "width": across + 2 * shaft, "height": height},
        "column": {"length": at.size(700, 1100), "width": at.size(700, 1100)},
        "shafts": {"diameter": shaft, "spacing_along": along, "spacing_across": across},
        "bottom_mat": {"along": mat | {"cover": 100}, "across": mat | {"cover": 140}},
        "side_bars": {"ratio": round(at.uniform(0.001, 0.004), 4), "fy": at.fy},
    }


def _own_truss(at: Office) -> Document:
    height, thickness = at.size(1000, 2200), at.size(300, 600)
    left, right = at.size(0.8 * height, 1.5 * height), at.size(0.8 * height, 1.5 * height)
    tie = at.bars(at.uniform(0.005, 0.015) * thickness * height)

    def node(name: str, x: float, y: float, depth: float) -> Document:
        return {"name": name, "x": x, "y": y, "length": at.size(300, 550), "height": depth}

    return {
        "truss": {
            "thickness": thickness,
            "depth": height - 100,
            "nodes": [
                node("A", 0, 100, 200) | {"support": "pin"},
                node("B", left + right, 100, 200) | {"support": "roller"},
                node("C", left, 0.9 * height, 0.2 * height),
            ],
            "struts": [{"start": "A", "end": "C"}, {"start": "B", "end": "C"}],
            "ties": [{"start": "A", "end": "B", **tie}],
            "loads": [{"node": "C"}],
            **at.web_steel(0.8, 0.8),
        }
    }


KINDS: dict[str, tuple[float, Callable[[Office], Document]]] = {
    "simple beam": (31, lambda at: _beam(at, 1)),
    "overhanging beam": (15, lambda at: _beam(at, 1, cantilevers=True)),
    "continuous beam": (18, lambda at: _beam(at, at.choice([2, 2, 2, 3]), at.chance(0.2))),
    "beam as built": (8, _beam_as_built),
    "beam with an opening": (1.5, _beam_with_opening),
    "corbel": (5, _corbel),
    "dapped end": (1.5, _dapped_end),
    "knee joint": (3, _knee_joint),
    "spanning wall": (1, _spanning_wall),
    "shear wall": (1, _shear_wall),
    "ledge beam": (4, _ledge_beam),
    "footing": (5, _footing),
    "own truss": (6, _own_truss),
    "continuous girder": (0, _continuous_girder),
}
"""How often each kind is drawn, in per cent, and how. Those that take seconds come less often,
and one comes only when it is asked for."""


@dataclass(frozen=True)
class Generated:
    kind: str
    units: str
    """The system in which the member is given to nlshear."""
    document: Document


def generate(seed: int, kind: str | None = None) -> Generated:
    at = Office(seed)
    drawn = at.choices(list(KINDS), [weight for weight, _ in KINDS.values()])[0]
    document = {"concrete": at.concrete(), **KINDS[kind or drawn][1](at)}
    kept = {key: value for key, value in document.items() if value != []}
    return Generated(kind or drawn, "US" if at.us else "SI", kept)
