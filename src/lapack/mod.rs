//! The only place that calls BLAS and LAPACK directly. Sizes are 32-bit there, and empty matrices stay here.
#![allow(unsafe_code)]

mod count;
mod integers;
mod openblas;
mod serial;
mod symbols;
mod vendor;

use std::ffi::{c_char, c_int};

pub use self::serial::SerialBlas;
use crate::base::error::{Result, fail};
use crate::base::memory;
use crate::base::real::Scalar;

/// The doubles in a cache line.
const LINE: usize = 8;

/// Callers keep their sizes below the limits of `base::limits`, which fit.
fn dimension(size: usize) -> c_int {
    c_int::try_from(size).expect("a dimension fits in 32 bits")
}

/// Householder QR with column pivoting of the column-major `rows` x `cols` matrix `a`, which R overwrites
/// on and above the diagonal. Returns which column of `a` each column of R is.
pub fn pivoted_qr(rows: usize, cols: usize, a: &mut [f64]) -> Result<Vec<usize>> {
    assert_eq!(a.len(), rows * cols);
    if a.is_empty() {
        return memory::collect(0..cols);
    }
    if a.len() > c_int::MAX as usize {
        fail!(TooLarge, "a block is {rows} x {cols}; LAPACK takes at most {} entries", c_int::MAX);
    }
    // A zero leaves a column free to move. The workspace allows blocks of 32, the usual size.
    let mut pivots: Vec<c_int> = memory::filled(cols, 0)?;
    let work_len = 2 * cols + 32 * (cols + 1);
    // Some libraries order their sums by the addresses of the arrays. A copy on a cache line makes the
    // rounding, and so the pivots, the same in every run.
    let mut storage: Vec<f64> = memory::with_capacity(LINE + a.len() + work_len + cols)?;
    let start = storage.as_ptr().align_offset(LINE * size_of::<f64>());
    storage.resize(start, 0.0);
    storage.extend_from_slice(a);
    storage.resize(start + a.len() + work_len + rows.min(cols), 0.0);
    let (copy, work) = storage[start..].split_at_mut(a.len());
    let (work, tau) = work.split_at_mut(work_len);
    let (m, n, mut info) = (dimension(rows), dimension(cols), 0);
    let _serial = SerialBlas::enter()?;
    // SAFETY: each array has the length that dgeqp3 documents for these sizes.
    unsafe {
        let (pivots, tau, work) = (pivots.as_mut_ptr(), tau.as_mut_ptr(), work.as_mut_ptr());
        lapack_sys::dgeqp3_(
            &m,
            &n,
            copy.as_mut_ptr(),
            &m,
            pivots,
            tau,
            work,
            &dimension(work_len),
            &mut info,
        );
    }
    a.copy_from_slice(copy);
    if info != 0 {
        fail!(Internal, "LAPACK's dgeqp3 failed with info = {info}");
    }
    memory::collect(pivots.iter().map(|&pivot| pivot as usize - 1))
}

/// `c += a · b` for column-major matrices: `c` is m x n and `a` is m x k. `b` is k x n, or is stored as
/// its transpose.
pub fn multiply_add<T: Scalar>([m, n, k]: [usize; 3], a: &[T], b: &[T], b_transposed: bool, c: &mut [T]) {
    assert!(a.len() == m * k && b.len() == k * n && c.len() == m * n);
    if m == 0 || n == 0 || k == 0 {
        return;
    }
    let (plain, b_form) = (b'N' as c_char, if b_transposed { b'T' } else { b'N' } as c_char);
    let (m, n, k) = (dimension(m), dimension(n), dimension(k));
    let b_stride = if b_transposed { n } else { k };
    let (a, b, c, one) = (a.as_ptr(), b.as_ptr(), c.as_mut_ptr(), T::one());
    let _serial = SerialBlas::enter().expect("BLAS was entered when its kernel was selected");
    let gemm = if T::SINGLE { blas_sys::sgemm_ as *const () } else { blas_sys::dgemm_ as *const () };
    // SAFETY: the lengths were checked above, and `SINGLE` tells which of the two types `T` is.
    unsafe {
        let gemm = std::mem::transmute::<*const (), Gemm<T>>(gemm);
        gemm(&plain, &b_form, &m, &n, &k, &one, a, &m, b, &b_stride, &one, c, &m, 1, 1);
    }
}

/// `?gemm` as Fortran compiles it: the lengths of the two strings follow the arguments, and the routine may
/// write to their places on the stack. One that is written in C ignores them.
#[rustfmt::skip]
type Gemm<T> = unsafe extern "C" fn(
    &c_char, &c_char, &c_int, &c_int, &c_int, &T, *const T, &c_int, *const T, &c_int, &T, *mut T, &c_int,
    usize, usize,
);
