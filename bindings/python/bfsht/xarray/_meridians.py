"""Takes fields from a small equiangular grid to Gauss rings, on which they have the same coefficients.

A meridian and the opposite one form a great circle. The sum of a scalar's values on the two is a series of
cosines of the colatitude, and their difference one of sines. For a component of a wind it is the other way
round. The rings determine both series, so each is one matrix away from its values on other rings.

A plan integrates the same series by FFTs. On a small grid the matrices are up to three times as fast.
"""

import numpy as np
from numpy.typing import DTypeLike

from .._grid import Grid
from .._inputs import Array

# The matrices take 2 nlat operations for each point. Beyond this, they gain nothing in double precision.
MOST_RINGS = 200


def are_small_and_even(grid: Grid) -> bool:
    """Whether the rings suit: equiangular, and once eastward round the globe, with opposite meridians."""
    words = grid.description
    is_plain = words.startswith("an equiangular grid") and "eastward" in words and "repeated" not in words
    return is_plain and len(grid.shape) == 2 and grid.ring_count <= MOST_RINGS and grid.shape[1] % 2 == 0


def interpolation(wave: np.ufunc, frequencies: Array, source: Array, target: Array) -> Array:
    """The matrix that takes a series of these waves from as many colatitudes to others."""
    return np.linalg.solve(wave(np.outer(frequencies, source)), wave(np.outer(frequencies, target))).T


class Meridians:
    def __init__(self, grid: Grid, lmax: int, dtype: DTypeLike) -> None:
        source = grid.colatitudes
        # Sines are 0 on a pole, so a ring there says nothing of them.
        inner = np.flatnonzero(np.sin(source) > 1e-9)
        cosines, sines = np.arange(source.size), np.arange(1, inner.size + 1)
        # Enough to integrate the product of either series with a harmonic.
        rings = (max(source.size - 1, inner.size) + lmax) // 2 + 1
        self.gauss = Grid.gauss(rings, grid.shape[1]).with_first_longitude(grid.first_longitudes[0])

        # Each is halved, since going to the sum and the difference and back doubles the values.
        target = self.gauss.colatitudes
        self.even, self.odd = np.zeros((2, rings, source.size), dtype)
        self.even[:] = interpolation(np.cos, cosines, source, target) / 2
        self.odd[:, inner] = interpolation(np.sin, sines, source[inner], target) / 2

    def scalar(self, fields: Array) -> Array:
        return move(fields, self.even, self.odd)

    def component(self, fields: Array) -> Array:
        return move(fields, self.odd, self.even)


def move(fields: Array, for_sum: Array, for_difference: Array) -> Array:
    count, _, nlon = fields.shape
    near, far = fields[..., : nlon // 2], fields[..., nlon // 2 :]
    total, difference = for_sum @ (near + far), for_difference @ (near - far)
    moved = np.empty((count, len(for_sum), nlon), fields.dtype)
    np.add(total, difference, out=moved[..., : nlon // 2])
    np.subtract(total, difference, out=moved[..., nlon // 2 :])
    return moved
