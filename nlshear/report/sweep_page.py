"""The summary of a sweep, and its page."""

import re
from collections import Counter
from collections.abc import Container, Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlshear.accuracy import scatter_of
from nlshear.member.families import parameters_of
from nlshear.methods import is_code
from nlshear.report.blocks import Block, Bullets, Cell, Heading, Paragraph, Picture, Table, Warnings
from nlshear.report.figures.sweep import figures, key_with_unit
from nlshear.report.inputs import input_blocks
from nlshear.report.page import write_page
from nlshear.studies.check.verdict import BEST_TO_WORST
from nlshear.studies.sweep import Sweep
from nlshear.studies.sweep.grid import as_written
from nlshear.units import FORCE, LENGTH

_MOST_ROWS = 200
_MOST_FAMILIES = 30
_MOST_SENTENCES = 20


def summary_blocks(sweep: Sweep) -> list[Block]:
    """What each method found, and each kind of warning with its count."""
    methods, force = sweep._plan.methods, FORCE.unit(sweep.member.units)
    statuses = {method: Counter[str]() for method in methods}
    for row in sweep:
        statuses[row["method"]][row["status"]] += 1
    numbers = sweep._numbers("peak_shear", "live_factor", "peak_load", "utilisation")
    shears, factors = numbers[:2]
    header = ["method", "rows", f"least peak shear ({force})", "greatest"]
    rows: list[list[Cell]] = [
        [
            method,
            ", ".join(f"{count} {status}" for status, count in statuses[method].most_common()),
            *_extremes(shears[at]),
            *_extremes(factors[at]),
        ]
        for at, method in enumerate(methods)
    ]
    header += ["least live factor", "greatest"] * bool(np.isfinite(factors).any())
    table = Table(header, [row[: len(header)] for row in rows], sweep.member.name)
    warnings = [*_idle_keys(sweep, numbers[1:]), *_counted(sweep, "warnings")]
    return [table, *(_passing(sweep, numbers[3]) if sweep._plan.check else ()), Warnings(warnings)]


def _extremes(values: NDArray[np.float64]) -> list[Cell]:
    known = values[np.isfinite(values)]
    return [float(known.min()), float(known.max())] if len(known) else [None, None]


def _passing(sweep: Sweep, utilisations: NDArray[np.float64]) -> list[Block]:
    """Which values of the plotted key pass, for each method and each setting of the other keys."""
    grid = sweep._plan.grid
    key = grid.longest_first()[0]
    ends = ("least", "greatest") if grid.numbers(key) else ("first", "last")
    others = [other for other in grid.values if other != key]
    families = [grid.rising(key, cases) for cases in grid.families(key, len(grid), _MOST_FAMILIES)]
    rows: list[list[Cell]] = []
    gaps = False
    for method, verdicts, used in zip(
        sweep._plan.methods, sweep._verdicts(), utilisations, strict=True
    ):
        for cases in families:
            passing = [case for case in cases if verdicts[case] == "pass"]
            counts = Counter(verdicts[cases].tolist())
            found: list[Cell] = ["none", None, "none"]
            if passing:
                least, greatest = (as_written(grid.case(passing[at])[key]) for at in (0, -1))
                gap = cases.index(passing[-1]) - cases.index(passing[0]) >= len(passing)
                found, gaps = [least, used[passing[0]], greatest + " *" * gap], gaps or gap
            held = (as_written(grid.case(cases[0])[other]) for other in others)
            tally = ", ".join(f"{counts[name]} {name}" for name in BEST_TO_WORST if counts[name])
            rows.append([method, *held, *found, tally])
    header = ["method", *others, f"{ends[0]} that\npasses", "its\nutilisation"]
    header += [f"{ends[1]} that\npasses", "verdicts"]
    notes = ["* Not every value between the two passes."] * gaps
    if not all(map(is_code, sweep._plan.methods)):
        notes.append("Only an edition's strut-and-tie method is a code check.")
    if len(families) * len(grid.values[key]) < len(grid):
        notes.append(f"These are {len(families)} settings of the other keys; the CSV file has all.")
    caption = f"Values of {key_with_unit(sweep.member, grid, key)} that pass the check"
    return [Table(header, rows, caption), *map(Paragraph, notes)]


def _idle_keys(sweep: Sweep, numbers: NDArray[np.float64]) -> Iterator[str]:
    """A key that changes nothing is often not the one that was meant."""
    grid = sweep._plan.grid
    if sweep._plan.check:
        numbers = np.concatenate([numbers, [sweep._verdicts() == "pass"]])
    for method, own in zip(sweep._plan.methods, numbers.swapaxes(0, 1), strict=True):
        known = own[np.isfinite(own).any(axis=1)].reshape(-1, *grid.shape)
        for axis, (key, values) in enumerate(grid.values.items(), 1):
            if len(values) > 1 and np.isfinite(own[1]).all() and not np.ptp(known, axis=axis).any():
                yield f"{method} gives the same peak for every value of {key}."


def _counted(sweep: Sweep, column: str, said: Container[str] = ()) -> list[str]:
    """Each kind of sentence in a column once, with its count; the numbers in it may differ."""
    kinds: Counter[tuple[str, str]] = Counter()
    first: dict[tuple[str, str], str] = {}
    for row in sweep:
        texts = {_without_numbers(text): text for text in row[column] if text not in said}
        for words, text in texts.items():
            kinds[row["method"], words] += 1
            first.setdefault((row["method"], words), f"as in case {row['case']}: {text}")
    lines = [
        f"{kind[0]}, {count} {'row' if count == 1 else 'rows'}, {first[kind]}"
        for kind, count in kinds.most_common(_MOST_SENTENCES)
    ]
    more = f"There are more in the table's {column} column."
    return lines + [more] * (len(kinds) > _MOST_SENTENCES)


@lru_cache(maxsize=256)
def _without_numbers(sentence: str) -> str:
    return re.sub(r"[\d.]+", "", sentence)


def write_report(sweep: Sweep) -> Path:
    """Write the page and its figures beside the table."""
    table, grid = sweep._table, sweep._plan.grid
    drawn = figures(sweep).items()
    pictures: list[Block] = [
        Picture.of(figure, f"{table.stem[:30]}-{stem}") for stem, figure in drawn
    ]
    why = (
        "the cases differ in their units" if "units" in grid.values else "no case has a prediction"
    )
    blocks: list[Block] = [
        Heading("Summary"),
        Table(["varied key", "values"], [[key, _listed(grid.values[key])] for key in grid.values]),
        *summary_blocks(sweep),
        Bullets(_scatters(sweep), "Test/predicted shear, as validated"),
        *(pictures or [Paragraph(f"Nothing is drawn, because {why}.")]),
        Heading("Cases"),
        *_case_blocks(sweep),
        *input_blocks(sweep.member),
        Bullets(_counted(sweep, "assumptions", sweep.member.assumptions), "Assumed in the cases"),
    ]
    subtitle = f"A sweep of {len(grid):,} cases"
    return write_page(table.with_suffix(".html"), sweep.member.name, blocks, subtitle)


def _scatters(sweep: Sweep) -> list[str]:
    family = parameters_of(sweep.member).family
    return [
        f"{method}: mean {scatter.mean:.2f}, COV {100 * scatter.cov:.0f} %, on {scatter.basis}."
        for method in sweep._plan.methods
        if (scatter := scatter_of(method, family))
    ]


def _case_blocks(sweep: Sweep) -> list[Block]:
    keys, units = list(sweep._plan.grid.values), sweep.member.units
    first = list(islice(sweep, _MOST_ROWS))
    titles = {
        "method": "method",
        "status": "status",
        "peak_shear": f"peak shear ({FORCE.unit(units)})",
        "live_factor": "live factor",
        "deflection_at_peak": f"deflection ({LENGTH.unit(units)})",
        "verdict": "verdict",
        "utilisation": "utilisation",
        "rating_factor": "rating factor",
    }
    titles |= {"governs": "governs"} if sweep._plan.check else {"failure_mode": "failure mode"}
    shown = [name for name in titles if any(row.get(name) is not None for row in first)]
    header = ["case", *keys, *(titles[name] for name in shown)]
    rows = [
        [row["case"], *(as_written(row[key]) for key in keys), *(row[name] for name in shown)]
        for row in first
    ]
    share = "These rows" if len(sweep) <= _MOST_ROWS else f"All {len(sweep):,} rows"
    note = (
        f"{share} are in {sweep._table.name}, with their warnings and assumptions. To see the "
        f"checks of one case, give its values to nlshear {'check' if sweep._plan.check else 'run'} "
        "with --set."
    )
    return [Table(header, rows), Paragraph(note)]


def _listed(values: tuple[Any, ...]) -> str:
    if len(values) <= 12:
        return ", ".join(map(as_written, values))
    return f"{len(values):,} values from {as_written(values[0])} to {as_written(values[-1])}"
