"""Spectra and rotations, against direct sums and SciPy's rotations."""

from typing import get_args

import numpy as np
import pytest
import scipy.spatial.transform
from support import close, direct_sum, positions, random_coefficients

import bfsht
from bfsht import Grid, Rotation, Spectrum
from bfsht._choices import Layout

GRID = Grid.gauss(8, 16)
THETA, PHI = positions(GRID)
each_layout = pytest.mark.parametrize("layout", get_args(Layout))


def test_the_order_of_coefficients() -> None:
    packed, real = Spectrum(2), Spectrum(1, layout="real")
    assert np.array_equal([packed.degrees, packed.orders], [[0, 1, 2, 1, 2, 2], [0, 0, 0, 1, 1, 2]])
    assert np.array_equal([real.degrees, real.orders], [[0, 1, 1, 1], [0, -1, 0, 1]])
    assert (packed.index(2, 1), real.index(1, -1)) == (4, 1)
    assert not packed.degrees.flags.writeable
    assert len({packed, real, eval(repr(packed))}) == 2


@each_layout
@pytest.mark.parametrize(("dtype", "limit"), [(np.float64, 1e-13), (np.float32, 1e-6)])
def test_each_function(layout: Layout, dtype: type, limit: float) -> None:
    spectrum = Spectrum(5, layout=layout, normalization="schmidt")
    exact = random_coefficients(spectrum, 2, 3, lowest=1)
    a, b = exact.astype(dtype if layout == "real" else np.result_type(dtype, np.complex64))
    f, g = direct_sum(spectrum, exact, THETA, PHI)
    degrees = spectrum.degrees

    close(spectrum.evaluate(a, THETA[:, :1], PHI[0]), f, limit)
    close(spectrum.evaluate(a, THETA[2, 3], PHI[2, 3]), f[:, 2, 3], limit)
    close(spectrum.filter(a, np.arange(6) ** 2), a * degrees**2, limit)
    close(spectrum.laplacian(a, radius=2), -a * degrees * (degrees + 1) / 4, limit)
    close(spectrum.inverse_laplacian(a * degrees * (degrees + 1), radius=2), -4 * a, limit)
    wider = Spectrum(7, layout="complex", condon_shortley=False)
    close(direct_sum(wider, spectrum.convert(a, wider), THETA, PHI), f, limit)

    parts = np.array([direct_sum(spectrum, exact[0] * (degrees == n), THETA, PHI) for n in range(6)])
    weights = np.asarray(GRID.weights) / (4 * np.pi)
    close(spectrum.power(a), np.einsum("lfij,fij,i->fl", parts, f.conj(), weights), limit)
    close(spectrum.cross_power(a, b), np.einsum("lfij,fij,i->fl", parts, g.conj(), weights), limit)
    assert spectrum.power(a).dtype == dtype


@each_layout
@pytest.mark.parametrize("angles_shape", [(3,), (2, 3)])
def test_a_rotation_moves_the_field_as_a_body(layout: Layout, angles_shape: tuple[int, ...]) -> None:
    spectrum = Spectrum(6, layout=layout)
    a, angles = random_coefficients(spectrum, 2), np.random.default_rng(0).uniform(-3, 3, angles_shape)
    turned = Rotation(spectrum, threads=2).apply(a, angles)
    points = np.stack([np.sin(THETA) * np.cos(PHI), np.sin(THETA) * np.sin(PHI), np.cos(THETA)])
    for before, after, triple in zip(a, turned, np.broadcast_to(angles, (2, 3)).copy(), strict=True):
        x, y, z = np.tensordot(
            scipy.spatial.transform.Rotation.from_euler("ZYZ", triple).as_matrix(), points, 1
        )
        moved = direct_sum(spectrum, after, np.arctan2(np.hypot(x, y), z), np.arctan2(y, x))
        close(moved, direct_sum(spectrum, before, THETA, PHI))


def test_a_rotation_in_single_precision() -> None:
    spectrum = Spectrum(6)
    a = random_coefficients(spectrum)
    turned = Rotation(spectrum).apply(a.astype(np.complex64), [0.5, 0, 0])
    assert turned.dtype == np.complex64
    close(turned, a * np.exp(-0.5j * spectrum.orders), 1e-6)


def test_the_matrices_of_degree_1() -> None:
    angles, yzx = (0.4, 1.1, -2.0), [1, 2, 0]
    matrix = scipy.spatial.transform.Rotation.from_euler("ZYZ", angles).as_matrix()
    close(bfsht.euler_angles(matrix), angles)
    close(bfsht.real_rotation_matrix(1, angles, condon_shortley=False), matrix[yzx][:, yzx])
    close(bfsht.real_rotation_matrix(1, angles), matrix[yzx][:, yzx] * np.outer([-1, 1, -1], [-1, 1, -1]))
    close(bfsht.wigner_d(1, 0.3)[:, 1], [np.sin(0.3) / 2**0.5, np.cos(0.3), -np.sin(0.3) / 2**0.5])


def test_rotations_broadcast_over_angles_and_matrices() -> None:
    spectrum = Spectrum(1, layout="real", condon_shortley=False)
    rotation, a, yzx = Rotation(spectrum), random_coefficients(spectrum, 2, 1), [1, 2, 0]
    angles = np.random.default_rng(0).uniform(0.1, 3, (3, 3))
    matrices = scipy.spatial.transform.Rotation.from_euler("ZYZ", angles).as_matrix()
    blocks = matrices[:, yzx][:, :, yzx]
    expected = np.einsum("rij,fj->fri", blocks, a[:, 0, 1:])

    out = np.empty((2, 3, 4))
    assert rotation.apply(a, angles, out=out) is out
    close(out[..., 1:], expected)
    close(rotation.apply(a, matrix=matrices)[..., 1:], expected)
    close(rotation.apply(a[0, 0], matrix=matrices[1])[1:], expected[0, 1])
    assert rotation.apply(a, np.empty((0, 3))).shape == (2, 0, 4)
    close(bfsht.euler_angles([matrices]), [angles])
    close(bfsht.real_rotation_matrix(1, angles, condon_shortley=False), blocks)
    close(bfsht.wigner_d(1, angles)[..., 1, 1], np.cos(angles))

    with pytest.raises(ValueError, match="look like a rotation matrix"):
        rotation.apply(a, matrices[0])
    with pytest.raises(TypeError, match="either"):
        rotation.apply(a, angles, matrix=matrices)
