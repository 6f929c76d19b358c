"""Masks inside the containers of other packages."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import dask.array as da
import netCDF4
import numpy as np
import pint
import pytest
import xarray as xr
from support import close

from bfsht import Grid, Plan

PLAN = Plan(Grid.gauss(8, 16), 3)
MISSING = np.arange(128).reshape(8, 16) % 50 == 7
HOLED = np.ma.masked_array(np.where(MISSING, 1e20, 280.0), MISSING, fill_value=1e20)


def lazy(array: Any) -> Any:
    dask: Any = da
    return dask.from_array(array, chunks=5, asarray=False)


def with_units(array: Any) -> Any:
    return pint.Quantity(array, "K")


def check_mask_counts(values: Any) -> None:
    found, convergence = PLAN.least_squares(values)
    field = PLAN.synthesize(found)
    assert convergence.converged
    close(field, np.full(field.shape, 280.0), 1e-8)
    with pytest.raises(ValueError, match="masked entries"):
        PLAN.analyze(values)


@pytest.fixture
def variable() -> Iterator[Any]:
    with netCDF4.Dataset("in memory", "w", memory=1 << 14) as file:
        axes = [file.createDimension(name, size) for name, size in (("lat", 8), ("lon", 16))]
        created = file.createVariable("t", "f8", axes, fill_value=1e20)
        created[:] = HOLED
        yield created


@pytest.mark.filterwarnings("ignore::pint.UnitStrippedWarning")
@pytest.mark.parametrize(
    "wrap",
    [
        lambda array: array,
        lambda array: [array, array],
        lambda array: ([array], [HOLED.filled(280)]),
        lambda array: deque([array]),
    ],
    ids=["alone", "list", "nested", "deque"],
)
def test_no_container_hides_a_mask(wrap: Callable[[Any], Any], variable: Any) -> None:
    for array in (HOLED, variable, lazy(HOLED), with_units(HOLED), with_units(lazy(HOLED))):
        check_mask_counts(wrap(array))


def test_rows_and_single_entries_keep_their_masks() -> None:
    check_mask_counts(list(lazy(HOLED)))
    check_mask_counts([list(row) for row in HOLED])


def test_xarray_turns_a_lazy_mask_into_nan() -> None:
    with pytest.raises(ValueError, match="is NaN"):
        PLAN.least_squares(xr.DataArray(lazy(HOLED)))


def test_containers_without_a_mask_give_the_bits_of_an_array() -> None:
    values = np.random.default_rng(0).random((8, 16), np.float32)
    for given in (
        lazy(values),
        list(lazy(values)),
        xr.DataArray(lazy(values)),
        [list(row) for row in values],
    ):
        assert np.array_equal(PLAN.analyze(given), PLAN.analyze(values))
