//! Analysis by least squares.

use super::constants::BFSHT_ANALYSIS;
use super::plan::{Field, bfsht_plan, with_plan};
use super::pointers::{Buffers, c_size, create, exact, size};
use super::transform::{Pair, Transform};
use crate::plan::Stop;
use crate::{Quantity, Result};

/// Where a call puts the iterations, the residual and whether it converged.
type Report = (*mut i64, *mut f64, *mut i32);

unsafe fn solve<T: Field>(
    call: Transform<T>,
    quantity: &dyn Fn() -> Result<Quantity>,
    (tolerance, max_iterations): (f64, i64),
    (iterations, residual, converged): Report,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        call.checked(quantity, &|plan, request, buffers| {
            let iterations = buffers.result("iterations", iterations)?;
            let residual = buffers.result("residual", residual)?;
            let converged = buffers.result("converged", converged)?;
            let stop = Stop { tolerance, max_iterations: size("max_iterations", max_iterations)? };
            let outcome = plan.fit(request.quantity, request.nfields, request.data, stop)?;
            (*iterations, *residual, *converged) =
                (c_size(outcome.iterations), outcome.residual, outcome.converged.into());
            Ok(())
        })
    }
}

unsafe fn fit<T: Field>(
    plan: *const bfsht_plan,
    nfields: i64,
    (input, in_len): (*const T, i64),
    (output, out_len): (*mut T, i64),
    stop: (f64, i64),
    report: Report,
) -> i32 {
    let (inputs, outputs) = (&[("in", input)], &[("out", output)]);
    let call = Transform { plan, op: BFSHT_ANALYSIS, nfields, inputs, outputs, lengths: [in_len, out_len] };
    // SAFETY: the caller's contract.
    unsafe { solve(call, &|| Ok(Quantity::Scalar), stop, report) }
}

unsafe fn fit_pairs<T: Field>(
    plan: *const bfsht_plan,
    (pair, nfields): (Pair, i64),
    (input, in_len): ([*const T; 2], i64),
    (output, out_len): ([*mut T; 2], i64),
    stop: (f64, i64),
    report: Report,
) -> i32 {
    let [a, b, c, d] = match pair {
        Pair::Winds { .. } => ["u", "v", "vorticity", "divergence"],
        Pair::Potentials { .. } => ["u", "v", "stream", "potential"],
        Pair::Spin(_) => ["q", "u", "e", "b"],
    };
    let (inputs, outputs) = (&[(a, input[0]), (b, input[1])], &[(c, output[0]), (d, output[1])]);
    let call = Transform { plan, op: BFSHT_ANALYSIS, nfields, inputs, outputs, lengths: [in_len, out_len] };
    // SAFETY: the caller's contract.
    unsafe { solve(call, &|| pair.quantity(), stop, report) }
}

/// A second handle on the tables of `plan`, whose least squares has a weight of 0 or more for each point. A point of
/// weight 0 is ignored, even if it holds NaN. No other call uses the weights. They are copied, and are in the grid's
/// own order of points with no gaps, however the fields are laid out; `len` is the number of points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_with_point_weights(
    plan: *const bfsht_plan,
    weight: *const f64,
    len: i64,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let len = exact("len", len, with_plan!(plan => plan.grid().points()))?;
            let weight = Buffers::default().input("weight", weight, len)?;
            with_plan!(plan => plan.with_point_weights(weight).map(Field::wrap))
        })
    }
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

/// `bfsht_plan_least_squares` for the eastward `u` and the northward `v` on a sphere of the given radius. The sum of
/// squares is over both. Lengths are those of one buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_least_squares_winds(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    u: *const f64,
    v: *const f64,
    in_len: i64,
    vorticity: *mut f64,
    divergence: *mut f64,
    out_len: i64,
    tolerance: f64,
    max_iterations: i64,
    iterations: *mut i64,
    residual: *mut f64,
    converged: *mut i32,
) -> i32 {
    let (input, output) = (([u, v], in_len), ([vorticity, divergence], out_len));
    let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
    // SAFETY: the caller's contract.
    unsafe { fit_pairs(plan, (Pair::Winds { radius }, nfields), input, output, stop, report) }
}

/// `bfsht_plan_least_squares_winds` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_least_squares_winds_f32(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    u: *const f32,
    v: *const f32,
    in_len: i64,
    vorticity: *mut f32,
    divergence: *mut f32,
    out_len: i64,
    tolerance: f64,
    max_iterations: i64,
    iterations: *mut i64,
    residual: *mut f64,
    converged: *mut i32,
) -> i32 {
    let (input, output) = (([u, v], in_len), ([vorticity, divergence], out_len));
    let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
    // SAFETY: the caller's contract.
    unsafe { fit_pairs(plan, (Pair::Winds { radius }, nfields), input, output, stop, report) }
}

/// As `bfsht_plan_least_squares_winds`, with the coefficients of the stream function and the velocity potential.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_least_squares_potentials(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    u: *const f64,
    v: *const f64,
    in_len: i64,
    stream: *mut f64,
    potential: *mut f64,
    out_len: i64,
    tolerance: f64,
    max_iterations: i64,
    iterations: *mut i64,
    residual: *mut f64,
    converged: *mut i32,
) -> i32 {
    let (input, output) = (([u, v], in_len), ([stream, potential], out_len));
    let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
    // SAFETY: the caller's contract.
    unsafe { fit_pairs(plan, (Pair::Potentials { radius }, nfields), input, output, stop, report) }
}

/// `bfsht_plan_least_squares_potentials` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_least_squares_potentials_f32(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    u: *const f32,
    v: *const f32,
    in_len: i64,
    stream: *mut f32,
    potential: *mut f32,
    out_len: i64,
    tolerance: f64,
    max_iterations: i64,
    iterations: *mut i64,
    residual: *mut f64,
    converged: *mut i32,
) -> i32 {
    let (input, output) = (([u, v], in_len), ([stream, potential], out_len));
    let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
    // SAFETY: the caller's contract.
    unsafe { fit_pairs(plan, (Pair::Potentials { radius }, nfields), input, output, stop, report) }
}

/// As `bfsht_plan_least_squares_winds`, from Q and U to E and B of a spin from 1 to lmax.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_least_squares_spin(
    plan: *const bfsht_plan,
    spin: i64,
    nfields: i64,
    q: *const f64,
    u: *const f64,
    in_len: i64,
    e: *mut f64,
    b: *mut f64,
    out_len: i64,
    tolerance: f64,
    max_iterations: i64,
    iterations: *mut i64,
    residual: *mut f64,
    converged: *mut i32,
) -> i32 {
    let (input, output) = (([q, u], in_len), ([e, b], out_len));
    let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
    // SAFETY: the caller's contract.
    unsafe { fit_pairs(plan, (Pair::Spin(spin), nfields), input, output, stop, report) }
}

/// `bfsht_plan_least_squares_spin` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_least_squares_spin_f32(
    plan: *const bfsht_plan,
    spin: i64,
    nfields: i64,
    q: *const f32,
    u: *const f32,
    in_len: i64,
    e: *mut f32,
    b: *mut f32,
    out_len: i64,
    tolerance: f64,
    max_iterations: i64,
    iterations: *mut i64,
    residual: *mut f64,
    converged: *mut i32,
) -> i32 {
    let (input, output) = (([q, u], in_len), ([e, b], out_len));
    let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
    // SAFETY: the caller's contract.
    unsafe { fit_pairs(plan, (Pair::Spin(spin), nfields), input, output, stop, report) }
}
