//! One degree of a field, in any layout, as the a(l, m) of real fields for m from 0 to l, without the phase.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use num_complex::Complex64;

use super::Spectrum;
use super::layout::Stored;
use super::terms::Term;
use crate::base::shared::Shared;
use crate::kernel::Real;
use crate::options::Layout;

fn times_i(value: Complex64) -> Complex64 {
    Complex64::new(-value.im, value.re)
}

impl Spectrum {
    /// Calls `put(m, part, a)` for each order of the real part of a field, which is part 0, and of its imaginary
    /// part if it has one. All orders must exist.
    #[inline(always)]
    pub(crate) fn read_degree<T: Real>(
        &self,
        field: &[T],
        l: usize,
        mut put: impl FnMut(usize, usize, Complex64),
    ) {
        for m in 0..l + 1 {
            let term = self.term(field, l, m);
            match self.layout {
                Layout::Real if m > 0 => put(m, 0, term.east * FRAC_1_SQRT_2),
                Layout::Packed | Layout::Real => put(m, 0, term.east),
                Layout::Complex => {
                    put(m, 0, term.real_part(m));
                    put(m, 1, term.map(|a| -times_i(a)).real_part(m));
                }
            }
        }
    }

    /// The inverse of [`Self::read_degree`], for the field that begins at `start`.
    ///
    /// # Safety
    /// No other thread may touch this degree of this field meanwhile.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(crate) unsafe fn write_degree<T: Real>(
        &self,
        values: &Shared<T>,
        start: usize,
        l: usize,
        get: impl Fn(usize, usize) -> Complex64,
    ) {
        for m in 0..l + 1 {
            let part = |part: usize| if m == 0 { get(0, part).re.into() } else { get(m, part) };
            let real = part(0);
            let Term { east, west } = match self.layout {
                Layout::Real if m > 0 => Term { east: real * SQRT_2, west: Complex64::ZERO },
                Layout::Packed | Layout::Real => Term { east: real, west: Complex64::ZERO },
                Layout::Complex => {
                    Term { east: real + times_i(part(1)), west: real.conj() + times_i(part(1).conj()) }
                }
            };
            self.order_layout(m).write(l, Stored { east: east * self.phase(m), west }, |index, value| {
                // SAFETY: the scalar is of this degree and field.
                unsafe { values.part(start + index, 1)[0] = T::narrow(value) }
            });
        }
    }
}
