"""Functions of an orientation, against SciPy's harmonics and rotations."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from scipy.special import sph_harm_y
from support import close

import bfsht


@pytest.mark.parametrize("lmax", [4, 30])
def test_order_zero_in_gamma_is_a_conjugate_harmonic(lmax):
    so3 = bfsht.So3(lmax, 2, 2 * lmax + 1, lmax + 1, 5)
    coefficients = np.zeros(so3.count, complex)
    coefficients[so3.index(lmax, -3, 0)] = np.sqrt((2 * lmax + 1) / (4 * np.pi))
    alpha, beta, _ = so3.angles
    values = so3.synthesize(coefficients)
    expected = sph_harm_y(lmax, -3, beta[:, None, None], alpha[:, None]).conj()
    close(values, np.broadcast_to(expected, values.shape), 1e-13)
    close(so3.analyze(values), coefficients, 1e-13)


def test_real_functions_of_degree_one_are_the_entries_of_the_rotation():
    so3 = bfsht.So3(1, 1, 4, 2, 3, real=True, condon_shortley=False)
    alpha, beta, gamma = so3.angles
    values = so3.synthesize(np.eye(10, dtype=np.float32)[1:].reshape(3, 3, 10))
    assert values.dtype == np.float32 and values.shape == (3, 3, 2, 4, 3)
    matrix = Rotation.from_euler("ZYZ", [alpha[3], beta[1], gamma[2]]).as_matrix()
    close(values[..., 1, 3, 2], matrix[np.ix_([1, 2, 0], [1, 2, 0])], 1e-6)
    out = np.empty((3, 3, 10), np.float32)
    assert so3.apply("adjoint_synthesis", values, out=out) is out
    close(out[0, 0, 1], np.sum(values[0, 0] ** 2), 1e-5)


@pytest.mark.parametrize("real", [False, True])
def test_shells_are_correlated_together_and_aligned(real):
    spectrum, so3 = bfsht.Spectrum(6), bfsht.So3(6, 6, 14, 7, 14, real=real)
    plan = bfsht.Plan(bfsht.Grid.gauss(7, 14), 6)
    moving = plan.analyze(np.random.default_rng(1).normal(size=(2, 3, 7, 14)))
    angles = [axis[i] for axis, i in zip(so3.angles, (3, 2, 5), strict=True)]
    values = so3.correlate(spectrum, moving, bfsht.Rotation(spectrum).apply(moving, angles))
    assert np.unravel_index(values.real.argmax(), values.shape) == (2, 3, 5)
    close(values[2, 3, 5] / (4 * np.pi * spectrum.power(moving).sum()), 1, 1e-13)
    found, overlap = so3.align(spectrum, moving, bfsht.Rotation(spectrum).apply(moving, (0.4, 1.1, -2)))
    close([*found, overlap], [0.4, 1.1, -2, 1], 1e-13)


def test_wrong_arguments():
    so3 = bfsht.So3(2, 2, 5, 3, 4, real=True)
    with pytest.raises(ValueError, match="nmax is 3"):
        bfsht.So3(2, 3, 5, 3, 7)
    with pytest.raises(ValueError, match=r"must end with \(3, 5, 4\)"):
        so3.analyze(np.ones((5, 3, 4)))
    with pytest.raises(ValueError, match="ngamma is 4"):
        so3.analyze(np.ones((3, 5, 4)))
    with pytest.raises(ValueError, match="must be real"):
        so3.synthesize(np.ones(35, complex))
