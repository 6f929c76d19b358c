//! Analysis by least squares.

use super::guard::guard;
use super::plan::{Field, bfsht_plan, with_plan};
use super::pointers::{Buffers, Inputs, Outputs, c_size, create, exact, handle, size};
use super::transform::request;
use crate::plan::Stop;
use crate::{Operation, Quantity, Result, Subset};

unsafe fn fit<T: Field>(
    plan: *const bfsht_plan,
    quantity: Quantity,
    nfields: i64,
    inputs: Inputs<T>,
    outputs: Outputs<T>,
    (tolerance, max_iterations): (f64, i64),
    (iterations, residual, converged): (*mut i64, *mut f64, *mut i32),
) -> Result<()> {
    // SAFETY: the caller's contract.
    unsafe {
        let (plan, mut buffers) = (T::plan(&handle("plan", plan)?.plan)?, Buffers::default());
        let (all, arrays) = (Subset::new(), (inputs, outputs));
        let request = request(plan, &mut buffers, Operation::Analysis, quantity, all, nfields, arrays)?;
        let iterations = buffers.result("iterations", iterations)?;
        let residual = buffers.result("residual", residual)?;
        let converged = buffers.result("converged", converged)?;
        let stop = Stop::new(tolerance, size("max_iterations", max_iterations)?);
        let outcome = plan.fit(quantity, request.nfields, request.data, stop)?;
        (*iterations, *residual, *converged) =
            (c_size(outcome.iterations), outcome.residual, outcome.converged.into());
        Ok(())
    }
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

/// A second handle on the tables of `plan`, whose least squares minimises the weighted mean square of the residual plus
/// the sum over the degrees l of `damping[l]` times the degree's share of the mean square of the fitted field. Where the
/// points cover the sphere evenly, degree l shrinks by 1 / (1 + `damping[l]`). No other call uses the values. They are
/// copied, and must be 0 or more; `len` is lmax + 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_with_damping(
    plan: *const bfsht_plan,
    damping: *const f64,
    len: i64,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let len = exact("len", len, with_plan!(plan => plan.spectrum().lmax() + 1))?;
            let damping = Buffers::default().input("damping", damping, len)?;
            with_plan!(plan => plan.with_damping(damping).map(Field::wrap))
        })
    }
}

both_precisions!(
    /// Finds by iteration the coefficients whose synthesis is nearest to the grid values `in`, on any grid. It
    /// reports, for the worst of the fields, the iterations taken, the relative residual, and 1 or 0 for whether
    /// `tolerance` was reached. Not reaching it is no failure.
    unsafe fn bfsht_plan_least_squares<T>(
        plan: *const bfsht_plan,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
        tolerance: f64,
        max_iterations: i64,
        iterations: *mut i64,
        residual: *mut f64,
        converged: *mut i32,
    ) -> i32 {
        let inputs: Inputs<T> = (&["in"], &[r#in], in_len);
        let outputs: Outputs<T> = (&["out"], &[out], out_len);
        let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
        // SAFETY: the caller's contract.
        guard(|| unsafe { fit(plan, Quantity::Scalar, nfields, inputs, outputs, stop, report) })
    }

    /// `bfsht_plan_least_squares` for the eastward `u` and the northward `v` on a sphere of the given radius. The sum of
    /// squares is over both. Lengths are those of one buffer.
    unsafe fn bfsht_plan_least_squares_winds<T>(
        plan: *const bfsht_plan,
        radius: f64,
        nfields: i64,
        u: *const T,
        v: *const T,
        in_len: i64,
        vorticity: *mut T,
        divergence: *mut T,
        out_len: i64,
        tolerance: f64,
        max_iterations: i64,
        iterations: *mut i64,
        residual: *mut f64,
        converged: *mut i32,
    ) -> i32 {
        let inputs: Inputs<T> = (&["u", "v"], &[u, v], in_len);
        let outputs: Outputs<T> = (&["vorticity", "divergence"], &[vorticity, divergence], out_len);
        let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
        // SAFETY: the caller's contract.
        guard(|| unsafe { fit(plan, Quantity::Winds { radius }, nfields, inputs, outputs, stop, report) })
    }

    /// As `bfsht_plan_least_squares_winds`, with the coefficients of the stream function and the velocity potential.
    unsafe fn bfsht_plan_least_squares_potentials<T>(
        plan: *const bfsht_plan,
        radius: f64,
        nfields: i64,
        u: *const T,
        v: *const T,
        in_len: i64,
        stream: *mut T,
        potential: *mut T,
        out_len: i64,
        tolerance: f64,
        max_iterations: i64,
        iterations: *mut i64,
        residual: *mut f64,
        converged: *mut i32,
    ) -> i32 {
        let inputs: Inputs<T> = (&["u", "v"], &[u, v], in_len);
        let outputs: Outputs<T> = (&["stream", "potential"], &[stream, potential], out_len);
        let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            fit(plan, Quantity::Potentials { radius }, nfields, inputs, outputs, stop, report)
        })
    }

    /// As `bfsht_plan_least_squares_winds`, from Q and U to E and B of a spin from 1 to lmax.
    unsafe fn bfsht_plan_least_squares_spin<T>(
        plan: *const bfsht_plan,
        spin: i64,
        nfields: i64,
        q: *const T,
        u: *const T,
        in_len: i64,
        e: *mut T,
        b: *mut T,
        out_len: i64,
        tolerance: f64,
        max_iterations: i64,
        iterations: *mut i64,
        residual: *mut f64,
        converged: *mut i32,
    ) -> i32 {
        let inputs: Inputs<T> = (&["q", "u"], &[q, u], in_len);
        let outputs: Outputs<T> = (&["e", "b"], &[e, b], out_len);
        let (stop, report) = ((tolerance, max_iterations), (iterations, residual, converged));
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            fit(plan, Quantity::Spin(size("spin", spin)?), nfields, inputs, outputs, stop, report)
        })
    }
);
