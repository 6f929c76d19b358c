//! Saving and loading plans.

use std::ffi::c_char;

use super::guard::guard;
use super::options::{bfsht_options, or_defaults};
use super::plan::{bfsht_plan, with_plan};
use super::pointers::{self, create};
use crate::AnyPlan;

unsafe fn load(
    path: *const c_char,
    options: *const bfsht_options,
    mapped: bool,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        create(out, || {
            let (path, options) = (pointers::path("path", path)?, or_defaults(options)?.options);
            let plan =
                if mapped { AnyPlan::load_mapped(path, &options) } else { AnyPlan::load(path, &options) };
            plan.map(bfsht_plan::new)
        })
    }
}

/// Writes the plan to a file, without its strides. An old file of that name is replaced whole, or else left whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_save(plan: *const bfsht_plan, path: *const c_char) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe { with_plan!(plan => plan.save(pointers::path("path", path)?)) })
}

/// Reads a saved plan. Of the options, only the threads, the kernel and the memory limit count; the rest, the
/// precision included, comes from the file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_load(
    path: *const c_char,
    options: *const bfsht_options,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { load(path, options, false, out) }
}

/// As `bfsht_plan_load`, but maps the tables into memory, so that the processes of one node share one copy. While
/// the plan lives, the file must not be cut or changed in place; `bfsht_plan_save` may replace it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_plan_load_mapped(
    path: *const c_char,
    options: *const bfsht_options,
    out: *mut *mut bfsht_plan,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { load(path, options, true, out) }
}
