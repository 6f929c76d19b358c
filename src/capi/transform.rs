//! Applying plans. cbindgen does not expand macros, so each function is written out for both precisions.

use super::constants::{BFSHT_ADJOINT_SYNTHESIS, BFSHT_SYNTHESIS, Choice};
use super::guard::guard;
use super::plan::{Field, bfsht_plan};
use super::pointers::{Buffers, exact, handle, size};
use crate::{Operation, Plan, Result};

/// The arguments that all transforms share, checked.
pub(super) struct PlanCall<'a, T: Field> {
    pub plan: &'a Plan<T>,
    op: Operation,
    pub nfields: usize,
    in_len: usize,
    out_len: usize,
    pub buffers: Buffers,
}

impl<'a, T: Field> PlanCall<'a, T> {
    /// `lengths` are those of one input and of one output.
    pub unsafe fn new(plan: *const bfsht_plan, op: i32, nfields: i64, lengths: [i64; 2]) -> Result<Self> {
        // SAFETY: the caller's contract.
        let plan = T::plan(unsafe { &handle("plan", plan)?.plan })?;
        let (op, nfields) = (Operation::from_c("op", op)?, size("nfields", nfields)?);
        let (grid, coefficients) = (plan.grid_len(nfields)?, plan.coefficient_len(nfields)?);
        let (in_len, out_len) = match op {
            Operation::Synthesis | Operation::AdjointAnalysis => (coefficients, grid),
            Operation::Analysis | Operation::AdjointSynthesis => (grid, coefficients),
        };
        let (in_len, out_len) =
            (exact("in_len", lengths[0], in_len)?, exact("out_len", lengths[1], out_len)?);
        Ok(Self { plan, op, nfields, in_len, out_len, buffers: Buffers::default() })
    }

    pub unsafe fn input(&mut self, name: &'static str, start: *const T) -> Result<&'a [T]> {
        // SAFETY: the caller's contract.
        unsafe { self.buffers.input(name, start, self.in_len) }
    }

    pub unsafe fn output(&mut self, name: &'static str, start: *mut T) -> Result<&'a mut [T]> {
        // SAFETY: the caller's contract.
        unsafe { self.buffers.output(name, start, self.out_len) }
    }
}

unsafe fn scalars<T: Field>(
    plan: *const bfsht_plan,
    op: i32,
    nfields: i64,
    input: *const T,
    output: *mut T,
    lengths: [i64; 2],
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let mut call = PlanCall::new(plan, op, nfields, lengths)?;
        let (input, output) = (call.input("in", input)?, call.output("out", output)?);
        call.plan.apply(call.op, call.nfields, input, output)
    })
}

/// A transform of pairs of fields, with its parameter.
enum Pair {
    Winds { radius: f64 },
    Potentials { radius: f64 },
    Spin(i64),
}

unsafe fn pairs<T: Field>(
    plan: *const bfsht_plan,
    op: i32,
    pair: Pair,
    nfields: i64,
    input: [*const T; 2],
    output: [*mut T; 2],
    lengths: [i64; 2],
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let mut call = PlanCall::new(plan, op, nfields, lengths)?;
        let input = [call.input("in_a", input[0])?, call.input("in_b", input[1])?];
        let output = [call.output("out_a", output[0])?, call.output("out_b", output[1])?];
        let PlanCall { plan, op, nfields, .. } = call;
        match pair {
            Pair::Winds { radius } => plan.apply_winds(op, radius, nfields, input, output),
            Pair::Potentials { radius } => plan.apply_potentials(op, radius, nfields, input, output),
            Pair::Spin(spin) => plan.apply_spin(op, size("spin", spin)?, nfields, input, output),
        }
    })
}

unsafe fn gradient<T: Field>(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    input: *const T,
    output: [*mut T; 2],
    lengths: [i64; 2],
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let mut call = PlanCall::new(plan, BFSHT_SYNTHESIS, nfields, lengths)?;
        let input = call.input("in", input)?;
        let output = [call.output("eastward", output[0])?, call.output("northward", output[1])?];
        call.plan.gradient(radius, call.nfields, input, output)
    })
}

unsafe fn adjoint_gradient<T: Field>(
    plan: *const bfsht_plan,
    radius: f64,
    nfields: i64,
    input: [*const T; 2],
    output: *mut T,
    lengths: [i64; 2],
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let mut call = PlanCall::new(plan, BFSHT_ADJOINT_SYNTHESIS, nfields, lengths)?;
        let input = [call.input("eastward", input[0])?, call.input("northward", input[1])?];
        let output = call.output("out", output)?;
        call.plan.adjoint_gradient(radius, call.nfields, input, output)
    })
}

/// Transforms `nfields` fields. `op` is `BFSHT_SYNTHESIS`, `BFSHT_ANALYSIS` or one of their adjoints.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_apply(
    plan: *const bfsht_plan,
    op: i32,
    nfields: i64,
    r#in: *const f64,
    in_len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { scalars(plan, op, nfields, r#in, out, [in_len, out_len]) }
}

/// `bfsht_plan_apply` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_apply_f32(
    plan: *const bfsht_plan,
    op: i32,
    nfields: i64,
    r#in: *const f32,
    in_len: i64,
    out: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { scalars(plan, op, nfields, r#in, out, [in_len, out_len]) }
}

/// Transforms winds on a sphere of the given radius. Synthesis takes the coefficients of vorticity (a) and
/// divergence (b) to the eastward u (a) and the northward v (b). Lengths are those of one buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_apply_winds(
    plan: *const bfsht_plan,
    op: i32,
    radius: f64,
    nfields: i64,
    in_a: *const f64,
    in_b: *const f64,
    in_len: i64,
    out_a: *mut f64,
    out_b: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        pairs(plan, op, Pair::Winds { radius }, nfields, [in_a, in_b], [out_a, out_b], [in_len, out_len])
    }
}

/// `bfsht_plan_apply_winds` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_apply_winds_f32(
    plan: *const bfsht_plan,
    op: i32,
    radius: f64,
    nfields: i64,
    in_a: *const f32,
    in_b: *const f32,
    in_len: i64,
    out_a: *mut f32,
    out_b: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        pairs(plan, op, Pair::Winds { radius }, nfields, [in_a, in_b], [out_a, out_b], [in_len, out_len])
    }
}

/// As `bfsht_plan_apply_winds`, with the coefficients of the stream function (a) and the velocity potential (b).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_apply_potentials(
    plan: *const bfsht_plan,
    op: i32,
    radius: f64,
    nfields: i64,
    in_a: *const f64,
    in_b: *const f64,
    in_len: i64,
    out_a: *mut f64,
    out_b: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        pairs(plan, op, Pair::Potentials { radius }, nfields, [in_a, in_b], [out_a, out_b], [in_len, out_len])
    }
}

/// `bfsht_plan_apply_potentials` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_apply_potentials_f32(
    plan: *const bfsht_plan,
    op: i32,
    radius: f64,
    nfields: i64,
    in_a: *const f32,
    in_b: *const f32,
    in_len: i64,
    out_a: *mut f32,
    out_b: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        pairs(plan, op, Pair::Potentials { radius }, nfields, [in_a, in_b], [out_a, out_b], [in_len, out_len])
    }
}

/// Transforms fields of a spin from 1 to lmax. Synthesis takes E (a) and B (b) to Q (a) and U (b), with the
/// signs of ducc0 and HEALPix. Lengths are those of one buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_apply_spin(
    plan: *const bfsht_plan,
    op: i32,
    spin: i64,
    nfields: i64,
    in_a: *const f64,
    in_b: *const f64,
    in_len: i64,
    out_a: *mut f64,
    out_b: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { pairs(plan, op, Pair::Spin(spin), nfields, [in_a, in_b], [out_a, out_b], [in_len, out_len]) }
}

/// `bfsht_plan_apply_spin` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_apply_spin_f32(
    plan: *const bfsht_plan,
    op: i32,
    spin: i64,
    nfields: i64,
    in_a: *const f32,
    in_b: *const f32,
    in_len: i64,
    out_a: *mut f32,
    out_b: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { pairs(plan, op, Pair::Spin(spin), nfields, [in_a, in_b], [out_a, out_b], [in_len, out_len]) }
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
    unsafe { gradient(plan, radius, nfields, r#in, [eastward, northward], [in_len, out_len]) }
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
    unsafe { gradient(plan, radius, nfields, r#in, [eastward, northward], [in_len, out_len]) }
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
    unsafe { adjoint_gradient(plan, radius, nfields, [eastward, northward], out, [in_len, out_len]) }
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
    unsafe { adjoint_gradient(plan, radius, nfields, [eastward, northward], out, [in_len, out_len]) }
}
