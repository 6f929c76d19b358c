"""NumPy's habits: batches, dtypes, strides and `out`."""

import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
import xarray as xr
from support import Array, close, direct_sum, positions, random_coefficients

from bfsht import Butterfly, Grid, Plan, Rotation

PLAN = Plan(Grid.gauss(6, 12), 5)
SPECTRUM = PLAN.spectrum
A = random_coefficients(SPECTRUM, 2, 3)
F = direct_sum(SPECTRUM, A, *positions(PLAN.grid))


def misaligned(array: Array) -> Array:
    moved = np.empty(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    moved[...] = array
    assert not moved.flags.aligned
    return moved


def read_only(array: Array) -> Array:
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


class Subclass(np.ndarray[Any, Any]):
    pass


# Each gives an array with the same entries.
WRITABLE: dict[str, Callable[[Array], Array]] = {
    "plain": np.copy,
    "fortran": lambda array: array.copy("F"),
    "slice": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "batch slice": lambda array: np.repeat(array, 2, axis=0)[::2],
    "negative strides": lambda array: np.flip(np.flip(array).copy()),
    "swapped bytes": lambda array: array.astype(array.dtype.newbyteorder()),
    "misaligned": misaligned,
    "subclass": lambda array: array.copy().view(Subclass),
}
READABLE: dict[str, Callable[[Array], Any]] = {
    **WRITABLE,
    "read-only": read_only,
    "lists": np.ndarray.tolist,
    "list of arrays": list,
    "xarray": xr.DataArray,
    "nothing masked": lambda array: np.ma.masked_array(array, False),
    "buffer": lambda array: array.data,
}


@pytest.mark.parametrize("kind", READABLE)
def test_any_input(kind: str) -> None:
    values, coefficients = PLAN.synthesize(READABLE[kind](A)), PLAN.analyze(READABLE[kind](F))
    assert type(values) is type(coefficients) is np.ndarray
    close(values, F)
    close(coefficients, A)


@pytest.mark.parametrize("kind", WRITABLE)
def test_any_out(kind: str) -> None:
    values, coefficients = WRITABLE[kind](F * np.nan), WRITABLE[kind](A * np.nan)
    assert PLAN.synthesize(A, out=values) is values
    assert PLAN.analyze(F, out=coefficients) is coefficients
    close(values, F)
    close(coefficients, A)


def test_zero_strides() -> None:
    close(PLAN.synthesize(np.broadcast_to(A[0, 0], (4, 21))), [F[0, 0]] * 4)
    close(PLAN.analyze(np.broadcast_to(1.0, (6, 12))), np.sqrt(4 * np.pi) * np.eye(21)[0])


@pytest.mark.parametrize("plan_dtype", [np.float32, np.float64])
@pytest.mark.parametrize("dtype", ["?", "i1", ">i2", "u8", "i8", "f2", "f4", ">f4", "f8"])
def test_the_arrays_dtype_sets_the_precision(plan_dtype: type, dtype: str) -> None:
    plan, is_single = Plan(PLAN.grid, 5, dtype=plan_dtype), dtype in ("f2", "f4", ">f4")
    result = plan.analyze(np.ones((6, 12), dtype))
    assert result.dtype == (np.complex64 if is_single else np.complex128)
    close(result, np.sqrt(4 * np.pi) * np.eye(21)[0], 1e-6 if is_single else 1e-13)


def test_single_precision() -> None:
    plan = Plan(PLAN.grid, 5, dtype=np.float32)
    before = plan.bytes
    values = plan.synthesize(A.astype(np.complex64))
    assert values.dtype == plan.dtype == np.float32 and plan.bytes == before
    close(values, F, 1e-6)
    # Components that differ are computed in double, for which the plan now builds tables.
    assert plan.analyze_winds(values, F, radius=1)[0].dtype == np.complex128
    assert plan.bytes > before


def test_out_may_have_another_precision() -> None:
    out = PLAN.synthesize(A, out=np.empty(F.shape, np.float32))
    assert np.array_equal(out, PLAN.synthesize(A).astype(np.float32))


def test_real_coefficients_count_as_complex() -> None:
    close(PLAN.synthesize(A.real), direct_sum(SPECTRUM, A.real, *positions(PLAN.grid)))


@pytest.mark.parametrize("batch", [(0,), (2, 0), (0, 3), (1,) * 20])
def test_odd_batches(batch: tuple[int, ...]) -> None:
    a, f = np.zeros((*batch, 21), complex), np.zeros((*batch, 6, 12))
    assert PLAN.synthesize(a, out=f).shape == PLAN.gradient(a, radius=1)[1].shape == f.shape
    assert PLAN.analyze(f).shape == PLAN.least_squares(np.ma.masked_array(f))[0].shape == a.shape
    assert SPECTRUM.laplacian(a, radius=1).shape == Rotation(SPECTRUM).apply(a, [1, 2, 3]).shape == a.shape
    assert SPECTRUM.evaluate(a, [], []).shape == (*batch, 0)
    assert Butterfly.from_matrix(np.ones((2, 12))).apply(f).shape == (*batch, 6, 2)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_only_what_cannot_be_addressed_is_copied(dtype: type) -> None:
    values = read_only(np.ones((2000, 6, 12), dtype))
    out = PLAN.analyze(values)

    def peak(array: Any) -> int:
        tracemalloc.start()
        PLAN.analyze(array, out=out)
        allocated = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return allocated

    assert max(peak(values), peak(xr.DataArray(values))) < out.nbytes / 10
    assert peak(values[::-1]) >= values.nbytes


def test_out_may_overlap_the_input() -> None:
    for start in (0, 1, 100):
        memory = np.zeros(F.size + start)
        coefficients = memory[start:][: 2 * A.size].view(complex).reshape(A.shape)
        coefficients[...] = A
        close(PLAN.synthesize(coefficients, out=memory[: F.size].reshape(F.shape)), F)
    a, rotation = A.copy(), Rotation(SPECTRUM)
    close(rotation.apply(a, [1, 2, 3], out=a), rotation.apply(A, [1, 2, 3]))
    a = A.copy()
    close(SPECTRUM.filter(a, np.arange(6), out=a), A * SPECTRUM.degrees)


def test_components_may_share_an_array() -> None:
    expected = PLAN.synthesize_winds(A, A.copy(), radius=1)
    stacked, interleaved = np.empty((2, *F.shape)), np.empty((*F.shape, 2))
    close(PLAN.synthesize_winds(A, A, radius=1, out=(stacked[0], stacked[1])), expected)
    PLAN.synthesize_winds(A, A, radius=1, out=(interleaved[..., 0], interleaved[..., 1]))
    close(np.moveaxis(interleaved, -1, 0), expected)
