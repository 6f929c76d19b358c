"""bfsht, through its C interface."""

import ctypes
import re
import time
import weakref
from ctypes import byref, c_double, c_int32, c_int64, c_void_p
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from foreign import idle, pointer
from problem import Array, Problem, aligned_copy, buffer, scalar_types
from race import SINGLE_AGREEMENT, Entrant

HEADER = Path(__file__).resolve().parents[2] / "include" / "bfsht.h"
KERNELS = ("auto", "avx512", "avx2", "neon", "blas")


class Refused(Exception):
    """A call returned a status other than 0."""


class Library:
    def __init__(self, path: Path, name: str = "bfsht", kernel: str = "auto") -> None:
        """Plans take this kernel unless they name another."""
        self.path, self.name, self.kernel = path, name, kernel
        self.c = ctypes.CDLL(str(path))
        self.c.bfsht_version.restype = self.c.bfsht_last_error.restype = ctypes.c_char_p
        self._constants = dict(re.findall(r"#define BFSHT_(\w+) (\d+)", HEADER.read_text()))

    def describe(self) -> str:
        """Raises Refused if the processor lacks the kernel."""
        plan, used = self.plan(Problem(1)), c_int32()
        self.call("plan_kernel", plan.handle, byref(used))
        kernel = next(name for name in KERNELS if self.constant(f"kernel_{name}").value == used.value)
        forced = "" if self.kernel == "auto" else " (forced)"
        return f"{self.name} {self.c.bfsht_version().decode()}, kernel {kernel}{forced}, from {self.path}"

    def constant(self, name: str) -> c_int32:
        return c_int32(int(self._constants[name.upper()]))

    def call(self, name: str, *arguments: object) -> None:
        if self.c[f"bfsht_{name}"](*arguments) != 0:
            raise Refused(self.c.bfsht_last_error().decode())

    def create(self, kind: str, name: str, *arguments: object) -> c_void_p:
        """A handle that is destroyed when Python drops it."""
        handle = c_void_p()
        self.call(f"{kind}_{name}", *arguments, byref(handle))
        weakref.finalize(handle, self.c[f"bfsht_{kind}_destroy"], c_void_p(handle.value))
        return handle

    def options(self, **choices: int | str) -> c_void_p:
        """Strings name constants: method="dense" is BFSHT_METHOD_DENSE."""
        handle = self.create("options", "create")
        for name, choice in {"kernel": self.kernel, **choices}.items():
            value = self.constant(f"{name}_{choice}") if isinstance(choice, str) else c_int64(choice)
            self.call(f"options_set_{name}", handle, value)
        return handle

    def grid(self, problem: Problem) -> c_void_p:
        if problem.grid == "octahedral":
            return self.create("grid", "octahedral", c_int64(problem.rings // 2))
        if problem.grid == "healpix":
            return self.create("grid", "healpix", c_int64(problem.nside))
        return self.create("grid", "gauss", c_int64(problem.rings), c_int64(2 * problem.rings))

    def plan(self, problem: Problem, grid: c_void_p | None = None, **choices: int | str) -> "Plan":
        """The plan's time includes making the grid, unless one is given."""
        start = time.perf_counter()
        grid = grid or self.grid(problem)
        handle = self.create("plan", "create", grid, c_int64(problem.lmax), self.options(**choices))
        return Plan(self, handle, time.perf_counter() - start, choices)

    def load(self, path: Path, way: str) -> "Plan":
        start = time.perf_counter()
        handle = self.create("plan", way, bytes(path), self.options())
        return Plan(self, handle, time.perf_counter() - start, {})


class Plan:
    def __init__(self, library: Library, handle: c_void_p, seconds: float, choices: dict[str, Any]) -> None:
        self.library, self.handle, self.seconds = library, handle, seconds
        self.single = choices.get("precision") == "single"
        self.threads = choices.get("threads", 1)
        size = c_int64()
        library.call("plan_bytes", handle, byref(size))
        self.bytes = size.value

    def save(self, path: Path) -> None:
        self.library.call("plan_save", self.handle, bytes(path))

    def entrant(self, name: str, problem: Problem, field_fastest: bool = False) -> Entrant:
        """Spin 1 goes through the transform of winds, on a sphere of radius 1. With `field_fastest`, the
        coefficients of scalar fields are stored as in IFS."""
        real, complex_ = scalar_types(self.single)
        winds = problem.spin == 1
        source = problem.coefficients
        if winds:
            # (vorticity, divergence) = -sqrt(l(l+1)) (B, E), and the spin field is (-v, u).
            source = -problem.gradient_norms * source[:, ::-1]
        if winds or self.single:
            source = aligned_copy(source, complex_)
        handle, source = self.handle, source.view(real)
        if field_fastest:
            tight = [c_int64(0)] * 3
            handle = self.library.create("plan", "with_strides", handle, *tight, c_int32(1))
            source = aligned_copy(source.T, real)
        grid, result = buffer(problem.grid_shape, real), buffer(source.shape, real)

        def coefficients() -> Array:
            values = np.ascontiguousarray(result.T if field_fastest else result).view(complex_)
            return -values[:, ::-1] / problem.gradient_norms if winds else values

        synthesize = self.bind(handle, "synthesis", problem, source, grid)
        return Entrant(
            name,
            problem,
            synthesize,
            self.bind(handle, "analysis", problem, grid, result),
            idle(synthesize),
            grid=lambda: np.stack([-grid[:, 1], grid[:, 0]], axis=1) if winds else grid,
            coefficients=coefficients,
            threads=self.threads,
            agreement=SINGLE_AGREEMENT if self.single else Entrant.agreement,
            setup_seconds=self.seconds,
            plan_bytes=self.bytes,
        )

    def bind(
        self, handle: c_void_p, operation: str, problem: Problem, source: Array, target: Array
    ) -> "partial[int]":
        if problem.spin and problem.fields != 1:
            raise ValueError("the components of a batch of spin fields would not be contiguous")
        kind, extra = {0: ("", []), 1: ("_winds", [c_double(1.0)])}.get(
            problem.spin, ("_spin", [c_int64(problem.spin)])
        )
        arguments: list[object] = [handle, self.library.constant(operation), *extra]
        arguments.append(c_int64(problem.fields))
        for array in (source, target):
            arguments += [pointer(array[:, component]) for component in range(problem.components)]
            arguments.append(c_int64(array[:, 0].size))
        # The status is not read: a call that fails leaves NaNs in its output, which fail the race's checks.
        return partial(self.library.c[f"bfsht_plan_apply{kind}{'_f32' if self.single else ''}"], *arguments)
