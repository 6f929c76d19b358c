//! Scattering, gathering and summing the whole fields of a distributed plan.

use super::{bfsht_mpi_plan, collective};
use crate::base::error::fail;
use crate::capi::pointers::{batch_len, size};
use crate::capi::stages::RawArrays;
use crate::{DistributedPlan, Real, Space};

/// Coefficients, whose whole is in the packed layout.
pub const BFSHT_MPI_SPECTRAL: i32 = 0;

/// Grid values.
pub const BFSHT_MPI_GRID: i32 = 1;

/// A reduction of whole fields.
#[derive(Clone, Copy)]
enum Summary {
    Power,
    Norms,
    Statistics,
}

unsafe fn summarize<T: Real>(
    plan: *const bfsht_mpi_plan,
    summary: Summary,
    nfields: i64,
    arrays: RawArrays<T, 1>,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        let check = |plan: &DistributedPlan<T>| {
            let nfields = size("nfields", nfields)?;
            let (from, each) = match summary {
                Summary::Power => (plan.coefficient_len(nfields)?, plan.degrees()),
                Summary::Norms => (plan.coefficient_len(nfields)?, 1),
                Summary::Statistics => (plan.grid_len(nfields)?, 3),
            };
            Ok((nfields, arrays.borrow([from, batch_len("nfields", nfields, each)?])?))
        };
        collective(plan, check, |plan, (nfields, ([input], [output]))| match summary {
            Summary::Power => plan.power(nfields, input, output),
            Summary::Norms => plan.norms(nfields, input, output),
            Summary::Statistics => plan.statistics(nfields, input, output),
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
        let ([mut whole, part], at) = (plan.whole_and_part(space, nfields)?, usize::from(!scatters));
        if plan.comm().rank != root {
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

both_precisions!(
    /// Collective. From this rank's coefficients, each degree's share of the mean square of each whole field: lmax + 1
    /// values for each of the `nfields` fields, on every rank.
    unsafe fn bfsht_mpi_plan_power<T>(
        plan: *const bfsht_mpi_plan,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        unsafe { summarize(plan, Summary::Power, nfields, RawArrays::one(r#in, in_len, out, out_len)) }
    }

    /// Collective. From this rank's coefficients, the root of the mean square over the sphere of each of the `nfields`
    /// whole fields, on every rank.
    unsafe fn bfsht_mpi_plan_norms<T>(
        plan: *const bfsht_mpi_plan,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        unsafe { summarize(plan, Summary::Norms, nfields, RawArrays::one(r#in, in_len, out, out_len)) }
    }

    /// Collective. From this rank's grid values, the mean over the sphere, the least and the greatest value: these three
    /// for each of the `nfields` whole fields, on every rank. The grid must have weights.
    unsafe fn bfsht_mpi_plan_statistics<T>(
        plan: *const bfsht_mpi_plan,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        unsafe { summarize(plan, Summary::Statistics, nfields, RawArrays::one(r#in, in_len, out, out_len)) }
    }

    /// Collective. Gives each rank, in `out`, its part of the whole fields that the rank `root` has in `in`. The other
    /// ranks' `in` and `in_len` are ignored. `space` is `BFSHT_MPI_SPECTRAL` or `BFSHT_MPI_GRID`.
    unsafe fn bfsht_mpi_plan_scatter<T>(
        plan: *const bfsht_mpi_plan,
        space: i32,
        root: i64,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        unsafe {
            redistribute(plan, true, (space, root, nfields), RawArrays::one(r#in, in_len, out, out_len))
        }
    }

    /// Collective. The reverse of `bfsht_mpi_plan_scatter`. Except on `root`, `out` and `out_len` are ignored.
    unsafe fn bfsht_mpi_plan_gather<T>(
        plan: *const bfsht_mpi_plan,
        space: i32,
        root: i64,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        // SAFETY: the caller's contract.
        unsafe {
            redistribute(plan, false, (space, root, nfields), RawArrays::one(r#in, in_len, out, out_len))
        }
    }
);
