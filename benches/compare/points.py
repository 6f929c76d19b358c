"""Scattered points against ducc0's `synthesis_general`, and the choice between their two methods."""

import time
from ctypes import c_double, c_int64, c_void_p
from dataclasses import dataclass
from functools import partial

import ducc0
import numpy as np
import report
from context import Context
from duel import Contender, duel
from foreign import idle, pointer
from library import Library
from problem import Array, Problem, buffer, relative_error
from race import WrongResult

OVER_DUCC = 1.3
# What ducc0 is asked for: about its best, and an everyday accuracy.
EPSILONS = (2.1e-13, 1e-6)
# The errors are those at so many of the points, against direct sums.
CHECKED_POINTS = 512


@dataclass
class Case:
    """Random points, in the columns of `places`, with a synthesis and an adjoint synthesis on them."""

    library: Library
    lmax: int
    coefficients: Array
    places: Array

    def __post_init__(self) -> None:
        self.values = buffer((len(self.coefficients), self.places.shape[1]), np.float64)
        self.result = buffer(self.coefficients.shape, np.float64)

    def plan(self, tolerance: float = 1e-14, **choices: int | str) -> c_void_p:
        library, count = self.library, c_int64(self.places.shape[1])
        options = library.options(**choices)
        library.call("options_set_tolerance", options, c_double(tolerance))
        grid = library.create("grid", "scattered", count, *map(pointer, self.places), None)
        return library.create("plan", "create", grid, c_int64(self.lmax), options)

    def contenders(self, plan: c_void_p) -> list[Contender]:
        def bind(operation: str, source: Array, target: Array) -> Contender:
            arrays = (pointer(source), c_int64(source.size), pointer(target), c_int64(target.size))
            kind = (self.library.constant(operation), c_int64(len(source)))
            call = partial(self.library.c.bfsht_plan_apply, plan, *kind, *arrays)
            return Contender(call, idle(call))

        return [
            bind("synthesis", self.coefficients, self.values),
            bind("adjoint_synthesis", self.values, self.result),
        ]

    def direct_sums(self) -> Array:
        """The first field at the points that are checked."""
        library, field = self.library, self.coefficients[0]
        spectrum = library.create("spectrum", "create", c_int64(self.lmax), library.options())
        sums = np.empty(min(CHECKED_POINTS, self.places.shape[1]))
        arrays = (pointer(field), c_int64(field.size), pointer(sums), c_int64(sums.size))
        points = (c_int64(sums.size), *map(pointer, self.places))
        library.call("spectrum_evaluate", spectrum, *points, c_int64(1), *arrays)
        return sums


def _case(library: Library, lmax: int, points: int, fields: int = 1) -> Case:
    height, turn = np.random.default_rng(points).random((2, points))
    places = np.stack([np.arccos(2 * height - 1), 2 * np.pi * turn])
    return Case(library, lmax, Problem(lmax, fields).coefficients[:, 0].view(np.float64), places)


def _require(actual: Array, expected: Array, limit: float, what: str) -> float:
    error = relative_error(actual, expected)
    if not error <= limit:
        raise WrongResult(f"{what} at scattered points is off by {error:.1e}")
    return error


def run(context: Context, lmax: int) -> None:
    """bfsht takes the error that ducc0 reaches as its tolerance, and must then have no larger one."""
    case = _case(context.library, lmax, 2 * (lmax + 1) ** 2)
    sums, source = case.direct_sums(), case.coefficients.view(np.complex128)
    values, result = buffer(case.values.shape, np.float64), buffer(source.shape, np.complex128)
    for epsilon in EPSILONS:
        context.announce(f"scattered points, degree {lmax}, epsilon {epsilon:g}")
        common = {"spin": 0, "lmax": lmax, "loc": case.places.T.copy(), "epsilon": epsilon, "map": values}
        theirs = [
            Contender(partial(ducc0.sht.synthesis_general, alm=source, **common)),
            Contender(partial(ducc0.sht.adjoint_synthesis_general, alm=result, **common)),
        ]
        theirs[0].call()
        their_error = _require(values[0, : sums.size], sums, 1e-9 + epsilon, "ducc0's synthesis")
        start = time.perf_counter()
        plan = case.plan(their_error)
        plan_seconds = time.perf_counter() - start
        ours = case.contenders(plan)
        duel([*ours, *theirs], context.effort)
        error = _require(case.values[0, : sums.size], sums, their_error, "the synthesis")
        _require(case.result, result.view(np.float64), 10 * their_error, "the adjoint")
        cells = {
            "Degree": str(lmax),
            "Points": str(values.size),
            "bfsht": report.pair((side.seconds() for side in ours), report.seconds),
            "Over ducc0": report.both_at_least(list(map(Contender.speedup, ours, theirs)), OVER_DUCC),
            "Its time": report.pair((side.seconds() for side in theirs), report.seconds),
            "Error": report.error(error),
            "Its error": report.error(their_error),
            "Plan time": report.seconds(plan_seconds),
        }
        context.results.add("points", [lmax, EPSILONS.index(epsilon)], cells)


def run_choice(context: Context, lmax: int) -> None:
    """The figures from which the constants of src/scattered/design.rs are set."""
    for points in (30, 1000, 30_000):
        if points * (lmax + 1) ** 2 > 1e8:
            continue
        context.announce(f"the choice for {points} scattered points, degree {lmax}")
        case = _case(context.library, lmax, points, fields=32)
        ways = [case.contenders(case.plan(method=method))[0] for method in ("auto", "dense", "butterfly")]
        duel(ways, context.effort)
        automatic, dense, interpolated = (way.seconds() / len(case.values) for way in ways)
        cells = {
            "Degree": str(lmax),
            "Points": str(points),
            "Matrix": report.seconds(dense),
            "Interpolation": report.seconds(interpolated),
            "Auto over the best": report.ratio(automatic / min(dense, interpolated)),
        }
        context.results.add("points-auto", [lmax, points], cells)
