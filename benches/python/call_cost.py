"""Measures how much longer a transform takes from Python than from C. The argument is the build of calls.c.

The two take turns on the same arrays, or both allocate their results, and the figure is the median of
the differences.
"""

import ctypes
import statistics
import sys
import timeit
from functools import partial

import numpy as np

import bfsht

ROUNDS, CALLS = 200, 200
# The statement, whether it is a synthesis, and its components.
CASES = [
    ("plan.synthesize(x, out=y)", True, 1),
    ("plan.synthesize(x)", True, 1),
    ("plan.analyze(x, out=y)", False, 1),
    ("plan.analyze(x)", False, 1),
    ("plan.synthesize_winds(x, x2, radius=1.0, out=(y, y2))", True, 2),
    ("plan.synthesize_winds(x, x2, radius=1.0)", True, 2),
    ("plan.analyze_winds(x, x2, radius=1.0, out=(y, y2))", False, 2),
    ("plan.analyze_winds(x, x2, radius=1.0)", False, 2),
]

c = ctypes.CDLL(sys.argv[1])
c.gauss_plan.restype = ctypes.c_void_p
SIDE = (ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)
c.repeat.argtypes = [ctypes.c_void_p, ctypes.c_int, ctypes.c_int, *SIDE, *SIDE]


def measure(lmax: int, statement: str, is_synthesis: bool, components: int) -> tuple[float, float]:
    """The microseconds of a call from C, and those that Python adds."""
    plan, c_plan = bfsht.Plan(bfsht.Grid.gauss(lmax + 1, 2 * lmax + 2), lmax), c.gauss_plan(lmax)
    values = np.random.default_rng(0).normal(size=(2, *plan.grid.shape))
    coefficients = plan.analyze(values)
    (x, x2), (y, y2) = (coefficients, values) if is_synthesis else (values, coefficients)
    inputs = x.ctypes.data, x2.ctypes.data if components == 2 else None, x.nbytes // 8
    outputs = y.ctypes.data, y2.ctypes.data, y.nbytes // 8
    repeat = partial(c.repeat, c_plan, is_synthesis, CALLS, *inputs)
    from_c = partial(repeat, *outputs) if "out=" in statement else partial(repeat, None, None, outputs[2])
    names = {"plan": plan, "x": x, "x2": x2, "y": y, "y2": y2}

    assert repeat(*outputs) == from_c() == 0
    expected = y.copy() if components == 1 else np.array([y, y2])
    assert np.allclose(eval(statement, names), expected, rtol=0, atol=1e-12)
    c_timer, python_timer = timeit.Timer(from_c), timeit.Timer(statement, globals=names)
    rounds = np.array([(c_timer.timeit(1), python_timer.timeit(CALLS)) for _ in range(ROUNDS)]) * 1e6 / CALLS
    return statistics.median(rounds[:, 0]), statistics.median(rounds[:, 1] - rounds[:, 0])


print("degree  C (µs)  Python adds (µs)")
for degree in (7, 63):
    for case in CASES:
        in_c, added = measure(degree, *case)
        print(f"{degree:6}  {in_c:6.2f}  {added:16.2f}  {case[0]}")
