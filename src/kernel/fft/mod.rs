//! A complex FFT, with exp(+2πi jk/n), on separate real and imaginary arrays.
//!
//! A ring pair is already in that form, so this FFT reads and writes the caller's rings directly, and fetches
//! the next ring pair while it computes. With that and the width of AVX-512 it is much faster here than a
//! general library, which serves the lengths and processors that this one does not.
//!
//! A length n is taken as n / LANES vectors. Each lane gets an FFT of its own in place, with no shuffles, and
//! a last step transposes squares of vectors and transforms across the lanes. That serves the multiples
//! of LANES whose prime factors are at most 61. Other lengths are interpolated from such a length if they are
//! multiples of 4, and otherwise become convolutions, after Bluestein. [`ring`] chooses.

pub(super) mod across;
mod chirp;
mod codelets;
pub(super) mod complex;
pub(super) mod interpolation;
pub mod pack;
pub(super) mod passes;
pub mod phases;
mod prefetch;
mod primes;
mod rader;
pub mod radices;
pub mod ring;
mod table;
mod vertical;
pub mod window;

use num_complex::Complex;

pub use self::chirp::Chirp;
use self::prefetch::WHOLE;
pub use self::prefetch::{Ahead, Lines, RangePair};
use self::radices::Radices;
pub use self::table::{FftKernels, Interleaved};
pub use self::vertical::VerticalFft;
use self::vertical::unit_root;
use super::Stores;
use super::panel::{line, padded};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::real::Scalar;

/// A constant for each ring of a pair that is added to results: first its small part, then its large one.
#[derive(Clone, Copy, Default)]
pub struct Means<T> {
    /// It must be zero in double precision.
    pub small: [T; 2],
    pub large: [T; 2],
}

/// The real and the imaginary parts of an array.
type Parts<T> = [*mut T; 2];

/// The arrays of [`across::modulate`].
pub struct ModulateArrays<T> {
    from: Parts<T>,
    factors: Parts<T>,
    to: Parts<T>,
}

/// The part of the time of a [`Transform`] that its passes take, out of [`WHOLE`].
const PASSES_SHARE: usize = 10;

/// The tables for one length.
pub struct Transform<T: 'static> {
    fft: VerticalFft<T>,
    /// For each lane but the first, the real and the imaginary parts of its factor at the frequencies of
    /// `places`.
    turns: Aligned<T>,
}

/// A transform with a work array that is long enough.
#[derive(Clone, Copy)]
pub struct FftArgs<'a, T: 'static> {
    fft: &'a VerticalFft<T>,
    turns: *const T,
    turn_stride: usize,
    /// Whether to write the rings past the caches, which [`Transform::can_stream`] must allow.
    streams: bool,
    work: Parts<T>,
}

fn parts<T>(arrays: [&mut [T]; 2], len: usize) -> Parts<T> {
    arrays.map(|array| array[..len].as_mut_ptr())
}

/// For arrays that are only read.
fn read_parts<T>(arrays: [&[T]; 2], len: usize) -> Parts<T> {
    arrays.map(|array| array[..len].as_ptr().cast_mut())
}

impl<T> FftKernels<T> {
    /// The radices of the lanes' DFT for `len` scalars, if passes can take them all.
    fn radices(&self, len: usize) -> Option<Radices> {
        (len > 0 && len.is_multiple_of(self.lanes))
            .then(|| Radices::of(len / self.lanes, self.registers))
            .flatten()
    }

    /// The sum of `cost` over the prime factors above 5 of the vectors in `len` scalars, if there is a [`Transform`] of
    /// this length.
    fn prime_cost(&self, len: usize, cost: impl Fn(usize) -> usize) -> Option<usize> {
        let (mut rest, mut sum) = (len / self.lanes, 0);
        if rest < self.lanes || !len.is_multiple_of(self.lanes) {
            return None;
        }
        for prime in radices::SMALL_PRIMES.into_iter().chain(radices::PRIMES) {
            while rest.is_multiple_of(prime) {
                (rest, sum) = (rest / prime, if prime > 5 { sum + cost(prime) } else { sum });
            }
        }
        (rest == 1).then_some(sum)
    }

    /// Whether there is a [`Transform`] of this length.
    pub fn has_length(&self, len: usize) -> bool {
        self.prime_cost(len, |_| 0).is_some()
    }

    /// Whether there is one with no prime factor above 5.
    pub fn is_smooth(&self, len: usize) -> bool {
        self.prime_cost(len, |_| 1) == Some(0)
    }

    /// The length of the transform in a [`Chirp`] for rings of `len` points and the orders below `orders`.
    pub fn convolution_len(&self, len: usize, orders: usize) -> usize {
        let (above, below) = Chirp::<()>::frequencies(len, orders);
        let square = self.lanes * self.lanes;
        let mut lengths = ((len + above + below).div_ceil(square)..).map(|squares| squares * square);
        lengths.find(|&len| self.is_smooth(len)).expect("some power of two is long enough")
    }
}

impl<T: Scalar> Transform<T> {
    /// For a length that the kernels have.
    pub fn new(kernels: &'static FftKernels<T>, len: usize) -> Result<Self> {
        assert!(kernels.has_length(len));
        let (lanes, vectors) = (kernels.lanes, len / kernels.lanes);
        let stride = padded::<T>(vectors + lanes);
        let mut turns = Aligned::zeroed(2 * (lanes - 1) * stride)?;
        for (j, parts) in (1..).zip(turns.chunks_exact_mut(2 * stride)) {
            for k in 0..vectors + lanes {
                let Complex { re, im } = unit_root((j * k) as u64, len as u64);
                (parts[k], parts[stride + k]) = (T::narrow(re), T::narrow(im));
            }
        }
        Ok(Self { fft: VerticalFft::split(kernels, len)?, turns })
    }

    /// Whether [`Self::synthesize`] can write these rings past the caches. With vectors of half a line that
    /// would leave eight lines half written at a time, which is slower than writing through the caches.
    fn can_stream(&self, rings: [&[T]; 2]) -> bool {
        let [north, south] = rings.map(|ring| ring.as_ptr().addr() % 64);
        self.fft.kernels.lanes == line::<T>() && self.fft.points.is_multiple_of(line::<T>()) && north == south
    }

    pub fn len(&self) -> usize {
        self.fft.len()
    }

    /// The largest of its tables.
    pub fn turns(&self) -> &[T] {
        &self.turns
    }

    #[inline]
    fn args(&self, work: Parts<T>) -> FftArgs<'_, T> {
        FftArgs {
            fft: &self.fft,
            turns: self.turns.as_ptr(),
            turn_stride: padded::<T>(self.fft.places.len()),
            streams: false,
            work,
        }
    }

    /// Transforms `work`, which is overwritten, into `rings`.
    #[inline]
    pub fn synthesize(&self, work: [&mut [T]; 2], means: Means<T>, rings: [&mut [T]; 2], ahead: &Ahead) {
        let streams =
            ahead.stores == Stores::Streamed && self.can_stream(rings.each_ref().map(|ring| &**ring));
        let (args, rings) =
            (FftArgs { streams, ..self.args(parts(work, self.len())) }, parts(rings, self.len()));
        let ahead = &Ahead { rings: if streams { RangePair::default() } else { ahead.rings }, ..*ahead };
        // SAFETY: the arrays have the transform's length, `new` made its tables, and the processor has the
        // kernels.
        unsafe {
            (self.fft.kernels.vertical.forward)(&self.fft, args.work, ahead, 0..PASSES_SHARE);
            (self.fft.kernels.across.forward)(&args, rings, means, ahead, PASSES_SHARE..WHOLE);
        }
    }

    /// Transforms `rings`, each with a constant added, into `work`.
    #[inline]
    pub fn project(&self, rings: [&[T]; 2], added: [T; 2], work: [&mut [T]; 2], ahead: &Ahead) {
        let (args, rings) = (self.args(parts(work, self.len())), read_parts(rings, self.len()));
        let means = Means { large: added, ..Means::default() };
        // SAFETY: as in `synthesize`; the rings are only read.
        unsafe {
            (self.fft.kernels.across.transposed)(&args, rings, means, ahead, 0..WHOLE - PASSES_SHARE);
            (self.fft.kernels.vertical.transposed)(&self.fft, args.work, ahead, WHOLE - PASSES_SHARE..WHOLE);
        }
    }
}

/// The [`FftKernels`] of the vector type `$v` with scalars `$t`.
macro_rules! fft_kernels {
    ($features:tt, $v:ty, $t:ty) => {{
        use std::ops::Range;

        use $crate::kernel::fft::interpolation::{InterpolationArgs, rows};
        use $crate::kernel::fft::{Ahead, FftArgs, FftKernels, VerticalFft, Interleaved, ModulateArrays, across, passes};
        FftKernels {
            lanes: <$v>::LANES,
            registers: <$v>::TUNING.registers,
            interleaved: directed!(fft_points, fft_points_transposed $features passes::interleaved::<$v, TRANSPOSED>, (a: &Interleaved<$t>)),
            vertical: directed!(fft_passes, fft_passes_transposed $features passes::split::<$v, TRANSPOSED>, (a: &VerticalFft<$t>, b: [*mut $t; 2], c: &Ahead, d: Range<usize>)),
            across: directed!(fft_finish, fft_start $features across::across::<$v, TRANSPOSED>, (a: &FftArgs<$t>, b: [*mut $t; 2], c: Means<$t>, d: &Ahead, e: Range<usize>)),
            interpolate: Directed {
                forward: entry!(fft_interpolate $features rows::synthesize::<$v>, (a: &InterpolationArgs<$t>)),
                transposed: entry!(fft_interpolate_transposed $features rows::project::<$v>, (a: &InterpolationArgs<$t>)),
            },
            filter: entry!(fft_filter $features across::filter::<$v>, (a: &FftArgs<$t>, b: *const $t, c: $t)),
            modulate: entry!(fft_modulate $features across::modulate::<$v>, (a: ModulateArrays<$t>, b: usize, c: [$t; 2], d: Means<$t>)),
        }
    }};
}

pub(in crate::kernel) use fft_kernels;
