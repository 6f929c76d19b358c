//! Partitions, and the two stages of a transform on their own.

use super::constants::{Choice, Precision};
use super::grid::bfsht_grid;
use super::guard::guard;
use super::options::{bfsht_options, or_defaults};
use super::pointers::{Buffers, c_size, create, destroy, exact, handle, query, size};
use super::precision::{Either, either, in_precision};
use crate::base::error::Result;
use crate::base::limits;
use crate::plan::partial::Stage;
use crate::{Operation, PartialPlan, Partition, Real};

/// A division of a transform's orders and rings into parts of about equal cost.
pub struct bfsht_partition(pub(super) Partition);

/// The Legendre stage for some orders and the Fourier stage for some rings. It is immutable, and many threads
/// may apply it at once.
pub struct bfsht_partial_plan(Either<PartialPlan<f64>, PartialPlan<f32>>);

/// The arrays of a transform of `N` components, as C gives them.
pub(super) struct RawArrays<T, const N: usize> {
    pub input: [*const T; N],
    pub output: [*mut T; N],
    pub lengths: [i64; 2],
}

impl<T> RawArrays<T, 1> {
    pub fn one(input: *const T, in_len: i64, output: *mut T, out_len: i64) -> Self {
        Self { input: [input], output: [output], lengths: [in_len, out_len] }
    }
}

/// The inputs and the outputs of a transform.
type Slices<'a, T, const N: usize> = ([&'a [T]; N], [&'a mut [T]; N]);

impl<T, const N: usize> RawArrays<T, N> {
    /// `needed` are the lengths of one input and of one output.
    pub unsafe fn borrow<'a>(self, needed: [usize; 2]) -> Result<Slices<'a, T, N>> {
        let (from, to) =
            (exact("in_len", self.lengths[0], needed[0])?, exact("out_len", self.lengths[1], needed[1])?);
        let names: &[_] = if N == 1 { &[["in", "out"]] } else { &[["in_a", "out_a"], ["in_b", "out_b"]] };
        let (mut buffers, mut slices) = (Buffers::default(), ([&[][..]; N], [(); N].map(|()| &mut [][..])));
        for (i, [input, output]) in names.iter().enumerate() {
            // SAFETY: the caller's contract.
            unsafe {
                slices.0[i] = buffers.input(input, self.input[i], from)?;
                slices.1[i] = buffers.output(output, self.output[i], to)?;
            }
        }
        Ok(slices)
    }
}

/// Checks the arguments of a stage, and hands them to `apply`.
unsafe fn run<T: Real, const N: usize>(
    plan: *const bfsht_partial_plan,
    stage: Stage,
    op: i32,
    nfields: i64,
    arrays: RawArrays<T, N>,
    apply: impl FnOnce(&PartialPlan<T>, Operation, usize, [&[T]; N], [&mut [T]; N]) -> Result<()>,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let plan: &PartialPlan<T> = handle("plan", plan)?.0.get("plan")?;
        let (op, nfields) = (Operation::from_c("op", op)?, size("nfields", nfields)?);
        let (input, output) = arrays.borrow(plan.lengths(stage, op, nfields)?)?;
        apply(plan, op, nfields, input, output)
    })
}

fn at_most(name: &str, count: i64, limit: usize) -> Result<usize> {
    let count = size(name, count)?;
    limits::check(name, count, limit).map(|()| count)
}

/// The orders and the rings of a part.
unsafe fn subsets(partition: *const bfsht_partition, part: i64) -> Result<[Vec<usize>; 2]> {
    // SAFETY: the caller's contract.
    let (partition, part) = (unsafe { &handle("partition", partition)?.0 }, size("part", part)?);
    Ok([partition.orders(part)?, partition.rings(part)?])
}

/// Divides the plan for these arguments into `parts`, which count from 0. A part has runs of consecutive
/// orders, which keep the groups that share tables whole, and a band of rings with its mirror image; it may
/// have none. The memory limit is that of each part. No tables are built.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partition_create(
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    parts: i64,
    out: *mut *mut bfsht_partition,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (grid, lmax) = (&handle("grid", grid)?.0, size("lmax", lmax)?);
            let bfsht_options { options, precision } = or_defaults(options)?;
            let new = if matches!(precision, Precision::Single) {
                Partition::new::<f32>
            } else {
                Partition::new::<f64>
            };
            new(grid, lmax, &options, size("parts", parts)?).map(bfsht_partition)
        })
    }
}

/// The number of parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partition_parts(partition: *const bfsht_partition, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(handle("partition", partition)?.0.parts()))) }
}

/// How many orders and rings a part has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partition_counts(
    partition: *const bfsht_partition,
    part: i64,
    norders: *mut i64,
    nrings: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let mut buffers = Buffers::default();
        let (norders, nrings) = (buffers.result("norders", norders)?, buffers.result("nrings", nrings)?);
        [*norders, *nrings] = subsets(partition, part)?.map(|subset| c_size(subset.len()));
        Ok(())
    })
}

/// The orders and the rings of a part, ascending. Rings count from 0 in the grid's order. The lengths are
/// those of `bfsht_partition_counts`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partition_subsets(
    partition: *const bfsht_partition,
    part: i64,
    orders: *mut i64,
    norders: i64,
    rings: *mut i64,
    nrings: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let (subsets, mut buffers) = (subsets(partition, part)?, Buffers::default());
        let orders = buffers.output("orders", orders, exact("norders", norders, subsets[0].len())?)?;
        let rings = buffers.output("rings", rings, exact("nrings", nrings, subsets[1].len())?)?;
        orders
            .iter_mut()
            .chain(rings)
            .zip(subsets.iter().flatten())
            .for_each(|(slot, &item)| *slot = c_size(item));
        Ok(())
    })
}

/// What the cost model expects of a part: the bytes of its plan, the bytes of one field that it hands to the
/// other parts between the stages, and the time of each stage for one scalar field on one thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partition_load(
    partition: *const bfsht_partition,
    part: i64,
    bytes: *mut i64,
    sent_bytes: *mut i64,
    legendre_seconds: *mut f64,
    fourier_seconds: *mut f64,
) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let load = handle("partition", partition)?.0.load(size("part", part)?)?;
        let mut buffers = Buffers::default();
        let (bytes, sent) = (buffers.result("bytes", bytes)?, buffers.result("sent_bytes", sent_bytes)?);
        let legendre = buffers.result("legendre_seconds", legendre_seconds)?;
        *buffers.result("fourier_seconds", fourier_seconds)? = load.fourier_seconds;
        (*bytes, *sent, *legendre) = (c_size(load.bytes), c_size(load.sent_bytes), load.legendre_seconds);
        Ok(())
    })
}

/// Frees a partition.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partition_destroy(partition: *mut bfsht_partition) {
    // SAFETY: the caller's contract.
    unsafe { destroy(partition) }
}

/// Plans the Legendre stage for some orders and the Fourier stage for some rings, in the packed layout. Both
/// lists ascend, and either may be empty. Any subsets work; those of a partition waste no work.
///
/// Between the stages a field is F(m, ring), with f = F(0) + 2 Re sum over m > 0 of F(m) exp(i m phi). In single
/// precision the imaginary part of F(0) carries what rounding took from the real part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partial_plan_create(
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    norders: i64,
    orders: *const i64,
    nrings: i64,
    rings: *const i64,
    out: *mut *mut bfsht_partial_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (grid, lmax) = (&handle("grid", grid)?.0, size("lmax", lmax)?);
            let bfsht_options { options, precision } = or_defaults(options)?;
            let orders = Buffers::default().sizes(
                "orders",
                orders,
                at_most("norders", norders, limits::DEGREE + 1)?,
            )?;
            let rings =
                Buffers::default().sizes("rings", rings, at_most("nrings", nrings, limits::RINGS)?)?;
            Ok(bfsht_partial_plan(in_precision!(
                precision,
                PartialPlan::new(grid, lmax, &options, &orders, &rings)?
            )))
        })
    }
}

/// The length, in scalars, of the coefficients of the plan's orders for `nfields` fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partial_plan_coefficient_len(
    plan: *const bfsht_partial_plan,
    nfields: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || either!(plan => plan.coefficient_len(size("nfields", nfields)?).map(c_size))) }
}

/// The length, in scalars, of the grid values on the plan's rings for `nfields` fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partial_plan_grid_len(
    plan: *const bfsht_partial_plan,
    nfields: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || either!(plan => plan.grid_len(size("nfields", nfields)?).map(c_size))) }
}

/// The bytes that the plan holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partial_plan_bytes(plan: *const bfsht_partial_plan, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(either!(plan => plan.bytes())))) }
}

both_precisions!(
    /// The Legendre stage of the operation `op`. A field's coefficients are, for each of the plan's orders, the
    /// complex a(l, m) for l from m to lmax. Its F is, for each ring of the grid, the complex F of those orders.
    unsafe fn bfsht_partial_plan_legendre<T>(
        plan: *const bfsht_partial_plan,
        op: i32,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        let arrays = RawArrays::one(r#in, in_len, out, out_len);
        // SAFETY: the caller's contract.
        unsafe {
            run(plan, Stage::Legendre, op, nfields, arrays, |plan, op, nfields, [input], [output]| {
                plan.legendre(op, nfields, input, output)
            })
        }
    }

    /// The Legendre stage of `bfsht_plan_apply_winds`, between the coefficients of vorticity (a) and divergence (b)
    /// and the F of u (a) and v (b). Their Fourier stage is that of scalars.
    unsafe fn bfsht_partial_plan_legendre_winds<T>(
        plan: *const bfsht_partial_plan,
        op: i32,
        radius: f64,
        nfields: i64,
        in_a: *const T,
        in_b: *const T,
        in_len: i64,
        out_a: *mut T,
        out_b: *mut T,
        out_len: i64,
    ) -> i32 {
        let arrays = RawArrays { input: [in_a, in_b], output: [out_a, out_b], lengths: [in_len, out_len] };
        // SAFETY: the caller's contract.
        unsafe {
            run(plan, Stage::Legendre, op, nfields, arrays, |plan, op, nfields, input, output| {
                plan.legendre_winds(op, radius, nfields, input, output)
            })
        }
    }

    /// The Fourier stage of the operation `op`. A field's F is, for each of the plan's rings, the complex F for m
    /// from 0 to mmax. Its grid values are the points of those rings.
    unsafe fn bfsht_partial_plan_fourier<T>(
        plan: *const bfsht_partial_plan,
        op: i32,
        nfields: i64,
        r#in: *const T,
        in_len: i64,
        out: *mut T,
        out_len: i64,
    ) -> i32 {
        let arrays = RawArrays::one(r#in, in_len, out, out_len);
        // SAFETY: the caller's contract.
        unsafe {
            run(plan, Stage::Fourier, op, nfields, arrays, |plan, op, nfields, [input], [output]| {
                plan.fourier(op, nfields, input, output)
            })
        }
    }
);

/// Frees a partial plan. No other call may be using it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_partial_plan_destroy(plan: *mut bfsht_partial_plan) {
    // SAFETY: the caller's contract.
    unsafe { destroy(plan) }
}
