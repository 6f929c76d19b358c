//! The Fourier stage of a pass, with the ring pairs divided among the threads.
//!
//! A thread writes only the cells and the rings of its own pairs. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use super::call::{Call, Pass, Slot, Weighting};
use super::exchange::Exchange;
use super::team::Workspace;
use crate::base::both::Both;
use crate::kernel::Real;
use crate::kernel::fft::RangePair;
use crate::stage::buffer::{Buffer, PairValues};
use crate::stage::fourier::{NextTask, PairTask};

/// The least scalars of a field that a thread takes at a time.
const SCALARS_AT_ONCE: usize = 1 << 14;
/// A thread cannot prefetch the first of the ring pairs that it takes, so it takes as many as leave it this
/// many turns.
const TURNS: usize = 32;

fn slot_at(pass: &Pass, index: usize) -> Slot {
    pass.slot(pass.fields.start + index / pass.components, index % pass.components)
}

impl<T: Real> Call<'_, T> {
    /// Calls `work` with each slot and each ring pair that has a ring. The slots take a ring pair one after
    /// another, so that its tables are read from memory once.
    fn spread_pairs(&self, pass: &Pass, work: impl Fn(&mut Workspace<T>, Slot, PairTask) + Sync) {
        let engine = self.engine;
        let (band, threads) = (&engine.band, engine.pool.threads());
        let at_once = if threads == 1 {
            band.len().max(1)
        } else {
            SCALARS_AT_ONCE.div_ceil(2 * engine.fourier.longest).max(band.len() / (TURNS * threads))
        };
        let slots = pass.fields.len() * pass.components;
        let looks_ahead = engine.fourier.looks_ahead(self.nfields * pass.components);
        self.team.spread(band.clone().step_by(at_once), |workspace, first| {
            let turn = first..band.end.min(first + at_once);
            let mut pairs = turn.filter(|&pair| engine.pairs[pair].has_rings()).peekable();
            while let Some(pair) = pairs.next() {
                let [north, south] = engine.pairs[pair].rings;
                let (live, weights) = (self.live_orders(pair), [self.weight(north), self.weight(south)]);
                for index in 0..slots {
                    let next = match (looks_ahead, index + 1 < slots) {
                        (false, _) => None,
                        (true, true) => Some(self.next_task(slot_at(pass, index + 1), pair)),
                        (true, false) => pairs.peek().map(|&pair| self.next_task(slot_at(pass, 0), pair)),
                    };
                    work(
                        workspace,
                        slot_at(pass, index),
                        PairTask { pair, live, weights, slot: index, slots, next },
                    );
                }
            }
        });
    }

    #[inline(always)]
    fn next_task(&self, slot: Slot, pair: usize) -> NextTask {
        let array = match (&self.outputs[slot.component], self.inputs[slot.component]) {
            (Some(output), _) if self.operation.makes_grid() => output.pointer(0, 0).addr(),
            (_, input) => input.expect("the grid has every component").as_ptr().addr(),
        };
        let [north, south] = match self.ring_stretches(slot, pair) {
            [Some(north), Some(south)] => [north, south],
            [Some(ring), None] | [None, Some(ring)] => [ring.clone(), ring],
            [None, None] => [0..0, 0..0],
        };
        let starts = [array + north.start * size_of::<T>(), array + south.start * size_of::<T>()];
        let rings = RangePair { starts, bytes: north.len() * size_of::<T>() };
        NextTask { pair, live: self.live_orders(pair), rings }
    }

    fn weight(&self, ring: Option<usize>) -> f64 {
        match (ring, self.weighting) {
            (None, _) => 0.0,
            (Some(ring), Weighting::Quadrature) => self.engine.grid.ring_list()[ring].weight.unwrap_or(0.0),
            (Some(_), _) => 1.0,
        }
    }

    /// The scalars of the northern and the southern ring in the caller's array.
    #[inline(always)]
    fn ring_stretches(&self, slot: Slot, pair: usize) -> [Option<Range<usize>>; 2] {
        let pair = &self.engine.pairs[pair];
        let stretch = |ring: Option<usize>| {
            let start = slot.field * self.arrays.grid_distance + self.arrays.ring_starts[ring?];
            Some(start..start + self.engine.spectrum.value_len() * pair.len)
        };
        [stretch(pair.rings[0]), stretch(pair.rings[1])]
    }

    /// From the exchange to the grid values.
    pub(super) fn synthesize_rings(&self, pass: &Pass, buffer: &mut Buffer<T>, exchange: &dyn Exchange<T>) {
        let (engine, buffer) = (self.engine, &*buffer);
        let is_complex = engine.spectrum.value_len() == 2;
        self.spread_pairs(pass, |workspace, slot, task| {
            let output = self.outputs[slot.component].as_ref().expect("the grid has every component");
            let len = engine.pairs[task.pair].len;
            let mut rings = self.ring_stretches(slot, task.pair).both(|stretch| {
                // SAFETY: each ring is in one pair, and each pair goes to one thread.
                stretch.map(|stretch| unsafe { output.part(stretch.start, stretch.len()) })
            });
            let mut synthesize = |values: &mut PairValues<T>| {
                let ([north, south], [first, second]) = (&mut rings, &mut workspace.rings);
                let targets = [(north, first), (south, second)].both(|(ring, stand_in)| match ring {
                    Some(ring) if !is_complex => &mut **ring,
                    _ => &mut stand_in[..len],
                });
                engine.fourier.synthesize(task, values, targets, &mut workspace.fourier);
            };
            let stand_in = &mut PairValues::new(&engine.recipe, &mut workspace.pair);
            // SAFETY: each pair goes to one thread.
            unsafe { exchange.lend_pair(self, buffer, slot, task.pair, stand_in, &mut synthesize) };
            for (ring, stand_in) in rings.into_iter().zip(&workspace.rings) {
                if let (Some(ring), true) = (ring, is_complex) {
                    for (point, &value) in ring.as_chunks_mut::<2>().0.iter_mut().zip(&stand_in[..]) {
                        point[pass.part as usize] = value;
                    }
                }
            }
        });
    }

    /// The transpose of [`Self::synthesize_rings`].
    pub(super) fn project_rings(&self, pass: &Pass, buffer: &mut Buffer<T>, exchange: &dyn Exchange<T>) {
        let (engine, buffer) = (self.engine, &*buffer);
        let is_complex = engine.spectrum.value_len() == 2;
        self.spread_pairs(pass, |workspace, slot, task| {
            let input = self.inputs[slot.component].expect("the grid has every component");
            let len = engine.pairs[task.pair].len;
            let ([north, south], [first, second]) =
                (self.ring_stretches(slot, task.pair), &mut workspace.rings);
            let rings = [(north, first), (south, second)].both(|(stretch, stand_in)| {
                match stretch {
                    Some(stretch) if !is_complex => return &input[stretch],
                    Some(stretch) => {
                        for (value, point) in stand_in.iter_mut().zip(input[stretch].as_chunks::<2>().0) {
                            *value = point[pass.part as usize];
                        }
                    }
                    None => stand_in[..len].fill(T::zero()),
                }
                &stand_in[..len]
            });
            let mut project = |values: &mut PairValues<T>| {
                engine.fourier.project(task, rings, values, &mut workspace.fourier)
            };
            let stand_in = &mut PairValues::new(&engine.recipe, &mut workspace.pair);
            // SAFETY: each pair goes to one thread.
            unsafe { exchange.lend_pair(self, buffer, slot, task.pair, stand_in, &mut project) };
        });
    }
}
