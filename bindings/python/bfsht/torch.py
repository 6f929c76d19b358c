"""Differentiable transforms of PyTorch's tensors, on the processor. docs/gradients.md is the guide."""

from __future__ import annotations

import json
import uuid
from collections.abc import Sequence
from typing import Any
from weakref import WeakValueDictionary

import torch
from numpy.typing import ArrayLike
from torch import Tensor

from . import _plan
from ._least_squares import Convergence
from ._maps import Map
from ._wrapper import Wrapper

__all__ = ["Plan"]

# An operator takes only tensors, numbers and strings, so it finds its plan by a key. Keys are random: a graph
# that was saved in another process must not find the wrong plan.
_PLANS: WeakValueDictionary[str, Plan] = WeakValueDictionary()
# A compiled graph holds only the key, and may run after the program has dropped the plan.
_COMPILED: set[Plan] = set()
# By whether the precision is single, and whether the numbers are complex.
_DTYPES = {
    (True, False): torch.float32,
    (True, True): torch.complex64,
    (False, False): torch.float64,
    (False, True): torch.complex128,
}


class Plan(Wrapper[Tensor]):
    """The methods on fields of a bfsht.Plan, for autograd, torch.func and torch.compile.

    They take and return tensors on the processor, and have derivatives of any order and mode. The result is
    copied to `out` if that is given. A plan has no parameters, and may be an attribute of a module.
    """

    def __init__(self, plan: _plan.Plan) -> None:
        super().__init__(plan)
        self._key = uuid.uuid4().hex
        _PLANS[self._key] = self

    def _run(self, linear: Map, fields: Sequence[Any], outs: Sequence[Tensor] | None) -> Sequence[Tensor]:
        for field in fields:
            if not isinstance(field, Tensor):
                raise TypeError(f"a field is a {type(field).__name__}; it must be a tensor")
        results = _checked(self._key, tuple(linear), *fields)
        if outs is None:
            return results
        components = results[:-1] if linear.reports else results
        _check_outs(outs, components)
        return [
            *(out.copy_(result) for out, result in zip(outs, components, strict=True)),
            *results[len(outs) :],
        ]

    def _constant_array(self, array: Any, name: str) -> ArrayLike:
        if not isinstance(array, Tensor):
            return array
        if array.requires_grad or torch.autograd.forward_ad.unpack_dual(array).tangent is not None:
            raise TypeError(f"the tensor of {name} has a derivative; it must be constant, so detach it")
        return array.numpy(force=True)

    def _worst(self, reports: Tensor) -> Convergence:
        # The first row stands for a batch of no fields.
        rows = torch.cat([reports.new_tensor([[0, 0, 1]]), reports.reshape(-1, 3)])
        worst: Any = rows[:, 0].max().long(), rows[:, 1].max(), rows[:, 2].bool().all()
        return Convergence(*worst)


torch.export.register_dataclass(Convergence)


def _check_outs(outs: Sequence[Tensor], results: Sequence[Tensor]) -> None:
    if not isinstance(outs, (tuple, list)) or len(outs) != len(results):
        raise ValueError("the result has two components, so out must be a tuple of two tensors")
    for out, result in zip(outs, results, strict=True):
        if not isinstance(out, Tensor):
            raise ValueError(f"out is a {type(out).__name__}; it must be a tensor")
        if out.shape != result.shape:
            raise ValueError(f"out has the shape {tuple(out.shape)}; it must be {tuple(result.shape)}")
        if out.is_complex() != result.is_complex() or not (out.is_complex() or out.is_floating_point()):
            raise ValueError(f"out has the dtype {out.dtype}; it must be of the same kind as {result.dtype}")


def _find(key: str) -> Plan:
    plan = _PLANS.get(key)
    if plan is None:
        raise ValueError("this graph was traced with a bfsht.torch.Plan that this process does not have")
    return plan


def _is_single(field: Tensor) -> bool:
    return (field.is_floating_point() or field.is_complex()) and torch.finfo(field.dtype).bits <= 32


@torch.compiler.allow_in_graph
def _checked(key: str, members: tuple[Any, ...], *fields: Tensor) -> tuple[Tensor, ...]:
    """torch.compile runs this on fake tensors. It could not follow the source into the library."""
    # A number that torch.compile has made symbolic is fixed again, so that a new value is compiled anew.
    numbers: list[Any] = [float(item) if isinstance(item, torch.SymFloat) else item for item in members]
    plan, linear = _find(key), Map(*numbers)
    form = linear.source(plan.plan)
    for field in fields:
        if field.device.type != "cpu":
            raise ValueError(
                f"bfsht runs only on the processor, but the tensor of {form.name} is on the device "
                f"{field.device}; move it with its method cpu"
            )
    linear.check(
        plan.plan, [tuple(field.shape) for field in fields], any(field.is_complex() for field in fields)
    )
    dtype = _DTYPES[all(map(_is_single, fields)), form.is_complex]
    return _Linear.apply(plan, linear, *(field.to(dtype) for field in fields))


@torch.library.custom_op("bfsht::apply", mutates_args=(), device_types="cpu")
def _operator(key: str, members: str, first: Tensor, second: Tensor | None) -> tuple[Tensor, Tensor, Tensor]:
    """Unused results are empty. With lists of tensors, autograd could not batch its gradients."""
    fields = [field.numpy(force=True) for field in (first, second) if field is not None]
    results = Map(*json.loads(members)).apply(_find(key).plan, fields)
    return _three([torch.from_numpy(result) for result in results])


@_operator.register_fake
def _fake(key: str, members: str, first: Tensor, second: Tensor | None) -> tuple[Tensor, Tensor, Tensor]:
    plan, is_single = _find(key), _is_single(first)
    _COMPILED.add(plan)
    results = Map(*json.loads(members)).results(plan.plan, tuple(first.shape), is_single)
    return _three(
        [first.new_empty(shape, dtype=_DTYPES[is_single, dtype.kind == "c"]) for shape, dtype in results]
    )


def _three(results: list[Tensor]) -> tuple[Tensor, Tensor, Tensor]:
    first, second, third = results + [results[0].new_empty(0) for _ in range(3 - len(results))]
    return first, second, third


class _Linear(torch.autograd.Function):
    """Each rule applies another Map, so each has derivatives in turn."""

    @staticmethod
    def forward(plan: Plan, linear: Map, *fields: Tensor) -> tuple[Tensor, ...]:
        results = _operator(plan._key, json.dumps(linear), fields[0], fields[1] if len(fields) == 2 else None)
        return tuple(results[: len(linear.targets(plan.plan))])

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: tuple[Tensor, ...]) -> None:
        ctx.plan, ctx.linear = inputs[:2]
        if ctx.linear.reports:
            ctx.mark_non_differentiable(output[-1])

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        """PyTorch pairs complex numbers by Re Σ x conj(y), as the adjoint does."""
        gradients = gradients[:-1] if ctx.linear.reports else gradients
        return None, None, *_Linear.apply(ctx.plan, ctx.linear.adjoint(), *gradients)

    @staticmethod
    def jvp(ctx: Any, *tangents: Tensor) -> tuple[Tensor | None, ...]:
        changes = _Linear.apply(ctx.plan, ctx.linear.derivative(), *tangents[2:])
        return (*changes, None) if ctx.linear.reports else changes

    @staticmethod
    def vmap(
        info: Any, in_dims: tuple[Any, ...], plan: Plan, linear: Map, *fields: Tensor
    ) -> tuple[Any, int]:
        """The mapped axis joins the batch, so that the plan sees all fields in one call."""
        batched = [
            field.expand(info.batch_size, *field.shape) if axis is None else field.movedim(axis, 0)
            for field, axis in zip(fields, in_dims[2:], strict=True)
        ]
        return _Linear.apply(plan, linear, *batched), 0
