"""One field of degree 2 nside - 1 on the HEALPix grid. Analysis is one quadrature, which is not exact."""

import peer_ducc
import standing
from context import Context
from problem import Problem
from race import race
from standing import Targets


def run(context: Context, lmax: int) -> None:
    problem = Problem(lmax, grid="healpix")
    context.announce(str(problem))
    peers, versions = peer_ducc.entrants(problem), standing.versions(context, problem)
    race([*peers, *versions], context.effort)
    context.results.add_times("HEALPix", [*peers, *versions])
    cells = standing.cells(versions, peers, Targets())
    context.results.add("healpix", [lmax], {"Case": str(problem), **cells})
