//! Detects a BLAS or LAPACK that takes 64-bit integers under the usual names.
//!
//! Vendors have no common query for it, so the routines themselves are asked. Every call here is valid for
//! both widths, so none complains, and it has no matrix to work on.

use std::ffi::{c_char, c_int};

use super::symbols::{Scope, function};
use crate::base::error::{Result, fail};

/// An integer argument, of which a routine uses the first half or both.
#[repr(C, align(8))]
#[derive(Clone, Copy)]
struct AnyInteger([c_int; 2]);

const ZERO: AnyInteger = AnyInteger([0, 0]);
const MINUS_ONE: AnyInteger = AnyInteger([-1, -1]);
const POSITIVE: AnyInteger = AnyInteger([1, 1]);

impl AnyInteger {
    fn as_ptr(&self) -> *const c_int {
        self.0.as_ptr()
    }
}

/// Whether a routine that succeeds clears both halves of `info`.
fn has_wide_info(call: impl FnOnce(*mut c_int)) -> bool {
    let mut info = MINUS_ONE;
    call(info.0.as_mut_ptr());
    info.0 == ZERO.0
}

/// Asks for the work space of an empty matrix.
fn dgeqp3_is_wide() -> bool {
    let (mut a, mut pivots, mut tau, mut work) = (0.0, ZERO, 0.0, 0.0);
    let (size, stride, query) = (ZERO.as_ptr(), POSITIVE.as_ptr(), MINUS_ONE.as_ptr());
    // SAFETY: a query writes only the first entry of `work`, and `info`.
    has_wide_info(|info| unsafe {
        lapack_sys::dgeqp3_(
            size,
            size,
            &mut a,
            stride,
            pivots.0.as_mut_ptr(),
            &mut tau,
            &mut work,
            query,
            info,
        )
    })
}

/// Solves an empty system. OpenBLAS has its own version of this routine.
fn dtrtrs_is_wide() -> bool {
    // As Fortran compiles it, with the lengths of the three strings.
    #[rustfmt::skip]
    type Dtrtrs = unsafe extern "C" fn(
        &c_char, &c_char, &c_char, &AnyInteger, &AnyInteger, &f64, &AnyInteger, &mut f64, &AnyInteger, *mut c_int,
        usize, usize, usize,
    );
    let (upper, no) = (b'U' as c_char, b'N' as c_char);
    // SAFETY: that is the routine's signature, and with no rows it writes only `info`.
    has_wide_info(|info| unsafe {
        let dtrtrs = std::mem::transmute::<*const (), Dtrtrs>(lapack_sys::dtrtrs_ as *const ());
        dtrtrs(&upper, &no, &no, &ZERO, &ZERO, &1.0, &POSITIVE, &mut 0.0, &POSITIVE, info, 1, 1, 1)
    })
}

/// `?gemm` returns no integer, so `idamax`, which `dgeqp3` needs, speaks for the BLAS. Its length is 1 in 32
/// bits and negative in 64, for which it returns 0. No such length exists in the other byte order.
fn idamax_is_wide() -> bool {
    let idamax =
        function!(Scope::Linked, idamax_: unsafe extern "C" fn(&AnyInteger, &f64, &AnyInteger) -> c_int);
    match idamax {
        // SAFETY: it reads one entry at most.
        Some(idamax) if cfg!(target_endian = "little") => unsafe {
            idamax(&AnyInteger([1, -1]), &1.0, &AnyInteger([1, 0])) == 0
        },
        _ => false,
    }
}

/// Fails unless BLAS and LAPACK take 32-bit integers.
pub fn check_width() -> Result<()> {
    let routine = if dgeqp3_is_wide() {
        "dgeqp3"
    } else if dtrtrs_is_wide() {
        "dtrtrs"
    } else if idamax_is_wide() {
        "idamax"
    } else {
        return Ok(());
    };
    fail!(
        Unsupported,
        "the BLAS or LAPACK of this process takes 64-bit integers (ILP64), as its {routine} shows; \
         bfsht needs one with 32-bit integers (LP64)"
    );
}
