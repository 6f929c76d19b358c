"""Times whole jobs of bfsht.xarray, each with its plan, against ducc0 and windspharm on one thread.

The contestants take turns, and a speed-up is the median over the rounds. Every result is checked.
"""

import argparse
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ducc0
import numpy as np
import windspharm.standard
import windspharm.xarray
import xarray as xr
from numpy.typing import NDArray

import bfsht
import bfsht.xarray as bx
from bfsht.xarray._plans import PLANS
from bfsht.xarray._surface import degrees

Array = NDArray[Any]
# Each gives a sequence of arrays.
Way = Callable[[], Any]
RADIUS, LMAX = 6371229.0, 719


def globe(nlat: int) -> dict[str, Array]:
    return {"latitude": np.linspace(90, -90, nlat), "longitude": np.linspace(0, 360, 2 * nlat - 1)[:-1]}


def random_coefficients(spectrum: bfsht.Spectrum, *batch: int) -> Array:
    real, imaginary = np.random.default_rng(0).normal(size=(2, *batch, spectrum.count))
    return real + 1j * imaginary * (spectrum.orders > 0)


def timed(way: Way, expected: Sequence[Array]) -> float:
    """Starts with no plan."""
    PLANS.entries.clear()
    degrees.cache_clear()
    start = time.perf_counter()
    results = way()
    seconds = time.perf_counter() - start
    for result, wanted in zip(results, expected, strict=True):
        limit = 1e-4 if result.dtype.char in "fF" else 1e-10
        if not np.abs(np.asarray(result) - wanted).max() <= limit * np.abs(wanted).max():
            raise SystemExit(f"{way} gives a wrong result")
    return seconds


def race(
    case: str, ours: Way, theirs: dict[str, Way], expected: Sequence[Array], rounds: int, goal: int
) -> None:
    times = np.array([[timed(way, expected) for way in (ours, *theirs.values())] for _ in range(rounds)]).T
    for name, peer in zip(theirs, times[1:], strict=True):
        speedup = np.median(peer / times[0])
        cells = case, f"{np.median(times[0]):.3g} s", name, f"{np.median(peer):.3g} s", f"{speedup:.2f}"
        print("|", " | ".join(cells), "|" if speedup >= goal else f"| below the goal of {goal}", flush=True)


def ducc_analysis(values: Array, lmax: int) -> Array:
    """It takes one field in a call."""
    result = np.empty((len(values), 1, (lmax + 1) * (lmax + 2) // 2), np.result_type(values, np.complex64))
    for field, alm in zip(values, result, strict=True):
        ducc0.sht.analysis_2d(map=field[None], alm=alm, spin=0, lmax=lmax, geometry="CC")
    return result[:, 0]


def ducc_synthesis(coefficients: Array, lmax: int, out: Array) -> Array:
    for alm, field in zip(coefficients, out, strict=True):
        ducc0.sht.synthesis_2d(alm=alm[None], map=field[None], spin=0, lmax=lmax, geometry="CC")
    return out


def ducc_truncation(values: Array, lmax: int) -> Array:
    result = np.empty_like(values)
    for index in range(len(values)):
        ducc_synthesis(ducc_analysis(values[index : index + 1], lmax), lmax, result[index : index + 1])
    return result


def scalars(count: int, dtype: type, rounds: int, goal: int) -> None:
    spectrum, coords = bfsht.Spectrum(LMAX), {"time": np.arange(count), **globe(721)}
    one, scale = random_coefficients(spectrum, 1), np.linspace(1, 2, count)[:, None]
    case = f"{count} × 721 × 1440, {np.dtype(dtype)}"

    def fields(lmax: int) -> Array:
        first = ducc_synthesis(one * (spectrum.degrees <= lmax), LMAX, np.empty((1, 721, 1440)))
        return (scale[..., None] * first).astype(dtype)

    field = xr.DataArray(fields(LMAX), coords)
    peer: dict[str, Way] = {"ducc0": lambda: [ducc_analysis(field.values, LMAX)]}
    race(f"`analyze`, {case}", lambda: [bx.analyze(field)], peer, [scale * one], rounds, goal)
    # ducc0's analysis to a low degree is a plain sum, which is exact only without the highest degrees.
    field.values = fields(400)
    peer = {"ducc0": lambda: [ducc_truncation(field.values, 255)]}
    race(f"`truncate` to 255, {case}", lambda: [bx.truncate(field, 255)], peer, [fields(255)], rounds, goal)


def windspharm_with_labels(u: xr.DataArray, v: xr.DataArray) -> Any:
    return windspharm.xarray.VectorWind(u, v, rsphere=RADIUS).vrtdiv()


def windspharm_in_a_loop(u: Array, v: Array) -> Array:
    """It is fastest on one field at a time, which stays in the cache, if one object serves them all."""
    wind = windspharm.standard.VectorWind(u[0, 0], v[0, 0], rsphere=RADIUS)
    # Its results have the latitude fastest, and stay so.
    results = np.empty((2, *u.shape[:2], 144, 73), u.dtype).swapaxes(-1, -2)
    for index in np.ndindex(u.shape[:2]):
        wind.u, wind.v = u[index], v[index]
        results[0][index], results[1][index] = wind.vrtdiv()
    return results


def winds(days: int, rounds: int) -> None:
    coords = {"time": np.arange(days), "level": np.arange(17), **globe(73)}
    plan = bfsht.Plan(bfsht.Grid.equiangular("poles", 73, 144), 70)
    coefficients = 1e-6 * random_coefficients(plan.spectrum, 2, 17) * (plan.spectrum.degrees > 0)
    scale = np.linspace(1, 2, days, dtype=np.float32)[:, None, None, None]
    u, v, *expected = (
        scale * own.astype(np.float32)
        for own in (*plan.synthesize_winds(*coefficients, radius=RADIUS), *plan.synthesize(coefficients))
    )
    labelled = [xr.DataArray(own, coords) for own in (u, v)]
    peers: dict[str, Way] = {
        "windspharm.xarray": partial(windspharm_with_labels, *labelled),
        "windspharm in a loop": partial(windspharm_in_a_loop, u, v),
    }
    case = f"`vorticity_divergence`, {days} × 17 × 73 × 144, float32"
    race(case, partial(bx.vorticity_divergence, *labelled), peers, expected, rounds, 3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["one", "hundred", "winds"], help="run just these cases")
    parser.add_argument(
        "--rounds", type=int, default=3, help="for a batch; one field gets seven times as many"
    )
    arguments = parser.parse_args()
    print(f"ducc0 {ducc0.__version__} on vectors of {ducc0.misc.native_vector_lengths()[1]} doubles")
    print("| Job | bfsht | Peer | Its time | Speed-up |\n|---|---|---|---|---|")
    for name, count, rounds, goal in [
        ("one", 1, 7 * arguments.rounds, 1),
        ("hundred", 100, arguments.rounds, 2),
    ]:
        if arguments.only in (None, name):
            scalars(count, np.float64, rounds, goal)
            scalars(count, np.float32, rounds, goal)
    if arguments.only in (None, "winds"):
        winds(365, arguments.rounds)


if __name__ == "__main__":
    main()
