//! The passes of a [`VerticalFft`].

use std::ops::Range;

use super::codelets::{Ends, dft_of};
use super::complex::ComplexVector;
use super::prefetch::{Ahead, AheadPrefetcher, Fetch};
use super::primes::prime_pass;
use super::table::{Interleaved, Points};
use super::vertical::{FftPass, VerticalFft};
use super::{Parts, rader};
use crate::kernel::isa::hints::prefetch_near;
use crate::kernel::isa::simd::Simd;

/// Points outside the work array are prefetched this many short DFTs ahead.
const OUTER_AHEAD: usize = 4;

/// The points of one short DFT of a pass, and its twiddle factors.
struct ShortDft<T, const TRANSPOSED: bool, const TWIDDLED: bool, const OUTER: bool> {
    /// Their steps are from one of its points to the next.
    from: Points<T>,
    to: Points<T>,
    /// With `OUTER`, the points of a later one that lie outside the work array.
    ahead: Points<T>,
    twiddles: *const [T; 2],
}

impl<V: Simd, const TRANSPOSED: bool, const TWIDDLED: bool, const OUTER: bool> Ends<V>
    for ShortDft<V::Scalar, TRANSPOSED, TWIDDLED, OUTER>
{
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load(&self, j: usize) -> ComplexVector<V> {
        if OUTER {
            for part in 0..(2 * size_of::<V>()).div_ceil(64) {
                prefetch_near(self.ahead.parts[part].wrapping_add(j * self.ahead.step));
            }
        }
        let value = ComplexVector::load(self.from.parts, j * self.from.step);
        if TWIDDLED && TRANSPOSED && j > 0 {
            value.mul(ComplexVector::splat(*self.twiddles.add(j - 1)))
        } else {
            value
        }
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn store(&mut self, k: usize, value: ComplexVector<V>) {
        if TWIDDLED && !TRANSPOSED && k > 0 {
            // Storing the real part first frees its register for the imaginary one.
            let (twiddle, at) = (ComplexVector::<V>::splat(*self.twiddles.add(k - 1)), k * self.to.step);
            value.re.mul_sub(twiddle.re, value.im.mul(twiddle.im)).store(self.to.parts[0].add(at));
            value.re.mul_add(twiddle.im, value.im.mul(twiddle.re)).store(self.to.parts[1].add(at));
        } else {
            value.store(self.to.parts, k * self.to.step);
        }
    }
}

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
    let (first_twiddles, mut fetching) = (pass.twiddles.as_ptr(), *prefetcher);
    while start < points.end {
        let mut twiddles = first_twiddles;
        for i in start..start + part {
            dft_of::<V, RADIX>(&mut ShortDft::<_, TRANSPOSED, TWIDDLED, OUTER> {
                from: from.every(part, i),
                to: to.every(part, i),
                ahead: natural.every(part, i + OUTER_AHEAD),
                twiddles,
            });
            twiddles = twiddles.add(RADIX - 1);
            if !OUTER {
                fetching.fetch::<V>(RADIX);
            }
        }
        start += part * RADIX;
    }
    *prefetcher = fetching;
}

/// Where some passes have their points: in their natural order, and split.
trait Storage<V: Simd>: Copy {
    unsafe fn arrays(self) -> [Points<V::Scalar>; 2];
}

/// Whole points, one after another.
#[derive(Clone, Copy)]
struct Whole<T>(*mut T);

/// The same, but in their natural order they start elsewhere and have another step.
#[derive(Clone, Copy)]
struct Outer<T>(Whole<T>, (*mut T, usize));

impl<V: Simd> Storage<V> for Parts<V::Scalar> {
    #[cfg_attr(optimised, inline(always))]
    unsafe fn arrays(self) -> [Points<V::Scalar>; 2] {
        [Points { parts: self, step: V::LANES }; 2]
    }
}

impl<V: Simd> Storage<V> for Whole<V::Scalar> {
    #[cfg_attr(optimised, inline(always))]
    unsafe fn arrays(self) -> [Points<V::Scalar>; 2] {
        [Points { parts: [self.0, self.0.add(V::LANES)], step: 2 * V::LANES }; 2]
    }
}

impl<V: Simd> Storage<V> for Outer<V::Scalar> {
    #[cfg_attr(optimised, inline(always))]
    unsafe fn arrays(self) -> [Points<V::Scalar>; 2] {
        let Self(work, (start, step)) = self;
        [Points { parts: [start, start.add(V::LANES)], step }, Storage::<V>::arrays(work)[1]]
    }
}

/// [`pass`] for a radix with a codelet.
#[cfg_attr(optimised, inline(always))]
unsafe fn codelet_pass<V: Simd, const TRANSPOSED: bool, const OUTER: bool>(
    storage: impl Storage<V>,
    points: Range<usize>,
    this: &FftPass<V::Scalar>,
    prefetcher: &mut impl Fetch,
) {
    macro_rules! of_radix {
        ($twiddled:literal: $($radix:literal)*) => {
            match this.radix {
                $($radix if $radix <= 8 || !$twiddled || V::MANY_REGISTERS => {
                    V::apart(#[cfg_attr(optimised, inline(always))] move || {
                        pass::<V, $radix, TRANSPOSED, $twiddled, OUTER>(storage.arrays(), points, this, prefetcher)
                    })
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
    work: impl Storage<V>,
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
                    codelet_pass::<V, TRANSPOSED, false>(work, points, this, prefetcher);
                } else {
                    V::apart(
                        #[cfg_attr(optimised, inline(always))]
                        || prime_pass::<V, TRANSPOSED>(work.arrays()[0], points, this, prefetcher),
                    );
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
    let prefetcher = &mut AheadPrefetcher::new(ahead, share, fft.fetches);
    in_place::<V, TRANSPOSED>(&fft.passes, work, fft.points, prefetcher);
}

/// The same for whole points.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the arguments must be as [`Interleaved`] says.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn interleaved<V: Simd, const TRANSPOSED: bool>(args: &Interleaved<V::Scalar>) {
    let Interleaved { fft, work, outer, scratch, mut ahead } = *args;
    let (inner, passes) = (Whole(work), &fft.passes[usize::from(outer.is_some())..]);
    if let (Some(outer), false) = (outer, TRANSPOSED) {
        codelet_pass::<V, false, true>(Outer(inner, outer), 0..fft.points, &fft.passes[0], &mut ahead);
    }
    if let (Some(last), true) = (&fft.rader, TRANSPOSED) {
        rader::pass::<V>(last, work, fft.points, scratch);
    }
    in_place::<V, TRANSPOSED>(passes, inner, fft.points, &mut ahead);
    if let (Some(last), false) = (&fft.rader, TRANSPOSED) {
        rader::pass::<V>(last, work, fft.points, scratch);
    }
    if let (Some(outer), true) = (outer, TRANSPOSED) {
        codelet_pass::<V, true, true>(Outer(inner, outer), 0..fft.points, &fft.passes[0], &mut ahead);
    }
}
