"""The arguments that all functions share. They are checked at the call, even if its work is put off."""

import math
import operator
from typing import SupportsIndex

import xarray as xr

from .._inputs import DOUBLE, SINGLE

# In metres, as in GRIB and ECMWF's model.
EARTH_RADIUS = 6371229.0


def checked_degree(lmax: SupportsIndex) -> int:
    degree = operator.index(lmax)
    if degree < 0:
        raise ValueError(f"lmax is {degree}; it must be 0 or more")
    return degree


def checked_radius(radius: float) -> float:
    if not 0 < radius < math.inf:
        raise ValueError(f"radius is {radius}; it must be positive and finite")
    return float(radius)


def checked_array(array: xr.DataArray, owner: str, *, may_be_complex: bool = False) -> xr.DataArray:
    """Refuses what holds no decoded numbers. The units of a pint quantity go to the attributes."""
    if not isinstance(array, xr.DataArray):
        hint = "; choose one of its variables" if isinstance(array, xr.Dataset) else ""
        raise TypeError(f"{owner} is a {type(array).__name__}; it must be a DataArray{hint}")
    if array.dtype.char not in SINGLE + DOUBLE or (array.dtype.kind == "c" and not may_be_complex):
        kind = "numbers" if may_be_complex else "real numbers"
        raise ValueError(f"{owner} has the dtype {array.dtype}; it must hold {kind} up to double precision")
    if array.attrs.get("scale_factor", 1) != 1 or array.attrs.get("add_offset", 0) != 0:
        raise ValueError(f"{owner} is still packed with a scale_factor or add_offset; use xarray.decode_cf")
    data = array.data
    if hasattr(data, "magnitude"):
        return array.copy(deep=False, data=data.magnitude).assign_attrs(units=f"{data.units:~C}")
    return array.copy(deep=False, data=data)
