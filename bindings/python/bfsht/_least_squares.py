"""Least squares on arrays that may have masks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from ._grid import Grid
from ._inputs import Array, doubles, with_mask
from ._labelled import check_labels
from ._outputs import check_apart


@dataclass(frozen=True)
class Convergence:
    """How far least squares got. Each value is the worst over the fields of the batch.

    Attributes
    ----------
    iterations
        The iterations taken, each of one synthesis and one adjoint synthesis.
    residual
        The 2-norm of the values less the synthesis of the result, over that of the values.
    converged
        Whether the tolerance was reached. If not, the coefficients are the best so far, or zeros for a
        field with no point left.
    """

    iterations: int
    residual: float
    converged: bool


# From the points to leave out of every field, if any, and the fields' number, inputs and outputs.
Solve = Callable[[Array | None, int, Sequence[Array], Sequence[Array]], Convergence]


def point_weights(weights: ArrayLike, grid: Grid) -> Array:
    """A weight for each point of a flat field, from one for each ring or from any that broadcast."""
    array = doubles(weights, "weights")
    if array.shape == grid.shape:
        return array.ravel()
    if array.shape in ((grid.ring_count,), (grid.ring_count, 1)):
        return _from_rings(array.ravel(), grid)
    if array.size == 1 and array.ndim <= len(grid.shape):
        return np.full(grid.points, array.item())
    # A row must say so by its two axes, since on a square grid one axis could mean either.
    if array.shape == (1, *grid.shape[1:]):
        return np.tile(array.ravel(), grid.ring_count)
    raise ValueError(
        f"the array of weights has the shape {array.shape}; it must be {grid.shape}, "
        f"or {(grid.ring_count,)} for a weight on each ring"
    )


def _from_rings(weights: Array, grid: Grid) -> Array:
    ring_by_ring = np.repeat(weights, grid.ring_lengths)
    if len(grid.shape) == 2:
        return ring_by_ring
    # In NESTED order the points of a ring lie apart, and are found by their latitude.
    sources = np.argsort(np.repeat(grid.latitudes, grid.ring_lengths), kind="stable")
    field = np.empty(grid.points)
    field[np.argsort(grid.point_latitudes, kind="stable")] = ring_by_ring[sources]
    return field


def split_masks(values: Sequence[ArrayLike]) -> tuple[tuple[Array, ...], list[Array]]:
    """The data of each component, and the masks of those that hide something."""
    check_labels(values)
    arrays = [with_mask(value) for value in values]
    masks = [np.ma.getmaskarray(array) for array in arrays if np.ma.is_masked(array)]
    return tuple(np.asarray(array) for array in arrays), masks


def solve_masked(
    solve: Solve, masks: list[Array], inputs: Sequence[Array], outputs: Sequence[Array]
) -> Convergence:
    """Fits each field to the points that none of its components has masked."""
    batch = outputs[0].shape[:-1]
    nfields = prod(batch)
    if not masks:
        return solve(None, nfields, inputs, outputs)
    missing = np.logical_or.reduce(masks).reshape(nfields, -1)
    if np.all(missing == missing[0]):
        return solve(missing[0], nfields, inputs, outputs)

    # The outputs must stay as they are if a later field is refused, and they may overlap its input.
    check_apart(outputs)
    results = [np.empty_like(output) for output in outputs]
    outcomes = [
        solve(mask, 1, [array[field] for array in inputs], [array[field] for array in results])
        for field, mask in zip(np.ndindex(batch), missing, strict=True)
    ]
    for output, result in zip(outputs, results, strict=True):
        output[...] = result
    return Convergence(
        iterations=max(outcome.iterations for outcome in outcomes),
        residual=max(outcome.residual for outcome in outcomes),
        converged=all(outcome.converged for outcome in outcomes),
    )
