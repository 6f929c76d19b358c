"""Arrays of coefficients, and what can be done to them without a grid."""

from __future__ import annotations

from functools import cached_property, partial
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import compute
from ._choices import Layout, Normalization
from ._inputs import Array, Form, Integers, doubles, each_index, shaped, with_mask
from ._rectangles import Rectangle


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

    @overload
    def index(self, degree: int, order: int) -> int: ...
    @overload
    def index(self, degree: Integers, order: Integers) -> Any: ...
    def index(self, degree: Integers, order: Integers) -> Any:
        """The index of a coefficient along the last axis.

        Arrays of degrees and orders are broadcast against each other, and give an array.
        """
        return each_index(self._handle.index, degree, order)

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
        work = partial(self._handle.convert, checked_spectrum(to, "to")._handle)
        return compute(work, (coefficients,), self._form, to._form, out)

    def to_rectangle(self, coefficients: ArrayLike) -> Array:
        """An array whose entry [..., l, m] is that coefficient, or 0 if there is none.

        It has lmax + 1 rows. The packed layout gives mmax + 1 columns. The others give 2 mmax + 1, with the
        negative orders last, where Python's negative indices find them.
        """
        return self._rectangle.spread(coefficients)

    def from_rectangle(self, rectangle: ArrayLike) -> Array:
        """The inverse of `to_rectangle`. Entries that are no coefficients are ignored, even if masked."""
        return self._rectangle.gather(rectangle)

    @cached_property
    def _rectangle(self) -> Rectangle:
        columns = self.mmax + 1 if self.layout == "packed" else 2 * self.mmax + 1
        exists = (abs(self.orders) <= self.mmax) & (self.orders % self.order_step == 0)
        places = self.degrees[exists], self.orders[exists]
        return Rectangle(self._form, (self.lmax + 1, columns), exists, places)

    def to_shtools(
        self,
        coefficients: ArrayLike,
        *,
        normalization: Normalization = "four_pi",
        condon_shortley: bool = False,
    ) -> Array:
        """The same functions as SHTOOLS's array `cilm`, of the shape (..., 2, lmax + 1, lmax + 1).

        It is complex in the complex layout, and real in the others. The keywords are the conventions of that
        array, and their defaults are those of SHTOOLS. `condon_shortley=True` is its `csphase=-1`.
        """
        layout: Layout = "complex" if self.layout == "complex" else "real"
        theirs = Spectrum(
            self.lmax, layout=layout, normalization=normalization, condon_shortley=condon_shortley
        )
        return theirs._cilm().spread(self.convert(coefficients, theirs) * theirs._shtools_signs())

    def from_shtools(
        self, cilm: ArrayLike, *, normalization: Normalization = "four_pi", condon_shortley: bool = False
    ) -> Array:
        """The inverse of `to_shtools`. As in `convert`, the array may have any degree, real or complex."""
        array = with_mask(cilm)
        if array.ndim < 3 or array.shape[-3] != 2 or not array.shape[-2] == array.shape[-1] > 0:
            raise ValueError(f"cilm has the shape {array.shape}; it must end with (2, lmax + 1, lmax + 1)")
        layout: Layout = "complex" if array.dtype.kind == "c" else "real"
        theirs = Spectrum(
            array.shape[-1] - 1, layout=layout, normalization=normalization, condon_shortley=condon_shortley
        )
        return theirs.convert(theirs._cilm().gather(array) * theirs._shtools_signs(), self)

    def _cilm(self) -> Rectangle:
        """For a real or complex layout with all orders. The negative ones fill the second half."""
        places = (self.orders < 0).astype(np.intp), self.degrees, abs(self.orders)
        return Rectangle(self._form, (2, self.lmax + 1, self.lmax + 1), slice(None), places)

    def _shtools_signs(self) -> NDArray[np.int8]:
        """SHTOOLS has Y(l,-m) = (-1)^m conj Y(l,m) even without the phase."""
        differs = self.layout == "complex" and not self.condon_shortley
        return np.where(differs & (self.orders < 0) & (self.orders % 2 == 1), -1, 1).astype(np.int8)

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

    def _keywords(self) -> dict[str, Any]:
        names = "mmax", "order_step", "layout", "normalization", "condon_shortley"
        return {name: getattr(self, name) for name in names}

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Spectrum, **self._keywords()), (self.lmax,)

    def __repr__(self) -> str:
        keywords = ", ".join(f"{name}={value!r}" for name, value in self._keywords().items())
        return f"bfsht.Spectrum({self.lmax}, {keywords})"


def wrap_spectrum(handle: _native.Spectrum) -> Spectrum:
    spectrum = object.__new__(Spectrum)
    spectrum._handle = handle
    return spectrum


def checked_spectrum(spectrum: Spectrum, name: str) -> Spectrum:
    if not isinstance(spectrum, Spectrum):
        raise TypeError(f"{name} is a {type(spectrum).__name__}; it must be a Spectrum")
    return spectrum
