"""The springs of one shear span in the two-parameter kinematic theory, and their equilibrium.

Four springs in parallel (loading zone, interlock, stirrups, dowels) act in series with the tie.
Units are N, mm and MPa. `offset` is Δc, the shear displacement of the critical loading zone.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear_kernels.cache import light_kernel as kernel

Array = NDArray[np.float64]
Components = tuple[float, float, float, float]

# The columns of a row of results.
SHEAR, OFFSET, STRAIN, PLASTIC, WIDTH, SLIP, STIRRUP_STRAIN = range(7)
CLZ, INTERLOCK, STIRRUPS, DOWELS = range(7, 11)
COLUMNS = 11

_CONTACT_YIELD = 0.04  # mm; the overlap at which the faces of a crack yield
_LEAST_STRAIN_SHARE = 0.6  # of the bare bars' strain, however much the concrete stiffens them
_TOLERANCE = 1e-10
_SECANT_STEPS = 8  # settle a smooth balance; at a kink, halving takes over


class Springs(NamedTuple):
    """Every field is a float. An infinite limit is one that the form of the theory lacks."""

    fc: float
    aggregate_size: float
    clz_area: float
    """Shear per unit of mean stress in the loading zone."""
    clz_strain_per_offset: float
    strain_per_shear: float
    """Of the bare tie."""
    tie_yield_strain: float
    width_per_strain: float
    crack_sine: float
    crack_cosine: float
    interlock_area: float
    stirrup_force: float
    stirrup_yield_strain: float
    stirrup_strain_per_strain: float
    stirrup_strain_per_offset: float
    dowel_stiffness: float
    dowel_force: float
    dowel_limit: float = math.inf
    contact_density: float = 1.0
    """A factor on the stress that slip mobilises; 0 puts interlock at its limit at once."""
    limit_aggregate_size: float = math.inf
    """The aggregate size in the limit that the crack's width sets on interlock."""
    softening: float = 0.0
    """Of the loading zone, per unit of the largest tie strain so far."""
    stiffening: float = 0.0
    """The strain that the concrete round the tie takes off it."""
    yield_shear: float = math.inf
    plastic_strain_per_shear: float = 0.0
    stirrup_rupture: float = math.inf
    """The offset at which the last stirrup breaks; the first does at half of it."""
    dowel_rupture: float = math.inf


class State(NamedTuple):
    """All that the resistance depends on, other than the shear."""

    offset: float
    clz_stress: float
    plastic_strain: float
    largest_strain: float
    scale: float


@kernel
def concrete_stress(strain: float, fc: float) -> float:
    """Popovics's curve, with the steeper fall of strong concrete."""
    n = 0.8 + fc / 17
    ratio = strain * (3320 * math.sqrt(fc) + 6900) / fc * (n - 1) / n
    decay = 1.0 if ratio <= 1 else max(0.67 + fc / 62, 1.0)
    return fc * n * ratio / (n - 1 + math.pow(ratio, n * decay))


@kernel
def contact_stress(width: float, slip: float, fc: float, aggregate_size: float) -> float:
    """Shear stress on a crack by Li, Maekawa and Okamura's contact density, integrated exactly."""
    share = 1 - math.exp(min(1 - 0.5 * aggregate_size / width, 0.0))
    # Faces touch beyond the direction φ0 of (slip, width), and yield beyond φ1.
    length = math.sqrt(width**2 + slip**2)
    sin0, cos0 = width / length, slip / length
    turn_sin = min(_CONTACT_YIELD / length, 1.0)
    turn_cos = math.sqrt(1 - turn_sin**2)
    cos1 = max(cos0 * turn_cos - sin0 * turn_sin, 0.0)
    sin1 = math.sqrt(1 - cos1**2)
    elastic = (slip * (sin1**3 - sin0**3) + width * (cos1**3 - cos0**3)) / (3 * _CONTACT_YIELD)
    return 2 / math.pi * share * 13.7 * math.pow(fc, 1 / 3) * (elastic + cos1**2 / 2)


@kernel
def interlock_limit(width: float, fc: float, aggregate_size: float) -> float:
    """Vecchio and Collins's largest shear stress on a crack, over its factor of 0.18."""
    return math.sqrt(fc) / (0.31 + 24 * width / (aggregate_size + 16))


@kernel
def _intact(offset: float, rupture: float) -> float:
    return min(max(2 - 2 * offset / rupture, 0.0), 1.0)


@kernel
def _deformations(s: Springs, state: State, shear: float) -> tuple[float, float, float, float]:
    """The tie's strain and its plastic part, the crack's width, and the stirrups' strain.

    The plastic part lies in the hinge at the crack's tip. It opens the bending cracks there, and
    softens the loading zone over them, but does not open the diagonal crack.
    """
    bare = shear * s.strain_per_shear
    plastic = max(
        state.plastic_strain, max(shear - s.yield_shear, 0.0) * s.plastic_strain_per_shear
    )
    elastic = max(bare - s.stiffening, _LEAST_STRAIN_SHARE * bare)
    width = elastic * s.width_per_strain + state.offset * s.crack_cosine
    stirrups = elastic * s.stirrup_strain_per_strain + state.offset * s.stirrup_strain_per_offset
    return elastic + plastic, plastic, width, stirrups


@kernel
def _components(s: Springs, state: State, shear: float) -> Components:
    strain, plastic, width, stirrup_strain = _deformations(s, state, shear)
    offset, scale = state.offset, state.scale
    clz = s.clz_area * state.clz_stress / (1 + s.softening * max(strain, state.largest_strain))

    stress = math.inf
    if s.contact_density:
        slip = offset * s.crack_sine
        stress = s.contact_density * contact_stress(width, slip, s.fc, s.aggregate_size)
    if s.limit_aggregate_size < math.inf:
        stress = min(stress, interlock_limit(width, s.fc, s.limit_aggregate_size))

    stirrups = s.stirrup_force * min(stirrup_strain / s.stirrup_yield_strain, 1.0)
    reserve = max(1 - ((shear * s.strain_per_shear + plastic) / s.tie_yield_strain) ** 2, 0.0)
    dowels = min(s.dowel_stiffness * offset, s.dowel_force * reserve, s.dowel_limit)
    return (
        scale * clz,
        scale * stress * s.interlock_area,
        scale * stirrups * _intact(offset, s.stirrup_rupture),
        scale * dowels * _intact(offset, s.dowel_rupture),
    )


@kernel
def _resistance(s: Springs, state: State, shear: float) -> float:
    clz, interlock, stirrups, dowels = _components(s, state, shear)
    return clz + interlock + stirrups + dowels


@kernel
def _balance(s: Springs, state: State, ceiling: float, guess: float) -> float:
    """The shear under `ceiling` that equals its resistance, by secants within a bracket."""
    low, high = 0.0, ceiling
    shear, slope = min(guess, ceiling), -1.0
    surplus = _resistance(s, state, shear) - shear
    for step in range(200):
        if surplus > 0:
            low = shear
        else:
            high = shear
        if min(abs(surplus), high - low) <= _TOLERANCE * shear:
            break
        ahead = shear - surplus / slope
        if step >= _SECANT_STEPS or not low <= ahead < high or ahead == shear:
            ahead = (low + high) / 2 if high < math.inf else 2 * shear + surplus
        error = _resistance(s, state, ahead) - ahead
        shear, surplus, slope = ahead, error, (error - surplus) / (ahead - shear)
    return shear


@kernel
def _advanced(s: Springs, state: State, offset: float) -> State:
    """The state at a larger offset. The zone's mean stress is extended by Simpson's rule."""
    first, last = state.offset * s.clz_strain_per_offset, offset * s.clz_strain_per_offset
    added = (
        concrete_stress(first, s.fc)
        + 4 * concrete_stress((first + last) / 2, s.fc)
        + concrete_stress(last, s.fc)
    ) * (last - first) / 6  # fmt: skip
    stress = (state.clz_stress * first + added) / last
    return State(offset, stress, state.plastic_strain, state.largest_strain, state.scale)


@kernel
def _reaching(s: Springs, state: State, offset: float, shear: float) -> State:
    """The state, on the way to `offset`, in which the resistance reaches `shear`."""
    low, high = state.offset, offset
    for _ in range(32):
        middle = (low + high) / 2
        if _resistance(s, _advanced(s, state, middle), shear) < shear:
            low = middle
        else:
            high = middle
    return _advanced(s, state, high)


@kernel
def _record(s: Springs, state: State, shear: float, row: Array) -> State:
    """Fill a row, and return the state with the damage that it leaves."""
    strain, plastic, width, stirrup_strain = _deformations(s, state, shear)
    clz, interlock, stirrups, dowels = _components(s, state, shear)
    row[SHEAR], row[OFFSET], row[STRAIN], row[PLASTIC] = shear, state.offset, strain, plastic
    row[WIDTH], row[SLIP], row[STIRRUP_STRAIN] = width, state.offset * s.crack_sine, stirrup_strain
    # Heavy stirrups can offer more than the shear while the offset is still zero.
    stirrups = max(min(stirrups, shear - clz - interlock - dowels), 0.0)
    row[CLZ], row[INTERLOCK], row[STIRRUPS], row[DOWELS] = clz, interlock, stirrups, dowels
    largest = max(strain, state.largest_strain)
    return State(state.offset, state.clz_stress, plastic, largest, state.scale)


@kernel
def _scale_to_reach(s: Springs, offsets: Array, shear: float) -> float:
    state, best = State(0.0, 0.0, 0.0, 0.0, 1.0), 0.0
    for offset in offsets:
        state = _advanced(s, state, offset)
        best = max(best, _resistance(s, state, shear))
    return shear / best * (1 + 10 * _TOLERANCE)


@kernel
def trace(s: Springs, offsets: Array, limit: float, peak: float) -> Array:
    """A row for the origin, for each offset, and for the tie's yielding.

    The rows end where the shear reaches `limit`. A positive `peak` is imposed, by scaling the four
    springs; those that were strengthened to reach it drop back to their own strength there.
    """
    rows = np.zeros((len(offsets) + 4, COLUMNS))
    scale = _scale_to_reach(s, offsets, min(peak, limit)) if peak > 0 else 1.0
    state = State(0.0, 0.0, 0.0, 0.0, scale)
    yielding = s.yield_shear
    drop = peak if scale > 1 else math.inf
    count = 1
    for offset in offsets:
        while True:
            event = min(yielding, drop, limit)
            ahead = _advanced(s, state, offset)
            if event == math.inf or _resistance(s, ahead, event) < event:
                break
            state = _record(s, _reaching(s, state, offset, event), event, rows[count])
            count += 1
            if event == limit:
                return rows[:count]
            if event == yielding:
                yielding = math.inf
            else:
                drop = math.inf
                state = State(state[0], state[1], state[2], state[3], 1.0)
                state = _record(s, state, _balance(s, state, event, event), rows[count])
                count += 1
        shear = _balance(s, ahead, event, rows[count - 1, SHEAR])
        state = _record(s, ahead, shear, rows[count])
        count += 1
    return rows[:count]


@kernel
def at_failure(s: Springs, offset: float, clz_stress: float) -> Array:
    """The one row in which the loading zone has this offset and mean stress."""
    row = np.zeros(COLUMNS)
    state = State(offset, clz_stress, 0.0, 0.0, 1.0)
    _record(s, state, _balance(s, state, math.inf, 0.0), row)
    return row
