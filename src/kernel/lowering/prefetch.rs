//! What lowering prefetches while it sweeps. Nothing here reads or writes a value.

use super::{CHUNK, LoweringArgs};
use crate::base::real::Scalar;
use crate::kernel::isa::hints::prefetch_lines;
use crate::kernel::panel::line;

/// Fetches a chunk of the series, a few columns with each call. Spread over the sweeps of the chunk before,
/// the wait for memory is hidden.
pub(super) struct SeriesPrefetcher {
    low: usize,
    done: usize,
    per_call: usize,
}

impl SeriesPrefetcher {
    /// Fetches nothing.
    pub const IDLE: Self = Self { low: 0, done: usize::MAX, per_call: 0 };

    /// For the chunk from `low` on.
    #[cfg_attr(optimised, inline(always))]
    pub fn new(low: usize, per_call: usize) -> Self {
        Self { low, done: 0, per_call }
    }

    /// Fetches all the columns that are left.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn finish<T: Scalar>(mut self, args: &LoweringArgs<T>) {
        self.per_call = usize::MAX;
        self.fetch(args);
    }

    /// Fetches the next few columns.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn fetch<T: Scalar>(&mut self, args: &LoweringArgs<T>) {
        let group = args.group;
        let (columns, end) = (group.starts.len(), self.done.saturating_add(self.per_call));
        for column in self.done..end.min(columns) {
            let origin =
                args.series.add(group.starts[column]).wrapping_sub(2 * (group.order(column) - group.base));
            prefetch_lines(origin.wrapping_add(2 * self.low), 2 * CHUNK / line::<T>() + 1);
        }
        self.done = end;
    }
}
