//! Rows whose four quarters are each multiplied by a factor of their own.

use super::Picked;
use crate::kernel::isa::simd::Simd;

/// A factor for each quarter of a row.
pub type QuarterFactors<T> = [T; 4];

/// `rows` picked rows of `width` scalars, each quarter a whole number of cache lines, to be multiplied by the factors
/// at their indices and stored `stride` apart from `to` on. All of that memory must be valid.
pub struct ScaledCopy<T> {
    pub from: Picked<T>,
    pub factors: *const QuarterFactors<T>,
    pub to: *mut T,
    pub stride: usize,
    pub rows: usize,
    pub width: usize,
}

/// Carries out a [`ScaledCopy`], under its conditions.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the source rows, their factors and the target rows must be
/// valid for the width, with no target among the sources.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn copy<V: Simd>(copy: &ScaledCopy<V::Scalar>) {
    let ScaledCopy { from, factors, to, stride, rows, width } = *copy;
    for i in 0..rows {
        let (source, target, factors) = (from.row(i), to.add(i * stride), *factors.add(from.index(i)));
        for quarter in 0..4 {
            let factor = V::splat(factors[quarter]);
            for vector in 0..width / 4 / V::LANES {
                let at = quarter * (width / 4) + vector * V::LANES;
                V::load(source.add(at)).mul(factor).store(target.add(at));
            }
        }
    }
}
