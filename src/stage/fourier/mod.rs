//! The sums over orders for one mirror pair of rings.
//!
//! Both directions use the same FFT, with exp(+ikφ), since analysis is the transpose of synthesis. Orders
//! that a ring is too short to carry are folded onto it.

mod phases;

use std::collections::HashMap;
use std::sync::Arc;

use self::phases::Phases;
use super::buffer::{PairValues, split_order_zero};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::timers::{Clock, timed};
use crate::kernel::fft::pack::{Placement, rounded_orders};
use crate::kernel::fft::ring::{Planner, RingFft};
use crate::kernel::fft::{Ahead, Means, MemoryRange};
use crate::kernel::panel::padded;
use crate::kernel::{Kernels, Real, Stores};
use crate::recipe::pairs::RingPair;

/// What transforms one ring pair.
struct PairFft<T: 'static> {
    fft: RingFft<T>,
    phases: Option<Arc<Phases>>,
    len: usize,
    orders: usize,
}

impl<T: Real> PairFft<T> {
    /// Where the kernels can put or find `orders` orders in the FFT's own work array, if they can.
    fn direct(&self, orders: usize) -> Option<Placement> {
        let rounded = rounded_orders::<T>(orders);
        let fits = self.phases.is_none() && orders > 0 && 2 * rounded <= self.len;
        fits.then(|| Placement { up: 0, down: self.fft.circle(), orders: rounded })
    }

    /// Calls `visit(index in the spectrum, index in the work array, count)` on stretches of the frequencies
    /// below `orders` in size, which it folds onto those of the ring. Frequency 0 is at `center`.
    fn fold(&self, center: usize, orders: usize, mut visit: impl FnMut(usize, usize, usize)) {
        let (len, upper) = (self.len, self.len / 2 + 1);
        let (mut from, end) = (center + 1 - orders, center + orders);
        let mut folded = (len - orders.saturating_sub(1) % len) % len;
        while from < end {
            let count = (end - from).min(if folded < upper { upper } else { len } - folded);
            visit(from, if folded < upper { folded } else { folded + self.fft.circle() - len }, count);
            (from, folded) = (from + count, (folded + count) % len);
        }
    }
}

/// The scratch of one thread.
#[derive(Default)]
pub struct FourierWorkspace<T> {
    /// The work array of the FFT, with one more frequency at the end: real parts, and then imaginary parts.
    work: Aligned<T>,
    /// Likewise the spectrum by signed frequency, when it cannot go straight to its place in `work`.
    spread: Aligned<T>,
    fft: Aligned<T>,
    /// The addresses of the last ring pair's input.
    last: [usize; 2],
}

/// One ring pair's part in a transform.
#[derive(Clone, Copy)]
pub struct PairTask {
    pub pair: usize,
    /// The orders that are stored for it.
    pub live: usize,
    /// A factor for the northern and for the southern ring.
    pub weights: [f64; 2],
}

pub struct FourierStage<T: 'static> {
    ffts: Vec<PairFft<T>>,
    kernels: &'static Kernels<T>,
    block_size: usize,
    pub longest: usize,
    /// The scalars in each part of the work array and of the spectrum, and in the FFT's scratch.
    work_len: usize,
    spread_len: usize,
    fft_scratch: usize,
    field_bytes: usize,
}

/// The real and the imaginary parts in an array.
fn parts<T>(values: &mut [T], len: usize) -> [&mut [T]; 2] {
    let (re, im) = values.split_at_mut(len);
    [re, im]
}

fn reborrowed<'a, T>(parts: &'a mut [&mut [T]; 2]) -> [&'a mut [T]; 2] {
    parts.each_mut().map(|part| &mut **part)
}

fn halves<T>(values: &[T]) -> [MemoryRange; 2] {
    let (first, second) = values.split_at(values.len() / 2);
    [first, second].map(MemoryRange::of)
}

impl<T: Real> FourierStage<T> {
    /// `orders` is mmax + 1.
    pub fn new(
        kernels: &'static Kernels<T>,
        pairs: &[RingPair],
        block_size: usize,
        orders: usize,
    ) -> Result<Self> {
        let mut planner = Planner::new(kernels);
        let mut phases: HashMap<u64, Arc<Phases>> = HashMap::new();
        let mut ffts = memory::with_capacity(pairs.len())?;
        for pair in pairs {
            let key = pair.first_longitude.to_bits();
            if pair.first_longitude != 0.0 && !phases.contains_key(&key) {
                phases.try_reserve(1).map_err(|_| memory::exhausted::<[u64; 4]>(phases.len()))?;
                phases.insert(key, Arc::new(Phases::new(pair.first_longitude, orders)?));
            }
            let fft = planner.plan(pair.len, pair.orders)?;
            ffts.push(PairFft { fft, phases: phases.get(&key).cloned(), len: pair.len, orders: pair.orders });
        }
        let most = |size: fn(&PairFft<T>) -> usize| ffts.iter().map(size).max().unwrap_or(0);
        Ok(Self {
            kernels,
            block_size,
            longest: most(|pair| pair.len),
            work_len: padded::<T>(most(|pair| pair.fft.circle()) + 1),
            spread_len: padded::<T>(2 * rounded_orders::<T>(orders)),
            fft_scratch: most(|pair| pair.fft.scratch_len()),
            field_bytes: pairs.iter().map(|pair| 2 * pair.len * size_of::<T>()).sum(),
            ffts,
        })
    }

    /// Makes the scratch large enough.
    pub fn prepare(&self, scratch: &mut FourierWorkspace<T>) -> Result<()> {
        scratch.work.ensure(2 * self.work_len)?;
        scratch.spread.ensure(2 * self.spread_len)?;
        scratch.fft.ensure(self.fft_scratch)
    }

    /// What to fetch during the FFT: this ring pair's output, and the next ring pair's input, which is taken to be as far
    /// from this one's as this one's was from the last.
    fn ahead(&self, inputs: [MemoryRange; 2], outputs: [MemoryRange; 2], last: &mut [usize; 2]) -> Ahead {
        let last = std::mem::replace(last, inputs.map(|range| range.address));
        let [a, b] = [0, 1].map(|i| MemoryRange {
            address: inputs[i].address.wrapping_mul(2).wrapping_sub(last[i]) % (1 << (usize::BITS - 1)),
            ..inputs[i]
        });
        if self.field_bytes > self.kernels.tuning.caches.small_field_bytes {
            Ahead { inputs: [a, b], outputs, stores: self.kernels.tuning.stores(self.field_bytes) }
        } else {
            Ahead::default()
        }
    }

    /// Computes the northern and the southern ring, and only reads the values.
    pub fn synthesize(
        &self,
        task: PairTask,
        values: &mut PairValues<T>,
        rings: [&mut [T]; 2],
        scratch: &mut FourierWorkspace<T>,
    ) {
        let pair = &self.ffts[task.pair];
        let (orders, circle) = (pair.orders.min(task.live), pair.fft.circle());
        if orders == 0 {
            return rings.into_iter().for_each(|ring| ring.fill(T::zero()));
        }
        let (weights, mut work) = (task.weights.map(T::narrow), parts(&mut scratch.work, self.work_len));
        if let Some(placement) = pair.direct(orders) {
            placement.pack(
                self.kernels,
                values.cells(orders),
                self.block_size,
                weights,
                reborrowed(&mut work),
            );
            for part in &mut work {
                part[orders..circle + 1 - orders].fill(T::zero());
                part[0] = T::zero();
            }
        } else {
            let (center, mut spread) =
                (rounded_orders::<T>(orders), parts(&mut scratch.spread, self.spread_len));
            let placement = Placement { up: center, down: center, orders: center };
            placement.pack(
                self.kernels,
                values.cells(orders),
                self.block_size,
                weights,
                reborrowed(&mut spread),
            );
            if let Some(phases) = &pair.phases {
                phases.turn(reborrowed(&mut spread), center, orders);
            }
            for (work, spread) in work.iter_mut().zip(spread) {
                spread[center] = T::zero();
                work[..circle].fill(T::zero());
                pair.fold(center, orders, |from, to, count| {
                    work[to..][..count]
                        .iter_mut()
                        .zip(&spread[from..])
                        .for_each(|(sum, &value)| *sum += value);
                });
            }
        }
        // The means are added after the FFT, which then rounds only what varies along the ring.
        let [even, odd] = values.order_zero();
        let [north, south] =
            [task.weights[0] * (even + odd), task.weights[1] * (even - odd)].map(split_order_zero::<T>);
        let means = Means { small: [north[1], south[1]], large: [north[0], south[0]] };
        let ahead = self.ahead(
            halves(values.cells(orders)),
            rings.each_ref().map(|ring| MemoryRange::of(ring)),
            &mut scratch.last,
        );
        timed(
            Clock::Fft,
            || 0,
            || pair.fft.synthesize(self.kernels, work, means, rings, &mut scratch.fft, &ahead),
        );
    }

    /// The transpose of [`Self::synthesize`].
    pub fn project(
        &self,
        task: PairTask,
        rings: [&[T]; 2],
        values: &mut PairValues<T>,
        scratch: &mut FourierWorkspace<T>,
    ) {
        let pair = &self.ffts[task.pair];
        let (orders, circle) = (pair.orders.min(task.live), pair.fft.circle());
        if task.live == 0 {
            return;
        }
        // In single precision the means are found in double precision, and kept out of the FFT.
        let sums = rings.map(|ring| if T::SINGLE { self.kernels.ring_sum(ring) } else { 0.0 });
        let added = sums.map(|sum| if T::SINGLE { T::narrow(-sum / pair.len as f64) } else { T::zero() });
        let stores = self.kernels.tuning.stores(self.field_bytes);
        let outputs =
            if stores == Stores::Streamed { Default::default() } else { halves(values.cells(task.live)) };
        let ahead = self.ahead(rings.map(MemoryRange::of), outputs, &mut scratch.last);
        let (weights, mut work) = (task.weights.map(T::narrow), parts(&mut scratch.work, self.work_len));
        timed(
            Clock::Fft,
            || 0,
            || pair.fft.project(self.kernels, rings, added, reborrowed(&mut work), &mut scratch.fft, &ahead),
        );
        for (part, sum) in work.iter_mut().zip(sums) {
            part[0] = if T::SINGLE { T::narrow(sum) } else { part[0] };
            part[circle] = part[0];
        }
        if let Some(placement) = pair.direct(orders).filter(|_| orders == task.live) {
            placement.unpack(self.kernels, work, weights, values.cells(task.live), self.block_size, stores);
        } else {
            let (center, mut spread) =
                (rounded_orders::<T>(task.live), parts(&mut scratch.spread, self.spread_len));
            for (work, spread) in work.iter().zip(&mut spread) {
                spread[..2 * center].fill(T::zero());
                pair.fold(center, orders, |to, from, count| {
                    spread[to..][..count].copy_from_slice(&work[from..][..count])
                });
            }
            if let Some(phases) = &pair.phases {
                phases.turn(reborrowed(&mut spread), center, orders);
            }
            let placement = Placement { up: center, down: center, orders: center };
            placement.unpack(self.kernels, spread, weights, values.cells(task.live), self.block_size, stores);
        }
        if T::SINGLE && orders > 0 {
            let [north, south] = [0, 1].map(|i| sums[i] * task.weights[i]);
            values.set_order_zero([north + south, north - south]);
        }
    }
}
