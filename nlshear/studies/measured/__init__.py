"""A member's measured curve, and how far a prediction lies from it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import trapezoid

from nlshear.errors import InputError, NotApplicable
from nlshear.io.curve_file import ForceKind, read_curve
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.loads import Sizes
from nlshear.member.statics import unit_spans
from nlshear.result import Curve, Result
from nlshear.studies.measured.envelope import Points, envelope
from nlshear.units import FORCE, LENGTH

# In N. With held loads the shear is tabulated, since the span with the most of it may change.
_LEAST_LOAD, _MOST_LOAD, _STEPS = 1e3, 1e13, 200


@dataclass(frozen=True, eq=False)
class MeasuredCurve(Curve):
    """The envelope of a test, in the member's units."""

    readings: Points
    """Every reading, as deflection and total load."""
    notes: tuple[str, ...]
    """How the file was understood."""


def measured_curve(member: Member) -> MeasuredCurve | None:
    """The envelope of the file that `test.curve` names, or None if there is none."""
    test = member.test
    if test.curve is None:
        return None
    read = read_curve(test.curve, member.units, test.curve_columns)
    points, spikes = envelope(read.points)
    (loads, shears), notes = _shear_by_load(member), list(read.notes)
    kind: ForceKind | None = test.curve_force or read.force
    if kind is None:
        peak = points[:, 1].max()
        as_load = np.interp(peak, loads, shears)
        is_shear = test.shear and abs(peak - test.shear) < abs(as_load - test.shear)
        kind = "shear" if is_shear else "load"
        notes.append(f"The force is taken as the {'shear' if is_shear else 'total load'}.")
    if spikes:
        notes.append(f"Readings that were lone spikes are left out: {spikes}.")
    if offset := _zero_offset(read.points, points):
        notes.append(
            f"The deflection reads {LENGTH.show(offset, member.units)} at no load, which is not "
            "removed. Zero the gauge in the file, or the errors in deformation will mislead."
        )
    if read.at_midspan and isinstance(member, Beam) and not _loaded_at_midspan(member):
        notes.append("The deflection was measured at midspan, but is predicted under the load.")
    length, force = LENGTH.size(member.units), FORCE.size(member.units)
    count = _equal_loads(member) if kind == "point" else 1

    def as_total_load(found: Points) -> Points:
        load = count * found[:, 1]
        if kind == "shear":
            load = np.sign(load) * np.interp(abs(load), np.maximum.accumulate(shears), loads)
        return np.column_stack([found[:, 0] / length, load / force])

    deflection, load = as_total_load(points).T
    shear = np.interp(load * force, loads, shears) / force
    return MeasuredCurve(deflection, load, shear, as_total_load(read.points), tuple(notes))


def curve_errors(measured: Curve, result: Result) -> dict[str, float | None] | None:
    """Predicted/measured − 1 for each measure that the result has; None if it found no peak.

    The secants are taken at half the measured peak, and each energy up to its own curve's peak.
    """
    if result.status != "ok" or result.peak_load is None:
        return None
    top = int(np.argmax(measured.load))
    half, curve = measured.load[top] / 2, result.curve
    pairs = {
        "peak": (result.peak_load, measured.load[top]),
        "deflection_at_peak": (result.deflection_at_peak, measured.deflection[top]),
        "secant_stiffness": (curve and _secant(curve, half), _secant(measured, half)),
        "energy": (curve and _energy(curve), _energy(measured)),
    }
    return {
        name: float(predicted / found - 1) if predicted and found else None
        for name, (predicted, found) in pairs.items()
    }


def _zero_offset(readings: Points, outline: Points) -> float:
    """What the gauge reads before loading, in mm; zero unless it is large enough to matter."""
    deflection, force = outline[outline[:, 1].argmax()]
    idle = readings[np.abs(readings[:, 1]) < 0.02 * force, 0]
    first = float(np.percentile(idle, 5)) if len(idle) else 0.0
    return first if abs(first) > 0.05 * deflection and first < deflection else 0.0


def _secant(curve: Curve, load: float) -> float | None:
    """The load over the deflection at which the curve first reaches it."""
    end = int(np.argmax(curve.load >= load))
    if end == 0:
        return None
    step = slice(end - 1, end + 1)
    deflection = float(np.interp(load, curve.load[step], curve.deflection[step]))
    return load / deflection if deflection > 0 else None


def _energy(curve: Curve) -> float:
    rising = slice(int(np.argmax(curve.load)) + 1)
    return float(trapezoid(curve.load[rising], curve.deflection[rising]))


def _shear_by_load(member: Member) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Total loads, and the shear under each. Any held loads come on first, from zero."""
    held = member.held_load
    rising = np.append(0, np.geomspace(_LEAST_LOAD, _MOST_LOAD, _STEPS)) if held else [_MOST_LOAD]
    shears = [_shear_under(member, load) for load in rising]
    return np.append(0, np.add(held, rising)), np.append(0, shears)


def _shear_under(member: Member, rising: float) -> float:
    """In a beam, that of the span with the most shear from the applied loads."""
    if isinstance(member, Beam):
        sizes = [load.held + rising * load.rising for load in member.applied_loads]
        together = member.under([Sizes(0.0, size) for size in sizes])
        return sum(sizes) * max(span.shear for span in unit_spans(together))
    if (shear := member.shear_under(rising)) is not None:
        return float(shear)
    total = member.held_load + rising
    for body in (member.plane_body, member.solid_body):
        try:
            return total * body().shear_per_load
        except NotApplicable:
            continue
    return total


def _equal_loads(member: Member) -> int:
    if not isinstance(member, Beam) or len({(at.held, at.rising) for at in member.loads}) != 1:
        raise InputError(
            f"{member.test.curve}: a load per point needs equal point loads. Give the total load."
        )
    return len(member.loads)


def _loaded_at_midspan(beam: Beam) -> bool:
    first, last = beam.supports[0].x, beam.supports[-1].x
    return all(abs(load.x - (first + last) / 2) < 0.02 * (last - first) for load in beam.loads)
