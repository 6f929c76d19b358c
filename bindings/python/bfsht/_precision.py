"""One of the library's objects for each precision that is used, and how they reach another process."""

from __future__ import annotations

import os
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from operator import index
from threading import RLock
from typing import Any, Generic, SupportsIndex, TypeVar
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import DTypeLike

from . import _native

Handle = TypeVar("Handle")
Keywords = tuple[tuple[str, Hashable], ...]

# A worker drops each task's objects when it ends, so the latest that arrived are kept: at most so many, and
# more than two only while their plans are within so many bytes.
MOST_KEPT = 8
MOST_KEPT_BYTES = 2**30


def is_single(dtype: DTypeLike) -> bool:
    """A complex dtype, or one of the other byte order, stands for its precision."""
    found = np.dtype(dtype)
    if found.char not in "fFdD":
        raise ValueError(f"dtype is {found}; it must be float64 or float32")
    return found.char in "fF"


def plain(value: Any) -> Any:
    """An argument that the library has accepted, in a form that can be hashed and pickled."""
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    if isinstance(value, (np.generic, np.ndarray)):
        return value.item()
    return index(value) if isinstance(value, SupportsIndex) and not isinstance(value, bool) else value


class ProcessLock(dict[int, "RLock"]):
    """A lock for each process, since one that is held at a fork stays locked in the child."""

    def __call__(self) -> RLock:
        return self.setdefault(os.getpid(), RLock())


@dataclass(frozen=True)
class Description(Generic[Handle]):
    """How to build an object. A grid or a spectrum among the arguments stands for its handle."""

    make: Callable[..., Handle]
    arguments: tuple[Any, ...]
    options: Keywords

    def build(self, single: bool) -> Handle:
        arguments = (getattr(argument, "_handle", argument) for argument in self.arguments)
        return self.make(*arguments, _native.Options(**dict(self.options)), single)


class ByPrecision(dict[bool, Handle]):
    """Maps whether the precision is single to an object, which is built when it is first asked for.

    It is pickled as its description. Copies share it, and so do all that are unpickled in one process.
    """

    def __init__(self, description: Description[Handle]) -> None:
        self.description, self._lock = description, ProcessLock()
        # What has been found out about the objects, and need not be found again.
        self.notes: dict[str, Any] = {}

    def __missing__(self, single: bool) -> Handle:
        with self._lock():
            if single not in self:
                self[single] = self.description.build(single)
        return self[single]

    def __reduce__(self) -> tuple[Any, ...]:
        return arrive, (self.description,)

    def __deepcopy__(self, memo: object) -> ByPrecision[Handle]:
        return self

    def plan_bytes(self) -> int:
        """Only plans tell their size."""
        return sum(handle.bytes() for handle in list(self.values()) if isinstance(handle, _native.Plan))


_living: WeakValueDictionary[Description[Any], ByPrecision[Any]] = WeakValueDictionary()
_kept: OrderedDict[Description[Any], ByPrecision[Any]] = OrderedDict()
_lock = ProcessLock()


def build(
    make: Callable[..., Handle], *arguments: object, options: Mapping[str, Any], single: bool = False
) -> ByPrecision[Handle]:
    """Builds `make(*arguments, options, single)` at once, which checks the arguments."""
    handle = Description(make, arguments, tuple(options.items())).build(single)
    return adopt(handle, make, *arguments, options=options, single=single)


def adopt(
    handle: Handle, make: Callable[..., Handle], *arguments: object, options: Mapping[str, Any], single: bool
) -> ByPrecision[Handle]:
    """Takes an object that `build` would give for the same arguments."""
    handles = ByPrecision(Description(make, plain(arguments), plain(tuple(options.items()))))
    handles[single] = handle
    with _lock():
        _living[handles.description] = handles
    return handles


def arrive(description: Description[Handle]) -> ByPrecision[Handle]:
    """Unpickles. Nothing is built yet, so a scheduler that only passes a plan on does not pay for it."""
    with _lock():
        handles = _living.setdefault(description, ByPrecision(description))
        _kept[handles.description] = handles
        _kept.move_to_end(handles.description)
        while len(_kept) > 2 and (
            len(_kept) > MOST_KEPT or sum(kept.plan_bytes() for kept in _kept.values()) > MOST_KEPT_BYTES
        ):
            _kept.popitem(last=False)
    return handles
