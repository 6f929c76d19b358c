"""The dimensions `harmonic` and `degree`."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from .._inputs import Array
from .._spectrum import Spectrum
from ._apply import Axes
from ._job import Layout


def harmonic_axes(lmax: int) -> Axes:
    """Those of the packed layout: for each order, the degrees from that to lmax."""
    every = np.arange(lmax + 1)
    degrees = np.concatenate([every[order:] for order in range(lmax + 1)])
    orders = np.repeat(every, lmax + 1 - every)
    coords = {
        "degree": xr.Variable("harmonic", degrees, {"long_name": "Degree"}),
        "order": xr.Variable("harmonic", orders, {"long_name": "Order"}),
    }
    return Axes(("harmonic",), coords, Layout(orders.shape, orders.shape), is_complex=True)


def degree_axes(lmax: int) -> Axes:
    coords = {"degree": xr.Variable("degree", np.arange(lmax + 1), {"long_name": "Degree"})}
    return Axes(("degree",), coords, Layout((lmax + 1,), (lmax + 1,)))


@dataclass(frozen=True, eq=False)
class Packing:
    """Takes coefficients in any order, and with any left out, to the packed layout."""

    lmax: int
    # The indices of those that are kept, and their indices in the packed layout. None if they are in it.
    moves: tuple[Array, Array] | None

    def pack(self, coefficients: Array, spectrum: Spectrum) -> Array:
        if self.moves is None:
            return coefficients
        packed = np.zeros((len(coefficients), spectrum.count), coefficients.dtype)
        packed[:, self.moves[1]] = coefficients[:, self.moves[0]]
        return packed


def read_harmonics(coefficients: xr.DataArray, lmax: int | None) -> tuple[Axes, Packing]:
    """The dimension of the coordinates `degree` and `order`, and where its entries up to lmax belong."""
    variables = coefficients.coords.variables
    dims = {variables[name].dims if name in variables else () for name in ("degree", "order")}
    if [len(own) for own in dims] != [1] or not variables["degree"].size:
        raise ValueError(
            "coefficients must have the coordinates 'degree' and 'order' along one dimension that is not "
            "empty, as analyze gives them"
        )
    given = np.array([variables["degree"].values, variables["order"].values])
    if given.dtype.kind not in "fiu" or not np.all(
        (given == given.round()) & (0 <= given[1]) & (given[1] <= given[0])
    ):
        raise ValueError("the degrees and orders of coefficients must be integers with 0 <= order <= degree")
    degrees, orders = given.astype(np.int64, copy=False)
    lmax = int(degrees.max() if lmax is None else min(lmax, degrees.max()))
    count = Spectrum(lmax).count
    kept = np.flatnonzero(degrees <= lmax)
    places = (orders * (2 * lmax + 1 - orders) // 2 + degrees)[kept]
    is_packed = degrees.size == count and np.array_equal(places, np.arange(count))
    if not is_packed and np.unique(places).size < places.size:
        raise ValueError("coefficients has the same degree and order twice")
    axes = Axes(dims.pop(), {}, Layout(degrees.shape, degrees.shape), is_complex=True)
    return axes, Packing(lmax, None if is_packed else (kept, places))
