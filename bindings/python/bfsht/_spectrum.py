"""Arrays of coefficients, and what can be done to them without a grid."""

from __future__ import annotations

from functools import cached_property, partial
from typing import SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import compute
from ._choices import Layout, Normalization
from ._inputs import Array, Form, doubles, shaped


class Spectrum:
    """The degrees, orders, layout and conventions of arrays of coefficients, of the shape (..., count).

    A plan has one as `plan.spectrum`. No method changes its input, unless that is also its `out`.

    Parameters
    ----------
    lmax
        The highest degree.
    mmax
        The highest order; lmax by default.
    order_step
        Keeps only the orders that are multiples of it.
    layout
        "packed": real fields, with complex coefficients for m ≥ 0, one order after another.
        "real": real fields, with real coefficients at l(l + 1) + m.
        "complex": complex fields, with complex coefficients at l(l + 1) + m.
    normalization
        "orthonormal" as in ducc0, SHTns and healpy; "four_pi" as in IFS, GRIB and SHTOOLS; "schmidt" as in
        geomagnetism; or "legendre" as in SPHEREPACK.
    condon_shortley
        Whether the harmonics of order m > 0 have the sign (-1)^m.
    """

    def __init__(
        self,
        lmax: SupportsIndex,
        *,
        mmax: SupportsIndex | None = None,
        order_step: SupportsIndex = 1,
        layout: Layout = "packed",
        normalization: Normalization = "orthonormal",
        condon_shortley: bool = True,
    ) -> None:
        options = _native.Options(
            mmax=mmax,
            order_step=order_step,
            layout=layout,
            normalization=normalization,
            condon_shortley=condon_shortley,
        )
        self._handle = _native.Spectrum(lmax, options)

    @cached_property
    def _form(self) -> Form:
        return Form("coefficients", (self.count,), is_complex=self.layout != "real")

    @cached_property
    def _power_form(self) -> Form:
        return Form("powers", (self.lmax + 1,), is_complex=False)

    @cached_property
    def _cross_power_form(self) -> Form:
        return Form("powers", (self.lmax + 1,), is_complex=self.layout == "complex")

    @property
    def lmax(self) -> int:
        """The highest degree."""
        return self._handle.lmax()

    @property
    def mmax(self) -> int:
        """The highest order."""
        return self._handle.mmax()

    @property
    def order_step(self) -> int:
        """Only the multiples of this are orders."""
        return self._handle.order_step()

    @property
    def layout(self) -> Layout:
        """Where each coefficient lies."""
        return self._handle.layout()

    @property
    def normalization(self) -> Normalization:
        """The scale of the harmonics."""
        return self._handle.normalization()

    @property
    def condon_shortley(self) -> bool:
        """Whether the harmonics of order m > 0 have the sign (-1)^m."""
        return self._handle.condon_shortley()

    @property
    def count(self) -> int:
        """The number of coefficients of one field."""
        return self._handle.count()

    def index(self, degree: SupportsIndex, order: SupportsIndex) -> int:
        """The index of a coefficient along the last axis."""
        return self._handle.index(degree, order)

    @property
    def degrees(self) -> NDArray[np.intp]:
        """The degree at each index, as a read-only array."""
        return self._degrees_and_orders[0]

    @property
    def orders(self) -> NDArray[np.intp]:
        """The order at each index, as a read-only array."""
        return self._degrees_and_orders[1]

    @cached_property
    def _degrees_and_orders(self) -> NDArray[np.intp]:
        table = np.empty((2, self.count), np.intp)
        self._handle.degrees_and_orders(table)
        table.flags.writeable = False
        return table

    def convert(self, coefficients: ArrayLike, to: Spectrum, *, out: Array | None = None) -> Array:
        """The same functions in the spectrum `to`.

        Degrees and orders that it lacks are dropped, and those that only it has are 0. Of a complex field,
        the packed and real layouts keep the real part.
        """
        work = partial(self._handle.convert, spectrum_handle(to, "to"))
        return compute(work, (coefficients,), self._form, to._form, out)

    def filter(self, coefficients: ArrayLike, factors: ArrayLike, *, out: Array | None = None) -> Array:
        """Multiplies each coefficient of degree l by factors[l]. There are lmax + 1 factors."""
        work = partial(self._handle.filter, shaped(factors, "factors", (self.lmax + 1,)))
        return compute(work, (coefficients,), self._form, self._form, out)

    def laplacian(self, coefficients: ArrayLike, *, radius: float, out: Array | None = None) -> Array:
        """The Laplacian on a sphere of this radius, which is the factor -l(l + 1) / radius²."""
        return compute(partial(self._handle.laplacian, radius), (coefficients,), self._form, self._form, out)

    def inverse_laplacian(self, coefficients: ArrayLike, *, radius: float, out: Array | None = None) -> Array:
        """Solves Poisson's equation. The mean of the input is ignored, and that of the result is 0."""
        work = partial(self._handle.inverse_laplacian, radius)
        return compute(work, (coefficients,), self._form, self._form, out)

    def power(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """Each degree's share of the mean of |f|² over the sphere, in the shape (..., lmax + 1)."""
        return compute(self._handle.power, (coefficients,), self._form, self._power_form, out)

    def cross_power(self, a: ArrayLike, b: ArrayLike, *, out: Array | None = None) -> Array:
        """Each degree's share of the mean of f conj(g), where f and g have the coefficients a and b.

        The shape is (..., lmax + 1). It is complex in the complex layout, and real in the others.
        """
        return compute(self._handle.cross_power, (a, b), self._form, self._cross_power_form, out)

    def evaluate(
        self,
        coefficients: ArrayLike,
        colatitude: ArrayLike,
        longitude: ArrayLike,
        *,
        out: Array | None = None,
    ) -> Array:
        """The values at any points, with angles in radians.

        The two arrays of angles are broadcast against each other, and their shape follows the batch's in the
        result. Each point costs about lmax² operations; for many, a plan on Grid.scattered is faster.
        """
        theta, phi = doubles(colatitude, "colatitudes"), doubles(longitude, "longitudes")
        if theta.shape != phi.shape:
            theta, phi = np.broadcast_arrays(theta, phi)
        target = Form("values", theta.shape, is_complex=self.layout == "complex")
        work = partial(self._handle.evaluate, theta.ravel(), phi.ravel())
        return compute(work, (coefficients,), self._form, target, out)

    def gaunt(
        self,
        l1: SupportsIndex,
        l2: SupportsIndex,
        l3: SupportsIndex,
        m1: SupportsIndex,
        m2: SupportsIndex,
        m3: SupportsIndex,
    ) -> float:
        """The integral over the sphere of Y(l1,m1) Y(l2,m2) Y(l3,m3), right to rounding.

        The harmonics have this normalization and phase. They are real in the real layout, and complex in the
        others. lmax and mmax play no part.
        """
        return _native.gaunt(self._handle, (l1, l2, l3, m1, m2, m3))

    def __eq__(self, other: object) -> bool:
        return self._handle == other._handle if isinstance(other, Spectrum) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.lmax, self.layout))

    def __repr__(self) -> str:
        return (
            f"bfsht.Spectrum({self.lmax}, mmax={self.mmax}, order_step={self.order_step}, "
            f"layout={self.layout!r}, normalization={self.normalization!r}, "
            f"condon_shortley={self.condon_shortley})"
        )


def wrap_spectrum(handle: _native.Spectrum) -> Spectrum:
    spectrum = object.__new__(Spectrum)
    spectrum._handle = handle
    return spectrum


def spectrum_handle(spectrum: Spectrum, name: str) -> _native.Spectrum:
    if not isinstance(spectrum, Spectrum):
        raise TypeError(f"{name} is a {type(spectrum).__name__}; it must be a Spectrum")
    return spectrum._handle
