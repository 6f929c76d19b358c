"""Differentiable transforms of JAX's arrays, on the processor. docs/gradients.md is the guide."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir
from numpy.typing import ArrayLike

from ._inputs import DOUBLE, SINGLE, Array, Form, unmasked
from ._least_squares import Convergence
from ._maps import Map
from ._wrapper import Wrapper

__all__ = ["Plan"]


@jax.tree_util.register_static
class Plan(Wrapper[jax.Array]):
    """The methods on fields of a bfsht.Plan, for jax.jit, jax.vmap and derivatives of any order and mode.

    They take the arrays of JAX or NumPy, and return JAX's. Those are immutable, so `out` must be None. Double
    precision needs jax_enable_x64 for the whole process. A plan may be an argument of a function under jit.
    """

    def __eq__(self, other: object) -> bool:
        return self._plan is other._plan if isinstance(other, Plan) else NotImplemented

    def __hash__(self) -> int:
        return id(self._plan)

    def _run(
        self, linear: Map, fields: Sequence[Any], outs: Sequence[jax.Array] | None
    ) -> Sequence[jax.Array]:
        if outs is not None:
            raise ValueError("the arrays of JAX are immutable, so out must be None")
        form = linear.source(self._plan)
        arrays = [_array(field, form.name) for field in fields]
        linear.check(self._plan, [array.shape for array in arrays], any(map(jnp.iscomplexobj, arrays)))
        is_single = all(_is_single(array.dtype) for array in arrays)
        dtype = jax.dtypes.canonicalize_dtype(form.single if is_single else form.double)
        return _bind([jnp.asarray(array, dtype) for array in arrays], self, linear)

    def _constant_array(self, array: Any, name: str) -> ArrayLike:
        if isinstance(array, jax.core.Tracer):
            raise TypeError(
                f"the array of {name} is traced; it must be constant, so set it outside jit and grad"
            )
        return array

    def _worst(self, reports: jax.Array) -> Convergence:
        iterations, residual, converged = reports.reshape(-1, 3).T
        worst: Any = iterations.max(initial=0).astype(int), residual.max(initial=0), converged.all()
        return Convergence(*worst)


jax.tree_util.register_dataclass(Convergence)


def _is_single(dtype: np.dtype[Any]) -> bool:
    """JAX has floats of its own, such as bfloat16, which are all narrower."""
    return dtype.char not in DOUBLE


def _array(field: object, name: str) -> jax.Array | Array:
    if isinstance(field, jax.Array):
        return field
    if not isinstance(field, np.ndarray):
        raise TypeError(
            f"the array of {name} is a {type(field).__name__}; it must be an array of JAX or NumPy"
        )
    array = unmasked(field, name, ", or give those points the weight 0 in least squares")
    if array.dtype.char not in SINGLE + DOUBLE:
        raise ValueError(
            f"the array of {name} has the dtype {array.dtype}; it must hold numbers up to double precision"
        )
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _by_batch(sharding: jax.NamedSharding, ndim: int, form: Form) -> jax.NamedSharding:
    """The batch stays divided among devices as it was, and each of its fields is whole."""
    return sharding.update(spec=jax.P(*tuple(sharding.spec)[: ndim - len(form.shape)]))


def _bind(fields: Sequence[jax.Array], plan: Plan, linear: Map) -> Sequence[jax.Array]:
    """On a mesh of devices, the components are first given one type, which the results take too."""
    types = [jax.typeof(field) for field in fields]
    divided = [kind.sharding for kind in types if any(kind.sharding.spec)]
    if divided:
        fields = jax.sharding.reshard(
            list(fields), _by_batch(divided[0], types[0].ndim, linear.source(plan.plan))
        )
    first, last = types[0].manual_axis_type.varying, types[-1].manual_axis_type.varying
    if first != last:
        fields = [
            jax.lax.pcast(fields[0], tuple(last - first), to="varying"),
            jax.lax.pcast(fields[1], tuple(first - last), to="varying"),
        ]
    return _MAP.bind(*fields, plan=plan, linear=linear)


def _require_processor(platforms: Iterable[str]) -> None:
    for platform in platforms:
        if platform != "cpu":
            raise ValueError(
                f"bfsht runs only on the processor, not on the platform {platform}; set JAX_PLATFORMS=cpu, "
                'or move the arrays with jax.device_put(array, jax.devices("cpu")[0])'
            )


def _evaluate(*fields: jax.Array, plan: Plan, linear: Map) -> list[jax.Array]:
    """Outside jit nothing is compiled, and the plan's exceptions reach the caller as they are."""
    fields = tuple(jnp.asarray(field) for field in fields)
    _require_processor(device.platform for field in fields for device in field.devices())
    sharding = fields[0].sharding if fields[0].committed else None
    if isinstance(sharding, jax.NamedSharding):
        sharding = _by_batch(sharding, fields[0].ndim, linear.source(plan.plan))
    return jax.device_put(linear.apply(plan.plan, [np.asarray(field) for field in fields]), sharding)


def _results(*fields: jax.core.ShapedArray, plan: Plan, linear: Map) -> list[jax.core.ShapedArray]:
    first = fields[0]
    sharding = _by_batch(first.sharding, first.ndim, linear.source(plan.plan))
    results = linear.results(plan.plan, first.shape, _is_single(first.dtype))
    return [first.update(shape, dtype, weak_type=False, sharding=sharding) for shape, dtype in results]


def _lower(context: Any, *fields: Any, plan: Plan, linear: Map) -> Any:
    """jax.pure_callback would copy each input by a task of XLA's, and hang when no other thread is free."""
    _require_processor(context.module_context.platforms)
    results, _, _ = mlir.emit_python_callback(
        context,
        lambda *arrays: linear.apply(plan.plan, arrays),
        None,
        fields,
        context.avals_in,
        context.avals_out,
        has_side_effect=False,
        returns_token=False,
    )
    return results


def _jvp(fields: Sequence[jax.Array], tangents: Sequence[Any], *, plan: Plan, linear: Map) -> tuple[Any, Any]:
    results = _MAP.bind(*fields, plan=plan, linear=linear)
    changes = _MAP.bind(*map(ad.instantiate_zeros, tangents), plan=plan, linear=linear.derivative())
    return results, [*changes, *(ad.Zero(jax.typeof(report)) for report in results[len(changes) :])]


def _transpose(cotangents: Sequence[Any], *fields: Any, plan: Plan, linear: Map) -> list[jax.Array | None]:
    """JAX pairs complex numbers by Re Σ x y, so its transpose is the adjoint between two conjugations."""
    cotangents = cotangents[:-1] if linear.reports else cotangents
    conjugates = [jnp.conj(ad.instantiate_zeros(cotangent)) for cotangent in cotangents]
    results = _MAP.bind(*conjugates, plan=plan, linear=linear.adjoint())
    return [
        jnp.conj(result) if ad.is_undefined_primal(field) else None
        for field, result in zip(fields, results, strict=True)
    ]


def _batch(
    fields: Sequence[jax.Array], axes: Sequence[int | None], *, plan: Plan, linear: Map
) -> tuple[Any, Any]:
    """The mapped axis joins the batch, so that the plan sees all fields in one call."""
    size = next(field.shape[axis] for field, axis in zip(fields, axes, strict=True) if axis is not None)
    batched = [
        jnp.broadcast_to(field, (size, *field.shape)) if axis is None else jnp.moveaxis(field, axis, 0)
        for field, axis in zip(fields, axes, strict=True)
    ]
    results = _bind(batched, plan, linear)
    return results, [0] * len(results)


# A custom_vjp would have no forward mode, and a custom_jvp of a callback no transpose.
_MAP = Primitive("bfsht")
_MAP.multiple_results = True
_MAP.def_impl(_evaluate)
_MAP.def_abstract_eval(_results)
mlir.register_lowering(_MAP, _lower)
ad.primitive_jvps[_MAP] = _jvp
ad.primitive_transposes[_MAP] = _transpose
batching.primitive_batchers[_MAP] = _batch
