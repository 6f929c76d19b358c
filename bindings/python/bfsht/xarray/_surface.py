"""The grid on which an array lies, and the degrees that it allows."""

import warnings
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import SupportsIndex

import xarray as xr

from .._accuracy import AccuracyWarning
from .._grid import Grid
from ._apply import Axes
from ._arguments import checked_degree
from ._coordinates import LATITUDE, LONGITUDE, find, in_degrees
from ._job import Layout
from ._plans import MOST_PLANS, Request
from ._recognition import recognise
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
        if lmax is None and self.resolved_degree() is None:
            warnings.warn(
                f"the degrees above {default} are dropped, since {self}. That is few for so many points, as "
                f"on a section or with a gap between latitudes. To accept it, pass lmax={default}",
                AccuracyWarning,
                # Between this and the user are a public function and its `read`.
                stacklevel=4,
            )
        cost = FIT_TRANSFORMS if is_healpix(self.grid) else 1
        return Request(self.grid, degree, cost * analyses + syntheses)

    def resolved_degree(self) -> int | None:
        """The default lmax, if this is a map of the globe and no section through it."""
        default, _ = degrees(self.grid) or (0, 0)
        is_map = default > 0 and self.grid.points <= MOST_POINTS_PER_HARMONIC * (default + 1) ** 2
        return default if is_map else None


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
