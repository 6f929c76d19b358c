//! What a product prefetches while it computes. Nothing here reads or writes a value.
//!
//! As many entries as the product has, and the upcoming rows, are fetched evenly over it, to hide the latency.

use crate::kernel::isa::hints::{opaque, prefetch, prefetch_lines, prefetch_near};
use crate::kernel::isa::simd::Simd;

/// Memory that later products will need: a stretch of entries, some rows, and some other cache lines. It is only prefetched, so it
/// need not be valid.
#[derive(Clone, Copy)]
pub struct Upcoming<T> {
    pub entries: *const T,
    pub first_row: *const T,
    pub row_stride: usize,
    pub rows: usize,
    pub first_line: *const u8,
    pub lines: usize,
}

/// Deals out what is [`Upcoming`] among the slabs of a product.
pub(super) struct PrefetchSchedule<'a, T> {
    upcoming: &'a Upcoming<T>,
    /// The next entries to fetch, and their bytes for each source row of a tile.
    entries: *const u8,
    advance: usize,
    rows_per_slab: usize,
    /// The upcoming rows that the slabs so far fetch in the present columns.
    rows_dealt: usize,
    lines_per_tile: usize,
    lines_dealt: usize,
}

impl<'a, T> PrefetchSchedule<'a, T> {
    /// For a product of `rows` rows, which has `slabs` slabs from top to bottom and `tiles` tiles in all.
    #[cfg_attr(optimised, inline(always))]
    pub fn new(upcoming: &'a Upcoming<T>, rows: usize, slabs: usize, tiles: usize) -> Self {
        Self {
            upcoming,
            entries: upcoming.entries.cast(),
            advance: (rows * size_of::<T>()).div_ceil(tiles),
            rows_per_slab: if upcoming.rows == 0 { 0 } else { upcoming.rows.div_ceil(slabs) },
            rows_dealt: 0,
            lines_per_tile: if upcoming.lines == 0 { 0 } else { upcoming.lines.div_ceil(tiles) },
            lines_dealt: 0,
        }
    }

    /// Goes back to the top, for the next columns.
    #[cfg_attr(optimised, inline(always))]
    pub fn start_columns(&mut self) {
        self.rows_dealt = 0;
    }

    /// The part of the next slab down, which has `tiles` tiles from `column` on and `inner` source rows.
    /// Its share of the other lines is fetched at once.
    #[cfg_attr(optimised, inline(always))]
    pub fn next_slab(&mut self, column: usize, tiles: usize, inner: usize) -> SlabPrefetcher<'a, T> {
        let upcoming = self.upcoming;
        let end = upcoming.lines.min(self.lines_dealt + self.lines_per_tile * tiles);
        for line in std::mem::replace(&mut self.lines_dealt, end)..end {
            prefetch(upcoming.first_line.wrapping_add(64 * line));
        }
        let slab = SlabPrefetcher {
            upcoming,
            entries: self.entries,
            advance: self.advance,
            first_row: upcoming.first_row.wrapping_add(self.rows_dealt * upcoming.row_stride + column),
            rows: self.rows_per_slab.min(upcoming.rows - self.rows_dealt),
        };
        self.entries = self.entries.wrapping_add(self.advance * inner * tiles);
        self.rows_dealt += slab.rows;
        slab
    }
}

/// What one slab fetches. Its tiles call the two methods, and know nothing else of prefetching.
pub(super) struct SlabPrefetcher<'a, T> {
    upcoming: &'a Upcoming<T>,
    entries: *const u8,
    advance: usize,
    /// Upcoming rows, of which each tile fetches its own columns.
    first_row: *const T,
    rows: usize,
}

impl<T> SlabPrefetcher<'_, T> {
    /// Before a tile that begins `at` scalars into the slab and is `bytes` wide.
    #[cfg_attr(optimised, inline(always))]
    pub fn before_tile(&self, at: usize, bytes: usize) {
        for i in 0..self.rows {
            let row = self.first_row.wrapping_add(i * self.upcoming.row_stride + at);
            prefetch_lines(row, bytes.div_ceil(64));
        }
    }

    /// After one of the slab's `tiles` tiles has read the source row that is `offset` bytes from `source`.
    #[cfg_attr(optimised, inline(always))]
    pub fn after_source_row<V: Simd>(&self, source: *const T, offset: usize, tiles: usize) {
        if const { V::TUNING.tile.slab.is_some() } {
            // The next tile's part of this row.
            prefetch_near(
                opaque(source.wrapping_byte_add(if tiles > 1 { 64 } else { 0 })).wrapping_byte_add(offset),
            );
        }
    }

    /// After a tile has read so many source rows.
    #[cfg_attr(optimised, inline(always))]
    pub fn after_source_rows(&mut self, count: usize) {
        prefetch(self.entries);
        self.entries = self.entries.wrapping_add(count * self.advance);
    }
}
