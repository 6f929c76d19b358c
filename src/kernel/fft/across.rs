//! The last step of a [`super::Transform`], across the lanes, and the loops of a convolution.

use std::ops::Range;

use super::codelets::dft;
use super::complex::{ComplexVector, transpose};
use super::prefetch::{AheadPrefetcher, Fetch};
use super::{Ahead, FftArgs, Means, ModulateArrays};
use crate::base::real::Scalar;
use crate::kernel::isa::hints::{align_stack, fence};
use crate::kernel::isa::simd::Simd;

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

/// Adds a mean that is in two parts. The first is zero in double precision.
#[cfg_attr(optimised, inline(always))]
pub(super) unsafe fn with_mean<V: Simd>(
    x: ComplexVector<V>,
    Means { small, large }: Means<V::Scalar>,
) -> ComplexVector<V> {
    if V::Scalar::SINGLE {
        x.add(ComplexVector::splat(small)).add(ComplexVector::splat(large))
    } else {
        x.add(ComplexVector::splat(large))
    }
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
    let vectors = args.fft.points;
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
        prefetcher.fetch::<V>(V::LANES);
        let first = (square * V::LANES).min(vectors - V::LANES);
        if TRANSPOSED {
            let mut x = [ComplexVector::<V>::zero(); 16];
            for q in 0..V::LANES {
                x[q] = ComplexVector::<V>::load(rings, first + vectors * q)
                    .add(ComplexVector::splat(means.large));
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
    let vectors = args.fft.points;
    for square in 0..vectors / V::LANES {
        prefetcher.fetch::<V>(V::LANES);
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
    for square in 0..args.fft.points / V::LANES {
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
            ComplexVector::<V>::load(from, at)
                .add(ComplexVector::splat(before))
                .mul(ComplexVector::load(factors, at)),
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
    let result = with_mean(value.add(ComplexVector::splat(before)).mul(factor), means);
    result.re.store_masked(to[0].add(at), tail);
    result.im.store_masked(to[1].add(at), tail);
}
