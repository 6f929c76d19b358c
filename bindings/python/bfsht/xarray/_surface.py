"""The grid on which an array lies, and the degrees that it allows."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import SupportsIndex

import numpy as np
import xarray as xr

from .._grid import Grid
from .._inputs import Array
from ._apply import Axes
from ._arguments import checked_degree
from ._coordinates import LATITUDE, LONGITUDE, find, in_degrees
from ._job import Layout
from ._plans import MOST_PLANS, Request
from ._transforms import FIT_TRANSFORMS, is_healpix

# A map has at most this many points for each harmonic that it resolves. A few parallels have more.
MOST_POINTS_PER_HARMONIC = 16


@lru_cache(MOST_PLANS)
def degrees(grid: Grid) -> tuple[int, int] | None:
    """The default lmax of an analysis and the highest one, if the grid has an analysis."""
    if is_healpix(grid):
        nside = (grid.ring_count + 1) // 4
        return 2 * nside, 3 * nside - 1
    exact = None if grid.weights is None else grid.lmax
    if exact is None:
        return None
    # Models go beyond the exact degree of a reduced grid, at which the plan warns.
    return exact, exact if len(grid.shape) == 2 else grid.ring_count - 1


@dataclass(frozen=True, eq=False)
class Surface:
    grid: Grid
    axes: Axes
    # What messages call the array and its two coordinates, and why those are not the sides of a grid.
    owner: str
    names: tuple[Hashable, Hashable]
    flaw: str

    def __str__(self) -> str:
        latitude, longitude = self.names
        return f"the coordinates {latitude!r} and {longitude!r} of {self.owner} are {self.grid.description}"

    def request(self, lmax: SupportsIndex | None, *, analyses: int, syntheses: int = 0) -> Request:
        """A plan that analyses these values, so many times for each field."""
        allowed = degrees(self.grid)
        if allowed is None:
            raise ValueError(
                f"{self}{self.flaw}. Analysis needs rings of latitude that cover the globe; "
                "bfsht.Plan.least_squares can fit any points"
            )
        default, highest = allowed
        degree = default if lmax is None else checked_degree(lmax)
        if degree > highest:
            raise ValueError(f"lmax is {degree}; it must be at most {highest}, since {self}")
        cost = FIT_TRANSFORMS if is_healpix(self.grid) else 1
        return Request(self.grid, degree, cost * analyses + syntheses)

    def resolved_degree(self) -> int | None:
        """The default lmax, if this is a map of the globe and no section through it."""
        default, _ = degrees(self.grid) or (0, 0)
        is_map = default > 0 and self.grid.points <= MOST_POINTS_PER_HARMONIC * (default + 1) ** 2
        return default if is_map else None


def grid_of_sides(latitude: Array, longitude: Array) -> Grid:
    grid = Grid.from_coordinates(latitude, longitude)
    # Two sides of one length that are out of order pass for a list of points.
    if grid.points != latitude.size * longitude.size:
        raise ValueError("the latitudes or the longitudes are out of order")
    return grid


def grid_of_list(latitude: Array, longitude: Array) -> Grid:
    """A track with its latitudes in order could pass for the two sides of a grid."""
    steps = np.diff(latitude)
    if latitude.size > 1 and (np.all(steps > 0) or np.all(steps < 0)):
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


def recognise(latitude: xr.Variable, longitude: xr.Variable) -> tuple[Grid, Array | None, str]:
    """The grid, the order of its points, and why two sides that are no grid's were taken point by point."""
    flaw = ""
    if latitude.ndim == longitude.ndim == 1 and latitude.dims != longitude.dims:
        try:
            return grid_of_sides(latitude.values, longitude.values), None, ""
        except ValueError as refusal:
            flaw = f", because {refusal}"
    sizes = {**latitude.sizes, **longitude.sizes}
    return *grid_of_points(*(angle.set_dims(sizes).values.ravel() for angle in (latitude, longitude))), flaw


def surface_of(array: xr.DataArray | xr.Dataset, owner: str) -> Surface:
    if not isinstance(array, (xr.DataArray, xr.Dataset)):
        raise TypeError(f"{owner} is a {type(array).__name__}; it must be a DataArray or a Dataset")
    variables = array.coords.variables
    found = dict(find(variables, marks, owner) for marks in (LATITUDE, LONGITUDE))
    if len(found) < 2:
        raise ValueError(
            f"the coordinate {[*found][0]!r} of {owner} is marked as both latitude and longitude"
        )
    latitude, longitude = (in_degrees(name, coordinate, owner) for name, coordinate in found.items())
    north, east = found
    try:
        grid, order, flaw = recognise(latitude, longitude)
    except ValueError as refusal:
        raise ValueError(
            f"the coordinates {north!r} and {east!r} of {owner} are no grid: {refusal}"
        ) from None

    sizes = {**latitude.sizes, **longitude.sizes}
    coords = {name: own for name, own in variables.items() if own.dims and set(own.dims) <= set(sizes)}
    axes = Axes(tuple(sizes), found | coords, Layout(tuple(sizes.values()), grid.shape, order))
    return Surface(grid, axes, owner, (north, east), flaw)
