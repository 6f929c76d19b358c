"""What the tests of JAX and PyTorch share: every call on fields, small plans, and dense matrices."""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from support import ROOT, Array, run_python

import bfsht
from bfsht import Grid


@dataclass(frozen=True)
class Call:
    method: str
    # The number of arrays that it takes, and whether they hold values.
    arity: int
    takes_values: bool
    operation: tuple[str, ...] = ()
    keywords: dict[str, Any] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return "-".join([self.method, *self.operation])

    def __call__(self, plan: Any, *fields: Any) -> tuple[Any, ...]:
        """The arrays that the method of any kind of plan returns."""
        results = getattr(plan, self.method)(*self.operation, *fields, **self.keywords)
        results = results if isinstance(results, tuple) else (results,)
        return tuple(result for result in results if not isinstance(result, bfsht.Convergence))

    def inputs(self, plan: bfsht.Plan, *batch: int, seed: int = 0) -> list[Array]:
        """Random in every entry, the unused ones too."""
        layout = plan.spectrum.layout
        shape = plan.grid.shape if self.takes_values else (plan.spectrum.count,)
        is_complex = layout == "complex" if self.takes_values else layout != "real"
        return random_like([np.empty(batch + shape, complex if is_complex else float)] * self.arity, seed)


RADIUS, SPIN, STOP = {"radius": 1.7}, {"spin": 2}, {"tolerance": 1e-13}
TAKES_VALUES = {"synthesis": False, "analysis": True, "adjoint_synthesis": True, "adjoint_analysis": False}
APPLIES: list[tuple[str, int, dict[str, Any]]] = [
    ("apply", 1, {}),
    ("apply_winds", 2, RADIUS),
    ("apply_potentials", 2, RADIUS),
    ("apply_spin", 2, SPIN),
]
FITS = [
    Call("least_squares", 1, True, keywords=STOP),
    Call("least_squares_winds", 2, True, keywords=RADIUS | STOP),
    Call("least_squares_potentials", 2, True, keywords=RADIUS | STOP),
    Call("least_squares_spin", 2, True, keywords=SPIN | STOP),
]
# One of each arity and direction, and a fit.
NAMED = [
    Call("synthesize", 1, False),
    Call("analyze", 1, True),
    Call("synthesize_winds", 2, False, keywords=RADIUS),
    Call("analyze_winds", 2, True, keywords=RADIUS),
    Call("gradient", 1, False, keywords=RADIUS),
    Call("adjoint_gradient", 2, True, keywords=RADIUS),
    FITS[1],
]
CALLS = [
    *NAMED[:-1],
    *FITS,
    *(
        Call(method, arity, takes_values, (operation,), keywords)
        for method, arity, keywords in APPLIES
        for operation, takes_values in TAKES_VALUES.items()
    ),
]

GRIDS = {"gauss": Grid.gauss(4, 8), "octahedral": Grid.octahedral(2), "healpix": Grid.healpix(2)}
PLANS: dict[str, tuple[Grid, dict[str, Any]]] = {
    f"{name}-{layout}": (grid, {"layout": layout})
    for name, grid in GRIDS.items()
    for layout in ("packed", "real", "complex")
} | {
    "poles-schmidt": (
        Grid.equiangular("poles", 5, 8),
        {"normalization": "schmidt", "condon_shortley": False},
    ),
    "every-second-order": (GRIDS["gauss"], {"order_step": 2, "normalization": "four_pi"}),
    "low-orders-real": (GRIDS["gauss"], {"mmax": 1, "layout": "real"}),
}


@cache
def small_plan(name: str) -> bfsht.Plan:
    grid, options = PLANS[name]
    return bfsht.Plan(grid, 3, **options)


def holed_plan(points: int, **options: Any) -> bfsht.Plan:
    """Only so many points have a weight. Few of them do not determine the coefficients."""
    random = np.random.default_rng(1)
    weights = np.zeros(48)
    weights[random.permutation(48)[:points]] = random.uniform(1, 9, points)
    return bfsht.Plan(GRIDS["healpix"], 3, **options).with_point_weights(weights)


def random_like(arrays: Any, seed: int) -> list[Array]:
    random, results = np.random.default_rng(seed), []
    for array in map(np.asarray, arrays):
        real, imaginary = random.normal(size=(2, *array.shape))
        results.append((real + 1j * imaginary if np.iscomplexobj(array) else real).astype(array.dtype))
    return results


def single(arrays: Any) -> list[Array]:
    return [array.astype(np.complex64 if np.iscomplexobj(array) else np.float32) for array in arrays]


def reals(arrays: Any) -> Array:
    """All the real and imaginary parts in one vector."""
    flat = [np.asarray(array).ravel() for array in arrays]
    return np.concatenate([array.view(array.real.dtype) for array in flat])


def dense_matrix(call: Call, plan: bfsht.Plan) -> Array:
    """From `reals` of the inputs to those of the results. NumPy's call gives each column, with no adjoint."""
    inputs = call.inputs(plan)
    identity = np.eye(reals(inputs).size)
    parts = np.split(identity, call.arity, axis=1)
    results = call(plan, *(part.copy().view(inputs[0].dtype).reshape(-1, *inputs[0].shape) for part in parts))
    return np.stack([reals(column) for column in zip(*results, strict=True)], axis=1)


def run_samples(framework: str, folder: Path) -> None:
    """Each sample of the manual's page names its framework. scripts/check_doc_samples.py relies on this."""
    page = (ROOT / "docs/gradients.md").read_text("utf-8")
    samples = re.findall(r"^```python\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)
    assert all(("jax" in sample) != ("torch" in sample) for sample in samples)
    own = [sample for sample in samples if framework in sample]
    assert own
    run_python("-c", "".join(own), folder=folder)
