"""Functions of an orientation."""

from math import prod
from operator import index
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import prepare
from ._choices import Kernel, Operation
from ._grid import Grid
from ._inputs import Array, Form, Integers, each_index, read
from ._outputs import deliver, reserve
from ._precision import build
from ._spectrum import Spectrum, checked_spectrum


class So3:
    """Transforms of f(α, β, γ) = Σ c(l,m,n) exp(−imα) d(l,m,n)(β) exp(−inγ), for |n| up to nmax.

    The coefficients run degree after degree, with m and then n ascending and n fastest. The values have the
    shape (nbeta, nalpha, ngamma). Analysis needs nalpha > 2 lmax, nbeta > lmax and ngamma > 2 nmax.

    With `real`, both are real, and a coefficient multiplies the entry (m, n) of `real_rotation_matrix`. Only
    then does `condon_shortley` count. The other options are as for a Plan.
    """

    def __init__(
        self,
        lmax: SupportsIndex,
        nmax: SupportsIndex,
        nalpha: SupportsIndex,
        nbeta: SupportsIndex,
        ngamma: SupportsIndex,
        *,
        real: bool = False,
        condon_shortley: bool = True,
        plain_quadrature: bool = False,
        memory_limit: SupportsIndex | None = None,
        threads: SupportsIndex = 1,
        kernel: Kernel = "auto",
    ) -> None:
        options = dict(
            condon_shortley=condon_shortley,
            plain_quadrature=plain_quadrature,
            memory_limit=memory_limit,
            threads=threads,
            kernel=kernel,
        )
        self._handles = build(_native.So3, (lmax, nmax, nalpha, nbeta, ngamma), real, options=options)
        self._coefficients = Form("coefficients", (self.count,), is_complex=not real)
        self._values = Form("values", (index(nbeta), index(nalpha), index(ngamma)), is_complex=not real)

    @property
    def count(self) -> int:
        """The coefficients of one function."""
        return self._handles[False].count()

    @property
    def angles(self) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
        """The values of α, of β and of γ on the grid, in radians."""
        nbeta, nalpha, ngamma = self._values.shape
        alpha, gamma = (np.linspace(0, 2 * np.pi, count, endpoint=False) for count in (nalpha, ngamma))
        return alpha, Grid.gauss(nbeta, 1).colatitudes, gamma

    @overload
    def index(self, degree: int, m: int, n: int) -> int: ...
    @overload
    def index(self, degree: Integers, m: Integers, n: Integers) -> Any: ...
    def index(self, degree: Integers, m: Integers, n: Integers) -> Any:
        """Where the last axis has c(l, m, n). Arrays are broadcast against each other, and give an array."""
        return each_index(self._handles[False].index, degree, m, n)

    def synthesize(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """The values on the grid of the functions with these coefficients."""
        return self.apply("synthesis", coefficients, out=out)

    def analyze(self, values: ArrayLike, *, out: Array | None = None) -> Array:
        """The coefficients of the functions with these values on the grid."""
        return self.apply("analysis", values, out=out)

    def apply(self, operation: Operation, fields: ArrayLike, /, *, out: Array | None = None) -> Array:
        """Any of the four operations. The adjoints are with respect to the plain sums on both sides."""
        source, target = self._coefficients, self._values
        if operation in ("analysis", "adjoint_synthesis"):
            source, target = target, source
        arrays, results, nfields, single = prepare((fields,), source, (out,), target)
        self._handles[single].apply(operation, nfields, arrays[0], results[0])
        return deliver(results, (out,))[0]

    def correlate(
        self, spectrum: Spectrum, moving: ArrayLike, target: ArrayLike, *, out: Array | None = None
    ) -> Array:
        """∫ conj target(x) moving(R⁻¹x) dx over the sphere, at each rotation R of the grid.

        Both hold coefficients of the spectrum. The correlations along their leading axes, such as the shells
        of a molecule, are added.
        """
        handle = checked_spectrum(spectrum, "spectrum")._handle
        fields, batch, single = read((moving, target), spectrum._form, None)
        results = reserve((out,), self._values, (), single)
        self._handles[single].correlate(handle, prod(batch), fields, results[0])
        return deliver(results, (out,))[0]

    def align(
        self, spectrum: Spectrum, moving: ArrayLike, target: ArrayLike
    ) -> tuple[tuple[float, float, float], float]:
        """The Euler angles with which one rotation takes all the moving fields closest to their targets.

        Also the real part of the correlation there over the product of the two norms: 1 for a perfect match.
        """
        handle = checked_spectrum(spectrum, "spectrum")._handle
        fields, batch, single = read((moving, target), spectrum._form, None)
        return self._handles[single].align(handle, prod(batch), fields)
