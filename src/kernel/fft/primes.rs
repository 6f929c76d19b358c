//! The DFT of a prime length p from 7 to 61, as two small real matrix products.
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

use super::codelets::ComplexVector;
use super::passes::twiddle;
use super::prefetch::AheadPrefetcher;
use super::{FftPass, Parts, unit_root};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::kernel::isa::simd::Simd;

/// The radices that have no codelet.
pub const PRIMES: [usize; 15] = [7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];

const MOST_PAIRS: usize = PRIMES[PRIMES.len() - 1] / 2;

/// The pairs ±k whose sums are in registers at a time.
const PAIRS_AT_ONCE: usize = 3;

pub struct PrimeTable<T> {
    /// gᵃ modulo p.
    powers: [u8; MOST_PAIRS],
    /// The cosine and the sine of 2π gᵃ/p, for each sum of two exponents.
    roots: Vec<[T; 2]>,
}

impl<T: Scalar> PrimeTable<T> {
    /// For one of [`PRIMES`].
    pub fn new(prime: usize) -> Result<Self> {
        let powers = |base: usize| std::iter::successors(Some(1), move |power| Some(power * base % prime));
        let is_primitive = |&base: &usize| powers(base).take(prime - 1).skip(1).all(|power| power != 1);
        let base = (2..prime).find(is_primitive).expect("every prime has a primitive root");
        let count = prime + PAIRS_AT_ONCE;
        let mut table = Self { powers: [0; MOST_PAIRS], roots: memory::with_capacity(count)? };
        table.powers.iter_mut().zip(powers(base)).for_each(|(stored, power)| *stored = power as u8);
        for root in powers(base).take(count).map(|power| unit_root(power as u64, prime as u64)) {
            table.roots.push([root.re, root.im].map(T::narrow));
        }
        Ok(table)
    }
}

/// Like [`super::passes`]'s pass on the vectors `first..end`, for a radix whose table this is.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn prime_pass<V: Simd, const TRANSPOSED: bool>(
    work: Parts<V::Scalar>,
    (first, end): (usize, usize),
    pass: &FftPass<V::Scalar>,
    table: &PrimeTable<V::Scalar>,
    prefetcher: &mut AheadPrefetcher,
) {
    let (prime, part, pairs) = (pass.radix, pass.span / pass.radix, pass.radix / 2);
    let (powers, roots, step) = (table.powers.as_ptr(), table.roots.as_ptr(), part * V::LANES);
    let mut storage = MaybeUninit::<[[ComplexVector<V>; 2]; MOST_PAIRS]>::uninit();
    let folded = storage.as_mut_ptr().cast::<[ComplexVector<V>; 2]>();
    let mut start = first;
    while start < end {
        for i in 0..part {
            let (at, twiddles) = ((start + i) * V::LANES, pass.twiddles.as_ptr().add(2 * i * (prime - 1)));
            let zeroth = ComplexVector::<V>::load(work, at);
            let mut total = zeroth;
            for a in 0..pairs {
                let j = *powers.add(a) as usize;
                let mut up = ComplexVector::<V>::load(work, at + j * step);
                let mut down = ComplexVector::load(work, at + (prime - j) * step);
                if TRANSPOSED && i > 0 {
                    (up, down) = (up.mul(twiddle(twiddles, j)), down.mul(twiddle(twiddles, prime - j)));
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
                        let k = *powers.add(lowest + b) as usize;
                        let (mut up, mut down) = sums[0][b].both_turned(sums[1][b]);
                        if !TRANSPOSED && i > 0 {
                            (up, down) =
                                (up.mul(twiddle(twiddles, k)), down.mul(twiddle(twiddles, prime - k)));
                        }
                        up.store(work, at + k * step);
                        down.store(work, at + (prime - k) * step);
                    }
                }
                prefetcher.fetch();
            }
        }
        start += pass.span;
    }
}

/// How often a DFT of this radix calls its prefetcher.
pub fn fetches(radix: usize) -> usize {
    if PRIMES.contains(&radix) { (radix / 2).div_ceil(PAIRS_AT_ONCE) } else { 1 }
}
