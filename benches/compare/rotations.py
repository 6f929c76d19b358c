"""Rotations against ducc0's `rotate_alm`: many fields at low degrees, and one at high degrees."""

from ctypes import c_double, c_int64
from functools import partial

import ducc0
import numpy as np
import report
from context import Context
from duel import Contender, duel
from foreign import idle, in_turn, pointer
from library import Library
from problem import Array, Problem, buffer, relative_error
from race import Call, WrongResult

MANY_FIELDS, HIGHEST_WITH_MANY = 1000, 60
OVER_DUCC = {8: 5.0, 255: 1.0, 1023: 1.0, 4095: 2.0}
# The largest error up to each degree.
ERRORS = {1023: 1e-13, 4095: 1e-12}
AGREEMENT = 1e-10


def _ducc(lmax: int, angles: Array, source: Array, target: Array) -> Call:
    return in_turn(
        [
            partial(ducc0.sht.rotate_alm, field, lmax, gamma, beta, alpha, out=out)
            for (alpha, beta, gamma), field, out in zip(angles.tolist(), source, target, strict=True)
        ]
    )


def _error(library: Library, problem: Problem, angles: Array, source: Array, result: Array) -> float:
    """Of the first field's highest degree, against its Wigner matrix, which is computed in 32 digits."""
    lmax, (alpha, beta, gamma) = problem.lmax, angles[0]
    transposed = np.empty((2 * lmax + 1, 2 * lmax + 1))
    library.call("wigner_d", c_int64(lmax), c_double(beta), pointer(transposed), c_int64(transposed.size))
    orders, top = np.arange(lmax + 1), problem.degrees == lmax

    def turn(angle: float) -> Array:
        return np.asarray(np.exp(-1j * orders.astype(np.longdouble) * angle), np.complex128)

    east = source[0, top] * turn(gamma)
    both = np.concatenate([(east.conj() * (-1.0) ** orders)[:0:-1], east])
    rows = transposed[:, lmax:]
    return relative_error(result[0, top], (both.real @ rows + 1j * (both.imag @ rows)) * turn(alpha))


def run(context: Context, lmax: int) -> None:
    library, fields = context.library, MANY_FIELDS if lmax <= HIGHEST_WITH_MANY else 1
    context.announce(f"rotation of degree {lmax}")
    problem = Problem(lmax, fields)
    source = problem.coefficients[:, 0]
    angles = np.random.default_rng(lmax).random((fields, 3)) * (2 * np.pi, np.pi, 2 * np.pi)
    ours, theirs = buffer(source.shape, np.complex128), buffer(source.shape, np.complex128)

    spectrum = library.create("spectrum", "create", c_int64(lmax), library.options())
    rotation = library.create("rotation", "create", spectrum, library.options())
    count, length = c_int64(fields), c_int64(2 * source.size)
    arguments = (rotation, count, pointer(angles), count, pointer(source), length, pointer(ours), length)
    call = partial(library.c.bfsht_rotation_apply, *arguments)
    # Whole rotations of degree 0 stand for the cost of ducc0's calls, which errs in its favour.
    constants = [np.ones((fields, 1), np.complex128) for _ in range(2)]
    contenders = [
        Contender(call, idle(call)),
        Contender(_ducc(lmax, angles, source, theirs), _ducc(0, angles, *constants)),
    ]
    duel(contenders, context.effort)

    difference = relative_error(ours, theirs)
    if not difference <= AGREEMENT:
        raise WrongResult(f"the rotation of degree {lmax} differs from ducc0's by {difference:.1e}")
    limit = next((error for degree, error in ERRORS.items() if lmax <= degree), None)
    errors = [_error(library, problem, angles, source, result) for result in (ours, theirs)]
    cells = {
        "Degree": str(lmax),
        "Fields": str(fields),
        "bfsht": report.seconds(contenders[0].seconds()),
        "Over ducc0": report.at_least(contenders[0].speedup(contenders[1]), OVER_DUCC.get(lmax)),
        "Its time": report.seconds(contenders[1].seconds()),
        "Error": report.at_most(errors[0], limit, report.error),
        "Its error": report.error(errors[1]),
    }
    context.results.add("rotation", [lmax], cells)
