"""A grid, a plan for one transform and that transform, against one transform of ducc0."""

from functools import partial
from statistics import median
from typing import get_args

import peer_ducc
import report
from context import Context
from library import Library
from problem import Array, Grid, Problem, buffer, relative_error
from race import DIRECTIONS, Entrant, WrongResult, in_turns, median_ratio


def _once(library: Library, problem: Problem, operation: str, source: Array, target: Array) -> None:
    plan = library.plan(problem, None, expected_transforms=1)
    plan.bind(plan.handle, operation, problem, source, target)()


def run(context: Context, lmax: int) -> None:
    for index, grid in enumerate(get_args(Grid)):
        problem = Problem(lmax, grid=grid)
        context.announce(f"{problem}: one transform")
        peers, source = peer_ducc.entrants(problem), problem.coefficients.view(float)
        values, result = buffer(problem.grid_shape, float), buffer(source.shape, float)
        synthesize = partial(_once, context.library, problem, DIRECTIONS[0], source, values)
        analyze = partial(_once, context.library, problem, DIRECTIONS[1], values, result)
        calls = [call for peer in peers for call in (peer.synthesize, peer.analyze)]
        times = in_turns([synthesize, analyze, *calls], context.effort)
        for ours, theirs in ((values, peers[0].grid()), (result.view(complex), peers[0].coefficients())):
            if not relative_error(ours, theirs) <= Entrant.agreement:
                raise WrongResult(f"bfsht: one transform of {problem} differs from ducc0's")
        speedups = [min(median_ratio(peer, times[way]) for peer in times[2 + way :: 2]) for way in (0, 1)]
        cells = {
            "Case": str(problem),
            "bfsht": report.pair((median(times[way]) for way in (0, 1)), report.seconds),
            "Over ducc0": report.both_at_least(speedups, 1.0),
            "Plan": report.size(context.library.plan(problem, None, expected_transforms=1).bytes),
        }
        context.results.add("once", [lmax, index], cells)
