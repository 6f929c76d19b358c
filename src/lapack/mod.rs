//! The only place that calls BLAS and LAPACK directly. Sizes are 32-bit there, and empty matrices stay here.
#![allow(unsafe_code)]

mod count;
mod integers;
mod openblas;
mod qr;
mod serial;
mod symbols;
mod vendor;

use std::ffi::{c_char, c_int};

pub use self::qr::pivoted_qr;
pub use self::serial::SerialBlas;
use crate::base::real::Scalar;

/// Callers keep their sizes below the limits of `base::limits`, which fit.
fn dimension(size: usize) -> c_int {
    c_int::try_from(size).expect("a dimension fits in 32 bits")
}

/// `c += a · b` for column-major matrices: `c` is m x n and `a` is m x k. `b` is k x n, or is stored as
/// its transpose.
pub fn multiply_add<T: Scalar>([m, n, k]: [usize; 3], a: &[T], b: &[T], b_transposed: bool, c: &mut [T]) {
    assert!(a.len() == m * k && b.len() == k * n && c.len() == m * n);
    if m == 0 || n == 0 || k == 0 {
        return;
    }
    let (m, n, k) = (dimension(m), dimension(n), dimension(k));
    let (b_form, b_stride) = if b_transposed { (b'T' as c_char, n) } else { (b'N' as c_char, k) };
    let (a, b, c, one) = (a.as_ptr(), b.as_ptr(), c.as_mut_ptr(), T::one());
    let _serial = SerialBlas::enter().expect("BLAS was entered while planning");
    let gemm = if T::SINGLE { blas_sys::sgemm_ as *const () } else { blas_sys::dgemm_ as *const () };
    // SAFETY: the lengths were checked above, and `SINGLE` tells which of the two types `T` is.
    unsafe {
        let gemm = std::mem::transmute::<*const (), Gemm<T>>(gemm);
        gemm(&(b'N' as c_char), &b_form, &m, &n, &k, &one, a, &m, b, &b_stride, &one, c, &m, 1, 1);
    }
}

/// `?gemm` as Fortran compiles it: the lengths of the two strings follow the arguments, and the routine may
/// write to their places on the stack. One that is written in C ignores them.
#[rustfmt::skip]
type Gemm<T> = unsafe extern "C" fn(
    &c_char, &c_char, &c_int, &c_int, &c_int, &T, *const T, &c_int, *const T, &c_int, &T, *mut T, &c_int,
    usize, usize,
);
