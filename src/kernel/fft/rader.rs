//! The DFT of a prime length p as a cyclic convolution of length p − 1, after Rader.
//!
//! With a primitive root g and ω = exp(2πi/p),
//!
//! ```text
//! X(0) = Σ x(j)        X(g⁻ᵇ) = x(0) + Σ x(gᵃ) ω^(g^(a−b))      for a and b below p − 1.
//! ```
//!
//! The convolution is two FFTs with the same sign, so it comes out backwards: point a of it is X(gᵃ), where a counts
//! back from the end if the convolution was padded.

use super::complex::ComplexVector;
use super::prefetch::Lines;
use super::table::Interleaved;
use super::vertical::Rader;
use crate::kernel::isa::simd::Simd;

/// Transforms each stretch of p among so many interleaved `points`, in place.
///
/// # Safety
/// The points must be valid, and the scratch for those of the convolution.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn pass<V: Simd>(
    rader: &Rader<V::Scalar>,
    work: *mut V::Scalar,
    points: usize,
    scratch: *mut V::Scalar,
) {
    let (count, len, kernels) = (rader.powers.len(), rader.inner.points, &rader.inner.kernels.interleaved);
    let (inner, step) = ([scratch, scratch.add(V::LANES)], 2 * V::LANES);
    let args =
        Interleaved { fft: &rader.inner, work: scratch, outer: None, scratch, ahead: Lines::default() };
    for first in (0..points).step_by(count + 1) {
        let stretch = [work.add(first * step), work.add(first * step + V::LANES)];
        for (a, &j) in rader.powers.iter().enumerate() {
            ComplexVector::<V>::load(stretch, j * step).store(inner, a * step);
        }
        for a in count..len {
            ComplexVector::<V>::zero().store(inner, a * step);
        }
        (kernels.forward)(&args);
        let (zeroth, sum) = (ComplexVector::<V>::load(stretch, 0), ComplexVector::load(inner, 0));
        for (k, &factor) in rader.spectrum.iter().enumerate() {
            ComplexVector::<V>::load(inner, k * step)
                .mul(ComplexVector::splat(factor))
                .store(inner, k * step);
        }
        ComplexVector::load(inner, 0).add(zeroth).store(inner, 0);
        (kernels.transposed)(&args);
        zeroth.add(sum).store(stretch, 0);
        ComplexVector::<V>::load(inner, 0).store(stretch, step);
        for (a, &k) in rader.powers.iter().enumerate().skip(1) {
            ComplexVector::<V>::load(inner, (len - count + a) * step).store(stretch, k * step);
        }
    }
}
