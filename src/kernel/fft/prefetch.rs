//! Fetching what the next ring pair needs, evenly over this one's FFT.
//!
//! A core gets only so many lines a second from memory, so the requests have to be spread over all the steps,
//! and each array's over all of them too: one may come from main memory while the others are in the
//! last-level cache.

use std::ops::Range;

use crate::kernel::Stores;
use crate::kernel::isa::hints::{prefetch, prefetch_lines};
use crate::kernel::runs::Runs;

/// Two stretches of memory of one length. They are only prefetched, so they need not be valid.
#[derive(Clone, Copy, Default)]
pub struct RangePair {
    pub starts: [usize; 2],
    pub bytes: usize,
}

impl RangePair {
    pub fn halves<T>(values: &[T]) -> Self {
        let (start, bytes) = (values.as_ptr().addr(), size_of_val(values) / 2);
        Self { starts: [start, start + bytes], bytes }
    }

    /// One of `count` equal pieces.
    pub fn piece(self, index: usize, count: usize) -> Self {
        let bytes = self.bytes.div_ceil(count);
        Self { starts: self.starts.map(|start| start + index * bytes), bytes }
    }
}

/// What will be needed soon, and how this FFT's outputs are best written.
#[derive(Clone, Copy, Default)]
pub struct Ahead {
    pub rings: RangePair,
    /// Unless their gap is 0, the rings start with a run, and lie in runs of bytes.
    pub ring_runs: Runs,
    pub cells: RangePair,
    pub tables: RangePair,
    pub stores: Stores,
}

/// The time of an FFT, in the units in which its steps share it.
pub const WHOLE: usize = 16;

const LINE: usize = 64;

/// What the passes of an FFT prefetch.
pub trait Fetch: Copy {
    /// Follows a short DFT of so many points, whose vectors are `V`.
    fn fetch<V>(&mut self, points: usize);
}

/// The memory of as many whole points as an FFT has, from the address `next` up to `end` and `step` bytes apart.
#[derive(Clone, Copy, Default)]
pub struct Lines {
    pub next: usize,
    pub step: usize,
    pub end: usize,
}

impl Fetch for Lines {
    /// Two passes fetch them all.
    #[cfg_attr(optimised, inline(always))]
    fn fetch<V>(&mut self, points: usize) {
        if self.next < self.end {
            for _ in 0..points.div_ceil(2) {
                prefetch_lines(
                    std::ptr::without_provenance::<u8>(self.next),
                    (2 * size_of::<V>()).div_ceil(LINE),
                );
                self.next = self.next.wrapping_add(self.step);
            }
        }
    }
}

/// Fetches a share of an [`Ahead`] during one loop.
#[derive(Clone, Copy)]
pub struct AheadPrefetcher {
    /// For each of its three kinds, the next addresses, and the bytes by which they advance: at most a line.
    next: [[usize; 2]; 3],
    steps: [usize; 3],
    /// They advance `rounds` times in one of every `period` fetches, which comes after `wait` more.
    rounds: usize,
    period: usize,
    wait: usize,
    /// Those of the rings, and the bytes that are done of the present one.
    runs: Runs,
    within: usize,
}

impl AheadPrefetcher {
    /// `share` is a part of `0..WHOLE`. It will have been asked for after `fetches` calls of [`Fetch::fetch`].
    #[cfg_attr(optimised, inline(always))]
    pub fn new(ahead: &Ahead, share: Range<usize>, fetches: usize) -> Self {
        let kinds = [ahead.rings, ahead.cells, ahead.tables];
        let longest = kinds[0].bytes.max(kinds[1].bytes).max(kinds[2].bytes);
        let mut prefetcher = Self {
            next: [[0; 2]; 3],
            steps: [0; 3],
            rounds: 0,
            period: 0,
            wait: usize::MAX,
            runs: ahead.ring_runs,
            within: 0,
        };
        if longest > 0 {
            let lines = (longest * share.len()).div_ceil(WHOLE * LINE);
            (prefetcher.period, prefetcher.wait) = ((fetches / lines).max(1), 1);
            let fetches = fetches.div_ceil(prefetcher.period);
            prefetcher.rounds = lines.div_ceil(fetches);
            for kind in 0..3 {
                let RangePair { starts, bytes } = kinds[kind];
                let skipped = bytes * share.start / WHOLE;
                prefetcher.next[kind] = [starts[0].wrapping_add(skipped), starts[1].wrapping_add(skipped)];
                prefetcher.steps[kind] = (bytes * share.len()).div_ceil(WHOLE * fetches * prefetcher.rounds);
            }
            let Runs { len, gap } = ahead.ring_runs;
            if gap > 0 {
                let skipped = ahead.rings.bytes * share.start / WHOLE;
                prefetcher.within = skipped % len;
                prefetcher.next[0] = prefetcher.next[0].map(|next| next.wrapping_add(skipped / len * gap));
            }
        }
        prefetcher
    }
}

impl Fetch for AheadPrefetcher {
    #[cfg_attr(optimised, inline(always))]
    fn fetch<V>(&mut self, _: usize) {
        self.wait -= 1;
        if self.wait > 0 {
            return;
        }
        self.wait = self.period;
        for _ in 0..self.rounds {
            for kind in 0..3 {
                if self.steps[kind] > 0 {
                    for side in 0..2 {
                        prefetch(std::ptr::without_provenance::<u8>(self.next[kind][side]));
                        self.next[kind][side] = self.next[kind][side].wrapping_add(self.steps[kind]);
                    }
                }
            }
            if self.runs.gap > 0 {
                self.within += self.steps[0];
                if self.within >= self.runs.len {
                    self.within -= self.runs.len;
                    self.next[0] = self.next[0].map(|next| next.wrapping_add(self.runs.gap));
                }
            }
        }
    }
}
