"""What plane and solid integration points share: the laws applied to a row of `layout`."""

import numpy as np
from numpy.typing import NDArray

from nlshear_kernels.cache import inlined, single
from nlshear_kernels.laws import STEEL_MODULUS, concrete, steel
from nlshear_kernels.layout import (
    COMPRESSION_SECANT,
    COMPRESSIVE,
    HISTORY,
    LANES,
    MODULUS,
    PEAK_STRAIN,
    PLASTIC,
    STEEL_HARDENING,
    STEEL_RATIO,
    STEEL_STRESS,
    STEEL_ULTIMATE,
    STEEL_YIELD,
    STRAIN,
    TENSILE,
    TENSION_SECANT,
)

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]


@single
@inlined
def concrete_at(row: Singles, lane: int, strain: float) -> tuple[float, float, float]:
    return concrete(
        strain,
        row[MODULUS + lane],
        row[TENSILE + lane],
        row[COMPRESSIVE + lane],
        row[PEAK_STRAIN + lane],
        row[TENSION_SECANT + lane],
        row[COMPRESSION_SECANT + lane],
    )


@single
@inlined
def remember(
    row: Singles, lane: int, most: float, most_secant: float, least: float, least_secant: float
) -> None:
    """Note the trial secants, given the extreme principal strains."""
    pulled, pushed = row[TENSION_SECANT + lane], row[COMPRESSION_SECANT + lane]
    row[TENSION_SECANT + HISTORY + lane] = most_secant if most > 0.0 else pulled
    row[COMPRESSION_SECANT + HISTORY + lane] = least_secant if least < 0.0 else pushed


@single
@inlined
def smeared_at(row: Singles, lane: int, axis: int) -> tuple[float, float]:
    """The smeared steel's share of the stress and the stiffness along an axis."""
    at = axis * LANES + lane
    stress, stiffness, plastic = steel(
        row[STRAIN + at],
        row[PLASTIC + at],
        STEEL_MODULUS,
        row[STEEL_YIELD + at],
        0.0,
        row[STEEL_HARDENING + at],
        row[STEEL_ULTIMATE + at],
    )
    ratio = row[STEEL_RATIO + at]
    row[PLASTIC + HISTORY + at] = plastic
    row[STEEL_STRESS + at] = stress
    return ratio * stress, ratio * stiffness
