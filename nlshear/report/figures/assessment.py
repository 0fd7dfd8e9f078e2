"""Figures of an assessment: where the member stands, and a chart to take on site."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from nlshear.member.base import Member
from nlshear.report.figures.style import BLUE, GREY, INK, RED, method_colour, new_figure
from nlshear.studies.assess.assessment import Assessment
from nlshear.studies.assess.estimate import Reader
from nlshear.studies.assess.placement import Array
from nlshear.studies.assess.site import Gauge, spoken
from nlshear.studies.assess.wording import force
from nlshear.units import FORCE, LENGTH

_POINTS = 100
_SHOWN = 3  # times the reading at the peak


class _Condition(NamedTuple):
    """The load at a reading. `name` is its entry in the chart's table."""

    name: str
    words: str
    unloaded: bool
    load: float | None


class _Scale(NamedTuple):
    gauge: Gauge
    condition: _Condition
    readings: Array
    shears: Array
    """For each reading: reached, left, and the low and high ends of that. NaN where not known."""


def placed_on_curve(assessment: Assessment) -> Figure:
    figure, axes = new_figure(size=(7.5, 4.4))
    reach = 0.0
    for one in assessment.methods:
        prediction, estimate = one._prediction, one._estimate
        assert prediction and prediction.course and estimate and one.capacity
        course, colour = prediction.course, method_colour(one.method)
        width = 2.4 if one.method == assessment.method else 1.2
        axes.plot(
            course.deflection, course.shear * one.capacity, c=colour, lw=width, label=one.method
        )
        reach = max(reach, _SHOWN * course.deflection[course.peak])
        if (rest := estimate.place.deflection) is not None:
            shear = one.residual_capacity if one.past_peak else one.shear_reached
            label = f"furthest state, by {one.method}"
            axes.plot(rest, shear, "o", color=colour, mec=INK, ms=8, label=label, zorder=4)
            reach = max(reach, 1.2 * rest)
    if ends := assessment.residual_capacity_range:
        axes.axhspan(*ends, color=GREY, alpha=0.18, lw=0, label="its range")
        axes.axhline(assessment.residual_capacity, color=INK, lw=1, label="residual capacity")
    _mark_demand(axes, assessment)
    axes.set(
        xlabel=f"Deflection ({LENGTH.unit(assessment.units)})",
        ylabel=f"Shear ({FORCE.unit(assessment.units)})",
        title="The member on its response",
        xlim=(0, min(reach, axes.get_xlim()[1])),
    )
    axes.set_ylim(bottom=0)
    figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize="small")
    figure.set_label(
        "Each method's predicted response, with the furthest state that the readings point to. A "
        "dot lies under its curve where the readings point to a weaker member."
    )
    return figure


def site_chart(member: Member, assessment: Assessment) -> Figure:
    scales, columns = list(_scales(assessment)), len(_conditions(assessment))
    rows = len(scales) // columns
    size = (4 * columns if columns < 3 else 10, 2.5 * rows + 1.4)
    figure, grid = new_figure(rows, columns, size, sharey=True, sharex="row")
    for index, (axes, scale) in enumerate(zip(np.ravel(grid), scales, strict=True)):
        reached, left, low, high = scale.shears.T
        axes.fill_between(scale.readings, low, high, color=BLUE, alpha=0.15, lw=0, label="range")
        axes.plot(scale.readings, left, color=BLUE, linewidth=1, label="residual capacity")
        axes.plot(scale.readings, low, color=BLUE, linewidth=2.4, label="low end: decide on this")
        axes.plot(scale.readings, reached, color=INK, linestyle=":", label="shear reached")
        _mark_demand(axes, assessment)
        _mark_readings(axes, assessment, scale)
        name = spoken(scale.gauge).capitalize()
        axes.set(xlabel=f"{name} ({LENGTH.unit(assessment.units)})", xlim=(0, scale.readings[-1]))
        if index < columns:
            axes.set_title(scale.condition.words, fontsize="medium")
        axes.minorticks_on()
    np.ravel(grid)[0].set_ylim(bottom=0)
    figure.supylabel(f"Shear ({FORCE.unit(assessment.units)})", fontsize="medium")
    span = assessment.span
    where = f", span from x = {span.start:g} to {span.end:g}" if span else ""
    figure.suptitle(
        f"{member.name[:60]}{where}\nResidual capacity by {assessment.method}, unfactored"
    )
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, frameon=False)
    figure.set_label(
        "Choose the column for the load that is on, enter with a reading, and base a decision on "
        "the low end. With several readings, take the worst. Where the lines stop, the method "
        "cannot tell."
    )
    return figure


def chart_rows(assessment: Assessment) -> tuple[list[str], list[list[object]]]:
    """The site chart's header and rows."""
    length, force = LENGTH.unit(assessment.units), FORCE.unit(assessment.units)
    shears = ("shear_reached", "residual_capacity", "residual_low", "residual_high")
    header = ["gauge", "measured", f"reading_{length}", *(f"{name}_{force}" for name in shears)]
    rows: list[list[object]] = [
        [scale.gauge, scale.condition.name, reading, *values]
        for scale in _scales(assessment)
        for reading, values in zip(scale.readings.tolist(), scale.shears.tolist(), strict=True)
    ]
    return header, rows


def _conditions(assessment: Assessment) -> list[_Condition]:
    dead = assessment._prediction and assessment._prediction.dead_load
    unloaded = "After the live load has come off" if dead else "After unloading"
    conditions = [
        _Condition("under_load", "Under the greatest load so far", False, None),
        _Condition("after_unloading", unloaded, True, None),
    ]
    if (load := assessment.load) is not None:
        words = f"Under a total load of {force(load, assessment.units)}"
        conditions.append(_Condition("under_given_load", words, False, load))
    return conditions


def _scales(assessment: Assessment) -> Iterator[_Scale]:
    prediction, capacity = assessment._prediction, assessment.capacity
    assert prediction and prediction.course and capacity
    readers = {one: Reader(prediction, one.unloaded, one.load) for one in _conditions(assessment)}
    for gauge, values in prediction.course.gauges.items():
        at_peak = float(values[: prediction.course.peak + 1].max())
        whole = 1.6 * float(values.max())
        end = max(_SHOWN * at_peak or whole, 1.2 * assessment.readings.get(gauge, 0.0))
        readings = np.linspace(0, min(end, whole) or 1.0, _POINTS)
        for condition, reader in readers.items():
            estimates = (reader({gauge: reading}) for reading in readings.tolist())
            shares = [
                [one.reached.best.shear, *(end.shear for end in one.left)]
                if one.left
                else [np.nan] * 4
                for one in estimates
            ]
            yield _Scale(gauge, condition, readings, capacity * np.array(shares))


def _mark_readings(axes: Any, assessment: Assessment, scale: _Scale) -> None:
    given = assessment.load is not None
    own = "under_given_load" if given else assessment.measured
    if scale.condition.name == own and scale.gauge in assessment.readings:
        axes.axvline(assessment.readings[scale.gauge], color=INK, label="this reading")
    width = assessment.action_crack_width
    acts_in = "under_given_load" if given else "after_unloading"
    if width is not None and (scale.gauge, scale.condition.name) == ("crack_width", acts_in):
        axes.axvspan(
            width, max(width, scale.readings[-1]), color=RED, alpha=0.12, lw=0, label="act"
        )


def _mark_demand(axes: Any, assessment: Assessment) -> None:
    if assessment.demand is not None:
        axes.axhline(assessment.demand, color=INK, linestyle="--", label="demand")
