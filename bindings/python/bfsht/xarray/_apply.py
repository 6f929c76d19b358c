"""Runs a job on DataArrays, at once or lazily, and labels its results."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite, prod
from typing import Any

import numpy as np
import xarray as xr

from .._inputs import COMPLEX64, COMPLEX128, FLOAT32, FLOAT64, SINGLE
from ._job import Job, Layout, Source, spellings
from ._labels import Label
from ._plans import Request

# If joining the chunks of a field makes them larger than this, dask divides the other dimensions anew.
LARGEST_CHUNK = 2**28
ADVICE = "fill them, or fit the rest by least squares: pass its to_masked_array() to bfsht.Plan.least_squares"


@dataclass(frozen=True, eq=False)
class Axes:
    """The dimensions of an array that hold one field, with their coordinates."""

    dims: tuple[Hashable, ...]
    coords: Mapping[Any, xr.Variable]
    layout: Layout
    is_complex: bool = False


@dataclass(frozen=True, eq=False)
class Operand:
    """An argument, and what messages call it."""

    array: xr.DataArray
    axes: Axes
    owner: str
    advice: str = ADVICE

    @property
    def batch(self) -> list[Hashable]:
        return [name for name in self.array.dims if name not in self.axes.dims]

    def source(self) -> Source:
        fills = [self.array.attrs[key] for key in ("_FillValue", "missing_value") if key in self.array.attrs]
        numbers = [fill for given in fills for fill in np.ravel(given) if isinstance(fill, np.number)]
        values = {value for fill in numbers for value in spellings(fill) if isfinite(value)}
        return Source(self.axes.layout, self.owner, tuple(sorted(values)), self.advice)


def whole_fields(variables: Sequence[xr.Variable], batch: Sequence[Hashable], size: int) -> list[xr.Variable]:
    """Gives all the same chunks, which do not divide a field of `size` bytes."""
    lazy = next(variable for variable in variables if variable.chunks is not None)
    chunks: dict[Hashable, Any] = {name: lazy.chunksizes[name] for name in batch}
    if size * prod(map(max, chunks.values())) > LARGEST_CHUNK:
        chunks = dict.fromkeys(batch, "auto")
    first = variables[0].chunk(dict.fromkeys(variables[0].dims, -1) | chunks)
    chunks = {name: first.chunksizes[name] for name in batch}
    return [first, *(other.chunk(dict.fromkeys(other.dims, -1) | chunks) for other in variables[1:])]


def result_dims(first: Operand, target: Axes) -> list[Hashable]:
    """New dimensions take the place of the first that held the field."""
    dims, batch = first.array.dims, first.batch
    if target is first.axes:
        return list(dims)
    taken = {*batch, *batch_coords(first)} & {*target.dims, *target.coords}
    if taken:
        raise ValueError(
            f"{first.owner} already has {sorted(map(str, taken))}, which the result needs; rename or drop it"
        )
    place = min(dims.index(name) for name in first.axes.dims)
    return [*batch[:place], *target.dims, *batch[place:]]


def batch_coords(operand: Operand) -> dict[Hashable, xr.Variable]:
    variables = operand.array.coords.variables
    return {name: own for name, own in variables.items() if set(own.dims).isdisjoint(operand.axes.dims)}


def labelled(data: xr.Variable, first: Operand, target: Axes, label: Label) -> xr.DataArray:
    """The coordinates come from the input with their indexes, which xarray need not build again."""
    coords: xr.Coordinates = first.array.coords
    if target is not first.axes:
        kept = coords.to_dataset().drop_vars(set(coords) - set(batch_coords(first)))
        coords = kept.assign_coords(target.coords).coords
    return xr.DataArray(data, coords, name=label.name, attrs=label.attrs)


def apply(
    work: Callable[..., None],
    requests: Sequence[Request],
    operands: Sequence[Operand],
    target: Axes,
    labels: Sequence[Label],
) -> list[xr.DataArray]:
    """One result for each label. The operands must agree in all dimensions but those of their axes."""
    first = operands[0]
    batch, dims = first.batch, result_dims(first, target)
    single = all(operand.array.dtype.char in SINGLE for operand in operands)
    dtypes = (FLOAT32, COMPLEX64) if single else (FLOAT64, COMPLEX128)
    job = Job(
        work,
        tuple(requests),
        tuple(operand.source() for operand in operands),
        target.layout,
        results=len(labels),
        source_dtype=dtypes[first.axes.is_complex],
        target_dtype=dtypes[target.is_complex],
        fields=prod(first.array.sizes[name] for name in batch),
    )

    # One name can have another length in each operand and in the result, so the operands get new names.
    cores = [[f"_{own.owner}_{name}" for name in own.axes.dims] for own in operands]
    variables = [
        xr.Variable([*batch, *core], own.array.variable.transpose(*batch, *own.axes.dims).data)
        for own, core in zip(operands, cores, strict=True)
    ]
    if any(variable.chunks is not None for variable in variables):
        points = max(request.grid.points for request in requests)
        variables = whole_fields(variables, batch, points * dtypes[0].itemsize)
    empty = np.empty((0,) * len(dims), job.target_dtype)
    results = xr.apply_ufunc(
        job.transform,
        *variables,
        input_core_dims=cores,
        output_core_dims=[target.dims] * len(labels),
        dask="parallelized",
        dask_gufunc_kwargs={
            "output_sizes": dict(zip(target.dims, target.layout.shape, strict=True)),
            "meta": (empty,) * len(labels) if len(labels) > 1 else empty,
        },
        keep_attrs=False,
    )
    results = results if len(labels) > 1 else [results]
    return [
        labelled(result.transpose(*dims), first, target, label)
        for result, label in zip(results, labels, strict=True)
    ]
