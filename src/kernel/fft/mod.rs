//! A complex FFT, with exp(+2πi jk/n), on separate real and imaginary arrays.
//!
//! A ring pair is already in that form, so this FFT reads and writes the caller's rings directly, and fetches
//! the next ring pair while it computes. With that and the width of AVX-512 it is much faster here than a
//! general library, which serves the lengths and processors that this one does not.
//!
//! A length n is taken as n / LANES vectors. Each lane gets an FFT of its own in place, with no shuffles, and
//! a last step transposes squares of vectors and transforms across the lanes. Lengths with large prime factors
//! become convolutions, after Bluestein.

mod chirp;
pub(super) mod codelets;
pub mod pack;
pub(super) mod passes;
pub mod ring;

use num_complex::Complex;

pub use self::chirp::Chirp;
use super::Stores;
use super::isa::table::Directed;
use super::panel::{line, padded};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;

/// A constant for each ring of a pair that is added to results: first its small part, then its large one.
#[derive(Clone, Copy, Default)]
pub struct Means<T> {
    /// It must be zero in double precision.
    pub small: [T; 2],
    pub large: [T; 2],
}

/// Memory that is only prefetched, so it need not be valid.
#[derive(Clone, Copy, Default)]
pub struct MemoryRange {
    pub address: usize,
    pub bytes: usize,
}

impl MemoryRange {
    pub fn of<T>(values: &[T]) -> Self {
        Self { address: values.as_ptr().addr(), bytes: size_of_val(values) }
    }
}

/// What will be needed soon, and how this FFT's outputs are best written.
#[derive(Clone, Copy, Default)]
pub struct Ahead {
    pub inputs: [MemoryRange; 2],
    pub outputs: [MemoryRange; 2],
    pub stores: Stores,
}

/// The real and the imaginary parts of an array.
type Parts<T> = [*mut T; 2];

/// The arrays of [`passes::modulate`].
pub struct ModulateArrays<T> {
    from: Parts<T>,
    factors: Parts<T>,
    to: Parts<T>,
}

/// The loops of one instruction set, which the processor is known to have.
pub struct FftKernels<T: 'static> {
    pub(super) lanes: usize,
    pub(super) vertical: Directed<unsafe fn(&FftArgs<T>, &Ahead)>,
    pub(super) across: Directed<Across<T>>,
    pub(super) filter: unsafe fn(&FftArgs<T>, *const T, T),
    pub(super) modulate: Modulate<T>,
}

type Across<T> = unsafe fn(&FftArgs<T>, Parts<T>, Means<T>);
type Modulate<T> = unsafe fn(ModulateArrays<T>, usize, [T; 2], Means<T>);

/// Splits stretches of `span` vectors into `radix` shorter ones.
struct Pass<T> {
    radix: usize,
    span: usize,
    twiddles: Vec<T>,
}

/// The tables for one length.
pub struct Transform<T: 'static> {
    kernels: &'static FftKernels<T>,
    passes: Vec<Pass<T>>,
    vectors: usize,
    /// Where the passes leave each frequency, in scalars, and the first few again.
    places: Vec<u32>,
    /// For each lane but the first, the real and the imaginary parts of its factor at those frequencies.
    turns: Aligned<T>,
}

/// A transform with a work array that is long enough.
#[derive(Clone, Copy)]
pub struct FftArgs<'a, T: 'static> {
    transform: &'a Transform<T>,
    turns: *const T,
    turn_stride: usize,
    /// Whether to write the rings past the caches, which [`Transform::can_stream`] must allow.
    streams: bool,
    work: Parts<T>,
}

/// exp(2πi · numerator / denominator), from an angle of at most π/4, so that it is right to the last place.
fn unit_root(numerator: u64, denominator: u64) -> Complex<f64> {
    let quarters = 4 * (numerator % denominator);
    let nearest = (quarters + denominator / 2) / denominator;
    let rest = quarters as f64 - (nearest * denominator) as f64;
    let Complex { re, im } = Complex::cis(std::f64::consts::FRAC_PI_2 * rest / denominator as f64);
    let (re, im) = [(re, im), (-im, re), (-re, -im), (im, -re)][nearest as usize % 4];
    Complex { re, im }
}

/// The radices of a number of vectors, and what is left of it.
fn radices(mut vectors: usize) -> (Vec<usize>, usize) {
    let mut radices = Vec::new();
    for radix in [5, 3, 8, 4, 2] {
        // Two passes of 4 beat one of 8 and one of 2.
        while vectors.is_multiple_of(radix) && !(radix == 8 && vectors == 16) {
            radices.push(radix);
            vectors /= radix;
        }
    }
    // The last pass has no twiddle factors, which saves most on the largest radix.
    radices.sort_unstable();
    (radices, vectors)
}

fn parts<T>(arrays: [&mut [T]; 2], len: usize) -> Parts<T> {
    arrays.map(|array| array[..len].as_mut_ptr())
}

/// For arrays that are only read.
fn read_parts<T>(arrays: [&[T]; 2], len: usize) -> Parts<T> {
    arrays.map(|array| array[..len].as_ptr().cast_mut())
}

impl<T> FftKernels<T> {
    /// Whether there is a [`Transform`] of this length.
    pub fn has_length(&self, len: usize) -> bool {
        len.is_multiple_of(self.lanes) && len >= self.lanes * self.lanes && radices(len / self.lanes).1 == 1
    }

    /// The length of the transform in a [`Chirp`] for rings of `len` points and the orders below `orders`.
    pub fn convolution_len(&self, len: usize, orders: usize) -> usize {
        let (above, below) = Chirp::<()>::frequencies(len, orders);
        let square = self.lanes * self.lanes;
        let mut lengths = ((len + above + below).div_ceil(square)..).map(|squares| squares * square);
        lengths.find(|&len| self.has_length(len)).expect("some power of two is long enough")
    }
}

impl<T: Scalar> Transform<T> {
    /// For a length that the kernels have.
    pub fn new(kernels: &'static FftKernels<T>, len: usize) -> Result<Self> {
        assert!(kernels.has_length(len));
        let (lanes, vectors) = (kernels.lanes, len / kernels.lanes);
        let (mut passes, mut span) = (Vec::new(), vectors);
        for radix in radices(vectors).0 {
            let mut twiddles = memory::with_capacity(2 * span / radix * (radix - 1))?;
            for turn in (0..span / radix)
                .flat_map(|i| (1..radix).map(move |r| unit_root((i * r) as u64, span as u64)))
            {
                twiddles.extend([turn.re, turn.im].map(T::narrow));
            }
            passes.push(Pass { radix, span, twiddles });
            span /= radix;
        }
        let place = |frequency: usize| {
            let digits = |(place, rest): (usize, usize), pass: &Pass<T>| {
                (place + rest % pass.radix * (pass.span / pass.radix), rest / pass.radix)
            };
            (passes.iter().fold((0, frequency), digits).0 * lanes) as u32
        };
        let places = memory::collect((0..vectors + lanes).map(|frequency| place(frequency % vectors)))?;
        let stride = padded::<T>(vectors + lanes);
        let mut turns = Aligned::zeroed(2 * (lanes - 1) * stride)?;
        for (j, parts) in (1..).zip(turns.chunks_exact_mut(2 * stride)) {
            for k in 0..vectors + lanes {
                let Complex { re, im } = unit_root((j * k) as u64, len as u64);
                (parts[k], parts[stride + k]) = (T::narrow(re), T::narrow(im));
            }
        }
        Ok(Self { kernels, passes, vectors, places, turns })
    }

    /// Whether [`Self::synthesize`] can write these rings past the caches. With vectors of half a line that
    /// would leave eight lines half written at a time, which is slower than writing through the caches.
    fn can_stream(&self, rings: [&[T]; 2]) -> bool {
        let [north, south] = rings.map(|ring| ring.as_ptr().addr() % 64);
        self.kernels.lanes == line::<T>() && self.vectors.is_multiple_of(line::<T>()) && north == south
    }

    pub fn len(&self) -> usize {
        self.vectors * self.kernels.lanes
    }

    fn args(&self, work: Parts<T>) -> FftArgs<'_, T> {
        FftArgs {
            transform: self,
            turns: self.turns.as_ptr(),
            turn_stride: padded::<T>(self.places.len()),
            streams: false,
            work,
        }
    }

    /// Transforms `work`, which is overwritten, into `rings`.
    pub fn synthesize(&self, work: [&mut [T]; 2], means: Means<T>, rings: [&mut [T]; 2], ahead: &Ahead) {
        let streams =
            ahead.stores == Stores::Streamed && self.can_stream(rings.each_ref().map(|ring| &**ring));
        let (args, rings) =
            (FftArgs { streams, ..self.args(parts(work, self.len())) }, parts(rings, self.len()));
        let ahead = &Ahead { outputs: if streams { Default::default() } else { ahead.outputs }, ..*ahead };
        // SAFETY: the arrays have the transform's length, `new` made its tables, and the processor has the kernels.
        unsafe {
            (self.kernels.vertical.forward)(&args, ahead);
            (self.kernels.across.forward)(&args, rings, means);
        }
    }

    /// Transforms `rings`, each with a constant added, into `work`.
    pub fn project(&self, rings: [&[T]; 2], added: [T; 2], work: [&mut [T]; 2], ahead: &Ahead) {
        let (args, rings) = (self.args(parts(work, self.len())), read_parts(rings, self.len()));
        // SAFETY: as in `synthesize`; the rings are only read.
        unsafe {
            (self.kernels.across.transposed)(&args, rings, Means { large: added, ..Means::default() });
            (self.kernels.vertical.transposed)(&args, ahead);
        }
    }
}
