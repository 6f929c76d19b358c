"""Analysis of a field on a grid with both poles to a lower degree than the grid resolves."""

from ctypes import c_int64
from functools import partial
from statistics import median

import ducc0
import numpy as np
import report
from context import Context
from problem import Problem, buffer, relative_error
from race import Entrant, WrongResult, in_turns, median_ratio


def run(context: Context, lmax: int) -> None:
    # The grids of 1°, 0.25° and so on.
    spacings = next(180 * 4**power for power in range(8) if lmax < 90 * 4**power)
    rings, library = spacings + 1, context.library
    grid = library.create(
        "grid", "equiangular", library.constant("equiangular_poles"), c_int64(rings), c_int64(2 * spacings)
    )
    for problem in (Problem(lmax), Problem(lmax, spin=1)):
        case = f"{rings} x {2 * spacings} to T{lmax}{', winds' if problem.spin else ''}"
        context.announce(case)
        values = buffer((problem.components, rings, 2 * spacings), float)
        settings = {"map": values, "spin": problem.spin, "lmax": lmax, "geometry": "CC"}
        ducc0.sht.synthesis_2d(alm=problem.coefficients[0], **settings)
        ours, theirs = (buffer(problem.coefficients.shape, complex) for _ in range(2))
        plan, source = library.plan(problem, grid), values.reshape(1, problem.components, -1).copy()
        if problem.spin:
            source[0, 0], source[0, 1] = values[1].ravel(), -values[0].ravel()
        analyze = plan.bind(plan.handle, "analysis", problem, source, ours.view(float))
        times = in_turns([analyze, partial(ducc0.sht.analysis_2d, alm=theirs[0], **settings)], context.effort)
        for result in (-ours[:, ::-1] / problem.gradient_norms if problem.spin else ours, theirs):
            if not relative_error(np.ascontiguousarray(result), problem.coefficients) <= Entrant.agreement:
                raise WrongResult(f"the analysis of {case} does not give the field's coefficients")
        cells = {"Case": case, "bfsht": report.seconds(median(times[0]))}
        cells["Over ducc0"] = report.at_least(median_ratio(times[1], times[0]), 2.0)
        context.results.add("equiangular", [lmax, problem.spin], cells)
