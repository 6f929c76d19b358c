"""Other programs' results, with the limits that tests/api has for them. `pytest -s` prints the errors."""

import os
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from globes import gauss_latitudes, listed, regular
from support import Array

import bfsht.xarray as bx
from bfsht import Grid, Plan, Spectrum


@pytest.fixture
def data(request: pytest.FixtureRequest) -> dict[str, Array]:
    """The arrays of one set, by name."""
    root = os.environ.get("BFSHT_REFERENCE_DATA")
    if not root:
        pytest.skip("BFSHT_REFERENCE_DATA is not set")
    return {path.stem: np.load(path) for path in Path(root, request.param).glob("*.npy")}


def check(name: str, actual: Array, expected: Array, limit: float, unit: float = 1.0) -> None:
    error = np.abs((actual - expected).view(np.float64)).max() / unit
    print(f"{name}: {error:.1e}")
    assert actual.shape == expected.shape and error <= limit, name


@pytest.mark.parametrize("data", ["spherepack_winds"], indirect=True)
def test_spherepack_winds(data: dict[str, Array]) -> None:
    plan, radius = Plan(Grid.gauss(72, 144), 71), 6_371_220
    vrt, div = plan.analyze_winds(data["uwnd"], data["vwnd"], radius=radius)
    psi, chi = plan.spectrum.inverse_laplacian([vrt, div], radius=radius)
    scalars = plan.synthesize([vrt, div, psi, chi, vrt * (plan.spectrum.degrees <= 21)])
    u, v = plan.synthesize_winds([vrt, 0 * vrt], [0 * div, div], radius=radius)
    gradient = plan.gradient(plan.analyze(data["chi"]), radius=radius)
    names = "vrt div psi chi vrt_trunc upsi uchi vpsi vchi chigradu chigradv".split()
    for name, field in zip(names, [*scalars, *u, *v, *gradient], strict=True):
        check(name, field, data[name], 1e-6, unit=np.abs(data[name]).max())


@pytest.mark.parametrize("data", ["spherepack_winds"], indirect=True)
def test_spherepack_winds_with_labels(data: dict[str, Array]) -> None:
    globe = regular(gauss_latitudes(72).astype(np.float32), np.arange(0, 360, 2.5))
    u, v, stored_chi = (xr.DataArray(data[name], globe.coords) for name in ("uwnd", "vwnd", "chi"))
    v, radius = v.sortby("lat").T, 6_371_220
    found = dict(zip(["vrt", "div"], bx.vorticity_divergence(u, v, radius=radius), strict=True))
    found["psi"], found["chi"] = bx.streamfunction_potential(u, v, radius=radius)
    (found["upsi"], found["vpsi"]), (found["uchi"], found["vchi"]) = bx.helmholtz(u, v)
    found["chigradu"], found["chigradv"] = bx.gradient(stored_chi, radius=radius)
    found["vrt_trunc"] = bx.truncate(found["vrt"], 21)
    assert set(found) == set(data) - {"uwnd", "vwnd"}
    for name, field in found.items():
        check(name, field.values, data[name], 1e-6, unit=np.abs(data[name]).max())


@pytest.mark.parametrize("data", ["ectrans"], indirect=True)
def test_a_reduced_grid_of_ectrans_with_labels(data: dict[str, Array]) -> None:
    """Its points are listed as cfgrib does it, to a millionth of a degree."""
    longitude = np.concatenate([360 * np.arange(length) / length for length in data["nlon"]])
    globe = listed(np.repeat(gauss_latitudes(150), data["nlon"]).round(6), longitude.round(6))
    power = bx.power_spectrum(xr.DataArray(data["grid"], globe.coords, "values")).values
    expected = Spectrum(148, normalization="four_pi").power(data["spec"])[: power.size]
    assert power.size > 100
    check("root of the power", np.sqrt(power), np.sqrt(expected), 1e-10)


@pytest.mark.parametrize("data", ["ifs"], indirect=True)
def test_ifs(data: dict[str, Array]) -> None:
    grib = partial(Plan, normalization="four_pi", condon_shortley=False, method="butterfly")
    t20, t213, t1279 = (grib(Grid.gauss(n, 2 * n), lmax) for n, lmax in [(32, 20), (216, 213), (1280, 1279)])
    check("z500 synthesis", t213.synthesize(data["z500_T213"]), data["z500_grid"], 1e-9)
    check("z500 analysis", t213.analyze(data["z500_grid"]), data["z500_T213"], 1e-9)
    winds = t20.synthesize_winds(*data["vorticity_divergence_T20"], radius=6_371_229)
    check("uv", t20.analyze(winds * np.cos(t20.grid.latitudes)[:, None]), data["uv_coslat_T20"], 3e-6)
    a, (lat, lon, values) = data["t1000_T1279"], data["t1000_points"].T
    points = grib(Grid.rings(np.radians(90 - lat), [1] * len(lat), np.radians(lon)), 1279)
    check("t1000 points", points.synthesize(a), values, 2.3e-12)
    check("t1000 round trip", t1279.analyze(t1279.synthesize(a)), a, 2e-12)
