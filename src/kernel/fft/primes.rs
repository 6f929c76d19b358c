//! The DFT of a prime length p from 11 to 61, as two small real matrix products.
//!
//! With u(j) = x(j) + x(−j) and v(j) = x(j) − x(−j), for one j of each pair ±j,
//!
//! ```text
//! X(±k) = x(0) + Σ cos(2π jk/p) u(j) ± i Σ sin(2π jk/p) v(j).
//! ```
//!
//! Both j and k run through the powers gᵃ of a primitive root, for a below (p − 1)/2. Entry (a, b) of either
//! matrix then depends on a + b alone, so the table has only about p roots of unity.

use std::mem::MaybeUninit;

use std::ops::Range;

use super::complex::ComplexVector;
use super::prefetch::Fetch;
use super::radices::PRIMES;
use super::table::Points;
use super::vertical::{FftPass, PAIRS_AT_ONCE};
use crate::kernel::isa::simd::Simd;

const MOST_PAIRS: usize = PRIMES[PRIMES.len() - 1] / 2;

/// A pass in place on some points, for a radix that has no codelet.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn prime_pass<V: Simd, const TRANSPOSED: bool>(
    Points { parts: work, step: point_step }: Points<V::Scalar>,
    Range { start: first, end }: Range<usize>,
    pass: &FftPass<V::Scalar>,
    prefetcher: &mut impl Fetch,
) {
    let (prime, part, pairs) = (pass.radix, pass.span / pass.radix, pass.radix / 2);
    let (powers, roots, step) = (pass.powers.as_ptr(), pass.roots.as_ptr(), part * point_step);
    let mut storage = MaybeUninit::<[[ComplexVector<V>; 2]; MOST_PAIRS]>::uninit();
    let folded = storage.as_mut_ptr().cast::<[ComplexVector<V>; 2]>();
    let mut start = first;
    while start < end {
        for i in 0..part {
            let (at, twiddles) = ((start + i) * point_step, pass.twiddles.as_ptr().add(i * (prime - 1)));
            let zeroth = ComplexVector::<V>::load(work, at);
            let mut total = zeroth;
            for a in 0..pairs {
                let j = *powers.add(a);
                let mut up = ComplexVector::<V>::load(work, at + j * step);
                let mut down = ComplexVector::load(work, at + (prime - j) * step);
                if TRANSPOSED && i > 0 {
                    (up, down) = (
                        up.mul(ComplexVector::splat(*twiddles.add(j - 1))),
                        down.mul(ComplexVector::splat(*twiddles.add(prime - j - 1))),
                    );
                }
                folded.add(a).write([up.add(down), up.sub(down)]);
                total = total.add(up.add(down));
            }
            total.store(work, at);

            for group in 0..pairs.div_ceil(PAIRS_AT_ONCE) {
                let lowest = group * PAIRS_AT_ONCE;
                let mut sums = [[zeroth; PAIRS_AT_ONCE], [ComplexVector::zero(); PAIRS_AT_ONCE]];
                for a in 0..pairs {
                    for matrix in 0..2 {
                        let x = (*folded.add(a))[matrix];
                        for b in 0..PAIRS_AT_ONCE {
                            let (entry, sum) =
                                (V::splat((*roots.add(a + lowest + b))[matrix]), sums[matrix][b]);
                            sums[matrix][b] = ComplexVector {
                                re: entry.mul_add(x.re, sum.re),
                                im: entry.mul_add(x.im, sum.im),
                            };
                        }
                    }
                }
                for b in 0..PAIRS_AT_ONCE {
                    if lowest + b < pairs {
                        let k = *powers.add(lowest + b);
                        let (mut up, mut down) = sums[0][b].both_turned(sums[1][b]);
                        if !TRANSPOSED && i > 0 {
                            (up, down) = (
                                up.mul(ComplexVector::splat(*twiddles.add(k - 1))),
                                down.mul(ComplexVector::splat(*twiddles.add(prime - k - 1))),
                            );
                        }
                        up.store(work, at + k * step);
                        down.store(work, at + (prime - k) * step);
                    }
                }
                prefetcher.fetch::<V>(2 * PAIRS_AT_ONCE);
            }
        }
        start += pass.span;
    }
}
