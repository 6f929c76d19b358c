"""The transforms of one time step of IFS, against ecTrans's C interface on the same arrays.

The inverse transform gives winds and a scalar on each level, with all their derivatives, in blocks.
The direct transform takes the winds and the scalar back.
"""

import ctypes
import statistics
from ctypes import byref, c_double, c_int, c_int32, c_int64, c_void_p
from typing import Any

import numpy as np
import peer_ectrans
import report
from context import Context
from foreign import pointer
from library import Library
from problem import Array, Problem, aligned_copy, buffer, relative_error
from race import Call, WrongResult, in_turns, median_ratio

LEVELS, BLOCK_POINTS, RADIUS = 31, 16, 6371229.0
SPEEDUP, AGREEMENT = 3.5, 1e-10
# The order of ecTrans's fields in a block. The direct transform has the first three.
U, V, SCALAR, NORTHWARD, U_EASTWARD, V_EASTWARD, EASTWARD = range(7)
# More than ecTrans's Trans_t needs.
TRANS_BYTES = 4096


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Inverse(ctypes.Structure):
    _fields_ = (
        _fields(c_void_p, "rspscalar rspvor rspdiv rgp")
        + _fields(c_int, "nproma nscalar nvordiv lscalarders luvder_EW lvordivgp ngpblks lglobal")
        + [("trans", c_void_p), ("count", c_int)]
    )


class Direct(ctypes.Structure):
    _fields_ = (
        _fields(c_void_p, "rgp rspscalar rspvor rspdiv")
        + _fields(c_int, "nproma nscalar nvordiv ngpblks lglobal")
        + [("trans", c_void_p), ("count", c_int)]
    )


class Arrays:
    """One library's outputs. Coefficients are vorticity, divergence and a scalar, with the level fastest."""

    def __init__(self, source: Array, blocks: int) -> None:
        self.grid = buffer((blocks, EASTWARD + 1, LEVELS, BLOCK_POINTS), np.float64)
        self.grid.fill(0.0)
        self.result = buffer(source.shape, np.float64)


def _ectrans(problem: Problem, source: Array, state: Array, arrays: Arrays) -> list[Call]:
    c = ctypes.CDLL("libtransi_dp.so")
    c.omp_set_num_threads(1)
    c.new_invtrans.restype, c.new_dirtrans.restype = Inverse, Direct
    trans, lengths = ctypes.create_string_buffer(TRANS_BYTES), problem.ring_lengths.astype(np.intc)
    c.trans_use_mpi(0)
    c.trans_set_radius(c_double(RADIUS))
    c.trans_new(trans)
    c.trans_set_resol(trans, problem.rings, pointer(lengths))
    c.trans_set_trunc(trans, problem.lmax)
    if c.trans_setup(trans) != 0:
        raise RuntimeError(f"ecTrans could not be set up for {problem}")

    def arguments(call: Any, coefficients: Array, grid: Array) -> Any:
        call.rspvor, call.rspdiv, call.rspscalar = (array.ctypes.data for array in coefficients)
        call.rgp, call.nproma, call.ngpblks = grid.ctypes.data, BLOCK_POINTS, len(grid)
        call.nvordiv = call.nscalar = LEVELS
        return call

    def inverse() -> None:
        call = arguments(c.new_invtrans(trans), source, arrays.grid)
        call.lscalarders = call.luvder_EW = 1
        c.trans_invtrans(byref(call))

    return [inverse, lambda: c.trans_dirtrans(byref(arguments(c.new_dirtrans(trans), arrays.result, state)))]


def _bfsht(library: Library, problem: Problem, source: Array, state: Array, arrays: Arrays) -> list[Call]:
    plan = library.plan(
        problem,
        normalization=library.constant("norm_four_pi").value,
        condon_shortley=0,
        ring_truncation="ifs",
    )
    fastest = library.create("plan", "with_strides", plan.handle, *[c_int64(0)] * 3, c_int32(1))
    radius, levels, series = c_double(RADIUS), c_int64(LEVELS), c_int64(source[0].size)

    def blocks(grid: Array) -> tuple[c_void_p, list[c_void_p], c_int64]:
        """A handle for the array, where each kind of field starts, and the length of one."""
        handle = library.create(
            "plan", "with_point_blocks", fastest, c_int64(BLOCK_POINTS), c_int64(grid[0].size)
        )
        length = c_int64()
        library.call("plan_grid_len", handle, levels, byref(length))
        return handle, [pointer(kind) for kind in grid[0]], length

    def inverse(handle: c_void_p, at: list[c_void_p], length: c_int64) -> None:
        winds = at[U], at[V], at[U_EASTWARD], at[V_EASTWARD]
        library.call(
            "plan_wind_derivatives", handle, radius, levels, *map(pointer, source[:2]), series, *winds, length
        )
        scalars = at[SCALAR], at[EASTWARD], at[NORTHWARD]
        library.call("plan_derivatives", handle, radius, levels, pointer(source[2]), series, *scalars, length)

    def direct(handle: c_void_p, at: list[c_void_p], length: c_int64) -> None:
        analysis, (*winds, scalar) = library.constant("analysis"), map(pointer, arrays.result)
        library.call(
            "plan_apply_winds", handle, analysis, radius, levels, at[U], at[V], length, *winds, series
        )
        library.call("plan_apply", handle, analysis, levels, at[SCALAR], length, scalar, series)

    outputs, inputs = blocks(arrays.grid), blocks(state)
    return [lambda: inverse(*outputs), lambda: direct(*inputs)]


def run(context: Context, lmax: int) -> None:
    problem = Problem(lmax, 3 * LEVELS, grid="octahedral")
    case = f"T{lmax} on O{lmax + 1}, {LEVELS} levels, blocks of {BLOCK_POINTS}"
    context.announce(f"{case}: a step of IFS")
    by_level = problem.coefficients.view(np.float64).reshape(3, LEVELS, -1)
    source = aligned_copy(by_level.swapaxes(1, 2), np.float64)
    blocks = -(-problem.grid_shape[2] // BLOCK_POINTS)
    state = aligned_copy(
        np.random.default_rng(1).random((blocks, SCALAR + 1, LEVELS, BLOCK_POINTS)), np.float64
    )
    ours, theirs = Arrays(source, blocks), Arrays(source, blocks)
    calls = [
        *_bfsht(context.library, problem, source, state, ours),
        *_ectrans(problem, source, state, theirs),
    ]
    if context.release:
        calls += _bfsht(context.release, problem, source, state, Arrays(source, blocks))
    times = in_turns(calls, context.effort)

    compared = [*zip(ours.grid.swapaxes(0, 1), theirs.grid.swapaxes(0, 1), strict=True)]
    worst = np.max(
        [relative_error(*pair) for pair in [*compared, *zip(ours.result, theirs.result, strict=True)]]
    )
    if not worst <= AGREEMENT:
        raise WrongResult(f"a field of the step on {problem} differs from ecTrans's by {worst:.1e}")
    our_steps, their_steps = (list(np.add(times[first], times[first + 1])) for first in (0, 2))
    cells = {"Case": case, "bfsht": report.seconds(statistics.median(our_steps))}
    cells[peer_ectrans.describe()] = report.seconds(statistics.median(their_steps))
    cells["Speed-up"] = report.at_least(median_ratio(their_steps, our_steps), SPEEDUP)
    cells["Inverse / direct"] = report.pair(median_ratio(times[2 + way], times[way]) for way in (0, 1))
    if context.release:
        cells["Over the release"] = report.pair(median_ratio(times[4 + way], times[way]) for way in (0, 1))
    context.results.add("step", [lmax], cells | {"Difference": report.error(worst)})
