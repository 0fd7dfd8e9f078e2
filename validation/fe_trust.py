"""Measure how far `fe` can be trusted: convergence, mesh, step, trends and published tests.

    python validation/fe_trust.py deep-beams.csv --slender slender-beams.csv

A run that reaches no peak is counted, as a change of 100 % where two runs are compared.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path

import numpy as np

import nlshear
from nlshear.io.table import read_tests
from nlshear.methods import prepare
from nlshear.studies.workers.pool import limit_threads

ROOT = Path(__file__).parent.parent
SWEEPS = {
    "concrete.fc": np.geomspace(15, 120, 13),
    "bars.0.ratio": np.geomspace(0.003, 0.05, 13),
    "stirrups.ratio": np.append(0, np.geomspace(0.0003, 0.015, 12)),
    "web_bars.ratio": np.append(0, np.geomspace(0.0003, 0.015, 12)),
}


def summary(member) -> dict:
    result = nlshear.analyse(member, "fe")
    if result.status != "ok":
        return {"shear": np.nan, "fallen": False, "back": False, "residual": 0, "mode": "failed"}
    load, deflection = result.curve.load, result.curve.deflection
    return {
        "shear": result.peak_shear,
        "deflection": result.deflection_at_peak,
        "fallen": load[-1] <= 0.5 * result.peak_load,
        "back": np.diff(deflection[load.argmax() :]).min(initial=0) < 0,
        "residual": result.details["max_residual"],
        "size": result.details["element_size"],
        "mode": result.failure_mode,
    }


def shears(runs) -> np.ndarray:
    return np.array([run["shear"] for run in runs])


def with_options(member, **options):
    return member.model_copy(update={"fe": member.fe.model_copy(update=options)})


def table(pool, members: list) -> None:
    runs = list(pool.map(summary, members))
    print(f"{np.isfinite(shears(runs)).sum()} of {len(runs)} reach a peak", end="; ")
    print(f"{sum(run['fallen'] for run in runs)} fall to half", end="; ")
    print(f"{sum(run['back'] for run in runs)} snap back", end="; ")
    print(f"{sum(run['mode'].startswith('flexure') for run in runs)} fail in flexure", end="; ")
    print(f"largest residual {max(run['residual'] for run in runs):.4f}")
    pairs = zip(members, runs, strict=True)
    halved = {
        "element size": [with_options(m, element_size=r.get("size", 100) / 2) for m, r in pairs],
        "step": [with_options(member, step_scale=0.5) for member in members],
    }
    for label, variants in halved.items():
        change = np.nan_to_num(shears(pool.map(summary, variants)) / shears(runs) - 1, nan=1)
        median, most, worst = np.percentile(np.abs(change), (50, 90, 100))
        print(
            f"Half the {label} moves the peak by {median:.1%} at the median, {most:.1%} at the "
            f"90th percentile and {worst:.1%} at most; the mean change is {change.mean():+.1%}"
        )


def sweeps(pool) -> None:
    beams = {
        "S1M": {},
        "S1M, a/d 0.8": {"loads.0.x": 875, "supports.1.x": 1750, "bars.0.ratio": 0.015},
        "S1M, a/d 2.3": {"loads.0.x": 2500, "supports.1.x": 5000, "bars.0.ratio": 0.02},
    }
    for name, changes in beams.items():
        falls = []
        for key, values in SWEEPS.items():
            web = {"web_bars.ratio": 0.0, "web_bars.fy": 490}
            members = [nlshear.load("s1m", web | changes | {key: float(v)}) for v in values]
            peaks = shears(pool.map(summary, members))
            falls.append(f"{key} {(1 - peaks / np.maximum.accumulate(peaks)).max():.1%}")
        print(f"{name}: the largest fall along a sweep of {', '.join(falls)}")


def published(pool) -> None:
    files = [
        *sorted(ROOT.glob("validation/published/mihaylov-2010/*.toml")),
        ROOT / "meshes/s1m.toml",
        *sorted(ROOT.glob("validation/published/wang-2023/[a-d]-r*.toml")),
    ]
    members = [nlshear.load(file) for file in files]
    for member, run in zip(members, pool.map(summary, members), strict=True):
        force = 1e3 if member.units == "SI" else 4448.22
        line = f"{member.name:<18} shear {run['shear']:6.0f}"
        if member.test.shear:
            line += f" {run['shear'] * force / member.test.shear - 1:+4.0%}"
        if member.test.deflection and "deflection" in run:
            line += f", deflection {run['deflection'] / member.test.deflection - 1:+4.0%}"
        print(f"{line}  {run['mode']}")


def corners(pool) -> None:
    members = [
        nlshear.load(name) for name in ("stepped-wall", "knee-joint", "dapped-end", "corbel")
    ]
    runs = list(pool.map(summary, members))
    finer = [
        with_options(m, element_size=r["size"] / 2) for m, r in zip(members, runs, strict=True)
    ]
    changes = shears(pool.map(summary, finer)) / shears(runs) - 1
    for member, change in zip(members, changes, strict=True):
        print(f"{member.name}: half the element size moves the peak by {change:+.1%}")


def slender(pool, members: list) -> None:
    ratios = [m.test.shear / 1e3 for m in members] / shears(pool.map(summary, members))
    depths = np.array([member.bars[0].depth for member in members])
    spans = np.array([member.loads[0].x for member in members]) / depths
    for name, values, limits in (
        ("a/d", spans, (2.2, 3.0, 3.5, 4.5, 9.0)),
        ("d", depths, (100, 250, 350, 600, 2000)),
    ):
        for low, high in pairwise(limits):
            group = ratios[(low <= values) & (values < high)]
            print(
                f"Slender, {name} {low} to {high}: {len(group)} tests, "
                f"{np.isnan(group).sum()} failed, mean test/predicted {np.nanmean(group):.2f}, "
                f"COV {np.nanstd(group, ddof=1) / np.nanmean(group):.0%}, "
                f"least {np.nanmin(group):.2f}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", nargs="?", help="deep beams, in SI units")
    parser.add_argument("--slender", help="slender beams without stirrups, in SI units")
    parser.add_argument("--every", type=int, default=1, help="take every n-th deep beam")
    parser.add_argument("--jobs", type=int, help="processes; one for each core if left out")
    options = parser.parse_args()
    prepare(nlshear.load("s1m"), "fe")
    with ProcessPoolExecutor(options.jobs, initializer=limit_threads) as pool:
        published(pool)
        sweeps(pool)
        corners(pool)
        if options.slender:
            slender(pool, [test.member for test in read_tests(options.slender)])
        if options.table:
            table(pool, [test.member for test in read_tests(options.table)[:: options.every]])


if __name__ == "__main__":
    main()
