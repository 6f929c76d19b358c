//! One degree of a field, in any layout, as the a(l, m) of real fields for m from 0 to l. They keep the spectrum's
//! phase and normalization, and all orders must exist.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use num_complex::Complex64;

use super::Spectrum;
use super::layout::{OrderLayout, Stored};
use crate::base::shared::Shared;
use crate::kernel::Real;
use crate::options::Layout;

#[inline(always)]
fn times_i(value: Complex64) -> Complex64 {
    Complex64::new(-value.im, value.re)
}

impl Spectrum {
    /// Where the orders ±m lie, given the layout again. As a constant, it takes the choice out of a loop.
    #[inline(always)]
    fn order_in(&self, layout: Layout, m: usize) -> OrderLayout {
        Self { layout, order_step: 1, ..*self }.order_layout(m)
    }

    /// Calls `put(m, part, a)` for each order of the real part of a field, which is part 0, and of its imaginary
    /// part if it has one.
    #[inline(always)]
    pub(crate) fn read_degree<T: Real>(
        &self,
        field: &[T],
        l: usize,
        mut put: impl FnMut(usize, usize, Complex64),
    ) {
        let scalar = |index: usize| field[index].widen();
        let zonal = self.order_in(self.layout, 0).read(l, scalar).east;
        put(0, 0, zonal.re.into());
        match self.layout {
            Layout::Packed => {
                for m in 1..l + 1 {
                    put(m, 0, self.order_in(Layout::Packed, m).read(l, scalar).east);
                }
            }
            Layout::Real => {
                for m in 1..l + 1 {
                    put(m, 0, self.order_in(Layout::Real, m).read(l, scalar).east * FRAC_1_SQRT_2);
                }
            }
            Layout::Complex => {
                put(0, 1, zonal.im.into());
                for m in 1..l + 1 {
                    let Stored { east, west } = self.order_in(Layout::Complex, m).read(l, scalar);
                    let (east, mirrored) = (east * 0.5, west.conj() * (0.5 * self.phase(m)));
                    put(m, 0, east + mirrored);
                    put(m, 1, times_i(mirrored - east));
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
        // SAFETY: the layout gives only scalars of this degree and field.
        let put = |index: usize, value: f64| unsafe { *values.at(start + index) = T::narrow(value) };
        let real = |east: Complex64| Stored { east, west: Complex64::ZERO };
        let imaginary = if self.layout == Layout::Complex { get(0, 1).re } else { 0.0 };
        self.order_in(self.layout, 0).write(l, real(Complex64::new(get(0, 0).re, imaginary)), put);
        match self.layout {
            Layout::Packed => {
                for m in 1..l + 1 {
                    self.order_in(Layout::Packed, m).write(l, real(get(m, 0)), put);
                }
            }
            Layout::Real => {
                for m in 1..l + 1 {
                    self.order_in(Layout::Real, m).write(l, real(get(m, 0) * SQRT_2), put);
                }
            }
            Layout::Complex => {
                for m in 1..l + 1 {
                    let (first, second) = (get(m, 0), times_i(get(m, 1)));
                    let stored =
                        Stored { east: first + second, west: (first - second).conj() * self.phase(m) };
                    self.order_in(Layout::Complex, m).write(l, stored, put);
                }
            }
        }
    }
}
