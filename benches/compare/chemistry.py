"""Harmonics at points against sphericart and a scalar loop, and products of fields against a Lebedev rule."""

import ctypes
import os
import subprocess
from ctypes import c_int64, c_size_t, c_void_p
from functools import partial
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import report
from context import Context
from duel import Contender, duel, gemm
from foreign import idle, in_turn, pointer
from library import HEADER, Library
from problem import Array, aligned_copy, buffer
from race import WrongResult
from scipy.integrate import lebedev_rule
from small_grids import FIELDS, LEBEDEV_ORDERS

# The results for the first stay in the caches at most degrees, and those for the second at few.
POINTS = (500, 20000)
LONE_POINTS = 200
OVER_SPHERICART, AGREEMENT = 1.2, 1e-13
LONE_DEGREE, OVER_SCALAR, EVALUATE_SECONDS = 9, 2.0, 1e-6
OVER_LEBEDEV, PRODUCT_DEGREES = 2.0, range(6, 13)


def _spectrum(library: Library, lmax: int) -> c_void_p:
    options = library.options(layout="real")
    library.call("options_set_condon_shortley", options, 0)
    return library.create("spectrum", "create", c_int64(lmax), options)


def _harmonics(library: Library, lmax: int, radial: str) -> c_void_p:
    radial_constant = library.constant(f"radial_{radial}")
    return library.create("harmonics", "create", _spectrum(library, lmax), radial_constant, library.options())


def _random(*shape: int) -> Array:
    return aligned_copy(np.random.default_rng(shape).normal(size=shape), np.float64)


def _difference(what: str, ours: Array, theirs: Array) -> float:
    """The largest difference over the largest value, which must be small."""
    difference = float(np.abs(ours - theirs).max() / np.abs(theirs).max())
    if not difference <= 10 * AGREEMENT:
        raise WrongResult(f"{what} differ by {difference:.1e}")
    return difference


def _sphericart(kind: str, lmax: int, arrays: list[Array]) -> Contender:
    """Its C interface, on one thread. The arrays are the points, the values and perhaps the gradients."""
    peer = ctypes.CDLL(str(distribution("sphericart").locate_file("sphericart/lib/libsphericart.so")))
    peer.omp_set_num_threads(1)
    new = peer[f"sphericart_{kind}_harmonics_new"]
    new.restype = c_void_p
    compute = peer[f"sphericart_{kind}_harmonics_compute_array{'_with_gradients' * (len(arrays) - 2)}"]
    arguments = (argument for array in arrays for argument in (pointer(array), c_size_t(array.size)))
    call = partial(compute, c_void_p(new(c_size_t(lmax))), *arguments)
    return Contender(call, idle(call))


def run_values(context: Context, lmax: int) -> None:
    library, count = context.library, (lmax + 1) ** 2
    for npoints in POINTS:
        context.announce(f"harmonics of degree {lmax} at {npoints} points")
        xyz = _random(npoints, 3)
        ours, theirs = ([buffer((npoints, lists * count), np.float64) for lists in (1, 3)] for _ in range(2))
        for kind, radial in (("spherical", "none"), ("solid", "regular")):
            start = (_harmonics(library, lmax, radial), c_int64(npoints), pointer(xyz), pointer(ours[0]))
            calls = [
                partial(library.c.bfsht_harmonics_values, *start, gradients, c_int64(ours[0].size))
                for gradients in (None, pointer(ours[1]))
            ]
            sides = [Contender(call, idle(call)) for call in calls]
            rivals = [_sphericart(kind, lmax, [xyz, *theirs[:outputs]]) for outputs in (1, 2)]
            duel([*sides, *rivals], context.effort)
            difference = max(map(partial(_difference, f"{kind} harmonics of degree {lmax}"), ours, theirs))
            cells = {
                "Degree": str(lmax),
                "Points": str(npoints),
                "Kind": kind,
                "bfsht": report.pair((side.seconds() / npoints for side in sides), report.seconds),
                "Over sphericart": report.both_at_least(
                    list(map(Contender.speedup, sides, rivals)), OVER_SPHERICART
                ),
                "Difference": report.at_most(difference, AGREEMENT, report.error),
            }
            context.results.add("harmonics", [lmax, npoints, kind], cells)


def _scalar_factors(lmax: int) -> Array:
    factors, sectoral = [], 1 / (4 * np.pi)
    for m in range(lmax + 1):
        factors.append((np.sqrt(sectoral * (2 if m else 1)), 0.0))
        sectoral *= (2 * m + 3) / (2 * m + 2)
        for n in range(m + 1, lmax + 1):
            rise = np.sqrt((4 * n * n - 1) / (n * n - m * m))
            factors.append((rise, rise * np.sqrt(((n - 1) ** 2 - m * m) / abs(4 * (n - 1) ** 2 - 1))))
    return np.array(factors)


def _compile_loops(folder: Path) -> ctypes.CDLL:
    source, built = Path(__file__).with_name("one_point.c"), folder / "one_point.so"
    flags = ["-O2", "-march=native", "-shared", "-fPIC", f"-I{HEADER.parent}"]
    subprocess.run([os.environ.get("CC", "cc"), *flags, source, "-o", built, "-lm"], check=True)
    return ctypes.CDLL(str(built))


def run_one_point(context: Context, lmax: int) -> None:
    context.announce(f"one point in a call, degree {lmax}")
    library, loops, count, n = context.library, _compile_loops(context.folder), (lmax + 1) ** 2, LONE_POINTS
    harmonics, xyz = _harmonics(library, lmax, "none"), _random(n, 3)
    points, series, factors = pointer(xyz), pointer(_random(count)), pointer(_scalar_factors(lmax))
    x, y, z = xyz.T
    angles = map(pointer, (np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)))
    sums, lists = buffer((4, n), np.float64), buffer((2, n * count), np.float64)
    c, spectrum = library.c, _spectrum(library, lmax)
    calls = [
        partial(loops.each_sum, c.bfsht_harmonics_sum, harmonics, count, n, points, series, pointer(sums[0])),
        partial(loops.each_values, c.bfsht_harmonics_values, harmonics, count, n, points, pointer(lists[0])),
        partial(loops.scalar_sums, lmax, factors, n, points, series, pointer(sums[1])),
        partial(loops.scalar_values, lmax, factors, n, points, pointer(lists[1])),
        partial(
            loops.each_evaluate,
            c.bfsht_spectrum_evaluate,
            spectrum,
            count,
            n,
            *angles,
            series,
            pointer(sums[2]),
        ),
        partial(
            c.bfsht_harmonics_sum,
            harmonics,
            c_int64(n),
            points,
            series,
            c_int64(count),
            pointer(sums[3]),
            None,
        ),
    ]
    sides = [Contender(call, idle(call)) for call in calls]
    duel(sides, context.effort)
    _difference(f"the sums of degree {lmax}", sums, sums[1])
    _difference(f"the harmonics of degree {lmax}", *lists)
    ours, scalar, (evaluate, together) = sides[:2], sides[2:4], sides[4:]
    ratios, has_targets = list(map(Contender.speedup, scalar, ours)), lmax == LONE_DEGREE
    cells = {
        "Degree": str(lmax),
        "bfsht": report.pair((side.seconds() / n for side in ours), report.seconds),
        "Time over a scalar loop's": report.both_at_most(ratios, OVER_SCALAR)
        if has_targets
        else report.pair(ratios),
        "evaluate": report.at_most(
            evaluate.seconds() / n, EVALUATE_SECONDS if has_targets else None, report.seconds
        ),
        f"A sum among {n}": report.seconds(together.seconds() / n),
    }
    context.results.add("one-point", [lmax], cells)


def run_products(context: Context, lmax: int) -> None:
    """The rival is the smallest rule that is exact, with its weights in the third matrix."""
    library, count = context.library, (lmax + 1) ** 2
    for top in (top for top in (lmax, 2 * lmax) if 2 * lmax + top <= LEBEDEV_ORDERS[-1]):
        context.announce(f"products of degree {lmax}, up to degree {top}")
        directions, weights = lebedev_rule(next(order for order in LEBEDEV_ORDERS if order >= 2 * lmax + top))
        npoints, top_count = len(weights), (top + 1) ** 2
        matrix = buffer((npoints, top_count), np.float64)
        arrays = (pointer(np.ascontiguousarray(directions.T)), pointer(matrix), None, c_int64(matrix.size))
        library.call("harmonics_values", _harmonics(library, top, "none"), c_int64(npoints), *arrays)
        harmonics, weighted = (
            aligned_copy(part.T, np.float64) for part in (matrix[:, :count], matrix * weights[:, None])
        )

        factors, values = _random(2, FIELDS, count), buffer((2, FIELDS, npoints), np.float64)
        ours, theirs = buffer((2, FIELDS, top_count), np.float64)
        spectra = (_spectrum(library, degree) for degree in (lmax, lmax, top))
        product = library.create("product", "create", *spectra, library.options())
        sides = []
        for fields in (FIELDS, 1):
            arguments = (
                item for array in (*factors, ours) for item in (pointer(array), c_int64(array[:fields].size))
            )
            call = partial(library.c.bfsht_product_apply, product, c_int64(fields), *arguments)
            sides.append(Contender(call, idle(call)))
        steps = [gemm(library, b"N", harmonics, *pair) for pair in zip(factors, values, strict=True)]
        steps.append(gemm(library, b"T", weighted, values[0], theirs))
        # The rival is spared the pointwise product.
        rival = Contender(in_turn([step.call for step in steps]), in_turn([step.idle for step in steps]))
        duel([*sides, rival], context.effort)
        values[0] *= values[1]
        steps[2].call()
        _difference(f"the products of degree {lmax}", ours, theirs)
        cells = {
            "Degree": str(lmax),
            "Of the result": str(top),
            "Points of the rule": str(npoints),
            "bfsht": report.seconds(sides[0].seconds() / FIELDS),
            "Over three dgemms": report.at_least(
                sides[0].speedup(rival), OVER_LEBEDEV if lmax in PRODUCT_DEGREES else None
            ),
            "One product alone": report.seconds(sides[1].seconds()),
        }
        context.results.add("products", [lmax, top], cells)
