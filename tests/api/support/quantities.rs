//! Calls of a plan for any quantity.

use bfsht::{Operation, Plan, Quantity, Real};

use super::plans::{OPERATIONS, lengths, to_grid};
use super::random;

pub const RADIUS: f64 = 1.7;
pub const WINDS: Quantity = Quantity::Winds { radius: RADIUS };
pub const SCALAR_WINDS: Quantity = Quantity::ScalarWinds { radius: RADIUS };
pub const GRADIENT: Quantity = Quantity::Gradient { radius: RADIUS };
pub const SCALAR_DERIVATIVES: Quantity = Quantity::ScalarDerivatives { radius: RADIUS };
pub const WIND_DERIVATIVES: Quantity = Quantity::WindDerivatives { radius: RADIUS };

/// Each quantity with each operation that it has.
pub fn all_transforms() -> impl Iterator<Item = (Quantity, Operation)> {
    let whole = [Quantity::Scalar, WINDS, SCALAR_WINDS, Quantity::Spin(2)]
        .map(|quantity| OPERATIONS.map(|op| (quantity, op)));
    let derivatives = [GRADIENT, SCALAR_DERIVATIVES, WIND_DERIVATIVES]
        .map(|quantity| [Operation::Synthesis, Operation::AdjointSynthesis].map(|op| (quantity, op)));
    whole.into_iter().flatten().chain(derivatives.into_iter().flatten())
}

/// The numbers of inputs and of outputs.
pub fn array_counts(quantity: Quantity, op: Operation) -> (usize, usize) {
    let (coefficients, values) = match quantity {
        Quantity::Scalar => (1, 1),
        Quantity::Gradient { .. } => (1, 2),
        Quantity::ScalarDerivatives { .. } => (1, 3),
        Quantity::WindDerivatives { .. } => (2, 4),
        Quantity::ScalarWinds { .. } | Quantity::ScalarPotentials { .. } => (3, 3),
        _ => (2, 2),
    };
    if to_grid(op) { (coefficients, values) } else { (values, coefficients) }
}

pub fn random_inputs<T: Real>(
    plan: &Plan<T>,
    quantity: Quantity,
    op: Operation,
    nfields: usize,
) -> Vec<Vec<T>> {
    let input = |seed| random(seed as u64, lengths(plan, op, nfields).0).into_iter().map(T::narrow).collect();
    (0..array_counts(quantity, op).0).map(input).collect()
}

/// The outputs, which held NaN.
#[track_caller]
pub fn transform<T: Real>(
    plan: &Plan<T>,
    quantity: Quantity,
    op: Operation,
    nfields: usize,
    inputs: &[Vec<T>],
) -> Vec<Vec<T>> {
    let mut outputs = vec![vec![T::nan(); lengths(plan, op, nfields).1]; array_counts(quantity, op).1];
    let inputs: Vec<&[T]> = inputs.iter().map(Vec::as_slice).collect();
    let mut slices: Vec<&mut [T]> = outputs.iter_mut().map(Vec::as_mut_slice).collect();
    plan.apply_to(op, quantity, nfields, &inputs, &mut slices).unwrap();
    outputs
}

pub fn widened<T: Real>(values: &[T]) -> Vec<f64> {
    values.iter().map(|value| value.widen()).collect()
}
