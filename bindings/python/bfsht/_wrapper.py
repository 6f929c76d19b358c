"""What the plans of JAX and PyTorch share: the methods of Plan, each as a Map."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Sequence
from numbers import Real
from typing import Any, Generic, SupportsIndex, TypeVar

from numpy.typing import ArrayLike

from ._choices import Operation
from ._grid import Grid
from ._inputs import Array
from ._least_squares import Convergence
from ._maps import Map
from ._plan import Plan
from ._spectrum import Spectrum

# The framework's array.
T = TypeVar("T")
W = TypeVar("W", bound="Wrapper[Any]")


def constant(value: object, name: str) -> float:
    """An array of the framework might be traced, or lose its derivative without a word."""
    if not isinstance(value, Real):
        raise TypeError(
            f"{name} is a {type(value).__name__}; it must be a plain number, which is neither traced nor "
            "differentiated"
        )
    return float(value)


def fit(
    quantity: str, parameter: float | None, tolerance: float, max_iterations: SupportsIndex | None
) -> Map:
    most = None if max_iterations is None else operator.index(max_iterations)
    return Map("analysis", quantity, parameter, constant(tolerance, "tolerance"), most, reports=True)


class Wrapper(ABC, Generic[T]):
    def __init__(self, plan: Plan) -> None:
        if not isinstance(plan, Plan):
            raise TypeError(f"plan is a {type(plan).__name__}; it must be a bfsht.Plan")
        self._plan = plan

    @abstractmethod
    def _run(self, linear: Map, fields: Sequence[Any], outs: Sequence[T] | None) -> Sequence[T]:
        """The results of the map. There is an `out` for each but the report."""

    @abstractmethod
    def _constant_array(self, array: Any, name: str) -> ArrayLike:
        """Refuses an array that is traced or has a derivative."""

    @abstractmethod
    def _worst(self, reports: T) -> Convergence:
        """From a report for each field, with the members as arrays of no axes."""

    @property
    def plan(self) -> Plan:
        """The plan that it wraps."""
        return self._plan

    @property
    def grid(self) -> Grid:
        """Its grid."""
        return self._plan.grid

    @property
    def spectrum(self) -> Spectrum:
        """The degrees, orders, layout and conventions of its coefficients."""
        return self._plan.spectrum

    def __repr__(self) -> str:
        return f"{type(self).__module__}.Plan({self._plan!r})"

    def __reduce__(self: W) -> tuple[type[W], tuple[Plan]]:
        return type(self), (self._plan,)

    def _one(self, linear: Map, fields: Sequence[Any], out: T | None) -> Sequence[T]:
        return self._run(linear, fields, None if out is None else (out,))

    def _two(self, linear: Map, fields: Sequence[Any], out: tuple[T, T] | None) -> tuple[T, T]:
        first, second = self._run(linear, fields, out)
        return first, second

    def _fit_two(
        self, linear: Map, fields: Sequence[Any], out: tuple[T, T] | None
    ) -> tuple[T, T, Convergence]:
        first, second, reports = self._run(linear, fields, out)
        return first, second, self._worst(reports)

    def synthesize(self, coefficients: T | Array, *, out: T | None = None) -> T:
        """The values on the grid of the fields with these coefficients."""
        return self.apply("synthesis", coefficients, out=out)

    def analyze(self, values: T | Array, *, out: T | None = None) -> T:
        """The coefficients of the fields with these values on the grid."""
        return self.apply("analysis", values, out=out)

    def apply(self, operation: Operation, fields: T | Array, /, *, out: T | None = None) -> T:
        """Any of the four operations on scalar fields."""
        return self._one(Map(operation, "scalar", None), (fields,), out)[0]

    def synthesize_winds(
        self, vorticity: T | Array, divergence: T | Array, *, radius: float, out: tuple[T, T] | None = None
    ) -> tuple[T, T]:
        """The eastward and northward wind, from the coefficients of its vorticity and divergence."""
        return self.apply_winds("synthesis", vorticity, divergence, radius=radius, out=out)

    def analyze_winds(
        self, u: T | Array, v: T | Array, *, radius: float, out: tuple[T, T] | None = None
    ) -> tuple[T, T]:
        """The coefficients of vorticity and divergence, from the eastward and the northward wind."""
        return self.apply_winds("analysis", u, v, radius=radius, out=out)

    def apply_winds(
        self,
        operation: Operation,
        first: T | Array,
        second: T | Array,
        /,
        *,
        radius: float,
        out: tuple[T, T] | None = None,
    ) -> tuple[T, T]:
        """Any operation between the coefficients of (vorticity, divergence) and the winds (u, v)."""
        return self._two(Map(operation, "winds", constant(radius, "radius")), (first, second), out)

    def apply_potentials(
        self,
        operation: Operation,
        first: T | Array,
        second: T | Array,
        /,
        *,
        radius: float,
        out: tuple[T, T] | None = None,
    ) -> tuple[T, T]:
        """Any operation between the coefficients of (stream function, velocity potential) and (u, v)."""
        return self._two(Map(operation, "potentials", constant(radius, "radius")), (first, second), out)

    def apply_spin(
        self,
        operation: Operation,
        first: T | Array,
        second: T | Array,
        /,
        *,
        spin: SupportsIndex,
        out: tuple[T, T] | None = None,
    ) -> tuple[T, T]:
        """Any operation between the coefficients (E, B) and the values (Q, U), for a spin from 1 to lmax."""
        return self._two(Map(operation, "spin", operator.index(spin)), (first, second), out)

    def gradient(
        self, coefficients: T | Array, *, radius: float, out: tuple[T, T] | None = None
    ) -> tuple[T, T]:
        """The eastward and northward derivative on the grid of the fields with these coefficients."""
        return self._two(Map("synthesis", "gradient", constant(radius, "radius")), (coefficients,), out)

    def adjoint_gradient(
        self, east: T | Array, north: T | Array, *, radius: float, out: T | None = None
    ) -> T:
        """The adjoint of `gradient`."""
        return self._one(
            Map("adjoint_synthesis", "gradient", constant(radius, "radius")), (east, north), out
        )[0]

    def with_point_weights(self: W, weights: ArrayLike) -> W:
        """A plan whose least squares has a weight for each point. The weights are constants."""
        return type(self)(self._plan.with_point_weights(self._constant_array(weights, "weights")))

    def with_damping(self: W, damping: ArrayLike) -> W:
        """A plan whose least squares also keeps the power of each degree small. The damping is constant."""
        return type(self)(self._plan.with_damping(self._constant_array(damping, "damping")))

    def least_squares(
        self,
        values: T | Array,
        *,
        tolerance: float = 1e-10,
        max_iterations: SupportsIndex | None = None,
        out: T | None = None,
    ) -> tuple[T, Convergence]:
        """The coefficients whose synthesis is closest to the values, on any grid, and the convergence.

        The derivative is that of the exact fit, and takes an iteration of its own with the same limits. The
        members of the convergence are arrays of no axes, and have no derivative.
        """
        coefficients, reports = self._one(fit("scalar", None, tolerance, max_iterations), (values,), out)
        return coefficients, self._worst(reports)

    def least_squares_winds(
        self,
        u: T | Array,
        v: T | Array,
        *,
        radius: float,
        tolerance: float = 1e-10,
        max_iterations: SupportsIndex | None = None,
        out: tuple[T, T] | None = None,
    ) -> tuple[T, T, Convergence]:
        """`least_squares` for vorticity and divergence."""
        linear = fit("winds", constant(radius, "radius"), tolerance, max_iterations)
        return self._fit_two(linear, (u, v), out)

    def least_squares_potentials(
        self,
        u: T | Array,
        v: T | Array,
        *,
        radius: float,
        tolerance: float = 1e-10,
        max_iterations: SupportsIndex | None = None,
        out: tuple[T, T] | None = None,
    ) -> tuple[T, T, Convergence]:
        """`least_squares` for the stream function and the velocity potential."""
        linear = fit("potentials", constant(radius, "radius"), tolerance, max_iterations)
        return self._fit_two(linear, (u, v), out)

    def least_squares_spin(
        self,
        q: T | Array,
        u: T | Array,
        *,
        spin: SupportsIndex,
        tolerance: float = 1e-10,
        max_iterations: SupportsIndex | None = None,
        out: tuple[T, T] | None = None,
    ) -> tuple[T, T, Convergence]:
        """`least_squares` for E and B."""
        return self._fit_two(fit("spin", operator.index(spin), tolerance, max_iterations), (q, u), out)
