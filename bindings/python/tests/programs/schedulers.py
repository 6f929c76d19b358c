"""Computes a lazy vorticity in other processes, with the scheduler that the argument names."""

import multiprocessing
import sys

import dask
import numpy as np
import xarray as xr

import bfsht.xarray as bx
from bfsht.xarray._plans import PLANS


def main() -> None:
    globe = xr.Dataset(
        coords={"time": [1, 2, 3], "lat": np.linspace(90, -90, 7), "lon": np.arange(0, 360, 30)}
    )
    north, east = np.radians(globe.lat), np.radians(globe.lon)
    # A rotation about the axis through longitude 0 on the equator.
    u = (-globe.time * np.sin(north) * np.cos(east)).chunk(time=1)
    v = (globe.time * (0 * north + np.sin(east))).sortby("lat").chunk(time=2)
    lazy = bx.vorticity_divergence(u, v, radius=1)[0]

    if sys.argv[1] == "processes":
        # A child must not wait for a lock that was held when it was forked.
        with PLANS.lock, multiprocessing.get_context("fork").Pool(2) as pool:
            found = lazy.compute(scheduler="processes", pool=pool)
    else:
        from distributed import Client

        with Client(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None):
            (found,) = dask.compute(lazy)
    assert not PLANS.entries
    np.testing.assert_allclose(found, 2 * globe.time * np.cos(north) * np.cos(east), atol=1e-12)
    print("right")


if __name__ == "__main__":
    main()
