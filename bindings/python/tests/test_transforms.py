"""Each transform against SciPy's harmonics or a closed form."""

from functools import partial
from typing import Any, get_args

import numpy as np
import pytest
from support import Array, close, direct_sum, positions, random_coefficients

from bfsht import Grid, Plan, Spectrum
from bfsht._choices import Layout, Method, Normalization, Operation

GRIDS = {
    "gauss": Grid.gauss(9, 18),
    "turned": Grid.gauss(9, 17).with_south_first().with_first_longitude(0.3),
    "poles": Grid.equiangular("poles", 10, 16),
    "midpoints": Grid.equiangular("midpoints", 9, 16),
    "driscoll_healy": Grid.equiangular("driscoll_healy", 16, 16),
    "octahedral": Grid.octahedral(5),
    "reduced": Grid.reduced_gauss(np.array([3, 8, 8, 5])),
    "healpix": Grid.healpix(3),
    "rings": Grid.rings([2.0, 0.4], [5, 7], [0.1, -1.0]),
    "scattered": Grid.scattered([0.0, 1.0, 3.0], [0.5, -2.0, 9.0]),
}
PLAN = Plan(GRIDS["gauss"], 7)
THETA, PHI = positions(PLAN.grid)


@pytest.mark.parametrize("name", GRIDS)
def test_synthesis_on_each_grid(name: str) -> None:
    plan = Plan(GRIDS[name], 7)
    a = random_coefficients(plan.spectrum, 2)
    close(plan.synthesize(a), direct_sum(plan.spectrum, a, *positions(plan.grid)))


@pytest.mark.parametrize("layout", get_args(Layout))
@pytest.mark.parametrize("normalization", get_args(Normalization))
@pytest.mark.parametrize("phase", [True, False])
def test_each_convention(layout: Layout, normalization: Normalization, phase: bool) -> None:
    plan = Plan(PLAN.grid, 7, mmax=5, layout=layout, normalization=normalization, condon_shortley=phase)
    spectrum = plan.spectrum
    assert (spectrum.mmax, spectrum.layout) == (5, layout)
    assert (spectrum.normalization, spectrum.condon_shortley) == (normalization, phase)
    a = random_coefficients(spectrum)
    values = direct_sum(spectrum, a, THETA, PHI)
    close(plan.synthesize(a), values)
    close(plan.analyze(values), a)


@pytest.mark.parametrize("seed", range(20))
def test_random_plans(seed: int) -> None:
    random = np.random.default_rng(seed)
    lmax, step = random.integers(0, 14), int(random.integers(1, 4))
    grid = Grid.gauss(lmax + random.integers(1, 4), 2 * lmax + random.integers(2, 6))
    options: dict[str, Any] = {
        "order_step": step,
        "mmax": random.integers(0, lmax + 1),
        "layout": random.choice(get_args(Layout)),
        "method": random.choice(get_args(Method)),
        "kernel": random.choice(["auto", "blas"]),
        "threads": random.integers(1, 3),
    }
    plan = Plan(grid, lmax, **options)
    assert (plan.threads, plan.spectrum.order_step) == (options["threads"], step)
    a = random_coefficients(plan.spectrum, *random.integers(1, 4, size=random.integers(0, 3)), seed=seed)
    theta, phi = positions(grid)
    values = direct_sum(plan.spectrum, a, theta, phi / step)
    close(plan.synthesize(a), values)
    close(plan.analyze(values), a)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "butterfly"}, "butterfly"),
        ({"method": "dense"}, "dense, in groups"),
        ({"method": "recurrence"}, "recurrence"),
        ({"expected_transforms": 1}, "recurrence"),
        ({"kernel": "blas"}, "Blas kernel"),
        ({"tolerance": 1e-6}, "tolerance 1e-6"),
        ({"dtype": "float32"}, "single precision"),
    ],
)
def test_options_reach_the_library(options: dict[str, Any], words: str) -> None:
    grid = Grid.gauss(64, 128)
    assert words in Plan(grid, 63, **options).description
    assert words not in Plan(grid, 63).description


def test_plain_quadrature_is_the_weighted_sum() -> None:
    grid = Grid.gauss(5, 16)
    plan = Plan(grid, 7, layout="real", plain_quadrature=True)
    values = np.random.default_rng(0).normal(size=grid.shape)
    harmonics = direct_sum(plan.spectrum, np.eye(64), *positions(grid))
    close(plan.analyze(values), np.einsum("kij,ij,i", harmonics, values, np.asarray(grid.weights)))
    assert plan.trusted_degree(1e-9) == 4


def test_ifs_truncation_drops_what_a_ring_cannot_carry() -> None:
    grid = Grid.reduced_gauss([6, 16, 16, 16, 16, 16, 16, 6])
    a = np.eye(36)[PLAN.spectrum.index(5, 5)]
    assert np.abs(Plan(grid, 7).synthesize(a)[:6]).max() > 1e-4
    assert not Plan(grid, 7, ring_truncation="ifs").synthesize(a)[:6].any()


def test_winds_and_gradients_of_closed_forms() -> None:
    # The stream function x and the velocity potential z, on a sphere of radius 2.
    x, z = np.sin(THETA) * np.cos(PHI), np.cos(THETA)
    u, v = np.cos(THETA) * np.cos(PHI) / 2, (np.sin(THETA) - np.sin(PHI)) / 2
    psi, chi = PLAN.analyze([x, z])
    close(PLAN.apply_potentials("synthesis", psi, chi, radius=2), [u, v])
    close(PLAN.apply_potentials("analysis", u, v, radius=2), [psi, chi])
    close(PLAN.analyze_winds(u, v, radius=2), [-psi / 2, -chi / 2])
    close(PLAN.apply_winds("analysis", u, v, radius=2), [-psi / 2, -chi / 2])
    close(PLAN.synthesize_winds(-psi / 2, -chi / 2, radius=2), [u, v])
    close(PLAN.gradient(psi, radius=2), [-np.sin(PHI) / 2, -u])


def test_spin_2_of_a_closed_form() -> None:
    unit = np.eye(36)[PLAN.spectrum.index(2, 0)]
    harmonic = np.sqrt(15 / (32 * np.pi)) * np.sin(THETA) ** 2
    close(PLAN.apply_spin("synthesis", unit, 3 * unit, spin=2), [-harmonic, -3 * harmonic])
    close(PLAN.apply_spin("analysis", -harmonic, -3 * harmonic, spin=2), [unit, 3 * unit])


def inner(spectrum: Spectrum, a: Any, b: Any) -> Array:
    return np.sum(np.where(spectrum.orders > 0, 2, 1) * np.real(a * np.conj(b)))


@pytest.mark.filterwarnings("ignore::bfsht.AccuracyWarning")
@pytest.mark.parametrize("name", ["poles", "healpix"])
@pytest.mark.parametrize("operations", [("synthesis", "adjoint_synthesis"), ("adjoint_analysis", "analysis")])
def test_adjoints(name: str, operations: tuple[Operation, Operation]) -> None:
    plan, (to_grid, from_grid) = Plan(GRIDS[name], 7), operations
    a = random_coefficients(plan.spectrum, 2)
    f = np.random.default_rng(1).normal(size=(2, *plan.grid.shape))
    close(np.sum(plan.apply(to_grid, a) * f), inner(plan.spectrum, a, plan.apply(from_grid, f)), 1e-12)
    for apply in (
        partial(plan.apply_winds, radius=2),
        partial(plan.apply_potentials, radius=2),
        partial(plan.apply_spin, spin=3),
    ):
        close(np.sum(f * apply(to_grid, *a)), inner(plan.spectrum, a, apply(from_grid, *f)), 1e-12)
    back = plan.adjoint_gradient(f[0], f[1], radius=2)
    close(np.sum(f * plan.gradient(a[0], radius=2)), inner(plan.spectrum, a[0], back), 1e-12)
