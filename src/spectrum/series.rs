//! One order of a field, in any layout, as the series that the Legendre stage takes: the complex a(l, m) of a real
//! field, for l from m to `lmax`.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use num_complex::Complex64;

use super::layout::{FieldLayout, Stored};
use crate::base::real::Scalar;
use crate::base::shared::Shared;
use crate::options::Layout;

/// A complex field is transformed as two real ones, in this order. A real field has only the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComplexPart {
    Real,
    Imaginary,
}

impl ComplexPart {
    /// The parts of a field whose values have `value_len` scalars.
    pub fn all(value_len: usize) -> impl Iterator<Item = Self> {
        [Self::Real, Self::Imaginary].into_iter().take(value_len)
    }
}

/// The coefficients of a real field, or of one part of a complex field.
#[derive(Clone, Copy)]
pub struct RealField<'a> {
    pub layout: FieldLayout<'a>,
    pub part: ComplexPart,
}

impl RealField<'_> {
    /// Copies order `m` out of `values`. An order that the array leaves out is zero.
    pub fn read<T: Scalar>(&self, values: &[T], m: usize, series: &mut [T]) {
        let (spectrum, Some(order)) = (self.layout.spectrum, self.layout.order(m)) else {
            return series.fill(T::zero());
        };
        let stored = |l: usize| order.read(l, |i| values[self.layout.at(i)].widen());
        let phase = spectrum.phase(m);
        match (spectrum.layout, self.part) {
            (Layout::Real, _) if m > 0 => fill(series, m, |l| stored(l).east * FRAC_1_SQRT_2),
            (Layout::Packed | Layout::Real, _) => fill(series, m, |l| stored(l).east),
            (Layout::Complex, ComplexPart::Real) if m == 0 => fill(series, m, |l| stored(l).east.re.into()),
            (Layout::Complex, ComplexPart::Imaginary) if m == 0 => {
                fill(series, m, |l| stored(l).east.im.into())
            }
            // Y(l, −m) is the phase times the conjugate of Y(l, m).
            (Layout::Complex, ComplexPart::Real) => fill(series, m, |l| {
                let Stored { east, west } = stored(l);
                (east + west.conj() * phase) * 0.5
            }),
            (Layout::Complex, ComplexPart::Imaginary) => fill(series, m, |l| {
                let Stored { east, west } = stored(l);
                Complex64::new(east.im + west.im * phase, west.re * phase - east.re) * 0.5
            }),
        }
    }

    /// Stores order `m`, unless the array leaves it out. The imaginary part of a complex field is added to what
    /// its real part left.
    ///
    /// # Safety
    /// No other thread may touch the orders ±m of this field meanwhile.
    #[allow(unsafe_code)]
    pub unsafe fn write<T: Scalar>(&self, values: &Shared<T>, m: usize, series: &[T]) {
        let (spectrum, Some(order)) = (self.layout.spectrum, self.layout.order(m)) else { return };
        // SAFETY: `order` gives only scalars of the orders ±m, which are the caller's alone.
        let scalar = |i: usize| unsafe { &mut values.part(self.layout.at(i), 1)[0] };
        let factor = if spectrum.layout == Layout::Real && m > 0 { SQRT_2 } else { 1.0 };
        let phase = spectrum.phase(m);
        let terms = (m..).zip(series.as_chunks::<2>().0).map(|(l, [re, im])| {
            let east = Complex64::new(re.widen(), if m == 0 { 0.0 } else { im.widen() }) * factor;
            (l, Stored { east, west: east.conj() * phase })
        });
        match self.part {
            ComplexPart::Real => {
                for (l, stored) in terms {
                    order.write(l, stored, |i, value| *scalar(i) = T::narrow(value));
                }
            }
            ComplexPart::Imaginary => {
                let times_i = |value: Complex64| Complex64::new(-value.im, value.re);
                for (l, Stored { east, west }) in terms {
                    let stored = Stored { east: times_i(east), west: times_i(west) };
                    order.write(l, stored, |i, value| *scalar(i) = T::narrow(scalar(i).widen() + value));
                }
            }
        }
    }

    /// Zeroes the orders above `mmax`, in the layouts that have room for them.
    ///
    /// # Safety
    /// No other thread may touch those orders of this field meanwhile.
    #[allow(unsafe_code)]
    pub unsafe fn clear_high_orders<T: Scalar>(&self, values: &Shared<T>) {
        // SAFETY: the scalars are of those orders.
        self.layout
            .spectrum
            .for_each_high_order(|i| unsafe { values.part(self.layout.at(i), 1)[0] = T::zero() });
    }
}

/// Sets each term of a series of order `m` to `value(l)`.
#[inline(always)]
fn fill<T: Scalar>(series: &mut [T], m: usize, value: impl Fn(usize) -> Complex64) {
    for (l, term) in (m..).zip(series.as_chunks_mut().0) {
        let Complex64 { re, im } = value(l);
        *term = [T::narrow(re), T::narrow(im)];
    }
}
