"""A plan, with the analysis that suits its grid."""

import warnings

import numpy as np
from numpy.typing import DTypeLike

from .._accuracy import AccuracyWarning
from .._grid import Grid
from .._inputs import Array
from .._least_squares import Convergence
from .._outputs import Pair
from .._plan import Plan
from ._meridians import Meridians, are_small_and_even

# A fit takes about as long as this many transforms.
FIT_TRANSFORMS = 14
# For fewer transforms, the matrices of Meridians and a second plan cost more than they save.
FEWEST_THROUGH_GAUSS = 64


class Transforms:
    """`plan` is for synthesis only. Analysis goes through `scalar`, `winds` and `potentials`."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.spectrum, self.bytes = plan, plan.spectrum, plan.bytes

    def synthesize_each(self, coefficients: Pair, outs: tuple[Array, ...]) -> None:
        for given, out in zip(coefficients, outs, strict=True):
            self.plan.synthesize(given, out=out)

    def scalar(self, field: Array, out: Array | None = None) -> Array:
        return self.plan.analyze(field, out=out)

    def winds(self, u: Array, v: Array, radius: float) -> Pair:
        """The coefficients of the vorticity and the divergence."""
        return self.plan.analyze_winds(u, v, radius=radius)

    def potentials(self, u: Array, v: Array, radius: float) -> Pair:
        """The coefficients of the stream function and the velocity potential."""
        return self.plan.apply_potentials("analysis", u, v, radius=radius)


class Fits(Transforms):
    """For HEALPix, where the sum over the pixels is exact at no degree above 0."""

    @property
    def tolerance(self) -> float:
        return 1e-6 if self.plan.dtype == np.float32 else 1e-12

    def report(self, convergence: Convergence) -> None:
        if not convergence.converged:
            message = f"the fit to degree {self.spectrum.lmax} on HEALPix did not converge; use a lower lmax"
            warnings.warn(message, AccuracyWarning, stacklevel=1)

    def scalar(self, field: Array, out: Array | None = None) -> Array:
        coefficients, convergence = self.plan.least_squares(field, tolerance=self.tolerance, out=out)
        self.report(convergence)
        return coefficients

    def winds(self, u: Array, v: Array, radius: float) -> Pair:
        found = self.plan.least_squares_winds(u, v, radius=radius, tolerance=self.tolerance)
        self.report(found[2])
        return found[:2]

    def potentials(self, u: Array, v: Array, radius: float) -> Pair:
        found = self.plan.least_squares_potentials(u, v, radius=radius, tolerance=self.tolerance)
        self.report(found[2])
        return found[:2]


class ThroughGauss(Transforms):
    """For many fields on a small equiangular grid, which are analysed on Gauss rings."""

    def __init__(self, grid: Grid, lmax: int, dtype: DTypeLike, expected: int) -> None:
        # A plan that need not resample takes the faster code for small degrees.
        super().__init__(Plan(grid, lmax, dtype=dtype, expected_transforms=expected, plain_quadrature=True))
        self.meridians = Meridians(grid, lmax, dtype)
        self.gauss = Transforms(Plan(self.meridians.gauss, lmax, dtype=dtype, expected_transforms=expected))
        self.bytes += self.gauss.bytes

    def scalar(self, field: Array, out: Array | None = None) -> Array:
        return self.gauss.scalar(self.meridians.scalar(field), out)

    def winds(self, u: Array, v: Array, radius: float) -> Pair:
        return self.gauss.winds(self.meridians.component(u), self.meridians.component(v), radius)

    def potentials(self, u: Array, v: Array, radius: float) -> Pair:
        return self.gauss.potentials(self.meridians.component(u), self.meridians.component(v), radius)


def is_healpix(grid: Grid) -> bool:
    return grid.description.startswith("a HEALPix grid")


def build(grid: Grid, lmax: int, dtype: DTypeLike, expected: int) -> Transforms:
    """The fastest for so many transforms."""
    if expected >= FEWEST_THROUGH_GAUSS and are_small_and_even(grid) and lmax <= (grid.lmax or 0):
        return ThroughGauss(grid, lmax, dtype, expected)
    plan = Plan(grid, lmax, dtype=dtype, expected_transforms=expected)
    return Fits(plan) if is_healpix(grid) else Transforms(plan)
