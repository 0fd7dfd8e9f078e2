"""Hold the design values of `check` against the tests of each family.

    python -m validation.design_values *.csv

Rewrites the table in docs/validation.md, from every table of tests at once.
Renew the accuracy record first.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import nlshear
from nlshear.accuracy import families_of
from nlshear.io.table import Specimen, read_tests
from nlshear.report.blocks import Table
from nlshear.units import FORCE
from validation import accuracy_pages as pages
from validation.accuracy import ESTIMATES, family_of


def over_design(test: Specimen, method: str) -> float | None:
    """Test over design value: the utilisation under the loads at which the member failed."""
    member = test.member
    rising = [at for at, load in enumerate(member.applied_loads) if not load.held]
    total = member.test.shear / (test.shear_per_load or 1) / FORCE.size(member.units)
    keys = ["load"] if member.kind == "corbel" else [f"loads.{at}" for at in rising]
    changes = {f"{key}.live": total / len(keys) for key in keys}
    changes |= {"check.materials": "measured", "check.pattern_live": False}
    changes["combinations"] = [{"name": "as tested", "dead": 1, "live": 1}]
    return nlshear.check(nlshear.load(member, changes), methods=method).checks[0].utilisation


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="+")
    parser.add_argument("--jobs", type=int)
    options, rows = parser.parse_args(), []
    with ProcessPoolExecutor(options.jobs) as pool:
        for table in options.tables:
            family, tests = family_of(table), [test for test in read_tests(table) if test.member]
            for method in ESTIMATES:
                if design := families_of(method).get(family, {}).get("design"):
                    found = pool.map(partial(over_design, method=method), tests, chunksize=8)
                    ratios = np.array([ratio for ratio in found if ratio])
                    row = [f"`{method}`", family, f"{design['mean']:.2f}"]
                    row += [pages.percent(design["cov"]), f"{len(ratios)} of {len(tests)}"]
                    row += [f"{ratios.mean():.2f}", f"{ratios.min():.2f}", int((ratios < 1).sum())]
                    rows.append(row)
                    print(*row, sep=" | ", flush=True)
    header = [
        "method",
        "family",
        "μθ",
        "Vθ",
        "with a design value",
        "mean test/design",
        "least",
        "under 1",
    ]
    pages.rewrite(pages.MANUAL, "design values", pages.markdown(Table(header, rows)))


if __name__ == "__main__":
    main()
