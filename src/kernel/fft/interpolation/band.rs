//! The banded matrices of weights between the rows of a ring and those of the finer one.
//!
//! Two neighbouring target rows are a **couple**. They take the same stretch of source rows, with zeros where
//! one needs fewer, so each row that is loaded serves both. A **tile** is as many couples as make eight
//! vectors of sums.

use std::ops::Range;

use super::{row_count, row_len};
use crate::base::real::Scalar;
use crate::kernel::fft::window::{EXACT_TERMS, InterpolationWindow, MOST_TAPS};
use crate::kernel::isa::simd::Simd;

/// The vectors of sums in a tile.
pub const TILE_VECTORS: usize = 8;

/// The rows of a tile.
pub const fn tile_rows(lanes: usize) -> usize {
    TILE_VECTORS * lanes / row_len(lanes)
}

/// The bits after the point in a position among the source rows. A position that is a little too far can only
/// lose a weight from the very end of the window.
const FRACTION: u32 = 38;

/// The shape of a band. Its weights lie tile after tile, and in each tap after tap, with one for each row.
#[derive(Clone, Copy)]
pub struct WeightBand {
    /// The position at which the window of target row 0 starts, and how far it moves with each row.
    origin: i64,
    step: i64,
    /// The source rows of each couple.
    taps: usize,
    /// The target rows that are computed, and the first of the last group that is computed together.
    pub rows: usize,
    last_group: usize,
    group: usize,
}

impl WeightBand {
    /// The band from the finer ring to the ring. It computes squares of rows, of which the last overlaps the
    /// one before so that it ends with the last row.
    pub fn to_ring<T: Scalar>(lanes: usize, len: usize, fine_len: usize) -> Self {
        let band = Self::new::<T>(fine_len, len, fine_len, row_count(lanes, len), lanes);
        Self { last_group: row_count(lanes, len) - lanes, ..band }
    }

    /// Its transpose.
    pub fn to_fine<T: Scalar>(lanes: usize, len: usize, fine_len: usize) -> Self {
        Self::new::<T>(len, fine_len, fine_len, row_count(lanes, fine_len), tile_rows(lanes))
    }

    /// From a ring of `from` points to `targets` rows of one of `to`.
    fn new<T: Scalar>(from: usize, to: usize, fine_len: usize, targets: usize, group: usize) -> Self {
        // In source rows, the window is width · from / fine_len wide, and the targets are from / to apart.
        let [from, to, fine_len, width] =
            [from, to, fine_len, InterpolationWindow::of_precision::<T>().width].map(|x| x as u128);
        let rows = targets.next_multiple_of(group);
        Self {
            origin: -(((width / 2 * from) << FRACTION).div_euclid(fine_len) as i64),
            step: (from << FRACTION).div_ceil(to) as i64,
            taps: (from * (width * to + fine_len)).div_ceil(fine_len * to) as usize,
            rows,
            last_group: rows - group,
            group,
        }
    }

    pub fn weight_count(self) -> usize {
        self.rows * self.taps
    }

    /// The first target row of the group that is computed from `index` on.
    #[cfg_attr(optimised, inline(always))]
    pub fn group_start(self, index: usize) -> usize {
        index.min(self.last_group)
    }

    /// The first source row that a target row needs.
    #[cfg_attr(optimised, inline(always))]
    fn first_source(self, target: usize) -> isize {
        (((self.origin + target as i64 * self.step) >> FRACTION) + 1) as isize
    }

    /// The source rows that it reads.
    pub fn sources(self) -> Range<isize> {
        self.first_source(0)..self.first_source(self.last_group + self.group - 2) + self.taps as isize
    }

    /// How many rows into an array the source rows must start if the target rows are written from its start,
    /// so that those land only on rows that are done with.
    pub fn lead(self) -> usize {
        // The gap changes steadily, but for the rounding to whole rows.
        let advance = (self.first_source(self.rows) - self.first_source(0)) as usize;
        2 + self.rows.saturating_sub(advance)
    }

    /// Stores `weight(target row, source row)` in the order of the tiles.
    pub fn fill<T>(self, lanes: usize, weights: &mut [T], weight: impl Fn(isize, isize) -> T) {
        let tile = tile_rows(lanes);
        for (index, weights) in weights.chunks_exact_mut(tile * self.taps).enumerate() {
            let within = index * tile % self.group;
            for row in (0..tile).step_by(2) {
                let target = self.group_start(index * tile - within) + within + row;
                for (source, weights) in (self.first_source(target)..).zip(weights.chunks_exact_mut(tile)) {
                    weights[row] = weight(target as isize, source);
                    weights[row + 1] = weight(target as isize + 1, source);
                }
            }
        }
    }

    /// The tile that starts with row `target`, and is computed from `index` on. `weights` must have been
    /// filled for these vectors, and source row 0 must be at `source`, with all of [`Self::sources`] around
    /// it.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn tile<V: Simd>(
        self,
        weights: *const V::Scalar,
        source: *const V::Scalar,
        index: usize,
        target: usize,
    ) -> [V; TILE_VECTORS] {
        let (rows, width) = (tile_rows(V::LANES), row_len(V::LANES) / V::LANES);
        let mut sources = [source; TILE_VECTORS / 2];
        for couple in 0..rows / 2 {
            sources[couple] =
                source.offset(self.first_source(target + 2 * couple) * row_len(V::LANES) as isize);
        }
        let weights = weights.add(index * self.taps);
        let mut sums = [V::zero(); TILE_VECTORS];
        for tap in 0..self.taps {
            for row in 0..rows {
                let weight = V::splat(*weights.add(tap * rows + row));
                for v in 0..width {
                    let source = V::load(sources[row / 2].add((tap * width + v) * V::LANES));
                    sums[row * width + v] = weight.mul_add(source, sums[row * width + v]);
                }
            }
        }
        sums
    }
}

/// The taps of the window: see [`InterpolationWindow::polynomials`].
pub type Polynomials = [[f64; MOST_TAPS]; EXACT_TERMS];

/// The weights of each row of the ring, from which both bands are filled.
pub struct RowWeights<'a, T> {
    to_ring: WeightBand,
    values: &'a [T],
}

impl<'a, T: Scalar> RowWeights<'a, T> {
    pub const WINDOW: InterpolationWindow = InterpolationWindow::of_precision::<T>();

    /// Those of the first rows, as many as `values` has room for.
    pub fn new(
        polynomials: &Polynomials,
        to_ring: WeightBand,
        [len, fine_len]: [usize; 2],
        values: &'a mut [T],
    ) -> Self {
        let width = Self::WINDOW.width;
        for (row, weights) in values.chunks_exact_mut(width).enumerate() {
            // Distances are in units of 2π/(nN), so that they are exact.
            let first = row as i64 * fine_len as i64 - to_ring.first_source(row) as i64 * len as i64;
            let offset = (2 * first - ((width - 1) * len) as i64) as f64 / len as f64;
            // The window is even, so the second half of the taps is the first at the opposite offset.
            let (mut sums, square) = ([[0.0; MOST_TAPS / 2]; 2], offset * offset);
            for two in polynomials.as_chunks::<2>().0.iter().rev() {
                for (sums, powers) in sums.iter_mut().zip(two) {
                    for tap in 0..width / 2 {
                        sums[tap] = sums[tap] * square + powers[tap];
                    }
                }
            }
            for tap in 0..width / 2 {
                let (even, odd) = (sums[0][tap], sums[1][tap] * offset);
                (weights[tap], weights[width - 1 - tap]) = (T::narrow(even + odd), T::narrow(even - odd));
            }
        }
        Self { to_ring, values }
    }

    /// The weight between a row of the ring and one of the finer ring. It is the same for their mirror
    /// images.
    pub fn between(&self, row: isize, fine_row: isize) -> T {
        let (row, fine_row) = (row.unsigned_abs(), if row < 0 { -fine_row } else { fine_row });
        let tap = (fine_row - self.to_ring.first_source(row)) as usize;
        if tap < Self::WINDOW.width { self.values[row * Self::WINDOW.width + tap] } else { T::zero() }
    }
}
