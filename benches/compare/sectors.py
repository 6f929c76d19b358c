"""Every n-th order on a sector of a Gauss grid, against the whole transform."""

from ctypes import c_int64

import numpy as np
import report
from context import Context
from problem import Problem, aligned_copy, buffer, relative_error
from race import Call, WrongResult, in_turns, median_ratio

STEPS = (2, 4, 8)
FIELDS = 8
AGREEMENT = 1e-12


def run(context: Context, lmax: int) -> None:
    problem, library = Problem(lmax, FIELDS, grid="quadratic"), context.library
    context.announce(f"{problem}: sectors")
    orders = np.concatenate([np.full(lmax + 1 - m, m) for m in range(lmax + 1)])
    calls: list[Call] = []
    plans, trips = [], []
    for step in (1, *STEPS):
        nlon = 2 * problem.rings // step
        grid = library.create("grid", "gauss", c_int64(problem.rings), c_int64(nlon))
        plan = library.plan(problem, grid, order_step=step)
        source = aligned_copy(problem.coefficients[..., orders % step == 0]).view(np.float64)
        values, result = (
            buffer((FIELDS, 1, problem.rings * nlon), np.float64),
            buffer(source.shape, np.float64),
        )
        calls.append(plan.bind(plan.handle, "synthesis", problem, source, values))
        calls.append(plan.bind(plan.handle, "analysis", problem, values, result))
        plans.append(plan)
        trips.append((result, source))
    times = in_turns(calls, context.effort)
    if not all(relative_error(*trip) <= AGREEMENT for trip in trips):
        raise WrongResult(f"a round trip of {problem} on a sector failed")
    for index, step in enumerate(STEPS, 1):
        shares = (median_ratio(times[2 * index + way], times[way]) for way in (0, 1))
        cells = {"Case": str(problem), "Step": str(step), "Time": report.pair(shares)}
        cells["Memory"] = report.ratio(plans[index].bytes / plans[0].bytes)
        context.results.add("sectors", [lmax, step], cells)
