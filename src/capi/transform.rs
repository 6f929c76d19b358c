//! Applying plans.

use super::constants::{BFSHT_ALL, Choice, quantity_of};
use super::guard::guard;
use super::plan::{Field, bfsht_plan};
use super::pointers::{Buffers, Inputs, Outputs, handle, listed, size};
use crate::base::error::require;
use crate::call::Request;
use crate::{Operation, Plan, Quantity, Result, Subset};

/// The request that C's arguments make of a plan. Its arrays are claimed in `buffers`.
pub(super) unsafe fn request<'a, T: Field>(
    plan: &Plan<T>,
    buffers: &mut Buffers,
    operation: Operation,
    quantity: Quantity,
    subset: Subset,
    nfields: i64,
    (inputs, outputs): (Inputs<T>, Outputs<T>),
) -> Result<Request<'a, T>> {
    let nfields = size("nfields", nfields)?;
    let lengths = plan.subset_lengths(operation, nfields, subset)?;
    let footprints = plan.subset_footprints(operation, nfields, subset)?;
    // SAFETY: the caller's contract.
    let data = unsafe { buffers.data(inputs, outputs, lengths, footprints)? };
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
        let (buffers, all) = (&mut Buffers::default(), Subset::new());
        plan.transform(&request(plan, buffers, operation, quantity, all, nfields, (inputs, outputs))?)
    }
}

/// A top degree or an order, unless it is `BFSHT_ALL`.
fn limit(name: &str, value: i64) -> Result<Option<usize>> {
    require!(value >= BFSHT_ALL, "{name} is {value}; it must be BFSHT_ALL, or 0 or more");
    (value != BFSHT_ALL).then(|| size(name, value)).transpose()
}

both_precisions!(
    /// Does any operation on `nfields` fields of any `BFSHT_QUANTITY_`. `in` and `out` list the arrays that it names, and
    /// `in_len` and `out_len` are the lengths of one of each. A quantity ignores a `radius` or a `spin` that it does not
    /// need. Gradients and derivatives have only synthesis and its adjoint.
    ///
    /// `top_degree` is `BFSHT_ALL`, or at most lmax. Higher degrees count as 0 on input and become 0 on output, in the same
    /// arrays.
    ///
    /// Unless `order` is `BFSHT_ALL`, the call is only the Legendre transform of that order m, for any quantity but the
    /// two with `DERIVATIVES`. A field's coefficients are then the complex a(l, m) for l from m to lmax. Its grid values
    /// are one complex F(m) for each ring, where f = F(0) + 2 Re sum over m > 0 of F(m) exp(i m phi). Fields follow one
    /// another, whatever the plan's strides. It needs the packed layout, and a plan that does not interpolate to its points.
    unsafe fn bfsht_plan_apply_to<T>(
        plan: *const bfsht_plan,
        op: i32,
        quantity: i32,
        radius: f64,
        spin: i64,
        top_degree: i64,
        order: i64,
        nfields: i64,
        r#in: *const *const T,
        in_len: i64,
        out: *const *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let (plan, operation) = (T::plan(&handle("plan", plan)?.plan)?, Operation::from_c("op", op)?);
            let (quantity, mut subset) = (quantity_of(quantity, radius, spin)?, Subset::new());
            if let Some(l) = limit("top_degree", top_degree)? {
                subset = subset.top_degree(l);
            }
            if let Some(m) = limit("order", order)? {
                subset = subset.order(m);
            }
            let arrays = listed(operation, quantity, (r#in, in_len), (out, out_len))?;
            let request =
                request(plan, &mut Buffers::default(), operation, quantity, subset, nfields, arrays)?;
            plan.transform_subset(&request, subset)
        })
    }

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
