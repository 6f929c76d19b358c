"""The interpolative decomposition and the butterfly, against dense products."""

import numpy as np
import pytest
from support import Array, close

from bfsht import Butterfly, Interpolative

COSINES = np.cos(np.outer(np.arange(300), np.arange(500)) / 400)


@pytest.mark.parametrize("seed", range(8))
def test_the_rank_of_a_product(seed: int) -> None:
    random = np.random.default_rng(seed)
    rank, (rows, cols) = int(random.integers(1, 8)), random.integers(8, 30, size=2)
    matrix = (random.integers(-9, 9, (cols, rank)) @ random.integers(-9, 9, (rank, rows))).T
    for found in (Interpolative.with_tolerance(matrix, 1e-12), Interpolative.with_rank(matrix, rank)):
        assert found.rank == np.linalg.matrix_rank(matrix)
        close(matrix[:, found.skeleton] @ found.interpolation, matrix, 1e-12)
        assert np.array_equal(found.interpolation[:, found.skeleton], np.eye(rank))


@pytest.mark.parametrize("shape", [(3, 4), (0, 4), (3, 0)])
def test_a_matrix_of_rank_0(shape: tuple[int, int]) -> None:
    found = Interpolative.with_tolerance(np.zeros(shape), 1e-12)
    assert (found.skeleton.shape, found.interpolation.shape) == ((0,), (0, shape[1]))


def test_products() -> None:
    butterfly, random = Butterfly.from_matrix(COSINES, tolerance=1e-10), np.random.default_rng(0)
    assert butterfly.shape == COSINES.shape
    assert butterfly.bytes < Butterfly.from_matrix(COSINES).bytes < COSINES.nbytes
    x, y = random.normal(size=(2, 3, 500)), random.normal(size=300).astype(np.float32)
    close(butterfly.apply(x), x @ COSINES.T, 1e-9)
    close(butterfly.apply_transposed(y), y @ COSINES, 1e-9)


def test_each_column_is_asked_for_once() -> None:
    asked: list[int] = []

    def columns(first: int, count: int) -> Array:
        asked.extend(range(first, first + count))
        return COSINES[:, first : first + count]

    close(Butterfly.from_columns(300, 500, columns).apply(np.ones(500)), COSINES.sum(axis=1), 1e-12)
    assert asked == list(range(500))


def test_an_exception_of_the_callback_comes_through() -> None:
    def columns(first: int, count: int) -> Array:
        if first > 0:
            raise KeyError("the caller's own")
        return COSINES[:, :count]

    with pytest.raises(KeyError, match="the caller's own"):
        Butterfly.from_columns(300, 500, columns)
