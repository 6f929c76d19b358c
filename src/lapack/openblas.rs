//! What OpenBLAS needs from its callers, build by build.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::atomic::AtomicI32;

use super::count::Count;
use super::symbols::{Scope, address, function};
use crate::base::error::Result;
use crate::base::memory;

/// The size of one of OpenBLAS's buffers in its usual builds, at most.
const BUFFER_BYTES: usize = 128 << 20;

/// From this release on, the OpenMP build serves a caller with one OpenMP thread without calling its setter.
const SPARES_LONE_CALLERS: [u32; 3] = [0, 3, 12];

/// How OpenBLAS was built to run in parallel.
#[derive(Clone, Copy, PartialEq)]
pub enum Threading {
    Serial,
    Pthreads,
    OpenMp,
}

pub struct OpenBlas {
    pub threading: Threading,
    pub process_count: Option<Count>,
    /// Such as "OpenBLAS 0.3.21 Haswell MAX_THREADS=64". A static link may have left it out.
    config: Option<&'static str>,
    threads: extern "C" fn() -> c_int,
    allocate: Option<extern "C" fn(c_int) -> *mut c_void>,
    free: Option<unsafe extern "C" fn(*mut c_void)>,
}

impl OpenBlas {
    pub fn find(scope: Scope) -> Option<Self> {
        let threads = function!(scope, openblas_get_num_threads: extern "C" fn() -> c_int)?;
        let parallel = function!(scope, openblas_get_parallel: extern "C" fn() -> c_int);
        let threading = match parallel.map(|get| get()) {
            Some(0) => Threading::Serial,
            Some(1) => Threading::Pthreads,
            Some(_) => Threading::OpenMp,
            // A static link has left the description out, but not the thread server.
            None if address!(scope, blas_server_avail).is_null() => Threading::Serial,
            None if address!(scope, exec_blas_async).is_null() => Threading::OpenMp,
            None => Threading::Pthreads,
        };
        let config = function!(scope, openblas_get_config: extern "C" fn() -> *const c_char);
        // SAFETY: the result is a static, terminated string.
        let config = config.and_then(|get| unsafe { CStr::from_ptr(get()) }.to_str().ok());
        Some(Self {
            threading,
            process_count: if threading == Threading::Pthreads {
                process_count(scope, threads)
            } else {
                None
            },
            config,
            threads,
            allocate: function!(scope, blas_memory_alloc: extern "C" fn(c_int) -> *mut c_void),
            free: function!(scope, blas_memory_free: unsafe extern "C" fn(*mut c_void)),
        })
    }

    /// The OpenMP setting with which a thread may enter the OpenMP build. Each call there compares it with the
    /// process's count, and calls the setter if they differ. Later releases leave a setting of 1 out of that.
    pub fn harmless_openmp_count(&self) -> c_int {
        if self.config.is_none_or(spares_lone_callers) { 1 } else { (self.threads)() }
    }

    /// How many threads may be inside at once.
    pub fn most_callers(&self) -> usize {
        let assumed = if self.threading == Threading::Serial { "SINGLE_THREADED" } else { "" };
        callers_allowed(self.config.unwrap_or(assumed))
    }

    /// Has OpenBLAS map a buffer for each of `callers` threads, which it then keeps. Left to itself it maps one
    /// in the middle of a call, and tries for ever if the system refuses.
    pub fn map_buffers(&self, callers: usize) -> Result<()> {
        if callers == 0 {
            return Ok(());
        }
        check_room(1)?;
        let (Some(allocate), Some(free)) = (self.allocate, self.free) else { return Ok(()) };
        let buffer = allocate(0);
        if buffer.is_null() {
            return Ok(());
        }
        let others = self.map_buffers(callers - 1);
        // SAFETY: the buffer came from `blas_memory_alloc` and was not used.
        unsafe { free(buffer) };
        others
    }
}

/// The process's thread count, where it may be changed while other threads are inside.
///
/// That excludes the OpenMP build, whose setter frees the buffers of threads that are at work. The setter
/// of the pthreads build is safe, but does more than store the count: it restarts the threads that a `fork`
/// has ended, and may change the caller's affinity. So the count is written directly where it can be found.
fn process_count(scope: Scope, get: extern "C" fn() -> c_int) -> Option<Count> {
    let variable = address!(scope, blas_cpu_number);
    if !variable.is_null() {
        // SAFETY: it is a static `int`, which OpenBLAS too reads and writes without a lock.
        return Some(Count::Variable(unsafe { AtomicI32::from_ptr(variable.cast()) }));
    }
    let set = function!(scope, openblas_set_num_threads: extern "C" fn(c_int))?;
    Some(Count::Functions { get, set })
}

/// Checks that OpenBLAS could map `count` more buffers.
pub fn check_room(count: usize) -> Result<()> {
    memory::headroom(count * BUFFER_BYTES)
}

/// The oldest releases do not give their version.
fn spares_lone_callers(config: &str) -> bool {
    let Some(rest) = config.strip_prefix("OpenBLAS ") else { return false };
    let version = rest.split(|c: char| !c.is_ascii_digit()).map_while(|number| number.parse::<u32>().ok());
    version.ge(SPARES_LONE_CALLERS)
}

/// OpenBLAS has a table of at least 50 buffers, or twice `MAX_THREADS`, and prints or ends the process when
/// that is full. Its own threads take up to half. A build without threads guards the table only if asked to.
fn callers_allowed(config: &str) -> usize {
    if config.contains("SINGLE_THREADED") && !config.contains("USE_LOCKING") {
        return 1;
    }
    let most = config.split_whitespace().find_map(|word| word.strip_prefix("MAX_THREADS=")?.parse().ok());
    most.unwrap_or(0).clamp(24, 512)
}

#[cfg(test)]
mod tests {
    use super::{callers_allowed, spares_lone_callers};

    #[test]
    fn the_build_of_openblas_limits_its_callers() {
        assert_eq!(callers_allowed("OpenBLAS 0.3.21 DYNAMIC_ARCH NO_AFFINITY Haswell MAX_THREADS=64"), 64);
        assert_eq!(callers_allowed("OpenBLAS 0.3.21 Haswell MAX_THREADS=4"), 24);
        assert_eq!(callers_allowed("OpenBLAS 0.3.21 Haswell SINGLE_THREADED"), 1);
        assert_eq!(callers_allowed("OpenBLAS 0.3.28 USE_LOCKING Haswell SINGLE_THREADED"), 24);
    }

    #[test]
    fn versions_are_compared_by_number() {
        for config in ["OpenBLAS 0.3.21 USE_OPENMP", "OpenBLAS 0.3.28.dev  USE_OPENMP", "OpenBLAS 1.0.0"] {
            assert!(spares_lone_callers(config), "{config}");
        }
        for config in ["OpenBLAS 0.3.8 USE_OPENMP", "OpenBLAS 0.3.10 USE_OPENMP", "USE_OPENMP Haswell"] {
            assert!(!spares_lone_callers(config), "{config}");
        }
    }
}
