//! The loops of the FFT. [`super::Transform`] has checked all that they assume.

use std::ops::Range;

use super::codelets::{ComplexVector, dft, dft_of, transpose};
use super::prefetch::AheadPrefetcher;
use super::primes::prime_pass;
use super::{Ahead, FftArgs, FftPass, Means, ModulateArrays, VerticalFft};
use crate::base::real::Scalar;
use crate::kernel::isa::hints::{align_stack, fence};
use crate::kernel::isa::simd::Simd;

/// The factor of entry `r`, which is not 0, among the `twiddles` of one short DFT.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn twiddle<V: Simd>(twiddles: *const V::Scalar, r: usize) -> ComplexVector<V> {
    splat([*twiddles.add(2 * r - 2), *twiddles.add(2 * r - 1)])
}

/// One pass of decimation in frequency on the vectors `first..end`, or its transpose.
#[cfg_attr(optimised, inline(always))]
unsafe fn pass<V: Simd, const RADIX: usize, const TRANSPOSED: bool, const TURNS: bool>(
    work: [*mut V::Scalar; 2],
    (first, end): (usize, usize),
    pass: &FftPass<V::Scalar>,
    prefetcher: &mut AheadPrefetcher,
) {
    let part = if TURNS { pass.span / RADIX } else { 1 };
    let mut start = first;
    while start < end {
        let mut twiddles = pass.twiddles.as_ptr();
        for i in start..start + part {
            let mut x = [ComplexVector::<V>::zero(); 16];
            for r in 0..RADIX {
                x[r] = ComplexVector::load(work, (i + r * part) * V::LANES);
                if TURNS && TRANSPOSED && r > 0 {
                    x[r] = x[r].mul(twiddle(twiddles, r));
                }
            }
            dft_of::<V, RADIX>(&mut x);
            // Outputs half the radix apart are finished together, and storing them so frees their registers
            // soonest.
            for k in 0..RADIX {
                let r = k / 2 + k % 2 * RADIX.div_ceil(2);
                if TURNS && !TRANSPOSED && r > 0 {
                    x[r] = x[r].mul(twiddle(twiddles, r));
                }
                x[r].store(work, (i + r * part) * V::LANES);
            }
            twiddles = twiddles.add(2 * (RADIX - 1));
            prefetcher.fetch();
        }
        start += part * RADIX;
    }
}

/// The DFT of each lane of the work array, into the order of `places`; or its transpose. It fetches a share
/// of `ahead`.
///
/// # Safety
/// The processor must have the instruction set of `V`, and both parts of `work` must be valid for the length of
/// `fft`, which was made for `V`.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn vertical<V: Simd, const TRANSPOSED: bool>(
    fft: &VerticalFft<V::Scalar>,
    work: [*mut V::Scalar; 2],
    ahead: &Ahead,
    share: Range<usize>,
) {
    align_stack();
    let (passes, vectors) = (&fft.passes[..], fft.vectors);
    let mut prefetcher = AheadPrefetcher::new(ahead, share, fft.fetches);
    // The passes over short stretches go together, a stretch at a time, within the first-level cache.
    let cached = const { V::TUNING.caches.fft_bytes };
    let mut far = 0;
    while 2 * passes[far].span * size_of::<V>() > cached {
        far += 1;
    }
    let (far, near) = passes.split_at(far);
    let stretch = near[0].span;
    for phase in 0..2 {
        let (passes, stretch) = if (phase == 0) == TRANSPOSED { (near, stretch) } else { (far, vectors) };
        let mut first = 0;
        while first < vectors {
            for index in 0..passes.len() {
                let this = &passes[if TRANSPOSED { passes.len() - 1 - index } else { index }];
                let range = (first, first + stretch);
                macro_rules! of_radix {
                    ($($radix:literal)*) => {
                        match (this.radix, this.span > this.radix) {
                            $(($radix, true) => pass::<V, $radix, TRANSPOSED, true>(work, range, this, &mut prefetcher),
                            ($radix, false) => pass::<V, $radix, TRANSPOSED, false>(work, range, this, &mut prefetcher),)*
                            (10, true) if V::MANY_REGISTERS => pass::<V, 10, TRANSPOSED, true>(work, range, this, &mut prefetcher),
                            (10, false) if V::MANY_REGISTERS => pass::<V, 10, TRANSPOSED, false>(work, range, this, &mut prefetcher),
                            _ => {}
                        }
                    };
                }
                match &this.prime {
                    Some(table) => prime_pass::<V, TRANSPOSED>(work, range, this, table, &mut prefetcher),
                    None => of_radix!(2 3 4 5 6 8),
                }
            }
            first += stretch;
        }
    }
}

impl<T: Scalar> FftArgs<'_, T> {
    /// The factors of lane `j` for the frequencies from `first` on.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn turn<V: Simd<Scalar = T>>(&self, j: usize, first: usize) -> ComplexVector<V> {
        let re = self.turns.add(2 * (j - 1) * self.turn_stride + first);
        ComplexVector { re: V::load(re), im: V::load(re.add(self.turn_stride)) }
    }
}

/// The outputs `first + k + vectors · q`, for k across the lanes and q down the entries.
#[cfg_attr(optimised, inline(always))]
unsafe fn finish_square<V: Simd>(args: &FftArgs<V::Scalar>, first: usize) -> [ComplexVector<V>; 16] {
    let mut x = [ComplexVector::<V>::zero(); 16];
    for k in 0..V::LANES {
        x[k] = ComplexVector::load(args.work, *args.fft.places.get_unchecked(first + k) as usize);
    }
    transpose(&mut x);
    for j in 1..V::LANES {
        x[j] = x[j].mul(args.turn(j, first));
    }
    dft(&mut x, V::LANES);
    x
}

/// The transpose of [`finish_square`], into `work`.
#[cfg_attr(optimised, inline(always))]
unsafe fn start_square<V: Simd>(
    args: &FftArgs<V::Scalar>,
    work: [*mut V::Scalar; 2],
    first: usize,
    mut x: [ComplexVector<V>; 16],
) {
    dft(&mut x, V::LANES);
    for j in 1..V::LANES {
        x[j] = x[j].mul(args.turn(j, first));
    }
    transpose(&mut x);
    for k in 0..V::LANES {
        x[k].store(work, *args.fft.places.get_unchecked(first + k) as usize);
    }
}

#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn splat<V: Simd>([re, im]: [V::Scalar; 2]) -> ComplexVector<V> {
    ComplexVector { re: V::splat(re), im: V::splat(im) }
}

/// Adds a mean that is in two parts. The first is zero in double precision.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn with_mean<V: Simd>(
    x: ComplexVector<V>,
    Means { small, large }: Means<V::Scalar>,
) -> ComplexVector<V> {
    if V::Scalar::SINGLE { x.add(splat(small)).add(splat(large)) } else { x.add(splat(large)) }
}

/// The DFT across the lanes, from the work array to `rings`, to which `means` are added. With `TRANSPOSED`
/// the other way, after adding their large part.
/// The last square overlaps the one before unless the lanes divide evenly.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the work array and both rings must be valid for the length
/// of the transform, which was made for `V`.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn across<V: Simd, const TRANSPOSED: bool>(
    args: &FftArgs<V::Scalar>,
    rings: [*mut V::Scalar; 2],
    means: Means<V::Scalar>,
    ahead: &Ahead,
    share: Range<usize>,
) {
    align_stack();
    let args = &{ *args };
    let vectors = args.fft.vectors;
    let mut prefetcher = AheadPrefetcher::new(ahead, share, vectors.div_ceil(V::LANES));
    if !TRANSPOSED && const { size_of::<V>() == 64 } && args.streams {
        let offset = rings[0].addr() % size_of::<V>();
        return stream_out::<V>(
            args,
            rings,
            means,
            (size_of::<V>() - offset) % size_of::<V>() / size_of::<V::Scalar>(),
            prefetcher,
        );
    }
    for square in 0..vectors.div_ceil(V::LANES) {
        prefetcher.fetch();
        let first = (square * V::LANES).min(vectors - V::LANES);
        if TRANSPOSED {
            let mut x = [ComplexVector::<V>::zero(); 16];
            for q in 0..V::LANES {
                x[q] = ComplexVector::<V>::load(rings, first + vectors * q).add(splat(means.large));
            }
            start_square(args, args.work, first, x);
        } else {
            let x = finish_square::<V>(args, first);
            for q in 0..V::LANES {
                with_mean(x[q], means).store(rings, first + vectors * q);
            }
        }
    }
}

/// Finishes the DFT in whole cache lines, which begin at the point `skew`, and writes them past the caches.
/// Frequencies past the end of one q are the first of the next, and the very last line wraps round the ring.
#[cfg_attr(optimised, inline(always))]
unsafe fn stream_out<V: Simd>(
    args: &FftArgs<V::Scalar>,
    rings: [*mut V::Scalar; 2],
    means: Means<V::Scalar>,
    skew: usize,
    mut prefetcher: AheadPrefetcher,
) {
    let vectors = args.fft.vectors;
    for square in 0..vectors / V::LANES {
        prefetcher.fetch();
        let first = square * V::LANES + skew;
        let x = finish_square::<V>(args, first);
        for q in 0..V::LANES {
            let (ComplexVector { re, im }, at) = (with_mean(x[q], means), first + vectors * q);
            if q + 1 < V::LANES || first + V::LANES <= vectors {
                re.stream(rings[0].add(at));
                im.stream(rings[1].add(at));
            } else {
                for (values, ring) in [(re, rings[0]), (im, rings[1])] {
                    values.store_masked(ring.add(at), V::lanes(0, V::LANES - skew));
                    values.store_masked(
                        ring.wrapping_sub(V::LANES - skew),
                        V::lanes(V::LANES - skew, V::LANES),
                    );
                }
            }
        }
    }
    fence();
}

/// The middle of a convolution: finishes the DFT, multiplies by a spectrum whose imaginary part is taken
/// with `sign`, and starts the inverse DFT, which is the same one with the two parts exchanged.
///
/// # Safety
/// The processor must have the instruction set of `V`, and the work array must be valid for the length of the
/// transform, and `spectrum` for twice that.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn filter<V: Simd>(args: &FftArgs<V::Scalar>, spectrum: *const V::Scalar, sign: V::Scalar) {
    align_stack();
    let args = &{ *args };
    for square in 0..args.fft.vectors / V::LANES {
        let mut x = finish_square::<V>(args, square * V::LANES);
        for q in 0..V::LANES {
            let factor = ComplexVector::<V>::from_table(spectrum, square * V::LANES + q);
            x[q] = x[q].mul(ComplexVector { im: factor.im.mul(V::splat(sign)), ..factor }).swapped();
        }
        start_square(args, [args.work[1], args.work[0]], square * V::LANES, x);
    }
}

/// `to = (from + before) · factors + means`, for `len` complex numbers. `to` may be `from`.
///
/// # Safety
/// The processor must have the instruction set of `V`, and each part of the three arrays must be valid for `len`
/// scalars.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn modulate<V: Simd>(
    ModulateArrays { from, factors, to }: ModulateArrays<V::Scalar>,
    len: usize,
    before: [V::Scalar; 2],
    means: Means<V::Scalar>,
) {
    for vector in 0..len / V::LANES {
        let at = vector * V::LANES;
        with_mean(
            ComplexVector::<V>::load(from, at).add(splat(before)).mul(ComplexVector::load(factors, at)),
            means,
        )
        .store(to, at);
    }
    let (at, tail) = (len / V::LANES * V::LANES, V::lanes(0, len % V::LANES));
    let value = ComplexVector {
        re: V::load_masked(from[0].add(at), tail),
        im: V::load_masked(from[1].add(at), tail),
    };
    let factor = ComplexVector {
        re: V::load_masked(factors[0].add(at), tail),
        im: V::load_masked(factors[1].add(at), tail),
    };
    let result = with_mean(value.add(splat(before)).mul(factor), means);
    result.re.store_masked(to[0].add(at), tail);
    result.im.store_masked(to[1].add(at), tail);
}
