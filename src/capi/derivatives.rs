//! Gradients, and values together with their derivatives.

use super::constants::{BFSHT_ADJOINT_SYNTHESIS, BFSHT_SYNTHESIS};
use super::guard::guard;
use super::plan::bfsht_plan;
use super::pointers::{Inputs, Outputs};
use super::transform::apply;
use crate::Quantity;

both_precisions!(
    /// Takes the coefficients of scalars to their gradients on the grid, on a sphere of the given radius. `out_len`
    /// is the length of each component.
    unsafe fn bfsht_plan_gradient<T>(
        plan: *const bfsht_plan,
        radius: f64,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        eastward: *mut T,
        northward: *mut T,
        out_len: i64,
    ) -> i32 {
        let inputs: Inputs<T> = (&["in"], &[r#in], in_len);
        let outputs: Outputs<T> = (&["eastward", "northward"], &[eastward, northward], out_len);
        let quantity = Quantity::Gradient { radius };
        // SAFETY: the caller's contract.
        guard(|| unsafe { apply(plan, BFSHT_SYNTHESIS, quantity, nfields, inputs, outputs) })
    }

    /// The adjoint of `bfsht_plan_gradient`. `in_len` is the length of each component.
    unsafe fn bfsht_plan_adjoint_gradient<T>(
        plan: *const bfsht_plan,
        radius: f64,
        nfields: i64,
        eastward: *const T,
        northward: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        let inputs: Inputs<T> = (&["eastward", "northward"], &[eastward, northward], in_len);
        let outputs: Outputs<T> = (&["out"], &[out], out_len);
        let quantity = Quantity::Gradient { radius };
        // SAFETY: the caller's contract.
        guard(|| unsafe { apply(plan, BFSHT_ADJOINT_SYNTHESIS, quantity, nfields, inputs, outputs) })
    }

    /// Takes the coefficients of scalars to their values and their gradients on the grid, in less time than two calls
    /// would. `out_len` is the length of each of the three outputs.
    unsafe fn bfsht_plan_derivatives<T>(
        plan: *const bfsht_plan,
        radius: f64,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        values: *mut T,
        eastward: *mut T,
        northward: *mut T,
        out_len: i64,
    ) -> i32 {
        let inputs: Inputs<T> = (&["in"], &[r#in], in_len);
        let outputs: Outputs<T> =
            (&["values", "eastward", "northward"], &[values, eastward, northward], out_len);
        let quantity = Quantity::ScalarDerivatives { radius };
        // SAFETY: the caller's contract.
        guard(|| unsafe { apply(plan, BFSHT_SYNTHESIS, quantity, nfields, inputs, outputs) })
    }

    /// The adjoint of `bfsht_plan_derivatives`. `in_len` is the length of each input.
    unsafe fn bfsht_plan_adjoint_derivatives<T>(
        plan: *const bfsht_plan,
        radius: f64,
        nfields: i64,
        values: *const T,
        eastward: *const T,
        northward: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        let inputs: Inputs<T> =
            (&["values", "eastward", "northward"], &[values, eastward, northward], in_len);
        let outputs: Outputs<T> = (&["out"], &[out], out_len);
        let quantity = Quantity::ScalarDerivatives { radius };
        // SAFETY: the caller's contract.
        guard(|| unsafe { apply(plan, BFSHT_ADJOINT_SYNTHESIS, quantity, nfields, inputs, outputs) })
    }

    /// Takes the coefficients of vorticity and divergence to the winds u and v, and to the eastward derivative of each by
    /// distance. Those are infinite on a pole, so a grid with one needs `bfsht_plan_with_cos_latitude`. Lengths are those
    /// of one buffer.
    unsafe fn bfsht_plan_wind_derivatives<T>(
        plan: *const bfsht_plan,
        radius: f64,
        nfields: i64,
        vorticity: *const T,
        divergence: *const T,
        in_len: i64,
        u: *mut T,
        v: *mut T,
        u_eastward: *mut T,
        v_eastward: *mut T,
        out_len: i64,
    ) -> i32 {
        let inputs: Inputs<T> = (&["vorticity", "divergence"], &[vorticity, divergence], in_len);
        let outputs: Outputs<T> =
            (&["u", "v", "u_eastward", "v_eastward"], &[u, v, u_eastward, v_eastward], out_len);
        let quantity = Quantity::WindDerivatives { radius };
        // SAFETY: the caller's contract.
        guard(|| unsafe { apply(plan, BFSHT_SYNTHESIS, quantity, nfields, inputs, outputs) })
    }

    /// The adjoint of `bfsht_plan_wind_derivatives`.
    unsafe fn bfsht_plan_adjoint_wind_derivatives<T>(
        plan: *const bfsht_plan,
        radius: f64,
        nfields: i64,
        u: *const T,
        v: *const T,
        u_eastward: *const T,
        v_eastward: *const T,
        in_len: i64,
        vorticity: *mut T,
        divergence: *mut T,
        out_len: i64,
    ) -> i32 {
        let inputs: Inputs<T> =
            (&["u", "v", "u_eastward", "v_eastward"], &[u, v, u_eastward, v_eastward], in_len);
        let outputs: Outputs<T> = (&["vorticity", "divergence"], &[vorticity, divergence], out_len);
        let quantity = Quantity::WindDerivatives { radius };
        // SAFETY: the caller's contract.
        guard(|| unsafe { apply(plan, BFSHT_ADJOINT_SYNTHESIS, quantity, nfields, inputs, outputs) })
    }
);
