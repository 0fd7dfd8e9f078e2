"""Fit the constants of `2pkt` to a table of tests, and predict each laboratory from the others.

    python validation/calibrate_kinematic.py deep-beams.csv slender-beams.csv

Tests from one laboratory share their errors, so the fit is by generalised least squares on
log(test/predicted), with an effect for each source. Outliers get less weight, but all rows count
in the figures. The script prints the constants, and writes the figures to left-out/2pkt.json.

No constant is fitted to the slender beams, but their law was chosen on them, so they are listed.
"""

import argparse
import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from nlshear.io.table import read_tests
from nlshear.kinematic.backend import respond
from nlshear.kinematic.constants import CALIBRATED, Constants

Array = NDArray[np.float64]
Errors = Callable[[Constants], Array]

FITTED = np.array([name != "clz_height_share" for name in Constants._fields])
TARGET = 1.05  # the geometric mean of test/predicted that the fit aims at
BETWEEN_SOURCES = 0.35  # the variance between sources, over that within one
OUTLIER = 0.2
STEP = 0.03  # in the logarithm of a constant, for its slope
LONGEST_STEP = 0.4  # in that logarithm, of one correction
ROUNDS = 3
RECORD = Path(__file__).parent / "left-out" / "2pkt.json"


def scaled(constants: Constants, logs: Array) -> Constants:
    return Constants(*(np.array(constants) * np.exp(logs)).tolist())


def slopes(errors: Errors, constants: Constants, at: Array) -> Array:
    steps = STEP * np.eye(len(constants))
    return np.array([errors(scaled(constants, step)) - at for step in steps]).T / STEP


def correction(error: Array, slope: Array, sources: NDArray[np.str_]) -> Array:
    """One Gauss-Newton step in the logarithms of the constants; none for one without a slope."""
    same = sources[:, None] == sources
    count = same.sum(axis=1, keepdims=True)
    whiten = np.eye(len(error)) - same * (1 - 1 / np.sqrt(1 + count * BETWEEN_SOURCES)) / count
    whiten = np.vstack([whiten, np.ones(len(error))])  # the last row holds the mean at its target
    error, slope = whiten @ error, whiten @ slope
    weight = np.append((1 + (error[:-1] / OUTLIER) ** 2) ** -0.25, 1.0)
    step = np.linalg.lstsq(slope * weight[:, None], -error * weight, rcond=None)[0]
    return step.clip(-LONGEST_STEP, LONGEST_STEP)


def figures(label: str, error: Array) -> dict[str, float]:
    ratio = TARGET * np.exp(error)
    mean, cov = ratio.mean(), ratio.std(ddof=1) / ratio.mean()
    print(f"{label:<44} mean {mean:.3f}  COV {cov:.2%}  least {ratio.min():.2f}")
    return {"mean": round(mean, 3), "cov": round(cov, 4)}


def errors_of(tests: list, constants: Constants, variant: str = "full") -> Array:
    predicted = [respond(test.member, variant, constants).peak_shear for test in tests]
    measured = np.array([test.member.test.shear for test in tests])
    return np.log(measured / predicted / TARGET)


def deep_beams(tests: list) -> dict[str, float]:
    sources = np.array([test.source.split()[0] for test in tests])

    def errors(constants: Constants) -> Array:
        return errors_of(tests, constants)

    figures("2pkt:original", errors_of(tests, CALIBRATED, "original"))
    fitted, error = CALIBRATED, errors(CALIBRATED)
    figures("2pkt, as shipped", error)
    for _ in range(ROUNDS):
        fitted = scaled(fitted, correction(error, FITTED * slopes(errors, fitted, error), sources))
        error = errors(fitted)
    print("Fitted:", ", ".join(f"{name} = {value:.3g}" for name, value in fitted._asdict().items()))
    figures("2pkt, refitted", error)

    slope = slopes(errors, fitted, error)

    def unseen(free: Array) -> Array:
        found = error.copy()
        for source in np.unique(sources):
            out = sources == source
            others = scaled(fitted, correction(error[~out], free[~out], sources[~out]))
            found[out] = errors_of([tests[index] for index in np.flatnonzero(out)], others)
        return found

    figures("each laboratory left out, four refitted", unseen(FITTED * slope))
    # The zone's size was chosen with this table in view, so the recorded check frees it too.
    return figures("each laboratory left out, all five refitted", unseen(slope))


def slender_beams(tests: list) -> dict[str, float]:
    error = errors_of(tests, CALIBRATED)
    depth = np.array([test.member.bars[0].depth for test in tests])
    for low, high in ((0, 200), (200, 300), (300, 600), (600, np.inf)):
        if (among := (low < depth) & (depth <= high)).sum() > 1:
            figures(f"slender, d from {low} to {high} mm ({among.sum()})", error[among])
    return figures("slender, all", error)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("deep", help="the table of deep beams")
    parser.add_argument("slender", help="the table of slender beams without stirrups")
    arguments = parser.parse_args()
    deep, slender = (
        [test for test in read_tests(table) if test.member]
        for table in (arguments.deep, arguments.slender)
    )
    record = {
        "deep beams": deep_beams(deep),
        "slender beams without stirrups": slender_beams(slender),
    }
    record = json.loads(RECORD.read_text(encoding="utf-8")) | record  # it has other families too
    RECORD.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
