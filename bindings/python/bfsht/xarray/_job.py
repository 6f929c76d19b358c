"""The work on one NumPy array, or on one chunk of a dask array. All of it can be pickled."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs import Array, Shape
from ._plans import PLANS, Request

# Fields go through all steps a few at a time, so that what lies between the steps stays small. Large fields
# still go together, since they share the reading of the tables.
PIECE_POINTS, FEWEST_FIELDS = 2**16, 8
# Those that need not be declared: NetCDF's default, NCEP's negative of it, healpy's UNSEEN, and cfgrib's.
FILL_VALUES = (9.969209968386869e36, -9.969209968386869e36, -1.6375e30, 3.4028234663852886e38)


@dataclass(frozen=True, eq=False)
class Layout:
    """How the last axes of an array hold one field."""

    shape: Shape
    # The shape that a plan has for the field, and unless they agree, the flat index of each of its points.
    plan_shape: Shape
    order: Array | None = None

    def for_plan(self, fields: Array) -> Array:
        if self.order is not None:
            fields = fields.reshape(len(fields), -1).take(self.order, axis=1)
        return fields.reshape(len(fields), *self.plan_shape)

    def from_plan(self, fields: Array) -> None:
        """Puts contiguous fields that a plan wrote into the array's order."""
        if self.order is not None:
            flat = fields.reshape(len(fields), -1)
            flat[:, self.order] = flat.copy()


def spellings(fill: np.number[Any]) -> set[float]:
    """The values and their attribute may have come through different precisions: 1e20 and 1.00000002e20."""
    found = {float(fill), float(str(fill))}
    return found | {float(np.float32(own)) for own in found if abs(own) <= float(np.finfo(np.float32).max)}


@dataclass(frozen=True, eq=False)
class Source:
    """An input, with what to call it, and the values that it declares as missing."""

    layout: Layout
    owner: str
    fill_values: tuple[float, ...]
    advice: str

    def check(self, fields: Array) -> None:
        numbers = fields.view(fields.real.dtype)
        least, most = float(numbers.min()), float(numbers.max())
        if math.isnan(most):
            self.refuse("NaN")
        for extreme in (least, most):
            if math.isinf(extreme) or any(math.isclose(extreme, fill, rel_tol=1e-6) for fill in FILL_VALUES):
                self.refuse(f"{extreme:g}")
        for fill in self.fill_values:
            if least <= fill <= most and np.any(fields == fields.dtype.type(fill)):
                self.refuse(f"{fill:g}")

    def refuse(self, value: str) -> None:
        raise ValueError(f"{self.owner} has missing values ({value}); {self.advice}")


@dataclass(frozen=True, eq=False)
class Job:
    """Calls `work(*transforms, *inputs, *outputs)` on arrays with one leading axis."""

    work: Callable[..., None]
    requests: tuple[Request, ...]
    sources: tuple[Source, ...]
    target: Layout
    results: int
    source_dtype: np.dtype[Any]
    target_dtype: np.dtype[Any]
    # The number of fields in all chunks together.
    fields: int

    def transform(self, *arrays: Array) -> Array | tuple[Array, ...]:
        batch = arrays[0].shape[: arrays[0].ndim - len(self.sources[0].layout.shape)]
        count, single = math.prod(batch), self.target_dtype.char in "fF"
        transforms = [PLANS.get(request, single, self.fields, count) for request in self.requests]
        inputs = [
            np.reshape(array, (count, *source.layout.shape))
            for array, source in zip(arrays, self.sources, strict=True)
        ]
        outputs = [np.empty((count, *self.target.plan_shape), self.target_dtype) for _ in range(self.results)]
        step = max(FEWEST_FIELDS, PIECE_POINTS // max(request.grid.points for request in self.requests))
        for start in range(0, count, step):
            given = [
                self.read(array[start : start + step], source)
                for array, source in zip(inputs, self.sources, strict=True)
            ]
            made = [array[start : start + step] for array in outputs]
            self.work(*transforms, *given, *made)
            for array in made:
                self.target.from_plan(array)
        results = tuple(array.reshape(batch + self.target.shape) for array in outputs)
        return results if self.results > 1 else results[0]

    def read(self, fields: Array, source: Source) -> Array:
        fields = np.ascontiguousarray(source.layout.for_plan(fields), self.source_dtype)
        source.check(fields)
        return fields
