//! The Fourier stage of a pass, with the ring pairs divided among the threads.
//!
//! A thread writes only the cells and the rings of its own pairs. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use super::buffer::Buffer;
use super::exchange::PairCells;
use super::fourier::stand_ins::{self, StandIns};
use super::fourier::{NextTask, PairTask};
use super::{BlockTeam, BlockWorkspace, Blocks};
use crate::base::timers::Clock;
use crate::call::{Call, GridArray};
use crate::kernel::Real;
use crate::kernel::fft::RangePair;

/// The least scalars of a field that a thread takes at a time.
const SCALARS_AT_ONCE: usize = 1 << 14;
/// A thread cannot prefetch the first of the ring pairs that it takes, so it takes as many as leave it this
/// many shares.
const SHARES: usize = 32;

/// One array of one field, on ring pairs that are copied together.
struct RingWork {
    pairs: Range<usize>,
    field: usize,
    /// Its index among those of the route.
    array: usize,
}

impl<T: Real> Blocks<T> {
    /// Between the buffer and the grid values. The fields take a ring pair one after another, so that its tables are
    /// read from memory once.
    pub fn fourier(&self, call: &Call<T>, team: &mut BlockTeam<T>, buffer: &mut Buffer<T>) {
        let (_timer, threads, buffer) = (Clock::Fourier.start(), team.size(), &*buffer);
        let (band, arrays) = (&self.band, call.route.arrays.len());
        let together = stand_ins::pairs_at_once::<T>(&call.points);
        let at_once = if threads == 1 {
            band.len().max(1)
        } else {
            SCALARS_AT_ONCE.div_ceil(2 * self.fourier.longest).max(band.len() / (SHARES * threads))
        };
        let at_once = at_once.next_multiple_of(together);
        let looks_ahead = call.points.reordering.is_none() && self.fourier.looks_ahead(call.batch * arrays);
        team.spread(threads, band.clone().step_by(at_once), |workspace, first| {
            let (end, mut waiting) = (band.end.min(first + at_once), None);
            for first in (first..end).step_by(together).filter(|&pair| self.pairs[pair].has_rings()) {
                for field in 0..call.fields {
                    for array in 0..arrays {
                        let next = RingWork { pairs: first..end.min(first + together), field, array };
                        if let Some(work) = &waiting {
                            // SAFETY: each pair goes to one thread.
                            unsafe {
                                self.transform(call, buffer, work, looks_ahead.then_some(&next), workspace)
                            };
                        }
                        waiting = Some(next);
                    }
                }
            }
            if let Some(work) = &waiting {
                // SAFETY: as above.
                unsafe { self.transform(call, buffer, work, None, workspace) };
            }
        });
    }

    /// Does some work, and prefetches the `next`.
    ///
    /// # Safety
    /// No other thread may touch those ring pairs meanwhile.
    unsafe fn transform(
        &self,
        call: &Call<T>,
        buffer: &Buffer<T>,
        work: &RingWork,
        next: Option<&RingWork>,
        workspace: &mut BlockWorkspace<T>,
    ) {
        let (array, points) = (call.route.arrays[work.array], call.points.field(work.field));
        let sides = workspace.rings.each_mut().map(|side| &mut side[..]);
        let mut rings =
            StandIns::new(call.kernels, points, call.part, &self.pairs[work.pairs.clone()], sides);
        if !call.makes_grid() {
            rings.gather(call.input(array.index));
        }
        for (index, pair) in work.pairs.clone().enumerate() {
            let array = call.route.array_on(array, pair);
            let mut task = self.pair_task(call, work, array, pair);
            task.next = next.map(|next| self.next_task(call, next, index, work.pairs.len()));
            let cells = PairCells {
                call,
                buffer,
                pair,
                rings: self.pairs[pair].rings,
                field: work.field,
                component: array.component,
            };
            // SAFETY: the caller's, and each ring is in one pair.
            unsafe {
                let mut values = cells.fetch(&mut workspace.pair);
                if call.makes_grid() {
                    let targets = rings.targets(index, &call.output(array.index));
                    self.fourier.synthesize(task, &mut values, targets, &mut workspace.fourier);
                } else {
                    task.is_reused |= !cells.is_in_place();
                    let sources = rings.sources(index, call.input(array.index));
                    self.fourier.project(task, sources, &mut values, &mut workspace.fourier);
                    cells.put(&mut values);
                }
            }
        }
        if call.makes_grid() {
            // SAFETY: the caller's.
            unsafe { rings.scatter(&call.output(array.index)) };
        }
    }

    fn pair_task(&self, call: &Call<T>, work: &RingWork, array: GridArray, pair: usize) -> PairTask {
        let following = call.route.arrays.get(work.array + 1);
        let has_derivative = following.is_some_and(|&next| call.route.array_on(next, pair).is_derivative);
        let factor = |ring: usize| call.route.ring_factor(&call.grid.ring_list()[ring], array);
        PairTask {
            pair,
            live: call.live_waves(pair, array.component),
            weights: self.pairs[pair].rings.map(|ring| ring.map_or(0.0, factor)),
            is_derivative: array.is_derivative,
            is_reused: if call.makes_grid() { !call.points.is_in_place() } else { has_derivative },
            slot: call.slot(work.field, array.component),
            slots: call.slots(),
            next: None,
        }
    }

    /// What to prefetch of the next work during one of the `count` FFTs before it.
    fn next_task(&self, call: &Call<T>, next: &RingWork, index: usize, count: usize) -> NextTask {
        let (array, pair) = (call.route.arrays[next.array], &self.pairs[next.pairs.start]);
        let (points, address) = (call.points.field(next.field), call.grid_address(array.index));
        let share = if count == 1 { pair.len } else { pair.len / count };
        let [north, south] = [pair.rings[0].or(pair.rings[1]), pair.rings[1].or(pair.rings[0])]
            .map(|ring| points.ahead::<T>(address, ring.unwrap_or(0), index * share, share));
        NextTask {
            pair: next.pairs.start,
            live: call.live_waves(next.pairs.start, array.component),
            rings: RangePair { starts: [north.start, south.start], bytes: north.bytes.max(south.bytes) },
            ring_runs: north.runs,
        }
    }
}
