"""A program written for bfsht.xarray of 0.1.2. Never edit it."""

import numpy as np
import xarray as xr

import bfsht.xarray as bx


def check(result: xr.DataArray, expected: xr.DataArray, name: str, units: str) -> None:
    xr.testing.assert_allclose(result, expected, atol=1e-12 * float(abs(expected).max()))
    assert (result.name, result.attrs["units"]) == (name, units)


def main() -> None:
    globe = xr.Dataset(coords={"lat": np.linspace(-90, 90, 7), "lon": np.arange(-180, 180, 30)})
    sin, cos = (turn(np.radians(globe.lat)) + 0 * globe.lon for turn in (np.sin, np.cos))
    t = sin.rename("t").assign_attrs(units="K")

    coefficients = bx.analyze(field=t, lmax=1)
    assert coefficients.dims == ("harmonic",) and bx.analyze(t).degree.max() == 5
    assert [*coefficients.degree] == [0, 1, 1] and [*coefficients.order] == [0, 0, 1]
    np.testing.assert_allclose(coefficients, [0, np.sqrt(4 * np.pi / 3), 0], atol=1e-14)
    check(bx.synthesize(coefficients=coefficients, like=globe, lmax=1), sin, "t", "K")
    check(bx.truncate(t, 1), bx.truncate(field=t, lmax=2), "t", "K")
    check(bx.regrid(field=t, like=t[2:5, :3], lmax=1), sin[2:5, :3], "t", "K")
    check(bx.gradient(t)[1], cos / 6371229, "t_northward_gradient", "K m-1")
    assert bx.gradient(field=t, lmax=1, radius=1)[0].name == "t_eastward_gradient"
    check(bx.laplacian(field=t, lmax=1, radius=1), -2 * sin, "t_laplacian", "K m-2")
    check(bx.inverse_laplacian(field=t, lmax=1, radius=1), -sin / 2, "t_inverse_laplacian", "K m2")
    first = xr.DataArray([0, 1 / 3], {"degree": [0, 1]})
    check(bx.power_spectrum(field=t, lmax=1), first, "t_power", "K2")

    u, v = cos.assign_attrs(units="m/s"), (2 * cos).assign_attrs(units="m/s")
    vorticity, divergence = bx.vorticity_divergence(u=u, v=v[::-1], lmax=1, radius=1)
    check(vorticity, 2 * sin, "vorticity", "s-1")
    check(divergence, -4 * sin, "divergence", "s-1")
    stream, potential = bx.streamfunction_potential(u=u, v=v, lmax=1, radius=1)
    check(stream, -sin, "streamfunction", "m2 s-1")
    check(potential, 2 * sin, "velocity_potential", "m2 s-1")
    (rotational, _), (_, divergent) = bx.helmholtz(u=u, v=v, lmax=1, radius=1)
    check(rotational, u, "u_rotational", "m s-1")
    check(divergent, v, "v_divergent", "m s-1")
    check(bx.kinetic_energy_spectrum(u=u, v=v, lmax=1, radius=1), 5 * first, "kinetic_energy", "m2 s-2")
    print("the client of bfsht.xarray 0.1.2 passes")


if __name__ == "__main__":
    main()
