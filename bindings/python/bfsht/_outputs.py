"""Where results go: to new arrays, or to the caller's `out`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._inputs import Array, Form, Shape

Pair = tuple[Array, Array]
# One for each component; None asks for a new array.
Outs = tuple[Array | None, ...]


def pair(out: Pair | None) -> Outs:
    if out is None:
        return None, None
    if not isinstance(out, (tuple, list)) or len(out) != 2:
        raise ValueError("the result has two components, so out must be a tuple of two arrays")
    return tuple(out)


def check(out: object, shape: Shape, dtype: np.dtype[Any]) -> None:
    if not isinstance(out, np.ndarray) or isinstance(out, np.ma.MaskedArray):
        raise ValueError(f"out is a {type(out).__name__}; it must be a NumPy array with no mask")
    if out.shape != shape:
        raise ValueError(f"out has the shape {out.shape}; it must be {shape}")
    if out.dtype.kind != dtype.kind:
        raise ValueError(f"out has the dtype {out.dtype}; it must be of the same kind as {dtype}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    if out.size and any(
        stride == 0 and length > 1 for stride, length in zip(out.strides, shape, strict=True)
    ):
        raise ValueError(f"out has the strides {out.strides}, so its entries overlap")


def check_apart(outs: Sequence[Array | None]) -> None:
    """The native module does the same, more quickly, for the arrays that it is given."""
    arrays = [out for out in outs if isinstance(out, np.ndarray)]
    if len(arrays) == 2 and np.shares_memory(arrays[0], arrays[1]):
        raise ValueError("the two arrays of out overlap")


def reserve(outs: Outs, form: Form, batch: Shape, is_single: bool) -> list[Array]:
    """The arrays that the library is to write: each `out` that it can address, and otherwise new ones."""
    shape, dtype = batch + form.shape, form.single if is_single else form.double
    results = []
    for out in outs:
        if out is not None:
            check(out, shape, dtype)
        if out is not None and out.dtype == dtype and out.flags.c_contiguous and out.flags.aligned:
            results.append(out)
        else:
            results.append(np.empty(shape, dtype))
    check_apart(outs)
    return results


def deliver(results: Sequence[Array], outs: Outs) -> Sequence[Array]:
    """What the caller gets. Each `out` that the library could not address is filled here."""
    for index, out in enumerate(outs):
        if out is not None and out is not results[index]:
            out[...] = results[index]
            results = [*results[:index], out, *results[index + 1 :]]
    return results
