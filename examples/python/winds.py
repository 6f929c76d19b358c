"""Plots the vorticity and the kinetic-energy spectrum of the global winds in a NetCDF file.

Of any dimensions besides latitude and longitude, the map shows the first entry, and the spectrum the mean.
"""

import argparse
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import bfsht.xarray as bx


def write_input(path: Path) -> None:
    """Writes two jets with random eddies, in float32 and from the south, as many models do."""
    coords = {"time": range(8), "lat": np.linspace(-90, 90, 91), "lon": np.arange(-180.0, 180.0, 2)}
    blank = xr.DataArray(np.zeros((8, 91, 180)), coords)
    harmonics, random = bx.analyze(blank), np.random.default_rng(1)

    def eddies(amplitude: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
        noise = harmonics.copy(data=random.normal(size=(*harmonics.shape, 2)) @ [1, 1j])
        return bx.gradient(bx.inverse_laplacian(bx.synthesize(noise * amplitude, blank)))

    # White noise has a power of about l in degree l, and the energy is the power of the vorticity over l².
    degree = harmonics.degree
    stream = eddies(2.5e-5 * degree**2 / (6.0**3 + degree**3))
    potential = eddies(5e-8 * degree / (6.0 + degree))
    u = potential[0] - stream[1] + 40 * np.sin(np.radians(2 * blank.lat)) ** 8
    v = potential[1] + stream[0]
    winds = xr.Dataset({"u": u, "v": v}).astype(np.float32)
    winds.u.attrs = winds.v.attrs = {"units": "m s-1"}
    winds.to_netcdf(path)


def plot(vorticity: xr.DataArray, energies: dict[str, xr.DataArray], path: Path) -> None:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    chart, spectrum = figure.subplots(1, 2, width_ratios=[2, 1])
    vorticity.plot.pcolormesh(ax=chart, robust=True, levels=17)
    chart.set(title="Vorticity", xlabel="Longitude (°)", ylabel="Latitude (°)")
    for name, energy in energies.items():
        energy.sel(degree=slice(1, None)).plot.line(ax=spectrum, xscale="log", yscale="log", label=name)
    spectrum.set(title="Spectrum")
    spectrum.legend(fontsize="small")
    figure.savefig(path, dpi=80)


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

    with xr.open_dataset(arguments.winds, chunks={}) as file:
        u, v = (file[name] for name in arguments.names)
        vorticity, _ = bx.vorticity_divergence(u, v)
        parts = zip(("rotational", "divergent"), bx.helmholtz(u, v), strict=True)
        spectra = xr.Dataset({name: bx.kinetic_energy_spectrum(*part) for name, part in parts})
        others = [name for name in spectra.dims if name != "degree"]
        mean = spectra.mean(others, keep_attrs=True).compute()
        plot(
            vorticity.isel(dict.fromkeys(others, 0)),
            {str(name): mean[name] for name in mean},
            arguments.picture,
        )
    total = mean.sum()
    print(f"mean kinetic energy: {total.rotational:.3f} rotational and {total.divergent:.3f} divergent")


if __name__ == "__main__":
    main()
