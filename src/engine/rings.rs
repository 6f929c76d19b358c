//! The Fourier stage of a pass, with the ring pairs divided among the threads.
//!
//! A thread writes only the cells and the rings of its own pairs. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use super::call::{Call, Pass, Slot, Weighting};
use super::exchange::Exchange;
use super::route::GridPart;
use super::team::Workspace;
use crate::kernel::Real;
use crate::kernel::fft::RangePair;
use crate::stage::buffer::{Buffer, PairValues};
use crate::stage::fourier::stand_ins::{self, StandIns};
use crate::stage::fourier::{NextTask, PairTask};

/// The least scalars of a field that a thread takes at a time.
const SCALARS_AT_ONCE: usize = 1 << 14;
/// A thread cannot prefetch the first of the ring pairs that it takes, so it takes as many as leave it this
/// many turns.
const TURNS: usize = 32;

/// One array of one field, on ring pairs that are copied together.
#[derive(Clone)]
struct RingWork {
    pairs: Range<usize>,
    slot: Slot,
    part: GridPart,
    /// Whether the component's derivative comes next.
    has_derivative: bool,
}

type Visit<'a, T> = dyn Fn(&mut Workspace<T>, &RingWork, Option<&RingWork>) + Sync + 'a;

impl<T: Real> Call<'_, T> {
    /// Calls `visit` with each piece of work, and with the one that the thread will take next if that is worth
    /// prefetching. The fields take a ring pair one after another, so that its tables are read from memory once.
    fn spread_pairs(&self, pass: &Pass, visit: &Visit<T>) {
        let (engine, parts) = (self.engine, self.route.parts);
        let (band, threads) = (&engine.band, engine.pool.threads());
        let together = stand_ins::pairs_at_once::<T>(&self.points);
        let at_once = if threads == 1 {
            band.len().max(1)
        } else {
            SCALARS_AT_ONCE.div_ceil(2 * engine.fourier.longest).max(band.len() / (TURNS * threads))
        };
        let at_once = at_once.next_multiple_of(together);
        let looks_ahead =
            self.points.reordering.is_none() && engine.fourier.looks_ahead(self.nfields * parts.len());
        self.team.spread(band.clone().step_by(at_once), |workspace, first| {
            let (end, mut waiting) = (band.end.min(first + at_once), None);
            for first in (first..end).step_by(together).filter(|&pair| engine.pairs[pair].has_rings()) {
                for field in pass.fields.clone() {
                    for (index, &part) in parts.iter().enumerate() {
                        let next = RingWork {
                            pairs: first..end.min(first + together),
                            slot: pass.slot(field, part.component),
                            part,
                            has_derivative: parts.get(index + 1).is_some_and(|next| next.is_derivative),
                        };
                        if let Some(work) = &waiting {
                            visit(workspace, work, looks_ahead.then_some(&next));
                        }
                        waiting = Some(next);
                    }
                }
            }
            if let Some(work) = &waiting {
                visit(workspace, work, None);
            }
        });
    }

    /// The task for one of the ring pairs of some work.
    #[inline(always)]
    fn pair_task(&self, pass: &Pass, work: &RingWork, pair: usize, next: Option<&RingWork>) -> PairTask {
        let is_reused =
            if self.operation.makes_grid() { !self.points.is_in_place() } else { work.has_derivative };
        let part = self.route.part_on(work.part, pair);
        PairTask {
            pair,
            live: self.live_waves(pair, part.component),
            weights: self.engine.pairs[pair]
                .rings
                .map(|ring| ring.map_or(0.0, |ring| self.weight(ring, part))),
            is_derivative: part.is_derivative,
            is_reused,
            slot: work.slot.index,
            slots: pass.fields.len() * pass.components,
            next: next.map(|next| self.next_task(next, pair - work.pairs.start, work.pairs.len())),
        }
    }

    /// What to prefetch of the next work during one of the `count` FFTs before it.
    #[inline(always)]
    fn next_task(&self, next: &RingWork, index: usize, count: usize) -> NextTask {
        let (points, address) = (self.points.field(next.slot.field), self.address(true, next.part.array));
        let pair = &self.engine.pairs[next.pairs.start];
        let share = if count == 1 { pair.len } else { pair.len / count };
        let [north, south] = [pair.rings[0].or(pair.rings[1]), pair.rings[1].or(pair.rings[0])]
            .map(|ring| points.ahead::<T>(address, ring.unwrap_or(0), index * share, share));
        NextTask {
            pair: next.pairs.start,
            live: self.live_waves(next.pairs.start, next.slot.component),
            rings: RangePair { starts: [north.start, south.start], bytes: north.bytes.max(south.bytes) },
            ring_runs: north.runs,
        }
    }

    /// What multiplies a ring of an array.
    #[inline(always)]
    fn weight(&self, ring: usize, part: GridPart) -> f64 {
        let ring = &self.engine.grid.ring_list()[ring];
        let mut weight =
            if matches!(self.weighting, Weighting::Quadrature) { ring.weight.unwrap_or(0.0) } else { 1.0 };
        if self.route.is_scaled(part.component) {
            weight = if self.operation.integrates() { weight / ring.sin.hi } else { weight * ring.sin.hi };
        }
        if part.is_derivative { weight * self.route.derivative_factor(ring.sin.hi) } else { weight }
    }

    #[inline(always)]
    fn stand_ins<'a>(&'a self, pass: &Pass, work: &RingWork, sides: [&'a mut [T]; 2]) -> StandIns<'a, T> {
        let pairs = &self.engine.pairs[work.pairs.clone()];
        StandIns::new(self.engine.kernels, self.points.field(work.slot.field), pass.part, pairs, sides)
    }

    /// From the exchange to the grid values.
    pub(super) fn synthesize_rings(&self, pass: &Pass, buffer: &mut Buffer<T>, exchange: &dyn Exchange<T>) {
        let (engine, buffer) = (self.engine, &*buffer);
        self.spread_pairs(pass, &|workspace, work, next| {
            let output = self.output(work.part.array);
            let mut rings = self.stand_ins(pass, work, workspace.rings.each_mut().map(|side| &mut side[..]));
            for pair in work.pairs.clone() {
                let task = self.pair_task(pass, work, pair, next);
                let mut synthesize = |values: &mut PairValues<T>| {
                    // SAFETY: each ring is in one pair, and each pair goes to one thread.
                    let targets = unsafe { rings.targets(pair - work.pairs.start, output) };
                    engine.fourier.synthesize(task, values, targets, &mut workspace.fourier);
                };
                let stand_in = &mut PairValues::new(&engine.recipe, &mut workspace.pair);
                let slot = pass.slot(work.slot.field, self.route.part_on(work.part, pair).component);
                // SAFETY: each pair goes to one thread.
                unsafe { exchange.lend_pair(self, buffer, slot, pair, stand_in, &mut synthesize) };
            }
            // SAFETY: as above.
            unsafe { rings.scatter(output) };
        });
    }

    /// The transpose of [`Self::synthesize_rings`].
    pub(super) fn project_rings(&self, pass: &Pass, buffer: &mut Buffer<T>, exchange: &dyn Exchange<T>) {
        let (engine, buffer, lends_copies) = (self.engine, &*buffer, exchange.lends_copies());
        self.spread_pairs(pass, &|workspace, work, next| {
            let input = self.input(work.part.array);
            let mut rings = self.stand_ins(pass, work, workspace.rings.each_mut().map(|side| &mut side[..]));
            rings.gather(input);
            for pair in work.pairs.clone() {
                let mut task = self.pair_task(pass, work, pair, next);
                task.is_reused |= lends_copies;
                let sources = rings.sources(pair - work.pairs.start, input);
                let mut project = |values: &mut PairValues<T>| {
                    engine.fourier.project(task, sources, values, &mut workspace.fourier)
                };
                let stand_in = &mut PairValues::new(&engine.recipe, &mut workspace.pair);
                let slot = pass.slot(work.slot.field, self.route.part_on(work.part, pair).component);
                // SAFETY: each pair goes to one thread.
                unsafe { exchange.lend_pair(self, buffer, slot, pair, stand_in, &mut project) };
            }
        });
    }
}
