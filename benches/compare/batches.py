"""Batches of fields on the Gauss grids of spectral models, which have half as many rings again as degrees."""

import peer_ducc
import standing
from context import Context
from problem import Problem
from race import race
from standing import Targets

# The odd batches are on the grids with factors 3 and 5, so that a gain at the round sizes alone shows.
FIELDS = {42: 32, 62: 27, 79: 31, 85: 32, 106: 33, 127: 19, 170: 32, 213: 17, 341: 16}
OTHER_FIELDS = 9
SPEEDUP = {42: 1.3, 62: 1.3, 79: 1.3, 85: 1.3, 106: 1.3, 127: 1.3, 170: 1.4, 213: 1.4, 341: 1.5}


def run(context: Context, lmax: int) -> None:
    problem = Problem(lmax, FIELDS.get(lmax, OTHER_FIELDS), grid="quadratic")
    context.announce(str(problem))
    peers = [*peer_ducc.entrants(problem), *context.shtns.entrants(problem)]
    versions = standing.versions(context, problem)
    race([*peers, *versions], context.effort)
    context.results.add_times("Gauss, batches", [*peers, *versions])
    cells = standing.cells(versions, peers, Targets(peer=SPEEDUP.get(lmax)))
    context.results.add("batches", [lmax], {"Case": str(problem), **cells})
