"""Bad input gets an exception that names the cause."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
import xarray as xr
from numpy.lib.stride_tricks import as_strided

import bfsht

# The calls are wrong on purpose, which mypy is not to know.
b: Any = bfsht
GRID = b.Grid.gauss(6, 12)
PLAN = b.Plan(GRID, 5)
SPECTRUM = PLAN.spectrum
A, F = np.ones(21, complex), np.ones((6, 12))
HOLED = np.ma.masked_array(F, np.eye(6, 12) > 0)
ROOM = np.empty((7, 12))


class Variable:
    """Gives a masked array, as a variable of netCDF4 does."""

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return HOLED


VALUE_ERRORS: list[tuple[str, Callable[[], object]]] = [
    ("shape (12, 6); it must end with (6, 12)", lambda: PLAN.analyze(F.T)),
    ("shape (72,); it must end with (6, 12)", lambda: PLAN.analyze(F.ravel())),
    ("shape (); it must end with (21,)", lambda: PLAN.synthesize(1.0)),
    ("shape (0,); it must end with (21,)", lambda: PLAN.synthesize([])),
    ("(2, 6, 12) and (6, 12); they must agree", lambda: PLAN.analyze_winds([F, F], F, radius=1)),
    ("values is complex; it must be real", lambda: PLAN.analyze(F + 0j)),
    (f"dtype {np.dtype('g')}", lambda: PLAN.analyze(F.astype(np.longdouble))),
    (f"dtype {np.dtype('G')}", lambda: PLAN.synthesize(A.astype(np.clongdouble))),
    ("dtype object", lambda: PLAN.analyze(F.astype(object))),
    ("must hold numbers", lambda: PLAN.analyze(F.astype(str))),
    ("must hold numbers", lambda: PLAN.analyze(np.zeros((6, 12), "m8[s]"))),
    ("use least squares", lambda: PLAN.analyze(HOLED)),
    ("use least squares", lambda: PLAN.analyze([[F, HOLED]])),
    ("use least squares", lambda: PLAN.analyze(Variable())),
    ("use least squares", lambda: PLAN.analyze_winds(F, HOLED, radius=1)),
    ("coefficients has masked entries", lambda: SPECTRUM.power(np.ma.masked_equal(A, 1))),
    ("weights has masked entries", lambda: PLAN.with_point_weights(HOLED)),
    ("out has the shape (7, 12); it must be (6, 12)", lambda: PLAN.synthesize(A, out=ROOM)),
    ("out has the dtype int64", lambda: PLAN.synthesize(A, out=F.astype(np.int64))),
    ("out has the dtype float64", lambda: PLAN.analyze(F, out=np.empty(21))),
    ("out is read-only", lambda: PLAN.synthesize(A, out=np.frombuffer(F.tobytes()).reshape(6, 12))),
    ("its entries overlap", lambda: PLAN.synthesize(A, out=as_strided(ROOM, (6, 12), (0, 8)))),
    ("out is a list", lambda: PLAN.synthesize(A, out=F.tolist())),
    ("out is a DataArray", lambda: PLAN.synthesize(A, out=xr.DataArray(F))),
    ("out is a MaskedArray", lambda: PLAN.synthesize(A, out=HOLED)),
    ("a tuple of two arrays", lambda: PLAN.gradient(A, radius=1, out=F)),
    ("two arrays of out overlap", lambda: PLAN.gradient(A, radius=1, out=(ROOM[1:], ROOM[:6]))),
    ("two arrays of out overlap", lambda: PLAN.gradient(A, radius=1, out=(ROOM[1:], ROOM[5::-1]))),
    ("operation is 'forward'", lambda: PLAN.apply("forward", A)),
    ("radius is -1", lambda: PLAN.gradient(A, radius=-1)),
    ("spin is 6", lambda: PLAN.apply_spin("synthesis", A, A, spin=6)),
    ("spin is -2", lambda: PLAN.apply_spin("synthesis", A, A, spin=-2)),
    ("nlat", lambda: b.Plan(GRID, 6).analyze(F)),
    ("lmax is -1", lambda: b.Plan(GRID, -1)),
    ("262144", lambda: b.Plan(GRID, 10**6)),
    ("too large", lambda: b.Plan(GRID, 10**30)),
    ("tolerance is 2", lambda: b.Plan(GRID, 5, tolerance=2)),
    ("one of 'packed', 'real', 'complex'", lambda: b.Plan(GRID, 5, layout="Packed")),
    ("dtype is float16", lambda: b.Plan(GRID, 5, dtype=np.float16)),
    ("an entry of nlon is -4", lambda: b.Grid.reduced_gauss([4, -4])),
    ("colatitude", lambda: b.Grid.scattered([45], [0])),
    ("latitudes has the shape (6, 12); it must have one axis", lambda: b.Grid.from_coordinates(F, F[0])),
    ("weight[0] is -1", lambda: PLAN.with_point_weights(-F)),
    ("weights has the shape (12, 6)", lambda: PLAN.with_point_weights(F.T)),
    ("with_point_weights", lambda: PLAN.least_squares(F * np.nan)),
    ("max_iterations is 0", lambda: PLAN.least_squares(F, max_iterations=0)),
    ("order", lambda: SPECTRUM.index(2, -1)),
    ("factors has the shape (1,); it must be (6,)", lambda: SPECTRUM.filter(A, [1])),
    ("angles has the shape (3, 2)", lambda: b.Rotation(SPECTRUM).apply(A, np.ones((3, 2)))),
    ("cannot be broadcast", lambda: b.Rotation(SPECTRUM).apply([A] * 3, np.ones((2, 3)))),
    ("damping[0] is -1", lambda: PLAN.with_damping(-1)),
    ("damping has the shape (2,)", lambda: PLAN.with_damping([0, 1])),
    ("mmax", lambda: b.Rotation(b.Spectrum(3, mmax=1))),
    ("reflect", lambda: b.euler_angles(-np.eye(3))),
    ("matrix has 1 axes", lambda: b.Interpolative.with_rank([1, 2], 1)),
    ("rank is 7", lambda: b.Interpolative.with_rank(F, 7)),
    ("matrix has 0 axes", lambda: b.Butterfly.from_matrix(1)),
    ("0 x 3", lambda: b.Butterfly.from_matrix(np.ones((0, 3)))),
    ("complex", lambda: b.Butterfly.from_matrix(F + 1j)),
    (
        "columns has the shape (12, 6); it must be (6, 12)",
        lambda: b.Butterfly.from_columns(6, 12, lambda *_: F.T),
    ),
]
TYPE_ERRORS: list[tuple[str, Callable[[], object]]] = [
    ("lmax is 5.0; it must be an integer", lambda: b.Plan(GRID, 5.0)),
    ("it must be a Grid", lambda: b.Plan((6, 12), 5)),
    ("it must be a Spectrum", lambda: b.Rotation(PLAN)),
    ("radius is None", lambda: PLAN.gradient(A, radius=None)),
    ("condon_shortley is 'no'", lambda: b.Spectrum(5, condon_shortley="no")),
    ("a sequence of integers", lambda: b.Grid.reduced_gauss(4)),
    ("Grid.gauss", lambda: b.Grid()),
]
MEMORY_ERRORS: list[tuple[str, Callable[[], object]]] = [
    ("memory limit", lambda: b.Plan(b.Grid.gauss(64, 128), 63, method="dense", memory_limit=1000)),
    ("memory limit", lambda: b.Butterfly.from_matrix(F, memory_limit=1)),
    ("memory limit", lambda: b.Rotation(SPECTRUM, memory_limit=1)),
    ("allocate", lambda: b.Plan(b.Grid.gauss(1, 2**20), 0).synthesize(np.empty((2**25, 1), complex))),
    ("allocate", lambda: PLAN.synthesize(np.broadcast_to(A, (10**15, 21)))),
]
KINDS = {ValueError: VALUE_ERRORS, TypeError: TYPE_ERRORS, MemoryError: MEMORY_ERRORS}


@pytest.mark.parametrize(("kind", "words", "call"), [(kind, *case) for kind in KINDS for case in KINDS[kind]])
def test_refusal(kind: type[Exception], words: str, call: Callable[[], object]) -> None:
    with pytest.raises(kind, match=re.escape(words)):
        call()


def test_a_refusal_leaves_out_untouched() -> None:
    out = np.full((2, 21), 7 + 0j)
    later_field_is_wrong = np.ma.stack([HOLED, F * np.nan])
    for call in (
        lambda: SPECTRUM.laplacian([A, A], radius=0, out=out),
        lambda: SPECTRUM.filter([A, A], [np.nan] * 6, out=out),
        lambda: PLAN.least_squares(later_field_is_wrong, out=out),
    ):
        with pytest.raises(ValueError):
            call()
        assert np.all(out == 7)


def test_the_native_module_checks_memory_for_itself() -> None:
    unaligned = np.zeros(F.nbytes + 1, np.uint8)[1:].view(float)
    for values in (F.T, F.astype(np.float32), F.astype(F.dtype.newbyteorder()), F.astype(object), unaligned):
        with pytest.raises(ValueError, match="cannot address"):
            PLAN._handle.apply("analysis", ("scalar", None), 1, [values], [A.copy()])
    with pytest.raises(ValueError, match="read-only"):
        PLAN._handle.apply("synthesis", ("scalar", None), 1, [A], [np.frombuffer(F.tobytes())])
