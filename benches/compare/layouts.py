"""Arrays as models hold them, each against the plain layout of the same plan."""

from collections.abc import Callable
from ctypes import c_int64, c_void_p

import batches
import numpy as np
import report
from context import Context
from foreign import idle, pointer
from library import Plan
from problem import Array, Problem, aligned_copy, buffer
from race import Entrant, race, speedup

SLOWDOWN = 1.15
BLOCK_POINTS = (16, 24)
# The levels of IFS.
OCTAHEDRAL_FIELDS = 137


def _entrant(
    name: str,
    plan: Plan,
    handle: c_void_p,
    problem: Problem,
    *,
    grid_scalars: int = 0,
    plain_grid: Callable[[Array], Array] = lambda grid: grid,
    places: Array | None = None,
    field_len: int = 0,
) -> Entrant:
    """`places` has the index of each coefficient among the `field_len` of a field."""
    source = problem.coefficients
    if places is not None:
        source = aligned_copy(np.zeros((problem.fields, 1, field_len)))
        source[..., places] = problem.coefficients
    grid = buffer((1, 1, grid_scalars) if grid_scalars else problem.grid_shape, np.float64)
    result = buffer(source.shape, np.complex128)
    synthesize = plan.bind(handle, "synthesis", problem, source.view(np.float64), grid)
    analyze = plan.bind(handle, "analysis", problem, grid, result.view(np.float64))

    def coefficients() -> Array:
        return result if places is None else result[..., places]

    return Entrant(
        name, problem, synthesize, analyze, idle(synthesize), lambda: plain_grid(grid), coefficients
    )


def _latitude_fastest(plan: Plan, problem: Problem, gap: int) -> Entrant:
    nlat, nlon = problem.rings, 2 * problem.rings
    handle = plan.library.create("plan", "with_latitude_fastest", plan.handle, c_int64(nlat + gap))
    return _entrant(
        "latitude fastest" + (f", {gap} scalars between columns" if gap else ""),
        plan,
        handle,
        problem,
        grid_scalars=problem.fields * nlon * (nlat + gap),
        plain_grid=lambda grid: grid.reshape(-1, nlon, nlat + gap)[..., :nlat].swapaxes(1, 2),
    )


def _blocks(plan: Plan, problem: Problem, size: int) -> Entrant:
    fields, _, points = problem.grid_shape
    handle = plan.library.create("plan", "with_point_blocks", plan.handle, c_int64(size), c_int64(0))
    return _entrant(
        f"blocks of {size}",
        plan,
        handle,
        problem,
        grid_scalars=-(-points // size) * fields * size,
        plain_grid=lambda grid: grid.reshape(-1, fields, size).swapaxes(0, 1).reshape(fields, -1)[:, :points],
    )


def _rectangle(plan: Plan, problem: Problem, fastest: str) -> Entrant:
    side = problem.lmax + 1
    order_step, degree_step = (1, side) if fastest == "order" else (side, 1)
    first = 2 * order_step * np.arange(side, dtype=np.int64)
    sizes = c_int64(2 * degree_step), c_int64(2 * side * side)
    handle = plan.library.create("plan", "with_coefficient_places", plan.handle, pointer(first), None, *sizes)
    places = np.concatenate([m * order_step + degree_step * np.arange(side - m) for m in range(side)])
    return _entrant(
        f"rectangle, {fastest} fastest", plan, handle, problem, places=places, field_len=side * side
    )


def _race(context: Context, plain: Entrant, layouts: list[Entrant], peers: list[Entrant]) -> None:
    problem = plain.problem
    context.announce(f"{problem}: layouts")
    race([plain, *layouts, *peers], context.effort)
    for entrant in layouts:
        slowdown = [speedup(plain, [entrant], direction) for direction in (0, 1)]
        cells = {
            "Case": str(problem),
            "Layout": entrant.name,
            "Time": report.both_at_most(slowdown, SLOWDOWN),
        }
        if peers and entrant.name.startswith("latitude"):
            cells["Over SHTns, native"] = report.pair(
                speedup(entrant, peers, direction) for direction in (0, 1)
            )
        context.results.add("layouts", [problem.lmax, entrant.name], cells)


def run_gauss(context: Context, lmax: int) -> None:
    problem = Problem(lmax, batches.FIELDS.get(lmax, batches.OTHER_FIELDS), grid="quadratic")
    plan = context.library.plan(problem)
    # SHTns pads its columns too.
    layouts = [_latitude_fastest(plan, problem, gap) for gap in (0, 8)]
    layouts += [_blocks(plan, problem, size) for size in BLOCK_POINTS]
    layouts += [_rectangle(plan, problem, fastest) for fastest in ("order", "degree")]
    native = [peer for peer in context.shtns.entrants(problem) if peer.name.endswith("native")]
    _race(context, plan.entrant("plain", problem), layouts, native)


def run_octahedral(context: Context, lmax: int) -> None:
    problem = Problem(lmax, OCTAHEDRAL_FIELDS, grid="octahedral")
    plan = context.library.plan(problem, ring_truncation="ifs")
    _race(
        context, plan.entrant("plain", problem), [_blocks(plan, problem, size) for size in BLOCK_POINTS], []
    )
