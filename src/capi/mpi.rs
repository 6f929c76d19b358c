//! Distributed plans, from which cbindgen makes `include/bfsht_mpi.h`.
//!
//! A rank whose arguments are refused here still takes part in the reduction that starts the call.

use std::ffi::{CStr, c_char};

use mpi::ffi::{MPI_Comm, RSMPI_Comm_f2c};

use super::constants::{Choice, Precision};
use super::grid::bfsht_grid;
use super::guard::guard;
use super::options::{bfsht_options, or_defaults};
use super::pointers::{ResultPointer, c_size, create, destroy, handle, query, size};
use super::stages::{Either, RawArrays, bfsht_partition, either};
use crate::base::error::{Error, ErrorKind, Result, fail};
use crate::mpi::communicator::{Communicator, check_running};
use crate::{DistributedPlan, Operation, Real, Space};

/// Coefficients, whose whole is in the packed layout.
pub const BFSHT_MPI_SPECTRAL: i32 = 0;
/// Grid values.
pub const BFSHT_MPI_GRID: i32 = 1;

/// A plan whose orders and rings are divided among the ranks of a communicator.
pub struct bfsht_mpi_plan(Either<DistributedPlan<f64>, DistributedPlan<f32>>);

impl bfsht_mpi_plan {
    fn comm(&self) -> &Communicator {
        match &self.0 {
            Either::Double(plan) => &plan.comm,
            Either::Single(plan) => &plan.comm,
        }
    }
}

unsafe fn from_fortran(comm: i32) -> Result<Communicator> {
    check_running()?;
    // SAFETY: MPI is running, and by the caller's contract the handle is live or null.
    unsafe { Communicator::duplicate(RSMPI_Comm_f2c(comm as _)) }
}

unsafe fn create_on(
    duplicate: impl FnOnce() -> Result<Communicator>,
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    guard(|| {
        // SAFETY: the caller's contract.
        let (out, grid, options) =
            unsafe { (ResultPointer::new(out), handle("grid", grid), or_defaults(options)) };
        // Whatever can fail on one rank alone must do so before the ranks last agree.
        let comm = duplicate()?;
        let arguments = || Ok((out?, &grid?.0, size("lmax", lmax)?, options?));
        let (out, grid, lmax, bfsht_options { options, precision }) =
            arguments().map_err(|error| comm.refuse(error))?;
        out.fill(bfsht_mpi_plan(match precision {
            Precision::Double => Either::Double(DistributedPlan::on(comm, grid, lmax, &options)?),
            Precision::Single => Either::Single(DistributedPlan::on(comm, grid, lmax, &options)?),
        }));
        Ok(())
    })
}

/// The whole of a collective function: `check` converts its arguments, and `apply` uses them.
unsafe fn collective<T: Real, A>(
    plan: *const bfsht_mpi_plan,
    check: impl FnOnce(&DistributedPlan<T>) -> Result<A>,
    apply: impl FnOnce(&DistributedPlan<T>, A) -> Result<()>,
) -> i32 {
    guard(|| {
        // SAFETY: the caller's contract.
        let any = unsafe { handle("plan", plan)? };
        let checked = any.0.get().and_then(|plan| Ok((plan, check(plan)?)));
        let (plan, arguments) = checked.map_err(|error| any.comm().refuse(error))?;
        apply(plan, arguments)
    })
}

unsafe fn transform<T: Real, const N: usize>(
    plan: *const bfsht_mpi_plan,
    op: i32,
    nfields: i64,
    arrays: RawArrays<T, N>,
    apply: impl FnOnce(&DistributedPlan<T>, Operation, usize, [&[T]; N], [&mut [T]; N]) -> Result<()>,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        let check = |plan: &DistributedPlan<T>| {
            let (op, nfields) = (Operation::from_c("op", op)?, size("nfields", nfields)?);
            let (spectral, grid) = (plan.coefficient_len(nfields)?, plan.grid_len(nfields)?);
            Ok((
                op,
                nfields,
                arrays.borrow(if op.makes_grid() { [spectral, grid] } else { [grid, spectral] })?,
            ))
        };
        collective(plan, check, |plan, (op, nfields, (input, output))| {
            apply(plan, op, nfields, input, output)
        })
    }
}

unsafe fn scalars<T: Real>(
    plan: *const bfsht_mpi_plan,
    op: i32,
    nfields: i64,
    arrays: RawArrays<T, 1>,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        transform(plan, op, nfields, arrays, |plan, op, nfields, [input], [output]| {
            plan.apply(op, nfields, input, output)
        })
    }
}

unsafe fn winds<T: Real>(
    plan: *const bfsht_mpi_plan,
    op: i32,
    radius: f64,
    nfields: i64,
    arrays: RawArrays<T, 2>,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        transform(plan, op, nfields, arrays, |plan, op, nfields, input, output| {
            plan.apply_winds(op, radius, nfields, input, output)
        })
    }
}

/// A scatter, in which the input is the whole, or else a gather.
unsafe fn redistribute<T: Real>(
    plan: *const bfsht_mpi_plan,
    scatters: bool,
    (space, root, nfields): (i32, i64, i64),
    mut arrays: RawArrays<T, 1>,
) -> i32 {
    let check = |plan: &DistributedPlan<T>| {
        let space = match space {
            BFSHT_MPI_SPECTRAL => Space::Spectral,
            BFSHT_MPI_GRID => Space::Grid,
            _ => fail!(
                InvalidArgument,
                "space is {space}; it must be one of BFSHT_MPI_SPECTRAL, BFSHT_MPI_GRID"
            ),
        };
        let (root, nfields) = (size("root", root)?, size("nfields", nfields)?);
        plan.check_root(root)?;
        let ([mut whole, part], at) = (plan.lengths(space, nfields)?, usize::from(!scatters));
        if plan.comm.rank != root {
            (whole, arrays.lengths[at]) = (0, 0);
        }
        // SAFETY: the caller's contract.
        let slices = unsafe { arrays.borrow(if scatters { [whole, part] } else { [part, whole] })? };
        Ok((space, root, nfields, slices))
    };
    // SAFETY: the caller's contract.
    unsafe {
        collective(plan, check, |plan, (space, root, nfields, ([input], [output]))| {
            (if scatters { DistributedPlan::scatter } else { DistributedPlan::gather })(
                plan, space, root, nfields, input, output,
            )
        })
    }
}

unsafe fn refusal(message: *const c_char) -> Error {
    // SAFETY: by the caller's contract it is a terminated string.
    let message = (!message.is_null()).then(|| unsafe { CStr::from_ptr(message) });
    Error::new(ErrorKind::InvalidArgument, message.unwrap_or(c"an argument is wrong").to_string_lossy())
}

/// Collective. Plans the transforms of `bfsht_plan_create` on a duplicate of `comm`, in the packed layout. The
/// threads, the kernel and the memory limit are each rank's own; all else must be the same on all ranks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_create(
    comm: MPI_Comm,
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create_on(|| Communicator::duplicate(comm), grid, lmax, options, out) }
}

/// `bfsht_mpi_plan_create` for a communicator's Fortran handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_create_fortran(
    comm: i32,
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create_on(|| from_fortran(comm), grid, lmax, options, out) }
}

/// Who has which orders and rings: part p is rank p. It is a copy, which the caller destroys.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_partition(
    plan: *const bfsht_mpi_plan,
    out: *mut *mut bfsht_partition,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create(out, || Ok(bfsht_partition(either!(plan => plan.partition()).try_clone()?))) }
}

/// This rank's number in the plan's communicator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_rank(plan: *const bfsht_mpi_plan, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(handle("plan", plan)?.comm().rank))) }
}

/// The length, in scalars, of the coefficients of this rank's orders for `nfields` fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_coefficient_len(
    plan: *const bfsht_mpi_plan,
    nfields: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || either!(plan => plan.coefficient_len(size("nfields", nfields)?).map(c_size))) }
}

/// The length, in scalars, of the grid values on this rank's rings for `nfields` fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_grid_len(
    plan: *const bfsht_mpi_plan,
    nfields: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || either!(plan => plan.grid_len(size("nfields", nfields)?).map(c_size))) }
}

/// The bytes that the plan holds on this rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_bytes(plan: *const bfsht_mpi_plan, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(either!(plan => plan.bytes())))) }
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

/// Collective. Gives each rank, in `out`, its part of the whole fields that the rank `root` has in `in`. The other
/// ranks' `in` and `in_len` are ignored. `space` is `BFSHT_MPI_SPECTRAL` or `BFSHT_MPI_GRID`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_scatter(
    plan: *const bfsht_mpi_plan,
    space: i32,
    root: i64,
    nfields: i64,
    r#in: *const f64,
    in_len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { redistribute(plan, true, (space, root, nfields), RawArrays::one(r#in, in_len, out, out_len)) }
}

/// `bfsht_mpi_plan_scatter` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_scatter_f32(
    plan: *const bfsht_mpi_plan,
    space: i32,
    root: i64,
    nfields: i64,
    r#in: *const f32,
    in_len: i64,
    out: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { redistribute(plan, true, (space, root, nfields), RawArrays::one(r#in, in_len, out, out_len)) }
}

/// Collective. The reverse of `bfsht_mpi_plan_scatter`. Except on `root`, `out` and `out_len` are ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_gather(
    plan: *const bfsht_mpi_plan,
    space: i32,
    root: i64,
    nfields: i64,
    r#in: *const f64,
    in_len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { redistribute(plan, false, (space, root, nfields), RawArrays::one(r#in, in_len, out, out_len)) }
}

/// `bfsht_mpi_plan_gather` in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_gather_f32(
    plan: *const bfsht_mpi_plan,
    space: i32,
    root: i64,
    nfields: i64,
    r#in: *const f32,
    in_len: i64,
    out: *mut f32,
    out_len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { redistribute(plan, false, (space, root, nfields), RawArrays::one(r#in, in_len, out, out_len)) }
}

/// For wrappers that check arguments of their own. It takes the place of a transform, a scatter or a gather on
/// a rank where such a check failed, and makes that call fail on all ranks with `message`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_refuse(plan: *const bfsht_mpi_plan, message: *const c_char) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe { Err(handle("plan", plan)?.comm().refuse(refusal(message))) })
}

/// As `bfsht_mpi_plan_refuse`, in the place of `bfsht_mpi_plan_create_fortran`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_refuse_create_fortran(comm: i32, message: *const c_char) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe { Err(from_fortran(comm)?.refuse(refusal(message))) })
}

/// Collective. Frees a plan and its communicator. After `MPI_Finalize` it only frees the memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_destroy(plan: *mut bfsht_mpi_plan) {
    // SAFETY: the caller's contract.
    unsafe { destroy(plan) }
}
