//! Householder's QR factorization, by `dgeqp3`. Matrices are column-major.

use std::ffi::c_int;

use super::{SerialBlas, dimension};
use crate::base::error::{Result, fail};
use crate::base::memory;

/// The doubles in a cache line.
const LINE: usize = 8;

/// QR with column pivoting of the `rows` x `cols` matrix `a`, which R overwrites on and above the diagonal. Returns
/// which column of `a` each column of R is.
pub fn pivoted_qr(rows: usize, cols: usize, a: &mut [f64]) -> Result<Vec<usize>> {
    let len = a.len();
    assert_eq!(len, rows * cols);
    if a.is_empty() {
        return memory::collect(0..cols);
    }
    if len > c_int::MAX as usize {
        fail!(TooLarge, "a block is {rows} x {cols}; LAPACK takes at most {} entries", c_int::MAX);
    }
    // A zero leaves a column free to move. The workspace allows blocks of 32, the usual size.
    let mut pivots: Vec<c_int> = memory::filled(cols, 0)?;
    let work_len = 2 * cols + 32 * (cols + 1);
    // Some libraries order their sums by the addresses of the arrays. A matrix on a cache line makes the
    // rounding, and so the pivots, the same in every run.
    let mut storage = memory::filled(LINE + len + work_len + cols, 0.0)?;
    let start = storage.as_ptr().align_offset(LINE * size_of::<f64>());
    let (matrix, work) = storage[start..].split_at_mut(len);
    let (work, tau) = work.split_at_mut(work_len);
    matrix.copy_from_slice(a);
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
    a.copy_from_slice(matrix);
    memory::collect(pivots.iter().map(|&pivot| pivot as usize - 1))
}
