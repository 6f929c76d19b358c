"""Harmonics at Cartesian points."""

from collections.abc import Sequence
from typing import SupportsIndex

from numpy.typing import ArrayLike

from . import _native
from ._choices import Kernel, Radial
from ._inputs import Array, Form, Shape, read_each
from ._outputs import Outs, Pair, check_apart, deliver, pair, reserve
from ._precision import build
from ._spectrum import Spectrum, checked_spectrum

POINTS = Form("points", (3,), is_complex=False)
DIPOLES = Form("dipoles", (3,), is_complex=False)
GRADIENTS = Form("gradients", (3,), is_complex=False)
CHARGES = Form("charges", (), is_complex=False)
VALUES = Form("values", (), is_complex=False)


class Harmonics:
    """The real harmonics of a spectrum as functions of a point (x, y, z).

    Harmonic i is the one that coefficient i multiplies in a synthesis. Points have the shape (..., 3), and
    results are in single precision if all the arrays are.

    Parameters
    ----------
    spectrum
        It must have the real layout, and an lmax of at most 1000.
    radial
        "none" for Y of the point's direction, "regular" for r^l Y, or "irregular" for r^(-l-1) Y. Only the
        regular harmonics have a value at the origin.

    The options are as for a Plan.
    """

    def __init__(
        self,
        spectrum: Spectrum,
        radial: Radial = "none",
        *,
        memory_limit: SupportsIndex | None = None,
        threads: SupportsIndex = 1,
        kernel: Kernel = "auto",
    ) -> None:
        options = dict(memory_limit=memory_limit, threads=threads, kernel=kernel)
        self._spectrum = checked_spectrum(spectrum, "spectrum")
        self._handles = build(_native.Harmonics, spectrum, radial, options=options)
        self._forms = spectrum._form, Form("gradients", (3, spectrum.count), is_complex=False)

    @property
    def spectrum(self) -> Spectrum:
        """The degrees and conventions of the harmonics."""
        return self._spectrum

    def values(self, points: ArrayLike, *, out: Array | None = None) -> Array:
        """Every harmonic at every point, with the shape (..., count)."""
        return self._values(points, (out,))[0]

    def values_with_gradients(self, points: ArrayLike, *, out: Pair | None = None) -> Pair:
        """The values, and their gradients with the shape (..., 3, count)."""
        values, gradients = self._values(points, pair(out))
        return values, gradients

    def sum(self, points: ArrayLike, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """One series at each point, with the shape (...)."""
        return self._sum(points, coefficients, (out,))[0]

    def sum_with_gradients(
        self, points: ArrayLike, coefficients: ArrayLike, *, out: Pair | None = None
    ) -> Pair:
        """The sums, and their gradients with the shape (..., 3)."""
        values, gradients = self._sum(points, coefficients, pair(out))
        return values, gradients

    def moments(
        self,
        points: ArrayLike,
        charges: ArrayLike,
        dipoles: ArrayLike | None = None,
        *,
        out: Array | None = None,
    ) -> Array:
        """For each harmonic f, the sum over all the points of charge · f + dipole · ∇f.

        This is the transpose of `sum_with_gradients`. With regular harmonics it gives the multipole moments.
        """
        values = [points, charges] if dipoles is None else [points, charges, dipoles]
        arrays, batches, single = read_each(values, (POINTS, CHARGES, DIPOLES)[: len(values)])
        for array, form in zip(arrays[1:], (CHARGES, DIPOLES), strict=False):
            _check_shape(array, form.name, batches[0] + form.shape)
        results = reserve((out,), self._spectrum._form, (), single)
        self._handles[single].moments(arrays, results[0])
        return deliver(results, (out,))[0]

    def _values(self, points: ArrayLike, outs: Outs) -> Sequence[Array]:
        (array,), (batch,), single = read_each((points,), (POINTS,))
        results = _reserve(outs, self._forms, batch, single)
        self._handles[single].values(array, results)
        return deliver(results, outs)

    def _sum(self, points: ArrayLike, coefficients: ArrayLike, outs: Outs) -> Sequence[Array]:
        form = self._spectrum._form
        (array, series), (batch, _), single = read_each((points, coefficients), (POINTS, form))
        _check_shape(series, form.name, form.shape)
        results = _reserve(outs, (VALUES, GRADIENTS), batch, single)
        self._handles[single].sum(array, series, results)
        return deliver(results, outs)


def _check_shape(array: Array, name: str, shape: Shape) -> None:
    if array.shape != shape:
        raise ValueError(f"the array of {name} has the shape {array.shape}; it must be {shape}")


def _reserve(outs: Outs, forms: Sequence[Form], batch: Shape, single: bool) -> list[Array]:
    """The arrays for the values and, if there is a second out, for their gradients."""
    results = [reserve((out,), form, batch, single)[0] for out, form in zip(outs, forms, strict=False)]
    check_apart(outs)
    return results
