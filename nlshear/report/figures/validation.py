"""The figures of a validation: test against predicted, trends, and measured curves."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from nlshear.formats.output import safe_name
from nlshear.member.base import Member
from nlshear.member.families import DIMENSIONS, LABELS
from nlshear.report.figures.style import GREY, INK, method_colour, new_figure
from nlshear.result import Result
from nlshear.studies.measured import MeasuredCurve
from nlshear.studies.validate import Validation
from nlshear.units import FORCE, LENGTH, System

_TESTS_A_SLICE = 8
_MOST_SLICES = 6
_MOST_SOURCES = 40
_MOST_DOTS = 5000


def figures(validation: Validation) -> dict[str, Figure]:
    """Each figure that the validation has data for, by file stem."""
    made: dict[str, Figure] = {}
    for method in validation.methods:
        made |= method_figures(validation, method)
    return made | curve_figures(validation)


def method_figures(validation: Validation, method: str) -> dict[str, Figure]:
    rows = [row for row in validation.tests if row["method"] == method and row["ratio"]]
    if len(rows) < 2:
        return {}
    stem, units = safe_name(method), validation.units
    made = {f"{stem}-strength": _strength(rows, method, units)}
    made[f"{stem}-trends"] = _trends(rows, method, units)
    if len({row["source"] for row in rows}) > 1:
        made[f"{stem}-sources"] = _sources(rows, method)
    return made


def curve_figures(validation: Validation) -> dict[str, Figure]:
    """An overlay for each test that has a measured curve, in the order of the tests."""
    made: dict[str, Figure] = {}
    for test in validation._compared:
        if test.measured and (member := test.specimen.member):
            outcomes = (test.outcomes[method] for method in validation.methods)
            results = [outcome for outcome in outcomes if isinstance(outcome, Result)]
            stem = f"curve-{len(made) + 1}-{safe_name(member.name)[:40]}"
            made[stem] = _overlay(member, test.measured, results)
    return made


def _overlay(member: Member, measured: MeasuredCurve, results: list[Result]) -> Figure:
    """The readings, their envelope, and each prediction."""
    figure, axes = new_figure()
    dots = measured.readings[:: 1 + len(measured.readings) // _MOST_DOTS]
    axes.plot(measured.deflection, measured.load, color=INK, label="test envelope", zorder=3)
    for result in results:
        style = {"color": method_colour(result.method), "label": result.method}
        if result.curve is not None:
            axes.plot(result.curve.deflection, result.curve.load, **style)
        elif result.status == "ok":
            axes.axhline(result.peak_load, linestyle="--", linewidth=1, **style)
    reach = [measured.deflection[-1], *(result.deflection_at_peak or 0 for result in results)]
    axes.set(xlim=(0, 1.3 * max(reach)), ylim=(0, None), title=member.name)
    axes.plot(*dots.T, ".", color=GREY, markersize=3, label="readings", zorder=1)
    axes.set_xlabel(f"deflection ({LENGTH.unit(member.units)})")
    axes.set_ylabel(f"total load ({FORCE.unit(member.units)})")
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def _strength(rows: list[dict[str, Any]], method: str, units: System) -> Figure:
    rows = [row for row in rows if row["predicted_shear"]]
    predicted = np.array([row["predicted_shear"] * FORCE.size(row["units"]) for row in rows])
    predicted /= FORCE.size(units)
    tested = predicted * [row["ratio"] for row in rows]
    ends = np.array([min(*predicted, *tested) / 1.4, max(*predicted, *tested) * 1.4])
    figure, axes = new_figure(size=(5.5, 5.0))
    axes.fill_between(ends, ends[0], ends, color=GREY, alpha=0.15, linewidth=0)
    axes.loglog(ends, ends, color=INK, linewidth=1)
    axes.plot(predicted, tested, **_dots(method, len(rows)))
    axes.text(0.96, 0.04, "unsafe: the test carried less", transform=axes.transAxes, ha="right")
    for axis, name in ((axes.xaxis, "predicted"), (axes.yaxis, "test")):
        axis.set_label_text(f"{name} shear ({FORCE.unit(units)})")
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.set(xlim=ends, ylim=ends, aspect="equal", title=method)
    figure.set_label(f"Each test against its prediction by {method}.")
    return figure


def _trends(rows: list[dict[str, Any]], method: str, units: System) -> Figure:
    figure, panels = new_figure(2, 3, (9.0, 5.5), sharey=True)
    for axes, key in zip(panels.flat, LABELS, strict=True):
        known = [row for row in rows if row[key] is not None]
        values, unit = [row[key] for row in known], ""
        if dimension := DIMENSIONS.get(key):
            values = [
                row[key] * dimension.size(row["units"]) / dimension.size(units) for row in known
            ]
            unit = f" ({dimension.unit(units)})"
        elif key.startswith("rho"):
            values, unit = [100 * value for value in values], " (%)"
        ratios = [row["ratio"] for row in known]
        axes.axhline(1, color=GREY, linewidth=1)
        axes.plot(values, ratios, **_dots(method, len(rows)))
        if (count := min(len(known) // _TESTS_A_SLICE, _MOST_SLICES)) > 1:
            axes.plot(*_running_mean(values, ratios, count), "s-", color=INK, markersize=3)
        axes.set_xlabel(LABELS[key] + unit)
    panels[0, 0].set_ylim(bottom=0)
    figure.supylabel(f"test/predicted by {method}", fontsize="medium")
    figure.set_label("Trends. The black line is a running mean.")
    return figure


def _running_mean(values: list[float], ratios: list[float], count: int) -> list[list[float]]:
    """The means of about `count` equal shares of the tests. Equal values stay together."""
    edges = np.quantile(values, np.arange(1, count) / count)
    share = np.searchsorted(edges, values)
    return [
        [float(np.mean(column, where=share == at)) for at in np.unique(share)]
        for column in (values, ratios)
    ]


def _sources(rows: list[dict[str, Any]], method: str) -> Figure:
    ratios: dict[str, list[float]] = {}
    for row in rows:
        ratios.setdefault(row["source"] or "not given", []).append(row["ratio"])
    largest = sorted(ratios, key=lambda source: -len(ratios[source]))[:_MOST_SOURCES]
    sources = sorted(largest, key=lambda source: float(np.mean(ratios[source])))
    figure, axes = new_figure(size=(7.5, 1.4 + 0.2 * len(sources)))
    axes.axvline(1, color=GREY, linewidth=1)
    for at, source in enumerate(sources):
        axes.plot(ratios[source], [at] * len(ratios[source]), **_dots(method, len(rows)))
        axes.plot(np.mean(ratios[source]), at, "|", color=INK, markersize=10, markeredgewidth=2)
    axes.set_yticks(range(len(sources)), [source[:40] for source in sources], fontsize="small")
    axes.set(xlabel=f"test/predicted by {method}", xlim=(0, None), ylim=(-0.7, len(sources) - 0.3))
    figure.set_label("By source. A bar marks each mean.")
    return figure


def _dots(method: str, count: int) -> dict[str, Any]:
    many = count > 60
    return {
        "linestyle": "", "marker": "o", "markeredgewidth": 0, "color": method_colour(method),
        "markersize": 4 if many else 6, "alpha": 0.5 if many else 0.8,
    }  # fmt: skip
