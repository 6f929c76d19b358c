"""The warning of an analysis that cannot be accurate."""

import numpy as np

from . import _native
from ._grid import Grid
from ._precision import Keywords
from ._spectrum import Spectrum

# The largest relative error that passes without a warning.
LIMIT = 0.01


class AccuracyWarning(UserWarning):
    """An analysis has an error above 1% for fields up to the plan's degree, because of its grid.

    bfsht.xarray also gives it if a fit does not converge, or if a grid's default degree is very low.
    """


def doubt(handle: _native.Plan, grid: Grid, spectrum: Spectrum, options: Keywords) -> str:
    """What to warn of, or nothing, for a plan that allows analysis.

    The advice also reaches the users of bfsht.xarray, who cannot set the options of a plan.
    """
    _, _, tolerance = handle.deciding_options()
    if dict(options)["plain_quadrature"] or _is_known_to_be_sound(handle, grid, spectrum.lmax):
        return ""
    error = _round_trip_error(handle, grid, spectrum)
    if error <= max(LIMIT, 10 * tolerance):
        return ""
    assert grid.weights is not None
    ratio = grid.weights @ grid.ring_lengths / (4 * np.pi)
    if abs(ratio - 1) > LIMIT:
        cause = f"The weights of all points sum to {ratio:.4g} times 4 pi, and should sum to 4 pi"
    else:
        cause = "Lower lmax, or use least squares"
    return (
        f"analysis to degree {spectrum.lmax} has an error of about {error:.0%} on {grid.description}. "
        f"{cause}. To accept this error, filter out bfsht.AccuracyWarning"
    )


def _is_known_to_be_sound(handle: _native.Plan, grid: Grid, lmax: int) -> bool:
    """Whether that is clear for less than the cost of a round trip."""
    if grid.ring_count == grid.points:
        return False
    # HEALPix is made for the degrees up to 2 nside, where the estimate is far too cautious.
    if "HEALPix" in grid.description and 2 * lmax <= grid.ring_count + 1:
        return True
    return handle.trusted_degree(LIMIT) == lmax


def _round_trip_error(handle: _native.Plan, grid: Grid, spectrum: Spectrum) -> float:
    """For a random field in which all harmonics have the same power."""
    real = np.float32 if handle.is_single() else np.float64
    flat = Spectrum(spectrum.lmax, layout="real")
    given = flat.convert(np.random.default_rng(0).standard_normal(flat.count).astype(real), spectrum)
    values = np.empty(grid.points, given.dtype if spectrum.layout == "complex" else real)
    found = np.empty_like(given)
    handle.apply("synthesis", ("scalar", None), 1, [given], [values])
    handle.apply("analysis", ("scalar", None), 1, [values], [found])
    return float(np.sqrt(spectrum.power(found - given).sum() / spectrum.power(given).sum()))
