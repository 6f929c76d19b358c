//! The triangular factor of a pivoted QR, and the column swaps of Gu and Eisenstat on it.
//!
//! With R = [R11 R12; 0 R22] split at the rank k, the skeleton is the first k columns, the others are
//! interpolated by T = R11⁻¹ R12, and the error is R22. Exchanging skeleton column i for column j multiplies
//! det R11 by √(T(i,j)² + (‖row i of R11⁻¹‖ · ‖column j of R22‖)²). Swapping while that exceeds 2 must end,
//! and it leaves |T| ≤ 2 and ‖R22‖ ≤ √(4k(n−k) + 1) · σ(k+1).

use std::ops::Range;

use ndarray::{Array2, Axis, ShapeBuilder, s};
use ndarray_linalg::{Diag, Norm, SolveTriangularInplace, UPLO};

use crate::base::aligned::Aligned;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::memory;
use crate::kernel::panel::line;
use crate::kernel::{DoubleKernels, qr};
use crate::lapack;

/// No entry of an interpolation matrix is larger.
pub const BOUND: f64 = 2.0;

/// Which of the two bounds the swaps enforce.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Swaps {
    /// Only |T| ≤ 2, which spares inverting R11. The error is then measured instead of bounded.
    Entries,
    Strong,
}

/// A column-major matrix of zeros.
pub fn zeros(rows: usize, cols: usize) -> Result<Array2<f64>> {
    let values = memory::filled(rows * cols, 0.0)?;
    Ok(Array2::from_shape_vec((rows, cols).f(), values).expect("the length is that of the shape"))
}

/// R for a matrix with entries of moderate size, so that their squares neither overflow nor vanish.
pub struct Triangle {
    r: Array2<f64>,
    /// The column of the matrix that each column of R is.
    pub order: Vec<usize>,
}

impl Triangle {
    /// Factors the column-major matrix `a`, overwriting it.
    pub fn new(rows: usize, cols: usize, a: &mut [f64]) -> Result<Self> {
        let order = lapack::pivoted_qr(rows, cols, a)?;
        Self::extract(rows, rows, a, order)
    }

    /// Factors a matrix in a workspace, to which `write(j, column)` gives its columns. With vector kernels their QR stands
    /// in for LAPACK's.
    pub fn of_columns(
        kernels: &DoubleKernels,
        [rows, cols]: [usize; 2],
        write: impl Fn(usize, &mut [f64]),
        workspace: &mut Aligned<f64>,
    ) -> Result<Self> {
        let factor = kernels.qr();
        let stride = if factor.is_some() { rows.next_multiple_of(line::<f64>()) } else { rows };
        workspace.ensure(stride * cols + qr::scratch_len(stride, cols))?;
        let (a, scratch) = workspace.split_at_mut(stride * cols);
        for (j, column) in a.chunks_exact_mut(stride).enumerate() {
            write(j, &mut column[..rows]);
            column[rows..].fill(0.0);
        }
        let Some(factor) = factor else { return Self::new(rows, cols, a) };
        let mut order = memory::collect(0..cols)?;
        factor(a, &mut order, scratch);
        Self::extract(rows, stride, a, order)
    }

    fn extract(rows: usize, stride: usize, a: &[f64], order: Vec<usize>) -> Result<Self> {
        let cols = order.len();
        let height = rows.min(cols);
        let mut r = zeros(height, cols)?;
        let values = r.as_slice_memory_order_mut().expect("a new array is contiguous");
        for j in 0..cols {
            let len = height.min(j + 1);
            values[j * height..][..len].copy_from_slice(&a[j * stride..][..len]);
        }
        Ok(Self { r, order })
    }

    /// A column-major copy of the first `rows` rows of some columns of R.
    fn part(&self, rows: usize, columns: Range<usize>) -> Result<Array2<f64>> {
        let (height, shape) = (self.r.nrows(), (rows, columns.len()).f());
        let values = self.r.as_slice_memory_order().expect("R is contiguous");
        let mut copy = memory::with_capacity(rows * columns.len())?;
        columns.for_each(|j| copy.extend_from_slice(&values[j * height..][..rows]));
        Ok(Array2::from_shape_vec(shape, copy).expect("the length is that of the shape"))
    }

    /// A copy, if there is memory for it.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            r: self.part(self.r.nrows(), 0..self.r.ncols())?,
            order: memory::collect(self.order.iter().copied())?,
        })
    }

    /// The least rank at which R22 has a Frobenius norm of at most `threshold`.
    pub fn rank_for(&self, threshold: f64) -> usize {
        let mut squares = 0.0;
        for k in (0..self.r.nrows()).rev() {
            let row = self.r.slice(s![k, k..]);
            squares += row.dot(&row);
            if squares > threshold * threshold {
                return k + 1;
            }
        }
        0
    }

    /// A lower bound on the 2-norm, close to it: a few power iterations from the first row.
    pub fn norm(&self) -> f64 {
        let Some(mut direction) = self.r.rows().into_iter().next().map(|row| row.to_owned()) else {
            return 0.0;
        };
        let mut norm = direction.norm_l2();
        if norm > 0.0 {
            for _ in 0..8 {
                let image = self.r.dot(&direction);
                direction = self.r.t().dot(&image) / image.norm_l2();
                norm = direction.norm_l2();
            }
        }
        norm
    }

    /// R11⁻¹ · `right`.
    fn solve(&self, rank: usize, mut right: Array2<f64>) -> Result<Array2<f64>> {
        if !right.is_empty() {
            let _serial = lapack::SerialBlas::enter()?;
            self.part(rank, 0..rank)?
                .solve_triangular_inplace(UPLO::Upper, Diag::NonUnit, &mut right)
                .map_err(|cause| {
                    Error::new(ErrorKind::Internal, format!("a triangular solve failed: {cause}"))
                })?;
        }
        Ok(right)
    }

    /// The norms of the rows of R11⁻¹. Each is the reciprocal of a skeleton column's distance from the others.
    pub fn inverse_row_norms(&self, rank: usize) -> Result<Vec<f64>> {
        let mut identity = zeros(rank, rank)?;
        identity.diag_mut().fill(1.0);
        memory::collect(self.solve(rank, identity)?.axis_iter(Axis(0)).map(|row| row.norm_l2()))
    }

    /// Moves column `from` to position `to`, and restores the triangle with plane rotations.
    pub fn move_column(&mut self, from: usize, to: usize) {
        let height = self.r.nrows();
        let values = self.r.as_slice_memory_order_mut().expect("R is contiguous");
        let (low, high) = (from.min(to), from.max(to));
        let moved = &mut values[low * height..(high + 1) * height];
        if from < to {
            moved.rotate_left(height);
            self.order[low..=high].rotate_left(1);
        } else {
            moved.rotate_right(height);
            self.order[low..=high].rotate_right(1);
        }
        // Zeroes entry (row + 1, column) against the one above it.
        let mut eliminate = |row: usize, column: usize| {
            let (upper, lower) = (values[column * height + row], values[column * height + row + 1]);
            if lower != 0.0 {
                let length = upper.hypot(lower);
                let (c, s) = (upper / length, lower / length);
                for pair in values[column * height + row..].chunks_mut(height) {
                    (pair[0], pair[1]) = (c * pair[0] + s * pair[1], c * pair[1] - s * pair[0]);
                }
                values[column * height + row + 1] = 0.0;
            }
        };
        let rows = low..high.min(height - 1);
        if from < to {
            rows.for_each(|row| eliminate(row, row));
        } else {
            rows.rev().for_each(|row| eliminate(row, low));
        }
    }

    /// Swaps columns until the bounds hold at this rank, and returns T. R11 must not be singular. If it
    /// is so nearly singular that rounding keeps the swaps from ending, T is that of a lower rank.
    pub fn settle_at_most(&mut self, rank: usize, swaps: Swaps) -> Result<Array2<f64>> {
        let cols = self.r.ncols();
        for _ in 0..=8 * cols {
            let t = self.solve(rank, self.part(rank, rank..cols)?)?;
            let inverse = if swaps == Swaps::Strong { self.inverse_row_norms(rank)? } else { Vec::new() };
            let (mut largest, mut swap) = (BOUND * BOUND, None);
            for (j, column) in t.axis_iter(Axis(1)).enumerate() {
                let residual =
                    if inverse.is_empty() { 0.0 } else { self.r.slice(s![rank.., rank + j]).norm_l2() };
                for (i, entry) in column.iter().enumerate() {
                    let gain = entry * entry + inverse.get(i).map_or(0.0, |norm| (norm * residual).powi(2));
                    if gain > largest {
                        (largest, swap) = (gain, Some((i, j)));
                    }
                }
            }
            let Some((i, j)) = swap else { return Ok(t) };
            self.move_column(i, rank - 1);
            self.move_column(rank + j, rank - 1);
        }
        self.settle_at_most(rank - 1, swaps)
    }

    /// T at the first rank from `rank` on at which, after the swaps, the error is at most `threshold`.
    pub fn settle_within(&mut self, mut rank: usize, threshold: f64, swaps: Swaps) -> Result<Array2<f64>> {
        loop {
            let t = self.settle_at_most(rank, swaps)?;
            if t.nrows() < rank || self.rank_for(threshold) <= rank {
                return Ok(t);
            }
            let residual = |j: &usize| self.r.slice(s![rank.., *j]).norm_l2();
            let worst = (rank..self.r.ncols()).max_by(|a, b| residual(a).total_cmp(&residual(b)));
            self.move_column(worst.unwrap_or(rank), rank);
            rank += 1;
        }
    }
}
