"""A formula gives in a kernel what numpy gives for it."""

import numba
import numpy as np
import pytest
from pytest import approx

from nlshear_kernels import laws, principal
from nlshear_kernels.formulas import WIDTH, formula, totals


def concrete(a, b, c):
    return laws.concrete(3e-3 * a, 30e3, 2 + b, 30 + c, 0.002 + 1e-4 * c, 9e3 + 1e3 * b, 25e3)


def steel(a, b, c):
    return laws.steel(0.01 * a, 1e-3 * b, 200e3, 400 + 50 * c, 60.0, 2000.0, 420 + b)


def strains_in_space(a, b, c):
    return principal.ordered((a, b, c, a * b, b - c, 0.5 * a), 3)[0]


def plain_numbers(a, b, c):
    return (0 - a) * 1 + 0 * b, 1 / (2 + c) - 0 + c / 4, np.exp(b) ** 2


def lanes(a, b, c):
    first = np.where(np.arange(WIDTH) < 3, a, b[5])
    return totals([a, b, c, first, a * b, -c, abs(a), a + b]), first, c * a.sum()


@pytest.mark.parametrize("function", [concrete, steel, strains_in_space, plain_numbers, lanes])
@pytest.mark.parametrize(("kind", "tolerance"), [(np.float32, 1e-4), (np.float64, 1e-12)])
def test_a_compiled_formula_agrees_with_numpy(function, kind, tolerance):
    @formula
    def apply(given, found, block):
        found[:, block][:3] = function(*given[:, block][:3])

    @numba.njit
    def compiled(given, found):
        for block in range(given.shape[1]):
            apply(given, found, block)

    given = np.random.default_rng(5).uniform(-1, 1, (3, 20, WIDTH)).astype(kind)
    found, expected = np.zeros_like(given), np.zeros(given.shape)
    compiled(given, found)
    compiled.py_func(given.astype(float), expected)
    assert found == approx(expected, rel=tolerance, abs=tolerance)


def test_integers_gather_and_scatter_and_a_repeated_place_gets_every_share():
    @formula
    def spread(values, places, sums):
        np.add.at(sums, places[1], 2 * values[places[0]])

    places = np.array([[7, 6, 5, 4, 3, 2, 1, 0], [0, 0, 0, 1, 1, 2, 2, 2]], dtype=np.uint32)
    sums = np.ones(3)
    numba.njit(lambda *given: spread(given[0], given[1], given[2]))(np.arange(8.0), places, sums)
    assert sums.tolist() == [1 + 2 * 18, 1 + 2 * 7, 1 + 2 * 3]


def test_a_formula_cannot_branch_on_its_numbers():
    @formula
    def clipped(x):
        return x if x > 0 else -x

    with pytest.raises((TypeError, numba.TypingError), match=r"Use np\.where"):
        numba.njit(lambda x: clipped(x))(1.0)
