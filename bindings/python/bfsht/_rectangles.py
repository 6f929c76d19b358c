"""Arrays that have an axis for the degree and one for the order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._inputs import SINGLE, Array, Form, Shape, converted, read, unmasked, with_mask


@dataclass(frozen=True)
class Rectangle:
    """The coefficients `chosen` of a form lie at `places` in an array whose last axes have `shape`."""

    form: Form
    shape: Shape
    chosen: NDArray[np.bool_] | slice
    places: tuple[NDArray[np.intp], ...]

    @property
    def _where(self) -> tuple[Any, ...]:
        return ..., *self.places

    def spread(self, coefficients: ArrayLike) -> Array:
        (array,), batch, _ = read((coefficients,), self.form, None)
        rectangle = np.zeros(batch + self.shape, array.dtype)
        rectangle[self._where] = array[..., self.chosen]
        return rectangle

    def gather(self, rectangle: ArrayLike) -> Array:
        array, name, axes = with_mask(rectangle), self.form.name, len(self.shape)
        if array.shape[-axes:] != self.shape:
            raise ValueError(
                f"the array of {name} has the shape {array.shape}; it must end with {self.shape}"
            )
        dtype = self.form.single if array.dtype.char in SINGLE else self.form.double
        coefficients = np.zeros(array.shape[:-axes] + self.form.shape, dtype)
        coefficients[..., self.chosen] = converted(unmasked(array[self._where], name), name, dtype)
        return coefficients
