"""An integration point: concrete with rotating cracks, and smeared steel along the axes."""

from itertools import combinations

import numpy as np

from nlshear_kernels import layout as at
from nlshear_kernels.formulas import Lanes, Table
from nlshear_kernels.laws import STEEL_MODULUS, concrete, shear_stiffness, steel
from nlshear_kernels.principal import Tensor, dot, dyad, in_space, mohr


class Point:
    """Its state at a strain. A kernel works out only as much of it as it goes on to use."""

    def __init__(self, dimension: int, strain: Tensor, material: Table, history: Table) -> None:
        self.strain = list(strain)
        """Less the swelling."""
        if dimension == 2:
            *self._strains, cosine, sine = mohr(strain)
            cc, ss, cs = 0.5 + 0.5 * cosine, 0.5 - 0.5 * cosine, 0.5 * sine
            self._stretches = [(cc, ss, 0, cs, 0, 0), (ss, cc, 0, -cs, 0, 0)]
            self._shears = [(-cs, cs, 0, 0.5 * cosine, 0, 0)]
        else:
            self.strain = [e - material[at.SWELLING + k] for k, e in enumerate(strain)]
            self._strains, directions = in_space(self.strain)
            self._stretches = [tuple(dyad(n, n)) for n in directions]
            self._shears = [tuple(dyad(*pair)) for pair in combinations(directions, 2)]
        self._unloading = history[at.TENSION_SECANT], history[at.COMPRESSION_SECANT]
        law = material[at.MODULUS], *material[at.TENSILE : at.PEAK_STRAIN + 1], *self._unloading
        along = [concrete(e, *law) for e in self._strains]
        self._stresses, self._stiffnesses, self._secants = zip(*along, strict=True)
        self._ratios = material[at.STEEL_RATIO : at.STEEL_RATIO + dimension]
        self._steel = [
            steel(
                strain[axis],
                history[at.PLASTIC + axis],
                STEEL_MODULUS,
                material[at.STEEL_YIELD + axis],
                0.0,
                material[at.STEEL_HARDENING + axis],
                material[at.STEEL_ULTIMATE + axis],
            )
            for axis in range(dimension)
        ]

    @property
    def concrete_stress(self) -> Tensor:
        return [dot(self._stresses, shares) for shares in zip(*self._stretches, strict=True)]

    @property
    def steel_stress(self) -> Tensor:
        """Its share of the whole."""
        along = [ratio * bar[0] for ratio, bar in zip(self._ratios, self._steel, strict=True)]
        return along + [0.0] * (6 - len(along))

    @property
    def history(self) -> list[Lanes]:
        """What it would become, with the secants of the extreme principal strains."""
        most = least = 0.0
        pulled, pushed = self._unloading
        for strain, secant in zip(self._strains, self._secants, strict=True):
            pulled, most = np.where(strain > most, secant, pulled), np.maximum(strain, most)
            pushed, least = np.where(strain < least, secant, pushed), np.minimum(strain, least)
        return [pulled, pushed, *(bar[2] for bar in self._steel)]

    def moduli(self) -> dict[tuple[int, int], Lanes]:
        """The stiffness between two components: that of the principal stretches and shears."""
        e, s, k = self._strains, self._stresses, self._stiffnesses
        pairs = combinations(range(len(e)), 2)
        weights = *k, *(4 * shear_stiffness(e[a] - e[b], s[a] - s[b], k[a], k[b]) for a, b in pairs)
        shares = list(zip(*self._stretches, *self._shears, strict=True))
        moduli = {}
        for i, own in enumerate(shares):
            weighted = [weight * share for weight, share in zip(weights, own, strict=True)]
            for j in range(i + 1):
                moduli[i, j] = moduli[j, i] = dot(weighted, shares[j])
        for axis, ratio in enumerate(self._ratios):
            moduli[axis, axis] = moduli[axis, axis] + ratio * self._steel[axis][1]
        return moduli
