"""The springs of one shear span in the two-parameter kinematic theory, and their equilibrium.

Four springs in parallel (loading zone, interlock, stirrups, dowels) act in series with the tie.
Units are N, mm and MPa. `offset` is Δc, the shear displacement of the critical loading zone.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear_kernels.cache import inlined
from nlshear_kernels.cache import light_kernel as kernel
from nlshear_kernels.kinematic_start import entry, equation

Array = NDArray[np.float64]
Components = tuple[float, float, float, float]
Offsets = tuple[float, float, float]
"""The first and the last, and how many there are, in equal ratios."""

# The columns of a row of results.
SHEAR, OFFSET, STRAIN, PLASTIC, WIDTH, SLIP, STIRRUP_STRAIN = range(7)
MEAN_STRAIN, BEAM_TURN, ADDED_TURN = range(7, 10)
"""The tie strain that gives the span's displacements. In the full form, also what the elastic tie
turns the span by as a beam, and beyond that."""
CLZ, INTERLOCK, STIRRUPS, DOWELS = range(10, 14)
COLUMNS = 14

_CONTACT_YIELD = 0.04  # mm; the overlap at which the faces of a crack yield
_LEAST_STRAIN_SHARE = 0.6  # of the bare bars' strain, however much the concrete stiffens them
_NEGLIGIBLE = -28.0  # an exponent that leaves under 1e-12
_TOLERANCE = 1e-10
_NEAR = 1e-7  # of the shear; the secant's root is then within the tolerance, but for a kink
_SECANT_STEPS = 8  # settle a smooth balance; at a kink, halving takes over
_MOST_STEPS = 200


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
    """The mean over the loading zone."""
    edge_stress: float
    """At the zone's greatest strain."""
    plastic_strain: float
    largest_strain: float
    scale: float
    contact_strength: float


@equation
def concrete_modulus(fc: float) -> float:
    return 3320 * math.sqrt(fc) + 6900


@inlined
def concrete_stress(strain: float, fc: float) -> float:
    """Popovics's curve, with the steeper fall of strong concrete."""
    n = 0.8 + fc / 17
    ratio = strain * (concrete_modulus(fc) * (n - 1) / (fc * n))
    decay = 1.0 if ratio <= 1 else max(0.67 + fc / 62, 1.0)
    return fc * n * ratio / (n - 1 + math.exp(n * decay * math.log(ratio)))


@kernel
def contact_strength(fc: float) -> float:
    return 2 / math.pi * 13.7 * math.pow(fc, 1 / 3)


@inlined
def contact_stress(width: float, slip: float, strength: float, aggregate_size: float) -> float:
    """Shear stress on a crack by Li, Maekawa and Okamura's contact density, integrated exactly."""
    if width >= 0.5 * aggregate_size:
        return 0.0
    exponent = 1 - 0.5 * aggregate_size / width
    share = 1 - math.exp(exponent) if exponent > _NEGLIGIBLE else 1.0
    # Faces touch beyond the direction φ0 of (slip, width), and yield beyond φ1. Over the length of
    # that vector, `_CONTACT_YIELD` is the sine of φ1 − φ0 and `side` is its cosine.
    square = width * width + slip * slip
    length, side = math.sqrt(square), math.sqrt(max(square - _CONTACT_YIELD**2, 0.0))
    inverse = 1 / square
    sin1, cos1 = 1.0, 0.0
    if slip * side > width * _CONTACT_YIELD:
        sin1 = (width * side + slip * _CONTACT_YIELD) * inverse
        cos1 = (slip * side - width * _CONTACT_YIELD) * inverse
    elastic = slip * sin1**3 + width * cos1**3 - slip * width * length * inverse
    return share * strength * (elastic * (1 / (3 * _CONTACT_YIELD)) + cos1**2 / 2)


@inlined
def interlock_limit(width: float, fc: float, aggregate_size: float) -> float:
    """Vecchio and Collins's largest shear stress on a crack, over its factor of 0.18."""
    return math.sqrt(fc) / (0.31 + 24 / (aggregate_size + 16) * width)


@inlined
def _intact(offset: float, rupture: float) -> float:
    return min(max(2 - 2 * offset / rupture, 0.0), 1.0)


@inlined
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


@inlined
def _components(s: Springs, state: State, shear: float) -> Components:
    strain, plastic, width, stirrup_strain = _deformations(s, state, shear)
    offset, scale = state.offset, state.scale
    clz = s.clz_area * state.clz_stress / (1 + s.softening * max(strain, state.largest_strain))

    stress = math.inf
    if s.contact_density:
        slip = offset * s.crack_sine
        strength = s.contact_density * state.contact_strength
        stress = contact_stress(width, slip, strength, s.aggregate_size)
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
def _resistance(
    s: Springs, state: State, offset: float, shear: float
) -> tuple[State, Components, float]:
    """The state at a larger offset, and its components and their sum under this shear."""
    ahead = _advanced(s, state, offset)
    parts = _components(s, ahead, shear)
    return ahead, parts, parts[0] + parts[1] + parts[2] + parts[3]


@inlined
def _balance(
    s: Springs, state: State, ceiling: float, guess: float, slope: float
) -> tuple[float, Components, float]:
    """The shear that equals its resistance, by secants within a bracket, or else the `ceiling`.

    With it come its components, and the slope of the surplus, with which the next can start.
    """
    low, high, shear = 0.0, math.inf, min(guess, ceiling)
    before = excess = 0.0
    step, old = 0, (0.0, 0.0, 0.0, 0.0)
    while True:
        parts = _components(s, state, shear)
        surplus = parts[0] + parts[1] + parts[2] + parts[3] - shear
        if surplus > 0:
            low = shear
        else:
            high = shear
        if (
            min(abs(surplus), high - low) <= _TOLERANCE * shear
            or low == ceiling
            or step > _MOST_STEPS
        ):
            return shear, parts, slope if slope < 0 else -1.0
        if step:
            slope = (surplus - excess) / (shear - before)
        ahead = shear - surplus / slope
        if step and slope < 0 and abs(ahead - shear) < _NEAR * shear and ahead < 0.999 * ceiling:
            t = surplus / (excess - surplus)
            a, b, c, d = parts
            parts = (
                a + t * (a - old[0]),
                b + t * (b - old[1]),
                c + t * (c - old[2]),
                d + t * (d - old[3]),
            )
            return ahead, parts, slope
        if step >= _SECANT_STEPS or not low <= ahead < high or ahead == shear:
            ahead = (low + high) / 2 if high < math.inf else 2 * shear + surplus
        before, excess, old = shear, surplus, parts
        shear, step = min(ahead, ceiling), step + 1


@inlined
def _advanced(s: Springs, state: State, offset: float) -> State:
    """The state at a larger offset. The zone's mean stress is extended by Simpson's rule."""
    first, last = state.offset * s.clz_strain_per_offset, offset * s.clz_strain_per_offset
    middle, edge = concrete_stress((first + last) / 2, s.fc), concrete_stress(last, s.fc)
    added = (state.edge_stress + 4 * middle + edge) * (last - first) / 6
    stress = (state.clz_stress * first + added) / last
    return State(offset, stress, edge, state[3], state[4], state[5], state[6])


@kernel
def _reaching(s: Springs, state: State, offset: float, shear: float) -> tuple[State, Components]:
    """The state, on the way to `offset`, in which the resistance reaches `shear`."""
    low, high = state.offset, offset
    for _ in range(32):
        middle = (low + high) / 2
        if _resistance(s, state, middle, shear)[2] < shear:
            low = middle
        else:
            high = middle
    return _resistance(s, state, high, shear)[:2]


@inlined
def _record(
    s: Springs, state: State, shear: float, parts: Components, rows: Array, at: int
) -> State:
    """Fill a row, and return the state with the damage that it leaves."""
    strain, plastic, width, stirrup_strain = _deformations(s, state, shear)
    clz, interlock, stirrups, dowels = parts
    rows[at, SHEAR], rows[at, OFFSET] = shear, state.offset
    rows[at, STRAIN], rows[at, MEAN_STRAIN], rows[at, PLASTIC] = strain, strain, plastic
    rows[at, WIDTH], rows[at, SLIP] = width, state.offset * s.crack_sine
    rows[at, STIRRUP_STRAIN] = stirrup_strain
    # Heavy stirrups can offer more than the shear while the offset is still zero.
    stirrups = max(min(stirrups, shear - clz - interlock - dowels), 0.0)
    rows[at, CLZ], rows[at, INTERLOCK] = clz, interlock
    rows[at, STIRRUPS], rows[at, DOWELS] = stirrups, dowels
    largest = max(strain, state.largest_strain)
    return State(state[0], state[1], state[2], plastic, largest, state[5], state[6])


@kernel
def greatest_resistance(s: Springs, offsets: Offsets, shear: float) -> float:
    """At any offset, with the tie under this shear. It reaches the shear if the `trace` does."""
    offset, last, steps = offsets
    ratio, best = math.pow(last / offset, 1 / (steps - 1)), 0.0
    state = State(0.0, 0.0, 0.0, 0.0, 0.0, 1.0, contact_strength(s.fc))
    for _step in range(int(steps)):
        state, _, resistance = _resistance(s, state, offset, shear)
        best, offset = max(best, resistance), offset * ratio
    return best


@entry
def trace(
    s: Springs, offsets: Offsets, limit: float, peak: float, resistance: float
) -> tuple[Array, float]:
    """A row for the origin, for each offset, and for the tie's yielding; and the greatest shear.

    The rows end where the shear reaches `limit`. A positive `peak`, under which the springs have
    this greatest `resistance`, is imposed by scaling them. Those that were strengthened to reach
    it drop back to their own strength there.
    """
    offset, last, steps = offsets
    ratio, strength = math.pow(last / offset, 1 / (steps - 1)), contact_strength(s.fc)
    rows = np.zeros((int(steps) + 4, COLUMNS))
    scale = peak / resistance * (1 + 10 * _TOLERANCE) if peak > 0 else 1.0
    state = State(0.0, 0.0, 0.0, 0.0, 0.0, scale, strength)
    yielding, drop = s.yield_shear, peak if scale > 1 else math.inf
    count, most, slope, dropping = 1, 0.0, -1.0, False
    shear = rise = bend = 0.0  # the last shear, and its first and second differences
    while steps and (count == 1 or shear < limit):
        event = shear if dropping else min(yielding, drop, limit)
        ahead = state if dropping else _advanced(s, state, offset)
        guess = max(shear + rise + bend, shear / 2)
        found, parts, slope = _balance(s, ahead, event, guess, slope)
        shear, rise, bend = found, found - shear, found - shear - rise
        if dropping:
            dropping, rise, bend = False, 0.0, 0.0
        elif found < event:
            offset, steps = offset * ratio, steps - 1
        else:
            (ahead, parts), rise, bend = _reaching(s, state, offset, event), 0.0, 0.0
            if event == yielding:
                yielding = math.inf
            else:
                dropping, drop, scale = True, math.inf, 1.0
        state = _record(s, ahead, shear, parts, rows, count)
        state = State(state[0], state[1], state[2], state[3], state[4], scale, strength)
        count, most = count + 1, max(most, shear)
    return rows[:count], most


@entry
def at_failure(s: Springs, offset: float, clz_stress: float) -> Array:
    """The one row in which the loading zone has this offset and mean stress."""
    rows = np.zeros((1, COLUMNS))
    state = State(offset, clz_stress, 0.0, 0.0, 0.0, 1.0, contact_strength(s.fc))
    shear, parts, _ = _balance(s, state, math.inf, 0.0, -1.0)
    _record(s, state, shear, parts, rows, 0)
    return rows
