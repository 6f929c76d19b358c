"""One field of degree 2 nside - 1 on the HEALPix grid. Analysis is one quadrature, which is not exact,
or least squares."""

from ctypes import byref, c_double, c_int32, c_int64
from functools import partial
from statistics import median

import peer_ducc
import report
import standing
from context import Context
from foreign import pointer
from problem import Problem, buffer, relative_error
from race import Call, WrongResult, in_turns, median_ratio, race
from standing import Targets

FIT_TOLERANCE = 1e-10


def run(context: Context, lmax: int) -> None:
    problem = Problem(lmax, grid="healpix")
    context.announce(str(problem))
    peers, versions = peer_ducc.entrants(problem), standing.versions(context, problem)
    race([*peers, *versions], context.effort)
    context.results.add_times("HEALPix", [*peers, *versions])
    cells = standing.cells(versions, peers, Targets())
    context.results.add("healpix", [lmax], {"Case": str(problem), **cells})


def run_least_squares(context: Context, lmax: int) -> None:
    problem = Problem(lmax, grid="healpix")
    context.announce(f"{problem}: least squares")
    source, values = problem.coefficients.view(float), buffer(problem.grid_shape, float)
    plans = [library.plan(problem) for library in context.versions]
    synthesize = plans[0].bind(plans[0].handle, "synthesis", problem, source, values)
    synthesize()
    calls: list[Call] = []
    outcomes = [(buffer(source.shape, float), c_int64()) for _ in plans]
    for plan, (result, iterations) in zip(plans, outcomes, strict=True):
        arrays = (pointer(values), c_int64(values.size), pointer(result), c_int64(result.size))
        stop, outcome = (
            (c_double(FIT_TOLERANCE), c_int64(100)),
            (byref(iterations), byref(c_double()), byref(c_int32())),
        )
        calls.append(
            partial(
                plan.library.call, "plan_least_squares", plan.handle, c_int64(1), *arrays, *stop, *outcome
            )
        )
    *times, syntheses = in_turns([*calls, synthesize], context.effort)
    if not all(relative_error(result, source) <= 10 * FIT_TOLERANCE for result, _ in outcomes):
        raise WrongResult(f"least squares does not give the coefficients of {problem}")
    cells = {
        "Case": str(problem),
        "Iterations": " and ".join(str(iterations.value) for _, iterations in outcomes),
        "bfsht": report.seconds(median(times[0])),
        "In syntheses": report.ratio(median_ratio(times[0], syntheses)),
    }
    if context.release:
        cells["Over the release"] = report.ratio(median_ratio(times[1], times[0]))
        cells["Difference"] = report.error(relative_error(outcomes[0][0], outcomes[1][0]))
    context.results.add("least-squares", [lmax], cells)
