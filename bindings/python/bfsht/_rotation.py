"""Rotations of coefficients."""

from collections.abc import Iterable
from math import prod
from operator import index
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import prepare
from ._choices import Kernel
from ._inputs import Array, Shape, doubles, read
from ._outputs import deliver, reserve
from ._precision import build
from ._spectrum import Spectrum, checked_spectrum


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
        options = dict(memory_limit=memory_limit, tolerance=tolerance, threads=threads, kernel=kernel)
        self._spectrum = checked_spectrum(spectrum, "spectrum")
        self._handles = build(_native.Rotation, spectrum, options=options)

    @property
    def spectrum(self) -> Spectrum:
        """The degrees, layout and conventions of its coefficients."""
        return self._spectrum

    def apply(
        self,
        coefficients: ArrayLike,
        angles: ArrayLike | None = None,
        *,
        matrix: ArrayLike | None = None,
        out: Array | None = None,
    ) -> Array:
        """Rotates by the Euler angles (α, β, γ) in radians, or else by the matrix R = Rz(α) Ry(β) Rz(γ).

        The result g has g(R x) = f(x). So what was at the north pole ends at colatitude β and longitude α.

        The angles have the shape (..., 3), and the matrix (..., 3, 3). Their leading axes are broadcast
        against the batch, so one field can take many rotations, and many fields one.
        """
        if matrix is not None and angles is None:
            triples = np.asarray(euler_angles(matrix))
        elif angles is not None and matrix is None:
            triples = _triples(angles)
        else:
            raise TypeError("give either the angles or the matrix")
        form = self._spectrum._form
        if triples.ndim == 1:
            arrays, results, nfields, single = prepare((coefficients,), form, (out,), form)
        else:
            (array,), fields, single = read((coefficients,), form, None)
            if matrix is None and fields != triples.shape[:-1]:
                _refuse_matrices(triples)
            batch = _common_batch(fields, triples)
            arrays = [np.ascontiguousarray(np.broadcast_to(array, batch + form.shape))]
            triples = np.ascontiguousarray(np.broadcast_to(triples, (*batch, 3)))
            results, nfields = reserve((out,), form, batch, single), prod(batch)
        self._handles[single].apply(triples, nfields, arrays[0], results[0])
        return deliver(results, (out,))[0]


def _triples(angles: ArrayLike) -> Array:
    array = doubles(angles, "angles")
    if array.shape[-1:] != (3,):
        raise ValueError(f"the array of angles has the shape {array.shape}; it must end with (3,)")
    return array


def _refuse_matrices(triples: Array) -> None:
    """A rotation matrix would pass for three triples of angles."""
    if triples.size and triples.shape[-2:] == (3, 3) and np.all(abs(triples) < 2):
        if np.allclose(triples @ triples.swapaxes(-1, -2), np.eye(3), atol=1e-4):
            raise ValueError(
                "the angles look like a rotation matrix; pass that with the keyword matrix. "
                "If they are angles, give them the shape (3, 1, 3)"
            )


def _common_batch(fields: Shape, triples: Array) -> Shape:
    try:
        return np.broadcast_shapes(fields, triples.shape[:-1])
    except ValueError:
        raise ValueError(
            f"the rotations have the shape {triples.shape[:-1]}, "
            f"which cannot be broadcast against the batch's {fields}"
        ) from None


def euler_angles(matrix: ArrayLike) -> Any:
    """The angles (α, β, γ) of the 3 × 3 rotation matrix Rz(α) Ry(β) Rz(γ), as a tuple.

    Matrices of the shape (..., 3, 3) give an array of the shape (..., 3).
    """
    array = doubles(matrix, "entries")
    if array.shape[-2:] != (3, 3):
        raise ValueError(f"the array of entries has the shape {array.shape}; it must end with (3, 3)")
    angles = [_native.euler_angles(rows) for rows in array.reshape(-1, 3, 3).tolist()]
    return angles[0] if array.ndim == 2 else np.reshape(angles, array.shape[:-1])


def wigner_d(degree: SupportsIndex, beta: ArrayLike) -> NDArray[np.float64]:
    """Wigner's matrix d(m, n)(β) of one degree l, with m + l as the row and n + l as the column.

    An array of angles gives a matrix for each.
    """
    betas = doubles(beta, "angles")
    return _stack(degree, betas.shape, (_native.wigner_d(degree, each) for each in betas.flat))


def real_rotation_matrix(
    degree: SupportsIndex, angles: ArrayLike, *, condon_shortley: bool = True
) -> NDArray[np.float64]:
    """The matrix by which a Rotation multiplies the coefficients of one degree in the real layout.

    Angles of the shape (..., 3) give a matrix for each triple.
    """
    array = _triples(angles)
    triples = array.reshape(-1, 3).tolist()
    matrices = (_native.real_rotation_matrix(degree, triple, condon_shortley) for triple in triples)
    return _stack(degree, array.shape[:-1], matrices)


def _stack(degree: SupportsIndex, batch: Shape, matrices: Iterable[Array]) -> NDArray[np.float64]:
    found = list(matrices)
    side = 2 * index(degree) + 1
    return np.reshape(found, (*batch, side, side)) if batch else found[0]
