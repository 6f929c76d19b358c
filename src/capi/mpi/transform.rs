//! The transforms of a distributed plan.
#![allow(dead_code, reason = "the constants are for the header alone")]

use super::{bfsht_mpi_plan, collective};
use crate::base::error::Result;
use crate::call::Request;
use crate::capi::constants::{Choice, quantity_of};
use crate::capi::pointers::{Buffers, Inputs, Outputs, listed, size};
use crate::{DistributedPlan, Operation, Quantity, Real};

/// Another name for `BFSHT_QUANTITY_SCALAR`.
pub const BFSHT_MPI_SCALAR: i32 = 0;
/// Another name for `BFSHT_QUANTITY_WINDS`.
pub const BFSHT_MPI_WINDS: i32 = 1;
/// Another name for `BFSHT_QUANTITY_POTENTIALS`.
pub const BFSHT_MPI_POTENTIALS: i32 = 2;
/// Another name for `BFSHT_QUANTITY_SPIN`.
pub const BFSHT_MPI_SPIN: i32 = 3;
/// Another name for `BFSHT_QUANTITY_GRADIENT`.
pub const BFSHT_MPI_GRADIENT: i32 = 4;
/// Another name for `BFSHT_QUANTITY_DERIVATIVES`.
pub const BFSHT_MPI_DERIVATIVES: i32 = 5;
/// Another name for `BFSHT_QUANTITY_WIND_DERIVATIVES`.
pub const BFSHT_MPI_WIND_DERIVATIVES: i32 = 6;

unsafe fn request<'a, T: Real>(
    plan: &DistributedPlan<T>,
    op: i32,
    quantity: Quantity,
    nfields: i64,
    inputs: Inputs<T>,
    outputs: Outputs<T>,
) -> Result<Request<'a, T>> {
    let (operation, nfields) = (Operation::from_c("op", op)?, size("nfields", nfields)?);
    let (lengths, footprints) = (plan.lengths(operation, nfields)?, plan.footprints(operation, nfields)?);
    // SAFETY: the caller's contract.
    let data = unsafe { Buffers::default().data(inputs, outputs, lengths, footprints)? };
    Ok(Request { operation, quantity, nfields, data })
}

fn run<T: Real>(plan: &DistributedPlan<T>, request: Request<T>) -> Result<()> {
    plan.run(Ok(request))
}

both_precisions!(
    /// Collective. `bfsht_plan_apply` on this rank's part of each field. Its coefficients are, for each of its
    /// orders, the complex a(l, m) for l from m to lmax. Its grid values are the points of each of its rings.
    unsafe fn bfsht_mpi_plan_apply<T>(
        plan: *const bfsht_mpi_plan,
        op: i32,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        let inputs: Inputs<T> = (&["in"], &[r#in], in_len);
        let outputs: Outputs<T> = (&["out"], &[out], out_len);
        // SAFETY: the caller's contract.
        unsafe { collective(plan, |plan| request(plan, op, Quantity::Scalar, nfields, inputs, outputs), run) }
    }

    /// Collective. `bfsht_plan_apply_winds` on this rank's part of each field.
    unsafe fn bfsht_mpi_plan_apply_winds<T>(
        plan: *const bfsht_mpi_plan,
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
        unsafe {
            collective(
                plan,
                |plan| request(plan, op, Quantity::Winds { radius }, nfields, inputs, outputs),
                run,
            )
        }
    }

    /// Collective. `bfsht_plan_apply_to` on this rank's part of each field, for all degrees and orders.
    unsafe fn bfsht_mpi_plan_apply_to<T>(
        plan: *const bfsht_mpi_plan,
        op: i32,
        quantity: i32,
        radius: f64,
        spin: i64,
        nfields: i64,
        r#in: *const *const T,
        in_len: i64,
        out: *const *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        unsafe {
            let check = |plan: &DistributedPlan<T>| {
                let quantity = quantity_of(quantity, radius, spin)?;
                let (inputs, outputs) =
                    listed(Operation::from_c("op", op)?, quantity, (r#in, in_len), (out, out_len))?;
                request(plan, op, quantity, nfields, inputs, outputs)
            };
            collective(plan, check, run)
        }
    }
);
