"""Coefficients by degree and order: indices, rectangles and the arrays of SHTOOLS."""

import numpy as np
import pytest
from scipy.special import sph_harm_y
from support import close, direct_sum, random_coefficients

from bfsht import So3, Spectrum

LAYOUTS = ["packed", "real", "complex"]
THETA, PHI = np.array([0.4, 1.9, 2.6]), np.array([0.3, 4.0, -1.0])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_index_takes_arrays(layout):
    spectrum = Spectrum(6, layout=layout)
    assert np.array_equal(spectrum.index(spectrum.degrees, spectrum.orders), np.arange(spectrum.count))
    found = spectrum.index([[3], [5]], range(3))
    assert spectrum.degrees[found].tolist() == [[3] * 3, [5] * 3]
    assert spectrum.orders[found].tolist() == [[0, 1, 2]] * 2
    assert type(spectrum.index(np.int8(2), 1)) is int and spectrum.index([], 0).shape == (0,)
    with pytest.raises(ValueError, match="the order m is 4; at degree 3"):
        spectrum.index([5, 3], 4)
    with pytest.raises(TypeError, match="integer"):
        spectrum.index([1.0], 0)


def test_the_index_of_an_orientation_takes_arrays():
    assert So3(1, 1, 3, 2, 3).index(1, [[-1], [1]], [-1, 0]).tolist() == [[1, 2], [7, 8]]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("mmax, step", [(6, 1), (5, 2), (0, 1)])
def test_a_rectangle_has_each_coefficient_at_its_degree_and_order(layout, mmax, step):
    spectrum = Spectrum(6, mmax=mmax, order_step=step, layout=layout)
    a = random_coefficients(spectrum, 2)
    orders = range(0 if layout == "packed" else -mmax, mmax + 1)
    expected = np.ma.masked_invalid(np.full((2, 7, len(orders)), np.nan, a.dtype))
    for degree in range(7):
        for order in (m for m in orders if abs(m) <= degree and m % step == 0):
            expected[:, degree, order] = a[:, spectrum.index(degree, order)]
    assert np.array_equal(spectrum.to_rectangle(a), expected.filled(0))
    for given in expected, expected.data:
        assert np.array_equal(spectrum.from_rectangle(given), a)
    single = a.astype(np.float32 if layout == "real" else np.complex64)
    assert spectrum.from_rectangle(spectrum.to_rectangle(single)).dtype == single.dtype


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("phase", [False, True])
def test_the_array_of_shtools_holds_the_same_function(layout, phase):
    spectrum = Spectrum(5, mmax=4, layout=layout, normalization="schmidt")
    a = random_coefficients(spectrum, 2)
    cilm = spectrum.to_shtools(a, condon_shortley=phase)
    assert cilm.shape == (2, 2, 6, 6) and np.iscomplexobj(cilm) == (layout == "complex")

    # The series as SHTOOLS defines it. SciPy's harmonics have the phase, and its rule for negative orders.
    degree, m = np.ogrid[:6, :6]
    scale = np.sqrt(4 * np.pi) * (1.0 if phase else -1.0) ** m[..., None]
    east, west = (scale * sph_harm_y(degree[..., None], sign * m[..., None], THETA, PHI) for sign in (1, -1))
    if layout != "complex":
        east = east * np.where(m > 0, np.sqrt(2), 1)[..., None]
        east, west = east.real, east.imag
    close(np.tensordot(cilm, [east, west], 3), direct_sum(spectrum, a, THETA, PHI))

    close(spectrum.from_shtools(cilm, condon_shortley=phase), a)
    lower = Spectrum(3)
    close(lower.from_shtools(cilm, condon_shortley=phase), spectrum.convert(a, lower))
    assert spectrum.to_shtools(a.real.astype(np.float32)).real.dtype == np.float32


def test_wrong_arrays_are_refused_with_advice():
    spectrum = Spectrum(3)
    pairs = np.arange(20.0)
    with pytest.raises(ValueError, match=r"as in GRIB, pass a\[..., 0::2\] \+ 1j .*four_pi"):
        spectrum.power(pairs)
    with pytest.raises(ValueError, match="last axis holds a real and an imaginary part"):
        spectrum.power(pairs.reshape(10, 2))
    with pytest.raises(ValueError, match=r"must end with \(4, 4\)"):
        spectrum.from_rectangle(np.ones((4, 7)))
    with pytest.raises(ValueError, match="masked"):
        spectrum.from_rectangle(np.ma.masked_equal(np.eye(4), 1))
    with pytest.raises(ValueError, match="cilm has the shape"):
        spectrum.from_shtools(np.ones((4, 4, 2)))
