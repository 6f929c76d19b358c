//! Slices of real or complex numbers, as the scalars that they hold.

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex;

use super::Spectrum;
use crate::base::error::{Result, require};
use crate::kernel::Real;
use crate::options::Layout;

mod sealed {
    pub trait Sealed: bytemuck::Pod {}
}

/// An element of the slices of a [`Spectrum`] or a [`Rotation`](crate::Rotation): `f64`, `f32`, or a [`Complex`] of
/// either.
///
/// Where the [`Layout`] has complex numbers, a slice holds them as such or as pairs of scalars, the real part first.
/// Where it has real ones, a complex slice is an `InvalidArgument`. Lengths in messages count scalars.
pub trait Number: sealed::Sealed {
    /// The type of its real part.
    type Real: Real;
}

impl<T: Real> sealed::Sealed for T {}
impl<T: Real> sealed::Sealed for Complex<T> {}

impl<T: Real> Number for T {
    type Real = T;
}

impl<T: Real> Number for Complex<T> {
    type Real = T;
}

impl Spectrum {
    /// The scalars of coefficients.
    pub(crate) fn scalars<'a, E: Number>(&self, coefficients: &'a [E]) -> Result<&'a [E::Real]> {
        self.check_type::<E>("coefficients", self.layout != Layout::Real).map(|()| cast_slice(coefficients))
    }

    pub(crate) fn scalars_mut<'a, E: Number>(&self, coefficients: &'a mut [E]) -> Result<&'a mut [E::Real]> {
        self.check_type::<E>("coefficients", self.layout != Layout::Real)
            .map(|()| cast_slice_mut(coefficients))
    }

    /// The scalars of results that are complex only if the fields are.
    pub(super) fn value_scalars<'a, E: Number>(&self, values: &'a mut [E]) -> Result<&'a mut [E::Real]> {
        self.check_type::<E>("results", self.layout == Layout::Complex).map(|()| cast_slice_mut(values))
    }

    fn check_type<E: Number>(&self, name: &str, may_be_complex: bool) -> Result<()> {
        require!(
            may_be_complex || size_of::<E>() == size_of::<E::Real>(),
            "the {name} are complex; in the {:?} layout they must be real",
            self.layout
        );
        Ok(())
    }
}
