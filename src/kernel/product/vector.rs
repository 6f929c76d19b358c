//! Products of a row-major matrix with one vector. Each entry is used once, so memory sets their speed.
//!
//! The matrix must be valid for `x.len() · y.len()` scalars, at any alignment. `ahead` need not be valid.

use crate::kernel::isa::hints::prefetch;
use crate::kernel::isa::simd::Simd;

/// `y = matrix · x`, for a matrix of `y.len()` rows of `x.len()`. As many bytes are prefetched at `ahead`.
///
/// # Safety
/// The processor must have the instruction set of `V`, and `matrix` must be valid for `x.len() · y.len()` scalars.
/// `ahead` may be any address.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn multiply<V: Simd>(
    matrix: *const V::Scalar,
    x: &[V::Scalar],
    y: &mut [V::Scalar],
    ahead: *const V::Scalar,
) {
    let (len, rows) = (x.len(), y.len());
    let whole = len / V::LANES * V::LANES;
    let tail = V::lanes(0, len - whole);
    for (tile, results) in y.chunks_mut(4).enumerate() {
        // A short last tile repeats the last row.
        let mut starts = [0; 4];
        for i in 0..4 {
            starts[i] = (4 * tile + i).min(rows - 1) * len;
        }
        let last = V::load_masked(x.as_ptr().add(whole), tail);
        let mut sums = [V::zero(); 4];
        for i in 0..4 {
            sums[i] = V::load_masked(matrix.add(starts[i] + whole), tail).mul(last);
            prefetch(ahead.wrapping_add(starts[i] + whole));
        }
        for vector in 0..len / V::LANES {
            let j = vector * V::LANES;
            let values = V::load(x.as_ptr().add(j));
            for i in 0..4 {
                sums[i] = V::load(matrix.add(starts[i] + j)).mul_add(values, sums[i]);
                prefetch(ahead.wrapping_add(starts[i] + j));
            }
        }
        for (result, sum) in results.iter_mut().zip(V::sums(sums)) {
            *result = sum;
        }
    }
}

/// `y = matrixᵀ · x`, for a matrix of `x.len()` rows of `y.len()`. As many bytes are prefetched at `ahead`.
///
/// # Safety
/// As for [`multiply`].
#[cfg_attr(optimised, inline(always))]
pub unsafe fn multiply_transposed<V: Simd>(
    matrix: *const V::Scalar,
    x: &[V::Scalar],
    y: &mut [V::Scalar],
    mut ahead: *const V::Scalar,
) {
    const SPAN: usize = 4;
    let len = y.len();
    for first in (0..len).step_by(SPAN * V::LANES) {
        let mut masks = [V::lanes(0, 0); SPAN];
        for v in 0..SPAN {
            masks[v] = V::lanes(0, len.saturating_sub(first + v * V::LANES).min(V::LANES));
        }
        let covered = (len - first).min(SPAN * V::LANES);
        let mut sums = [V::zero(); SPAN];
        for (i, &value) in x.iter().enumerate() {
            let row = matrix.add(i * len + first);
            for v in 0..SPAN {
                sums[v] = V::load_masked(row.wrapping_add(v * V::LANES), masks[v])
                    .mul_add(V::splat(value), sums[v]);
                prefetch(ahead.wrapping_add(v * V::LANES));
            }
            ahead = ahead.wrapping_add(covered);
        }
        for v in 0..SPAN {
            sums[v].store_masked(y.as_mut_ptr().wrapping_add(first + v * V::LANES), masks[v]);
        }
    }
}
