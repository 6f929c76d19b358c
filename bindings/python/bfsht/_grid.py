"""Grids."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._choices import Equiangular
from ._inputs import doubles, vector


class Grid:
    """The points on which fields are given: rings of latitude with equally spaced longitudes, or any points.

    Make one with a static method, such as Grid.gauss or Grid.from_coordinates. Rings run from north to south,
    and eastward from longitude 0, unless the grid says otherwise. Angles are in radians, except in
    from_coordinates. A grid is immutable.
    """

    _handle: _native.Grid

    def __init__(self) -> None:
        raise TypeError("make a grid with a static method, such as Grid.gauss or Grid.from_coordinates")

    @staticmethod
    def gauss(nlat: SupportsIndex, nlon: SupportsIndex) -> Grid:
        """`nlat` Gauss rings of `nlon` points. Analysis is exact if nlat > lmax and nlon > 2 mmax."""
        return wrap_grid(_native.Grid.gauss(nlat, nlon))

    @staticmethod
    def reduced_gauss(nlon: Iterable[SupportsIndex]) -> Grid:
        """Gauss rings with these lengths, such as the array `pl` of a GRIB message."""
        return wrap_grid(_native.Grid.reduced_gauss(nlon))

    @staticmethod
    def octahedral(n: SupportsIndex) -> Grid:
        """ECMWF's grid On: 2n Gauss rings of 20, 24, ... points, counted from each pole."""
        return wrap_grid(_native.Grid.octahedral(n))

    @staticmethod
    def equiangular(kind: Equiangular, nlat: SupportsIndex, nlon: SupportsIndex) -> Grid:
        """Equally spaced rings: with both "poles", at the "midpoints", or as in "driscoll_healy"."""
        return wrap_grid(_native.Grid.equiangular(kind, nlat, nlon))

    @staticmethod
    def healpix(nside: SupportsIndex) -> Grid:
        """The 12 nside² pixel centres of HEALPix, in RING order."""
        return wrap_grid(_native.Grid.healpix(nside))

    @staticmethod
    def healpix_nested(nside: SupportsIndex) -> Grid:
        """The same in NESTED order, for an `nside` that is a power of two."""
        return wrap_grid(_native.Grid.healpix_nested(nside))

    @staticmethod
    def from_coordinates(latitude: ArrayLike, longitude: ArrayLike) -> Grid:
        """The grid of a file's coordinate arrays, in degrees. Fields are in the file's own order.

        Gauss and equally spaced latitudes are recognised though they were rounded; `description` says what
        was found. A regional grid allows no analysis but least squares.

        The arrays may also have a latitude and a longitude for each point, with one axis or two, as GRIB
        readers give them. Regular, reduced Gauss and HEALPix grids are recognised, and other points are
        scattered.
        """
        latitude, longitude = doubles(latitude, "latitudes"), doubles(longitude, "longitudes")
        if latitude.ndim == 2 and latitude.shape == longitude.shape:
            latitude, longitude = latitude.ravel(), longitude.ravel()
        latitude, longitude = vector(latitude, "latitudes"), vector(longitude, "longitudes")
        return wrap_grid(_native.Grid.from_coordinates(latitude, longitude))

    @staticmethod
    def rings(
        colatitude: ArrayLike,
        nlon: Iterable[SupportsIndex],
        first_longitude: ArrayLike,
        point_weight: ArrayLike | None = None,
    ) -> Grid:
        """Any rings, with one entry for each in every list.

        `point_weight` is the quadrature weight of one point of the ring. Without it the grid allows no
        analysis but least squares.
        """
        colatitude, first_longitude = vector(colatitude, "colatitudes"), vector(first_longitude, "longitudes")
        weights = None if point_weight is None else vector(point_weight, "weights")
        return wrap_grid(_native.Grid.rings(colatitude, nlon, first_longitude, weights))

    @staticmethod
    def scattered(colatitude: ArrayLike, longitude: ArrayLike, point_weight: ArrayLike | None = None) -> Grid:
        """Any points, each of which counts as a ring of length 1.

        With `point_weight`, analysis is their quadrature sum. Without it the grid allows only least squares.
        """
        colatitude, longitude = vector(colatitude, "colatitudes"), vector(longitude, "longitudes")
        weights = None if point_weight is None else vector(point_weight, "weights")
        return wrap_grid(_native.Grid.scattered(colatitude, longitude, weights))

    def with_south_first(self, south_first: bool = True) -> Grid:
        """The grid with its rings in the reverse of the order in which it was made, or in that order."""
        return wrap_grid(self._handle.with_south_first(south_first))

    def with_first_longitude(self, radians: float) -> Grid:
        """The grid turned eastward by this angle, which replaces any earlier turn."""
        return wrap_grid(self._handle.with_first_longitude(radians))

    @property
    def shape(self) -> tuple[int, ...]:
        """The last axes of an array of values.

        They are (nlat, nlon) if all rings have the same two or more longitudes, and (points,) otherwise.
        """
        return self._shape

    @cached_property
    def _shape(self) -> tuple[int, ...]:
        lengths, starts = self.ring_lengths, self.first_longitudes
        if lengths[0] > 1 and np.all(lengths == lengths[0]) and np.all(starts == starts[0]):
            return self.ring_count, int(lengths[0])
        return (self.points,)

    @property
    def points(self) -> int:
        """The number of points."""
        return self._handle.points()

    @property
    def ring_count(self) -> int:
        """The number of rings."""
        return self._handle.ring_count()

    @property
    def lmax(self) -> int | None:
        """The highest degree at which analysis is exact, or None if there is none.

        Where analysis is a quadrature sum, as on reduced grids, that means an error below 1e-10. On HEALPix
        it is 0: choose a degree up to 2 nside, and use least squares if you need more than about 1e-3.
        """
        return self._lmax

    @cached_property
    def _lmax(self) -> int | None:
        return self._handle.lmax()

    @property
    def point_latitudes(self) -> NDArray[np.float64]:
        """Each point's angle north of the equator, in radians and in the shape of a field."""
        return self._handle.point_latitudes().reshape(self.shape)

    @property
    def point_longitudes(self) -> NDArray[np.float64]:
        """Each point's longitude, in radians and in the shape of a field.

        Along a ring they run on from the first with no jump, so they may be negative or above 2π.
        """
        return self._handle.point_longitudes().reshape(self.shape)

    @property
    def colatitudes(self) -> NDArray[np.float64]:
        """Each ring's angle from the north pole, in radians."""
        return self._handle.colatitudes()

    @property
    def latitudes(self) -> NDArray[np.float64]:
        """Each ring's angle north of the equator, in radians."""
        return self._handle.latitudes()

    @property
    def ring_lengths(self) -> NDArray[np.intp]:
        """The number of points on each ring."""
        return self._handle.ring_lengths()

    @property
    def ring_offsets(self) -> NDArray[np.intp]:
        """The index of each ring's first point in a flattened field."""
        return self._handle.ring_offsets()

    @property
    def first_longitudes(self) -> NDArray[np.float64]:
        """The longitude of each ring's first point, in radians."""
        return self._handle.first_longitudes()

    @property
    def weights(self) -> NDArray[np.float64] | None:
        """For each ring, the quadrature weight of one of its points.

        Over one turn of every ring they sum to 4π. So leave repeated columns, such as a cyclic one at 360°,
        out of a global mean.
        """
        return self._handle.weights()

    @property
    def description(self) -> str:
        """One line for people to read: the kind of grid, its size and the order of its points."""
        return self._handle.description()

    def __eq__(self, other: object) -> bool:
        return self._handle == other._handle if isinstance(other, Grid) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.ring_count, self.points))

    def __reduce__(self) -> tuple[Any, ...]:
        return unpickle_grid, (self._handle.to_bytes(),)

    def __repr__(self) -> str:
        return f"<bfsht.Grid, {self.description}>"


def wrap_grid(native: _native.Grid) -> Grid:
    grid = object.__new__(Grid)
    grid._handle = native
    return grid


def unpickle_grid(data: bytes) -> Grid:
    return wrap_grid(_native.Grid.from_bytes(data))
