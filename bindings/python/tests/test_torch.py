"""bfsht.torch, against dense matrices and PyTorch's own finite differences. `make test-torch` runs these."""

import copy
import gc
import weakref
from functools import partial

import numpy as np
import pytest

pytest.importorskip("torch", reason="PyTorch is not installed; make test-torch runs these tests")

import torch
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
from support import ROOT, close, run_python
from torch.autograd import gradcheck, gradgradcheck
from torch.func import grad, jacfwd, jacrev, jvp, vjp, vmap

import bfsht
import bfsht.torch

# PyTorch's forward mode and compiler call its own deprecated functions.
pytestmark = pytest.mark.filterwarnings("ignore:`torch.jit.script.* is deprecated")

PLAN = small_plan("healpix-packed")
WRAPPED = bfsht.torch.Plan(PLAN)


def tensors(arrays, requires_grad=False):
    return tuple(torch.tensor(array, requires_grad=requires_grad) for array in arrays)


def numbers(results):
    return reals(result.numpy(force=True) for result in results)


def compare_with_the_matrix(call, plan, precision=list, limit=1e-11):
    matrix, function = dense_matrix(call, plan), partial(call, bfsht.torch.Plan(plan))
    inputs, tangents = precision(call.inputs(plan)), precision(call.inputs(plan, seed=1))
    results, changes = jvp(function, tensors(inputs), tensors(tangents))[:2]
    assert numbers(results).dtype == reals(inputs).dtype
    close(numbers(results), matrix @ reals(inputs), limit)
    close(numbers(changes), matrix @ reals(tangents), limit)
    # PyTorch's gradients are those by the real and imaginary parts.
    gradients = random_like([result.numpy() for result in results], seed=2)
    close(numbers(vjp(function, *tensors(inputs))[1](tensors(gradients))), reals(gradients) @ matrix, limit)


@pytest.mark.parametrize("name", PLANS)
def test_every_call_in_both_modes_and_precisions_against_the_dense_matrix(name):
    for call in CALLS:
        compare_with_the_matrix(call, small_plan(name))
        compare_with_the_matrix(call, small_plan(name), single, 2e-5)


@pytest.mark.parametrize("points", [40, 7])
def test_least_squares_with_weights_a_damping_and_too_few_points(points):
    for call in FITS:
        compare_with_the_matrix(call, holed_plan(points))
        compare_with_the_matrix(call, holed_plan(points).with_damping([0, 0.01, 0.3, 20]))


@pytest.mark.parametrize("name", ["gauss-complex", "octahedral-real", "healpix-packed"])
@pytest.mark.parametrize("call", CALLS, ids=str)
def test_gradcheck_and_gradgradcheck(call, name):
    """The squares give the linear call second derivatives."""
    plan = bfsht.torch.Plan(small_plan(name))

    def function(*fields):
        return tuple(result * result for result in call(plan, *(field * field for field in fields)))

    torch.manual_seed(0)
    inputs = tensors(call.inputs(plan.plan), requires_grad=True)
    assert gradcheck(
        function,
        inputs,
        check_forward_ad=True,
        check_batched_grad=True,
        check_batched_forward_grad=True,
        fast_mode=True,
    )
    assert gradgradcheck(function, inputs, check_fwd_over_rev=True, check_batched_grad=True, fast_mode=True)


@pytest.mark.parametrize("outer", [jacfwd, jacrev])
@pytest.mark.parametrize("inner", [jacfwd, jacrev])
@pytest.mark.parametrize("call", [NAMED[0], FITS[0]], ids=str)
def test_a_hessian_in_every_order_of_modes(call, outer, inner):
    plan = small_plan("octahedral-real")
    matrix, (start,) = tensors([dense_matrix(call, plan)])[0], tensors(call.inputs(plan))
    found = outer(inner(lambda x: (call(bfsht.torch.Plan(plan), x.sin())[0] ** 3).sum()))(start)
    close(found, outer(inner(lambda x: ((matrix @ x.sin()) ** 3).sum()))(start), 1e-11)


def test_the_convention_for_complex_numbers_is_that_of_a_matrix_product():
    plan = small_plan("gauss-complex")
    matrix, start = tensors([plan.synthesize(np.eye(16)), *NAMED[0].inputs(plan)])
    found = grad(lambda a: bfsht.torch.Plan(plan).synthesize(a.conj()).conj().sin().imag.sum())(start)
    expected = grad(lambda a: torch.tensordot(a.conj(), matrix, 1).conj().sin().imag.sum())(start)
    close(numbers([found]), numbers([expected]))


@pytest.mark.parametrize("call", NAMED, ids=str)
def test_vmap_over_any_axis_and_one_component_alone(call):
    first, *rest = tensors(call.inputs(PLAN, 2, 3))
    shared = [field[:, 0] for field in rest]
    mapped = vmap(partial(call, WRAPPED), in_dims=(-1, *[None] * len(rest)), out_dims=1)
    expected = call(PLAN, first.numpy(), *(field[:, None].expand_as(first).numpy() for field in shared))
    close(numbers(mapped(first.movedim(1, -1), *shared)), reals(expected))


def test_derivatives_by_one_component_of_one_result():
    u, v = tensors(NAMED[3].inputs(PLAN))
    for mode in (jacfwd, jacrev):
        found = mode(lambda v: WRAPPED.analyze_winds(u, v, radius=1.7)[0].real.sum())(v)
        close(found, dense_matrix(NAMED[3], PLAN)[:20:2, 48:].sum(0))


def value_and_gradients(loss, arrays):
    inputs = tensors(arrays, requires_grad=True)
    value = loss(*inputs)
    return numbers([value, *torch.autograd.grad(value, inputs)])


@pytest.mark.parametrize("call", NAMED, ids=str)
def test_one_compiled_graph_for_any_batch(call):
    def loss(*fields):
        return sum(abs(result).sum() for result in call(WRAPPED, *fields))

    torch.compiler.reset()
    compiled = torch.compile(loss, fullgraph=True, dynamic=True, backend="aot_eager")
    for size, stance in ((2, "default"), (5, "fail_on_recompile")):
        with torch.compiler.set_stance(stance):
            inputs = call.inputs(PLAN, size)
            close(value_and_gradients(compiled, inputs), value_and_gradients(loss, inputs))


def test_compiled_code_tells_plans_and_radii_apart_and_keeps_its_plans():
    def loss(plan, radius, coefficients):
        return plan.gradient(coefficients, radius=radius)[1].sin().sum()

    compiled = torch.compile(loss, fullgraph=True)
    for grid, radius in (("gauss", 1.0), ("healpix", 2.0), ("healpix", 3.0)):
        plan = small_plan(f"{grid}-real")
        (start,) = tensors(single(NAMED[0].inputs(plan)), requires_grad=True)
        value = compiled(bfsht.torch.Plan(plan), radius, start)
        gc.collect()
        expected = torch.autograd.grad(loss(bfsht.torch.Plan(plan), radius, start), start)
        close(numbers(torch.autograd.grad(value, start)), numbers(expected), 1e-5)


def test_compiling_the_gradients_of_each_sample():
    each = vmap(grad(lambda field: WRAPPED.synthesize(WRAPPED.analyze(field)).sin().sum()))
    (fields,) = tensors(NAMED[1].inputs(PLAN, 3))
    close(torch.compile(each, fullgraph=True, backend="aot_eager")(fields), each(fields))


def test_a_plan_lives_as_long_as_its_gradient_needs_it():
    plan, field = bfsht.torch.Plan(PLAN), torch.ones(48, requires_grad=True)
    value, reference = plan.analyze(field)[0].real, weakref.ref(plan)
    del plan
    gc.collect()
    close(torch.autograd.grad(value, field)[0], np.full(48, np.sqrt(4 * np.pi) / 48), 1e-6)
    del value
    gc.collect()
    assert reference() is None


def test_the_convergence_is_each_mapped_elements_own():
    plan = holed_plan(40)
    fields = torch.stack([torch.zeros(48), *tensors(NAMED[1].inputs(plan))]).requires_grad_()
    fit = partial(bfsht.torch.Plan(plan).least_squares, max_iterations=2)
    _, expected = plan.least_squares(fields.detach().numpy(), max_iterations=2)
    _, each = vmap(fit)(fields)
    assert each.iterations.tolist() == [0, 2] and each.converged.tolist() == [True, False]
    assert each.residual.tolist() == [0, expected.residual] and not each.residual.requires_grad
    assert fit(fields)[1] == expected and fit(fields[:0])[1] == bfsht.Convergence(0, 0, True)
    with pytest.warns(RuntimeWarning, match="a derivative of least squares did not converge in 2"):
        fit(fields)[0].real.sum().backward()


def test_out_gets_the_result_and_its_derivative():
    (field,), out = tensors(NAMED[1].inputs(PLAN), requires_grad=True), torch.empty(10, dtype=torch.cdouble)
    assert WRAPPED.least_squares(field, out=out)[0] is out
    expected = WRAPPED.least_squares(field)[0].mul_(2)
    close(numbers([2 * out]), numbers([expected]))
    found, twice = (torch.autograd.grad(result.real.sum(), field)[0] for result in (out, expected))
    close(2 * found, twice)
    outs = torch.empty(48), torch.empty(48)
    assert WRAPPED.gradient(out.detach(), radius=1, out=outs)[1] is outs[1]
    close(outs[1], PLAN.gradient(out.detach().numpy(), radius=1)[1], 1e-6)


def test_the_dtypes_follow_the_input():
    for dtype in (torch.bfloat16, torch.float16, torch.float32, torch.float64, torch.int32, torch.bool):
        found = WRAPPED.analyze(torch.ones(48, dtype=dtype))
        is_single = dtype in (torch.bfloat16, torch.float16, torch.float32)
        assert found.dtype == (torch.complex64 if is_single else torch.complex128)
        close(found, PLAN.analyze(np.ones(48)), 1e-6)
    assert (
        WRAPPED.analyze_winds(torch.ones(48), torch.ones(48).double(), radius=1)[0].dtype == torch.complex128
    )
    assert grad(lambda a: WRAPPED.synthesize(a).sum())(torch.ones(10)).dtype == torch.float32
    with torch.inference_mode():
        assert WRAPPED.analyze(torch.ones(0, 48)).shape == (0, 10)


REFUSALS = [
    (ValueError, "only on the processor, .* device meta", lambda f: WRAPPED.analyze(f.to("meta"))),
    (ValueError, r"shape \(47,\); it must end with \(48,\)", lambda f: WRAPPED.analyze(f[1:])),
    (ValueError, "is complex; it must be real", lambda f: WRAPPED.analyze(1j * f)),
    (ValueError, "out has the shape", lambda f: WRAPPED.analyze(f, out=1j * f)),
    (ValueError, "out has the dtype", lambda f: WRAPPED.analyze(f, out=f[:10])),
    (ValueError, "out is a ndarray", lambda f: WRAPPED.analyze(f, out=f.numpy(force=True))),
    (ValueError, "tuple of two", lambda f: WRAPPED.analyze_winds(f, f, radius=1, out=f)),
    (TypeError, "is a ndarray; it must be a tensor", lambda f: WRAPPED.analyze(f.numpy(force=True))),
    (TypeError, "radius .* must be a plain number", lambda f: WRAPPED.analyze_winds(f, f, radius=f[0])),
    (TypeError, "weights has a derivative", WRAPPED.with_point_weights),
    (TypeError, "weights has a derivative", lambda f: jvp(WRAPPED.with_point_weights, (f.detach(),), (f,))),
]


@pytest.mark.parametrize(("kind", "message", "function"), REFUSALS, ids=[row[1] for row in REFUSALS])
def test_a_refusal(kind, message, function):
    with pytest.raises(kind, match=message):
        function(torch.ones(48, requires_grad=True))


class Smoother(torch.nn.Module):
    def __init__(self, plan):
        super().__init__()
        self.plan, self.factors = plan, torch.nn.Parameter(torch.linspace(1, 0, 4))

    def forward(self, field):
        coefficients, _ = self.plan.least_squares(field)
        return self.plan.synthesize(coefficients * self.factors[self.plan.spectrum.degrees.tolist()])


def test_a_module_is_copied_and_saved_with_its_plan(tmp_path):
    weights, (field,) = np.arange(48.0), FITS[0].inputs(PLAN)
    module = Smoother(WRAPPED.with_point_weights(torch.tensor(weights)).with_damping(0.1))
    fitted, _ = PLAN.with_point_weights(weights).with_damping(0.1).least_squares(field)
    expected = PLAN.synthesize(PLAN.spectrum.filter(fitted, [1, 2 / 3, 1 / 3, 0]))
    assert list(module.state_dict()) == ["factors"]
    torch.save(module, tmp_path / "module.pt")
    others = [copy.deepcopy(module), torch.load(tmp_path / "module.pt", weights_only=False)]
    del module
    gc.collect()
    for other in others:
        close(other(torch.tensor(field)).detach(), expected, 1e-6)


def test_the_manual_and_the_frozen_clients(tmp_path):
    run_samples("torch", tmp_path)
    clients = list(ROOT.glob("tests/frozen/*/torch_client.py"))
    assert clients and all("passes" in run_python(client) for client in clients)
