"""One call of a model on a Gauss grid, and how bfsht and SHTns each make it."""

import ctypes
from ctypes import c_double, c_int64, c_long, c_void_p
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

import numpy as np
from foreign import idle, in_turn, pointer
from library import Library
from peer_shtns import LAYOUTS, SCALAR_ONLY, VECTOR_AGREEMENT, Shtns
from problem import Array, Problem, aligned_copy, buffer
from race import Entrant

Kind = Literal["scalar", "wind", "scalar and wind", "spin 2"]
QUANTITIES = {
    "scalar": "scalar",
    "wind": "potentials",
    "scalar and wind": "scalar_potentials",
    "spin 2": "spin",
}
SHTNS_NAMES = {"scalar": "SH", "wind": "SHsphtor", "scalar and wind": "SHqst"}
# BFSHT_ALL
ALL = -1


@dataclass(frozen=True)
class ModelCall(Problem):
    """A wind is given by its stream function and its velocity potential, as in SHTns."""

    kind: Kind = "scalar"
    # The rings, and the points that each has. By default they are those of a grid that does not alias.
    size: tuple[int, int] | None = None
    step: int = 1
    top_degree: int | None = None
    order: int | None = None

    def __str__(self) -> str:
        kind = f"{self.fields} {self.kind}s" if self.fields > 1 else self.kind
        name = f"{kind}, T{self.lmax} on {self.rings} x {self.points}"
        name += f", step {self.step}" if self.step > 1 else ""
        name += f", to degree {self.top_degree}" if self.top_degree is not None else ""
        return name + (f", order {self.order}" if self.order is not None else "")

    @property
    def rings(self) -> int:
        return self.size[0] if self.size else Problem(self.lmax, grid="quadratic").rings

    @property
    def points(self) -> int:
        return self.size[1] if self.size else 2 * self.rings // self.step

    @property
    def components(self) -> int:
        return {"scalar": 1, "scalar and wind": 3}.get(self.kind, 2)

    @property
    def mmax(self) -> int:
        return self.step * min(self.lmax // self.step, (self.points - 1) // 2)

    @property
    def orders(self) -> range:
        return range(0, self.mmax + 1, self.step) if self.order is None else range(self.order, self.order + 1)

    @cached_property
    def coefficients(self) -> Array:
        """Indexed by component, field and coefficient. A potential falls off so that its wind is white."""
        degrees = np.concatenate([np.arange(m, self.lmax + 1) for m in self.orders])
        array = buffer((self.components, self.fields, degrees.size), np.complex128)
        array.view(np.float64)[...] = (
            np.random.default_rng(self.lmax).random(array.view(np.float64).shape) - 0.5
        )
        if 0 in self.orders:
            array.imag[..., : self.lmax + 1] = 0.0
        if self.kind == "spin 2":
            array[..., degrees < 2] = 0.0
        elif self.kind != "scalar":
            array[-2:] *= np.minimum(degrees, 1) / (degrees + 1.0)
        if self.top_degree is not None:
            array[..., degrees > self.top_degree] = 0.0
        return array


def _on_rings(call: ModelCall, values: Array, is_latitude_fastest: bool) -> Array:
    """Indexed by component, field, ring and point, with no padding."""
    if is_latitude_fastest:
        return values.reshape(call.components, call.fields, call.points, -1)[..., : call.rings].swapaxes(2, 3)
    return values.reshape(call.components, call.fields, call.rings, -1)


def ours(
    library: Library, call: ModelCall, is_latitude_fastest: bool = False, method: str = "auto"
) -> Entrant:
    grid = library.create("grid", "gauss", c_int64(call.rings), c_int64(call.points))
    plan = library.plan(call, grid, mmax=call.mmax, order_step=call.step, method=method)
    handle, size = plan.handle, call.rings * (call.points if call.order is None else 2)
    if is_latitude_fastest:
        # Columns an odd number of cache lines apart spread over the cache. SHTns pads its own too.
        distance = call.rings + (8 - call.rings) % 16
        handle, size = (
            library.create("plan", "with_latitude_fastest", handle, c_int64(distance)),
            call.points * distance,
        )
    source = call.coefficients.view(np.float64)
    values, result = (
        buffer((call.components, call.fields, size), np.float64),
        buffer(source.shape, np.float64),
    )

    def bind(operation: str, inputs: Array, outputs: Array) -> "partial[int]":
        arguments: list[object] = [
            library.constant(operation),
            library.constant(f"quantity_{QUANTITIES[call.kind]}"),
        ]
        limits = (ALL if limit is None else limit for limit in (call.top_degree, call.order))
        arguments += [c_double(1.0), *map(c_int64, (2, *limits, call.fields))]
        for arrays in (inputs, outputs):
            arguments += [(c_void_p * call.components)(*map(pointer, arrays)), c_int64(arrays[0].size)]
        return partial(library.c.bfsht_plan_apply_to, handle, *arguments)

    synthesize = bind("synthesis", source, values)
    return Entrant(
        f"{library.name}, {'latitude fastest' if is_latitude_fastest else 'rings'}, {method}",
        call,
        synthesize,
        bind("analysis", values, result),
        idle(synthesize),
        lambda: _on_rings(call, values, is_latitude_fastest),
        lambda: result.view(np.complex128),
        setup_seconds=plan.seconds,
        plan_bytes=plan.bytes,
    )


def peers(shtns: Shtns, call: ModelCall) -> list[Entrant]:
    """SHTns in each layout, and for a batch both in a loop and in one call."""
    layouts = ["native"] if call.order is not None or call.points == 1 else list(LAYOUTS)
    return [_peer(shtns, call, layout, batch) for batch in sorted({1, call.fields}) for layout in layouts]


def _peer(shtns: Shtns, call: ModelCall, layout: str, batch: int) -> Entrant:
    has_wind, is_whole = call.kind != "scalar", call.order is None
    sizes = (call.lmax, call.mmax // call.step, call.step, call.rings, call.points)
    handle, size = shtns.configure(sizes, LAYOUTS[layout] | (0 if has_wind else SCALAR_ONLY), 1, batch)

    def exchanged(arrays: Array) -> Array:
        """(ψ, χ) to its (S, T) = (χ, -ψ)."""
        return np.concatenate([arrays[:-2], arrays[-1:], -arrays[-2:-1]]) if has_wind else arrays

    source = aligned_copy(exchanged(call.coefficients))
    values = buffer((call.components, call.fields, size if is_whole else 2 * call.rings), np.float64)
    # The padding goes through its FFTs.
    values.fill(0.0)
    result = buffer(source.shape, np.complex128)
    before = [] if call.order is None else [ctypes.c_int(call.order // call.step)]
    top = call.lmax if call.top_degree is None else call.top_degree
    suffix, after = (
        ("", []) if is_whole and top == call.lmax else ("_l" if is_whole else "_ml", [c_long(top)])
    )

    def calls(name: str, inputs: Array, outputs: Array) -> "list[partial[int]]":
        arrays = ([*inputs[:, first], *outputs[:, first]] for first in range(0, call.fields, batch))
        return [
            partial(shtns.c[name + suffix], handle, *before, *map(pointer, own), *after) for own in arrays
        ]

    def grid() -> Array:
        # It has the southward and the eastward wind, and (u, v) is (eastward, -southward).
        return exchanged(_on_rings(call, values, layout == "native" and is_whole))

    def coefficients() -> Array:
        return exchanged(exchanged(exchanged(result)))

    syntheses = calls(f"{SHTNS_NAMES[call.kind]}_to_spat", source, values)
    return Entrant(
        f"SHTns, {'batched, ' if batch > 1 else ''}{layout}",
        call,
        in_turn(syntheses),
        in_turn(calls(f"spat_to_{SHTNS_NAMES[call.kind]}", values, result)),
        in_turn([idle(synthesis) for synthesis in syntheses]),
        grid,
        coefficients,
        peer=True,
        agreement=VECTOR_AGREEMENT if has_wind else Entrant.agreement,
    )
