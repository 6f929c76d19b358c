//! Depth-first compression of a stream of columns, as in section 4 of Tygert's paper.
//!
//! The columns come in leaves. Two neighbouring strips of one level are joined, each of their blocks is cut
//! into an upper and a lower half, and each half keeps only the skeleton of its interpolative decomposition.
//! Strips are joined as soon as there are two, so at most one per level is held, never the whole matrix.
//!
//! A tall block can be decomposed from a **sketch**: its rows with random signs, summed into a few for each column.
//!
//! The result is a graph on numbered values. The first values are the entries of the input vector, and a
//! node makes one new value for each skeleton column.

use std::ops::Range;

use super::Fill;
use crate::base::aligned::Aligned;
use crate::base::error::{Result, fail};
use crate::base::{aligned, memory};
use crate::id::triangle::{Swaps, Triangle};
use crate::kernel::DoubleKernels;
use crate::kernel::panel::line;

/// The most columns in a leaf; they hold at least half as many.
const LEAF: usize = 32;
/// Blocks are not cut below this many rows.
const LEAST_ROWS: usize = 30;
/// What moving one row of a panel in or out of a product costs, in multiplications by a stored word.
const ROW_COST: usize = 3;
/// The rows of a sketch for each column, and the fewest. A block is sketched only if that leaves at most this share of its
/// rows.
const SKETCH_ROWS: f64 = 2.5;
const LEAST_SKETCH: usize = 64;
const SKETCH_SHARE: f64 = 0.8;
/// So many rows at either end of a block weigh far more than the others, so a sketch has them as they are.
const EDGE_ROWS: usize = 8;
/// Words reserved for the entries at the start, which cost nothing until they are written. Below this size glibc
/// may grow an array by copying it, and keep the old copies resident; from it on, it remaps the pages.
const FIRST_ENTRIES: usize = 1 << 22;
/// Blocks that hold fewer words than this in all are not worth giving back to the system.
const RELEASED_WORDS: usize = 1 << 18;

/// How to compress.
#[derive(Clone, Copy)]
pub struct Settings {
    pub kernels: &'static DoubleKernels,
    /// The error allowed in a column, in the root mean square, relative to the size of the columns.
    pub tolerance: f64,
    /// That size, if it is known. Otherwise it is the root mean square of the norms so far.
    pub column_norm: Option<f64>,
    /// Without this only negligible columns are dropped, which gives a dense matrix less its empty corners.
    pub interpolate: bool,
    /// Decomposes two strips together before their rows are cut, as well as after. That stores about 5% fewer
    /// words, and takes a quarter longer.
    pub joins_before_cutting: bool,
    /// Decomposes tall blocks from their sketches. The error is then estimated and not measured, which needs columns
    /// that vary smoothly from row to row, so that no few rows decide it.
    pub sketches: bool,
    /// Stores so many of the first columns as they are, up to a leaf, for inputs whose first entries far outweigh
    /// the rest.
    pub exact_columns: usize,
    /// Gives the memory of the last blocks back to the system, which lowers the peak. If more matrices follow, they
    /// would only have to ask for it again.
    pub releases_memory: bool,
}

/// `made[i] = skeleton[i] + Σ entry(i, j) · rest[j]`, or, with no skeleton, `out[rows][i] = Σ …`.
pub struct GraphNode {
    /// The rows of the matrix that the node serves.
    pub rows: Range<usize>,
    pub entries: usize,
    pub rest: Vec<u32>,
    /// The values interpolated onto, and the first of the consecutive values made from them.
    pub skeleton: Option<(Vec<u32>, u32)>,
}

/// A compressed matrix, with its nodes in the order in which they were made.
#[derive(Default)]
pub struct Graph {
    pub values: usize,
    pub nodes: Vec<GraphNode>,
    pub entries: Vec<f64>,
    /// The rank of every block that was decomposed.
    pub ranks: Vec<u32>,
    /// The most words of entries, skeleton columns and workspace that were held at once.
    pub peak_words: usize,
}

/// The skeleton columns of some rows of a strip.
struct Submatrix {
    rows: Range<usize>,
    values: Vec<u32>,
    columns: Vec<f64>,
    /// The rows are independent, and so stay independent when cut or joined to more columns.
    saturated: bool,
}

/// The same, with the columns still where they were. Each has its value.
struct Selection<'a> {
    rows: Range<usize>,
    columns: Vec<(u32, &'a [f64])>,
    saturated: bool,
}

impl<'a> Selection<'a> {
    /// All the columns of some parts side by side.
    fn of(parts: &'a [Submatrix]) -> Result<Self> {
        let (rows, count) = (parts[0].rows.clone(), parts.iter().map(|part| part.values.len()).sum());
        let mut columns = memory::with_capacity(count)?;
        for part in parts {
            columns.extend(part.values.iter().copied().zip(part.columns.chunks_exact(rows.len().max(1))));
        }
        Ok(Self { rows, columns, saturated: parts.iter().any(|part| part.saturated) })
    }
}

struct Compressor {
    settings: Settings,
    rows: usize,
    levels: usize,
    /// The largest norm of a column so far, and the root mean square of those norms.
    column_norm: f64,
    typical_norm: f64,
    graph: Graph,
    /// The columns that are stored as they are, and their number.
    exact: Vec<f64>,
    exact_count: usize,
    held_words: usize,
    /// The last columns have come, so the memory of the blocks will not be needed again.
    draining: bool,
    workspace: Aligned<f64>,
    /// If it sketches, ±1 for each row.
    signs: Vec<f64>,
}

/// Compresses the matrix whose columns `fill(first, count, out)` gives. Each is asked for once, in order.
/// Row `i` of the result is that of the matrix times `row_scale(i)`, which plays no part in compressing.
pub fn compress(
    rows: usize,
    cols: usize,
    settings: Settings,
    fill: Fill,
    row_scale: &dyn Fn(usize) -> f64,
) -> Result<Graph> {
    let leaves = cols.div_ceil(LEAF).next_power_of_two();
    let mut compressor = Compressor {
        settings,
        rows,
        levels: (leaves.ilog2() as usize).max(1),
        column_norm: settings.column_norm.unwrap_or(0.0),
        typical_norm: settings.column_norm.unwrap_or(0.0),
        graph: Graph { values: cols, ..Graph::default() },
        exact: Vec::new(),
        exact_count: 0,
        held_words: 0,
        draining: false,
        workspace: Aligned::default(),
        signs: memory::collect(random_signs().take(if settings.sketches { rows } else { 0 }))?,
    };
    memory::reserve(&mut compressor.graph.entries, FIRST_ENTRIES.min(rows.saturating_mul(cols)))?;
    let mut waiting: Vec<Vec<Submatrix>> = Vec::new();
    for leaf in 0..leaves {
        let columns = leaf * cols / leaves..(leaf + 1) * cols / leaves;
        let mut strip = vec![compressor.leaf(columns, fill)?];
        compressor.draining =
            settings.releases_memory && leaf + 1 == leaves && compressor.held_words > RELEASED_WORDS;
        for _ in 0..leaf.trailing_ones() {
            strip = compressor.join(waiting.pop().expect("each level has a strip waiting"), strip)?;
        }
        waiting.push(strip);
    }
    for block in waiting.into_iter().flatten() {
        compressor.finish(block, row_scale)?;
    }
    Ok(compressor.graph)
}

/// The top bits of a linear congruential generator.
fn random_signs() -> impl Iterator<Item = f64> {
    let states = std::iter::successors(Some(1u64), |state| {
        Some(state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1))
    });
    states.map(|state| if state >> 63 == 0 { 1.0 } else { -1.0 })
}

/// Sets `to` to the sketch of a column times `scale`. Each inner row goes into two sums with different periods, so that
/// two rows that weigh much seldom cancel in both.
fn sketch(column: &[f64], signs: &[f64], scale: f64, to: &mut [f64]) {
    let (first, rest) = column.split_at(EDGE_ROWS);
    let (inner, last) = rest.split_at(rest.len() - EDGE_ROWS);
    let (edges, sums) = to.split_at_mut(2 * EDGE_ROWS);
    edges.iter_mut().zip(first.iter().chain(last)).for_each(|(to, from)| *to = from * scale);
    sums.fill(0.0);
    for sums in <[_; 2]>::from(sums.split_at_mut(sums.len() / 2 - 2)) {
        for (values, signs) in inner.chunks(sums.len()).zip(signs.chunks(sums.len())) {
            sums.iter_mut().zip(values).zip(signs).for_each(|((sum, value), sign)| *sum += value * sign);
        }
        sums.iter_mut().for_each(|sum| *sum *= scale * std::f64::consts::FRAC_1_SQRT_2);
    }
}

/// Σ (value · scale)², in independent partial sums so that it vectorises.
fn scaled_squares(values: &[f64], scale: f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for chunk in chunks {
        for (i, sum) in sums.iter_mut().enumerate() {
            *sum += (chunk[i] * scale).powi(2);
        }
    }
    sums.iter().sum::<f64>() + rest.iter().map(|value| (value * scale).powi(2)).sum::<f64>()
}

/// Whether the norm of a column times `scale` is above a limit. The last rows are mostly the largest, and decide it.
fn exceeds(column: &[f64], scale: f64, limit: f64) -> bool {
    let mut squares = 0.0;
    column.rchunks(32).any(|rows| {
        squares += scaled_squares(rows, scale);
        squares > limit * limit
    })
}

impl Compressor {
    fn hold(&mut self, words: usize) {
        self.held_words += words;
        let total = self.held_words + self.graph.entries.len() + self.workspace.len();
        self.graph.peak_words = self.graph.peak_words.max(total);
    }

    fn free(&mut self, columns: Vec<f64>) {
        self.held_words -= columns.len();
        if self.draining {
            aligned::release(columns);
        }
    }

    fn leaf(&mut self, mut range: Range<usize>, fill: Fill) -> Result<Submatrix> {
        let mut columns = memory::filled(self.rows * range.len(), 0.0)?;
        self.hold(columns.len());
        if !columns.is_empty() {
            fill(range.start, range.len(), &mut columns)?;
        }
        if self.settings.column_norm.is_none() {
            for (j, column) in range.clone().zip(columns.chunks_exact(self.rows.max(1))) {
                if let Some(i) = column.iter().position(|value| !value.is_finite()) {
                    let value = column[i];
                    fail!(
                        InvalidArgument,
                        "the matrix has {value} at row {i}, column {j}; its entries must be finite"
                    );
                }
                let largest =
                    column.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
                let norm = largest.min(1e300) * scaled_squares(column, 1.0 / largest).sqrt();
                self.column_norm = self.column_norm.max(norm);
                let share = 1.0 / (j + 1) as f64;
                self.typical_norm = (self.typical_norm * (1.0 - share).sqrt()).hypot(norm * share.sqrt());
            }
        }
        if range.contains(&0) {
            self.exact_count = self.settings.exact_columns.min(range.len());
            self.exact = memory::collect(columns.drain(..self.exact_count * self.rows))?;
            range.start = self.exact_count;
        }
        let values = memory::collect(range.map(|j| j as u32))?;
        Ok(Submatrix { rows: 0..self.rows, values, columns, saturated: false })
    }

    fn join(&mut self, left: Vec<Submatrix>, right: Vec<Submatrix>) -> Result<Vec<Submatrix>> {
        let mut joined = memory::with_capacity(2 * left.len())?;
        for (left, right) in left.into_iter().zip(right) {
            let parts = [left, right];
            let mut whole = Selection::of(&parts)?;
            let rows = whole.rows.clone();
            // Two leaves on all the rows are independent, so decomposing them whole would save nothing.
            if self.settings.joins_before_cutting && rows.len() < self.rows && halves(&rows).is_some() {
                whole = self.skeleton(&whole, rows.clone())?;
            }
            match halves(&rows) {
                Some([upper, lower]) => {
                    joined.extend([self.decompose(&whole, upper)?, self.decompose(&whole, lower)?])
                }
                None => joined.push(self.decompose(&whole, rows)?),
            }
            parts.into_iter().for_each(|part| self.free(part.columns));
        }
        Ok(joined)
    }

    /// Stores a block of all the columns as it is, after cutting it for as long as that saves words.
    fn finish(&mut self, mut block: Submatrix, row_scale: &dyn Fn(usize) -> f64) -> Result<()> {
        let (height, rank) = (block.rows.len(), block.values.len());
        let cut = if self.settings.interpolate { 2 * height > 3 * rank && rank > 0 } else { true };
        if cut && let Some(halves) = halves(&block.rows) {
            for rows in halves {
                let half = self.decompose(&Selection::of(std::slice::from_ref(&block))?, rows)?;
                self.finish(half, row_scale)?;
            }
        } else {
            let entries = self.graph.entries.len();
            memory::reserve(&mut self.graph.entries, height * (rank + self.exact_count))?;
            for (i, row) in block.rows.clone().enumerate() {
                let scale = row_scale(row);
                self.graph.entries.extend((0..rank).map(|j| block.columns[j * height + i] * scale));
                self.graph
                    .entries
                    .extend((0..self.exact_count).map(|j| self.exact[j * self.rows + row] * scale));
            }
            memory::reserve(&mut block.values, self.exact_count)?;
            block.values.extend(0..self.exact_count as u32);
            self.hold(0);
            let node = GraphNode { rows: block.rows, entries, rest: block.values, skeleton: None };
            memory::push(&mut self.graph.nodes, node)?;
        }
        self.free(block.columns);
        Ok(())
    }

    /// A copy of the [`Self::skeleton`].
    fn decompose(&mut self, from: &Selection, rows: Range<usize>) -> Result<Submatrix> {
        let Selection { rows, columns: kept, saturated } = self.skeleton(from, rows)?;
        let mut columns = memory::with_capacity(rows.len() * kept.len())?;
        kept.iter().for_each(|(_, column)| columns.extend_from_slice(column));
        self.hold(columns.len());
        let values = memory::collect(kept.iter().map(|&(value, _)| value))?;
        Ok(Submatrix { rows, values, columns, saturated })
    }

    /// The skeleton of some columns on some of their `rows`.
    fn skeleton<'a>(&mut self, from: &Selection<'a>, rows: Range<usize>) -> Result<Selection<'a>> {
        let height = rows.len();
        let scale = 1.0 / self.column_norm.max(f64::MIN_POSITIVE);
        // The errors of all levels and all blocks of rows add up as independent ones.
        let share = height as f64 / (self.rows.max(1) * self.levels) as f64;
        let per_column =
            (self.settings.tolerance * (self.typical_norm * scale)).max(f64::EPSILON) * share.sqrt();

        let (mut kept, mut saturated) = (memory::with_capacity(from.columns.len())?, from.saturated);
        for &(value, column) in &from.columns {
            let column = &column[rows.start - from.rows.start..][..height];
            if exceeds(column, scale, per_column / 2.0) {
                kept.push((value, column));
            }
        }
        if self.settings.interpolate && !saturated && !kept.is_empty() {
            let count = kept.len();
            let (mut triangle, seen) = self.factor(&kept, height, scale)?;
            let threshold = seen * per_column * (count as f64).sqrt();
            let rank = triangle.rank_for(threshold);
            saturated = rank == height;
            // Interpolating saves this many words at the least.
            if (count - rank) * (height - rank) > ROW_COST * 2 * rank {
                let entries = triangle.settle_within(rank, threshold, Swaps::Entries)?;
                kept = self.interpolate(&kept, &triangle.order, &entries, &rows)?;
            }
            memory::push(&mut self.graph.ranks, kept.len().min(height) as u32)?;
        }
        Ok(Selection { rows, columns: kept, saturated })
    }

    /// The triangle of some columns times `scale`, or of their sketch, and how much of an interpolation's error it shows.
    fn factor(&mut self, columns: &[(u32, &[f64])], rows: usize, scale: f64) -> Result<(Triangle, f64)> {
        let (kernels, count) = (self.settings.kernels, columns.len());
        let height =
            ((SKETCH_ROWS * count as f64) as usize).max(LEAST_SKETCH).next_multiple_of(line::<f64>());
        if !self.settings.sketches || height as f64 > SKETCH_SHARE * rows as f64 {
            let copy = |j: usize, to: &mut [f64]| {
                to.iter_mut().zip(columns[j].1).for_each(|(to, from)| *to = from * scale)
            };
            return Ok((Triangle::of_columns(kernels, [rows, count], copy, &mut self.workspace)?, 1.0));
        }
        let write = |j: usize, to: &mut [f64]| sketch(columns[j].1, &self.signs, scale, to);
        // A fit to k of s rows leaves √(1 − k/s) of the least error there, and has its inverse on all the rows.
        let seen = 1.0 - count as f64 / height as f64;
        Ok((Triangle::of_columns(kernels, [height, count], write, &mut self.workspace)?, seen))
    }

    /// Records the node of a decomposition, and returns its skeleton under the new values. Skeleton and rest
    /// are put back in the order of the columns, which is nearly that of their variables in memory.
    fn interpolate<'a>(
        &mut self,
        columns: &[(u32, &'a [f64])],
        order: &[usize],
        entries: &ndarray::Array2<f64>,
        rows: &Range<usize>,
    ) -> Result<Vec<(u32, &'a [f64])>> {
        let rank = entries.nrows();
        let sorted = |order: &[usize]| -> Result<Vec<(usize, usize)>> {
            let mut places = memory::collect(order.iter().copied().zip(0..order.len()))?;
            places.sort_unstable();
            Ok(places)
        };
        let (skeleton, rest) = (sorted(&order[..rank])?, sorted(&order[rank..])?);
        let graph = &mut self.graph;
        let (offset, first) = (graph.entries.len(), graph.values);
        graph.values += rank;
        if graph.values >= crate::kernel::FRESH as usize {
            fail!(TooLarge, "the butterfly needs more than 2^31 intermediate values");
        }
        memory::reserve(&mut graph.entries, entries.len())?;
        for &(_, i) in &skeleton {
            graph.entries.extend(rest.iter().map(|&(_, j)| entries[[i, j]]));
        }
        let values =
            |places: &[(usize, usize)]| memory::collect(places.iter().map(|&(column, _)| columns[column].0));
        let (rest, made) = (values(&rest)?, Some((values(&skeleton)?, first as u32)));
        memory::push(
            &mut graph.nodes,
            GraphNode { rows: rows.clone(), entries: offset, rest, skeleton: made },
        )?;
        memory::collect(
            skeleton.iter().enumerate().map(|(i, &(column, _))| ((first + i) as u32, columns[column].1)),
        )
    }
}

/// The two halves of some rows, unless they are too few. The cut is at a multiple of 6, the height of the kernels'
/// tiles.
fn halves(rows: &Range<usize>) -> Option<[Range<usize>; 2]> {
    let middle = rows.start + (rows.len() + 6) / 12 * 6;
    (rows.len() >= 2 * LEAST_ROWS).then_some([rows.start..middle, middle..rows.end])
}
