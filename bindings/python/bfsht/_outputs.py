"""Where results go: to new arrays, or to the caller's `out`."""

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Array, Form, Shape, read

Pair = tuple[Array, Array]
# One for each component; None asks for a new array.
Outs = Sequence[Array | None]


def pair(out: Pair | None) -> Outs:
    if out is None:
        return None, None
    if not isinstance(out, (tuple, list)) or len(out) != 2:
        raise ValueError("the result has two components, so out must be a tuple of two arrays")
    return out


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


def check_apart(outs: Outs) -> None:
    """The native module does the same, more quickly, for the arrays that it is given."""
    arrays = [out for out in outs if isinstance(out, np.ndarray)]
    if len(arrays) == 2 and np.shares_memory(arrays[0], arrays[1]):
        raise ValueError("the two arrays of out overlap")


def reserve(outs: Outs, form: Form, batch: Shape, is_single: bool) -> list[Array]:
    """The arrays that the library is to write: each `out` that it can address, and otherwise new ones."""
    shape, dtype = batch + form.shape, form.single if is_single else form.double
    results = []
    for out in outs:
        if type(out) is np.ndarray and out.dtype is dtype and out.shape == shape and out.flags.carray:
            results.append(out)
        elif out is None:
            results.append(np.empty(shape, dtype))
        else:
            check(out, shape, dtype)
            check_apart(outs)
            results.append(out if out.dtype == dtype and out.flags.carray else np.empty(shape, dtype))
    return results


def deliver(results: list[Array], outs: Outs) -> list[Array]:
    """Copies to each `out` that the library could not address, and returns what the caller gets."""
    for index, out in enumerate(outs):
        if out is not None and out is not results[index]:
            out[...] = results[index]
            results[index] = out
    return results


def compute(
    work: Callable[..., None],
    values: Sequence[ArrayLike],
    source: Form,
    target: Form,
    out: Array | None,
    single: bool | None = None,
) -> Array:
    """The result of `work(nfields, *inputs, output)`."""
    arrays, batch, is_single = read(values, source, single)
    results = reserve((out,), target, batch, is_single)
    work(prod(batch), *arrays, *results)
    return deliver(results, (out,))[0]
