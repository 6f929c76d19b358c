//! Applying plans. cbindgen does not expand macros, so each function is written out for both precisions.

use super::constants::Choice;
use super::guard::guard;
use super::plan::{Field, bfsht_plan};
use super::pointers::{Buffers, exact, handle, size};
use crate::base::shared::{Shared, Source};
use crate::engine::call::{Data, Request};
use crate::{Operation, Plan, Quantity, Result};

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

/// The arguments of a transform, with the name of each array.
pub(super) struct Transform<'a, T> {
    pub plan: *const bfsht_plan,
    pub op: i32,
    pub nfields: i64,
    pub inputs: &'a [(&'static str, *const T)],
    pub outputs: &'a [(&'static str, *mut T)],
    /// Those of one input and of one output.
    pub lengths: [i64; 2],
}

impl<T: Field> Transform<'_, T> {
    /// Its arrays may lie in each other's gaps, so they never become slices.
    pub unsafe fn run(&self, quantity: &dyn Fn() -> Result<Quantity>) -> i32 {
        // SAFETY: the caller's contract, and the claims show that no output shares a scalar with another array.
        guard(|| unsafe {
            let PlanCall { plan, op, nfields, in_len, out_len, mut buffers } =
                PlanCall::<T>::new(self.plan, self.op, self.nfields, self.lengths)?;
            let ([read, written], mut data) = (plan.footprints(op, nfields)?, Data::NONE);
            for (index, &(name, start)) in self.inputs.iter().enumerate() {
                data.inputs[index] = Some(if read.extent == 0 {
                    Source::from_raw(std::ptr::dangling(), in_len)
                } else {
                    buffers.claim(name, start, in_len, read, false)?;
                    Source::from_raw(start, in_len)
                });
            }
            for (index, &(name, start)) in self.outputs.iter().enumerate() {
                data.outputs[index] = Some(if written.extent == 0 {
                    Shared::from_raw(std::ptr::dangling_mut(), out_len)
                } else {
                    buffers.claim(name, start, out_len, written, true)?;
                    Shared::from_raw(start, out_len)
                });
            }
            plan.run(Request { operation: op, quantity: quantity()?, nfields, data })
        })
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
    let call =
        Transform { plan, op, nfields, inputs: &[("in", input)], outputs: &[("out", output)], lengths };
    // SAFETY: the caller's contract.
    unsafe { call.run(&|| Ok(Quantity::Scalar)) }
}

/// A transform of pairs of fields, with its parameter.
#[derive(Clone, Copy)]
pub(super) enum Pair {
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
    let (inputs, outputs) =
        (&[("in_a", input[0]), ("in_b", input[1])], &[("out_a", output[0]), ("out_b", output[1])]);
    let quantity = || match pair {
        Pair::Winds { radius } => Ok(Quantity::Winds { radius }),
        Pair::Potentials { radius } => Ok(Quantity::Potentials { radius }),
        Pair::Spin(spin) => size("spin", spin).map(Quantity::Spin),
    };
    // SAFETY: the caller's contract.
    unsafe { Transform { plan, op, nfields, inputs, outputs, lengths }.run(&quantity) }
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
