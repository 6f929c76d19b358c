"""Rotations of coefficients."""

from functools import partial
from typing import SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import prepare
from ._choices import Kernel
from ._inputs import Array, doubles, shaped
from ._outputs import deliver
from ._precision import ByPrecision
from ._spectrum import Spectrum, spectrum_handle


class Rotation:
    """What rotating the coefficients of a spectrum needs, apart from the angles.

    The spectrum must have all the orders. The options are as for a Plan.
    """

    def __init__(
        self,
        spectrum: Spectrum,
        *,
        memory_limit: SupportsIndex | None = None,
        tolerance: float = 1e-14,
        threads: SupportsIndex = 1,
        kernel: Kernel = "auto",
    ) -> None:
        options = _native.Options(
            memory_limit=memory_limit, tolerance=tolerance, threads=threads, kernel=kernel
        )
        build = partial(_native.Rotation, spectrum_handle(spectrum, "spectrum"), options)
        self._spectrum, self._handles = spectrum, ByPrecision(build, single=False)

    @property
    def spectrum(self) -> Spectrum:
        """The degrees, layout and conventions of its coefficients."""
        return self._spectrum

    def apply(self, coefficients: ArrayLike, angles: ArrayLike, *, out: Array | None = None) -> Array:
        """Rotates by the Euler angles (α, β, γ) in radians: one triple for all fields, or one for each.

        The result g has g(R x) = f(x), with R = Rz(α) Ry(β) Rz(γ). So what was at the north pole ends at
        colatitude β and longitude α.
        """
        form = self._spectrum._form
        arrays, results, nfields, single = prepare((coefficients,), form, (out,), form)
        angles, batch = doubles(angles, "angles"), results[0].shape[:-1]
        if angles.shape not in ((3,), (*batch, 3)):
            raise ValueError(
                f"the array of angles has the shape {angles.shape}; "
                f"it must be (3,), or the batch's {batch} and then 3"
            )
        self._handles[single].apply(angles, nfields, arrays[0], results[0])
        return deliver(results, (out,))[0]


def euler_angles(matrix: ArrayLike) -> tuple[float, float, float]:
    """The angles (α, β, γ) of the 3 × 3 rotation matrix Rz(α) Ry(β) Rz(γ)."""
    return _native.euler_angles(shaped(matrix, "entries", (3, 3)).tolist())


def wigner_d(degree: SupportsIndex, beta: float) -> NDArray[np.float64]:
    """Wigner's matrix d(m, n)(β) of one degree l, with m + l as the row and n + l as the column."""
    return _native.wigner_d(degree, beta)


def real_rotation_matrix(
    degree: SupportsIndex, angles: ArrayLike, *, condon_shortley: bool = True
) -> NDArray[np.float64]:
    """The matrix by which a Rotation multiplies the coefficients of one degree in the real layout."""
    return _native.real_rotation_matrix(degree, shaped(angles, "angles", (3,)).tolist(), condon_shortley)
