"""The NumPy interface takes DataArrays as they lie, so it refuses two whose labels disagree."""

import numpy as np
import pytest
import xarray as xr
from support import close, run_python

import bfsht

GRID = bfsht.Grid.gauss(8, 8)
PLAN = bfsht.Plan(GRID, 3)
LATITUDE = np.degrees(GRID.latitudes)
U = xr.DataArray(
    np.cos(GRID.latitudes)[:, None] * np.ones((2, 8, 8)),
    {"time": 86400.0 * np.array([20000, 20001]), "lat": LATITUDE, "lon": 45 * np.arange(8)},
).assign_coords(member=("time", ["a", "b"]), component=0)
V = 0 * U

REFUSED = {
    "coordinate 'lat'": V.sortby("lat"),
    "coordinate 'lon'": V.assign_coords(lon=V.lon + 0.01).rename(lon="longitude"),
    "coordinate 'time'": V.assign_coords(time=V.time + 60),
    "coordinate 'member'": V.assign_coords(member=("time", ["b", "a"])),
    "dimensions": V.drop_vars(["lat", "lon"]).transpose("time", "lon", "lat"),
}
ACCEPTED = {
    "single precision": V.assign_coords(lat=LATITUDE.astype(np.float32), lon=V.lon.astype(np.float32)),
    "shifted after rounding": V.assign_coords(lon=(V.lon + 180.1).astype(np.float32).astype(float) - 180.1),
    "other names": V.rename(lat="latitude", lon="longitude"),
    "no labels": xr.DataArray(V.values),
    "another scalar": V.assign_coords(component=1),
}


@pytest.mark.parametrize("cause", REFUSED)
@pytest.mark.parametrize("call", [PLAN.analyze_winds, PLAN.least_squares_winds, PLAN.adjoint_gradient])
def test_other_labels_are_refused(call, cause):
    with pytest.raises(ValueError, match=f"{cause}.*bfsht.xarray"):
        call(U, REFUSED[cause], radius=1)


@pytest.mark.parametrize("case", ACCEPTED)
def test_the_same_points_are_accepted(case):
    vorticity, _ = PLAN.analyze_winds(U, ACCEPTED[case], radius=1)
    close(PLAN.synthesize(vorticity), 2 * np.sin(GRID.latitudes)[:, None] * np.ones(U.shape))


def test_levels_that_span_many_powers_of_ten_are_told_apart():
    with pytest.raises(ValueError, match="coordinate 'p'"):
        PLAN.analyze_winds(U.expand_dims(p=[700, 1e-5]), V.expand_dims(p=[700, 5e-5]), radius=1)


def test_the_check_imports_neither_xarray_nor_dask():
    call = "bfsht.Plan(bfsht.Grid.gauss(2, 3), 1).analyze_winds(*[[[1] * 3] * 2] * 2, radius=1)"
    printed = run_python("-c", f"import bfsht, sys; {call}; print({{'xarray', 'dask'}} & set(sys.modules))")
    assert printed == "set()\n"
