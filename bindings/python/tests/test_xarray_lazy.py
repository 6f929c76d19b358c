"""bfsht.xarray on dask arrays, and the plans that it keeps."""

import dask
import numpy as np
import pytest
import xarray as xr
from globes import ENERGY, POWER, Fields, agree, octahedral, regular
from support import ROOT, close, run_python

import bfsht.xarray as bx
from bfsht.xarray import _apply, _plans, _transforms

F = Fields(regular())
TIMES = xr.DataArray(np.arange(1.0, 7), dims="time")


def forbidden(*arguments, **keywords):
    raise AssertionError("something was computed")


@pytest.fixture
def built(monkeypatch):
    """The expected transforms of each plan that is built, starting with none kept."""
    found = []

    def build(grid, lmax, dtype, expected):
        found.append(expected)
        return _transforms.build(grid, lmax, dtype, expected)

    monkeypatch.setattr(_plans, "build", build)
    monkeypatch.setattr(_plans.PLANS, "entries", {})
    return found


@pytest.mark.parametrize("scheduler", ["synchronous", "threads"])
def test_nothing_is_computed_until_it_is_asked_for(scheduler, built):
    scalar, u = ((TIMES * own).chunk(time=4, lat=5) for own in (F.scalar, F.u))
    v, other = (TIMES * F.v).sortby("lat").chunk(time=1, lon=7), Fields(octahedral(8))
    with dask.config.set(scheduler=forbidden):
        coefficients = bx.analyze(scalar)
        coefficients.data = coefficients.data.rechunk({1: 9})
        fields = [
            *(bx.synthesize(coefficients, u), bx.truncate(scalar, 1)),
            *(bx.regrid(scalar, other.u), *bx.gradient(scalar)),
            *(bx.laplacian(scalar), bx.inverse_laplacian(scalar), *bx.vorticity_divergence(u, v)),
            *(*bx.streamfunction_potential(u, TIMES * F.v), *sum(bx.helmholtz(u, v), ())),
        ]
        spectra = bx.power_spectrum(scalar, lmax=3), bx.kinetic_energy_spectrum(TIMES * F.u, v, lmax=3)
    assert not built and all(field.chunksizes["time"] == (4, 2) for field in fields)

    fields, spectra = dask.compute(fields, spectra, scheduler=scheduler)
    expected = [F.scalar, F.linear, other.scalar, *F.gradient, F.laplacian, F.inverse_laplacian]
    expected += [*F.vorticity_divergence, *F.potentials, *F.parts]
    agree(fields, [TIMES * own for own in expected])
    close(spectra, [np.outer(TIMES**2, own) for own in (POWER, ENERGY)])


@pytest.mark.parametrize("scheduler", ["processes", "distributed"])
def test_other_processes(scheduler):
    assert run_python(ROOT / "bindings/python/tests/programs/schedulers.py", scheduler) == "right\n"


def test_a_lazy_coordinate_of_both_components_is_not_read():
    winds = xr.Dataset({"u": TIMES * F.u, "v": TIMES * F.v}, {"valid_time": TIMES}).chunk(time=2)
    with dask.config.set(scheduler=forbidden):
        assert bx.vorticity_divergence(winds.u, winds.v)[0].valid_time.chunks


def test_a_lazy_result_has_the_dtype_that_it_promises():
    for result in (bx.analyze(F.scalar.astype("f4").chunk()), bx.truncate(F.scalar.astype(int).chunk())):
        assert result.dtype == result.compute().dtype


def test_results_that_differ_only_in_an_argument_do_not_share_tasks():
    lazy = F.scalar.chunk()
    turned = lazy.assign_coords(lat=-lazy.lat)
    norths = [bx.gradient(own, radius=radius)[1].data for own, radius in [(lazy, 1), (lazy, 2), (turned, 1)]]
    first, second, third = dask.compute(*norths)
    close([2 * second, -third], [first, first])


def test_a_lazy_nan_is_refused_when_it_is_computed():
    result = bx.analyze(F.scalar.where(F.scalar.lat != 0).chunk())
    with pytest.raises(ValueError, match="least squares"):
        result.compute()


def test_chunks_of_time_series_become_chunks_of_fields_of_a_bounded_size(monkeypatch):
    monkeypatch.setattr(_apply, "LARGEST_CHUNK", 3 * F.u.nbytes)
    with dask.config.set({"array.chunk-size": 2 * F.u.nbytes}):
        found = bx.vorticity_divergence(*((TIMES * own).chunk(lat=4, lon=4) for own in (F.u, F.v)))
    assert found[0].chunksizes["time"] == (2, 2, 2)
    agree(found, [TIMES * own for own in F.vorticity_divergence])


def test_a_file_goes_through_to_a_file(tmp_path):
    packing = {"dtype": "i2", "scale_factor": 1e-3, "_FillValue": -32767}
    winds = xr.Dataset({"u": TIMES * F.u, "v": TIMES * F.v})
    winds.to_netcdf(tmp_path / "winds.nc", engine="scipy", encoding={"u": packing, "v": packing})
    with xr.open_dataset(tmp_path / "winds.nc", engine="scipy", chunks={"time": 2}) as file:
        xr.merge(bx.vorticity_divergence(file.u, file.v)).to_netcdf(tmp_path / "out.nc", engine="scipy")
    found = xr.load_dataset(tmp_path / "out.nc", engine="scipy")
    agree([found.vorticity, found.divergence], [TIMES * own for own in F.vorticity_divergence], 1e-3)


def test_one_plan_is_built_for_all_chunks_of_a_job(built):
    bx.truncate((TIMES * F.scalar).chunk(time=1)).compute(scheduler="threads", num_workers=4)
    assert built == [12]


def test_a_plan_grows_with_the_work_that_it_gets(built):
    for _ in range(30):
        bx.analyze(F.scalar)
    assert built == [1, 5, 21]
    bx.analyze(F.scalar.expand_dims(time=100))
    assert built[3:] == [130]


def test_only_the_plans_used_last_are_kept(built, monkeypatch):
    for lmax in [*range(8), 0, 8, 0, 1]:
        bx.analyze(F.scalar, lmax=lmax)
    assert len(built) == 10 and len(_plans.PLANS.entries) == 8
    monkeypatch.setattr(_plans, "MOST_BYTES", 1)
    bx.analyze(F.scalar, lmax=1)
    assert [lmax for _, lmax, _ in _plans.PLANS.entries] == [0, 1]
