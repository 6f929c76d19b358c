//! One view of all three layouts: the two coefficients that share a Legendre function.
//!
//! In every layout and convention a field is the sum, over degrees l and orders m ≥ 0, of
//!
//! ```text
//! unit(l, m) · P(l,m)(cos θ) · (east · exp(imφ) + west · exp(−imφ)),
//! ```
//!
//! where `west` is 0 for m = 0. The field is real if `west` is the conjugate of `east` for m > 0, and `east`
//! is real for m = 0.

use std::f64::consts::FRAC_1_SQRT_2;

use rustfft::num_complex::Complex64;

use super::Spectrum;
use super::layout::Stored;
use crate::kernel::Real;
use crate::options::Layout;

/// The coefficients of exp(imφ) and exp(−imφ) at one degree, without the Condon-Shortley phase.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub east: Complex64,
    pub west: Complex64,
}

impl Term {
    pub fn map(self, change: impl Fn(Complex64) -> Complex64) -> Self {
        Self { east: change(self.east), west: change(self.west) }
    }

    /// `east` of the field's real part.
    pub fn real_part(self, m: usize) -> Complex64 {
        if m == 0 { self.east.re.into() } else { 0.5 * self.east + 0.5 * self.west.conj() }
    }
}

impl Spectrum {
    /// The factor that a term leaves out. Keeping it apart makes a copy within one convention exact.
    pub(super) fn unit(&self, l: usize, m: usize) -> f64 {
        self.norm(l) * if self.layout == Layout::Real && m > 0 { FRAC_1_SQRT_2 } else { 1.0 }
    }

    pub(crate) fn phase(&self, m: usize) -> f64 {
        if self.condon_shortley && m % 2 == 1 { -1.0 } else { 1.0 }
    }

    /// Reads one term of a field. It touches nothing that the layout ignores on input.
    pub(super) fn term<T: Real>(&self, field: &[T], l: usize, m: usize) -> Term {
        let stored = self.order_layout(m).read(l, |index| field[index].widen());
        let east = stored.east * self.phase(m);
        Term { east, west: if self.layout == Layout::Complex || m == 0 { stored.west } else { east.conj() } }
    }

    /// Writes one term of a field. A layout of real fields takes its real part.
    pub(super) fn set_term<T: Real>(&self, field: &mut [T], l: usize, m: usize, term: Term) {
        let east = if self.layout == Layout::Complex { term.east } else { term.real_part(m) } * self.phase(m);
        let stored = Stored { east, west: term.west };
        self.order_layout(m).write(l, stored, |index, value| field[index] = T::narrow(value));
    }
}
