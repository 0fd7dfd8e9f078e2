"""A validation as text, as files and as a page."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from nlshear.formats.output import write_csv, write_json
from nlshear.report.blocks import Block, Bullets, Cell, Heading, Paragraph, Picture, Table, Warnings
from nlshear.report.curve_errors import error_blocks
from nlshear.report.page import write_page
from nlshear.studies.validate import ComparedTest, Validation
from nlshear.studies.validate.statistics import GROUPINGS
from nlshear.studies.workers.saved import BETWEEN
from nlshear.units import FORCE

_MEASURES = ("n", "failed", "mean", "COV", "5th percentile", "unsafe")
_MOST_SENTENCES = 30
_KEY = (
    "n counts the tests with a prediction, and failed all others. Unsafe is the share of the n "
    "that carried less than predicted. Strut-and-tie strengths are nominal."
)


def summary_blocks(validation: Validation) -> list[Block]:
    """What the terminal shows: the groups, the errors against curves, then the overall figures."""
    blocks: list[Block] = []
    if len(validation._compared) > 1:
        blocks += [_group_table(validation, method) for method in validation.methods]
    for test, rows in _by_test(validation):
        if test.measured:
            errors = {row["method"]: row["curve_errors"] for row in rows}
            blocks += error_blocks(test.specimen.name, test.measured, errors)
    return [*blocks, *_overall(validation)]


def failures(validation: Validation) -> list[str]:
    """A sentence for each test that could not be read, and each analysis that did not finish."""
    sentences = []
    for test, rows in _by_test(validation):
        if test.specimen.error:
            sentences.append(test.specimen.error)
            continue
        for row in rows:
            if row["error"] or row["status"] == "not_converged":
                reason = row["error"] or "It did not converge."
                sentences.append(f"{_called(row)} by {row['method']}: {reason}")
    return sentences


def write_report(validation: Validation, folder: Path) -> Path:
    """Write the JSON, the table of tests, the figures and the page."""
    from nlshear.report.figures.validation import curve_figures, method_figures  # slow to load

    write_json(folder / "validation.json", validation.to_dict())
    header = [name for name in validation.tests[0] if name not in ("curve_errors", "assumptions")]
    rows = (
        [BETWEEN.join(row[n]) if n == "warnings" else row[n] for n in header]
        for row in validation.tests
    )
    write_csv(folder / "tests.csv", header, rows)
    blocks: list[Block] = [
        Heading("Summary"),
        *_overall(validation),
        Warnings(failures(validation)),
    ]
    for method in validation.methods:
        own = [row for row in validation.tests if row["method"] == method]
        blocks += [Heading(method), _group_table(validation, method)]
        for stem, figure in method_figures(validation, method).items():
            blocks.append(Picture(figure, str(figure.get_label()), stem))
        blocks.append(Bullets(_counted(own, "warnings"), "Warnings"))
    if overlays := curve_figures(validation):
        blocks.append(Heading("Measured curves"))
    measured = [(t, t.measured, rows) for t, rows in _by_test(validation) if t.measured]
    for (test, curve, own), (stem, figure) in zip(measured, overlays.items(), strict=True):
        errors = {row["method"]: row["curve_errors"] for row in own}
        blocks += [Picture(figure, "", stem), *error_blocks(test.specimen.name, curve, errors)]
    blocks += [Heading("Assumptions"), Bullets(_counted(validation.tests, "assumptions"))]
    blocks += [Heading("Tests"), _test_table(validation)]
    subtitle = f"Validation against {_tests(len(validation._compared))}"
    return write_page(folder / "report.html", validation.name, blocks, subtitle)


def _by_test(validation: Validation) -> Iterable[tuple[ComparedTest, list[dict[str, Any]]]]:
    step = len(validation.methods)
    for at, test in enumerate(validation._compared):
        yield test, validation.tests[at * step : (at + 1) * step]


def _overall(validation: Validation) -> list[Block]:
    methods = validation.methods.items()
    shear = [[method, *_measures(found)] for method, found in methods]
    deflection = [
        [method, *_measures(found["deflection"])[:4]]
        for method, found in methods
        if found["deflection"]["n"]
    ]
    statuses = Counter((row["method"], row["status"]) for row in validation.tests)
    reasons = [
        f"{method}: {count} {status.replace('_', ' ')}"
        for (method, status), count in sorted(statuses.items())
        if status != "ok"
    ]
    blocks: list[Block] = [Table(["method", *_MEASURES], shear, "Test/predicted shear")]
    blocks.append(Paragraph(_KEY + (f" Failed: {'; '.join(reasons)}." if reasons else "")))
    if deflection:
        header = ["method", *_MEASURES[:4]]
        blocks.append(Table(header, deflection, "Test/predicted deflection"))
    if validation.notes:
        blocks.append(Bullets(validation.notes, "How the tests were read"))
    return blocks


def _group_table(validation: Validation, method: str) -> Table:
    rows: list[list[Cell]] = []
    for key, groups in validation.methods[method]["by"].items():
        if len(groups) > 1 or key not in ("source", "kind"):
            for at, (name, found) in enumerate(groups.items()):
                rows.append(["" if at else GROUPINGS[key], name, *_measures(found)])
    return Table(["by", "group", *_MEASURES], rows, f"Test/predicted shear by {method}")


def _measures(found: Mapping[str, Any]) -> list[Cell]:
    def shown(key: str, scale: float, form: str) -> str | None:
        return None if found[key] is None else form.format(scale * found[key])

    return [
        found["n"],
        found["failed"],
        shown("mean", 1, "{:.2f}"),
        shown("cov", 100, "{:.1f} %"),
        shown("p05", 1, "{:.2f}"),
        shown("unsafe", 100, "{:.0f} %"),
    ]


def _test_table(validation: Validation) -> Table:
    units, rows = validation.units, []
    for test, own in _by_test(validation):
        first, specimen = own[0], test.specimen
        shear = first["test_shear"] and first["test_shear"] * FORCE.size(first["units"])
        ratios = [f"{row['ratio']:.2f}" if row["ratio"] else None for row in own]
        tested = [first["a_d"], shear and shear / FORCE.size(units)]
        rows.append([specimen.row or "", specimen.source, specimen.name, *tested, *ratios])
    header = ["row", "source", "name", "a/d", f"test shear ({FORCE.unit(units)})"]
    caption = "Test/predicted. tests.csv has each prediction, failure mode and warning."
    skip = 0 if any(row[0] for row in rows) else 1
    return Table([*header, *validation.methods][skip:], [row[skip:] for row in rows], caption)


def _counted(rows: list[dict[str, Any]], field: str) -> list[str]:
    """Each kind of sentence once, with the tests that it is said of; numbers in it may differ."""
    kinds: dict[str, dict[tuple[Any, ...], tuple[str, str]]] = {}
    for row in rows:
        for sentence in row[field]:
            test = row["row"], row["source"], row["name"]
            kinds.setdefault(re.sub(r"\d[\d.]*", "", sentence), {})[test] = sentence, _called(row)
    lines = []
    for tests in sorted(kinds.values(), key=len, reverse=True)[:_MOST_SENTENCES]:
        sentence, name = next(iter(tests.values()))
        alike = len(tests) > 1 and len({text for text, _ in tests.values()}) == 1
        others = f", and the like for {len(tests) - 1} more" if len(tests) > 1 else ""
        lines.append(f"{sentence} ({_tests(len(tests)) if alike else name + others})")
    return lines + ["There are more in validation.json."] * (len(kinds) > _MOST_SENTENCES)


def _called(row: Mapping[str, Any]) -> str:
    name: str = row["name"]
    number = f"row {row['row']}"
    return name if row["row"] is None or name == number else f"{name} in {number}"


def _tests(count: int) -> str:
    return f"{count} test{'s' * (count != 1)}"
