"""How bfsht.xarray finds the grid and aligns two components, and what it refuses."""

import re
from functools import partial
from typing import Any

import numpy as np
import pytest
import xarray as xr
from globes import ENERGY, Fields, agree, gauss_latitudes, healpix, listed, octahedral, regular
from support import close

import bfsht.xarray

# Some calls are wrong on purpose, which mypy is not to know.
bx: Any = bfsht.xarray
GLOBE = regular(gauss_latitudes(12))
F = Fields(GLOBE)
TIMES = xr.DataArray([1, 2, 3], {"time": np.array(["2001", "2002", "2003"], "M8[ns]")})
U, V = TIMES * F.u, TIMES * F.v


def marked(field, north, east, names=("a", "b")):
    coords = {"lat": field.lat.assign_attrs(north), "lon": field.lon.assign_attrs(east)}
    return field.assign_coords(coords).rename(lat=names[0], lon=names[1])


def mesh(field):
    latitude, longitude = (angle.variable for angle in xr.broadcast(field.lat, field.lon))
    return (
        field.drop_vars(["lat", "lon"])
        .assign_coords(XLAT=latitude, XLONG=longitude.T)
        .rename(lat="y", lon="x")
    )


def in_radians(field):
    return field.assign_coords(
        {name: np.radians(field[name]).assign_attrs(units="radian") for name in field.dims}
    )


FORMS = {
    "long names": lambda f: f.rename(lat="Latitude", lon="LONGITUDE"),
    "NCL's names": lambda f: f.rename(lat="g4_lat_0", lon="g4_lon_1"),
    "units": lambda f: marked(f, {"units": "degree_N"}, {"units": "degreesE"}),
    "standard names": lambda f: marked(f, {"standard_name": "latitude"}, {"standard_name": "longitude"}),
    "axes": lambda f: marked(f, {"axis": "Y", "units": "degrees"}, {"axis": "X", "units": "degrees"}),
    "attributes over names": lambda f: marked(
        f, {"units": "degrees_north"}, {"units": "degrees_east"}, ("lon", "lat")
    ),
    "auxiliary": lambda f: f.assign_coords(j=("lat", range(12))).swap_dims(lat="j"),
    "a mesh": mesh,
    "a mesh for each time": lambda f: xr.concat([mesh(f)] * 2, "time", coords="all"),
    "twice the same": lambda f: f.assign_coords(latitude=f.lat.astype(np.float32)),
    "a station besides": lambda f: f.assign_coords(site=((), 52.0, {"units": "degrees_north"})),
    "single precision": lambda f: f.assign_coords(lat=f.lat.astype(np.float32), lon=f.lon.astype(np.float32)),
    "two decimals": lambda f: f.assign_coords(lat=f.lat.round(2)),
    "radians": in_radians,
    "transposed": lambda f: f.T,
    "shuffled rings": lambda f: f.roll(lat=5, roll_coords=True),
    "listed": lambda f: f.stack(values=["lat", "lon"]).reset_index("values"),
}


@pytest.mark.parametrize("name", FORMS)
def test_the_grid_is_found(name):
    form = FORMS[name]
    agree(bx.gradient(form(F.scalar)), map(form, F.gradient))


@pytest.mark.parametrize(
    "name", [name for name in FORMS if name not in ("a mesh for each time", "a station besides")]
)
def test_v_may_have_another_form_than_u(name):
    agree(bx.vorticity_divergence(F.u, FORMS[name](F.v)), F.vorticity_divergence)
    agree(bx.vorticity_divergence(FORMS[name](F.u), F.v), map(FORMS[name], F.vorticity_divergence))


REORDERINGS = {
    "from the south": lambda f: f.sortby("lat"),
    "westward": lambda f: f.sortby("lon", ascending=False),
    "from -180": lambda f: f.assign_coords(lon=(f.lon + 180) % 360 - 180).sortby("lon"),
    "cyclic": lambda f: f.isel(lon=[*range(24), 0]).assign_coords(lon=np.linspace(0, 360, 25)),
    "times": lambda f: f.isel(time=[1, 2, 0]),
    "dimensions": lambda f: f.transpose("lon", "time", "lat"),
}


@pytest.mark.parametrize("name", REORDERINGS)
def test_v_is_aligned_by_its_labels(name):
    reorder, expected = REORDERINGS[name], [TIMES * own for own in F.vorticity_divergence]
    agree(bx.vorticity_divergence(U, reorder(V)), expected)
    agree(bx.vorticity_divergence(reorder(U), V), map(reorder, expected))


@pytest.mark.parametrize("globe", [octahedral(8), healpix(4)], ids=["octahedral", "HEALPix"])
def test_listed_points_are_aligned(globe):
    f, shuffle = Fields(globe), np.random.default_rng(1).permutation(globe.sizes["values"])
    for v in (f.v[shuffle], f.v.assign_coords(lon=(f.v.lon + 179) % 360 - 179)[shuffle], f.v.sortby("lat")):
        close(bx.kinetic_energy_spectrum(f.u, v, lmax=3), ENERGY, 1e-10)


@pytest.mark.parametrize(
    ("u", "v"), [("u", "v"), ("10U", "10V"), ("taux", "tauy"), ("eastward_wind", "northward_wind")]
)
def test_the_name_of_a_component_is_dropped_and_other_coordinates_of_v_are_kept(u, v):
    wind = xr.Dataset({u: F.u, v: F.v}).to_dataarray()
    found = bx.vorticity_divergence(wind.sel(variable=u), wind.sel(variable=v).assign_coords(level=500))
    agree(found, [own.assign_coords(level=500) for own in F.vorticity_divergence])


@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_levels_that_span_many_powers_of_ten_are_told_apart(dtype):
    levels = xr.DataArray([1, 2, 3], {"p": [700, 1e-5, 5e-5]})
    v = (levels * F.v).assign_coords(p=levels.p.astype(dtype))
    agree(bx.vorticity_divergence(levels * F.u, v[[0, 2, 1]]), [levels * f for f in F.vorticity_divergence])
    with pytest.raises(ValueError, match="coordinates 'p' differ"):
        bx.vorticity_divergence((levels * F.u)[[0, 1]], v[[0, 2]])


def test_the_bounds_of_cells_are_no_second_latitude():
    like = regular()
    like.lat.attrs = {"units": "degrees_north", "bounds": "edges"}
    like["edges"] = (like.lat + xr.DataArray([7.5, -7.5], dims="side")).assign_attrs(units="degrees_north")
    agree([bx.regrid(F.scalar, xr.decode_cf(like, decode_coords="all"))], [Fields(regular()).scalar])


def test_points_that_were_changed_in_place_are_read_again():
    stations = listed(np.array([10.0, 50, 20]), np.array([1.0, 2, 3]))
    for latitude in (30, 40):
        stations.lat.values[0] = latitude
        agree([bx.regrid(F.scalar, stations)], [Fields(stations).scalar])


def holed(value, **attrs):
    field = F.scalar.copy().assign_attrs(attrs)
    field[3, 4] = value
    return field


S, A = F.scalar, bx.analyze(F.scalar)
ROTATED = marked(S, {"standard_name": "grid_latitude"}, {"standard_name": "grid_longitude"}, ("lat", "lon"))
VALUE_ERRORS = [
    ("no latitude among its coordinates ['lon']", lambda: bx.analyze(S.drop_vars("lat"))),
    ("v has no longitude", lambda: bx.helmholtz(S, S.rename(lon="x"))),
    ("field has no latitude", lambda: bx.analyze(ROTATED)),
    ("ambiguous: the coordinates ['lat', 'lat_2'] differ", lambda: bx.analyze(S.assign_coords(lat_2=-S.lat))),
    ("longitude of like is ambiguous", lambda: bx.regrid(S, GLOBE.assign_coords(lon_u=[1, 2]))),
    ("it must hold one or more angles", lambda: bx.analyze(S.assign_coords(lat=S.lat.astype(str)))),
    ("it must hold one or more angles", lambda: bx.analyze(S.sel(lat=slice(-90, 90)))),
    ("'lat' and 'lon' of field are no grid", lambda: bx.analyze(S.assign_coords(lat=90 - S.lat))),
    (
        "they must be in degrees",
        lambda: bx.analyze(S.assign_coords(lon=np.radians(S.lon), lat=np.radians(S.lat))),
    ),
    ("regional grid", lambda: bx.analyze(S.sel(lat=slice(90, 0)))),
    ("least_squares can fit", lambda: bx.analyze(S.isel(lon=slice(1, None)))),
    ("least_squares can fit", lambda: bx.analyze(S.isel(lat=3))),
    ("because the longitudes are not equally spaced", lambda: bx.analyze(S.drop_isel(lon=5))),
    ("scattered grid: 3 points", lambda: bx.analyze(Fields(listed([1.0, 2, 3], [1.0, 2, 3])).scalar)),
    ("lmax is 12; it must be at most 11", lambda: bx.truncate(S, 12)),
    ("lmax is 12; it must be at most 11", lambda: bx.truncate(Fields(healpix(4)).scalar, 12)),
    ("lmax is -1", lambda: bx.truncate(S.chunk(), -1)),
    ("lmax is -1", lambda: bx.synthesize(A, S, lmax=-1)),
    ("radius is 0", lambda: bx.gradient(S.chunk(), radius=0)),
    ("radius is nan", lambda: bx.helmholtz(S, S, radius=np.nan)),
    ("missing values (NaN); fill them, or fit the rest by least squares", lambda: bx.analyze(holed(np.nan))),
    ("v has missing values (NaN)", lambda: bx.vorticity_divergence(S, holed(np.nan))),
    ("missing values (-inf)", lambda: bx.analyze(holed(-np.inf))),
    ("missing values (9.96921e+36)", lambda: bx.analyze(holed(9.96921e36).astype(np.float32))),
    ("missing values (-1.6375e+30)", lambda: bx.analyze(holed(-1.6375e30))),
    ("missing values (-999.9)", lambda: bx.analyze(holed(-999.9, missing_value=-999.9).astype(np.float32))),
    ("missing values (-9.96921e+36)", lambda: bx.analyze(holed(-9.96921e36))),
    ("missing values (3.40282e+38)", lambda: bx.analyze(holed(np.finfo("f4").max).astype("f4"))),
    ("missing values (1e+20)", lambda: bx.analyze(holed(1e20, _FillValue=np.float32(1e20)))),
    ("u has missing values (1e+20)", lambda: bx.helmholtz(holed(1e20, _FillValue=1e20).astype("f4"), S)),
    ("missing values (-32767)", lambda: bx.analyze(holed(-32767, _FillValue=np.int16(-32767)).astype("i2"))),
    ("units 'degrees_west'", lambda: bx.gradient(marked(S, {}, {"units": "degrees_west"}, S.dims))),
    ("units 'degree_S'", lambda: bx.regrid(S, marked(S, {"units": "degree_S"}, {}, S.dims))),
    ("use set_coords", lambda: bx.regrid(S, listed([1.0, 2], [3.0, 9]).reset_coords())),
    ("still packed", lambda: bx.analyze(S.assign_attrs(scale_factor=0.01))),
    ("it must hold real numbers", lambda: bx.analyze(S + 0j)),
    ("already has ['degree']", lambda: bx.power_spectrum(S.assign_coords(degree=3))),
    ("coordinates 'degree' and 'order'", lambda: bx.synthesize(S, S)),
    ("coordinates 'degree' and 'order'", lambda: bx.synthesize(A[:0], S)),
    ("0 <= order <= degree", lambda: bx.synthesize(A.assign_coords(order=-A.order), S)),
    ("the same degree and order twice", lambda: bx.synthesize(A[[0, 1, 1]], S)),
    ("coefficients has missing values (NaN); use fillna(0)", lambda: bx.synthesize(A.where(A.degree < 2), S)),
    ("different points", lambda: bx.helmholtz(U, V.assign_coords(lon=V.lon + 7.5))),
    ("different points", lambda: bx.helmholtz(U, V.assign_coords(lon=V.lon + 0.01))),
    ("different points", lambda: bx.helmholtz(U, V.assign_coords(lat=np.linspace(90, -90, 12)))),
    ("different points", lambda: bx.helmholtz(U[..., ::2], V)),
    ("different points", lambda: bx.helmholtz(Fields(regular()).u[::2], Fields(regular()).v)),
    ("different points", lambda: bx.helmholtz(U, V[..., ::2])),
    ("different points", lambda: bx.helmholtz(Fields(octahedral(8)).u, F.v)),
    ("different points", lambda: bx.helmholtz(*(Fields(healpix(4)).u.pipe(turned, by) for by in (0, 1)))),
    ("coordinates 'time' differ", lambda: bx.helmholtz(U[:2], V[1:])),
    ("coordinates 'time' differ", lambda: bx.helmholtz(U[0], V[1])),
    ("coordinates 'time' differ", lambda: bx.helmholtz(U[[0, 0, 1]], V[[1, 0, 0]])),
    ("coordinates 'time' differ", lambda: bx.helmholtz(U, V.convert_calendar("noleap"))),
    ("coordinates 'k' differ", lambda: bx.helmholtz(U.assign_coords(k="DJF"), V.assign_coords(k="JJA"))),
    ("coordinates 'k' differ", lambda: bx.helmholtz(U.assign_coords(k="u500"), V.assign_coords(k="v850"))),
    ("latitude[1] is 100", lambda: bx.regrid(S, listed([1.0, 100], [1.0, 2]))),
    ("coordinates 'p' differ", lambda: bx.helmholtz(U.assign_coords(p=500), V.assign_coords(p=850))),
    ("u has the dimensions {'time': 3} and v has {'time': 2}", lambda: bx.helmholtz(U, V[1:])),
    (
        "units 'm/s' and v has 'knots'",
        lambda: bx.helmholtz(U.assign_attrs(units="m/s"), V.assign_attrs(units="knots")),
    ),
]
TYPE_ERRORS = [
    ("field is a ndarray; it must be a DataArray", lambda: bx.analyze(S.values)),
    ("choose one of its variables", lambda: bx.analyze(S.to_dataset(name="s"))),
    ("like is a tuple", lambda: bx.regrid(S, (3, 6))),
    ("integer", lambda: bx.truncate(S, 3.0)),
]


def turned(field, degrees):
    return field.assign_coords(lon=field.lon + degrees)


@pytest.mark.parametrize(
    ("kind", "message", "call"),
    [(ValueError, *case) for case in VALUE_ERRORS] + [(TypeError, *case) for case in TYPE_ERRORS],
)
def test_a_refusal_names_its_cause(kind, message, call):
    with pytest.raises(kind, match=re.escape(message)):
        call()


def test_the_advice_on_missing_values_works():
    field = holed(np.nan)
    plan = bfsht.Plan(bfsht.Grid.from_coordinates(field.lat, field.lon), 2)
    close(plan.synthesize(plan.least_squares(field.to_masked_array())[0]), S, 1e-9)


def test_a_fit_on_healpix_that_does_not_converge_warns():
    noise = Fields(healpix(32)).scalar.copy(data=np.random.default_rng(0).normal(size=12288))
    with pytest.warns(bfsht.AccuracyWarning, match="did not converge"):
        bx.analyze(noise, lmax=95)


def test_a_reduced_grid_allows_an_inexact_degree_with_a_warning():
    field, advice = Fields(octahedral(32)).scalar, r"Lower lmax, .* filter out bfsht\.AccuracyWarning$"
    with pytest.warns(bfsht.AccuracyWarning, match=f"degree 63.*{advice}") as caught:
        assert bx.power_spectrum(field, lmax=63).size == 64
    assert "plain_quadrature" not in str(caught[0].message)


@pytest.mark.parametrize(
    ("globe", "lmax"),
    [(regular(longitude=[0.0]), 0), (regular(np.r_[-90:-19:2.0, 20:91:2.0]), 6)],
    ids=["a zonal mean", "no tropics"],
)
def test_a_default_degree_that_drops_most_of_a_field_warns(globe, lmax):
    field = Fields(globe).scalar
    for call in (partial(bx.power_spectrum, field), partial(bx.kinetic_energy_spectrum, field, field)):
        with pytest.warns(bfsht.AccuracyWarning, match=f"pass lmax={lmax}$") as caught:
            found = call()
        assert caught[0].filename == __file__ and found.identical(call(lmax=lmax))


def test_a_fill_value_that_no_point_holds_is_accepted():
    for fill in (np.nan, 1e300, np.float32(2.5), "none"):
        agree([bx.truncate(S.astype("f4").assign_attrs(missing_value=fill))], [S], 1e-5)
