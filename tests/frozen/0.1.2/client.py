"""A Python program written for bfsht 0.1.2, of what that release added. Never edit it."""

import copy
import pickle
import tempfile
import warnings
from pathlib import Path

import numpy as np

import bfsht


def chemistry() -> None:
    linear = bfsht.Spectrum(1, layout="real", normalization="schmidt", condon_shortley=False)
    solid, points = bfsht.Harmonics(spectrum=linear, radial="regular", threads=1), [[0, 0, 2]]
    moments = solid.moments(points=points, charges=[1], dipoles=[[1, 0, 0]])
    assert np.allclose(moments, [1, 0, 2, 1]) and np.allclose(solid.values(points), [1, 0, 2, 0])
    assert np.allclose(solid.values_with_gradients(points)[1][0, 0], [0, 0, 0, 1])
    assert np.allclose(solid.sum(points=points, coefficients=moments), 5)
    assert np.allclose(solid.sum_with_gradients(points, moments)[1], [1, 0, 2])
    product = bfsht.Product(a=linear, b=linear, result=linear)
    assert np.allclose(product.apply(a=moments, b=moments), [8 / 3, 0, 4, 2])
    assert product.spectra[2] == solid.spectrum and np.isclose(linear.gaunt(0, 0, 0, 0, 0, 0), 4 * np.pi)
    assert np.isclose(bfsht.wigner_3j(l1=2, l2=1, l3=1, m1=1, m2=-1, m3=0), -(0.1**0.5))


def less_glue() -> None:
    grid = bfsht.Grid.gauss(2, 4)
    assert grid.lmax == 1 and grid.weights is not None
    plan = bfsht.Plan(grid, 1, layout="real", normalization="schmidt", condon_shortley=False)
    x = np.cos(grid.point_latitudes) * np.cos(grid.point_longitudes)
    damped = plan.with_point_weights(grid.weights).with_damping(damping=[0, 1])
    a, _ = pickle.loads(pickle.dumps(copy.deepcopy(damped))).least_squares(x)
    spectrum = plan.spectrum
    assert np.allclose(a[spectrum.index(degree=1, order=[-1, 0, 1])], [0, 0, 0.5])
    assert np.allclose(spectrum.to_rectangle(coefficients=a), [[0.0, 0, 0], [0, 0.5, 0]])
    assert np.allclose(spectrum.from_rectangle(rectangle=[[0.0, 0, 0], [0, 0.5, 0]]), a)
    cilm = spectrum.to_shtools(coefficients=a, normalization="schmidt", condon_shortley=True)
    assert np.isclose(cilm[0, 1, 1], -0.5) and np.allclose(spectrum.from_shtools(cilm=cilm), -(3**0.5) * a)
    matrices = [np.eye(3), np.diag([-1, -1, 1])]
    rotation = bfsht.Rotation(spectrum)
    assert np.allclose(rotation.apply(a, matrix=matrices), [a, -a])
    assert np.allclose(rotation.apply(a, bfsht.euler_angles(matrices)), [a, -a])
    assert bfsht.wigner_d(1, [0, 1]).shape == bfsht.real_rotation_matrix(1, np.ones((2, 3))).shape
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        bfsht.Plan(bfsht.Grid.healpix(2), 9).analyze(np.ones(48))
    assert caught[0].category is bfsht.AccuracyWarning


def keywords() -> None:
    """Every option and argument of the new classes, by its name."""
    one, out, room = bfsht.Spectrum(0, layout="real", normalization="four_pi"), np.empty(1), 2**26
    harmonics = bfsht.Harmonics(one, radial="irregular", memory_limit=room, kernel="auto")
    points, slope = [[0, 0, 2]], np.empty((1, 3))
    assert harmonics.values(points=points[0], out=out) is out and np.allclose(out, 0.5)
    assert np.allclose(harmonics.values_with_gradients(points=points, out=None)[0], 0.5)
    assert np.allclose(harmonics.sum(points, [2], out=out), 1)
    harmonics.sum_with_gradients(points=points, coefficients=[4], out=(out, slope))
    assert np.allclose(slope, [0, 0, -1]) and np.allclose(harmonics.moments(points, [6], out=out), 3)
    product = bfsht.Product(
        one,
        one,
        one,
        method="auto",
        expected_transforms=1,
        memory_limit=room,
        tolerance=1e-12,
        threads=1,
        kernel="auto",
    )
    assert np.allclose(product.apply([2], [3], out=out), 6)
    assert np.isclose(one.gaunt(l1=0, l2=0, l3=0, m1=0, m2=0, m3=0), 4 * np.pi)
    so3 = bfsht.So3(
        0,
        0,
        1,
        1,
        1,
        condon_shortley=False,
        plain_quadrature=True,
        memory_limit=room,
        threads=1,
        kernel="auto",
    )
    values = so3.synthesize(coefficients=[2j], out=None)
    assert np.allclose(so3.apply("synthesis", [2j], out=None), 2j)
    assert np.allclose(so3.analyze(values=values, out=None)[so3.index(degree=[0], m=0, n=0)], 2j)
    assert np.allclose(so3.correlate(one, [1], [1], out=values), 4 * np.pi)
    assert np.isclose(so3.align(spectrum=one, moving=[1], target=[2])[1], 1)
    assert np.allclose(one.from_shtools([[[2]], [[0]]], normalization="schmidt", condon_shortley=True), 2)


def main() -> None:
    keywords()
    less_glue()
    chemistry()
    # A latitude and a longitude for each point, with two axes or one.
    gauss = bfsht.Grid.gauss(nlat=4, nlon=8)
    longitude, latitude = np.meshgrid(45.0 * np.arange(8), np.degrees(gauss.latitudes))
    flat = bfsht.Grid.from_coordinates(latitude.ravel(), longitude.ravel())
    grid = bfsht.Grid.from_coordinates(latitude, longitude)
    assert grid.shape == (4, 8) and flat.ring_count == 4
    np.testing.assert_allclose(grid.latitudes, gauss.latitudes, rtol=0, atol=1e-14)

    # A weight that is negative only by rounding counts as 0.
    field, weights = np.ones((4, 8)), np.ones((4, 8))
    field[0, 0], weights[0, 0] = np.nan, -1e-8
    found, convergence = bfsht.Plan(grid, 1).with_point_weights(weights).least_squares(field)
    assert convergence.converged and abs(found[0] - np.sqrt(4 * np.pi)) < 1e-5

    # Functions of an orientation. Two shells hold z and x.
    so3 = bfsht.So3(lmax=1, nmax=1, nalpha=3, nbeta=2, ngamma=3, real=True)
    shells, moving = bfsht.Spectrum(1, layout="real"), np.eye(4)[2:]
    coefficients = so3.analyze(so3.correlate(spectrum=shells, moving=moving[0], target=moving[0]))
    np.testing.assert_allclose(coefficients, np.eye(so3.count)[so3.index(1, 0, 0)], atol=1e-14)
    np.testing.assert_allclose(so3.synthesize(coefficients)[:, 0, 0], np.cos(so3.angles[1]))
    angles, overlap = so3.align(shells, moving, moving)
    assert abs(angles[1]) < 1e-13 and abs(overlap - 1) < 1e-13

    with tempfile.TemporaryDirectory() as folder:
        try:
            bfsht.Plan.load(Path(folder) / "missing.plan")
        except FileNotFoundError:
            print("the Python client of 0.1.2 passes")


if __name__ == "__main__":
    main()
