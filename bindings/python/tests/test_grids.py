"""What grids report, and the order of their points."""

import numpy as np
import pytest
from support import close, direct_sum, random_coefficients

from bfsht import Grid, Plan


def test_gauss_nodes_and_weights_are_numpys() -> None:
    nodes, weights = np.polynomial.legendre.leggauss(7)
    grid = Grid.gauss(7, 10)
    close(np.sin(grid.latitudes), nodes[::-1])
    close(np.cos(grid.colatitudes), nodes[::-1])
    close(np.asarray(grid.weights), weights * 2 * np.pi / 10)


def test_equiangular_kinds() -> None:
    close(Grid.equiangular("poles", 3, 4).colatitudes / np.pi, [0, 1 / 2, 1])
    close(Grid.equiangular("midpoints", 2, 4).colatitudes / np.pi, [1 / 4, 3 / 4])
    close(Grid.equiangular("driscoll_healy", 2, 4).colatitudes / np.pi, [0, 1 / 2])


@pytest.mark.parametrize(
    ("grid", "shape"),
    [
        (Grid.gauss(3, 4), (3, 4)),
        (Grid.gauss(1, 4), (1, 4)),
        (Grid.octahedral(2), (88,)),
        (Grid.healpix(1), (12,)),
        (Grid.healpix_nested(1), (12,)),
        (Grid.scattered([1, 2], [0, 0]), (2,)),
        (Grid.from_coordinates([10, 11, 12], [20, 21]), (3, 2)),
    ],
)
def test_shapes(grid: Grid, shape: tuple[int, ...]) -> None:
    assert grid.shape == shape
    assert Plan(grid, 1).synthesize(np.zeros((5, 3))).shape == (5, *shape)


def test_a_files_own_order() -> None:
    # From the south, westward, in float32, and with a repeated column.
    latitude, longitude = np.linspace(-90, 90, 13, dtype=">f4"), np.arange(180, -181, -15)
    plan = Plan(Grid.from_coordinates(latitude, longitude), 9)
    a = random_coefficients(plan.spectrum)
    theta, phi = np.radians(np.meshgrid(90 - latitude.astype(float), longitude, indexing="ij"))
    values = direct_sum(plan.spectrum, a, theta, phi)
    close(plan.synthesize(a), values)
    close(plan.analyze(values), a)


def test_nested_pixels_come_in_fours() -> None:
    # The first base pixel's children, from the south to the north, as indices in RING order.
    ring, nested = Plan(Grid.healpix(2), 3), Plan(Grid.healpix_nested(2), 3)
    a = random_coefficients(ring.spectrum)
    close(nested.synthesize(a)[:4], ring.synthesize(a)[[13, 5, 4, 0]])


def test_weights_make_analysis_a_sum() -> None:
    theta, phi, weights = np.array([[0.5, 2.0], [1.0, 4.0], [3.0, 5.0]])
    for grid in (Grid.scattered(theta, phi, weights), Grid.rings(theta, [1, 1], phi, weights)):
        plan = Plan(grid, 2, layout="real", plain_quadrature=True)
        close(plan.analyze([1, -2]), direct_sum(plan.spectrum, np.eye(9), theta, phi) @ (weights * [1, -2]))
    assert Grid.scattered(theta, phi).weights is None


def test_equal_grids_are_one_key() -> None:
    grids = {Grid.gauss(4, 8), Grid.reduced_gauss([8] * 4), Grid.gauss(4, 8).with_south_first()}
    assert len(grids) == 2


def test_a_latitude_and_a_longitude_for_each_point() -> None:
    latitude, longitude = np.meshgrid(np.linspace(90, -90, 7), np.arange(-180, 180, 30), indexing="ij")
    regular = Grid.from_coordinates(latitude[:, 0], longitude[0])
    assert Grid.from_coordinates(latitude, longitude) == regular
    assert Grid.from_coordinates(latitude.ravel(), longitude.ravel()) == regular

    rings = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(4)[0]))[::-1]
    lengths = [20, 24, 24, 20]
    east = np.concatenate([np.arange(n) * 360 / n for n in lengths])
    assert Grid.from_coordinates(np.repeat(rings, lengths).round(3), east) == Grid.octahedral(2)

    plan = Plan(Grid.from_coordinates(latitude + longitude / 1e3 * (abs(latitude) < 90), longitude), 3)
    assert plan.grid.description == "a scattered grid: 84 points"


def test_a_regional_map_keeps_its_shape_and_its_longitudes() -> None:
    latitude, longitude = np.linspace(43.5, 48.3, 5), np.linspace(5.1, 5.1 + np.pi, 8)
    plan = Plan(Grid.from_coordinates(latitude, longitude), 20)
    a = random_coefficients(plan.spectrum)
    theta, phi = np.radians(np.meshgrid(90 - latitude, longitude, indexing="ij"))
    close(plan.synthesize(a), direct_sum(plan.spectrum, a, theta, phi))


def test_weights_leave_out_a_cyclic_column() -> None:
    grid = Grid.from_coordinates(np.linspace(90, -90, 7), np.linspace(0, 360, 13))
    close(np.asarray(grid.weights).sum() * 12, np.array(4 * np.pi))


def test_the_points_of_a_file_keep_their_coordinates() -> None:
    for longitude in np.linspace(180, -180, 13), 5 + np.pi * np.arange(4), np.arange(-20, 30, 7.0):
        latitude = np.linspace(-75, 75, 11)
        grid = Grid.from_coordinates(latitude, longitude)
        close(np.degrees([grid.point_longitudes, grid.point_latitudes]), np.meshgrid(longitude, latitude))
