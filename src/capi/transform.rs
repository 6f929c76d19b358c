//! Applying plans. cbindgen does not expand macros, so each function is written out for both precisions.

use super::constants::Choice;
use super::guard::guard;
use super::plan::{Field, bfsht_plan};
use super::pointers::{Buffers, exact, handle, size};
use crate::arrays::Footprint;
use crate::base::shared::{Shared, Source};
use crate::call::{Data, Request};
use crate::{Operation, Plan, Quantity, Result};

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

/// What is done with checked arguments. It can claim more buffers.
type Work<'a, T> = dyn Fn(&Plan<T>, Request<T>, &mut Buffers) -> Result<()> + 'a;

/// The named arrays of a transform. They may lie in each other's gaps, so they never become slices.
pub(super) unsafe fn claim_all<'a, T>(
    buffers: &mut Buffers,
    inputs: &[(&'static str, *const T)],
    outputs: &[(&'static str, *mut T)],
    [in_len, out_len]: [usize; 2],
    [read, written]: [Footprint; 2],
) -> Result<Data<'a, T>> {
    let mut data = Data::NONE;
    // SAFETY: the caller's contract, and the claims show that no output shares a scalar with another array.
    unsafe {
        for (index, &(name, start)) in inputs.iter().enumerate() {
            data.inputs[index] = Some(if read.extent == 0 {
                Source::from_raw(std::ptr::dangling(), in_len)
            } else {
                buffers.claim(name, start, in_len, read, false)?;
                Source::from_raw(start, in_len)
            });
        }
        for (index, &(name, start)) in outputs.iter().enumerate() {
            data.outputs[index] = Some(if written.extent == 0 {
                Shared::from_raw(std::ptr::dangling_mut(), out_len)
            } else {
                buffers.claim(name, start, out_len, written, true)?;
                Shared::from_raw(start, out_len)
            });
        }
    }
    Ok(data)
}

impl<T: Field> Transform<'_, T> {
    pub unsafe fn run(&self, quantity: &dyn Fn() -> Result<Quantity>) -> i32 {
        // SAFETY: the caller's contract.
        unsafe { self.checked(quantity, &|plan, request, _| plan.transform(&request)) }
    }

    /// Checks the arguments, and hands them to `work`.
    pub unsafe fn checked(&self, quantity: &dyn Fn() -> Result<Quantity>, work: &Work<T>) -> i32 {
        // SAFETY: the caller's contract.
        guard(|| unsafe {
            let plan = T::plan(&handle("plan", self.plan)?.plan)?;
            let (op, nfields) = (Operation::from_c("op", self.op)?, size("nfields", self.nfields)?);
            let (grid, coefficients) = (plan.grid_len(nfields)?, plan.coefficient_len(nfields)?);
            let [in_len, out_len] = op.ordered(coefficients, grid);
            exact("in_len", self.lengths[0], in_len)?;
            exact("out_len", self.lengths[1], out_len)?;
            let mut buffers = Buffers::default();
            let footprints = plan.footprints(op, nfields)?;
            let data = claim_all(&mut buffers, self.inputs, self.outputs, [in_len, out_len], footprints)?;
            work(plan, Request { operation: op, quantity: quantity()?, nfields, data }, &mut buffers)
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

impl Pair {
    pub fn quantity(self) -> Result<Quantity> {
        match self {
            Self::Winds { radius } => Ok(Quantity::Winds { radius }),
            Self::Potentials { radius } => Ok(Quantity::Potentials { radius }),
            Self::Spin(spin) => size("spin", spin).map(Quantity::Spin),
        }
    }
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
    // SAFETY: the caller's contract.
    unsafe { Transform { plan, op, nfields, inputs, outputs, lengths }.run(&|| pair.quantity()) }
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
