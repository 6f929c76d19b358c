"""What the tests share: harmonics from SciPy, random fields, and running a program."""

import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import sph_harm_y

import bfsht

Array = NDArray[Any]
ROOT = Path(__file__).resolve().parents[3]


def close(actual: ArrayLike, expected: ArrayLike, limit: float = 1e-13) -> None:
    """The shapes must agree, and the largest error must be within `limit` of the largest expected value."""
    actual, expected = np.asarray(actual), np.asarray(expected)
    assert actual.shape == expected.shape
    assert np.abs(actual - expected).max() <= limit * np.abs(expected).max()


def positions(grid: bfsht.Grid) -> tuple[Array, Array]:
    """The colatitude and longitude of each point, for a grid whose fields run eastward, ring by ring."""
    rings = zip(grid.first_longitudes, grid.ring_lengths, strict=True)
    phi = np.concatenate([first + 2 * np.pi * np.arange(count) / count for first, count in rings])
    return np.repeat(grid.colatitudes, grid.ring_lengths).reshape(grid.shape), phi.reshape(grid.shape)


def direct_sum(spectrum: bfsht.Spectrum, coefficients: Array, theta: Array, phi: Array) -> Array:
    """The field as docs/conventions.md defines it, from SciPy's harmonics."""
    n, m = (array.reshape(-1, *[1] * theta.ndim) for array in (spectrum.degrees, spectrum.orders))
    mean_square: dict[str, ArrayLike] = {
        "orthonormal": 1,
        "four_pi": 4 * np.pi,
        "schmidt": 4 * np.pi / (2 * n + 1),
        "legendre": 2 * np.pi,
    }
    # SciPy's have the phase for m > 0.
    y = sph_harm_y(n, abs(m), theta, phi) * np.sqrt(mean_square[spectrum.normalization]) * (-1.0) ** m
    phase = (-1.0) ** m if spectrum.condon_shortley else 1.0
    if spectrum.layout == "complex":
        return np.tensordot(coefficients, np.where(m < 0, y.conj(), phase * y), 1)
    if spectrum.layout == "real":
        return np.tensordot(
            coefficients, phase * np.where(m == 0, 1, 2**0.5) * np.where(m < 0, y.imag, y.real), 1
        )
    return np.tensordot(coefficients, phase * np.where(m == 0, 1, 2) * y, 1).real


def random_coefficients(spectrum: bfsht.Spectrum, *batch: int, seed: int = 0, lowest: int = 0) -> Array:
    """They are 0 below the degree `lowest`, and wherever the layout has an unused entry."""
    real, imaginary = np.random.default_rng(seed).normal(size=(2, *batch, spectrum.count))
    orders = spectrum.orders
    used = (spectrum.degrees >= lowest) & (abs(orders) <= spectrum.mmax) & (orders % spectrum.order_step == 0)
    if spectrum.layout == "real":
        return used * real
    if spectrum.layout == "packed":
        imaginary = imaginary * (orders > 0)
    return used * (real + 1j * imaginary)


def run_python(*arguments: str | Path, folder: Path | None = None) -> str:
    """What a new interpreter prints. It must succeed, and one that hangs has failed."""
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
