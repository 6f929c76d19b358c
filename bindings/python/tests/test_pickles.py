"""Pickles and copies, in this process and in others."""

import copy
import gc
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, close, random_coefficients, run_python

import bfsht
from bfsht import Butterfly, Grid, Plan, Spectrum, _precision

RANDOM = np.random.default_rng(0)
GRIDS = [
    Grid.gauss(6, 12).with_south_first().with_first_longitude(0.3),
    Grid.octahedral(4),
    Grid.healpix_nested(2).with_south_first(),
    Grid.equiangular("driscoll_healy", 8, 8),
    Grid.from_coordinates(np.linspace(-75, 75, 11), np.linspace(180, -180, 13)),
    Grid.from_coordinates([80, 50, 30, -5, -40, -77], np.arange(0, 360, 30)),
    Grid.from_coordinates([40, 41, 42], 5 + np.pi / 7 * np.arange(4)),
    Grid.rings([1, 2], [3, 4], [0.1, 0.2]),
    Grid.scattered([1, 2, 3], [0, -1, 7]).with_south_first().with_first_longitude(1),
    Grid.scattered([1, 2], [0, 1], [6, 7]),
]
REAL = Spectrum(2, layout="real", normalization="schmidt", condon_shortley=False)
MATRIX = np.cos(3 * np.outer(np.arange(300), np.arange(200)) / 300)


def travelled(item):
    return pickle.loads(pickle.dumps(item))


@pytest.fixture(autouse=True)
def as_in_a_new_process(monkeypatch):
    """Nothing has arrived yet, and the originals are elsewhere."""

    def pickled_elsewhere(self):
        if _precision._living.get(self.description) is self:
            del _precision._living[self.description]
        return _precision.arrive, (self.description,)

    _precision._kept.clear()
    monkeypatch.setattr(_precision.ByPrecision, "__reduce__", pickled_elsewhere)


@pytest.mark.parametrize("duplicate", [travelled, copy.copy, copy.deepcopy])
def test_every_public_class(duplicate):
    a, values = RANDOM.normal(size=9), RANDOM.normal(size=(6, 12))
    plan = Plan(GRIDS[0], np.array(4), mmax=np.int8(3), layout="real", normalization="schmidt", dtype="f4")
    derived = plan.with_point_weights(RANDOM.random((6, 12))).with_damping(RANDOM.random(5))
    cases = [
        (GRIDS[0], lambda grid: grid.point_longitudes),
        (REAL, lambda spectrum: spectrum.power(a)),
        (derived, lambda plan: [plan.analyze(values), plan.least_squares(values)[0]]),
        (bfsht.Rotation(REAL, threads=2), lambda rotation: rotation.apply(a, (1, 2, 3))),
        (bfsht.Product(REAL, REAL, Spectrum(4)), lambda product: product.apply(a, a)),
        (bfsht.Harmonics(REAL, "irregular"), lambda harmonics: harmonics.values([1, 2, 3])),
        (bfsht.So3(2, 0, 5, 3, 1, real=True), lambda so3: so3.synthesize(a)),
        (Butterfly.from_matrix(MATRIX, tolerance=1e-6), lambda matrix: matrix.apply(MATRIX[:2])),
        (bfsht.Interpolative.with_rank(MATRIX, 3), lambda found: found.interpolation),
        (plan.least_squares(values)[1], repr),
        (bfsht.AccuracyWarning("why"), str),
    ]
    classes = {item for item in map(vars(bfsht).get, bfsht.__all__) if isinstance(item, type)}
    assert {type(item) for item, _ in cases} == classes
    for item, use in cases:
        expected, other = use(item), duplicate(item)
        assert type(other) is type(item) and np.array_equal(use(other), expected), item
    assert duplicate(plan).dtype == np.float32 and duplicate(plan).bytes > 0
    assert duplicate(REAL) == REAL and not duplicate(REAL).degrees.flags.writeable


@pytest.mark.parametrize("grid", GRIDS, ids=repr)
def test_a_grid_comes_back_exactly(grid):
    other = travelled(grid)
    assert other == grid and other.with_first_longitude(2) == grid.with_first_longitude(2)


@pytest.mark.parametrize("matrix", [np.zeros((70, 90)), np.ones((1, 1)), np.eye(130, 70), MATRIX.T])
def test_a_butterfly_keeps_its_matrix(matrix):
    other = travelled(Butterfly.from_matrix(matrix))
    np.testing.assert_allclose(other.apply_transposed(np.eye(len(matrix))), matrix, atol=1e-12)


@pytest.mark.parametrize("item", [GRIDS[1], Butterfly.from_matrix(MATRIX)])
def test_damage_is_refused(item):
    restore, (data, *rest) = item.__reduce__()
    for damaged in (b"", data[:-1], data[4:], data[:90] + bytes([data[90] ^ 1]) + data[91:]):
        with pytest.raises(ValueError, match="damaged"):
            restore(damaged, *rest)


def test_errors(tmp_path):
    for call in (lambda: Grid.gauss(0, 1), lambda: Plan.load(tmp_path / "none")):
        with pytest.raises((ValueError, FileNotFoundError)) as raised:
            call()
        assert repr(travelled(raised.value)) == repr(raised.value)


def test_a_plan_is_built_once_and_only_when_it_is_used(monkeypatch):
    plan, builds, build = Plan(Grid.gauss(128, 256), 127), [], _precision.Description.build
    data = pickle.dumps(plan.with_damping(1.0))
    assert len(data) < plan.bytes / 20
    monkeypatch.setattr(_precision.Description, "build", lambda *call: builds.append(1) or build(*call))
    pickle.loads(data)
    assert not builds
    with ThreadPoolExecutor(4) as pool:
        sizes = set(pool.map(lambda _: pickle.loads(data).bytes, range(8)))
    assert sizes == {plan.bytes} == {copy.deepcopy(plan).bytes} and len(builds) == 1


def test_a_pickle_finds_the_tables_of_its_original(monkeypatch):
    monkeypatch.undo()
    plan = Plan(GRIDS[1], 5)
    assert travelled(plan)._handle is plan._handle
    assert travelled(Plan(GRIDS[1], 5, ring_truncation="ifs"))._handle is not plan._handle


@pytest.mark.parametrize("most_bytes, kept", [(2**30, 8), (0, 2)])
def test_only_the_latest_plans_are_kept(monkeypatch, most_bytes, kept):
    monkeypatch.setattr(_precision, "MOST_KEPT_BYTES", most_bytes)
    tables = []
    for lmax in range(12):
        plan = travelled(Plan(GRIDS[1], lmax))
        assert plan.bytes > 0
        tables.append(weakref.ref(plan._handles))
    del plan
    gc.collect()
    assert [table() is not None for table in tables] == [False] * (12 - kept) + [True] * kept


@pytest.mark.parametrize("fate", ["stays", "is removed", "is replaced"])
@pytest.mark.parametrize("grid", [GRIDS[1], GRIDS[6], GRIDS[8]], ids=repr)
def test_a_loaded_plan_needs_no_file(tmp_path: Path, monkeypatch, grid, fate):
    made = Plan(grid, 12, dtype=np.float32, normalization="schmidt", ring_truncation="ifs")
    monkeypatch.chdir(tmp_path)
    made.save("plan")
    data, a = pickle.dumps(Plan.load("plan", threads=2)), random_coefficients(made.spectrum)
    monkeypatch.chdir(ROOT)
    if fate == "is removed":
        (tmp_path / "plan").unlink()
    if fate == "is replaced":
        Plan(grid, 12, dtype=np.float32, normalization="four_pi").save(tmp_path / "plan")
    plan = pickle.loads(data)
    assert (plan.grid, plan.threads, plan.synthesize(a).dtype) == (grid, 2, np.float32)
    close(plan.synthesize(a), made.synthesize(a.astype(np.complex64)), 1e-5)


def test_a_loaded_plan_takes_the_tables_of_its_file(tmp_path: Path):
    Plan(Grid.gauss(64, 128), 63, method="recurrence").save(tmp_path / "plan")
    assert "recurrence" not in Plan(Grid.gauss(64, 128), 63).description
    assert "recurrence" in travelled(Plan.load(tmp_path / "plan")).description


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_pool_of_processes(start):
    assert float(run_python(Path(__file__).parent / "programs/pool.py", start)) < 1e-13
