//! The step in coefficients between vorticity and divergence, and the winds times the cosine of the latitude.

use super::constants::Choice;
use super::guard::guard;
use super::pointers::{batch_len, handle, size};
use super::spectrum::bfsht_spectrum;
use super::stages::RawArrays;
use crate::Operation;

both_precisions!(
    /// `BFSHT_SYNTHESIS` takes the coefficients of vorticity (a) and divergence (b) in `spectrum` to those of u cos(lat) (a)
    /// and v cos(lat) (b) in `winds`, as ecTrans's `VORDIV_TO_UV` does. They reach one degree higher, and what `winds` lacks
    /// is dropped. `BFSHT_ANALYSIS` leads back, to the degrees below the lmax of `winds`. Both have their adjoints. The
    /// spectra must have one layout, and lengths are those of one buffer.
    unsafe fn bfsht_spectrum_cos_winds<T>(
        spectrum: *const bfsht_spectrum,
        winds: *const bfsht_spectrum,
        op: i32,
        radius: f64,
        nfields: i64,
        in_a: *const T,
        in_b: *const T,
        in_len: i64,
        out_a: *mut T,
        out_b: *mut T,
        out_len: i64,
    ) -> i32 {
        let arrays = RawArrays { input: [in_a, in_b], output: [out_a, out_b], lengths: [in_len, out_len] };
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let (spectrum, winds) = (&handle("spectrum", spectrum)?.0, &handle("winds", winds)?.0);
            let (op, nfields) = (Operation::from_c("op", op)?, size("nfields", nfields)?);
            let lengths = op.ordered(
                batch_len("nfields", nfields, spectrum.len())?,
                batch_len("nfields", nfields, winds.len())?,
            );
            let (input, output) = arrays.borrow(lengths)?;
            spectrum.cos_winds(winds, op, radius, nfields, input, output)
        })
    }
);
