"""Harmonics at points against sphericart, products against SciPy, and 3j symbols against exact rationals."""

import random
from fractions import Fraction
from math import factorial, isqrt, pi, prod, ulp

import numpy as np
import pytest
import sphericart
from support import close, direct_sum

import bfsht

RANDOM = np.random.default_rng(1)
POINTS = np.concatenate([np.eye(3), [[0, 0, -2], [1e-9, 0, 1]], RANDOM.normal(size=(45, 3))])


def real(lmax):
    return bfsht.Spectrum(lmax, layout="real", condon_shortley=False)


@pytest.mark.parametrize("lmax", [0, 1, 4, 7, 16, 30])
@pytest.mark.parametrize("radial", ["none", "regular"])
def test_harmonics_agree_with_sphericart(lmax, radial):
    peer = (sphericart.SphericalHarmonics if radial == "none" else sphericart.SolidHarmonics)(lmax)
    found = bfsht.Harmonics(real(lmax), radial).values_with_gradients(POINTS)
    for ours, theirs in zip(found, peer.compute_with_gradients(POINTS), strict=True):
        for one_point, expected in zip(ours, theirs, strict=True):
            close(one_point, expected)


@pytest.mark.parametrize(("dtype", "limit"), [(np.float64, 1e-14), (np.float32, 1e-6)])
def test_sums_and_moments_are_products_with_the_values(dtype, limit):
    harmonics = bfsht.Harmonics(real(5), "irregular", threads=2)
    points = POINTS.astype(dtype).reshape(5, 10, 3)[:, ::-1]
    series, charges, dipoles = (
        RANDOM.normal(size=shape).astype(dtype) for shape in (36, (5, 10), (5, 10, 3))
    )
    values, gradients = harmonics.values_with_gradients(points)
    sums, slopes = harmonics.sum_with_gradients(points, series)
    moments = harmonics.moments(points, charges, dipoles)
    assert {array.dtype for array in (values, gradients, sums, slopes, moments)} == {np.dtype(dtype)}
    close(sums, values @ series, limit)
    close(slopes, gradients @ series, limit)
    close(harmonics.moments(points, charges), np.tensordot(charges, values, 2), limit)
    close(moments, np.tensordot(charges, values, 2) + np.tensordot(dipoles, gradients, 3), limit)
    assert harmonics.sum(points[2, 3], series) == harmonics.sum(points, series)[2, 3]
    out = np.empty((36, 10, 5), dtype).T
    assert harmonics.values(points, out=out) is out and np.array_equal(out, values)


def test_lists_and_one_point():
    harmonics = bfsht.Harmonics(real(1), "regular")
    close(harmonics.moments([0, 0, 3], 2), np.array([2, 0, 6 * 3**0.5, 0]) / (4 * pi) ** 0.5)
    assert harmonics.values(np.empty((0, 3))).shape == (0, 4)
    assert harmonics.sum(np.ones((2, 3), np.float32), [1, 2, 3, 4]).dtype == np.float64


def test_bad_arguments_of_harmonics():
    harmonics = bfsht.Harmonics(real(1))
    for words, call in {
        "radial is 'solid'": lambda: bfsht.Harmonics(real(1), "solid"),
        "real layout": lambda: bfsht.Harmonics(bfsht.Spectrum(1)),
        "point 1 is the origin": lambda: harmonics.values([[1, 0, 0], [0, 0, 0]]),
        r"must end with \(3,\)": lambda: harmonics.values(POINTS.T),
        "masked": lambda: harmonics.values(np.ma.masked_less(POINTS, 0)),
        r"coefficients has the shape \(2, 4\)": lambda: harmonics.sum(POINTS, np.ones((2, 4))),
        r"charges has the shape \(5, 10\)": lambda: harmonics.moments(POINTS, np.ones((5, 10))),
        r"dipoles has the shape \(3,\)": lambda: harmonics.moments(POINTS, np.ones(50), [0, 0, 1]),
    }.items():
        with pytest.raises(ValueError, match=words):
            call()


@pytest.mark.parametrize("lmax", [5, 30])
@pytest.mark.parametrize("layout", ["real", "complex"])
def test_a_product_has_the_product_of_the_values(lmax, layout):
    spectra = real(lmax), bfsht.Spectrum(lmax - 1, layout=layout), bfsht.Spectrum(2 * lmax - 1, layout=layout)
    a, b = RANDOM.normal(size=(3, 1, spectra[0].count)), RANDOM.normal(size=(2, spectra[1].count))
    b = b * (1 + 2j) if layout == "complex" else b
    product, angles = bfsht.Product(*spectra), RANDOM.uniform(0, 3, (2, 4))
    result = product.apply(a, b)
    first, second, found = (direct_sum(*pair, *angles) for pair in zip(spectra, (a, b, result), strict=True))
    close(found, first * second)
    single = product.apply(a[0, 0].astype("f"), b[0].astype("F" if layout == "complex" else "f"))
    assert single.real.dtype == np.float32
    close(single, result[0, 0], 2e-6)
    with pytest.raises(ValueError, match="broadcast"):
        product.apply(a[:, 0], b)


def exact_3j(a, b, c, p, q, r):
    """Racah's sum, to 600 binary places."""
    terms = range(max(0, b - c - p, a - c + q), min(a + b - c, a - p, b + q) + 1)
    total = sum(
        Fraction(
            (-1) ** k,
            prod(map(factorial, (k, a + b - c - k, a - p - k, b + q - k, c - b + p + k, c - a - q + k))),
        )
        for k in terms
    )
    above = prod(map(factorial, (a + b - c, a - b + c, b + c - a, a + p, a - p, b + q, b - q, c + r, c - r)))
    root = Fraction(isqrt(int(total**2 * above * 4**600 / factorial(a + b + c + 1))), 2**600)
    return root if (total > 0) == ((a - b - r) % 2 == 0) else -root


def test_symbols_are_the_exact_ones_rounded():
    generator, schmidt = random.Random(2), bfsht.Spectrum(0, layout="complex", normalization="schmidt")
    for top in [4] * 200 + [100] * 300 + [200] * 30:
        a, b = generator.randint(0, top), generator.randint(0, top)
        p, q = generator.randint(-a, a), generator.randint(-b, b)
        c = generator.randint(max(abs(a - b), abs(p + q)), a + b)
        exact = exact_3j(a, b, c, p, q, -p - q)
        assert bfsht.wigner_3j(a, b, c, p, q, -p - q) == float(exact)
        gaunt = float(4 * Fraction(pi) * exact * exact_3j(a, b, c, 0, 0, 0))
        assert abs(schmidt.gaunt(a, b, c, p, q, -p - q) - gaunt) <= ulp(gaunt)
    with pytest.raises(TypeError, match="l1 is 0.5; it must be an integer"):
        bfsht.wigner_3j(0.5, 0.5, 1, 0, 0, 0)
