"""The kernel's springs, each against its equation. validation/mutants.py runs these uncompiled."""

import math

import numpy as np
import pytest
from pytest import approx

from nlshear_kernels import kinematic as k

SPRINGS = k.Springs(
    fc=34.0,
    aggregate_size=20.0,
    clz_area=21_000.0,
    clz_strain_per_offset=0.0016,
    strain_per_shear=2.8e-9,
    tie_yield_strain=0.0033,
    width_per_strain=205.0,
    crack_sine=0.6,
    crack_cosine=0.8,
    interlock_area=79_000.0,
    stirrup_force=200e3,
    stirrup_yield_strain=0.0025,
    stirrup_strain_per_strain=0.9,
    stirrup_strain_per_offset=0.002,
    dowel_stiffness=1e5,
    dowel_force=90e3,
)
FULL = SPRINGS._replace(
    dowel_limit=60e3,
    contact_density=2.0,
    limit_aggregate_size=14.0,
    softening=150.0,
    stiffening=4e-4,
    yield_shear=600e3,
    plastic_strain_per_shear=2e-8,
    stirrup_rupture=6.0,
    dowel_rupture=9.0,
)
OFFSETS = (0.02, 10.0, 24.0)


def trace(springs, limit=math.inf, peak=0.0):
    resistance = k.greatest_resistance(springs, OFFSETS, peak)
    rows, greatest = k.trace(springs, OFFSETS, limit, peak, resistance)
    assert greatest == rows[:, k.SHEAR].max()
    return rows


def popovics(strain, fc):
    n = 0.8 + fc / 17
    r = strain / (fc / (3320 * fc**0.5 + 6900) * n / (n - 1))
    return fc * n * r / (n - 1 + r ** (n * np.where(r > 1, max(0.67 + fc / 62, 1), 1)))


def contact(width, slip, fc, aggregate):
    step = math.pi / 20_000
    angle = np.arange(-math.pi / 2 + step / 2, math.pi / 2, step)
    overlap = np.clip((slip * np.sin(angle) - width * np.cos(angle)) / 0.04, 0, 1)
    integral = 13.7 * fc ** (1 / 3) * (overlap * np.sin(angle) * np.cos(angle)).sum() * step
    return 2 / math.pi * max(1 - math.exp(1 - 0.5 * aggregate / width), 0) * integral


@pytest.mark.parametrize("fc", [15.0, 34.0, 90.0])
@pytest.mark.parametrize("strain", [0.001, 0.003, 0.006])
def test_the_concretes_curve(strain, fc):
    assert k.concrete_stress(strain, fc) == approx(popovics(strain, fc))


@pytest.mark.parametrize(
    ("width", "slip"), [(0.01, 0.02), (0.03, 0.06), (0.5, 0.03), (2, 1.2), (11, 3)]
)
def test_the_contact_stress(width, slip):
    strength = k.contact_strength(27.0)
    assert k.contact_stress(width, slip, strength, 20.0) == approx(
        contact(width, slip, 27, 20), 1e-4
    )


def test_the_limit_on_interlock():
    assert k.interlock_limit(1.5, 49.0, 20.0) == approx(7 / (0.31 + 36 / 36))


def expected(s, rows):
    """The columns that follow from each row's shear and offset, and from those before it."""
    shear, offset = rows[:, k.SHEAR], rows[:, k.OFFSET]
    bare = shear * s.strain_per_shear
    plastic = np.maximum.accumulate(np.maximum(shear - s.yield_shear, 0))
    plastic *= s.plastic_strain_per_shear
    elastic = np.maximum(bare - s.stiffening, 0.6 * bare)
    width, slip = elastic * 205 + 0.8 * offset, 0.6 * offset
    stirrups = 0.9 * elastic + 0.002 * offset
    mean = [popovics(np.linspace(0.0005, 0.9995, 1000) * 0.0016 * at, 34).mean() for at in offset]
    mobilised = [contact(w, slip, 34, 20) for w, slip in zip(width, slip, strict=True)]
    limit = 34**0.5 / (0.31 + 24 * width / 30) if s.limit_aggregate_size == 14 else np.inf
    hinges = 90e3 * np.maximum(1 - ((bare + plastic) / 0.0033) ** 2, 0)
    return np.transpose([
        shear, offset, elastic + plastic, plastic, width, slip, stirrups,
        elastic + plastic, 0 * shear, 0 * shear,
        21_000 * np.array(mean) / (1 + s.softening * np.maximum.accumulate(elastic + plastic)),
        79_000 * np.minimum(s.contact_density * np.array(mobilised), limit),
        200e3 * np.minimum(stirrups / 0.0025, 1)
        * np.clip(2 - 2 * offset / s.stirrup_rupture, 0, 1),
        np.minimum(np.minimum(1e5 * offset, hinges), s.dowel_limit)
        * np.clip(2 - 2 * offset / s.dowel_rupture, 0, 1),
    ])  # fmt: skip


@pytest.mark.parametrize("springs", [SPRINGS, FULL])
def test_each_row_follows_the_equations_and_is_in_equilibrium(springs):
    origin, *rows = trace(springs)
    rows = np.array(rows)
    assert not origin.any() and len(rows) == 24 + (springs is FULL)
    assert rows == approx(expected(springs, rows), rel=2e-3)
    assert rows[:, k.CLZ :].sum(axis=1) == approx(rows[:, k.SHEAR], rel=1e-8)
    assert rows[rows[:, k.SHEAR] != 600e3, k.OFFSET] == approx(np.geomspace(0.02, 10, 24))
    assert (600e3 in rows[:, k.SHEAR]) == (springs is FULL)


def test_the_rows_end_where_the_shear_reaches_a_limit():
    rows = trace(FULL, 620e3)[1:]
    assert list(rows[-1:, k.SHEAR]) == [620e3] and rows[:-1, k.SHEAR].max() < 620e3
    assert rows == approx(expected(FULL, rows), rel=2e-3)
    assert rows[:, k.CLZ :].sum(axis=1) == approx(rows[:, k.SHEAR])


def test_a_lower_peak_scales_every_spring_alike():
    rows = trace(FULL, peak=500e3)[1:]
    assert rows[:, k.SHEAR].max() == approx(500e3)
    own = expected(FULL, rows)[:, k.CLZ :]
    scale = rows[0, k.CLZ] / own[0, 0]
    assert scale < 1 and rows[:, k.CLZ :] == approx(scale * own, rel=2e-3)


def test_a_higher_peak_drops_back_to_the_springs_own_strength():
    rows = trace(FULL, peak=900e3)[1:]
    peak = rows[:, k.SHEAR].argmax()
    assert rows[peak, k.SHEAR] == 900e3 and len(rows) == 24 + 3
    assert rows[peak + 1, k.OFFSET] == rows[peak, k.OFFSET]
    assert rows[peak + 1 :] == approx(expected(FULL, rows)[peak + 1 :], rel=2e-3)
    assert rows[:, k.CLZ :].sum(axis=1) == approx(rows[:, k.SHEAR])


def test_heavy_stirrups_carry_no_more_than_the_shear():
    heavy = SPRINGS._replace(stirrup_force=3e6)
    rows, state = np.zeros((1, k.COLUMNS)), k.State(1.0, 10.0, 0.0, 0.0, 0.0, 1.0, 28.0)
    row = rows[0]
    k._record(heavy, state, 900e3, k._components(heavy, state, 900e3), rows, 0)
    assert row[k.CLZ] == approx(210e3) and row[k.DOWELS] > 0
    assert row[k.CLZ :].sum() == approx(900e3)
    k._record(heavy, state, 100e3, k._components(heavy, state, 100e3), rows, 0)
    assert row[k.STIRRUPS] == 0


def test_the_one_state_of_the_original_form():
    springs = SPRINGS._replace(contact_density=0.0, limit_aggregate_size=14.0, softening=150.0)
    (row,) = k.at_failure(springs, 2.0, 24.0)
    strain = 2.8e-9 * row[k.SHEAR]
    interlock = 79_000 * 34**0.5 / (0.31 + 0.8 * (205 * strain + 1.6))
    parts = [
        21_000 * 24 / (1 + 150 * strain),
        interlock,
        200e3,
        90e3 * (1 - (strain / 0.0033) ** 2),
    ]
    assert row[k.CLZ :] == approx(parts) and row[k.SHEAR] == approx(sum(parts))
