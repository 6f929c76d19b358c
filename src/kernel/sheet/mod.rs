//! Small linear maps of many fields, with the fields in the vector lanes.
//!
//! A **sheet** has a row for each number that a field needs on its way, and in each row two vectors of fields. The
//! fields are transposed into some of its rows, the steps of a [`SheetMap`] compute the others, and some of those are
//! transposed out. Every lane does the same arithmetic, so a field's bits do not depend on its neighbours.

pub mod ports;
pub mod steps;

use std::ops::Range;

use super::{Direction, Kernels};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::real::Scalar;

/// The vectors in a row.
const VECTORS: usize = 2;
/// The most rows of a product's tile.
const TILE_ROWS: usize = 6;
/// No step touches this row. It takes the scalars that an input ignores, and gives those that an output sets to 0.
pub const SPARE_ROW: usize = 0;

/// Rows of a sheet that are equally far apart.
#[derive(Clone, Copy)]
pub struct Rows {
    pub first: usize,
    pub step: usize,
}

impl Rows {
    pub fn from(first: usize) -> Self {
        Self { first, step: 1 }
    }
}

/// A matrix in strips of `height` rows, each of which is column-major. The last may be lower.
#[derive(Clone, Copy)]
struct Strips {
    start: usize,
    rows: usize,
    columns: usize,
    height: usize,
}

impl Strips {
    /// Strips of nearly equal height keep a low one from running at low efficiency.
    fn new(start: usize, rows: usize, columns: usize) -> Self {
        Self { start, rows, columns, height: rows.div_ceil(rows.div_ceil(TILE_ROWS).max(1)).max(1) }
    }

    /// Where the strip that begins at a row starts, and its height.
    #[inline(always)]
    fn strip(&self, row: usize) -> (usize, usize) {
        (self.start + row * self.columns, self.height.min(self.rows - row))
    }
}

/// A matrix of a [`SheetMap`]. Its transpose is stored too, so that both are read in order.
#[derive(Clone, Copy)]
pub struct SheetMatrix {
    forward: Strips,
    transposed: Strips,
}

enum Step {
    /// Sets the target rows to the matrix times the source rows or, transposed, the other way round.
    Product { matrix: SheetMatrix, source: Rows, target: Rows },
    /// Replaces each `size` rows of a list by their sums and differences, which is its own transpose.
    Fold { size: usize, listed: Range<usize> },
}

/// A list of steps. Its transpose takes them in reverse, and is right if no row is read twice between two writes.
pub struct SheetMap<T> {
    rows: usize,
    steps: Vec<Step>,
    entries: Aligned<T>,
    used: usize,
    folded_rows: Vec<usize>,
}

impl<T: Scalar> SheetMap<T> {
    /// A map with no steps yet, on so many `rows`, with room for matrices of so many `entries` in all.
    pub fn new(rows: usize, entries: usize) -> Result<Self> {
        let entries = Aligned::zeroed(entries.saturating_mul(2))?;
        Ok(Self { rows, steps: Vec::new(), entries, used: 0, folded_rows: Vec::new() })
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// A matrix of zeros.
    pub fn add_matrix(&mut self, rows: usize, columns: usize) -> SheetMatrix {
        let (start, len) = (self.used, rows * columns);
        self.used += 2 * len;
        SheetMatrix {
            forward: Strips::new(start, rows, columns),
            transposed: Strips::new(start + len, columns, rows),
        }
    }

    /// Sets a column to `entry(row)`.
    pub fn set_column(&mut self, matrix: &SheetMatrix, column: usize, entry: impl Fn(usize) -> f64) {
        let (entries, SheetMatrix { forward, transposed }) = (&mut self.entries[..], matrix);
        let within = column % transposed.height;
        let (other_start, other_height) = transposed.strip(column - within);
        for first in (0..forward.rows).step_by(forward.height) {
            let (start, height) = forward.strip(first);
            for row in first..first + height {
                let value = T::narrow(entry(row));
                entries[start + column * height + row - first] = value;
                entries[other_start + row * other_height + within] = value;
            }
        }
    }

    /// Appends a product. No row may be both a source and a target.
    pub fn push_product(&mut self, matrix: SheetMatrix, source: Rows, target: Rows) -> Result<()> {
        let Strips { start, rows, columns, .. } = matrix.transposed;
        let fits = |Rows { first, step }, count: usize| count == 0 || first + (count - 1) * step < self.rows;
        assert!(fits(source, rows) && fits(target, columns) && start + rows * columns <= self.entries.len());
        memory::push(&mut self.steps, Step::Product { matrix, source, target })
    }

    /// Appends a fold of each `size` of the `rows`, where that is 2, 4 or 8. Row i of them becomes the sum of all the
    /// rows j, each negated if i and j have an odd number of bits in common.
    pub fn push_fold(&mut self, size: usize, rows: impl Iterator<Item = usize>) -> Result<()> {
        let start = self.folded_rows.len();
        memory::reserve(&mut self.folded_rows, rows.size_hint().0)?;
        for row in rows {
            assert!(row < self.rows);
            memory::push(&mut self.folded_rows, row)?;
        }
        let listed = start..self.folded_rows.len();
        assert!([2, 4, 8].contains(&size) && listed.len().is_multiple_of(size));
        memory::push(&mut self.steps, Step::Fold { size, listed })
    }
}

/// The rows of some fields, which are at most [`Kernels::sheet_width`].
pub struct Sheet<'a, T: 'static> {
    kernels: &'static Kernels<T>,
    scalars: &'a mut [T],
    width: usize,
    fields: usize,
}

impl<'a, T: Scalar> Sheet<'a, T> {
    pub fn new(kernels: &'static Kernels<T>, scalars: &'a mut [T], fields: usize) -> Self {
        let width = kernels.sheet_width();
        assert!((1..=width).contains(&fields));
        Self { kernels, scalars, width, fields }
    }

    /// A number for each field, and those of the idle lanes.
    #[inline]
    pub fn row(&mut self, row: usize) -> &mut [T] {
        &mut self.scalars[row * self.width..][..self.width]
    }

    pub fn apply(&mut self, map: &SheetMap<T>, direction: Direction) {
        self.kernels.sheet_steps(map, direction, self.scalars, self.fields);
    }
}
