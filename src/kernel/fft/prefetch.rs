//! Fetching what the next steps need, evenly over a kernel's loop.

use super::MemoryRange;
use crate::kernel::isa::hints::prefetch;

const LINE: usize = 64;

/// Fetches some ranges of memory, one after another, a few lines at a time.
pub struct RangePrefetcher<'a> {
    next: usize,
    end: usize,
    /// The bytes of one fetch.
    step: usize,
    rest: &'a [MemoryRange],
}

impl<'a> RangePrefetcher<'a> {
    /// All will have been asked for after `fetches` calls of [`Self::fetch`].
    #[inline(always)]
    pub fn new(ranges: &'a [MemoryRange], fetches: usize) -> Self {
        let lines: usize = ranges.iter().map(|range| range.bytes.div_ceil(LINE)).sum();
        // The last fetch of each range may be short.
        let whole = fetches.saturating_sub(ranges.len()).max(1);
        Self { next: 0, end: 0, step: LINE * lines.div_ceil(whole), rest: ranges }
    }

    #[inline(always)]
    pub fn fetch(&mut self) {
        if self.next >= self.end {
            let Some((range, rest)) = self.rest.split_first() else { return };
            (self.next, self.end, self.rest) = (range.address, range.address + range.bytes, rest);
        }
        let stop = self.end.min(self.next + self.step);
        while self.next < stop {
            prefetch(std::ptr::without_provenance::<u8>(self.next));
            self.next += LINE;
        }
    }
}
