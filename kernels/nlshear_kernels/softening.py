"""How cracking and crushing lower the concrete's strengths, cell by cell, between load steps.

`measure` finds each cell's crack and crushing strains. The caller averages them over a band,
and `soften` turns the averages into strengths.
"""

import math
from typing import NamedTuple

from nlshear_kernels.cache import inlined, kernel
from nlshear_kernels.layout import (
    COMPRESSIVE,
    LANES,
    MODULUS,
    PEAK_STRAIN,
    STEEL_RATIO,
    STEEL_STRESS,
    STEEL_ULTIMATE,
    STEEL_YIELD,
    STRAIN,
    STRESS,
    SWELLING,
    TENSILE,
    VOLUME,
)
from nlshear_kernels.plane import principal as plane_principal
from nlshear_kernels.points import Floats, Singles
from nlshear_kernels.solid import Tensor, Vector, dyad
from nlshear_kernels.solid import principal as solid_principal

# Columns of a cell. Tensors have all six components here, in the plane too.
BAND = 0  # the width over which a crack's opening is averaged, mm
GAIN = 1  # on the compressive strength, from restraint at a plate, bend or corner
AXIS = 2  # the direction of the nearest bars
OPENING = 5  # the largest mean strain across the struts so far
CRUSHING = 6  # the largest mean shortening past the peak so far
MEAN_STRAIN = 7
MEAN_STRESS = 13  # in the concrete
STRUT = 19  # the direction of greatest shortening
NORMAL = 22  # and that of greatest stretching
SHORTENING = 25
LATERAL = 26  # the least principal compression, and then the intermediate one
WEB_STRESS = 28  # the smeared steel's share of the mean stress along x, y and z
LIMIT = 31  # on the compressive strength; infinite but in a critical shear crack
SPACING = 32  # the length whose strain gathers in one crack or crushed zone, mm
MAIN_BARS = 33  # their share of the volume nearby
CELL_COLUMNS = 34
SOURCES = 7  # the crack strain tensor, and the shortening past the peak

_FRICTION = 4.1  # the compressive strength that a unit of pressure on all sides adds (Richart)
_GIVING_WAY = 0.9  # of the stress in a critical shear crack is left after each step
_DUST = 0.002  # of the strength is left in crushed concrete; it holds loose pieces in place


class Concrete(NamedTuple):
    """The constants of the laws, in N and mm."""

    compressive: float
    tensile: float
    modulus: float
    fracture_energy: float
    crushing_energy: float
    interlock: float
    """The tension that a hairline crack at 45° to the bars can pass on."""
    interlock_width: float
    """The crack width that halves it."""
    dowel: float
    """What main bars add to that tension, for each unit of their share of the volume."""
    softening: float
    """The rate at which a transverse strain lowers the compressive strength."""
    softening_floor: float
    roughness: float
    """Of a crack's faces, mm: the aggregate's size plus 16."""


@inlined
def tensile_strength(law: Concrete, width: float, obliquity: float, bars: float) -> float:
    """Exponential softening, down to what interlock and dowels let an oblique crack carry."""
    cohesion = law.tensile * math.exp(-law.tensile * width / law.fracture_energy)
    interlock = obliquity * law.interlock / (1 + width / law.interlock_width)
    return min(max(cohesion, interlock) + obliquity * law.dowel * bars, law.tensile)


@inlined
def transverse_softening(law: Concrete, strain: float) -> float:
    """The share of the compressive strength that is left with this strain across the strut."""
    return law.softening_floor + (1 - law.softening_floor) / (1 + law.softening * strain)


@inlined
def restrained(gain: float, cracked: float) -> float:
    """The strength over fc. Restraint across the thickness does less for a strut that has split."""
    return cracked * min(gain, 1 + (gain - 1) * cracked)


@inlined
def crushing(law: Concrete, shortening: float) -> float:
    """The share that is left after this shortening past the peak, mm. The area under it is Gc."""
    return max(math.exp(-shortening * law.compressive / law.crushing_energy), _DUST)


@inlined
def triaxial_gain(law: Concrete, pressure: float) -> float:
    """Richart's, from the least of the lateral pressures."""
    return _FRICTION * pressure / law.compressive


@inlined
def biaxial_gain(law: Concrete, pressure: float) -> float:
    """Kupfer's, from what the other lateral pressure has in excess of that."""
    share = min(pressure / law.compressive, 1.0)
    return 0.92 * share - 0.76 * share**2


@inlined
def _tensor(cell: Floats, at: int) -> Tensor:
    return cell[at], cell[at + 1], cell[at + 2], cell[at + 3], cell[at + 4], cell[at + 5]


@inlined
def _vector(cell: Floats, at: int) -> Vector:
    return cell[at], cell[at + 1], cell[at + 2]


@inlined
def _along(t: Tensor, n: Vector) -> float:
    """The normal component of a tensor along n."""
    d = dyad(n, n)
    return t[0] * d[0] + t[1] * d[1] + t[2] * d[2] + 2 * (t[3] * d[3] + t[4] * d[4] + t[5] * d[5])


@inlined
def _ordered(e: Tensor, plane: bool) -> tuple[Vector, Vector, Vector, Vector]:
    """The principal strains and directions, most stretched first. In the plane z is second."""
    if plane:
        e1, e2, cosine, sine = plane_principal(e[0], e[1], e[3])
        c = math.sqrt(max(0.5 * (1 + cosine), 0.0))
        s = math.copysign(math.sqrt(max(0.5 * (1 - cosine), 0.0)), sine)
        return (e1, 0.0, e2), (c, s, 0.0), (0.0, 0.0, 1.0), (-s, c, 0.0)
    (a, b, c), x, y, z = solid_principal(e)
    if a < b:
        a, b, x, y = b, a, y, x
    if b < c:
        b, c, y, z = c, b, z, y
    if a < b:
        a, b, x, y = b, a, y, x
    return (a, b, c), x, y, z


@kernel
def measure(points: Singles, cells: Floats, sources: Floats) -> None:
    """Each cell's mean state, and its strains for averaging."""
    plane = points.shape[1] == 4
    for index in range(cells.shape[0]):
        block, lane, cell = points[index // LANES], index % LANES, cells[index]
        volume = 0.0
        for point in range(len(block)):
            volume += block[point, VOLUME + lane]
        for component in range(3 if plane else 6):
            at = component * LANES + lane
            strain = stress = web = 0.0
            for point in range(len(block)):
                strain += block[point, VOLUME + lane] * block[point, STRAIN + at]
                stress += block[point, VOLUME + lane] * block[point, STRESS + at]
                if component < (2 if plane else 3):
                    steel = block[point, STEEL_RATIO + at] * block[point, STEEL_STRESS + at]
                    web += block[point, VOLUME + lane] * steel
            if component < 3:
                cell[WEB_STRESS + component] = web / volume
            column = 3 if plane and component == 2 else component
            swelling = 0.0 if plane else block[0, SWELLING + at]
            cell[MEAN_STRAIN + column] = strain / volume - swelling
            cell[MEAN_STRESS + column] = (stress - web) / volume
        e, normal, middle, strut = _ordered(_tensor(cell, MEAN_STRAIN), plane)
        elastic = block[0, TENSILE + lane] / block[0, MODULUS + lane]
        a, b, c = dyad(normal, normal), dyad(middle, middle), dyad(strut, strut)
        for k in range(6):
            sources[index, k] = (
                max(e[0] - elastic, 0.0) * a[k]
                + max(e[1] - elastic, 0.0) * b[k]
                + max(e[2] - elastic, 0.0) * c[k]
            )
        sources[index, 6] = max(-e[2] - block[0, PEAK_STRAIN + lane], 0.0)
        for k in range(3):
            cell[STRUT + k], cell[NORMAL + k] = strut[k], normal[k]
        cell[SHORTENING] = -e[2]
        cell[LIMIT] *= _GIVING_WAY
        one = max(-_along(_tensor(cell, MEAN_STRESS), normal), 0.0)
        two = max(-_along(_tensor(cell, MEAN_STRESS), middle), 0.0)
        # Pressure and strength feed each other; half steps keep them from oscillating.
        cell[LATERAL] += 0.5 * (min(one, two) - cell[LATERAL])
        cell[LATERAL + 1] += 0.5 * (max(one, two) - cell[LATERAL + 1])


@kernel
def soften(law: Concrete, averages: Floats, cells: Floats, materials: Singles) -> None:
    """Set the strengths in each cell's material from the averaged strains."""
    for index in range(cells.shape[0]):
        block, lane, cell = materials[index // LANES], index % LANES, cells[index]
        cracks, strut = _tensor(averages[index], 0), _vector(cell, STRUT)
        across = cracks[0] + cracks[1] + cracks[2] - _along(cracks, strut)
        cell[OPENING] = max(cell[OPENING], across)
        cell[CRUSHING] = max(cell[CRUSHING], averages[index, 6])

        normal, axis = _vector(cell, NORMAL), _vector(cell, AXIS)
        cosine = min(abs(normal[0] * axis[0] + normal[1] * axis[1] + normal[2] * axis[2]), 1.0)
        obliquity = 2 * cosine * math.sqrt(1 - cosine**2)
        tensile = tensile_strength(law, cell[OPENING] * cell[SPACING], obliquity, cell[MAIN_BARS])

        # The gain at a plate already stands for the pressure that the plate causes.
        triaxial = max((1 + triaxial_gain(law, cell[LATERAL])) / max(cell[GAIN], 1.0) - 1, 0.0)
        biaxial = biaxial_gain(law, cell[LATERAL + 1] - cell[LATERAL])
        cracked = transverse_softening(law, cell[OPENING])
        crushed = crushing(law, cell[CRUSHING] * cell[SPACING] / (1 + triaxial) ** 2)
        strength = law.compressive * restrained(cell[GAIN], cracked)
        compressive = strength * (1 + triaxial + biaxial) * crushed
        # Pressure on all sides makes the peak five times later than it makes it higher (Richart).
        peak_strain = 2 * strength / law.modulus * (1 + 5 * triaxial + biaxial)
        if cell[LIMIT] < compressive:
            left = max(cell[LIMIT] / compressive, _DUST)
            tensile, compressive, peak_strain = (
                left * tensile,
                left * compressive,
                left * peak_strain,
            )
        compressive = max(compressive, _rubble(law, block, lane))
        block[0, TENSILE + lane] = tensile
        block[0, COMPRESSIVE + lane] = compressive
        block[0, PEAK_STRAIN + lane] = peak_strain
        if block.shape[1] > SWELLING:
            _swell(cell, peak_strain, block, lane)


@inlined
def _rubble(law: Concrete, block: Singles, lane: int) -> float:
    """What crushed concrete carries by friction, where web steel cages it."""
    pressure = 0.0
    for axis in range(3):
        at = axis * LANES + lane
        strength = min(block[0, STEEL_YIELD + at], block[0, STEEL_ULTIMATE + at])
        pressure = max(pressure, block[0, STEEL_RATIO + at] * strength)
    return min(_FRICTION * pressure, 0.5 * law.softening_floor * law.compressive)


@inlined
def _swell(cell: Floats, peak_strain: float, block: Singles, lane: int) -> None:
    """Expand across the strut, which is what engages hoops. At the peak the volume is regained."""
    x = min(max(cell[SHORTENING], 0.0) / peak_strain, 1.0)
    lateral = 0.5 * x * x * peak_strain
    strut = dyad(_vector(cell, STRUT), _vector(cell, STRUT))
    for k in range(6):
        target = lateral * (1 - strut[k] if k < 3 else -2 * strut[k])
        at = SWELLING + k * LANES + lane
        block[0, at] = 0.5 * (block[0, at] + target)
