"""Functions of an orientation: batches against one `zgemm`, and one field at high degrees."""

from ctypes import byref, c_int64, c_void_p
from functools import partial

import numpy as np
import report
from context import Context
from duel import Contender, duel, gemm
from foreign import idle, pointer
from library import Library
from problem import Array, aligned_copy, buffer, relative_error
from race import WrongResult

MANY_FIELDS, HIGHEST_WITH_MANY = 200, 8
OVER_ZGEMM, ROUND_TRIP = {6: 5.0}, 1e-13


def _call(library: Library, so3: c_void_p, operation: str, source: Array, target: Array) -> Contender:
    arrays = (pointer(source), c_int64(source.size), pointer(target), c_int64(target.size))
    call = partial(library.c.bfsht_so3_apply, so3, library.constant(operation), c_int64(len(source)), *arrays)
    return Contender(call, idle(call))


def _zgemm(library: Library, so3: c_void_p, source: Array, values: Array) -> list[Contender]:
    """Both directions as one product. Raises unless they give the values, and the source again."""
    count, points = source.shape[1] // 2, values.shape[1] // 2
    matrices = [buffer((count, points), np.complex128) for _ in range(2)]
    for operation, matrix in zip(("synthesis", "adjoint_analysis"), matrices, strict=True):
        _call(library, so3, operation, np.eye(count, dtype=complex).view(float), matrix.view(float)).call()
    theirs, again = (buffer((len(source), length), np.complex128) for length in (points, count))
    products = [
        gemm(library, b"N", matrices[0], source.view(complex), theirs),
        gemm(library, b"C", matrices[1], theirs, again),
    ]
    for product in products:
        product.call()
    if not max(relative_error(theirs.view(float), values), relative_error(again.view(float), source)) < 1e-13:
        raise WrongResult("zgemm gives other functions of an orientation")
    return products


def run(context: Context, lmax: int) -> None:
    """With every n, on the smallest grid that has an even number of each of α and γ."""
    library, fields, side = context.library, MANY_FIELDS if lmax <= HIGHEST_WITH_MANY else 1, 2 * lmax + 2
    for form, constructor, parts in [("complex", "create", 2), ("real", "create_real", 1)]:
        context.announce(f"{form} functions of an orientation, degree {lmax}")
        sizes, count = map(c_int64, (lmax, lmax, side, lmax + 1, side)), c_int64()
        so3 = library.create("so3", constructor, *sizes, library.options())
        library.call("so3_count", so3, byref(count))
        source = np.random.default_rng(lmax).uniform(-1, 1, (fields, parts * count.value))
        source, again = aligned_copy(source, np.float64), buffer(source.shape, np.float64)
        values = buffer((fields, parts * side * (lmax + 1) * side), np.float64)
        ours = [
            _call(library, so3, "synthesis", source, values),
            _call(library, so3, "analysis", values, again),
        ]
        ours[0].call()
        theirs = _zgemm(library, so3, source, values) if fields > 1 and form == "complex" else []
        duel([*ours, *theirs], context.effort)
        speedups = list(map(Contender.speedup, ours, theirs))
        cells = {
            "Degree": str(lmax),
            "Form": form,
            "Fields": str(fields),
            "bfsht": report.pair((each.seconds() / fields for each in ours), report.seconds),
            "Over zgemm": report.both_at_least(speedups, OVER_ZGEMM.get(lmax)) if theirs else "",
            "Round trip": report.at_most(relative_error(again, source), ROUND_TRIP, report.error),
            "Largest error": report.error(np.abs(again - source).max()),
        }
        context.results.add("orientations", [lmax, form], cells)
