//! What the Fourier stage fetches while it transforms a ring pair.

use super::{FourierStage, PairTask};
use crate::kernel::fft::{Ahead, RangePair};
use crate::kernel::runs::Runs;
use crate::kernel::{Direction, Real, Stores};

/// The task that a thread will take next.
#[derive(Clone, Copy)]
pub struct NextTask {
    pub pair: usize,
    pub live: usize,
    /// Where its rings lie in the caller's array.
    pub rings: RangePair,
    pub ring_runs: Runs,
}

/// Foretells where the cells of a thread's next task lie, from how far apart those of its last ones were.
#[derive(Default)]
pub struct CellTracker {
    address: usize,
    pair: usize,
    /// From one slot to the next on a ring pair, and from the last slot to the first on the next ring pair.
    slot_step: usize,
    pair_step: usize,
}

impl CellTracker {
    fn next(&mut self, task: PairTask, address: usize) -> usize {
        let step = address.wrapping_sub(self.address);
        if task.slot > 0 {
            self.slot_step = step;
        } else if task.pair == self.pair + 1 {
            self.pair_step = step;
        }
        (self.address, self.pair) = (address, task.pair);
        address.wrapping_add(if task.slot + 1 < task.slots { self.slot_step } else { self.pair_step })
    }
}

impl<T: Real> FourierStage<T> {
    /// Whether a call with so many `slots` in all is large enough to gain from knowing each [`NextTask`].
    pub fn looks_ahead(&self, slots: usize) -> bool {
        slots.saturating_mul(self.field_bytes) > self.kernels.tuning.caches.small_field_bytes
    }

    /// The next task's rings and cells, and this slot's share of the next ring pair's tables. What is small
    /// enough to stay in the caches is left out, and so is what will be written past them.
    #[inline(always)]
    pub(super) fn ahead(
        &self,
        task: PairTask,
        direction: Direction,
        cells: &[T],
        tracker: &mut CellTracker,
    ) -> Ahead {
        let stores =
            if task.is_reused { Stores::Cached } else { self.kernels.tuning.stores(self.field_bytes) };
        // A derivative has the cells of the task before it, which has fetched those that follow.
        let next_cells = (!task.is_derivative).then(|| tracker.next(task, cells.as_ptr().addr()));
        let Some(next) = task.next else { return Ahead { stores, ..Ahead::default() } };
        let mut ahead = Ahead { rings: next.rings, ring_runs: next.ring_runs, stores, ..Ahead::default() };
        if let (Some(next_cells), true) = (next_cells, self.looks_ahead(task.slots)) {
            let orders = match (direction, stores) {
                (Direction::Forward, _) => next.live.min(self.ffts[next.pair].orders),
                (Direction::Transposed, Stores::Cached) => next.live,
                (Direction::Transposed, Stores::Streamed) => 0,
            };
            // An order has two complex numbers.
            let bytes = 2 * orders.next_multiple_of(self.block_size) * size_of::<T>();
            ahead.cells = RangePair { starts: [next_cells, next_cells.wrapping_add(bytes)], bytes };
            if let Some(following) =
                self.ffts.get(task.pair + 1).filter(|fft| fft.len != self.ffts[task.pair].len)
            {
                ahead.tables = following.tables[direction as usize].piece(task.slot, task.slots);
            }
        }
        ahead
    }
}
