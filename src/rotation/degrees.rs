//! The low degrees of a field in the order of the tables: degree after degree, each in whole couples. The imaginary part
//! of a complex field follows its real part.
#![allow(unsafe_code)]

use num_complex::Complex64;

use crate::base::shared::Shared;
use crate::kernel::Real;
use crate::kernel::rotation::couples;
use crate::options::Layout;
use crate::spectrum::Spectrum;

/// The couples of all the degrees below one.
#[inline]
pub fn couples_below(degree: usize) -> usize {
    (degree + 1).pow(2) / 4
}

/// Copies the first `degrees` of a field. The packed layout is read in its own order, as the processor can foresee.
#[inline(always)]
pub fn read_degrees<T: Real>(spectrum: &Spectrum, degrees: usize, field: &[T], orders: &mut [Complex64]) {
    let each_part = 2 * couples_below(degrees);
    if spectrum.layout == Layout::Packed {
        for m in 0..degrees {
            let mut index = 2 * couples_below(m) + m;
            for (l, [re, im]) in (m..degrees).zip(field[spectrum.packed_range(m..m + 1)].as_chunks().0) {
                orders[index] = Complex64::new(re.widen(), if m == 0 { 0.0 } else { im.widen() });
                index += 2 * couples(l);
            }
        }
    } else {
        for l in 0..degrees {
            let first = 2 * couples_below(l);
            spectrum.read_degree(field, l, |m, part, a| orders[part * each_part + first + m] = a);
        }
    }
    // An even degree ends with an order that does not exist.
    for half in 0..degrees.div_ceil(2) {
        let index = 2 * couples_below(2 * half + 1) - 1;
        (orders[index], orders[each_part + index]) = (Complex64::ZERO, Complex64::ZERO);
    }
}

/// The inverse of [`read_degrees`], for the field that begins at `start`.
///
/// # Safety
/// No other thread may touch these degrees of this field meanwhile.
#[inline(always)]
pub unsafe fn write_degrees<T: Real>(
    spectrum: &Spectrum,
    degrees: usize,
    orders: &[Complex64],
    output: &Shared<T>,
    start: usize,
) {
    if spectrum.layout == Layout::Packed {
        for m in 0..degrees {
            let (mut index, first) =
                (2 * couples_below(m) + m, start + spectrum.packed_range(m..m + 1).start);
            // SAFETY: the caller's.
            let series = unsafe { output.part(first..first + 2 * (degrees - m)) };
            for (l, term) in (m..degrees).zip(series.as_chunks_mut().0) {
                let Complex64 { re, im } = orders[index];
                *term = [T::narrow(re), T::narrow(if m == 0 { 0.0 } else { im })];
                index += 2 * couples(l);
            }
        }
    } else {
        let each_part = 2 * couples_below(degrees);
        for l in 0..degrees {
            let first = 2 * couples_below(l);
            // SAFETY: the caller's.
            unsafe {
                spectrum.write_degree(output, start, l, |m, part| orders[part * each_part + first + m])
            };
        }
    }
}
