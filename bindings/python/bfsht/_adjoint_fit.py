"""The adjoint of least squares, which its derivative in reverse mode needs.

src/plan/least_squares/solver.rs fits a = D A⁺ (R f, 0), where A has the rows R S D and Λ. S is the synthesis,
R has the roots of the point weights, and Λ comes from the damping. D scales each degree, which decides the
fit where the points leave a choice. The adjoint takes c to R y, where (y, z) is the smallest solution of
Aᵀ (y, z) = D c in the sense of least squares. Conjugate gradients on the normal equations find it.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ._choices import Operation
from ._inputs import Array, Form
from ._least_squares import Convergence
from ._outputs import Outs, deliver
from ._plan import DAMPED_ITERATIONS, ITERATIONS, Plan, Quantity
from ._spectrum import Spectrum

# The residual of the normal equations cannot be computed to fewer than about this many rounding errors.
ROUNDINGS = 4


def unit_scales(spectrum: Spectrum, quantity: Quantity) -> Array:
    """For each degree, the size of a coefficient of order 0 whose field has the mean square 1/2."""
    name, parameter = quantity
    scales = (2 * spectrum.power(spectrum.orders == 0)) ** -0.5
    if name not in ("winds", "potentials"):
        return scales
    degrees = np.arange(spectrum.lmax + 1).clip(min=1)
    wavenumbers = np.sqrt(degrees * (degrees + 1.0)) / np.array(parameter)
    return scales * wavenumbers if name == "winds" else scales / wavenumbers


def squares(vector: Array) -> float:
    return float(np.vdot(vector, vector).real)


def conjugate_gradients(
    matrix: Callable[[Array], Array],
    adjoint: Callable[[Array], Array],
    right_side: Array,
    tolerance: float,
    max_iterations: int,
) -> tuple[Array, Convergence]:
    """The smallest y that minimises ‖right_side − matrix(y)‖. It stops by the library's two conditions."""
    size, residual = squares(right_side), right_side
    direction = adjoint(residual)
    solution, slope, matrix_norm = np.zeros_like(direction), squares(direction), 0.0
    iterations, misfit, converged = 0, size, slope == 0
    # A NaN goes on to the solution, as it does in the other derivatives.
    while not converged and iterations < max_iterations:
        iterations += 1
        image = matrix(direction)
        matrix_norm = max(matrix_norm, squares(image) / squares(direction))
        step = slope / squares(image)
        solution += step * direction
        residual = residual - step * image
        descent = adjoint(residual)
        last_slope, slope, misfit = slope, squares(descent), squares(residual)
        direction = descent + slope / last_slope * direction
        converged = not (misfit > tolerance**2 * size and slope > tolerance**2 * matrix_norm * misfit)
    return solution, Convergence(iterations, (misfit / size) ** 0.5 if size else 0.0, converged)


class Matrix:
    """The A of a plan, on vectors in double precision with a row for each component."""

    def __init__(self, plan: Plan, quantity: Quantity, is_single: bool) -> None:
        self._plan, self._quantity, self._is_single = plan, quantity, is_single
        spectrum = plan.spectrum
        weights = np.ones(plan.grid.points) if plan._weights is None else plan._weights
        weights = weights / (weights.max() or 1.0)
        damping = np.zeros(spectrum.lmax + 1) if plan._damping is None else plan._damping
        # R, Λ and D.
        self.roots = np.sqrt(weights)
        self.damped = np.sqrt(weights.sum() / 2 * damping / (1 + damping))[spectrum.degrees]
        self.scales = (unit_scales(spectrum, quantity) / np.sqrt(1 + damping))[spectrum.degrees]
        # The packed orders above 0 count twice. Here they are stored times √2, so all entries count once.
        self._counts = np.where((spectrum.orders > 0) & (spectrum.layout == "packed"), 2.0, 1.0)
        self.scales /= np.sqrt(self._counts)

    def _transform(self, operation: Operation, vector: Array, form: Form) -> Array:
        fields = (vector if form.is_complex else vector.real).reshape(-1, *form.shape)
        inputs = tuple(fields.astype(form.single if self._is_single else form.double, copy=False))
        results = self._plan._transform(operation, self._quantity, inputs, (None,) * len(inputs))
        return np.stack(results).reshape(len(inputs), -1)

    def apply(self, coefficients: Array) -> Array:
        values = self._transform("synthesis", self.scales * coefficients, self._plan._coefficients)
        return np.hstack([self.roots * values, self.damped * coefficients])

    def apply_adjoint(self, vector: Array) -> Array:
        values, damped = np.hsplit(vector, [self.roots.size])
        coefficients = self._transform("adjoint_synthesis", self.roots * values, self._plan._values)
        return self._counts * self.scales * coefficients + self.damped * damped


def through_first_guess(matrix: Matrix, residual: Array) -> Array:
    """A damped fit of a scalar starts from the best constant, and keeps of it what A leaves undetermined."""
    constant = np.eye(*residual.shape, dtype=residual.dtype)
    column = matrix.apply(constant)
    return column * residual[0, 0] / (squares(column) or 1.0)


def adjoint_fit(
    plan: Plan,
    quantity: Quantity,
    fields: Sequence[Array],
    outs: Outs,
    tolerance: float,
    max_iterations: int | None,
) -> tuple[Sequence[Array], Convergence]:
    """From the components of one field's coefficients to those of its values. It mirrors Plan._fit."""
    is_single = np.finfo(fields[0].dtype).bits == 32 if plan._only_single is None else plan._only_single
    tolerance = max(tolerance, ROUNDINGS * float(np.finfo(np.float32 if is_single else np.float64).eps))
    if max_iterations is None:
        max_iterations = ITERATIONS if plan._damping is None else DAMPED_ITERATIONS
    matrix = Matrix(plan, quantity, is_single)
    right_side = matrix.scales * np.stack(fields)
    # Scaled to a largest entry of 1, nothing that matters leaves the range of single precision.
    largest = np.abs(right_side).max() or 1.0
    solution, convergence = conjugate_gradients(
        matrix.apply_adjoint, matrix.apply, right_side / largest, tolerance, max_iterations
    )
    if quantity[0] == "scalar" and matrix.damped.any():
        solution += through_first_guess(matrix, right_side / largest - matrix.apply_adjoint(solution))
    values = largest * matrix.roots * solution[:, : plan.grid.points]
    values = values if plan._values.is_complex else values.real
    return deliver(list(values.reshape(-1, *plan.grid.shape)), outs), convergence
