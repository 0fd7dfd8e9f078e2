"""Fit the share of a web that rust cracks, and predict each series of tests from the others.

    python validation/calibrate_corrosion.py corroded-beams.csv specimens/

A method's error differs between series far more than corrosion changes the strength, and it does so
for their sound beams too. So the fit sees only the differences within a series, by `2pkt` and `fe`
together. It treats each prediction as a power of the width that is left, found from two runs.

The script prints the share, and adds the table's figures to left-out/2pkt.json and fe.json.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

from nlshear import analyse
from nlshear.io.member_file import vary
from nlshear.member import corrosion
from nlshear.member.beam import Beam
from nlshear.member.likeness import Family
from nlshear.studies.validate.specimens import find_specimens

Array = NDArray[np.float64]

METHODS = ("2pkt", "fe")
SHIPPED = corrosion.CRACKED_SHARE
RECORDS = Path(__file__).parent / "left-out"


def corroded_series(tests: list) -> list:
    """The beams of every source that has a corroded one."""
    beams = [test for test in tests if isinstance(test.member, Beam)]
    sources = {test.source for test in beams if test.member.corroded}
    return [test for test in beams if test.source in sources]


def error(test, method: str, share: float) -> float:
    """log(test/predicted)."""
    corrosion.CRACKED_SHARE = share
    found, measured = analyse(vary(test.member, {}), method)._response, test.member.test
    corrosion.CRACKED_SHARE = SHIPPED
    if found.status != "ok":
        raise SystemExit(f"{method} has no answer for {test.name}.")
    ratio = measured.load / found.peak_load if measured.load else measured.shear / found.peak_shear
    return float(np.log(ratio))


def narrowing(cracked: Array, share: float) -> Array:
    """`cracked` is how much of its strength the cracked part has lost."""
    return -np.log(1 - share * cracked)


def within(values: Array, series: NDArray[np.str_]) -> Array:
    """Each value less the mean of its series."""
    same = series[:, None] == series
    return values - values @ same / same.sum(axis=0)


def fit(bare: Array, power: Array, cracked: Array, series: NDArray[np.str_]) -> float:
    """Least squares, in which each series counts alike, however many beams it has."""
    count = (series[:, None] == series).sum(axis=0)

    def misfit(share: float) -> float:
        return (within(bare + power * narrowing(cracked, share), series) ** 2 / count).sum()

    return float(minimize_scalar(misfit, bounds=(0, 0.9)).x)


def figures(label: str, errors: Array, loss: Array, series: NDArray[np.str_]) -> dict[str, float]:
    ratio = np.exp(errors)
    mean, cov = ratio.mean(), ratio.std(ddof=1) / ratio.mean()
    across = np.polyfit(loss, ratio, 1)[0]
    inside = np.polyfit(within(loss, series), within(ratio, series), 1)[0]
    means = " ".join(f"{ratio[series == name].mean():.2f}" for name in np.unique(series))
    print(
        f"{label:<28} mean {mean:.3f}  COV {cov:.1%}, within series "
        f"{within(errors, series).std():.1%}  slope on loss {across:+.2f}, within series "
        f"{inside:+.2f}  series {means}"
    )
    return {"mean": round(mean, 3), "cov": round(cov, 4)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", help="the table of corroded beams")
    parser.add_argument("folders", nargs="*", help="member files of further series")
    arguments = parser.parse_args()
    table = corroded_series(find_specimens(arguments.table, None))
    tests = table + [
        t for at in arguments.folders for t in corroded_series(find_specimens(at, None))
    ]
    listed, sources = np.arange(len(tests)) < len(table), np.array([t.source for t in tests])
    # A folder's beams of one shear span share a sound beam, against which their loss is known.
    spans = [
        "" if row else f"{t.member.loads[0].x:g}" for row, t in zip(listed, tests, strict=True)
    ]
    series = np.char.add(sources, spans)
    rust = np.array([sum(steel.lost for steel in test.member.web_steel) for test in tests])
    cracked = (1 - corrosion.concrete_left(rust)) / SHIPPED
    loss = np.array([test.member.stirrups.loss for test in tests])

    bare, shipped = (
        np.array([[error(test, method, share) for test in tests] for method in METHODS])
        for share in (0.0, SHIPPED)
    )
    power = (shipped - bare) / narrowing(cracked, SHIPPED).clip(min=1e-9)
    print(f"Fitted: {fit(bare, power, cracked, series):.3f}")
    unseen = shipped.copy()
    for source in np.unique(sources):
        out = sources == source
        share = fit(bare[:, ~out], power[:, ~out], cracked[~out], series[~out])
        print(f"Without {source[:20]}: {share:.3f}")
        unseen[:, out] = bare[:, out] + power[:, out] * narrowing(cracked[out], share)

    for index, method in enumerate(METHODS):
        for label, errors in (("sound cover", bare), ("as shipped", shipped), ("left out", unseen)):
            parts = errors[index], loss, series
            found = figures(f"{method}, {label}", *(part[listed] for part in parts))
            if not listed.all():
                figures("  and the folders", *(part[~listed] for part in parts))
        path = RECORDS / f"{method}.json"
        record = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
        text = json.dumps(record | {Family.CORRODED: found}, indent=2)
        path.write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
