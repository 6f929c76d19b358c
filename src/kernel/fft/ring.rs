//! The FFT for each length of ring: the kernels' own where it is faster, and otherwise RustFFT's.

use std::collections::HashMap;
use std::sync::Arc;

use bytemuck::cast_slice_mut;
use rustfft::{Fft, FftDirection};

use crate::base::error::Result;
use crate::kernel::fft::{Ahead, Chirp, Means, Transform};
use crate::kernel::{Compiled, FftMaker, Kernels, Real};

/// Shorter rings are left to RustFFT, whatever their factors.
const LEAST_CONVOLUTION: usize = 200;

/// Which FFT a ring gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    Direct,
    /// With the length of the convolution.
    Convolution(usize),
    General,
}

impl Algorithm {
    /// For rings of `len` points that carry the orders below `orders`.
    pub fn choose<T>(kernels: &Kernels<T>, len: usize, orders: usize) -> Self {
        let without = |len: usize, prime: usize| {
            (0..usize::BITS).fold(len, |len, _| if len.is_multiple_of(prime) { len / prime } else { len })
        };
        match &kernels.fft {
            Some(fft) if fft.has_length(len) => Self::Direct,
            Some(fft) if len >= LEAST_CONVOLUTION && [2, 3, 5, 7].into_iter().fold(len, without) > 1 => {
                Self::Convolution(fft.convolution_len(len, orders))
            }
            _ => Self::General,
        }
    }

    /// About how many complex numbers its tables hold.
    pub fn table_len(self, len: usize) -> usize {
        match self {
            Self::Direct => len + len / 8,
            Self::Convolution(circle) => len + circle,
            Self::General => 2 * len,
        }
    }
}

/// Σ z(k) exp(ikφ) at the points of a ring, between a work array and a pair of rings.
#[derive(Clone)]
pub enum RingFft<T: 'static> {
    Direct(Arc<Transform<T>>),
    Convolution(Arc<Chirp<T>>),
    General(Arc<dyn Fft<T>>),
}

/// Makes FFTs that share their tables.
pub struct Planner<T: 'static> {
    kernels: &'static Kernels<T>,
    general: FftMaker<T>,
    exact: FftMaker<f64>,
    transforms: HashMap<usize, Arc<Transform<T>>>,
    chirps: HashMap<(usize, usize), Arc<Chirp<T>>>,
}

impl<T: Real> Planner<T> {
    pub fn new(kernels: &'static Kernels<T>) -> Self {
        Self {
            kernels,
            general: T::fft_maker(),
            exact: f64::fft_maker(),
            transforms: HashMap::new(),
            chirps: HashMap::new(),
        }
    }

    fn transform(&mut self, len: usize) -> Result<Arc<Transform<T>>> {
        if !self.transforms.contains_key(&len) {
            let kernels = self.kernels.fft.as_ref().expect("the algorithm was chosen for these kernels");
            self.transforms.insert(len, Arc::new(Transform::new(kernels, len)?));
        }
        Ok(self.transforms[&len].clone())
    }

    pub fn plan(&mut self, len: usize, orders: usize) -> Result<RingFft<T>> {
        Ok(match Algorithm::choose(self.kernels, len, orders) {
            Algorithm::Direct => RingFft::Direct(self.transform(len)?),
            Algorithm::Convolution(circle) => {
                if !self.chirps.contains_key(&(len, orders)) {
                    let exact = (self.exact)(circle, FftDirection::Inverse)?;
                    let chirp = Chirp::new(self.transform(circle)?, &*exact, len, orders)?;
                    self.chirps.insert((len, orders), Arc::new(chirp));
                }
                RingFft::Convolution(self.chirps[&(len, orders)].clone())
            }
            Algorithm::General => RingFft::General((self.general)(len, FftDirection::Inverse)?),
        })
    }
}

impl<T: Real> RingFft<T> {
    /// The length of the work array. It has z(k) at k and z(−k) at this length less k, for k up to half the ring's.
    pub fn circle(&self) -> usize {
        match self {
            Self::Direct(transform) => transform.len(),
            Self::Convolution(chirp) => chirp.circle(),
            Self::General(fft) => fft.len(),
        }
    }

    /// The scalars of scratch that it needs besides.
    pub fn scratch_len(&self) -> usize {
        if let Self::General(fft) = self { 2 * (fft.len() + fft.get_inplace_scratch_len()) } else { 0 }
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
            Self::Convolution(chirp) => chirp.project(rings, added, work, ahead),
            Self::General(fft) => {
                Self::general(&**fft, kernels, (rings, added), (work, Means::default()), scratch)
            }
        }
    }
}
