"""ducc0, through its transform on lists of rings, which unlike the one on named grids finds no nodes."""

from functools import partial
from typing import Any

import ducc0
import numpy as np
from problem import Array, Problem, aligned_copy, buffer, scalar_types
from race import SINGLE_AGREEMENT, Call, Entrant

# It ignores `theta_interpol` unless there are more rings than this, and more than this many to a degree.
INTERPOLATED_RINGS, INTERPOLATED_RINGS_PER_DEGREE = 500, 1.5


def describe() -> tuple[str, int]:
    """Its version, and the doubles in the vectors that it runs on."""
    return f"ducc0 {ducc0.__version__}", ducc0.misc.native_vector_lengths()[1]


def rings(colatitudes: Array, lengths: Array) -> dict[str, Any]:
    return {
        "theta": colatitudes,
        "nphi": lengths.astype(np.uintp),
        "phi0": np.zeros(lengths.size),
        "ringstart": (np.cumsum(lengths) - lengths).astype(np.uintp),
    }


def _geometry(problem: Problem) -> tuple[dict[str, Any], Array]:
    """The rings, and the quadrature weight of one point of each."""
    lengths = problem.ring_lengths
    if problem.grid == "healpix":
        weights = np.full(lengths.size, 4 * np.pi / lengths.sum())
        return ducc0.healpix.Healpix_Base(problem.nside, "RING").sht_info(), weights
    weights = ducc0.misc.GL_weights(lengths.size, 1) / lengths
    return rings(ducc0.misc.GL_thetas(lengths.size), lengths), weights


def _calls(problem: Problem, single: bool, **settings: int) -> tuple[Call, Call, Array, Array]:
    """Synthesis and analysis, which take a whole batch in one call, and their outputs."""
    real, complex_ = scalar_types(single)
    source = aligned_copy(problem.coefficients, complex_) if single else problem.coefficients
    grid, result = buffer(problem.grid_shape, real), buffer(source.shape, complex_)
    common, weights = _geometry(problem)
    common |= {"lmax": problem.lmax, "spin": problem.spin, "map": grid, **settings}
    return (
        partial(ducc0.sht.synthesis, alm=source, **common),
        partial(ducc0.sht.adjoint_synthesis, alm=result, ringfactor=weights, **common),
        grid,
        result,
    )


def _entrant(problem: Problem, threads: int, single: bool, interpolate: bool) -> Entrant:
    synthesize, analyze, grid, result = _calls(problem, single, nthreads=threads, theta_interpol=interpolate)
    # A whole transform of degree 0 stands for the cost of the call, which errs in ducc0's favour.
    idle, *_ = _calls(Problem(0), single, nthreads=1)
    name = f"ducc0, spin {problem.spin}" if problem.spin else "ducc0"
    return Entrant(
        f"{name}, theta_interpol" if interpolate else name,
        problem,
        synthesize,
        analyze,
        idle,
        lambda: grid,
        lambda: result,
        peer=True,
        threads=threads,
        agreement=SINGLE_AGREEMENT if single else Entrant.agreement,
    )


def entrants(problem: Problem, threads: int = 1, single: bool = False) -> list[Entrant]:
    """Without `theta_interpol`, and with it wherever that has an effect."""
    interpolates = problem.rings > max(INTERPOLATED_RINGS, INTERPOLATED_RINGS_PER_DEGREE * problem.lmax)
    return [_entrant(problem, threads, single, way) for way in ((False, True) if interpolates else (False,))]
