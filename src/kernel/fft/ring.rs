//! The FFT for each length of ring. With L lanes in a vector, the first of these that fits:
//!
//! 1. [`Transform`], for L times a number of at least L whose prime factors are at most 61, unless they
//!    would cost more than interpolation.
//! 2. [`Interpolation`], for multiples of 4 from 96 on, or from 120 on with 16 lanes.
//! 3. [`Chirp`], from 200 on, if there is a prime factor above 61. With smaller ones RustFFT is faster.
//! 4. RustFFT.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::Arc;

use bytemuck::cast_slice_mut;
use rustfft::{Fft, FftDirection};

use crate::base::error::Result;
use crate::base::memory;
use crate::kernel::fft::interpolation::{FineRing, Interpolation};
use crate::kernel::fft::radices::Radices;
use crate::kernel::fft::window::InterpolationWindow;
use crate::kernel::fft::{Ahead, Chirp, FftKernels, Means, RangePair, Transform};
use crate::kernel::{Compiled, Direction, Kernels, Real};

/// Shorter rings are left to RustFFT, whatever their factors.
const LEAST_INTERPOLATION: usize = 96;
/// Likewise, if they cannot be interpolated.
const LEAST_CONVOLUTION: usize = 200;

// Costs count operations on a vector, for each vector of a ring's points.
/// A pass of a prime radix p costs p and this much.
const PRIME_PASS: usize = 8;
/// The lanes' DFT and the packing, for each vector of the ring that they run on.
const SMOOTH_FFT: usize = 42;
/// Making rows and taking them apart, beyond the DFT across the lanes.
const ROWS: usize = 6;

/// What interpolation costs beyond a smooth FFT on the ring itself.
fn interpolation_excess<T: Real>(len: usize, fine_len: usize) -> usize {
    let taps = InterpolationWindow::of_precision::<T>().width + 2;
    (2 * taps + ROWS + SMOOTH_FFT * fine_len / len).saturating_sub(SMOOTH_FFT)
}

/// Which FFT a ring gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// With the operations that its prime radices above 5 take for each vector.
    Direct(usize),
    /// With the length of the finer ring.
    Interpolation(usize),
    /// With the length of the convolution.
    Convolution(usize),
    General,
}

impl Algorithm {
    /// For rings of `len` points that carry the orders below `orders`.
    pub fn choose<T: Real>(kernels: &Kernels<T>, len: usize, orders: usize) -> Self {
        let Some(fft) = &kernels.fft else { return Self::General };
        if fft.is_smooth(len) {
            return Self::Direct(0);
        }
        let interpolates = len >= LEAST_INTERPOLATION && fft.interpolates(len);
        let fine_len = interpolates.then(|| fft.fine_len(len, orders));
        let primes = fft.prime_cost(len, |prime| prime + PRIME_PASS);
        match (primes, fine_len) {
            (Some(primes), Some(fine_len)) if primes > interpolation_excess::<T>(len, fine_len) => {
                Self::Interpolation(fine_len)
            }
            (Some(primes), _) => Self::Direct(primes),
            (None, Some(fine_len)) => Self::Interpolation(fine_len),
            (None, None) if len >= LEAST_CONVOLUTION && Radices::of(len, fft.registers).is_none() => {
                Self::Convolution(fft.convolution_len(len, orders))
            }
            (None, None) => Self::General,
        }
    }

    /// About the bytes of its tables for rings of `len` points, apart from those that other lengths share.
    fn bytes<T: Real>(self, kernels: &Kernels<T>, len: usize) -> usize {
        let complex = 2 * size_of::<T>();
        match self {
            Self::Direct(_) => (len + len / 8) * complex + 1024,
            Self::Interpolation(circle) => Interpolation::bytes(own(kernels), len, circle),
            Self::Convolution(circle) => (len + circle) * complex,
            Self::General => 2 * len * complex,
        }
    }
}

/// About the bytes of the FFTs for some rings, each given by its length and its orders, from the pole on.
pub fn table_bytes<T: Real>(kernels: &Kernels<T>, rings: impl Iterator<Item = (usize, usize)>) -> usize {
    let (mut bytes, mut last_ring, mut last_circle) = (0, None, None);
    for ring @ (len, orders) in rings {
        if last_ring.replace(ring) != Some(ring) {
            let algorithm = Algorithm::choose(kernels, len, orders);
            bytes += algorithm.bytes(kernels, len);
            if let Algorithm::Interpolation(circle) = algorithm
                && last_circle.replace(circle) != Some(circle)
            {
                bytes += FineRing::bytes(own(kernels), circle);
            }
        }
    }
    bytes
}

fn own<T>(kernels: &Kernels<T>) -> &FftKernels<T> {
    kernels.fft.as_ref().expect("the algorithm was chosen for these kernels")
}

/// Σ z(k) exp(ikφ) at the points of a ring, between a work array and a pair of rings.
#[derive(Clone)]
pub enum RingFft<T: 'static> {
    Direct(Arc<Transform<T>>),
    Interpolation(Arc<Interpolation<T>>),
    Convolution(Arc<Chirp<T>>),
    General(Arc<dyn Fft<T>>),
}

/// The tables under `key`, which are made if they are not there.
fn shared<K: Hash + Eq, V>(
    made: &mut HashMap<K, Arc<V>>,
    key: K,
    make: impl FnOnce() -> Result<V>,
) -> Result<Arc<V>> {
    memory::announce::<(K, V)>(1)?;
    made.try_reserve(1).map_err(|_| memory::exhausted::<(K, Arc<V>)>(2 * made.len()))?;
    Ok(match made.entry(key) {
        Entry::Occupied(entry) => entry.get().clone(),
        Entry::Vacant(entry) => entry.insert(Arc::new(make()?)).clone(),
    })
}

/// By the lengths of the ring and of the finer one.
type Interpolations<T> = HashMap<(usize, usize), Arc<Interpolation<T>>>;

/// Those that some rings need.
fn interpolations<T: Real>(
    kernels: &'static Kernels<T>,
    rings: impl Iterator<Item = (usize, usize)>,
) -> Result<Interpolations<T>> {
    let mut keys = Vec::new();
    for (len, orders) in rings {
        if let Algorithm::Interpolation(circle) = Algorithm::choose(kernels, len, orders) {
            memory::reserve(&mut keys, 1)?;
            keys.push((len, circle));
        }
    }
    keys.sort_unstable();
    keys.dedup();
    let (mut fine_rings, mut wanted) = (HashMap::new(), memory::with_capacity(keys.len())?);
    for &(len, circle) in &keys {
        wanted.push((len, shared(&mut fine_rings, circle, || FineRing::new(own(kernels), circle))?));
    }
    let mut made = HashMap::new();
    for (key, tables) in keys.into_iter().zip(Interpolation::all(&wanted)?) {
        shared(&mut made, key, || Ok(tables))?;
    }
    Ok(made)
}

impl<T: Real> RingFft<T> {
    /// The FFTs of some rings, each given by its length and its orders. They share their tables where they
    /// can.
    pub fn all(
        kernels: &'static Kernels<T>,
        rings: impl ExactSizeIterator<Item = (usize, usize)> + Clone,
    ) -> Result<Vec<Self>> {
        let interpolations = interpolations(kernels, rings.clone())?;
        let (mut transforms, mut chirps) = (HashMap::new(), HashMap::new());
        let mut transform = |len| shared(&mut transforms, len, || Transform::new(own(kernels), len));
        let (mut general, mut exact) = (T::fft_maker(), f64::fft_maker());
        let mut ffts = memory::with_capacity(rings.len())?;
        for (len, orders) in rings {
            ffts.push(match Algorithm::choose(kernels, len, orders) {
                Algorithm::Direct(_) => Self::Direct(transform(len)?),
                Algorithm::Interpolation(circle) => {
                    Self::Interpolation(interpolations[&(len, circle)].clone())
                }
                Algorithm::Convolution(circle) => {
                    Self::Convolution(shared(&mut chirps, (len, orders), || {
                        Chirp::new(transform(circle)?, &*exact(circle, FftDirection::Inverse)?, len, orders)
                    })?)
                }
                Algorithm::General => Self::General(general(len, FftDirection::Inverse)?),
            });
        }
        Ok(ffts)
    }

    /// The length of the work array. It has z(k) at k and z(−k) at this length less k, for k up to half the
    /// ring's.
    #[inline]
    pub fn circle(&self) -> usize {
        match self {
            Self::Direct(transform) => transform.len(),
            Self::Interpolation(tables) => tables.circle(),
            Self::Convolution(chirp) => chirp.circle(),
            Self::General(fft) => fft.len(),
        }
    }

    /// The scalars of scratch that it needs besides.
    pub fn scratch_len(&self) -> usize {
        match self {
            Self::Interpolation(tables) => tables.scratch_len(),
            Self::General(fft) => 2 * (fft.len() + fft.get_inplace_scratch_len()),
            Self::Direct(_) | Self::Convolution(_) => 0,
        }
    }

    /// What the caller must multiply z(±k) by, before synthesis and after analysis, for k up to half the
    /// circle.
    #[inline]
    pub fn gains(&self) -> Option<&[T]> {
        if let Self::Interpolation(tables) = self { Some(tables.gains()) } else { None }
    }

    /// The tables that it expects to have been fetched.
    pub fn tables(&self, direction: Direction) -> RangePair {
        match self {
            Self::Direct(transform) => RangePair::halves(transform.turns()),
            Self::Interpolation(tables) => RangePair::halves(tables.weights(direction)),
            Self::Convolution(_) | Self::General(_) => RangePair::default(),
        }
    }

    fn general(
        fft: &dyn Fft<T>,
        kernels: &Kernels<T>,
        (from, added): ([&[T]; 2], [T; 2]),
        (to, means): ([&mut [T]; 2], Means<T>),
        scratch: &mut [T],
    ) {
        let len = fft.len();
        let (pairs, scratch) = scratch.split_at_mut(2 * len);
        kernels.interleave(from.map(|part| &part[..len]), added, pairs);
        fft.process_with_scratch(cast_slice_mut(pairs), cast_slice_mut(scratch));
        kernels.separate(pairs, means, to.map(|part| &mut part[..len]));
    }

    /// From `work`, which is overwritten, to the rings, with `means` added.
    #[inline]
    pub fn synthesize(
        &self,
        kernels: &Kernels<T>,
        work: [&mut [T]; 2],
        means: Means<T>,
        rings: [&mut [T]; 2],
        scratch: &mut [T],
        ahead: &Ahead,
    ) {
        match self {
            Self::Direct(transform) => transform.synthesize(work, means, rings, ahead),
            Self::Interpolation(tables) => tables.synthesize(work, means, rings, scratch, ahead),
            Self::Convolution(chirp) => chirp.synthesize(work, means, rings, ahead),
            Self::General(fft) => Self::general(
                &**fft,
                kernels,
                (work.map(|part| &*part), [T::zero(); 2]),
                (rings, means),
                scratch,
            ),
        }
    }

    /// The transpose: from the rings, each with a constant added, to `work`.
    #[inline]
    pub fn project(
        &self,
        kernels: &Kernels<T>,
        rings: [&[T]; 2],
        added: [T; 2],
        work: [&mut [T]; 2],
        scratch: &mut [T],
        ahead: &Ahead,
    ) {
        match self {
            Self::Direct(transform) => transform.project(rings, added, work, ahead),
            Self::Interpolation(tables) => tables.project(rings, added, work, scratch, ahead),
            Self::Convolution(chirp) => chirp.project(rings, added, work, ahead),
            Self::General(fft) => {
                Self::general(&**fft, kernels, (rings, added), (work, Means::default()), scratch)
            }
        }
    }
}
