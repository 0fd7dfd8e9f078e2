"""A cracked beam in the two-parameter kinematic theory, as a table of springs.

Units are N, mm and MPa; sagging is positive.
"""

import numpy as np

from nlshear_kernels.cache import inlined
from nlshear_kernels.kinematic import ADDED_TURN, BEAM_TURN, OFFSET, SHEAR, Array
from nlshear_kernels.kinematic_start import entry

# A spring's row holds its kind, six numbers for its law, its force under each set of real forces,
# and the work of each set of virtual forces per unit of its deformation.
BENDS = 0.0
"""The three numbers of `curvature` in sagging, and in hogging."""
SHEARS = 1.0
"""Its flexibility."""
YIELDS = 2.0
"""The force at which it yields, and its flexibility from there on. It never springs back."""
OPENS = 3.0
"""A crack: a column of the curves, the crack's shear at no force and per unit of force, nothing,
and the curve's first row and the one past its last."""
FORCES = 7

Parts = tuple[int, int, int, int, int, int]
"""Where the four parts of a beam's numbers end, and how many sets of forces are real and virtual.

The parts are: the x of its cuts; each force's set, start, end and size, with the real sets first;
the law in shear, and that in bending for all the Gauss points or for each; and the other springs.
"""

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)  # in each stretch between forces
GAUSS_POINTS: list[float] = _POINTS.tolist()
_PER_STRETCH = len(_POINTS)
_TURNS = BEAM_TURN, ADDED_TURN, OFFSET


@inlined
def curvature(uncracked: float, added: float, cracking: float, moment: float) -> float:
    """Between the uncracked and the cracked value, as in EN 1992-1-1:2004, 7.4.3.

    `uncracked` is 1/EI, and cracking adds `added` to it.
    """
    if abs(moment) <= cracking:
        return moment * uncracked
    return moment * (uncracked + added) - added * cracking * cracking / moment


@entry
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


@entry
def tabulated(numbers: Array, parts: Parts) -> Array:
    """The springs that bend at Gauss points along the beam, those that shear, and the others."""
    cuts, loaded, given, listed, real, virtual = parts
    edges, forces = numbers[:cuts], numbers[cuts:loaded]
    laws, others = numbers[loaded + 1 : given], numbers[given:listed]
    points, columns = _PER_STRETCH * (cuts - 1), FORCES + real + virtual
    table = np.zeros((2 * points + len(others) // columns, columns))
    for bends in range(points):
        shears, edge, point = points + bends, bends // _PER_STRETCH, bends % _PER_STRETCH
        half = (edges[edge + 1] - edges[edge]) / 2
        x = edges[edge] + half * (1 + _POINTS[point])
        first = 6 * bends if len(laws) > 6 else 0
        for column in range(6):
            table[bends, 1 + column] = laws[first + column]
        table[shears, 0], table[shears, 1] = SHEARS, numbers[loaded]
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


@inlined
def _deform(table: Array, curves: Array, spring: int, values: Array) -> None:
    """Turn one spring's forces into its deformations."""
    count = len(values)
    kind, a, b, c = table[spring, 0], table[spring, 1], table[spring, 2], table[spring, 3]
    d, e, f = table[spring, 4], table[spring, 5], table[spring, 6]
    if kind == BENDS:
        for at in range(count):
            moment = values[at]
            sags = moment >= 0
            values[at] = curvature(a, b, c, moment) if sags else curvature(d, e, f, moment)
    elif kind == SHEARS:
        for at in range(count):
            values[at] *= a
    elif kind == YIELDS:
        for at in range(count):
            values[at] = b * max(values[at] - a, 0.0)
    else:
        column, first, last = int(a), int(e), int(f) - 1
        row = first
        for at in range(count):
            shear = b + c * values[at]
            while row > first and curves[row, 0] > shear:
                row -= 1
            while row < last and curves[row + 1, 0] <= shear:
                row += 1
            value = curves[row, column]
            if row < last and shear > curves[row, 0]:
                part = (shear - curves[row, 0]) / (curves[row + 1, 0] - curves[row, 0])
                value += part * (curves[row + 1, column] - value)
            values[at] = value


@entry
def deform(table: Array, curves: Array, values: Array) -> None:
    """Turn forces, in a row for each spring, into deformations."""
    for spring in range(len(table)):
        _deform(table, curves, spring, values[spring])


@entry
def deflections(
    numbers: Array, parts: Parts, curves: Array, factors: Array, load: Array, rows: Array, peak: int
) -> Array:
    """A row for each set of virtual forces, and a column for each `load` of a curve.

    `factors` has a row for each set of real forces. Only the critical crack fails, along its
    `rows`; the other springs then unload along their secants. For each set of virtual forces,
    the end of `numbers` has the work of the crack's three `_TURNS`, and then that of whatever turns
    as they do up to the peak, and unloads.
    """
    table, works, places, up = tabulated(numbers, parts), numbers[parts[3] :], parts[5], peak + 1
    found, lasting = np.zeros((places, len(load))), np.zeros(places)
    values, reached = np.zeros(up), np.zeros((len(factors), up))
    highest = 0
    for at in range(up):  # a spring keeps the forces of the greatest load so far
        highest = at if load[at] >= load[highest] else highest
        for case in range(len(factors)):
            reached[case, at] = factors[case, highest]
    for spring in range(len(table) + len(_TURNS)):
        turn = spring - len(table)
        if turn < 0:
            for at in range(up):
                values[at] = 0.0
            for case in range(len(factors)):
                _add(values, table[spring, FORCES + case], reached[case])
            _deform(table, curves, spring, values)
        else:
            most = -np.inf
            for at in range(up):
                most = values[at] = max(most, rows[at, _TURNS[turn]])
        for place in range(places):
            work = table[spring, place - places] if turn < 0 else works[6 * place + 3 + turn]
            _add(found[place], work, values)
            if turn < 0 and table[spring, 0] == YIELDS:
                lasting[place] += work * (values[peak] - values[0])
    for place in range(places):
        left = found[place, 0] + lasting[place]
        secant = (found[place, peak] - left) / load[peak]
        for at in range(up, len(load)):
            found[place, at] = left + secant * load[at]
        for at in range(len(load)):
            for turn in range(len(_TURNS)):
                found[place, at] += works[6 * place + turn] * rows[at, _TURNS[turn]]
    return found


@inlined
def _add(total: Array, factor: float, values: Array) -> None:
    for at in range(len(values)):
        total[at] += factor * values[at]
