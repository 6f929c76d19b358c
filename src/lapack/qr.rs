//! Householder's QR factorization, by `dgeqp3`. Matrices are column-major.

use std::ffi::c_int;
use std::ops::Range;

use super::{SerialBlas, dimension};
use crate::base::error::{Result, fail};
use crate::base::memory;

/// The doubles in a cache line.
const LINE: usize = 8;

#[derive(Clone, Copy)]
enum Pivoting {
    Columns,
    None,
}

/// A matrix as Q R.
pub struct Qr {
    rows: usize,
    storage: Vec<f64>,
    /// Where the storage has R above the reflections, and the factor τ of each.
    matrix: Range<usize>,
    tau: Range<usize>,
    /// Which column of the matrix each column of R is, counted from 1.
    pivots: Vec<c_int>,
}

impl Qr {
    /// Factors the matrix that `fill` writes, which is not empty, with its columns in their own order.
    pub fn new(rows: usize, cols: usize, fill: impl FnOnce(&mut [f64])) -> Result<Self> {
        Self::factor(rows, cols, Pivoting::None, fill)
    }

    fn factor(rows: usize, cols: usize, pivoting: Pivoting, fill: impl FnOnce(&mut [f64])) -> Result<Self> {
        let len = rows.saturating_mul(cols);
        if len > c_int::MAX as usize {
            fail!(TooLarge, "a block is {rows} x {cols}; LAPACK takes at most {} entries", c_int::MAX);
        }
        // A zero leaves a column free to move. The workspace allows blocks of 32, the usual size.
        let mut pivots: Vec<c_int> = memory::filled(cols, matches!(pivoting, Pivoting::None).into())?;
        let work_len = 2 * cols + 32 * (cols + 1);
        // Some libraries order their sums by the addresses of the arrays. A matrix on a cache line makes the
        // rounding, and so the pivots, the same in every run.
        let mut storage = memory::filled(LINE + len + work_len + cols, 0.0)?;
        let start = storage.as_ptr().align_offset(LINE * size_of::<f64>());
        let (matrix, work) = storage[start..].split_at_mut(len);
        let (work, tau) = work.split_at_mut(work_len);
        fill(matrix);
        let (m, n, mut info) = (dimension(rows), dimension(cols), 0);
        let _serial = SerialBlas::enter()?;
        // SAFETY: each array has the length that dgeqp3 documents for these sizes.
        unsafe {
            let (matrix, pivots) = (matrix.as_mut_ptr(), pivots.as_mut_ptr());
            let (tau, work) = (tau.as_mut_ptr(), work.as_mut_ptr());
            lapack_sys::dgeqp3_(&m, &n, matrix, &m, pivots, tau, work, &dimension(work_len), &mut info);
        }
        if info != 0 {
            fail!(Internal, "LAPACK's dgeqp3 failed with info = {info}");
        }
        let tau = start + len + work_len;
        Ok(Self { rows, storage, matrix: start..start + len, tau: tau..tau + rows.min(cols), pivots })
    }

    fn column(&self, k: usize) -> &[f64] {
        &self.storage[self.matrix.clone()][k * self.rows..][..self.rows]
    }

    /// Column `k` of R, down to the diagonal.
    pub fn column_of_r(&self, k: usize) -> &[f64] {
        &self.column(k)[..=k]
    }

    /// x = Q x, where Q is the product of the reflections 1 − τ v vᵀ. Each v starts with a 1 on the diagonal.
    pub fn multiply_by_q(&self, x: &mut [f64]) {
        for (k, tau) in self.storage[self.tau.clone()].iter().enumerate().rev() {
            let below = &self.column(k)[k + 1..];
            let part = tau * (x[k] + below.iter().zip(&x[k + 1..]).map(|(v, x)| v * x).sum::<f64>());
            x[k] -= part;
            x[k + 1..].iter_mut().zip(below).for_each(|(x, v)| *x -= part * v);
        }
    }
}

/// QR with column pivoting of the `rows` x `cols` matrix `a`, which R overwrites on and above the diagonal. Returns
/// which column of `a` each column of R is.
pub fn pivoted_qr(rows: usize, cols: usize, a: &mut [f64]) -> Result<Vec<usize>> {
    assert_eq!(a.len(), rows * cols);
    if a.is_empty() {
        return memory::collect(0..cols);
    }
    let qr = Qr::factor(rows, cols, Pivoting::Columns, |matrix| matrix.copy_from_slice(a))?;
    a.copy_from_slice(&qr.storage[qr.matrix]);
    memory::collect(qr.pivots.iter().map(|&pivot| pivot as usize - 1))
}
