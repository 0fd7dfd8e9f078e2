"""How cracking and crushing lower the concrete's strengths, cell by cell, between load steps.

`measure` finds each cell's crack and crushing strains. The caller averages them over a band,
and `soften` turns the averages into strengths.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from nlshear_kernels import layout as at
from nlshear_kernels.cache import listed
from nlshear_kernels.formulas import WIDTH, Lanes, Table, formula, zeros
from nlshear_kernels.principal import Tensor, Vector, dot, dyad, ordered

# Columns of a cell. Tensors have all six components here, in the plane too.
GAIN = 0  # on the compressive strength, from restraint at a plate, bend or corner
AXIS = 1  # the direction of the nearest bars
OPENING = 4  # the largest mean strain across the struts so far
CRUSHING = 5  # the largest mean shortening past the peak so far
MEAN_STRAIN = 6
MEAN_STRESS = 12  # in the concrete
STRUT = 18  # the direction of greatest shortening
NORMAL = 21  # and that of greatest stretching
SHORTENING = 24
LATERAL = 25  # the least principal compression, and then the intermediate one
WEB_STRESS = 27  # the smeared steel's share of the mean stress along x, y and z
LIMIT = 30  # on the compressive strength; infinite but in a critical shear crack
SPACING = 31  # the length whose strain gathers in one crack or crushed zone, mm
MAIN_BARS = 32  # their share of the volume nearby
CELL_COLUMNS = 33
SOURCES = 7  # the crack strain tensor, and the shortening past the peak

_FRICTION = 4.1  # the compressive strength that a unit of pressure on all sides adds (Richart)
_GIVING_WAY = 0.9  # of the stress in a critical shear crack is left after each step
_GONE = 40.0  # an exponent past which nothing is left, and numbers would underflow, which is slow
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


def _decay(exponent: Lanes) -> Lanes:
    return np.exp(-np.minimum(exponent, _GONE))


def tensile_strength(law: Concrete, width: Lanes, obliquity: Lanes, bars: Lanes) -> Lanes:
    """Exponential softening, down to what interlock and dowels let an oblique crack carry."""
    cohesion = law.tensile * _decay(width * (law.tensile / law.fracture_energy))
    interlock = obliquity * law.interlock / (1 + width / law.interlock_width)
    return np.minimum(np.maximum(cohesion, interlock) + obliquity * law.dowel * bars, law.tensile)


def transverse_softening(law: Concrete, strain: Lanes) -> Lanes:
    """The share of the compressive strength that is left with this strain across the strut."""
    return law.softening_floor + (1 - law.softening_floor) / (1 + law.softening * strain)


def restrained(gain: Lanes, cracked: Lanes) -> Lanes:
    """The strength over fc. Restraint across the thickness does less for a strut that has split."""
    return cracked * np.minimum(gain, 1 + (gain - 1) * cracked)


def crushing(law: Concrete, shortening: Lanes) -> Lanes:
    """The share that is left after this shortening past the peak, mm. The area under it is Gc."""
    return np.maximum(_decay(shortening * (law.compressive / law.crushing_energy)), _DUST)


def triaxial_gain(law: Concrete, pressure: Lanes) -> Lanes:
    """Richart's, from the least of the lateral pressures."""
    return _FRICTION * pressure / law.compressive


def biaxial_gain(law: Concrete, pressure: Lanes) -> Lanes:
    """Kupfer's, from what the other lateral pressure has in excess of that."""
    share = np.minimum(pressure / law.compressive, 1)
    return 0.92 * share - 0.76 * share**2


def _along(t: Tensor, n: Vector) -> Lanes:
    """The normal component of a tensor along n."""
    d = dyad(n, n)
    return dot(t[:3], d[:3]) + 2 * dot(t[3:], d[3:])


def measure(
    dimension: int, means: Sequence[Tensor], material: Table, cell: Table, sources: Table
) -> None:
    """From a cell's mean strain and stresses, its state and its strains for averaging."""
    strain, stress, web = means
    cell[MEAN_STRAIN : MEAN_STRAIN + 6], cell[MEAN_STRESS : MEAN_STRESS + 6] = strain, stress
    cell[WEB_STRESS : WEB_STRESS + 3] = web[:3]
    e, (normal, middle, strut) = ordered(strain, dimension)
    elastic = material[at.TENSILE] / material[at.MODULUS]
    cracks = [np.maximum(each - elastic, 0) for each in e]
    shares = zip(dyad(normal, normal), dyad(middle, middle), dyad(strut, strut), strict=True)
    sources[:6] = [dot(cracks, each) for each in shares]
    sources[6] = np.maximum(-e[2] - material[at.PEAK_STRAIN], 0)
    cell[STRUT : STRUT + 3], cell[NORMAL : NORMAL + 3], cell[SHORTENING] = strut, normal, -e[2]
    cell[LIMIT] *= _GIVING_WAY
    one, two = np.maximum(-_along(stress, normal), 0), np.maximum(-_along(stress, middle), 0)
    # Pressure and strength feed each other; half steps keep them from oscillating.
    cell[LATERAL] += 0.5 * (np.minimum(one, two) - cell[LATERAL])
    cell[LATERAL + 1] += 0.5 * (np.maximum(one, two) - cell[LATERAL + 1])


def weaken(law: Concrete, averages: Sequence[Lanes], cell: Table, material: Table) -> None:
    """Set the strengths in a cell's material from its averaged strains."""
    across = sum(averages[:3]) - _along(averages[:6], cell[STRUT : STRUT + 3])
    cell[OPENING] = opening = np.maximum(cell[OPENING], across)
    cell[CRUSHING] = shortening = np.maximum(cell[CRUSHING], averages[6])

    cosine = np.minimum(abs(dot(cell[NORMAL : NORMAL + 3], cell[AXIS : AXIS + 3])), 1)
    obliquity = 2 * cosine * np.sqrt(1 - cosine**2)
    tensile = tensile_strength(law, opening * cell[SPACING], obliquity, cell[MAIN_BARS])

    # The gain at a plate already stands for the pressure that the plate causes.
    triaxial = (1 + triaxial_gain(law, cell[LATERAL])) / np.maximum(cell[GAIN], 1) - 1
    triaxial = np.maximum(triaxial, 0)
    biaxial = biaxial_gain(law, cell[LATERAL + 1] - cell[LATERAL])
    crushed = crushing(law, shortening * cell[SPACING] / (1 + triaxial) ** 2)
    strength = law.compressive * restrained(cell[GAIN], transverse_softening(law, opening))
    compressive = strength * (1 + triaxial + biaxial) * crushed
    # Pressure on all sides makes the peak five times later than it makes it higher (Richart).
    peak_strain = 2 * strength / law.modulus * (1 + 5 * triaxial + biaxial)
    left = np.where(cell[LIMIT] < compressive, np.maximum(cell[LIMIT] / compressive, _DUST), 1)
    material[at.TENSILE], material[at.PEAK_STRAIN] = left * tensile, left * peak_strain
    material[at.COMPRESSIVE] = np.maximum(left * compressive, rubble(law, material))


def rubble(law: Concrete, material: Table) -> Lanes:
    """What crushed concrete carries by friction, where web steel cages it."""
    pressure: Lanes = 0.0
    for axis in range(3):
        strength = np.minimum(material[at.STEEL_YIELD + axis], material[at.STEEL_ULTIMATE + axis])
        pressure = np.maximum(pressure, material[at.STEEL_RATIO + axis] * strength)
    return np.minimum(_FRICTION * pressure, 0.5 * law.softening_floor * law.compressive)


def swell(cell: Table, material: Table) -> None:
    """Expand across the strut, which is what engages hoops. At the peak the volume is regained."""
    peak_strain, strut = material[at.PEAK_STRAIN], cell[STRUT : STRUT + 3]
    x = np.minimum(np.maximum(cell[SHORTENING], 0) / peak_strain, 1)
    lateral = 0.5 * x * x * peak_strain
    for k, share in enumerate(dyad(strut, strut)):
        target = lateral * (1 - share if k < 3 else -2 * share)
        material[at.SWELLING + k] = 0.5 * (material[at.SWELLING + k] + target)


@formula
def _soften(
    axes: tuple[int, ...], law: Concrete, lead: Table, tables: Sequence[Table], block: int
) -> None:
    averages, earlier, cell, material = (table[:, block] for table in tables)
    coming = [averages[k] + lead[0] * (averages[k] - earlier[k]) for k in range(SOURCES)]
    weaken(law, coming, cell, material)
    if len(axes) == 3:
        swell(cell, material)


@listed
def soften(
    axes: tuple[int, ...], law: Concrete, lead: Table, tables: Sequence[Table], start: int, end: int
) -> None:
    """`tables` are the averages, those before them, the cells and the materials."""
    for block in range(start, end):
        _soften(axes, law, lead, tables, block)


@formula
def _worse(cells: Table, bands: Table, block: int, worst: Sequence[Lanes]) -> Sequence[Lanes]:
    cell, band = cells[:, block], bands[block]
    own = band * cell[OPENING], band * cell[CRUSHING], cell[SHORTENING], 1 / (1 + cell[LIMIT])
    return [np.maximum(*pair) for pair in zip(worst, own, strict=True)]


@formula
def _keep(worst: Sequence[Lanes], out: Table) -> None:
    out[:4] = [reduce(np.maximum, (each[lane] for lane in range(WIDTH))) for each in worst]


@listed
def survey(cells: Table, bands: Table, out: Table) -> None:
    """The greatest opening and crushing over the `bands`, and shortening; then more than 0 if any
    cell has a LIMIT."""
    none = zeros(cells)
    worst: Sequence[Lanes] = none, none, none, none
    for block in range(len(bands)):
        worst = _worse(cells, bands, block, worst)
    _keep(worst, out)
