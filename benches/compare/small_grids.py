"""Batches on Lebedev rules and small Gauss grids, against one `dgemm` on the whole batch."""

from ctypes import c_int64, c_void_p
from functools import partial

import numpy as np
import report
from context import Context
from duel import Contender, duel, gemm
from foreign import idle, pointer
from library import Library
from problem import Array, aligned_copy, buffer, relative_error
from race import WrongResult
from scipy.integrate import lebedev_rule

FIELDS, HIGHEST_RANDOM = 300, 29
LEBEDEV_ORDERS = (*range(3, 32, 2), *range(35, 132, 6))
LEAST, ON_LEBEDEV, ON_GAUSS, GAUSS_FROM = 0.8, {8: 2.0, 29: 4.0}, 1.5, 7


def _scattered(library: Library, directions: Array, weights: Array) -> c_void_p:
    x, y, z = directions
    lists = [np.arctan2(np.hypot(x, y), z), np.arctan2(y, x), np.ascontiguousarray(weights)]
    return library.create("grid", "scattered", c_int64(len(weights)), *map(pointer, lists))


def _call(library: Library, plan: c_void_p, operation: str, source: Array, target: Array) -> Contender:
    arrays = (pointer(source), c_int64(source.size), pointer(target), c_int64(target.size))
    call = partial(
        library.c.bfsht_plan_apply, plan, library.constant(operation), c_int64(len(source)), *arrays
    )
    return Contender(call, idle(call))


def _compare(context: Context, lmax: int, name: str, grid: c_void_p, points: int, target: float) -> None:
    """In the real layout, where each direction is one product. Its matrix comes from a plan that has none."""
    context.announce(f"{name}, degree {lmax}")
    library, count = context.library, (lmax + 1) ** 2

    def plan(**choices: str) -> c_void_p:
        return library.create(
            "plan", "create", grid, c_int64(lmax), library.options(layout="real", **choices)
        )

    reference, automatic = plan(method="recurrence"), plan()
    harmonics, weighted = (buffer((count, points), np.float64) for _ in range(2))
    _call(library, reference, "synthesis", np.eye(count), harmonics).call()
    _call(library, reference, "adjoint_analysis", np.eye(count), weighted).call()
    source = aligned_copy(np.random.default_rng(lmax).random((FIELDS, count)), np.float64)
    values, their_values, result, their_result = (
        buffer((FIELDS, length), np.float64) for length in (points, points, count, count)
    )
    ours, alone = (
        [
            _call(library, automatic, "synthesis", source[:fields], values[:fields]),
            _call(library, automatic, "analysis", values[:fields], result[:fields]),
        ]
        for fields in (FIELDS, 1)
    )
    theirs = [
        gemm(library, b"N", harmonics, source, their_values),
        gemm(library, b"T", weighted, their_values, their_result),
    ]
    duel([*alone, *ours, *theirs], context.effort)
    error = max(relative_error(values, their_values), relative_error(result, their_result))
    if not error <= 1e-13:
        raise WrongResult(f"{name} at degree {lmax} is off by {error:.1e}")
    cells = {
        "Degree": str(lmax),
        "Grid": name,
        "Points": str(points),
        "bfsht": report.pair((side.seconds() / FIELDS for side in ours), report.seconds),
        "Over dgemm": report.both_at_least(list(map(Contender.speedup, ours, theirs)), target),
        "One field alone": report.pair((side.seconds() for side in alone), report.seconds),
    }
    context.results.add("small-grids", [lmax, name], cells)


def run(context: Context, lmax: int) -> None:
    """The smallest rule and Gauss grids that are exact, and as many random points, which have no mirrors."""
    library = context.library
    directions, weights = lebedev_rule(next(order for order in LEBEDEV_ORDERS if order >= 2 * lmax))
    rules = [
        ("Lebedev", directions, ON_LEBEDEV.get(lmax, LEAST)),
        ("Random", np.random.default_rng(0).normal(size=directions.shape), LEAST),
    ]
    for name, rule, target in rules if lmax <= HIGHEST_RANDOM else rules[:1]:
        _compare(context, lmax, name, _scattered(library, rule, weights), len(weights), target)
    for nlon in (2 * lmax + 1, 2 * lmax + 2):
        grid = library.create("grid", "gauss", c_int64(lmax + 1), c_int64(nlon))
        target = ON_GAUSS if lmax >= GAUSS_FROM and nlon % 2 == 0 else LEAST
        _compare(context, lmax, f"Gauss, {lmax + 1} x {nlon}", grid, (lmax + 1) * nlon, target)
