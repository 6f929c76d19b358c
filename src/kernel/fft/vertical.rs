//! The plan of a complex FFT, with exp(+2πi jk/n), that does the same in every lane. Both paths use it.
//!
//! It works in place and decimates in frequency, so it takes its points in their natural order and leaves the
//! frequencies at the `places`. Its transpose is the same DFT, from the places to the natural order.

use num_complex::Complex;
use rustfft::FftDirection;

use super::radices::{PRIMES, Radices};
use super::table::FftKernels;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::kernel::Compiled;

/// The pairs ±k of a prime's DFT whose sums are in registers at a time.
pub const PAIRS_AT_ONCE: usize = 3;

/// exp(2πi · numerator / denominator), from an angle of at most π/4, so that it is right to the last place.
pub fn unit_root(numerator: u64, denominator: u64) -> Complex<f64> {
    let quarters = 4 * (numerator % denominator);
    let nearest = (quarters + denominator / 2) / denominator;
    let rest = quarters as f64 - (nearest * denominator) as f64;
    let Complex { re, im } = Complex::cis(std::f64::consts::FRAC_PI_2 * rest / denominator as f64);
    let (re, im) = [(re, im), (-im, re), (-re, -im), (im, -re)][nearest as usize % 4];
    Complex { re, im }
}

fn narrowed<T: Scalar>(value: Complex<f64>) -> [T; 2] {
    [T::narrow(value.re), T::narrow(value.im)]
}

/// The first so many powers of a primitive root of a prime.
fn powers(prime: usize, count: usize) -> Result<Vec<usize>> {
    let of = |base: usize| std::iter::successors(Some(1), move |power| Some(power * base % prime));
    let is_primitive = |&base: &usize| of(base).take(prime - 1).skip(1).all(|power| power != 1);
    let mut powers = memory::with_capacity(count)?;
    powers.extend(of((2..prime).find(is_primitive).expect("every prime has a primitive root")).take(count));
    Ok(powers)
}

/// Splits stretches of `span` points into `radix` shorter ones.
pub struct FftPass<T> {
    pub radix: usize,
    pub span: usize,
    /// For each short DFT of a stretch, a factor for all its outputs but the first.
    pub twiddles: Vec<[T; 2]>,
    /// Only for a radix that has no codelet: the powers gᵃ of a primitive root, and exp(2πi gᵃ/p).
    pub powers: Vec<usize>,
    pub roots: Vec<[T; 2]>,
}

impl<T: Scalar> FftPass<T> {
    fn new(radix: usize, span: usize) -> Result<Self> {
        let exponents = (0..span / radix * (radix - 1)).map(|i| i / (radix - 1) * (i % (radix - 1) + 1));
        let twiddles = memory::collect(exponents.map(|k| narrowed(unit_root(k as u64, span as u64))))?;
        let powers = if PRIMES.contains(&radix) { powers(radix, radix + PAIRS_AT_ONCE)? } else { Vec::new() };
        let roots = memory::collect(powers.iter().map(|&k| narrowed(unit_root(k as u64, radix as u64))))?;
        Ok(Self { radix, span, twiddles, powers, roots })
    }
}

/// The last pass, for a large prime: see [`super::rader`].
pub struct Rader<T: 'static> {
    /// gᵃ, for a below p − 1.
    pub powers: Vec<usize>,
    pub inner: VerticalFft<T>,
    /// The spectrum of the other factor of the convolution, at the places of `inner`.
    pub spectrum: Vec<[T; 2]>,
}

impl<T: Scalar> Rader<T> {
    fn new(kernels: &'static FftKernels<T>, [prime, len]: [usize; 2]) -> Result<Self> {
        let radices = Radices::of(len, kernels.registers).expect("the convolution has radices");
        let (inner, powers) = (VerticalFft::with(kernels, len, radices, 2)?, powers(prime, prime - 1)?);
        let exact = f64::fft_maker()(len, FftDirection::Inverse)?;
        let mut series = memory::filled(len + exact.get_inplace_scratch_len(), Complex::ZERO)?;
        let (series, scratch) = series.split_at_mut(len);
        for k in 0..prime - 1 {
            let root =
                |exponent: usize| unit_root(powers[exponent % (prime - 1)] as u64, prime as u64) / len as f64;
            (series[k], series[(len - k) % len]) = (root(prime - 1 - k), root(k));
        }
        exact.process_with_scratch(series, scratch);
        let mut spectrum = memory::filled(len, [T::zero(); 2])?;
        for (&place, &value) in inner.places.iter().zip(&*series) {
            spectrum[place as usize / (2 * kernels.lanes)] = narrowed(value);
        }
        Ok(Self { powers, inner, spectrum })
    }
}

/// The tables for the DFT of each lane of an array. A **point** is a vector of real parts and one of imaginary parts.
pub struct VerticalFft<T: 'static> {
    pub(super) kernels: &'static FftKernels<T>,
    pub(super) passes: Vec<FftPass<T>>,
    pub(super) rader: Option<Box<Rader<T>>>,
    pub points: usize,
    /// How often the passes call their prefetcher.
    pub(super) fetches: usize,
    /// Where the passes leave each frequency, in scalars, and the first few again.
    pub places: Vec<u32>,
}

impl<T: Scalar> VerticalFft<T> {
    /// For separate arrays of `len` real and `len` imaginary parts, with no prime factor above 61.
    pub(super) fn split(kernels: &'static FftKernels<T>, len: usize) -> Result<Self> {
        let radices = Radices::of(len / kernels.lanes, kernels.registers).expect("the length has radices");
        Self::with(kernels, len / kernels.lanes, radices, 1)
    }

    /// For one array of so many whole points, which must have [`Radices::of_any`].
    pub fn interleaved(kernels: &'static FftKernels<T>, points: usize) -> Result<Self> {
        Self::with(
            kernels,
            points,
            Radices::of_any(points, kernels.registers).expect("the length has radices"),
            2,
        )
    }

    /// For points that are `step` vectors apart.
    fn with(kernels: &'static FftKernels<T>, points: usize, radices: Radices, step: usize) -> Result<Self> {
        let (mut passes, mut span) = (memory::with_capacity(radices.list().len())?, points);
        for radix in radices.list() {
            passes.push(FftPass::new(radix, span)?);
            span /= radix;
        }
        let place = |frequency: usize| {
            let digits = |(place, rest): (usize, usize), pass: &FftPass<T>| {
                (place + rest % pass.radix * (pass.span / pass.radix), rest / pass.radix)
            };
            let (place, rest) = passes.iter().fold((0, frequency % points), digits);
            ((place + rest) * step * kernels.lanes) as u32
        };
        let fetches = |pass: &FftPass<T>| {
            if pass.roots.is_empty() { 1 } else { (pass.radix / 2).div_ceil(PAIRS_AT_ONCE) }
        };
        Ok(Self {
            kernels,
            rader: radices.rader.map(|lengths| Rader::new(kernels, lengths).map(Box::new)).transpose()?,
            points,
            fetches: passes.iter().map(|pass| points / pass.radix * fetches(pass)).sum(),
            places: memory::collect((0..points + kernels.lanes).map(place))?,
            passes,
        })
    }

    /// The scalars in each part of its points.
    pub(super) fn len(&self) -> usize {
        self.points * self.kernels.lanes
    }

    /// The scalars of scratch that [`Self::run`] needs.
    pub fn scratch_len(&self) -> usize {
        self.rader.as_ref().map_or(0, |rader| 2 * rader.inner.len())
    }

    /// Whether the points in their natural order can lie outside the work array.
    pub fn has_outer_pass(&self) -> bool {
        self.passes.first().is_some_and(|pass| pass.span > pass.radix && pass.roots.is_empty())
    }
}
