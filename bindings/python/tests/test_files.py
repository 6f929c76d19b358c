"""Saved plans."""

import errno
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import ROOT, close, direct_sum, positions, random_coefficients

from bfsht import Grid, Plan


@pytest.mark.parametrize("grid", [Grid.gauss(8, 16), Grid.healpix(1), Grid.scattered([1, 2], [3, 4])])
@pytest.mark.parametrize("dtype", [np.dtype(np.float64), np.dtype(np.float32)])
def test_a_loaded_plan_is_the_saved_one(grid: Grid, dtype: np.dtype[Any], tmp_path: Path) -> None:
    plan = Plan(grid, 7, dtype=dtype, layout="real", normalization="four_pi")
    plan.save(tmp_path / "plan")
    loaded = Plan.load(str(tmp_path / "plan"), threads=2)
    assert (loaded.grid, loaded.spectrum, loaded.dtype, loaded.threads) == (grid, plan.spectrum, dtype, 2)
    a = random_coefficients(plan.spectrum).astype(np.float32)
    for given in (a, a.astype(np.float64)):
        assert loaded.synthesize(given).dtype == dtype
        assert np.array_equal(loaded.synthesize(given), plan.synthesize(a.astype(dtype)))


def test_a_file_written_by_rust() -> None:
    plan = Plan.load(ROOT / "tests/data/v2-small.plan")
    a = random_coefficients(plan.spectrum)
    close(plan.synthesize(a), direct_sum(plan.spectrum, a, *positions(plan.grid)))


def test_the_name_of_a_file_does_not_decide_its_precision(tmp_path: Path) -> None:
    path = tmp_path / "not in single precision"
    Plan(Grid.gauss(8, 16), 7).save(path)
    path.write_bytes(path.read_bytes()[:64] + bytes(path.stat().st_size - 64))
    with pytest.raises(OSError, match="damaged"):
        Plan.load(path)


def test_bad_files(tmp_path: Path) -> None:
    path, plan = tmp_path / "plan", Plan(Grid.gauss(8, 16), 7, dtype=np.float32)
    with pytest.raises(FileNotFoundError, match="cannot load.*No such file") as raised:
        Plan.load(path)
    assert raised.value.errno == errno.ENOENT
    with pytest.raises(FileNotFoundError, match="does not exist"):
        plan.save(path / "plan")
    with pytest.raises(IsADirectoryError, match="folder"):
        plan.save(tmp_path)
    plan.save(path)
    with pytest.raises(MemoryError, match="memory limit"):
        Plan.load(path, memory_limit=1)
    path.write_bytes(path.read_bytes()[:-64])
    with pytest.raises(OSError, match="truncated"):
        Plan.load(path)
