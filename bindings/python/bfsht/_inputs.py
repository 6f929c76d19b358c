"""From whatever the caller passes to arrays that the library can address."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Shape = tuple[int, ...]

FLOAT64, FLOAT32 = np.dtype(np.float64), np.dtype(np.float32)
COMPLEX128, COMPLEX64 = np.dtype(np.complex128), np.dtype(np.complex64)
# NumPy's characters for float16, float32 and complex64; and for bool, the integers, float64 and complex128.
SINGLE, DOUBLE = "efF", "?bBhHiIlLqQdD"


class Form:
    """The last axes of an array, which hold one field, and whether its numbers are complex."""

    def __init__(self, name: str, shape: Shape, *, is_complex: bool, advice: str = "") -> None:
        self.name, self.shape, self.is_complex = name, shape, is_complex
        # What else to do about a mask.
        self.advice = advice
        self.double: np.dtype[Any] = COMPLEX128 if is_complex else FLOAT64
        self.single: np.dtype[Any] = COMPLEX64 if is_complex else FLOAT32

    def refusal(self, arrays: Sequence[Array]) -> ValueError:
        """The error for arrays that have the wrong shape."""
        first, last = arrays[0].shape, arrays[-1].shape
        if first != last:
            return ValueError(
                f"the two arrays of {self.name} have the shapes {first} and {last}; they must agree"
            )
        return ValueError(f"the array of {self.name} has the shape {first}; it must end with {self.shape}")


def has_mask(value: object) -> bool:
    """Whether it is a masked array, or a nested list with one in it."""
    if isinstance(value, (list, tuple)):
        return any(has_mask(item) for item in value if type(item) is not float)
    return isinstance(value, np.ma.MaskedArray)


def with_mask(value: ArrayLike) -> Array:
    """An array, masked if the value has a mask. NumPy would drop the masks of a list's items."""
    if isinstance(value, (list, tuple)) and has_mask(value):
        return np.ma.stack([with_mask(item) for item in value])
    return np.asanyarray(value)


def unmasked(value: ArrayLike, name: str, advice: str = "") -> Array:
    array = with_mask(value)
    if np.ma.is_masked(array):
        raise ValueError(
            f"the array of {name} has masked entries; fill them, as with its method filled{advice}"
        )
    return np.asarray(array)


def check_dtype(dtype: np.dtype[Any], name: str, *, is_complex: bool) -> None:
    if dtype.char not in SINGLE + DOUBLE:
        raise ValueError(
            f"the array of {name} has the dtype {dtype}; it must hold numbers of at most double precision"
        )
    if dtype.kind == "c" and not is_complex:
        raise ValueError(f"the array of {name} is complex; it must be real")


def converted(array: Array, form: Form, dtype: np.dtype[Any]) -> Array:
    """The array itself if the library can address it in this dtype, and otherwise a copy."""
    check_dtype(array.dtype, form.name, is_complex=form.is_complex)
    if array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.array(array, dtype, order="C")


def read(
    values: Sequence[ArrayLike], form: Form, single: bool | None = None
) -> tuple[list[Array], Shape, bool]:
    """The components of a batch, its shape, and whether it is in single precision.

    Unless `single` decides it, that is so if every component is. This runs in every call, and so does as
    little as it can for arrays that need no copy.
    """
    arrays, is_single = [], True
    for value in values:
        if type(value) is not np.ndarray:
            value = unmasked(value, form.name, form.advice)
        arrays.append(value)
        is_single = is_single and value.dtype.char in SINGLE
    if single is not None:
        is_single = single
    shape, axes = arrays[0].shape, len(form.shape)
    if shape[-axes:] != form.shape or arrays[-1].shape != shape:
        raise form.refusal(arrays)
    dtype = form.single if is_single else form.double
    for index, array in enumerate(arrays):
        if array.dtype is not dtype or not array.flags.carray:
            arrays[index] = converted(array, form, dtype)
    return arrays, shape[:-axes], is_single


def doubles(value: ArrayLike, name: str) -> Array:
    """Parameters of any shape, such as angles, which are in double precision whatever the fields are."""
    return converted(unmasked(value, name), Form(name, (), is_complex=False), FLOAT64)


def vector(value: ArrayLike, name: str) -> Array:
    array = doubles(value, name)
    if array.ndim != 1:
        raise ValueError(f"the array of {name} has the shape {array.shape}; it must have one axis")
    return array


def shaped(value: ArrayLike, name: str, shape: Shape) -> Array:
    array = doubles(value, name)
    if array.shape != shape:
        raise ValueError(f"the array of {name} has the shape {array.shape}; it must be {shape}")
    return array
