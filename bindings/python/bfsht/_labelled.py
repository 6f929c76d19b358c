"""The check that two DataArrays hold the same points at the same indices. It does not import xarray."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

# A coordinate may have been saved in single precision, which moves each value by up to this share of itself.
ROUNDING = 2e-7
LARGEST_ANGLE = 720


def same_values(first: Any, second: Any, *, may_be_angles: bool) -> bool:
    """Whether two coordinates agree, but for the rounding of either to single precision.

    Angles are shifted after they were rounded, so that those near 0 have the error of the largest. Others,
    such as levels of pressure, may span many powers of ten.
    """
    first, second = np.asarray(first), np.asarray(second)
    kinds = {first.dtype.kind, second.dtype.kind}
    if first.shape != second.shape:
        return False
    if "f" not in kinds or not kinds <= set("fiu"):
        try:
            return bool(np.all((first == second) | ((first != first) & (second != second))))
        except TypeError:
            # Dates of different calendars cannot be compared.
            return False
    exact = first.astype(np.float64), second.astype(np.float64)
    largest = np.nanmax(abs(exact[0]), initial=0)
    is_small = largest <= LARGEST_ANGLE
    # Small ones may have been in single precision before. Times in double are large and close together.
    is_rounded = is_small or np.float32 in (first.dtype.type, second.dtype.type)
    if may_be_angles and is_small:
        return bool(np.allclose(*exact, rtol=0, atol=ROUNDING * largest, equal_nan=True))
    return bool(np.allclose(*exact, rtol=ROUNDING if is_rounded else 0, atol=1e-14 * largest, equal_nan=True))


def difference(first: Any, second: Any) -> str | None:
    """How the axes of two DataArrays differ. Scalar coordinates, such as the name of a component, may."""
    for name, other in zip(first.dims, second.dims, strict=True):
        if name != other and (name in second.dims or other in first.dims):
            return f"have the dimensions {first.dims} and {second.dims}"
    axes = zip(first.dims, second.dims, strict=True)
    shared = [(name, name) for name in first.coords if name not in first.dims]
    for name, other in [*axes, *shared]:
        if name in first.coords and other in second.coords and first[name].ndim and second[other].ndim:
            is_horizontal = not set(first[name].dims).isdisjoint(first.dims[-2:])
            if not same_values(first[name], second[other], may_be_angles=is_horizontal):
                return f"differ in the coordinate {name!r}"
    return None


def check_labels(values: Sequence[Any]) -> None:
    """Their values are used as they lie, so components that are sorted differently would be mixed up."""
    xarray = sys.modules.get("xarray")
    if xarray is None or len(values) != 2 or not all(isinstance(value, xarray.DataArray) for value in values):
        return
    first, second = values
    if first.ndim == second.ndim and (cause := difference(first, second)):
        raise ValueError(
            f"the two DataArrays {cause}; use bfsht.xarray, which aligns winds by their labels, "
            "or put both in the same order first"
        )
