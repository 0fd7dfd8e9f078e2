"""Every method's answer, and the test, on one plot."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nlshear.errors import InputError
from nlshear.member.base import Member
from nlshear.methods import is_code
from nlshear.report.blocks import number
from nlshear.report.figures.style import INK, method_colour, new_figure
from nlshear.report.summary import measured_peak
from nlshear.result import Result
from nlshear.units import FORCE, LENGTH

_PAST_THE_PEAK = 2.5  # the plot ends at this many times the largest deflection at a peak


def comparison(member: Member, results: Sequence[Result]) -> Figure | None:
    """Curves, capacities without a curve as level lines, and the test. None with no answer.

    The force is the shear, or the total load where the methods' critical spans differ.
    """
    answers = [result for result in results if result.peak_load]
    if not answers:
        return None
    shares = [(result.peak_shear or 0) / (result.peak_load or 1) for result in answers]
    shear, load, _ = measured_peak(member)
    as_shear = min(shares) > 0 and math.isclose(min(shares), max(shares), rel_tol=0.01) and not load
    tested = shear if as_shear else load or (shear / max(shares) if shear and max(shares) else None)
    unit = FORCE.unit(member.units)
    if any(result.curve is not None for result in answers) or member.test.curve:
        figure, axes = new_figure(size=(8.2, 3.3))
        figure.set_layout_engine("none")  # a layout pass would take as long as the drawing
        axes.set_position((0.1, 0.14, 0.555, 0.77))
        for result in answers:
            _draw_result(axes, result, as_shear, unit)
        reach = _draw_test(axes, member, tested, as_shear, unit)
        peaks = [reach, *(result.deflection_at_peak or 0 for result in answers)]
        axes.set_xlim(0, min(axes.get_xlim()[1], _PAST_THE_PEAK * max(peaks)) or None)
        axes.set_ylim(0, 1.04 * axes.get_ylim()[1])
        axes.set_xlabel(f"deflection ({LENGTH.unit(member.units)})")
        axes.set_ylabel(f"{'shear' if as_shear else 'total load'} ({unit})")
        crowded = len(answers) > 8
        style = {"fontsize": 7 if crowded else 9, "labelspacing": 0.25 if crowded else 0.8}
        figure.legend(loc="center left", bbox_to_anchor=(0.66, 0.5), frameon=False, **style)
        figure.set_label("The response by each method. Strut-and-tie capacities are nominal.")
    else:
        figure, axes = new_figure(size=(8.2, 3.3))
        _draw_bars(figure, axes, answers, tested, as_shear)
        axes.set_xlabel(f"{'shear' if as_shear else 'total load'} ({unit})")
        figure.set_label("The capacity by each method. Strut-and-tie capacities are nominal.")
    axes.set_title(member.name[:70], loc="left", fontweight="bold")
    return figure


def plot_on(axes: Axes | None, results: Sequence[Result], force: str) -> Axes:
    """The results on a user's axes. One with no answer is still named in the legend."""
    if force not in ("load", "shear"):
        raise InputError(f'force = "{force}" is not a force to plot. Write "load" or "shear".')
    if not results or not all(isinstance(result, Result) for result in results):
        raise InputError("There is no result to plot. Give what analyse or compare returned.")
    units = results[0].units
    if any(result.units != units for result in results):
        raise InputError("The results are in SI and in US units. Plot each on its own axes.")
    drawn: Axes = new_figure()[1] if axes is None else axes
    for result in results:
        if result.peak_load:
            _draw_result(drawn, result, force == "shear", FORCE.unit(units))
        else:
            drawn.plot([], [], " ", label=f"{result.method}: {result.status.replace('_', ' ')}")
    drawn.update_datalim([(0, 0)])
    drawn.autoscale_view()
    drawn.set_xlabel(f"deflection ({LENGTH.unit(units)})")
    drawn.set_ylabel(f"{'shear' if force == 'shear' else 'total load'} ({FORCE.unit(units)})")
    drawn.legend()
    return drawn


def _peak(result: Result, as_shear: bool) -> float:
    return (result.peak_shear if as_shear else result.peak_load) or 0.0


def _draw_result(axes: Axes, result: Result, as_shear: bool, unit: str) -> None:
    peak, colour, done = (
        _peak(result, as_shear),
        method_colour(result.method),
        result.status == "ok",
    )
    label = f"{result.method}: {number(peak)} {unit}"
    if not done:
        label = f"{result.method}: at least {number(peak)} {unit}\n(not converged)"
    if result.curve is not None:
        force = result.curve.shear if as_shear else result.curve.load
        axes.plot(result.curve.deflection, force, color=colour, linewidth=2, label=label, zorder=3)
        label = ""
    if result.deflection_at_peak is not None and not is_code(result.method):
        marker = "o" if done else "X"
        axes.plot(result.deflection_at_peak, peak, marker, color=colour, label=label, zorder=4)
    elif label:
        axes.axhline(peak, color=colour, linestyle="--", linewidth=1.4, label=label)


def _draw_test(axes: Axes, member: Member, peak: float | None, as_shear: bool, unit: str) -> float:
    """Returns the test's deflection at its peak, or zero."""
    deflection = measured_peak(member)[2] or 0.0
    label = f"test: {number(peak)} {unit}" if peak else "test: deflection at peak"
    if peak and deflection:
        axes.plot(deflection, peak, "*", color=INK, markersize=14, label=label, zorder=5)
    elif peak:
        axes.axhline(peak, color=INK, linestyle=":", label=label)
    elif deflection:
        axes.axvline(deflection, color=INK, linestyle=":", label=label)
    if member.test.curve is None:
        return deflection
    from nlshear.studies.measured import measured_curve  # loads scipy

    curve = measured_curve(member)
    assert curve is not None
    force = curve.shear if as_shear else curve.load
    axes.plot(curve.deflection, force, color=INK, linewidth=1.2, label="test: measured curve")
    return max(deflection, float(curve.deflection[np.argmax(force)]))


def _draw_bars(
    figure: Figure, axes: Axes, results: Sequence[Result], tested: float | None, as_shear: bool
) -> None:
    names = [r.method + ("" if r.status == "ok" else " (lower bound)") for r in results]
    peaks = [_peak(result, as_shear) for result in results]
    colours = [method_colour(result.method) for result in results]
    if tested:
        names, peaks, colours = [*names, "test"], [*peaks, tested], [*colours, INK]
    bars = axes.barh(names, peaks, color=colours, height=0.6)
    axes.bar_label(bars, [number(peak) for peak in peaks], padding=4)
    axes.margins(x=0.08)
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    figure.set_figheight(1.1 + 0.4 * len(names))
