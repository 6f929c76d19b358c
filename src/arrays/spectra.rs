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

/// For each field and each of some rings, a complex number for each of some waves.
#[derive(Clone, Copy, Debug)]
pub struct RingSpectra<'a> {
    /// Ascending.
    pub orders: &'a [usize],
    /// The number of rings and, unless those are all, their ascending indices.
    pub ring_count: usize,
    pub rings: Option<&'a [usize]>,
}

impl RingSpectra<'_> {
    /// The scalars of an array of `nfields` fields.
    pub fn len(&self, nfields: usize) -> Result<usize> {
        product(nfields, product(self.ring_count, 2 * self.orders.len())?)
    }

    /// The scalars of one of the rings.
    pub fn of_ring(&self, field: usize, ring: usize) -> Range<usize> {
        let index = self.rings.map_or(ring, |rings| rings.partition_point(|&own| own < ring));
        let start = (field * self.ring_count + index) * 2 * self.orders.len();
        start..start + 2 * self.orders.len()
    }
}

/// The stages that a call runs. If it has only one, the caller has the values between them.
#[derive(Clone, Copy, Debug)]
pub enum Stages<'a> {
    Both,
    /// The spectra take the place of the grid values,
    Legendre(RingSpectra<'a>),
    /// or of the coefficients.
    Fourier(RingSpectra<'a>),
    /// The Legendre stage of one order as a transform of its own. It has the weights of the rings, and the arrays of
    /// coefficients have only that order.
    Order(RingSpectra<'a>),
}

impl Stages<'_> {
    fn is_partial(&self) -> bool {
        matches!(self, Self::Legendre(_) | Self::Fourier(_))
    }

    /// Whether the call applies the weights of the rings. A partial plan leaves them to its Fourier stage.
    pub fn has_weights(&self) -> bool {
        !matches!(self, Self::Legendre(_))
    }

    /// How the caller's spectra hold a value of order 0. Only a partial plan splits it.
    pub fn of_order_zero<T: Scalar>(&self, value: f64) -> [T; 2] {
        if self.is_partial() { split_order_zero(value) } else { [T::narrow(value), T::zero()] }
    }

    /// The reverse of [`Self::of_order_zero`].
    pub fn order_zero<T: Scalar>(&self, parts: &[T]) -> f64 {
        if self.is_partial() { join_order_zero(parts) } else { parts[0].widen() }
    }
}
