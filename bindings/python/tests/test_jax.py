"""bfsht.jax, against dense matrices and JAX's own finite differences."""

import copy
import inspect
import os
import pickle
from functools import partial
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from jax.sharding import AxisType
from jax.test_util import check_grads
from linear_calls import (
    CALLS,
    FITS,
    NAMED,
    PLANS,
    dense_matrix,
    holed_plan,
    random_like,
    reals,
    run_samples,
    single,
    small_plan,
)
from support import close, run_python

import bfsht
import bfsht.jax

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_num_cpu_devices", 2)

PLAN = small_plan("healpix-packed")
WRAPPED = bfsht.jax.Plan(PLAN)


def compare_with_the_matrix(call, plan, precision=list, limit=1e-11):
    matrix, function = dense_matrix(call, plan), partial(call, bfsht.jax.Plan(plan))
    inputs, tangents = precision(call.inputs(plan)), precision(call.inputs(plan, seed=1))
    results, changes = jax.jvp(function, inputs, tangents)
    assert [result.dtype for result in results] == [result.dtype for result in call(plan, *inputs)]
    close(reals(results), matrix @ reals(inputs), limit)
    close(reals(changes), matrix @ reals(tangents), limit)
    # JAX's cotangents are the conjugates of the gradients by the real and imaginary parts.
    cotangents = random_like(results, seed=2)
    found = jax.vjp(function, *inputs)[1](tuple(cotangents))
    close(reals(np.conj(found)), reals(np.conj(cotangents)) @ matrix, limit)


@pytest.mark.parametrize("name", PLANS)
def test_every_call_and_both_modes_against_the_dense_matrix(name):
    for call in CALLS:
        compare_with_the_matrix(call, small_plan(name))


@pytest.mark.parametrize("name", ["gauss-complex", "octahedral-real", "healpix-packed"])
def test_single_precision(name):
    for call in CALLS:
        compare_with_the_matrix(call, small_plan(name), single, 2e-5)


@pytest.mark.parametrize("points", [40, 7])
@pytest.mark.parametrize("layout", ["packed", "real", "complex"])
def test_least_squares_with_weights_and_with_too_few_points(layout, points):
    plan = holed_plan(points, layout=layout, normalization="schmidt")
    for call in FITS:
        compare_with_the_matrix(call, plan)
        compare_with_the_matrix(call, plan, single, 1e-4)


@pytest.mark.parametrize("points", [40, 7])
@pytest.mark.parametrize(
    ("layout", "normalization"), [("packed", "four_pi"), ("real", "schmidt"), ("complex", "orthonormal")]
)
def test_least_squares_with_a_damping(layout, normalization, points):
    plan = holed_plan(points, layout=layout, normalization=normalization).with_damping([0, 0.01, 0.3, 20])
    for call in FITS:
        compare_with_the_matrix(call, plan)
        compare_with_the_matrix(call, plan, single, 1e-4)


@pytest.mark.parametrize("layout", ["packed", "real", "complex"])
def test_least_squares_with_too_few_points_for_the_degrees_with_no_damping(layout):
    for call in FITS:
        compare_with_the_matrix(call, holed_plan(2, layout=layout).with_damping([0, 0, 0, 1]))


@pytest.mark.parametrize("call", NAMED, ids=str)
def test_second_derivatives_under_jit(call):
    """The squares give the linear call second derivatives, and each of its tangents a derivative."""

    @jax.jit
    def function(*fields):
        return [result * result for result in call(WRAPPED, *(field * field for field in fields))]

    check_grads(function, call.inputs(PLAN), order=2, modes=("fwd", "rev"), eps=1e-5)


def test_a_hessian_in_every_order_of_modes():
    plan = small_plan("octahedral-real")
    matrix, (start,) = dense_matrix(NAMED[0], plan), NAMED[0].inputs(plan)
    expected = matrix.T @ (6 * (matrix @ start)[:, None] * matrix)
    for outer in (jax.jacfwd, jax.jacrev):
        for inner in (jax.jacfwd, jax.jacrev):
            hessian = outer(inner(lambda a: (bfsht.jax.Plan(plan).synthesize(a) ** 3).sum()))
            close(jax.jit(hessian)(start), expected)


def test_the_convention_for_complex_numbers_is_that_of_a_matrix_product():
    plan = small_plan("gauss-complex")
    matrix, (start,) = plan.synthesize(np.eye(16)), NAMED[0].inputs(plan)
    found = jax.grad(lambda a: jnp.sin(bfsht.jax.Plan(plan).synthesize(a)).imag.sum())(start)
    close(found, jax.grad(lambda a: jnp.sin(jnp.tensordot(a, matrix, 1)).imag.sum())(start))


@pytest.mark.parametrize("call", NAMED, ids=str)
def test_vmap_over_any_axis_and_one_component_alone(call):
    first, *rest = call.inputs(PLAN, 2, 3)
    shared = [field[:, 0] for field in rest]
    mapped = jax.vmap(partial(call, WRAPPED), in_axes=(-1, *[None] * len(rest)), out_axes=1)
    expected = call(PLAN, first, *(np.repeat(field[:, None], 3, 1) for field in shared))
    close(jax.jit(mapped)(np.moveaxis(first, 1, -1), *shared), expected)


def test_a_derivative_by_one_component_of_one_result():
    u, v = NAMED[3].inputs(PLAN)
    found = jax.grad(lambda v: WRAPPED.analyze_winds(u, v, radius=1.7)[0].real.sum())(v)
    close(found, dense_matrix(NAMED[3], PLAN)[:20:2, 48:].sum(0))


def test_a_time_loop_with_the_plan_as_an_argument():
    traces = []

    @jax.jit
    def loss(plan, field):
        traces.append(plan)
        step = jax.checkpoint(lambda field, _: (jnp.sin(plan.synthesize(plan.analyze(field))), None))
        return jax.lax.scan(step, field, length=3)[0].sum()

    (field,) = NAMED[1].inputs(PLAN)
    assert loss(WRAPPED, field) == loss(bfsht.jax.Plan(PLAN), field) and len(traces) == 1
    check_grads(partial(loss, WRAPPED), [field], order=1)


def test_the_convergence_is_each_mapped_elements_own():
    plan = holed_plan(40)
    fields = np.stack([np.zeros(48), NAMED[1].inputs(plan)[0]])
    fit = partial(bfsht.jax.Plan(plan).least_squares, max_iterations=2)
    _, expected = plan.least_squares(fields, max_iterations=2)
    _, each = jax.jit(jax.vmap(fit))(fields)
    assert each.iterations.tolist() == [0, 2] and each.converged.tolist() == [True, False]
    assert each.residual.tolist() == [0, expected.residual]
    assert fit(fields)[1] == expected and fit(fields[:0])[1] == bfsht.Convergence(0, 0, True)
    with pytest.warns(RuntimeWarning, match="a derivative of least squares did not converge in 2"):
        jax.grad(lambda field: fit(field)[0].real.sum())(fields[1])


def test_a_point_of_weight_zero_may_hold_nan_and_has_no_derivative():
    field, weights = np.ones(48), jnp.ones(48).at[5].set(0)
    field[5] = np.nan
    plan = WRAPPED.with_point_weights(weights)
    found = jax.grad(lambda field: plan.least_squares(field)[0][0].real)(field)
    assert found[5] == 0 and np.isclose(found.sum(), np.sqrt(4 * np.pi))


def test_the_gradient_of_a_fit_on_the_earth_in_single_precision():
    for method in ("least_squares_winds", "least_squares_potentials"):
        fit = partial(getattr(WRAPPED, method), radius=6.4e6)
        gradient = jax.grad(lambda u, v, fit=fit: fit(u, v)[0].real.sum())
        winds = FITS[1].inputs(PLAN)
        close(gradient(*single(winds)), gradient(*winds), 1e-5)


def test_the_dtypes_follow_the_input(tmp_path):
    PLAN.save(tmp_path / "double.plan")
    loaded = bfsht.jax.Plan(bfsht.Plan.load(tmp_path / "double.plan"))
    ones, expected = np.ones(48), PLAN.analyze(np.ones(48))
    for plan in (WRAPPED, loaded):
        for field in (jnp.ones(48, jnp.bfloat16), ones.astype(">f4"), ones.astype(int), ones > 0):
            found = plan.analyze(field)
            assert found.dtype == (np.complex128 if field.dtype.kind in "ib" else np.complex64)
            close(found, expected, 1e-6)
    assert jax.grad(lambda a: WRAPPED.synthesize(a).sum())(np.ones(10)).dtype == np.float64
    assert jax.jit(WRAPPED.analyze)(np.ones((0, 48))).shape == (0, 10)
    with jax.enable_x64(False):
        assert jax.jit(WRAPPED.analyze)(ones).dtype == WRAPPED.analyze(ones).dtype == np.complex64


@pytest.mark.parametrize("kind", [AxisType.Auto, AxisType.Explicit])
def test_several_devices_of_the_processor(kind):
    (u, v), last = NAMED[3].inputs(PLAN, 4), jax.devices("cpu")[1]
    assert WRAPPED.analyze(jax.device_put(v, last)).devices() == {last}

    def vorticity(v):
        """One component is the same on every device."""
        return WRAPPED.analyze_winds(np.broadcast_to(u[0], v.shape), v, radius=1)[0]

    def gradient(function):
        return jax.grad(lambda v: abs(function(v)).sum())

    expected, rows = gradient(vorticity)(v), jax.P("batch")
    with jax.set_mesh(jax.make_mesh((2,), ("batch",), (kind,))):
        spread = jax.device_put(v, rows)
        close(gradient(vorticity)(spread), expected)
        by_device = jax.shard_map(vorticity, in_specs=rows, out_specs=rows)
        for function in (vorticity, jax.vmap(vorticity), by_device):
            close(jax.jit(gradient(function))(spread), expected)
        close(jax.jit(gradient(vorticity))(jax.device_put(v, jax.P(None, "batch"))), expected)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="it needs to choose its processors")
def test_large_arrays_under_jit_on_one_core():
    """jax.pure_callback hangs here."""
    run_python(Path(__file__).parent / "programs/jax_on_one_core.py")


FIELD = np.ones(48)
REFUSALS = [
    (ValueError, r"shape \(47,\); it must end with \(48,\)", lambda f: WRAPPED.analyze(f[1:])),
    (ValueError, "they must agree", lambda f: WRAPPED.analyze_winds(f, f[None], radius=1)),
    (ValueError, "is complex; it must be real", lambda f: WRAPPED.analyze(1j * f)),
    (ValueError, "operation", lambda f: WRAPPED.apply("inverse", f)),  # type: ignore[arg-type]
    (ValueError, "radius", lambda f: WRAPPED.analyze_winds(f, f, radius=-1)),
    (ValueError, "spin", lambda f: WRAPPED.apply_spin("analysis", f, f, spin=4)),
    (ValueError, "tolerance", lambda f: WRAPPED.least_squares(f, tolerance=2)),
    (ValueError, "out must be None", lambda f: WRAPPED.analyze(f, out=f)),
    (ValueError, "masked", lambda f: WRAPPED.analyze(np.ma.masked_equal(FIELD, 1))),
    (ValueError, "dtype", lambda f: WRAPPED.analyze(FIELD.astype(str))),
    (TypeError, "is a list", lambda f: WRAPPED.analyze([f])),  # type: ignore[arg-type]
    (TypeError, "radius .* must be a plain number", lambda f: WRAPPED.analyze_winds(f, f, radius=f[0])),
    (TypeError, "weights is traced", WRAPPED.with_point_weights),
    (TypeError, "damping is traced", WRAPPED.with_damping),
    (TypeError, "must be a bfsht.Plan", bfsht.jax.Plan),
]


@pytest.mark.parametrize(("kind", "message", "function"), REFUSALS, ids=[row[1] for row in REFUSALS])
def test_a_refusal_comes_while_tracing(kind, message, function):
    with pytest.raises(kind, match=message):
        jax.jit(function).trace(FIELD)


def test_other_platforms_are_refused():
    with pytest.raises(ValueError, match="only on the processor, not on the platform cuda"):
        jax.jit(WRAPPED.analyze).trace(FIELD).lower(lowering_platforms=("cuda",))


def test_it_has_the_methods_on_fields_with_their_arguments():
    def arguments(method):
        return [
            (item.name, item.kind, item.default) for item in inspect.signature(method).parameters.values()
        ]

    methods = {name for name, member in vars(bfsht.Plan).items() if inspect.isfunction(member)}
    on_fields = {name for name in methods - {"save", "trusted_degree"} if not name.startswith("_")}
    assert on_fields == {call.method for call in CALLS} | {"with_point_weights", "with_damping"}
    for name in on_fields:
        assert arguments(getattr(WRAPPED, name)) == arguments(getattr(PLAN, name))
    assert (WRAPPED.plan, WRAPPED.grid, WRAPPED.spectrum) == (PLAN, PLAN.grid, PLAN.spectrum)


def test_pickles_and_copies_keep_the_weights_and_the_damping():
    weights, (field,) = np.arange(48.0), FITS[0].inputs(PLAN)
    plan = WRAPPED.with_point_weights(jnp.asarray(weights)).with_damping(0.1)
    expected, _ = PLAN.with_point_weights(weights).with_damping(0.1).least_squares(field)
    for other in (copy.copy(plan), copy.deepcopy(plan), pickle.loads(pickle.dumps(plan))):
        assert isinstance(other, bfsht.jax.Plan)
        close(other.least_squares(field)[0], expected)


def test_an_inaccurate_analysis_warns_once_while_tracing():
    plan = bfsht.jax.Plan(bfsht.Plan(PLAN.grid, 7))
    with pytest.warns(bfsht.AccuracyWarning) as given:
        compiled = jax.jit(plan.analyze).lower(FIELD).compile()
    # The tests turn a further warning into an error.
    assert len(given) == 1 and compiled(FIELD).block_until_ready().shape == (36,)


def test_the_package_alone_imports_no_framework():
    run_python("-c", "import sys, bfsht; assert not {'jax', 'torch'} & set(sys.modules)")


def test_the_samples_of_the_manual(tmp_path):
    run_samples("jax", tmp_path)


def test_the_pairs_of_grib_are_refused_with_advice():
    plan = bfsht.jax.Plan(bfsht.Plan(bfsht.Grid.gauss(2, 4), 1))
    with pytest.raises(ValueError, match=r"as in GRIB, pass a\[\.\.\., 0::2\]"):
        jax.jit(plan.synthesize)(jnp.zeros(6))
