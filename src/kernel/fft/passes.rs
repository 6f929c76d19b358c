//! The passes of a [`VerticalFft`].

use std::ops::Range;

use super::codelets::{ComplexVector, dft_of};
use super::prefetch::{Ahead, AheadPrefetcher, Fetch};
use super::primes::prime_pass;
use super::rader;
use super::table::{Interleaved, Points};
use super::vertical::{FftPass, VerticalFft};
use crate::kernel::isa::hints::{align_stack, prefetch_near};
use crate::kernel::isa::simd::Simd;

/// Points outside the work array are prefetched this many short DFTs ahead.
const OUTER_AHEAD: usize = 4;

/// One pass of decimation in frequency on some points, from `natural` to `split`, or its transpose. These may be the
/// same, and otherwise `OUTER` is set.
#[cfg_attr(optimised, inline(always))]
unsafe fn pass<
    V: Simd,
    const RADIX: usize,
    const TRANSPOSED: bool,
    const TWIDDLED: bool,
    const OUTER: bool,
>(
    [natural, split]: [Points<V::Scalar>; 2],
    points: Range<usize>,
    pass: &FftPass<V::Scalar>,
    prefetcher: &mut impl Fetch,
) {
    let (from, to) = if TRANSPOSED { (split, natural) } else { (natural, split) };
    let (part, mut start) = (if TWIDDLED { pass.span / RADIX } else { 1 }, points.start);
    while start < points.end {
        let mut twiddles = pass.twiddles.as_ptr();
        for i in start..start + part {
            let mut x = [ComplexVector::<V>::zero(); 16];
            for r in 0..RADIX {
                if OUTER {
                    let ahead = (i + OUTER_AHEAD + r * part) * natural.step;
                    for side in 0..(2 * size_of::<V>()).div_ceil(64) {
                        prefetch_near(natural.parts[side].wrapping_add(ahead));
                    }
                }
                x[r] = ComplexVector::load(from.parts, (i + r * part) * from.step);
                if TWIDDLED && TRANSPOSED && r > 0 {
                    x[r] = x[r].mul(ComplexVector::splat(*twiddles.add(r - 1)));
                }
            }
            dft_of::<V, RADIX>(&mut x);
            // Outputs half the radix apart are finished together, and storing them so frees their registers
            // soonest.
            for k in 0..RADIX {
                let r = k / 2 + k % 2 * RADIX.div_ceil(2);
                if TWIDDLED && !TRANSPOSED && r > 0 {
                    x[r] = x[r].mul(ComplexVector::splat(*twiddles.add(r - 1)));
                }
                x[r].store(to.parts, (i + r * part) * to.step);
            }
            twiddles = twiddles.add(RADIX - 1);
            if !OUTER {
                prefetcher.fetch::<V>(RADIX);
            }
        }
        start += part * RADIX;
    }
}

/// [`pass`] for a radix with a codelet.
#[cfg_attr(optimised, inline(always))]
unsafe fn codelet_pass<V: Simd, const TRANSPOSED: bool, const OUTER: bool>(
    arrays: [Points<V::Scalar>; 2],
    points: Range<usize>,
    this: &FftPass<V::Scalar>,
    prefetcher: &mut impl Fetch,
) {
    macro_rules! of_radix {
        ($twiddled:literal: $($radix:literal)*) => {
            match this.radix {
                $($radix if $radix <= 8 || !$twiddled || V::MANY_REGISTERS => {
                    pass::<V, $radix, TRANSPOSED, $twiddled, OUTER>(arrays, points, this, prefetcher)
                })*
                _ => unreachable!("no pass has that radix"),
            }
        };
    }
    if OUTER || this.span > this.radix {
        of_radix!(true: 2 3 4 5 6 7 8 10);
    } else {
        of_radix!(false: 2 3 4 5 6 7 8 10 12 15 16);
    }
}

/// Some passes in place, or their transposes in the reverse order.
#[cfg_attr(optimised, inline(always))]
unsafe fn in_place<V: Simd, const TRANSPOSED: bool>(
    passes: &[FftPass<V::Scalar>],
    work: Points<V::Scalar>,
    len: usize,
    prefetcher: &mut impl Fetch,
) {
    // The passes over short stretches go together, a stretch at a time, within the first-level cache.
    let (cached, mut far) = (const { V::TUNING.caches.fft_bytes / (2 * size_of::<V>()) }, 0);
    while far < passes.len() && passes[far].span > cached {
        far += 1;
    }
    let (far, near) = passes.split_at(far);
    let stretch =
        if len <= cached { len } else { near.first().map_or(len, |pass| cached / pass.span * pass.span) };
    for phase in 0..2 {
        let (passes, stretch) = if (phase == 0) == TRANSPOSED { (near, stretch) } else { (far, len) };
        let mut first = 0;
        while first < len {
            for index in 0..passes.len() {
                let this = &passes[if TRANSPOSED { passes.len() - 1 - index } else { index }];
                let points = first..len.min(first + stretch);
                if this.roots.is_empty() {
                    codelet_pass::<V, TRANSPOSED, false>([work; 2], points, this, prefetcher);
                } else {
                    prime_pass::<V, TRANSPOSED>(work, points, this, prefetcher);
                }
            }
            first += stretch;
        }
    }
}

/// The DFT of each lane of separate real and imaginary arrays, or its transpose. It fetches a share of `ahead`.
///
/// # Safety
/// The processor must have the instruction set of `V`, and both parts of `work` must be valid for the length of `fft`,
/// which [`VerticalFft::split`] made for `V`.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn split<V: Simd, const TRANSPOSED: bool>(
    fft: &VerticalFft<V::Scalar>,
    work: [*mut V::Scalar; 2],
    ahead: &Ahead,
    share: Range<usize>,
) {
    align_stack();
    let prefetcher = &mut AheadPrefetcher::new(ahead, share, fft.fetches);
    in_place::<V, TRANSPOSED>(&fft.passes, Points { parts: work, step: V::LANES }, fft.points, prefetcher);
}

/// The same for whole points.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the arguments must be as [`Interleaved`] says.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn interleaved<V: Simd, const TRANSPOSED: bool>(args: &Interleaved<V::Scalar>) {
    align_stack();
    let Interleaved { fft, work, outer, scratch, mut ahead } = *args;
    let whole = |start: *mut V::Scalar, step: usize| Points { parts: [start, start.add(V::LANES)], step };
    let (inner, passes) = (whole(work, 2 * V::LANES), &fft.passes[usize::from(outer.is_some())..]);
    if let (Some((start, step)), false) = (outer, TRANSPOSED) {
        codelet_pass::<V, false, true>(
            [whole(start, step), inner],
            0..fft.points,
            &fft.passes[0],
            &mut ahead,
        );
    }
    if let (Some(last), true) = (&fft.rader, TRANSPOSED) {
        rader::pass::<V>(last, work, fft.points, scratch);
    }
    in_place::<V, TRANSPOSED>(passes, inner, fft.points, &mut ahead);
    if let (Some(last), false) = (&fft.rader, TRANSPOSED) {
        rader::pass::<V>(last, work, fft.points, scratch);
    }
    if let (Some((start, step)), true) = (outer, TRANSPOSED) {
        codelet_pass::<V, true, true>([whole(start, step), inner], 0..fft.points, &fft.passes[0], &mut ahead);
    }
}
