"""The names and attributes of results."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import xarray as xr

from ._units import product

# They describe the values that were there, or the grid on which those lay.
OF_VALUES = ("actual_range", "valid_range", "valid_min", "valid_max", "_FillValue", "missing_value")
OF_GRID = ("GRIB_", "CDI_grid", "grid_mapping", "cell_measures", "coordinates")


@dataclass(frozen=True)
class Label:
    name: Hashable
    attrs: dict[str, Any]


def same_quantity(field: xr.DataArray, *, same_grid: bool) -> Label:
    """The field's own label, less the attributes that are no longer true."""
    stale = OF_VALUES if same_grid else OF_VALUES + OF_GRID
    return Label(
        field.name, {key: value for key, value in field.attrs.items() if not str(key).startswith(stale)}
    )


def units(field: xr.DataArray, power: int, metres: int) -> dict[str, str]:
    """The attribute for the field's units to a power, times a power of the metre, if it has any."""
    return {"units": product(str(field.attrs["units"]), power, metres)} if "units" in field.attrs else {}


def of_scalar(field: xr.DataArray, what: str, *, power: int = 1, metres: int = 0) -> Label:
    """The Laplacian of t is t_laplacian, and has the long name "Laplacian of temperature"."""
    suffix = what.lower().replace(" ", "_")
    subject = field.attrs.get("long_name", field.name)
    long_name = what if subject is None else f"{what} of {subject}"
    name = suffix if field.name is None else f"{field.name}_{suffix}"
    return Label(name, {"long_name": long_name, **units(field, power, metres)})


def of_wind(
    u: xr.DataArray, name: str, long_name: str, standard_name: str = "", *, power: int = 1, metres: int = 0
) -> Label:
    """CF's standard name holds only for the wind of the atmosphere, and not for a current or a flux."""
    attrs = {"long_name": long_name, **units(u, power, metres)}
    if standard_name and u.attrs.get("standard_name") == "eastward_wind":
        attrs["standard_name"] = standard_name
    return Label(name, attrs)
