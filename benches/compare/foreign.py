"""Calls into C whose arguments are converted once, ahead of the timing."""

import ctypes
from collections.abc import Sequence
from functools import partial
from typing import Any

from problem import Array
from race import Call

LIBC = ctypes.CDLL(None)


def pointer(array: Array) -> ctypes.c_void_p:
    """The pointer keeps its array alive."""
    return array.ctypes.data_as(ctypes.c_void_p)


def idle(call: "partial[Any]") -> Call:
    """Passes the same arguments to a C function that does next to nothing and ignores all but the first."""
    return partial(LIBC.abs, *call.args)


def in_turn(calls: Sequence[Call]) -> Call:
    """One call that makes all of these."""

    def loop() -> None:
        for call in calls:
            call()

    return calls[0] if len(calls) == 1 else loop


def keep_freed_memory() -> None:
    """Stops glibc from returning memory to the system. ducc0 and SHTns allocate their work arrays in each
    call, and would otherwise pay for fresh pages each time."""
    m_trim_threshold, m_mmap_max = -1, -4
    if hasattr(LIBC, "mallopt"):
        LIBC.mallopt(m_trim_threshold, -1)
        LIBC.mallopt(m_mmap_max, 0)
