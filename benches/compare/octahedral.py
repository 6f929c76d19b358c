"""Batches of degree L on the octahedral grid O(L+1), with the ring truncation and the arrays of IFS."""

from itertools import product

import machine
import peer_ducc
import peer_ectrans
import report
import standing
from context import Context
from problem import Problem
from race import race, speedup
from standing import Targets

FIELDS = {319: 137, 639: 31, 1279: 16}
OTHER_FIELDS = 8
TARGETS = {639: Targets(peer=1.3), 1279: Targets(peer=2.0)}
# ducc0 folds onto a ring the orders that IFS drops: up to 2e-6 of a field, and 1e-7 from degree 319.
TRUNCATION_AGREEMENT = 1e-5


def _problem(lmax: int) -> Problem:
    return Problem(lmax, FIELDS.get(lmax, OTHER_FIELDS), grid="octahedral")


def _case(problem: Problem, single: bool) -> str:
    return f"{problem}, {'single' if single else 'double'}"


def run_ectrans(context: Context, lmax: int, single: bool) -> None:
    """ecTrans is a program of its own and cannot take turns, so its times are kept for `run`."""
    problem = _problem(lmax)
    case = _case(problem, single)
    for installation, fast_legendre in product(peer_ectrans.installations(single), (False, True)):
        name = installation.name + (", --flt" if fast_legendre else "")
        context.announce(f"{case}: {name}")
        timing = peer_ectrans.run(installation, problem, single, fast_legendre, machine.vector_width())
        cells = {"Case": case, "Degree": str(lmax), "Library": name}
        cells |= dict(zip(("Synthesis", "Analysis"), map(report.seconds, timing.seconds), strict=True))
        # The error that it reports is that of a norm, and does not compare with the others.
        cells |= {"Error": "", "Set-up": report.seconds(timing.setup_seconds)}
        context.results.add("times", [case, lmax, name], cells, seconds=timing.seconds)


def run(context: Context, lmax: int, single: bool) -> None:
    problem = _problem(lmax)
    case = _case(problem, single)
    context.announce(case)
    precision = "single" if single else "double"
    versions = standing.versions(
        context, problem, field_fastest=True, ring_truncation="ifs", precision=precision
    )
    # ducc0 keeps each field's coefficients together, which suits it best.
    ducc = peer_ducc.entrants(problem, single=single)
    for peer in ducc:
        peer.agreement = TRUNCATION_AGREEMENT
    # bfsht comes first, so that the release is held to it more closely than ducc0 can be.
    race([*versions, *ducc], context.effort)
    context.results.add_times(case, [*versions, *ducc])

    ours = versions[0]
    ectrans = {
        row["cells"]["Library"]: row["seconds"]
        for row in context.results.rows("times")
        if row["cells"]["Case"] == case and row["cells"]["Library"].startswith("ecTrans")
    }
    cells = {"Case": case, **standing.cells(versions, ducc, TARGETS.get(lmax, Targets()), ectrans)}
    cells["Over ducc0"] = report.pair(speedup(ours, ducc, direction) for direction in (0, 1))
    for name, seconds in ectrans.items():
        cells[f"Over {name}"] = report.pair(seconds[way] / ours.seconds(way) for way in (0, 1))
    if not ectrans:
        cells["Over ecTrans"] = "not run"
    context.results.add("octahedral", [lmax, precision], cells)
