//! The banded matrices of weights between the rows of a ring and those of the finer one.
//!
//! Two neighbouring target rows are a **couple**. They take the same stretch of source rows, with zeros where one
//! needs fewer, so each row that is loaded serves both. A **tile** is as many couples as make eight vectors of sums.

use std::ops::Range;

use super::{row_count, row_len};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;
use crate::kernel::fft::MemoryRange;
use crate::kernel::fft::window::Window;
use crate::kernel::isa::simd::Simd;

/// The vectors of sums in a tile.
pub const TILE_VECTORS: usize = 8;

/// The rows of a tile.
pub const fn tile_rows(lanes: usize) -> usize {
    TILE_VECTORS * lanes / row_len(lanes)
}

pub struct Band<T> {
    /// The source rows that it reads.
    pub sources: Range<isize>,
    /// The row of the scratch at which they start.
    pub lead: usize,
    /// The source rows of each couple.
    pub taps: usize,
    /// For each couple, the scalar of the scratch at which those start.
    starts: Vec<u32>,
    /// For each tile and each tap, the weight of each row.
    weights: Aligned<T>,
}

impl<T: Scalar> Band<T> {
    pub fn scratch_rows(&self) -> usize {
        self.lead + self.sources.len()
    }

    pub fn target_rows(&self) -> usize {
        2 * self.starts.len()
    }

    pub fn memory(&self) -> MemoryRange {
        MemoryRange::of(&self.weights)
    }

    /// Its arrays, for a kernel to hold in registers.
    #[inline(always)]
    pub fn view(&self) -> BandView<T> {
        BandView { taps: self.taps, starts: self.starts.as_ptr(), weights: self.weights.as_ptr() }
    }
}

#[derive(Clone, Copy)]
pub struct BandView<T> {
    taps: usize,
    starts: *const u32,
    weights: *const T,
}

impl<T: Scalar> BandView<T> {
    /// The target rows of the tile that starts with row `first`. The band must have been made for these vectors and
    /// have that tile, and `scratch` must hold its source rows.
    #[inline(always)]
    pub unsafe fn tile<V: Simd<Scalar = T>>(self, scratch: *const T, first: usize) -> [V; TILE_VECTORS] {
        let (rows, width) = (tile_rows(V::LANES), row_len(V::LANES) / V::LANES);
        let mut sources = [scratch; TILE_VECTORS / 2];
        for couple in 0..rows / 2 {
            sources[couple] = scratch.add(*self.starts.add(first / 2 + couple) as usize);
        }
        let weights = self.weights.add(first * self.taps);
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

/// The shape of a band. Distances are in units of 2π/(nN), so that all are whole.
#[derive(Clone, Copy)]
struct BandShape {
    source_step: i64,
    target_step: i64,
    /// Half the window's width.
    reach: i64,
    /// The target rows that are wanted, and how many are computed together.
    targets: usize,
    together: usize,
}

impl BandShape {
    /// Those to the ring and to the finer ring.
    fn both<T: Scalar>(lanes: usize, len: usize, fine_len: usize) -> [Self; 2] {
        let reach = (Window::of_precision::<T>().width / 2 * len) as i64;
        let shape = |from: usize, to: usize, together| Self {
            source_step: to as i64,
            target_step: from as i64,
            reach,
            targets: row_count(lanes, to),
            together,
        };
        [shape(fine_len, len, lanes), shape(len, fine_len, tile_rows(lanes))]
    }

    fn taps(self) -> usize {
        ((2 * self.reach + self.target_step) as u64).div_ceil(self.source_step as u64) as usize
    }

    fn rows(self) -> usize {
        self.targets.next_multiple_of(self.together)
    }

    /// The first source row that a target row needs.
    fn first_source(self, target: usize) -> isize {
        ((target as i64 * self.target_step - self.reach).div_euclid(self.source_step) + 1) as isize
    }
}

/// The weights of each row of the ring, from which both bands are filled.
pub struct Weights<T> {
    lanes: usize,
    shapes: [BandShape; 2],
    /// For each row of the ring from 0 on, the first row of the finer one that it takes.
    firsts: Vec<isize>,
    values: Vec<T>,
}

impl<T: Scalar> Weights<T> {
    const WINDOW: Window = Window::of_precision::<T>();

    pub fn new(lanes: usize, len: usize, fine_len: usize) -> Result<Self> {
        let shapes @ [to_ring, to_fine] = BandShape::both::<T>(lanes, len, fine_len);
        let reached = to_fine.first_source(to_fine.rows()) + to_fine.taps() as isize;
        let firsts = memory::collect((0..reached as usize).map(|row| to_ring.first_source(row)))?;
        let mut values = memory::with_capacity(firsts.len() * Self::WINDOW.width)?;
        for (row, &first) in firsts.iter().enumerate() {
            let nearest = (row as i64 * fine_len as i64 - first as i64 * len as i64) as f64;
            let weight = |tap: usize| Self::WINDOW.weight(nearest - (tap * len) as f64, len as f64);
            values.extend((0..Self::WINDOW.width).map(|tap| T::narrow(weight(tap))));
        }
        Ok(Self { lanes, shapes, firsts, values })
    }

    /// The bytes of both bands.
    pub fn band_bytes(lanes: usize, len: usize, fine_len: usize) -> usize {
        let bytes = |shape: BandShape| shape.rows() * (shape.taps() * size_of::<T>() + 2) + 128;
        BandShape::both::<T>(lanes, len, fine_len).map(bytes).iter().sum()
    }

    /// The weight between a row of the ring and one of the finer ring. It is the same for their mirror images.
    fn between(&self, row: isize, fine_row: isize) -> T {
        let (row, fine_row) = (row.unsigned_abs(), if row < 0 { -fine_row } else { fine_row });
        let tap = (fine_row - self.firsts[row]) as usize;
        if tap < Self::WINDOW.width { self.values[row * Self::WINDOW.width + tap] } else { T::zero() }
    }

    /// The band of synthesis. Its last square of rows overlaps the one before, so that it ends with the last row.
    pub fn to_ring(&self) -> Result<Band<T>> {
        let (shape, lanes) = (self.shapes[0], self.lanes);
        let target = |row: usize| (row / lanes * lanes).min(shape.targets - lanes) + row % lanes;
        self.band(shape, target, 0, |target, source| self.between(target, source))
    }

    /// The band of analysis. Its source rows lie so far into the scratch that the target rows can be written from
    /// the start of it, over rows that are done with.
    pub fn to_fine(&self) -> Result<Band<T>> {
        let shape = self.shapes[1];
        let overtaken = |row: usize| row as isize + 2 - (shape.first_source(row) - shape.first_source(0));
        let lead = (0..shape.rows()).step_by(2).map(overtaken).max().unwrap_or(0);
        self.band(shape, |row| row, lead as usize, |target, source| self.between(source, target))
    }

    fn band(
        &self,
        shape: BandShape,
        target: impl Fn(usize) -> usize,
        lead: usize,
        weight: impl Fn(isize, isize) -> T,
    ) -> Result<Band<T>> {
        let (rows, taps, tile) = (shape.rows(), shape.taps(), tile_rows(self.lanes));
        let sources = shape.first_source(0)..shape.first_source(target(rows - 2)) + taps as isize;
        let mut starts = memory::with_capacity(rows / 2)?;
        let mut weights = Aligned::zeroed(rows * taps)?;
        for (index, weights) in weights.chunks_exact_mut(tile * taps).enumerate() {
            for row in (0..tile).step_by(2) {
                let target = target(index * tile + row);
                let first = shape.first_source(target);
                starts.push(((lead + (first - sources.start) as usize) * row_len(self.lanes)) as u32);
                for (source, weights) in (first..).zip(weights.chunks_exact_mut(tile)) {
                    weights[row] = weight(target as isize, source);
                    weights[row + 1] = weight(target as isize + 1, source);
                }
            }
        }
        Ok(Band { sources, lead, taps, starts, weights })
    }
}
