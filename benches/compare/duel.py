"""Times single calls of bfsht and of a peer in turn, for the cases that are no round trip on a grid."""

import statistics
from collections.abc import Sequence
from ctypes import byref, c_int32, c_size_t
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from foreign import idle, pointer
from library import Library
from problem import Array
from race import Call, Effort, in_turns, median_ratio, overhead


@dataclass
class Contender:
    call: Call
    # The same call with no work behind it. Its time is Python's, and is subtracted.
    idle: Call = lambda: None
    samples: list[float] = field(default_factory=list)

    def seconds(self) -> float:
        return statistics.median(self.samples)

    def speedup(self, rival: "Contender") -> float:
        """The median over the rounds of the rival's time over this one's."""
        return median_ratio(rival.samples, self.samples)


def duel(contenders: Sequence[Contender], effort: Effort) -> None:
    """Fills in the samples."""
    for contender, times in zip(
        contenders, in_turns([each.call for each in contenders], effort), strict=True
    ):
        wasted = overhead(contender.idle)
        contender.samples = [seconds - wasted for seconds in times]


def gemm(library: Library, form: bytes, matrix: Array, source: Array, target: Array) -> Contender:
    """`dgemm` or `zgemm`, in the BLAS that the library links. Each row of an array is a column there."""
    sizes = (target.shape[1], len(source), source.shape[1])
    m, n, k, stride = (byref(c_int32(size)) for size in (*sizes, matrix.shape[1]))
    one, zero = (pointer(np.array([value], matrix.dtype)) for value in (1, 0))
    arrays = (pointer(matrix), stride, pointer(source), k, zero, pointer(target), m)
    routine = library.c.zgemm_ if np.iscomplexobj(matrix) else library.c.dgemm_
    call = partial(routine, form, b"N", m, n, k, one, *arrays, c_size_t(1), c_size_t(1))
    return Contender(call, idle(call))
