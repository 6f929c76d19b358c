"""Winds and batches by the recurrence, which their components and fields share."""

import peer_ducc
import standing
from context import Context
from problem import Problem
from race import race
from standing import Targets


def run(context: Context, lmax: int) -> None:
    for index, problem in enumerate((Problem(lmax, spin=1), Problem(lmax, 4))):
        context.announce(f"{problem}: recurrence")
        peers, versions = (
            peer_ducc.entrants(problem),
            standing.versions(context, problem, method="recurrence"),
        )
        race([*peers, *versions], context.effort)
        cells = standing.cells(versions, peers, Targets(error=None))
        context.results.add("shared-recurrence", [lmax, index], {"Case": str(problem), **cells})
