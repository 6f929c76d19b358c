"""Analysis, which on HEALPix is a fit, since the sum over its pixels is exact at no degree above 0."""

import warnings

import numpy as np

from .._accuracy import AccuracyWarning
from .._grid import Grid
from .._inputs import Array
from .._least_squares import Convergence
from .._plan import Plan

# A fit takes about as long as this many transforms.
FIT_TRANSFORMS = 14


def is_healpix(grid: Grid) -> bool:
    return grid.description.startswith("a HEALPix grid")


def tolerance(values: Array) -> float:
    return 1e-6 if values.dtype == np.float32 else 1e-12


def report(plan: Plan, convergence: Convergence) -> None:
    if not convergence.converged:
        warnings.warn(
            f"the fit to degree {plan.spectrum.lmax} on HEALPix did not converge; use a lower lmax",
            AccuracyWarning,
            stacklevel=1,
        )


def scalar(plan: Plan, field: Array, out: Array | None = None) -> Array:
    if not is_healpix(plan.grid):
        return plan.analyze(field, out=out)
    coefficients, convergence = plan.least_squares(field, tolerance=tolerance(field), out=out)
    report(plan, convergence)
    return coefficients


def winds(plan: Plan, u: Array, v: Array, radius: float) -> tuple[Array, Array]:
    """The coefficients of the vorticity and the divergence."""
    if not is_healpix(plan.grid):
        return plan.analyze_winds(u, v, radius=radius)
    vorticity, divergence, convergence = plan.least_squares_winds(u, v, radius=radius, tolerance=tolerance(u))
    report(plan, convergence)
    return vorticity, divergence


def potentials(plan: Plan, u: Array, v: Array, radius: float) -> tuple[Array, Array]:
    """The coefficients of the stream function and the velocity potential."""
    if not is_healpix(plan.grid):
        return plan.apply_potentials("analysis", u, v, radius=radius)
    stream, potential, convergence = plan.least_squares_potentials(
        u, v, radius=radius, tolerance=tolerance(u)
    )
    report(plan, convergence)
    return stream, potential
