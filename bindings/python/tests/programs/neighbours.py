"""Imports bfsht, NumPy and SciPy in the given order, and uses the BLAS of each before and after a fork.

It prints the files of OpenBLAS that were loaded.
"""

import ctypes
import importlib
import importlib.util
import os
import signal
import sys
import threading
from pathlib import Path

for name in sys.argv[1:]:
    if name == "bfsht":
        # The package imports NumPy first, so its compiled module is loaded on its own, and with it its BLAS.
        package = importlib.util.find_spec(name)
        assert package and package.origin
        ctypes.CDLL(str(Path(package.origin).with_name("_native.abi3.so")))
    else:
        importlib.import_module(name)

import numpy as np  # noqa: E402
import scipy.linalg  # noqa: E402

import bfsht  # noqa: E402

GRID = bfsht.Grid.gauss(64, 128)
# Large enough for OpenBLAS to use its threads.
MATRIX = np.random.default_rng(0).normal(size=(300, 300))


def new_plan() -> bfsht.Plan:
    """Planning calls LAPACK, and with this kernel a transform calls BLAS."""
    return bfsht.Plan(GRID, 63, method="butterfly", kernel="blas", threads=2)


def use_all(plan: bfsht.Plan) -> None:
    q, r = scipy.linalg.qr(MATRIX)
    assert np.abs(q @ r - MATRIX).max() < 1e-12
    expected = np.sqrt(4 * np.pi / 3) * (np.arange(plan.spectrum.count) == 1)
    height = np.sin(GRID.latitudes)[:, None] * np.ones((4, 64, 128))
    assert np.abs(plan.analyze(height) - expected).max() < 1e-13


def keep_planning() -> None:
    while not finished.is_set():
        new_plan()
        inherited.synthesize(np.ones((4, inherited.spectrum.count)))


inherited, finished = new_plan(), threading.Event()
use_all(inherited)
other = threading.Thread(target=keep_planning, daemon=True)
other.start()
for _ in range(3):
    child = os.fork()
    if child == 0:
        signal.alarm(60)
        use_all(inherited)
        use_all(new_plan())
        os._exit(0)
    use_all(inherited)
    assert os.waitpid(child, 0)[1] == 0
assert other.is_alive()
finished.set()
other.join()
print(*{line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines() if "openblas" in line})
