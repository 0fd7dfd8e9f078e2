"""The figures of a sweep: trends and utilisations, a map for two keys, and families of curves."""

import math
from collections.abc import Container
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from numpy.typing import NDArray

from nlshear.io.overrides import dimension_of
from nlshear.member.base import Member
from nlshear.report.blocks import number
from nlshear.report.figures.style import INK, method_colour, new_figure
from nlshear.result import Curve
from nlshear.studies.sweep import Sweep
from nlshear.studies.sweep.grid import Grid, amount, as_written
from nlshear.units import FORCE, LENGTH

_MOST_MARKERS = 30
_MOST_POINTS = 500
_VERDICTS: dict[str, dict[str, Any]] = {
    "pass": {"marker": "o"},
    "fail": {"marker": "x"},
    "undetermined": {"marker": "o", "markerfacecolor": "white"},
}
_MOST_LABELLED = 8
_MOST_PANELS, _MOST_CURVES = 8, 12
_MOST_LETTERS = 36  # that fit side by side under a panel
_ALIKE = 0.05  # self-weight and rounding move the ratio of shear to load a little


@dataclass(frozen=True)
class _Scales:
    """What the axes show."""

    member: Member
    force: str
    """The shear or the load, as a row and a curve call it."""

    def label(self, words: str) -> str:
        name = "shear" if self.force == "shear" else "total load"
        return f"{words.format(name)} ({FORCE.unit(self.member.units)})"


def key_with_unit(member: Member, grid: Grid, key: str) -> str:
    """With the unit of its values, if they have one: the member's own for bare numbers."""
    if (numbers := grid.numbers(key)) is None:
        return key
    dimension = dimension_of(type(member), key)
    unit = numbers[1] or (dimension and dimension.unit(member.units))
    return f"{key} ({unit})" if unit else key


def figures(sweep: Sweep) -> dict[str, Figure]:
    """Each figure that the sweep has data for, by file stem.

    The force is the shear, unless that would jump about as the critical span changes.
    """
    grid, methods = sweep._plan.grid, sweep._plan.methods
    loads, shears, factors, utilisations = sweep._numbers(
        "peak_load", "peak_shear", "live_factor", "utilisation"
    )
    shares = shears / loads
    if np.isnan(loads).all() or "units" in grid.values:
        return {}
    known = shares[np.isfinite(loads)]
    scales = _Scales(sweep.member, "shear" if np.ptp(known) < _ALIKE * known.max() else "load")

    def answered(values: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
        return {m: row for m, row in zip(methods, values, strict=True) if np.isfinite(row).any()}

    peaks, made = answered(shears if scales.force == "shear" else loads), {}
    if used := answered(utilisations):
        verdicts = dict(zip(methods, sweep._verdicts(), strict=True))
        made["utilisation"] = _trend(sweep, used, "utilisation", verdicts)
    made["trend"] = _trend(sweep, peaks, "peak", label=scales.label("peak {}"))
    if live := answered(factors):
        made["live-factor"] = _trend(sweep, live, "live factor")
    keys = [key for key, values in grid.values.items() if len(values) > 1]
    if len(keys) == 2:
        made["map"] = _map(grid, keys, peaks, scales)
        made["map"].set_label(f"{made['map'].get_label()}{_unanswered(sweep, peaks, 'peak')}")
    curves = sweep.curves()
    for method in methods:
        if own := {case: curve for (case, name), curve in curves.items() if name == method}:
            made[f"curves-{method.replace(':', '-')}"] = _families(grid, method, own, scales)
    return made


def _trend(
    sweep: Sweep,
    lines: dict[str, NDArray[np.float64]],
    name: str,
    verdicts: dict[str, NDArray[np.str_]] | None = None,
    label: str = "",
) -> Figure:
    grid = sweep._plan.grid
    key = grid.longest_first()[0]
    families = [grid.rising(key, cases) for cases in grid.families(key, _MOST_POINTS, _MOST_PANELS)]
    figure, panels = _panels(len(families), sharey=True)
    for axes, cases in zip(panels, families, strict=True):
        values = [grid.case(case)[key] for case in cases]
        x = _axis(axes.xaxis, key, values, sweep.member, grid)
        marker = "o" if len(x) <= _MOST_MARKERS and not verdicts else ""
        for method, line in lines.items():
            colour = method_colour(method)
            axes.plot(x, line[cases], label=method, color=colour, marker=marker, markersize=4)
            if verdicts:
                _mark_verdicts(axes, x, line[cases], verdicts[method][cases], colour)
        if verdicts:
            axes.axhline(1, color=INK, linewidth=1, linestyle="--")
            for verdict, style in _VERDICTS.items():
                axes.plot([], [], linestyle="", color=INK, label=verdict, **style)
        axes.set_title(_held(grid, key, cases[0]), fontsize="medium")
    every = [*lines.values()]
    top = max(np.nanmax(every), 1 if verdicts else 0)
    panels[0].set_ylim(1.05 * min(np.nanmin(every), 0), 1.05 * top)
    figure.supylabel(label or name, fontsize="medium")
    _legend(figure, panels)
    caption = f"The {name} against {key}. A gap is a case without a prediction."
    caption += " A case under 1 may still fail in its detailing." * bool(verdicts)
    figure.set_label(caption + _left_out(grid, key, families) + _unanswered(sweep, lines, name))
    return figure


def _left_out(grid: Grid, key: str, families: list[list[int]]) -> str:
    """What a figure has no room for, as the end of its caption."""
    values = len(grid.values[key])
    counts = {
        f"values of {key}": (len(families[0]), values),
        "settings of the other keys": (len(families), len(grid) // values),
    }
    parts = [f"{some} of the {of:,} {name}" for name, (some, of) in counts.items() if some < of]
    said = f" Only {' and '.join(parts)} are drawn, evenly spread; the table has every case."
    return said * bool(parts)


def _unanswered(sweep: Sweep, drawn: Container[str], name: str) -> str:
    absent = [method for method in sweep._plan.methods if method not in drawn]
    return f" Not drawn, for want of any {name}: {', '.join(absent)}." * bool(absent)


def _mark_verdicts(axes: Any, x: Any, y: Any, verdicts: NDArray[np.str_], colour: str) -> None:
    size = 6 if len(x) <= _MOST_MARKERS else 3
    for verdict, style in _VERDICTS.items():
        given = verdicts == verdict
        axes.plot(x[given], y[given], linestyle="", color=colour, markersize=size, **style)


def _map(
    grid: Grid, keys: list[str], peaks: dict[str, NDArray[np.float64]], scales: _Scales
) -> Figure:
    figure, panels = _panels(len(peaks))
    limits = {"vmin": np.nanmin([*peaks.values()]), "vmax": np.nanmax([*peaks.values()])}
    for axes, (method, values) in zip(panels, peaks.items(), strict=True):
        x = _axis(axes.xaxis, keys[0], grid.values[keys[0]], scales.member, grid, mark_each=True)
        y = _axis(axes.yaxis, keys[1], grid.values[keys[1]], scales.member, grid, mark_each=True)
        field = values.reshape(len(x), len(y))[np.ix_(np.argsort(x), np.argsort(y))].T
        x, y = np.sort(x), np.sort(y)
        axes.grid(False)
        mesh = axes.pcolormesh(x, y, field, shading="nearest", **limits)
        if _has_room(x) and _has_room(y):
            for (row, column), peak in np.ndenumerate(field):
                colour = "white" if mesh.norm(peak) < 0.6 else INK
                text = number(peak) if np.isfinite(peak) else ""
                axes.text(x[column], y[row], text, color=colour, ha="center", va="center", size=7)
        elif min(field.shape) > 1 and np.nanmax(field) > np.nanmin(field):
            lines = axes.contour(x, y, field, levels=6, colors="white", linewidths=0.7)
            axes.clabel(lines, fontsize="small", fmt="%g")
        axes.set_title(method, fontsize="medium")
    figure.colorbar(mesh, ax=panels, label=scales.label("peak {}"))
    figure.set_label(f"The peak over {keys[0]} and {keys[1]}. A blank has no prediction.")
    return figure


def _families(grid: Grid, method: str, curves: dict[int, Curve], scales: _Scales) -> Figure:
    key = grid.longest_first()[0]
    families = grid.families(key, _MOST_CURVES, _MOST_PANELS)
    if any(case not in curves for cases in families for case in cases):
        families = grid.families(key)  # those whose curves even a large sweep keeps
    figure, panels = _panels(len(families), sharex=True, sharey=True)
    reach = 0.0
    for axes, cases in zip(panels, families, strict=True):
        colours = colormaps["viridis"](np.linspace(0, 0.88, len(cases)))
        for case, colour in zip(cases, colours, strict=True):
            if curve := curves.get(case):
                force = getattr(curve, scales.force)
                label, peak = _short(grid.case(case)[key]), int(np.argmax(force))
                axes.plot(curve.deflection, force, "o-", color=colour, label=label,
                          markevery=[peak], markersize=4)  # fmt: skip
                reach = max(reach, min(3 * curve.deflection[peak], curve.deflection.max()))
        axes.set_title(_held(grid, key, cases[0]), fontsize="medium")
        axes.set_xlabel(f"deflection ({LENGTH.unit(scales.member.units)})")
        axes.tick_params(labelbottom=True)
    panels[0].set(xlim=(0, 1.02 * reach or None), ylim=(0, None))
    figure.supylabel(scales.label(f"{{}} by {method}"), fontsize="medium")
    bare = not any(isinstance(value, str) for value in grid.values[key])
    _legend(figure, panels, key_with_unit(scales.member, grid, key) if bare else key)
    caption = f"The response by {method} as {key} changes. A dot marks each peak."
    if absent := sum(case not in curves for cases in families for case in cases):
        caption += f" No curve was kept, or found, for {absent} of these cases."
    figure.set_label(caption + _left_out(grid, key, families))
    return figure


def _panels(count: int, **options: Any) -> tuple[Figure, list[Any]]:
    columns = min(count, 2)
    rows = math.ceil(count / columns)
    size = (7.5, 4.5) if count == 1 else (9.0, 0.6 + 3.2 * rows)
    figure, axes = new_figure(rows, columns, size, squeeze=False, **options)
    for spare in axes.flat[count:]:
        spare.remove()
    return figure, list(axes.flat[:count])


def _legend(figure: Figure, panels: list[Any], title: str | None = None) -> None:
    if lines := {line.get_label(): line for axes in panels for line in axes.lines}:
        lines = {label: line for label, line in lines.items() if not label.startswith("_")}
        figure.legend(lines.values(), lines, title=title, loc="outside right upper", frameon=False)


def _axis(
    axis: Any, key: str, values: Any, member: Member, grid: Grid, mark_each: bool = False
) -> NDArray[np.float64]:
    """Label an axis, and place the values on it: to scale if they are numbers in one unit."""
    axis.set_label_text(key_with_unit(member, grid, key))
    if grid.numbers(key):
        numbers = [found[0] for value in values if (found := amount(value))]
        if mark_each and _has_room(numbers):
            _name_ticks(axis, numbers, values)
        return np.array(numbers)
    step = math.ceil(len(values) / 12)
    _name_ticks(axis, range(0, len(values), step), values[::step])
    return np.arange(len(values), dtype=float)


def _has_room(places: Any) -> bool:
    """Whether each of these places on an axis can have a label."""
    gaps = np.diff(np.sort(places))
    return bool(gaps.min() >= 0.99 * gaps.sum() / (_MOST_LABELLED - 1))


def _name_ticks(axis: Any, places: Any, values: Any) -> None:
    names = [_short(value) for value in values]
    slanted = axis.axis_name == "x" and len(names) * max(map(len, names)) > _MOST_LETTERS
    style = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    axis.set_ticks(places, names, **style)


def _held(grid: Grid, key: str, case: int) -> str:
    held = grid.case(case).items()
    return "\n".join(f"{name} = {_short(value)}" for name, value in held if name != key)


def _short(value: Any) -> str:
    found = amount(value)
    return f"{float(f'{found[0]:.4g}'):g} {found[1]}".strip() if found else as_written(value)[:30]
