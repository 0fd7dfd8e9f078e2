"""Refit the constants of `fe` to tables of tests, and predict each series from the others.

    python validation/calibrate_fe.py deep-beams.csv corbels.csv squat-walls.csv \
        --single specimens/*.toml --unfitted slender-beams.csv

Every test is run with the shipped constants, and once more with each constant raised. That gives
log(test/predicted) as a linear function of the constants' logarithms, on which all fits are made.
Tests of one series share their errors, so the fit is by generalised least squares with an effect
for each series. The script prints the constants, and writes the figures to left-out/fe.json.
"""

import argparse
import json
import math
from collections import Counter
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import nlshear
from nlshear.dead_and_live import sized_response
from nlshear.fe import laws
from nlshear.fe.backend import prepare, respond
from nlshear.io.table import read_tests
from nlshear.member.families import parameters_of
from nlshear.studies.workers.pool import limit_threads

HERE = Path(__file__).parent
RECORD = HERE / "left-out" / "fe.json"
PUBLISHED = "published/mihaylov-2010/s1m.toml", "published/wang-2023/[a-d]-r*.toml"
RAISED = 1.25
TARGET = 1.02  # the geometric mean of test/predicted that the fit aims at
SCATTER = 0.12  # of log(test/predicted) within a series
BETWEEN_SERIES = 0.6  # the variance between series, over that within one
OUTLIER = 0.2  # a test further than this from its series gets less weight
PRIOR = 0.5  # the spread of each constant's logarithm before the fit


def log_ratio(constants: laws.Constants, member) -> float:
    laws.CALIBRATED = constants
    response, test = sized_response(member, partial(respond, variant="plane")), member.test
    if response.status != "ok":
        return math.nan
    ratio = test.shear / response.peak_shear if test.shear else test.load / response.peak_load
    return math.log(ratio)


def errors_of(pool: Executor, constants: laws.Constants, members: list) -> np.ndarray:
    return np.array(list(pool.map(partial(log_ratio, constants), members, chunksize=8)))


def figures(errors: np.ndarray) -> dict[str, float]:
    ratios = np.exp(errors)
    mean = float(np.nanmean(ratios))
    return {"mean": round(mean, 3), "cov": round(float(np.nanstd(ratios, ddof=1)) / mean, 4)}


def refitted(errors: np.ndarray, slopes: np.ndarray, series: np.ndarray) -> np.ndarray:
    """The change in the constants' logarithms that the tests ask for."""
    known = np.isfinite(errors + slopes.sum(axis=1))
    normal = (SCATTER / PRIOR) ** 2 * np.eye(slopes.shape[1])
    right = np.zeros(slopes.shape[1])
    for name in np.unique(series[known]):
        own = known & (series == name)
        misses = errors[own] - math.log(TARGET)
        weights = OUTLIER / np.maximum(np.abs(misses - np.median(misses)), OUTLIER)
        inverse = np.linalg.inv(np.diag(1 / weights) + BETWEEN_SERIES)
        normal += slopes[own].T @ inverse @ slopes[own]
        right -= slopes[own].T @ inverse @ misses
    return np.linalg.solve(normal, right)


def each_left_out(errors: np.ndarray, slopes: np.ndarray, series: np.ndarray) -> np.ndarray:
    unseen = errors.copy()
    for name in np.unique(series):
        out = series == name
        unseen[out] += slopes[out] @ refitted(errors[~out], slopes[~out], series[~out])
    return unseen


def family_of(members: list) -> str:
    """That of most of a table's rows."""
    return str(Counter(parameters_of(member).family for member in members).most_common(1)[0][0])


def read(tables: list[str], singles: list[Path]) -> tuple[list, np.ndarray, np.ndarray]:
    """The members, the family of each one's table, and each one's series."""
    members, families, series = [], [], []
    for table in tables:
        tests = read_tests(table)
        members += [test.member for test in tests]
        families += [family_of(members[-len(tests) :])] * len(tests)
        series += [test.source.split()[0] for test in tests]
    for path in singles:
        member = nlshear.load(path)
        if member.test.shear or member.test.load:
            members.append(member)
            families.append("")
            published = path.is_relative_to(HERE)
            series.append(path.parent.name if published else path.name.split("-")[0])
    return members, np.array(families), np.array(series)


def report(
    errors: np.ndarray, slopes: np.ndarray, families: np.ndarray, series: np.ndarray
) -> dict:
    change, unseen = refitted(errors, slopes, series), each_left_out(errors, slopes, series)
    for (name, value), step in zip(laws.CALIBRATED._asdict().items(), change, strict=True):
        print(f"{name:<18} shipped {value:<7.4g} refitted {value * math.exp(step):.4g}")
    columns = {"shipped": errors, "refitted": errors + slopes @ change, "left out": unseen}

    def line(label: str, rows: np.ndarray) -> None:
        cells = (
            f"{name} {np.nanmean(np.exp(values[rows])):.3f}"
            + (f" / {figures(values[rows])['cov']:5.1%}" if rows.sum() > 1 else "")
            for name, values in columns.items()
        )
        failed = np.isnan(errors[rows]).sum()
        print(f"{label:<16} {rows.sum():3} tests, {failed} failed:", *cells, sep="   ")

    for family in dict.fromkeys(families):
        print(f"\nMean and COV of test/predicted: {family or 'single tests'}")
        for name in np.unique(series[families == family]):
            line(name, (families == family) & (series == name))
        line("all", families == family)
    return {
        str(name): figures(unseen[families == name]) for name in dict.fromkeys(families) if name
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="+", help="of tests, each of one family")
    parser.add_argument("--single", nargs="*", type=Path, default=[], help="more member files")
    parser.add_argument(
        "--unfitted", nargs="*", default=[], help="tables on which only a law's form was chosen"
    )
    parser.add_argument("--jobs", type=int, help="processes; one for each core if left out")
    parser.add_argument("--keep", type=Path, help="an .npz file for the errors and their slopes")
    options = parser.parse_args()
    published = [path for pattern in PUBLISHED for path in sorted(HERE.glob(pattern))]
    members, families, series = read(options.tables, published + options.single)
    shipped = laws.CALIBRATED
    prepare(members[0], "plane")
    with ProcessPoolExecutor(options.jobs, initializer=limit_threads) as pool:
        errors = errors_of(pool, shipped, members)
        raised = [
            errors_of(pool, shipped._replace(**{name: RAISED * value}), members)
            for name, value in shipped._asdict().items()
        ]
        slopes = (np.array(raised) - errors).T / math.log(RAISED)
        if options.keep:
            np.savez(options.keep, errors=errors, slopes=slopes, families=families, series=series)
        found = report(errors, slopes, families, series)
        for table in options.unfitted:
            others = [test.member for test in read_tests(table)]
            found[family := family_of(others)] = figures(errors_of(pool, shipped, others))
            print(f"\n{family}, with no constant fitted: {found[family]}")
    earlier = json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}
    RECORD.write_text(json.dumps(earlier | found, indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
