"""The grid that a latitude and a longitude describe, in whatever form they come."""

from collections import deque

import numpy as np
import xarray as xr

from .._grid import Grid
from .._inputs import Array

# The last two lists of points, as a regridding has, with what was found for them.
RECENT: deque[tuple[Array, Array, tuple[Grid, Array | None]]] = deque(maxlen=2)


def grid_of_sides(latitude: Array, longitude: Array) -> Grid:
    grid = Grid.from_coordinates(latitude, longitude)
    # Two sides of one length that are out of order pass for a list of points.
    if grid.points != latitude.size * longitude.size:
        raise ValueError("the latitudes or the longitudes are out of order")
    return grid


def grid_of_list(latitude: Array, longitude: Array) -> Grid:
    """A track with its latitudes in order could pass for the two sides of a grid."""
    steps = np.diff(latitude)
    is_track = latitude.size > 1 and (np.all(steps > 0) or np.all(steps < 0))
    if is_track and np.all(abs(latitude) <= 90):
        return Grid.scattered(np.radians(90 - latitude), np.radians(longitude))
    return Grid.from_coordinates(latitude, longitude)


def grid_of_points(latitude: Array, longitude: Array) -> tuple[Grid, Array | None]:
    """The grid, and if the points had to be sorted to show its rings, their order."""
    grid = grid_of_list(latitude, longitude)
    if grid.weights is None:
        order = np.lexsort((longitude, -latitude.round(5)))
        rings = grid_of_list(latitude[order], longitude[order])
        if rings.weights is not None:
            return rings, order
    return grid, None


def remembered(latitude: Array, longitude: Array) -> tuple[Grid, Array | None]:
    """Recognising a list of points takes longer than transforming a field on them."""
    for north, east, found in list(RECENT):
        if np.array_equal(north, latitude) and np.array_equal(east, longitude):
            return found
    found = grid_of_points(latitude, longitude)
    RECENT.append((latitude.copy(), longitude.copy(), found))
    return found


def recognise(latitude: xr.Variable, longitude: xr.Variable) -> tuple[Grid, Array | None, str]:
    """The grid, the order of its points, and why two sides that are no grid's were taken point by point."""
    flaw = ""
    if latitude.ndim == longitude.ndim == 1 and latitude.dims != longitude.dims:
        try:
            return grid_of_sides(latitude.values, longitude.values), None, ""
        except ValueError as refusal:
            flaw = f", because {refusal}"
    sizes = {**latitude.sizes, **longitude.sizes}
    return *remembered(*(angle.set_dims(sizes).values.ravel() for angle in (latitude, longitude))), flaw
