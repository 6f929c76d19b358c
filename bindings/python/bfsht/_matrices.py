"""The compression of any real matrix, in double precision."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from operator import index
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import compute
from ._choices import Kernel
from ._inputs import Array, Form, doubles, shaped, unmasked
from ._precision import Keywords, plain


@dataclass(frozen=True, eq=False)
class Interpolative:
    """An interpolative decomposition: matrix ≈ matrix[:, skeleton] @ interpolation.

    Make one with `with_tolerance` or `with_rank`.

    Attributes
    ----------
    skeleton
        The indices of the chosen columns.
    interpolation
        Has `rank` rows. Its columns at the skeleton are the identity, and no entry is above 2 in size.
    """

    skeleton: NDArray[np.intp]
    interpolation: NDArray[np.float64]

    @staticmethod
    def with_tolerance(matrix: ArrayLike, tolerance: float) -> Interpolative:
        """Finds a low rank at which the error is at most `tolerance` times the 2-norm of the matrix."""
        return Interpolative(*_native.interpolative_with_tolerance(doubles(matrix, "entries"), tolerance))

    @staticmethod
    def with_rank(matrix: ArrayLike, rank: SupportsIndex) -> Interpolative:
        """Decomposes the matrix with exactly `rank` columns."""
        return Interpolative(*_native.interpolative_with_rank(doubles(matrix, "entries"), rank))

    @property
    def rank(self) -> int:
        """The number of columns in the skeleton."""
        return len(self.skeleton)


class Butterfly:
    """A real matrix compressed by the butterfly scheme, which pays for Fourier-like transforms.

    Make one with `from_matrix` or `from_columns`. Their tolerance is relative to the root mean square of the
    columns' norms, and their other options are as for a Plan. Products are in double precision. A pickle
    holds the compressed matrix.
    """

    _handle: _native.Butterfly
    # Those that still count once it is built.
    _options: Keywords
    # Vectors as long as a row, and as a column.
    _row: Form
    _column: Form

    def __init__(self) -> None:
        raise TypeError("make a butterfly with Butterfly.from_matrix or Butterfly.from_columns")

    @staticmethod
    def from_columns(
        rows: SupportsIndex,
        cols: SupportsIndex,
        columns: Callable[[int, int], ArrayLike],
        *,
        memory_limit: SupportsIndex | None = None,
        tolerance: float = 1e-14,
        threads: SupportsIndex = 1,
        kernel: Kernel = "auto",
    ) -> Butterfly:
        """Compresses a matrix without ever holding it whole.

        `columns(first, count)` returns matrix[:, first : first + count]. Each column is asked for once, from
        left to right. An exception that it raises ends the build.
        """

        def one_after_another(first: int, count: int) -> Array:
            block = shaped(columns(first, count), "columns", (index(rows), count))
            return np.ascontiguousarray(block.T)

        options = _native.Options(
            memory_limit=memory_limit, tolerance=tolerance, threads=threads, kernel=kernel
        )
        handle = _native.Butterfly(rows, cols, options, one_after_another)
        return _wrap_butterfly(handle, plain((("threads", threads), ("kernel", kernel))))

    @staticmethod
    def from_matrix(
        matrix: ArrayLike,
        *,
        memory_limit: SupportsIndex | None = None,
        tolerance: float = 1e-14,
        threads: SupportsIndex = 1,
        kernel: Kernel = "auto",
    ) -> Butterfly:
        """Compresses a matrix that is in memory."""
        array = unmasked(matrix, "entries")
        if array.ndim != 2:
            raise ValueError(f"matrix has {array.ndim} axes; it must have 2")
        return Butterfly.from_columns(
            array.shape[0],
            array.shape[1],
            lambda first, count: array[:, first : first + count],
            memory_limit=memory_limit,
            tolerance=tolerance,
            threads=threads,
            kernel=kernel,
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of the matrix."""
        return self._handle.rows(), self._handle.cols()

    @property
    def bytes(self) -> int:
        """The bytes that it holds."""
        return self._handle.bytes()

    def apply(self, vectors: ArrayLike, *, out: Array | None = None) -> Array:
        """Multiplies each vector by the matrix: from the shape (..., cols) to (..., rows)."""
        return compute(self._handle.apply, (vectors,), self._row, self._column, out, single=False)

    def apply_transposed(self, vectors: ArrayLike, *, out: Array | None = None) -> Array:
        """Multiplies each vector by the transposed matrix: from the shape (..., rows) to (..., cols)."""
        return compute(self._handle.apply_transposed, (vectors,), self._column, self._row, out, single=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return unpickle_butterfly, (self._handle.to_bytes(), self._options)

    def __copy__(self) -> Butterfly:
        return _wrap_butterfly(self._handle, self._options)

    def __deepcopy__(self, memo: object) -> Butterfly:
        return self.__copy__()


def _wrap_butterfly(handle: _native.Butterfly, options: Keywords) -> Butterfly:
    butterfly = object.__new__(Butterfly)
    butterfly._handle, butterfly._options = handle, options
    butterfly._row = Form("vectors", (handle.cols(),), is_complex=False)
    butterfly._column = Form("vectors", (handle.rows(),), is_complex=False)
    return butterfly


def unpickle_butterfly(data: bytes, options: Keywords) -> Butterfly:
    return _wrap_butterfly(_native.Butterfly.from_bytes(data, _native.Options(**dict(options))), options)
