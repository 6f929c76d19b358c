//! Second handles on a distributed plan's tables.

use super::bfsht_mpi_plan;
use crate::base::error::Result;
use crate::base::memory;
use crate::capi::constants::flag;
use crate::capi::guard::guard;
use crate::capi::pointers::{Buffers, ResultPointer, handle, size};
use crate::capi::precision::Either;
use crate::{DistributedPlan, Real, Stretch, Strides};

/// What a second handle changes.
enum Change {
    Stretches(Vec<Stretch>),
    FieldOwners(Vec<usize>),
    Strides(Strides),
    PointBlocks { points: usize, distance: usize },
    CosLatitude(bool),
}

impl Change {
    fn of<T: Real>(&self, plan: &DistributedPlan<T>) -> Result<DistributedPlan<T>> {
        match *self {
            Self::Stretches(ref stretches) => plan.with_stretches(stretches),
            Self::FieldOwners(ref owners) => plan.with_field_owners(owners),
            Self::Strides(strides) => plan.with_strides(strides),
            Self::PointBlocks { points, distance } => plan.with_point_blocks(points, distance),
            Self::CosLatitude(cos_latitude) => plan.with_cos_latitude(cos_latitude),
        }
    }
}

/// The whole of a function that makes a second handle.
unsafe fn second_handle(
    plan: *const bfsht_mpi_plan,
    out: *mut *mut bfsht_mpi_plan,
    change: &dyn Fn() -> Result<Change>,
) -> i32 {
    guard(|| {
        // SAFETY: the caller's contract.
        let (out, plan) = unsafe { (ResultPointer::new(out), handle("plan", plan)?) };
        let (out, change) =
            out.and_then(|out| Ok((out, change()?))).map_err(|error| plan.comm().refuse(error))?;
        out.fill(bfsht_mpi_plan(match &plan.0 {
            Either::Double(plan) => Either::Double(change.of(plan)?),
            Either::Single(plan) => Either::Single(change.of(plan)?),
        }));
        Ok(())
    })
}

/// Collective. A second handle on the tables of `plan`, in which this rank has the grid values of its `nstretches`
/// stretches, one after another. Stretch i is `count[i]` points of ring `ring[i]`, from point `first[i]` on, all counted
/// from 0. Together the ranks must list each point once. Like every `bfsht_mpi_plan_with_` function, it keeps the other
/// choices of `plan`. Each handle is destroyed on its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_with_stretches(
    plan: *const bfsht_mpi_plan,
    nstretches: i64,
    ring: *const i64,
    first: *const i64,
    count: *const i64,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        second_handle(plan, out, &|| {
            let (len, mut buffers) = (size("nstretches", nstretches)?, Buffers::default());
            let (ring, first) = (buffers.sizes("ring", ring, len)?, buffers.sizes("first", first, len)?);
            let count = buffers.sizes("count", count, len)?;
            memory::collect((0..len).map(|i| Stretch { ring: ring[i], first: first[i], count: count[i] }))
                .map(Change::Stretches)
        })
    }
}

/// Collective. A second handle, for batches of `nfields` fields in which field group `owner[f]`, counted from 0, has
/// the coefficients of field f.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_with_field_owners(
    plan: *const bfsht_mpi_plan,
    nfields: i64,
    owner: *const i64,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        second_handle(plan, out, &|| {
            Buffers::default().sizes("owner", owner, size("nfields", nfields)?).map(Change::FieldOwners)
        })
    }
}

/// Collective. `bfsht_plan_with_strides` for this rank's arrays, which have no ring distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_with_strides(
    plan: *const bfsht_mpi_plan,
    grid_distance: i64,
    coefficient_distance: i64,
    field_fastest: i32,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        second_handle(plan, out, &|| {
            let strides = Strides::new()
                .grid_distance(size("grid_distance", grid_distance)?)
                .coefficient_distance(size("coefficient_distance", coefficient_distance)?);
            Ok(Change::Strides(strides.field_fastest(flag("field_fastest", field_fastest)?)))
        })
    }
}

/// Collective. `bfsht_plan_with_point_blocks` for this rank's points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_with_point_blocks(
    plan: *const bfsht_mpi_plan,
    block_points: i64,
    block_distance: i64,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        second_handle(plan, out, &|| {
            Ok(Change::PointBlocks {
                points: size("block_points", block_points)?,
                distance: size("block_distance", block_distance)?,
            })
        })
    }
}

/// Collective. As `bfsht_plan_with_cos_latitude`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_mpi_plan_with_cos_latitude(
    plan: *const bfsht_mpi_plan,
    cos_latitude: i32,
    out: *mut *mut bfsht_mpi_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { second_handle(plan, out, &|| flag("cos_latitude", cos_latitude).map(Change::CosLatitude)) }
}
