//! Analysis by least squares.

use super::constants::BFSHT_ANALYSIS;
use super::guard::guard;
use super::plan::{Field, bfsht_plan};
use super::pointers::{c_size, size};
use super::transform::PlanCall;

unsafe fn fit<T: Field>(
    plan: *const bfsht_plan,
    nfields: i64,
    (input, in_len): (*const T, i64),
    (output, out_len): (*mut T, i64),
    (tolerance, max_iterations): (f64, i64),
    (iterations, residual, converged): (*mut i64, *mut f64, *mut i32),
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let mut call = PlanCall::new(plan, BFSHT_ANALYSIS, nfields, [in_len, out_len])?;
        let (input, output) = (call.input("in", input)?, call.output("out", output)?);
        let iterations = call.buffers.result("iterations", iterations)?;
        let residual = call.buffers.result("residual", residual)?;
        let converged = call.buffers.result("converged", converged)?;
        let max_iterations = size("max_iterations", max_iterations)?;
        let report = call.plan.least_squares(call.nfields, input, output, tolerance, max_iterations)?;
        (*iterations, *residual, *converged) =
            (c_size(report.iterations), report.residual, report.converged.into());
        Ok(())
    })
}

/// Finds by iteration the coefficients whose synthesis is nearest to the grid values `in`, on any grid. It
/// reports, for the worst of the fields, the iterations taken, the relative residual, and 1 or 0 for whether
/// `tolerance` was reached. Not reaching it is no failure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_least_squares(
    plan: *const bfsht_plan,
    nfields: i64,
    r#in: *const f64,
    in_len: i64,
    out: *mut f64,
    out_len: i64,
    tolerance: f64,
    max_iterations: i64,
    iterations: *mut i64,
    residual: *mut f64,
    converged: *mut i32,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        fit(
            plan,
            nfields,
            (r#in, in_len),
            (out, out_len),
            (tolerance, max_iterations),
            (iterations, residual, converged),
        )
    }
}

/// `bfsht_plan_least_squares` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_least_squares_f32(
    plan: *const bfsht_plan,
    nfields: i64,
    r#in: *const f32,
    in_len: i64,
    out: *mut f32,
    out_len: i64,
    tolerance: f64,
    max_iterations: i64,
    iterations: *mut i64,
    residual: *mut f64,
    converged: *mut i32,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        fit(
            plan,
            nfields,
            (r#in, in_len),
            (out, out_len),
            (tolerance, max_iterations),
            (iterations, residual, converged),
        )
    }
}
