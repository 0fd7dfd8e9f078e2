"""Uniaxial laws, shared by plane and solid elements. N and mm; tension is positive.

Within a load step the strengths are constant and no law falls, so the step is a convex problem.
`softening` lowers the strengths between steps. Each law also gives a stiffness to iterate with:
the tangent, but never less than a share of the secant.
"""

import math

from nlshear_kernels.cache import inlined, single

STEEL_MODULUS = 200_000.0
_SECANT_SHARE = 0.05
_SHEAR_SHARE = 0.35  # takes the fewest iterations; uncracked concrete has 0.5
_RESIDUAL = 1e-6  # of the modulus; holds loose pieces in place
_CRACKING_STRAIN = 1e-4
_CLOSING_STRAIN = 6e-5
_EQUAL = 1e-8  # strains that are closer have stresses that differ by little more than rounding


@single
@inlined
def concrete(
    strain: float,
    modulus: float,
    tensile: float,
    compressive: float,
    peak_strain: float,
    tension_secant: float,
    compression_secant: float,
) -> tuple[float, float, float]:
    """Stress, stiffness and secant along a principal direction.

    Tension is linear up to the strength, and compression a parabola. Both unload to the origin.
    """
    size = max(abs(strain), 1e-14)
    x = min(size / peak_strain, 1.0)
    pulled = strain > 0.0
    # Weights choose, as a branch would make the compiler load these numbers one lane at a time.
    pull = 1.0 if pulled else 0.0
    push = 1.0 - pull
    envelope = pull * tensile + push * compressive * x * (2.0 - x)
    slope = push * 2.0 * compressive * (1.0 - x) / peak_strain
    unloading = pull * tension_secant + push * compression_secant
    secant = min(unloading, envelope / size)
    stiffness = max(slope, _SECANT_SHARE * secant) if secant < unloading else unloading
    # A crack that is about to close counts as partly closed, or iterations would overshoot it.
    opening = 1.0 + size / _CLOSING_STRAIN
    stiffness = max(stiffness, pull * 0.5 * modulus / (opening * opening))
    residual = _RESIDUAL * modulus
    return (secant + residual) * strain, stiffness + residual, secant


@single
@inlined
def shear_stiffness(strain_gap: float, stress_gap: float, one: float, other: float) -> float:
    """The shear modulus that keeps stress and strain coaxial as the principal axes turn.

    It is at least a share of the mean of the stiffnesses along them, as turning can close a crack.
    """
    coaxial = 0.5 * (stress_gap / strain_gap if abs(strain_gap) > _EQUAL else one)
    return max(coaxial, _SHEAR_SHARE * math.sqrt(one * other))


@single
@inlined
def steel(
    strain: float,
    plastic: float,
    modulus: float,
    yield_stress: float,
    stiffening: float,
    hardening: float,
    ultimate: float,
) -> tuple[float, float, float]:
    """Stress, stiffness and plastic strain of a bar that hardens in tension, up to `ultimate`.

    In tension the stress is that at a crack, which exceeds modulus × mean strain by `stiffening`
    once the concrete has cracked. Tension stiffening thus never adds to the yield force.
    """
    elastic = strain - plastic
    rise = modulus * (elastic - _CRACKING_STRAIN)
    trial = modulus * elastic + min(max(rise, 0.0), stiffening)
    bare = yield_stress / modulus
    hardened = yield_stress + hardening * max(strain - bare, 0.0)
    strength = min(hardened, ultimate)
    stress = min(max(trial, -yield_stress), strength)
    stiffness = 2.0 * modulus if (rise > 0.0) & (rise < stiffening) else modulus
    if stress != trial:
        slope = hardening if stress == hardened else 0.0
        stiffness = max(slope, _SECANT_SHARE * abs(stress) / max(abs(strain), bare))
    top = strength / modulus
    pulled = max(top - stiffening / modulus, min(top, 0.5 * (top + _CRACKING_STRAIN)))
    return stress, stiffness, strain - min(max(elastic, -bare), pulled)
