"""Least squares against NumPy's solver, with masks and weights."""

from functools import partial

import numpy as np
import pytest
from support import Array, close, direct_sum, positions, random_coefficients

from bfsht import Grid, Plan

PLAN = Plan(Grid.gauss(8, 16), 3, layout="real")
MATRIX = direct_sum(PLAN.spectrum, np.eye(16), *positions(PLAN.grid)).reshape(16, -1).T


def best_fit(values: Array, weights: Array) -> Array:
    roots = np.sqrt(weights.ravel())
    return np.linalg.lstsq(MATRIX * roots[:, None], values.ravel() * roots, rcond=None)[0]


@pytest.mark.parametrize("masks", [(), (1, 1), (2, 3)], ids=["no mask", "one mask", "a mask for each field"])
@pytest.mark.parametrize("is_weighted", [False, True])
def test_noise(masks: tuple[int, ...], is_weighted: bool) -> None:
    random = np.random.default_rng(0)
    noise, weights = random.normal(size=(2, 3, 8, 16)), random.uniform(1, 9, (8, 16)) ** is_weighted
    missing = np.broadcast_to(random.random((*masks, 8, 16)) < 0.2 * bool(masks), noise.shape)
    values = np.ma.masked_invalid(np.where(missing, np.nan, noise))
    plan = PLAN.with_point_weights(weights) if is_weighted else PLAN
    out = np.empty((2, 3, 16))

    found, convergence = plan.least_squares(values, tolerance=1e-13, out=out)
    assert found is out and convergence.converged
    residuals = []
    for field in np.ndindex(2, 3):
        used = (weights * ~missing[field]).ravel()
        expected = best_fit(noise[field], used)
        close(found[field], expected, 1e-11)
        f = noise[field].ravel()
        residuals.append(np.sqrt(used @ (f - MATRIX @ expected) ** 2 / (used @ f**2)))
    close(convergence.residual, np.max(residuals), 1e-11)


def test_weights_belong_to_the_new_plan() -> None:
    noise, weights = np.random.default_rng(0).random((2, 8, 16))
    weighted, expected = PLAN.with_point_weights(weights), best_fit(noise, weights)
    weights[...] = 1
    close(weighted.least_squares(noise)[0], expected, 1e-8)
    close(PLAN.least_squares(noise)[0], best_fit(noise, weights), 1e-8)


def test_a_mask_in_either_component_hides_both() -> None:
    plan = Plan(Grid.healpix(4), 5)
    a = random_coefficients(plan.spectrum, 2, lowest=2)
    for apply, fit in (
        (partial(plan.apply_winds, radius=3), partial(plan.least_squares_winds, radius=3)),
        (partial(plan.apply_potentials, radius=3), partial(plan.least_squares_potentials, radius=3)),
        (partial(plan.apply_spin, spin=2), partial(plan.least_squares_spin, spin=2)),
    ):
        first, second = (np.ma.masked_array(array) for array in apply("synthesis", *a))
        first[[5, 70]] = second[[5, 70]] = np.nan
        first[5] = second[70] = np.ma.masked
        close(fit(first, second, tolerance=1e-13)[:2], a, 1e-11)


def test_complex_fields_in_single_precision() -> None:
    plan = Plan(Grid.healpix(4), 5, layout="complex")
    a = random_coefficients(plan.spectrum)
    values = np.ma.masked_array(direct_sum(plan.spectrum, a, *positions(plan.grid)), dtype=np.complex64)
    values[7] = 1e30
    values[7] = np.ma.masked
    found, _ = plan.least_squares([values])
    assert found.dtype == np.complex64
    close(found, [a], 1e-5)


def test_a_field_that_is_all_masked_gives_zeros_and_has_not_converged() -> None:
    values = np.ma.masked_invalid([np.ones((8, 16)), np.full((8, 16), np.nan)])
    for given in (values[1:], values):
        found, convergence = PLAN.least_squares(given)
        assert np.array_equal(found[-1], np.zeros(16))
        assert (convergence.residual, convergence.converged) == (1, False)
    close(found[0], best_fit(np.ones((8, 16)), np.ones((8, 16))), 1e-8)


def test_cosines_in_single_precision_are_weights_under_any_mask() -> None:
    latitude = np.linspace(90, -90, 721, dtype=np.float32)
    grid = Grid.from_coordinates(latitude, [0, 120, 240])
    weights = np.broadcast_to(np.cos(np.deg2rad(latitude))[:, None], grid.shape)
    assert weights.min() < 0
    plan = Plan(grid, 0, layout="real", normalization="four_pi").with_point_weights(weights)
    values = np.where(weights < 0, np.nan, 3.0)
    for given in (values, np.ma.masked_where(weights > 0.005, values)):
        close(plan.least_squares(given)[0], [3.0], 1e-12)


def test_running_out_of_iterations_is_reported() -> None:
    # The field of zeros converges at once.
    values = np.ma.masked_greater([np.zeros((8, 16)), np.random.default_rng(0).random((8, 16))], 0.9)
    _, convergence = PLAN.least_squares(values, max_iterations=2)
    assert (convergence.iterations, convergence.converged) == (2, False)


def test_damping_is_that_of_a_dense_solve_for_each_mask() -> None:
    random = np.random.default_rng(0)
    noise, missing = random.normal(size=(2, 8, 16)), random.random((2, 8, 16)) < [[[0.95]], [[0.3]]]
    weights, damping = random.uniform(1, 9, (8, 16)), np.array([0, 1e-3, 0.5, 40])
    plan = PLAN.with_damping(damping).with_point_weights(weights)
    found, convergence = plan.least_squares(np.ma.masked_array(noise, missing), tolerance=1e-13)
    assert convergence.converged
    for field in range(2):
        used = (weights * ~missing[field]).ravel()
        weighted = MATRIX.T * used / used.sum()
        # An orthonormal harmonic has the mean square 1/4π.
        normal = weighted @ MATRIX + np.diag(damping[PLAN.spectrum.degrees] / (4 * np.pi))
        close(found[field], np.linalg.solve(normal, weighted @ noise[field].ravel()), 1e-10)


def test_one_damping_for_all_degrees_shrinks_a_whole_field() -> None:
    a = random_coefficients(PLAN.spectrum)
    plan = PLAN.with_point_weights(np.asarray(PLAN.grid.weights)).with_damping(3)
    close(plan.least_squares(PLAN.synthesize(a))[0], a / 4, 1e-12)


def test_temperatures_with_two_thirds_missing_stay_sensible() -> None:
    grid = Grid.equiangular("poles", 73, 144)
    weather, land = Plan(grid, 71), Plan(grid, 5)
    eddies = weather.synthesize(random_coefficients(weather.spectrum) / (1 + weather.spectrum.degrees) ** 1.5)
    truth = 300 - 45 * np.sin(grid.point_latitudes) ** 2 + 3 * eddies / eddies.std()
    height = land.synthesize(random_coefficients(land.spectrum, seed=1))
    known = np.ma.masked_where(height < np.quantile(height, 2 / 3), truth)
    plan, degrees = Plan(grid, 42).with_point_weights(np.cos(grid.latitudes)), np.arange(43)

    wild = plan.synthesize(plan.least_squares(known, max_iterations=500)[0])
    damped = plan.with_damping(1e-5 * degrees * (degrees + 1))
    coefficients, convergence = damped.least_squares(known)
    filled = plan.synthesize(coefficients)
    for name, field in ("truth", truth), ("no damping", wild), ("damping", filled):
        print(f"{name}: {field.min():.0f} to {field.max():.0f} K; misfit {(field - known).std():.2f} K")
    print(convergence)
    assert wild.min() < truth.min() - 50 or wild.max() > truth.max() + 50
    assert convergence.converged and (filled - known).std() < 1
    assert known.min() - 2 < filled.min() and filled.max() < known.max() + 2


@pytest.mark.parametrize(
    "grid", [Grid.gauss(8, 8), Grid.octahedral(2), Grid.healpix_nested(2).with_south_first()], ids=repr
)
def test_weights_for_rings_reach_their_points(grid: Grid) -> None:
    plan, noise = Plan(grid, 2), np.random.default_rng(0).normal(size=grid.shape)
    expected = plan.with_point_weights(np.exp(grid.point_latitudes)).least_squares(noise)[0]
    for weights in np.exp(grid.latitudes), np.exp(grid.latitudes)[:, None]:
        close(plan.with_point_weights(weights).least_squares(noise)[0], expected)
    close(plan.with_point_weights(7).least_squares(noise)[0], plan.least_squares(noise)[0], 1e-9)


def test_weights_for_columns_need_two_axes() -> None:
    noise, row = np.random.default_rng(0).normal(size=(8, 16)), np.arange(1.0, 17)
    found, _ = PLAN.with_point_weights(row[None]).least_squares(noise)
    close(found, best_fit(noise, np.tile(row, (8, 1))), 1e-8)
    with pytest.raises(ValueError, match=r"\(8,\) for a weight on each ring"):
        PLAN.with_point_weights(row)
