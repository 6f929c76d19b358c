"""Puts the northward component of a wind on the points and the labels of the eastward one."""

import re
from dataclasses import replace

import numpy as np
import xarray as xr

from .._grid import Grid
from .._inputs import Array
from .._labelled import same_values
from ._apply import Operand, batch_coords
from ._surface import Surface, surface_of
from ._units import powers

# Angles this close, in radians, are the same. A longitude in single precision is off by a third of that.
CLOSE = 1e-6
# All that tells the names of two components apart, as in u10 and v10, or in taux and tauy.
DIRECTIONS = re.compile("east|north|zonal|meridional|[uvxy]", re.IGNORECASE)


def indices(wanted: Array, given: Array) -> Array | None:
    """Where each wanted angle first is among those given, if all are there."""
    order = np.argsort(given.round(12), kind="stable")
    found = order[np.searchsorted(given[order], wanted - CLOSE).clip(max=given.size - 1)]
    return found if np.all(abs(given[found] - wanted) <= CLOSE) else None


def matching_points(first: Grid, second: Grid) -> Array | None:
    """For each point of the first grid its index in the second, if both have the same points."""
    origin = first.first_longitudes[0] - 2 * CLOSE
    if len(first.shape) == len(second.shape) == 2:
        # Either may have a cyclic column that the other lacks.
        sides = [
            (own.point_longitudes.flat[: own.shape[1]] - origin) % (2 * np.pi) for own in (first, second)
        ]
        rings, columns = indices(first.latitudes, second.latitudes), indices(sides[0], sides[1])
        is_finer = second.ring_count > first.ring_count or indices(sides[1], sides[0]) is None
        if rings is None or columns is None or is_finer:
            return None
        return np.add.outer(rings * second.shape[1], columns).ravel()
    if first.points != second.points:
        return None
    ours, theirs = (
        np.array([(own.point_longitudes.ravel() - origin) % (2 * np.pi), own.point_latitudes.ravel()])
        for own in (first, second)
    )
    our_order, their_order = np.lexsort(ours), np.lexsort(theirs)
    if not np.allclose(ours[:, our_order], theirs[:, their_order], rtol=0, atol=CLOSE):
        return None
    return their_order[np.argsort(our_order)]


def on_points_of(first: Surface, second: Surface, v: xr.DataArray) -> Operand:
    if second.grid == first.grid:
        return Operand(v, second.axes, "v")
    order, layout = matching_points(first.grid, second.grid), second.axes.layout
    if order is None:
        raise ValueError(
            f"u and v lie on different points: {first}, and {second}. Regrid one of them to the other first"
        )
    order = order if layout.order is None else layout.order[order]
    layout = replace(layout, plan_shape=first.grid.shape, order=order)
    return Operand(v, replace(second.axes, layout=layout), "v")


def in_order_of(u: Operand, v: Operand) -> Operand:
    """Sorts each other dimension of v as that of u, if it has the same labels, each once."""
    sizes = [{name: own.array.sizes[name] for name in own.batch} for own in (u, v)]
    if sizes[0] != sizes[1]:
        raise ValueError(
            f"besides latitude and longitude, u has the dimensions {sizes[0]} and v has {sizes[1]}; "
            "they must agree"
        )
    array = v.array
    for name in u.batch:
        is_labelled = name in u.array.coords and name in array.coords
        if is_labelled and not same_coordinate(u.array[name].variable, array[name].variable):
            ours, theirs = (own.get_index(name) for own in (u.array, array))
            if ours.is_unique:
                array = array.isel({name: theirs.argsort()[np.argsort(ours.argsort())]})
    return replace(v, array=array)


def without_conflicts(u: Operand, v: Operand) -> Operand:
    """u with the other coordinates of both. Only the name of the component may differ."""
    array, ours = u.array, batch_coords(u)
    for name, theirs in batch_coords(v).items():
        if name not in array.coords:
            array = array.assign_coords({name: theirs})
        elif name in ours and not same_coordinate(ours[name], theirs):
            if not name_components(ours[name], theirs):
                raise ValueError(
                    f"u and v lie on different points: their coordinates {name!r} differ. "
                    "Select the same ones, or drop that coordinate"
                )
            array = array.drop_vars([name])
    return replace(u, array=array)


def name_components(*coordinates: xr.Variable) -> bool:
    """Whether these are words that differ only in a direction, unlike two seasons or two runs of a model."""
    words = [None if own.ndim else own.values.item() for own in coordinates]
    stems = {DIRECTIONS.sub("", word) if isinstance(word, str) else None for word in words}
    return len(stems) == 1 and None not in stems


def same_coordinate(first: xr.Variable, second: xr.Variable) -> bool:
    """Lazy ones are read only if they do not come from the same task."""
    if first.chunks and second.chunks and first.dims == second.dims and first.data.name == second.data.name:
        return True
    if set(first.dims) != set(second.dims):
        return False
    return same_values(first, second.transpose(*first.dims), may_be_angles=False)


def aligned(u: xr.DataArray, v: xr.DataArray, surface: Surface) -> tuple[Operand, Operand]:
    """The two components, given the surface of u."""
    units = [str(own.attrs["units"]) for own in (u, v) if "units" in own.attrs]
    if len(units) == 2 and powers(units[0]) != powers(units[1]):
        raise ValueError(f"u has the units {units[0]!r} and v has {units[1]!r}; they must agree")
    first = Operand(u.assign_attrs(units=units[0]) if units else u, surface.axes, "u")
    second = in_order_of(first, on_points_of(surface, surface_of(v, "v"), v))
    return without_conflicts(first, second), second
