//! The transforms of a distributed plan.

use super::{bfsht_mpi_plan, collective};
use crate::base::error::{Result, fail};
use crate::call::{MOST_ARRAYS, Request};
use crate::capi::constants::Choice;
use crate::capi::pointers::{Buffers, exact, size};
use crate::capi::stages::RawArrays;
use crate::capi::transform::claim_all;
use crate::{DistributedPlan, Operation, Quantity, Real};

/// A scalar; its values. Each quantity names its arrays of coefficients, and then its arrays of grid values.
pub const BFSHT_MPI_SCALAR: i32 = 0;

/// Vorticity and divergence; the eastward and the northward wind.
pub const BFSHT_MPI_WINDS: i32 = 1;

/// Stream function and velocity potential; the eastward and the northward wind.
pub const BFSHT_MPI_POTENTIALS: i32 = 2;

/// E and B of a spin; Q and U.
pub const BFSHT_MPI_SPIN: i32 = 3;

/// A scalar; its eastward and its northward derivative.
pub const BFSHT_MPI_GRADIENT: i32 = 4;

/// A scalar; its values, and its eastward and its northward derivative.
pub const BFSHT_MPI_DERIVATIVES: i32 = 5;

/// Vorticity and divergence; the eastward and the northward wind, and the eastward derivative of each.
pub const BFSHT_MPI_WIND_DERIVATIVES: i32 = 6;

/// The arguments of a transform. `lengths` are those of one input and of one output.
struct Transform<'a, T> {
    op: i32,
    nfields: i64,
    inputs: &'a [(&'static str, *const T)],
    outputs: &'a [(&'static str, *mut T)],
    lengths: [i64; 2],
}

impl<T: Real> Transform<'_, T> {
    unsafe fn request<'a>(&self, plan: &DistributedPlan<T>, quantity: Quantity) -> Result<Request<'a, T>> {
        let (operation, nfields) = (Operation::from_c("op", self.op)?, size("nfields", self.nfields)?);
        let [from, to] = plan.lengths(operation, nfields)?;
        let lengths = [exact("in_len", self.lengths[0], from)?, exact("out_len", self.lengths[1], to)?];
        // SAFETY: the caller's contract.
        let data = unsafe {
            claim_all(
                &mut Buffers::default(),
                self.inputs,
                self.outputs,
                lengths,
                plan.footprints(operation, nfields)?,
            )?
        };
        Ok(Request { operation, quantity, nfields, data })
    }

    unsafe fn run(&self, plan: *const bfsht_mpi_plan, quantity: Quantity) -> i32 {
        // SAFETY: the caller's contract.
        unsafe {
            collective(plan, |plan| self.request(plan, quantity), |plan, request| plan.run(Ok(request)))
        }
    }
}

unsafe fn scalars<T: Real>(
    plan: *const bfsht_mpi_plan,
    op: i32,
    nfields: i64,
    arrays: RawArrays<T, 1>,
) -> i32 {
    let RawArrays { input: [input], output: [output], lengths } = arrays;
    let call = Transform { op, nfields, inputs: &[("in", input)], outputs: &[("out", output)], lengths };
    // SAFETY: the caller's contract.
    unsafe { call.run(plan, Quantity::Scalar) }
}

unsafe fn winds<T: Real>(
    plan: *const bfsht_mpi_plan,
    op: i32,
    radius: f64,
    nfields: i64,
    arrays: RawArrays<T, 2>,
) -> i32 {
    let RawArrays { input, output, lengths } = arrays;
    let (inputs, outputs) =
        (&[("in_a", input[0]), ("in_b", input[1])], &[("out_a", output[0]), ("out_b", output[1])]);
    // SAFETY: the caller's contract.
    unsafe { Transform { op, nfields, inputs, outputs, lengths }.run(plan, Quantity::Winds { radius }) }
}

fn quantity_of(quantity: i32, radius: f64, spin: i64) -> Result<Quantity> {
    Ok(match quantity {
        BFSHT_MPI_SCALAR => Quantity::Scalar,
        BFSHT_MPI_WINDS => Quantity::Winds { radius },
        BFSHT_MPI_POTENTIALS => Quantity::Potentials { radius },
        BFSHT_MPI_SPIN => Quantity::Spin(size("spin", spin)?),
        BFSHT_MPI_GRADIENT => Quantity::Gradient { radius },
        BFSHT_MPI_DERIVATIVES => Quantity::ScalarDerivatives { radius },
        BFSHT_MPI_WIND_DERIVATIVES => Quantity::WindDerivatives { radius },
        _ => fail!(
            InvalidArgument,
            "quantity is {quantity}; it must be from BFSHT_MPI_SCALAR to BFSHT_MPI_WIND_DERIVATIVES"
        ),
    })
}

/// A transform of any quantity, whose arrays are in two lists.
unsafe fn listed<T: Real>(
    plan: *const bfsht_mpi_plan,
    (op, quantity, nfields): (i32, impl FnOnce() -> Result<Quantity>, i64),
    (input, output): (*const *const T, *const *mut T),
    lengths: [i64; 2],
) -> i32 {
    const NAMES: [[&str; 2]; MOST_ARRAYS] =
        [["in[0]", "out[0]"], ["in[1]", "out[1]"], ["in[2]", "out[2]"], ["in[3]", "out[3]"]];
    // SAFETY: the caller's contract.
    unsafe {
        let check = |plan: &DistributedPlan<T>| {
            let (quantity, mut lists) = (quantity()?, Buffers::default());
            let [from, to] = Operation::from_c("op", op)?.ordered(quantity.arrays()[0], quantity.arrays()[1]);
            let (input, output) = (lists.input("in", input, from)?, lists.input("out", output, to)?);
            let inputs: [_; MOST_ARRAYS] = std::array::from_fn(|i| (NAMES[i][0], input[i.min(from - 1)]));
            let outputs: [_; MOST_ARRAYS] = std::array::from_fn(|i| (NAMES[i][1], output[i.min(to - 1)]));
            Transform { op, nfields, inputs: &inputs[..from], outputs: &outputs[..to], lengths }
                .request(plan, quantity)
        };
        collective(plan, check, |plan, request| plan.run(Ok(request)))
    }
}

/// Collective. `bfsht_plan_apply` on this rank's part of each field. Its coefficients are, for each of its
/// orders, the complex a(l, m) for l from m to lmax. Its grid values are the points of each of its rings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_apply(
    plan: *const bfsht_mpi_plan,
    op: i32,
    nfields: i64,
    r#in: *const f64,
    in_len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { scalars(plan, op, nfields, RawArrays::one(r#in, in_len, out, out_len)) }
}

/// `bfsht_mpi_plan_apply` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_apply_f32(
    plan: *const bfsht_mpi_plan,
    op: i32,
    nfields: i64,
    r#in: *const f32,
    in_len: i64,
    out: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { scalars(plan, op, nfields, RawArrays::one(r#in, in_len, out, out_len)) }
}

/// Collective. `bfsht_plan_apply_winds` on this rank's part of each field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_apply_winds(
    plan: *const bfsht_mpi_plan,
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
        winds(
            plan,
            op,
            radius,
            nfields,
            RawArrays { input: [in_a, in_b], output: [out_a, out_b], lengths: [in_len, out_len] },
        )
    }
}

/// `bfsht_mpi_plan_apply_winds` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_apply_winds_f32(
    plan: *const bfsht_mpi_plan,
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
        winds(
            plan,
            op,
            radius,
            nfields,
            RawArrays { input: [in_a, in_b], output: [out_a, out_b], lengths: [in_len, out_len] },
        )
    }
}

/// Collective. Transforms any `quantity`, such as `BFSHT_MPI_DERIVATIVES`. `in` and `out` list the arrays that it names,
/// and `in_len` and `out_len` are the lengths of one of each. `spin` is used by `BFSHT_MPI_SPIN` alone, and `radius` by
/// all but that and `BFSHT_MPI_SCALAR`. Gradients and derivatives have only synthesis and its adjoint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_apply_to(
    plan: *const bfsht_mpi_plan,
    op: i32,
    quantity: i32,
    radius: f64,
    spin: i64,
    nfields: i64,
    r#in: *const *const f64,
    in_len: i64,
    out: *const *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        listed(plan, (op, || quantity_of(quantity, radius, spin), nfields), (r#in, out), [in_len, out_len])
    }
}

/// `bfsht_mpi_plan_apply_to` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_apply_to_f32(
    plan: *const bfsht_mpi_plan,
    op: i32,
    quantity: i32,
    radius: f64,
    spin: i64,
    nfields: i64,
    r#in: *const *const f32,
    in_len: i64,
    out: *const *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        listed(plan, (op, || quantity_of(quantity, radius, spin), nfields), (r#in, out), [in_len, out_len])
    }
}
