"""What every library is asked to transform: a grid, and seeded white coefficients."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
# The first two are Gauss grids of twice as many points on a ring as rings: L+1 rings, or the 3L/2 on which
# models multiply two fields without aliasing. The others are O(L+1) and nside (L+1)/2.
Grid = Literal["linear", "quadratic", "octahedral", "healpix"]
ALIGNMENT = 64


def buffer(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """An array on a cache line's boundary. NaNs fault its pages in and expose entries left unwritten."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.empty(size + ALIGNMENT, np.uint8)
    start = -raw.ctypes.data % ALIGNMENT
    array = raw[start : start + size].view(dtype).reshape(shape)
    array.fill(np.nan)
    return array


def aligned_copy(source: Array, dtype: DTypeLike = np.complex128) -> Array:
    array = buffer(source.shape, dtype)
    array[...] = source
    return array


def scalar_types(single: bool) -> tuple[DTypeLike, DTypeLike]:
    """The types of grid values and of coefficients."""
    return (np.float32, np.complex64) if single else (np.float64, np.complex128)


def relative_error(actual: Array, expected: Array) -> float:
    """In the 2-norm, piece by piece so that no temporary is as large as a field."""
    actual, expected = actual.reshape(-1), expected.reshape(-1)
    if actual.size != expected.size:
        raise ValueError(f"cannot compare {actual.size} values with {expected.size}")
    error = norm = 0.0
    for start in range(0, actual.size, 1 << 16):
        part = expected[start : start + (1 << 16)]
        difference = actual[start : start + part.size] - part
        error += np.vdot(difference, difference).real
        norm += np.vdot(part, part).real
    return math.sqrt(error / norm)


@dataclass(frozen=True)
class Problem:
    """Packed, orthonormal coefficients with the Condon-Shortley phase, as all three libraries take them."""

    lmax: int
    fields: int = 1
    spin: int = 0
    grid: Grid = "linear"

    def __str__(self) -> str:
        names = {"octahedral": f"O{self.lmax + 1}", "healpix": f"nside {self.nside}"}
        name = f"T{self.lmax} on {names.get(self.grid, f'{self.rings} x {2 * self.rings}')}"
        name += f", spin {self.spin}" if self.spin else ""
        return name + (f", {self.fields} fields" if self.fields > 1 else "")

    @property
    def gauss(self) -> bool:
        """Whether the grid is a full Gauss grid, on which alone a round trip is exact."""
        return self.grid in ("linear", "quadratic")

    @property
    def nside(self) -> int:
        return (self.lmax + 1) // 2

    @property
    def rings(self) -> int:
        return {
            "linear": self.lmax + 1,
            "quadratic": 8 * math.ceil((3 * self.lmax + 1) / 16),
            "octahedral": 2 * self.lmax + 2,
            "healpix": 4 * self.nside - 1,
        }[self.grid]

    @property
    def components(self) -> int:
        return 2 if self.spin else 1

    @cached_property
    def ring_lengths(self) -> Array:
        if self.gauss:
            return np.full(self.rings, 2 * self.rings)
        from_pole = np.minimum(np.arange(self.rings), np.arange(self.rings)[::-1])
        if self.grid == "octahedral":
            return 20 + 4 * from_pole
        return 4 * np.minimum(from_pole + 1, self.nside)

    @property
    def grid_shape(self) -> tuple[int, int, int]:
        return self.fields, self.components, int(self.ring_lengths.sum())

    @cached_property
    def degrees(self) -> Array:
        return np.concatenate([np.arange(m, self.lmax + 1) for m in range(self.lmax + 1)])

    @cached_property
    def gradient_norms(self) -> Array:
        """sqrt(l(l+1)) of each coefficient, which relates potentials to spin 1; 1 at degree 0."""
        return np.sqrt(np.maximum(self.degrees * (self.degrees + 1.0), 1.0))

    @cached_property
    def coefficients(self) -> Array:
        """Indexed by field, component and coefficient."""
        count = (self.lmax + 1) * (self.lmax + 2) // 2
        array = buffer((self.fields, self.components, count), np.complex128)
        scalars = array.view(np.float64)
        np.random.default_rng(self.lmax).random(out=scalars)
        scalars -= 0.5
        array.imag[..., : self.lmax + 1] = 0.0
        if self.spin:
            array[..., self.degrees < self.spin] = 0.0
        return array
