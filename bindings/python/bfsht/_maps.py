"""A plan's calls on fields as linear maps, each with its adjoint. JAX and PyTorch differentiate by these."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ._adjoint_fit import adjoint_fit
from ._calls import prepare
from ._choices import Operation
from ._inputs import FLOAT32, Array, Form, Shape, wrong_shape
from ._outputs import deliver
from ._plan import Plan

ADJOINTS: dict[Operation, Operation] = {
    "synthesis": "adjoint_synthesis",
    "adjoint_synthesis": "synthesis",
    "analysis": "adjoint_analysis",
    "adjoint_analysis": "analysis",
}
# The iterations, the residual, and 1 if it converged.
REPORT = Form("reports", (3,), is_complex=False)


class Map(NamedTuple):
    """One call with all its arguments but the plan and the fields. It is plain data.

    The map is linear over the reals. Its adjoint is that for the inner product Re Σ x conj(y), in which every
    entry of an array counts once. The library's own adjoints count the packed orders above 0 twice.
    """

    # Least squares has "analysis", whose arrays it shares.
    operation: Operation
    quantity: str
    # The radius or the spin.
    parameter: float | None
    # Only least squares has these.
    tolerance: float | None = None
    max_iterations: int | None = None
    # Whether the last result is a REPORT for each field, which has no derivative.
    reports: bool = False
    # Whether this is the adjoint of what the other members describe.
    is_adjoint: bool = False

    def derivative(self) -> Map:
        return self._replace(reports=False)

    def adjoint(self) -> Map:
        return self._replace(reports=False, is_adjoint=not self.is_adjoint)

    def makes_values(self) -> bool:
        return (self.operation in ("synthesis", "adjoint_analysis")) != self.is_adjoint

    def source(self, plan: Plan) -> Form:
        """The form of each input."""
        return plan._coefficients if self.makes_values() else plan._values

    def targets(self, plan: Plan) -> list[Form]:
        """The form of each result."""
        if self.makes_values():
            forms = [plan._values] * (1 if self.quantity == "scalar" else 2)
        else:
            forms = [plan._coefficients] * (1 if self.quantity in ("scalar", "gradient") else 2)
        return [*forms, REPORT] if self.reports else forms

    def results(self, plan: Plan, shape: Shape, is_single: bool) -> list[tuple[Shape, np.dtype[Any]]]:
        """The shape and dtype of each result, for inputs of this shape and precision."""
        batch = shape[: len(shape) - len(self.source(plan).shape)]
        return [
            (batch + form.shape, form.single if is_single else form.double) for form in self.targets(plan)
        ]

    def check(self, plan: Plan, shapes: Sequence[Shape], any_complex: bool) -> None:
        """Refuses what the plan would, from the shapes alone, since a traced call has no numbers yet."""
        form = self.source(plan)
        nothing = (np.empty((0, *form.shape), plan.dtype),) * len(shapes)
        quantity, outs = (self.quantity, self.parameter), (None,) * len(self.derivative().targets(plan))
        if self.tolerance is None:
            plan._transform(self.operation, quantity, nothing, outs)
        else:
            plan._fit(quantity, nothing, outs, self.tolerance, self.max_iterations)
        first, last = shapes[0], shapes[-1]
        if first != last:
            raise ValueError(
                f"the two arrays of {form.name} have the shapes {first} and {last}; they must agree"
            )
        if first[-len(form.shape) :] != form.shape:
            raise wrong_shape(first, any_complex, form)
        if any_complex and not form.is_complex:
            raise ValueError(f"the array of {form.name} is complex; it must be real")

    def apply(self, plan: Plan, fields: Sequence[Array]) -> list[Array]:
        """New arrays in the precision of the fields, even if a loaded plan computes in the other."""
        is_single = np.finfo(fields[0].dtype).dtype == FLOAT32
        results = [np.empty(*result) for result in self.results(plan, fields[0].shape, is_single)]
        if self.tolerance is None:
            self._transform(plan, fields, results)
        else:
            self._fit(plan, fields, results, self.tolerance)
        return results

    def _transform(self, plan: Plan, fields: Sequence[Array], results: Sequence[Array]) -> None:
        operation = ADJOINTS[self.operation] if self.is_adjoint else self.operation
        rescales = self.is_adjoint and plan.spectrum.layout == "packed"
        # The packed layout starts with the order 0.
        above_zero = np.s_[..., plan.spectrum.lmax + 1 :]
        if rescales and self.makes_values():
            fields = [field.copy() for field in fields]
            for field in fields:
                field[above_zero] *= 0.5
        # Plan._transform would repeat the AccuracyWarning that `check` has given.
        outs, source, target = tuple(results), self.source(plan), self.targets(plan)[0]
        inputs, outputs, nfields, is_single = prepare(tuple(fields), source, outs, target, plan._only_single)
        plan._handles[is_single].apply(operation, (self.quantity, self.parameter), nfields, inputs, outputs)
        deliver(outputs, outs)
        if rescales and not self.makes_values():
            for result in results:
                result[above_zero] *= 2

    def _fit(self, plan: Plan, fields: Sequence[Array], results: Sequence[Array], tolerance: float) -> None:
        """One field at a time, as in the library, so that a report does not depend on what vmap adds."""
        solve = adjoint_fit if self.is_adjoint else Plan._fit
        quantity, failure = (self.quantity, self.parameter), None
        for index in np.ndindex(fields[0].shape[: -len(self.source(plan).shape)]):
            inputs = [field[index] for field in fields]
            outs = tuple(result[index] for result in results[: len(fields)])
            _, report = solve(plan, quantity, inputs, outs, tolerance, self.max_iterations)
            if self.reports:
                results[-1][index] = report.iterations, report.residual, report.converged
            elif not report.converged:
                failure = report
        if failure:
            warnings.warn(
                f"a derivative of least squares did not converge in {failure.iterations} iterations; "
                "raise max_iterations or the tolerance",
                RuntimeWarning,
                stacklevel=1,
            )
