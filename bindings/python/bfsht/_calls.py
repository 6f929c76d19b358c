"""The arrays of one call, ready for the library."""

from collections.abc import Callable, Sequence
from math import prod

from numpy.typing import ArrayLike

from ._inputs import Array, Form, read
from ._native import shortcut
from ._outputs import Outs, deliver, reserve


def prepare(
    values: tuple[ArrayLike, ...], source: Form, outs: Outs, target: Form, single: bool | None = None
) -> tuple[Sequence[Array], Sequence[Array], int, bool]:
    """The inputs, the arrays for the results, the number of fields, and whether the precision is single.

    Unless `single` decides the precision, the inputs do. After the call, the results go to `deliver`.
    """
    prepared = shortcut(values, source.handle, outs, target.handle, single)
    if prepared is not None:
        return prepared
    inputs, batch, single = read(values, source, single)
    return inputs, reserve(outs, target, batch, single), prod(batch), single


def compute(
    work: Callable[..., None],
    values: tuple[ArrayLike, ...],
    source: Form,
    target: Form,
    out: Array | None,
    single: bool | None = None,
) -> Array:
    """The result of `work(nfields, *inputs, output)`."""
    inputs, results, nfields, _ = prepare(values, source, (out,), target, single)
    work(nfields, *inputs, *results)
    return deliver(results, (out,))[0]
