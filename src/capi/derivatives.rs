//! Gradients, and values together with their derivatives.

use super::constants::{BFSHT_ADJOINT_SYNTHESIS, BFSHT_SYNTHESIS};
use super::plan::{Field, bfsht_plan};
use super::transform::Transform;
use crate::Quantity;
use crate::call::MOST_ARRAYS;

/// One of these transforms, with the names of its arrays.
struct Derivatives {
    op: i32,
    quantity: fn(f64) -> Quantity,
    coefficients: &'static [&'static str],
    values: &'static [&'static str],
}

const GRADIENT: Derivatives = Derivatives {
    op: BFSHT_SYNTHESIS,
    quantity: |radius| Quantity::Gradient { radius },
    coefficients: &["in"],
    values: &["eastward", "northward"],
};
const ADJOINT_GRADIENT: Derivatives =
    Derivatives { op: BFSHT_ADJOINT_SYNTHESIS, coefficients: &["out"], ..GRADIENT };
const DERIVATIVES: Derivatives = Derivatives {
    op: BFSHT_SYNTHESIS,
    quantity: |radius| Quantity::ScalarDerivatives { radius },
    coefficients: &["in"],
    values: &["values", "eastward", "northward"],
};
const ADJOINT_DERIVATIVES: Derivatives =
    Derivatives { op: BFSHT_ADJOINT_SYNTHESIS, coefficients: &["out"], ..DERIVATIVES };
const WIND_DERIVATIVES: Derivatives = Derivatives {
    op: BFSHT_SYNTHESIS,
    quantity: |radius| Quantity::WindDerivatives { radius },
    coefficients: &["vorticity", "divergence"],
    values: &["u", "v", "u_eastward", "v_eastward"],
};
const ADJOINT_WIND_DERIVATIVES: Derivatives = Derivatives { op: BFSHT_ADJOINT_SYNTHESIS, ..WIND_DERIVATIVES };

/// Each pointer with its name, and then copies of the last.
fn named<P: Copy>(names: &[&'static str], pointers: &[P]) -> [(&'static str, P); MOST_ARRAYS] {
    std::array::from_fn(|i| (names[i.min(names.len() - 1)], pointers[i.min(names.len() - 1)]))
}

impl Derivatives {
    unsafe fn run<T: Field>(
        &self,
        plan: *const bfsht_plan,
        radius: f64,
        nfields: i64,
        inputs: &[*const T],
        outputs: &[*mut T],
        lengths: [i64; 2],
    ) -> i32 {
        let Self { op, quantity, coefficients, values } = *self;
        let (from, to) = if op == BFSHT_SYNTHESIS { (coefficients, values) } else { (values, coefficients) };
        let (inputs, outputs) = (&named(from, inputs)[..from.len()], &named(to, outputs)[..to.len()]);
        // SAFETY: the caller's contract.
        unsafe { Transform { plan, op, nfields, inputs, outputs, lengths }.run(&|| Ok(quantity(radius))) }
    }
}

/// Takes the coefficients of scalars to their gradients on the grid, on a sphere of the given radius. `out_len`
/// is the length of each component.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_gradient(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    r#in: *const f64,
    in_len: i64,
    eastward: *mut f64,
    northward: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { GRADIENT.run(plan, radius, nfields, &[r#in], &[eastward, northward], [in_len, out_len]) }
}

/// `bfsht_plan_gradient` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_gradient_f32(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    r#in: *const f32,
    in_len: i64,
    eastward: *mut f32,
    northward: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { GRADIENT.run(plan, radius, nfields, &[r#in], &[eastward, northward], [in_len, out_len]) }
}

/// The adjoint of `bfsht_plan_gradient`. `in_len` is the length of each component.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_adjoint_gradient(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    eastward: *const f64,
    northward: *const f64,
    in_len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { ADJOINT_GRADIENT.run(plan, radius, nfields, &[eastward, northward], &[out], [in_len, out_len]) }
}

/// `bfsht_plan_adjoint_gradient` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_adjoint_gradient_f32(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    eastward: *const f32,
    northward: *const f32,
    in_len: i64,
    out: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { ADJOINT_GRADIENT.run(plan, radius, nfields, &[eastward, northward], &[out], [in_len, out_len]) }
}

/// Takes the coefficients of scalars to their values and their gradients on the grid, in less time than two calls
/// would. `out_len` is the length of each of the three outputs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_derivatives(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    r#in: *const f64,
    in_len: i64,
    values: *mut f64,
    eastward: *mut f64,
    northward: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        DERIVATIVES.run(plan, radius, nfields, &[r#in], &[values, eastward, northward], [in_len, out_len])
    }
}

/// `bfsht_plan_derivatives` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_derivatives_f32(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    r#in: *const f32,
    in_len: i64,
    values: *mut f32,
    eastward: *mut f32,
    northward: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        DERIVATIVES.run(plan, radius, nfields, &[r#in], &[values, eastward, northward], [in_len, out_len])
    }
}

/// The adjoint of `bfsht_plan_derivatives`. `in_len` is the length of each input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_adjoint_derivatives(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    values: *const f64,
    eastward: *const f64,
    northward: *const f64,
    in_len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        ADJOINT_DERIVATIVES.run(
            plan,
            radius,
            nfields,
            &[values, eastward, northward],
            &[out],
            [in_len, out_len],
        )
    }
}

/// `bfsht_plan_adjoint_derivatives` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_adjoint_derivatives_f32(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    values: *const f32,
    eastward: *const f32,
    northward: *const f32,
    in_len: i64,
    out: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        ADJOINT_DERIVATIVES.run(
            plan,
            radius,
            nfields,
            &[values, eastward, northward],
            &[out],
            [in_len, out_len],
        )
    }
}

/// Takes the coefficients of vorticity and divergence to the winds u and v, and to the eastward derivative of each by
/// distance. Those are infinite on a pole, so a grid with one needs `bfsht_plan_with_cos_latitude`. Lengths are those
/// of one buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_wind_derivatives(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    vorticity: *const f64,
    divergence: *const f64,
    in_len: i64,
    u: *mut f64,
    v: *mut f64,
    u_eastward: *mut f64,
    v_eastward: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        WIND_DERIVATIVES.run(
            plan,
            radius,
            nfields,
            &[vorticity, divergence],
            &[u, v, u_eastward, v_eastward],
            [in_len, out_len],
        )
    }
}

/// `bfsht_plan_wind_derivatives` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_wind_derivatives_f32(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    vorticity: *const f32,
    divergence: *const f32,
    in_len: i64,
    u: *mut f32,
    v: *mut f32,
    u_eastward: *mut f32,
    v_eastward: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        WIND_DERIVATIVES.run(
            plan,
            radius,
            nfields,
            &[vorticity, divergence],
            &[u, v, u_eastward, v_eastward],
            [in_len, out_len],
        )
    }
}

/// The adjoint of `bfsht_plan_wind_derivatives`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_adjoint_wind_derivatives(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    u: *const f64,
    v: *const f64,
    u_eastward: *const f64,
    v_eastward: *const f64,
    in_len: i64,
    vorticity: *mut f64,
    divergence: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        ADJOINT_WIND_DERIVATIVES.run(
            plan,
            radius,
            nfields,
            &[u, v, u_eastward, v_eastward],
            &[vorticity, divergence],
            [in_len, out_len],
        )
    }
}

/// `bfsht_plan_adjoint_wind_derivatives` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_adjoint_wind_derivatives_f32(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    u: *const f32,
    v: *const f32,
    u_eastward: *const f32,
    v_eastward: *const f32,
    in_len: i64,
    vorticity: *mut f32,
    divergence: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        ADJOINT_WIND_DERIVATIVES.run(
            plan,
            radius,
            nfields,
            &[u, v, u_eastward, v_eastward],
            &[vorticity, divergence],
            [in_len, out_len],
        )
    }
}
