"""Threads, signals, fork, and the other copies of OpenBLAS in a process."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from support import close, direct_sum, positions, random_coefficients, run_python

from bfsht import Grid, Interpolative, Plan, Rotation

PROGRAMS = Path(__file__).parent / "programs"
reads_proc = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
PLAN = Plan(Grid.gauss(16, 32), 15)
A = random_coefficients(PLAN.spectrum, 8)
F = direct_sum(PLAN.spectrum, A, *positions(PLAN.grid))


def lets_others_run(call: Callable[[], object]) -> bool:
    """With no switching on a timer, a second thread can run only while the call has released the GIL."""
    may_start, has_run = threading.Lock(), []
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    may_start.acquire()
    other = threading.Thread(target=lambda: has_run.append(may_start.acquire()))
    other.start()
    may_start.release()
    try:
        for _ in range(20_000):
            call()
            if has_run:
                return True
        return False
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_the_gil_is_released() -> None:
    # With `out`, NumPy does nothing that would release it.
    values, a, rotation, matrix = F.copy(), A.copy(), Rotation(PLAN.spectrum), F[0].copy()
    assert not lets_others_run(lambda: PLAN.spectrum.index(3, 2))
    assert lets_others_run(lambda: PLAN.synthesize(A, out=values))
    assert lets_others_run(lambda: PLAN.least_squares(values, out=a))
    assert lets_others_run(lambda: rotation.apply(A, (1.0, 2.0, 3.0), out=a))
    assert lets_others_run(lambda: Plan(PLAN.grid, 15))
    assert lets_others_run(lambda: Interpolative.with_rank(matrix, 8))


def test_threads_share_a_plan() -> None:
    plan = Plan(PLAN.grid, 15, dtype=np.float32, threads=2)
    with ThreadPoolExecutor(4) as pool:
        close(list(pool.map(plan.synthesize, [*A] * 20)), [*F] * 20)


@reads_proc
@pytest.mark.parametrize("threads", ["1", "2"])
def test_ctrl_c_stops_planning(threads: str) -> None:
    # A planning that went on to its end would raise KeyboardInterrupt too, with over 300 MB of tables.
    assert int(run_python(PROGRAMS / "interrupted.py", threads)) < 150


def test_ctrl_c_stops_least_squares() -> None:
    assert run_python(PROGRAMS / "interrupted_fit.py").strip() == "True"


@reads_proc
@pytest.mark.parametrize("order", [("bfsht", "numpy", "scipy.linalg"), ("scipy.linalg", "numpy", "bfsht")])
def test_beside_numpy_and_scipy_and_after_a_fork(order: tuple[str, ...]) -> None:
    folders = {Path(file).parent.name for file in run_python(PROGRAMS / "neighbours.py", *order).split()}
    assert {"numpy.libs", "scipy.libs"} <= folders
