//! What to prefetch during each step of a program.
//!
//! A step has arithmetic enough to hide the wait for what later steps read, but only if that is asked for in
//! time. The processor does not do so for rows that are far apart, nor for anything that is read backwards.

use super::{Program, Run, Step};
use crate::base::real::Scalar;
use crate::kernel::isa::hints::{MemoryRange, prefetch};
use crate::kernel::isa::tuning::{PrefetchDistances, Tuning};
use crate::kernel::panel::Panel;
use crate::kernel::product::prefetch::Upcoming;
use crate::kernel::{Direction, Stores};

/// The program that runs next, on outer rows that end where this one's do and lie `shift` scalars along them.
#[derive(Clone, Copy)]
pub struct NextProgram<'a, T> {
    pub program: &'a Program<T>,
    pub shift: usize,
}

/// Follows a program as it runs. It only prefetches, so the addresses that it forms need not be valid.
pub struct ProgramPrefetcher<'a, T> {
    ahead: &'a PrefetchDistances,
    program: &'a Program<T>,
    outer: &'a Panel<'a, T>,
    direction: Direction,
    /// Only a transposed program needs this, since going forwards the next entries follow in memory.
    next: Option<NextProgram<'a, T>>,
    /// Whether the outer rows stay in the second-level cache.
    is_cached: bool,
    /// The outer rows are used in order, or in reverse, and then come the next program's. So many have been
    /// used, so many are fetched, and so many are to be.
    used: usize,
    fetched: usize,
    wanted: usize,
    entries: &'a [T],
    next_entries: &'a [T],
    /// What is left to fetch of the other memory, and its lines for each entry.
    other: MemoryRange,
    lines_per_entry: f32,
}

impl<'a, T: Scalar> ProgramPrefetcher<'a, T> {
    /// `stores` is how the outer rows are written.
    pub fn new(
        tuning: &'a Tuning,
        program: &'a Program<T>,
        outer: &'a Panel<'a, T>,
        run: Run<'a, T>,
        stores: Stores,
    ) -> Self {
        let Run { direction, next, fetch: other, .. } = run;
        let entries = program.entries();
        let is_cached = outer.rows * outer.stride * size_of::<T>() < tuning.caches.panel_bytes;
        let next = if direction == Direction::Transposed { next } else { None };
        let wanted = if stores == Stores::Streamed || is_cached {
            0
        } else {
            program.code().rows + next.map_or(0, |next| next.program.code().rows)
        };
        // The first rows are needed at once, and the program before has fetched them if any has.
        let fetched = if next.is_some() { tuning.prefetch.outer_rows.min(program.code().rows) } else { 0 };
        Self {
            ahead: &tuning.prefetch,
            program,
            outer,
            direction,
            next,
            is_cached,
            used: 0,
            fetched,
            wanted,
            entries,
            next_entries: next.map_or(&[], |next| next.program.entries()),
            other,
            lines_per_entry: (other.bytes / 64) as f32 / entries.len().max(1) as f32,
        }
    }

    /// Fetches the indices of a later step, and says what else to fetch during `step`, which is at
    /// `position`.
    #[inline]
    pub fn during(&mut self, position: usize, step: &Step) -> Upcoming<T> {
        if !self.is_cached {
            self.fetch_indices(position + self.ahead.steps);
        }
        let total = self.program.code().rows;
        if step.start.is_none() {
            self.used += step.rows as usize;
        }
        let (passed, shift) = match self.next {
            Some(next) if self.fetched >= total => (total, next.shift),
            _ => (0, 0),
        };
        let end = self.wanted.min(self.used + self.ahead.outer_rows).min(passed + total);
        let rows = end.saturating_sub(self.fetched).min(step.size() / self.ahead.entries_per_row);
        let first = if self.direction == Direction::Transposed {
            (passed + total).saturating_sub(self.fetched + rows)
        } else {
            self.fetched
        };
        self.fetched += rows;
        let first_row = self.outer.base.wrapping_add(first * self.outer.stride + shift);
        let lines = ((step.size() as f32 * self.lines_per_entry) as usize + 1).min(self.other.bytes / 64);
        let first_line = std::ptr::without_provenance(self.other.address);
        self.other =
            MemoryRange { address: self.other.address + 64 * lines, bytes: self.other.bytes - 64 * lines };
        let (entries, row_stride) = (self.entries(position, step), self.outer.stride);
        Upcoming { entries, first_row, row_stride, rows, first_line, lines }
    }

    /// Where to fetch as many entries as `step` has.
    fn entries(&self, position: usize, step: &Step) -> *const T {
        let (entries, distance) = (self.entries.as_ptr(), self.ahead.entry_bytes / size_of::<T>());
        if !self.program.in_order {
            return entries
                .wrapping_add(self.program.step(position + 1, self.direction).unwrap_or(step).entries);
        }
        if self.direction == Direction::Forward {
            return entries.wrapping_add(step.entries + distance);
        }
        // What would lie before the first entry is taken from the end of the next program's.
        let goes_on = self.next.is_some() && step.entries + step.size() / 2 < distance;
        let origin = if goes_on { self.next_entries.as_ptr_range().end } else { entries };
        origin.wrapping_add(step.entries).wrapping_sub(distance)
    }

    /// Fetches the lists of a step, which lie together, and the record of one beyond it.
    fn fetch_indices(&self, position: usize) {
        let count = self.program.code().steps.len();
        let (program, position) = match self.next {
            Some(next) if position >= count => (next.program, position - count),
            _ => (self.program, position),
        };
        let Some(step) = program.step(position, self.direction) else { return };
        let first = step.start.unwrap_or(step.target).min(step.source) as usize;
        let len = (2 * step.rows as usize + step.inner as usize).min(1024);
        for at in (first..first + len + 16).step_by(16) {
            prefetch(program.code().indices.as_ptr().wrapping_add(at));
        }
        if let Some(later) = program.step(position + 2 * self.ahead.steps, self.direction) {
            prefetch(later);
        }
    }
}
