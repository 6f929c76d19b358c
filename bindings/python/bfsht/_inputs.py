"""From whatever the caller passes to arrays that the library can address."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._labelled import check_labels

Array = NDArray[Any]
Shape = tuple[int, ...]
Integers = SupportsIndex | ArrayLike

FLOAT64, FLOAT32 = np.dtype(np.float64), np.dtype(np.float32)
COMPLEX128, COMPLEX64 = np.dtype(np.complex128), np.dtype(np.complex64)
# NumPy's characters for float16, float32 and complex64; and for bool, the integers, float64 and complex128.
SINGLE, DOUBLE = "efF", "?bBhHiIlLqQdD"
NUMBERS = (int, float, complex, np.generic)


class Form:
    """The last axes of an array, which hold one field, and whether its numbers are complex."""

    def __init__(self, name: str, shape: Shape, *, is_complex: bool, advice: str = "") -> None:
        self.name, self.shape, self.is_complex = name, shape, is_complex
        # What else to do about a mask.
        self.advice = advice
        self.double: np.dtype[Any] = COMPLEX128 if is_complex else FLOAT64
        self.single: np.dtype[Any] = COMPLEX64 if is_complex else FLOAT32
        self.handle = _native.Form(shape, self.double, self.single)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Form, is_complex=self.is_complex, advice=self.advice), (self.name, self.shape)


def with_mask(value: Any) -> Array:
    """An array, masked if the value has a mask. NumPy's own conversion drops those inside containers."""
    if isinstance(value, Sequence) and not isinstance(value, (str, memoryview)):
        if all(issubclass(kind, NUMBERS) for kind in set(map(type, value))):
            return np.asarray(value)
        items = [with_mask(item) for item in value]
        return np.ma.stack(items) if any(map(np.ma.is_masked, items)) else np.asarray(items)
    # A dask array shows its mask only once it is computed. A wrapper with none inside has no graph.
    if hasattr(value, "__dask_graph__") and value.__dask_graph__() is not None:
        value = value.compute()
    # Wrappers, such as the quantities of pint, pass on the mask but not in their conversion.
    array, mask = np.asanyarray(value), np.ma.getmask(value)
    if mask is np.ma.nomask or isinstance(array, np.ma.MaskedArray):
        return array
    return np.ma.masked_array(np.asarray(array), mask)


def unmasked(value: ArrayLike, name: str, advice: str = "") -> Array:
    if type(value) is np.ndarray:
        return value
    array = with_mask(value)
    if np.ma.is_masked(array):
        raise ValueError(
            f"the array of {name} has masked entries; fill them, as with its method filled{advice}"
        )
    return np.asarray(array)


def converted(array: Array, name: str, dtype: np.dtype[Any]) -> Array:
    """The array itself if the library can address it in this dtype, and otherwise a copy."""
    if array.dtype.char not in SINGLE + DOUBLE:
        raise ValueError(
            f"the array of {name} has the dtype {array.dtype}; it must hold numbers up to double precision"
        )
    if array.dtype.kind == "c" and dtype.kind != "c":
        raise ValueError(f"the array of {name} is complex; it must be real")
    if array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.array(array, dtype, order="C")


def wrong_shape(shape: Shape, is_complex: bool, form: Form) -> ValueError:
    message = f"the array of {form.name} has the shape {shape}; it must end with {form.shape}"
    return ValueError(message if is_complex else message + advice_on_pairs(shape, form))


def advice_on_pairs(shape: Shape, form: Form) -> str:
    """What to do if real numbers of the wrong shape look like the two parts of complex coefficients."""
    if form.name != "coefficients" or not form.is_complex:
        return ""
    if shape[-1:] == (2 * form.shape[0],):
        return (
            ". If these are pairs of a real and an imaginary part, as in GRIB, pass "
            "a[..., 0::2] + 1j * a[..., 1::2]. GRIB's coefficients also need "
            'normalization="four_pi" and condon_shortley=False'
        )
    if shape[-2:] == (*form.shape, 2):
        return ". If the last axis holds a real and an imaginary part, pass a[..., 0] + 1j * a[..., 1]"
    return ""


def read(values: Sequence[ArrayLike], form: Form, single: bool | None) -> tuple[list[Array], Shape, bool]:
    """The components of a batch, its shape, and whether it is in single precision.

    Unless `single` decides it, that is so if every component is.
    """
    check_labels(values)
    arrays = [unmasked(value, form.name, form.advice) for value in values]
    shape, last, axes = arrays[0].shape, arrays[-1].shape, len(form.shape)
    if shape != last:
        raise ValueError(f"the two arrays of {form.name} have the shapes {shape} and {last}; they must agree")
    batch = shape[: len(shape) - axes]
    if batch + form.shape != shape:
        raise wrong_shape(shape, arrays[0].dtype.kind == "c", form)
    if single is None:
        single = all(array.dtype.char in SINGLE for array in arrays)
    dtype = form.single if single else form.double
    return [converted(array, form.name, dtype) for array in arrays], batch, single


def read_each(values: Sequence[ArrayLike], forms: Sequence[Form]) -> tuple[list[Array], list[Shape], bool]:
    """The same for arrays that each have a form and a batch of their own."""
    given = [unmasked(value, form.name) for value, form in zip(values, forms, strict=True)]
    single = all(array.dtype.char in SINGLE for array in given)
    found = [read((array,), form, single) for array, form in zip(given, forms, strict=True)]
    return [arrays[0] for arrays, _, _ in found], [batch for _, batch, _ in found], single


def doubles(value: ArrayLike, name: str) -> Array:
    """Parameters of any shape, such as angles, which are in double precision whatever the fields are."""
    return converted(unmasked(value, name), name, FLOAT64)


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


def each_index(index: Callable[..., int], *numbers: Any) -> int | NDArray[np.intp]:
    """`index` of some integers, or of each entry of arrays that are broadcast against each other."""
    if all(isinstance(number, int) or np.ndim(number) == 0 for number in numbers):
        return index(*numbers)
    arrays = np.broadcast_arrays(*(unmasked(number, "degrees or orders") for number in numbers))
    found = np.fromiter(map(index, *(array.ravel().tolist() for array in arrays)), np.intp, arrays[0].size)
    return found.reshape(arrays[0].shape)
