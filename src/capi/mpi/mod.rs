//! Distributed plans, from which cbindgen makes `include/bfsht_mpi.h`.
//!
//! A rank whose arguments are refused here still takes part in the reduction that starts the call.

mod handles;
mod transform;
mod whole_fields;

use std::ffi::{CStr, c_char};

use mpi::ffi::{MPI_Comm, RSMPI_Comm_f2c};

use super::constants::{Precision, flag};
use super::grid::bfsht_grid;
use super::guard::guard;
use super::options::{bfsht_options, or_defaults};
use super::pointers::{Buffers, ResultPointer, c_size, create, destroy, exact, handle, query, size};
use super::precision::{Either, either, in_precision};
use super::stages::bfsht_partition;
use crate::base::error::{Error, ErrorKind, Result};
use crate::mpi::communicator::{Communicator, check_running};
use crate::{DistributedPlan, Division, Partition, Real};

/// A plan whose orders and rings are divided among the ranks of a communicator.
pub struct bfsht_mpi_plan(Either<DistributedPlan<f64>, DistributedPlan<f32>>);

impl bfsht_mpi_plan {
    fn comm(&self) -> &Communicator {
        match &self.0 {
            Either::Double(plan) => plan.comm(),
            Either::Single(plan) => plan.comm(),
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
    (field_groups, reproducible): (i64, i32),
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    guard(|| {
        // SAFETY: the caller's contract.
        let (out, grid, options) =
            unsafe { (ResultPointer::new(out), handle("grid", grid), or_defaults(options)) };
        // Whatever can fail on one rank alone must do so before the ranks last agree.
        let comm = duplicate()?;
        let arguments = || {
            let division = Division::new()
                .field_groups(size("field_groups", field_groups)?)
                .reproducible(flag("reproducible", reproducible)?);
            Ok((out?, &grid?.0, size("lmax", lmax)?, division, options?))
        };
        let (out, grid, lmax, division, bfsht_options { options, precision }) =
            arguments().map_err(|error| comm.refuse(error))?;
        out.fill(bfsht_mpi_plan(in_precision!(
            precision,
            DistributedPlan::on(comm, grid, lmax, &options, division)?
        )));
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
        let checked = any.0.get("plan").and_then(|plan| Ok((plan, check(plan)?)));
        let (plan, arguments) = checked.map_err(|error| any.comm().refuse(error))?;
        apply(plan, arguments)
    })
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
    unsafe { create_on(|| Communicator::duplicate(comm), grid, lmax, options, (1, 0), out) }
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
    unsafe { create_on(|| from_fortran(comm), grid, lmax, options, (1, 0), out) }
}

/// Collective. `bfsht_mpi_plan_create`, with the ranks as a grid of orders by fields. Rank r is in group r mod
/// `field_groups`, and the ranks of a group divide the orders of its fields. Ranks that are left over get no orders.
///
/// With `reproducible` 1, results have the same bits for any number of ranks, groups and threads, on one kind of
/// processor. A plan that does not fit in the memory limit is then refused, and a spin above 2 needs the recurrence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_create_divided(
    comm: MPI_Comm,
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    field_groups: i64,
    reproducible: i32,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create_on(|| Communicator::duplicate(comm), grid, lmax, options, (field_groups, reproducible), out)
    }
}

/// `bfsht_mpi_plan_create_divided` for a communicator's Fortran handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_create_divided_fortran(
    comm: i32,
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    field_groups: i64,
    reproducible: i32,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create_on(|| from_fortran(comm), grid, lmax, options, (field_groups, reproducible), out) }
}

/// The number of field groups with which so many ranks are expected to transform `nfields` fields fastest. It calls
/// no MPI. Ranks with different processors or memory may get different answers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_propose_field_groups(
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    ranks: i64,
    nfields: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        query(out, || {
            let (grid, bfsht_options { options, precision }) =
                (&handle("grid", grid)?.0, or_defaults(options)?);
            let propose = match precision {
                Precision::Double => Partition::propose_field_groups::<f64>,
                Precision::Single => Partition::propose_field_groups::<f32>,
            };
            propose(grid, size("lmax", lmax)?, &options, size("ranks", ranks)?, size("nfields", nfields)?)
                .map(c_size)
        })
    }
}

/// The number of fields in a batch of `nfields` whose coefficients this rank holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_field_count(
    plan: *const bfsht_mpi_plan,
    nfields: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || either!(plan => plan.own_fields(size("nfields", nfields)?).map(c_size))) }
}

/// Those fields, ascending and counted from 0. `len` is their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_fields(
    plan: *const bfsht_mpi_plan,
    nfields: i64,
    out: *mut i64,
    len: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        guard(|| {
            let fields = either!(plan => plan.fields(size("nfields", nfields)?))?;
            let out = Buffers::default().output("out", out, exact("len", len, fields.len())?)?;
            out.iter_mut().zip(fields).for_each(|(slot, field)| *slot = c_size(field));
            Ok(())
        })
    }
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

/// The length, in scalars, of the coefficients of this rank's orders, for its fields of a batch of `nfields`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_coefficient_len(
    plan: *const bfsht_mpi_plan,
    nfields: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || either!(plan => plan.coefficient_len(size("nfields", nfields)?).map(c_size))) }
}

/// The length, in scalars, of the grid values at this rank's points for `nfields` fields.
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

/// For wrappers that check arguments of their own. It takes the place of any collective call on a plan, on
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
