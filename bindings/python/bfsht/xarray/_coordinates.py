"""Which coordinates of an array are its latitude and its longitude."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from .._labelled import same_values


@dataclass(frozen=True)
class Marks:
    """What tells one of the two angles. The patterns are for text in lower case."""

    standard_name: str
    units: str
    names: str
    axis: str


LATITUDE = Marks(
    "latitude", r"degrees?[_ ]?n(orth)?", r"(nav_|grid_|g\d_|[xc])?lat(itude)?s?(_?\d+|_[uv])?", "y"
)
LONGITUDE = Marks(
    "longitude", r"degrees?[_ ]?e(ast)?", r"(nav_|grid_|g\d_|[xc])?lon(g|gitude)?s?(_?\d+|_[uv])?", "x"
)
RADIANS = ("rad", "radian", "radians")
# Some files that have these units count that way, and others count north and east all the same.
BACKWARD = r"deg(rees?)?[_ ]?(south|west|_s|_w|w)"


def attribute(coordinate: xr.Variable, name: str) -> str:
    return str(coordinate.attrs.get(name, "")).strip().lower()


def has_attributes(coordinate: xr.Variable, marks: Marks) -> bool:
    """A rotated pole's grid_latitude is no latitude, though some files give it the units of one."""
    standard_name = attribute(coordinate, "standard_name")
    if standard_name.startswith("grid_"):
        return False
    has_units = re.fullmatch(marks.units, attribute(coordinate, "units")) is not None
    return has_units or standard_name == marks.standard_name


def evidence(name: Hashable, coordinate: xr.Variable, marks: Marks) -> int:
    """3 for CF's attributes, 2 for a usual name, 1 for CF's axis in degrees, and otherwise 0."""
    if has_attributes(coordinate, marks):
        return 3
    if has_attributes(coordinate, LONGITUDE if marks is LATITUDE else LATITUDE):
        return 0
    if attribute(coordinate, "standard_name").startswith(("grid_", "projection_")):
        return 0
    if (
        re.fullmatch(marks.names, str(name).lower())
        or attribute(coordinate, "long_name") == marks.standard_name
    ):
        return 2
    is_axis = attribute(coordinate, "axis") == marks.axis
    return int(is_axis and attribute(coordinate, "units").startswith("degree"))


def without_repeats(coordinate: xr.Variable) -> xr.Variable:
    """Drops the dimensions along which it is constant, as those of a mesh are, or time after a concat."""
    if coordinate.ndim > 1:
        coordinate = coordinate.compute()
    for dimension in sorted(coordinate.dims, key=lambda name: coordinate.sizes[name]):
        if coordinate.ndim > 1 and coordinate.size:
            first = coordinate.isel({dimension: 0})
            if (coordinate == first).all():
                coordinate = first
    return coordinate


def find(
    coordinates: Mapping[Hashable, xr.Variable], marks: Marks, owner: str
) -> tuple[Hashable, xr.Variable]:
    """The name of the coordinate that has these marks, and its values without repeats."""
    angle = marks.standard_name
    bounds = {own.attrs.get("bounds", own.encoding.get("bounds")) for own in coordinates.values()}
    # A scalar, such as the latitude of a station that was correlated with the field, is the last choice.
    ranks = {
        name: (coordinate.ndim > 0, strength)
        for name, coordinate in coordinates.items()
        if name not in bounds and (strength := evidence(name, coordinate, marks))
    }
    if not ranks:
        raise ValueError(
            f"{owner} has no {angle} among its coordinates {list(coordinates)}; "
            f"name one {angle!r}, or give it that standard_name. If it is a data variable, use set_coords"
        )
    best = max(ranks.values())
    found = {name: without_repeats(coordinates[name]) for name, rank in ranks.items() if rank == best}
    (name, first), *others = found.items()
    if not all(own.dims == first.dims and same_values(own, first, may_be_angles=True) for _, own in others):
        raise ValueError(
            f"the {angle} of {owner} is ambiguous: the coordinates {list(found)} differ, and each is marked "
            f"as a {angle}; remove all but one with drop_vars"
        )
    return name, first


def in_degrees(name: Hashable, coordinate: xr.Variable, owner: str) -> xr.Variable:
    if coordinate.dtype.kind not in "fiu" or not coordinate.size:
        raise ValueError(
            f"the coordinate {name!r} of {owner} has {coordinate.size} values of the dtype "
            f"{coordinate.dtype}; it must hold one or more angles"
        )
    if re.fullmatch(BACKWARD, attribute(coordinate, "units")):
        raise ValueError(
            f"the coordinate {name!r} of {owner} has the units {coordinate.attrs['units']!r}; "
            "it must count degrees_north or degrees_east, so convert its values and its units"
        )
    values = np.asarray(coordinate, np.float64)
    if attribute(coordinate, "units") in RADIANS:
        values = np.degrees(values)
    return xr.Variable(coordinate.dims, values)
