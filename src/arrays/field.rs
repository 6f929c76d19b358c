//! One order of a field, in any layout, as the series that the Legendre stage takes: the complex a(l, m) of a real
//! field, for l from m to `lmax`.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use num_complex::Complex64;

use super::places::FieldLayout;
use crate::base::real::Scalar;
use crate::base::shared::{Shared, Source};
use crate::kernel::panel::line;
use crate::kernel::prefetch;
use crate::options::Layout;
use crate::spectrum::layout::Stored;

/// A complex field is transformed as two real ones, in this order. A real field has only the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComplexPart {
    Real,
    Imaginary,
}

impl ComplexPart {
    /// The parts of a field whose values have `value_len` scalars.
    pub fn all(value_len: usize) -> impl Iterator<Item = Self> + Clone {
        [Self::Real, Self::Imaginary].into_iter().take(value_len)
    }
}

/// The coefficients of a real field, or of one part of a complex field.
#[derive(Clone, Copy)]
pub struct RealField<'a> {
    pub layout: FieldLayout<'a>,
    pub part: ComplexPart,
}

/// Where an array has one series of the packed layout. Distances count scalars.
#[derive(Clone, Copy)]
struct PackedSeries {
    start: usize,
    degrees: usize,
    degree_step: usize,
    /// From a real part to its imaginary part.
    part_step: usize,
    /// To the same scalar of the next field, which is prefetched.
    ahead: usize,
}

#[allow(unsafe_code)]
impl PackedSeries {
    #[inline(always)]
    fn span(&self) -> usize {
        if self.degrees == 0 { 0 } else { (self.degrees - 1) * self.degree_step + self.part_step + 1 }
    }

    /// Asks for the next field's part of this series. If neighbouring orders share its lines, they take turns.
    #[inline(always)]
    fn prefetch<T>(&self, first: *const T) {
        let per_line = line::<T>() / 2;
        let skipped = if self.degree_step == 2 { 0 } else { first.addr() / size_of::<[T; 2]>() % per_line };
        for index in 0..(self.degrees + per_line - 1 - skipped) / per_line {
            prefetch(
                first.wrapping_add(self.ahead).wrapping_add((skipped + index * per_line) * self.degree_step),
            );
        }
    }

    /// Copies its terms, given its first scalar.
    #[inline(always)]
    unsafe fn load<T: Scalar>(&self, first: *const T, terms: &mut [[T; 2]]) {
        self.prefetch(first);
        // SAFETY: the caller's.
        unsafe {
            let real = |degree: usize| first.add(degree * self.degree_step);
            match (self.degree_step, self.part_step) {
                (2, 1) => terms.as_mut_ptr().copy_from_nonoverlapping(first.cast(), terms.len()),
                (_, 1) => (0..terms.len()).for_each(|degree| terms[degree] = *real(degree).cast()),
                (_, step) => (0..terms.len())
                    .for_each(|degree| terms[degree] = [*real(degree), *real(degree).add(step)]),
            }
        }
    }

    /// The reverse of [`Self::load`].
    #[inline(always)]
    unsafe fn store<T: Scalar>(&self, first: *mut T, terms: &[[T; 2]]) {
        self.prefetch(first);
        // SAFETY: the caller's.
        unsafe {
            let real = |degree: usize| first.add(degree * self.degree_step);
            match (self.degree_step, self.part_step) {
                (2, 1) => terms.as_ptr().copy_to_nonoverlapping(first.cast(), terms.len()),
                (_, 1) => (0..terms.len()).for_each(|degree| *real(degree).cast() = terms[degree]),
                (_, step) => (0..terms.len())
                    .for_each(|degree| [*real(degree), *real(degree).add(step)] = terms[degree]),
            }
        }
    }
}

impl RealField<'_> {
    #[inline(always)]
    fn packed(&self, wave: usize) -> PackedSeries {
        let FieldLayout { places, step, .. } = self.layout;
        let series = places.series(wave);
        let start = if series.degrees == 0 { 0 } else { self.layout.at(series.start) };
        PackedSeries {
            start,
            degrees: series.degrees,
            degree_step: places.degree_step.wrapping_mul(step),
            part_step: step,
            ahead: self.layout.field_distance,
        }
    }

    /// Copies a wave out of `values`. The degrees that the array leaves out are zero.
    #[allow(unsafe_code)]
    pub fn read<T: Scalar>(&self, values: Source<T>, wave: usize, series: &mut [T]) {
        let (spectrum, m) = (self.layout.spectrum, wave * self.layout.spectrum.order_step);
        if spectrum.layout == Layout::Packed {
            let place = self.packed(wave);
            let (held, rest) = series.as_chunks_mut::<2>().0.split_at_mut(place.degrees);
            // SAFETY: `pointer` checks the span, which is only read.
            unsafe { place.load(values.pointer(place.start, place.span()), held) };
            if m == 0 {
                held.iter_mut().for_each(|term| term[1] = T::zero());
            }
            if !rest.is_empty() {
                rest.fill([T::zero(); 2]);
            }
            return;
        }
        let order = spectrum.order_layout(m);
        let stored =
            |l: usize| order.read(l, |i| values.get(self.layout.at(i)..self.layout.at(i) + 1)[0].widen());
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

    /// Stores the degrees of a wave that the array holds. The imaginary part of a complex field is added to what its
    /// real part left.
    ///
    /// # Safety
    /// No other thread may touch the orders ±m of this field meanwhile.
    #[allow(unsafe_code)]
    pub unsafe fn write<T: Scalar>(&self, values: &Shared<T>, wave: usize, series: &[T]) {
        let (spectrum, m) = (self.layout.spectrum, wave * self.layout.spectrum.order_step);
        if spectrum.layout == Layout::Packed {
            let place = self.packed(wave);
            let first = values.pointer(place.start, place.span());
            // SAFETY: `pointer` checked the span, and the series is the caller's.
            unsafe {
                place.store(first, &series.as_chunks::<2>().0[..place.degrees]);
                for degree in 0..if m == 0 { place.degrees } else { 0 } {
                    *first.add(degree * place.degree_step + place.part_step) = T::zero();
                }
            }
            return;
        }
        let order = spectrum.order_layout(m);
        // SAFETY: `order` gives only scalars of the orders ±m, which are the caller's alone.
        let scalar = |i: usize| unsafe { values.at(self.layout.at(i)) };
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

    /// Zeroes the orders that do not exist, in the layouts that have room for them.
    ///
    /// # Safety
    /// No other thread may touch those orders of this field meanwhile.
    #[allow(unsafe_code)]
    pub unsafe fn clear_missing_orders<T: Scalar>(&self, values: &Shared<T>) {
        // SAFETY: the scalars are of those orders.
        self.layout.spectrum.for_each_missing_order(|i| unsafe { *values.at(self.layout.at(i)) = T::zero() });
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
