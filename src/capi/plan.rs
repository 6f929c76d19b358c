//! Making plans and asking about them.

use std::ffi::{CString, c_char};
use std::sync::OnceLock;

use super::constants::{Choice, Precision};
use super::grid::bfsht_grid;
use super::options::{bfsht_options, or_defaults};
use super::pointers::{c_size, create, destroy, handle, query, size};
use super::spectrum::bfsht_spectrum;
use crate::base::error::{Result, fail};
use crate::base::memory;
use crate::{AnyPlan, Plan, Real};

/// The tables for transforms on one grid up to one degree. A plan is immutable, and many threads may apply it
/// at once.
pub struct bfsht_plan {
    pub(super) plan: AnyPlan,
    description: OnceLock<CString>,
}

impl bfsht_plan {
    pub(super) fn new(plan: AnyPlan) -> Self {
        Self { plan, description: OnceLock::new() }
    }
}

/// A type that the fields of a plan may have.
pub(super) trait Field: Real {
    /// The plan, if it is for this type.
    fn plan(plan: &AnyPlan) -> Result<&Plan<Self>>;

    /// A handle on a plan for this type.
    fn wrap(plan: Plan<Self>) -> bfsht_plan;
}

impl Field for f64 {
    fn plan(plan: &AnyPlan) -> Result<&Plan<Self>> {
        match plan {
            AnyPlan::Double(plan) => Ok(plan),
            AnyPlan::Single(_) => {
                fail!(
                    InvalidArgument,
                    "the plan is for single precision; call the function that ends in _f32"
                )
            }
        }
    }

    fn wrap(plan: Plan<Self>) -> bfsht_plan {
        bfsht_plan::new(AnyPlan::Double(plan))
    }
}

impl Field for f32 {
    fn plan(plan: &AnyPlan) -> Result<&Plan<Self>> {
        match plan {
            AnyPlan::Single(plan) => Ok(plan),
            AnyPlan::Double(_) => {
                fail!(InvalidArgument, "the plan is for double precision; call the function without _f32")
            }
        }
    }

    fn wrap(plan: Plan<Self>) -> bfsht_plan {
        bfsht_plan::new(AnyPlan::Single(plan))
    }
}

/// Evaluates an expression on the plan behind a handle, whichever its precision.
macro_rules! with_plan {
    ($plan:ident => $value:expr) => {
        match &$crate::capi::pointers::handle("plan", $plan)?.plan {
            $crate::AnyPlan::Double($plan) => $value,
            $crate::AnyPlan::Single($plan) => $value,
        }
    };
}

pub(super) use with_plan;

/// Plans transforms up to degree `lmax`. The plan copies what it needs from `grid` and `options`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_create(
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (grid, lmax) = (&handle("grid", grid)?.0, size("lmax", lmax)?);
            let bfsht_options { options, precision } = or_defaults(options)?;
            match precision {
                Precision::Double => Plan::new(grid, lmax, &options).map(f64::wrap),
                Precision::Single => Plan::new(grid, lmax, &options).map(f32::wrap),
            }
        })
    }
}

/// About how many bytes the plan for these arguments would hold, without building it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_estimate_bytes(
    grid: *const bfsht_grid,
    lmax: i64,
    options: *const bfsht_options,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        query(out, || {
            let (grid, lmax) = (&handle("grid", grid)?.0, size("lmax", lmax)?);
            let bfsht_options { options, precision } = or_defaults(options)?;
            match precision {
                Precision::Double => Plan::<f64>::estimate_bytes(grid, lmax, &options).map(c_size),
                Precision::Single => Plan::<f32>::estimate_bytes(grid, lmax, &options).map(c_size),
            }
        })
    }
}

/// The length, in scalars, of a buffer for the grid values of `nfields` fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_grid_len(plan: *const bfsht_plan, nfields: i64, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || with_plan!(plan => plan.grid_len(size("nfields", nfields)?).map(c_size))) }
}

/// The length, in scalars, of a buffer for the coefficients of `nfields` fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_coefficient_len(
    plan: *const bfsht_plan,
    nfields: i64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || with_plan!(plan => plan.coefficient_len(size("nfields", nfields)?).map(c_size))) }
}

/// The bytes that the plan holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_bytes(plan: *const bfsht_plan, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(with_plan!(plan => plan.bytes())))) }
}

/// The number of threads that the plan uses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_threads(plan: *const bfsht_plan, out: *mut i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(c_size(with_plan!(plan => plan.threads())))) }
}

/// The `BFSHT_KERNEL_` constant of the instruction set in use; never `BFSHT_KERNEL_AUTO`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_kernel(plan: *const bfsht_plan, out: *mut i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(with_plan!(plan => plan.kernel()).to_c())) }
}

/// The plan's `BFSHT_PRECISION_` constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_precision(plan: *const bfsht_plan, out: *mut i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        query(out, || match handle("plan", plan)?.plan {
            AnyPlan::Double(_) => Ok(Precision::Double.to_c()),
            AnyPlan::Single(_) => Ok(Precision::Single.to_c()),
        })
    }
}

/// What the plan chose, for people to read. The string lives as long as the handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_description(plan: *const bfsht_plan, out: *mut *const c_char) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        query(out, || {
            memory::headroom(0)?;
            let text = CString::new(with_plan!(plan => plan.description())).unwrap_or_default();
            Ok(handle("plan", plan)?.description.get_or_init(|| text).as_ptr())
        })
    }
}

/// The highest degree L, up to lmax, to which analysis can be trusted: if a scalar field has no degree above L, its
/// coefficients up to L come back with a relative error of at most about `error`. It is lmax where analysis is
/// exact, and -1 if analysis is refused or gets even a constant wrong.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_trusted_degree(
    plan: *const bfsht_plan,
    error: f64,
    out: *mut i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { query(out, || Ok(with_plan!(plan => plan.trusted_degree(error))?.map_or(-1, c_size))) }
}

/// A copy of the plan's grid, which the caller destroys.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_grid(plan: *const bfsht_plan, out: *mut *mut bfsht_grid) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create(out, || with_plan!(plan => plan.grid()).try_clone().map(bfsht_grid::new)) }
}

/// A copy of the plan's spectrum, which the caller destroys.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_spectrum(plan: *const bfsht_plan, out: *mut *mut bfsht_spectrum) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create(out, || Ok(bfsht_spectrum(with_plan!(plan => plan.spectrum())))) }
}

/// Frees a plan. No other call may be using this handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_destroy(plan: *mut bfsht_plan) {
    // SAFETY: the caller's contract.
    unsafe { destroy(plan) }
}
