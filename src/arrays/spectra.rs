//! The Fourier coefficients of rings, which the caller sees in a call that runs only one stage.

use std::ops::Range;

use super::product;
use crate::base::error::Result;
use crate::base::real::Scalar;

/// The two scalars that hold a value of order 0, which is real. In single precision the second has what rounding took
/// from the first, so that the mean of a field is as accurate as in double precision.
pub fn split_order_zero<T: Scalar>(value: f64) -> [T; 2] {
    let rounded = T::narrow(value);
    [rounded, if T::SINGLE && rounded.is_finite() { T::narrow(value - rounded.widen()) } else { T::zero() }]
}

/// The value of order 0 at the start of `parts`.
pub fn join_order_zero<T: Scalar>(parts: &[T]) -> f64 {
    if T::SINGLE { parts[0].widen() + parts[1].widen() } else { parts[0].widen() }
}

/// For each field and each of some rings, a complex number for each of some orders.
#[derive(Clone, Debug)]
pub struct RingSpectra {
    /// Both ascend.
    pub orders: Vec<usize>,
    pub rings: Vec<usize>,
}

impl RingSpectra {
    /// The scalars of an array of `nfields` fields.
    pub fn len(&self, nfields: usize) -> Result<usize> {
        product(nfields, product(self.rings.len(), 2 * self.orders.len())?)
    }

    /// The scalars of one of the rings.
    pub fn of_ring(&self, field: usize, ring: usize) -> Range<usize> {
        let has_all = self.rings.get(ring) == Some(&ring);
        let index = if has_all { ring } else { self.rings.partition_point(|&own| own < ring) };
        let start = (field * self.rings.len() + index) * 2 * self.orders.len();
        start..start + 2 * self.orders.len()
    }
}

/// The stages that a call runs. If it has only one, the caller has the values between them.
#[derive(Clone, Debug)]
pub enum Stages {
    Both,
    /// The spectra take the place of the grid values,
    Legendre(RingSpectra),
    /// or of the coefficients.
    Fourier(RingSpectra),
}
