//! The sums over degrees of one couple: between its terms and its cells.
//!
//! With E and O the sums of the even and the odd part of an order, the northern ring has f · E + g · O and
//! the southern one f · E − g · O. The factor f is the ring's weight, times sin θ for the couple's second
//! order, and g = f · cos θ.

use super::series::terms_len;
use super::{CELL, LaneKernels, tile_rows};
use crate::kernel::isa::hints::{prefetch_lines, prefetch_near};
use crate::kernel::isa::simd::Simd;

/// Where a table has one strip: a vector for each row from the first that is not negligible.
#[derive(Clone, Copy, Debug)]
pub struct TableStrip {
    /// A multiple of [`LaneKernels::row_multiple`], below the number of rows.
    pub first_row: usize,
    /// The index that the first scalar of row 0 would have. It is not negative, since order 0 comes first and
    /// is whole.
    pub origin: usize,
}

/// The vectors that must follow the last strip of a table. They are read, and do not count.
pub const TABLE_OVERRUN: usize = 1;

/// One couple of one field.
pub struct CoupleSums<'a, T> {
    pub table: &'a [T],
    pub rows: usize,
    /// The strips on which it is not negligible, from strip 0 on. Their first rows do not decrease.
    pub strips: &'a [TableStrip],
    /// For each strip, the vectors f and g of the first order and then those of the second.
    pub factors: &'a [T],
    /// The cell on strip 0 of each order that is wanted.
    pub cells: [Option<*mut T>; 2],
    /// The scalars from a cell to that of the next strip.
    pub strip_distance: usize,
    /// What is prefetched: from this address on, `ahead_step` bytes for each vector of the table and each
    /// order.
    pub ahead: *const u8,
    pub ahead_step: usize,
    /// Series to prefetch as well, as long as those of the couple.
    pub series_ahead: Option<*const T>,
}

impl<T> LaneKernels<T> {
    /// The number that the first rows of a table's strips are multiples of.
    pub fn row_multiple(&self) -> usize {
        tile_rows(self.registers)
    }

    /// Writes the cells from the terms.
    ///
    /// # Safety
    /// The strips must describe the table. Nothing else may touch the cells, which must be valid on those
    /// strips.
    pub unsafe fn sum(&self, couple: &CoupleSums<T>, terms: &[T]) {
        assert!(
            terms.len() == terms_len(couple.rows)
                && couple.factors.len() >= 4 * self.lanes * couple.strips.len()
        );
        (self.sum)(couple, terms)
    }

    /// Writes the terms from cells that hold the rings' sums with exp(±imφ). It projects twice each ring's
    /// sum with exp(−imφ), which makes it the adjoint of [`Self::sum`]. The scratch has two cells for each
    /// strip.
    ///
    /// # Safety
    /// As for [`Self::sum`].
    pub unsafe fn project(&self, couple: &CoupleSums<T>, terms: &mut [T], scratch: &mut [T]) {
        let len = CELL * self.lanes * couple.strips.len();
        assert!(
            terms.len() == terms_len(couple.rows) && couple.factors.len() >= len && scratch.len() >= 2 * len
        );
        (self.project)(couple, terms, scratch)
    }
}

/// Prefetches the share of so many vectors of the table.
#[cfg_attr(optimised, inline(always))]
unsafe fn advance<V: Simd>(ahead: &mut *const u8, step: usize, vectors: usize) {
    // Two orders share a table, so a line for every 128 bytes keeps up.
    prefetch_lines(*ahead, (vectors * size_of::<V>()).div_ceil(128));
    *ahead = ahead.wrapping_add(vectors * step);
}

/// Prefetches as much of the series as some rows have.
#[cfg_attr(optimised, inline(always))]
fn prefetch_series<T>(series: Option<*const T>, first_row: usize, rows: usize) {
    if let Some(series) = series {
        prefetch_lines(series.wrapping_add(8 * first_row), (8 * rows * size_of::<T>()).div_ceil(64));
    }
}

/// See [`LaneKernels::sum`].
///
/// # Safety
/// The processor must have the instruction set of the vectors, and the call must come through `LaneKernels::sum` or
/// its transpose.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn sum<V: Simd, const TILE: usize>(
    couple: &CoupleSums<V::Scalar>,
    terms: &[V::Scalar],
) {
    let CoupleSums {
        table,
        rows,
        strips,
        factors,
        cells,
        strip_distance,
        mut ahead,
        ahead_step,
        series_ahead,
    } = *couple;
    let (mut first_strip, mut fetched) = (0, 0);
    let share = rows.div_ceil(2 * strips.len().div_ceil(TILE).max(1));
    while first_strip < strips.len() {
        let count = TILE.min(strips.len() - first_strip);
        let (mut columns, mut first_rows) = ([table.as_ptr(); TILE], [rows; 5]);
        for i in 0..TILE {
            if i < count {
                let strip = *strips.get_unchecked(first_strip + i);
                (columns[i], first_rows[i]) = (table.as_ptr().add(strip.origin), strip.first_row);
            }
        }
        for half in 0..2 {
            prefetch_series(series_ahead, fetched, share);
            fetched += share;
            let Some(cell) = cells[half] else { continue };
            let terms = terms.as_ptr().add(half * terms.len() / 2);
            let mut sums = [[V::zero(); 4]; TILE];
            // The strips join in one by one.
            macro_rules! rows_with {
                ($($live:literal)*) => {$(
                    if $live <= TILE {
                        for row in first_rows[$live - 1]..first_rows[$live] {
                            advance::<V>(&mut ahead, ahead_step, $live);
                            add_row(&mut sums, $live, &columns, row, terms.add(4 * row));
                        }
                    }
                )*};
            }
            rows_with!(1 2 3 4);
            for i in 0..TILE {
                if i < count {
                    let strip = first_strip + i;
                    let factors = factors.as_ptr().add((4 * strip + 2 * half) * V::LANES);
                    pack(sums[i], factors, cell.add(strip * strip_distance));
                }
            }
        }
        first_strip += TILE;
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn add_row<V: Simd, const TILE: usize>(
    sums: &mut [[V; 4]; TILE],
    live: usize,
    columns: &[*const V::Scalar; TILE],
    row: usize,
    terms: *const V::Scalar,
) {
    let mut entries = [V::zero(); TILE];
    for i in 0..live {
        entries[i] = V::load(columns[i].wrapping_add(row * V::LANES));
    }
    for k in 0..4 {
        let term = V::splat_from(terms, 4, k);
        for i in 0..live {
            sums[i][k] = entries[i].mul_add(term, sums[i][k]);
        }
    }
}

/// From the real and imaginary parts of E and O to a cell.
#[cfg_attr(optimised, inline(always))]
unsafe fn pack<V: Simd>(sums: [V; 4], factors: *const V::Scalar, cell: *mut V::Scalar) {
    let (f, g) = (V::load(factors), V::load(factors.add(V::LANES)));
    let (even_re, even_im) = (sums[0].mul(f), sums[1].mul(f));
    let (north_re, north_im) = (g.mul_add(sums[2], even_re), g.mul_add(sums[3], even_im));
    let (south_re, south_im) = (g.neg_mul_add(sums[2], even_re), g.neg_mul_add(sums[3], even_im));
    north_re.sub(south_im).store(cell);
    south_re.add(north_im).store(cell.add(V::LANES));
    north_re.add(south_im).store(cell.add(2 * V::LANES));
    south_re.sub(north_im).store(cell.add(3 * V::LANES));
}

/// From a cell to the real and imaginary parts of E and O.
#[cfg_attr(optimised, inline(always))]
unsafe fn unpack<V: Simd>(cell: *const V::Scalar, factors: *const V::Scalar, parts: *mut V::Scalar) {
    let (f, g) = (V::load(factors), V::load(factors.add(V::LANES)));
    let (up_re, up_im) = (V::load(cell), V::load(cell.add(V::LANES)));
    let (down_re, down_im) = (V::load(cell.add(2 * V::LANES)), V::load(cell.add(3 * V::LANES)));
    let (north_re, north_im) = (down_re.add(up_re), down_im.sub(up_im));
    let (south_re, south_im) = (down_im.add(up_im), up_re.sub(down_re));
    north_re.add(south_re).mul(f).store(parts);
    north_im.add(south_im).mul(f).store(parts.add(V::LANES));
    north_re.sub(south_re).mul(g).store(parts.add(2 * V::LANES));
    north_im.sub(south_im).mul(g).store(parts.add(3 * V::LANES));
}

/// See [`LaneKernels::project`].
///
/// # Safety
/// The processor must have the instruction set of the vectors, and the call must come through `LaneKernels::project`
/// or its transpose.
#[cfg_attr(optimised, inline(always))]
pub(in crate::kernel) unsafe fn project<V: Simd, const TILE: usize>(
    couple: &CoupleSums<V::Scalar>,
    terms: &mut [V::Scalar],
    scratch: &mut [V::Scalar],
) {
    let CoupleSums {
        table,
        rows,
        strips,
        factors,
        cells,
        strip_distance,
        mut ahead,
        ahead_step,
        series_ahead,
    } = *couple;
    let (cell_len, half_len) = (CELL * V::LANES, terms.len() / 2);
    let parts = scratch.as_mut_ptr();
    for strip in 0..strips.len() {
        for half in 0..2 {
            let Some(cell) = cells[half] else { continue };
            let (cell, factors) = (cell.add(strip * strip_distance), factors.as_ptr().add(strip * cell_len));
            unpack::<V>(cell, factors.add(2 * half * V::LANES), parts.add((2 * strip + half) * cell_len));
            prefetch_lines(cell.wrapping_add(2 * cell_len), CELL * size_of::<V>() / 64);
        }
    }
    let (mut row, mut live) = (0, 0);
    while row < rows {
        prefetch_series(series_ahead, row, TILE);
        while live < strips.len() && strips[live].first_row <= row {
            live += 1;
        }
        for half in 0..2 {
            if cells[half].is_none() {
                continue;
            }
            let block = RowBlock {
                table: table.as_ptr().add(row * V::LANES),
                strips: strips.get_unchecked(..live),
                half,
                parts: parts.add(half * cell_len),
                terms: terms.as_mut_ptr().add(half * half_len + 4 * row),
            };
            match rows - row {
                1 | 2 => project_rows::<V, 2>(block, &mut ahead, ahead_step),
                3 | 4 if TILE > 4 => project_rows::<V, 4>(block, &mut ahead, ahead_step),
                _ => project_rows::<V, TILE>(block, &mut ahead, ahead_step),
            }
        }
        row += TILE;
    }
}

/// Some rows of one order.
struct RowBlock<'a, T> {
    /// The table, moved on by the rows before these.
    table: *const T,
    strips: &'a [TableStrip],
    /// Each half of the couple brings half of the next rows into the first-level cache.
    half: usize,
    /// E and O on strip 0. Those of the next strip are two cells on.
    parts: *const T,
    terms: *mut T,
}

/// Writes the terms of `ROWS` rows, and whatever else fills the last vector.
#[cfg_attr(optimised, inline(always))]
unsafe fn project_rows<V: Simd, const ROWS: usize>(
    block: RowBlock<V::Scalar>,
    ahead: &mut *const u8,
    step: usize,
) {
    let RowBlock { table, strips, half, mut parts, terms } = block;
    let mut sums = [V::zero(); 24];
    for &strip in strips {
        advance::<V>(ahead, step, ROWS);
        let column = table.add(strip.origin);
        for line in 0..(ROWS * size_of::<V>()).div_ceil(2 * 64) {
            prefetch_near(
                column
                    .wrapping_add(ROWS * V::LANES)
                    .wrapping_byte_add(64 * line + half * ROWS * size_of::<V>() / 2),
            );
        }
        let mut entries = [V::zero(); ROWS];
        for i in 0..ROWS {
            entries[i] = V::load(column.add(i * V::LANES));
        }
        for k in 0..4 {
            let part = V::load(parts.add(k * V::LANES));
            for i in 0..ROWS {
                sums[4 * i + k] = entries[i].mul_add(part, sums[4 * i + k]);
            }
        }
        parts = parts.wrapping_add(2 * CELL * V::LANES);
    }
    // Each round adds the lanes that differ in one bit, and that bit then tells two vectors' sums apart.
    macro_rules! rounds {
        ($($bit:literal)*) => {$(
            if $bit < V::LANES {
                let count = (4 * ROWS).div_ceil($bit);
                for i in 0..count.div_ceil(2) {
                    let (a, b) = (sums[2 * i], sums[(2 * i + 1).min(count - 1)]);
                    let kept = |lane: usize| if lane & $bit == 0 { lane } else { lane + V::LANES };
                    sums[i] = a.permute(b, kept).add(a.permute(b, |lane| kept(lane) ^ $bit));
                }
            }
        )*};
    }
    rounds!(1 2 4 8);
    for i in 0..(4 * ROWS).div_ceil(V::LANES) {
        sums[i].store(terms.add(i * V::LANES));
    }
}
