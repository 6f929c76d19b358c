"""Plots the vorticity and the kinetic-energy spectrum of the global winds in a NetCDF file.

The last two dimensions of the winds must be latitude and longitude. Of any others, the first entry is taken.
"""

import argparse
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from numpy.typing import NDArray

import bfsht

RADIUS = 6.371e6


def write_input(path: Path) -> None:
    """Writes two jets with random eddies, in float32 and from the south, as many models do."""
    latitude, longitude = np.linspace(-90, 90, 91), np.arange(-180.0, 180.0, 2)
    plan = bfsht.Plan(bfsht.Grid.from_coordinates(latitude, longitude), 89, expected_transforms=2)

    # White noise has a power of about l in degree l, and the energy is the power of the vorticity over l².
    random = np.random.default_rng(1)
    noise = random.normal(size=(2, plan.spectrum.count, 2)) @ [1, 1j]
    degree = np.arange(90)
    vorticity = plan.spectrum.filter(noise[0], 2.5e-5 * degree**2 / (6.0**3 + degree**3))
    divergence = plan.spectrum.filter(noise[1], 5e-8 * degree / (6.0 + degree))
    u, v = plan.synthesize_winds(vorticity, divergence, radius=RADIUS)
    u += 40 * np.sin(np.radians(2 * latitude[:, None])) ** 8

    winds = {"u": u, "v": v}
    variables = {
        name: (("lat", "lon"), w.astype(np.float32), {"units": "m s-1"}) for name, w in winds.items()
    }
    xr.Dataset(variables, coords={"lat": latitude, "lon": longitude}).to_netcdf(path)


def diagnose(u: xr.DataArray, v: xr.DataArray) -> tuple[xr.DataArray, NDArray[np.float64]]:
    """The vorticity, and for each degree from 1 on the energy of the rotational and of the divergent wind."""
    latitude, longitude = (u[name] for name in u.dims)
    grid = bfsht.Grid.from_coordinates(latitude, longitude)
    lmax = min(latitude.size - 2, longitude.size // 2 - 1)
    plan = bfsht.Plan(grid, lmax, expected_transforms=3)
    vorticity, divergence = plan.analyze_winds(u, v, radius=RADIUS)

    degree = np.arange(1, lmax + 1)
    power = plan.spectrum.power([vorticity, divergence])[:, 1:]
    energy = RADIUS**2 * power / (2 * degree * (degree + 1))
    return xr.DataArray(plan.synthesize(vorticity), u.coords, u.dims), energy


def plot(vorticity: xr.DataArray, energy: NDArray[np.float64], path: Path) -> None:
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    chart, spectrum = figure.subplots(1, 2, width_ratios=[2, 1])

    latitude, longitude = (vorticity[name] for name in vorticity.dims)
    values = 1e5 * vorticity.to_numpy()
    limit = np.percentile(abs(values), 99.9)
    mesh = chart.pcolormesh(longitude, latitude, values, cmap="RdBu_r", vmin=-limit, vmax=limit)
    chart.set(title="Vorticity", xlabel="Longitude (°)", ylabel="Latitude (°)")
    figure.colorbar(mesh, label="10⁻⁵ s⁻¹", extend="both")

    degree = np.arange(1, energy.shape[1] + 1)
    spectrum.loglog(degree, energy[0], label="Rotational")
    spectrum.loglog(degree, energy[1], label="Divergent")
    tail = degree[len(degree) // 10 :]
    spectrum.loglog(tail, 4 * energy[0, tail[0] - 1] * (tail / tail[0]) ** -3.0, "k--", label="Slope −3")
    spectrum.set(title="Kinetic energy", xlabel="Degree", ylabel="m² s⁻²")
    spectrum.legend(loc="upper right", fontsize="small")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("winds", type=Path, help="the NetCDF file")
    parser.add_argument("picture", type=Path, help="the picture to write")
    parser.add_argument(
        "--names", nargs=2, default=["u", "v"], metavar=("U", "V"), help="the winds' variables"
    )
    parser.add_argument("--write-input", action="store_true", help="first write made-up winds to a new file")
    arguments = parser.parse_args()
    if arguments.write_input:
        if arguments.winds.exists():
            parser.error(f"{arguments.winds} exists; leave out --write-input to read it")
        write_input(arguments.winds)

    with xr.open_dataset(arguments.winds) as file:
        winds = [file[name] for name in arguments.names]
        u, v = (wind.isel(dict.fromkeys(wind.dims[:-2], 0)).load() for wind in winds)
    if u.isnull().any() or v.isnull().any():
        parser.error("the winds have missing values, which only Plan.least_squares_winds can leave out")
    vorticity, energy = diagnose(u, v)
    plot(vorticity, energy, arguments.picture)
    print(
        f"mean kinetic energy: {energy[0].sum():.3f} rotational and {energy[1].sum():.3f} divergent, in m2/s2"
    )


if __name__ == "__main__":
    main()
