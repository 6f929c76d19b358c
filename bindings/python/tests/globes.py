"""For the tests of bfsht.xarray: grids as files hold them, and fields whose results have closed forms."""

import numpy as np
import xarray as xr
from scipy.special import roots_legendre
from support import close

RADIUS = 6371229.0


def gauss_latitudes(count):
    return np.degrees(np.arcsin(roots_legendre(count)[0]))[::-1]


def regular(latitude=None, longitude=None):
    latitude = np.linspace(90, -90, 13) if latitude is None else latitude
    return xr.Dataset(
        coords={"lat": latitude, "lon": np.arange(0.0, 360, 15) if longitude is None else longitude}
    )


def listed(latitude, longitude):
    """As cfgrib gives a reduced grid."""
    north, east = {"units": "degrees_north"}, {"units": "degrees_east"}
    return xr.Dataset(coords={"lat": ("values", latitude, north), "lon": ("values", longitude, east)})


def octahedral(n):
    lengths = 20 + 4 * np.minimum(np.arange(2 * n), np.arange(2 * n)[::-1])
    longitude = np.concatenate([360 * np.arange(length) / length for length in lengths])
    return listed(np.repeat(gauss_latitudes(2 * n), lengths), longitude)


def healpix(nside):
    ring = np.arange(1, 4 * nside)
    quarter = np.minimum(nside, np.minimum(ring, ring[::-1]))
    cap = np.sign(2 * nside - ring) * (1 - quarter**2 / (3 * nside**2))
    height = np.where(quarter < nside, cap, (4 - 2 * ring / nside) / 3)
    shift = np.where((quarter < nside) | ((ring - nside) % 2 == 0), 0.5, 0)
    longitude = np.concatenate([90 * (np.arange(4 * n) + s) / n for n, s in zip(quarter, shift, strict=True)])
    return listed(np.repeat(np.degrees(np.arcsin(height)), 4 * quarter), longitude)


class Fields:
    """With x, y and z on the unit sphere, the scalar is 2 + x + 3yz. The wind has the stream function
    RADIUS (xz - 4z) and the velocity potential RADIUS y."""

    def __init__(self, globe):
        north, east = (
            np.radians(angle.astype(float)).drop_attrs(deep=False) for angle in (globe.lat, globe.lon)
        )
        north, east = xr.broadcast(north, east)
        cos, z = np.cos(north), np.sin(north)
        x, y = cos * np.cos(east), cos * np.sin(east)
        # The eastward and the northward derivative of each.
        dx, dy, dz = (-np.sin(east), -z * np.cos(east)), (np.cos(east), -z * np.sin(east)), (0 * z, cos)

        self.scalar, self.linear = 2 + x + 3 * y * z, 2 + x
        self.gradient = [(dx[k] + 3 * (dy[k] * z + y * dz[k])) / RADIUS for k in (0, 1)]
        self.laplacian = -(2 * x + 18 * y * z) / RADIUS**2
        self.inverse_laplacian = -(x / 2 + y * z / 2) * RADIUS**2

        self.potentials = RADIUS * (x * z - 4 * z), RADIUS * y
        self.vorticity_divergence = (8 * z - 6 * x * z) / RADIUS, -2 * y / RADIUS
        slope = [dx[k] * z + (x - 4) * dz[k] for k in (0, 1)]
        self.parts = -slope[1], slope[0], *dy
        self.u, self.v = dy[0] - slope[1], dy[1] + slope[0]


# The mean of x² over the sphere is 1/3, and that of (yz)² is 1/15.
POWER = [4, 1 / 3, 9 / 15, 0]
ENERGY = [0, 17 / 3, 3 / 15, 0]


def agree(results, expected, limit=1e-12):
    """Each result has the dimensions, the coordinates and the values of what is expected."""
    for result, wanted in zip(results, expected, strict=True):
        assert result.dims == wanted.dims and result.coords.equals(wanted.coords)
        close(result, wanted, limit)
