//! The FFT for each length of ring. With L lanes in a vector, the first of these that fits:
//!
//! 1. [`Transform`], for L times a number of at least L whose prime factors are at most 61, unless they
//!    would cost more than interpolation.
//! 2. [`Interpolation`], for multiples of 4 from 96 on, or from 120 on with 16 lanes.
//! 3. [`Chirp`], from 200 on, unless the length [`suits_rustfft`].
//! 4. RustFFT.
//!
//! The second and the third can make their tables **on demand**, in a thread's scratch. A ring that is not to store
//! its tables therefore takes one of those if it is long enough, whatever its factors.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::Arc;

use bytemuck::cast_slice_mut;
use rustfft::{Fft, FftDirection};

use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::kernel::fft::interpolation::{FineCosts, FineRing, Interpolation};
use crate::kernel::fft::radices::without_factors;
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

/// Whether RustFFT is quick for a length. Its vector passes take the prime factors up to 11. If those leave more than a
/// 13, it takes up to four times as long.
pub fn suits_rustfft(len: usize) -> bool {
    without_factors(len, &[2, 3, 5, 7, 11]) <= 13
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

/// The FFT of a ring, as plain data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RingDesign {
    pub len: usize,
    /// It carries the orders below this.
    pub orders: usize,
    pub algorithm: Algorithm,
    /// Whether the plan holds the ring's own tables, even if they could be made on demand.
    pub is_stored: bool,
}

/// The function that designs the FFT for a length, its orders, and whether its tables are stored.
pub fn designer<T: Real>(kernels: &Kernels<T>) -> impl FnMut(usize, usize, bool) -> RingDesign {
    let (mut costs, mut last) = (FineCosts::NONE, None::<RingDesign>);
    move |len, orders, is_stored| {
        let alike = last.filter(|last| (last.len, last.orders, last.is_stored) == (len, orders, is_stored));
        *last.insert(alike.unwrap_or_else(|| {
            let algorithm = Algorithm::choose(kernels, [len, orders], is_stored, &mut costs);
            RingDesign { len, orders, algorithm, is_stored }
        }))
    }
}

impl Algorithm {
    fn choose<T: Real>(
        kernels: &Kernels<T>,
        [len, orders]: [usize; 2],
        is_stored: bool,
        costs: &mut FineCosts,
    ) -> Self {
        let Some(fft) = &kernels.fft else { return Self::General };
        let interpolates = len >= LEAST_INTERPOLATION && fft.interpolates(len);
        let is_on_demand = !is_stored && (interpolates || len >= LEAST_CONVOLUTION);
        let primes = if is_on_demand { None } else { fft.prime_cost(len, |prime| prime + PRIME_PASS) };
        if primes == Some(0) {
            return Self::Direct(0);
        }
        match (primes, interpolates.then(|| fft.fine_len([len, orders], is_stored, costs))) {
            (Some(primes), Some(fine_len)) if primes > interpolation_excess::<T>(len, fine_len) => {
                Self::Interpolation(fine_len)
            }
            (Some(primes), _) => Self::Direct(primes),
            (None, Some(fine_len)) => Self::Interpolation(fine_len),
            (None, None) if is_on_demand || (len >= LEAST_CONVOLUTION && !suits_rustfft(len)) => {
                Self::Convolution(fft.convolution_len(len, orders))
            }
            (None, None) => Self::General,
        }
    }
}

impl RingDesign {
    /// About the bytes of its tables, apart from those that other lengths share.
    fn bytes<T: Real>(self, kernels: &Kernels<T>) -> usize {
        let (Self { len, is_stored, .. }, complex) = (self, 2 * size_of::<T>());
        match self.algorithm {
            Algorithm::Direct(_) => (len + len / 8) * complex + 1024,
            Algorithm::Interpolation(circle) if is_stored => {
                size_of::<Interpolation<T>>() + Interpolation::weight_bytes(own(kernels), len, circle)
            }
            Algorithm::Convolution(circle) if is_stored => (len + circle) * complex,
            Algorithm::Interpolation(_) => size_of::<Interpolation<T>>(),
            Algorithm::Convolution(_) => size_of::<Convolution<T>>(),
            Algorithm::General => 2 * len * complex,
        }
    }
}

/// About the bytes of the FFTs for some rings, from the pole on.
pub fn table_bytes<T: Real>(kernels: &Kernels<T>, rings: impl Iterator<Item = RingDesign>) -> usize {
    let (mut bytes, mut last_ring, mut longest) = (0, None, [0; 2]);
    for ring in rings.filter(|&ring| last_ring.replace(ring) != Some(ring)) {
        bytes += ring.bytes(kernels);
        // What lengths share is counted whenever it grows, as it does towards the equator.
        match ring.algorithm {
            Algorithm::Interpolation(circle) if circle > longest[0] => {
                (bytes, longest[0]) = (bytes + FineRing::bytes(own(kernels), circle), circle);
            }
            Algorithm::Convolution(circle) if circle > longest[1] => {
                (bytes, longest[1]) = (bytes + circle * 2 * (size_of::<T>() + size_of::<f64>()), circle);
            }
            _ => {}
        }
    }
    bytes
}

fn own<T>(kernels: &Kernels<T>) -> &FftKernels<T> {
    kernels.fft.as_ref().expect("the algorithm was chosen for these kernels")
}

/// A convolution, with its tables if it stores them.
pub struct Convolution<T: 'static> {
    chirp: Chirp<T>,
    tables: Option<Aligned<T>>,
}

impl<T: Real> Convolution<T> {
    fn new(chirp: Chirp<T>, is_stored: bool) -> Result<Self> {
        let mut tables = is_stored.then(|| Aligned::zeroed(chirp.tables_len())).transpose()?;
        if let Some(tables) = &mut tables {
            chirp.make_tables(tables, &mut Aligned::zeroed(chirp.scratch_len())?);
        }
        Ok(Self { chirp, tables })
    }
}

/// The scratch of one thread, for the FFTs of one plan.
#[derive(Default)]
pub struct FftWorkspace<T> {
    scratch: Aligned<T>,
    /// The tables that were last made on demand, with the address of their FFT and their direction.
    tables: Aligned<T>,
    made_for: Option<(usize, Direction)>,
}

impl<T: Real> FftWorkspace<T> {
    /// Makes it large enough for FFTs with at most these [`RingFft::scratch_lens`].
    pub fn ensure(&mut self, [scratch, tables]: [usize; 2]) -> Result<()> {
        self.made_for = None;
        self.scratch.ensure(scratch)?;
        self.tables.ensure(tables)
    }

    #[cfg(test)]
    pub fn of_garbage(lens: [usize; 2]) -> Self {
        let [mut scratch, mut tables] = lens.map(|len| Aligned::zeroed(len).unwrap());
        scratch.iter_mut().chain(tables.iter_mut()).for_each(|value| *value = T::nan());
        Self { scratch, tables, made_for: None }
    }

    /// The tables of an FFT and its scratch. Those that are not `stored` are made, unless they were the last.
    #[inline]
    fn with<'a, F>(
        &'a mut self,
        (fft, direction): (&Arc<F>, Direction),
        stored: Option<&'a [T]>,
        make: impl FnOnce(&mut [T], &mut [T]),
    ) -> (&'a [T], &'a mut [T]) {
        let key = (Arc::as_ptr(fft).addr(), direction);
        if stored.is_none() && self.made_for.replace(key) != Some(key) {
            make(&mut self.tables, &mut self.scratch);
        }
        (stored.unwrap_or_else(|| &self.tables), &mut self.scratch)
    }

    #[inline]
    fn weights<'a>(&'a mut self, of: &'a Arc<Interpolation<T>>, way: Direction) -> (&'a [T], &'a mut [T]) {
        self.with((of, way), of.stored_weights(way), |weights, scratch| {
            of.make_weights(way, weights, scratch)
        })
    }

    fn chirp<'a>(&'a mut self, of: &'a Arc<Convolution<T>>) -> &'a [T] {
        let make = |tables: &mut [T], scratch: &mut [T]| of.chirp.make_tables(tables, scratch);
        self.with((of, Direction::Forward), of.tables.as_deref(), make).0
    }
}

/// Σ z(k) exp(ikφ) at the points of a ring, between a work array and a pair of rings.
#[derive(Clone)]
pub enum RingFft<T: 'static> {
    Direct(Arc<Transform<T>>),
    Interpolation(Arc<Interpolation<T>>),
    Convolution(Arc<Convolution<T>>),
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
    rings: impl Iterator<Item = RingDesign>,
) -> Result<Interpolations<T>> {
    let mut keys = Vec::new();
    for RingDesign { len, algorithm, is_stored, .. } in rings {
        if let Algorithm::Interpolation(circle) = algorithm {
            memory::reserve(&mut keys, 1)?;
            keys.push((len, circle, is_stored));
        }
    }
    keys.sort_unstable();
    keys.dedup();
    let (mut fine_rings, mut wanted) = (HashMap::new(), memory::with_capacity(keys.len())?);
    for &(len, circle, is_stored) in &keys {
        wanted.push((
            len,
            shared(&mut fine_rings, circle, || FineRing::new(own(kernels), circle))?,
            is_stored,
        ));
    }
    let mut made = HashMap::new();
    for ((len, circle, _), tables) in keys.into_iter().zip(Interpolation::all(&wanted)?) {
        shared(&mut made, (len, circle), || Ok(tables))?;
    }
    Ok(made)
}

impl<T: Real> RingFft<T> {
    /// The FFTs of some rings. They share their tables where they can.
    pub fn all(
        kernels: &'static Kernels<T>,
        rings: impl ExactSizeIterator<Item = RingDesign> + Clone,
    ) -> Result<Vec<Self>> {
        let interpolations = interpolations(kernels, rings.clone())?;
        let (mut transforms, mut chirps) = (HashMap::new(), HashMap::new());
        let mut transform = |len| shared(&mut transforms, len, || Transform::new(own(kernels), len));
        let (mut general, mut exact) = (T::fft_maker(), f64::fft_maker());
        let mut ffts = memory::with_capacity(rings.len())?;
        for RingDesign { len, orders, algorithm, is_stored } in rings {
            ffts.push(match algorithm {
                Algorithm::Direct(_) => Self::Direct(transform(len)?),
                Algorithm::Interpolation(circle) => {
                    Self::Interpolation(interpolations[&(len, circle)].clone())
                }
                Algorithm::Convolution(circle) => {
                    Self::Convolution(shared(&mut chirps, (len, orders), || {
                        let exact = exact(circle, FftDirection::Inverse)?;
                        Convolution::new(Chirp::new(transform(circle)?, exact, len, orders), is_stored)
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
            Self::Convolution(convolution) => convolution.chirp.circle(),
            Self::General(fft) => fft.len(),
        }
    }

    /// The scalars of scratch that it needs besides, and of the tables that it makes on demand.
    pub fn scratch_lens(&self) -> [usize; 2] {
        match self {
            Self::Interpolation(tables) => {
                let is_stored = tables.stored_weights(Direction::Forward).is_some();
                [tables.scratch_len(), if is_stored { 0 } else { tables.weights_len() }]
            }
            Self::Convolution(convolution) if convolution.tables.is_none() => {
                [convolution.chirp.scratch_len(), convolution.chirp.tables_len()]
            }
            Self::General(fft) => [2 * (fft.len() + fft.get_inplace_scratch_len()), 0],
            Self::Direct(_) | Self::Convolution(_) => [0; 2],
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
            Self::Interpolation(tables) => {
                tables.stored_weights(direction).map(RangePair::halves).unwrap_or_default()
            }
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
        workspace: &mut FftWorkspace<T>,
        ahead: &Ahead,
    ) {
        match self {
            Self::Direct(transform) => transform.synthesize(work, means, rings, ahead),
            Self::Interpolation(tables) => {
                tables.synthesize(work, means, rings, workspace.weights(tables, Direction::Forward), ahead)
            }
            Self::Convolution(convolution) => {
                convolution.chirp.synthesize(work, means, rings, workspace.chirp(convolution), ahead)
            }
            Self::General(fft) => Self::general(
                &**fft,
                kernels,
                (work.map(|part| &*part), [T::zero(); 2]),
                (rings, means),
                &mut workspace.scratch,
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
        workspace: &mut FftWorkspace<T>,
        ahead: &Ahead,
    ) {
        match self {
            Self::Direct(transform) => transform.project(rings, added, work, ahead),
            Self::Interpolation(tables) => {
                tables.project(rings, added, work, workspace.weights(tables, Direction::Transposed), ahead)
            }
            Self::Convolution(convolution) => {
                convolution.chirp.project(rings, added, work, workspace.chirp(convolution), ahead)
            }
            Self::General(fft) => Self::general(
                &**fft,
                kernels,
                (rings, added),
                (work, Means::default()),
                &mut workspace.scratch,
            ),
        }
    }
}
