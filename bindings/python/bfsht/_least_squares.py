"""Least squares on arrays that may have masks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Array, with_mask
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
