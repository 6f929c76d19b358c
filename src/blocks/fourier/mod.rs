//! The sums over orders for one mirror pair of rings.
//!
//! Both directions use the same FFT, with exp(+ikφ), since analysis is the transpose of synthesis. Orders
//! that a ring is too short to carry are folded onto it.

mod lookahead;
pub mod stand_ins;

use std::collections::HashMap;
use std::sync::Arc;

use bytemuck::fill_zeroes;

use self::lookahead::CellTracker;
pub use self::lookahead::NextTask;
use super::buffer::PairValues;
use crate::arrays::split_order_zero;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::timers::Clock;
use crate::kernel::fft::pack::{PairFactors, Placement, rounded_orders};
use crate::kernel::fft::phases::Phases;
use crate::kernel::fft::ring::{FftWorkspace, RingFft};
use crate::kernel::fft::{Means, RangePair};
use crate::kernel::panel::padded;
use crate::kernel::{Direction, Kernels, Real};
use crate::recipe::Recipe;
use crate::recipe::pairs::RingPair;

/// The phases of a ring pair's first longitude.
enum Turn<T> {
    None,
    Stored(Arc<Phases<T>>),
    /// With that longitude.
    OnDemand(f64),
}

/// What transforms one ring pair.
struct PairFft<T: 'static> {
    fft: RingFft<T>,
    /// Where its tables for each [`Direction`] lie. Asking the FFT would wait for memory.
    tables: [RangePair; 2],
    turn: Turn<T>,
    len: usize,
    orders: usize,
}

impl<T: Real> PairFft<T> {
    /// Where the kernels can put or find `stored` orders in the FFT's own work array, if there is room and
    /// none of the first `orders` is folded.
    fn direct(&self, orders: usize, stored: usize) -> Option<Placement> {
        let (rounded, circle) = (rounded_orders::<T>(stored), self.fft.circle());
        let fits = orders > 0 && 2 * orders <= self.len && 2 * rounded <= circle;
        fits.then_some(Placement { up: 0, down: circle, orders: rounded })
    }

    /// Applies the FFT's gains to the work array, which holds `orders` orders that were folded.
    fn amplify(&self, work: &mut [T], orders: usize) {
        if let Some(gains) = self.fft.gains() {
            let gains = &gains[..orders.min(self.len / 2 + 1)];
            work.iter_mut().zip(gains).for_each(|(value, &gain)| *value *= gain);
            let below = work[..self.fft.circle()].iter_mut().rev();
            below.zip(gains.iter().skip(1)).for_each(|(value, &gain)| *value *= gain);
        }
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
    fft: FftWorkspace<T>,
    /// The phases that were last made on demand, with their longitude.
    phases: (Phases<T>, Option<f64>),
    tracker: CellTracker,
}

/// One ring pair's part in a transform.
#[derive(Clone, Copy)]
pub struct PairTask {
    pub pair: usize,
    /// The orders that are stored for it.
    pub live: usize,
    /// A factor for the northern and for the southern ring.
    pub weights: [f64; 2],
    /// Whether the rings are the derivative of the values by the angle along them. A projection then adds to the values.
    pub is_derivative: bool,
    /// Whether what it writes is read again at once, and so should stay in the caches.
    pub is_reused: bool,
    /// This slot's index among those that take the ring pair one after another, and their number.
    pub slot: usize,
    pub slots: usize,
    pub next: Option<NextTask>,
}

pub struct FourierStage<T: 'static> {
    ffts: Vec<PairFft<T>>,
    kernels: &'static Kernels<T>,
    block_size: usize,
    waves: usize,
    order_step: usize,
    pub longest: usize,
    /// The scalars in each part of the work array and of the spectrum, and in the FFT's scratch.
    work_len: usize,
    spread_len: usize,
    fft_scratch: [usize; 2],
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

impl<T: Real> FourierStage<T> {
    pub fn new(kernels: &'static Kernels<T>, pairs: &[RingPair], recipe: &Recipe) -> Result<Self> {
        let (block_size, orders) = (recipe.block_size, recipe.waves);
        let ring_ffts = RingFft::all(kernels, pairs.iter().map(RingPair::fft))?;
        let mut phases: HashMap<u64, Arc<Phases<T>>> = HashMap::new();
        let mut ffts = memory::with_capacity(pairs.len())?;
        for (pair, fft) in pairs.iter().zip(ring_ffts) {
            let key = pair.first_longitude.to_bits();
            if pair.first_longitude != 0.0 && pair.is_stored && !phases.contains_key(&key) {
                phases.try_reserve(1).map_err(|_| memory::exhausted::<[u64; 4]>(phases.len()))?;
                phases.insert(key, Arc::new(Phases::new(pair.first_longitude, recipe.order_step, orders)?));
            }
            let tables = [Direction::Forward, Direction::Transposed].map(|direction| fft.tables(direction));
            let turn = match phases.get(&key) {
                Some(phases) => Turn::Stored(phases.clone()),
                None if pair.first_longitude == 0.0 => Turn::None,
                None => Turn::OnDemand(pair.first_longitude),
            };
            ffts.push(PairFft { fft, tables, turn, len: pair.len, orders: pair.orders });
        }
        let most = |size: fn(&PairFft<T>) -> usize| ffts.iter().map(size).max().unwrap_or(0);
        Ok(Self {
            kernels,
            block_size,
            waves: orders,
            order_step: recipe.order_step,
            longest: most(|pair| pair.len),
            work_len: padded::<T>(most(|pair| pair.fft.circle()) + 1),
            spread_len: padded::<T>(2 * rounded_orders::<T>(orders)),
            fft_scratch: [most(|pair| pair.fft.scratch_lens()[0]), most(|pair| pair.fft.scratch_lens()[1])],
            field_bytes: pairs.iter().map(|pair| 2 * pair.len * size_of::<T>()).sum(),
            ffts,
        })
    }

    /// Makes the scratch large enough.
    pub fn prepare(&self, scratch: &mut FourierWorkspace<T>) -> Result<()> {
        scratch.work.ensure(2 * self.work_len)?;
        scratch.spread.ensure(2 * self.spread_len)?;
        scratch.phases.0.reserve(self.waves)?;
        scratch.fft.ensure(self.fft_scratch)
    }

    /// The factors of a spectrum that is in the work array.
    fn factors<'a>(&'a self, task: PairTask, made: &'a mut (Phases<T>, Option<f64>)) -> PairFactors<'a, T> {
        let pair = &self.ffts[task.pair];
        let phases = match &pair.turn {
            Turn::None => None,
            Turn::Stored(phases) => Some(&**phases),
            &Turn::OnDemand(longitude) => {
                if made.1.replace(longitude) != Some(longitude) {
                    made.0.set(longitude, self.order_step, self.waves);
                }
                Some(&made.0)
            }
        };
        let weights = task.weights.map(T::narrow);
        PairFactors { weights, gains: pair.fft.gains(), phases, differentiates: task.is_derivative }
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
            return rings.into_iter().for_each(fill_zeroes);
        }
        let (factors, mut work) =
            (self.factors(task, &mut scratch.phases), parts(&mut scratch.work, self.work_len));
        let cells = values.cells(orders);
        let ahead = self.ahead(task, Direction::Forward, cells, &mut scratch.tracker);
        if let Some(placement) = pair.direct(orders, orders) {
            placement.pack(self.kernels, cells, self.block_size, factors, reborrowed(&mut work));
            for part in &mut work {
                fill_zeroes(&mut part[orders..circle + 1 - orders]);
                part[0] = T::zero();
            }
        } else {
            let (center, mut spread) =
                (rounded_orders::<T>(orders), parts(&mut scratch.spread, self.spread_len));
            let placement = Placement { up: center, down: center, orders: center };
            let factors = PairFactors { gains: None, ..factors };
            placement.pack(self.kernels, cells, self.block_size, factors, reborrowed(&mut spread));
            for (work, spread) in work.iter_mut().zip(spread) {
                spread[center] = T::zero();
                fill_zeroes(&mut work[..circle]);
                pair.fold(center, orders, |from, to, count| {
                    work[to..][..count]
                        .iter_mut()
                        .zip(&spread[from..])
                        .for_each(|(sum, &value)| *sum += value);
                });
                pair.amplify(work, orders);
            }
        }
        // The means are added after the FFT, which then rounds only what varies along the ring.
        let [even, odd] = if task.is_derivative { [0.0; 2] } else { values.order_zero() };
        let [north, south] =
            [task.weights[0] * (even + odd), task.weights[1] * (even - odd)].map(split_order_zero::<T>);
        let means = Means { small: [north[1], south[1]], large: [north[0], south[0]] };
        Clock::Fft.time(|| pair.fft.synthesize(self.kernels, work, means, rings, &mut scratch.fft, &ahead));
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
        let cells = values.cells(task.live);
        let ahead = self.ahead(task, Direction::Transposed, cells, &mut scratch.tracker);
        let (factors, mut work) =
            (self.factors(task, &mut scratch.phases), parts(&mut scratch.work, self.work_len));
        Clock::Fft.time(|| {
            pair.fft.project(self.kernels, rings, added, reborrowed(&mut work), &mut scratch.fft, &ahead)
        });
        if let Some(placement) = pair.direct(orders, task.live) {
            for part in &mut work {
                part[circle] = part[0];
                if orders < task.live {
                    fill_zeroes(&mut part[orders..placement.orders]);
                    fill_zeroes(&mut part[circle + 1 - placement.orders..circle + 1 - orders]);
                }
            }
            placement.unpack(self.kernels, work, factors, cells, self.block_size, ahead.stores);
        } else {
            let (center, mut spread) =
                (rounded_orders::<T>(task.live), parts(&mut scratch.spread, self.spread_len));
            for ((work, spread), sum) in work.iter_mut().zip(&mut spread).zip(sums) {
                pair.amplify(work, orders);
                if T::SINGLE {
                    // The multiples of the ring's length are folded onto the mean.
                    work[0] = T::narrow(sum);
                }
                fill_zeroes(&mut spread[..2 * center]);
                pair.fold(center, orders, |to, from, count| {
                    spread[to..][..count].copy_from_slice(&work[from..][..count])
                });
            }
            let placement = Placement { up: center, down: center, orders: center };
            let factors = PairFactors { gains: None, ..factors };
            placement.unpack(self.kernels, spread, factors, cells, self.block_size, ahead.stores);
        }
        if T::SINGLE && orders > 0 && !task.is_derivative {
            let [north, south] = [0, 1].map(|i| sums[i] * task.weights[i]);
            values.set_order_zero([north + south, north - south]);
        }
    }
}
