"""Uniaxial laws, shared by plane and solid elements. N and mm; tension is positive.

Within a load step the strengths are constant and no law falls, so the step is a convex problem.
`softening` lowers the strengths between steps. Each law also gives a stiffness to iterate with:
the tangent, but never less than a share of the secant.
"""

import numpy as np

from nlshear_kernels.formulas import Lanes

STEEL_MODULUS = 200_000.0
_SECANT_SHARE = 0.05
_SHEAR_SHARE = 0.35  # takes the fewest iterations; uncracked concrete has 0.5
_RESIDUAL = 1e-6  # of the modulus; holds loose pieces in place
_CRACKING_STRAIN = 1e-4
_CLOSING_STRAIN = 6e-5
_EQUAL = 1e-8  # strains that are closer have stresses that differ by little more than rounding


def concrete(
    strain: Lanes,
    modulus: Lanes,
    tensile: Lanes,
    compressive: Lanes,
    peak_strain: Lanes,
    tension_secant: Lanes,
    compression_secant: Lanes,
) -> tuple[Lanes, Lanes, Lanes]:
    """Stress, stiffness and secant along a principal direction.

    Tension is linear up to the strength, and compression a parabola. Both unload to the origin.
    """
    size, pulled, steepness = abs(strain), strain > 0, 1 / peak_strain
    x = np.minimum(size * steepness, 1)
    envelope = np.where(pulled, tensile, compressive * x * (2 - x))
    unloading = np.where(pulled, tension_secant, compression_secant)
    residual = _RESIDUAL * modulus
    stress = np.copysign(np.minimum(unloading * size, envelope), strain) + residual * strain
    secant = np.where(envelope < unloading * size, envelope / np.maximum(size, 1e-30), unloading)
    slope = np.where(pulled, 0, 2 * compressive * (1 - x) * steepness)
    stiffness = np.where(secant < unloading, np.maximum(slope, _SECANT_SHARE * secant), unloading)
    # A crack that is about to close counts as partly closed, or iterations would overshoot it.
    closing = np.where(pulled, 0.5 * modulus / (1 + size / _CLOSING_STRAIN) ** 2, 0)
    return stress, np.maximum(stiffness, closing) + residual, secant


def shear_stiffness(strain_gap: Lanes, stress_gap: Lanes, one: Lanes, other: Lanes) -> Lanes:
    """The shear modulus that keeps stress and strain coaxial as the principal axes turn.

    It is at least a share of the mean of the stiffnesses along them, as turning can close a crack.
    """
    apart = abs(strain_gap) > _EQUAL
    coaxial = 0.5 * np.where(apart, stress_gap / np.where(apart, strain_gap, 1), one)
    return np.maximum(coaxial, _SHEAR_SHARE * np.sqrt(one * other))


def steel(
    strain: Lanes,
    plastic: Lanes,
    modulus: Lanes,
    yield_stress: Lanes,
    stiffening: Lanes,
    hardening: Lanes,
    ultimate: Lanes,
) -> tuple[Lanes, Lanes, Lanes]:
    """Stress, stiffness and plastic strain of a bar that hardens in tension, up to `ultimate`.

    In tension the stress is that at a crack, which exceeds modulus × mean strain by `stiffening`
    once the concrete has cracked. Tension stiffening thus never adds to the yield force.
    """
    elastic, flexibility = strain - plastic, 1 / modulus
    rise = modulus * (elastic - _CRACKING_STRAIN)
    trial = modulus * elastic + np.minimum(np.maximum(rise, 0), stiffening)
    bare = yield_stress * flexibility
    hardened = yield_stress + hardening * np.maximum(strain - bare, 0)
    strength = np.minimum(hardened, ultimate)
    stress = np.minimum(np.maximum(trial, -yield_stress), strength)
    stiffened = np.where((rise > 0) & (rise < stiffening), 2 * modulus, modulus)
    floor = _SECANT_SHARE * abs(stress) / np.maximum(abs(strain), bare)
    yielding = np.maximum(np.where(stress == hardened, hardening, 0), floor)
    top = strength * flexibility
    cracking = np.minimum(top, 0.5 * (top + _CRACKING_STRAIN))
    pulled = np.maximum(top - stiffening * flexibility, cracking)
    plastic = strain - np.minimum(np.maximum(elastic, -bare), pulled)
    return stress, np.where(stress == trial, stiffened, yielding), plastic
