"""How well a reading gives back the load that caused it, and whether the methods' ranges overlap.

    python -m validation.assessments specimens/ curves/

specimens/ has El-Sayed's beams, and an INDEX.csv whose notes give their deflections. curves/ has
member files whose `test.curve` names a measured curve. The tables go to docs/validation.md.
"""

import argparse
import csv
import re
import statistics
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import nlshear
from nlshear.methods import analyse
from nlshear.report.blocks import Table
from nlshear.studies.assess import NONLINEAR
from nlshear.studies.assess.wording import overlap
from nlshear.studies.measured import measured_curve
from nlshear.units import FORCE, LENGTH
from validation import accuracy_pages as pages

PUBLISHED = Path(__file__).parent / "published"
ALONG_A_CURVE = (0.3, 0.5, 0.7, 0.9)  # of the measured peak
HAIRLINE = "0.1 mm"  # taken as the width at which a crack is first seen
RELOADED = (5, 6, 7)  # Ornelas's tests on beams that had already failed once
OF_THE_PEAK = {"before": (0.25, 0.5, 0.75, 0.95), "after": (1.1, 1.5, 2.5, 5)}


class Reading(NamedTuple):
    member: nlshear.Member
    given: dict
    load: float
    at_failure: bool = False


def remembered(member, method, results={}):  # noqa: B006
    """Many readings are placed on each response."""
    key = repr(member.document), method
    if key not in results:
        results[key] = analyse(member, method)
    return results[key]


def mihaylov() -> Iterator[Reading]:
    for file in sorted((PUBLISHED / "mihaylov-2010").glob("*.toml")):
        member = nlshear.load(file)
        load = 2 * member.test.shear / FORCE.size(member.units)  # one load, at midspan
        deflection = member.test.deflection / LENGTH.size(member.units)
        yield Reading(member, {"deflection": deflection}, load, at_failure=True)


def el_sayed(folder: Path) -> Iterator[Reading]:
    with (folder / "INDEX.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith("el-sayed")]
    for row in rows:
        member = nlshear.load(folder / row["file"])
        member = nlshear.load(member, {"gauge.x": statistics.mean(at.x for at in member.supports)})
        deflection = float(re.search(r"([\d.]+) mm at midspan", row["notes"])[1])
        yield Reading(member, {"deflection": deflection}, float(row["measured_peak_kN"]), True)


def along_curve(file: Path) -> Iterator[Reading]:
    """Loads count from the dead loads, as a wall's axial load is no part of its curve."""
    member = nlshear.load(file)
    curve, dead = measured_curve(member), member.held_load / FORCE.size(member.units)
    rising = slice(int(curve.load.argmax()) + 1)
    for share in ALONG_A_CURVE:
        load = dead + share * (curve.load.max() - dead)
        loads = np.maximum.accumulate(curve.load[rising])
        deflection = float(np.interp(load, loads, curve.deflection[rising]))
        yield Reading(member, {"deflection": deflection}, load)


def ornelas() -> Iterator[Reading]:
    folder = PUBLISHED / "ornelas-2004"
    with (folder / "reported.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for test, row in enumerate(rows, 1):
        if test not in RELOADED:
            member = nlshear.load(folder / f"test-{test:02}.toml")
            load = min(float(row[f"diagonal_cracking_load_{s}_kip"]) for s in ("east", "west"))
            short_span = (member.supports[0].x + member.loads[0].x) / 2 / LENGTH.size("US")
            yield Reading(member, {"crack_width": HAIRLINE, "at": short_span}, load)


def given_back(name: str, readings: list[Reading]) -> Iterator[list]:
    found = [nlshear.assess(one.member, **one.given, progress=False) for one in readings]
    for method in NONLINEAR:
        ratios, within, warned = [], 0, 0
        for reading, both in zip(readings, found, strict=True):
            if one := next((o for o in both.methods if o.method == method and o._estimate), None):
                dead = one._prediction.dead_load
                ratios.append((reading.load - dead) / (one.load_reached - dead))
                low, high = one.load_reached_range
                within += bool(low <= reading.load <= high)
                warned += one._estimate.may_have_peaked
        if len(ratios) > 1:
            mean = statistics.mean(ratios)
            row = [name, f"`{method}`", len(ratios), f"{mean:.2f}"]
            row += [pages.percent(statistics.stdev(ratios) / mean), f"{min(ratios):.2f}"]
            yield [*row, f"{max(ratios):.2f}", within, warned if readings[0].at_failure else None]


def deep_beams(stirrups: float) -> Iterator[nlshear.Member]:
    """One load, at midspan or off it."""
    for height, a_d, fc, longer in product((600, 1500), (1.0, 1.5, 2.0), (30, 60), (1, 1.5)):
        depth, plate = 0.9 * height, 0.25 * height
        a = a_d * depth
        yield nlshear.load({
            "units": "SI",
            "section": {"width": height / 3, "height": height},
            "concrete": {"fc": fc},
            "bars": [{"depth": depth, "count": 6, "ratio": 0.016, "fy": 500}],
            "stirrups": {"ratio": stirrups, "fy": 500},
            "supports": [{"x": x, "plate": plate} for x in (0, a + longer * a)],
            "loads": [{"x": a, "plate": 1.3 * plate}],
        })  # fmt: skip


def overlaps(stirrups: float) -> Iterator[list]:
    """Readings are multiples of what 2pkt shows at its peak."""
    counts = {when: Counter() for when in OF_THE_PEAK}
    for member in deep_beams(stirrups):
        result = remembered(member, "2pkt")
        width = result.details["at_peak"]["crack_width"]
        peaks = {"deflection": result.deflection_at_peak, "crack_width": width}
        for when, count in counts.items():
            for by, (gauge, peak) in product(OF_THE_PEAK[when], peaks.items()):
                found = nlshear.assess(member, **{gauge: by * peak}, progress=False)
                told = [one for one in found.methods if one.residual_capacity is not None]
                count["readings"] += 1
                for one, other in combinations(told, 2):
                    count["both"] += 1
                    ranges = one.residual_capacity_range, other.residual_capacity_range
                    count["overlap"] += overlap(*ranges)
                    gap = abs(one.residual_capacity - other.residual_capacity)
                    count["close"] += gap <= 0.25 * result.peak_shear
    for when, count in counts.items():
        steel = f"{stirrups:.1%}".replace("%", " %") if stirrups else "none"
        yield [steel, when, *(count[key] for key in ("readings", "both", "overlap", "close"))]


def publish(name: str, header: list[str], rows: list[list]) -> None:
    text = pages.markdown(Table(header, rows))
    print(text, flush=True)
    pages.rewrite(pages.MANUAL, name, text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("specimens", type=Path)
    parser.add_argument("curves", type=Path)
    options = parser.parse_args()
    series = {
        "Mihaylov, deflection at failure": mihaylov(),
        "El-Sayed, deflection at failure": el_sayed(options.specimens),
        **{
            f"{nlshear.load(file).name}, along its curve": along_curve(file)
            for file in sorted(options.curves.glob("*.toml"))
        },
        "Ornelas, first diagonal crack": ornelas(),
    }
    unrated = patch("nlshear.studies.assess._rated", lambda placed, *_: placed)  # to save time
    with patch("nlshear.studies.assess.prediction.analyse", remembered), unrated:
        header = ["tests", "method", "readings", "mean", "COV", "least", "greatest"]
        rows = [row for name, readings in series.items() for row in given_back(name, [*readings])]
        publish("loads given back", [*header, "within the range", "warned of the peak"], rows)
        header = ["stirrups", "the peak", "readings", "both methods answer", "ranges overlap"]
        rows = [row for stirrups in (0, 0.003) for row in overlaps(stirrups)]
        publish("overlaps", [*header, "estimates close"], rows)


if __name__ == "__main__":
    main()
