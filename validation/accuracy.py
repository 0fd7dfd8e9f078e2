"""Measure methods against tables of tests, and renew every figure that rests on that.

    python -m validation.accuracy deep-beams.csv corbels.csv specimens/   # every method
    python -m validation.accuracy *.csv specimens/ --stale                # those that have changed

A table counts for the family that most of its rows belong to. The member files of a folder, with
the published tests, are reported by series, and count for the families that have no table.
Rewrites nlshear/accuracy.json, and the tables and pictures of docs/validation.md and the README.
"""

import argparse
import json
import math
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mode

import numpy as np

import nlshear
from nlshear.accuracy import RECORD
from nlshear.member.families import RANGED, Parameters, parameters_of
from nlshear.member.likeness import Family
from nlshear.methods import METHODS, is_code, method_names
from nlshear.studies.check.design_value import ModelError
from nlshear.studies.validate.specimens import PUBLISHED, find_specimens
from nlshear.studies.validate.statistics import statistics
from validation import accuracy_pages as pages

LEFT_OUT = Path(__file__).with_name("left-out")
"""The calibration scripts' figures, with each series left out of the fit in turn."""
ESTIMATES = ("2pkt", "fe")
SAMPLE = ("mihaylov-2010/s1m", "mihaylov-2010/s0m", "birrcher-2009/iii-1.2-03")
"""Light stirrups, none, and an unsymmetric beam with a full mesh."""
TOLERANCE = 0.005  # less moves no statistic in the figures that are quoted
FEWEST_TESTS = 4  # for a family's scatter
FEWEST_IN_THIRDS = 30
FEWEST_FOR_DESIGN = 50
MOST_UNDER = 1 / 200  # of the tests may lie under their design value
LOW_SCATTER = 0.04  # of the resistance by the materials: that of measured strengths at its least

Tested = list[tuple[Parameters, dict]]
"""Each test's parameters, and its row of a validation."""


def recorded() -> dict:
    return json.loads(RECORD.read_text(encoding="utf-8"))


def predictions(method: str) -> dict:
    """The peak load of each test of the sample, in its own units."""
    peaks = {name: nlshear.analyse(PUBLISHED / f"{name}.toml", method).peak_load for name in SAMPLE}
    return {name: peak and float(f"{peak:.5g}") for name, peak in peaks.items()}


def changes(method: str) -> list[str]:
    """How a method's predictions differ from those recorded with its statistics."""
    before = recorded().get(method, {}).get("predictions", {})
    return [
        f"{name} is {peak}, and was recorded as {before.get(name, 'nothing')}"
        for name, peak in predictions(method).items()
        if name not in before or not math.isclose(peak or 0, before[name] or 0, rel_tol=TOLERANCE)
    ]


def thirds(values: list, ratios: list) -> list[float]:
    """The mean ratio in each third of the tests, in order of `values`."""
    shares = np.array_split(np.argsort(values, kind="stable"), 3)
    return [float(np.take(ratios, share).mean()) for share in shares]


def tested(tests: list | str, method: str, jobs: int | None) -> Tested:
    validation = nlshear.validate(tests, method, jobs=jobs, progress=False)
    pairs = zip(validation._compared, validation.tests, strict=True)
    return [(test.parameters, row) for test, row in pairs]


def entry(tests: Tested) -> dict:
    """A family's statistics, and the extent of the tests for which there was a prediction."""
    found = statistics([row["ratio"] for _, row in tests])
    answered = [(parameters, row["ratio"]) for parameters, row in tests if row["ratio"]]
    ratios = sorted(ratio for _, ratio in answered)
    pairs = {
        key: list(zip(*known, strict=True))
        for key in RANGED
        if (known := [(p.numbers[key], ratio) for p, ratio in answered if key in p.numbers])
    }
    return {
        **{key: round(value, 4) for key, value in found.items()},
        "least": round(ratios[0], 4),
        "low": round(ratios[int(MOST_UNDER * len(ratios))], 4),
        "thirds": {
            key: [round(mean, 4) for mean in thirds(*pairs[key])]
            for key in pages.THIRDS
            if key in pairs and len(ratios) >= FEWEST_IN_THIRDS
        },
        "features": sorted({name for parameters, _ in answered for name in parameters.features}),
        "ranges": {
            key: [float(f"{end(values):.5g}") for end in (min, max)]
            for key, (values, _) in pairs.items()
        },
    }


def series_entry(tests: Tested) -> dict:
    found = statistics([row["ratio"] for _, row in tests])
    ratios = [row["ratio"] for _, row in tests if row["ratio"]]
    found |= {"least": min(ratios), "most": max(ratios)}
    keys = ("n", "failed", "mean", "cov", "least", "most")
    return {key: found[key] and round(found[key], 4) for key in keys}


def measures(method: str, family: Family) -> bool:
    """Whether a table of this family says anything of the method, at a cost that can be borne."""
    if method == "fe3d":  # plain members have nothing of what it is for
        return False
    if is_code(method):  # the trusses of corbels and walls have to be searched for
        return family not in (Family.CORBEL, Family.WALL)
    return family is Family.DEEP or method in ESTIMATES


def measure(method: str, tables: dict[Family, str], folders: list, jobs: int | None) -> dict:
    by_family = {
        family: tests
        for family, table in tables.items()
        if measures(method, family) and enough(tests := tested(table, method, jobs))
    }
    if method in ESTIMATES and by_family:
        pages.save_scatter(method, {f: [row for _, row in t] for f, t in by_family.items()})
    by_series: dict[str, Tested] = defaultdict(list)
    if method in (*ESTIMATES, "fe3d"):
        own: dict[Family, Tested] = defaultdict(list)
        for parameters, row in tested([PUBLISHED] if method == "fe3d" else folders, method, jobs):
            author = row["source"].split("(")[0].split(",")[0].strip()
            corroded = ", corroded" * bool(parameters.numbers.get("loss"))
            by_series[f"{author}: {parameters.kind}s{corroded}"].append((parameters, row))
            if parameters.family and parameters.family not in by_family:
                own[parameters.family].append((parameters, row))
        by_family |= {family: tests for family, tests in own.items() if enough(tests)}
    return {
        "predictions": predictions(method),
        "families": {str(family): entry(tests) for family, tests in by_family.items()},
        "series": {name: series_entry(t) for name, t in by_series.items() if enough(t, 1)},
    }


def enough(tests: Tested, fewest: int = FEWEST_TESTS) -> bool:
    return sum(bool(row["ratio"]) for _, row in tests) >= fewest


def complete(method: str, found: dict) -> None:
    """Add to each family what follows from its statistics and from the method's calibration."""
    path = LEFT_OUT / f"{method}.json"
    left_out = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    for family, e in found["families"].items():
        e["basis"] = f"{e['n']} tests of {family}"
        e.pop("left_out", None)
        if family in left_out:
            e["basis"] += ", on which its constants were chosen"
            e["left_out"] = {key: round(left_out[family][key], 4) for key in ("mean", "cov")}
        if method in ESTIMATES and e["n"] >= FEWEST_FOR_DESIGN:
            mean, cov = (e.get("left_out", e)[key] for key in ("mean", "cov"))
            # Where the low tail is longer than a lognormal one, the COV is widened to cover it.
            while e["low"] * ModelError(mean, cov, e["n"], "").safety(LOW_SCATTER) < 1:
                cov += 0.001
            e["design"] = {"mean": round(mean, 3), "cov": round(cov, 3)}


def save(measured: dict) -> None:
    merged = recorded() | measured
    record = {method: merged[method] for method in METHODS if method in merged}
    for method, found in record.items():
        complete(method, found)
    lines = ",\n".join(f"{json.dumps(method)}: {json.dumps(e)}" for method, e in record.items())
    RECORD.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
    for page, name, table in pages.PARTS:
        pages.rewrite(page, name, table(record))


def family_of(table: str) -> Family:
    return mode(parameters_of(t.member).family for t in find_specimens(table, None) if t.member)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tests", nargs="+", help="tables, and folders of member files")
    parser.add_argument("--method", action="append", help="all if left out")
    parser.add_argument("--stale", action="store_true", help="only those that are new or changed")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    folders = [PUBLISHED, *(path for path in options.tests if Path(path).is_dir())]
    tables = {family_of(path): path for path in options.tests if path not in folders}
    for method in method_names(options.method or METHODS):
        if not options.stale or changes(method):
            print(method, file=sys.stderr, flush=True)
            # Saved as each finishes, so that --stale goes on after a stop.
            save({method: measure(method, tables, folders, options.jobs)})
    save({})
    pages.save_example()


if __name__ == "__main__":
    try:
        main()
    except nlshear.InputError as error:
        sys.exit(str(error))
