"""Plans, and their transforms."""

from __future__ import annotations

import copy
import warnings
from collections.abc import Sequence
from os import PathLike
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _native, _plan_files
from ._accuracy import AccuracyWarning, doubt
from ._calls import prepare
from ._choices import Kernel, Layout, Method, Normalization, Operation, RingTruncation
from ._grid import Grid
from ._inputs import FLOAT32, FLOAT64, Array, Form, doubles
from ._least_squares import Convergence, point_weights, solve_masked, split_masks
from ._outputs import Outs, Pair, deliver, pair
from ._precision import ByPrecision, build, is_single
from ._spectrum import Spectrum, wrap_spectrum

# What a call transforms: a name, and the radius or the spin.
Quantity = tuple[str, object]
SCALAR = ("scalar", None)
# The defaults of max_iterations. A wide hole takes many to fill, and with no damping they would only do harm.
ITERATIONS, DAMPED_ITERATIONS = 100, 2000


class Plan:
    """The transforms between a grid and the harmonics up to degree lmax.

    Values have the shape (..., *grid.shape), and coefficients the shape (..., spectrum.count). A plan is
    immutable, and many threads may apply it at once. Ctrl-C stops the planning and least squares.

    A copy shares the tables. A pickle leaves them out, and another process builds them once, when it first
    needs them.

    Parameters
    ----------
    grid, lmax
        Any grid allows synthesis to any degree. If it is too small for analysis, it is analysis that is
        refused.
    dtype
        float64 or float32: the precision whose tables are built at once. The first array of the other
        precision builds a second set.
    mmax, order_step, layout, normalization, condon_shortley
        Those of its Spectrum.
    ring_truncation
        "ifs" drops the orders that IFS drops on short rings; "none" gives the exact values of the series.
    plain_quadrature
        Whether analysis is the sum with the grid's weights, at any degree and with no AccuracyWarning.
    method
        "butterfly" or "dense" tables, the "recurrence" with no tables, or an automatic choice.
    expected_transforms
        How many fields the plan will transform, so that it builds only the tables that pay. By default their
        number is unlimited.
    memory_limit
        The most bytes that the tables of one precision may take; by default half of the memory.
    tolerance
        The accuracy of the tables.
    threads
        The threads that plan and transform; 0 means all that the process may use.
    kernel
        The instruction set of the inner loops.
    """

    def __init__(
        self,
        grid: Grid,
        lmax: SupportsIndex,
        *,
        dtype: DTypeLike = np.float64,
        mmax: SupportsIndex | None = None,
        order_step: SupportsIndex = 1,
        layout: Layout = "packed",
        normalization: Normalization = "orthonormal",
        condon_shortley: bool = True,
        ring_truncation: RingTruncation = "none",
        plain_quadrature: bool = False,
        method: Method = "auto",
        expected_transforms: SupportsIndex | None = None,
        memory_limit: SupportsIndex | None = None,
        tolerance: float = 1e-14,
        threads: SupportsIndex = 1,
        kernel: Kernel = "auto",
    ) -> None:
        if not isinstance(grid, Grid):
            raise TypeError(f"grid is a {type(grid).__name__}; it must be a Grid")
        options = dict(
            mmax=mmax,
            order_step=order_step,
            layout=layout,
            normalization=normalization,
            condon_shortley=condon_shortley,
            ring_truncation=ring_truncation,
            plain_quadrature=plain_quadrature,
            method=method,
            expected_transforms=expected_transforms,
            memory_limit=memory_limit,
            tolerance=tolerance,
            threads=threads,
            kernel=kernel,
        )
        single = is_single(dtype)
        handles = build(_native.Plan, grid, lmax, options=options, single=single)
        self._set_up(grid, wrap_spectrum(handles[single].spectrum()), handles, single, only_single=None)

    def _set_up(
        self,
        grid: Grid,
        spectrum: Spectrum,
        handles: ByPrecision[_native.Plan],
        single: bool,
        only_single: bool | None,
    ) -> None:
        """`only_single` is the precision of a plan that cannot build the other."""
        self._grid, self._spectrum = grid, spectrum
        self._handles, self._single, self._only_single = handles, single, only_single
        self._weights: Array | None = None
        self._damping: Array | None = None
        self._coefficients = self._spectrum._form
        self._values = Form(
            "values",
            grid.shape,
            is_complex=self._spectrum.layout == "complex",
            advice=", or use least squares, which leaves them out",
        )

    @property
    def _handle(self) -> _native.Plan:
        return self._handles[self._single]

    @staticmethod
    def load(
        path: str | PathLike[str],
        *,
        memory_limit: SupportsIndex | None = None,
        threads: SupportsIndex = 1,
        kernel: Kernel = "auto",
    ) -> Plan:
        """Reads a plan that was saved from any language.

        It has only the precision of the file, to which it converts all arrays. A file that is damaged or
        no plan raises OSError, and a missing one its subclass FileNotFoundError.
        """
        grid, spectrum, handles, single = _plan_files.load(
            path, memory_limit=memory_limit, threads=threads, kernel=kernel
        )
        plan = object.__new__(Plan)
        plan._set_up(grid, spectrum, handles, single, only_single=single)
        return plan

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the plan, in the precision of its `dtype` and without point weights or damping."""
        self._handle.save(path)

    @property
    def grid(self) -> Grid:
        """Its grid."""
        return self._grid

    @property
    def spectrum(self) -> Spectrum:
        """The degrees, orders, layout and conventions of its coefficients."""
        return self._spectrum

    @property
    def dtype(self) -> np.dtype[Any]:
        """The precision in which it was built or saved: float64 or float32."""
        return FLOAT32 if self._single else FLOAT64

    @property
    def bytes(self) -> int:
        """The bytes that it holds for the precisions built so far, apart from scratch."""
        return self._handles.plan_bytes() or self._handle.bytes()

    @property
    def threads(self) -> int:
        """The threads that it uses, the caller's included."""
        return self._handle.threads()

    @property
    def description(self) -> str:
        """A few lines for people to read, with a warning if analysis cannot be trusted up to lmax."""
        return self._handle.description()

    def trusted_degree(self, error: float) -> int | None:
        """The highest degree up to which analysis has at most about this relative error, if there is one."""
        return self._handle.trusted_degree(error)

    def __repr__(self) -> str:
        return f"<bfsht.Plan of degree {self._spectrum.lmax} on {self._grid.description}>"

    def _transform(
        self, operation: Operation, quantity: Quantity, inputs: tuple[ArrayLike, ...], outs: Outs
    ) -> Sequence[Array]:
        coefficients, values = self._coefficients, self._values
        handle = self._handles[self._single]
        done: Sequence[Array] | None
        done = handle.try_apply(operation, quantity, inputs, outs, coefficients.handle, values.handle)
        if done is None:
            makes_values = operation in ("synthesis", "adjoint_analysis")
            source, target = (coefficients, values) if makes_values else (values, coefficients)
            arrays, results, nfields, single = prepare(inputs, source, outs, target, self._only_single)
            self._handles[single].apply(operation, quantity, nfields, arrays, results)
            done = deliver(results, outs)
        if operation == "analysis":
            notes = self._handles.notes
            if "doubt" not in notes:
                notes["doubt"] = doubt(handle, self._grid, self._spectrum, self._handles.description.options)
            if notes["doubt"]:
                warnings.warn(notes["doubt"], AccuracyWarning, stacklevel=3)
        return done

    def synthesize(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """The values on the grid of the fields with these coefficients."""
        return self._transform("synthesis", SCALAR, (coefficients,), (out,))[0]

    def analyze(self, values: ArrayLike, *, out: Array | None = None) -> Array:
        """The coefficients of the fields with these values on the grid.

        Every analysis gives an AccuracyWarning if the grid causes an error above 1% at the plan's degree.
        """
        return self._transform("analysis", SCALAR, (values,), (out,))[0]

    def apply(self, operation: Operation, fields: ArrayLike, /, *, out: Array | None = None) -> Array:
        """Any of the four operations on scalar fields.

        "synthesis" and "adjoint_analysis" lead from coefficients to values, and "analysis" and
        "adjoint_synthesis" from values to coefficients. For the adjoints, the packed layout counts each m > 0
        twice.
        """
        return self._transform(operation, SCALAR, (fields,), (out,))[0]

    def synthesize_winds(
        self, vorticity: ArrayLike, divergence: ArrayLike, *, radius: float, out: Pair | None = None
    ) -> Pair:
        """The eastward and northward wind, from the coefficients of its vorticity and divergence."""
        u, v = self._transform("synthesis", ("winds", radius), (vorticity, divergence), pair(out))
        return u, v

    def analyze_winds(self, u: ArrayLike, v: ArrayLike, *, radius: float, out: Pair | None = None) -> Pair:
        """The coefficients of vorticity and divergence, from the eastward and the northward wind."""
        vorticity, divergence = self._transform("analysis", ("winds", radius), (u, v), pair(out))
        return vorticity, divergence

    def apply_winds(
        self,
        operation: Operation,
        first: ArrayLike,
        second: ArrayLike,
        /,
        *,
        radius: float,
        out: Pair | None = None,
    ) -> Pair:
        """Any operation between the coefficients of (vorticity, divergence) and the winds (u, v)."""
        first, second = self._transform(operation, ("winds", radius), (first, second), pair(out))
        return first, second

    def apply_potentials(
        self,
        operation: Operation,
        first: ArrayLike,
        second: ArrayLike,
        /,
        *,
        radius: float,
        out: Pair | None = None,
    ) -> Pair:
        """Any operation between the coefficients of (stream function, velocity potential) and (u, v)."""
        first, second = self._transform(operation, ("potentials", radius), (first, second), pair(out))
        return first, second

    def apply_spin(
        self,
        operation: Operation,
        first: ArrayLike,
        second: ArrayLike,
        /,
        *,
        spin: SupportsIndex,
        out: Pair | None = None,
    ) -> Pair:
        """Any operation between the coefficients (E, B) and the values (Q, U), for a spin from 1 to lmax.

        The signs are those of HEALPix and ducc0.
        """
        first, second = self._transform(operation, ("spin", spin), (first, second), pair(out))
        return first, second

    def gradient(self, coefficients: ArrayLike, *, radius: float, out: Pair | None = None) -> Pair:
        """The eastward and northward derivative on the grid of the fields with these coefficients."""
        east, north = self._transform("synthesis", ("gradient", radius), (coefficients,), pair(out))
        return east, north

    def adjoint_gradient(
        self, east: ArrayLike, north: ArrayLike, *, radius: float, out: Array | None = None
    ) -> Array:
        """The adjoint of `gradient`."""
        return self._transform("adjoint_synthesis", ("gradient", radius), (east, north), (out,))[0]

    def with_point_weights(self, weights: ArrayLike) -> Plan:
        """A plan with the same tables, whose least squares has a weight of 0 or more for each point.

        The weights have the shape of the grid, or one value for each ring, as `grid.weights` and a column of
        cosines do. They replace any earlier ones. A point of weight 0 is ignored, even if it holds NaN. A
        weight that is negative only by rounding counts as 0.
        """
        plan, given = copy.copy(self), point_weights(weights, self._grid)
        # A wrong weight is refused here. No later call may do so, whatever its mask leaves as the largest.
        self._handle.with_point_weights(given)
        plan._weights = np.maximum(given, 0.0)
        return plan

    def with_damping(self, damping: ArrayLike) -> Plan:
        """A plan with the same tables, whose least squares also keeps the power of each degree small.

        There is a value of 0 or more for each degree from 0 to lmax, or one for all. Least squares then
        minimises the weighted mean square of the residual, plus Σ damping[l] · P(l), where P(l) is the share
        of degree l in the mean square of the fitted field. So where the points cover the sphere evenly,
        degree l shrinks by 1 / (1 + damping[l]). A damping that grows with l, such as 1e-5 l (l + 1), fills
        wide holes smoothly. It replaces any earlier one.
        """
        plan, given, shape = copy.copy(self), doubles(damping, "damping"), (self._spectrum.lmax + 1,)
        if given.shape not in ((), shape):
            raise ValueError(
                f"the array of damping has the shape {given.shape}; it must be {shape}, "
                "with a value for each degree"
            )
        plan._damping = np.full(shape, given)
        self._handle.with_damping(plan._damping)
        return plan

    def _fit(
        self,
        quantity: Quantity,
        values: Sequence[ArrayLike],
        outs: Outs,
        tolerance: float,
        max_iterations: SupportsIndex | None,
    ) -> tuple[Sequence[Array], Convergence]:
        default = ITERATIONS if self._damping is None else DAMPED_ITERATIONS
        most = default if max_iterations is None else max_iterations
        data, masks = split_masks(values)
        arrays, results, _, single = prepare(data, self._values, outs, self._coefficients, self._only_single)

        def solve(
            missing: Array | None, nfields: int, inputs: Sequence[Array], outputs: Sequence[Array]
        ) -> Convergence:
            handle, weights = self._handles[single], self._weights
            if missing is not None:
                weights = np.where(missing, 0.0, 1.0 if weights is None else weights)
            if weights is not None:
                handle = handle.with_point_weights(weights)
            if self._damping is not None:
                handle = handle.with_damping(self._damping)
            return Convergence(*handle.least_squares(quantity, nfields, inputs, outputs, tolerance, most))

        convergence = solve_masked(solve, masks, arrays, results)
        return deliver(results, outs), convergence

    def least_squares(
        self,
        values: ArrayLike,
        *,
        tolerance: float = 1e-10,
        max_iterations: SupportsIndex | None = None,
        out: Array | None = None,
    ) -> tuple[Array, Convergence]:
        """The coefficients whose synthesis is closest to the values, on any grid, and the convergence.

        The masked entries of a masked array are left out, field by field. Any other value must be finite,
        unless `with_point_weights` gave its point the weight 0. Running out of iterations is not an error, so
        look at `converged`. If there are wide holes, use `with_damping`. By default `max_iterations` is 100,
        or 2000 with a damping.
        """
        results, convergence = self._fit(SCALAR, (values,), (out,), tolerance, max_iterations)
        return results[0], convergence

    def least_squares_winds(
        self,
        u: ArrayLike,
        v: ArrayLike,
        *,
        radius: float,
        tolerance: float = 1e-10,
        max_iterations: SupportsIndex | None = None,
        out: Pair | None = None,
    ) -> tuple[Array, Array, Convergence]:
        """`least_squares` for vorticity and divergence. A point masked in u or v is left out of both."""
        results, convergence = self._fit(("winds", radius), (u, v), pair(out), tolerance, max_iterations)
        return results[0], results[1], convergence

    def least_squares_potentials(
        self,
        u: ArrayLike,
        v: ArrayLike,
        *,
        radius: float,
        tolerance: float = 1e-10,
        max_iterations: SupportsIndex | None = None,
        out: Pair | None = None,
    ) -> tuple[Array, Array, Convergence]:
        """`least_squares_winds` for the stream function and the velocity potential."""
        results, convergence = self._fit(("potentials", radius), (u, v), pair(out), tolerance, max_iterations)
        return results[0], results[1], convergence

    def least_squares_spin(
        self,
        q: ArrayLike,
        u: ArrayLike,
        *,
        spin: SupportsIndex,
        tolerance: float = 1e-10,
        max_iterations: SupportsIndex | None = None,
        out: Pair | None = None,
    ) -> tuple[Array, Array, Convergence]:
        """`least_squares` for E and B. A point that is masked in Q or U is left out of both."""
        results, convergence = self._fit(("spin", spin), (q, u), pair(out), tolerance, max_iterations)
        return results[0], results[1], convergence
