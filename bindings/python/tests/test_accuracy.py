"""The highest exact degree of a grid, and the warning beyond it. Any other warning fails a test."""

import re

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from support import close, random_coefficients

from bfsht import AccuracyWarning, Grid, Plan

GAUSS = Grid.gauss(8, 16)


def lebedev(order: int) -> Grid:
    (x, y, z), weights = lebedev_rule(order)
    return Grid.scattered(np.arccos(z), np.arctan2(y, x), weights)


def round_trip(plan: Plan) -> float:
    a = random_coefficients(plan.spectrum, 4)
    return float(np.linalg.norm(plan.analyze(plan.synthesize(a)) - a) / np.linalg.norm(a))


@pytest.mark.parametrize(
    "grid, lmax",
    [
        (GAUSS, 7),
        (Grid.gauss(8, 10), 4),
        (Grid.from_coordinates(np.linspace(90, -90, 19), np.linspace(0, 360, 37)), 17),
        (lebedev(17), 8),
        (Grid.healpix(4), 0),
        (Grid.from_coordinates([10, 20], [0, 10, 20]), None),
        (Grid.scattered([1, 2], [3, 4]), None),
    ],
    ids=repr,
)
def test_the_highest_exact_degree(grid, lmax):
    assert grid.lmax == lmax
    assert lmax is None or round_trip(Plan(grid, lmax)) < 1e-12


@pytest.mark.parametrize(
    "plan",
    [
        Plan(Grid.octahedral(48), 63),
        Plan(Grid.octahedral(48), 74, dtype=np.float32, ring_truncation="ifs"),
        Plan(Grid.octahedral(48), 95, mmax=8),
        Plan(Grid.healpix(8), 16),
        Plan(Grid.healpix_nested(32), 66, layout="complex"),
        Plan(lebedev(17), 8, layout="real"),
        Plan(lebedev(17), 8, tolerance=0.05),
        Plan(Grid.octahedral(8), 30, plain_quadrature=True),
    ],
    ids=repr,
)
def test_sound_uses_have_no_warning(plan):
    assert plan.analyze(np.ones(plan.grid.shape)).shape == (plan.spectrum.count,)


@pytest.mark.parametrize(
    "plan",
    [
        Plan(Grid.octahedral(48), 95),
        Plan(Grid.healpix(16), 47, layout="complex", dtype=np.float32),
        Plan(Grid.reduced_gauss([4, 5, 6, 7, 7, 6, 5, 4]), 20, order_step=2, layout="real"),
        Plan(lebedev(17), 11, normalization="four_pi"),
    ],
    ids=repr,
)
def test_a_degree_too_high_is_warned_of_with_its_error(plan):
    with pytest.warns(AccuracyWarning, match="Lower lmax, or use least squares") as caught:
        error = round_trip(plan)
    assert caught[0].filename == __file__
    close(float(re.findall(r"(\d+)%", str(caught[0].message))[0]) / 100, error, 0.3)

    # Only analysis is in doubt.
    values = np.ones(plan.grid.shape)
    plan.apply("adjoint_analysis", plan.apply("adjoint_synthesis", values))
    plan.least_squares(values, max_iterations=1)
    with pytest.warns(AccuracyWarning):
        plan.analyze_winds(values, values, radius=1)


def test_weights_of_the_wrong_scale_are_named():
    weights = np.polynomial.legendre.leggauss(8)[1]
    plan = Plan(Grid.rings(GAUSS.colatitudes, [16] * 8, [0] * 8, weights), 3)
    with pytest.warns(AccuracyWarning, match="sum to 2.546 times 4 pi"):
        plan.analyze(np.ones((8, 16)))
