"""The two-parameter kinematic theory beyond one crack: a span's action as a beam before it cracks,
and the whole beam as a table of springs. Units are N, mm and MPa; sagging is positive.
"""

import numpy as np

from nlshear_kernels.cache import light_kernel as kernel
from nlshear_kernels.kinematic import (
    ADDED_TURN,
    BEAM_TURN,
    CLZ,
    COLUMNS,
    MEAN_STRAIN,
    OFFSET,
    PLASTIC,
    SHEAR,
    STRAIN,
    Array,
)

Cantilever = tuple[float, float, float, float, float, float]
"""A span's length and M/V at its tip; its shear strain per unit of shear; 1/EI uncracked, what
cracking adds to that, and the cracking moment."""

# A spring's row holds its kind, six numbers for its law, its force under each set of real forces,
# and the work of each set of virtual forces per unit of its deformation.
BENDS = 0.0
"""The last three numbers of a `Cantilever` in sagging, and in hogging."""
SHEARS = 1.0
"""Its flexibility."""
YIELDS = 2.0
"""The force at which it yields, and its flexibility from there on. It never springs back."""
OPENS = 3.0
"""A crack: a column of the curves, the crack's shear at no force and per unit of force, a factor on
the column, and the curve's first row and the one past its last."""
FOLLOWS = 4.0
"""The critical crack: a column of its rows."""
FOLLOWS_UP = 5.0
"""The same, as far as it has come on the way to the peak. It then unloads with the beam."""
FORCES = 7

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)  # in each stretch between forces
GAUSS_POINTS = len(_POINTS)
_CRACKED_STEPS = 12  # from flexural cracking to the end of beam action
_JUST_OVER = 1 + 1e-6  # an arch that is no stronger than this adds nothing to the cracking shear


@kernel
def curvature(uncracked: float, added: float, cracking: float, moment: float) -> float:
    """Between the uncracked and the cracked value, as in EN 1992-1-1:2004, 7.4.3."""
    if abs(moment) <= cracking:
        return moment * uncracked
    return moment * (uncracked + added) - added * cracking * cracking / moment


@kernel
def span_turn(span: Cantilever, shear: float) -> float:
    """The span's deflection as a cantilever, over its length: `curvature` and shear, integrated."""
    length, arm, shear_strain, uncracked, added, cracking = span
    moment = shear * arm
    share = cracking / max(abs(moment), cracking)
    flexibility = uncracked + added * (1 - share * share * (3 - 2 * share))
    return moment * length / 3 * flexibility + shear * shear_strain


@kernel
def joined(
    arch: Array,
    span: Cantilever,
    cot: float,
    even: float,
    yielding: tuple[float, float],
    cracking: float,
    limit: float,
) -> Array:
    """A span's rows as a beam, up to its diagonal `cracking` or the `limit`, and then the `arch`'s.

    `even` is the arch's mean elastic tie strain over its greatest; yielding spreads over one
    height. `yielding` is the shear at which the tie yields, and the plastic strain per unit more.
    """
    rows, spread = np.zeros((len(arch) + _CRACKED_STEPS + 4, COLUMNS)), 1 / max(cot, 1.0)
    end = min(cracking, limit)
    elastic = min(end, yielding[0])
    flexural = min(span[5] / span[1], elastic / 2)
    count = _CRACKED_STEPS + (3 if end > elastic else 2)
    rows[count - 1, PLASTIC] = (end - elastic) * yielding[1]
    for row in range(1, count):
        step = (row - 1) / _CRACKED_STEPS
        shear = flexural + (elastic - flexural) * step if step <= 1 else end
        rows[row, SHEAR] = rows[row, CLZ] = shear  # without a crack, the concrete carries it all
        strain = span_turn(span, shear) / cot + rows[row, PLASTIC] * spread
        rows[row, STRAIN] = rows[row, MEAN_STRAIN] = strain

    peak, first, last, short = 0, 0, 0, 0.0
    for row in range(len(arch) if cracking < limit else 0):
        if arch[row, SHEAR] > 0:
            last = min(row + 2, len(arch))
            peak = row if arch[row, SHEAR] > arch[peak, SHEAR] else peak
    if last and arch[peak, SHEAR] <= cracking * _JUST_OVER:
        # A sudden drop to what the cracked span carries, which is nothing if the tie has yielded.
        first = last if rows[count - 1, PLASTIC] else peak + 1
        for column in range(COLUMNS):
            if OFFSET <= column < CLZ:
                rows[count, column] = rows[count - 1, column]
            elif first < last:
                rows[count, column] = arch[first, column]
        count += 1
    elif last:
        # The arch takes over where it passes beam action in shear and in deflection. If it peaks
        # before that, its strains are raised by what is still short.
        for first in range(peak + 1):
            mean = even * arch[first, STRAIN] + (spread - even) * arch[first, PLASTIC]
            short = rows[count - 1, STRAIN] - mean - arch[first, OFFSET] / (span[0] * cot)
            if arch[first, SHEAR] > rows[count - 1, SHEAR] and short < 0:
                break
    for row in range(first, last):
        for column in range(COLUMNS):
            rows[count, column] = arch[row, column]
        mean = even * arch[row, STRAIN] + (spread - even) * arch[row, PLASTIC]
        rows[count, MEAN_STRAIN] = mean + max(short, 0.0)
        count += 1

    for row in range(count):
        turn = rows[row, BEAM_TURN] = span_turn(span, rows[row, SHEAR])
        rows[row, ADDED_TURN] = (rows[row, MEAN_STRAIN] - rows[row, PLASTIC] * spread) * cot - turn
    return rows[:count]


@kernel
def crack_curve(rows: Array, peak: int) -> Array:
    """Each shear as it is first reached, with the greatest Δc and added turn so far, so that only
    one set of forces fits a continuous beam."""
    curve, count = np.zeros((peak + 1, 3)), 0
    shear = offset = turn = -np.inf
    for row in range(peak + 1):
        if rows[row, SHEAR] > shear:
            shear = rows[row, SHEAR]
            offset, turn = max(offset, rows[row, OFFSET]), max(turn, rows[row, ADDED_TURN])
            curve[count, 0], curve[count, 1], curve[count, 2] = shear, offset, turn
            count += 1
    return curve[:count]


@kernel
def tabulated(
    edges: Array, forces: Array, real: int, virtual: int, law: Array, others: Array
) -> Array:
    """The springs that bend at Gauss points between the `edges`, those that shear, and `others`.

    `forces` has four numbers for each force: its set, its start, its end and its size. The `real`
    sets come first. `law` has the six numbers for bending and the one for shear. A shearing
    spring keeps its x after that.
    """
    points, columns = GAUSS_POINTS * (len(edges) - 1), FORCES + real + virtual
    table = np.zeros((2 * points + len(others) // columns, columns))
    for bends in range(points):
        shears, edge, point = points + bends, bends // GAUSS_POINTS, bends % GAUSS_POINTS
        half = (edges[edge + 1] - edges[edge]) / 2
        x = edges[edge] + half * (1 + _POINTS[point])
        for column in range(1, FORCES):
            table[bends, column] = law[column - 1]
        table[shears, 0], table[shears, 1], table[shears, 2] = SHEARS, law[6], x
        for at in range(0, len(forces), 4):
            case, start, end, size = int(forces[at]), forces[at + 1], forces[at + 2], forces[at + 3]
            if x > start:
                if x < end:
                    size, end = size * (x - start) / (end - start), x
                if case >= real:
                    size *= half * _WEIGHTS[point]
                table[bends, FORCES + case] += size * (x - (start + end) / 2)
                table[shears, FORCES + case] += size
    for at in range(len(others)):
        table[2 * points + at // columns, at % columns] = others[at]
    return table


@kernel
def _deform(table: Array, curves: Array, spring: int, values: Array, count: int) -> None:
    """Turn the first `count` of one spring's row of `values` from forces into deformations."""
    kind, a, b, c = table[spring, 0], table[spring, 1], table[spring, 2], table[spring, 3]
    d, e, f = table[spring, 4], table[spring, 5], table[spring, 6]
    if kind == BENDS:
        for at in range(count):
            moment = values[spring, at]
            sags = moment >= 0
            values[spring, at] = curvature(a, b, c, moment) if sags else curvature(d, e, f, moment)
    elif kind == SHEARS:
        for at in range(count):
            values[spring, at] *= a
    elif kind == YIELDS:
        for at in range(count):
            values[spring, at] = b * max(values[spring, at] - a, 0.0)
    else:
        column, first, last = int(a), int(e), int(f) - 1
        row = first
        for at in range(count):
            shear = b + c * values[spring, at]
            while row > first and curves[row, 0] > shear:
                row -= 1
            while row < last and curves[row + 1, 0] <= shear:
                row += 1
            value = curves[row, column]
            if row < last and shear > curves[row, 0]:
                part = (shear - curves[row, 0]) / (curves[row + 1, 0] - curves[row, 0])
                value += part * (curves[row + 1, column] - value)
            values[spring, at] = d * value


@kernel
def deform(table: Array, curves: Array, values: Array) -> None:
    """Turn forces, in a row for each spring, into deformations."""
    for spring in range(len(table)):
        _deform(table, curves, spring, values, values.shape[1])


@kernel
def movements(table: Array, curves: Array, factors: Array, load: Array, rows: Array) -> Array:
    """Each spring's deformation at each `load` of a curve, whose critical crack has these `rows`.

    `factors` has a row for each set of real forces, as far as the peak. Only the critical crack
    fails. The other springs then unload along their secants.
    """
    moved, peak = np.zeros((len(table), len(load))), factors.shape[1] - 1
    for spring in range(len(table)):
        kind = table[spring, 0]
        if kind >= FOLLOWS:
            column, reached = int(table[spring, 1]), -np.inf
            for at in range(len(load)):
                reached = rows[at, column] if kind == FOLLOWS else max(reached, rows[at, column])
                moved[spring, at] = reached
        else:
            for case in range(len(factors)):
                force = table[spring, FORCES + case]
                for at in range(peak + 1):
                    moved[spring, at] += force * factors[case, at]
            _deform(table, curves, spring, moved, peak + 1)
        if kind != FOLLOWS:
            start = moved[spring, peak if kind == YIELDS else 0]
            secant, falling = (moved[spring, peak] - start) / load[peak], moved[spring, peak + 1 :]
            for at in range(len(falling)):
                falling[at] = start + secant * load[peak + 1 + at]
    return moved
