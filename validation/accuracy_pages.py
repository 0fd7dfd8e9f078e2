"""The tables and pictures of the manual and the README that show the accuracy record."""

import re
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import nlshear
from nlshear.member.families import LABELS, shown
from nlshear.methods import COMPARED, is_code
from nlshear.report.blocks import Table
from nlshear.report.figures.style import method_colour, png
from nlshear.report.summary import summary_table

ROOT = Path(__file__).parent.parent
MANUAL, README = ROOT / "docs" / "validation.md", ROOT / "README.md"
THIRDS = ("a_d", "d", "fc")


def markdown(table: Table) -> str:
    header = [name.replace("\n", " ") for name in table.header]
    rule = ["--:" if numeric else "---" for numeric in table.numeric()]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *table.texts()))


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def entries(record: dict) -> list[tuple[str, str, dict]]:
    """Each method's name as code, a family's name, and its statistics."""
    return [
        (f"`{method}`", family, entry)
        for method, found in record.items()
        for family, entry in found["families"].items()
    ]


def statistics(record: dict, codes: bool) -> str:
    rows = []
    for method, family, e in entries({m: e for m, e in record.items() if is_code(m) == codes}):
        row = [method, family + " (fitted)" * ("left_out" in e), e["n"], e["failed"]]
        row += [f"{e['mean']:.2f}", percent(e["cov"]), f"{e['p05']:.2f}", f"{e['least']:.2f}"]
        if codes:
            row.append(percent(e["unsafe"]))
        else:
            row.append(brief(e.get("left_out")))
        rows.append(row)
    header = ["method", "family", "tests", "failed", "mean", "COV", "5th percentile", "least"]
    return markdown(Table([*header, "under 1" if codes else "each series left out"], rows))


def trends(record: dict) -> str:
    rows = [
        [method, family, *(", ".join(f"{m:.2f}" for m in e["thirds"].get(k, [])) for k in THIRDS)]
        for method, family, e in entries({m: e for m, e in record.items() if m in COMPARED})
        if e["thirds"]
    ]
    return markdown(Table(["method", "family", "by a/d", "by depth", "by f'c"], rows))


def ranges(record: dict) -> str:
    """Those of `fe`, which answers for every test."""
    rows = [
        [family, *(extent(key, e["ranges"].get(key)) for key in LABELS)]
        for family, e in record["fe"]["families"].items()
    ]
    return markdown(Table(["family", *LABELS.values()], rows))


def extent(key: str, ends: list[float] | None) -> str:
    low, high = (shown(key, end, "SI") for end in ends) if ends else ("", "")
    return low if low == high else f"{low.split()[0]} to {high}"


def series(record: dict) -> str:
    rows = []
    for method, found in record.items():
        for name, e in found["series"].items():
            row = [name, f"`{method}`", e["n"], e["failed"], f"{e['mean']:.2f}"]
            row += [percent(e["cov"]) if e["cov"] else "", f"{e['least']:.2f} to {e['most']:.2f}"]
            rows.append(row)
    rows.sort(key=lambda row: row[0])
    return markdown(Table(["series", "method", "tests", "failed", "mean", "COV", "range"], rows))


def headline(record: dict) -> str:
    """The README's table: the methods that `compare` runs, on the families with large tables."""
    found = {method: record[method]["families"] for method in COMPARED}
    rows = [
        [family, tested["n"], *(brief(own.get(family)) for own in found.values())]
        for family, tested in found["fe"].items()
        if "design" in tested
    ]
    return markdown(Table(["family", "tests", *found], rows))


def brief(entry: dict | None) -> str:
    return f"{entry['mean']:.2f}, {percent(entry['cov'])}" if entry else ""


PARTS = (
    (MANUAL, "accuracy", lambda record: statistics(record, codes=False)),
    (MANUAL, "codes", lambda record: statistics(record, codes=True)),
    (MANUAL, "trends", trends),
    (MANUAL, "ranges", ranges),
    (MANUAL, "series", series),
    (README, "accuracy", headline),
)


def marked(page: Path, name: str) -> re.Match:
    """The part of a page between <!-- name --> and the next mark."""
    text = page.read_text(encoding="utf-8")
    if not (part := re.search(rf"(?<=<!-- {name} -->\n).*?(?=\n<!--)", text, re.DOTALL)):
        raise nlshear.InputError(f"{page}: lacks the marks <!-- {name} --> and <!-- /{name} -->.")
    return part


def rewrite(page: Path, name: str, text: str) -> None:
    old = marked(page, name)
    page.write_text(old.string[: old.start()] + text + old.string[old.end() :], encoding="utf-8")


def save_scatter(method: str, by_family: dict[str, list[dict]]) -> None:
    """A panel of test/predicted against a/d for each family's rows of a validation."""
    figure = Figure(figsize=(2.6 * len(by_family) + 0.4, 2.9), layout="constrained")
    panels = figure.subplots(1, len(by_family), sharey=True, squeeze=False)[0]
    for axes, (family, rows) in zip(panels, by_family.items(), strict=True):
        points = np.array([(row["a_d"], row["ratio"]) for row in rows if row["ratio"]])
        axes.plot(*points.T, ".", color=method_colour(method), markersize=4, alpha=0.6)
        axes.axhline(1, color="black", linewidth=0.8)
        axes.set_title(family, fontsize=9)
        axes.set(xlabel="a/d", ylim=(0, 2))
    panels[0].set_ylabel(f"test / {method}")
    (ROOT / "docs" / f"accuracy-{method}.png").write_bytes(png(figure))


def save_example() -> None:
    member = nlshear.load("s1m")
    results = nlshear.compare(member)
    if any(result.status != "ok" for result in results):
        raise nlshear.InputError("A method gave no answer for s1m; the README keeps its result.")
    rewrite(README, "result", markdown(summary_table(member, results)))
    figure = nlshear.figures(member, results)["comparison"]
    figure.set_figheight(3.2)
    (ROOT / "docs" / "comparison.png").write_bytes(png(figure))
