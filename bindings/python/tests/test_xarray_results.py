"""Each function of bfsht.xarray against closed forms, and the labels of its results."""

import numpy as np
import pint
import pytest
import xarray as xr
from globes import ENERGY, POWER, RADIUS, Fields, agree, gauss_latitudes, healpix, listed, octahedral, regular
from support import close, direct_sum, random_coefficients

import bfsht
import bfsht.xarray as bx
from bfsht.xarray._plans import PLANS
from bfsht.xarray._transforms import ThroughGauss
from bfsht.xarray._units import product

GLOBES = {
    "poles": regular(),
    "midpoints from the south and from -180": regular(np.arange(-85.0, 90, 10), np.arange(-180, 180, 10)),
    "Gauss, westward": regular(gauss_latitudes(10), np.arange(350.0, -10, -18)),
    "a cyclic column": regular(longitude=np.linspace(-180, 180, 25)),
    "a jump in longitude": regular(longitude=(np.arange(0, 360, 15) + 180) % 360 - 180),
    "square": regular(np.linspace(90, -90, 12), np.arange(0, 360, 30)),
    "irregular": regular(np.linspace(88, -86, 21) + np.sin(np.arange(21))),
    "octahedral": octahedral(8),
    "shuffled octahedral": octahedral(8).isel(values=np.random.default_rng(0).permutation(544)),
    "listed by meridian": regular().stack(point=["lon", "lat"]),
    "HEALPix": healpix(4),
}
F = Fields(regular())


@pytest.mark.parametrize("name", GLOBES)
def test_closed_forms(name):
    f = Fields(GLOBES[name])
    # The default degree of a reduced grid is exact to 1e-10, and derivatives magnify that.
    limit = 1e-12 if f.u.ndim == 2 else 1e-8
    agree([bx.truncate(f.scalar, 1), bx.truncate(f.scalar)], [f.linear, f.scalar], limit)
    agree([bx.synthesize(bx.analyze(f.scalar), GLOBES[name])], [f.scalar], limit)
    agree(bx.gradient(f.scalar), f.gradient, limit)
    agree([bx.laplacian(f.scalar), bx.inverse_laplacian(f.scalar)], [f.laplacian, f.inverse_laplacian], limit)
    agree(bx.vorticity_divergence(f.u, f.v), f.vorticity_divergence, limit)
    agree(bx.streamfunction_potential(f.u, f.v), f.potentials, limit)
    agree([part for pair in bx.helmholtz(f.u, f.v) for part in pair], f.parts, limit)
    close(bx.power_spectrum(f.scalar).sel(degree=range(4)), POWER, limit)
    close(bx.kinetic_energy_spectrum(f.u, f.v).sel(degree=range(4)), ENERGY, limit)
    agree([bx.regrid(f.scalar, F.scalar), bx.regrid(F.scalar, f.scalar)], [F.scalar, f.scalar], limit)


def test_radius_and_lmax_reach_each_function():
    agree(bx.gradient(F.scalar, radius=2), [part * RADIUS / 2 for part in F.gradient])
    agree([bx.laplacian(F.scalar, lmax=1, radius=2)], [(2 - F.linear) / 2])
    agree([bx.inverse_laplacian(F.scalar, lmax=1, radius=2)], [(2 - F.linear) * 2])
    agree(bx.vorticity_divergence(F.u, F.v, radius=2), [part * RADIUS / 2 for part in F.vorticity_divergence])
    z = np.sin(np.radians(F.u.lat)) + 0 * F.u
    agree(bx.streamfunction_potential(F.u, F.v, lmax=1, radius=2)[:1], [-8 * z])
    agree(bx.helmholtz(F.u, F.v, lmax=1, radius=2)[0][:1], [4 * np.cos(np.radians(F.u.lat)) + 0 * F.u])
    close(bx.kinetic_energy_spectrum(F.u, F.v, lmax=1, radius=2), ENERGY[:2])
    agree(
        [bx.regrid(F.scalar, F.u, lmax=1), bx.synthesize(bx.analyze(F.scalar), F.u, lmax=1)], [F.linear] * 2
    )


@pytest.mark.parametrize(
    ("name", "lmax"),
    [("poles", 11), ("Gauss, westward", 9), ("square", 5), ("a cyclic column", 11), ("HEALPix", 8)],
)
def test_a_random_field_of_the_default_degree(name, lmax):
    spectrum, blank = bfsht.Spectrum(lmax), Fields(GLOBES[name]).scalar
    expected = random_coefficients(spectrum)
    north, east = (np.radians(angle.values) for angle in xr.broadcast(blank.lat, blank.lon))
    found = bx.analyze(blank.copy(data=direct_sum(spectrum, expected, np.pi / 2 - north, east)))
    assert found.dims == ("harmonic",)
    assert np.array_equal([found.degree, found.order], [spectrum.degrees, spectrum.orders])
    close(found, expected, 1e-10)


def test_coefficients_are_read_by_their_labels():
    found = bx.analyze(F.scalar)
    close(found.set_xindex(["degree", "order"]).sel(degree=1, order=1), -np.sqrt(2 * np.pi / 3))
    for whole in (
        found.sortby("degree"),
        found[::-1].rename(harmonic="n"),
        found.set_xindex(["degree", "order"]),
    ):
        agree([bx.synthesize(whole, F.u)], [F.scalar])
    agree([bx.synthesize(found.where(found.degree < 2, drop=True), F.u)], [F.linear])
    agree([bx.synthesize(found[found.degree == 2], F.u)], [F.scalar - F.linear])
    agree([bx.synthesize(found.real[found.degree < 2], F.u)], [F.linear])


@pytest.mark.parametrize(
    "like",
    [
        regular([40.0, 41, 42], [-10.0, -5, 0, 5]),
        regular([10.0, 50, 20], [3.0, 40, 41]),
        regular([10.0, 50], [3.0, 40, 41]),
        regular([0.0]),
        regular(longitude=[0.0, 180]),
        regular(30.0),
        regular(30.0, 70.0),
        listed([10.0, 20, 30], [5.0, 10, 15]),
        listed([10.0], [5.0]),
        xr.Dataset(coords={"lat": (("y", "x"), [[1.0, 2], [4, 6]]), "lon": (("y", "x"), [[1.0, 8], [2, 7]])}),
    ],
)
def test_any_points_are_a_target(like):
    agree([bx.regrid(F.scalar, like)], [Fields(like).scalar])


def test_regridding_drops_the_waves_that_a_coarser_map_would_alias():
    coarse = regular(gauss_latitudes(4), np.arange(0, 360, 45))
    fine, on_coarse = (
        np.cos(np.radians(own.lat)) ** 7 * np.cos(np.radians(7 * own.lon)) for own in (F.u, coarse)
    )
    agree([bx.regrid(F.scalar + fine, coarse)], [Fields(coarse).scalar])
    agree([bx.regrid(fine, coarse, lmax=7)], [on_coarse])


@pytest.mark.parametrize("dims", [("time", "level", "lat", "lon"), ("lon", "level", "lat", "time")])
def test_other_dimensions_and_coordinates_stay(dims):
    times = xr.date_range("2000-02-29", periods=2, calendar="360_day", use_cftime=True)
    scale = xr.DataArray([[1, 2, 3], [4, 5, 6]], {"time": times, "level": [850, 500, 200]})
    scale = scale.assign_coords(member=7, day=("time", ["a", "b"]))
    scalar, u, v, *expected = (
        (scale * own).assign_coords(land=F.u > 0).transpose(*dims)
        for own in (F.scalar, F.u, F.v, *F.vorticity_divergence)
    )
    agree(bx.vorticity_divergence(u, v), expected)
    power = bx.power_spectrum(scalar, lmax=3)
    assert power.dims == (("time", "level", "degree") if dims[0] == "time" else ("degree", "level", "time"))
    agree([power], [(scale**2 * xr.DataArray(POWER, {"degree": range(4)})).transpose(*power.dims)])

    # Of `like`, only the grid counts.
    other = Fields(octahedral(8)).scalar
    like = other.expand_dims(time=5).assign_coords(member=8, height=2)
    agree([bx.regrid(scalar, like).transpose("time", "level", ...)], [scale * other])
    assert bx.analyze(scalar.isel(time=[]), lmax=1).sizes == {"time": 0, "level": 3, "harmonic": 3}


def test_more_fields_than_go_through_at_once():
    scale = xr.DataArray(np.arange(1.0, 2001), dims="time")
    f = Fields(GLOBES["shuffled octahedral"])
    agree(bx.gradient(scale * f.scalar, lmax=2), [scale * part for part in f.gradient])


@pytest.mark.parametrize(("dtype", "limit"), [("f8", 1e-13), ("f4", 3e-6)])
@pytest.mark.parametrize(
    ("globe", "lmax", "is_moved"),
    [
        (regular(), 11, True),
        (regular(np.linspace(-90, 90, 12), np.arange(7.5, 360, 15)), 10, True),
        (regular(), 4, True),
        (regular([90.0, -90]), 0, True),
        (regular(np.arange(-80.0, 90, 20)), 8, True),
        (regular(np.arange(81.0, -90, -18)), 8, True),
        (regular(np.linspace(90, -90, 181), np.arange(-180, 180, 15)), 11, True),
        (regular(longitude=np.arange(0, 360, 24)), 7, False),
        (regular(longitude=np.arange(360, 0, -15)), 11, False),
        (regular(longitude=np.linspace(0, 360, 26)), 11, False),
    ],
)
def test_many_fields_of_noise_get_a_plans_own_analysis(globe, lmax, is_moved, dtype, limit):
    """On a small equiangular grid they go through Gauss rings. Noise has all that its rings can hold."""
    plan = bfsht.Plan(bfsht.Grid.from_coordinates(globe.lat, globe.lon), lmax)
    noise = np.random.default_rng(2).normal(size=(2, 70, *plan.grid.shape))
    u, v = (xr.DataArray(own.astype(dtype), globe.coords, ["time", "lat", "lon"]) for own in noise)
    close(bx.analyze(u, lmax=lmax), plan.analyze(noise[0]), limit)
    assert isinstance([*PLANS.entries.values()][-1].transforms, ThroughGauss) == is_moved
    for ours, theirs in [
        (bx.vorticity_divergence, plan.apply_winds),
        (bx.streamfunction_potential, plan.apply_potentials),
    ]:
        close(ours(u, v, lmax=lmax, radius=2), plan.synthesize(theirs("analysis", *noise, radius=2)), limit)


@pytest.mark.parametrize(("given", "computed"), [("f4", "f4"), (">f4", "f4"), (">f8", "f8"), ("i4", "f8")])
def test_precision(given, computed):
    field = (1e6 * F.scalar).round().astype(given)
    smooth, coefficients = bx.truncate(field, 1), bx.analyze(field)
    assert smooth.dtype == bx.power_spectrum(field).dtype == coefficients.real.dtype == np.dtype(computed)
    agree([smooth], [1e6 * F.linear], 1e-6)
    assert bx.vorticity_divergence(field, F.v)[0].dtype == np.float64


def test_single_precision_holds_the_earths_scales():
    for f in (F, Fields(healpix(4))):
        scalar, u, v = (own.astype(np.float32) for own in (f.scalar, f.u, f.v))
        agree([bx.inverse_laplacian(scalar)], [f.inverse_laplacian], 1e-5)
        agree(bx.streamfunction_potential(u, v), f.potentials, 1e-5)
        close(bx.kinetic_energy_spectrum(u, v, lmax=3), ENERGY, 1e-5)


def test_names_and_units():
    t = F.scalar.rename("t").assign_attrs(units="K", long_name="air", actual_range=[0, 9], GRIB_N=6)
    u, v = F.u.assign_attrs(units="m s**-1", standard_name="eastward_wind"), F.v.assign_attrs(units="m/s")
    results = [
        *(bx.analyze(t), bx.synthesize(bx.analyze(t), t), bx.truncate(t, 1), bx.regrid(t, t)),
        *(*bx.gradient(t), bx.laplacian(t), bx.inverse_laplacian(t), bx.power_spectrum(t)),
        *(*bx.vorticity_divergence(u, v), *bx.streamfunction_potential(u, v), *bx.helmholtz(u, v)[1]),
        bx.kinetic_energy_spectrum(u, v),
    ]
    assert [f"{result.name}: {result.units}" for result in results] == [
        *["t: K"] * 4,
        *["t_eastward_gradient: K m-1", "t_northward_gradient: K m-1", "t_laplacian: K m-2"],
        *["t_inverse_laplacian: K m2", "t_power: K2", "vorticity: s-1", "divergence: s-1"],
        *["streamfunction: m2 s-1", "velocity_potential: m2 s-1", "u_divergent: m s-1", "v_divergent: m s-1"],
        "kinetic_energy: m2 s-2",
    ]
    assert results[2].attrs == {"units": "K", "long_name": "air", "GRIB_N": 6}
    assert results[3].attrs == {"units": "K", "long_name": "air"}
    assert results[6].long_name == "Laplacian of air"
    assert [result.standard_name for result in results[9:13]] == [
        *["atmosphere_relative_vorticity", "divergence_of_wind"],
        *["atmosphere_horizontal_streamfunction", "atmosphere_horizontal_velocity_potential"],
    ]
    assert bx.vorticity_divergence(F.u, F.v)[0].attrs == {"long_name": "Relative vorticity"}
    assert bx.vorticity_divergence(F.u, v)[0].units == "s-1" and not F.u.attrs
    assert t.attrs["actual_range"] == [0, 9]


@pytest.mark.parametrize(
    ("units", "square_per_metre"),
    [
        ("kg m-2 s-1", "kg2 m-5 s-2"),
        ("W/m^2", "W2 m-5"),
        ("m**2 s**-2", "m3 s-4"),
        ("meters per second", "m s-2"),
        ("m.s⁻¹", "m s-2"),
        ("ms-1", "m s-2"),
        ("M/S", "m s-2"),
        ("kg CO2 m-2", "(kg CO2 m-2)2 m-1"),
        ("kgN2O/kg", "(kgN2O/kg)2 m-1"),
        ("kg/kg", "m-1"),
        ("1/s", "s-2 m-1"),
        ("1", "m-1"),
        ("1e-3", "(1e-3)2 m-1"),
        ("m of water equivalent", "(m of water equivalent)2 m-1"),
    ],
)
def test_units_as_files_spell_them(units, square_per_metre):
    assert product(units, 2, -1) == square_per_metre


def test_a_pint_quantity_gives_its_units():
    u, v = (own.copy(data=pint.Quantity(own.values, "m/s")) for own in (F.u, F.v))
    found = bx.vorticity_divergence(u, v)
    agree(found, F.vorticity_divergence)
    assert found[0].units == "s-1"
