//! Moving a few fields between an array with the field index fastest and one in which each field is contiguous.

use super::isa::hints::prefetch;
use super::isa::simd::Simd;
use super::panel::{Panel, line};
use super::{Direction, Kernels};
use crate::base::real::Scalar;

/// Two panels, of which each is the transpose of the other.
pub struct Transposition<'a, T> {
    /// A short row for each scalar of a field.
    pub interleaved: Panel<'a, T>,
    /// A long row for each field.
    pub fields: Panel<'a, T>,
}

impl<T: Scalar> Transposition<'_, T> {
    /// Copies `interleaved` to `fields` or, transposed, back. Nothing between the rows is touched.
    pub fn copy(self, kernels: &Kernels<T>, direction: Direction) {
        assert!(self.interleaved.rows == self.fields.width && self.interleaved.width == self.fields.rows);
        // SAFETY: the shapes were checked, and the processor can run the kernel.
        unsafe { kernels.transpose.get(direction)(&self) }
    }
}

/// [`Transposition::copy`], a square of vectors at a time, on panels that were checked.
///
/// # Safety
/// The processor must have the instruction set of `V`, and each panel must have as many rows as the other has
/// columns.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn copy<V: Simd, const BACK: bool>(panels: &Transposition<V::Scalar>) {
    let Transposition { interleaved, fields } = panels;
    let (len, count) = (fields.width, fields.rows);
    let whole = len / V::LANES * V::LANES;
    let ahead = const { V::TUNING.prefetch.interleaved_rows };
    for square in 0..whole / V::LANES {
        let scalar = square * V::LANES;
        // Rows that are far apart are not fetched by the processor itself.
        for row in scalar + ahead..scalar + ahead + V::LANES {
            let start = interleaved.base.wrapping_add(row * interleaved.stride);
            for index in 0..count.div_ceil(line::<V::Scalar>()) {
                prefetch(start.wrapping_add(index * line::<V::Scalar>()));
            }
            prefetch(start.wrapping_add(count - 1));
        }
        for vector in 0..count.div_ceil(V::LANES) {
            let field = vector * V::LANES;
            let short = interleaved.base.add(scalar * interleaved.stride + field);
            let long = fields.base.add(field * fields.stride + scalar);
            if field + V::LANES <= count {
                copy_square::<V, BACK, false>(short, interleaved.stride, long, fields.stride, V::LANES);
            } else {
                copy_square::<V, BACK, true>(short, interleaved.stride, long, fields.stride, count - field);
            }
        }
    }
    for scalar in whole..len {
        for field in 0..count {
            let short = interleaved.base.add(scalar * interleaved.stride + field);
            let long = fields.base.add(field * fields.stride + scalar);
            if BACK { *short = *long } else { *long = *short }
        }
    }
}

/// A vector of each of `count` fields, which is all the lanes unless `MASKED`.
#[cfg_attr(optimised, inline(always))]
unsafe fn copy_square<V: Simd, const BACK: bool, const MASKED: bool>(
    short: *mut V::Scalar,
    short_stride: usize,
    long: *mut V::Scalar,
    long_stride: usize,
    count: usize,
) {
    let (mut square, present) = ([V::zero(); 16], V::lanes(0, count));
    for i in 0..V::LANES {
        square[i] = match (BACK, MASKED) {
            (false, false) => V::load(short.add(i * short_stride)),
            (false, true) => V::load_masked(short.add(i * short_stride), present),
            (true, _) => V::load(long.add(i.min(count - 1) * long_stride)),
        };
    }
    V::transpose(&mut square);
    for i in 0..V::LANES {
        match (BACK, MASKED) {
            (true, false) => square[i].store(short.add(i * short_stride)),
            (true, true) => square[i].store_masked(short.add(i * short_stride), present),
            (false, _) if i < count => {
                prefetch(long.wrapping_add(i * long_stride + 4 * line::<V::Scalar>()));
                square[i].store(long.add(i * long_stride));
            }
            (false, _) => {}
        }
    }
}
