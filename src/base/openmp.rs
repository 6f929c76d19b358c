//! The threads of the host's OpenMP runtime.
//!
//! The library links no runtime, so that it cannot bring a second one into the process. Those of GCC, LLVM and Intel
//! all have the entry point by which GCC starts a parallel region.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_int, c_uint, c_void};

type Body = unsafe extern "C" fn(*mut c_void);
type Parallel = unsafe extern "C" fn(body: Body, data: *mut c_void, threads: c_uint, flags: c_uint);
type Query = unsafe extern "C" fn() -> c_int;

#[derive(Clone, Copy)]
pub struct Runtime {
    parallel: Parallel,
    thread_number: Query,
    max_threads: Query,
}

/// The process's function of that name.
///
/// # Safety
/// `F` is a pointer to a function of its signature.
#[cfg(unix)]
unsafe fn function<F: Copy>(name: &CStr) -> Option<F> {
    // SAFETY: the name is terminated, and the contract gives the type.
    unsafe {
        let address = libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        (!address.is_null()).then(|| std::mem::transmute_copy(&address))
    }
}

#[cfg(not(unix))]
unsafe fn function<F: Copy>(_: &CStr) -> Option<F> {
    None
}

impl Runtime {
    /// The one that the process has loaded, if any.
    pub fn find() -> Option<Self> {
        // SAFETY: these are their signatures.
        unsafe {
            Some(Self {
                parallel: function(c"GOMP_parallel")?,
                thread_number: function(c"omp_get_thread_num")?,
                max_threads: function(c"omp_get_max_threads")?,
            })
        }
    }

    /// The threads that the host's next parallel region would ask for.
    pub fn max_threads(&self) -> usize {
        // SAFETY: it only reads a setting.
        unsafe { (self.max_threads)() }.max(1) as usize
    }

    /// Runs `job` in a parallel region of at most so many `threads`, and gives it each one's number. The caller's is 0.
    /// A panic in `job` would abort the process.
    pub fn run(&self, threads: usize, job: &(dyn Fn(usize) + Sync)) {
        unsafe extern "C" fn body(data: *mut c_void) {
            // SAFETY: this is the `task` below, which outlives the region.
            unsafe { (*data.cast::<&(dyn Fn() + Sync)>())() }
        }
        // SAFETY: it only reads the state of its thread.
        let mut task: &(dyn Fn() + Sync) = &|| job(unsafe { (self.thread_number)() } as usize);
        // SAFETY: the call returns when every thread has left `body`.
        unsafe { (self.parallel)(body, (&raw mut task).cast(), threads as c_uint, 0) }
    }
}
