"""One of the library's objects for each precision that is used."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import DTypeLike

Handle = TypeVar("Handle")


def is_single(dtype: DTypeLike) -> bool:
    """A complex dtype, or one of the other byte order, stands for its precision."""
    found = np.dtype(dtype)
    if found.char not in "fFdD":
        raise ValueError(f"dtype is {found}; it must be float64 or float32")
    return found.char in "fF"


class ByPrecision(dict[bool, Handle]):
    """Maps whether the precision is single to an object, which is built when it is first asked for.

    Threads that ask at the same moment may each build one. A lock would stay locked in the child of a fork.
    """

    def __init__(self, build: Callable[[bool], Handle], *, single: bool) -> None:
        super().__init__({single: build(single)})
        self._build = build

    def __missing__(self, single: bool) -> Handle:
        return self.setdefault(single, self._build(single))
