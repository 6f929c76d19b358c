//! Spherical harmonic transforms: a Legendre stage over blocks of orders, and a Fourier stage over rings.
//!
//! Between the stages a field is in a buffer with one row for each mirror pair of rings, from the pole to
//! the equator. A row has one block after another, laid out as `kernel::fft::pack` describes. A block is not
//! stored on the polar rows where all its orders are negligible. In single precision the imaginary part of
//! order 0, which is otherwise unused, holds what rounding took from the real part.

pub(crate) mod apply;
mod coefficients;
mod cost;
mod estimate;
pub(crate) mod file;
mod fourier;
mod least_squares;
mod legendre_stage;
pub(crate) mod partial;
mod partition;
pub(crate) mod plan;
mod recipe;
mod resample;
mod ring_fft;
mod ring_spectra;
mod rows;
pub(crate) mod share;
pub(crate) mod stages;
pub(crate) mod strides;
mod tables;

pub use apply::Operation;
pub use least_squares::Convergence;
pub use partial::PartialPlan;
pub use partition::{Load, Partition};
pub use plan::Plan;
pub use strides::Strides;

use crate::base::real::Scalar;

/// The two scalars that hold a value of order 0 between the stages.
fn split_order_zero<T: Scalar>(value: f64) -> [T; 2] {
    let rounded = T::narrow(value);
    [rounded, if T::SINGLE && rounded.is_finite() { T::narrow(value - rounded.widen()) } else { T::zero() }]
}

/// The value of order 0 at the start of `parts`.
fn join_order_zero<T: Scalar>(parts: &[T]) -> f64 {
    if T::SINGLE { parts[0].widen() + parts[1].widen() } else { parts[0].widen() }
}
