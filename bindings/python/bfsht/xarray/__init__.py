"""Spherical harmonics on xarray's DataArrays: from an open file to a vorticity, a spectrum or another grid.

>>> import numpy as np
>>> import xarray as xr
>>> import bfsht.xarray as bx
>>> globe = xr.Dataset(coords={"lat": np.linspace(-90, 90, 19), "lon": np.arange(0, 360, 10)})
>>> field = 3 * np.sin(np.radians(globe.lat)) + 0 * globe.lon
>>> bx.power_spectrum(field, lmax=2).round(9).values
array([0., 3., 0.])

All functions treat arrays alike:

- They find the latitude and the longitude among the coordinates, by CF's attributes or the usual names.
- Results keep all other dimensions and coordinates, and get a name and units.
- A dask array gives a dask array. float32 is computed in single precision, and anything else in double.
- `lmax` is the highest degree that is kept. It defaults to the highest that the grid analyses exactly.
- `radius` is that of the sphere in metres, and defaults to the Earth's.
- Missing values raise ValueError, as does a grid that does not cover the globe. `bfsht.Plan.least_squares`
  can fit those.

In the manual, docs/xarray.md is the guide.
"""

from ._scalars import (
    analyze,
    gradient,
    inverse_laplacian,
    laplacian,
    power_spectrum,
    regrid,
    synthesize,
    truncate,
)
from ._winds import helmholtz, kinetic_energy_spectrum, streamfunction_potential, vorticity_divergence

__all__ = [
    "analyze",
    "gradient",
    "helmholtz",
    "inverse_laplacian",
    "kinetic_energy_spectrum",
    "laplacian",
    "power_spectrum",
    "regrid",
    "streamfunction_potential",
    "synthesize",
    "truncate",
    "vorticity_divergence",
]
