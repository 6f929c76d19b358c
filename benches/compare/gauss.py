"""Single fields on the Gauss grid of (L+1) x (2L+2). The sections of one degree share peers and plans."""

import peer_ducc
import planning
import report
import standing
from context import Context
from library import Plan, Refused
from problem import Problem
from race import Entrant, race, speedup
from report import at_most, fastest, speedups
from standing import Targets

SECTIONS = ("scalar", "recurrence", "single", "kernels", "plans", "winds", "threads")

SCALAR_SPEEDUP = {63: 1.0, 255: 1.1, 511: 1.4, 1023: 1.9, 2047: 2.5, 4095: 3.4, 8191: 5.0}
PLAN_BYTES = {2047: 450e6, 4095: 600e6, 8191: 4e9}
THREADS_SPEEDUP = {2047: 2.5}
WINDS_SPEEDUP = {2047: 2.2}


def run(context: Context, lmax: int) -> None:
    problem = Problem(lmax)
    if any(context.wants(section, lmax) for section in SECTIONS if section != "threads"):
        _one_thread(context, problem)
    if context.wants("threads", lmax):
        _two_threads(context, problem)


def _peers(context: Context, problem: Problem, threads: int = 1) -> list[Entrant]:
    return [*peer_ducc.entrants(problem, threads), *context.shtns.entrants(problem, threads)]


def _one_thread(context: Context, problem: Problem) -> None:
    lmax = problem.lmax
    wanted = {section for section in SECTIONS if context.wants(section, lmax)} - {"threads"}
    context.announce(f"degree {lmax}: {', '.join(sorted(wanted))}")
    choices: dict[str, dict[str, str]] = {}
    if wanted & {"scalar", "single", "kernels", "winds"}:
        choices["bfsht"] = {}
    if "recurrence" in wanted:
        choices["bfsht, recurrence"] = {"method": "recurrence"}
    if "single" in wanted:
        choices["bfsht, single"] = {"precision": "single"}
    plans = {name: context.library.plan(problem, None, **options) for name, options in choices.items()}
    if context.release and wanted & {"scalar", "winds"}:
        plans["release"] = context.release.plan(problem)
    versions = [library.name for library in context.versions]
    kernels = {}
    for kernel in ("AVX2", "BLAS") if "kernels" in wanted else ():
        try:
            kernels[kernel] = context.library.plan(problem, kernel=kernel).entrant(
                f"bfsht, {kernel}", problem
            )
        except Refused as refusal:
            context.announce(f"no {kernel} kernel: {refusal}")

    if "winds" in wanted:
        _winds(context, lmax, [plans[name] for name in versions])
        if wanted == {"winds"}:
            return

    if "scalar" not in wanted:
        plans.pop("release", None)
    peers = _peers(context, problem)
    ours = {name: plan.entrant(name, problem) for name, plan in plans.items()}
    entrants = [*peers, *ours.values(), *kernels.values()]
    race(entrants, context.effort)
    context.results.add_times("Gauss", entrants)
    if "scalar" in wanted:
        _report_scalar(context, [ours[name] for name in versions], peers)
        _report_plans(context, lmax, *(plans[name] for name in versions))
    if "recurrence" in wanted:
        _report_recurrence(context, ours["bfsht, recurrence"], peers)
    if "single" in wanted:
        _report_single(context, ours["bfsht, single"], ours["bfsht"])
    for kernel, entrant in ({"default": ours["bfsht"]} | kernels if kernels else {}).items():
        cells = {"Degree": str(lmax), "Kernel": kernel, **speedups(entrant, peers, None)}
        context.results.add("kernels", [lmax, kernel], cells | {"Error": report.error(entrant.error)})
    if "plans" in wanted:
        shtns = [peer for peer in peers if peer.name.startswith("SHTns")]
        planning.run(context, lmax, fastest(shtns or peers).mean_seconds(), PLAN_BYTES.get(lmax))


def _report_scalar(context: Context, versions: list[Entrant], peers: list[Entrant]) -> None:
    ours = versions[0]
    lmax = ours.problem.lmax
    same_layout = [peer for peer in peers if not peer.name.endswith("native")]
    cells = {
        "Degree": str(lmax),
        **standing.cells(versions, peers, Targets(peer=SCALAR_SPEEDUP.get(lmax))),
        "Over peers in our layout": report.pair(speedup(ours, same_layout, way) for way in (0, 1)),
    }
    context.results.add(
        "scalar",
        [lmax],
        cells,
        lmax=lmax,
        speedups=[speedup(ours, peers, direction) for direction in (0, 1)],
        errors={entrant.name.partition(",")[0]: entrant.error for entrant in (ours, *peers)},
    )


def _report_plans(context: Context, lmax: int, ours: Plan, release: Plan | None = None) -> None:
    cells = {
        "Degree": str(lmax),
        "Size": at_most(ours.bytes, PLAN_BYTES.get(lmax), report.size),
        "Build": report.seconds(ours.seconds),
    }
    if release:
        cells |= {
            "Release's size": report.size(release.bytes),
            "Release's build": report.seconds(release.seconds),
            "Build over release's": report.ratio(ours.seconds / release.seconds),
        }
    context.results.add("default plans", [lmax], cells)


def _report_recurrence(context: Context, ours: Entrant, peers: list[Entrant]) -> None:
    lmax, best = ours.problem.lmax, fastest(peers)
    cells = {
        "Degree": str(lmax),
        **speedups(ours, peers, 0.85 if 255 <= lmax <= 4095 else None),
        "Fastest peer": best.name,
        "Error": report.error(ours.error),
        "Over that peer's": at_most(ours.error / best.error, 2.0),
        "Plan time": report.seconds(ours.setup_seconds or 0),
        "Plan size": report.size(ours.plan_bytes or 0),
    }
    context.results.add("recurrence", [lmax], cells)


def _report_single(context: Context, single: Entrant, double: Entrant) -> None:
    lmax = single.problem.lmax
    large = lmax >= 1023
    share = (single.plan_bytes or 0) / (double.plan_bytes or 1)
    cells = {
        "Degree": str(lmax),
        **speedups(single, [double], 1.7 if large else None),
        "Error": at_most(single.error, 2e-6, report.error),
        "Plan size over double's": at_most(share, 0.5 if large else None),
    }
    context.results.add("single", [lmax], cells)


def _winds(context: Context, lmax: int, plans: list[Plan]) -> None:
    vector, tensor = Problem(lmax, spin=1), Problem(lmax, spin=2)
    winds = [plan.entrant(f"{plan.library.name}, winds", vector) for plan in plans]
    spin = [plan.entrant(f"{plan.library.name}, spin 2", tensor) for plan in plans]
    ducc_winds, ducc_spin = peer_ducc.entrants(vector), peer_ducc.entrants(tensor)
    # SHTns has no spin 2; its vector transform does the same work.
    shtns = context.shtns.entrants(vector)
    entrants = [*ducc_winds, *ducc_spin, *shtns, *winds, *spin]
    race(entrants, context.effort)
    context.results.add_times("Gauss, two components", entrants)
    for kind, versions, ducc in (("winds", winds, ducc_winds), ("spin 2", spin, ducc_spin)):
        cells = {"Degree": str(lmax), "Transform": kind}
        cells |= standing.cells(versions, [*ducc, *shtns], Targets(peer=WINDS_SPEEDUP.get(lmax)))
        context.results.add("winds", [lmax, versions[0].problem.spin], cells)


def _two_threads(context: Context, problem: Problem) -> None:
    lmax = problem.lmax
    context.announce(f"degree {lmax}: threads")
    peers = _peers(context, problem, threads=2)
    versions = standing.versions(context, problem, threads=2)
    race([*peers, *versions], context.effort)
    context.results.add_times("Gauss, two threads", [*peers, *versions])
    cells = standing.cells(versions, peers, Targets(peer=THREADS_SPEEDUP.get(lmax)))
    context.results.add("threads", [lmax], {"Degree": str(lmax), **cells})
