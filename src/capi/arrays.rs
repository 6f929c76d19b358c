//! Handles on a plan's tables for arrays as a model holds them.

use super::constants::flag;
use super::plan::{Field, bfsht_plan, with_plan};
use super::pointers::{Buffers, create, size};
use crate::Strides;

/// A second handle on the tables of `plan`, for arrays with padding. Each handle is destroyed on its own.
/// Like every `bfsht_plan_with_` function, it keeps the other choices of `plan`.
///
/// Distances count scalars, and 0 means tight. Grid fields start `grid_distance` apart, their rings
/// `ring_distance` apart, and fields of coefficients `coefficient_distance` apart. With `field_fastest` 1,
/// scalar i of the coefficients of field f is at i d + f instead, where d is `coefficient_distance`, or
/// `nfields` if that is 0. Padding is never touched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_with_strides(
    plan: *const bfsht_plan,
    grid_distance: i64,
    ring_distance: i64,
    coefficient_distance: i64,
    field_fastest: i32,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let strides = Strides::new()
                .grid_distance(size("grid_distance", grid_distance)?)
                .ring_distance(size("ring_distance", ring_distance)?)
                .coefficient_distance(size("coefficient_distance", coefficient_distance)?)
                .field_fastest(flag("field_fastest", field_fastest)?);
            with_plan!(plan => plan.with_strides(strides).map(Field::wrap))
        })
    }
}

/// A second handle, for fields `f[nlon][nlat]` on rings of one length. Neighbouring longitudes are
/// `longitude_distance` scalars apart, or tight for 0. One field takes nlon such distances.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_with_latitude_fastest(
    plan: *const bfsht_plan,
    longitude_distance: i64,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let distance = size("longitude_distance", longitude_distance)?;
            with_plan!(plan => plan.with_latitude_fastest(distance).map(Field::wrap))
        })
    }
}

/// A second handle, for grid values in blocks, as in IFS's `PGP(NPROMA, nfields, nblocks)`.
///
/// With n = `block_points`, and d = `block_distance` or else nfields n, point p of field f is at
/// (p div n) d + f n + p mod n. A buffer ends with the last block of its last field, so it can start at any field of a
/// larger array, and the buffers of one call can lie between each other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_with_point_blocks(
    plan: *const bfsht_plan,
    block_points: i64,
    block_distance: i64,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (points, distance) =
                (size("block_points", block_points)?, size("block_distance", block_distance)?);
            with_plan!(plan => plan.with_point_blocks(points, distance).map(Field::wrap))
        })
    }
}

/// A second handle, for coefficients of the packed layout at places of your own.
///
/// Both lists have mmax + 1 entries. The real part of a(l,m) is at `first[m] + (l - m) degree_step`, with the imaginary
/// part next to it, for l up to `top_degree[m]`, or lmax if that list is null. Higher degrees count as 0 and are not
/// written. One field takes `field_len` scalars. Places that collide or lie outside are an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_with_coefficient_places(
    plan: *const bfsht_plan,
    first: *const i64,
    top_degree: *const i64,
    degree_step: i64,
    field_len: i64,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (orders, mut buffers) = (with_plan!(plan => plan.spectrum()).mmax() + 1, Buffers::default());
            let first = buffers.sizes("first", first, orders)?;
            let tops = (!top_degree.is_null())
                .then(|| buffers.sizes("top_degree", top_degree, orders))
                .transpose()?;
            let (step, len) = (size("degree_step", degree_step)?, size("field_len", field_len)?);
            with_plan!(plan => plan.with_coefficient_places(&first, tops.as_deref(), step, len).map(Field::wrap))
        })
    }
}

/// A second handle, whose winds, gradients and derivatives on the grid are times the cosine of the latitude (1), or are
/// not (0). Scalars and fields with a spin stay as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_with_cos_latitude(
    plan: *const bfsht_plan,
    cos_latitude: i32,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let cos_latitude = flag("cos_latitude", cos_latitude)?;
            with_plan!(plan => plan.with_cos_latitude(cos_latitude).map(Field::wrap))
        })
    }
}
