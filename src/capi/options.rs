//! Options.

use std::ffi::c_void;

use super::constants::{Choice, Precision, flag};
use super::guard::{guard, in_host};
use super::pointers::{create, destroy, handle, place, size};
use crate::{Options, Result};

/// The choices that shape a plan or a butterfly. Wherever a function reads options, null means the defaults.
#[derive(Clone, Default)]
pub struct bfsht_options {
    pub(super) options: Options,
    pub(super) precision: Precision,
}

/// A copy of the options, or for null the defaults.
pub(super) unsafe fn or_defaults(options: *const bfsht_options) -> Result<bfsht_options> {
    if options.is_null() {
        return Ok(bfsht_options::default());
    }
    // SAFETY: the caller's contract.
    unsafe { handle("options", options).cloned() }
}

/// The whole of a setter. A value that is refused leaves the options as they were.
unsafe fn set(options: *mut bfsht_options, change: impl FnOnce(Options) -> Result<Options>) -> i32 {
    guard(|| {
        // SAFETY: the caller's contract.
        let options = unsafe { &mut place("options", options)?.options };
        let changed = change(options.clone())?;
        changed.check()?;
        *options = changed;
        Ok(())
    })
}

/// A progress callback with its argument.
struct Reporter {
    report: unsafe extern "C" fn(*mut c_void, f64) -> i32,
    user: *mut c_void,
}

// SAFETY: `user` is only handed back to the callback, on a thread from which the host asked for a plan.
unsafe impl Send for Reporter {}
// SAFETY: as for `Send`.
unsafe impl Sync for Reporter {}

impl Reporter {
    fn goes_on(&self, fraction: f64) -> bool {
        // SAFETY: the caller's contract keeps the callback and its argument valid while the options are used.
        in_host(|| unsafe { (self.report)(self.user, fraction) }) == 0
    }
}

/// Options with every default. Each setter refuses a bad value at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_create(out: *mut *mut bfsht_options) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { create(out, || Ok(bfsht_options::default())) }
}

/// A `BFSHT_METHOD_` constant; `BFSHT_METHOD_AUTO` by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_method(options: *mut bfsht_options, method: i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.method(Choice::from_c("method", method)?))) }
}

/// A `BFSHT_KERNEL_` constant; `BFSHT_KERNEL_AUTO` by default. Planning fails if the processor lacks it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_kernel(options: *mut bfsht_options, kernel: i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.kernel(Choice::from_c("kernel", kernel)?))) }
}

/// The accuracy of the tables, 1e-14 by default. From 1e-14 to 1e-3, a result's error is at most 5 times this,
/// relative to the field in the 2-norm over the sphere. Rounding sets a floor, which is higher in single precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_tolerance(options: *mut bfsht_options, tolerance: f64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.tolerance(tolerance))) }
}

/// Threads for planning and applying. With 1, the default, none is started; 0 means all that this process
/// may use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_threads(options: *mut bfsht_options, threads: i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.threads(size("threads", threads)?))) }
}

/// With `yes` 1, those threads are the ones of the process's OpenMP runtime, if it has one. A count of 0 then means
/// `omp_get_max_threads()`. By default a plan starts threads of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_openmp(options: *mut bfsht_options, yes: i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.openmp(flag("yes", yes)?))) }
}

/// The most bytes that a plan may hold. The default is half of this process's share of the machine's or the
/// container's memory, which the ranks of an MPI job on one node divide equally.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_memory_limit(options: *mut bfsht_options, bytes: i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.memory_limit(size("bytes", bytes)?))) }
}

/// How many fields the plan will transform in its life, so that the automatic method can weigh the time of
/// building tables against what they save. By default there is no end to them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_expected_transforms(
    options: *mut bfsht_options,
    count: i64,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.expected_transforms(size("count", count)? as u64))) }
}

/// The highest order; lmax by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_mmax(options: *mut bfsht_options, mmax: i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.mmax(size("mmax", mmax)?))) }
}

/// Keeps only the orders 0, step, 2 step, ... up to mmax, as SHTns's mres does; 1 by default. The packed layout holds
/// just those, one after another, and the points of a ring span 2 pi / step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_order_step(options: *mut bfsht_options, step: i64) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.order_step(size("the order step", step)?))) }
}

/// A `BFSHT_NORM_` constant; `BFSHT_NORM_ORTHONORMAL` by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_normalization(
    options: *mut bfsht_options,
    normalization: i32,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        set(options, |options| Ok(options.normalization(Choice::from_c("normalization", normalization)?)))
    }
}

/// With `yes` 1, the default, harmonics of order m > 0 carry the phase (-1)^m; with 0 they do not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_condon_shortley(options: *mut bfsht_options, yes: i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.condon_shortley(flag("yes", yes)?))) }
}

/// A `BFSHT_LAYOUT_` constant; `BFSHT_LAYOUT_PACKED` by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_layout(options: *mut bfsht_options, layout: i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.layout(Choice::from_c("layout", layout)?))) }
}

/// A `BFSHT_RING_TRUNCATION_` constant; `BFSHT_RING_TRUNCATION_NONE` by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_ring_truncation(
    options: *mut bfsht_options,
    ring_truncation: i32,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        set(options, |options| {
            Ok(options.ring_truncation(Choice::from_c("ring_truncation", ring_truncation)?))
        })
    }
}

/// With `yes` 1, analysis is the sum with the grid's weights on every grid that has some, at any degree. By default
/// it is exact on Gauss and equally spaced rings, and refused if they are too few.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_plain_quadrature(options: *mut bfsht_options, yes: i32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe { set(options, |options| Ok(options.plain_quadrature(flag("yes", yes)?))) }
}

/// A `BFSHT_PRECISION_` constant; `BFSHT_PRECISION_DOUBLE` by default. It applies to plans only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_precision(options: *mut bfsht_options, precision: i32) -> i32 {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        place("options", options)?.precision = Choice::from_c("precision", precision)?;
        Ok(())
    })
}

/// Has `report` called during planning, on the calling thread, with `user` and the fraction done, from 0 to 1.
/// It returns 0 to go on; anything else ends the planning with `BFSHT_ERROR_CANCELLED`. Null removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_set_progress(
    options: *mut bfsht_options,
    report: Option<unsafe extern "C" fn(user: *mut c_void, fraction: f64) -> i32>,
    user: *mut c_void,
) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        set(options, |options| {
            crate::base::memory::headroom(0)?;
            Ok(match report.map(|report| Reporter { report, user }) {
                Some(reporter) => options.progress(move |fraction| reporter.goes_on(fraction)),
                None => Options { progress: None, ..options },
            })
        })
    }
}

/// Frees options. Plans made with them stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bfsht_options_destroy(options: *mut bfsht_options) {
    // SAFETY: the caller's contract.
    unsafe { destroy(options) }
}
