//! Applying plans.

use super::constants::Choice;
use super::guard::guard;
use super::plan::{Field, bfsht_plan};
use super::pointers::{Buffers, Inputs, Outputs, handle, size};
use crate::call::Request;
use crate::{Operation, Plan, Quantity, Result};

/// The request that C's arguments make of a plan. Its arrays are claimed in `buffers`.
pub(super) unsafe fn request<'a, T: Field>(
    plan: &Plan<T>,
    buffers: &mut Buffers,
    operation: Operation,
    quantity: Quantity,
    nfields: i64,
    inputs: Inputs<T>,
    outputs: Outputs<T>,
) -> Result<Request<'a, T>> {
    let nfields = size("nfields", nfields)?;
    let lengths = operation.ordered(plan.coefficient_len(nfields)?, plan.grid_len(nfields)?);
    // SAFETY: the caller's contract.
    let data = unsafe { buffers.data(inputs, outputs, lengths, plan.footprints(operation, nfields)?)? };
    Ok(Request { operation, quantity, nfields, data })
}

/// A transform of whole fields.
pub(super) unsafe fn apply<T: Field>(
    plan: *const bfsht_plan,
    op: i32,
    quantity: Quantity,
    nfields: i64,
    inputs: Inputs<T>,
    outputs: Outputs<T>,
) -> Result<()> {
    // SAFETY: the caller's contract.
    unsafe {
        let (plan, operation) = (T::plan(&handle("plan", plan)?.plan)?, Operation::from_c("op", op)?);
        plan.transform(&request(
            plan,
            &mut Buffers::default(),
            operation,
            quantity,
            nfields,
            inputs,
            outputs,
        )?)
    }
}

both_precisions!(
    /// Transforms `nfields` fields. `op` is `BFSHT_SYNTHESIS`, `BFSHT_ANALYSIS` or one of their adjoints.
    unsafe fn bfsht_plan_apply<T>(
        plan: *const bfsht_plan,
        op: i32,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            apply(
                plan,
                op,
                Quantity::Scalar,
                nfields,
                (&["in"], &[r#in], in_len),
                (&["out"], &[out], out_len),
            )
        })
    }

    /// Transforms winds on a sphere of the given radius. Synthesis takes the coefficients of vorticity (a) and
    /// divergence (b) to the eastward u (a) and the northward v (b). Lengths are those of one buffer.
    unsafe fn bfsht_plan_apply_winds<T>(
        plan: *const bfsht_plan,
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
        let inputs: Inputs<T> = (&["in_a", "in_b"], &[in_a, in_b], in_len);
        let outputs: Outputs<T> = (&["out_a", "out_b"], &[out_a, out_b], out_len);
        // SAFETY: the caller's contract.
        guard(|| unsafe { apply(plan, op, Quantity::Winds { radius }, nfields, inputs, outputs) })
    }

    /// As `bfsht_plan_apply_winds`, with the coefficients of the stream function (a) and the velocity potential (b).
    unsafe fn bfsht_plan_apply_potentials<T>(
        plan: *const bfsht_plan,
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
        let inputs: Inputs<T> = (&["in_a", "in_b"], &[in_a, in_b], in_len);
        let outputs: Outputs<T> = (&["out_a", "out_b"], &[out_a, out_b], out_len);
        // SAFETY: the caller's contract.
        guard(|| unsafe { apply(plan, op, Quantity::Potentials { radius }, nfields, inputs, outputs) })
    }

    /// Transforms fields of a spin from 1 to lmax. Synthesis takes E (a) and B (b) to Q (a) and U (b), with the
    /// signs of ducc0 and HEALPix. Lengths are those of one buffer.
    unsafe fn bfsht_plan_apply_spin<T>(
        plan: *const bfsht_plan,
        op: i32,
        spin: i64,
        nfields: i64,
        in_a: *const T,
        in_b: *const T,
        in_len: i64,
        out_a: *mut T,
        out_b: *mut T,
        out_len: i64,
    ) -> i32 {
        let inputs: Inputs<T> = (&["in_a", "in_b"], &[in_a, in_b], in_len);
        let outputs: Outputs<T> = (&["out_a", "out_b"], &[out_a, out_b], out_len);
        // SAFETY: the caller's contract.
        guard(|| unsafe { apply(plan, op, Quantity::Spin(size("spin", spin)?), nfields, inputs, outputs) })
    }
);
